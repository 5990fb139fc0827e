//! Models small enough to write down: stated with good_lp, solved or exported by HiGHS.

use std::io;
use std::panic::resume_unwind;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use good_lp::{
    Constraint, Expression, ProblemVariables, SolverModel, Variable, VariableDefinition,
};

use super::highs::{Event, Failed, solve_milp, write_model};
use super::scaling::scaled;
use crate::cost::{Cost, Unit};
use crate::run::{BoundBasis, Phase, Scoreboard, Stopped};

/// What narrows HiGHS's search.
#[derive(Default)]
pub(crate) struct Limits {
    /// HiGHS starts from the solution in which the columns have these values.
    pub start: Option<Vec<f64>>,
    /// Only cheaper solutions are of interest.
    pub cutoff: Option<Cost>,
    /// The search ends after this many nodes.
    pub nodes: Option<u64>,
    /// The model leaves out no solution, so that if it has none, neither has the problem.
    pub is_whole: bool,
}

/// A minimisation with whole costs. Columns are numbered in the order in which they are added.
#[derive(Default)]
pub(crate) struct CompactModel {
    variables: ProblemVariables,
    /// `costs[j]` is column j with its cost.
    costs: Vec<(Variable, Cost)>,
    rows: Vec<Constraint>,
    /// The names appear only in an exported file. They are in the order of `costs` and of `rows`.
    column_names: Vec<String>,
    row_names: Vec<String>,
}

impl CompactModel {
    /// Adds a column.
    pub fn column(&mut self, name: String, definition: VariableDefinition, cost: Cost) -> Variable {
        let variable = self.variables.add(definition);
        self.costs.push((variable, cost));
        self.column_names.push(name);
        variable
    }

    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    /// Adds a row.
    pub fn row(&mut self, name: String, row: Constraint) {
        self.rows.push(row);
        self.row_names.push(name);
    }

