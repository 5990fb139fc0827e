//! What a caller decides about a run, whatever the problem.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::Progress;

/// A caller's function that hears of each change.
type Observer = dyn Fn(&Progress) + Send + Sync;

/// Limits, seed and threads of a run.
///
/// With one thread, a run that does not end on time or by interrupt is repeatable.
///
/// ```
/// use std::time::Duration;
/// let settings = tourbound::Settings::default().time_limit(Duration::from_secs(5)).threads(1);
/// ```
#[derive(Clone)]
#[must_use]
pub struct Settings {
    // The method of the same name says what each of these means.
    pub(crate) time_limit: Duration,
    pub(crate) gap_percent: Option<f64>,
    pub(crate) iterations: Option<u64>,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) interrupt: Arc<AtomicBool>,
    pub(crate) observer: Option<Arc<Observer>>,
    /// Nobody wants the solution, so a search that cannot help the bound may be left out.
    pub(crate) is_bound_only: bool,
}

impl Default for Settings {
    /// 60 seconds, seed 0, and all available cores.
    fn default() -> Settings {
        Settings {
            time_limit: Duration::from_secs(60),
            gap_percent: None,
            iterations: None,
            memory_limit: None,
            seed: 0,
            threads: std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
            interrupt: Arc::default(),
            observer: None,
            is_bound_only: false,
        }
    }
}

impl Settings {
    /// For a part of this run, which has the run's clock and no gap of its own.
    pub(crate) fn of_subproblem(&self) -> Settings {
        Settings {
            seed: self.seed,
            iterations: self.iterations,
            threads: 1,
            ..Settings::unlimited()
        }
    }

    /// For work that has no clock.
    pub(crate) fn unlimited() -> Settings {
        Settings::default().time_limit(Duration::MAX)
    }

    /// Stop after this much wall time.
    pub fn time_limit(self, time_limit: Duration) -> Settings {
        Settings { time_limit, ..self }
    }

    /// Stop once the solution is within this many percent of the bound.
    pub fn gap_percent(self, percent: f64) -> Settings {
        Settings { gap_percent: Some(percent), ..self }
    }

    /// Stop each heuristic after this many iterations, and branch-and-cut after this many LPs.
    pub fn iterations(self, iterations: u64) -> Settings {
        Settings { iterations: Some(iterations), ..self }
    }

    /// End the search for a better bound once the whole process holds more bytes than this. The
    /// bound so far stands, heuristics go on, and the statistic `memory_limit_reached` is 1.
    pub fn memory_limit(self, bytes: u64) -> Settings {
        Settings { memory_limit: Some(bytes), ..self }
    }

    /// The seed of all random choices.
    pub fn seed(self, seed: u64) -> Settings {
        Settings { seed, ..self }
    }

    /// Use this many threads, and at least one.
    pub fn threads(self, threads: usize) -> Settings {
        Settings { threads: threads.max(1), ..self }
    }

    /// Stop soon after `flag` is set, with the best solution and a valid bound.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Settings {
        Settings { interrupt: flag, ..self }
    }

    /// Call `observer`, from any of the run's threads, when the cost, the bound or the node count
    /// changes. The run waits for it.
    pub fn on_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Settings {
        Settings { observer: Some(Arc::new(observer)), ..self }
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings")
            .field("time_limit", &self.time_limit)
            .field("gap_percent", &self.gap_percent)
            .field("iterations", &self.iterations)
            .field("memory_limit", &self.memory_limit)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}
