//! A Lagrangian bound for cities, which solves no LP. See `formulations/fleet-cities.md`.
//!
//! Without the balance of directions, the capacity cuts and the size of the fleet, the cut relaxation is a
//! T-join. Any multipliers for those three give a bound, which is computed in integers. To find good ones,
//! rounds alternate between T-joins and an LP in which their mean takes the place of parity, as in the
//! method of Frank and Wolfe.
//!
//! | file | its job |
//! |---|---|
//! | `potentials` | that LP |
//! | `shores`, `pool` | multipliers for nested capacity cuts, and for others |
//! | `loose_join` | the T-join |

mod loose_join;
mod pool;
mod potentials;
mod shores;

use self::loose_join::loose_join;
use self::potentials::{Potential, PotentialSearch};
use super::windy::WindyGraph;
use crate::cost::{Cost, Load};
use crate::graph::{Arc, Digraph, Dijkstra, Edge};
use crate::mip::Effort;
use crate::parameters::parameters;
use crate::routing::ServiceLists;
use crate::routing::cuts::{CutFamily, CutSetSeparator};
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};

parameters! {
    /// How the multipliers are improved.
    struct Parameters ("lagrangian") {
        /// A round has this many iterations on the LP.
        iterations: usize = 300, in 1..=1_000_000;
        /// Round k has the weight m / (k + m) in the means, for this m.
        momentum: f32 = 2.0, in 1.0..=100.0;
        /// The means of the multipliers forget this many times as fast as that.
        forget: f32 = 3.0, in 0.0..=100.0;
        /// The T-join ignores parity where edges have fewer mean costs of a street left than this.
        negligible: f64 = 0.01, in 0.0..=10.0;
        /// The search has stalled when so many rounds in a row have hardly raised the bound.
        patience: usize = 20, in 1..=10_000;
        /// That is by less than this share.
        least_gain: f64 = 1e-4, in 0.0..=1.0;
    }
}

/// A unit of cost is split into at most this many parts, so that less is lost to rounding.
const MOST_PARTS: i64 = 64;
/// It is split only as far as the costs of all arcs stay below this.
const MOST_TOTAL: i64 = 1 << 40;
/// The clock is read after this many iterations.
const POLL_PERIOD: usize = 50;
/// For each edge, an iteration takes about this much work, and a T-join this much.
const ITERATION_WORK: Work = 10;
const JOIN_WORK: Work = 5000;

/// The search for multipliers, for one resource.
pub(crate) struct Lagrangian<'a> {
    graph: &'a WindyGraph<'a>,
    board: &'a Scoreboard<'a, ServiceLists>,
    search: PotentialSearch,
    /// It finds cuts for the pool, if they are wanted.
    separator: Option<CutSetSeparator<'a>>,
    /// A unit of cost has this many parts, in which multipliers are counted.
    parts: i64,
    /// The mean cost of a street has this many.
    unit: f64,
    /// `approaches[v]` is what a route uses of the resource to come to vertex v, and to go home.
    approaches: Vec<Load>,
    /// `traffic[e]` is the mean over the rounds of how often the tasks and the T-join take edge e.
    traffic: Vec<f32>,
    /// These are the means of the LP's potentials.
    potentials: Vec<Potential>,
    /// `charges[v]` adds up the last round's multipliers of the shores that hold vertex v.
    charges: Vec<Cost>,
    /// It is there for open routes.
    end_price: Option<EndPrice>,
    /// `heights[v]` is the last round's multiplier for the balance at vertex v.
    heights: Vec<Cost>,
    pub rounds: usize,
    /// This is the last bound that was a gain, and the round that gave it.
    record: (Cost, usize),
}

/// The multiplier on the ends of open routes, in mean costs of a street. It rises while there are too many.
#[derive(Clone, Copy)]
pub(super) struct EndPrice {
    pub value: f64,
    /// The next change is by a factor of e to this power.
    step: f64,
}

impl EndPrice {
    pub const FIRST: EndPrice = EndPrice { value: 1.0, step: 0.5 };

    /// Steps grow while they go one way, and shrink when they turn.
    pub fn update(&mut self, are_too_many: bool) {
        let turns = are_too_many != (self.step > 0.0);
        self.step = (self.step * if turns { -0.5 } else { 1.2 }).clamp(-1.0, 1.0);
        self.value = (self.value * self.step.exp()).clamp(1e-3, 1e3);
    }
}

