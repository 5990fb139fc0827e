//! Tries one set of seeds after another: builds the multigraph, shares it out and evens the shares.

use std::sync::atomic::Ordering::Relaxed;

use rand::Rng;

use super::Walks;
use super::balance::Balancer;
use super::grow::grow;
use super::multigraph::Augmentation;
use super::trail::{Measure, Trail};
use crate::cost::{Cost, Load};
use crate::graph::{EdgeSet, Vertex, VertexSet, complement};
use crate::parameters::parameters;
use crate::routing::Aim;
use crate::routing::lagrangian::{EndPrice, Lagrangian};
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Stopped};

parameters! {
    /// How seeds are tried.
    struct Parameters ("districting") {
        /// It is for routes of at least this many tasks on average.
        long_route: usize = 30, in 1..=1_000_000;
        /// It is for at least this many tasks in all.
        fewest_tasks: usize = 300, in 1..=1_000_000;
        /// The flow is too slow if the vehicles times the edges are more than this.
        most_size: usize = 10_000_000, in 0..=1_000_000_000_000;
        /// A free fleet has this share more vehicles than the load needs.
        spare: f64 = 0.01, in 0.0..=1.0;
        /// A vehicle is expected to serve along up to this share of its way out and home.
        through: f64 = 0.4, in 0.001..=2.0;
        /// The longest route is expected to get up to this share shorter than the best solution's.
        shortening: f64 = 0.1, in 0.001..=0.9;
        /// No district is expected to have less than this share of the mean demand.
        smallest_district: f64 = 0.25, in 0.001..=1.0;
        /// Seeds are moved up to this many times before new ones are chosen.
        moves: usize = 3, in 0..=1000;
        /// An open route is trapped if it stays below this share of the limit.
        trapped: f64 = 0.85, in 0.0..=1.0;
        /// In a directed graph, this many Lagrangian rounds in all price the balance of directions.
        rounds: usize = 20, in 0..=100_000;
        /// Each try after the first makes this many of them.
        rounds_per_try: usize = 5, in 1..=100_000;
        /// The search is exhausted after this many tries without a better solution.
        patience: usize = 12, in 0..=100_000;
        /// Where routes are too long for any other search, it has this much patience.
        lone_patience: usize = 200, in 0..=100_000;
    }
}

/// A multigraph and its districts take about this much work for each edge.
const EDGE_WORK: Work = 10_000;

/// One thread's search.
pub(crate) struct Districting<'a> {
    walks: &'a Walks<'a>,
    random: Random,
    /// In a directed graph, it tells the T-join which streets suit the balance of directions.
    lagrangian: Lagrangian<'a>,
    /// The last T-join is expected to take these edges.
    expected: Option<EdgeSet>,
    end_price: EndPrice,
    /// No open route may end at these vertices, as one got trapped among them.
    barred: VertexSet,
    /// These are the seeds of the next try, if they are those of the last with some moved.
    seeds: Vec<Vertex>,
    /// They have been moved this many times.
    moves: usize,
    tries: usize,
    /// It is exhausted after this many tries, unless one gives a better solution.
    last_try: usize,
    patience: usize,
}

impl<'a> Districting<'a> {
    /// It is exhausted from the start unless routes are long, and unload only at their end. It goes on for
    /// longer if it `is_alone`.
    pub fn new(walks: &'a Walks, is_alone: bool, random: Random) -> Self {
        let parameters = Parameters::get();
        let (graph, vehicles) = (&walks.graph, walks.fewest_routes());
        let suits = graph.data().tasks().len()
            >= parameters.fewest_tasks.max(parameters.long_route * vehicles)
            && vehicles * graph.network().size() <= parameters.most_size
            && !graph.data().graph.has_sites();
        let mut patience = if is_alone { parameters.lone_patience } else { parameters.patience };
        if graph.relaxed.is_open() {
            // Every other try only finds that the price of an end is too low.
            patience *= 2;
        }
        Districting {
            walks,
            random,
            lagrangian: Lagrangian::new(graph, walks.board),
            expected: None,
            end_price: EndPrice::FIRST,
            barred: VertexSet::with_capacity(graph.network().order()),
            seeds: Vec::new(),
            moves: 0,
            tries: 0,
            last_try: if suits { patience } else { 0 },
            patience,
        }
    }

