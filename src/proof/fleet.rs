//! The deadheading of a fleet. The column `[e, 0]` is z_e, the times that e is deadheaded, and
//! `[v, 1]` is half the deadheading at v, rounded down.

use serde_json::Value;

use super::postman::{boundary, features};
use super::program::{
    Charges, Column, Program, Range, Row, Sparse, no_such_row, sparse_credits, sparse_row,
};
use super::routes::RouteDuals;
use super::{Checked, Subject, Verification, index, lower_bound, members, require};
use crate::cost::Cost;
use crate::format::solution::routes_from_json;
use crate::graph::{Edge, Network, Vertex, VertexSet, components, vertex_set};
use crate::problem::Check;
use crate::problem::fleet::Instance;

impl Subject for Instance {
    const FAMILY: i128 = 3;

    fn features(&self) -> impl Iterator<Item = i64> {
        let loads = self.demands.amounts.iter().chain([&self.demands.capacity]).map(|load| load.0);
        let fleet =
            [self.depot, self.vehicles()].map(|number| number.map_or(-1, |number| number as i64));
        features(&self.streets.network).chain(loads).chain(fleet)
    }

    fn program(&self, _: &[Vec<i128>]) -> Checked<impl Program> {
        let mut network = self.streets.network.clone();
        let base = match self.depot {
            Some(depot) => depot,
            None => {
                // Open routes are closed through a hub, joined to each end of a task at no cost.
                let ends =
                    vertex_set(network.order(), network.all_ends(self.streets.required.ones()));
                let hub = network.add_vertex();
                for end in ends.ones() {
                    network.add_edge(end, hub, Cost::ZERO);
                }
                hub
            }
        };
        let tasks = self.streets.required.count_ones(..);
        let routes = self.vehicles().unwrap_or(tasks).min(tasks);
        let divisor = network.closed_walk_divisor().0.into();
        Ok(Deadheading {
            instance: self,
            network,
            base,
            routes: routes as i64,
            paths: (tasks + routes) as i64,
            divisor,
        })
    }

    fn conclude(&self, bound: Cost) -> Verification {
        lower_bound(self.streets.unit.express(bound))
    }

    fn check_json(&self, solution: &Value) -> crate::Result<Check> {
        Ok(self.check(&routes_from_json(solution)?))
    }
}

/// The cut relaxation of a fleet. `formulations/fleet-cuts.md` says why its rows hold.
struct Deadheading<'a> {
    instance: &'a Instance,
    /// This is the instance's network, with the hub if there is no depot.
    network: Network,
    /// All routes start and end here: at the depot or the hub.
    base: Vertex,
    /// At most this many routes serve a task.
    routes: i64,
    /// An optimum deadheads along at most this many simple paths: one before each task, and one
    /// home for each route.
    paths: i64,
    /// It divides the cost of every closed walk.
    divisor: i128,
}

impl Deadheading<'_> {
    fn is_task(&self, edge: Edge) -> bool {
        self.instance.streets.required.contains(edge)
    }

    /// z(δ(S)), and the number of tasks in δ(S).
    fn crossings(&self, shore: &VertexSet) -> (Sparse, i128) {
        let mut terms = Sparse::new();
        let mut tasks = 0;
        for (edge, _) in boundary(&self.network, shore) {
            terms.push((2 * edge as u32, 1));
            tasks += i128::from(self.is_task(edge));
        }
        (terms, tasks)
    }

    /// How many vehicles the tasks that touch the shore need at least: the best of several bounds
    /// on bin packing by dual feasible functions.
    fn vehicles(&self, shore: &VertexSet) -> i128 {
        let touching =
            shore.ones().flat_map(|vertex| self.network.incident(vertex)).map(|exit| exit.0);
        let tasks = vertex_set(self.network.size(), touching.filter(|&edge| self.is_task(edge)));
        let stated = &self.instance.demands;
        let mut demands: Vec<i64> = tasks.ones().map(|task| stated.amounts[task].0).collect();
        demands.sort_unstable();
        let capacity = stated.capacity.0;
        // If `size` of the demands in any one vehicle adds up to at most `room`, this is a bound.
        let filled = |room: i64, size: &dyn Fn(i64) -> i64| {
            (demands.iter().map(|&d| size(d)).sum::<i64>() + room - 1) / room
        };
        let in_parts =
            (1..=8).map(|k| filled(k, &|demand| (demand * (k + 1) - 1).max(0) / capacity));
        let largest = demands.last().copied().unwrap_or(0);
        let small = demands.chunk_by(PartialEq::eq).map(|same| same[0]);
        let thresholds =
            small.filter(|&least| 2 * least <= capacity && largest + least > capacity).chain([0]);
        let rounded = thresholds.map(|least| {
            filled(capacity, &|demand| match demand {
                _ if demand + least > capacity => capacity,
                _ if demand < least => 0,
                _ => demand,
            })
        });
        in_parts.chain(rounded).fold(i64::from(!demands.is_empty()), i64::max).into()
    }
}

