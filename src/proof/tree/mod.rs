//! The branching tree. The program's optimal point lies in an open node, or has been set aside with
//! a bound on its cost: that stays true after every step.

mod pricing;

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::program::{Column, Program, Range, Row};
use super::{Checked, Kind, Step, index, require};

/// Multipliers are in units of 2⁻³².
const ONE: i128 = 1 << 32;
/// The bound of a node that holds nothing.
const EMPTY: i128 = i128::MAX;
/// Rows, nodes and ranges together take at most so many words of 8 bytes.
const MAX_WORDS: usize = 1 << 26;
/// A row takes this many of them beside its terms.
const ROW_WORDS: usize = 30;
/// A column that survives a `fix` takes this many.
const SURVIVOR_WORDS: usize = 6;
const TOO_LARGE: &str = "its numbers are too large";

/// Ranges for some columns.
type Ranges = FxHashMap<Column, Range>;

/// Ranges that hold in all nodes below the one that added them.
struct Trail {
    ranges: Vec<(Column, Range)>,
    /// These hold as well. The chain ends at the root.
    earlier: Option<Rc<Trail>>,
    /// This is the tree's count of memory, which a trail gives back when it is dropped.
    words: Rc<Cell<usize>>,
}

impl Trail {
    /// The words of memory that it takes.
    fn size(&self) -> usize {
        20 + 3 * self.ranges.len()
    }
}

impl Drop for Trail {
    /// Unlinks in a loop, since a deep tree would overflow the stack.
    fn drop(&mut self) {
        self.words.set(self.words.get() - self.size());
        let mut next = self.earlier.take();
        while let Some(mut unshared) = next.and_then(Rc::into_inner) {
            next = unshared.earlier.take();
        }
    }
}

/// A part of the program's points.
#[derive(Clone)]
struct Node {
    /// No point in it costs less.
    bound: i128,
    /// These ranges define it. The root has none.
    trail: Option<Rc<Trail>>,
}

/// The state of one proof, between two of its steps.
pub(super) struct Tree<'a, P: Program> {
    program: &'a P,
    /// `rows[i]` is row i since the last `forget`.
    rows: Vec<Row<P::Terms>>,
    /// After a `fix`, only these columns can still be positive.
    survivors: Option<Ranges>,
    /// These are the open nodes, by their numbers.
    open: FxHashMap<i128, Node>,
    /// This many nodes have been made.
    nodes: i128,
    /// Nothing that has been set aside costs less.
    aside: i128,
    /// Nothing in any open node costs less.
    everywhere: i128,
    /// No solution at all costs less, by a proof that stands beside the tree.
    overall: i128,
    /// The rows and the trails take this many words of memory.
    words: Rc<Cell<usize>>,
}

impl<'a, P: Program> Tree<'a, P> {
    pub fn new(program: &'a P) -> Self {
        Tree {
            program,
            rows: Vec::new(),
            survivors: None,
            open: [(0, Node { bound: program.constant(), trail: None })].into_iter().collect(),
            nodes: 1,
            aside: program.outside().unwrap_or(EMPTY),
            everywhere: 0,
            overall: 0,
            words: Rc::default(),
        }
    }

    /// The bound that the steps so far prove.
    pub fn bound(&self) -> i128 {
        let open = self.open.values().map(|node| node.bound).min().unwrap_or(EMPTY);
        open.max(self.everywhere).min(self.aside).max(self.overall)
    }

