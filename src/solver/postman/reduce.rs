//! From an instance to its cover sets, without those that others make needless.

use super::reduced::{CoverSet, Reduced};
use crate::error::{Result, quoted};
use crate::graph::{Edge, EdgeSet, vertex_set};
use crate::problem::postman::Instance;
use crate::run::Stopped;
use crate::solver::dominance::drop_dominated;
use crate::solver::run_solver::Halt;

/// A message names so many targets that are cut off.
const NAMED: usize = 20;

/// What the rules did. Edges are given by their position, from 1.
pub(crate) struct Reduction {
    pub edges: usize,
    pub targets: usize,
    /// Edges in components where the walk cannot be.
    pub stranded: usize,
    /// Targets that a forced edge covers, apart from one for each forced edge.
    pub covered: usize,
    /// Other targets that are covered whenever another is.
    pub dominated: usize,
    pub forced: Vec<usize>,
}

/// The edges of the components in which one walk can cover everything, or why there is none.
pub(super) fn usable_edges(instance: &Instance) -> std::result::Result<EdgeSet, String> {
    let (network, streets) = (instance.network(), &instance.streets);
    let labels = network.component_labels(network.edges());
    let label = |edge| labels[network.ends(edge).0];
    let targets = || instance.targets.ones();
    // For each target, the components from which it can be covered.
    let own = |target| Vec::from_iter(instance.edge_of(target).map(label));
    let mut sources: Vec<Vec<usize>> = (0..instance.targets.len()).map(own).collect();
    let mut coverage = instance.coverage();
    for edge in network.edges().filter(|_| instance.has_listed_covers()) {
        coverage.of(edge).into_iter().for_each(|target| sources[target].push(label(edge)));
    }
    let mut counts = vec![0; network.order()];
    for target in targets() {
        sources[target].sort_unstable();
        sources[target].dedup();
        sources[target].iter().for_each(|&component| counts[component] += 1);
    }
    let unreached = targets().filter(|&target| sources[target].is_empty());
    let unreached: Vec<String> = unreached.map(|target| instance.describe(target)).collect();
    if let Some(radius) = instance.radius().filter(|_| !unreached.is_empty()) {
        return Err(format!("no street passes within {radius} of {}", unreached.join(", ")));
    }

    let busiest = (0..network.order()).rev().max_by_key(|&component| counts[component]);
    let home = instance.depot.map(|depot| labels[depot]).or(busiest).unwrap_or(0);
    let far_end = instance.end.filter(|&end| labels[end] != home);
    let far_end = far_end.map(|end| format!("the end {}", quoted(&streets.ids[end])));
    let cut_off = targets().filter(|&target| !sources[target].contains(&home));
    let mut cut_off = far_end.into_iter().chain(cut_off.map(|target| instance.describe(target)));
    let mut named: Vec<String> = cut_off.by_ref().take(NAMED).collect();
    if named.is_empty() {
        let all = targets().count();
        let is_able = |part| part == home || (instance.depot.is_none() && counts[part] == all);
        return Ok(vertex_set(
            network.size(),
            network.edges().filter(|&edge| is_able(label(edge))),
        ));
    }
    named.extend(Some(cut_off.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    let reached = targets().find(|&target| sources[target].contains(&home));
    let origin = match (instance.depot, instance.end) {
        (Some(start), Some(_)) => format!("the start {}", quoted(&streets.ids[start])),
        (Some(depot), None) => format!("the depot {}", quoted(&streets.ids[depot])),
        (None, _) => reached.map(|target| instance.describe(target)).unwrap_or_default(),
    };
    Err(format!(
        "no path joins {origin} to {}; --largest-component leaves out what is cut off",
        named.join(", ")
    ))
}

pub(super) fn reduce_fully(instance: &Instance, apply_rules: bool) -> Result<(Reduced, Reduction)> {
    let usable = usable_edges(instance).expect("the instance is feasible");
    reduce(instance, usable, apply_rules, || Ok(())).map_err(Halt::into_error)
}

pub(super) fn reduce(
    instance: &Instance,
    mut usable: EdgeSet,
    apply_rules: bool,
    poll: impl Fn() -> std::result::Result<(), Stopped>,
) -> std::result::Result<(Reduced, Reduction), Halt> {
    instance.list_covers(&poll)?;
    let mut network = instance.network().clone();
    let mut coverers: Vec<Vec<Edge>> = vec![Vec::new(); instance.targets.len()];
    let (mut coverage, mut entries) = (instance.coverage(), 0);
    for edge in usable.ones() {
        poll()?;
        let covered = coverage.of(edge);
        entries += covered.len();
        covered.into_iter().for_each(|target| coverers[target].push(edge));
        Instance::check_entries(entries)?;
    }
    let set_of = |target| CoverSet { target, edges: std::mem::take(&mut coverers[target]) };
    let mut sets: Vec<CoverSet> = instance.targets.ones().map(set_of).collect();

    let forced = vertex_set(
        network.size(),
        sets.iter().filter(|set| set.edges.len() == 1).map(|set| set.edges[0]),
    );
    let covered = sets.iter().filter(|set| set.edges.iter().any(|&edge| forced[edge])).count()
        - forced.count_ones(..);
    let targets = sets.len();
    let dropped =
        if apply_rules { drop_dominated(&mut sets, network.size(), poll)? } else { covered };
    let report = Reduction {
        edges: network.size(),
        targets,
        stranded: usable.count_zeroes(..),
        covered,
        dominated: dropped - covered,
        forced: forced.ones().map(|edge| instance.streets.number(edge)).collect(),
    };
    if let Some(depot) = instance.depot {
        let target = network.add_edge(depot, instance.end.unwrap_or(depot), instance.way_home().0);
        usable.grow_and_insert(target);
        sets.push(CoverSet { target, edges: vec![target] });
    }
    Ok((Reduced::new(network, usable, sets), report))
}
