//! The vehicles' own walks at an LP point: the cuts that they violate, and the routes that they are.

use super::model::{Column, Model, Row, Vehicle};
use crate::cost::Cost;
use crate::graph::{Edge, FlowNetwork, OddCuts, ParityEdge, take, vertex_set};
use crate::mip::{MARGIN, Point, TOLERANCE};
use crate::routing::ServiceLists;
use crate::routing::cuts::RelaxationGraph;
use crate::run::{Scoreboard, Stopped};

/// An LP point, as far as it concerns the walks.
pub(super) struct Walks<'a> {
    model: &'a Model<'a>,
    /// `values[k][e]` are the values of vehicle k's taking edge e once, and twice.
    values: Vec<Vec<[f64; 2]>>,
}

impl<'a> Walks<'a> {
    pub fn new(model: &'a Model<'a>, point: &Point<Column>) -> Self {
        let mut values = vec![vec![[0.0; 2]; model.graph.network.size()]; model.vehicles().len()];
        for &(column, value) in point {
            match column {
                Column::Once(vehicle, edge) => values[vehicle][edge][0] = value,
                Column::Twice(vehicle, edge) => values[vehicle][edge][1] = value,
                _ => {}
            }
        }
        Walks { model, values }
    }

    /// The cuts that any walk violates.
    pub fn separate(&self, board: &Scoreboard<ServiceLists>) -> Result<Vec<Row>, Stopped> {
        let mut rows = Vec::new();
        for vehicle in self.model.vehicles() {
            board.poll()?;
            rows.extend(self.connectivity_cuts(vehicle));
            rows.extend(self.parity_cuts(vehicle, board)?);
            rows.extend(self.too_long(vehicle));
        }
        Ok(rows)
    }

    /// The routes, if the rounded point has ones that meet the target.
    pub fn routes(&self) -> Option<ServiceLists> {
        let graph = self.model.graph;
        let mut routes = Vec::new();
        let mut uncovered = graph.data.required.clone();
        for values in &self.values {
            let times: Vec<u8> = values
                .iter()
                .map(|[once, twice]| (once.round() + 2.0 * twice.round()) as u8)
                .collect();
            let mut walk = graph.network.euler_tour(&times, graph.base, |_| 0);
            let end =
                walk.iter().try_fold(graph.base, |at, step| (step.from == at).then_some(step.to));
            let length: Cost = walk.iter().map(|step| graph.network.cost(step.edge)).sum();
            if end != Some(graph.base) || length > self.model.target.length {
                return None;
            }
            walk.retain(|step| take(&mut uncovered, step.edge));
            if !walk.is_empty() {
                routes.push(walk.into_iter().map(|arc| graph.data.service(arc)).collect());
            }
        }
        (uncovered.is_clear() && !routes.is_empty()).then_some(routes)
    }

    /// The edges that a vehicle takes at all, with their values.
    fn support(&self, vehicle: Vehicle) -> impl Iterator<Item = (Edge, [f64; 2])> + Clone {
        self.values[vehicle]
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, [once, twice])| once + twice > TOLERANCE)
    }

    /// Cuts for the edges that the vehicle takes more than it gets to them from the depot.
    fn connectivity_cuts(&self, vehicle: Vehicle) -> Vec<Row> {
        let RelaxationGraph { network, base, .. } = self.model.graph;
        let widths = self.support(vehicle).map(|(edge, [once, twice])| {
            (network.ends(edge).0, network.ends(edge).1, once + 2.0 * twice)
        });
        let mut flow = FlowNetwork::new(network.order(), widths);
        flow.add_drain(*base, f64::INFINITY);
        let mut edges: Vec<(Edge, f64)> =
            self.support(vehicle).map(|(edge, [once, twice])| (edge, once + twice)).collect();
        edges.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut rows = Vec::new();
        let mut is_done = vertex_set(network.order(), [*base]);
        for (edge, taken) in edges {
            for end in network.all_ends([edge].into_iter()) {
                if !is_done.put(end)
                    && flow.min_cut(&[(end, f64::INFINITY)], 2.0 * taken - MARGIN).is_some()
                {
                    is_done.union_with(&flow.shore());
                    rows.push(Row::Reaches(vehicle, edge, flow.shore()));
                }
            }
        }
        rows
    }

    /// Cuts for the shores that the vehicle leaves an odd number of times.
    fn parity_cuts(
        &self,
        vehicle: Vehicle,
        board: &Scoreboard<ServiceLists>,
    ) -> Result<Vec<Row>, Stopped> {
        let network = &self.model.graph.network;
        let edges: Vec<(Edge, f64)> =
            self.support(vehicle).map(|(edge, [once, _])| (edge, once)).collect();
        let weigh = |&(edge, once): &(Edge, f64)| ParityEdge {
            ends: network.ends(edge),
            plain: once,
            chosen: 1.0 - once,
        };
        let finder = OddCuts::new(network.order(), edges.iter().map(weigh).collect(), 1.0 - MARGIN);
        let mut rows = Vec::new();
        for cut in finder.at_vertices().chain(finder.on_cut_trees(|| board.poll())?) {
            let odd = cut.chosen.iter().map(|&position| edges[position].0).collect();
            rows.push(Row::Parity(vehicle, odd, cut.shore));
        }
        Ok(rows)
    }

    /// The row that forbids the vehicle's likely steps, if their true lengths exceed the limit.
    fn too_long(&self, vehicle: Vehicle) -> Option<Row> {
        let mut columns = Vec::new();
        let mut length = Cost::ZERO;
        for (edge, [once, twice]) in self.support(vehicle) {
            let cost = self.model.graph.network.cost(edge);
            if once > 0.5 {
                columns.push(Column::Once(vehicle, edge));
                length += cost;
            }
            if twice > 0.5 {
                columns.push(Column::Twice(vehicle, edge));
                length += cost * 2;
            }
        }
        (length > self.model.target.length).then_some(Row::TooLong(columns))
    }
}