    /// Checks a step, and draws its consequences.
    pub fn take(&mut self, step: &Step) -> Checked<()> {
        let lists: Vec<&[i128]> = step.lists.iter().map(Vec::as_slice).collect();
        match (step.kind, &lists[..]) {
            (Kind::Row, _) => {
                let row = self.program.row(&step.lists)?;
                self.words.set(self.words.get() + row.words + ROW_WORDS);
                self.rows.push(row);
            }
            (Kind::Forget, []) => {
                let words: usize = self.rows.drain(..).map(|row| row.words + ROW_WORDS).sum();
                self.words.set(self.words.get() - words);
            }
            (Kind::Bound | Kind::Ray, &[&[id], rows, multipliers]) => {
                let node = self.remove(id)?;
                let bound = self.prove(&node, [rows, multipliers], step.kind == Kind::Ray)?;
                self.open.insert(id, Node { bound: node.bound.max(bound), ..node });
            }
            (Kind::Close, &[&[id]]) => self.aside = self.aside.min(self.remove(id)?.bound),
            (Kind::Fix, &[&[limit], rows, multipliers]) => self.fix(limit, [rows, multipliers])?,
            (Kind::Branch, &[&[id, limit, i, k, value], rows, multipliers, firsts, seconds]) => {
                require(firsts.len() == seconds.len(), "a column lacks one of its two numbers")?;
                let fixed = firsts.iter().zip(seconds).map(|(&i, &k)| column(i, k));
                let fixed: Vec<Column> = fixed.collect::<Checked<_>>()?;
                let node = self.remove(id)?;
                let node = self.narrow(node, limit, [rows, multipliers], &fixed)?;
                self.branch(&node, column(i, k)?, index(value, 1 << 40)? as i64);
            }
            (Kind::Join, &[parents, duals]) => {
                self.overall = self.overall.max(self.round_up(self.program.join(parents, duals)?));
            }
            (Kind::Routes, &[rows, multipliers, ref prices @ ..]) => {
                let (charges, paid) = self.program.routes(prices)?;
                // This proof stands beside the tree, and uses none of its fixings.
                let survivors = self.survivors.take();
                let total =
                    self.price_with(&Ranges::default(), [rows, multipliers], false, charges)?.total;
                self.overall = self.overall.max(self.least_cost(total + paid));
                self.survivors = survivors;
            }
            _ => return Err("it has the wrong shape, or does not belong here".to_owned()),
        }
        let survivors = self.survivors.as_ref().map_or(0, |all| SURVIVOR_WORDS * all.len());
        require(self.words.get() + survivors <= MAX_WORDS, "checking it would take too much memory")
    }

    fn remove(&mut self, id: i128) -> Checked<Node> {
        self.open.remove(&id).ok_or_else(|| format!("node {id} is not open"))
    }

    /// The least cost from this one on that a solution can have.
    fn round_up(&self, cost: i128) -> i128 {
        let divisor = self.program.divisor();
        -(-cost).div_euclid(divisor) * divisor
    }

    /// The same for a total in units of 2⁻³².
    fn least_cost(&self, total: i128) -> i128 {
        self.round_up(-(-total).div_euclid(ONE))
    }

    /// The range in the whole tree.
    fn range(&self, column: Column) -> Range {
        match &self.survivors {
            Some(survivors) => survivors.get(&column).copied().unwrap_or_default(),
            None => self.program.range(column),
        }
    }

    /// The ranges that differ in a node, or `None` if one of them is empty.
    fn ranges(&self, node: &Node) -> Option<Ranges> {
        let mut ranges = Ranges::default();
        for trail in std::iter::successors(node.trail.as_ref(), |trail| trail.earlier.as_ref()) {
            for &(column, [lower, upper]) in &trail.ranges {
                let range = ranges.entry(column).or_insert_with(|| self.range(column));
                *range = [range[0].max(lower), range[1].min(upper)];
            }
        }
        let is_empty = node.bound.max(self.everywhere) == EMPTY
            || ranges.values().any(|[lower, upper]| lower > upper);
        if is_empty { None } else { Some(ranges) }
    }

    /// Visits each column that can be positive, with its range in the whole tree.
    fn each_column(&self, mut visit: impl FnMut(Column, Range) -> Checked<()>) -> Checked<()> {
        match &self.survivors {
            Some(survivors) => {
                for (&column, &range) in survivors {
                    visit(column, range)?;
                }
            }
            None => {
                for column in self.program.columns() {
                    visit(column, self.program.range(column))?;
                }
            }
        }
        Ok(())
    }

