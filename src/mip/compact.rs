//! Models small enough to write down: stated with good_lp, solved or exported by HiGHS.

use std::io;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use good_lp::{
    Constraint, Expression, ProblemVariables, SolverModel, Variable, VariableDefinition,
};

use super::highs::{Event, solve_milp, write_model};
use crate::cost::{Cost, Unit};
use crate::run::{BoundBasis, Phase, Scoreboard, Stopped};

/// What narrows HiGHS's search.
#[derive(Default)]
pub(crate) struct Limits {
    /// The columns' values in a solution.
    pub start: Option<Vec<f64>>,
    /// Only cheaper solutions are of interest.
    pub cutoff: Option<Cost>,
    pub nodes: Option<u64>,
    /// The model leaves out no solution, so that if it has none, neither has the problem.
    pub is_whole: bool,
}

/// A minimisation with whole costs. Columns are numbered in the order in which they are added.
#[derive(Default)]
pub(crate) struct CompactModel {
    variables: ProblemVariables,
    costs: Vec<(Variable, Cost)>,
    rows: Vec<Constraint>,
    column_names: Vec<String>,
    row_names: Vec<String>,
}

impl CompactModel {
    pub fn column(&mut self, name: String, definition: VariableDefinition, cost: Cost) -> Variable {
        let variable = self.variables.add(definition);
        self.costs.push((variable, cost));
        self.column_names.push(name);
        variable
    }

    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    pub fn row(&mut self, name: String, row: Constraint) {
        self.rows.push(row);
        self.row_names.push(name);
    }

    /// The model as an LP or MPS file, by `extension`, with costs in the input's units.
    pub fn export(mut self, unit: Unit, extension: &str) -> io::Result<Vec<u8>> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join(Path::new("model").with_extension(extension));
        let columns = std::mem::take(&mut self.column_names);
        let rows = std::mem::take(&mut self.row_names);
        write_model(self.into_highs(unit), &columns, &rows, &path)?;
        let text = std::fs::read(path)?;
        // HiGHS does not notice a full disk.
        match text.trim_ascii_end() {
            [.., b'e', b'n', b'd'] | [.., b'E', b'N', b'D', b'A', b'T', b'A'] => Ok(text),
            _ => Err(io::Error::other("the temporary folder took only part of the model")),
        }
    }

    /// Gives the scoreboard HiGHS's bounds, and those of its solutions that `decode` can use.
    pub fn solve<S>(
        self,
        board: &Scoreboard<S>,
        limits: Limits,
        decode: impl Fn(&[f64]) -> Option<S>,
    ) -> Result<(), Stopped> {
        let (mut counted, cutoff, is_whole) = (0, limits.cutoff, limits.is_whole);
        self.search(Limits { nodes: board.settings().iterations, ..limits }, board, |event| {
            match event {
                Event::Solution(values) => {
                    decode(&values).into_iter().for_each(|found| board.offer(found))
                }
                Event::Progress { bound, nodes } => {
                    board.count_nodes(nodes.saturating_sub(counted));
                    counted = counted.max(nodes);
                    let bound = bound.min(cutoff.map_or(f64::INFINITY, Cost::as_f64));
                    if bound.is_finite() {
                        board.raise_bound(round_up(bound), BoundBasis::Floating);
                    } else if bound > 0.0 && is_whole {
                        board
                            .prove_infeasible("HiGHS's exhaustive search found no solution".into());
                    }
                }
            }
        })?;
        board.admit(counted)
    }

    /// Runs HiGHS until it ends or the run stops, and passes on what it reports.
    ///
    /// HiGHS can be seconds late in noticing that it should stop. So it gets a thread of its own,
    /// which is left to wind down when the run ends.
    pub fn search<S>(
        self,
        limits: Limits,
        board: &Scoreboard<S>,
        mut observe: impl FnMut(Event),
    ) -> Result<(), Stopped> {
        board.poll_with_memory()?;
        let (sender, events) = mpsc::channel();
        let seed = board.settings().seed;
        let solver = thread::spawn(move || {
            let mut model = self.into_highs(Unit::WHOLE);
            model.set_option("mip_rel_gap", 0.0);
            model.set_option("random_seed", (seed % i32::MAX as u64) as i32);
            if let Some(nodes) = limits.nodes {
                model.set_option("mip_max_nodes", i32::try_from(nodes).unwrap_or(i32::MAX));
            }
            if let Some(cutoff) = limits.cutoff {
                model.set_option("objective_bound", cutoff.as_f64() - 0.5);
            }
            if let Some(start) = limits.start {
                model.set_solution(Some(&start), None, None, None);
            }
            solve_milp(model, &mut |event| sender.send(event).is_ok());
        });
        loop {
            board.poll_with_memory()?;
            match board
                .profile()
                .time(Phase::Mip, || events.recv_timeout(Duration::from_millis(20)))
            {
                Ok(event) => observe(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        solver.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok(())
    }

    fn into_highs(self, unit: Unit) -> highs::Model {
        let objective: Expression =
            self.costs.iter().map(|&(variable, cost)| unit.express(cost).to_f64() * variable).sum();
        let problem = self.variables.minimise(objective).using(good_lp::highs);
        let mut model = problem.with_all(self.rows).into_inner();
        model.make_quiet();
        model
    }
}

/// Costs are whole, so a bound may be rounded up, once HiGHS's tolerance is taken off.
fn round_up(bound: f64) -> Cost {
    let tolerance = (1e-4 + 1e-9 * bound.abs()).min(0.5);
    Cost((bound - tolerance).ceil().max(0.0) as i64)
}
