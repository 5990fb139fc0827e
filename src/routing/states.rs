//! The state graph, in which routes are shortest paths.
//!
//! A state is where a vehicle can be, and a transition is a move between two states that the rules
//! allow. Shortest paths, search and pricing see only this graph, and so know nothing of the rules.
//! `problem::traffic` derives it from them.

use crate::cost::Cost;
use crate::graph::{Arc, ArcNumber, Digraph, Direction, Edge, Hierarchy, Network, Vertex};
use crate::problem::itinerary::Event;
use crate::problem::traffic::{State, States, Transition};
use crate::run::Stopped;

/// One way to serve a task (Vidal 2017).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mode {
    /// This is the edge, in the direction in which it is walked. A stop has none.
    pub arc: Option<Arc>,
    /// The vehicle has to be in this state before.
    pub entry: State,
    /// It is in this state afterwards.
    pub exit: State,
    /// This is what serving the task costs in that way.
    pub cost: Cost,
}

impl Mode {
    /// The mode of a transition that drives an arc of this network.
    pub fn of(network: &Network, transition: &Transition) -> Mode {
        let arc = network.numbered(transition.arc.expect("a mode is no turn"));
        Mode { arc: Some(arc), entry: transition.from, exit: transition.to, cost: transition.cost }
    }
}

/// What a vehicle does in a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// It drives the arc with this number.
    Drive(u32),
    /// It stays at a junction.
    Turn,
    /// It starts its route at this junction.
    Start(u32),
    /// It ends its route at this junction.
    End(u32),
    /// It unloads at this junction.
    Unload(u32),
}

/// The moves that are open in a network.
pub(crate) struct StateGraph<'a> {
    /// These are the junctions and streets, without regard to directions.
    pub network: &'a Network,
    /// Its vertices are the states, and its arcs the transitions.
    pub(super) forwards: Digraph,
    /// It has each transition turned round. A symmetric graph does without it.
    pub(super) backwards: Option<Digraph>,
    /// `moves[t]` is what happens in transition t.
    pub(super) moves: Vec<Move>,
    /// In a fleet's directed graph, these are the states in which each terminal's routes start and end.
    pub(super) terminals: Vec<[State; 2]>,
    /// If there are unloading sites, an empty vehicle's state is greater by this than a loaded one's.
    /// Otherwise it is 0.
    pub(super) empty: usize,
    /// Each unloading costs this. Without sites, each route pays it once.
    pub(super) unloading_cost: Cost,
    /// `first_transitions[a]` is the first transition that drives arc a, if that is open.
    pub(super) first_transitions: Vec<Option<u32>>,
    /// For each junction, this numbers its component of the network. No route leaves one.
    pub(super) components: Vec<usize>,
    /// It stands for the distance where there is no path. It exceeds every path, even a few in a row.
    pub apart: Cost,
}