impl Program for Deadheading<'_> {
    type Terms = Sparse;

    fn columns(&self) -> impl Iterator<Item = Column> {
        let edges = self.network.edges().map(|edge| [edge as u32, 0]);
        edges.chain((0..self.network.order()).map(|vertex| [vertex as u32, 1]))
    }

    fn range(&self, [number, kind]: Column) -> Range {
        match (number as usize, kind) {
            (edge, 0) if edge < self.network.size() && !self.network.is_loop(edge) => {
                [0, self.paths]
            }
            (hub, 1) if hub == self.base && self.instance.depot.is_none() => [0, self.routes],
            (vertex, 1) if vertex < self.network.order() => [0, self.paths],
            _ => [0, 0],
        }
    }

    fn cost(&self, [edge, kind]: Column) -> i64 {
        if kind == 0 { self.network.cost(edge as Edge).0 } else { 0 }
    }

    fn constant(&self) -> i128 {
        let tasks = self.instance.streets.required.ones();
        tasks.map(|task| i128::from(self.network.cost(task).0)).sum()
    }

    fn divisor(&self) -> i128 {
        self.divisor
    }

    /// A degree row needs only its vertex. A capacity cut needs the base outside its set, since
    /// routes that start inside need not cross.
    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Sparse>> {
        let order = self.network.order();
        match witness.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [&[0, vertex]] => {
                let vertex = index(vertex, order)?;
                let (mut terms, tasks) = self.crossings(&vertex_set(order, [vertex]));
                terms.push((2 * vertex as u32 + 1, -2));
                Ok(sparse_row(terms, tasks % 2, true))
            }
            [[1], shore] => {
                let shore = vertex_set(order, members(shore, order)?);
                require(!shore[self.base], "its set holds the base")?;
                let (terms, tasks) = self.crossings(&shore);
                Ok(sparse_row(terms, (2 * self.vehicles(&shore) - tasks).max(tasks % 2), false))
            }
            _ => no_such_row(),
        }
    }

    fn credits<'a>(&'a self, rows: Vec<(&'a Sparse, i128)>) -> impl Fn(Column, i128) -> i128 {
        sparse_credits(self.network.size().max(self.network.order()), &rows)
    }

    /// Each route pays at least the cheapest one's price, for its deadheading, its tasks, its
    /// subset-row cuts and its vehicle. All routes together pay for each task once, and for each
    /// subset-row cut at most once.
    fn routes(&self, lists: &[&[i128]]) -> Checked<(Charges, i128)> {
        let &[&[unit, vehicle], ref prices @ ..] = lists else {
            return Err("it lacks its unit".to_owned());
        };
        require(
            (1..1 << 58).contains(&unit) && vehicle.unsigned_abs() < 1 << 41,
            "its unit or a price is out of range",
        )?;
        let instance = self.instance;
        let tasks = &instance.streets.required;
        let duals = RouteDuals::new(prices, self.network.size(), tasks.count_ones(..))?;
        let cheapest =
            (i128::from(duals.cheapest_route(instance, &self.network)?) + vehicle).min(0);
        // A route stays in a component. From a depot, two that fit into one vehicle can be joined.
        let parts = components(
            self.network.order(),
            instance.streets.network.edges().map(|edge| self.network.ends(edge)),
        );
        let served =
            parts.into_iter().filter(|part| instance.depot.is_some() || part[0] != self.base);
        let fewest: i128 =
            served.map(|part| self.vehicles(&vertex_set(self.network.order(), part))).sum();
        let mut most = i128::from(self.routes);
        if instance.depot.is_some() {
            most = most.min(2 * fewest);
        }
        let others: i128 =
            duals.tasks.iter().chain(&duals.cuts).map(|&price| i128::from(price)).sum();
        let paid = most * cheapest - others - vehicle * if vehicle > 0 { most } else { fewest };
        let charges =
            duals.edges.iter().zip(0..).map(|(&price, edge)| ([edge, 0], unit * i128::from(price)));
        let paid = paid.checked_mul(unit).filter(|paid| paid.unsigned_abs() < 1 << 124);
        Ok((charges.collect(), paid.ok_or("its numbers are too large")?))
    }
}
