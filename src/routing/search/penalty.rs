//! The penalties for exceeding a limit, and their update.
//!
//! A penalty that is too high shuts the search into the feasible solutions, and one that is too low
//! never brings it back to them. So each is raised while too few solutions keep its limit, and
//! lowered otherwise, as in Vidal's hybrid genetic search.
//!
//! A caller may also set a penalty between steps, and the update then goes on from there. Fleet
//! minimisation in `solver/rnc/heuristic.rs` does so for the length, in every iteration.

use super::solution::Excess;
use crate::parameters::parameters;

parameters! {
    /// How penalties start and change. A stride is as in the parameters of ruin and recreate.
    struct Parameters ("penalty") {
        /// At the start, an overload of one mean demand costs this many strides.
        first_load: f64 = 10.0, in 0.001..=10_000.0;
        /// A unit of excess never costs more strides than this. Excess length starts there.
        highest: f64 = 1e4, in 1.0..=1e9;
        /// Unless a search sets its own, the update aims for this share of steps to end within a limit.
        feasible_share: f64 = 0.08, in 0.0..=1.0;
        /// It multiplies or divides the penalty by this.
        factor: f64 = 1.02, in 1.0..=10.0;
        /// It does so after this many steps.
        period: u32 = 100, in 1..=1_000_000;
    }
}

/// A penalty that fell to 0 could never rise again.
const LOWEST: f64 = 1e-12;

/// What a unit of each excess costs, with the counts from which that is updated.
#[derive(Clone, Copy)]
pub(crate) struct Penalties {
    /// This is the price of a unit of load above the capacity.
    pub load: f64,
    /// This is the price of a unit of length above its limit.
    pub length: f64,
    /// The update aims for this share of steps to end within a limit.
    pub feasible_share: f64,
    /// Neither price rises above it.
    highest: f64,
    /// This many steps have ended since the last update.
    steps: u32,
    /// Of those, this many ended within the capacity, and this many within the length.
    within_limits: [u32; 2],
}

impl Penalties {
    /// For tasks that lie a `stride` apart, and have this mean demand.
    pub fn new(stride: f64, mean_demand: f64) -> Penalties {
        let parameters = Parameters::get();
        let highest = parameters.highest * stride;
        let load = parameters.first_load * stride / mean_demand.max(1.0);
        Penalties {
            load,
            length: highest,
            feasible_share: parameters.feasible_share,
            highest,
            steps: 0,
            within_limits: [0; 2],
        }
    }

    /// What an excess costs.
    #[inline]
    pub fn of(&self, excess: Excess) -> f64 {
        self.load * excess.load.as_f64() + self.length * excess.length.as_f64()
    }

    /// Counts a step that ended with this excess, and updates the penalties once in each period.
    pub fn update(&mut self, excess: Excess) {
        let parameters = Parameters::get();
        self.steps += 1;
        self.within_limits[0] += u32::from(excess.load.0 == 0);
        self.within_limits[1] += u32::from(excess.length.0 == 0);
        if self.steps < parameters.period {
            return;
        }
        let wanted = self.feasible_share * f64::from(self.steps);
        for (penalty, count) in
            [&mut self.load, &mut self.length].into_iter().zip(self.within_limits)
        {
            let is_rare = f64::from(count) < wanted;
            let factor = if is_rare { parameters.factor } else { 1.0 / parameters.factor };
            *penalty = (*penalty * factor).clamp(LOWEST, self.highest);
        }
        self.steps = 0;
        self.within_limits = [0; 2];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cost::{Cost, Load};

    #[test]
    fn each_penalty_rises_while_its_own_limit_is_broken_and_falls_while_it_is_kept() {
        let start = Penalties::new(1.0, 1.0);
        let mut penalties = start;
        for _ in 0..1000 {
            penalties.update(Excess { load: Load(1), length: Cost::ZERO });
        }
        assert!(penalties.load > 1.2 * start.load && penalties.length < start.length / 1.2);
    }
}
