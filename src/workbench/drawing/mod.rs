//! Lays analyses out on a grid of character cells. Colours and the terminal are the screen's business.

mod arcs;
mod interlinear;
mod outline;
#[cfg(test)]
mod tests;
mod top_down;

use unicode_width::UnicodeWidthStr;

pub use arcs::arcs;
pub use interlinear::interlinear;
pub use outline::{Folding, Window, outline};
pub use top_down::TopDown;

use super::diff::Mark;

/// What a piece of a drawing is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Line,
    Phrase,
    Tag,
    Word,
    Empty,
    Faint,
}

/// A run of text. Later pieces of a row cover earlier ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub x: usize,
    pub text: String,
    pub ink: Ink,
    pub item: Option<usize>,
    /// Whether this is where the item's cursor shows.
    pub is_anchor: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub rows: Vec<Vec<Piece>>,
    /// In an outline, the items that have a row of their own, in or out of view.
    pub stops: Vec<usize>,
}

impl Drawing {
    /// Adds a piece and returns the column after it.
    fn put(&mut self, x: usize, y: usize, text: impl Into<String>, ink: Ink, item: Option<usize>) -> usize {
        self.reach(y + 1);
        let text = text.into();
        let end = x + width(&text);
        self.rows[y].push(Piece { x, text, ink, item, is_anchor: false });
        end
    }

    fn put_anchor(&mut self, x: usize, y: usize, text: impl Into<String>, ink: Ink, item: usize) -> usize {
        let end = self.put(x, y, text, ink, Some(item));
        if let Some(piece) = self.rows[y].last_mut() {
            piece.is_anchor = true;
        }
        end
    }

    fn reach(&mut self, height: usize) {
        self.rows.resize(self.rows.len().max(height), Vec::new());
    }

    /// Adds rows at the top, so that the words of two trees stand level.
    pub fn lower_to(&mut self, height: usize) {
        let added = height.saturating_sub(self.rows.len());
        self.rows.splice(..0, std::iter::repeat_n(Vec::new(), added));
    }

    pub fn width(&self) -> usize {
        self.rows.iter().flatten().map(|piece| piece.x + width(&piece.text)).max().unwrap_or(0)
    }

    /// The items that show, with their rows, from the top.
    fn anchors(&self) -> impl DoubleEndedIterator<Item = (usize, usize, &Piece)> {
        self.rows.iter().enumerate().flat_map(|(y, row)| {
            row.iter().filter(|piece| piece.is_anchor).filter_map(move |piece| Some((piece.item?, y, piece)))
        })
    }

    /// The row and piece at which an item shows.
    pub fn anchor(&self, item: usize) -> Option<(usize, &Piece)> {
        self.anchors().find(|&(other, ..)| other == item).map(|(_, y, piece)| (y, piece))
    }

    /// The item nearest to a column on the next row above or below that has one.
    pub fn step(&self, item: usize, down: bool) -> Option<usize> {
        let (from, piece) = self.anchor(item)?;
        let beyond = self.anchors().filter(|&(_, y, _)| if down { y > from } else { y < from });
        beyond
            .min_by_key(|&(_, y, other)| (y.abs_diff(from), other.x.abs_diff(piece.x)))
            .map(|(item, ..)| item)
    }
}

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

    fn label(&self, item: usize, text: &str) -> String {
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

/// One level of an outline's guide lines: the row's own or one above it, with or without a sister to come.
pub fn guide(is_own: bool, continues: bool) -> &'static str {
    match (is_own, continues) {
        (true, true) => "├─",
        (true, false) => "╰─",
        (false, true) => "│ ",
        (false, false) => "  ",
    }
}

pub fn char_width(character: char) -> usize {
    width(character.encode_utf8(&mut [0; 4]))
}

/// The cells that a text takes on screen.
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// A text cut to some cells, with an ellipsis if anything was lost.
pub fn clipped(text: &str, cells: usize) -> String {
    if width(text) <= cells {
        return text.to_owned();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += char_width(*c);
        used < cells
    };
    text.chars().take_while(fits).chain((cells > 0).then_some('…')).collect()
}
