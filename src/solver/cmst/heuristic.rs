//! The tree as a partition: each group is within the capacity, and costs its spanning tree.

use rand::Rng;

use super::start::{NeighbourLists, Prim, esau_williams};
use crate::graph::Vertex;
use crate::parameters::parameters;
use crate::problem::cmst::Instance;
use crate::run::team::Heuristic;
use crate::run::{Random, Scoreboard};
use crate::search::vlsn::{
    Annealer, Capacity, CycleSearch, Exchanges, Model, Partition, PerGroup, Perturbation, Recipe,
};

parameters! {
    /// The annealing of a spanning tree.
    struct Parameters ("cmst") {
        /// Each thread's first greedy tree sees each cost changed by up to this share.
        noise: f64 = 0.1, in 0.001..=1.0;
        /// This many groups start empty, for branches that are yet to form.
        spare_groups: usize = 2, in 0..=1000;
        /// A step removes at most this many vertices.
        most_removed: usize = 12, in 1..=1000;
        /// An epoch starts at this share of the tree's mean edge as its temperature.
        first_heat: f64 = 0.3, in 0.0..=100.0;
        /// It ends at this share.
        last_heat: f64 = 0.03, in 0.0..=100.0;
        /// A unit of overload costs at least this share of the tree's cost for a unit of demand.
        least_penalty: f64 = 0.1, in 0.001..=1.0;
        /// A full epoch has this many steps for each vertex.
        sweeps: usize = 2000, in 1..=10_000_000;
    }
}

/// One thread's search. It starts from the best tree, after offering a randomised greedy one.
pub(super) fn annealer<'a>(
    neighbours: &'a NeighbourLists,
    board: &'a Scoreboard<Vec<Vertex>>,
    mut random: Random,
) -> impl Heuristic {
    let parameters = Parameters::get();
    let instance = neighbours.instance;
    let demands = &instance.demands;
    let noise = |_, _| random.random_range(1.0 - parameters.noise..1.0 + parameters.noise);
    if let Ok(tree) = esau_williams(neighbours, noise, board) {
        board.offer(tree);
    }
    let partition = branches(&board.best().expect("the star is a tree"));
    let count = partition.members().len();
    let graph = exchanges(instance, &partition);
    let mut prim = Prim::default();
    let model = Model::new(
        partition,
        Capacity::new(vec![demands.capacity.0; count], |_, vertex| demands.amounts[vertex].0),
        PerGroup::new(move |group: &mut [Vertex]| prim.span(instance, group, |_, _| ()).0),
    );
    let cost = model.score().cost.max(1) as f64;
    let mean_edge = cost / instance.root() as f64;
    let cost_per_demand = cost / demands.total().as_f64().max(1.0);
    let recipe = Recipe {
        perturbation: Perturbation::Ruin {
            neighbours: &neighbours.neighbours,
            most: parameters.most_removed,
            orders: &[],
        },
        temperatures: [parameters.first_heat * mean_edge, parameters.last_heat * mean_edge],
        penalties: [parameters.least_penalty * cost_per_demand, cost],
        leeway: 0.0,
        sweeps: parameters.sweeps,
    };
    Annealer::new(CycleSearch::new(model, graph), recipe, board, random, |partition| {
        let mut parents = vec![0; instance.root()];
        let mut prim = Prim::default();
        for group in partition.members() {
            prim.span(instance, group, |vertex, parent| parents[vertex] = parent);
        }
        board.offer(parents)
    })
}

/// A tree's vertices, with a group for each branch at the root and a few empty ones.
fn branches(parents: &[Vertex]) -> Partition {
    let root = parents.len();
    let mut groups = vec![Vec::new(); root];
    for vertex in 0..root {
        let mut gate = vertex;
        while parents[gate] != root {
            gate = parents[gate];
        }
        groups[gate].push(vertex);
    }
    groups.retain(|group| !group.is_empty());
    groups.extend(vec![Vec::new(); Parameters::get().spare_groups]);
    Partition::new(root, groups)
}

/// A vertex moves alone, or with all that hang from it.
fn exchanges<'a>(instance: &'a Instance, partition: &Partition) -> Exchanges<'a> {
    let mut prim = Prim::default();
    Exchanges::bundles(partition, 2, move |members, index, kind, bundle| {
        bundle.push(members[index]);
        if kind == 1 {
            prim.span(instance, members, |vertex, parent| {
                if bundle.contains(&parent) {
                    bundle.push(vertex);
                }
            });
            if bundle.len() == 1 {
                bundle.clear();
            }
        }
    })
}