    /// The bound that multipliers prove in a node.
    fn prove(&self, node: &Node, multipliers: [&[i128]; 2], is_ray: bool) -> Checked<i128> {
        let Some(local) = self.ranges(node) else { return Ok(EMPTY) };
        let total = self.price(&local, multipliers, is_ray)?.total;
        require(!is_ray || total > 0, "the ray does not show the node to be empty")?;
        Ok(if is_ray { EMPTY } else { self.least_cost(total) })
    }

    /// Sets aside what costs more than `limit`, and gives that in units of 2⁻³².
    fn set_aside_above(&mut self, limit: i128) -> Checked<i128> {
        require(i64::try_from(limit).is_ok(), TOO_LARGE)?;
        self.aside = self.aside.min(self.round_up(limit + 1));
        Ok(limit * ONE)
    }

    /// Reduced-cost fixing in the whole tree, of all that costs more than `limit`.
    fn fix(&mut self, limit: i128, multipliers: [&[i128]; 2]) -> Checked<()> {
        let limit = self.set_aside_above(limit)?;
        let priced = self.price(&Ranges::default(), multipliers, false)?;
        let bound = self.least_cost(priced.total);
        let slack = limit - priced.total;
        let mut survivors = Ranges::default();
        if slack >= 0 {
            self.each_column(|column, range| {
                let range = priced.affordable(column, range, slack);
                if range[1] > 0 {
                    survivors.insert(column, range);
                }
                require(SURVIVOR_WORDS * survivors.len() <= MAX_WORDS, "it leaves too many columns")
            })?;
        }
        drop(priced);
        self.everywhere = self.everywhere.max(if slack >= 0 { bound } else { EMPTY });
        self.survivors = Some(survivors);
        Ok(())
    }

    /// Raises the node's bound, and narrows the ranges of some columns in it.
    fn narrow(
        &mut self,
        node: Node,
        limit: i128,
        multipliers: [&[i128]; 2],
        fixed: &[Column],
    ) -> Checked<Node> {
        let Some(local) = self.ranges(&node) else { return Ok(Node { bound: EMPTY, trail: None }) };
        let limit = if fixed.is_empty() { 0 } else { self.set_aside_above(limit)? };
        let priced = self.price(&local, multipliers, false)?;
        let bound = node.bound.max(self.least_cost(priced.total));
        let slack = limit - priced.total;
        if slack < 0 && !fixed.is_empty() {
            return Ok(Node { bound: EMPTY, trail: None });
        }
        let narrowed = fixed.iter().map(|&column| {
            let range = local.get(&column).copied().unwrap_or_else(|| self.range(column));
            (column, priced.affordable(column, range, slack))
        });
        Ok(Node { bound, trail: Some(self.extend(&node, narrowed.collect())) })
    }

    /// A whole number is at most `value` or above it, so the two children leave nothing out.
    fn branch(&mut self, node: &Node, column: Column, value: i64) {
        for range in [[0, value], [value + 1, i64::MAX]] {
            let trail = Some(self.extend(node, vec![(column, range)]));
            self.open.insert(self.nodes, Node { bound: node.bound, trail });
            self.nodes += 1;
        }
    }

    /// A node's trail with further ranges.
    fn extend(&self, node: &Node, ranges: Vec<(Column, Range)>) -> Rc<Trail> {
        let trail = Trail { ranges, earlier: node.trail.clone(), words: self.words.clone() };
        self.words.set(self.words.get() + trail.size());
        Rc::new(trail)
    }
}

/// The column that two numbers of a step name.
fn column(first: i128, second: i128) -> Checked<Column> {
    Ok([index(first, 1 << 30)? as u32, index(second, 1 << 30)? as u32])
}
