//! The tree, directed away from the root, with its cuts. See `formulations/spanning-tree.md`.
//!
//! Let S be a set without the root, Q the capacity and k = ⌈d(S) / Q⌉. An arc from i into S carries
//! at most Q − d_i of the demand of S, so these hold:
//!
//! - Capacity: x(δ⁻(S)) ≥ k, since no arc carries more than Q.
//! - Root: (k + 1) x(A) + k x(δ⁻(S) ∖ A) ≥ k (k + 1), where A has the arcs whose tail has
//!   d_i ≤ kQ − d(S). If only k arcs enter, all are in A.
//! - Multistar: Σ_δ⁻(S) (Q − d_i) x_ij − Σ_δ⁺(S) d_j x_ij ≥ d(S), since the arcs into S also carry
//!   what leaves it again.

use super::CutFamily;
use super::start::NeighbourLists;
use crate::certify::{Witnessed, list};
use crate::cost::{Cost, Load};
use crate::graph::{Vertex, VertexSet};
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::parameters::parameters;
use crate::problem::cmst::Instance;
use crate::proof::Lists;

parameters! {
    /// How sparse the LP of a spanning tree starts.
    struct Parameters ("cmst_model") {
        /// It has the arcs into each vertex from the root and from this much of its neighbour list.
        first_neighbours: usize = 6, in 0..=1000;
    }
}

/// An arc, as its tail and its head. Its column is 1 if the tail is the head's parent.
pub(super) type Link = (u32, u32);

/// A row of the model.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cut {
    /// One arc enters the vertex.
    Parent(Vertex),
    /// The family's inequality holds on this set, which lacks the root.
    Set(CutFamily, VertexSet),
}

/// The inequality of one family on a set with some demand.
#[derive(Clone, Copy)]
pub(super) struct Inequality {
    family: CutFamily,
    /// This is d(S).
    demand: Load,
    capacity: Load,
    /// This is k, the fewest arcs that enter the set.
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

    /// The right-hand side.
    pub fn least(self) -> i64 {
        match self.family {
            CutFamily::Capacity => self.arcs,
            CutFamily::Root => self.arcs * (self.arcs + 1),
            CutFamily::Multistar => self.demand.0,
        }
    }
}

/// The listed arcs at one vertex, each as its other end and its position.
#[derive(Clone, Default)]
pub(super) struct Incidence {
    entering: Vec<(u32, u32)>,
    leaving: Vec<(u32, u32)>,
}

/// `index[v]` has the listed arcs at vertex v, which may be the root.
pub(super) type Index = Vec<Incidence>;

/// The model over all arcs. Only the rows that give each vertex a parent are permanent.
pub(super) struct Model<'a> {
    neighbours: &'a NeighbourLists<'a>,
    instance: &'a Instance,
    /// Arcs that no optimal tree needs are left out.
    is_reduced: bool,
}

impl<'a> Model<'a> {
    pub fn new(neighbours: &'a NeighbourLists, is_reduced: bool) -> Self {
        Model { neighbours, instance: neighbours.instance, is_reduced }
    }

    /// Whether the arc is a column.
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
        let count = Parameters::get().first_neighbours;
        let mut links = Vec::new();
        for (near, head) in self.neighbours.neighbours.iter().zip(0..) {
            links.extend(near.iter().take(count).map(|&tail| (tail, head)));
            links.push((root, head));
        }
        links.retain(|&link| self.has(link));
        links
    }

    fn permanent_rows(&self) -> Vec<Cut> {
        (0..self.instance.root()).map(Cut::Parent).collect()
    }

    fn index(&self, columns: &[Link]) -> Index {
        let mut index = vec![Incidence::default(); self.instance.root() + 1];
        for (&(tail, head), position) in columns.iter().zip(0..) {
            index[head as Vertex].entering.push((tail, position));
            index[tail as Vertex].leaving.push((head, position));
        }
        index
    }

    fn row(&self, cut: &Cut, index: &Index, mut emit: impl FnMut(usize, i64)) -> Side {
        let (inequality, set) = match cut {
            Cut::Parent(vertex) => {
                for &(_, position) in &index[*vertex].entering {
                    emit(position as usize, 1);
                }
                return Side::Exactly(1);
            }
            Cut::Set(family, set) => (self.inequality(*family, set), set),
        };
        let demands = &self.instance.demands.amounts;
        for vertex in set.ones() {
            let Incidence { entering, leaving } = &index[vertex];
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
                    for vertex in set.ones() {
                        reach[vertex] += most;
                    }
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
