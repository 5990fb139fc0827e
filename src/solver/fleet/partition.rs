//! Recombines pooled routes: set partitioning, by branch-and-cut with a limit on its LPs.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::cost::{Cost, Unit};
use crate::mip::{Duals, Effort, Fixed, Formulation, Point, Separator, Side, branch_and_cut};
use crate::parameters::parameters;
use crate::routing::search::PooledRoute;
use crate::routing::subset_row::{self, Servers, shared_routes};
use crate::routing::{RoutingData, Service, ServiceLists, Task};
use crate::run::team::Work;
use crate::run::{Scoreboard, Settings, Stopped};

parameters! {
    /// How the set-partitioning model is solved.
    struct Parameters ("set_partitioning") {
        /// The first LP has at most this many routes for each task.
        first_routes_per_task: usize = 3, in 1..=10_000;
        /// A round at the root adds at most this many subset-row cuts.
        cuts_per_round: usize = 100, in 0..=10_000;
    }
}

/// A point is tried as a solution if each value is this near to a whole number.
const INTEGRALITY: f64 = 1e-3;

/// The routes of a solution that costs less than `cutoff`, if the search finds one, and its work.
pub(super) fn recombine(
    data: &RoutingData,
    routes: &[PooledRoute],
    cutoff: Cost,
    most_work: Work,
    board: &Scoreboard<ServiceLists>,
) -> (Option<Vec<Vec<Service>>>, Work) {
    let work = AtomicU64::new(0);
    let poll = || if work.load(Relaxed) < most_work { board.poll() } else { Err(Stopped) };
    let settings = Settings::unlimited();
    // `None` stands for the solution that has to be beaten.
    let cost = |chosen: &Option<Vec<usize>>| match chosen {
        Some(chosen) => Ok(chosen.iter().map(|&route| routes[route].cost).sum()),
        None => Ok(cutoff),
    };
    let inner = Scoreboard::new(&settings, Unit::WHOLE, cost).within(&poll);
    inner.offer(None);
    let model = Partition { data, routes };
    let separator = || PartitionSeparator { model: &model, board: &inner };
    let mut count_work = |step| _ = work.fetch_add(step, Relaxed);
    inner.guard(|| branch_and_cut(&model, separator, &inner, &mut count_work));
    let outcome = inner.finish();
    if let Some(fault) = outcome.internal_error {
        board.fail(fault);
    }
    let services = |route: usize| routes[route].services.clone();
    let solution =
        outcome.solution.flatten().map(|chosen| chosen.into_iter().map(services).collect());
    (solution, work.load(Relaxed))
}

/// The model, with a binary column for each route.
struct Partition<'a> {
    data: &'a RoutingData<'a>,
    /// A column is a position in this list. The first LP starts with the early ones.
    routes: &'a [PooledRoute],
}

/// A constraint of the model.
#[derive(PartialEq, Eq, Hash)]
enum Row {
    /// Exactly one route serves the task.
    Served(Task),
    /// There are at least as many routes as the demands need.
    Fewest,
    /// There are no more routes than vehicles.
    Most,
    /// At most one route serves two of these tasks.
    Subset([Task; 3]),
}

/// Where the routes stand in one LP.
struct Index {
    /// The LP has this many columns.
    width: usize,
    /// `servers[t]` are the positions of the routes that serve task t.
    servers: Servers,
}

impl Formulation for Partition<'_> {
    type Column = usize;
    type Cut = Row;
    type Index = Index;

    fn cost(&self, route: usize) -> Cost {
        self.routes[route].cost
    }

    fn upper(&self, _: usize) -> i64 {
        1
    }

    fn first_columns(&self) -> Vec<usize> {
        let most = Parameters::get().first_routes_per_task * self.data.tasks().len();
        (0..self.routes.len().min(most)).collect()
    }

    fn permanent_rows(&self) -> Vec<Row> {
        self.data.tasks().map(Row::Served).chain([Row::Fewest, Row::Most]).collect()
    }

    fn index(&self, columns: &[usize]) -> Index {
        let mut servers = vec![Vec::new(); self.data.tasks().len()];
        for (&route, position) in columns.iter().zip(0..) {
            for service in &self.routes[route].services {
                servers[service.task].push(position);
            }
        }
        Index { width: columns.len(), servers }
    }

    fn row(&self, row: &Row, index: &Index, mut term: impl FnMut(usize, i64)) -> Side {
        match *row {
            Row::Served(task) => {
                for &position in &index.servers[task] {
                    term(position as usize, 1);
                }
                Side::Exactly(1)
            }
            Row::Fewest => {
                for position in 0..index.width {
                    term(position, 1);
                }
                Side::AtLeast(self.data.fewest_routes as i64)
            }
            Row::Most => {
                for position in 0..index.width {
                    term(position, -1);
                }
                Side::AtLeast(-(self.data.most_routes as i64))
            }
            Row::Subset(tasks) => {
                for position in shared_routes(&index.servers, &tasks) {
                    term(position as usize, -1);
                }
                Side::AtLeast(-1)
            }
        }
    }

    fn family(&self, _: &Row) -> &'static str {
        "subset_row"
    }

    fn candidates(&self, _: &Duals<Row>, _: Fixed) -> impl Iterator<Item = Vec<usize>> {
        std::iter::once((0..self.routes.len()).collect())
    }

    fn branching_weight(&self, _: usize) -> f64 {
        1.0
    }
}

/// It finds subset-row cuts at the root, and takes integer points as solutions.
struct PartitionSeparator<'a> {
    model: &'a Partition<'a>,
    /// This is the tree's own board, whose solutions are lists of columns.
    board: &'a Scoreboard<'a, Option<Vec<usize>>>,
}

impl Separator<Partition<'_>> for PartitionSeparator<'_> {
    fn separate(
        &mut self,
        point: &Point<usize>,
        _: &[Arc<Row>],
        effort: Effort,
    ) -> Result<Vec<Row>, Stopped> {
        if effort == Effort::Quick {
            return Ok(Vec::new());
        }
        let (columns, values): (Vec<usize>, Vec<f64>) = point.iter().copied().unzip();
        let servers = self.model.index(&columns).servers;
        let cuts = subset_row::separate(&servers, &values, Parameters::get().cuts_per_round);
        Ok(cuts.into_iter().map(Row::Subset).collect())
    }

    fn round(&mut self, point: &Point<usize>, _: Effort) -> Result<(), Stopped> {
        if point.iter().all(|&(_, value)| (value - value.round()).abs() < INTEGRALITY) {
            let chosen = point.iter().filter(|(_, value)| *value > 0.5).map(|&(route, _)| route);
            self.board.offer(Some(chosen.collect()));
        }
        Ok(())
    }
}
