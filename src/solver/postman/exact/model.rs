//! The postman model, as the engine sees it: columns, and rows written on them.
//!
//! A forced edge has o = 1 − t, and so only the column t. No row says o + t ≤ 1: an edge walked
//! three times still gives a walk, and never a cheaper one.

use super::cut::{Cut, Presence};
use crate::certify::{Witnessed, list};
use crate::cost::Cost;
use crate::graph::Edge;
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::proof::Lists;
use crate::solver::postman::CutFamily;
use crate::solver::postman::reduced::Reduced;

/// A binary variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Column {
    /// This is o, which is 1 if the edge is walked once.
    Once(Edge),
    /// This is t, which is 1 if it is walked twice.
    Twice(Edge),
}

/// `index[e]` are the positions in the LP of edge e's o and t.
pub(super) type Index = Vec<[Option<u32>; 2]>;

/// The formulation. It starts with all its columns, and has no permanent rows.
pub(super) struct Model<'a> {
    pub reduced: &'a Reduced,
    /// These are all the columns that some optimum may need.
    columns: Vec<Column>,
    /// This is the objective's constant, for walking each forced edge once.
    forced_cost: Cost,
    /// It divides the cost of every closed walk.
    cost_step: Cost,
    /// It is set for a part of the instance, whose search gets only a few LPs.
    pub is_urgent: bool,
    /// The root's LP starts with these.
    pub first_cuts: Vec<Cut>,
}

impl<'a> Model<'a> {
    pub fn new(reduced: &'a Reduced) -> Self {
        let network = &reduced.network;
        let piece = network.component_labels(reduced.forced.ones());
        let mut columns = Vec::new();
        for edge in reduced.usable.ones() {
            let (u, v) = network.ends(edge);
            if !reduced.forced[edge] {
                columns.push(Column::Once(edge));
            }
            // Going there and back must cover or connect something, and a loop needs no way back.
            let is_useful = piece[u] != piece[v] || !reduced.sets_of[edge].is_empty();
            if u != v && is_useful {
                columns.push(Column::Twice(edge));
            }
        }
        Model {
            reduced,
            columns,
            forced_cost: reduced.forced_cost(),
            cost_step: network.closed_walk_divisor(),
            is_urgent: false,
            first_cuts: Vec::new(),
        }
    }
}

impl Formulation for Model<'_> {
    type Column = Column;
    type Cut = Cut;
    type Index = Index;

    fn cost(&self, column: Column) -> Cost {
        match column {
            Column::Twice(edge) if !self.reduced.forced[edge] => {
                self.reduced.network.cost(edge) * 2
            }
            Column::Once(edge) | Column::Twice(edge) => self.reduced.network.cost(edge),
        }
    }

    fn fixed_cost(&self) -> Cost {
        self.forced_cost
    }

    fn cost_step(&self) -> Cost {
        self.cost_step
    }

    fn is_urgent(&self) -> bool {
        self.is_urgent
    }

    fn upper(&self, _: Column) -> i64 {
        1
    }

    fn first_columns(&self) -> Vec<Column> {
        self.columns.clone()
    }

    fn permanent_rows(&self) -> Vec<Cut> {
        Vec::new()
    }

    fn first_cuts(&self) -> Vec<Cut> {
        self.first_cuts.clone()
    }

    fn index(&self, columns: &[Column]) -> Index {
        let mut index = vec![[None; 2]; self.reduced.network.size()];
        for (&column, position) in columns.iter().zip(0..) {
            match column {
                Column::Once(edge) => index[edge][0] = Some(position),
                Column::Twice(edge) => index[edge][1] = Some(position),
            }
        }
        index
    }

    fn row(&self, cut: &Cut, index: &Index, mut emit: impl FnMut(usize, i64)) -> Side {
        let mut constant = 0;
        let side = cut.row(self.reduced, |edge, [mut once, mut twice]| {
            if self.reduced.forced[edge] {
                // Here o = 1 − t.
                constant += once;
                twice -= once;
                once = 0;
            }
            for (position, coefficient) in index[edge].into_iter().zip([once, twice]) {
                if let Some(position) = position
                    && coefficient != 0
                {
                    emit(position as usize, coefficient);
                }
            }
        });
        Side::AtLeast(side - constant)
    }

    fn family(&self, cut: &Cut) -> &'static str {
        CutFamily::name(match cut {
            Cut::Walk(_)
            | Cut::Connectivity {
                presences: [Presence::CoverSet(_), Presence::CoverSet(_)], ..
            } => CutFamily::Cover,
            Cut::Connectivity { .. } => CutFamily::Edge,
            Cut::Parity { dominoes, .. } if dominoes.is_empty() => CutFamily::Parity,
            Cut::Parity { .. } => CutFamily::Domino,
        })
    }

    fn candidates(&self, _: &Duals<Cut>, _: Fixed) -> impl Iterator<Item = Vec<Column>> {
        std::iter::once(self.columns.clone())
    }

    fn branching_weight(&self, column: Column) -> f64 {
        1.0 + self.cost(column).as_f64()
    }
}

impl Witnessed for Model<'_> {
    fn name(&self, column: Column) -> [usize; 2] {
        match column {
            Column::Once(edge) => [edge, 0],
            Column::Twice(edge) => [edge, 1],
        }
    }

    fn witness(&self, cut: &Cut) -> Lists {
        let evidence = |presence| match presence {
            Presence::Edge(edge) => edge as i128,
            Presence::CoverSet(set) => !(set as i128),
        };
        match cut {
            &Cut::Walk(set) => vec![list([0, set])],
            Cut::Connectivity { shore, presences: [inside, outside] } => {
                vec![vec![1, evidence(*inside), evidence(*outside)], list(shore.ones())]
            }
            Cut::Parity { shore, odd, dominoes } => {
                let mut lists = vec![vec![2], list(shore.ones()), list(odd.iter().copied())];
                for domino in dominoes {
                    lists.push(list(domino.sets));
                    lists.extend(domino.halves.iter().map(|half| list(half.ones())));
                }
                lists
            }
        }
    }
}
