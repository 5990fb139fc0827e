//! Partitions and routings: each variable is a set, or a sequence, of elements.

use std::ops::Range;

use super::Variables;

/// Elements shared out among groups. Both are numbered from 0, and each group is a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups<const ORDERED: bool> {
    /// `members[g]` has the elements of group g.
    members: Vec<Vec<usize>>,
    /// `places[e]` has the group of element e and its position there, if it is in one.
    places: Vec<Option<(u32, u32)>>,
}

/// Groups that are sets.
pub type Partition = Groups<false>;

/// Groups that are sequences.
pub type Routing = Groups<true>;

/// Some elements leave a group, and others enter it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exchange<'a> {
    /// This is the one variable that it writes.
    pub group: usize,
    /// These are members of the group. In a routing they are consecutive, and in order.
    pub leaving: &'a [usize],
    /// These elements come from outside the group.
    pub entering: &'a [usize],
    /// In a routing, this many of the members that stay come before those that enter.
    pub position: usize,
}

impl<const ORDERED: bool> Groups<ORDERED> {
    /// Groups with these members, out of so many `elements`. Some may be in no group.
    ///
    /// # Panics
    ///
    /// If a member is out of range, or is listed twice.
    pub fn new(elements: usize, members: Vec<Vec<usize>>) -> Self {
        let mut groups = Groups { places: vec![None; elements], members };
        for group in 0..groups.count() {
            groups.locate(group, 0);
        }
        let listed: usize = groups.members.iter().map(Vec::len).sum();
        assert_eq!(listed, groups.places.iter().flatten().count(), "an element is listed twice");
        groups
    }

    /// How many elements there are.
    pub fn elements(&self) -> usize {
        self.places.len()
    }

    /// The members of each group.
    pub fn members(&self) -> &[Vec<usize>] {
        &self.members
    }

    /// The group that an element is in.
    #[inline]
    pub fn group_of(&self, element: usize) -> Option<usize> {
        self.place(element).map(|(group, _)| group)
    }

    /// The group that an element is in, and its position there.
    #[inline]
    pub(super) fn place(&self, element: usize) -> Option<(usize, usize)> {
        self.places[element].map(|(group, position)| (group as usize, position as usize))
    }

    /// In a routing, the positions of those that leave.
    #[inline]
    pub(super) fn gap(&self, step: Exchange) -> Range<usize> {
        let first = step.leaving.first().and_then(|&element| self.place(element));
        let start = first.map_or(step.position, |(_, position)| position);
        start..start + step.leaving.len()
    }

    /// Turns the members of the move's group into what they would be after it.
    #[inline]
    pub(super) fn rewrite(members: &mut Vec<usize>, step: Exchange) {
        match step.leaving {
            [] => {}
            [only] => members.retain(|member| member != only),
            several => members.retain(|member| !several.contains(member)),
        }
        members.extend_from_slice(step.entering);
        if ORDERED && !step.entering.is_empty() {
            members[step.position..].rotate_right(step.entering.len());
        }
    }

    /// Brings `places` up to date for a group's members, from position `first` on.
    fn locate(&mut self, group: usize, first: usize) {
        for (position, &member) in self.members[group].iter().enumerate().skip(first) {
            self.places[member] = Some((group as u32, position as u32));
        }
    }
}

impl<const ORDERED: bool> Variables for Groups<ORDERED> {
    type Move<'a> = Exchange<'a>;

    #[inline]
    fn count(&self) -> usize {
        self.members.len()
    }

    #[inline]
    fn outputs(&self, step: Exchange) -> Range<usize> {
        step.group..step.group + 1
    }

    fn apply(&mut self, step: Exchange) {
        // Within a cycle, an element may already have entered its next group.
        for &element in step.leaving {
            if self.group_of(element) == Some(step.group) {
                self.places[element] = None;
            }
        }
        let size = self.members[step.group].len();
        Self::rewrite(&mut self.members[step.group], step);
        let unmoved = if ORDERED { step.position } else { size };
        self.locate(step.group, if step.leaving.is_empty() { unmoved } else { 0 });
    }
}

impl Partition {
    /// The partition into so many `groups` in which element e is in group `labels[e]`.
    pub(crate) fn from_labels(groups: usize, labels: &[Option<usize>]) -> Partition {
        let mut members = vec![Vec::new(); groups];
        for (element, label) in labels.iter().enumerate() {
            if let Some(group) = *label {
                members[group].push(element);
            }
        }
        Partition::new(labels.len(), members)
    }

    /// Each element's group, where each has one.
    pub(crate) fn labels(&self) -> Vec<usize> {
        (0..self.elements()).filter_map(|element| self.group_of(element)).collect()
    }
}