impl<'a> StateGraph<'a> {
    /// Every street is open both ways, at the network's cost.
    pub fn two_way(network: &'a Network) -> StateGraph<'a> {
        StateGraph::new(
            network,
            &States::without_turns(network, |arc| Some(network.cost(arc.edge))),
        )
    }

    /// The graph of these states, which lie on the network.
    pub fn new(network: &'a Network, states: &States) -> StateGraph<'a> {
        let mut graph = StateGraph::with_transitions(network, states, states.digraph());
        let cost = |arc: ArcNumber| {
            graph.first_transitions[arc].map(|t| states.transitions[t as usize].cost)
        };
        if states.order() == network.order()
            && network.edges().all(|e| cost(2 * e) == cost(2 * e + 1))
        {
            graph.backwards = None;
        }
        graph
    }

    /// The same, where routes deadhead in a graph that has closed some transitions by making loops of them.
    pub fn with_transitions(
        network: &'a Network,
        states: &States,
        forwards: Digraph,
    ) -> StateGraph<'a> {
        let mut first_transitions = vec![None; 2 * network.size()];
        // A path leaves each state at most once.
        let mut dearest_exits = vec![Cost::ZERO; states.order()];
        for (transition, number) in states.transitions.iter().zip(0..) {
            if let Some(arc) = transition.arc {
                first_transitions[arc].get_or_insert(number);
            }
            dearest_exits[transition.from] = dearest_exits[transition.from].max(transition.cost);
        }
        StateGraph {
            network,
            backwards: Some(forwards.reversed()),
            forwards,
            moves: states
                .transitions
                .iter()
                .map(|t| t.arc.map_or(Move::Turn, |arc| Move::Drive(arc as u32)))
                .collect(),
            terminals: Vec::new(),
            empty: 0,
            unloading_cost: Cost::ZERO,
            first_transitions,
            components: network.component_labels(network.edges()),
            apart: dearest_exits.into_iter().sum::<Cost>() * 4 + Cost(1),
        }
    }

    /// Whether every walk is open backwards too, at the same cost. Much is then quicker.
    pub fn is_symmetric(&self) -> bool {
        self.backwards.is_none()
    }

    /// Whether it is a fleet's directed graph, with states for its terminals.
    pub fn has_terminals(&self) -> bool {
        !self.terminals.is_empty()
    }

    /// Whether routes can unload on their way.
    #[inline]
    pub fn has_sites(&self) -> bool {
        self.empty > 0
    }

    /// Whether there are such sites, and a vehicle in this state is known to carry nothing.
    pub fn is_empty(&self, state: State) -> bool {
        self.has_sites() && state >= self.empty
    }

    /// The transitions, as the arcs of a graph.
    pub fn transitions(&self) -> &Digraph {
        &self.forwards
    }

    /// The graph for a search that runs with or against the traffic. See [`Self::event`].
    pub fn towards(&self, direction: Direction) -> &Digraph {
        match direction {
            Direction::Forwards => &self.forwards,
            Direction::Backwards => self.backwards.as_ref().unwrap_or(&self.forwards),
        }
    }

    /// What a route shows of a transition that a search in this direction takes for deadheading.
    pub fn event(&self, transition: usize, direction: Direction) -> Option<Event> {
        match self.moves[transition] {
            Move::Drive(arc) => {
                let is_turned = direction == Direction::Backwards && self.is_symmetric();
                let arc = self.network.numbered(arc as ArcNumber ^ usize::from(is_turned));
                Some(Event::Drive { arc, is_service: false })
            }
            Move::Unload(site) => Some(Event::Unload(site as Vertex)),
            Move::Turn | Move::Start(_) | Move::End(_) => None,
        }
    }

    /// The two ways to walk an edge, from its first end and from its second. A one-way street has its
    /// one way twice.
    ///
    /// # Panics
    ///
    /// If the edge is closed both ways.
    pub fn modes(&self, edge: Edge) -> [Mode; 2] {
        let [there, back] = [0, 1].map(|side| {
            let (entry, exit, cost) =
                self.forwards.arc(self.first_transitions[2 * edge + side]? as usize);
            Some(Mode { arc: Some(self.network.numbered(2 * edge + side)), entry, exit, cost })
        });
        [there.or(back), back.or(there)].map(|mode| mode.expect("a task's edge is open"))
    }

    /// What it costs to drive an open arc.
    pub fn cost(&self, arc: Arc) -> Cost {
        self.forwards.arc(self.first_transitions[arc.number()].expect("the arc is open") as usize).2
    }

    /// The number of a junction's component.
    pub fn component(&self, junction: Vertex) -> usize {
        self.components[junction]
    }

    /// Contracts the graph, for fast distances.
    pub fn hierarchy(&self, poll: impl Fn() -> Result<(), Stopped>) -> Result<Hierarchy, Stopped> {
        Hierarchy::new(&self.forwards, self.apart, poll)
    }
}