impl<'a> Lagrangian<'a> {
    pub fn new(graph: &'a WindyGraph, board: &'a Scoreboard<ServiceLists>) -> Self {
        let (relaxed, network) = (&graph.relaxed, graph.network());
        let mut approaches = vec![Load::ZERO; network.order()];
        // Where serving costs less than driving, the way to a vertex may be shorter than its distance.
        if relaxed.counts_length && graph.data().discounts() == Cost::ZERO {
            for (vertex, distance) in Dijkstra::new(network).start([relaxed.base]) {
                approaches[vertex] = Load(2 * distance.0);
            }
        }
        let total: Cost = graph.costs.iter().flatten().copied().sum();
        let parts =
            (MOST_TOTAL / (total + graph.data().service_cost()).0.max(1)).clamp(1, MOST_PARTS);
        Lagrangian {
            graph,
            board,
            search: PotentialSearch::new(graph),
            parts,
            unit: graph.mean_cost() * parts as f64,
            approaches,
            separator: None,
            charges: Vec::new(),
            traffic: vec![0.0; network.size()],
            potentials: vec![Potential::default(); network.order()],
            end_price: graph.open_hub().map(|_| EndPrice::FIRST),
            heights: vec![Cost::ZERO; network.order()],
            rounds: 0,
            record: (Cost::ZERO, 0),
        }
    }

    /// Lets it keep a pool of further capacity cuts. The capacity is then never above the graph's.
    pub fn with_pool(self) -> Self {
        let separator =
            CutSetSeparator::new(&self.graph.relaxed, &[CutFamily::Capacity], false, self.board);
        Lagrangian { separator: Some(separator).filter(|_| !self.graph.relaxed.is_open()), ..self }
    }

    /// What the multipliers for the balance add to the cost of an arc.
    pub fn tilt(&self, arc: Arc) -> Cost {
        Cost((self.heights[arc.from] - self.heights[arc.to]).0 / self.parts)
    }

    /// Whether more rounds are unlikely to pay.
    pub fn has_stalled(&self) -> bool {
        self.rounds > self.record.1 + Parameters::get().patience
    }

    /// The work of a round.
    pub fn work(&self) -> Work {
        (JOIN_WORK + ITERATION_WORK * Parameters::get().iterations as Work)
            * self.traffic.len() as Work
    }

    /// A bound on the cost of at most so many `routes`, each with this `capacity` for the resource. The
    /// first round gives that of one vehicle, and the second that of plain dual ascent.
    pub fn round(&mut self, routes: usize, capacity: Load) -> Result<Cost, Stopped> {
        let parameters = Parameters::get();
        let weight =
            parameters.momentum / (self.rounds.saturating_sub(2) as f32 + parameters.momentum);
        if self.rounds >= 2 {
            self.improve_potentials(capacity, weight)?;
        }
        let (bound, join) = self.evaluate(routes, capacity)?;
        if self.rounds != 1 {
            self.follow(&join, routes, weight.min(if self.rounds > 0 { 0.5 } else { 1.0 }));
        }
        self.rounds += 1;
        if bound.as_f64() > (1.0 + parameters.least_gain) * self.record.0.as_f64() {
            self.record = (bound, self.rounds);
        }
        log::debug!("Lagrangian round {}: {}", self.rounds, bound.0);
        Ok(bound)
    }

    /// Goes on with the LP, and gives its potentials this weight in their means.
    fn improve_potentials(&mut self, capacity: Load, weight: f32) -> Result<(), Stopped> {
        let relaxed = &self.graph.relaxed;
        let mut demands = vec![0.0; self.potentials.len()];
        for &edge in relaxed.edges.iter().filter(|_| !relaxed.is_open()) {
            for end in relaxed.network.all_ends([edge].into_iter()) {
                // The shores that hold a vertex begin half as far out, on average.
                let room = (capacity.as_f64() - self.approaches[end].as_f64() / 2.0).max(1.0);
                demands[end] += (relaxed.demands[edge].unwrap_or_default().as_f64() / room) as f32;
            }
        }
        if self.rounds == 2 {
            let radial = |vertex: usize| (self.charges[vertex].as_f64() / self.unit) as f32;
            self.search.start(&relaxed.network, radial, &demands);
            for (vertex, mean) in self.potentials.iter_mut().enumerate() {
                mean.radial = radial(vertex);
            }
        }
        let iterations = Parameters::get().iterations;
        let share =
            1.0 - (1.0 - weight.min(0.5)).powf(Parameters::get().forget / iterations as f32);
        for _ in 0..iterations.div_ceil(POLL_PERIOD) {
            self.board.poll()?;
            self.search.run(&self.traffic, &demands, POLL_PERIOD, share, &mut self.potentials);
        }
        if let Some(separator) = &mut self.separator {
            let is_task = |edge: Edge| self.graph.task_on[edge].is_some();
            let deadheading =
                |edge| f64::from(self.search.traffic(edge) - f32::from(is_task(edge))).max(0.0);
            let deadheading = Vec::from_iter(relaxed.network.edges().map(deadheading));
            let cuts =
                separator.separate(&deadheading, &self.search.pool.tight(), Effort::Quick)?;
            self.search.pool.renew(cuts, deadheading.len(), is_task);
        }
        Ok(())
    }

