//! The engine against enumeration, on small integer programs that it sees only piece by piece.

use std::sync::Arc;

use rand::Rng;

use super::*;
use crate::cost::{Cost, Unit};
use crate::run::{Outcome, Scoreboard, Settings, Status, Stopped, random};

/// An integer program with all its numbers written out.
struct Program {
    /// `costs[j]` is the cost of column j.
    costs: Vec<Cost>,
    /// `uppers[j]` is its greatest value.
    uppers: Vec<i64>,
    /// The first is permanent, and the others wait to be separated.
    rows: Vec<(Vec<i64>, Side)>,
}

impl Program {
    fn random(seed: u64) -> Program {
        let mut random = random(seed, 0);
        let width = random.random_range(1..=7);
        let largest = [1, 20, 1000, Cost::MAX_EDGE.0][seed as usize % 4];
        let rows = (0..random.random_range(1..=6)).map(|row| {
            let coefficients = (0..width).map(|_| random.random_range(-3..=7)).collect();
            let value = random.random_range(0..=14);
            let is_equation = row == 0 && seed.is_multiple_of(3);
            let side = if is_equation { Side::Exactly(value) } else { Side::AtLeast(value) };
            (coefficients, side)
        });
        Program {
            rows: rows.collect(),
            costs: (0..width).map(|_| Cost(random.random_range(0..=largest))).collect(),
            uppers: (0..width).map(|_| random.random_range(1..=3)).collect(),
        }
    }

    /// The cost of a point, if it is feasible.
    fn evaluate(&self, values: &[i64]) -> Option<Cost> {
        let holds = |(coefficients, side): &(Vec<i64>, Side)| {
            let activity: i64 = coefficients.iter().zip(values).map(|(a, x)| a * x).sum();
            activity == side.value()
                || (activity > side.value() && matches!(side, Side::AtLeast(_)))
        };
        let cost = self.costs.iter().zip(values).map(|(&c, &x)| c * x).sum();
        self.rows.iter().all(holds).then_some(cost)
    }

    /// All solutions, from the cheapest to the dearest.
    fn solutions(&self) -> Vec<(Cost, Vec<i64>)> {
        let extend = |all: Vec<Vec<i64>>, &upper: &i64| {
            all.iter()
                .flat_map(|start| (0..=upper).map(move |x| [&start[..], &[x]].concat()))
                .collect()
        };
        let all = self.uppers.iter().fold(vec![Vec::new()], extend);
        let mut feasible: Vec<_> =
            all.into_iter().filter_map(|x| Some((self.evaluate(&x)?, x))).collect();
        feasible.sort();
        feasible
    }

    fn solve(&self, settings: &Settings, start: Option<Vec<i64>>) -> Outcome<Vec<i64>> {
        let checker =
            |values: &Vec<i64>| self.evaluate(values).ok_or_else(|| "infeasible".to_owned());
        let board = Scoreboard::new(settings, Unit::WHOLE, checker);
        if let Some(start) = start {
            board.offer(start);
        }
        board.guard(|| branch_and_cut(self, || Lazy(self, &board), &board, &mut |_| ()));
        let outcome = board.finish();
        assert_eq!(outcome.internal_error, None);
        outcome
    }
}

impl Formulation for Program {
    type Column = usize;
    type Cut = usize;
    type Index = Vec<usize>;

    fn cost(&self, column: usize) -> Cost {
        self.costs[column]
    }

    fn upper(&self, column: usize) -> i64 {
        self.uppers[column]
    }

    fn first_columns(&self) -> Vec<usize> {
        vec![0]
    }

    fn permanent_rows(&self) -> Vec<usize> {
        vec![0]
    }

    fn index(&self, columns: &[usize]) -> Vec<usize> {
        columns.to_vec()
    }

    fn row(&self, &row: &usize, index: &Vec<usize>, mut term: impl FnMut(usize, i64)) -> Side {
        for (position, &column) in index.iter().enumerate() {
            term(position, self.rows[row].0[column]);
        }
        self.rows[row].1
    }

    fn family(&self, _: &usize) -> &'static str {
        "lazy"
    }

    fn candidates(&self, _: &Duals<usize>, _: Fixed) -> impl Iterator<Item = Vec<usize>> {
        (0..self.costs.len()).map(|column| vec![column])
    }

    fn branching_weight(&self, _: usize) -> f64 {
        1.0
    }
}

/// Has no heuristic, so a node that is wrongly pruned shows as a wrong optimum.
struct Lazy<'a>(&'a Program, &'a Scoreboard<'a, Vec<i64>>);

impl Separator<Program> for Lazy<'_> {
    fn separate(
        &mut self,
        _: &Point<usize>,
        _: &[Arc<usize>],
        _: Effort,
    ) -> Result<Vec<usize>, Stopped> {
        Ok((1..self.0.rows.len()).collect())
    }

    fn round(&mut self, point: &Point<usize>, _: Effort) -> Result<(), Stopped> {
        let mut values = vec![0; self.0.costs.len()];
        for &(column, x) in point {
            values[column] = x.round() as i64;
        }
        if point.iter().all(|(_, x)| (x - x.round()).abs() < 1e-5)
            && self.0.evaluate(&values).is_some()
        {
            self.1.offer(values);
        }
        Ok(())
    }
}

#[test]
fn the_search_finds_and_proves_the_optimum_or_infeasibility() {
    let mut branched = 0;
    let mut infeasible = 0;
    for seed in 0..2000 {
        let program = Program::random(seed);
        let solutions = program.solutions();
        let optimum = solutions.first().map(|best| Unit::WHOLE.express(best.0));
        // A start that is nearly optimal makes reduced-cost fixing as bold as it can be.
        for start in [None, solutions.get(1).map(|second| second.1.clone())] {
            let outcome = program.solve(&Settings::default().threads(1 + seed as usize % 3), start);
            let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
            assert_eq!((outcome.status, outcome.objective), (status, optimum), "seed {seed}");
            branched += usize::from(outcome.statistics.get("nodes") > Some(&3.into()));
            infeasible += usize::from(optimum.is_none());
        }
    }
    assert!(branched > 300 && infeasible > 300, "{branched} branched, {infeasible} infeasible");
}

#[test]
fn the_bound_is_valid_wherever_the_search_stops() {
    for seed in 0..300 {
        let program = Program::random(seed);
        let Some(&(optimum, _)) = program.solutions().first() else { continue };
        for solves in 0..15 {
            let outcome = program.solve(
                &Settings::default().threads(1 + seed as usize % 3).iterations(solves),
                None,
            );
            assert!(outcome.lower_bound.unwrap() <= Unit::WHOLE.express(optimum), "seed {seed}");
        }
    }
}
