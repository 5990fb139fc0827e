//! The problem that the directed methods see: the cheapest closed walk in a state graph that takes a
//! transition of each cover set.

use crate::cost::Cost;
use crate::graph::{ArcNumber, Digraph, Edge, EdgeSet, Network, vertex_set};
use crate::problem::traffic::{State, States, Transition};
use crate::solver::postman::reduced::{CoverSet, Reduced, SetId};
use crate::solver::postman::walk::Walk;

/// A set of transitions, with a bit for each.
pub(super) type TransitionSet = EdgeSet;

/// A directed covering problem. Its [`Walk`]s count how often each transition is taken.
pub(super) struct Circuit {
    /// These are the junctions and the edges that the transitions drive.
    pub streets: Network,
    pub states: States,
    /// It has the cover sets, on a network whose vertices are the states and whose edge t is transition
    /// t. Its usable edges are those of a strong component that meets the most cover sets.
    pub covering: Reduced,
    /// These transitions are taken exactly once. Each is a cover set by itself.
    pub fixed: TransitionSet,
    /// This is the largest strong component of the usable transitions that are not fixed. A walk may
    /// take any of those without giving up another.
    pub core: TransitionSet,
    /// Its arc t is transition t, or a loop if that is fixed or not usable.
    pub deadheading: Digraph,
    /// `links[e]` are disjoint cover sets that lie wholly on edge e, and hold no forced transition.
    pub links: Vec<Vec<SetId>>,
    /// `states_at[v]` are the states at junction v.
    pub states_at: Vec<Vec<State>>,
}

impl Circuit {
    pub fn new(
        streets: Network,
        states: States,
        sets: Vec<CoverSet>,
        fixed: TransitionSet,
    ) -> Circuit {
        let mut network = Network::with_order(states.order());
        for transition in &states.transitions {
            network.add_edge(transition.from, transition.to, transition.cost);
        }
        let usable = busiest_component(&states, &sets, &fixed);
        let arcs = states.transitions.iter().enumerate().map(|(number, t)| {
            (t.from, if usable[number] && !fixed[number] { t.to } else { t.from }, t.cost)
        });
        let deadheading = Digraph::new(states.order(), arcs);
        let mut states_at = vec![Vec::new(); streets.order()];
        for (state, &junction) in states.junctions.iter().enumerate() {
            states_at[junction].push(state);
        }
        let mut circuit = Circuit {
            covering: Reduced::new(network, usable, sets),
            core: TransitionSet::new(),
            links: Vec::new(),
            streets,
            states,
            fixed,
            deadheading,
            states_at,
        };
        circuit.core = circuit.find_core();
        circuit.links = circuit.find_links();
        circuit
    }

    pub fn transitions(&self) -> &[Transition] {
        &self.states.transitions
    }

    /// The edge that a transition drives, unless it is a turn.
    pub fn edge(&self, transition: usize) -> Option<Edge> {
        self.transitions()[transition].arc.map(|arc| arc / 2)
    }

    pub fn cost(&self, walk: &Walk) -> Cost {
        self.covering.cost(walk)
    }

    /// Whether a walk may take the transition as often as it likes.
    pub fn is_free(&self, transition: usize) -> bool {
        self.covering.usable[transition] && !self.fixed[transition]
    }

    /// For each arc, the transition by which heuristics drive it, if there is one. An edge that has a
    /// direction in the core has no other.
    pub fn main_transitions(&self) -> Vec<Option<usize>> {
        let mut main = vec![None; 2 * self.streets.size()];
        let arc_of = |transition: usize| Some((transition, self.transitions()[transition].arc?));
        for (transition, arc) in self.core.ones().filter_map(arc_of) {
            main[arc].get_or_insert(transition);
        }
        let in_core = main.clone();
        let free = (0..self.transitions().len()).filter(|&transition| self.is_free(transition));
        for (transition, arc) in free.filter_map(arc_of) {
            if in_core[arc].or(in_core[arc ^ 1]).is_none() {
                main[arc].get_or_insert(transition);
            }
        }
        main
    }

    /// The main transition of the opposite arc, if it covers the same as this one.
    pub fn opposite(&self, transition: usize, main: &[Option<usize>]) -> Option<usize> {
        let arc: ArcNumber = self.transitions()[transition].arc?;
        let sets_of = &self.covering.sets_of;
        main[arc ^ 1]
            .filter(|&other| main[arc] == Some(transition) && sets_of[other] == sets_of[transition])
    }

    /// The transitions of a connected walk in an order that can be driven. A fixed one comes first, if
    /// there is any. Given the number of ways to go on, `pick` chooses one.
    pub fn euler_tour(&self, walk: &Walk, pick: impl FnMut(usize) -> usize) -> Vec<usize> {
        let Some(first) = self.fixed.minimum().or(walk.edges().next()) else { return Vec::new() };
        let mut tour =
            self.states.digraph().euler_tour(&walk.times, self.transitions()[first].from, pick);
        let position = tour.iter().position(|&transition| transition == first);
        tour.rotate_left(position.expect("the tour has each transition of the walk"));
        tour
    }

    fn find_core(&self) -> TransitionSet {
        let labels = self.deadheading.strong_components();
        let label = |transition: usize| {
            let Transition { from, to, .. } = self.transitions()[transition];
            (self.is_free(transition) && labels[from] == labels[to]).then_some(labels[from])
        };
        let all = 0..self.transitions().len();
        let mut sizes = vec![0; labels.len()];
        for label in all.clone().filter_map(label) {
            sizes[label] += 1;
        }
        let largest = (0..sizes.len()).max_by_key(|&label| sizes[label]);
        vertex_set(all.len(), all.filter(|&transition| label(transition) == largest))
    }

    fn find_links(&self) -> Vec<Vec<SetId>> {
        let mut links = vec![Vec::new(); self.streets.size()];
        let mut is_taken = self.covering.forced.clone();
        for (id, set) in self.covering.cover_sets.iter().enumerate() {
            if let Some(edge) = self.edge(set.edges[0])
                && set.edges.iter().all(|&t| self.edge(t) == Some(edge) && !is_taken[t])
            {
                links[edge].push(id);
                is_taken.extend(set.edges.iter().copied());
            }
        }
        links
    }
}

/// The transitions of the strong component that has a fixed one, or else that meets the most sets.
pub(super) fn busiest_component(
    states: &States,
    sets: &[CoverSet],
    fixed: &TransitionSet,
) -> TransitionSet {
    let labels = states.digraph().strong_components();
    let label = |transition: usize| {
        let Transition { from, to, .. } = states.transitions[transition];
        (labels[from] == labels[to]).then_some(labels[from])
    };
    // `counts[c]` is the number of sets that component c meets, with the last of them.
    let mut counts = vec![(0, usize::MAX); labels.len()];
    for (id, set) in sets.iter().enumerate() {
        for component in set.edges.iter().filter_map(|&transition| label(transition)) {
            counts[component] = (counts[component].0 + usize::from(counts[component].1 != id), id);
        }
    }
    let home = match fixed.minimum() {
        Some(transition) => label(transition),
        None => (0..counts.len()).max_by_key(|&component| counts[component].0),
    };
    let all = 0..states.transitions.len();
    vertex_set(all.len(), all.filter(|&transition| home.is_some() && label(transition) == home))
}
