//! Joins the closed walks into which a balanced flow falls, by Karp's patching.
//!
//! A *gap* is a transition that a part can spare, or one of its states. Two gaps in different parts are
//! bridged crosswise by shortest paths. At a junction that both parts pass, that is often free.

use petgraph::unionfind::UnionFind;

use super::circuit::Circuit;
use crate::cost::Cost;
use crate::graph::{Digraph, Dijkstra, vertex_set};
use crate::parameters::parameters;
use crate::problem::traffic::State;
use crate::run::{Scoreboard, Stopped};
use crate::solver::postman::walk::Walk;

parameters! {
    /// How far patching looks.
    struct Parameters ("patching") {
        /// The first searches from a gap settle this many states. Until they find a patch, they grow.
        reach: usize = 60, in 1..=1_000_000;
        /// The searches from all gaps of a part settle about this many, so a large part tries only some.
        budget: usize = 40_000, in 1..=1_000_000_000;
    }
}

/// A place at which a part can be opened.
#[derive(Clone, Copy)]
struct Gap {
    from: State,
    to: State,
    /// It is left out. Without one, `from` and `to` are the same.
    transition: Option<usize>,
}

/// A connected walk that covers all that this flow does, if one is found.
pub(super) fn join_parts(
    circuit: &Circuit,
    mut walk: Walk,
    board: &Scoreboard<Walk>,
) -> Result<Option<Walk>, Stopped> {
    let mut parts = parts(circuit, &walk);
    drop_needless(circuit, &mut walk, &mut parts);
    if parts.len() <= 1 {
        return Ok(Some(walk));
    }
    let backwards = circuit.deadheading.reversed();
    let mut patcher = Patcher {
        circuit,
        joined: UnionFind::new(circuit.states.order()),
        is_visited: vec![false; circuit.states.order()],
        walk,
        onwards: Dijkstra::new(&circuit.deadheading),
        backwards: Dijkstra::new(&backwards),
    };
    for &transition in parts.iter().flatten() {
        patcher.connect(transition);
    }
    // Each round at least halves the number of parts.
    while let [smaller @ .., largest] = &parts[..]
        && !smaller.is_empty()
    {
        let label = |patcher: &Patcher, part: &[usize]| {
            patcher.joined.find(circuit.transitions()[part[0]].from)
        };
        for part in smaller {
            board.poll()?;
            if label(&patcher, part) != label(&patcher, largest) && !patcher.patch(part) {
                return Ok(None);
            }
        }
        parts = self::parts(circuit, &patcher.walk);
    }
    Ok(Some(patcher.walk))
}

/// The transitions of each connected part, the smallest first.
fn parts(circuit: &Circuit, walk: &Walk) -> Vec<Vec<usize>> {
    let labels = circuit.covering.network.component_labels(walk.edges());
    let label = |&transition: &usize| labels[circuit.transitions()[transition].from];
    let mut taken = Vec::from_iter(walk.edges());
    taken.sort_by_key(label);
    let mut parts = Vec::from_iter(taken.chunk_by(|a, b| label(a) == label(b)).map(<[_]>::to_vec));
    parts.sort_by_key(Vec::len);
    parts
}

/// Takes out the parts that cover nothing which the others do not.
fn drop_needless(circuit: &Circuit, walk: &mut Walk, parts: &mut Vec<Vec<usize>>) {
    if parts.len() <= 1 {
        return;
    }
    let covering = &circuit.covering;
    let sets_of = |part: &[usize]| {
        let mut sets = Vec::from_iter(part.iter().flat_map(|&t| &covering.sets_of[t]).copied());
        sets.sort_unstable();
        sets.dedup();
        sets
    };
    let mut counts = vec![0; covering.cover_sets.len()];
    for set in parts.iter().flat_map(|part| sets_of(part)) {
        counts[set] += 1;
    }
    parts.retain(|part| {
        let sets = sets_of(part);
        let is_needed = sets.iter().any(|&set| counts[set] == 1);
        if !is_needed {
            for set in sets {
                counts[set] -= 1;
            }
            for &transition in part {
                walk.times[transition] = 0;
            }
        }
        is_needed
    });
}

/// A balanced flow, while its parts are being joined.
struct Patcher<'a> {
    circuit: &'a Circuit,
    walk: Walk,
    /// The states of each part are one set.
    joined: UnionFind<State>,
    is_visited: Vec<bool>,
    onwards: Dijkstra<'a, Digraph>,
    backwards: Dijkstra<'a, Digraph>,
}

