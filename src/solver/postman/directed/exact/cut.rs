//! The rows of the directed model, each with the witness from which it is derived.
//!
//! Column t counts how often transition t is taken, less 1 if it is forced. A link has a column too: how
//! much more often than once its transitions are taken.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::graph::VertexSet;
use crate::mip::Side;
use crate::problem::traffic::State;
use crate::solver::postman::directed::circuit::Circuit;
use crate::solver::postman::reduced::SetId;

/// Transition t has the column t. The surplus of cover set s has the column s above the transitions'.
pub(super) type Column = u32;

/// Why a row holds.
pub(super) enum Witness {
    /// x(δ⁺(s)) = x(δ⁻(s)): the walk leaves a state as often as it enters it.
    Balance(State),
    /// x(C) − surplus = 1, for a link C.
    Link(SetId),
    /// x(C) ≥ 1.
    Cover(SetId),
    /// x(δ⁺(S)) + x(A away from S) + x(B within S) ≥ 1: a walk that meets A at S, and B elsewhere, leaves S.
    Connectivity { shore: VertexSet, sets: [SetId; 2] },
    /// U (x(δ⁺(S)) + x(B within S)) ≥ x_t, for a transition t from S, which is taken at most U times.
    Stray { shore: VertexSet, transition: usize, set: SetId },
    /// Half the sum of some balance rows, link rows and other cuts, with all numbers rounded up. Without
    /// other cuts that is an odd cut, x(δ⁺(S)) ≥ ⌈links across the border of S / 2⌉.
    Half { states: Vec<State>, links: Vec<SetId>, cuts: Vec<Arc<Cut>> },
}

/// A row. Two are equal if their terms and their sides are.
pub(super) struct Cut {
    pub witness: Witness,
    /// These are its nonzero coefficients, by rising column.
    pub terms: Vec<(Column, i64)>,
    pub side: Side,
    /// This many roundings lie on top of each other in it.
    pub rank: usize,
}

impl PartialEq for Cut {
    fn eq(&self, other: &Cut) -> bool {
        self.terms == other.terms && self.side == other.side
    }
}

impl Eq for Cut {}

impl Hash for Cut {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.terms, self.side.value()).hash(hasher);
    }
}

impl Circuit {
    /// Some optimal walk takes no transition more often: once as a service, and once on the shortest
    /// path that follows each service.
    pub(super) fn most_times(&self) -> i64 {
        self.covering.cover_sets.len() as i64 + 1
    }

    pub(super) fn surplus_column(&self, set: SetId) -> Column {
        (self.transitions().len() + set) as Column
    }
}

impl Cut {
    /// Derives the row from its witness.
    pub fn new(circuit: &Circuit, witness: Witness) -> Cut {
        let mut sum = Sum { circuit, terms: Vec::new(), side: 0 };
        let mut rank = 0;
        match &witness {
            &Witness::Balance(state) => sum.balance(state),
            &Witness::Link(set) => sum.link(set),
            &Witness::Cover(set) => sum.cover(set),
            Witness::Connectivity { shore, sets: [inside, outside] } => {
                sum.side = 1;
                sum.leaving(shore, *outside, 1);
                sum.members(*inside, 1, |state| !shore[state]);
            }
            Witness::Stray { shore, transition, set } => {
                assert!(
                    shore[circuit.transitions()[*transition].from],
                    "a cut has a false witness"
                );
                sum.leaving(shore, *set, circuit.most_times());
                sum.add(*transition, -1);
            }
            Witness::Half { states, links, cuts } => {
                for &state in states {
                    sum.balance(state);
                }
                for &set in links {
                    sum.link(set);
                }
                for cut in cuts {
                    sum.terms.extend(&cut.terms);
                    sum.side += cut.side.value();
                }
                rank = 1 + cuts.iter().map(|cut| cut.rank).max().unwrap_or(0);
            }
        }
        let round = |number: i64| if rank > 0 { (number + 1).div_euclid(2) } else { number };
        sum.terms.sort_unstable_by_key(|term| term.0);
        let columns = sum.terms.chunk_by(|a, b| a.0 == b.0);
        let terms = columns.map(|same| (same[0].0, round(same.iter().map(|term| term.1).sum())));
        let side = match witness {
            Witness::Balance(_) | Witness::Link(_) => Side::Exactly(sum.side),
            _ => Side::AtLeast(round(sum.side)),
        };
        Cut { witness, terms: terms.filter(|term| term.1 != 0).collect(), side, rank }
    }
}

/// A row in the making, whose terms may repeat.
struct Sum<'a> {
    circuit: &'a Circuit,
    terms: Vec<(Column, i64)>,
    side: i64,
}

impl Sum<'_> {
    /// Adds a multiple of the times that a transition is taken.
    fn add(&mut self, transition: usize, factor: i64) {
        if self.circuit.covering.forced[transition] {
            self.side -= factor;
        }
        if !self.circuit.fixed[transition] {
            self.terms.push((transition as Column, factor));
        }
    }

    fn balance(&mut self, state: State) {
        let circuit = self.circuit;
        for &(transition, other) in circuit.covering.network.incident(state) {
            if other != state {
                self.add(
                    transition,
                    if circuit.transitions()[transition].from == state { 1 } else { -1 },
                );
            }
        }
    }

    fn cover(&mut self, set: SetId) {
        self.members(set, 1, |_| true);
        self.side += 1;
    }

    fn link(&mut self, set: SetId) {
        self.cover(set);
        self.terms.push((self.circuit.surplus_column(set), -1));
    }

    /// Adds the transitions of a set that have both ends in a `part`.
    fn members(&mut self, set: SetId, factor: i64, part: impl Fn(State) -> bool) {
        let circuit = self.circuit;
        for &member in &circuit.covering.cover_sets[set].edges {
            let transition = &circuit.transitions()[member];
            if part(transition.from) && part(transition.to) {
                self.add(member, factor);
            }
        }
    }

    /// Adds the transitions that leave the shore, and those of a set that lie within it.
    fn leaving(&mut self, shore: &VertexSet, set: SetId, factor: i64) {
        let circuit = self.circuit;
        for &(transition, _) in
            shore.ones().flat_map(|state| circuit.covering.network.incident(state))
        {
            if !shore[circuit.transitions()[transition].to] {
                self.add(transition, factor);
            }
        }
        self.members(set, factor, |state| shore[state]);
    }
}
