//! How a fleet is run: what it serves, where its routes start and end, and where they unload.
//! `docs/fleets.md` defines it.

use super::streets::Streets;
use crate::cost::{Cost, Decimal, Unit};
use crate::error::{Error, Result, quoted};
use crate::graph::{Arc, Edge, EdgeSet, Network, Vertex};

/// No limit on a route's length is greater.
const LONGEST: Cost = Cost(1 << 50);

/// Something that one route has to serve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Duty {
    /// It is a street, in any open direction.
    Edge(Edge),
    /// It is a street in this direction.
    Side(Arc),
    /// It is a vertex.
    Stop(Vertex),
}

/// What a fleet's instance has beside its streets, its demands and its limits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Operation {
    /// A route goes from the first vertex of one of these to its second. There is either one, or each
    /// is a depot twice. Without any, routes start and end anywhere.
    pub terminals: Vec<[Vertex; 2]>,
    /// These required edges are served once in each direction.
    pub two_sided: EdgeSet,
    /// These vertices have to be served. They are in the order of the input, and all differ.
    pub stops: Vec<Vertex>,
    /// `service_costs[e]` is what serving edge e costs in place of driving it. For `rnc` it is never
    /// less. The list is empty if no edge has such a cost.
    pub service_costs: Vec<Option<Cost>>,
    /// A route may unload at these vertices, which all differ. If there are any, it ends empty.
    pub sites: Vec<Vertex>,
    /// Each unloading costs this. Without sites, each route pays it once.
    pub unloading_cost: Cost,
}

impl Duty {
    /// Its edge, unless it is a stop.
    pub fn edge(self) -> Option<Edge> {
        match self {
            Duty::Edge(edge) | Duty::Side(Arc { edge, .. }) => Some(edge),
            Duty::Stop(_) => None,
        }
    }

    /// The ends of its edge, or its vertex twice.
    pub fn ends(self, network: &Network) -> (Vertex, Vertex) {
        match self {
            Duty::Edge(edge) | Duty::Side(Arc { edge, .. }) => network.ends(edge),
            Duty::Stop(vertex) => (vertex, vertex),
        }
    }

    /// How messages name it.
    pub fn describe(self, streets: &Streets) -> String {
        match self {
            Duty::Edge(edge) => streets.describe(edge),
            Duty::Side(arc) => streets.describe_side(arc),
            Duty::Stop(vertex) => format!("the stop {}", quoted(&streets.ids[vertex])),
        }
    }
}

impl Operation {
    /// Routes from this depot and back, or open ones, that serve required edges and nothing else.
    #[cfg(test)]
    pub fn plain(depot: Option<Vertex>) -> Operation {
        Operation {
            terminals: Vec::from_iter(depot.map(|depot| [depot; 2])),
            ..Operation::default()
        }
    }

    /// All duties: the required edges in their order, with their sides, and then the stops.
    pub fn duties(&self, streets: &Streets) -> impl Iterator<Item = Duty> {
        let of_edge = |edge: Edge| {
            let arc = streets.network.arc(edge);
            let second = self.two_sided.contains(edge).then(|| Duty::Side(arc.reversed()));
            [self.duty(arc)].into_iter().chain(second)
        };
        streets.required.ones().flat_map(of_edge).chain(self.stops.iter().copied().map(Duty::Stop))
    }

    /// The duty that a step along this arc would serve, if its edge is required.
    pub fn duty(&self, arc: Arc) -> Duty {
        if self.two_sided.contains(arc.edge) { Duty::Side(arc) } else { Duty::Edge(arc.edge) }
    }

    /// The vertex at which all routes start and end, if there is one.
    pub fn depot(&self) -> Option<Vertex> {
        match self.terminals[..] {
            [[start, end]] if start == end => Some(start),
            _ => None,
        }
    }

    /// The vertices at which routes start or end.
    pub fn bases(&self) -> Vec<Vertex> {
        let mut bases = self.terminals.concat();
        bases.dedup();
        bases
    }

    /// What serving an arc costs beyond driving it. That may be negative.
    pub fn service_premium(&self, streets: &Streets, arc: Arc) -> Cost {
        let own = self.service_costs.get(arc.edge).copied().flatten();
        own.zip(streets.cost(arc)).map_or(Cost::ZERO, |(served, driven)| served - driven)
    }

    /// Whether routes have to be modelled with their directions. If not, each route is a closed walk
    /// from one depot, or an open one, that costs what its edges and services do either way round.
    pub fn has_directions(&self, streets: &Streets) -> bool {
        !streets.rules.is_symmetric()
            || !self.two_sided.is_clear()
            || (self.depot().is_none() && !self.terminals.is_empty())
            || !self.sites.is_empty()
            || self.unloading_cost > Cost::ZERO
    }

    /// Names something that the classic problem on an undirected network does not have, if there is any.
    pub fn novelty(&self, streets: &Streets) -> Option<&'static str> {
        let novelties = [
            (!streets.rules.is_symmetric(), "traffic rules"),
            (!self.two_sided.is_clear(), "two sides to a street"),
            (self.terminals.len() > 1, "several depots"),
            (self.terminals.iter().any(|[start, end]| start != end), "an end apart from the start"),
            (!self.sites.is_empty() || self.unloading_cost > Cost::ZERO, "unloading"),
            (!self.stops.is_empty(), "stops"),
            (!self.service_costs.is_empty(), "service costs"),
        ];
        novelties.into_iter().find_map(|(is_there, name)| is_there.then_some(name))
    }

    /// Refuses costs that a solver could make overflow.
    pub fn check_costs(&self, streets: &Streets) -> Result<()> {
        let tasks = self.duties(streets).count();
        if self.novelty(streets).is_none() {
            return streets.check_crossings(tasks, Cost::ZERO);
        }
        let services: Cost = self.service_costs.iter().flatten().copied().sum();
        let arrivals = streets.network.order() + 2 * streets.network.size();
        let unloadings = self.unloading_cost.0.saturating_mul(arrivals as i64);
        // Vehicles that are empty drive in a graph of their own.
        let layers = 1 + usize::from(!self.sites.is_empty());
        streets.check_crossings(layers * tasks, Cost(unloadings.saturating_add(services.0)))
    }
}

/// Refuses a limit on the length of routes that is below 0 or, if it is to be `computed` with as it is,
/// too large for that.
pub(crate) fn check_length(length: Option<Decimal>, unit: Unit, computed: bool) -> Result<()> {
    match length {
        Some(length) if length.is_negative() => {
            Err(Error::usage("the length is negative", "make it 0 or more"))
        }
        Some(length) if computed && unit.floor(length) > LONGEST => {
            let remedy = format!("make it at most {}", unit.express(LONGEST));
            Err(Error::too_large(format!("the length {length} has too many digits"), remedy))
        }
        _ => Ok(()),
    }
}
