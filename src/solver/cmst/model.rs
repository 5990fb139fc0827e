//! The tree, directed away from the root, as the engine sees it. See `formulations/spanning-tree.md`.

use super::CutFamily;
use super::start::NeighbourLists;
use crate::certify::{Witnessed, list};
use crate::cost::{Cost, Load};
use crate::graph::{Vertex, VertexSet};
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::problem::cmst::Instance;
use crate::proof::Lists;

/// The LP starts with the arcs from the root and from so many neighbours.
const FIRST_NEIGHBOURS: usize = 6;

/// A tail and a head.
pub(super) type Link = (u32, u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cut {
    /// One arc enters the vertex.
    Parent(Vertex),
    /// On a set without the root.
    Set(CutFamily, VertexSet),
}

/// The inequality of one family on a set with some demand.
#[derive(Clone, Copy)]
pub(super) struct Inequality {
    family: CutFamily,
    demand: Load,
    capacity: Load,
    /// The fewest arcs that enter the set.
    pub arcs: i64,
}

impl Inequality {
    pub fn new(family: CutFamily, demand: Load, capacity: Load) -> Inequality {
        Inequality { family, demand, capacity, arcs: demand.vehicles(capacity).max(1) as i64 }
    }

    /// The coefficient of an arc into the set, by the demand of its tail.
    #[inline]
    pub fn entering(self, tail: Load) -> i64 {
        match self.family {
            CutFamily::Capacity => 1,
            CutFamily::Root => {
                self.arcs + i64::from(self.demand + tail <= self.capacity * self.arcs)
            }
            CutFamily::Multistar => (self.capacity - tail).0,
        }
    }

    /// The coefficient of an arc out of the set, by the demand of its head.
    #[inline]
    pub fn leaving(self, head: Load) -> i64 {
        if self.family == CutFamily::Multistar { -head.0 } else { 0 }
    }

    pub fn least(self) -> i64 {
        match self.family {
            CutFamily::Capacity => self.arcs,
            CutFamily::Root => self.arcs * (self.arcs + 1),
            CutFamily::Multistar => self.demand.0,
        }
    }
}

/// For each vertex, the other ends and the positions of the arcs into it and out of it.
pub(super) type Index = Vec<[Vec<(u32, u32)>; 2]>;

pub(super) struct Model<'a> {
    neighbours: &'a NeighbourLists<'a>,
    instance: &'a Instance,
    is_reduced: bool,
}

impl<'a> Model<'a> {
    pub fn new(neighbours: &'a NeighbourLists, is_reduced: bool) -> Self {
        Model { neighbours, instance: neighbours.instance, is_reduced }
    }

    fn has(&self, (tail, head): Link) -> bool {
        tail != head
            && (!self.is_reduced || self.instance.is_useful(tail as Vertex, head as Vertex))
    }

    fn inequality(&self, family: CutFamily, set: &VertexSet) -> Inequality {
        let demands = &self.instance.demands;
        Inequality::new(family, set.ones().map(|v| demands.amounts[v]).sum(), demands.capacity)
    }
}

impl Formulation for Model<'_> {
    type Column = Link;
    type Cut = Cut;
    type Index = Index;

    fn cost(&self, (tail, head): Link) -> Cost {
        self.instance.costs_from(head as Vertex)[tail as Vertex]
    }

    fn upper(&self, _: Link) -> i64 {
        1
    }

    fn first_columns(&self) -> Vec<Link> {
        let root = self.instance.root() as u32;
        let links = self.neighbours.neighbours.iter().zip(0..).flat_map(|(near, head)| {
            near.iter().take(FIRST_NEIGHBOURS).copied().chain([root]).map(move |tail| (tail, head))
        });
        links.filter(|&link| self.has(link)).collect()
    }

    fn permanent_rows(&self) -> Vec<Cut> {
        (0..self.instance.root()).map(Cut::Parent).collect()
    }

    fn index(&self, columns: &[Link]) -> Index {
        let mut index = vec![[Vec::new(), Vec::new()]; self.instance.root() + 1];
        for (&(tail, head), position) in columns.iter().zip(0..) {
            index[head as Vertex][0].push((tail, position));
            index[tail as Vertex][1].push((head, position));
        }
        index
    }

    fn row(&self, cut: &Cut, index: &Index, mut emit: impl FnMut(usize, i64)) -> Side {
        let (inequality, set) = match cut {
            Cut::Parent(vertex) => {
                index[*vertex][0].iter().for_each(|&(_, position)| emit(position as usize, 1));
                return Side::Exactly(1);
            }
            Cut::Set(family, set) => (self.inequality(*family, set), set),
        };
        let demands = &self.instance.demands.amounts;
        for [entering, leaving] in set.ones().map(|vertex| &index[vertex]) {
            for &(tail, position) in entering.iter().filter(|arc| !set[arc.0 as Vertex]) {
                emit(position as usize, inequality.entering(demands[tail as Vertex]));
            }
            if inequality.family == CutFamily::Multistar {
                for &(head, position) in leaving.iter().filter(|arc| !set[arc.0 as Vertex]) {
                    emit(position as usize, inequality.leaving(demands[head as Vertex]));
                }
            }
        }
        Side::AtLeast(inequality.least())
    }

    fn family(&self, cut: &Cut) -> &'static str {
        match cut {
            Cut::Parent(_) => CutFamily::Capacity.name(),
            Cut::Set(family, _) => family.name(),
        }
    }

    /// A row lowers the reduced costs of arcs into its set only, and most for those from the root.
    fn candidates(&self, duals: &Duals<Cut>, threshold: Fixed) -> impl Iterator<Item = Vec<Link>> {
        let mut reach = vec![threshold; self.instance.root()];
        for (cut, multiplier) in duals.iter() {
            match cut {
                Cut::Parent(vertex) => reach[*vertex] += multiplier,
                Cut::Set(family, set) => {
                    let most = multiplier * self.inequality(*family, set).entering(Load::ZERO);
                    set.ones().for_each(|vertex| reach[vertex] += most);
                }
            }
        }
        reach.into_iter().zip(0..).map(move |(reach, head)| {
            let links = (0..=self.instance.root() as u32).map(|tail| (tail, head));
            links.filter(|&link| self.has(link) && duals.price(self.cost(link)) < reach).collect()
        })
    }

    fn branching_weight(&self, link: Link) -> f64 {
        1.0 + self.cost(link).as_f64()
    }
}

impl Witnessed for Model<'_> {
    fn name(&self, (tail, head): Link) -> [usize; 2] {
        [tail as Vertex, head as Vertex]
    }

    fn witness(&self, cut: &Cut) -> Lists {
        match cut {
            &Cut::Parent(vertex) => vec![vec![0], list([vertex])],
            Cut::Set(CutFamily::Capacity, set) => vec![vec![1], list(set.ones())],
            Cut::Set(CutFamily::Root, set) => vec![vec![2], list(set.ones())],
            Cut::Set(CutFamily::Multistar, set) => vec![vec![3], list(set.ones())],
        }
    }
}
