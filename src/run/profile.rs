//! Where a run's time goes. It is logged and not in the result, which has to be repeatable.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

/// A kind of work whose time is measured.
#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Lp,
    Separation,
    Pricing,
    Branching,
    /// This includes the tree's rounding.
    Heuristic,
    /// This is the wait for HiGHS's own tree.
    Mip,
}

/// They are in the order of [`Phase`].
const NAMES: [&str; 6] = ["lp", "separation", "pricing", "branching", "heuristic", "mip"];

/// The microseconds spent in each phase, summed over the threads.
#[derive(Default)]
pub(crate) struct Profile([AtomicU64; NAMES.len()]);

impl Profile {
    /// Does the work, and adds its time to the phase.
    pub fn time<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.0[phase as usize].fetch_add(started.elapsed().as_micros() as u64, Relaxed);
        result
    }

    pub fn has_begun(&self) -> bool {
        self.0.iter().any(|micros| micros.load(Relaxed) > 0)
    }

    pub fn log(&self) {
        let mut parts = Vec::new();
        for (name, micros) in NAMES.iter().zip(&self.0) {
            parts.push(format!("{name} {:.3}", micros.load(Relaxed) as f64 / 1e6));
        }
        log::info!("seconds in {}", parts.join(", "));
    }
}
