//! The deadheading of a fleet. The column `[e, 0]` is z_e, the times that e is deadheaded, and
//! `[v, 1]` is half the deadheading at v, rounded down. A directed fleet also has those of `flows`.

mod flows;
mod labelling;
mod model;
pub(super) mod routes;

use serde_json::Value;

pub(super) use self::flows::{Flows, RouteLimits};
pub(super) use self::model::Fleet;
use self::routes::RouteDuals;
use super::postman::{boundary, features, features_of_rules};
use super::program::{
    Charges, Column, Program, Range, Row, Sparse, no_such_row, sparse_credits, sparse_row,
};
use super::{Checked, Subject, Verification, index, lower_bound, members, require};
use crate::cost::Cost;
use crate::format::solution::routes_from_json;
use crate::graph::{Edge, Vertex, VertexSet, vertex_set};
use crate::problem::Check;
use crate::problem::fleet::Instance;
use crate::problem::operation::Operation;
use crate::problem::streets::Streets;

impl Subject for Instance {
    const FAMILY: i128 = 3;

    fn features(&self) -> impl Iterator<Item = i64> {
        let loads = self.demands.amounts.iter().chain([&self.demands.capacity]).map(|load| load.0);
        let fleet = [self.operation.depot(), self.vehicles()]
            .map(|number| number.map_or(-1, |number| number as i64));
        let novelties = features_of_operation(&self.streets, &self.operation);
        features(&self.streets.network)
            .chain(loads)
            .chain(fleet)
            .chain(novelties)
            .chain(self.longest().map(|longest| longest.0))
    }

    fn program(&self, lists: &[Vec<i128>]) -> Checked<impl Program> {
        let histories = match lists {
            [lengths, arcs] => [&lengths[..], arcs],
            _ => [&[][..]; 2],
        };
        Ok(Deadheading::new(
            self,
            Fleet::new(&self.streets, &self.operation, self.has_directions(), histories)?,
        ))
    }

    fn conclude(&self, bound: Cost) -> Verification {
        lower_bound(self.streets.unit.express(bound))
    }

    fn check_json(&self, solution: &Value) -> crate::Result<Check> {
        Ok(self.check(&routes_from_json(solution)?))
    }
}

/// The part of a fingerprint that the classic problem does not have.
pub(super) fn features_of_operation(streets: &Streets, operation: &Operation) -> Vec<i64> {
    if operation.novelty(streets).is_none() {
        return Vec::new();
    }
    let Operation { terminals, two_sided, stops, sites, service_costs, unloading_cost } = operation;
    let lists = [
        terminals.concat(),
        streets.required.ones().collect(),
        two_sided.ones().collect(),
        stops.clone(),
        sites.clone(),
    ];
    let marks =
        lists.into_iter().flat_map(|list| list.into_iter().map(|mark| mark as i64).chain([-1]));
    let costs =
        service_costs.iter().map(|cost| cost.map_or(-1, |cost| cost.0)).chain([unloading_cost.0]);
    marks.chain(costs).chain(features_of_rules(streets)).collect()
}

/// Something that vehicles have only so much of between two visits to a vertex.
struct Resource {
    base: Vertex,
    /// `amounts[e]` is what the task on edge e takes.
    amounts: Vec<i64>,
    /// It is positive.
    capacity: i64,
}

