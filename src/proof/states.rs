//! The verifier's own state graph, for the histories that a certificate lists.
//!
//! Whichever those are, each legal walk is a closed walk of this graph that costs no more: it follows the
//! longest listed ending of what it has driven, and only rules that this ending shows are applied.

use std::collections::BTreeMap;

use crate::graph::{Arc, ArcNumber, Vertex};
use crate::problem::postman::Instance;
use crate::problem::streets::Streets;
use crate::proof::{Checked, index, require};

/// The graph may have this many transitions.
const MAX_TRANSITIONS: usize = 1 << 25;
/// A history may have this many arcs.
const MAX_HISTORY: usize = 64;

/// A move between two states.
pub(super) struct Transition {
    pub from: usize,
    pub to: usize,
    pub cost: i64,
    /// It drives this arc of the instance.
    pub arc: Option<Arc>,
}

/// The states and the transitions, numbered as `docs/certificates.md` says.
pub(super) struct StateGraph {
    pub order: usize,
    pub transitions: Vec<Transition>,
    /// For each state in which a vehicle arrives, this is its junction. Those states come first.
    junctions: Vec<Vertex>,
    /// A walk that has a depot or ends takes this transition exactly once.
    pub closing: Option<usize>,
}

impl StateGraph {
    /// The graph of a postman, whose walk is closed in it.
    pub fn of_walk(instance: &Instance, lengths: &[i128], arcs: &[i128]) -> Checked<StateGraph> {
        let mut graph = StateGraph::new(&instance.streets, lengths, arcs)?;
        if instance.is_open || instance.depot.is_some() {
            graph.close(instance)?;
        }
        Ok(graph)
    }

    /// `arcs` has all histories one after the other, and `lengths` tells them apart.
    pub fn new(streets: &Streets, lengths: &[i128], arcs: &[i128]) -> Checked<StateGraph> {
        let network = &streets.network;
        let histories = histories(streets, lengths, arcs)?;
        let last = |history: &[ArcNumber]| network.numbered(history[history.len() - 1]);

        // These are the states in which a vehicle arrives, each with its junction and its history.
        let mut arrivals = Vec::from_iter((0..network.order()).map(|junction| (junction, &[][..])));
        let mut state_of = BTreeMap::new();
        let mut has_rules = vec![false; network.order()];
        for history in &histories {
            let is_new = state_of.insert(&history[..], arrivals.len()).is_none();
            let beginning = &history[..history.len() - 1];
            require(is_new, "it lists a history twice")?;
            require(
                beginning.is_empty() || state_of.contains_key(beginning),
                "a history lacks its beginning",
            )?;
            arrivals.push((last(history).to, &history[..]));
            has_rules[last(history).to] = true;
        }

        let junctions = arrivals.iter().map(|arrival| arrival.0).collect();
        let mut graph =
            StateGraph { order: arrivals.len(), transitions: Vec::new(), junctions, closing: None };
        let mut entry_of = BTreeMap::new();
        let singles = streets.open_arcs().map(|arc| vec![arc.number()]);
        for driven in singles.chain(histories.iter().filter(|history| history.len() > 1).cloned()) {
            let arc = last(&driven);
            let to = state_of.get(&driven[..]).copied().unwrap_or(arc.to);
            let from = if has_rules[arc.from] { graph.add_state() } else { arc.from };
            graph.add(from, to, streets.cost(arc).unwrap_or_default().0, Some(arc))?;
            entry_of.insert(driven, from);
        }
        for (from, &(junction, history)) in
            arrivals.iter().enumerate().filter(|(_, at)| has_rules[at.0])
        {
            for exit in streets.exits(junction) {
                let driven = [history, &[exit.number()]].concat();
                let endings = Vec::from_iter((0..driven.len()).map(|first| &driven[first..]));
                let is_banned =
                    endings.iter().any(|&ending| streets.rules.sequences.contains(ending));
                let turn = if history.is_empty() {
                    Some(Default::default())
                } else {
                    streets.turn(last(history), exit)
                };
                if let Some(cost) = turn.filter(|_| !is_banned) {
                    let to = endings.iter().find_map(|&ending| entry_of.get(ending));
                    graph.add(from, *to.expect("each open arc has an entry"), cost.0, None)?;
                }
            }
        }
        Ok(graph)
    }

    /// For each junction, the states in which a vehicle can be there between two streets, its own first.
    pub fn arrivals(&self) -> Vec<Vec<usize>> {
        let mut arrivals = vec![Vec::new(); self.junctions.len()];
        for (state, &junction) in self.junctions.iter().enumerate() {
            arrivals[junction].push(state);
        }
        arrivals
    }

    /// Leads from the arrivals at which the walk may end, by way of two new states, to where it may start.
    fn close(&mut self, instance: &Instance) -> Checked<()> {
        let [finish, start] = [self.add_state(), self.add_state()];
        self.closing = Some(self.transitions.len());
        self.add(finish, start, instance.way_home().0.0, None)?;
        for junction in 0..instance.network().order() {
            if instance.depot.is_none_or(|depot| depot == junction) {
                self.add(start, junction, 0, None)?;
            }
        }
        let end = if instance.is_open { instance.end } else { instance.depot };
        for (state, junction) in self.junctions.clone().into_iter().enumerate() {
            if end.is_none_or(|end| end == junction) {
                self.add(state, finish, 0, None)?;
            }
        }
        Ok(())
    }

    fn add_state(&mut self) -> usize {
        self.order += 1;
        self.order - 1
    }

    fn add(&mut self, from: usize, to: usize, cost: i64, arc: Option<Arc>) -> Checked<()> {
        self.transitions.push(Transition { from, to, cost, arc });
        require(
            self.transitions.len() <= MAX_TRANSITIONS,
            "its histories need too many transitions",
        )
    }
}

/// The histories, each of which has to be a path of open arcs.
fn histories(
    streets: &Streets,
    lengths: &[i128],
    mut arcs: &[i128],
) -> Checked<Vec<Vec<ArcNumber>>> {
    let network = &streets.network;
    let mut histories = Vec::new();
    for &length in lengths {
        let (own, rest) = arcs.split_at(index(length, arcs.len().min(MAX_HISTORY) + 1)?);
        arcs = rest;
        let history: Vec<ArcNumber> =
            own.iter().map(|&arc| index(arc, 2 * network.size())).collect::<Checked<_>>()?;
        let path = Vec::from_iter(history.iter().map(|&arc| network.numbered(arc)));
        let is_open = path.iter().all(|&arc| streets.cost(arc).is_some());
        let is_joined = path.windows(2).all(|pair| pair[0].to == pair[1].from);
        require(is_open && is_joined && !path.is_empty(), "a history is no path of open arcs")?;
        histories.push(history);
    }
    require(arcs.is_empty(), "it has arcs beyond its histories")?;
    Ok(histories)
}
