//! Poses the problem to the very large-scale neighbourhood search of `search/vlsn`, which follows
//! Mouthuy's thesis.
//!
//! A route is a sequence of tasks, each served in whichever direction is best.

use crate::parameters::parameters;
use crate::routing::distances::{DEPOT, DistanceMatrix, Distances};
use crate::routing::search::Stop;
use crate::routing::{Service, ServiceLists, Task};
use crate::run::team::Heuristic;
use crate::run::{Random, Scoreboard};
use crate::search::vlsn::{
    AlongRoutes, Annealer, Capacity, CycleSearch, Exchanges, Model, Perturbation, Recipe, Resource,
    Routing,
};

parameters! {
    /// How the generic search is set up for a fleet.
    struct Parameters ("fleet_vlsn") {
        /// It starts with this many empty routes, if the fleet has them.
        spare_routes: usize = 2, in 0..=1000;
        /// An exchange moves segments of up to this many tasks.
        longest_segment: usize = 2, in 1..=10;
        /// A perturbation removes at most this many tasks.
        most_removed: usize = 15, in 2..=1000;
        /// The temperature starts at this share of a task's mean cost.
        first_temperature: f64 = 0.5, in 0.0001..=100.0;
        /// It ends at this share.
        last_temperature: f64 = 0.03, in 0.0001..=100.0;
        /// A unit of overload costs at least this share of what serving a unit of demand costs.
        lowest_penalty: f64 = 0.1, in 0.0001..=1.0;
        /// It costs at most this many times the whole network.
        highest_penalty: f64 = 10.0, in 1.0..=1e6;
        /// A full epoch of annealing has this many steps for each task.
        sweeps: usize = 2000, in 1..=1_000_000;
    }
}

/// The length of a route between its services, as a resource that is summed along it.
pub(super) struct Deadheading<'a>(pub &'a DistanceMatrix<'a>);

impl Resource for Deadheading<'_> {
    /// It is the stop at which a route is cut, with its least costs towards the depot.
    type Label = Stop;

    fn depot(&self) -> Stop {
        Stop::depot(DEPOT)
    }

    #[inline]
    fn append(&self, head: Stop, task: Task) -> Stop {
        let mut stop = Stop::new(self.0, task);
        stop.follow(self.0, &head);
        stop
    }

    #[inline]
    fn prepend(&self, task: Task, tail: Stop) -> Stop {
        let mut stop = Stop::new(self.0, task);
        stop.precede(self.0, &tail);
        stop
    }

    #[inline]
    fn join(&self, head: Stop, tail: Stop) -> i64 {
        head.join(self.0, &tail).0
    }
}

/// The keys by which removed tasks are put back, greatest first: their demands, or their
/// remoteness.
pub(super) fn orders(matrix: &DistanceMatrix) -> [Vec<i64>; 2] {
    let remoteness = matrix.data.tasks().map(|task| matrix.remoteness(task).0);
    [matrix.data.demands.iter().map(|demand| demand.0).collect(), remoteness.collect()]
}

/// One thread's search, which starts from the board's best routes.
pub(super) fn annealer<'a>(
    matrix: &'a DistanceMatrix,
    orders: &'a [Vec<i64>],
    board: &'a Scoreboard<ServiceLists>,
    random: Random,
) -> impl Heuristic {
    let parameters = Parameters::get();
    let data = matrix.data;
    let count = matrix.data.tasks().len();
    let best = board.best().unwrap_or_default();
    let used = best.iter().filter(|route| !route.is_empty());
    let mut routes: Vec<Vec<Task>> =
        used.map(|route| route.iter().map(|s| s.task).collect()).collect();
    let wanted = if data.depot.is_some() && !routes.is_empty() {
        routes.len() + parameters.spare_routes
    } else {
        count
    };
    routes.resize(wanted.min(data.most_routes), Vec::new());
    let load = Capacity::new(vec![data.capacity.0; routes.len()], |_, task| data.demands[task].0);
    let routing = Routing::new(count, routes);
    let graph = Exchanges::segments(&routing, parameters.longest_segment);
    let model = Model::new(routing, load, AlongRoutes::new(Deadheading(matrix)));
    let service = data.service_cost().as_f64().max(1.0);
    let rate = service / data.demands.iter().map(|demand| demand.as_f64()).sum::<f64>().max(1.0);
    let recipe = Recipe {
        perturbation: Perturbation::Ruin {
            neighbours: &matrix.neighbours,
            most: parameters.most_removed,
            orders,
        },
        temperatures: [parameters.first_temperature, parameters.last_temperature]
            .map(|share| share * service / count as f64),
        penalties: [
            parameters.lowest_penalty * rate,
            parameters.highest_penalty * (data.network().total_cost().as_f64() + 1.0),
        ],
        leeway: 0.0,
        sweeps: parameters.sweeps,
    };
    Annealer::new(CycleSearch::new(model, graph), recipe, board, random, |routing| {
        let route = |tasks: &Vec<Task>| {
            matrix.best_modes(&Vec::from_iter(tasks.iter().map(|&task| Service { task, mode: 0 })))
        };
        let routes = Vec::from_iter(routing.members().iter().map(route));
        matrix.offer(&routes, board)
    })
}
