//! One model of the routes, weighted in turn towards each goal.

use rand::{Rng, SeedableRng};

use super::resources::{Distance, TimeWarp, site};
use crate::cost::{Cost, Load};
use crate::graph::nearest;
use crate::parameters::parameters;
use crate::problem::vrptw::{DEPOT, Instance, Round, Schedule, Site};
use crate::run::team::{self, Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};
use crate::search::vlsn::{
    AlongRoutes, Annealer, Capacity, CycleSearch, Exchanges, Model, PerGroup, Perturbation, Recipe,
    Resource, Routing, Weighted,
};

parameters! {
    /// The stages of routing with time windows. Temperatures and prices are in steps, where a step
    /// is about the distance between two visits of a good route.
    pub(super) struct Parameters ("vrptw") {
        /// Minimising the vehicles gets this share of the time.
        vehicles_share: f64 = 0.55, in 0.0..=1.0;
        /// With soft windows, minimising the missed ones gets this share of the rest.
        punctuality_share: f64 = 0.75, in 0.0..=1.0;
        /// A neighbour list has about this many customers.
        neighbours: usize = 100, in 1..=10_000;
        /// A step is this many times the mean distance from the depot, over √customers.
        step: f64 = 3.0, in 0.001..=1000.0;
        /// A ruin removes at most this many customers.
        most_removed: usize = 15, in 1..=1000;
        /// A cyclic exchange moves segments of up to this many.
        longest_segment: usize = 3, in 1..=100;
        /// An epoch starts this many times as hot as it ends.
        cooling: f64 = 6.0, in 1.0..=1e6;
        /// While vehicles are minimised, it ends at this temperature.
        vehicles_heat: f64 = 1.0, in 0.0..=100.0;
        /// With hard windows, the stage for distance ends at this one.
        hard_heat: f64 = 0.2, in 0.0..=100.0;
        /// With soft windows, the stage for punctuality ends at this one.
        punctuality_heat: f64 = 0.7, in 0.0..=100.0;
        /// The stage for distance then ends at this one.
        distance_heat: f64 = 0.15, in 0.0..=100.0;
        /// In the stage for punctuality, a missed window costs this much.
        punctuality_miss: f64 = 5.0, in 0.0..=1e6;
        /// In the stage for distance it costs this much.
        distance_miss: f64 = 50.0, in 0.0..=1e6;
        /// While vehicles are minimised, a unit of time warp costs at most this much distance.
        vehicles_penalty: f64 = 30.0, in 1.0..=1e9;
        /// In the later stages it costs at most this much.
        later_penalty: f64 = 1e3, in 1.0..=1e9;
        /// A full epoch has this many ruins for each customer.
        sweeps: usize = 2000, in 1..=10_000_000;
    }
}

/// A scoreboard that only keeps a stage's time. Solutions go to that of the run.
type Clock<'a> = Scoreboard<'a, ()>;

/// What a stage minimises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Any feasible routes will do, since they are one fewer than before.
    Vehicles,
    /// Few visits are to miss their soft windows.
    Punctuality,
    /// The routes are to be short, at a high price for each missed window.
    Distance,
}

/// What the stages share. It makes their searches, and passes routes to and from the scoreboard.
pub(super) struct Planner<'a> {
    instance: &'a Instance,
    board: &'a Scoreboard<'a, Schedule>,
    /// `neighbours[e]` has element e itself and then those nearest to it.
    neighbours: Vec<Vec<u32>>,
    /// Each has a key for each element. Customers go back in by falling demand, distance from the
    /// depot, or tightness of the window.
    orders: [Vec<i64>; 3],
}

impl<'a> Planner<'a> {
    pub fn new(instance: &'a Instance, board: &'a Scoreboard<Schedule>) -> Self {
        let keys = |key: &dyn Fn(Site) -> i64| instance.customers().map(key).collect();
        let orders = [
            keys(&|site| instance.demands.amounts[site].0),
            keys(&|site| instance.travel(DEPOT, site).0),
            keys(&|site| (instance.wishes[site].open - instance.wishes[site].close).0),
        ];
        let count = instance.customers().len();
        let length = Parameters::get().neighbours;
        let around = |u| nearest(count, u, length, |v| instance.travel(site(u), site(v)));
        let neighbours = (0..count).map(around).collect();
        Planner { instance, board, neighbours, orders }
    }

    /// By rising due time, each customer goes to the end of the nearest route that can take it.
    pub fn offer_first(&self) {
        let instance = self.instance;
        let warp = TimeWarp(instance);
        let mut waiting: Vec<usize> = (0..instance.customers().len()).collect();
        waiting.sort_by_key(|&element| instance.wishes[site(element)].close);
        // Each route has its elements, the label of its head, and its load.
        let mut routes: Vec<(Vec<usize>, _, Load)> = Vec::new();
        for element in waiting {
            let demand = instance.demands.amounts[site(element)];
            let able = (0..routes.len()).filter(|&route| {
                let (_, head, load) = routes[route];
                load + demand <= instance.demands.capacity
                    && warp.join(warp.append(head, element), warp.depot()) == 0
            });
            let way = |&route: &usize| {
                routes[route].0.last().map(|&end| instance.travel(site(end), site(element)))
            };
            let route = able.min_by_key(way).unwrap_or_else(|| {
                routes.push((Vec::new(), warp.depot(), Load::ZERO));
                routes.len() - 1
            });
            let (visits, head, load) = &mut routes[route];
            visits.push(element);
            *head = warp.append(*head, element);
            *load += demand;
        }
        self.offer(&routes.into_iter().map(|route| route.0).collect::<Vec<_>>());
    }

