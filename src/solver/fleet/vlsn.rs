//! Routes as a routing of tasks, each served in whichever direction is best.

use crate::routing::distances::{DEPOT, DistanceMatrix, Distances};
use crate::routing::search::{Stop, best_modes};
use crate::routing::{ServedArcs, Task};
use crate::run::team::Heuristic;
use crate::run::{Random, Scoreboard};
use crate::search::vlsn::{
    AlongRoutes, Annealer, Capacity, CycleSearch, Exchanges, Model, Perturbation, Recipe, Resource,
    Routing,
};

/// Empty routes at the start, if the fleet has them.
const SPARE_ROUTES: usize = 2;

pub(super) struct Deadheading<'a>(pub &'a DistanceMatrix<'a>);

impl Resource for Deadheading<'_> {
    /// The stop at the cut, with its labels towards the depot.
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

/// Tasks go back in by falling demand or remoteness.
pub(super) fn orders(matrix: &DistanceMatrix) -> [Vec<i64>; 2] {
    let remoteness = matrix.data.tasks().map(|task| matrix.remoteness(task).0);
    [matrix.data.demands.iter().map(|demand| demand.0).collect(), remoteness.collect()]
}

pub(super) fn annealer<'a>(
    matrix: &'a DistanceMatrix,
    orders: &'a [Vec<i64>],
    board: &'a Scoreboard<ServedArcs>,
    random: Random,
) -> impl Heuristic {
    let (data, count) = (matrix.data, matrix.tasks.len());
    let best = board.best().map(|trips| data.services(&trips)).unwrap_or_default();
    let used = best.iter().filter(|route| !route.is_empty());
    let mut routes: Vec<Vec<Task>> =
        used.map(|route| route.iter().map(|s| s.task).collect()).collect();
    let wanted = if data.depot.is_some() && !routes.is_empty() {
        routes.len() + SPARE_ROUTES
    } else {
        count
    };
    routes.resize(wanted.min(data.most_routes), Vec::new());
    let load = Capacity::new(vec![data.capacity.0; routes.len()], |_, task| data.demands[task].0);
    let routing = Routing::new(count, routes);
    let graph = Exchanges::segments(&routing, 2);
    let model = Model::new(routing, load, AlongRoutes::new(Deadheading(matrix)));
    let service = data.service_cost().as_f64().max(1.0);
    let rate = service / data.demands.iter().map(|demand| demand.as_f64()).sum::<f64>().max(1.0);
    let recipe = Recipe {
        perturbation: Perturbation::Ruin { neighbours: &matrix.neighbours, most: 15, orders },
        temperatures: [0.5, 0.03].map(|share| share * service / count as f64),
        penalties: [0.1 * rate, 10.0 * (data.network().total_cost().as_f64() + 1.0)],
        leeway: 0.0,
        sweeps: 2000,
    };
    Annealer::new(CycleSearch::new(model, graph), recipe, board, random, |routing| {
        let routes: Vec<_> =
            routing.members().iter().map(|tasks| best_modes(matrix, tasks)).collect();
        matrix.offer(&routes, board)
    })
}
