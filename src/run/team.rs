//! Shares a run's threads between heuristics and an exact search.

use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread;

use super::{NAP, Phase, Random, Scoreboard, Stopped, locked, random};
use crate::parameters::parameters;

/// Effort counted in steps of very roughly a nanosecond. Unlike time it is repeatable.
pub(crate) type Work = u64;

/// A search that offers its solutions to the scoreboard.
pub(crate) trait Heuristic {
    /// Does one iteration, and says how much work it was.
    fn iterate(&mut self) -> Result<Work, Stopped>;

    /// Whether more iterations are unlikely to pay. An iteration limit overrules this.
    fn is_exhausted(&self) -> bool;
}

impl Heuristic for Box<dyn Heuristic + '_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        self.as_mut().iterate()
    }

    fn is_exhausted(&self) -> bool {
        self.as_ref().is_exhausted()
    }
}

/// One heuristic until it is exhausted, and then another, which is made only then.
pub(crate) struct Relay<A, B, F> {
    first: A,
    second: Option<B>,
    make: Option<F>,
}

impl<A: Heuristic, B: Heuristic, F: FnOnce() -> B> Relay<A, B, F> {
    pub fn new(first: A, make: F) -> Self {
        let mut relay = Relay { first, second: None, make: Some(make) };
        relay.hand_over();
        relay
    }

    fn hand_over(&mut self) {
        if let Some(make) = self.make.take_if(|_| self.first.is_exhausted()) {
            self.second = Some(make());
        }
    }
}

impl<A: Heuristic, B: Heuristic, F: FnOnce() -> B> Heuristic for Relay<A, B, F> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        if let Some(second) = &mut self.second {
            return second.iterate();
        }
        let work = self.first.iterate()?;
        self.hand_over();
        Ok(work)
    }

    fn is_exhausted(&self) -> bool {
        self.second.as_ref().is_some_and(B::is_exhausted)
    }
}

/// The exact search calls this after each step, with the work that the step took.
pub(crate) type Pause<'a> = &'a mut dyn FnMut(Work);

parameters! {
    /// How one thread is shared.
    struct Parameters ("team") {
        /// The exact search does this much work for each unit of the heuristic's.
        exact_share: Work = 3, in 1..=1000;
    }
}

/// Runs one heuristic on each thread.
pub(crate) fn search<S: Send, H: Heuristic>(
    board: &Scoreboard<S>,
    heuristic: impl Fn(Random) -> H + Sync,
) {
    beside_heuristics(board, &heuristic, || Runner::new(board, &heuristic, 0).run_until(Work::MAX));
}

/// Runs an exact search beside heuristics or, on one thread, in turns with one. If the exact search gives up
/// first, its thread joins the heuristics.
pub(crate) fn search_and_prove<S: Send, H: Heuristic>(
    board: &Scoreboard<S>,
    heuristic: impl Fn(Random) -> H + Sync,
    exact: impl FnOnce(Pause) -> Result<(), Stopped>,
) {
    if board.settings().threads > 1 {
        return beside_heuristics(board, &heuristic, || {
            board.guard(|| exact(&mut |_| ()));
            if board.poll().is_ok()
                && board.settings().iterations.is_none()
                && board.scheduler().has_heuristics()
            {
                Runner::new(board, &heuristic, 0).run_until(Work::MAX);
            }
        });
    }
    let mut runner = Runner::new(board, &heuristic, 0);
    let mut exact_work = 0;
    board.guard(|| {
        exact(&mut |work| {
            exact_work += work;
            runner.run_until(exact_work / Parameters::get().exact_share);
        })
    });
    runner.run_until(Work::MAX);
}

/// Does two jobs of an exact search: at once if the heuristics can spare a thread, and otherwise in turn.
pub(crate) fn both<S, A, B: Send>(
    board: &Scoreboard<S>,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let Some(_loan) = board.scheduler().lend_thread() else { return (first(), second()) };
    let job = Mutex::new(Some(second));
    let do_job = || locked(&job).take().map(|second| second());
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, do_job);
        let own = first();
        // The job is still there if the system has refused a thread.
        let done = helper
            .ok()
            .and_then(|helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        (own, done.or_else(do_job).expect("one of the two has done it"))
    })
}

/// Runs `main` on this thread, and a heuristic on each of the others.
fn beside_heuristics<S: Send, H: Heuristic>(
    board: &Scoreboard<S>,
    heuristic: &(impl Fn(Random) -> H + Sync),
    main: impl FnOnce(),
) {
    thread::scope(|scope| {
        for stream in 1..board.settings().threads as u64 {
            board.scheduler().heuristic_begins();
            let work = move || {
                Runner::new(board, heuristic, stream).run_until(Work::MAX);
                board.scheduler().heuristic_ends();
            };
            if let Err(error) = thread::Builder::new().spawn_scoped(scope, work) {
                log::warn!("going on with {stream} threads: {error}");
                break;
            }
        }
        main();
    });
}

/// A heuristic with its account of iterations and work.
struct Runner<'a, S, H> {
    board: &'a Scoreboard<'a, S>,
    heuristic: H,
    /// It has done this many iterations, which took this much work.
    iterations: u64,
    work: Work,
}

impl<'a, S, H: Heuristic> Runner<'a, S, H> {
    fn new(board: &'a Scoreboard<S>, heuristic: impl Fn(Random) -> H, stream: u64) -> Self {
        let heuristic = heuristic(random(board.settings().seed, stream));
        Runner { board, heuristic, iterations: 0, work: 0 }
    }

    /// Iterates until its work so far reaches `total`, or it has to stop.
    fn run_until(&mut self, total: Work) {
        let board = self.board;
        let before = self.iterations;
        let may_give_up = board.settings().iterations.is_none();
        board.guard(|| {
            while self.work < total && !(may_give_up && self.heuristic.is_exhausted()) {
                board.admit(self.iterations)?;
                if board.settings().threads > 1 && !board.scheduler().admits_heuristic() {
                    thread::sleep(NAP);
                    continue;
                }
                self.work += board.profile().time(Phase::Heuristic, || self.heuristic.iterate())?;
                self.iterations += 1;
                if let Some(time) = board.found_here() {
                    board.scheduler().note_find(time);
                }
            }
            Ok(())
        });
        board.tally("heuristic_iterations", self.iterations - before);
    }
}