    /// Anneals the best routes towards a goal, on all threads.
    pub fn polish(&self, goal: Goal, clock: &Clock) {
        team::search(clock, |random| self.annealer(self.best(), goal, clock, random));
    }

    fn offer(&self, routes: &[Vec<usize>]) {
        let ids =
            |route: &Vec<usize>| route.iter().map(|&e| self.instance.sites.id(site(e))).collect();
        let used: Vec<Vec<&str>> =
            routes.iter().filter(|route| !route.is_empty()).map(ids).collect();
        self.board.offer(self.instance.schedule(&used));
    }

    /// The best routes that are not empty, as elements.
    fn best(&self) -> Vec<Vec<usize>> {
        let element = |id: &String| self.instance.sites.find(id).expect("it is checked") - 1;
        let elements = |round: &Round| round.visits.iter().map(element).collect();
        let best = self.board.best().expect("there are first routes");
        best.routes.iter().filter(|round| !round.visits.is_empty()).map(elements).collect()
    }

    /// A search that starts from these routes and never adds one. It inserts what they leave out.
    fn annealer<'b>(
        &'b self,
        routes: Vec<Vec<usize>>,
        goal: Goal,
        clock: &'b Clock,
        random: Random,
    ) -> Box<dyn Heuristic + 'b> {
        let parameters = Parameters::get();
        let instance = self.instance;
        let demands = &instance.demands;
        let count = self.neighbours.len();
        let remoteness: i64 = self.orders[1].iter().sum();
        // About the length of a step in a good route.
        let step = (parameters.step * remoteness as f64 / (count as f64).powf(1.5)).max(1.0);
        // An overload of a mean demand counts like being a step late.
        let overload = (step * count as f64 / demands.total().as_f64().max(1.0)).ceil() as i64;
        let capacities = vec![demands.capacity.0; routes.len()];
        let load = Capacity::new(capacities, |_, element| demands.amounts[site(element)].0);
        let (miss, heat) = match goal {
            Goal::Vehicles => (0.0, parameters.vehicles_heat),
            _ if instance.wishes == instance.windows => (0.0, parameters.hard_heat),
            Goal::Punctuality => (parameters.punctuality_miss, parameters.punctuality_heat),
            Goal::Distance => (parameters.distance_miss, parameters.distance_heat),
        };
        let miss = (miss * step) as i64;
        let mut starts = Vec::new();
        let missed = PerGroup::new(move |route: &mut [usize]| match miss {
            0 => 0,
            _ => miss * instance.narrow(route.iter().copied().map(site), &mut starts) as i64,
        });
        let routing = Routing::new(count, routes);
        let graph = Exchanges::segments(&routing, parameters.longest_segment);
        let constraints = (AlongRoutes::new(TimeWarp(instance)), Weighted(overload, load));
        let distance = AlongRoutes::new(Distance(instance));
        let most_penalty = if goal == Goal::Vehicles {
            parameters.vehicles_penalty
        } else {
            parameters.later_penalty
        };
        let recipe = Recipe {
            perturbation: Perturbation::Ruin {
                neighbours: &self.neighbours,
                most: parameters.most_removed,
                orders: &self.orders,
            },
            temperatures: [parameters.cooling * heat * step, heat * step],
            penalties: [1.0, most_penalty],
            leeway: 0.0,
            sweeps: parameters.sweeps,
        };
        let offer = |routing: &Routing| self.offer(routing.members());
        if miss == 0 {
            let search = CycleSearch::new(Model::new(routing, constraints, distance), graph);
            return Box::new(Annealer::new(search, recipe, clock, random, offer));
        }
        let search = CycleSearch::new(Model::new(routing, constraints, (distance, missed)), graph);
        Box::new(Annealer::new(search, recipe, clock, random, offer))
    }
}

/// Looks for feasible routes with one vehicle fewer than the best so far.
pub(super) struct FleetMinimiser<'a> {
    planner: &'a Planner<'a>,
    /// This is the lower bound, at which the stage ends.
    fewest: Cost,
    clock: &'a Clock<'a>,
    random: Random,
    /// This is the number of vehicles to beat, and the search for that.
    attempt: Option<(Cost, Box<dyn Heuristic + 'a>)>,
}

impl<'a> FleetMinimiser<'a> {
    pub fn new(planner: &'a Planner, fewest: Cost, clock: &'a Clock, random: Random) -> Self {
        FleetMinimiser { planner, fewest, clock, random, attempt: None }
    }
}

impl Heuristic for FleetMinimiser<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        if let Some((vehicles, search)) = &mut self.attempt
            && self.planner.board.best_cost() == Some(*vehicles)
        {
            return search.iterate();
        }
        let mut routes = self.planner.best();
        let vehicles = Cost(routes.len() as i64);
        if vehicles <= self.fewest {
            return Err(Stopped);
        }
        routes.sort_by_key(|route| std::cmp::Reverse(route.len()));
        routes.pop();
        let random = Random::seed_from_u64(self.random.random());
        self.attempt =
            Some((vehicles, self.planner.annealer(routes, Goal::Vehicles, self.clock, random)));
        Ok(0)
    }

    fn is_exhausted(&self) -> bool {
        self.attempt.as_ref().is_some_and(|(vehicles, search)| {
            search.is_exhausted() && self.planner.board.best_cost() == Some(*vehicles)
        })
    }
}
