//! A term on pairs of elements: clashes within a group, or closeness between groups.

use std::ops::Range;

use super::{Exchange, Partition, Term, Variables};

/// The weight of all pairs of elements whose groups are partners.
#[derive(Clone, Debug)]
pub struct Pairs {
    /// `links[e]` has the elements that element e has a weight with, rising, with those weights.
    links: Vec<Vec<(usize, i64)>>,
    /// `partners[g]` has the groups whose members count in pairs with those of group g.
    partners: Vec<Vec<usize>>,
    /// `totals[g][e]` is the weight between element e and the members of group g.
    totals: Vec<Vec<i64>>,
}

impl Pairs {
    /// `weights` lists each pair of different elements at most once, and `partners` each pair of
    /// groups. A group that is its own partner counts the pairs within it.
    pub fn new(
        partition: &Partition,
        weights: impl IntoIterator<Item = (usize, usize, i64)>,
        partners: impl IntoIterator<Item = (usize, usize)>,
    ) -> Pairs {
        let mut pairs = Pairs {
            links: vec![Vec::new(); partition.elements()],
            partners: vec![Vec::new(); partition.count()],
            totals: Vec::new(),
        };
        for (one, other, weight) in weights {
            pairs.links[one].push((other, weight));
            pairs.links[other].push((one, weight));
        }
        for links in &mut pairs.links {
            links.sort_unstable();
        }
        for (one, other) in partners {
            pairs.partners[one].push(other);
            if one != other {
                pairs.partners[other].push(one);
            }
        }
        pairs
    }

    /// The weight between an element and some others.
    fn weight(&self, element: usize, others: &[usize]) -> i64 {
        let links = &self.links[element];
        let find = |other| links.binary_search_by_key(other, |link| link.0).ok();
        others.iter().filter_map(find).map(|index| links[index].1).sum()
    }

    /// The weight of all pairs among some elements.
    fn within(&self, elements: &[usize]) -> i64 {
        (1..elements.len()).map(|index| self.weight(elements[index], &elements[..index])).sum()
    }

    /// Brings `totals` up to date after elements have entered a group or, with -1, left it.
    fn add(&mut self, group: usize, elements: &[usize], sign: i64) {
        let totals = &mut self.totals[group];
        for &(other, weight) in elements.iter().flat_map(|&element| &self.links[element]) {
            totals[other] += sign * weight;
        }
    }
}

impl Term<Partition> for Pairs {
    fn value(&self, partition: &Partition) -> i64 {
        let members = partition.members();
        let mut from_both_sides = 0;
        for (own, partners) in members.iter().zip(&self.partners) {
            for &partner in partners {
                for &element in own {
                    from_both_sides += self.weight(element, &members[partner]);
                }
            }
        }
        from_both_sides / 2
    }

    #[inline]
    fn delta(&self, _: &Partition, Exchange { group, leaving, entering, .. }: Exchange) -> i64 {
        let mut delta = 0;
        for &partner in &self.partners[group] {
            let sum = |elements: &[usize]| -> i64 {
                elements.iter().map(|&element| self.totals[partner][element]).sum()
            };
            delta += sum(entering) - sum(leaving);
            if partner == group && leaving.len() + entering.len() > 1 {
                let across: i64 = entering.iter().map(|&new| self.weight(new, leaving)).sum();
                delta += self.within(entering) + self.within(leaving) - across;
            }
        }
        delta
    }

    #[inline]
    fn inputs(&self, _: &Partition, step: Exchange, mut read: impl FnMut(Range<usize>)) {
        for &partner in &self.partners[step.group] {
            read(partner..partner + 1);
        }
    }

    fn reset(&mut self, partition: &Partition) {
        self.totals = vec![vec![0; partition.elements()]; partition.count()];
        for (group, members) in partition.members().iter().enumerate() {
            self.add(group, members, 1);
        }
    }

    fn update(&mut self, _: &Partition, applied: Exchange) {
        self.add(applied.group, applied.leaving, -1);
        self.add(applied.group, applied.entering, 1);
    }
}
