//! A drawing: pieces of text on a grid, each of which may stand for an item.

use super::cells::width;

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
    pub(super) fn put(
        &mut self,
        x: usize,
        y: usize,
        text: impl Into<String>,
        ink: Ink,
        item: Option<usize>,
    ) -> usize {
        self.reach(y + 1);
        let text = text.into();
        let end = x + width(&text);
        self.rows[y].push(Piece { x, text, ink, item, is_anchor: false });
        end
    }

    pub(super) fn put_anchor(
        &mut self,
        x: usize,
        y: usize,
        text: impl Into<String>,
        ink: Ink,
        item: usize,
    ) -> usize {
        let end = self.put(x, y, text, ink, Some(item));
        if let Some(piece) = self.rows[y].last_mut() {
            piece.is_anchor = true;
        }
        end
    }

    pub(super) fn reach(&mut self, height: usize) {
        self.rows.resize(self.rows.len().max(height), Vec::new());
    }

    /// Adds rows at the top, so that the words of two trees stand level.
    pub fn lower_to(&mut self, height: usize) {
        let added = height.saturating_sub(self.rows.len());
        self.rows.splice(..0, std::iter::repeat_n(Vec::new(), added));
    }

    /// Turns it round within some columns, for a sentence that is read from the right.
    pub fn mirror(&mut self, columns: usize) {
        let columns = columns.max(self.width());
        let turned = |glyph: char| match glyph {
            '╭' => '╮',
            '╮' => '╭',
            other => other,
        };
        for piece in self.rows.iter_mut().flatten() {
            piece.x = columns - piece.x - width(&piece.text);
            if piece.ink == Ink::Line {
                piece.text = piece.text.chars().rev().map(turned).collect();
            }
        }
    }

    pub fn width(&self) -> usize {
        self.rows.iter().flatten().map(|piece| piece.x + width(&piece.text)).max().unwrap_or(0)
    }

    /// The items that show, with their rows, from the top.
    fn anchors(&self) -> impl DoubleEndedIterator<Item = (usize, usize, &Piece)> {
        self.rows.iter().enumerate().flat_map(|(y, row)| {
            row.iter()
                .filter(|piece| piece.is_anchor)
                .filter_map(move |piece| Some((piece.item?, y, piece)))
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
