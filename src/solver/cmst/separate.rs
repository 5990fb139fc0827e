//! Finds violated sets by growing and shrinking them greedily in the LP's support.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::CutFamily;
use super::model::{Cut, Inequality, Link, Model};
use super::start::{NeighbourLists, esau_williams};
use crate::cost::Load;
use crate::graph::{Vertex, VertexSet, components, vertex_set};
use crate::mip::{Effort, MARGIN, Point, Separator, TOLERANCE};
use crate::problem::cmst::Instance;
use crate::run::{Scoreboard, Stopped};

/// A search adds at most so many vertices to the set that it starts from.
const GROWTH: usize = 100;
/// Multistars have the capacity as a coefficient, and larger ones upset the LP.
const MULTISTAR_CAPACITY: Load = Load(10_000);

pub(super) struct TreeSeparator<'a> {
    neighbours: &'a NeighbourLists<'a>,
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
        let (instance, root) = (self.neighbours.instance, self.neighbours.instance.root());
        let mut walker = Walker::new(instance, point);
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
            keep(walker.walk(&set, families, false, 5));
            keep(walker.walk(&set, families, true, 10));
        }
        for seed in 0..root {
            self.board.poll()?;
            let seed = vertex_set(root + 1, [seed]);
            keep(walker.walk(&seed, families, true, 8));
            keep(walker.walk(&seed, families, true, GROWTH));
        }
        let mut found: Vec<(Cut, f64)> = found.into_iter().collect();
        found.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(found.into_iter().map(|(cut, _)| cut).take(root.max(20)).collect())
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
            let values: FxHashMap<Link, f64> = point.iter().copied().collect();
            let value = |u: Vertex, v: Vertex| values.get(&(u as u32, v as u32)).unwrap_or(&0.0);
            let factor =
                |u, v| if v == instance.root() { 1.0 } else { 1.0 - value(u, v) - value(v, u) };
            self.board.offer(esau_williams(self.neighbours, factor, self.board)?);
        }
        Ok(())
    }
}

/// A set that changes one vertex at a time.
struct Walker<'a> {
    instance: &'a Instance,
    /// For each vertex, the other ends and the values of the arcs into it and out of it.
    arcs: Vec<[Vec<(Vertex, f64)>; 2]>,
    set: VertexSet,
    demand: Load,
    /// The value of the arcs that enter the set.
    inflow: f64,
    /// For each vertex, the value of its arcs to and from the set.
    ties: Vec<f64>,
}

impl<'a> Walker<'a> {
    fn new(instance: &'a Instance, point: &Point<Link>) -> Self {
        let order = instance.root() + 1;
        let mut arcs = vec![[Vec::new(), Vec::new()]; order];
        for &((tail, head), value) in point {
            arcs[head as Vertex][0].push((tail as Vertex, value));
            arcs[tail as Vertex][1].push((head as Vertex, value));
        }
        let (set, ties) = (VertexSet::with_capacity(order), vec![0.0; order]);
        Walker { instance, arcs, set, demand: Load::ZERO, inflow: 0.0, ties }
    }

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
        is_growing: bool,
        steps: usize,
    ) -> Option<(f64, Cut)> {
        (self.demand, self.inflow) = (Load::ZERO, 0.0);
        self.set.clear();
        self.ties.fill(0.0);
        start.ones().for_each(|vertex| self.toggle(vertex));
        let (demands, mut best) = (&self.instance.demands, None::<(f64, Cut)>);
        for _ in 0..=steps {
            for &family in families {
                let violation = self.violation(family);
                if violation > best.as_ref().map_or(MARGIN, |best| best.0 + MARGIN) {
                    best = Some((violation, Cut::Set(family, self.set.clone())));
                }
            }
            let pull =
                |v: Vertex| self.ties[v] + demands.amounts[v].as_f64() / demands.capacity.as_f64();
            let by_pull = |u: &Vertex, v: &Vertex| pull(*u).total_cmp(&pull(*v));
            let next = match is_growing {
                true => self.set.zeroes().filter(|&v| v != self.instance.root()).max_by(by_pull),
                false => self.set.ones().min_by(by_pull).filter(|_| self.set.count_ones(..) > 1),
            };
            let Some(next) = next else { break };
            self.toggle(next);
        }
        best
    }

    /// In units of an arc from the root.
    fn violation(&self, family: CutFamily) -> f64 {
        let (demands, capacity) = (&self.instance.demands.amounts, self.instance.demands.capacity);
        let inequality = Inequality::new(family, self.demand, capacity);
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
