//! Rounds the relaxation's points to routes, by cutting random Euler tours.

use rand::Rng;

use super::directions::Circulation;
use super::graph::RelaxationGraph;
use super::model::{Column, Model};
use crate::graph::vertex_set;
use crate::mip::{Effort, Point, TOLERANCE};
use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::{Service, ServiceLists, routes_along};
use crate::run::{Random, Scoreboard, Stopped};

parameters! {
    /// How the relaxation's points are rounded to routes.
    struct Parameters ("cut_rounding") {
        /// An integer point gets random Euler tours with about this many services in all. With directions it
        /// gets no more tours than there are tasks.
        services: usize = 20_000, in 0..=100_000_000;
    }
}

/// What rounding one point needs.
pub(super) struct Rounding<'a> {
    pub matrix: &'a DistanceMatrix<'a>,
    pub graph: &'a RelaxationGraph<'a>,
    pub model: &'a Model<'a>,
    /// It picks the turns of the Euler tours.
    pub random: &'a mut Random,
}

impl Rounding<'_> {
    /// Offers the routes along Euler tours of the rounded point.
    pub fn offer(
        mut self,
        point: &Point<Column>,
        effort: Effort,
        board: &Scoreboard<ServiceLists>,
    ) -> Result<(), Stopped> {
        let matrix = self.matrix;
        let data = matrix.data;
        let is_integer = point.iter().all(|(_, value)| (value - value.round()).abs() <= TOLERANCE);
        let most = if data.graph.has_terminals() { data.tasks().len() } else { usize::MAX };
        let tries = match is_integer {
            true => 1 + (Parameters::get().services / data.tasks().len()).min(most),
            false => usize::from(effort == Effort::Thorough),
        };
        for _ in 0..tries {
            board.poll()?;
            let tour = match &self.model.circulation {
                Some(circulation) => self.directed_tour(circulation, point),
                None => self.undirected_tour(point),
            };
            if let Some(routes) = routes_along(matrix, &tour) {
                matrix.offer(&routes, board);
            }
        }
        Ok(())
    }

    /// The tasks in the order of a random walk along the rounded point. Where the degrees are odd or the
    /// edges fall apart, it jumps.
    fn undirected_tour(&mut self, point: &Point<Column>) -> Vec<Service> {
        let RelaxationGraph { data, network, edges, base, .. } = self.graph;
        let deadheading = self.model.deadheading(point.iter().copied());
        let mut times = Vec::from_iter(deadheading.iter().map(|z| z.round() as u32));
        let mut unserved = vec![None; network.size()];
        for (task, &edge) in edges.iter().enumerate() {
            times[edge] += 1;
            unserved[edge] = Some(task);
        }
        let mut tour = Vec::new();
        let mut start = Some(*base);
        while let Some(vertex) = start {
            for arc in network.euler_tour(&times, vertex, |ways| self.random.random_range(0..ways))
            {
                tour.extend(unserved[arc.edge].take().map(|task| data.along(task, arc)));
            }
            start = unserved.iter().position(Option::is_some).map(|edge| network.ends(edge).0);
        }
        tour
    }

    /// The same in the state graph. A task whose modes all round to 0 comes last.
    fn directed_tour(&mut self, circulation: &Circulation, point: &Point<Column>) -> Vec<Service> {
        let data = self.graph.data;
        let mut times = vec![0; circulation.all().len()];
        for &(column, value) in point {
            if let Column::Flow(flow) = column {
                times[flow] = value.round() as u32;
            }
        }
        let mut is_served = vertex_set(data.tasks().len(), []);
        let mut tour = Vec::new();
        for flow in circulation.closings.start..times.len() {
            if times[flow] > 0 {
                let start = circulation.flows.arc(flow).1;
                for flow in circulation
                    .flows
                    .euler_tour(&times, start, |ways| self.random.random_range(0..ways))
                {
                    times[flow] = 0;
                    tour.extend(
                        circulation.service(flow).filter(|service| !is_served.put(service.task)),
                    );
                }
            }
        }
        tour.extend(is_served.zeroes().map(|task| Service { task, mode: 0 }));
        tour
    }
}
