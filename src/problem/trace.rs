//! What it takes for steps to be a legal walk in a network. Every arc routing checker uses this.

use rustc_hash::FxHashMap;

use super::streets::Streets;
use super::{Route, Step};
use crate::cost::{Cost, Decimal};
use crate::error::quoted;
use crate::graph::Arc;

/// How a walk's last step stands to its first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Closure {
    /// It may end anywhere.
    Open,
    /// It ends where it starts, and stops there.
    AtDepot,
    /// It ends where it starts, and turns from its last step into its first.
    Cyclic,
}

/// A route, in the terms of its network.
pub(crate) struct Trace {
    /// This is the arc of each step, or `None` if it names an unknown edge.
    pub arcs: Vec<Option<Arc>>,
    /// This is the cost of the steps and their turns, if all edges are known.
    pub cost: Option<Decimal>,
}

impl Streets {
    /// Follows a walk, and notes each break in it and each rule that it breaks.
    pub fn trace(&self, route: &Route, closure: Closure, violations: &mut Vec<String>) -> Trace {
        let arcs = self.arcs(route);
        for (position, step) in route.steps.iter().enumerate() {
            let number = position + 1;
            if let Some(fault) = self.fault(step, arcs[position]) {
                violations.push(format!("step {number} {fault}"));
            }
            if let Some(next) = route.steps.get(number).filter(|next| next.from != step.to) {
                let end = quoted(&step.to);
                let start = quoted(&next.from);
                let next = number + 1;
                violations.push(format!(
                    "the walk breaks: step {number} ends at {end}, and step {next} starts at {start}"
                ));
            }
        }
        if let Some((first, last)) = route.steps.first().zip(route.steps.last())
            && closure != Closure::Open
            && first.from != last.to
        {
            let start = quoted(&first.from);
            let end = quoted(&last.to);
            violations
                .push(format!("the walk is not closed: it starts at {start} and ends at {end}"));
        }
        if self.rules.has_turns() {
            violations.extend(self.banned_turns(&arcs, closure));
            violations.extend(self.banned_sequences(&arcs, closure));
        }
        let costs =
            (0..arcs.len()).map(|at| Some(i128::from(self.step_cost(&arcs, at, closure)?.0)));
        let cost = costs.sum::<Option<i128>>().map(|cost| Decimal::new(cost, self.unit.decimals));
        Trace { arcs, cost }
    }

    /// The arc of each step, or `None` for an unknown edge. A step round a loop that does not say which
    /// way takes the legal and cheaper one or, if they are alike, not the same as last time.
    pub fn arcs(&self, route: &Route) -> Vec<Option<Arc>> {
        let steps = &route.steps;
        let mut arcs = Vec::from_iter(steps.iter().map(|s| self.edge(s.edge).map(|_| self.arc(s))));
        if self.rules.is_symmetric() && steps.iter().all(|step| step.from != step.to) {
            return arcs;
        }
        let is_undecided =
            |at: usize| steps[at].from == steps[at].to && steps[at].reversed.is_none();
        let mut last_time = FxHashMap::default();
        for at in (0..steps.len()).filter(|&at| is_undecided(at)) {
            let Some(arc) = arcs[at].filter(|arc| arc.from == arc.to) else { continue };
            let before = at.checked_sub(1).and_then(|before| arcs[before]);
            let after = arcs.get(at + 1).copied().flatten().filter(|_| !is_undecided(at + 1));
            let rank = |&arc: &Arc| {
                let into = before.filter(|b| b.to == arc.from).map(|before| self.turn(before, arc));
                let out = after.filter(|a| a.from == arc.to).map(|after| self.turn(arc, after));
                let parts = [Some(self.cost(arc)), into, out].into_iter().flatten();
                let bans = parts.clone().filter(Option::is_none).count();
                (bans, parts.flatten().sum::<Cost>(), last_time.get(&arc.edge) == Some(&arc))
            };
            arcs[at] = [arc, arc.reversed()].into_iter().min_by_key(rank);
            last_time.extend(arcs[at].map(|arc| (arc.edge, arc)));
        }
        arcs
    }

    /// What the step at this position costs, with the turn into it. A step against the traffic costs as
    /// one with it, and a banned turn nothing.
    pub fn step_cost(&self, arcs: &[Option<Arc>], at: usize, closure: Closure) -> Option<Cost> {
        let arc = arcs[at]?;
        let into = turn_into(arcs, at, closure).filter(|_| self.rules.has_turns());
        let turn = into.and_then(|(before, after)| self.turn(before, after)).unwrap_or_default();
        Some(self.cost(arc).unwrap_or(self.network.cost(arc.edge)) + turn)
    }

    /// Says what is wrong with a step along this arc, as the rest of a sentence about the step.
    fn fault(&self, step: &Step, arc: Option<Arc>) -> Option<String> {
        let goes = || format!("goes from {} to {}", quoted(&step.from), quoted(&step.to));
        let Some(arc) = arc else {
            return Some(match step.edge {
                0 => format!("{} along no edge", goes()),
                number => format!("takes edge {number}, which does not exist"),
            });
        };
        let edge = || self.describe(arc.edge);
        if self.ids[arc.from] != step.from || self.ids[arc.to] != step.to {
            return Some(format!("{}, but takes {}", goes(), edge()));
        }
        self.cost(arc).is_none().then(|| format!("{}, the wrong way along {}", goes(), edge()))
    }

    fn banned_turns(&self, arcs: &[Option<Arc>], closure: Closure) -> Vec<String> {
        let mut violations = Vec::new();
        for at in 0..arcs.len() {
            let Some((before, after)) = turn_into(arcs, at, closure) else { continue };
            if self.turn(before, after).is_some() {
                continue;
            }
            let place = quoted(&self.ids[after.from]);
            let edge = self.describe(before.edge);
            let turn = match after == before.reversed() {
                true => format!("U-turn at {place}, on {edge}"),
                false => format!("turn at {place}, from {edge} into {}", self.describe(after.edge)),
            };
            violations.push(format!("step {} makes a banned {turn}", at + 1));
        }
        violations
    }

    fn banned_sequences(&self, arcs: &[Option<Arc>], closure: Closure) -> Vec<String> {
        let mut starting_with: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for sequence in &self.rules.sequences {
            starting_with.entry(sequence[0]).or_default().push(sequence);
        }
        let number_at = |position: usize| {
            let at = if closure == Closure::Cyclic { position % arcs.len() } else { position };
            arcs.get(at).copied().flatten().map(Arc::number)
        };
        let mut violations = Vec::new();
        for first in 0..arcs.len() {
            for sequence in
                number_at(first).and_then(|n| starting_with.get(&n)).into_iter().flatten()
            {
                if sequence.iter().zip(first..).all(|(&arc, at)| number_at(at) == Some(arc)) {
                    let last = sequence.len() - 1;
                    let [from, via, to] = [0, 1, last].map(|at| self.describe(sequence[at] / 2));
                    violations.push(format!(
                        "steps {} to {} make a banned turn from {from} by way of {via} into {to}",
                        first + 1,
                        (first + last) % arcs.len() + 1
                    ));
                }
            }
        }
        violations
    }
}

/// The two arcs of the turn into the step at this position, if there is such a turn.
fn turn_into(arcs: &[Option<Arc>], at: usize, closure: Closure) -> Option<(Arc, Arc)> {
    let before = at.checked_sub(1).or((closure == Closure::Cyclic).then(|| arcs.len() - 1))?;
    arcs[before].zip(arcs[at]).filter(|(before, after)| before.to == after.from)
}
