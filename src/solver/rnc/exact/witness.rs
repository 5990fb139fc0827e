//! The relaxation's rows and columns as a certificate names them.

use super::model::{Column, Model, Row};
use crate::certify::{Witnessed, list};
use crate::proof::Lists;

const WALKS: &str = "the model with walks is not certified";

impl Witnessed for Model<'_> {
    fn name(&self, column: Column) -> [usize; 2] {
        let network = &self.graph.network;
        match column {
            Column::Relaxation(column) => self.base.name(column),

            // The relaxation's vertices come first, then two flows for each edge, and then the
            // rings.
            Column::Flow(edge, to) => {
                [network.order() + 2 * edge + usize::from(network.ends(edge).0 != to), 1]
            }
            Column::Visits(ring) => [network.order() + 2 * network.size() + ring, 1],
            Column::Once(..) | Column::Twice(..) => unreachable!("{WALKS}"),
        }
    }

    fn witness(&self, row: &Row) -> Lists {
        match *row {
            Row::Relaxation(ref row) => self.base.witness(row),
            Row::Balance(vertex) => vec![list([2, vertex])],
            Row::Carries(edge, to) => {
                vec![list([3, edge, usize::from(self.graph.network.ends(edge).0 != to)])]
            }
            Row::Ring(ring) => vec![list([4, ring])],
            _ => unreachable!("{WALKS}"),
        }
    }
}
