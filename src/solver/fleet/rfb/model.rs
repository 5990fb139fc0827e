//! The rows and columns of RFB(k).

use good_lp::{Expression, Variable, constraint, variable};

use super::hops::{Hop, Hops, Stage};
use crate::cost::Cost;
use crate::graph::Vertex;
use crate::mip::{CompactModel, Knapsack};
use crate::problem::numbering::Numbering;
use crate::routing::Service;
use crate::routing::cuts::CutSetRow;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::packing::PositiveSizes;

/// Loads are halved until the capacity is at most this, which suits HiGHS's tolerances.
const LARGEST_CAPACITY: f64 = 1024.0;

/// The model, with what is needed to read its solutions.
pub(super) struct Rfb {
    pub model: CompactModel,
    /// Each hop has one entry.
    pub hops: Vec<HopColumn>,
}

/// The binary y that says whether a hop is taken.
pub(super) struct HopColumn {
    pub hop: Hop,
    /// This is its position among the values of a solution.
    pub position: usize,
    taken: Variable,
}

impl Rfb {
    /// `loads` has the tasks' demands and the capacity, or a relaxation of them.
    pub fn new(
        matrix: &DistanceMatrix,
        loads: Knapsack,
        k: usize,
        cuts: &[CutSetRow],
        numbering: &Numbering,
    ) -> Rfb {
        let Hops { all, transfers } = Hops::new(matrix, k);
        let mut builder = Builder::new(matrix, &loads, numbering);
        for hop in all {
            builder.add_hop(hop);
        }
        if transfers.iter().any(Option::is_some) {
            builder.add_network(&transfers);
        } else {
            builder.at_vertex.clear();
        }
        builder.add_conservation();
        builder.add_service_and_fleet();
        for (index, cut) in cuts.iter().enumerate() {
            builder.add_cut(format!("cut_{}", index + 1), cut);
        }
        Rfb { model: builder.model, hops: builder.hops }
    }
}

/// What enters a service or a vertex, less what leaves it.
#[derive(Clone, Default)]
struct Balance {
    vehicles: Expression,
    load: Expression,
}

/// The model so far, with the sums from which its later rows are made.
struct Builder<'a> {
    matrix: &'a DistanceMatrix<'a>,
    /// It gives edges the numbers that they have in the names of rows and columns.
    numbering: &'a Numbering,
    /// `demands[t]` is the demand of task t. It is positive, so that no load can run in a circle.
    demands: Vec<f64>,
    /// It is in the same unit as those.
    capacity: f64,
    model: CompactModel,
    hops: Vec<HopColumn>,
    /// `at_service[n]` is the balance of the service with the number n.
    at_service: Vec<Balance>,
    /// `at_vertex[v]` is the balance of vertex v. It is empty if no hop enters the network.
    at_vertex: Vec<Balance>,
    /// `deadheading[e]` counts the vehicles on edge e of the network, in both directions.
    deadheading: Vec<Expression>,
}

impl<'a> Builder<'a> {
    fn new(matrix: &'a DistanceMatrix, loads: &Knapsack, numbering: &'a Numbering) -> Self {
        let network = matrix.data.network();
        let positive = PositiveSizes::new(&loads.weights, loads.capacity);
        let capacity = positive.capacity as f64;
        let scale = (capacity / LARGEST_CAPACITY).log2().ceil().max(0.0).exp2();
        Builder {
            matrix,
            numbering,
            demands: loads.weights.iter().map(|&load| positive.size(load) as f64 / scale).collect(),
            capacity: capacity / scale,
            model: CompactModel::default(),
            hops: Vec::new(),
            at_service: vec![Balance::default(); 2 * loads.weights.len()],
            at_vertex: vec![Balance::default(); network.order()],
            deadheading: vec![Expression::default(); network.size()],
        }
    }

    /// A stage as names have it. A service is its edge's number, with `f` or `b` for the direction.
    fn label(&self, stage: Stage) -> String {
        match stage {
            Stage::Depot => "depot".to_owned(),
            Stage::Network => "net".to_owned(),
            Stage::Serving(Service { task, mode }) => {
                let number = self.numbering.number(self.matrix.data.edges[task]);
                format!("{number}{}", if mode == 1 { "b" } else { "f" })
            }
        }
    }

