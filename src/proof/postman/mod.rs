//! A postman's two programs. The undirected one knows no traffic rules, and so is a relaxation where
//! there are any.

mod directed;
mod undirected;

use serde_json::Value;

use self::directed::Circuits;
use self::undirected::Walks;
use super::program::{Column, Program, Range, Row, Sparse};
use super::states::StateGraph;
use super::{Checked, Subject, Verification, lower_bound, require};
use crate::cost::Cost;
use crate::format::solution::routes_from_json;
use crate::graph::{Edge, Network, VertexSet};
use crate::problem::Check;
use crate::problem::postman::Instance;
use crate::problem::streets::Streets;
use crate::problem::traffic::UTurn;

impl Subject for Instance {
    const FAMILY: i128 = 2;

    fn features(&self) -> impl Iterator<Item = i64> {
        let marks =
            self.sides().into_ones().chain(self.depot).chain(self.end).map(|mark| mark as i64);
        features(self.network())
            .chain(marks)
            .chain(self.radius().map(|radius| radius.floor_scaled(3) as i64))
            .chain(self.has_free_end().then_some(-1 - i64::from(self.depot.is_some())))
            .chain(features_of_rules(&self.streets))
    }

    fn program(&self, reductions: &[Vec<i128>]) -> Checked<impl Program> {
        match reductions {
            [targets] => {
                require(!self.has_free_end(), "a walk with a free end needs its states")?;
                Walks::new(self, targets).map(Either::Undirected)
            }
            [sides, lengths, arcs] => {
                Circuits::new(self, StateGraph::of_walk(self, lengths, arcs)?, sides)
                    .map(Either::Directed)
            }
            _ => Err("it needs one list, or three".to_owned()),
        }
    }

    fn conclude(&self, bound: Cost) -> Verification {
        let closing = self.way_home().0;
        lower_bound(self.streets.unit.express(bound.max(closing) - closing))
    }

    fn check_json(&self, solution: &Value) -> crate::Result<Check> {
        Ok(self.check(&routes_from_json(solution)?))
    }
}

/// A network's part of a fingerprint.
pub(super) fn features(network: &Network) -> impl Iterator<Item = i64> {
    network.edges().flat_map(|edge| {
        [network.ends(edge).0 as i64, network.ends(edge).1 as i64, network.cost(edge).0]
    })
}

/// The traffic rules' part of a fingerprint, which is empty if there are none.
pub(super) fn features_of_rules(streets: &Streets) -> Vec<i64> {
    let rules = &streets.rules;
    let number = |cost: &Option<Cost>| cost.map_or(-1, |cost| cost.0);
    let mut features = Vec::from_iter(rules.costs.as_flattened().iter().map(number));
    if rules.has_turns() {
        let listed = rules
            .listed
            .iter()
            .map(|(turn, cost)| vec![turn[0] as i64, turn[1] as i64, number(cost)]);
        let banned =
            rules.sequences.iter().map(|arcs| arcs.iter().map(|&arc| arc as i64).collect());
        let mut turns = Vec::from_iter(listed.chain(banned));
        turns.sort_unstable();
        let u_turn = match rules.u_turn {
            UTurn::Free => 0,
            UTurn::Banned => -1,
            UTurn::Priced(cost) => cost.0,
        };
        features.extend(turns.concat().into_iter().chain([
            u_turn,
            rules.sideways[0].0,
            rules.sideways[1].0,
        ]));
    }
    features
}

/// The edges with one end in the set, and their other ends.
pub(super) fn boundary(network: &Network, set: &VertexSet) -> impl Iterator<Item = (Edge, usize)> {
    set.ones().flat_map(|vertex| network.incident(vertex)).copied().filter(|exit| !set[exit.1])
}

/// The program that a `reduce` step asks for.
enum Either {
    Undirected(Walks),
    Directed(Circuits),
}

/// Evaluates an expression on whichever program it is.
macro_rules! either {
    ($either:expr, $program:ident => $value:expr) => {
        match $either {
            Either::Undirected($program) => $value,
            Either::Directed($program) => $value,
        }
    };
}

impl Program for Either {
    type Terms = Sparse;

    fn columns(&self) -> impl Iterator<Item = Column> {
        either!(self, program => Box::new(program.columns()) as Box<dyn Iterator<Item = Column>>)
    }

    fn range(&self, column: Column) -> Range {
        either!(self, program => program.range(column))
    }

    fn cost(&self, column: Column) -> i64 {
        either!(self, program => program.cost(column))
    }

    fn constant(&self) -> i128 {
        either!(self, program => program.constant())
    }

    fn divisor(&self) -> i128 {
        either!(self, program => program.divisor())
    }

    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Sparse>> {
        either!(self, program => program.row(witness))
    }

    fn credits<'a>(&'a self, rows: Vec<(&'a Sparse, i128)>) -> impl Fn(Column, i128) -> i128 {
        either!(self, program => Box::new(program.credits(rows)) as Box<dyn Fn(Column, i128) -> i128>)
    }

    fn join(&self, parents: &[i128], duals: &[i128]) -> Checked<i128> {
        either!(self, program => program.join(parents, duals))
    }
}
