//! Finds violated sets by growing and shrinking them greedily in the LP's support.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::CutFamily;
use super::model::{Cut, Inequality, Link, Model};
use super::start::{NeighbourLists, esau_williams};
use crate::cost::Load;
use crate::graph::{Vertex, VertexSet, components, vertex_set};
use crate::mip::{Effort, MARGIN, Point, Separator, TOLERANCE};
use crate::parameters::parameters;
use crate::problem::cmst::Instance;
use crate::run::{Scoreboard, Stopped};

parameters! {
    /// How far the greedy search for a tree's cuts goes.
    struct Parameters ("cmst_separation") {
        /// A component, or the set of a tight row, loses up to this many vertices.
        shrink_known: usize = 5, in 0..=100_000;
        /// In another search it gains up to this many.
        grow_known: usize = 10, in 0..=100_000;
        /// A single vertex grows by up to this many, which gives a sparse cut.
        grow_small: usize = 8, in 0..=100_000;
        /// In another search it grows by up to this many.
        grow_large: usize = 100, in 0..=100_000;
        /// A round keeps a cut for each vertex, or this many if that is more.
        kept: usize = 20, in 1..=100_000;
    }
}

/// Multistars have the capacity as a coefficient, and larger ones upset the LP.
const MULTISTAR_CAPACITY: Load = Load(10_000);

/// One worker's separation and rounding.
pub(super) struct TreeSeparator<'a> {
    neighbours: &'a NeighbourLists<'a>,
    /// These families are used on fractional points.
    families: Vec<CutFamily>,
    board: &'a Scoreboard<'a, Vec<Vertex>>,
}

impl<'a> TreeSeparator<'a> {
    pub fn new(
        neighbours: &'a NeighbourLists,
        families: &[CutFamily],
        board: &'a Scoreboard<Vec<Vertex>>,
    ) -> Self {
        let is_light = neighbours.instance.demands.capacity <= MULTISTAR_CAPACITY;
        let usable = families.iter().filter(|&&family| is_light || family != CutFamily::Multistar);
        TreeSeparator { neighbours, families: usable.copied().collect(), board }
    }
}

fn is_integer(point: &Point<Link>) -> bool {
    point.iter().all(|(_, value)| (value - value.round()).abs() <= TOLERANCE)
}

impl Separator<Model<'_>> for TreeSeparator<'_> {
    fn separate(
        &mut self,
        point: &Point<Link>,
        binding: &[Arc<Cut>],
        _: Effort,
    ) -> Result<Vec<Cut>, Stopped> {
        let parameters = Parameters::get();
        let root = self.neighbours.instance.root();
        let mut search = SetSearch::new(self.neighbours.instance, point);
        let mut found = FxHashMap::default();
        let mut keep =
            |best: Option<(f64, Cut)>| found.extend(best.map(|(depth, cut)| (cut, depth)));
        // At an integer point these are the branches, and the cycles with what hangs from them.
        let inner =
            point.iter().filter(|((tail, _), value)| *tail as Vertex != root && *value > TOLERANCE);
        let families = if is_integer(point) { &[CutFamily::Capacity] } else { &self.families[..] };
        let parts =
            components(root, inner.map(|&((tail, head), _)| (tail as Vertex, head as Vertex)));
        let parts = parts.into_iter().map(|part| vertex_set(root + 1, part));
        let tight = binding.iter().filter_map(|cut| match &**cut {
            Cut::Set(_, set) => Some(set.clone()),
            Cut::Parent(_) => None,
        });
        for set in parts.chain(tight) {
            self.board.poll()?;
            keep(search.walk(&set, families, Direction::Shrink, parameters.shrink_known));
            keep(search.walk(&set, families, Direction::Grow, parameters.grow_known));
        }
        for seed in 0..root {
            self.board.poll()?;
            let seed = vertex_set(root + 1, [seed]);
            keep(search.walk(&seed, families, Direction::Grow, parameters.grow_small));
            keep(search.walk(&seed, families, Direction::Grow, parameters.grow_large));
        }
        let mut found: Vec<(Cut, f64)> = found.into_iter().collect();
        found.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(found.into_iter().map(|(cut, _)| cut).take(root.max(parameters.kept)).collect())
    }

    fn round(&mut self, point: &Point<Link>, effort: Effort) -> Result<(), Stopped> {
        let instance = self.neighbours.instance;
        if is_integer(point) {
            let mut parents = vec![0; instance.root()];
            for &((tail, head), _) in point.iter().filter(|(_, value)| *value > 0.5) {
                parents[head as Vertex] = tail as Vertex;
            }
            if instance.check(&instance.tree(&parents)).is_feasible() {
                self.board.offer(parents);
            }
        } else if effort == Effort::Thorough {
            // The more of an edge the LP takes, the cheaper it looks to the greedy method.
            let values: FxHashMap<Link, f64> = point.iter().copied().collect();
            let value = |u: Vertex, v: Vertex| values.get(&(u as u32, v as u32)).unwrap_or(&0.0);
            let factor =
                |u, v| if v == instance.root() { 1.0 } else { 1.0 - value(u, v) - value(v, u) };
            self.board.offer(esau_williams(self.neighbours, factor, self.board)?);
        }
        Ok(())
    }
}