    /// The number of routes to try, and what each can take.
    fn target(&self) -> (usize, Load) {
        let Walks { graph, aim, board, .. } = self.walks;
        let (data, capacity) = (graph.data(), graph.relaxed.capacity);
        let best = board.best_cost();
        match *aim {
            Aim::Cost if graph.relaxed.is_open() => (data.most_routes, capacity),
            Aim::Cost => {
                let total = match self.walks.measure() {
                    Measure::Load => data.demands.iter().copied().sum::<Load>().as_f64(),
                    Measure::Length => best.unwrap_or(data.service_cost()).as_f64(),
                };
                let vehicles = ((1.0 + Parameters::get().spare) * total / capacity.as_f64()).ceil();
                ((vehicles as usize).clamp(1, data.most_routes), capacity)
            }
            Aim::Longest { vehicles } => (vehicles, best.map_or(capacity, |best| Load(best.0))),
            Aim::Vehicles { .. } => (
                best.map_or(1, |best| best.0 as usize - 1).max(self.walks.fewest_routes()),
                capacity,
            ),
        }
    }

    /// New seeds. A far district is smaller, by what its vehicle uses up on the way.
    fn choose_seeds(&mut self, vehicles: usize, capacity: Load, join: &EdgeSet) -> Vec<Vertex> {
        let parameters = Parameters::get();
        let Walks { graph, seeding, .. } = self.walks;
        let network = graph.network();
        let total = graph.relaxed.demands.iter().flatten().copied().sum::<Load>().as_f64();
        let mean = total / vehicles as f64;
        let (full, per_distance) = match self.walks.measure() {
            Measure::Load => {
                let density = total / network.total_cost().as_f64().max(1.0);
                (mean, density * self.random.random_range(0.0..parameters.through))
            }
            Measure::Length => {
                let deadheading: Cost = join.ones().map(|edge| network.cost(edge)).sum();
                let served_share = total / (total + deadheading.as_f64()).max(1.0);
                let shortening = self.random.random_range(0.0..parameters.shortening);
                (served_share * (1.0 - shortening) * capacity.as_f64(), served_share)
            }
        };
        let size = |distance: f64| {
            (full - 2.0 * per_distance * distance).max(parameters.smallest_district * mean)
        };
        seeding.choose(graph, vehicles, size)
    }

    /// Routes from the base through seeds, which need not be even.
    fn closed_trails(
        &mut self,
        vehicles: usize,
        capacity: Load,
    ) -> Result<Option<Vec<Trail>>, Stopped> {
        let Walks { graph, board, .. } = self.walks;
        let mut augmentation =
            Augmentation::new(graph, Cost::ZERO, |arc| self.lagrangian.tilt(arc));
        augmentation.expected =
            self.expected.take().map_or_else(|| augmentation.join(|| board.poll()), Ok)?;
        if self.seeds.len() != vehicles {
            self.seeds = self.choose_seeds(vehicles, capacity, &augmentation.expected);
            self.moves = 0;
        }
        let multigraph = augmentation.build(&self.seeds, || board.poll())?;
        self.expected = Some(augmentation.expected);
        let Some(multigraph) = multigraph else { return Ok(None) };
        grow(graph, self.walks.measure(), multigraph, &self.seeds, vehicles, || board.poll())
    }

