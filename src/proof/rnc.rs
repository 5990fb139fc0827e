//! The total length of at most K routes of at most length L. Column `[e, 0]` is the deadheading z_e.
//! The columns `[i, 1]` are, in turn: half the deadheading at each vertex, the flow of length
//! towards each end of each edge, and the visits to each ring. A directed fleet also has the columns of
//! its [`Flows`].

use serde_json::Value;

use super::fleet::{Fleet, Flows, RouteLimits, features_of_operation};
use super::postman::{boundary, features};
use super::program::{
    Column, Program, Range, Row, Sparse, no_such_row, sparse_credits, sparse_row,
};
use super::{Checked, Subject, Verification, index, lower_bound, members, require};
use crate::cost::Cost;
use crate::format::solution::routes_from_json;
use crate::graph::{Dijkstra, Edge, Vertex, VertexSet, vertex_set};
use crate::problem::Check;
use crate::problem::rnc::{Goal, Instance};

/// Lengths in the rows are rounded down to a unit in which L is at most this.
const FINEST: i64 = 20_000;

impl Subject for Instance {
    const FAMILY: i128 = 6;

    fn features(&self) -> impl Iterator<Item = i64> {
        let limit = self.max_length().map(|length| self.streets.unit.floor(length).0);
        let marks =
            self.streets.required.ones().chain(self.operation.depot()).chain(self.vehicles());
        let novelties = features_of_operation(&self.streets, &self.operation);
        features(&self.streets.network)
            .chain(marks.map(|mark| mark as i64))
            .chain(limit)
            .chain(novelties)
    }

    fn program(&self, lists: &[Vec<i128>]) -> Checked<impl Program> {
        let Some(([value], rings)) = lists.split_first().map(|(head, rest)| (&head[..], rest))
        else {
            return Err("it names no objective value".to_owned());
        };
        let (histories, rings) = match (self.has_directions(), rings) {
            (false, _) => ([&[][..]; 2], rings),
            (true, [lengths, arcs, rings @ ..]) => ([&lengths[..], arcs], rings),
            (true, _) => return Err("it lacks its histories".to_owned()),
        };
        let fleet = Fleet::new(&self.streets, &self.operation, self.has_directions(), histories)?;
        Covers::new(self, fleet, index(*value, 1 << 60)? as i64, rings)
    }

    fn conclude(&self, bound: Cost) -> Verification {
        lower_bound(self.unit().express(bound))
    }

    fn check_json(&self, solution: &Value) -> crate::Result<Check> {
        Ok(self.check(&routes_from_json(solution)?))
    }
}

/// The length flow, for the solutions whose objective is at most a given value.
/// `formulations/rnc.md` says why its rows hold.
struct Covers<'a> {
    instance: &'a Instance,
    fleet: Fleet,
    flows: Flows,
    /// Some route is at least this long.
    farthest: i64,
    /// This is K: those solutions have at most this many routes.
    vehicles: i64,
    /// This is L: none of their routes is longer.
    length: i64,
    /// It divides the length of every closed walk.
    divisor: i64,
    /// This is L in the coarser unit of the rows.
    limit: i64,
    /// `lengths[e]` is the length of edge e in that unit, capped just above the limit.
    lengths: Vec<i64>,
    /// `distances[v]` is the distance from the depot to vertex v in those lengths, with that cap.
    distances: Vec<i64>,
    /// `rings[r]` has the edges that leave ring r, which is a set of vertices.
    rings: Vec<Vec<Edge>>,
}

