//! A network as a file gives it.

use rand::Rng;
use rand::seq::SliceRandom;

use super::ids::IdIndex;
use super::map::{Frame, Map, Projection, Traffic, metres, parse_position};
use super::numbering::Numbering;
use super::traffic::Rules;
use super::{Route, Routes, Step, Stop};
use crate::cost::{Cost, Unit};
use crate::error::{Error, Result, quoted};
use crate::graph::{Arc, Edge, EdgeSet, Network, Vertex, vertex_set};

/// The network of an arc routing instance, with the names by which the user knows its parts.
///
/// It has at most [`Self::MAX_EDGES`] edges, and none costs more than `Cost::MAX_EDGE`.
#[derive(Clone, Debug)]
pub(crate) struct Streets {
    /// Vertex `v` has the id `ids[v]`, and no two have the same.
    pub ids: Vec<String>,
    /// An edge has the lesser of its costs here, and is open both ways.
    pub network: Network,
    pub rules: Rules,
    /// The input marks these edges as needing service.
    pub required: EdgeSet,
    /// All costs of the network are whole numbers of this unit.
    pub unit: Unit,
    pub map: Map,
    pub numbering: Numbering,
    /// What the reader guessed, folded, rounded or skipped, each with its remedy.
    pub warnings: Vec<String>,
}

impl Streets {
    /// Walking each edge twice must not overflow, even at `Cost::MAX_EDGE`.
    pub const MAX_EDGES: usize = 2_000_000;
    pub const MAX_VERTICES: usize = 2 * Self::MAX_EDGES;
    /// A depot, start or end that is more metres than this from the streets is taken for a mistake.
    pub const STOP_REACH: f64 = 1000.0;

    /// In a random street plan, the way round a one-way street has at most this many edges.
    const LONGEST_DETOUR: usize = 5;

    /// Makes streets that have whole costs, no names and no coordinates.
    pub fn plain(ids: Vec<String>, network: Network, required: EdgeSet) -> Streets {
        assert_eq!(ids.len(), network.order(), "each vertex has an id");
        Streets {
            ids,
            network,
            rules: Rules::default(),
            required,
            unit: Unit::WHOLE,
            map: Map::default(),
            numbering: Numbering::default(),
            warnings: Vec::new(),
        }
    }

    /// The number by which solutions and messages name an edge.
    pub fn number(&self, edge: Edge) -> usize {
        self.numbering.number(edge)
    }

    /// The edge that a solution names by this number, if there is one.
    pub fn edge(&self, number: usize) -> Option<Edge> {
        self.numbering.edge(number, self.network.size())
    }

    /// Refuses a network that has no edge, or too many.
    pub fn check_size(edges: usize) -> Result<()> {
        if (1..=Self::MAX_EDGES).contains(&edges) {
            return Ok(());
        }
        let remedy = format!("a network has from 1 to {} edges", Self::MAX_EDGES);
        Err(Error::miscounted(edges, format!("there are {edges} edges"), remedy))
    }

    /// How many times the cost of the whole network a fleet's solver may add up, with so many tasks.
    pub fn fleet_crossings(tasks: usize) -> usize {
        16 * (tasks + 2)
    }

    /// A fleet, or a walk under traffic rules, may cross the whole network for each of so many tasks.
    /// That must not overflow, nor with `surcharges` each time.
    pub fn check_crossings(&self, tasks: usize, surcharges: Cost) -> Result<()> {
        let turn = self.rules.dearest_turn();
        let dearer = |edge: Edge| match self.rules.costs.get(edge) {
            Some(&[there, back]) => there.max(back).unwrap_or_default(),
            None => self.network.cost(edge),
        };
        let total: Cost = self.network.edges().map(|edge| dearer(edge) + turn).sum();
        match total.0.saturating_add(surcharges.0).checked_mul(Self::fleet_crossings(tasks) as i64)
        {
            Some(_) => Ok(()),
            None => Err(Error::too_large(
                "the costs have too many digits for a network of this size",
                "round them up with --decimals N, or use a larger unit",
            )),
        }
    }

