//! How a node's LP objective has moved, and whether more rounds are likely to pay.

use super::{Effort, TOLERANCE};
use crate::parameters::parameters;

parameters! {
    /// When rounds are tailing off: once so many have closed less than such a share of the gap.
    struct Parameters ("tailing") {
        /// Cuts at the root are judged over this many rounds.
        root_rounds: usize = 10, in 1..=10_000;
        /// Those must close this share.
        root_share: f64 = 0.02, in 0.0..=1.0;
        /// Where columns are generated a round of cuts is dear, and the root looks at this many.
        priced_root_rounds: usize = 3, in 1..=10_000;
        /// Those must close this share.
        priced_root_share: f64 = 0.05, in 0.0..=1.0;
        /// Cuts below the root are judged over this many rounds.
        node_rounds: usize = 2, in 1..=10_000;
        /// Those must close this share.
        node_share: f64 = 0.05, in 0.0..=1.0;
        /// Column generation is judged over this many rounds.
        pricing_rounds: usize = 3, in 1..=10_000;
        /// Those must lower the objective by this share of the gap.
        pricing_share: f64 = 0.03, in 0.0..=1.0;
        /// The gap counts for at most this share of the objective.
        widest_gap: f64 = 0.05, in 0.0..=1.0;
    }
}

/// A number of rounds, and the share of the gap that they have to close.
type Patience = (usize, f64);

/// The recent objectives of one node.
pub(super) struct Trend {
    /// The node's rounds of cuts are held to this.
    cutting: Patience,
    /// These were the objectives before each round of cuts.
    ascent: Vec<f64>,
    /// These were the objectives since the last cuts, while pricing lowered them.
    descent: Vec<f64>,
}

impl Trend {
    pub fn new(effort: Effort, generates: bool) -> Trend {
        let parameters = Parameters::get();
        let cutting = match effort {
            Effort::Thorough if generates => {
                (parameters.priced_root_rounds, parameters.priced_root_share)
            }
            Effort::Thorough => (parameters.root_rounds, parameters.root_share),
            Effort::Quick => (parameters.node_rounds, parameters.node_share),
        };
        Trend { cutting, ascent: Vec::new(), descent: Vec::new() }
    }

    /// Notes an objective before new columns. `room` is how far it is from pruning the node.
    pub fn has_levelled(&mut self, objective: f64, room: f64) -> bool {
        self.descent.push(objective);
        let parameters = Parameters::get();
        is_flat(&self.descent, (parameters.pricing_rounds, parameters.pricing_share), room)
    }

    /// Notes an objective before new cuts.
    pub fn is_tailing_off(&mut self, objective: f64, room: f64, tolerance: f64) -> bool {
        // Objectives that pricing has since undercut were never real progress.
        self.ascent.retain(|&earlier| earlier <= objective + tolerance);
        self.ascent.push(objective);
        self.descent.clear();
        is_flat(&self.ascent, self.cutting, room)
    }

    /// The last objective before cuts turned out to be premature.
    pub fn retract(&mut self) {
        self.ascent.pop();
    }
}

fn is_flat(objectives: &[f64], (rounds, share): Patience, room: f64) -> bool {
    if objectives.len() <= rounds {
        return false;
    }
    let last = objectives.len() - 1;
    let now = objectives[last];
    let gap = room.min(Parameters::get().widest_gap * now.abs()).max(TOLERANCE);
    (now - objectives[last - rounds]).abs() < share * gap
}
