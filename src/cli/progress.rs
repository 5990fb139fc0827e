//! Progress on standard error: a live line on a terminal, and plain rows otherwise.

use std::io::{IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::report::{percent, value_or_dash};
use crate::run::{Progress, Settings, locked};

const REDRAW: Duration = Duration::from_millis(100);
/// A plain row comes this soon after a better cost or bound, and this seldom otherwise.
const ROW_SPACING: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(10));
const ERASE_LINE: &str = "\r\x1b[K";

/// Shows the progress of `solve`, which has to use the settings that it is given.
pub(super) fn show<T>(
    started: Instant,
    settings: Settings,
    solve: impl FnOnce(Settings) -> T,
) -> T {
    let latest = Arc::new(Mutex::new(Progress::default()));
    let shared = latest.clone();
    let settings = settings.on_progress(move |progress| *locked(&shared) = *progress);
    let (running, ended) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let mut display = Display::new(started);
            loop {
                let is_last = ended.recv_timeout(REDRAW) != Err(RecvTimeoutError::Timeout);
                let progress = *locked(&latest);
                display.update(progress, is_last);
                if is_last {
                    break;
                }
            }
        });
        let _running = running;
        solve(settings)
    })
}

/// The progress as it has been shown so far.
struct Display {
    started: Instant,
    /// On a terminal one line is redrawn. Elsewhere rows are appended.
    is_live: bool,
    /// The last line was written then, and showed this.
    last_row: Option<(Instant, Progress)>,
}

impl Display {
    fn new(started: Instant) -> Display {
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Display { started, is_live: std::io::stderr().is_terminal() && !is_dumb, last_row: None }
    }

    fn update(&mut self, progress: Progress, is_last: bool) {
        let line = format!(
            "{:7.1} s  cost {:>9}  bound {:>9}  gap {:>7}  nodes {}",
            self.started.elapsed().as_secs_f64(),
            value_or_dash(progress.objective),
            value_or_dash(progress.lower_bound.or(progress.upper_bound)),
            value_or_dash(progress.gap_percent().map(percent)),
            progress.nodes,
        );
        let is_due = self.last_row.is_none_or(|(when, shown)| {
            let is_news = Progress { nodes: progress.nodes, ..shown } != progress;
            when.elapsed() >= if is_news { ROW_SPACING.0 } else { ROW_SPACING.1 }
        });
        let text = match (self.is_live, is_last) {
            (true, true) => ERASE_LINE.to_owned(),
            (true, false) => format!("{ERASE_LINE}{line}"),
            (false, _) if is_due || is_last => line + "\n",
            (false, _) => return,
        };
        self.last_row = Some((Instant::now(), progress));
        let _ = std::io::stderr().write_all(text.as_bytes());
    }
}