/// Whether vertices join a set or leave it.
#[derive(Clone, Copy)]
enum Direction {
    Grow,
    Shrink,
}

/// A set that changes one vertex at a time, with the sums that its cuts need.
struct SetSearch<'a> {
    instance: &'a Instance,
    /// `arcs[v]` has the arcs into vertex v and those out of it, each as its other end and its x.
    arcs: Vec<[Vec<(Vertex, f64)>; 2]>,
    /// It never holds the root.
    set: VertexSet,
    /// This is the demand of the set.
    demand: Load,
    /// This is the value of the arcs that enter it.
    inflow: f64,
    /// `ties[v]` is the value of the arcs between vertex v and the set, in both directions.
    ties: Vec<f64>,
}

impl<'a> SetSearch<'a> {
    fn new(instance: &'a Instance, point: &Point<Link>) -> Self {
        let order = instance.root() + 1;
        let mut arcs = vec![[Vec::new(), Vec::new()]; order];
        for &((tail, head), value) in point {
            arcs[head as Vertex][0].push((tail as Vertex, value));
            arcs[tail as Vertex][1].push((head as Vertex, value));
        }
        let set = VertexSet::with_capacity(order);
        SetSearch { instance, arcs, set, demand: Load::ZERO, inflow: 0.0, ties: vec![0.0; order] }
    }

    /// Moves a vertex into the set or out of it. The arcs into any vertex add up to 1.
    fn toggle(&mut self, vertex: Vertex) {
        let sign = if self.set[vertex] { -1 } else { 1 };
        self.set.toggle(vertex);
        self.demand += self.instance.demands.amounts[vertex] * sign;
        self.inflow += sign as f64 * (1.0 - self.ties[vertex]);
        for &(other, value) in self.arcs[vertex].iter().flatten() {
            self.ties[other] += sign as f64 * value;
        }
    }

    /// The most violated cut on the way, as so many vertices join or leave the set.
    fn walk(
        &mut self,
        start: &VertexSet,
        families: &[CutFamily],
        direction: Direction,
        steps: usize,
    ) -> Option<(f64, Cut)> {
        self.demand = Load::ZERO;
        self.inflow = 0.0;
        self.set.clear();
        self.ties.fill(0.0);
        for vertex in start.ones() {
            self.toggle(vertex);
        }
        let demands = &self.instance.demands;
        let mut best: Option<(f64, Cut)> = None;
        for _ in 0..=steps {
            for &family in families {
                let violation = self.violation(family);
                if violation > best.as_ref().map_or(MARGIN, |best| best.0 + MARGIN) {
                    best = Some((violation, Cut::Set(family, self.set.clone())));
                }
            }
            // A vertex helps a set to be violated by its ties and by its demand.
            let pull =
                |v: Vertex| self.ties[v] + demands.amounts[v].as_f64() / demands.capacity.as_f64();
            let by_pull = |u: &Vertex, v: &Vertex| pull(*u).total_cmp(&pull(*v));
            let next = match direction {
                Direction::Grow => {
                    self.set.zeroes().filter(|&v| v != self.instance.root()).max_by(by_pull)
                }
                Direction::Shrink if self.set.count_ones(..) > 1 => self.set.ones().min_by(by_pull),
                Direction::Shrink => None,
            };
            let Some(next) = next else { break };
            self.toggle(next);
        }
        best
    }

    /// By how much the set violates a family's inequality, in units of an arc from the root.
    fn violation(&self, family: CutFamily) -> f64 {
        let demands = &self.instance.demands.amounts;
        let inequality = Inequality::new(family, self.demand, self.instance.demands.capacity);
        let shortfall = inequality.arcs as f64 - self.inflow;
        if family == CutFamily::Capacity || shortfall <= -1.0 {
            return shortfall;
        }
        let mut missing = inequality.least() as f64;
        for [entering, leaving] in self.set.ones().map(|vertex| &self.arcs[vertex]) {
            for &(tail, value) in entering.iter().filter(|arc| !self.set[arc.0]) {
                missing -= value * inequality.entering(demands[tail]) as f64;
            }
            for &(head, value) in leaving.iter().filter(|arc| !self.set[arc.0]) {
                missing -= value * inequality.leaving(demands[head]) as f64;
            }
        }
        missing / inequality.entering(Load::ZERO) as f64
    }
}
