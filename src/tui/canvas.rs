//! Writing on the screen: rows of styled text, frames, gauges, and the places that a mouse can hit.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::bidi::Isolate;
use super::theme::Theme;
use crate::workbench::Target;
use crate::workbench::drawing::{centred, char_width, clipped, width};

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    /// Later ones lie on top.
    pub targets: Vec<(Rect, Target)>,
    /// Where the terminal's own cursor shows, while text is being typed.
    pub caret: Option<Position>,
    pub isolates: Vec<Isolate>,
}

/// One line of an area, filled from both ends.
pub struct Row<'a> {
    buffer: &'a mut Buffer,
    theme: &'a Theme,
    isolates: &'a mut Vec<Isolate>,
    pub x: u16,
    pub y: u16,
    end: u16,
}

impl Canvas<'_> {
    /// Row `y` of an area. One that lies outside it takes no text.
    pub fn row(&mut self, area: Rect, y: usize) -> Row<'_> {
        let area = area.intersection(self.buffer.area);
        let (y, end) = if y < usize::from(area.height) {
            (area.y + y as u16, area.right())
        } else {
            (0, area.x)
        };
        Row {
            buffer: self.buffer,
            theme: self.theme,
            isolates: &mut self.isolates,
            x: area.x,
            y,
            end,
        }
    }

    pub fn tint(&mut self, area: Rect, scope: &str) {
        self.buffer.set_style(area, self.theme.get(scope));
    }

    /// A frame that lies over what is already drawn.
    pub fn overlay(&mut self, area: Rect, title: &str, note: &str, is_focused: bool) -> Rect {
        // Half of a wide character cannot stay beside the border.
        for y in (area.top()..area.bottom()).filter(|_| area.x > 0) {
            if let Some(cell) =
                self.buffer.cell_mut((area.x - 1, y)).filter(|cell| width(cell.symbol()) > 1)
            {
                cell.set_symbol(" ");
            }
        }
        Clear.render(area, self.buffer);
        self.isolates.retain(|isolate| !isolate.area.intersects(area));
        self.tint(area, "screen");
        self.frame(area, title, note, is_focused)
    }

    /// Draws a titled border, and returns what is inside with a margin on either side.
    pub fn frame(&mut self, area: Rect, title: &str, note: &str, is_focused: bool) -> Rect {
        let border = self.theme.get(if is_focused { "border.focused" } else { "border" });
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(border)
            .render(area, self.buffer);
        let mut row = self.row(area.inner(Margin::new(1, 0)), 0);
        if !title.is_empty() {
            row.put(&format!(" {title} "), if is_focused { "key" } else { "heading" });
        }
        if !note.is_empty() && row.room() > width(note) + 2 {
            row.right(&format!(" {note} "), "faint");
        }
        area.inner(Margin::new(2, 1))
    }

    /// Shows on a frame's right edge which part of `count` rows is in view.
    pub fn scrollbar(&mut self, inside: Rect, top: usize, count: usize) {
        let height = usize::from(inside.height);
        if count > height && height > 0 {
            let length = (height * height / count).max(1);
            let start = (top * (height - length)).div_ceil(count - height).min(height - length);
            let edge = Rect { x: inside.right() + 1, width: 1, ..inside };
            (start..start + length).for_each(|y| _ = self.row(edge, y).put("┃", "accent"));
        }
    }

    /// Draws the rows of a list that are in view, keeping the selected one near the middle.
    pub fn list(
        &mut self,
        area: Rect,
        count: usize,
        selected: Option<usize>,
        mut draw: impl FnMut(&mut Row, usize),
    ) {
        let top = centred(selected.unwrap_or(0), count, usize::from(area.height));
        for (line, at) in area.rows().zip(top..count) {
            let wider = Rect { x: line.x - 1, width: line.width + 2, ..line };
            draw(&mut self.row(line, 0), at);
            if selected == Some(at) {
                self.row(wider, 0).put("▸", "key");
                self.tint(wider, "selection");
            }
            if selected.is_some() {
                self.targets.push((wider, Target::Row(at)));
            }
        }
        self.scrollbar(area, top, count);
    }

    /// Says in the middle of an empty area what to do next.
    pub fn advise(&mut self, area: Rect, advice: &str) {
        let columns = usize::from(area.width).min(70);
        let lines: Vec<_> = advice.lines().flat_map(|line| wrapped(line, columns)).collect();
        let top = usize::from(area.height).saturating_sub(lines.len()) / 2;
        for (y, line) in lines.iter().enumerate() {
            let mut row = self.row(area, top + y);
            row.skip(row.room().saturating_sub(width(line)) / 2).put(line, "faint");
        }
    }
}

