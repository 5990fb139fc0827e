//! What the verifier needs of a problem: an integer program that keeps an optimal solution.

use super::Checked;

/// A variable, named by two numbers. What they mean depends on the problem.
pub(crate) type Column = [u32; 2];

/// The least and the greatest value of a column. Neither is negative.
pub(crate) type Range = [i64; 2];

/// Amounts to take off the costs of some columns, in units of 2⁻³².
pub(crate) type Charges = rustc_hash::FxHashMap<Column, i128>;

/// The constraint `terms` ≥ `side`, or `terms` = `side` if it is an equation.
pub(crate) struct Row<Terms> {
    pub terms: Terms,
    pub side: i128,
    pub is_equation: bool,
    /// No column has a larger coefficient, without its sign.
    pub largest: i128,
    /// It takes about this many words of memory.
    pub words: usize,
}

/// Minimises `constant` + Σ cost × column. Some optimal solution of the problem is a whole point
/// within the ranges that keeps every row, unless it costs at least `outside`.
pub(crate) trait Program {
    /// The left side of a row, in whatever form suits [`Self::credits`].
    type Terms;

    /// Every column that can be positive, once.
    fn columns(&self) -> impl Iterator<Item = Column>;

    /// The values of a column, or `[0, 0]` for one that does not exist.
    fn range(&self, column: Column) -> Range;

    /// The cost of a column that can be positive. It is never negative.
    fn cost(&self, column: Column) -> i64;

    /// What every solution pays beside its columns.
    fn constant(&self) -> i128 {
        0
    }

    /// A number that divides the cost of every solution.
    fn divisor(&self) -> i128 {
        1
    }

    /// The least cost of a solution that the program cannot express.
    fn outside(&self) -> Option<i128> {
        None
    }

    /// What a bound on the program says of the problem's objective.
    fn objective(&self, bound: i128) -> i128 {
        bound
    }

    /// The row that a witness gives, if it meets its family's conditions.
    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Self::Terms>>;

    /// For rows with their multipliers, a function from a column and a bar to the column's
    /// Σ multiplier × coefficient. Where that is below the bar it may give more, up to the bar.
    fn credits<'a>(&'a self, rows: Vec<(&'a Self::Terms, i128)>) -> impl Fn(Column, i128) -> i128;

    /// The bound that a `join` step proves.
    fn join(&self, _parents: &[i128], _duals: &[i128]) -> Checked<i128> {
        Err("this problem has no such step".to_owned())
    }

    /// From a `routes` step: charges on columns, of which every solution pays at least a total.
    /// Both are in units of 2⁻³².
    fn routes(&self, _prices: &[&[i128]]) -> Checked<(Charges, i128)> {
        Err("this problem has no such step".to_owned())
    }
}

/// A left side on columns `[i, k]` with k below 2, as pairs of 2 i + k and a coefficient. Repeats
/// add up.
pub(super) type Sparse = Vec<(u32, i32)>;

pub(super) fn sparse_row(terms: Sparse, side: i128, is_equation: bool) -> Row<Sparse> {
    let largest = terms.iter().map(|term| i128::from(term.1).abs()).sum();
    Row { words: terms.len(), terms, side, is_equation, largest }
}

/// [`Program::credits`] for sparse rows, whose columns `[i, k]` have i below `count`.
pub(super) fn sparse_credits(
    count: usize,
    rows: &[(&Sparse, i128)],
) -> impl Fn(Column, i128) -> i128 + use<> {
    let mut credits = vec![0; 2 * count];
    for &(terms, multiplier) in rows {
        for &(slot, factor) in terms {
            credits[slot as usize] += multiplier * i128::from(factor);
        }
    }
    move |[i, k], _| credits[(2 * i + k) as usize]
}

pub(super) fn no_such_row<T>() -> Checked<T> {
    Err("this is the witness of no row".to_owned())
}
