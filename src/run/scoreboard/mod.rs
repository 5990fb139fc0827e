//! The one place where solutions, bounds and reasons to stop meet.

mod reporting;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use super::memory::Memory;
use super::profile::Profile;
use super::scheduler::Scheduler;
use super::score::Score;
use super::{BoundBasis, Progress, Settings, StoppedBy, locked};
use crate::cost::{Cost, Decimal, Unit};

/// The run is over: the worker that gets this should return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stopped;

/// Gives a solution's cost, or what is wrong with it.
type Checker<'a, S> = dyn Fn(&S) -> Result<Cost, String> + Sync + 'a;

/// How the objective that users see follows from the cost that the search minimises.
#[derive(Clone, Copy)]
pub(crate) enum Objective {
    /// The cost less this, which no solution's cost is below.
    CostLess(Cost),
    /// A profit: this less the cost. Its bounds are upper bounds.
    Profit(Cost),
}

/// What all workers of a run share: the best solution, the best bound and the decision to stop.
///
/// Its solution has passed the checker, its cost only falls, and its bound only rises. If the two
/// ever cross, the run ends with an internal error.
pub(crate) struct Scoreboard<'a, S> {
    settings: &'a Settings,
    /// It turns whole costs back into the input's units.
    unit: Unit,
    checker: Box<Checker<'a, S>>,
    /// In a subproblem, this is the poll of the run that it serves.
    parent: Option<&'a (dyn Fn() -> Result<(), Stopped> + Sync)>,
    objective: Objective,
    /// It tells whether one solution is to replace another of the same cost.
    tie_break: Option<fn(&S, &S) -> bool>,
    started: Instant,
    resources: Arc<Resources>,
    /// Once it is set, every poll fails.
    stop: OnceLock<StoppedBy>,
    score: Mutex<Score<S>>,
}

/// What a run has once, however many subproblems it solves.
struct Resources {
    scheduler: Scheduler,
    memory: Memory,
    profile: Profile,
}

impl Resources {
    fn new(threads: usize, memory_limit: Option<u64>) -> Arc<Resources> {
        let scheduler = Scheduler::new(threads);
        let memory = Memory::new(memory_limit);
        Arc::new(Resources { scheduler, memory, profile: Profile::default() })
    }
}

impl<'a, S> Scoreboard<'a, S> {
    /// An empty board, whose clock starts now.
    pub fn new(
        settings: &'a Settings,
        unit: Unit,
        checker: impl Fn(&S) -> Result<Cost, String> + Sync + 'a,
    ) -> Self {
        Scoreboard {
            settings,
            unit,
            checker: Box::new(checker),
            parent: None,
            objective: Objective::CostLess(Cost::ZERO),
            tie_break: None,
            started: Instant::now(),
            resources: Resources::new(settings.threads, settings.memory_limit),
            stop: OnceLock::new(),
            score: Mutex::new(Score::new()),
        }
    }

    /// Makes this the board of a subproblem, which has one thread and stops when `poll` does.
    pub fn within(self, poll: &'a (dyn Fn() -> Result<(), Stopped> + Sync)) -> Self {
        Scoreboard { parent: Some(poll), resources: Resources::new(1, None), ..self }
    }

    /// Lets a subproblem's tree have the run's spare threads, and its memory limit.
    pub fn with_resources_of<T>(self, run: &Scoreboard<T>) -> Self {
        Scoreboard { resources: run.resources.clone(), ..self }
    }

    /// Sets how costs are shown to users.
    pub fn reporting(self, objective: Objective) -> Self {
        Scoreboard { objective, ..self }
    }

    /// At equal cost, keeps the new solution if `is_better(new, old)`. A proof then ends no run.
    pub fn breaking_ties(self, is_better: fn(&S, &S) -> bool) -> Self {
        Scoreboard { tie_break: Some(is_better), ..self }
    }

    pub fn settings(&self) -> &Settings {
        self.settings
    }

    pub fn scheduler(&self) -> &Scheduler {
        &self.resources.scheduler
    }

    pub fn profile(&self) -> &Profile {
        &self.resources.profile
    }

    /// When the best solution was found.
    pub fn found_at(&self) -> Option<Instant> {
        self.score().finder.map(|finder| finder.1)
    }

    /// When the best solution was found, if this thread found it.
    pub fn found_here(&self) -> Option<Instant> {
        let (finder, time) = self.score().finder?;
        (finder == thread::current().id()).then_some(time)
    }

    pub fn time_left(&self) -> Duration {
        self.settings.time_limit.saturating_sub(self.started.elapsed())
    }

    /// Every loop that can take long calls this, and passes on the error.
    pub fn poll(&self) -> Result<(), Stopped> {
        if let Some(poll_parent) = self.parent {
            poll_parent()?;
        }
        if self.settings.interrupt.load(Ordering::Relaxed) {
            self.stop(StoppedBy::Interrupt);
        } else if self.started.elapsed() >= self.settings.time_limit {
            self.stop(StoppedBy::Time);
        }
        if self.stop.get().is_some() { Err(Stopped) } else { Ok(()) }
    }

    /// The poll of a search that keeps growing. The others go on when memory ends it.
    pub fn poll_with_memory(&self) -> Result<(), Stopped> {
        if self.resources.memory.is_full() { Err(Stopped) } else { self.poll() }
    }

