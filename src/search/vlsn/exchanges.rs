//! The move graph of partitions and routings.

use super::{Exchange, Groups, MoveGraph, Routing, Variables};
use crate::parameters::parameters;

parameters! {
    /// The moves on an edge of the move graph.
    struct Parameters ("exchanges") {
        /// In a route, those that enter go at most this many places from those that leave.
        reach: usize = 3, in 0..=1000;
    }
}

/// See [`Exchanges::bundles`].
type Bundler<'a> = dyn FnMut(&[usize], usize, usize, &mut Vec<usize>) + 'a;

/// Cyclic and path exchanges. A node is a bundle of elements in one group, and along an edge the
/// first bundle takes the place of the second. Each group also has an empty bundle, at which a path
/// of exchanges ends.
pub struct Exchanges<'a> {
    bundler: Box<Bundler<'a>>,
    /// There are this many elements.
    elements: usize,
    /// Each leads this many kinds of bundle.
    kinds: usize,
    /// `bundles[kind * elements + element]` has the members of that node, or none if there is no
    /// such bundle. The groups' empty bundles come after them.
    bundles: Vec<Vec<usize>>,
    /// This is room for a bundle while it is compared with the old one.
    next: Vec<usize>,
    /// This is the parameter of that name.
    reach: usize,
}

impl<'a> Exchanges<'a> {
    /// Elements move one by one.
    pub fn singles<const ORDERED: bool>(groups: &Groups<ORDERED>) -> Self {
        Exchanges::bundles(groups, 1, |members, index, _, bundle| bundle.push(members[index]))
    }

    /// Runs of up to `longest` consecutive elements move together.
    pub fn segments(routing: &Routing, longest: usize) -> Self {
        Exchanges::bundles(routing, longest, |members, index, kind, bundle| {
            bundle.extend(members.get(index..=index + kind).unwrap_or_default());
        })
    }

    /// Each element leads so many `kinds` of bundle. `bundler(members, index, kind, bundle)` adds to
    /// `bundle` those of a group's `members` that move with the one at `index`, itself included, or
    /// none if there is no such bundle. In a routing they have to be consecutive.
    pub fn bundles<const ORDERED: bool>(
        groups: &Groups<ORDERED>,
        kinds: usize,
        bundler: impl FnMut(&[usize], usize, usize, &mut Vec<usize>) + 'a,
    ) -> Self {
        let elements = groups.elements();
        let bundles = vec![Vec::new(); kinds * elements + groups.count()];
        let reach = Parameters::get().reach;
        Exchanges { bundler: Box::new(bundler), elements, kinds, bundles, next: Vec::new(), reach }
    }
}

impl<const ORDERED: bool> MoveGraph<Groups<ORDERED>> for Exchanges<'_> {
    fn nodes(&self) -> usize {
        self.bundles.len()
    }

    fn refresh(&mut self, groups: &Groups<ORDERED>, group: usize, mut renewed: impl FnMut(usize)) {
        let members = &groups.members()[group];
        for kind in 0..self.kinds {
            for (index, &element) in members.iter().enumerate() {
                let node = kind * self.elements + element;
                self.next.clear();
                (self.bundler)(members, index, kind, &mut self.next);
                if self.next != self.bundles[node] {
                    std::mem::swap(&mut self.next, &mut self.bundles[node]);
                    renewed(node);
                }
            }
        }
    }

    #[inline]
    fn variable(&self, groups: &Groups<ORDERED>, node: usize) -> Option<usize> {
        match node.checked_sub(self.kinds * self.elements) {
            Some(group) => Some(group),
            None if self.bundles[node].is_empty() => None,
            None => groups.group_of(node % self.elements),
        }
    }

    #[inline]
    fn moves<'b>(
        &'b self,
        groups: &Groups<ORDERED>,
        from: usize,
        to: usize,
        mut visit: impl FnMut(Exchange<'b>),
    ) {
        let entering = &self.bundles[from][..];
        let leaving = &self.bundles[to][..];
        let (group, start) = match leaving.first().and_then(|&first| groups.place(first)) {
            Some(place) => place,
            None if entering.is_empty() => return,
            None => (to - self.kinds * self.elements, 0),
        };
        let staying = groups.members()[group].len() - leaving.len();
        let positions = match (entering, leaving) {
            _ if !ORDERED => 0..1,
            ([], _) => start..start + 1,
            (_, []) => 0..staying + 1,
            _ => start.saturating_sub(self.reach)..staying.min(start + self.reach) + 1,
        };
        for position in positions {
            visit(Exchange { group, leaving, entering, position });
        }
    }
}
