//! Poses a fleet's operation to the routing core, as a state graph and tasks with modes.
//!
//! Each terminal gets a state from which its routes start and one in which they end, so that no path
//! passes through either. Unloading sites double the states: a vehicle is *loaded* in the first layer and
//! *empty* in the second. Unloading leads from the first to the second, where routes start and end. A
//! service that begins in the second layer starts a new trip. An empty vehicle may also pass for a loaded
//! one, which loses nothing.
//!
//! Certificates name states, transitions and modes by their numbers: see `docs/certificates.md`.

use rustc_hash::FxHashMap;

use super::states::{Mode, Move, StateGraph};
use super::{RoutingData, State};
use crate::cost::{Cost, Load};
use crate::graph::{Vertex, vertex_set};
use crate::problem::operation::{Duty, Operation};
use crate::problem::streets::Streets;
use crate::problem::traffic::{States, Transition};

/// A state graph under construction.
struct Builder {
    states: States,
    /// These are the moves of the last transitions, which are neither streets nor turns.
    moves: Vec<Move>,
}

impl Builder {
    fn add(&mut self, [from, to]: [State; 2], cost: Cost, kind: Move) {
        self.states.transitions.push(Transition { from, to, cost, arc: None });
        self.moves.push(kind);
    }

    fn add_state(&mut self, junction: Vertex) -> State {
        self.states.junctions.push(junction);
        self.states.order() - 1
    }

    /// Adds the layer of empty vehicles, and the transitions between the two.
    fn add_layer(&mut self, operation: &Operation, arrivals: &[Vec<State>]) {
        let layer = self.states.order();
        let empty = |t: &Transition| Transition { from: layer + t.from, to: layer + t.to, ..*t };
        let copies = Vec::from_iter(self.states.transitions.iter().map(empty));
        self.states.transitions.extend(copies);
        self.states.junctions.extend_from_within(..);
        for &site in &operation.sites {
            for &state in &arrivals[site] {
                self.add(
                    [state, layer + state],
                    operation.unloading_cost,
                    Move::Unload(site as u32),
                );
            }
        }
        for state in 0..layer {
            self.add([layer + state, state], Cost::ZERO, Move::Turn);
        }
    }
}

impl<'a> StateGraph<'a> {
    /// The graph of a fleet. Without `directions`, that is just its network.
    pub fn of_fleet(
        streets: &'a Streets,
        operation: &Operation,
        directions: bool,
    ) -> StateGraph<'a> {
        let network = &streets.network;
        if !directions {
            return StateGraph::two_way(network);
        }
        let mut builder = Builder { states: States::of(streets), moves: Vec::new() };
        let arrivals = builder.states.arrivals();
        let (mut empty, mut fee) = (0, operation.unloading_cost);
        if !operation.sites.is_empty() {
            (empty, fee) = (builder.states.order(), Cost::ZERO);
            builder.add_layer(operation, &arrivals);
        }
        let mut places =
            Vec::from_iter(operation.terminals.iter().map(|ends| ends.map(|end| vec![end])));
        if places.is_empty() {
            let ends =
                operation.duties(streets).flat_map(|duty| <[Vertex; 2]>::from(duty.ends(network)));
            let anywhere = vertex_set(network.order(), ends.chain(operation.sites.iter().copied()));
            places.push([(); 2].map(|()| anywhere.ones().collect()));
        }
        let mut terminals = Vec::new();
        for [starts, ends] in places {
            let [start, end] = [(); 2].map(|()| builder.add_state(0));
            for junction in starts {
                builder.add([start, empty + junction], Cost::ZERO, Move::Start(junction as u32));
            }
            for junction in ends {
                for &state in &arrivals[junction] {
                    builder.add([empty + state, end], fee, Move::End(junction as u32));
                }
            }
            terminals.push([start, end]);
        }
        let mut graph =
            StateGraph::with_transitions(network, &builder.states, builder.states.digraph());
        graph.moves.splice(graph.moves.len() - builder.moves.len().., builder.moves);
        StateGraph { terminals, empty, unloading_cost: operation.unloading_cost, ..graph }
    }
}

impl<'a> RoutingData<'a> {
    /// A task for each duty, with its `demand`, and any number of vehicles. `graph` is the fleet's.
    pub fn of_fleet(
        graph: &'a StateGraph,
        streets: &Streets,
        operation: &Operation,
        demand: impl Fn(Duty) -> Load,
    ) -> RoutingData<'a> {
        let duties = Vec::from_iter(operation.duties(streets));
        let demands = Vec::from_iter(duties.iter().map(|&duty| demand(duty)));
        let mut modes = first_layer_modes(graph, streets, operation, &duties);
        for (modes, &demand) in modes.iter_mut().zip(&demands) {
            if modes.len() % 2 == 1 {
                modes.extend_from_within(modes.len() - 1..);
            }
            if graph.has_sites() {
                // A task without demand leaves an empty vehicle empty.
                let stays = if demand == Load::ZERO { graph.empty } else { 0 };
                let fresh = |mode: &Mode| Mode {
                    entry: graph.empty + mode.entry,
                    exit: stays + mode.exit,
                    ..*mode
                };
                modes.extend(Vec::from_iter(modes.iter().map(fresh)));
            }
        }
        RoutingData { demands, ..RoutingData::with_duties(graph, duties, modes, operation.depot()) }
    }
}

/// For each duty, the transitions that drive it or, for a stop, the states in which vehicles arrive there.
fn first_layer_modes(
    graph: &StateGraph,
    streets: &Streets,
    operation: &Operation,
    duties: &[Duty],
) -> Vec<Vec<Mode>> {
    let tasks = FxHashMap::from_iter(duties.iter().copied().zip(0..));
    let mut modes: Vec<Vec<Mode>> = vec![Vec::new(); duties.len()];
    let halt = |state: State| Mode { arc: None, entry: state, exit: state, cost: Cost::ZERO };
    let mut add = |duty, mode| tasks.get(&duty).map(|&task: &usize| modes[task].push(mode));
    for (transition, (entry, exit, cost)) in graph.transitions().arcs().enumerate() {
        match graph.moves[transition] {
            Move::Drive(arc) if !graph.is_empty(entry) => {
                let arc = streets.network.numbered(arc as usize);
                let cost = cost + operation.service_premium(streets, arc);
                add(operation.duty(arc), Mode { arc: Some(arc), entry, exit, cost });
                add(Duty::Stop(arc.to), halt(exit));
            }
            Move::Start(junction) => {
                _ = add(Duty::Stop(junction as Vertex), halt(junction as State))
            }
            _ => {}
        }
    }
    for (modes, duty) in modes.iter_mut().zip(duties) {
        if let &Duty::Stop(vertex) = duty {
            modes.sort_by_key(|mode| mode.entry);
            modes.dedup();
            modes.extend(modes.is_empty().then(|| halt(vertex)));
        }
    }
    modes
}
