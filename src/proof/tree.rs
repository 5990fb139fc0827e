//! The branching tree. The program's optimal point lies in an open node, or has been set aside with
//! a bound on its cost: that stays true after every step.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::program::{Charges, Column, Program, Range, Row};
use super::{Checked, Kind, Step, index, require};

/// Multipliers are in units of 2⁻³².
const ONE: i128 = 1 << 32;
/// The bound of a node that holds nothing.
const EMPTY: i128 = i128::MAX;
/// Σ |multiplier| × coefficient stays below this, so that no sum for one column overflows.
const MAX_WEIGHT: i128 = 1 << 110;
/// Rows, nodes and ranges together take at most so many words of 8 bytes.
const MAX_WORDS: usize = 1 << 26;
const TOO_LARGE: &str = "its numbers are too large";

type Ranges = FxHashMap<Column, Range>;

/// Ranges that hold in all nodes below the one that added them.
struct Trail {
    ranges: Vec<(Column, Range)>,
    earlier: Option<Rc<Trail>>,
    words: Rc<Cell<usize>>,
}

impl Trail {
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

#[derive(Clone)]
struct Node {
    bound: i128,
    trail: Option<Rc<Trail>>,
}

pub(super) struct Tree<'a, P: Program> {
    program: &'a P,
    rows: Vec<Row<P::Terms>>,
    /// After a `fix`, the columns that can still be positive.
    survivors: Option<Ranges>,
    open: FxHashMap<i128, Node>,
    nodes: i128,
    /// Bounds on all that is set aside, on all open nodes together, and on the whole problem.
    aside: i128,
    everywhere: i128,
    overall: i128,
    words: Rc<Cell<usize>>,
}

