//! Turns lists of tasks into walks. What is wrong in them is left for the checker to say.

use rustc_hash::FxHashMap;

use super::{Listed, Mention, Number, tasks_by_ends, unordered};
use crate::cost::Load;
use crate::graph::{Edge, EdgeSet, Vertex};
use crate::problem::fleet::Cargo;
use crate::problem::streets::Streets;
use crate::problem::trips::Navigator;
use crate::problem::{Routes, Step};

/// The search for a way to share out parallel tasks gives up after this many steps.
const MOST_STEPS: usize = 1_000_000;

pub(super) fn routes(
    listed: &[Listed],
    streets: &Streets,
    depot: Option<Vertex>,
    cargo: Option<&Cargo>,
) -> Routes {
    let vertices: FxHashMap<&String, Vertex> = streets.ids.iter().zip(0..).collect();
    let vertex = |id: &String| vertices.get(id).copied();
    let (tasks, parallels) = (streets.required.ones().collect::<Vec<_>>(), tasks_by_ends(streets));
    let candidates = |mention: &Mention| -> Option<Vec<Edge>> {
        let (u, v) = (vertex(&mention.ends[0])?, vertex(&mention.ends[1])?);
        let required = parallels.get(&unordered((u, v)));
        let numbered = match mention.number {
            Some(Number::OfEdge(number)) => {
                return Some(vec![streets.edge(number).unwrap_or(number.checked_sub(1)?)]);
            }
            Some(Number::OfTask(number)) => tasks.get(number.wrapping_sub(1)),
            None => None,
        };
        Some(match (required, numbered) {
            (Some(required), Some(task)) if required.contains(task) => vec![*task],
            (Some(required), _) => required.clone(),
            (None, _) => vec![streets.network.incident(u).iter().find(|exit| exit.1 == v)?.0],
        })
    };
    let choices = listed.iter().enumerate().flat_map(|(route, listed)| {
        listed.mentions.iter().map(move |mention| (route, candidates(mention).unwrap_or_default()))
    });
    let mut edges = share_out(&choices.collect::<Vec<_>>(), streets, cargo).into_iter();

    let mut navigator = Navigator::new(streets, depot);
    Routes::new(listed.iter().map(|route| {
        let [mut at, end] =
            route.depots.each_ref().map(|id| depot.and(id.as_ref().map_or(depot, vertex)));
        let mut steps = Vec::new();
        for (Mention { ends: [from, to], .. }, edge) in route.mentions.iter().zip(&mut edges) {
            navigator.deadhead(at, vertex(from), &mut steps);
            steps.push(Step::new(edge.map_or(0, |edge| streets.number(edge)), from, to, true));
            at = vertex(to);
        }
        navigator.deadhead(at, end, &mut steps);
        steps
    }))
}

/// Chooses an edge for each mention, given its route and its candidates. Parallel tasks go where
/// they fit, if the search finds how, and otherwise in their order.
fn share_out(
    choices: &[(usize, Vec<Edge>)],
    streets: &Streets,
    cargo: Option<&Cargo>,
) -> Vec<Option<Edge>> {
    let size = streets.network.size();
    let demand = |edge: Edge| cargo.and_then(|c| c.demands.get(edge).copied()).unwrap_or_default();
    let mut loads = vec![Load::ZERO; choices.last().map_or(0, |last| last.0 + 1)];
    let (mut taken, mut open) = (EdgeSet::with_capacity(size), Vec::new());
    let mut edges: Vec<Option<Edge>> = choices.iter().map(|c| c.1.first().copied()).collect();
    for (position, (route, candidates)) in choices.iter().enumerate() {
        match candidates[..] {
            [edge] if edge < size => {
                taken.insert(edge);
                loads[*route] += demand(edge);
            }
            [] | [_] => {}
            _ => open.push(position),
        }
    }

    let mut in_order = taken.clone();
    for &position in &open {
        let free = choices[position].1.iter().copied().find(|&edge| !in_order.put(edge));
        edges[position] = free.or(edges[position]);
    }
    let Some(cargo) = cargo else { return edges };

    let (mut picks, mut next) = (Vec::new(), 0);
    for _ in 0..MOST_STEPS {
        let Some(&position) = open.get(picks.len()) else {
            open.iter()
                .zip(picks)
                .for_each(|(&p, pick): (_, usize)| edges[p] = Some(choices[p].1[pick]));
            break;
        };
        let (route, candidates) = &choices[position];
        if let Some(&edge) = candidates.get(next) {
            next += 1;
            if !taken[edge] && loads[*route] + demand(edge) <= cargo.capacity {
                taken.insert(edge);
                loads[*route] += demand(edge);
                picks.push(std::mem::take(&mut next) - 1);
            }
        } else {
            let Some(pick) = picks.pop() else { break };
            let (route, candidates) = &choices[open[picks.len()]];
            taken.remove(candidates[pick]);
            loads[*route] -= demand(candidates[pick]);
            next = pick + 1;
        }
    }
    edges
}
