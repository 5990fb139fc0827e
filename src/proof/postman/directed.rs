//! Closed walks in a state graph. The column `[t, 0]` counts how often transition t is taken, less 1 if it
//! is a cover set by itself. `[s, 1]` is how much more often than once those of cover set s are.

use std::collections::BTreeMap;

use crate::graph::{VertexSet, greatest_common_divisor, vertex_set};
use crate::problem::postman::Instance;
use crate::proof::program::{
    Column, Program, Range, Row, Sparse, no_such_row, sparse_credits, sparse_row,
};
use crate::proof::states::StateGraph;
use crate::proof::{Checked, index, members, require};

/// A row may have this many roundings on top of each other.
const MAX_RANK: usize = 8;

/// The program of a directed walk. `formulations/postman-directed.md` says why its rows hold.
pub(super) struct Circuits {
    graph: StateGraph,
    /// `incident[s]` are the transitions that leave or enter state s, without loops.
    incident: Vec<Vec<usize>>,
    /// A walk takes a transition of each: one for each listed side, and then the closing one alone.
    sets: Vec<Vec<usize>>,
    /// Each of these transitions is a set by itself.
    forced: VertexSet,
    /// It divides the cost of every transition.
    divisor: i128,
}

/// A row in the making: `terms` ≥ `side`. A term's key is 2 i + k for the column `[i, k]`.
#[derive(Default)]
struct Sum {
    terms: BTreeMap<usize, i128>,
    side: i128,
}

/// The lists of a witness that have yet to be read.
type Unread<'a> = std::slice::Iter<'a, Vec<i128>>;

impl Circuits {
    /// Keeps the cover sets of the `sides`.
    pub fn new(instance: &Instance, graph: StateGraph, sides: &[i128]) -> Checked<Circuits> {
        let mut coverers = vec![Vec::new(); instance.sides().len()];
        let mut incident = vec![Vec::new(); graph.order];
        let mut coverage = instance.coverage();
        let mut entries = 0;
        for (number, transition) in graph.transitions.iter().enumerate() {
            for side in transition.arc.map_or(Vec::new(), |arc| coverage.sides(arc)) {
                coverers[side].push(number);
                entries += 1;
            }
            Instance::check_entries(entries).map_err(|error| format!("{error:#}"))?;
            if transition.from != transition.to {
                incident[transition.from].push(number);
                incident[transition.to].push(number);
            }
        }
        let count = coverers.len();
        let mut sets = Vec::new();
        for &side in sides {
            let set = std::mem::take(&mut coverers[index(side, count)?]);
            require(!set.is_empty(), "it lists something twice, or that needs no cover")?;
            sets.push(set);
        }
        sets.extend(graph.closing.map(|closing| vec![closing]));
        let alone = sets.iter().filter(|set| set.len() == 1).map(|set| set[0]);
        let forced = vertex_set(graph.transitions.len(), alone);
        let costs = graph.transitions.iter().map(|transition| transition.cost);
        let divisor = costs.fold(0, greatest_common_divisor).max(1).into();
        Ok(Circuits { graph, incident, sets, forced, divisor })
    }

    /// Some optimal walk takes no transition more often. It is one transition of each set, with a simple
    /// path after each.
    fn most_times(&self) -> i64 {
        self.sets.len() as i64 + 1
    }

    /// Reads one witness. Gives its row, and whether that is an equation.
    fn derive(&self, unread: &mut Unread, rank: usize) -> Checked<(Sum, bool)> {
        let mut next = || unread.next().map_or_else(no_such_row, Ok);
        let mut sum = Sum::default();
        let head = next()?;
        match head[..] {
            [0, state] => self.balance(&mut sum, index(state, self.graph.order)?),
            [1, set] => self.link(&mut sum, index(set, self.sets.len())?),
            [2, set] => self.cover(&mut sum, index(set, self.sets.len())?),
            [3, inside, outside] => {
                let shore = self.shore(next()?)?;
                sum.side = 1;
                self.leaving(&mut sum, &shore, index(outside, self.sets.len())?, 1);
                self.members(&mut sum, index(inside, self.sets.len())?, 1, |state| !shore[state]);
            }
            [4, transition, set] => {
                let shore = self.shore(next()?)?;
                let transition = index(transition, self.graph.transitions.len())?;
                require(
                    shore[self.graph.transitions[transition].from],
                    "its evidence lies on the wrong side",
                )?;
                self.leaving(
                    &mut sum,
                    &shore,
                    index(set, self.sets.len())?,
                    self.most_times().into(),
                );
                self.add(&mut sum, transition, -1);
            }
            [5, count] if rank < MAX_RANK => {
                for state in members(next()?, self.graph.order)? {
                    self.balance(&mut sum, state);
                }
                for set in members(next()?, self.sets.len())? {
                    self.link(&mut sum, set);
                }
                for _ in 0..count {
                    let (part, _) = self.derive(unread, rank + 1)?;
                    sum.side += part.side;
                    for (key, coefficient) in part.terms {
                        *sum.terms.entry(key).or_default() += coefficient;
                    }
                }
                // No column is negative, so rounding up keeps the row. Then its left side is whole.
                for number in sum.terms.values_mut().chain([&mut sum.side]) {
                    *number = (*number + 1).div_euclid(2);
                }
            }
            _ => return no_such_row(),
        }
        sum.terms.retain(|_, coefficient| *coefficient != 0);
        Ok((sum, head[0] <= 1))
    }

