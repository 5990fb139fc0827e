//! From an instance to its cover sets, without those that others make needless.

use super::reduced::{CoverSet, Reduced};
use crate::cost::Cost;
use crate::error::{Error, Result, quoted};
use crate::graph::{Edge, EdgeSet, vertex_set};
use crate::problem::postman::Instance;
use crate::run::Stopped;
use crate::solver::conduct::Halt;
use crate::solver::dominance::drop_dominated;

/// All cover sets together may hold this many edges: about half a gigabyte.
const MAX_ENTRIES: usize = 30_000_000;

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
    // For each target, the components from which it can be covered.
    let mut sources: Vec<Vec<usize>> = network.edges().map(|edge| vec![label(edge)]).collect();
    if instance.has_listed_covers() {
        let mut coverage = instance.coverage();
        network.edges().for_each(|edge| {
            coverage.of(edge).into_iter().for_each(|t| sources[t].push(label(edge)))
        });
    }
    let mut able: Option<Vec<usize>> = instance.depot.map(|depot| vec![labels[depot]]);
    let mut witness =
        instance.depot.map(|depot| format!("pass the depot {}", quoted(&streets.ids[depot])));
    for target in instance.targets.ones() {
        sources[target].sort_unstable();
        let able = able.get_or_insert_with(|| sources[target].clone());
        let before = able.len();
        able.retain(|component| sources[target].binary_search(component).is_ok());
        if able.is_empty() {
            let (one, other) = (witness.unwrap_or_default(), streets.describe(target));
            return Err(format!(
                "no single walk can both {one} and cover {other}: no path joins them"
            ));
        } else if witness.is_none() || able.len() < before {
            witness = Some(format!("cover {}", streets.describe(target)));
        }
    }
    let able = vertex_set(network.order(), able.unwrap_or_else(|| labels.clone()));
    Ok(vertex_set(network.size(), network.edges().filter(|&edge| able[label(edge)])))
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
    let mut network = instance.network().clone();
    let mut coverers: Vec<Vec<Edge>> = vec![Vec::new(); network.size()];
    let (mut coverage, mut entries) = (instance.coverage(), 0);
    for edge in usable.ones() {
        poll()?;
        let covered = coverage.of(edge);
        entries += covered.len();
        covered.into_iter().for_each(|target| coverers[target].push(edge));
        if entries > MAX_ENTRIES {
            let cause = format!("the cover sets hold more than {MAX_ENTRIES} edges in all");
            return Err(Halt::Refused(Error::usage(
                cause,
                "give a smaller radius, or fewer targets",
            )));
        }
    }
    let set_of = |target: Edge| CoverSet { target, edges: std::mem::take(&mut coverers[target]) };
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
        forced: forced.ones().map(|edge| edge + 1).collect(),
    };
    if let Some(depot) = instance.depot {
        let target = network.add_edge(depot, depot, Cost::ZERO);
        usable.grow_and_insert(target);
        sets.push(CoverSet { target, edges: vec![target] });
    }
    Ok((Reduced::new(network, usable, sets), report))
}