impl Resource {
    /// How many vehicles the tasks on these edges need at least: the best of several bounds on bin packing
    /// by dual feasible functions.
    fn vehicles(&self, tasks: impl Iterator<Item = Edge>) -> i64 {
        let mut demands = Vec::from_iter(tasks.map(|task| self.amounts[task]));
        demands.sort_unstable();
        let capacity = self.capacity;
        // If `size` of the demands in any one vehicle adds up to at most `room`, this is a bound.
        let filled = |room: i64, size: &dyn Fn(i64) -> i64| {
            let total: i128 = demands.iter().map(|&demand| i128::from(size(demand))).sum();
            ((total + i128::from(room) - 1) / i128::from(room)).min(1 << 40) as i64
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
        in_parts.chain(rounded).fold(i64::from(!demands.is_empty()), i64::max)
    }
}

/// The cut relaxation of a fleet. `formulations/fleet-cuts.md` says why its rows hold.
struct Deadheading<'a> {
    instance: &'a Instance,
    fleet: Fleet,
    flows: Flows,
    limits: RouteLimits,
    load: Resource,
    /// Without a limit on the length, no task takes any of this.
    length: Resource,
    /// It divides the cost of every route.
    divisor: i128,
}

impl<'a> Deadheading<'a> {
    fn new(instance: &'a Instance, fleet: Fleet) -> Self {
        let streets = &instance.streets.network;
        let longest = instance.longest().map(|longest| longest.0);
        let amounts = vec![0; fleet.network.size()];
        let mut load = Resource {
            base: fleet.bases[1],
            amounts: amounts.clone(),
            capacity: instance.demands.capacity.0,
        };
        let mut length =
            Resource { base: fleet.bases[0], amounts, capacity: longest.unwrap_or(1).max(1) };
        for (task, duty) in instance.operation.duties(&instance.streets).enumerate() {
            load.amounts[fleet.task_edges[task]] = instance.demand(duty).0;
            length.amounts[fleet.task_edges[task]] = longest.map_or(0, |_| fleet.cost(task));
        }
        // A route stays in a component, and without sites it has only one load.
        let labels = streets.component_labels(streets.edges());
        let label = |&edge: &Edge| labels[fleet.network.ends(edge).0];
        let mut tasks = fleet.task_edges.clone();
        tasks.sort_by_key(label);
        let parts = tasks.chunk_by(|a, b| label(a) == label(b)).filter(|_| fleet.empty == 0);
        let by_load: i64 = parts.map(|part| load.vehicles(part.iter().copied())).sum();
        let most = instance.vehicles().unwrap_or(tasks.len()).min(tasks.len()) as i64;
        let fewest = by_load.max(length.vehicles(tasks.iter().copied()));
        let limits = RouteLimits { fewest, most, longest, paths: tasks.len() as i64 + most };
        let flows = Flows::new(&fleet, limits, |task| load.amounts[fleet.task_edges[task]] == 0);
        Deadheading {
            instance,
            divisor: fleet.divisor().into(),
            fleet,
            flows,
            limits,
            load,
            length,
        }
    }

    /// z(δ(S)), and the number of tasks in δ(S).
    fn crossings(&self, shore: &VertexSet) -> (Sparse, i128) {
        let mut terms = Sparse::new();
        let mut tasks = 0;
        for (edge, _) in boundary(&self.fleet.network, shore) {
            terms.push((2 * edge as u32, 1));
            tasks += i128::from(self.fleet.is_task.contains(edge));
        }
        (terms, tasks)
    }

    /// A capacity cut needs the base outside its set, since routes that start inside need not cross.
    fn cut(&self, resource: &Resource, shore: &[i128]) -> Checked<Row<Sparse>> {
        let Fleet { network, is_task, .. } = &self.fleet;
        let shore = vertex_set(network.order(), members(shore, network.order())?);
        require(!shore[resource.base], "its set holds the base")?;
        let touching = shore.ones().flat_map(|vertex| network.incident(vertex)).map(|exit| exit.0);
        // A task without demand needs a route, but no unloading.
        let counts = |&edge: &Edge| {
            is_task.contains(edge)
                && (resource.amounts[edge] > 0 || resource.base == self.fleet.bases[0])
        };
        let touching = vertex_set(network.size(), touching.filter(counts));
        let (terms, tasks) = self.crossings(&shore);
        let vehicles = i128::from(resource.vehicles(touching.ones()));
        Ok(sparse_row(terms, (2 * vehicles - tasks).max(tasks % 2), false))
    }

