//! The choices of a directed walk within one region, as a circuit of their own.
//!
//! The walk outside the region stays. Each connected piece of it becomes a hub with one state, which a
//! fixed transition ties to the region for each time that the walk crosses the border.

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use crate::cost::Cost;
use crate::graph::{Edge, Network, Vertex, vertex_set};
use crate::problem::traffic::{State, States, Transition};
use crate::run::Stopped;
use crate::solver::dominance::drop_dominated;
use crate::solver::postman::reduced::CoverSet;
use crate::solver::postman::region::{induced, open_sets};
use crate::solver::postman::walk::Walk;

/// A region of a circuit.
pub(super) struct Subcircuit {
    pub circuit: Circuit,
    /// `original[t]` is the number of transition t in the whole. Those beyond this list lead to hubs.
    pub original: Vec<usize>,
    /// This is what the walk does now.
    pub start: Walk,
}

impl Subcircuit {
    pub fn new(
        whole: &Circuit,
        walk: &Walk,
        junctions: &[Vertex],
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Subcircuit, Stopped> {
        let network = &whole.covering.network;
        let members = Vec::from_iter(junctions.iter().flat_map(|&v| &whole.states_at[v]).copied());
        let local: FxHashMap<State, State> = members.iter().copied().zip(0..).collect();
        let (_, original) = induced(network, &members);
        let mut part = Part::new(whole, junctions, &local, &original);

        let inner: FxHashMap<usize, usize> = original.iter().copied().zip(0..).collect();
        let stays =
            |transition: usize| walk.times[transition] > 0 && !inner.contains_key(&transition);
        let mut sets = open_sets(&whole.covering, &inner, stays);
        drop_dominated(&mut sets, original.len(), poll)?;

        let mut fixed = Vec::from_iter((0..original.len()).filter(|&t| whole.fixed[original[t]]));
        let is_outside = |&transition: &usize| {
            let Transition { from, to, .. } = whole.transitions()[transition];
            !local.contains_key(&from) && !local.contains_key(&to)
        };
        let pieces = network.component_labels(walk.edges().filter(is_outside));
        let mut hubs = FxHashMap::default();
        for (own, &state) in members.iter().enumerate() {
            for &(transition, other) in network.incident(state).iter().filter(|exit| stays(exit.0))
            {
                let hub = *hubs.entry(pieces[other]).or_insert_with(|| part.add_hub());
                let leaves = whole.transitions()[transition].from == state;
                for _ in 0..walk.times[transition] {
                    let target = if leaves { part.tie(own, hub) } else { part.tie(hub, own) };
                    sets.push(CoverSet { target, edges: vec![target] });
                    fixed.push(target);
                }
            }
        }
        let count = part.states.transitions.len();
        let mut times = Vec::from_iter(original.iter().map(|&transition| walk.times[transition]));
        times.resize(count, 1);
        let circuit = Circuit::new(part.streets, part.states, sets, vertex_set(count, fixed));
        Ok(Subcircuit { circuit, original, start: Walk { times } })
    }
}

/// The graph of a subcircuit, while it is built.
struct Part {
    streets: Network,
    states: States,
}

impl Part {
    /// The `original` transitions, between the states that have these `local` numbers.
    fn new(
        whole: &Circuit,
        junctions: &[Vertex],
        local: &FxHashMap<State, State>,
        original: &[usize],
    ) -> Part {
        let at = |(own, &junction): (Vertex, &Vertex)| {
            whole.states_at[junction].iter().map(move |_| own)
        };
        let junctions_of = Vec::from_iter(junctions.iter().enumerate().flat_map(at));
        let mut streets = Network::with_order(junctions.len());
        let mut edges: FxHashMap<Edge, Edge> = FxHashMap::default();
        let mut transitions = Vec::new();
        for &Transition { from, to, cost, arc } in original.iter().map(|&t| &whole.transitions()[t])
        {
            let [from, to] = [from, to].map(|state| local[&state]);
            let arc = arc.map(|arc| {
                let [first, second] = if arc % 2 == 0 { [from, to] } else { [to, from] };
                let cost = whole.streets.cost(arc / 2);
                let add = || streets.add_edge(junctions_of[first], junctions_of[second], cost);
                2 * *edges.entry(arc / 2).or_insert_with(add) + arc % 2
            });
            transitions.push(Transition { from, to, cost, arc });
        }
        Part { streets, states: States { junctions: junctions_of, transitions } }
    }

    fn add_hub(&mut self) -> State {
        self.states.junctions.push(self.streets.add_vertex());
        self.states.order() - 1
    }

    /// Adds a transition along an edge of its own, and gives its number.
    fn tie(&mut self, from: State, to: State) -> usize {
        let junctions = &self.states.junctions;
        let edge = self.streets.add_edge(junctions[from], junctions[to], Cost::ZERO);
        self.states.transitions.push(Transition {
            from,
            to,
            cost: Cost::ZERO,
            arc: Some(2 * edge),
        });
        self.states.transitions.len() - 1
    }
}
