//! Joins a list of tasks into a walk, by the cheapest legal paths.
//!
//! Under turn rules, how best to leave a task depends on how it was reached. So all ways through a list
//! are compared, by dynamic programming over its entries.

use rustc_hash::FxHashMap;

use crate::cost::Cost;
use crate::graph::{Arc, ArcNumber, Digraph, Dijkstra, Vertex};
use crate::problem::streets::Streets;
use crate::problem::traffic::{State, States};

/// One way to pass an entry of a list.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    entry: State,
    exit: State,
    cost: Cost,
}

/// A walk through some of a list.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Joined {
    /// So many of its entries have no legal path from the one before.
    breaks: usize,
    cost: Cost,
}

/// The state graph, with what finding passages in it needs.
pub(super) struct Graph {
    states: States,
    forwards: Digraph,
    backwards: Digraph,
    /// These are the transitions that drive each arc.
    drivers: FxHashMap<ArcNumber, Vec<usize>>,
    /// These are the states in which a vehicle can arrive at each junction.
    arrivals: Vec<Vec<State>>,
}

impl Graph {
    pub fn new(streets: &Streets) -> Graph {
        let states = States::of(streets);
        let mut drivers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (number, transition) in states.transitions.iter().enumerate() {
            if let Some(arc) = transition.arc {
                drivers.entry(arc).or_default().push(number);
            }
        }
        let forwards = states.digraph();
        Graph {
            backwards: forwards.reversed(),
            forwards,
            drivers,
            arrivals: states.arrivals(),
            states,
        }
    }

    /// The one way to start at a junction.
    pub fn starting(&self, junction: Vertex) -> Vec<Passage> {
        vec![Passage { entry: junction, exit: junction, cost: Cost::ZERO }]
    }

    /// The ways to halt at a junction.
    pub fn halting(&self, junction: Vertex) -> Vec<Passage> {
        let halt = |&state: &State| Passage { entry: state, exit: state, cost: Cost::ZERO };
        self.arrivals[junction].iter().map(halt).collect()
    }

    /// The ways to drive one of these arcs. One that is closed counts as open, for the checker to name.
    pub fn driving(&self, arcs: &[Arc]) -> Vec<Passage> {
        let numbers = arcs.iter().filter_map(|arc| self.drivers.get(&arc.number())).flatten();
        let open = numbers.map(|&number| self.states.transitions[number]);
        let open =
            Vec::from_iter(open.map(|t| Passage { entry: t.from, exit: t.to, cost: t.cost }));
        match arcs.first().filter(|_| open.is_empty()) {
            Some(arc) => self
                .halting(arc.from)
                .iter()
                .map(|&halt| Passage { exit: arc.to, ..halt })
                .collect(),
            None => open,
        }
    }
}

/// Finds the deadheading between the entries of lists.
pub(super) struct Joiner<'a> {
    graph: &'a Graph,
    streets: &'a Streets,
    /// The paths from and to these junctions are the long ones, so they share finished searches.
    bases: Vec<Vertex>,
    /// Those are kept by their source, and by whether they run backwards.
    finished: FxHashMap<(State, bool), Dijkstra<'a, Digraph>>,
    /// It runs backwards from the end of each other path.
    search: Dijkstra<'a, Digraph>,
}

impl<'a> Joiner<'a> {
    pub fn new(graph: &'a Graph, streets: &'a Streets, bases: Vec<Vertex>) -> Self {
        let search = Dijkstra::new(&graph.backwards);
        Joiner { graph, streets, bases, finished: FxHashMap::default(), search }
    }

    /// The best walk through entries that have these passages, and the arcs that lead to each. An
    /// entry that no legal path leads to, or that has no passage, gets none.
    pub fn join(&mut self, entries: &[Vec<Passage>]) -> (Joined, Vec<Vec<Arc>>) {
        // For each passage of each entry: the best walk through it, its passage before, and the arcs between.
        let mut layers: Vec<Vec<(Joined, usize, Vec<Arc>)>> = Vec::new();
        let mut exits = vec![None];
        let mut walks = vec![Joined::default()];
        for passages in entries {
            let unknown = passages.is_empty().then_some(None);
            let passages = Vec::from_iter(passages.iter().copied().map(Some).chain(unknown));
            let mut best = |passage: &Option<Passage>| {
                let ways = walks.iter().zip(&exits).enumerate().map(|(before, (walk, exit))| {
                    let path =
                        exit.zip(*passage).and_then(|(exit, next)| self.path(exit, next.entry));
                    let breaks = walk.breaks + usize::from(path.is_none());
                    let (length, arcs) = path.unwrap_or_default();
                    let cost =
                        walk.cost.0.saturating_add(length.0 + passage.map_or(0, |p| p.cost.0));
                    (Joined { breaks, cost: Cost(cost) }, before, arcs)
                });
                ways.min_by(|a, b| a.0.cmp(&b.0)).expect("each layer has a walk")
            };
            let layer = Vec::from_iter(passages.iter().map(&mut best));
            walks = layer.iter().map(|way| way.0.clone()).collect();
            exits = passages.iter().map(|passage| passage.map(|passage| passage.exit)).collect();
            layers.push(layer);
        }
        let (walk, mut at) = walks.into_iter().zip(0..).min().expect("each layer has a walk");
        let mut paths = Vec::new();
        while let Some(mut layer) = layers.pop() {
            let (_, before, arcs) = layer.swap_remove(at);
            paths.push(arcs);
            at = before;
        }
        paths.reverse();
        (walk, paths)
    }

    /// The length and the arcs of a shortest path, if there is one.
    fn path(&mut self, from: State, to: State) -> Option<(Cost, Vec<Arc>)> {
        let graph = self.graph;
        let [is_outward, is_homeward] =
            [from, to].map(|state| self.bases.contains(&graph.states.junctions[state]));
        let (source, target) = if is_outward { (from, to) } else { (to, from) };
        let search = if is_outward || is_homeward {
            self.finished.entry((source, !is_outward)).or_insert_with(|| {
                let mut search =
                    Dijkstra::new(if is_outward { &graph.forwards } else { &graph.backwards });
                search.start([source]).finish();
                search
            })
        } else {
            self.search.start([source]).find(|&(state, _)| state == target)?;
            &mut self.search
        };
        let driven = search.path(target).filter_map(|number| graph.states.transitions[number].arc);
        let mut arcs = Vec::from_iter(driven.map(|arc| self.streets.network.numbered(arc)));
        if is_outward {
            arcs.reverse();
        }
        Some((search.distance(target)?, arcs))
    }
}