/// What multipliers prove in some ranges, in units of 2⁻³², and a column's reduced cost. One that
/// is above a threshold may come out too low, and is still above it.
struct Priced<'a> {
    total: i128,
    reduced: Box<dyn Fn(Column, i128) -> i128 + 'a>,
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

    pub fn bound(&self) -> i128 {
        let open = self.open.values().map(|node| node.bound).min().unwrap_or(EMPTY);
        open.max(self.everywhere).min(self.aside).max(self.overall)
    }

    pub fn take(&mut self, step: &Step) -> Checked<()> {
        let lists: Vec<&[i128]> = step.lists.iter().map(Vec::as_slice).collect();
        match (step.kind, &lists[..]) {
            (Kind::Row, _) => {
                let row = self.program.row(&step.lists)?;
                self.words.set(self.words.get() + row.words + 30);
                self.rows.push(row);
            }
            (Kind::Forget, []) => {
                let words: usize = self.rows.drain(..).map(|row| row.words + 30).sum();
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
        let survivors = self.survivors.as_ref().map_or(0, |all| 6 * all.len());
        require(self.words.get() + survivors <= MAX_WORDS, "checking it would take too much memory")
    }

    fn remove(&mut self, id: i128) -> Checked<Node> {
        self.open.remove(&id).ok_or_else(|| format!("node {id} is not open"))
    }

    fn round_up(&self, cost: i128) -> i128 {
        let divisor = self.program.divisor();
        -(-cost).div_euclid(divisor) * divisor
    }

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
        (node.bound.max(self.everywhere) != EMPTY
            && ranges.values().all(|[lower, upper]| lower <= upper))
        .then_some(ranges)
    }

    fn each_column(&self, mut visit: impl FnMut(Column, Range) -> Checked<()>) -> Checked<()> {
        match &self.survivors {
            Some(survivors) => {
                survivors.iter().try_for_each(|(&column, &range)| visit(column, range))
            }
            None => self.program.columns().try_for_each(|c| visit(c, self.program.range(c))),
        }
    }

    fn price(
        &self,
        local: &Ranges,
        multipliers: [&[i128]; 2],
        is_ray: bool,
    ) -> Checked<Priced<'_>> {
        self.price_with(local, multipliers, is_ray, Charges::default())
    }

    /// π·b + Σ min(r l, r u), with r = c − charges − πA. For a ray all costs count as 0.
    ///
    /// Each row needs one multiplier, which is not negative unless the row is an equation.
    fn price_with(
        &self,
        local: &Ranges,
        [rows, multipliers]: [&[i128]; 2],
        is_ray: bool,
        charges: Charges,
    ) -> Checked<Priced<'_>> {
        require(rows.len() == multipliers.len(), "rows and multipliers differ in number")?;
        let scale = if is_ray { 0 } else { ONE };
        let (mut total, mut weight, mut terms) =
            (scale * self.program.constant(), 0i128, Vec::new());
        let mut is_used = vec![false; self.rows.len()];
        for (&number, &multiplier) in rows.iter().zip(multipliers) {
            let number = index(number, self.rows.len())?;
            require(!std::mem::replace(&mut is_used[number], true), "it names a row twice")?;
            let row = &self.rows[number];
            require(multiplier >= 0 || row.is_equation, "an inequality has a negative multiplier")?;
            let size =
                multiplier.saturating_abs().saturating_mul(row.largest.max(row.side.abs()).max(1));
            weight = weight.saturating_add(size);
            require(weight < MAX_WEIGHT, TOO_LARGE)?;
            total += multiplier * row.side;
            terms.push((&row.terms, multiplier));
        }
        let credit = self.program.credits(terms);
        let reduced = move |column, threshold: i128| {
            let cost =
                scale * i128::from(self.program.cost(column)) - charges.get(&column).unwrap_or(&0);
            cost - credit(column, cost.saturating_sub(threshold))
        };
        let mut add = |column, [lower, upper]: Range, sign: i128| {
            let reduced =
                if upper > 0 { reduced(column, if lower > 0 { EMPTY } else { 0 }) } else { 0 };
            let value = if reduced < 0 { upper } else { lower };
            if value != 0 {
                let sum = reduced
                    .checked_mul(sign * i128::from(value))
                    .and_then(|share| total.checked_add(share));
                total = sum.filter(|sum| sum.unsigned_abs() < 1 << 124).ok_or(TOO_LARGE)?;
            }
            Ok(())
        };
        self.each_column(|column, range| add(column, range, 1))?;
        for (&column, &range) in local {
            add(column, self.range(column), -1).and(add(column, range, 1))?;
        }
        Ok(Priced { total, reduced: Box::new(reduced) })
    }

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

    fn fix(&mut self, limit: i128, multipliers: [&[i128]; 2]) -> Checked<()> {
        let limit = self.set_aside_above(limit)?;
        let (priced, mut survivors) =
            (self.price(&Ranges::default(), multipliers, false)?, Ranges::default());
        let (bound, slack) = (self.least_cost(priced.total), limit - priced.total);
        if slack >= 0 {
            self.each_column(|column, range| {
                let range = priced.affordable(column, range, slack);
                survivors.extend((range[1] > 0).then_some((column, range)));
                require(6 * survivors.len() <= MAX_WORDS, "it leaves too many columns")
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
        let (bound, slack) = (node.bound.max(self.least_cost(priced.total)), limit - priced.total);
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

    fn extend(&self, node: &Node, ranges: Vec<(Column, Range)>) -> Rc<Trail> {
        let trail = Trail { ranges, earlier: node.trail.clone(), words: self.words.clone() };
        self.words.set(self.words.get() + trail.size());
        Rc::new(trail)
    }
}

impl Priced<'_> {
    /// The values that raise the total by no more than `slack`, which is not negative.
    fn affordable(&self, column: Column, [lower, upper]: Range, slack: i128) -> Range {
        let reduced = if lower < upper { (self.reduced)(column, slack + 1) } else { 0 };
        let steps = |price: i128| {
            if price > slack { 0 } else { (slack / price).min((upper - lower).into()) as i64 }
        };
        match reduced {
            0 => [lower, upper],
            1.. => [lower, lower + steps(reduced)],
            _ => [upper - steps(-reduced), upper],
        }
    }
}

fn column(first: i128, second: i128) -> Checked<Column> {
    Ok([index(first, 1 << 30)? as u32, index(second, 1 << 30)? as u32])
}
