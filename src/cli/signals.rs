//! The signals that ask a command to stop. It then saves what it has, and leaves no temporary file.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};

/// The flag that the signals set. Until the first call, they end the process as usual.
pub(super) fn catch() -> &'static Arc<AtomicBool> {
    static INTERRUPT: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    INTERRUPT.get_or_init(|| {
        let flag = Arc::default();
        register(SIGINT, &flag);
        register(SIGTERM, &flag);
        #[cfg(unix)]
        unix::catch(&flag);
        flag
    })
}

/// Whether a signal has come since the first call of this or of [`catch`].
pub(super) fn is_interrupted() -> bool {
    catch().load(Ordering::Relaxed)
}

fn register(signal: c_int, flag: &Arc<AtomicBool>) {
    if let Err(error) = signal_hook::flag::register(signal, Arc::clone(flag)) {
        log::warn!("signal {signal} will end the run without a result: {error}");
    }
}

#[cfg(unix)]
mod unix {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};

    use super::*;

    pub fn catch(flag: &Arc<AtomicBool>) {
        // A terminal has closed, or a scheduler warns that the job's time is up.
        for signal in [SIGHUP, SIGXCPU, SIGUSR1, SIGUSR2] {
            if !is_ignored(signal) {
                register(signal, flag);
            }
        }
        // Once this is caught, a write past `ulimit -f` fails as it does on a full disk.
        register(SIGXFSZ, &Arc::default());
    }

    /// Whether whoever started the process wants it to outlive this signal, as `nohup` does.
    fn is_ignored(signal: c_int) -> bool {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
            Some(mask) => mask >> (signal - 1) & 1 == 1,
            // Only Linux tells. Elsewhere, `nohup` shows in that it takes the terminal away.
            None => signal == SIGHUP && !std::io::stderr().is_terminal(),
        }
    }
}
