//! Solving the LP: in slices of pivots, so that the run's clock can stop it.

use super::{Relaxation, Row, bounds};
use crate::mip::domain::Range;
use crate::mip::highs::{Basis, BasisStatus, LpStatus};
use crate::mip::{Duals, Formulation};
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};

/// The work between two looks at the clock.
const SLICE: Work = 200_000_000;

/// What HiGHS says of an LP. Nothing in it is trusted before it is priced exactly.
pub(in crate::mip) enum Solved<Cut> {
    Optimal(Optimum<Cut>),
    /// This ray may prove that there is no feasible point.
    Infeasible(Duals<Cut>),
    Failed,
}

/// An optimal solution of the LP as it was loaded then.
pub(in crate::mip) struct Optimum<Cut> {
    /// It is in the formulation's units, and includes the fixed cost.
    pub objective: f64,
    /// `values[j]` is the value of the LP's column j.
    pub values: Vec<f64>,
    pub duals: Duals<Cut>,
    pub basis: Basis,
}

impl<F: Formulation> Relaxation<'_, F> {
    /// Solves from the last basis and, if that fails, once more from none.
    pub fn solve<S>(&mut self, board: &Scoreboard<S>) -> Result<Solved<F::Cut>, Stopped> {
        let mut status = self.solve_in_slices(board)?;
        if status == LpStatus::Failed {
            self.lp.forget_basis();
            status = self.solve_in_slices(board)?;
        }
        Ok(match status {
            LpStatus::Optimal => Solved::Optimal(self.read_optimum()),
            LpStatus::Infeasible => Solved::Infeasible(self.read_ray()),
            LpStatus::IterationLimit | LpStatus::Failed => Solved::Failed,
        })
    }

    /// Strong branching: the objective after a few pivots from `basis` with one range changed.
    pub fn probe(&mut self, basis: &Basis, position: usize, range: Range, pivots: usize) -> f64 {
        self.lp.set_bounds(&[bounds(position, range)]);
        let objective = match self.pivot(pivots) {
            LpStatus::Infeasible => f64::INFINITY,
            LpStatus::Failed => f64::NEG_INFINITY,
            LpStatus::Optimal | LpStatus::IterationLimit => self.objective(),
        };
        self.lp.set_bounds(&[bounds(position, self.ranges[position])]);
        self.lp.set_basis(basis);
        objective
    }

    /// HiGHS's own clock counts all solves together, so we stop it by pivots and read ours.
    fn solve_in_slices<S>(&mut self, board: &Scoreboard<S>) -> Result<LpStatus, Stopped> {
        let slice = (SLICE / self.pivot_work()).max(100) as usize;
        let cycling = 10_000 + 100 * (self.rows.len() + self.columns.len());
        for _ in 0..cycling.div_ceil(slice) {
            board.poll()?;
            match self.pivot(slice) {
                LpStatus::IterationLimit => {}
                status => return Ok(status),
            }
        }
        Ok(LpStatus::Failed)
    }

    /// Takes at most so many pivots, and counts their work.
    fn pivot(&mut self, most: usize) -> LpStatus {
        let (status, pivots) = self.lp.solve(most);
        self.pivots += pivots as u64;
        self.work += 50_000 + (20 + pivots as Work) * self.pivot_work();
        status
    }

    fn objective(&self) -> f64 {
        self.lp.objective() * self.scale + self.formulation.fixed_cost().as_f64()
    }

    /// A guess at the work of one pivot.
    fn pivot_work(&self) -> Work {
        (2 * self.nonzeros() + 20 * self.rows.len() + 1000) as Work
    }

    fn read_optimum(&mut self) -> Optimum<F::Cut> {
        let (values, duals) = self.lp.solution();
        let basis = self.lp.basis();
        for (row, &status) in self.rows.iter_mut().zip(&basis.rows) {
            row.age = if status == BasisStatus::Basic { row.age + 1 } else { 0 };
        }
        let duals = self.duals(&duals, self.scale, false);
        Optimum { objective: self.objective(), values, duals, basis }
    }

    fn read_ray(&mut self) -> Duals<F::Cut> {
        // HiGHS has no ray for an empty matrix, where the right-hand side is one.
        let side = |row: &Row<F::Cut>| row.side.value() as f64;
        let ray = self.lp.dual_ray().unwrap_or_else(|| self.rows.iter().map(side).collect());
        // A ray's length is arbitrary. Make it large beside rounding errors and tolerances.
        let largest = ray.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        self.duals(&ray, 1024.0 * self.scale / largest, true)
    }

    fn duals(&self, values: &[f64], factor: f64, is_ray: bool) -> Duals<F::Cut> {
        let nonzero = self.rows.iter().zip(values).filter(|&(_, &value)| value != 0.0);
        Duals::new(nonzero.map(|(row, v)| (row.cut.clone(), row.side, v * factor)), is_ray)
    }
}