    /// Adds a hop's y and its load. A hop also pays for the service that it leads to.
    fn add_hop(&mut self, hop: Hop) {
        let data = self.matrix.data;
        let Hop { from, to } = hop;
        let stages = format!("{}_{}", self.label(from), self.label(to));
        let last = from.service();
        let next = to.service();
        debug_assert!(last.is_some() || next.is_some());

        let is_direct = from != Stage::Network && to != Stage::Network;
        let mut cost = if is_direct { self.matrix.link(last, next) } else { Cost::ZERO };
        if let Some(next) = next {
            cost += data.cost(next.task);
        }
        let position = self.model.column_count();
        let taken = self.model.column(format!("y_{stages}"), variable().binary(), cost);
        self.hops.push(HopColumn { hop, position, taken });

        // The load is the demand just served, and more that leaves room for the next.
        let [behind, ahead] = [last, next].map(|s| s.map_or(0.0, |s| self.demands[s.task]));
        let mut load = behind * taken;
        if from != Stage::Depot {
            let range = variable().min(0).max(self.capacity);
            let more = self.model.column(format!("f_{stages}"), range, Cost::ZERO);
            let room = self.capacity - behind - ahead;
            self.model.row(format!("room_{stages}"), constraint!(more <= room * taken));
            load += more;
        }

        // A hop meets the network where its service starts or ends.
        let entry = next.map(|service| data.arc(service).from);
        let exit = last.map(|service| data.arc(service).to);
        for (stage, vertex, sign) in [(from, entry, -1.0), (to, exit, 1.0)] {
            let balance = match (stage, vertex) {
                (Stage::Serving(service), _) => &mut self.at_service[self.matrix.number(service)],
                (Stage::Network, Some(vertex)) => &mut self.at_vertex[vertex],
                _ => continue,
            };
            balance.vehicles += sign * taken;
            balance.load += sign * load.clone();
        }
        if let Some(next) = next {
            self.at_service[self.matrix.number(next)].load += ahead * taken;
        }
    }

    /// Adds the vehicles x and their load g on each arc. Together they cost at least the `transfers`
    /// of the hops into the network.
    fn add_network(&mut self, transfers: &[Option<Cost>]) {
        let network = self.matrix.data.network();
        let mut network_cost = Expression::default();
        for edge in network.edges().filter(|&edge| !network.is_loop(edge)) {
            let number = self.numbering.number(edge);
            for (arc, way) in [(network.arc(edge), "f"), (network.arc(edge).reversed(), "b")] {
                let name = |prefix: &str| format!("{prefix}_{number}{way}");
                let whole = variable().integer().min(0).max(self.demands.len() as f64);
                let times = self.model.column(name("x"), whole, network.cost(edge));
                let load = self.model.column(name("g"), variable().min(0), Cost::ZERO);
                self.model.row(name("shared"), constraint!(load <= self.capacity * times));
                for (vertex, sign) in [(arc.from, -1.0), (arc.to, 1.0)] {
                    self.at_vertex[vertex].vehicles += sign * times;
                    self.at_vertex[vertex].load += sign * load;
                }
                self.deadheading[edge] += times;
                network_cost += network.cost(edge).as_f64() * times;
            }
        }

        let mut least_cost = Expression::default();
        for &HopColumn { hop, taken, .. } in &self.hops {
            if let Hop { from: Stage::Serving(last), to: Stage::Network } = hop {
                let transfer = transfers[self.matrix.exit(last) as usize].unwrap_or_default();
                least_cost += transfer.as_f64() * taken;
            }
        }
        let surcharge =
            self.model.column("surcharge".to_owned(), variable().integer().min(0), Cost(1));
        self.model.row("transfers".to_owned(), constraint!(network_cost + surcharge >= least_cost));
    }

    /// Vehicles and loads are conserved at each service and each vertex. This uses the balances up.
    fn add_conservation(&mut self) {
        let balances = self.at_service.drain(..).chain(self.at_vertex.drain(..));
        for (index, Balance { vehicles, load }) in balances.enumerate() {
            self.model.row(format!("vehicles_{}", index + 1), constraint!(vehicles == 0));
            self.model.row(format!("load_{}", index + 1), constraint!(load == 0));
        }
    }

    /// One hop leads to each task, and the hops from the depot are as many as the fleet allows.
    fn add_service_and_fleet(&mut self) {
        let data = self.matrix.data;
        let mut served = vec![Expression::default(); data.tasks().len()];
        let mut starts = Expression::default();
        for &HopColumn { hop, taken, .. } in &self.hops {
            if let Stage::Serving(next) = hop.to {
                served[next.task] += taken;
            }
            if hop.from == Stage::Depot {
                starts += taken;
            }
        }
        for (&edge, served) in data.edges.iter().zip(served) {
            self.model
                .row(format!("serve_{}", self.numbering.number(edge)), constraint!(served == 1));
        }
        self.model
            .row("fewest".to_owned(), constraint!(starts.clone() >= data.fewest_routes as f64));
        self.model.row("most".to_owned(), constraint!(starts <= data.most_routes as f64));
    }

    /// Adds a cut-set row. A direct hop counts in it if its ends lie on different shores.
    fn add_cut(&mut self, name: String, cut: &CutSetRow) {
        let data = self.matrix.data;
        let is_inside = |stage, end: &dyn Fn(Service) -> Vertex| match stage {
            Stage::Serving(service) => Some(cut.shore[end(service)]),
            Stage::Depot => Some(false),
            Stage::Network => None,
        };
        let mut crossings = Expression::default();
        for &HopColumn { hop, taken, .. } in &self.hops {
            if let Some(from) = is_inside(hop.from, &|last| data.arc(last).to)
                && let Some(to) = is_inside(hop.to, &|next| data.arc(next).from)
                && from != to
            {
                crossings += taken;
            }
        }
        // The edges of a hub are not in the network.
        for times in cut.edges.iter().filter_map(|&edge| self.deadheading.get(edge)) {
            crossings += times;
        }
        self.model.row(name, constraint!(crossings >= cut.least as f64));
    }
}
