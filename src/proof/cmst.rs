//! Trees directed away from the root. The column `[i, j]` says whether i is j's parent.

use serde_json::Value;

use super::program::{Column, Program, Range, Row, no_such_row};
use super::{Checked, Subject, Verification, lower_bound, members, require};
use crate::cost::Cost;
use crate::format::tree_from_json;
use crate::graph::{Vertex, VertexSet, vertex_set};
use crate::problem::Check;
use crate::problem::cmst::Instance;

impl Subject for Instance {
    const FAMILY: i128 = 4;

    fn features(&self) -> impl Iterator<Item = i64> {
        let loads = self.demands.amounts.iter().chain([&self.demands.capacity]).map(|load| load.0);
        self.costs.iter().map(|cost| cost.0).chain(loads)
    }

    fn program(&self, _: &[Vec<i128>]) -> Checked<impl Program> {
        Ok(Trees(self))
    }

    fn conclude(&self, bound: Cost) -> Verification {
        lower_bound(self.unit.express(bound))
    }

    fn check_json(&self, solution: &Value) -> crate::Result<Check> {
        Ok(self.check(&tree_from_json(solution)?))
    }
}

/// The program of a tree: a column for each arc that an optimum may need.
struct Trees<'a>(&'a Instance);

/// The left side of a row on the arcs into a set, by its family. `formulations/spanning-tree.md`
/// says why the rows hold.
enum Terms {
    /// Each arc counts 1.
    Count(VertexSet),
    /// Each counts k, and 1 more if its tail's demand is at most `room`.
    Root { set: VertexSet, k: i128, room: i128 },
    /// Each counts Q less its tail's demand. An arc out of the set counts minus its head's.
    Multistar(VertexSet),
}

impl Trees<'_> {
    fn demand(&self, vertex: Vertex) -> i128 {
        self.0.demands.amounts[vertex].0.into()
    }

    fn coefficient(&self, terms: &Terms, tail: Vertex, head: Vertex) -> i128 {
        match (terms, terms.set()[tail], terms.set()[head]) {
            (Terms::Count(_), false, true) => 1,
            (Terms::Root { k, room, .. }, false, true) => {
                k + i128::from(self.demand(tail) <= *room)
            }
            (Terms::Multistar(_), false, true) => {
                i128::from(self.0.demands.capacity.0) - self.demand(tail)
            }
            (Terms::Multistar(_), true, false) => -self.demand(head),
            _ => 0,
        }
    }
}

impl Terms {
    fn set(&self) -> &VertexSet {
        let (Terms::Count(set) | Terms::Root { set, .. } | Terms::Multistar(set)) = self;
        set
    }
}

impl Program for Trees<'_> {
    type Terms = Terms;

    fn columns(&self) -> impl Iterator<Item = Column> {
        let root = self.0.root() as u32;
        (0..root).flat_map(move |head| (0..=root).map(move |tail| [tail, head]))
    }

    /// A subtree can hang from the root instead of from a vertex that is no nearer.
    fn range(&self, [tail, head]: Column) -> Range {
        let [tail, head] = [tail as Vertex, head as Vertex];
        let root = self.0.root();
        if head >= root || tail > root || tail == head {
            return [0, 0];
        }
        let fits = self.demand(tail) + self.demand(head) <= self.0.demands.capacity.0.into();
        let is_nearer = self.0.costs_from(head)[tail] < self.0.costs_from(head)[root];
        [0, (tail == root || (fits && is_nearer)).into()]
    }

    fn cost(&self, [tail, head]: Column) -> i64 {
        self.0.costs_from(head as Vertex)[tail as Vertex].0
    }

    /// Every row needs a set that is not empty and does not hold the root, so that a path from the
    /// root has to enter it. The equation needs a single vertex, since a set may be entered twice.
    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Terms>> {
        let root = self.0.root();
        let capacity = i128::from(self.0.demands.capacity.0);
        let [head, set] = witness else { return no_such_row() };
        let set = vertex_set(root + 1, members(set, root)?);
        require(!set.is_clear(), "its set is empty")?;
        let demand: i128 = set.ones().map(|vertex| self.demand(vertex)).sum();
        let k = ((demand + capacity - 1) / capacity).max(1);
        let (terms, side) = match head[..] {
            [0] => {
                require(set.count_ones(..) == 1, "its set is not a single vertex")?;
                (Terms::Count(set), 1)
            }
            [1] => (Terms::Count(set), k),
            [2] => (Terms::Root { set, k, room: k * capacity - demand }, k * (k + 1)),
            [3] => (Terms::Multistar(set), demand),
            _ => return no_such_row(),
        };
        Ok(Row {
            terms,
            side,
            is_equation: head[0] == 0,
            largest: 2 * capacity * k,
            words: root / 64,
        })
    }

    /// Only a row whose set holds the head gives an arc anything, and most if its tail is the root.
    fn credits<'a>(&'a self, rows: Vec<(&'a Terms, i128)>) -> impl Fn(Column, i128) -> i128 {
        let root = self.0.root();
        let mut most = vec![0; root];
        for &(terms, multiplier) in &rows {
            for head in terms.set().ones() {
                most[head] += multiplier * self.coefficient(terms, root, head);
            }
        }
        move |[tail, head], bar| {
            let [tail, head] = [tail as Vertex, head as Vertex];
            if most[head] < bar {
                return most[head];
            }
            rows.iter()
                .map(|&(terms, multiplier)| multiplier * self.coefficient(terms, tail, head))
                .sum()
        }
    }
}