impl Patcher<'_> {
    /// Joins the part that has these transitions to another, and says whether it could.
    fn patch(&mut self, part: &[usize]) -> bool {
        let parameters = Parameters::get();
        let order = self.circuit.states.order();
        let heads = vertex_set(order, part.iter().map(|&t| self.circuit.transitions()[t].to));
        let gaps = Vec::from_iter(heads.ones().flat_map(|state| self.gaps_into(state)));
        let mut reach = parameters.reach;
        loop {
            let mut best: Option<(Cost, [Gap; 2])> = None;
            for &own in gaps.iter().step_by(1 + gaps.len() * reach / parameters.budget) {
                if let Some((rise, other)) = self.best_partner(own, reach)
                    && best.is_none_or(|best| rise < best.0)
                {
                    best = Some((rise, [own, other]));
                }
                if best.is_some_and(|best| best.0 <= Cost::ZERO) {
                    break;
                }
            }
            match best {
                Some((_, gaps)) => {
                    self.bridge(gaps);
                    return true;
                }
                None if reach >= order => return false,
                None => reach *= 4,
            }
        }
    }

    /// The gaps that end in a state.
    fn gaps_into(&self, to: State) -> impl Iterator<Item = Gap> {
        let covering = &self.circuit.covering;
        let times = &self.walk.times;
        let is_spare = move |&transition: &usize| {
            let is_met_anyway = |&set: &usize| {
                covering.cover_sets[set]
                    .edges
                    .iter()
                    .any(|&other| other != transition && times[other] > 0)
            };
            self.circuit.transitions()[transition].to == to
                && (times[transition] > 1
                    || (times[transition] == 1
                        && covering.sets_of[transition].iter().all(is_met_anyway)))
        };
        let spare = covering.network.incident(to).iter().map(|exit| exit.0).filter(is_spare);
        let gap = move |t: usize| Gap {
            from: self.circuit.transitions()[t].from,
            to,
            transition: Some(t),
        };
        spare.map(gap).chain(self.is_visited[to].then_some(Gap { from: to, to, transition: None }))
    }

    /// The gap of another part with which this one is bridged most cheaply, after what that adds.
    fn best_partner(&mut self, own: Gap, reach: usize) -> Option<(Cost, Gap)> {
        let part = self.joined.find(own.to);
        let found = Vec::from_iter(self.onwards.start([own.from]).take(reach));
        let is_foreign = |state: State| self.is_visited[state] && self.joined.find(state) != part;
        let found = Vec::from_iter(found.into_iter().filter(|found| is_foreign(found.0)));
        if found.is_empty() {
            return None;
        }
        self.backwards.start([own.to]).nth(reach);
        let saving =
            |gap: Gap| gap.transition.map_or(Cost::ZERO, |t| self.circuit.transitions()[t].cost);
        let offers = found
            .into_iter()
            .flat_map(|(state, there)| self.gaps_into(state).map(move |gap| (there, gap)));
        // Each of two transitions may be spare only because of the other.
        let sets_of =
            |gap: Gap| gap.transition.map_or(&[][..], |t| &self.circuit.covering.sets_of[t]);
        let shares_set =
            |gap: Gap| sets_of(gap).iter().any(|set| sets_of(own).binary_search(set).is_ok());
        let rises = offers.filter(|offer| !shares_set(offer.1)).filter_map(|(there, gap)| {
            Some((there + self.backwards.distance(gap.from)? - saving(own) - saving(gap), gap))
        });
        rises.min_by_key(|rise| rise.0)
    }

    /// Leads from the start of each gap to the end of the other.
    fn bridge(&mut self, [one, other]: [Gap; 2]) {
        for (from, to) in [(one.from, other.to), (other.from, one.to)] {
            self.onwards.start([from]).find(|found| found.0 == to);
            for transition in Vec::from_iter(self.onwards.path(to)) {
                self.walk.times[transition] += 1;
                self.connect(transition);
            }
        }
        for transition in one.transition.into_iter().chain(other.transition) {
            self.walk.times[transition] -= 1;
        }
    }

    fn connect(&mut self, transition: usize) {
        let transition = self.circuit.transitions()[transition];
        self.joined.union(transition.from, transition.to);
        self.is_visited[transition.from] = true;
        self.is_visited[transition.to] = true;
    }
}
