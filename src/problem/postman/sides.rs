//! What a walk has to cover, where a street may need service in each direction.
//!
//! A target has one *side*, under its own number. A street that is served in both directions has a
//! second, for the direction from its second end, whose number is greater by the number of edges.
//! Walking the street covers the side that is walked. Whatever else covers the street covers both.

use fixedbitset::FixedBitSet;

use super::Instance;
use super::coverage::Coverage;
use crate::graph::{Arc, Edge};

/// The number of a side.
pub(crate) type Side = usize;

impl Instance {
    /// All sides that the walk has to cover.
    pub(crate) fn sides(&self) -> FixedBitSet {
        let mut sides = self.targets.clone();
        for edge in self.two_sided.ones() {
            sides.grow_and_insert(self.targets.len() + edge);
        }
        sides
    }

    /// The side that an arc is, if its edge is a target.
    pub(crate) fn own_side(&self, arc: Arc) -> Option<Side> {
        let target = self.edge_of(arc.edge).filter(|&edge| self.targets[edge])?;
        let is_second = arc.is_back && self.two_sided.contains(target);
        Some(if is_second { self.targets.len() + target } else { target })
    }

    /// How messages name a side.
    pub(crate) fn describe_side(&self, side: Side) -> String {
        let target = side % self.targets.len();
        match self.two_sided.contains(target) {
            true => {
                let arc = self.network().numbered(2 * target + usize::from(side != target));
                self.streets.describe_side(arc)
            }
            false => self.describe(target),
        }
    }
}

impl Coverage<'_> {
    /// The sides that walking an arc covers.
    pub fn sides(&mut self, arc: Arc) -> Vec<Side> {
        let mut sides = self.other_sides(arc.edge);
        sides.extend(self.instance.own_side(arc));
        sides
    }

    /// The sides that walking an edge covers, beside its own.
    pub fn other_sides(&mut self, edge: Edge) -> Vec<Side> {
        let instance = self.instance;
        let mut sides = self.of(edge);
        sides.retain(|&target| instance.edge_of(target) != Some(edge));
        let two_sided = sides.iter().filter(|&&target| instance.two_sided.contains(target));
        let seconds = Vec::from_iter(two_sided.map(|target| instance.targets.len() + target));
        sides.extend(seconds);
        sides
    }
}