    fn most_deadheading(&self, edge: Edge) -> i64 {
        let undirected = if self.fleet.network.is_loop(edge) { 0 } else { self.limits.paths };
        self.flows.most_deadheading(edge).unwrap_or(undirected)
    }
}

impl Program for Deadheading<'_> {
    type Terms = Sparse;

    fn columns(&self) -> impl Iterator<Item = Column> {
        let counts = [self.flows.columns().end, self.fleet.network.order()];
        (0..2).flat_map(move |kind| {
            (0..counts[kind as usize] as u32).map(move |number| [number, kind])
        })
    }

    fn range(&self, [number, kind]: Column) -> Range {
        let network = &self.fleet.network;
        let upper = match (number as usize, kind) {
            (edge, 0) if edge < network.size() => self.most_deadheading(edge),
            (flow, 0) => self.flows.column(flow).1,
            (vertex, 1) if vertex >= network.order() => 0,
            (vertex, 1) if self.fleet.is_directed => {
                network.incident(vertex).iter().map(|exit| self.most_deadheading(exit.0)).sum()
            }
            (hub, 1) if hub == self.instance.streets.network.order() => self.limits.most,
            (_, 1) => self.limits.paths,
            _ => 0,
        };
        [0, upper]
    }

    fn cost(&self, [number, kind]: Column) -> i64 {
        match (number as usize, kind) {
            (edge, 0) if edge < self.fleet.network.size() => self.fleet.network.cost(edge).0,
            (flow, 0) => self.flows.column(flow).0,
            _ => 0,
        }
    }

    fn constant(&self) -> i128 {
        self.fleet.service_cost()
    }

    fn divisor(&self) -> i128 {
        self.divisor
    }

    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Sparse>> {
        let order = self.fleet.network.order();
        match witness.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [&[0, vertex]] => {
                let vertex = index(vertex, order)?;
                let (mut terms, tasks) = self.crossings(&vertex_set(order, [vertex]));
                terms.push((2 * vertex as u32 + 1, -2));
                Ok(sparse_row(terms, tasks % 2, true))
            }
            [[1], shore] => self.cut(&self.load, shore),
            [[5], shore] => self.cut(&self.length, shore),
            [of_flows] => self.flows.row(of_flows),
            _ => no_such_row(),
        }
    }

    fn credits<'a>(&'a self, rows: Vec<(&'a Sparse, i128)>) -> impl Fn(Column, i128) -> i128 {
        sparse_credits(self.flows.columns().end.max(self.fleet.network.order()), &rows)
    }

    /// Each route pays at least the cheapest one's price, for its deadheading, its premiums, its tasks, its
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
        let Deadheading { instance, fleet, flows, .. } = self;
        let duals = RouteDuals::new(prices, fleet, unit)?;
        let cheapest = (i128::from(duals.cheapest_route(instance, fleet)?) + vehicle).min(0);
        let [fewest, mut most] = [self.limits.fewest, self.limits.most].map(i128::from);
        // Without rules, two routes from a depot that fit into one vehicle can be joined.
        if instance.operation.depot().is_some() && !fleet.is_directed {
            most = most.min(2 * fewest);
        }
        let others: i128 =
            duals.tasks.iter().chain(&duals.cuts).map(|&price| i128::from(price)).sum();
        let paid = most * cheapest - others - vehicle * if vehicle > 0 { most } else { fewest };
        let of_edges =
            duals.edges.iter().zip(0..).map(|(&price, edge)| ([edge, 0], unit * i128::from(price)));
        let premiums =
            flows.columns().map(|flow| ([flow as u32, 0], i128::from(flows.column(flow).0) << 32));
        let paid = paid.checked_mul(unit).filter(|paid| paid.unsigned_abs() < 1 << 124);
        Ok((of_edges.chain(premiums).collect(), paid.ok_or("its numbers are too large")?))
    }
}
