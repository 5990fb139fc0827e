//! Variables with their constraints and their objective.

use std::ops::{Add, AddAssign, Neg, Range, Sub};

use fixedbitset::FixedBitSet;

use super::{Term, Variables};

/// The value of a model, or a change in it. Less violation is better at any cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// This is the constraints' value, which is 0 if all hold.
    pub violation: i64,
    /// This is the objective's value.
    pub cost: i64,
}

impl Score {
    /// No change.
    pub const ZERO: Score = Score { violation: 0, cost: 0 };
}

impl Add for Score {
    type Output = Score;
    fn add(self, other: Score) -> Score {
        Score { violation: self.violation + other.violation, cost: self.cost + other.cost }
    }
}

impl AddAssign for Score {
    fn add_assign(&mut self, other: Score) {
        *self = *self + other;
    }
}

impl Neg for Score {
    type Output = Score;
    fn neg(self) -> Score {
        Score { violation: -self.violation, cost: -self.cost }
    }
}

impl Sub for Score {
    type Output = Score;
    fn sub(self, other: Score) -> Score {
        self + -other
    }
}

/// Variables `V` with constraints `C` and an objective `O`, which is minimised.
#[derive(Debug)]
pub struct Model<V, C, O> {
    variables: V,
    pub(super) constraints: C,
    pub(super) objective: O,
    /// Each move adds its delta to this, so it is always that of the variables.
    score: Score,
    /// These variables have been written since the improvement graph last looked.
    pub(super) changed: FixedBitSet,
}

impl<V: Variables, C: Term<V>, O: Term<V>> Model<V, C, O> {
    /// A model that starts at the variables' present values.
    pub fn new(variables: V, constraints: C, objective: O) -> Self {
        let changed = FixedBitSet::new();
        let mut model = Model { variables, constraints, objective, score: Score::ZERO, changed };
        model.start_afresh();
        model
    }

    /// The present values.
    pub fn variables(&self) -> &V {
        &self.variables
    }

    /// The present violation and cost.
    pub fn score(&self) -> Score {
        self.score
    }

    /// How much the move would change the score.
    pub fn delta(&self, step: V::Move<'_>) -> Score {
        Score {
            violation: self.constraints.delta(&self.variables, step),
            cost: self.objective.delta(&self.variables, step),
        }
    }

    /// Makes the move.
    pub fn apply(&mut self, step: V::Move<'_>) {
        self.apply_known(step, self.delta(step));
    }

    /// Gives the variables other values.
    ///
    /// # Panics
    ///
    /// If there are more or fewer variables than before.
    pub fn assign(&mut self, variables: V) {
        assert_eq!(variables.count(), self.variables.count(), "the number of variables changed");
        self.variables = variables;
        self.start_afresh();
    }

    /// Makes a move whose delta is known.
    pub(super) fn apply_known(&mut self, step: V::Move<'_>, delta: Score) {
        self.changed.insert_range(self.variables.outputs(step));
        self.variables.apply(step);
        self.constraints.update(&self.variables, step);
        self.objective.update(&self.variables, step);
        self.score += delta;
    }

    /// The delta of a move that adds no violation. No search takes any other.
    #[inline]
    pub(super) fn admissible_delta(&self, step: V::Move<'_>) -> Option<Score> {
        let violation = self.constraints.delta(&self.variables, step);
        let cost = || self.objective.delta(&self.variables, step);
        (violation <= 0).then(|| Score { violation, cost: cost() })
    }

    /// Names the variables on which the move's delta depends, beside those that it writes.
    #[inline]
    pub(super) fn inputs(&self, step: V::Move<'_>, mut read: impl FnMut(Range<usize>)) {
        self.constraints.inputs(&self.variables, step, &mut read);
        self.objective.inputs(&self.variables, step, read);
    }

    /// Works the score out from the variables alone.
    pub(super) fn rescore(&mut self) {
        self.score = Score {
            violation: self.constraints.value(&self.variables),
            cost: self.objective.value(&self.variables),
        };
    }

    fn start_afresh(&mut self) {
        self.constraints.reset(&self.variables);
        self.objective.reset(&self.variables);
        self.changed.grow(self.variables.count());
        self.changed.insert_range(..);
        self.rescore();
    }
}
