//! The model's rows and columns as a certificate names them, in the instance's numbering.

use super::cut::{Cut, Presence};
use super::model::{Column, Model};
use crate::certify::{Witnessed, list};
use crate::graph::{Vertex, VertexSet};
use crate::proof::Lists;

impl Witnessed for Model<'_> {
    fn name(&self, column: Column) -> [usize; 2] {
        let (Column::Edge(u, v) | Column::Visit(u @ v)) = column;
        [u, v].map(|vertex| self.reduced.original[vertex as Vertex])
    }

    fn witness(&self, cut: &Cut) -> Lists {
        let id = |vertex: Vertex| self.reduced.original[vertex];
        let members = |set: &VertexSet| list(set.ones().map(id));
        let form = |set| i128::from(self.is_written_inside(set));
        let evidence = |presence| match presence {
            Presence::Vertex(vertex) => id(vertex) as i128,
            Presence::CoverSet(set) => !(set as i128),
        };
        match cut {
            &Cut::Degree(vertex) => vec![list([0, id(vertex)])],
            &Cut::Visit(set) => vec![list([1, set])],
            &Cut::Link { vertex, other } => vec![list([2, id(vertex), id(other)])],
            Cut::Connectivity { shore, presences: [inside, outside] } => {
                vec![vec![3, form(shore), evidence(*inside), evidence(*outside)], members(shore)]
            }
            Cut::Blossom { handle, teeth } => {
                let (inner, outer): (Vec<_>, Vec<_>) =
                    teeth.iter().map(|&(u, v)| (id(u), id(v))).unzip();
                vec![vec![4, form(handle)], members(handle), list(inner), list(outer)]
            }
            Cut::Comb { handle, teeth } => {
                let mut lists = vec![vec![5, form(handle)], members(handle)];
                for tooth in teeth {
                    let [inside, outside] = tooth.presences.map(evidence);
                    lists.push(vec![form(&tooth.set), inside, outside]);
                    lists.push(members(&tooth.set));
                }
                lists
            }
        }
    }
}
