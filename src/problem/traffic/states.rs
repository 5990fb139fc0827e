//! The state graph: a directed graph whose walks are the legal walks of a network, at their costs.
//!
//! A junction without turn rules is one state. Where a rule depends on how a vehicle has come, that
//! *history* is a state of its own, and so is the start of each street that leaves there. Open turns
//! lead from the former to the latter. A restriction over several streets has histories of several
//! arcs, each with its own copy of its last street, as in Aho and Corasick's automaton.
//!
//! Certificates name states and transitions by their numbers: see `docs/certificates.md`.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::{Arc, ArcNumber, Digraph, Network, Vertex, vertex_set};
use crate::problem::streets::Streets;

/// States are numbered from 0. A junction's own state has the junction's number.
pub(crate) type State = usize;

/// The last arcs that a vehicle has driven, of which there is at least one.
pub(crate) type History = Vec<ArcNumber>;

/// Junctions with turn rules may have this many turns in all.
const MAX_TURNS: usize = 20_000_000;

/// A move from one state to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    pub from: State,
    pub to: State,
    pub cost: Cost,
    /// It drives this arc. A turn has none.
    pub arc: Option<ArcNumber>,
}

/// The states and the transitions of a network.
#[derive(Clone, Debug, Default)]
pub(crate) struct States {
    /// `junctions[s]` is the junction at which state s lies.
    pub junctions: Vec<Vertex>,
    /// First come the open arcs, by rising number, then their copies, and then the turns.
    pub transitions: Vec<Transition>,
}

impl States {
    /// One state for each junction, and one transition for each arc that has a `cost`.
    pub fn without_turns(network: &Network, cost: impl Fn(Arc) -> Option<Cost>) -> States {
        let transition = |arc: Arc| {
            Some(Transition {
                from: arc.from,
                to: arc.to,
                cost: cost(arc)?,
                arc: Some(arc.number()),
            })
        };
        let transitions = network.arcs().filter_map(transition).collect();
        States { junctions: (0..network.order()).collect(), transitions }
    }

    /// The graph that obeys all rules.
    pub fn of(streets: &Streets) -> States {
        States::new(streets, &streets.histories())
    }

    /// The graph that tells these histories apart, each of which is listed after its beginnings.
    /// With fewer than [`Streets::histories`], it forgets some rules and so is a relaxation.
    pub fn new(streets: &Streets, histories: &[History]) -> States {
        let network = &streets.network;
        let mut states = States::without_turns(network, |arc| streets.cost(arc));
        let last_arc = |history: &History| network.numbered(history[history.len() - 1]);
        states.junctions.extend(histories.iter().map(|history| last_arc(history).to));
        let has_rules = vertex_set(network.order(), histories.iter().map(|h| last_arc(h).to));
        let state_of: FxHashMap<&[ArcNumber], State> =
            histories.iter().map(Vec::as_slice).zip(network.order()..).collect();

        // The entry of an arc, or of a copy, goes by the arcs that it remembers.
        let mut entry_of: FxHashMap<History, State> = FxHashMap::default();
        for transition in &mut states.transitions {
            let driven = Vec::from_iter(transition.arc);
            transition.to = state_of.get(&driven[..]).copied().unwrap_or(transition.to);
            if has_rules[transition.from] {
                states.junctions.push(transition.from);
                transition.from = states.junctions.len() - 1;
                entry_of.insert(driven, transition.from);
            }
        }
        for history in histories.iter().filter(|history| history.len() > 1) {
            let arc = last_arc(history);
            let from = states.junctions.len();
            states.junctions.push(arc.from);
            entry_of.insert(history.clone(), from);
            let cost = streets.cost(arc).expect("a history has open arcs");
            let to = state_of[&history[..]];
            states.transitions.push(Transition { from, to, cost, arc: Some(arc.number()) });
        }

        let unknown = has_rules.ones().map(|junction| (junction, &[][..]));
        for (from, history) in
            unknown.chain((network.order()..).zip(histories.iter().map(|h| &h[..])))
        {
            for exit in streets.exits(states.junctions[from]) {
                let driven = [history, &[exit.number()]].concat();
                let endings = || (0..driven.len()).map(|first| &driven[first..]);
                let cost = match history.last() {
                    Some(&before) => streets.turn(network.numbered(before), exit),
                    None => Some(Cost::ZERO),
                };
                if let Some(cost) = cost
                    && !endings().any(|ending| streets.rules.sequences.contains(ending))
                {
                    let to = *endings().find_map(|e| entry_of.get(e)).expect("the exit has one");
                    states.transitions.push(Transition { from, to, cost, arc: None });
                }
            }
        }
        states
    }

    /// The number of states.
    pub fn order(&self) -> usize {
        self.junctions.len()
    }

    /// For each junction, the states in which a vehicle can be there between two streets, in rising order.
    /// The junction's own comes first, although under turn rules perhaps only a start leads to it.
    pub fn arrivals(&self) -> Vec<Vec<State>> {
        let junctions = self.junctions.iter().max().map_or(0, |last| last + 1);
        let mut arrivals = Vec::from_iter((0..junctions).map(|junction| vec![junction]));
        let heads = self.transitions.iter().filter(|t| t.arc.is_some()).map(|t| t.to);
        for state in vertex_set(self.order(), heads).ones().filter(|&state| state >= junctions) {
            arrivals[self.junctions[state]].push(state);
        }
        arrivals
    }

    /// The graph in which arc t is transition t.
    pub fn digraph(&self) -> Digraph {
        Digraph::new(self.order(), self.transitions.iter().map(|t| (t.from, t.to, t.cost)))
    }
}

impl Streets {
    /// All histories on which some rule depends, in rising order.
    pub fn histories(&self) -> Vec<History> {
        let mut histories = BTreeSet::from_iter(self.listed_histories());
        if self.rules.has_default_turns() {
            let has_rule = |&arc: &Arc| {
                self.exits(arc.to).any(|exit| self.turn(arc, exit) != Some(Cost::ZERO))
            };
            histories.extend(self.open_arcs().filter(has_rule).map(|arc| vec![arc.number()]));
        }
        histories.into_iter().collect()
    }

    /// Those on which the listed turns and the banned sequences depend.
    pub fn listed_histories(&self) -> Vec<History> {
        let is_open = |arc: &ArcNumber| self.cost(self.network.numbered(*arc)).is_some();
        let mut histories = BTreeSet::new();
        for (turn, &cost) in &self.rules.listed {
            if cost != Some(Cost::ZERO) && turn.iter().all(is_open) {
                histories.insert(vec![turn[0]]);
            }
        }
        for sequence in &self.rules.sequences {
            histories.extend((1..sequence.len()).map(|length| sequence[..length].to_vec()));
        }
        histories.into_iter().collect()
    }

    /// Refuses turn rules for which the state graph might not fit in memory.
    pub fn check_turn_count(&self) -> Result<()> {
        let rules = &self.rules;
        let network = &self.network;
        let exits_after = |arc: ArcNumber| network.incident(network.numbered(arc).to).len();
        let listed = rules.listed.keys().map(|turn| turn[0]);
        let mut arrivals = vertex_set(2 * network.size(), listed);
        if rules.has_default_turns() {
            arrivals.insert_range(..);
        }
        let in_sequences = rules.sequences.iter().flatten().copied();
        match arrivals.ones().chain(in_sequences).map(exits_after).sum() {
            ..=MAX_TURNS => Ok(()),
            count => Err(Error::too_large(
                format!("the rules concern {count} turns, and the limit is {MAX_TURNS}"),
                "cut out a smaller area, or list only the turns that matter in --turns FILE",
            )),
        }
    }
}
