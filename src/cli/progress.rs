//! A progress bar on standard error, or a line for each stage where that is no terminal.

use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressStyle};

use super::output::warn;
use crate::learn::{Cancelled, Progress};

pub struct Bar {
    bar: ProgressBar,
    logs_stages: bool,
}

impl Bar {
    /// Shows nothing outside a terminal.
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{msg:28!} {bar:30} {percent:>3}%  {elapsed_precise}");
        let bar = ProgressBar::new(0).with_style(style.expect("the template is valid"));
        Self { bar, logs_stages: false }
    }

    /// For work so long that a log should show signs of life.
    pub fn logged() -> Self {
        let mut bar = Self::new();
        bar.logs_stages = !io::stderr().is_terminal();
        bar
    }
}

impl Progress for Bar {
    fn stage(&self, name: &str, steps: u64) {
        if self.logs_stages && self.bar.message() != name {
            warn(format_args!("{:6.1} s  {name}", self.bar.elapsed().as_secs_f64()));
        }
        self.bar.set_message(name.replace(char::is_control, " "));
        self.bar.set_length(steps);
        self.bar.set_position(0);
    }

    fn announce(&self, news: &str) {
        self.bar.suspend(|| warn(format_args!("{news}")));
    }

    fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        self.bar.inc(steps);
        Ok(())
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
