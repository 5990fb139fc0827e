//! In-out separation (Ben-Ameur and Neto 2007).
//!
//! An LP point violates many cuts, and most of them it escapes at almost no cost. A cut that also parts
//! a point nearer to the inside is deeper, and is found in a support graph that has more than the few
//! edges of a basis. That saves most rounds of the root.

use crate::parameters::parameters;
use crate::run::Stopped;

parameters! {
    /// Where in-out separation looks.
    struct Parameters ("in_out") {
        /// It separates the mix of an LP point and this share of the inner point.
        inner_share: f64 = 0.5, in 0.0..=1.0;
        /// While that violates nothing it becomes the inner point, up to this many times in a round.
        steps: usize = 3, in 0..=100;
        /// A value below this counts as 0, since it would only slow the flows.
        negligible: f64 = 0.015, in 0.0..=1.0;
    }
}

/// A point that violates none of the cuts which are looked for.
pub(crate) struct InnerPoint(pub Vec<f64>);

impl InnerPoint {
    /// What `separate` finds between this point and the `outer` one, which violates some cut.
    pub fn separate<Cut>(
        &mut self,
        outer: &[f64],
        mut separate: impl FnMut(&[f64]) -> Result<Vec<Cut>, Stopped>,
    ) -> Result<Vec<Cut>, Stopped> {
        let &Parameters { inner_share, steps, negligible } = Parameters::get();
        for _ in 0..steps {
            let mix =
                |(inner, outer): (&f64, &f64)| inner_share * inner + (1.0 - inner_share) * outer;
            let mixed = Vec::from_iter(self.0.iter().zip(outer).map(mix));
            let sparse = mixed.iter().map(|&value| if value < negligible { 0.0 } else { value });
            let cuts = separate(&Vec::from_iter(sparse))?;
            if !cuts.is_empty() {
                return Ok(cuts);
            }
            self.0 = mixed;
        }
        Ok(Vec::new())
    }
}
