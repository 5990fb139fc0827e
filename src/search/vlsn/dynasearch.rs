//! The best set of moves on separate runs of a permutation, by dynamic programming (Congram, Potts
//! and van de Velde).

use super::{Model, Permutation, Score, Shuffle, Term, Variables};
use crate::run::Stopped;

/// A run of up to so many elements can change places with any run beside it.
const LONGEST_SHIFT: usize = 3;

/// Applies the best set of compositional moves, if it improves, and gives the change in the score.
/// A move reverses a run, or shifts up to three elements forwards or backwards.
pub fn dynasearch<C: Term<Permutation>, O: Term<Permutation>>(
    model: &mut Model<Permutation, C, O>,
) -> Option<Score> {
    model.dynasearch_until(|| Ok(())).unwrap_or_default()
}

/// The best set of moves before a position.
#[derive(Clone, Copy, Default)]
struct Prefix {
    /// This is the sum of their deltas.
    total: Score,
    /// This is the last move with its delta, and the position before which the others lie.
    last: Option<(Shuffle, Score, usize)>,
}

impl<C: Term<Permutation>, O: Term<Permutation>> Model<Permutation, C, O> {
    /// As [`dynasearch`], under a clock.
    pub(crate) fn dynasearch_until(
        &mut self,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Option<Score>, Stopped> {
        let count = self.variables().count();
        let mut prefixes = vec![Prefix::default(); count + 1];
        // How far beyond its end any improving move so far reads.
        let mut overhang = 0;
        for end in 3..=count {
            poll()?;
            prefixes[end] = prefixes[end - 1];
            for_each_ending_at(end, |start, step| {
                let Some(delta) = self.admissible_delta(step).filter(|&d| d < Score::ZERO) else {
                    return;
                };
                let mut before = start.saturating_sub(overhang);
                self.inputs(step, |read| {
                    // No move writes the first position.
                    if read.end > 1 {
                        before = before.min(read.start);
                    }
                    overhang = overhang.max(read.end.saturating_sub(end));
                });
                let total = prefixes[before].total + delta;
                if total < prefixes[end].total {
                    prefixes[end] = Prefix { total, last: Some((step, delta, before)) };
                }
            });
        }
        let mut position = count;
        while let Some((step, delta, before)) = prefixes[position].last {
            self.apply_known(step, delta);
            position = before;
        }
        Ok(Some(prefixes[count].total).filter(|&total| total < Score::ZERO))
    }
}

/// Visits each move whose run ends before position `end`, with the run's first position.
#[inline]
pub(super) fn for_each_ending_at(end: usize, mut visit: impl FnMut(usize, Shuffle)) {
    for start in 1..end - 1 {
        visit(start, Shuffle::Reverse { start, end });
        for shift in 1..=LONGEST_SHIFT.min((end - start) / 2) {
            visit(start, Shuffle::Rotate { start, middle: start + shift, end });
            visit(start, Shuffle::Rotate { start, middle: end - shift, end });
        }
    }
}