    /// The model as an LP or MPS file, by `extension`, with costs in the input's units.
    pub fn export(mut self, unit: Unit, extension: &str) -> io::Result<String> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join(Path::new("model").with_extension(extension));
        let columns = std::mem::take(&mut self.column_names);
        let rows = std::mem::take(&mut self.row_names);
        let model = self
            .into_highs(unit)
            .map_err(|Failed| io::Error::other("HiGHS refuses its numbers"))?;
        write_model(model, &columns, &rows, &path)?;
        let text = std::fs::read_to_string(path)?;
        // HiGHS does not notice a full disk.
        match text.lines().last() {
            Some("end") => Ok(with_full_headings(&text)),
            Some("ENDATA") => Ok(text),
            _ => Err(io::Error::other("the temporary folder took only part of the model")),
        }
    }

    /// Gives the scoreboard HiGHS's bounds, and those of its solutions that `decode` can use.
    pub fn solve<S>(
        self,
        board: &Scoreboard<S>,
        limits: Limits,
        mut decode: impl FnMut(&[f64]) -> Option<S>,
    ) -> Result<(), Stopped> {
        let Limits { cutoff, is_whole, .. } = limits;
        let mut counted = 0;
        self.search(Limits { nodes: board.settings().iterations, ..limits }, board, |event| {
            match event {
                Event::Solution(values) => {
                    if let Some(found) = decode(&values) {
                        board.offer(found);
                    }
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

    /// Runs HiGHS until it ends, fails or the run stops, and passes on what it reports.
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
            solve_milp(self.prepare(limits, seed)?, &mut |event| sender.send(event).is_ok())
        });
        loop {
            board.poll_with_memory()?;
            let receive = || events.recv_timeout(Duration::from_millis(20));
            match board.profile().time(Phase::Mip, receive) {
                Ok(event) => observe(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        if let Err(Failed) = solver.join().unwrap_or_else(|panic| resume_unwind(panic)) {
            log::info!("HiGHS failed on a compact model, and the run goes on without its answer");
            board.tally("failed_mips", 1);
        }
        Ok(())
    }

    /// The model as HiGHS is to solve it, with scaled rows and with its options set.
    fn prepare(mut self, limits: Limits, seed: u64) -> Result<highs::Model, Failed> {
        self.rows = self.rows.into_iter().map(scaled).collect();
        let mut model = self.into_highs(Unit::WHOLE)?;
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("random_seed", (seed % i32::MAX as u64) as i32);
        if let Some(nodes) = limits.nodes {
            model.set_option("mip_max_nodes", i32::try_from(nodes).unwrap_or(i32::MAX));
        }
        if let Some(cutoff) = limits.cutoff {
            model.set_option("objective_bound", cutoff.as_f64() - 0.5);
        }
        if let Some(start) = limits.start {
            model.try_set_solution(Some(&start), None, None, None).map_err(|_| Failed)?;
        }
        Ok(model)
    }

    fn into_highs(self, unit: Unit) -> Result<highs::Model, Failed> {
        let objective: Expression =
            self.costs.iter().map(|&(variable, cost)| unit.express(cost).to_f64() * variable).sum();
        let problem = self.variables.minimise(objective).using(good_lp::highs);
        let mut model = problem.with_all(self.rows).try_into_inner().map_err(|_| Failed)?;
        model.make_quiet();
        Ok(model)
    }
}

/// HiGHS abbreviates the headings of an LP file. CBC takes `bin` and `gen` for names of columns, and
/// then solves the LP relaxation without an error.
fn with_full_headings(lp: &str) -> String {
    let mut text = String::with_capacity(lp.len());
    let mut lines = lp.lines().peekable();
    while let Some(line) = lines.next() {
        let is_empty_section = lines.peek().is_some_and(|next| !next.starts_with(' '));
        text += match line {
            "bounds" | "bin" | "gen" | "semi" if is_empty_section => continue,
            "min" => "Minimize",
            "st" => "Subject To",
            "bounds" => "Bounds",
            "bin" => "Binaries",
            "gen" => "Generals",
            "end" => "End",
            _ => line,
        };
        text.push('\n');
    }
    text
}

/// Costs are whole, so a bound may be rounded up, once HiGHS's tolerance is taken off.
fn round_up(bound: f64) -> Cost {
    let tolerance = (1e-4 + 1e-9 * bound.abs()).min(0.5);
    Cost((bound - tolerance).ceil().max(0.0) as i64)
}

#[cfg(test)]
mod tests {
    use good_lp::{constraint, variable};

    use super::*;
    use crate::run::{Outcome, Settings, Status};

    /// Minimises `cost` times a whole number x such that `factor` x + y ≥ 3, where y is 0 or 1.
    fn model(cost: i64, factor: f64) -> CompactModel {
        let mut model = CompactModel::default();
        let x = model.column("x".to_owned(), variable().integer().min(0), Cost(cost));
        let y = model.column("y".to_owned(), variable().binary(), Cost::ZERO);
        model.row("enough".to_owned(), constraint!(factor * x + y >= 3));
        model
    }

    fn outcome(model: CompactModel) -> Outcome<()> {
        let settings = Settings::default();
        let board = Scoreboard::new(&settings, Unit::WHOLE, |(): &()| Ok(Cost::ZERO));
        model.solve(&board, Limits { is_whole: true, ..Limits::default() }, |_| None).unwrap();
        board.finish()
    }

    #[test]
    fn a_model_that_highs_refuses_or_cannot_bound_gives_no_answer() {
        assert_eq!(outcome(model(5, 1.0)).lower_bound, Some(10.into()));
        for model in [model(5, 1e30), model(-5, 1.0)] {
            let outcome = outcome(model);
            assert_eq!((outcome.status, outcome.lower_bound), (Status::Unknown, None));
            assert_eq!(outcome.statistics["failed_mips"], 1.into());
        }
    }

    #[test]
    fn the_last_report_counts_all_nodes() {
        let mut model = CompactModel::default();
        let mut load = Expression::default();
        for item in 0..30 {
            let weight = 1000 + item * item * 37 % 500;
            let taken = model.column(String::new(), variable().binary(), Cost(weight + item));
            load += weight as f64 * taken;
        }
        model.row(String::new(), constraint!(load >= 17_777));
        let settings = Settings::default();
        let board = Scoreboard::new(&settings, Unit::WHOLE, |(): &()| Ok(Cost::ZERO));
        let mut counts = Vec::new();
        let count = |event| {
            if let Event::Progress { nodes, .. } = event {
                counts.push(nodes);
            }
        };
        model.search(Limits::default(), &board, count).unwrap();
        assert!(counts.is_sorted() && counts.last() > Some(&0), "{counts:?}");
    }

    #[test]
    fn an_lp_file_has_the_headings_that_every_solver_knows() {
        let text = model(5, 1.0).export(Unit::WHOLE, "lp").unwrap();
        let headings: Vec<_> = text.lines().filter(|line| !line.starts_with([' ', '\\'])).collect();
        assert_eq!(headings, ["Minimize", "Subject To", "Bounds", "Binaries", "Generals", "End"]);
    }
}
