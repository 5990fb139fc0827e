//! The numbers by which solutions and messages name edges.

use crate::graph::Edge;

/// Relates each edge to its position among the file's links, counted from 1.
///
/// The two agree unless the file lists a street once in each direction. Then both positions name
/// the one edge, and the first is its number.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbering {
    /// The edge of each link, in the file's order. It is empty if each link is an edge of its own.
    edge_of_link: Vec<Edge>,
    /// The number of each edge. It is empty if `edge_of_link` is.
    number_of_edge: Vec<usize>,
}

impl Numbering {
    /// `folded_into` gives for each link the earlier one, if any, with which it makes one edge.
    pub fn folding(folded_into: &[Option<usize>]) -> Numbering {
        let mut numbering = Numbering::default();
        if folded_into.iter().all(Option::is_none) {
            return numbering;
        }
        for (link, earlier) in folded_into.iter().enumerate() {
            debug_assert!(earlier.is_none_or(|earlier| earlier < link));
            let edge = earlier
                .map_or(numbering.number_of_edge.len(), |earlier| numbering.edge_of_link[earlier]);
            numbering.edge_of_link.push(edge);
            if earlier.is_none() {
                numbering.number_of_edge.push(link + 1);
            }
        }
        numbering
    }

    pub fn number(&self, edge: Edge) -> usize {
        self.number_of_edge.get(edge).copied().unwrap_or(edge + 1)
    }

    /// The edge that has this number, in a network of `size` edges.
    pub fn edge(&self, number: usize, size: usize) -> Option<Edge> {
        let link = number.checked_sub(1)?;
        match self.edge_of_link.is_empty() {
            true => (link < size).then_some(link),
            false => self.edge_of_link.get(link).copied(),
        }
    }
}
