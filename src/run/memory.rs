//! The memory limit of the exact searches.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::locked;

/// Asking the system takes a few microseconds, so it is asked only so often.
const PERIOD: Duration = Duration::from_millis(10);

/// Watches the memory that the process holds.
pub(super) struct Memory {
    /// The whole process may hold this many bytes.
    limit: Option<u64>,
    state: Mutex<State>,
}

/// What the measurements so far have shown.
#[derive(Default)]
struct State {
    /// The last one was taken at this time.
    measured: Option<Instant>,
    /// One of them was above the limit.
    is_full: bool,
}

impl Memory {
    pub fn new(limit: Option<u64>) -> Memory {
        Memory { limit, state: Mutex::default() }
    }

    /// Whether the limit is reached. Once true it stays so, which keeps later and larger searches
    /// from starting.
    pub fn is_full(&self) -> bool {
        let Some(limit) = self.limit else { return false };
        let State { measured, is_full } = &mut *locked(&self.state);
        if !*is_full && measured.is_none_or(|time| time.elapsed() >= PERIOD) {
            *measured = Some(Instant::now());
            *is_full =
                memory_stats::memory_stats().is_some_and(|use_| use_.physical_mem as u64 > limit);
            if *is_full {
                log::warn!("the memory limit is reached, so the bound will not rise further");
            }
        }
        *is_full
    }

    /// The same, without a new measurement.
    pub fn was_full(&self) -> bool {
        locked(&self.state).is_full
    }
}
