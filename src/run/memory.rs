//! The memory limit of the exact searches.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::locked;

/// Asking the system takes a few microseconds, so it is asked only so often.
const PERIOD: Duration = Duration::from_millis(10);

pub(super) struct Memory {
    /// In bytes, for the whole process.
    limit: Option<u64>,
    /// When it was last measured, and whether it has ever been above the limit.
    state: Mutex<(Option<Instant>, bool)>,
}

impl Memory {
    pub fn new(limit: Option<u64>) -> Memory {
        Memory { limit, state: Mutex::default() }
    }

    /// Once true it stays so, which keeps later and larger searches from starting.
    pub fn is_full(&self) -> bool {
        let Some(limit) = self.limit else { return false };
        let (measured, is_full) = &mut *locked(&self.state);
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

    pub fn was_full(&self) -> bool {
        locked(&self.state).1
    }
}