    /// A connected street plan: a bent grid with some streets left out.
    pub fn random(order: usize, required_share: f64, seed: u64) -> Streets {
        let mut random = crate::run::random(seed, 0);
        let width = (order as f64).sqrt().ceil() as usize;
        let mut place = |block: usize| 100.0 * block as f64 + random.random_range(-35.0..35.0);
        let places: Vec<[f64; 2]> =
            (0..order).map(|v| [place(v % width), place(v / width)]).collect();
        let eastwards = (1..order).filter(|v| v % width > 0).map(|v| (v - 1, v));
        let mut blocks: Vec<(Vertex, Vertex)> =
            eastwards.chain((width..order).map(|v| (v - width, v))).collect();
        blocks.shuffle(&mut random);
        let mut joined = petgraph::unionfind::UnionFind::<usize>::new(order);
        blocks.retain(|&(u, v)| joined.union(u, v) || random.random_bool(0.6));
        blocks.sort_unstable();

        let mut network = Network::with_order(order);
        for (u, v) in blocks {
            let [dx, dy] = [0, 1].map(|axis| places[u][axis] - places[v][axis]);
            network.add_edge(u, v, Cost((dx * dx + dy * dy).sqrt().round() as i64));
        }
        let required = network.edges().filter(|_| random.random_bool(required_share));
        let required = vertex_set(network.size(), required);
        Streets::plain((1..=order).map(|id| id.to_string()).collect(), network, required)
    }

    /// Makes about this share of the streets one-way, such that all can still be driven and left. They
    /// must be connected, and have no rules yet.
    pub fn make_one_way(&mut self, share: f64, seed: u64) {
        let mut random = crate::run::random(seed, 1);
        let network = &self.network;
        let mut costs = Vec::from_iter(network.edges().map(|edge| [Some(network.cost(edge)); 2]));
        for edge in network.edges() {
            if !random.random_bool(share) {
                continue;
            }
            // A direction may close if a short detour takes its place.
            let closed = network.numbered(2 * edge + random.random_range(0..2));
            let is_open =
                |arc: &Arc| *arc != closed && costs[arc.edge][usize::from(arc.is_back)].is_some();
            let mut reached = vec![closed.from];
            for _ in 0..Self::LONGEST_DETOUR {
                let onwards = reached.iter().flat_map(|&at| network.arcs_from(at)).filter(is_open);
                reached.extend(Vec::from_iter(onwards.map(|arc| arc.to)));
                reached.sort_unstable();
                reached.dedup();
            }
            if reached.contains(&closed.to) {
                costs[edge][usize::from(closed.is_back)] = None;
            }
        }
        if costs.as_flattened().contains(&None) {
            self.rules.costs = costs;
        }
    }

    /// How messages name an edge.
    pub fn describe(&self, edge: Edge) -> String {
        let (u, v) = self.network.ends(edge);
        let name = match self.map.street(edge).name.as_str() {
            "" => String::new(),
            name => format!("{}, ", quoted(name)),
        };
        let from = quoted(&self.ids[u]);
        let to = quoted(&self.ids[v]);
        format!("edge {} ({name}{from} to {to})", self.number(edge))
    }

    /// How messages name one direction of an edge.
    pub fn describe_side(&self, arc: Arc) -> String {
        let direction = match (arc.from == arc.to, arc.is_back) {
            (true, true) => "backwards".to_owned(),
            (true, false) => "forwards".to_owned(),
            (false, _) => format!("from {}", quoted(&self.ids[arc.from])),
        };
        format!("the side of {} that is driven {direction}", self.describe(arc.edge))
    }

    /// The vertex with this id, or the nearest to `LAT,LON`, for the option named `role`.
    pub fn vertex(&self, id: &str, role: &str) -> Result<Vertex> {
        const REACH: f64 = Streets::STOP_REACH;
        let exact = self.ids.iter().position(|known| known == id);
        let placed = self.map.stops.iter().find(|stop| stop.0 == id).map(|stop| stop.1);
        if let Some(vertex) = exact.or(placed).or_else(|| IdIndex::new(&self.ids).get(id)) {
            return Ok(vertex);
        }
        let Some(position) = parse_position(id).filter(|_| self.map.frame == Some(Frame::Earth))
        else {
            let remedy = format!("give --{role} an id such as {}", quoted(&self.ids[0]));
            return Err(Error::usage(format!("no edge ends at the {role} {}", quoted(id)), remedy));
        };
        let view = Projection::around(position, Frame::Earth);
        let positions = &self.map.positions;
        let distance = |&vertex: &Vertex| view.distance_to([positions[vertex]; 2]);
        let kept = self.network.edges().filter(|&edge| !self.map.is_stranded(edge));
        let nearest =
            self.network.all_ends(kept).min_by(|u, v| distance(u).total_cmp(&distance(v)));
        match nearest.map(|vertex| (vertex, metres(position, positions[vertex]))) {
            Some((vertex, ..=REACH)) => Ok(vertex),
            _ => Err(Error::usage(
                format!("the {role} {} is more than {REACH} m from the streets", quoted(id)),
                format!("put the latitude first, as in {},{}", positions[0][1], positions[0][0]),
            )),
        }
    }

