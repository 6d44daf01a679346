//! The help: what the signs mean, and every command, those of the open screen first.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use crate::workbench::Screen;
use crate::workbench::commands::{GROUPS, Keymap, Scope, shown};

const SIGNS: [(&str, &str, &str); 7] = [
    ("−NP", "diff.missing", "A gold bracket or link that the prediction lacks"),
    ("+NP", "diff.extra", "A predicted one that gold lacks"),
    ("≠NP", "diff.label", "The same words under another label"),
    ("~NP", "diff.detail", "Another function tag, empty node or place of punctuation"),
    ("NP?", "tree.doubt", "The parser doubts it"),
    ("✓ ✎ ⚑ » •", "good", "Accepted, corrected, flagged, skipped, a draft"),
    ("mouse", "key", "Click to point, drag to select, right-click to attach there"),
];

const KEY_WIDTH: usize = 14;

pub fn draw(canvas: &mut Canvas, keymap: &Keymap, screen: Screen, top: &mut usize, area: Rect) {
    let is_here = |scope: Scope| match screen {
        Screen::Sentences => matches!(scope, Scope::Sentences | Scope::Reviewing),
        Screen::Compare => {
            matches!(scope, Scope::Reviewing | Scope::Compare | Scope::Phrases | Scope::Dependencies)
        }
        Screen::Errors => scope == Scope::Errors,
        Screen::Model => scope == Scope::Model,
        Screen::Patterns => scope == Scope::Patterns,
    };
    let mut lines: Vec<(String, &str, &str)> = Vec::new();
    if screen == Screen::Compare {
        lines.push(("Signs".to_owned(), "heading", ""));
        lines.extend(SIGNS.map(|(sign, scope, meaning)| (sign.to_owned(), scope, meaning)));
        lines.push(Default::default());
    }
    let mut groups: Vec<_> = GROUPS.iter().collect();
    groups.sort_by_key(|group| (!is_here(group.scope), group.scope != Scope::Everywhere));
    for group in groups {
        lines.push((group.title.to_owned(), "heading", ""));
        for command in group.commands {
            let keys = keymap.keys(command).take(2).map(shown).collect::<Vec<_>>().join(" ");
            let first = keymap.keys(command).next().map_or("in :".to_owned(), shown);
            lines.push((
                if (1..KEY_WIDTH).contains(&keys.len()) { keys } else { first },
                "key",
                command.help,
            ));
        }
        lines.push(Default::default());
    }

    let inside = canvas.overlay(area, "Help", "every change is saved at once", true);
    let (columns, height) = (usize::from(inside.width / 76).max(1), usize::from(inside.height));
    *top = (*top).min(lines.len().saturating_sub(columns * height));
    for (at, (key, scope, help)) in lines[*top..].iter().take(columns * height).enumerate() {
        let width = inside.width / columns as u16;
        let mut row =
            canvas.row(Rect { x: inside.x + (at / height) as u16 * width, width, ..inside }, at % height);
        if help.is_empty() {
            row.put(key, scope)
        } else {
            row.skip(1).cell(key, KEY_WIDTH, scope).put(help, "text")
        };
    }
    canvas.scrollbar(inside, *top / columns, lines.len().div_ceil(columns));
}
