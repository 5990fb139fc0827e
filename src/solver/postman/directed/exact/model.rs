//! The directed model, as the engine sees it.

use super::cut::{Column, Cut, Witness};
use crate::certify::{Witnessed, list};
use crate::cost::Cost;
use crate::graph::greatest_common_divisor;
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::proof::Lists;
use crate::solver::postman::CutFamily;
use crate::solver::postman::directed::circuit::Circuit;

/// The formulation. It starts with all its columns, and with the rows of the states and the links.
pub(super) struct Model<'a> {
    circuit: &'a Circuit,
    /// These are all columns that can be positive.
    columns: Vec<Column>,
    /// This is the objective's constant, for taking each forced transition once.
    forced_cost: Cost,
    /// It divides the cost of every transition.
    cost_step: Cost,
    /// It is set for a part of the instance, whose search gets only a few LPs.
    pub is_urgent: bool,
    /// It is set if the circuit forgets some rules. Then only the root is solved.
    pub is_relaxation: bool,
}

impl<'a> Model<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let transitions = circuit.fixed.zeroes().map(|transition| transition as Column);
        let surpluses = circuit.links.iter().flatten().map(|&set| circuit.surplus_column(set));
        let costs = circuit.transitions().iter().map(|transition| transition.cost.0);
        Model {
            circuit,
            columns: transitions.chain(surpluses).collect(),
            forced_cost: circuit.covering.forced_cost(),
            cost_step: Cost(costs.fold(0, greatest_common_divisor).max(1)),
            is_urgent: false,
            is_relaxation: false,
        }
    }

    /// The number of columns, with those that cannot be positive.
    pub fn width(&self) -> usize {
        self.circuit.transitions().len() + self.circuit.covering.cover_sets.len()
    }

    /// The link whose surplus a column is, unless it is a transition's.
    fn link(&self, column: Column) -> Option<usize> {
        (column as usize).checked_sub(self.circuit.transitions().len())
    }
}

impl Formulation for Model<'_> {
    type Column = Column;
    type Cut = Cut;
    /// `index[j]` is the position of column j in the LP, if it is there.
    type Index = Vec<Option<u32>>;

    fn is_relaxation(&self) -> bool {
        self.is_relaxation
    }

    fn most_branchings(&self) -> usize {
        if self.is_relaxation { 0 } else { usize::MAX }
    }

    fn is_urgent(&self) -> bool {
        self.is_urgent
    }

    /// Odd cuts lie all over the network and hardly overlap, so a round can take them all.
    fn cuts_per_round(&self) -> usize {
        self.circuit.streets.order() / 2
    }

    fn cost(&self, column: Column) -> Cost {
        self.circuit
            .transitions()
            .get(column as usize)
            .map_or(Cost::ZERO, |transition| transition.cost)
    }

    fn fixed_cost(&self) -> Cost {
        self.forced_cost
    }

    fn cost_step(&self) -> Cost {
        self.cost_step
    }

    fn upper(&self, column: Column) -> i64 {
        let members =
            self.link(column).map_or(1, |set| self.circuit.covering.cover_sets[set].edges.len());
        self.circuit.most_times() * members as i64
    }

    fn first_columns(&self) -> Vec<Column> {
        self.columns.clone()
    }

    fn permanent_rows(&self) -> Vec<Cut> {
        let balances = (0..self.circuit.states.order()).map(Witness::Balance);
        let links = self.circuit.links.iter().flatten().map(|&set| Witness::Link(set));
        balances.chain(links).map(|witness| Cut::new(self.circuit, witness)).collect()
    }

    fn index(&self, columns: &[Column]) -> Self::Index {
        let mut index = vec![None; self.width()];
        for (&column, position) in columns.iter().zip(0..) {
            index[column as usize] = Some(position);
        }
        index
    }

    fn row(&self, cut: &Cut, index: &Self::Index, mut term: impl FnMut(usize, i64)) -> Side {
        for &(column, coefficient) in &cut.terms {
            if let Some(position) = index[column as usize] {
                term(position as usize, coefficient);
            }
        }
        cut.side
    }

    fn family(&self, cut: &Cut) -> &'static str {
        CutFamily::name(match &cut.witness {
            Witness::Stray { .. } => CutFamily::Edge,
            Witness::Half { cuts, .. } if cuts.is_empty() => CutFamily::Parity,
            Witness::Half { .. } => CutFamily::ZeroHalf,
            _ => CutFamily::Cover,
        })
    }

    fn candidates(&self, _: &Duals<Cut>, _: Fixed) -> impl Iterator<Item = Vec<Column>> {
        std::iter::once(self.columns.clone())
    }

    /// A street's surplus counts for more than its directions, which the LP can often just exchange.
    fn branching_weight(&self, column: Column) -> f64 {
        match self.link(column) {
            Some(set) => {
                1.0 + 2.0
                    * self.cost(self.circuit.covering.cover_sets[set].edges[0] as Column).as_f64()
            }
            None => 1.0 + self.cost(column).as_f64(),
        }
    }
}

impl Witnessed for Model<'_> {
    fn name(&self, column: Column) -> [usize; 2] {
        self.link(column).map_or([column as usize, 0], |set| [set, 1])
    }

    fn witness(&self, cut: &Cut) -> Lists {
        match &cut.witness {
            &Witness::Balance(state) => vec![list([0, state])],
            &Witness::Link(set) => vec![list([1, set])],
            &Witness::Cover(set) => vec![list([2, set])],
            Witness::Connectivity { shore, sets: [inside, outside] } => {
                vec![list([3, *inside, *outside]), list(shore.ones())]
            }
            Witness::Stray { shore, transition, set } => {
                vec![list([4, *transition, *set]), list(shore.ones())]
            }
            Witness::Half { states, links, cuts } => {
                let [states, links] = [states, links].map(|numbers| list(numbers.iter().copied()));
                let own = [list([5, cuts.len()]), states, links];
                own.into_iter().chain(cuts.iter().flat_map(|cut| self.witness(cut))).collect()
            }
        }
    }
}