    /// May a worker that has done this many iterations do another? The others go on either way.
    pub fn admit(&self, iterations_done: u64) -> Result<(), Stopped> {
        self.poll()?;
        if self.settings.iterations.is_some_and(|limit| iterations_done >= limit) {
            self.score().out_of_iterations = true;
            return Err(Stopped);
        }
        Ok(())
    }

    pub fn best_cost(&self) -> Option<Cost> {
        self.score().cost()
    }

    pub fn bound(&self) -> Option<Cost> {
        self.score().bound()
    }

    /// Whether a solution of this cost would be the best so far.
    pub fn is_improved_by(&self, cost: Cost) -> bool {
        self.best_cost().is_none_or(|best| cost < best)
    }

    pub fn best(&self) -> Option<S>
    where
        S: Clone,
    {
        self.score().best.as_ref().map(|(solution, _)| solution.clone())
    }

    /// Checks the solution, and keeps it if it is the best so far.
    pub fn offer(&self, solution: S) {
        match (self.checker)(&solution) {
            Ok(cost) => self.update(|score| {
                let wins_tie = |old: &S| self.tie_break.is_some_and(|wins| wins(&solution, old));
                let beats =
                    |(old, best): &(S, Cost)| cost < *best || (cost == *best && wins_tie(old));
                if score.best.as_ref().is_none_or(beats) {
                    score.best = Some((solution, cost));
                    score.finder = Some((thread::current().id(), Instant::now()));
                }
            }),
            Err(violation) => self.fail(format!("the checker rejects our solution: {violation}")),
        }
    }

    /// As [`Self::offer`], but the solution also takes the place of one that costs the same.
    pub fn prefer(&self, solution: S)
    where
        S: Clone,
    {
        let cost = (self.checker)(&solution).ok();
        self.offer(solution.clone());
        if let Some(best) = self.score().best.as_mut().filter(|best| Some(best.1) == cost) {
            best.0 = solution;
        }
    }

    /// Keeps the lower bound if it is the highest so far.
    pub fn raise_bound(&self, bound: Cost, basis: BoundBasis) {
        self.update(|score| {
            if score.bound().is_none_or(|known| bound > known) {
                score.bound = Some((bound, basis));
            }
        });
    }

    pub fn count_nodes(&self, nodes: u64) {
        self.update(|score| score.nodes += nodes);
    }

    pub fn prove_infeasible(&self, reason: String) {
        self.update(|score| score.infeasible = Some(reason));
    }

    /// Adds to a statistic.
    pub fn tally(&self, name: &str, count: u64) {
        let mut score = self.score();
        let total = score.statistics.entry(name.to_owned()).or_default();
        *total = Decimal::new(total.floor_scaled(0) + i128::from(count), 0);
    }

    /// Sets a statistic that is a cost.
    pub fn note(&self, name: &str, cost: Cost) {
        self.score().statistics.insert(name.to_owned(), self.express(cost));
    }

    /// Ends the run on an internal error. The best solution survives; the bound does not.
    pub fn fail(&self, fault: String) {
        log::error!("internal error: {fault}");
        self.score().fault.get_or_insert(fault);
        self.stop(StoppedBy::Done);
    }

    /// Runs a worker, so that its panic stops the others and loses no solution.
    pub fn guard(&self, worker: impl FnOnce() -> Result<(), Stopped>) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(worker)) {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
            self.fail(text.unwrap_or("a worker panicked").to_owned());
        }
    }

    fn score(&self) -> MutexGuard<'_, Score<S>> {
        locked(&self.score)
    }

    /// Ends the run. Of several reasons, the first stands.
    pub fn stop(&self, reason: StoppedBy) {
        self.stop.get_or_init(|| reason);
    }

    /// Applies a change and draws the consequences.
    fn update(&self, change: impl FnOnce(&mut Score<S>)) {
        let mut score = self.score();
        let before = self.progress(&score);
        change(&mut score);
        let now = self.progress(&score);
        let infeasible = score.infeasible.is_some();
        let cost = score.cost();
        let bound = score.bound();
        if now != before
            && let Some(observer) = &self.settings.observer
        {
            observer(&now);
        }
        if now != (Progress { nodes: now.nodes, ..before }) {
            // Changes that follow each other within 2% of the time so far make one entry.
            let time = self.started.elapsed();
            match score.history.last_mut().filter(|last| time < last.0 + last.0 / 50) {
                Some(last) => last.1 = now,
                None => score.history.push((time, now)),
            }
        }
        drop(score);

        if self.parent.is_none()
            && let Some(gap) = now.gap_percent()
        {
            self.scheduler().note_gap(gap);
        }
        let gap = now.gap_percent().zip(self.settings.gap_percent);
        match (cost, bound) {
            (Some(_), _) if infeasible => self.fail("an infeasible instance has a solution".into()),
            (None, _) if infeasible => self.stop(StoppedBy::Proof),
            (Some(cost), Some(bound)) if cost < bound => {
                let [cost, bound] = [cost, bound].map(|value| self.unit.express(value));
                self.fail(format!("a checked solution costs {cost}, below our bound of {bound}"));
            }
            (Some(cost), Some(bound)) if cost == bound && self.tie_break.is_none() => {
                self.stop(StoppedBy::Proof)
            }
            _ if gap.is_some_and(|(gap, limit)| gap <= limit) => self.stop(StoppedBy::Gap),
            _ => {}
        }
    }
}
