//! How fast the annotator works.

use std::fmt;
use std::time::{Duration, Instant};

use crate::workbench::wording::thousands;

/// A longer wait between two keys was a break, and counts as this long.
const LONGEST_PAUSE: Duration = Duration::from_secs(120);
/// The pace is shown once this many sentences are done.
const FEWEST_TO_TELL: usize = 3;

#[derive(Default)]
pub struct Pace {
    keys: usize,
    sentences: usize,
    worked: Duration,
    last_key: Option<Instant>,
}

impl Pace {
    pub fn count_key(&mut self) {
        self.count_key_at(Instant::now());
    }

    fn count_key_at(&mut self, now: Instant) {
        self.keys += 1;
        self.worked +=
            self.last_key.replace(now).map_or(Duration::ZERO, |last| LONGEST_PAUSE.min(now - last));
    }

    pub fn count_sentence(&mut self) {
        self.sentences += 1;
    }

    pub fn is_known(&self) -> bool {
        self.sentences >= FEWEST_TO_TELL
    }
}

impl fmt::Display for Pace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sentences, seconds) = (self.sentences as f64, self.worked.as_secs_f64().max(1.0));
        let rate = thousands((3600.0 * sentences / seconds).round());
        write!(f, "{rate} an hour, {:.1} keys each", self.keys as f64 / sentences)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_break_does_not_count_as_work() {
        let (mut pace, began) = (Pace::default(), Instant::now());
        [0, 30, 60, 5000]
            .into_iter()
            .for_each(|second| pace.count_key_at(began + Duration::from_secs(second)));
        (0..3).for_each(|_| pace.count_sentence());
        assert_eq!(pace.to_string(), "60 an hour, 1.3 keys each");
    }
}
