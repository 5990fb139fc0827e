//! A network as a file gives it, and what it takes for steps to be a walk in it.

use rand::Rng;
use rand::seq::SliceRandom;

use super::{Route, Step};
use crate::cost::{Cost, Decimal, Unit};
use crate::error::{Error, Result, quoted};
use crate::graph::{Arc, Edge, EdgeSet, Network, Vertex};

#[derive(Clone, Debug)]
pub(crate) struct Streets {
    pub ids: Vec<String>,
    pub network: Network,
    pub required: EdgeSet,
    pub unit: Unit,
}

impl Streets {
    /// Walking each edge twice must not overflow, even at `Cost::MAX_EDGE`.
    pub const MAX_EDGES: usize = 2_000_000;

    pub fn check_size(edges: usize) -> Result<()> {
        if (1..=Self::MAX_EDGES).contains(&edges) {
            return Ok(());
        }
        let remedy = format!("a network has from 1 to {} edges", Self::MAX_EDGES);
        Err(Error::usage(format!("there are {edges} edges"), remedy))
    }

    /// A fleet may cross the whole network for each task, and that must not overflow.
    pub fn check_fleet_costs(&self) -> Result<()> {
        let crossings = 16 * (self.required.count_ones(..) as i64 + 2);
        match self.network.total_cost().0.checked_mul(crossings) {
            Some(_) => Ok(()),
            None => Err(Error::usage(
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
        let required = crate::graph::vertex_set(network.size(), required);
        Streets {
            ids: (1..=order).map(|id| id.to_string()).collect(),
            network,
            required,
            unit: Unit::WHOLE,
        }
    }

    /// How messages name an edge.
    pub fn describe(&self, edge: Edge) -> String {
        let (u, v) = self.network.ends(edge);
        format!("edge {} ({} to {})", edge + 1, quoted(&self.ids[u]), quoted(&self.ids[v]))
    }

    /// The vertex that `--depot` names.
    pub fn depot(&self, id: &str) -> Result<Vertex> {
        self.ids.iter().position(|known| known == id).ok_or_else(|| {
            let remedy = format!("give --depot an id such as {}", quoted(&self.ids[0]));
            Error::usage(format!("no edge ends at the depot {}", quoted(id)), remedy)
        })
    }

    pub fn step(&self, arc: Arc, service: bool) -> Step {
        Step::new(arc.edge + 1, &self.ids[arc.from], &self.ids[arc.to], service)
    }

    /// The arc of a step that has passed the checker.
    pub fn arc(&self, step: &Step) -> Arc {
        let arc = self.network.arc(step.edge - 1);
        if self.ids[arc.from] == step.from { arc } else { arc.reversed() }
    }

    /// The cost of these steps, unless one takes an unknown edge.
    pub fn length(&self, steps: &[Option<Edge>]) -> Option<Decimal> {
        let costs = steps.iter().map(|step| step.map(|edge| i128::from(self.network.cost(edge).0)));
        costs.sum::<Option<i128>>().map(|cost| Decimal::new(cost, self.unit.decimals))
    }

    /// Follows a walk and notes each break in it. Gives its edges, `None` for an unknown one.
    pub fn trace(
        &self,
        route: &Route,
        is_closed: bool,
        violations: &mut Vec<String>,
    ) -> Vec<Option<Edge>> {
        let mut edges = Vec::new();
        for (step, number) in route.steps.iter().zip(1..) {
            let edge = step.edge.checked_sub(1).filter(|&edge| edge < self.network.size());
            violations.extend(self.fault(step, edge).map(|fault| format!("step {number} {fault}")));
            edges.push(edge);
            if let Some(next) = route.steps.get(number).filter(|next| next.from != step.to) {
                let (end, start, next) = (quoted(&step.to), quoted(&next.from), number + 1);
                violations.push(format!(
                    "the walk breaks: step {number} ends at {end}, and step {next} starts at {start}"
                ));
            }
        }
        if let Some((first, last)) = route.steps.first().zip(route.steps.last())
            && is_closed
            && first.from != last.to
        {
            let (start, end) = (quoted(&first.from), quoted(&last.to));
            violations
                .push(format!("the walk is not closed: it starts at {start} and ends at {end}"));
        }
        edges
    }

    /// As [`Self::trace`], for one of several routes, which starts and ends at the depot if there is one.
    pub fn trace_trip(
        &self,
        route: &Route,
        number: usize,
        depot: Option<Vertex>,
        violations: &mut Vec<String>,
    ) -> Vec<Option<Edge>> {
        let mut faults = Vec::new();
        let edges = self.trace(route, false, &mut faults);
        violations.extend(faults.iter().map(|fault| format!("route {number}: {fault}")));
        if let (Some(depot), Some(first), Some(last)) =
            (depot, route.steps.first(), route.steps.last())
        {
            for (verb, id) in [("starts", &first.from), ("ends", &last.to)] {
                if *id != self.ids[depot] {
                    let (id, depot) = (quoted(id), quoted(&self.ids[depot]));
                    violations
                        .push(format!("route {number} {verb} at {id}, not at the depot {depot}"));
                }
            }
        }
        edges
    }

    fn fault(&self, step: &Step, edge: Option<Edge>) -> Option<String> {
        let goes = || format!("goes from {} to {}", quoted(&step.from), quoted(&step.to));
        let Some(edge) = edge else {
            return Some(match step.edge {
                0 => format!("{} along no edge", goes()),
                number => format!("takes edge {number}, which does not exist"),
            });
        };
        let (u, v) = self.network.ends(edge);
        let fits = |(u, v): (Vertex, Vertex)| self.ids[u] == step.from && self.ids[v] == step.to;
        (!fits((u, v)) && !fits((v, u)))
            .then(|| format!("{}, but takes {}", goes(), self.describe(edge)))
    }
}
