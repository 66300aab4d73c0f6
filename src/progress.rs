//! Times the phases of a run, and on a terminal shows a bar once the run has become long.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use parking_lot::Mutex;
use std::sync::Once;
use std::time::{Duration, Instant};

const QUIET_TIME: Duration = Duration::from_millis(700);

pub struct Progress {
    started: Instant,
    bar: Option<ProgressBar>,
    shown: Once,
    timings: Mutex<Vec<(&'static str, Duration)>>,
}

impl Progress {
    pub fn new(may_show_bar: bool) -> Progress {
        let style = || {
            ProgressStyle::with_template("{msg:>8} [{bar:30}] {pos}/{len} files")
                .map(|style| style.progress_chars("=> "))
                .ok()
        };
        let bar = may_show_bar
            .then(style)
            .flatten()
            .map(|style| ProgressBar::hidden().with_style(style));
        Progress {
            started: Instant::now(),
            bar,
            shown: Once::new(),
            timings: Mutex::default(),
        }
    }

    pub fn phase<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let outcome = work();
        self.timings.lock().push((name, start.elapsed()));
        outcome
    }

    pub fn begin(&self, activity: &'static str, files: usize) {
        if let Some(bar) = &self.bar {
            bar.set_message(activity);
            bar.set_length(files as u64);
            bar.set_position(0);
        }
    }

    pub fn advance(&self) {
        if let Some(bar) = &self.bar {
            if self.started.elapsed() > QUIET_TIME {
                self.shown
                    .call_once(|| bar.set_draw_target(ProgressDrawTarget::stderr()));
            }
            bar.inc(1);
        }
    }

    /// Clears the bar, and gives the time of each phase and of the whole.
    pub fn finish(self) -> Vec<(&'static str, Duration)> {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
        self.timings
            .into_inner()
            .into_iter()
            .chain([("total", self.started.elapsed())])
            .collect()
    }
}