    fn shore(&self, list: &[i128]) -> Checked<VertexSet> {
        Ok(vertex_set(self.graph.order, members(list, self.graph.order)?))
    }

    /// Adds a multiple of the times that a transition is taken.
    fn add(&self, sum: &mut Sum, transition: usize, factor: i128) {
        if self.forced[transition] {
            sum.side -= factor;
        }
        if Some(transition) != self.graph.closing {
            *sum.terms.entry(2 * transition).or_default() += factor;
        }
    }

    /// x(δ⁺(s)) − x(δ⁻(s)) = 0.
    fn balance(&self, sum: &mut Sum, state: usize) {
        for &transition in &self.incident[state] {
            self.add(
                sum,
                transition,
                if self.graph.transitions[transition].from == state { 1 } else { -1 },
            );
        }
    }

    /// x(C) ≥ 1.
    fn cover(&self, sum: &mut Sum, set: usize) {
        self.members(sum, set, 1, |_| true);
        sum.side += 1;
    }

    /// x(C) − surplus = 1.
    fn link(&self, sum: &mut Sum, set: usize) {
        self.cover(sum, set);
        *sum.terms.entry(2 * set + 1).or_default() -= 1;
    }

    /// Adds the transitions of a set that have both ends in a `part`.
    fn members(&self, sum: &mut Sum, set: usize, factor: i128, part: impl Fn(usize) -> bool) {
        for &member in &self.sets[set] {
            let transition = &self.graph.transitions[member];
            if part(transition.from) && part(transition.to) {
                self.add(sum, member, factor);
            }
        }
    }

    /// Adds the transitions that leave the shore, and those of a set within it. If none of those is
    /// taken, the walk keeps out of the shore, since it meets the set elsewhere.
    fn leaving(&self, sum: &mut Sum, shore: &VertexSet, set: usize, factor: i128) {
        for &transition in shore.ones().flat_map(|state| &self.incident[state]) {
            if !shore[self.graph.transitions[transition].to] {
                self.add(sum, transition, factor);
            }
        }
        self.members(sum, set, factor, |state| shore[state]);
    }
}

impl Program for Circuits {
    type Terms = Sparse;

    fn columns(&self) -> impl Iterator<Item = Column> {
        let counts = [self.graph.transitions.len(), self.sets.len()];
        (0..2).flat_map(move |k| (0..counts[k as usize] as u32).map(move |i| [i, k]))
    }

    fn range(&self, [i, k]: Column) -> Range {
        let i = i as usize;
        let transitions = match k {
            0 => usize::from(i < self.graph.transitions.len() && Some(i) != self.graph.closing),
            1 => self.sets.get(i).map_or(0, Vec::len),
            _ => 0,
        };
        [0, self.most_times() * transitions as i64]
    }

    fn cost(&self, [i, k]: Column) -> i64 {
        if k == 0 { self.graph.transitions[i as usize].cost } else { 0 }
    }

    fn constant(&self) -> i128 {
        self.forced.ones().map(|forced| i128::from(self.graph.transitions[forced].cost)).sum()
    }

    fn divisor(&self) -> i128 {
        self.divisor
    }

    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Sparse>> {
        let mut unread = witness.iter();
        let (sum, is_equation) = self.derive(&mut unread, 0)?;
        require(unread.next().is_none(), "its witness has lists to spare")?;
        let term =
            |(key, coefficient): (usize, i128)| Some((key as u32, coefficient.try_into().ok()?));
        let terms = sum.terms.into_iter().map(term).collect::<Option<_>>();
        Ok(sparse_row(terms.ok_or("its coefficients are too large")?, sum.side, is_equation))
    }

    fn credits<'a>(&'a self, rows: Vec<(&'a Sparse, i128)>) -> impl Fn(Column, i128) -> i128 {
        sparse_credits(self.graph.transitions.len().max(self.sets.len()), &rows)
    }
}
