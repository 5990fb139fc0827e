//! From an instance to its cover sets, without those that others make needless.

use super::reduced::{CoverSet, Reduced};
use crate::error::{Result, quoted};
use crate::graph::{Edge, EdgeSet, Vertex, vertex_set};
use crate::problem::postman::Instance;
use crate::run::Stopped;
use crate::solver::dominance::drop_dominated;
use crate::solver::run_solver::Halt;

/// A message names at most this many targets that are cut off.
const NAMED: usize = 20;

/// What the reduction rules did, for a report.
pub(crate) struct Reduction {
    /// The network has this many edges.
    pub edges: usize,
    /// This many edges or points are to be covered.
    pub targets: usize,
    /// This many edges lie in components where the walk cannot be.
    pub stranded: usize,
    /// This many targets are covered by a forced edge, apart from one for each forced edge.
    pub covered: usize,
    /// This many other targets are covered whenever another is.
    pub dominated: usize,
}

/// The edges of the components in which one walk can cover everything, or why there is none.
pub(super) fn usable_edges(instance: &Instance) -> std::result::Result<EdgeSet, String> {
    let network = instance.network();
    let labels = network.component_labels(network.edges());
    let sources = covering_components(instance, &labels);
    let targets = || instance.targets.ones();

    let unreached = targets().filter(|&target| sources[target].is_empty());
    let unreached: Vec<String> = unreached.map(|target| instance.describe(target)).collect();
    if let Some(radius) = instance.radius()
        && !unreached.is_empty()
    {
        return Err(format!("no street passes within {radius} of {}", unreached.join(", ")));
    }

    // `counts[c]` is the number of targets that can be covered from component c.
    let mut counts = vec![0; network.order()];
    for &component in targets().flat_map(|target| &sources[target]) {
        counts[component] += 1;
    }
    let busiest = (0..network.order()).rev().max_by_key(|&component| counts[component]);
    let home = instance.depot.map(|depot| labels[depot]).or(busiest).unwrap_or(0);
    let is_end_cut_off = instance.end.is_some_and(|end| labels[end] != home);
    check_connected(instance, is_end_cut_off, |target| sources[target].contains(&home))?;

    let all = targets().count();
    let is_usable = |&edge: &Edge| {
        let component = labels[network.ends(edge).0];
        component == home || (instance.depot.is_none() && counts[component] == all)
    };
    Ok(vertex_set(network.size(), network.edges().filter(is_usable)))
}

/// For each target, the components from which it can be covered, in rising order. `labels[v]` is the
/// component of vertex v.
fn covering_components(instance: &Instance, labels: &[usize]) -> Vec<Vec<usize>> {
    let network = instance.network();
    let label = |edge| labels[network.ends(edge).0];
    let own = |target| Vec::from_iter(instance.edge_of(target).map(label));
    let mut sources: Vec<Vec<usize>> = (0..instance.targets.len()).map(own).collect();
    if instance.has_listed_covers() {
        let mut coverage = instance.coverage();
        for edge in network.edges() {
            for target in coverage.of(edge) {
                sources[target].push(label(edge));
            }
        }
    }
    for target in instance.targets.ones() {
        sources[target].sort_unstable();
        sources[target].dedup();
    }
    sources
}

/// Fails with a message that names what the walk cannot reach, if there is any such thing.
fn check_connected(
    instance: &Instance,
    is_end_cut_off: bool,
    is_reached: impl Fn(usize) -> bool,
) -> std::result::Result<(), String> {
    let id = |vertex: Vertex| quoted(&instance.streets.ids[vertex]);
    let mut named = Vec::new();
    if let Some(end) = instance.end
        && is_end_cut_off
    {
        named.push(format!("the end {}", id(end)));
    }
    let mut cut_off = instance.targets.ones().filter(|&target| !is_reached(target));
    for target in cut_off.by_ref().take(NAMED - named.len()) {
        named.push(instance.describe(target));
    }
    if named.is_empty() {
        return Ok(());
    }
    let more = cut_off.count();
    if more > 0 {
        named.push(format!("{more} more"));
    }

    let reached = instance.targets.ones().find(|&target| is_reached(target));
    let origin = match (instance.depot, instance.end) {
        (Some(start), Some(_)) => format!("the start {}", id(start)),
        (Some(depot), None) => format!("the depot {}", id(depot)),
        (None, _) => reached.map(|target| instance.describe(target)).unwrap_or_default(),
    };
    Err(format!(
        "no path joins {origin} to {}; --largest-component leaves out what is cut off",
        named.join(", ")
    ))
}

/// As [`reduce`], for a feasible instance and with no clock.
pub(super) fn reduce_fully(instance: &Instance, is_reduced: bool) -> Result<(Reduced, Reduction)> {
    let usable = usable_edges(instance).expect("the instance is feasible");
    reduce(instance, usable, is_reduced, || Ok(())).map_err(Halt::into_error)
}

/// Lists the cover sets on the `usable` edges and, if `is_reduced`, drops each that contains
/// another.
pub(super) fn reduce(
    instance: &Instance,
    mut usable: EdgeSet,
    is_reduced: bool,
    poll: impl Fn() -> std::result::Result<(), Stopped>,
) -> std::result::Result<(Reduced, Reduction), Halt> {
    instance.list_covers(&poll)?;
    let mut network = instance.network().clone();
    let mut coverers: Vec<Vec<Edge>> = vec![Vec::new(); instance.targets.len()];
    let mut coverage = instance.coverage();
    let mut entries = 0;
    for edge in usable.ones() {
        poll()?;
        let covered = coverage.of(edge);
        entries += covered.len();
        for target in covered {
            coverers[target].push(edge);
        }
        Instance::check_entries(entries)?;
    }
    let set_of = |target| CoverSet { target, edges: std::mem::take(&mut coverers[target]) };
    let mut sets: Vec<CoverSet> = instance.targets.ones().map(set_of).collect();

    let mut report = apply_rules(&mut sets, network.size(), is_reduced, poll)?;
    report.stranded = usable.count_zeroes(..);

    // A forced edge back from the end closes the walk. Without an end it is a loop at the depot.
    if let Some(depot) = instance.depot {
        let target = network.add_edge(depot, instance.end.unwrap_or(depot), instance.way_home().0);
        usable.grow_and_insert(target);
        sets.push(CoverSet { target, edges: vec![target] });
    }
    Ok((Reduced::new(network, usable, sets), report))
}

/// If `is_reduced`, drops each cover set that contains another. Their members are below `edges`.
pub(super) fn apply_rules(
    sets: &mut Vec<CoverSet>,
    edges: usize,
    is_reduced: bool,
    poll: impl Fn() -> std::result::Result<(), Stopped>,
) -> std::result::Result<Reduction, Stopped> {
    let alone = sets.iter().filter(|set| set.edges.len() == 1);
    let forced = vertex_set(edges, alone.map(|set| set.edges[0]));
    let met = sets.iter().filter(|set| set.edges.iter().any(|&edge| forced[edge])).count();
    let covered = met - forced.count_ones(..);
    let targets = sets.len();
    let dropped = if is_reduced { drop_dominated(sets, edges, poll)? } else { covered };
    Ok(Reduction { edges, targets, stranded: 0, covered, dominated: dropped - covered })
}