    /// Gives a T-join this weight in the mean traffic, and prices the ends of open routes by it.
    fn follow(&mut self, join: &[Edge], routes: usize, weight: f32) {
        let graph = self.graph;
        let spokes = || graph.network().edges().filter(|&edge| graph.is_open_end(edge));
        if let Some(price) = &mut self.end_price {
            let for_balance: f32 =
                spokes().map(|e| (self.search.traffic(e) - self.traffic[e]).max(0.0)).sum();
            let ends = join.iter().filter(|&&edge| graph.is_open_end(edge)).count();
            price.update(ends as f32 + for_balance > 2.0 * routes as f32);
            for spoke in spokes() {
                self.search.set_cost(spoke, price.value as f32);
            }
        }
        for (mean, task) in self.traffic.iter_mut().zip(&graph.task_on) {
            *mean += weight * (f32::from(task.is_some()) - *mean);
        }
        for &edge in join {
            self.traffic[edge] += weight;
        }
    }

    /// The bound of the present multipliers, with the edges of its T-join.
    fn evaluate(&mut self, routes: usize, capacity: Load) -> Result<(Cost, Vec<Edge>), Stopped> {
        let Lagrangian { graph, parts, .. } = *self;
        let (data, network) = (graph.data(), graph.network());
        let end_price = self.end_price.map_or(Cost::ZERO, |price| self.in_parts(price.value));
        let cost = |arc: Arc| {
            let surcharge = if graph.is_open_end(arc.edge) { end_price } else { Cost::ZERO };
            Some(graph.costs[arc.number()]? * parts + surcharge)
        };
        let heights = self.heights(cost);
        let tilt = |arc: Arc| heights[arc.from] - heights[arc.to];
        let mut bound = i128::from(data.unloading_cost().0) * i128::from(parts)
            - 2 * routes as i128 * i128::from(end_price.0);
        for task in data.tasks() {
            let costs = data.services(task).map(|s| data.mode(s).cost * parts + tilt(graph.arc(s)));
            bound += i128::from(costs.min().expect("a task has modes").0);
        }

        let tilted = graph.weighted(|edge| {
            let arcs = [network.arc(edge), network.arc(edge).reversed()];
            arcs.into_iter().filter_map(|arc| Some(cost(arc)? + tilt(arc))).min()
        });
        let (left, value) =
            self.search.pool.charge(&tilted, |multiplier| self.in_parts(multiplier.into()));
        bound += value;
        let metric = tilted.with_costs(|edge| {
            let (u, v) = network.ends(edge);
            let rise = (self.potentials[u].radial - self.potentials[v].radial).abs();
            let is_plain = self.rounds == 1 && !graph.relaxed.is_open();
            if is_plain { left.cost(edge) } else { left.cost(edge).min(self.in_parts(rise.into())) }
        });
        let rooms =
            Vec::from_iter(self.approaches.iter().map(|&used| (capacity - used).max(Load(1))));
        let ascent = shores::ascend(&graph.relaxed, &metric, &rooms);
        let reduced = tilted.with_costs(|edge| {
            let [u, v] = <[_; 2]>::from(network.ends(edge)).map(|end| ascent.potentials[end]);
            left.cost(edge) - (u - v).max(v - u)
        });
        assert!(network.edges().all(|e| reduced.cost(e) >= Cost::ZERO), "an edge is overcharged");

        let odd = network.odd_vertices(graph.relaxed.edges.iter().copied());
        let negligible = self.in_parts(Parameters::get().negligible);
        let (join_bound, join) =
            loose_join(&reduced, odd, graph.relaxed.home(), negligible, || self.board.poll())?;
        bound += ascent.value + i128::from(join_bound.0);
        self.charges = ascent.potentials;
        self.heights = heights;
        let whole = (bound.max(0) + i128::from(parts - 1)) / i128::from(parts);
        Ok((Cost(whole.min(1 << 61) as i64), join))
    }

    /// The potentials for the balance, each lowered until no open arc has a negative reduced cost.
    fn heights(&self, cost: impl Fn(Arc) -> Option<Cost>) -> Vec<Cost> {
        let network = self.graph.network();
        let source = network.order();
        let lowest = self.potentials.iter().map(|p| p.balance).fold(0.0, f32::min);
        let wanted = self.potentials.iter().enumerate();
        let wanted = wanted.map(|(v, p)| (source, v, self.in_parts((p.balance - lowest).into())));
        let arcs = network.arcs().filter_map(|arc| Some((arc.from, arc.to, cost(arc)?)));
        let digraph = Digraph::new(source + 1, wanted.chain(arcs));
        let mut heights = vec![Cost::ZERO; source + 1];
        for (vertex, height) in Dijkstra::new(&digraph).start([source]) {
            heights[vertex] = height;
        }
        heights
    }

    /// A multiplier in parts, given in mean costs of a street.
    fn in_parts(&self, value: f64) -> Cost {
        let streets = self.graph.data().network().size() as f64;
        Cost((value.min(streets) * self.unit).round() as i64)
    }
}