impl<'a> Covers<'a> {
    fn new(instance: &'a Instance, fleet: Fleet, value: i64, rings: &[Vec<i128>]) -> Checked<Self> {
        let network = &fleet.network;
        let tasks = fleet.modes.len();
        require(tasks > 0, "the instance has no tasks")?;
        require(rings.len() <= 12 * network.order(), "it has too many rings")?;
        // Without rules no route needs an edge three times, and no fleet needs more routes than tasks.
        let enough =
            if instance.novelty().is_none() { network.total_cost() * 2 } else { Cost(i64::MAX) };
        let (vehicles, length) = match instance.goal {
            Goal::FewestVehicles { max_length } => {
                (value.min(tasks as i64), instance.streets.unit.floor(max_length).min(enough).0)
            }
            Goal::ShortestRoutes { vehicles } => (vehicles.min(tasks) as i64, value),
        };
        let divisor = fleet.divisor();
        let length = length - length % divisor;
        let order = network.order();
        let unit = length / FINEST + 1;
        let limit = length / unit;
        let rounded = network.with_costs(|edge| Cost((network.cost(edge).0 / unit).min(limit + 1)));
        let mut distances = vec![limit + 1; order];
        for (vertex, distance) in Dijkstra::new(&rounded).start([fleet.bases[0]]) {
            distances[vertex] = distance.0.min(limit + 1);
        }
        let mut around = Vec::new();
        let mut entries = 0;
        for ring in rings {
            let ring = vertex_set(order, members(ring, order)?);
            let edges: Vec<Edge> = boundary(network, &ring).map(|exit| exit.0).collect();
            entries += edges.len();
            require(entries <= 24 * network.size(), "its rings are too long")?;
            around.push(edges);
        }
        let lengths = network.edges().map(|edge| rounded.cost(edge).0).collect();
        let limits = RouteLimits {
            fewest: 1,
            most: vehicles,
            longest: Some(length),
            paths: 2 * tasks as i64,
        };
        Ok(Covers {
            instance,
            flows: Flows::new(&fleet, limits, |_| true),
            farthest: fleet.farthest(),
            fleet,
            vehicles,
            length,
            divisor,
            limit,
            lengths,
            distances,
            rings: around,
        })
    }

    fn is_task(&self, edge: Edge) -> bool {
        self.fleet.is_task.contains(edge)
    }

    /// The place among the sparse terms of the flow along an edge towards one of its ends.
    fn flow(&self, edge: Edge, to: Vertex) -> u32 {
        let number = self.fleet.network.order()
            + 2 * edge
            + usize::from(self.fleet.network.ends(edge).0 != to);
        2 * number as u32 + 1
    }

    /// Σ factor × x_e, where x counts a task once beside its deadheading. The tasks' part comes back
    /// negated, for the other side.
    fn traffic(&self, terms: impl Iterator<Item = (Edge, i64)>) -> (Sparse, i128) {
        let terms: Sparse = terms.map(|(edge, factor)| (2 * edge as u32, factor as i32)).collect();
        let served = terms.iter().filter(|term| self.is_task(term.0 as Edge / 2));
        let side = -served.map(|term| i128::from(term.1)).sum::<i128>();
        (terms, side)
    }

    /// How often the routes have to enter a shore. A visit has for the tasks inside what is left of
    /// L after the ways there and back.
    fn visits(&self, shore: &VertexSet) -> i64 {
        let touching =
            shore.ones().flat_map(|vertex| self.fleet.network.incident(vertex)).map(|exit| exit.0);
        let tasks =
            vertex_set(self.fleet.network.size(), touching.filter(|&edge| self.is_task(edge)));
        let is_inside =
            |&edge: &Edge| self.fleet.network.all_ends([edge].into_iter()).all(|end| shore[end]);
        let inside: i64 = tasks.ones().filter(is_inside).map(|edge| self.lengths[edge]).sum();
        let ways = boundary(&self.fleet.network, shore)
            .map(|(edge, outside)| self.distances[outside] + self.lengths[edge]);
        let room = (self.limit - 2 * ways.fold(self.limit, i64::min)).max(1);
        ((inside + room - 1) / room).max((!tasks.is_clear()).into())
    }
}