    /// The edges of each component, the longest first.
    pub fn components(&self) -> Vec<Vec<Edge>> {
        let network = &self.network;
        let labels = network.component_labels(network.edges());
        let mut parts = vec![Vec::new(); network.order()];
        for edge in network.edges() {
            parts[labels[network.ends(edge).0]].push(edge);
        }
        parts.retain(|edges| !edges.is_empty());
        parts.sort_by_cached_key(|edges| {
            -edges.iter().map(|&edge| network.cost(edge)).sum::<Cost>()
        });
        parts
    }

    /// Strands the edges outside the longest part that can be entered, driven and left. They keep
    /// their numbers, and need no service.
    pub fn keep_largest_component(&mut self) {
        let size = self.network.size();
        let stranded = if self.rules.is_symmetric() {
            vertex_set(size, self.components().into_iter().skip(1).flatten())
        } else {
            let drivable = self.drivable();
            let is_lost = |arc: &Arc| drivable.has(arc.edge) && !drivable.arcs[arc.number()];
            let lost = self.open_arcs().filter(is_lost).map(Arc::number);
            self.map.stranded_sides = vertex_set(2 * size, lost);
            vertex_set(size, self.network.edges().filter(|&edge| !drivable.has(edge)))
        };
        self.required.difference_with(&stranded);
        self.map.left_out = stranded.ones().map(|edge| self.describe(edge)).collect();
        self.map.stranded = Some(stranded);
    }

    /// The targets that can be driven both ways. A side that the largest component lacks is left out.
    pub fn two_sided(&mut self, targets: &EdgeSet) -> EdgeSet {
        let mut two_sided = EdgeSet::with_capacity(targets.len());
        for edge in targets.ones() {
            let arcs = [2 * edge, 2 * edge + 1].map(|number| self.network.numbered(number));
            match arcs.into_iter().find(|arc| self.map.stranded_sides.contains(arc.number())) {
                Some(arc) => self.map.left_out.push(self.describe_side(arc)),
                None => two_sided.set(edge, arcs.iter().all(|&arc| self.cost(arc).is_some())),
            }
        }
        two_sided
    }

    /// Adds a vertex that lies on no edge.
    pub fn add_vertex(&mut self, id: &str) -> Vertex {
        self.ids.push(id.to_owned());
        self.map.positions.extend(self.map.positions.first().copied());
        self.network.add_vertex()
    }

    /// Whether an arc goes against a one-way street, be that obeyed or not.
    pub fn is_wrong_way(&self, arc: Arc) -> bool {
        match self.map.street(arc.edge).traffic {
            Traffic::BothWays => false,
            traffic => {
                !self.network.is_loop(arc.edge) && arc.is_back == (traffic == Traffic::Forwards)
            }
        }
    }

    /// Counts the steps that go against a one-way street.
    pub fn wrong_ways(&self, route: &Route) -> usize {
        let known = route.steps.iter().filter(|step| self.edge(step.edge).is_some());
        known.filter(|step| self.is_wrong_way(self.arc(step))).count()
    }

    /// Where the rules ignore one-way streets, turns round each route that then goes against fewer.
    pub fn heed_one_ways(&self, mut routes: Routes) -> Routes {
        if !self.rules.is_symmetric() {
            return routes;
        }
        for route in routes.routes.iter_mut().filter(|route| self.wrong_ways(route) > 0) {
            let back = |step: &Step| self.step(self.arc(step).reversed(), step.service);
            let mirrored =
                |stop: &Stop| Stop { after: route.steps.len() - stop.after, ..stop.clone() };
            let turned = Route {
                steps: route.steps.iter().rev().map(back).collect(),
                stops: route.stops.iter().rev().map(mirrored).collect(),
            };
            if self.wrong_ways(&turned) < self.wrong_ways(route) {
                *route = turned;
            }
        }
        routes
    }

    /// Puts an arc in the user's terms. [`Self::arc`] is the inverse.
    pub fn step(&self, arc: Arc, service: bool) -> Step {
        let step =
            Step::new(self.number(arc.edge), &self.ids[arc.from], &self.ids[arc.to], service);
        let has_direction = arc.from == arc.to && !self.rules.is_symmetric();
        Step { reversed: has_direction.then_some(arc.is_back), ..step }
    }

    /// The arc of a step whose edge exists. See [`Self::arcs`] for loops that do not state a direction.
    pub fn arc(&self, step: &Step) -> Arc {
        let arc = self.network.arc(self.edge(step.edge).expect("the checker knows the edge"));
        let is_back = match arc.from == arc.to {
            true => step.reversed == Some(true),
            false => self.ids[arc.from] != step.from,
        };
        if is_back { arc.reversed() } else { arc }
    }
}
