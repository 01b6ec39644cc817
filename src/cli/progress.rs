//! A bar on standard error, shown only on a terminal and once the work has taken a while.

use indicatif::{ProgressBar, ProgressStyle};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(200);

pub(super) struct Progress {
    what: &'static str,
    started: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub(super) fn of(what: &'static str) -> Self {
        Self { what, started: Instant::now(), bar: None }
    }

    pub(super) fn show(&mut self, done: u64, total: u64) {
        if self.bar.is_none() && self.started.elapsed() > DELAY {
            let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {msg}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            self.bar = Some(ProgressBar::new(total).with_style(style).with_message(self.what));
        }
        if let Some(bar) = &self.bar {
            bar.set_position(done);
        }
    }
}