    /// Open routes, whose ends are where a T-join finds it cheaper to stop than to go on.
    fn open_trails(&mut self, vehicles: usize) -> Result<Option<Vec<Trail>>, Stopped> {
        let Walks { graph, board, .. } = self.walks;
        let price = Cost((self.end_price.value * graph.mean_cost()).ceil() as i64);
        let mut augmentation = Augmentation::new(graph, price, |arc| self.lagrangian.tilt(arc));
        augmentation.bar(&self.barred);
        let Some(multigraph) = augmentation.build(&[], || board.poll())? else { return Ok(None) };
        let ends = multigraph.rest.iter().enumerate().filter(|(arc, _)| graph.is_open_end(arc / 2));
        let are_too_many = ends.map(|(_, &times)| times as usize).sum::<usize>() > 2 * vehicles;
        self.end_price.update(are_too_many);
        if are_too_many {
            return Ok(None);
        }
        let measure = self.walks.measure();
        let Some(mut trails) = grow(graph, measure, multigraph, &[], vehicles, || board.poll())?
        else {
            return Ok(None);
        };
        for _ in trails.len()..vehicles {
            trails.sort_by_key(|trail| trail.weight);
            if let Some(heaviest) = trails.pop() {
                trails.extend(heaviest.halves(graph, measure));
            }
        }
        Ok(Some(trails))
    }

    /// Draws the lesson from routes that are as even as they get, for the next try.
    fn adapt(&mut self, trails: &[Trail], limit: i64) {
        let parameters = Parameters::get();
        let Walks { graph, seeding, .. } = self.walks;
        let fits = trails.iter().all(|trail| trail.weight <= limit);
        if graph.relaxed.is_open() {
            let trapped = trails
                .iter()
                .filter(|trail| !fits && (trail.weight as f64) < parameters.trapped * limit as f64);
            let visited = trapped.flat_map(|trail| &trail.steps).map(|step| step.to);
            self.barred.extend(visited.filter(|&vertex| graph.relaxed.has_task(vertex)));
        } else if fits || self.moves == parameters.moves {
            self.seeds.clear();
        } else {
            seeding.relieve(&mut self.seeds, trails, limit, &mut self.random);
            self.moves += 1;
        }
    }
}

impl Heuristic for Districting<'_> {
    /// An iteration is one try.
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let parameters = Parameters::get();
        let walks = self.walks;
        let Walks { graph, board, .. } = walks;
        let last_find = board.found_here();
        let (vehicles, capacity) = self.target();
        let mut work = EDGE_WORK * graph.network().size() as Work;
        if !graph.data().graph.is_symmetric()
            && self.tries > 0
            && self.lagrangian.rounds < parameters.rounds
        {
            for _ in 0..parameters.rounds_per_try {
                self.lagrangian.round(vehicles, capacity)?;
                work += self.lagrangian.work();
            }
            self.expected = None;
            self.last_try += 1;
        }
        self.tries += 1;
        let trails = if graph.relaxed.is_open() {
            self.open_trails(vehicles)?
        } else {
            self.closed_trails(vehicles, capacity)?
        };
        let Some(mut trails) = trails.filter(|trails| !trails.is_empty()) else {
            self.seeds.clear();
            return Ok(work);
        };

        // Turn rules are ignored at first. Shortest paths between the services then obey them.
        trails.resize_with(vehicles, Trail::default);
        let limit = walks.limit(&trails);
        let everywhere = complement(&VertexSet::with_capacity(graph.network().order()));
        let mut balancer = Balancer::new(graph, walks.measure(), &everywhere, &mut self.random);
        balancer.balance(&mut trails, limit, || board.poll())?;
        work += balancer.work;
        let mut routes = walks.routes(&trails);
        if walks.measure() == Measure::Length {
            routes = walks.even_out(&routes, &mut self.random)?;
        }
        if !walks.aim.offer(&walks.distances, &routes, board) {
            walks.offer_along(&routes.concat());
        }
        self.adapt(&trails, limit);
        if board.found_here().is_some_and(|time| Some(time) != last_find) {
            self.last_try = self.last_try.max(self.tries + self.patience);
        }
        Ok(work)
    }

    fn is_exhausted(&self) -> bool {
        // Once one thread has given up, the others follow.
        let has_ended = &self.walks.has_districting_ended;
        has_ended.fetch_or(self.tries >= self.last_try, Relaxed);
        has_ended.load(Relaxed)
    }
}
