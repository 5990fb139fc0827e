//! The values that each column can still take in a solution better than the best known.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Fixed, Formulation};

/// The whole numbers from `lower` to `upper`, both included. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub lower: i64,
    pub upper: i64,
}

impl Range {
    pub const ZERO: Range = Range { lower: 0, upper: 0 };

    pub fn is_fixed(self) -> bool {
        self.lower == self.upper
    }

    fn intersection(self, other: Range) -> Option<Range> {
        let lower = self.lower.max(other.lower);
        let upper = self.upper.min(other.upper);
        (lower <= upper).then_some(Range { lower, upper })
    }

    /// A column's share of the bound: its reduced cost at the cheaper end of its range.
    pub fn cheapest(self, reduced: Fixed) -> Fixed {
        reduced * if reduced < Fixed::ZERO { self.upper } else { self.lower }
    }

    /// Reduced-cost fixing: the values that raise the bound by no more than `slack`, which is ≥ 0.
    pub fn affordable(self, reduced: Fixed, slack: Fixed) -> Range {
        debug_assert!(slack >= Fixed::ZERO);
        let steps = |price| slack.holds(price).min(self.upper - self.lower);
        match reduced.cmp(&Fixed::ZERO) {
            std::cmp::Ordering::Greater => Range { upper: self.lower + steps(reduced), ..self },
            std::cmp::Ordering::Less => Range { lower: self.upper - steps(-reduced), ..self },
            std::cmp::Ordering::Equal => self,
        }
    }
}

/// The range of every column in the current node. A column starts with the formulation's range.
pub(super) struct Domain<Column> {
    /// Once few enough columns are left to list them, these are their ranges in the whole tree.
    survivors: Option<FxHashMap<Column, Range>>,
    /// The current node narrows these columns further.
    local: FxHashMap<Column, Range>,
}

impl<Column: Copy + Eq + Hash> Domain<Column> {
    pub fn new() -> Self {
        Domain { survivors: None, local: FxHashMap::default() }
    }

    pub fn range(&self, formulation: &impl Formulation<Column = Column>, column: Column) -> Range {
        match (self.local.get(&column), &self.survivors) {
            (Some(&range), _) => range,
            (None, Some(survivors)) if !formulation.is_generated(column) => {
                survivors.get(&column).copied().unwrap_or(Range::ZERO)
            }
            (None, _) => Range { lower: 0, upper: formulation.upper(column) },
        }
    }

    /// Fixes all other columns at 0, in the whole tree.
    pub fn keep_only(&mut self, survivors: impl IntoIterator<Item = (Column, Range)>) {
        self.survivors = Some(survivors.into_iter().collect());
    }

    pub fn return_to_root(&mut self) {
        self.local.clear();
    }

    /// Narrows a range in the current node. False if that leaves no value.
    #[must_use]
    pub fn restrict(
        &mut self,
        formulation: &impl Formulation<Column = Column>,
        column: Column,
        range: Range,
    ) -> bool {
        let Some(narrowed) = self.range(formulation, column).intersection(range) else {
            return false;
        };
        self.local.insert(column, narrowed);
        true
    }

    /// The columns that cannot be 0.
    pub fn raised(&self) -> impl Iterator<Item = Column> {
        let ranges = self.local.iter().chain(self.survivors.iter().flatten());
        ranges.filter(|(_, range)| range.lower > 0).map(|(&column, _)| column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixing_keeps_exactly_the_values_that_the_slack_pays_for() {
        let range = Range { lower: 1, upper: 5 };
        for (reduced, slack) in (-6..=6).flat_map(|r| (0..14).map(move |s| (r, s))) {
            let [reduced, slack] = [reduced, slack].map(|n| Fixed::near(f64::from(n) / 2.0));
            let kept = range.affordable(reduced, slack);
            for value in range.lower..=range.upper {
                let is_paid_for = reduced * value - range.cheapest(reduced) <= slack;
                assert_eq!((kept.lower..=kept.upper).contains(&value), is_paid_for);
            }
        }
    }
}
