//! Graph algorithms that know no problem.

mod clique;
mod contraction;
mod digraph;
mod flow;
mod hierarchy;
mod matching;
mod min_cost_flow;
mod network;
mod odd_cut;
mod orientation;
mod paths;
mod steiner;
mod t_join;

pub(crate) use clique::large_clique;
pub(crate) use contraction::{Contraction, Group};
pub(crate) use digraph::Digraph;
pub(crate) use flow::FlowNetwork;
pub(crate) use hierarchy::{Direction, Hierarchy};
pub(crate) use min_cost_flow::{FlowArc, min_cost_flow};
pub(crate) use network::{Arc, ArcNumber, ArcSet, Edge, EdgeSet, Network, greatest_common_divisor};
pub(crate) use odd_cut::{OddCut, OddCuts, ParityEdge};
pub(crate) use orientation::cheapest_orientation;
pub(crate) use paths::{Dijkstra, Graph};
pub(crate) use steiner::connect;
pub(crate) use t_join::{Gadget, TJoin};

use petgraph::unionfind::UnionFind;

/// Vertices are numbered from 0.
pub(crate) type Vertex = usize;

/// A set of vertices, with a bit for each. It also serves for other things that are numbered from
/// 0.
pub(crate) type VertexSet = fixedbitset::FixedBitSet;

/// The set of these `members`, among `order` vertices in all.
pub(crate) fn vertex_set(order: usize, members: impl IntoIterator<Item = Vertex>) -> VertexSet {
    let mut set = VertexSet::with_capacity(order);
    for vertex in members {
        set.insert(vertex);
    }
    set
}

/// Of `count` things, the one at `centre` and then the nearest to it: `most` in all. Ties go to the
/// lower number.
pub(crate) fn nearest<D: Ord>(
    count: usize,
    centre: usize,
    most: usize,
    distance: impl Fn(usize) -> D,
) -> Vec<u32> {
    let key = |other: usize| (other != centre, distance(other), other as u32);
    let mut all: Vec<_> = (0..count).map(key).collect();
    if count > most {
        all.select_nth_unstable(most);
        all.truncate(most);
    }
    all.sort_unstable();
    all.iter().map(|&(_, _, other)| other).collect()
}

/// Removes an element, and says whether it was there.
pub(crate) fn take(set: &mut EdgeSet, element: usize) -> bool {
    let was_there = set.contains(element);
    if was_there {
        set.remove(element);
    }
    was_there
}

/// The vertices that are not in the set.
pub(crate) fn complement(set: &VertexSet) -> VertexSet {
    let mut rest = set.clone();
    rest.toggle_range(..);
    rest
}

/// A cut by its smaller shore, with what belongs to the inside and to the outside in that order.
/// One form for a cut and its mirror image keeps rows short, and lets a pool tell they are the same.
pub(crate) fn orient<T>(shore: VertexSet, [inside, outside]: [T; 2]) -> (VertexSet, [T; 2]) {
    if 2 * shore.count_ones(..) <= shore.len() {
        (shore, [inside, outside])
    } else {
        (complement(&shore), [outside, inside])
    }
}

/// The shore or its complement, whichever has fewer vertices.
pub(crate) fn smaller_shore(shore: VertexSet) -> VertexSet {
    orient(shore, [(); 2]).0
}

/// The connected components, each in rising order, by rising first vertex.
pub(crate) fn components(
    order: usize,
    edges: impl IntoIterator<Item = (Vertex, Vertex)>,
) -> Vec<Vec<Vertex>> {
    let mut forest = UnionFind::<usize>::new(order);
    for (u, v) in edges {
        forest.union(u, v);
    }
    let mut position = vec![None; order];
    let mut components: Vec<Vec<Vertex>> = Vec::new();
    for vertex in 0..order {
        let index = *position[forest.find_mut(vertex)].get_or_insert_with(|| {
            components.push(Vec::new());
            components.len() - 1
        });
        components[index].push(vertex);
    }
    components
}
