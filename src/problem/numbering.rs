//! The numbers by which solutions and messages name edges.

use crate::graph::Edge;

/// Relates each edge to its position among the file's links, counted from 1.
///
/// The two agree unless the file lists a street once in each direction. Then both positions name
/// the one edge, and the first is its number. A link that is closed both ways is no edge.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbering {
    /// The edge of each link, in the file's order. It is empty if each link is an edge of its own.
    edge_of_link: Vec<Option<Edge>>,
    /// The number of each edge. It is empty if `edge_of_link` is.
    number_of_edge: Vec<usize>,
}

/// What becomes of a link of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It is an edge.
    Kept,
    /// It makes one edge with the earlier link at this position, counted from 0.
    FoldedInto(usize),
    Dropped,
}

impl Numbering {
    /// The numbering of a file whose links have these fates.
    pub fn new(fates: &[Fate]) -> Numbering {
        let mut numbering = Numbering::default();
        if fates.iter().all(|&fate| fate == Fate::Kept) {
            return numbering;
        }
        for (link, &fate) in fates.iter().enumerate() {
            numbering.edge_of_link.push(match fate {
                Fate::Kept => Some(numbering.number_of_edge.len()),
                Fate::FoldedInto(earlier) => numbering.edge_of_link[earlier],
                Fate::Dropped => None,
            });
            if fate == Fate::Kept {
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
            false => self.edge_of_link.get(link).copied().flatten(),
        }
    }
}
