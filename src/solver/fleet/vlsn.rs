//! Routes as a routing of tasks, each served in whichever direction is best.

use super::atlas::{Atlas, DEPOT, Site};
use super::heuristic::{Labels, approach, direct};
use super::tasks::Task;
use crate::cost::Cost;
use crate::problem::trips::Trips;
use crate::run::team::Heuristic;
use crate::run::{Random, Scoreboard};
use crate::search::vlsn::{
    AlongRoutes, Annealer, Capacity, CycleSearch, Exchanges, Model, Perturbation, Recipe, Resource,
    Routing,
};

/// Empty routes at the start, if the fleet has them.
const SPARE_ROUTES: usize = 2;

pub(super) struct Deadheading<'a>(pub &'a Atlas<'a>);

impl Resource for Deadheading<'_> {
    /// The ends of the task at the cut, and the least deadheading with the cut at each.
    type Label = ([Site; 2], Labels);

    fn depot(&self) -> Self::Label {
        ([DEPOT; 2], [Cost::ZERO; 2])
    }

    #[inline]
    fn append(&self, (at, labels): Self::Label, task: Task) -> Self::Label {
        let [p, q] = self.0.ends[task];
        ([p, q], [q, p].map(|entry| approach(self.0.row(entry), at, labels)))
    }

    #[inline]
    fn prepend(&self, task: Task, tail: Self::Label) -> Self::Label {
        self.append(tail, task)
    }

    #[inline]
    fn join(&self, (at, labels): Self::Label, tail: Self::Label) -> i64 {
        let [first, second] =
            [0, 1].map(|end| labels[end] + approach(self.0.row(at[end]), tail.0, tail.1));
        first.min(second).0
    }
}

/// Tasks go back in by falling demand or remoteness.
pub(super) fn orders(atlas: &Atlas) -> [Vec<i64>; 2] {
    let remoteness = atlas.fleet.tasks().map(|task| atlas.remoteness(task).0);
    [atlas.fleet.demands.iter().map(|demand| demand.0).collect(), remoteness.collect()]
}

pub(super) fn annealer<'a>(
    atlas: &'a Atlas,
    orders: &'a [Vec<i64>],
    board: &'a Scoreboard<Trips>,
    random: Random,
) -> impl Heuristic {
    let (fleet, count) = (atlas.fleet, atlas.ends.len());
    let best = board.best().map(|trips| fleet.services(&trips)).unwrap_or_default();
    let used = best.iter().filter(|route| !route.is_empty());
    let mut routes: Vec<Vec<Task>> =
        used.map(|route| route.iter().map(|s| s.task).collect()).collect();
    let wanted = if fleet.depot.is_some() && !routes.is_empty() {
        routes.len() + SPARE_ROUTES
    } else {
        count
    };
    routes.resize(wanted.min(fleet.most_routes), Vec::new());
    let load = Capacity::new(vec![fleet.capacity.0; routes.len()], |_, task| fleet.demands[task].0);
    let routing = Routing::new(count, routes);
    let graph = Exchanges::segments(&routing, 2);
    let model = Model::new(routing, load, AlongRoutes::new(Deadheading(atlas)));
    let service = fleet.service_cost().as_f64().max(1.0);
    let rate = service / fleet.demands.iter().map(|demand| demand.as_f64()).sum::<f64>().max(1.0);
    let recipe = Recipe {
        perturbation: Perturbation::Ruin { neighbours: &atlas.neighbours, most: 15, orders },
        temperatures: [0.5, 0.03].map(|share| share * service / count as f64),
        penalties: [0.1 * rate, 10.0 * (fleet.network().total_cost().as_f64() + 1.0)],
        leeway: 0.0,
        sweeps: 2000,
    };
    Annealer::new(CycleSearch::new(model, graph), recipe, board, random, |routing| {
        let routes: Vec<_> = routing.members().iter().map(|tasks| direct(atlas, tasks)).collect();
        atlas.offer(&routes, board)
    })
}