impl Program for Covers<'_> {
    type Terms = Sparse;

    fn columns(&self) -> impl Iterator<Item = Column> {
        let others = self.fleet.network.order() + 2 * self.fleet.network.size() + self.rings.len();
        (0..self.flows.columns().end as u32)
            .map(|i| [i, 0])
            .chain((0..others as u32).map(|i| [i, 1]))
    }

    fn range(&self, [number, kind]: Column) -> Range {
        let order = self.fleet.network.order();
        let size = self.fleet.network.size();
        let i = number as usize;
        let network = &self.fleet.network;
        // How often all routes may walk an edge.
        let steps = |edge: Edge| {
            self.flows.most_deadheading(edge).map_or(2 * self.vehicles, |most| most + 1)
        };
        let usable = |edge: Edge| {
            let (u, v) = network.ends(edge);
            let round_trip = self.distances[u] + self.lengths[edge] + self.distances[v];
            if u != v && round_trip <= self.limit { steps(edge) } else { 0 }
        };
        let half = |edges: &mut dyn Iterator<Item = Edge>| edges.map(steps).sum::<i64>() / 2;
        let upper = match kind {
            0 if i < size => usable(i).min(self.flows.most_deadheading(i).unwrap_or(i64::MAX)),
            0 => self.flows.column(i).1,
            1 if i < order => half(&mut network.incident(i).iter().map(|exit| exit.0)),
            1 if i < order + 2 * size => usable((i - order) / 2) * self.limit,
            1 => self
                .rings
                .get(i - order - 2 * size)
                .map_or(0, |edges| half(&mut edges.iter().copied())),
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
        self.divisor.into()
    }

    /// A solution either misses the target, or shares at least this total among its routes.
    fn objective(&self, total: i128) -> i128 {
        let [vehicles, length, divisor] =
            [self.vehicles, self.length, self.divisor].map(i128::from);
        let share = |parts: i128| match parts {
            0 if total > 0 => i128::MAX,
            0 => 0,
            _ => total / parts + i128::from(total % parts > 0),
        };
        if self.instance.max_length().is_some() {
            return share(length).clamp(1, vehicles + 1);
        }
        share(vehicles * divisor)
            .saturating_mul(divisor)
            .min(length + divisor)
            .max(self.farthest.into())
    }

    /// A cut needs the depot outside its set. Flow is conserved everywhere but at the depot, and
    /// is bounded on every edge but a loop.
    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Sparse>> {
        let network = &self.fleet.network;
        let order = network.order();
        let across = |set: &VertexSet| self.traffic(boundary(network, set).map(|exit| (exit.0, 1)));
        match witness.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            // The degree of a vertex is even.
            [&[0, vertex]] => {
                let (mut terms, tasks) = across(&vertex_set(order, [index(vertex, order)?]));
                terms.push((2 * vertex as u32 + 1, -2));
                Ok(sparse_row(terms, -tasks % 2, true))
            }
            // The routes cross a cut often enough, and an even number of times.
            [[1], shore] => {
                let shore = vertex_set(order, members(shore, order)?);
                require(!shore[self.fleet.bases[0]], "its set holds the depot")?;
                let (terms, tasks) = across(&shore);
                let side = (2 * i128::from(self.visits(&shore)) + tasks).max(-tasks % 2);
                Ok(sparse_row(terms, side, false))
            }
            // The flow of length is conserved at a vertex.
            [&[2, vertex]] => {
                let vertex = index(vertex, order)?;
                require(vertex != self.fleet.bases[0], "the depot does not conserve flow")?;
                let exits = network.incident(vertex);
                let length = |&(edge, other): &(Edge, Vertex)| {
                    (edge, -self.lengths[edge] * if other == vertex { 2 } else { 1 })
                };
                let (mut terms, side) = self.traffic(exits.iter().map(length));
                for &(edge, other) in exits {
                    terms.push((self.flow(edge, other), 1));
                    terms.push((self.flow(edge, vertex), -1));
                }
                Ok(sparse_row(terms, side, true))
            }
            // The flow along an edge leaves enough length for the way home.
            [&[3, edge, end]] => {
                let edge = index(edge, network.size())?;
                require(!network.is_loop(edge), "a loop carries no flow")?;
                let to = <[Vertex; 2]>::from(network.ends(edge))[index(end, 2)?];
                let spare = self.limit - 2 * self.distances[to] - self.lengths[edge];
                let (mut terms, side) = self.traffic([(edge, spare)].into_iter());
                terms.extend([
                    (self.flow(edge, to), -1),
                    (self.flow(edge, network.other_end(edge, to)), 1),
                ]);
                Ok(sparse_row(terms, side, false))
            }
            // Each visit to a ring crosses its boundary twice.
            [&[4, ring]] => {
                let ring = index(ring, self.rings.len())?;
                let (mut terms, side) =
                    self.traffic(self.rings[ring].iter().map(|&edge| (edge, -1)));
                terms.push((2 * (order + 2 * network.size() + ring) as u32 + 1, 2));
                Ok(sparse_row(terms, side, true))
            }
            [of_flows] => self.flows.row(of_flows),
            _ => no_such_row(),
        }
    }

    fn credits<'a>(&'a self, rows: Vec<(&'a Sparse, i128)>) -> impl Fn(Column, i128) -> i128 {
        let others = self.fleet.network.order() + 2 * self.fleet.network.size() + self.rings.len();
        sparse_credits(others.max(self.flows.columns().end), &rows)
    }
}
