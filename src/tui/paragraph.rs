//! Styled text that wraps, and lists whose entries take several lines.

use std::collections::VecDeque;

use ratatui::layout::Rect;

use super::canvas::{Canvas, wrapped};
use crate::workbench::Target;
use crate::workbench::drawing::width;

/// Some text, and its scope in the theme.
pub type Span = (String, &'static str);
pub type Line = Vec<Span>;

pub fn span(text: impl Into<String>, scope: &'static str) -> Span {
    (text.into(), scope)
}

pub fn line_width(line: &[Span]) -> usize {
    line.iter().map(|(text, _)| width(text)).sum()
}

/// Wraps some spans as one text.
pub fn paragraph(spans: &[Span], columns: usize) -> Vec<Line> {
    let text: String = spans.iter().map(|(text, _)| text.as_str()).collect();
    let mut styled = spans.iter().flat_map(|(text, scope)| text.chars().map(move |c| (c, *scope)));
    let restyle = |text: String| {
        let mut line = Line::new();
        // Wrapping leaves out the spaces at the breaks, and nothing else.
        let kept = text.trim_end_matches(' ').chars();
        for (c, scope) in kept.filter_map(|c| styled.find(|(own, _)| *own == c)) {
            match line.last_mut().filter(|(_, last)| *last == scope) {
                Some((text, _)) => text.push(c),
                None => line.push(span(c, scope)),
            }
        }
        line
    };
    wrapped(&text, columns).into_iter().map(restyle).collect()
}

pub fn plain(text: impl Into<String>, scope: &'static str, columns: usize) -> Vec<Line> {
    paragraph(&[span(text, scope)], columns)
}

/// A paragraph with `lead` before its first line, and `margin`, which is no wider, before the rest.
pub fn hanging(lead: &[Span], margin: &[Span], spans: &[Span], columns: usize) -> Vec<Line> {
    let indent = line_width(lead);
    let mut lines = paragraph(spans, columns.saturating_sub(indent));
    let padding = span(" ".repeat(indent.saturating_sub(line_width(margin))), "text");
    let margin = [margin, &[padding]].concat();
    for (at, line) in lines.iter_mut().enumerate() {
        line.splice(0..0, if at == 0 { lead } else { &margin }.iter().cloned());
    }
    lines
}

/// Sets more lines to the right of some that are at most `columns` wide.
pub fn beside(mut left: Vec<Line>, columns: usize, right: Vec<Line>) -> Vec<Line> {
    left.resize(left.len().max(right.len()), Line::new());
    for (line, more) in left.iter_mut().zip(right) {
        line.push(span(" ".repeat(columns.saturating_sub(line_width(line))), "text"));
        line.extend(more);
    }
    left
}

impl Canvas<'_> {
    /// Writes lines from the top of an area, and returns what is left below them.
    pub fn lines(&mut self, area: Rect, lines: &[Line]) -> Rect {
        for (y, line) in lines.iter().enumerate() {
            let mut row = self.row(area, y);
            line.iter().for_each(|(text, scope)| _ = row.put(text, scope));
        }
        let used = lines.len().min(usize::from(area.height)) as u16;
        Rect { y: area.y + used, height: area.height - used, ..area }
    }

    /// Draws as many whole entries as fit, keeping the selected one near the middle. Only those
    /// near it are made.
    pub fn tall_list(
        &mut self,
        area: Rect,
        count: usize,
        selected: usize,
        entry: impl Fn(usize) -> Vec<Line>,
    ) {
        if selected >= count {
            return;
        }
        let height = usize::from(area.height);
        let (mut top, mut shown) = (selected, VecDeque::from([entry(selected)]));
        let mut used = shown[0].len();
        for (is_upward, most) in [(true, height.midpoint(used)), (false, height), (true, height)] {
            let next = |top: usize, shown: usize| match is_upward {
                true => top.checked_sub(1),
                false => Some(top + shown).filter(|&below| below < count),
            };
            while let Some(lines) = next(top, shown.len()).map(&entry)
                && used + lines.len() <= most
            {
                used += lines.len();
                if is_upward {
                    shown.push_front(lines);
                    top -= 1;
                } else {
                    shown.push_back(lines);
                }
            }
        }
        let mut rest = area;
        for (at, lines) in (top..).zip(&shown) {
            let below = self.lines(rest, lines);
            let taken = rest.height - below.height;
            let wider = Rect { x: rest.x - 1, width: rest.width + 2, height: taken, ..rest };
            if at == selected {
                self.row(wider, 0).put("▸", "key");
                self.tint(wider, "selection");
            }
            self.targets.push((wider, Target::Row(at)));
            rest = below;
        }
        // The bar is measured in lines, as if all entries were as tall as these.
        let in_lines = |entries: usize| (entries * height).div_ceil(shown.len());
        self.scrollbar(area, in_lines(top), in_lines(count));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_style_follows_its_words_over_a_break() {
        let spans = [span("one two ", "a"), span("three four five", "b")];
        assert_eq!(
            hanging(&[span("> ", "c")], &[], &spans, 15),
            [
                vec![span("> ", "c"), span("one two ", "a"), span("three", "b")],
                vec![span("  ", "text"), span("four five", "b")]
            ]
        );
    }
}
