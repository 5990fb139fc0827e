//! Graph algorithms that know no problem.

mod contraction;
mod flow;
mod odd_cut;

pub(crate) use contraction::{Contraction, Group};
pub(crate) use flow::FlowNetwork;
pub(crate) use odd_cut::{ParityEdge, light_odd_cuts};

use petgraph::unionfind::UnionFind;

/// Vertices are numbered from 0.
pub(crate) type Vertex = usize;

pub(crate) type VertexSet = fixedbitset::FixedBitSet;

pub(crate) fn vertex_set(order: usize, members: impl IntoIterator<Item = Vertex>) -> VertexSet {
    let mut set = VertexSet::with_capacity(order);
    members.into_iter().for_each(|vertex| set.insert(vertex));
    set
}

pub(crate) fn complement(set: &VertexSet) -> VertexSet {
    let mut rest = set.clone();
    rest.toggle_range(..);
    rest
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
