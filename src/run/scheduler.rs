//! Who has the threads beyond the first: heuristics while they find better solutions, and the tree
//! once they have stalled.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use crate::parameters::parameters;

parameters! {
    /// How threads are shared. Time runs in periods, and heuristics have the first part of each.
    struct Parameters ("scheduler") {
        /// Heuristics have stalled once the run is this many times as old as their last find.
        patience: u32 = 3, in 1..=1000;
        /// They get this many milliseconds on top of that.
        grace_ms: u64 = 500, in 0..=1_000_000;
        /// A period has this many milliseconds. Until heuristics stall, all of it is theirs.
        period_ms: u128 = 2000, in 1..=1_000_000;
        /// Stalled heuristics keep this many of them, since they may yet find something.
        stalled_ms: u128 = 200, in 0..=1_000_000;
        /// Within a gap of this many percent they have little left to find.
        narrow_gap: f64 = 0.5, in 0.0..=100.0;
        /// There they keep only this many milliseconds, even before they stall.
        narrow_ms: u128 = 700, in 0..=1_000_000;
    }
}

/// A thread that has to wait for its turn looks again after this.
pub(crate) const NAP: Duration = Duration::from_millis(5);

/// Tells each thread whether it may work now. Heuristics and the tree's workers both have threads,
/// and take turns so that no more than `threads` are busy.
pub(crate) struct Scheduler {
    threads: usize,
    started: Instant,
    /// A heuristic last found a best solution this many milliseconds after the start.
    last_find_ms: AtomicU64,
    /// This many heuristics run beside the first thread.
    heuristics: AtomicUsize,
    /// Whether a tree has nodes for more threads than the first.
    is_tree_wide: AtomicBool,
    /// This many threads help the first with the root.
    lent: AtomicUsize,
    /// Whether the gap is below the parameter `narrow_gap`.
    is_gap_narrow: AtomicBool,
}

/// A thread is lent until this is dropped.
pub(crate) struct Loan<'a>(&'a Scheduler);

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        self.0.lent.fetch_sub(1, Relaxed);
    }
}

impl Scheduler {
    pub fn new(threads: usize) -> Scheduler {
        Scheduler {
            threads,
            started: Instant::now(),
            last_find_ms: AtomicU64::new(0),
            heuristics: AtomicUsize::new(0),
            is_tree_wide: AtomicBool::new(false),
            lent: AtomicUsize::new(0),
            is_gap_narrow: AtomicBool::new(false),
        }
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// A heuristic found the best solution at this time.
    pub fn note_find(&self, time: Instant) {
        let since_start = time.saturating_duration_since(self.started);
        self.last_find_ms.fetch_max(since_start.as_millis() as u64, Relaxed);
    }

    pub fn heuristic_begins(&self) {
        self.heuristics.fetch_add(1, Relaxed);
    }

    pub fn heuristic_ends(&self) {
        self.heuristics.fetch_sub(1, Relaxed);
    }

    /// Whether any heuristic still runs beside the first thread.
    pub fn has_heuristics(&self) -> bool {
        self.heuristics.load(Relaxed) > 0
    }

    pub fn set_tree_wide(&self, is_wide: bool) {
        self.is_tree_wide.store(is_wide, Relaxed);
    }

    pub fn note_gap(&self, percent: f64) {
        self.is_gap_narrow.store(percent < Parameters::get().narrow_gap, Relaxed);
    }

    /// Whether a heuristic may work now.
    pub fn admits_heuristic(&self) -> bool {
        let has_rival = self.is_tree_wide.load(Relaxed) || self.lent.load(Relaxed) > 0;
        !has_rival || self.is_heuristics_turn()
    }

    /// Leave to use one more thread, while a tree has nodes only for the first and it is not the heuristics' turn.
    pub fn lend_thread(&self) -> Option<Loan<'_>> {
        let is_free = self.heuristics.load(Relaxed) == 0 || !self.is_heuristics_turn();
        if self.is_tree_wide.load(Relaxed) || !is_free {
            return None;
        }
        let one_more = |lent: usize| (lent + 2 <= self.threads).then_some(lent + 1);
        self.lent.fetch_update(Relaxed, Relaxed, one_more).ok().map(|_| Loan(self))
    }

    /// Whether this worker of the tree may work now. Worker 0 always may.
    pub fn admits_worker(&self, worker: usize) -> bool {
        worker == 0
            || worker + self.heuristics.load(Relaxed) < self.threads
            || !self.is_heuristics_turn()
    }

    fn is_heuristics_turn(&self) -> bool {
        let parameters = Parameters::get();
        let now = self.started.elapsed();
        let last_find = Duration::from_millis(self.last_find_ms.load(Relaxed));
        let stalls_at =
            Duration::from_millis(parameters.grace_ms) + last_find * parameters.patience;
        let kept = if now >= stalls_at {
            parameters.stalled_ms
        } else if self.is_gap_narrow.load(Relaxed) {
            parameters.narrow_ms
        } else {
            parameters.period_ms
        };
        now.as_millis() % parameters.period_ms < kept
    }
}
