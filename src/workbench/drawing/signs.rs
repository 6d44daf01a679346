//! The signs of difference and doubt.

use crate::workbench::diff::Mark;

/// What is written beside labels, so that nothing depends on colour.
#[derive(Clone, Copy, Default)]
pub struct Signs<'a> {
    pub marks: &'a [Mark],
    /// Whether an unmatched item is one too many, or one that the other analysis misses.
    pub is_prediction: bool,
    pub confidences: &'a [Option<f32>],
}

/// Below this confidence an item is doubtful.
pub const DOUBT: f32 = 0.7;

impl Signs<'_> {
    pub fn mark(&self, item: usize) -> Mark {
        self.marks.get(item).copied().unwrap_or_default()
    }

    pub fn is_doubtful(&self, item: usize) -> bool {
        self.confidence(item).is_some_and(|confidence| confidence < DOUBT)
    }

    pub fn confidence(&self, item: usize) -> Option<f32> {
        *self.confidences.get(item)?
    }

    pub fn least_sure(&self) -> Option<usize> {
        let doubtful = (0..self.confidences.len()).filter(|&item| self.is_doubtful(item));
        doubtful.min_by_key(|&item| self.confidence(item).map(f32::to_bits))
    }

    pub(super) fn label(&self, item: usize, text: &str) -> String {
        let sign = match self.mark(item) {
            Mark::Same => "",
            Mark::Detail => "~",
            Mark::Label => "≠",
            Mark::Unmatched if self.is_prediction => "+",
            Mark::Unmatched => "−",
        };
        format!("{sign}{text}{}", if self.is_doubtful(item) { "?" } else { "" })
    }
}
