//! Who has the threads beyond the first: heuristics while they find better solutions, and the tree
//! once they have stalled.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

/// Heuristics have stalled once the run is this much, and so many times, older than their last find.
const GRACE: Duration = Duration::from_millis(500);
const PATIENCE: u32 = 3;
/// They then keep the first part of each period, since they may yet find something.
const PERIOD_MS: u128 = 2000;
const KEPT_MS: u128 = 200;
/// Within this gap they have little left to find, so until they stall they keep only this part.
const NARROW_GAP_PERCENT: f64 = 0.5;
const SHARED_MS: u128 = 700;
/// A thread that is off shift looks again after this.
pub(crate) const NAP: Duration = Duration::from_millis(5);

pub(crate) struct Scheduler {
    threads: usize,
    started: Instant,
    /// Since the start.
    last_find_ms: AtomicU64,
    heuristics: AtomicUsize,
    /// Whether a tree has nodes for more threads than the first.
    is_tree_wide: AtomicBool,
    is_gap_narrow: AtomicBool,
}

impl Scheduler {
    pub fn new(threads: usize) -> Scheduler {
        Scheduler {
            threads,
            started: Instant::now(),
            last_find_ms: AtomicU64::new(0),
            heuristics: AtomicUsize::new(0),
            is_tree_wide: AtomicBool::new(false),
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

    pub fn set_tree_wide(&self, is_wide: bool) {
        self.is_tree_wide.store(is_wide, Relaxed);
    }

    pub fn note_gap(&self, percent: f64) {
        self.is_gap_narrow.store(percent < NARROW_GAP_PERCENT, Relaxed);
    }

    pub fn admits_heuristic(&self) -> bool {
        !self.is_tree_wide.load(Relaxed) || self.is_heuristics_turn()
    }

    /// The tree's workers count from 0, and that one is always on shift.
    pub fn admits_worker(&self, worker: usize) -> bool {
        worker == 0
            || worker + self.heuristics.load(Relaxed) < self.threads
            || !self.is_heuristics_turn()
    }

    fn is_heuristics_turn(&self) -> bool {
        let (now, last) = (self.started.elapsed(), self.last_find_ms.load(Relaxed));
        let kept = match now < GRACE + Duration::from_millis(last) * PATIENCE {
            true if self.is_gap_narrow.load(Relaxed) => SHARED_MS,
            true => PERIOD_MS,
            false => KEPT_MS,
        };
        now.as_millis() % PERIOD_MS < kept
    }
}
