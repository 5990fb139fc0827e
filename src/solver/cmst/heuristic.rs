//! The tree as a partition: each group is within the capacity, and costs its spanning tree.

use rand::Rng;

use super::start::{NeighbourLists, Spanner, esau_williams};
use crate::graph::Vertex;
use crate::problem::cmst::Instance;
use crate::run::team::Heuristic;
use crate::run::{Random, Scoreboard};
use crate::search::vlsn::{
    Annealer, Capacity, CycleSearch, Exchanges, Model, Partition, PerGroup, Perturbation, Recipe,
};

/// Empty groups at the start, for branches that are yet to form.
const SPARE_GROUPS: usize = 2;

pub(super) fn annealer<'a>(
    neighbours: &'a NeighbourLists,
    board: &'a Scoreboard<Vec<Vertex>>,
    mut random: Random,
) -> impl Heuristic {
    let (instance, demands) = (neighbours.instance, &neighbours.instance.demands);
    let shaken = esau_williams(neighbours, |_, _| random.random_range(0.9..1.1), board);
    shaken.into_iter().for_each(|tree| board.offer(tree));
    let partition = branches(&board.best().expect("the star is a tree"));
    let (count, graph) = (partition.members().len(), exchanges(instance, &partition));
    let mut spanner = Spanner::default();
    let model = Model::new(
        partition,
        Capacity::new(vec![demands.capacity.0; count], |_, vertex| demands.amounts[vertex].0),
        PerGroup::new(move |group: &mut [Vertex]| spanner.span(instance, group, |_, _| ()).0),
    );
    let cost = model.score().cost.max(1) as f64;
    let (edge, rate) = (cost / instance.root() as f64, cost / demands.total().as_f64().max(1.0));
    let recipe = Recipe {
        perturbation: Perturbation::Ruin {
            neighbours: &neighbours.neighbours,
            most: 12,
            orders: &[],
        },
        temperatures: [0.3 * edge, 0.03 * edge],
        penalties: [0.1 * rate, cost],
        leeway: 0.0,
        sweeps: 2000,
    };
    Annealer::new(CycleSearch::new(model, graph), recipe, board, random, |partition| {
        let (mut parents, mut spanner) = (vec![0; instance.root()], Spanner::default());
        for group in partition.members() {
            spanner.span(instance, group, |vertex, parent| parents[vertex] = parent);
        }
        board.offer(parents)
    })
}

fn branches(parents: &[Vertex]) -> Partition {
    let root = parents.len();
    let mut groups = vec![Vec::new(); root];
    for vertex in 0..root {
        let way_up =
            std::iter::successors(Some(vertex), |&v| Some(parents[v]).filter(|&up| up != root));
        groups[way_up.last().unwrap_or(vertex)].push(vertex);
    }
    groups.retain(|group| !group.is_empty());
    groups.extend(vec![Vec::new(); SPARE_GROUPS]);
    Partition::new(root, groups)
}

/// A vertex moves alone, or with all that hang from it.
fn exchanges<'a>(instance: &'a Instance, partition: &Partition) -> Exchanges<'a> {
    let mut spanner = Spanner::default();
    Exchanges::bundles(partition, 2, move |members, index, kind, bundle| {
        bundle.push(members[index]);
        if kind == 1 {
            spanner.span(instance, members, |vertex, parent| {
                bundle.extend(bundle.contains(&parent).then_some(vertex))
            });
            if bundle.len() == 1 {
                bundle.clear();
            }
        }
    })
}
