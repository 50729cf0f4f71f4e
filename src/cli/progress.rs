//! The progress bar, and Ctrl-C.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use crate::planning::{Observer, Progress};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// What a shell reports for a process that SIGINT ended.
const KILLED_BY_INTERRUPT: i32 = 130;
const BAR_WIDTH: usize = 20;

pub(super) struct Watcher {
    bar: Option<ProgressBar>,
}

impl Watcher {
    /// From now on Ctrl-C stops the search, and a second one the process.
    pub fn start(time_limit_s: f64) -> Self {
        // Without a handler Ctrl-C merely ends the process.
        let _ = ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(KILLED_BY_INTERRUPT);
            }
        });
        Self { bar: io::stderr().is_terminal().then(|| bar(time_limit_s)).flatten() }
    }
}

fn bar(time_limit_s: f64) -> Option<ProgressBar> {
    let style = ProgressStyle::with_template("{time} {wide_msg}").ok()?;
    let style = style.with_key("time", move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let elapsed = state.elapsed().as_secs_f64();
        let done = ((elapsed / time_limit_s * BAR_WIDTH as f64) as usize).min(BAR_WIDTH);
        let _ = write!(out, "{}{} {elapsed:.1}/{time_limit_s} s", "█".repeat(done), "░".repeat(BAR_WIDTH - done));
    });
    let bar = ProgressBar::no_length().with_style(style).with_message("no schedule yet");
    bar.enable_steady_tick(Duration::from_millis(100));
    Some(bar)
}

impl Observer for Watcher {
    fn improved(&self, progress: &Progress) {
        let Some(bar) = &self.bar else { return };
        let bound = progress.lower_bound;
        bar.set_message(match progress.objective.zip(progress.gap) {
            Some((objective, gap)) => format!("best {objective}, bound {bound}, gap {:.1} %", gap * 100.0),
            None => format!("no schedule yet, bound {bound}"),
        });
    }

    fn is_cancelled(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
