//! How a node's LP objective has moved, and whether more rounds are likely to pay.

use super::{Effort, TOLERANCE};

/// A phase has run its course once so many rounds have closed less than this share of the gap.
type Patience = (usize, f64);

const ROOT_CUTTING: Patience = (10, 0.02);
/// Where columns are generated, a round of cuts is dear and branching does more.
const PRICED_ROOT_CUTTING: Patience = (3, 0.05);
const NODE_CUTTING: Patience = (2, 0.05);
const PRICING: Patience = (3, 0.03);

pub(super) struct Trend {
    cutting: Patience,
    /// Before each round of cuts.
    ascent: Vec<f64>,
    /// Since the last cuts, while pricing lowered it.
    descent: Vec<f64>,
}

impl Trend {
    pub fn new(effort: Effort, generates: bool) -> Trend {
        let cutting = match effort {
            Effort::Thorough if generates => PRICED_ROOT_CUTTING,
            Effort::Thorough => ROOT_CUTTING,
            Effort::Quick => NODE_CUTTING,
        };
        Trend { cutting, ascent: Vec::new(), descent: Vec::new() }
    }

    /// Notes an objective before new columns. `room` is how far it is from pruning the node.
    pub fn has_levelled(&mut self, objective: f64, room: f64) -> bool {
        self.descent.push(objective);
        is_flat(&self.descent, PRICING, room)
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
    let mut backwards = objectives.iter().rev();
    backwards.next().zip(backwards.nth(rounds - 1)).is_some_and(|(now, before)| {
        (now - before).abs() < share * room.min(0.05 * now.abs()).max(TOLERANCE)
    })
}
