//! The vehicles' own walks at an LP point: the cuts that they violate, and the routes that they are.

use super::model::{Column, Model, Row, Vehicle};
use crate::cost::Cost;
use crate::graph::{Edge, FlowNetwork, OddCuts, ParityEdge, take};
use crate::mip::{MARGIN, Point, TOLERANCE};
use crate::routing::ServedArcs;
use crate::run::{Scoreboard, Stopped};

pub(super) struct Walks<'a> {
    model: &'a Model<'a>,
    /// For each vehicle and edge, the values of taking it once and twice.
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

    pub fn separate(&self, board: &Scoreboard<ServedArcs>) -> Result<Vec<Row>, Stopped> {
        let mut rows = Vec::new();
        for vehicle in self.model.vehicles() {
            board.poll()?;
            rows.extend(self.unreached(vehicle));
            rows.extend(self.odd(vehicle, board)?);
            rows.extend(self.too_long(vehicle));
        }
        Ok(rows)
    }

    /// The routes, if the rounded point has ones that meet the target.
    pub fn trips(&self) -> Option<ServedArcs> {
        let (graph, mut trips) = (self.model.graph, Vec::new());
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
            (end == Some(graph.base) && length <= self.model.target.length).then_some(())?;
            walk.retain(|step| take(&mut uncovered, step.edge));
            trips.extend((!walk.is_empty()).then_some(walk));
        }
        uncovered.is_clear().then_some(trips)
    }

    fn support(&self, vehicle: Vehicle) -> impl Iterator<Item = (Edge, [f64; 2])> + Clone {
        self.values[vehicle]
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, [once, twice])| once + twice > TOLERANCE)
    }

    fn unreached(&self, vehicle: Vehicle) -> Vec<Row> {
        let (network, base) = (&self.model.graph.network, self.model.graph.base);
        let widths = self.support(vehicle).map(|(edge, [once, twice])| {
            (network.ends(edge).0, network.ends(edge).1, once + 2.0 * twice)
        });
        let mut flow = FlowNetwork::new(network.order(), widths);
        flow.add_drain(base, f64::INFINITY);
        let mut edges: Vec<(Edge, f64)> =
            self.support(vehicle).map(|(edge, [once, twice])| (edge, once + twice)).collect();
        edges.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut rows, mut is_done) =
            (Vec::new(), crate::graph::vertex_set(network.order(), [base]));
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

    fn odd(&self, vehicle: Vehicle, board: &Scoreboard<ServedArcs>) -> Result<Vec<Row>, Stopped> {
        let network = &self.model.graph.network;
        let edges: Vec<(Edge, f64)> =
            self.support(vehicle).map(|(edge, [once, _])| (edge, once)).collect();
        let weigh = |&(edge, once): &(Edge, f64)| ParityEdge {
            ends: network.ends(edge),
            plain: once,
            chosen: 1.0 - once,
        };
        let finder = OddCuts::new(network.order(), edges.iter().map(weigh).collect(), 1.0 - MARGIN);
        let cuts = finder.at_vertices().chain(finder.on_cut_trees(|| board.poll())?);
        Ok(cuts
            .map(|cut| {
                Row::Parity(
                    vehicle,
                    cut.chosen.iter().map(|&position| edges[position].0).collect(),
                    cut.shore,
                )
            })
            .collect())
    }

    fn too_long(&self, vehicle: Vehicle) -> Option<Row> {
        let (mut columns, mut length) = (Vec::new(), Cost::ZERO);
        for (edge, values) in self.support(vehicle) {
            for ((column, times), value) in
                [(Column::Once(vehicle, edge), 1), (Column::Twice(vehicle, edge), 2)]
                    .into_iter()
                    .zip(values)
            {
                if value > 0.5 {
                    columns.push(column);
                    length += self.model.graph.network.cost(edge) * times;
                }
            }
        }
        (length > self.model.target.length).then_some(Row::TooLong(columns))
    }
}
