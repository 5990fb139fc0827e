//! Recombines pooled routes: set partitioning, by branch-and-cut with a limit on its LPs.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::cost::{Cost, Unit};
use crate::mip::{Duals, Effort, Fixed, Formulation, Point, Separator, Side, branch_and_cut};
use crate::routing::search::PooledRoute;
use crate::routing::subset_row::{self, Servers, shared_routes};
use crate::routing::{RoutingData, ServedArcs, Service, Task};
use crate::run::team::Work;
use crate::run::{Scoreboard, Settings, Stopped};

/// The routes of a solution that costs less than `cutoff`, if the search finds one, and its work.
pub(super) fn recombine(
    data: &RoutingData,
    routes: &[PooledRoute],
    cutoff: Cost,
    most_work: Work,
    board: &Scoreboard<ServedArcs>,
) -> (Option<Vec<Vec<Service>>>, Work) {
    let work = AtomicU64::new(0);
    let poll = || if work.load(Relaxed) < most_work { board.poll() } else { Err(Stopped) };
    let settings = Settings::unlimited();
    // `None` stands for the solution that has to be beaten.
    let cost = |chosen: &Option<Vec<usize>>| {
        Ok(chosen
            .as_ref()
            .map_or(cutoff, |chosen| chosen.iter().map(|&route| routes[route].cost).sum()))
    };
    let inner = Scoreboard::new(&settings, Unit::WHOLE, cost).within(&poll);
    inner.offer(None);
    let model = Partition { data, routes };
    let separator = || Chooser { model: &model, board: &inner };
    inner.guard(|| {
        branch_and_cut(&model, separator, &inner, &mut |step| _ = work.fetch_add(step, Relaxed))
    });
    let outcome = inner.finish();
    outcome.internal_error.into_iter().for_each(|fault| board.fail(fault));
    let chosen = outcome.solution.flatten();
    (
        chosen.map(|chosen| chosen.iter().map(|&route| routes[route].services.clone()).collect()),
        work.load(Relaxed),
    )
}

struct Partition<'a> {
    data: &'a RoutingData<'a>,
    routes: &'a [PooledRoute],
}

#[derive(PartialEq, Eq, Hash)]
enum Row {
    Served(Task),
    Fewest,
    Most,
    /// At most one route has two of these.
    Subset([Task; 3]),
}

/// The number of columns, and which of them serve each task.
type Index = (usize, Servers);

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
        (0..self.routes.len().min(3 * self.data.tasks().len())).collect()
    }

    fn permanent_rows(&self) -> Vec<Row> {
        self.data.tasks().map(Row::Served).chain([Row::Fewest, Row::Most]).collect()
    }

    fn index(&self, columns: &[usize]) -> Index {
        let mut servers = vec![Vec::new(); self.data.tasks().len()];
        for (&route, position) in columns.iter().zip(0..) {
            self.routes[route]
                .services
                .iter()
                .for_each(|service| servers[service.task].push(position));
        }
        (columns.len(), servers)
    }

    fn row(&self, row: &Row, (width, servers): &Index, mut term: impl FnMut(usize, i64)) -> Side {
        match *row {
            Row::Served(task) => {
                servers[task].iter().for_each(|&position| term(position as usize, 1));
                Side::Exactly(1)
            }
            Row::Fewest => {
                (0..*width).for_each(|position| term(position, 1));
                Side::AtLeast(self.data.fewest_routes as i64)
            }
            Row::Most => {
                (0..*width).for_each(|position| term(position, -1));
                Side::AtLeast(-(self.data.most_routes as i64))
            }
            Row::Subset(tasks) => {
                shared_routes(servers, &tasks)
                    .into_iter()
                    .for_each(|position| term(position as usize, -1));
                Side::AtLeast(-1)
            }
        }
    }

    fn family(&self, _: &Row) -> &'static str {
        "triple"
    }

    fn candidates(&self, _: &Duals<Row>, _: Fixed) -> impl Iterator<Item = Vec<usize>> {
        std::iter::once((0..self.routes.len()).collect())
    }

    fn branching_weight(&self, _: usize) -> f64 {
        1.0
    }
}

struct Chooser<'a> {
    model: &'a Partition<'a>,
    board: &'a Scoreboard<'a, Option<Vec<usize>>>,
}

impl Separator<Partition<'_>> for Chooser<'_> {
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
        Ok(subset_row::separate(&self.model.index(&columns).1, &values, 100)
            .into_iter()
            .map(Row::Subset)
            .collect())
    }

    fn round(&mut self, point: &Point<usize>, _: Effort) -> Result<(), Stopped> {
        if point.iter().all(|&(_, value)| (value - value.round()).abs() < 1e-3) {
            let chosen = point.iter().filter(|(_, value)| *value > 0.5).map(|&(route, _)| route);
            self.board.offer(Some(chosen.collect()));
        }
        Ok(())
    }
}
