//! One model of the routes, weighted in turn towards each goal.

use rand::{Rng, SeedableRng};

use super::resources::{Distance, Warp, site};
use crate::cost::{Cost, Load};
use crate::graph::nearest;
use crate::problem::vrptw::{DEPOT, Instance, Round, Schedule, Site};
use crate::run::team::{self, Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};
use crate::search::vlsn::{
    AlongRoutes, Annealer, Capacity, CycleSearch, Exchanges, Model, PerGroup, Perturbation, Recipe,
    Resource, Routing, Weighted,
};

const NEIGHBOURS: usize = 100;

type Clock<'a> = Scoreboard<'a, ()>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Any feasible routes.
    Vehicles,
    Punctuality,
    Distance,
}

pub(super) struct Planner<'a> {
    instance: &'a Instance,
    board: &'a Scoreboard<'a, Schedule>,
    neighbours: Vec<Vec<u32>>,
    /// Customers go back in by falling demand, remoteness or tightness.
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
        let around = |u| nearest(count, u, NEIGHBOURS, |v| instance.travel(site(u), site(v)));
        let neighbours = (0..count).map(around).collect();
        Planner { instance, board, neighbours, orders }
    }

    /// By rising due time, each customer goes to the end of the nearest route that can take it.
    pub fn offer_first(&self) {
        let (instance, warp) = (self.instance, Warp(self.instance));
        let mut waiting: Vec<usize> = (0..instance.customers().len()).collect();
        waiting.sort_by_key(|&element| instance.wishes[site(element)].close);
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
            (*head, *load) = (warp.append(*head, element), *load + demand);
        }
        self.offer(&routes.into_iter().map(|route| route.0).collect::<Vec<_>>());
    }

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

    fn best(&self) -> Vec<Vec<usize>> {
        let element = |id: &String| self.instance.sites.find(id).expect("it is checked") - 1;
        let elements = |round: &Round| round.visits.iter().map(element).collect();
        let best = self.board.best().expect("there are first routes");
        best.routes.iter().filter(|round| !round.visits.is_empty()).map(elements).collect()
    }

    fn annealer<'b>(
        &'b self,
        routes: Vec<Vec<usize>>,
        goal: Goal,
        clock: &'b Clock,
        random: Random,
    ) -> Box<dyn Heuristic + 'b> {
        let (instance, demands, count) =
            (self.instance, &self.instance.demands, self.neighbours.len());
        let remoteness: i64 = self.orders[1].iter().sum();
        // About the length of a step in a good route.
        let step = (3.0 * remoteness as f64 / (count as f64).powf(1.5)).max(1.0);
        // An overload of a mean demand counts like being a step late.
        let overload = (step * count as f64 / demands.total().as_f64().max(1.0)).ceil() as i64;
        let capacities = vec![demands.capacity.0; routes.len()];
        let load = Capacity::new(capacities, |_, element| demands.amounts[site(element)].0);
        let (miss, heat) = match goal {
            Goal::Vehicles => (0.0, 1.0),
            _ if instance.wishes == instance.windows => (0.0, 0.2),
            Goal::Punctuality => (5.0, 0.7),
            Goal::Distance => (50.0, 0.15),
        };
        let (miss, mut starts) = ((miss * step) as i64, Vec::new());
        let missed = PerGroup::new(move |route: &mut [usize]| match miss {
            0 => 0,
            _ => miss * instance.narrow(route.iter().copied().map(site), &mut starts) as i64,
        });
        let routing = Routing::new(count, routes);
        let graph = Exchanges::segments(&routing, 3);
        let constraints = (AlongRoutes::new(Warp(instance)), Weighted(overload, load));
        let distance = AlongRoutes::new(Distance(instance));
        let (neighbours, orders) = (&self.neighbours[..], &self.orders[..]);
        let recipe = Recipe {
            perturbation: Perturbation::Ruin { neighbours, most: 15, orders },
            temperatures: [6.0, 1.0].map(|share| share * heat * step),
            penalties: [1.0, if goal == Goal::Vehicles { 30.0 } else { 1e3 }],
            leeway: 0.0,
            sweeps: 2000,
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
    fewest: Cost,
    clock: &'a Clock<'a>,
    random: Random,
    /// The number of vehicles to beat, and the search for that.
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
