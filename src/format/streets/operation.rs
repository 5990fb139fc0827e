//! What a file says about a fleet: its demands, its depot, its stops and the costs of its work.

use super::{Link, Listing};
use crate::cost::{Cost, Decimal};
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::problem::streets::Streets;

/// A required vertex, as a file states it.
pub(super) struct ListedStop {
    pub line: usize,
    pub id: String,
    pub demand: Decimal,
}

impl Listing {
    /// Lists each edge's demand, which is 0 if the edge is not required.
    pub fn demands(&self) -> Result<Vec<Decimal>> {
        let demand = |link: &Link| match link.demand {
            _ if !link.is_required => Ok(Decimal::default()),
            Some(demand) => Ok(demand),
            None => {
                let remedy = "give --demand length, or name the column with --column demand=NAME";
                Err(link.blame(Error::input("this required edge has no demand", remedy)))
            }
        };
        self.links.iter().map(demand).collect()
    }

    /// The file's depot, which may lie on no edge.
    pub fn own_depot(&self, streets: &mut Streets) -> Result<Vertex> {
        let id = self.depot.as_ref().ok_or_else(|| self.lacks("depot", "give --depot ID"))?;
        Ok(streets.vertex(id, "depot").unwrap_or_else(|_| streets.add_vertex(id)))
    }

    /// The required vertices with their demands. They too may lie on no edge.
    pub fn take_stops(&mut self, streets: &mut Streets) -> Vec<(Vertex, Decimal)> {
        let stops = std::mem::take(&mut self.required_vertices);
        if stops.is_empty() {
            return Vec::new();
        }
        let mut vertices = rustc_hash::FxHashMap::from_iter(streets.ids.iter().cloned().zip(0..));
        let stop = |ListedStop { id, demand, .. }| {
            (*vertices.entry(id).or_insert_with_key(|id| streets.add_vertex(id)), demand)
        };
        stops.into_iter().map(stop).collect()
    }

    /// What serving each edge costs where that differs from driving it. The list is empty if it never does.
    /// Unless it `may_be_less`, serving has to cost at least as much.
    pub fn service_costs(&self, streets: &Streets, may_be_less: bool) -> Result<Vec<Option<Cost>>> {
        let cost = |(edge, link): (usize, &Link)| match link.service_cost {
            Some(cost) if streets.required[edge] && cost < link.cost && !may_be_less => {
                let cause = format!("serving this edge costs {cost}, and driving it {}", link.cost);
                Err(link.blame(Error::input(
                    cause,
                    "make serving cost at least as much, or solve it as carp",
                )))
            }
            Some(cost) if streets.required[edge] && cost != link.cost => {
                self.rounding.cost(cost).map(Some).map_err(|error| link.blame(error))
            }
            _ => Ok(None),
        };
        let costs: Vec<_> = self.links.iter().enumerate().map(cost).collect::<Result<_>>()?;
        Ok(if costs.iter().all(Option::is_none) { Vec::new() } else { costs })
    }

    /// What an unloading costs: as the user says, or else as the file does.
    pub fn unloading_cost(&self, given: Option<Decimal>) -> Result<Cost> {
        match given.or(self.unloading_cost).unwrap_or_default() {
            cost if cost.is_negative() => {
                Err(Error::usage("the cost of unloading is negative", "make it 0 or more"))
            }
            cost => self.rounding.cost(cost),
        }
    }

    /// Refuses required vertices, and warns of service costs, for a problem that has neither.
    pub fn refuse_operation(&self, streets: &mut Streets) -> Result<()> {
        if let Some(stop) = self.required_vertices.first() {
            let remedy = "solve it as carp, or as rnc with --vehicles 1";
            return Err(Error::input("this is a required vertex", remedy).at_line(stop.line));
        }
        if self.links.iter().any(|link| link.service_cost.is_some_and(|cost| cost != link.cost)) {
            let warning = "the costs of serving are not read, as a postman pays only for driving; \
                           to count them, solve it as rnc with --vehicles 1";
            streets.warnings.push(warning.to_owned());
        }
        Ok(())
    }
}