impl Row<'_> {
    pub fn room(&self) -> usize {
        usize::from(self.end.saturating_sub(self.x))
    }

    /// Has the next cells ordered by themselves, if they come to hold right-to-left text.
    pub fn isolate(&mut self, cells: usize, is_right_to_left: bool) -> &mut Self {
        let area = Rect::new(self.x, self.y, cells.min(self.room()) as u16, 1);
        self.isolates.push(Isolate { area, is_right_to_left });
        self
    }

    pub fn skip(&mut self, cells: usize) -> &mut Self {
        self.x += cells.min(self.room()) as u16;
        self
    }

    pub fn put(&mut self, text: &str, scope: &str) -> &mut Self {
        self.styled(text, self.theme.get(scope))
    }

    /// Every text reaches the screen through here, and none with its control characters.
    pub fn styled(&mut self, text: &str, style: Style) -> &mut Self {
        let room = self.room();
        if room > 0 {
            let is_plain = width(text) <= room && !text.contains(char::is_control);
            let safe = if is_plain {
                text
            } else {
                &clipped(&text.replace(char::is_control, "�"), room)
            };
            // A title does not take on the weight of the border that it lies on.
            let style = style.remove_modifier(!style.add_modifier);
            self.x = self.buffer.set_stringn(self.x, self.y, safe, room, style).0;
        }
        self
    }

    /// Text in a column of its own.
    pub fn cell(&mut self, text: &str, cells: usize, scope: &str) -> &mut Self {
        let text = clipped(text, cells);
        self.put(&text, scope).skip(cells.saturating_sub(width(&text)))
    }

    /// Text at the right end, which moves left.
    pub fn right(&mut self, text: &str, scope: &str) -> &mut Self {
        let (x, start) = (self.x, self.end - width(text).min(self.room()) as u16);
        self.x = start;
        self.put(text, scope);
        (self.x, self.end) = (x, start);
        self
    }

    /// Text with some of its characters lit.
    pub fn matched(&mut self, text: &str, lit: &[usize], scope: &str) -> &mut Self {
        let text = clipped(text, self.room());
        let characters: Vec<_> =
            text.chars().enumerate().map(|(at, c)| (lit.contains(&at), c)).collect();
        for run in characters.chunk_by(|a, b| a.0 == b.0) {
            self.put(
                &run.iter().map(|&(_, c)| c).collect::<String>(),
                if run[0].0 { "key" } else { scope },
            );
        }
        self
    }

    pub fn gauge(&mut self, fraction: f64, cells: usize, scope: &str) -> &mut Self {
        let bar = gauge(fraction, cells);
        self.put(&bar, scope).put(&"·".repeat(cells.saturating_sub(width(&bar))), "gauge.track")
    }
}

/// A bar that fills a fraction of some cells.
pub fn gauge(fraction: f64, cells: usize) -> String {
    let halves = (fraction.clamp(0.0, 1.0) * cells as f64 * 2.0).round() as usize;
    "━".repeat(halves / 2) + if halves % 2 == 1 { "╸" } else { "" }
}

/// Breaks a text at spaces, or anywhere in a word that is too long.
pub fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    let mut used = 0;
    for word in text.split_inclusive(' ') {
        let mut breaks =
            used > 0 && used + width(word.trim_ascii_end()) > columns && width(word) <= columns;
        for c in word.chars() {
            let cells = char_width(c);
            if std::mem::take(&mut breaks) || used + cells > columns && c != ' ' {
                lines.push(String::new());
                used = 0;
            }
            if used + cells <= columns {
                lines.last_mut().into_iter().for_each(|line| line.push(c));
                used += cells;
            }
        }
    }
    lines
}

/// Redraws lines and signs in ASCII. The words of a treebank stay as they are.
pub fn to_ascii(buffer: &mut Buffer) {
    // No line becomes a plus, which marks an extra bracket.
    const GLYPHS: [(&str, char); 18] = [
        ("─−┄", '-'),
        ("│├┤┼", '|'),
        ("╰", '`'),
        ("╯┴", '\''),
        ("✓", '+'),
        ("━╸", '='),
        ("┃█▓", '#'),
        ("▸→›»", '>'),
        ("◂←‹", '<'),
        ("↑", '^'),
        ("↓▾", 'v'),
        ("·…░╭╮┬", '.'),
        ("●✎•▒", '*'),
        ("≠⚑", '!'),
        ("✗×", 'x'),
        ("÷", '/'),
        ("“”", '"'),
        ("�", '?'),
    ];
    for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
        if let Some(&(_, plain)) = GLYPHS.iter().find(|(glyphs, _)| glyphs.contains(cell.symbol()))
        {
            cell.set_char(plain);
        }
    }
}
