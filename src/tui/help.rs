//! The help: what the signs mean, and every command, those of the open screen first.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use crate::workbench::commands::{GROUPS, Keymap, Scope, named, shown};
use crate::workbench::{Screen, Shortcuts};

const SIGNS: [(&str, &str, &str); 10] = [
    ("−NP", "diff.missing", "A gold bracket or link that the prediction lacks"),
    ("+NP", "diff.extra", "A predicted one that gold lacks"),
    ("≠NP", "diff.label", "The same words under another label"),
    ("~NP", "diff.detail", "Another function tag, empty node or place of punctuation"),
    ("NP?", "tree.doubt", "The parser doubts it"),
    ("de ‹du", "tree.empty", "A word of a multiword token, here “du”"),
    ("[5.1 go]", "tree.empty", "An empty node of the enhanced graph"),
    ("✓ ✎ ⚑ » •", "good", "Accepted, corrected, flagged, skipped, a draft"),
    ("✗ 2", "error", "Conflicts: verdicts that could not be applied"),
    ("mouse", "key", "Click to point, drag to select, right-click to attach there"),
];

const TERMS: [(&str, &str); 6] = [
    ("chosen, gold", "The side that a reason favours; its bar is its strength"),
    ("odds ×2", "The reason doubles the odds of its side"),
    ("If", "The smallest change found that makes the other side win"),
    ("Also", "The other parts of the model that had a say"),
    ("Path", "The questions of one tree, with this sentence's answers"),
    ("Like this", "What this treebank has in similar places"),
];

const MODEL_TERMS: [(&str, &str); 9] = [
    ("case", "One decision to be made, such as one word to tag"),
    ("cases", "How many of those in training came to a node"),
    ("+", "A question whose answers are folded away"),
    ("→", "The end of a walk, with its likeliest outcome"),
    ("┄", "Pruned: training found it, but it is not used"),
    ("●", "The path of the decision that was opened from Compare"),
    ("odds ×2, ÷2", "How a boosted tree changes an outcome's odds"),
    ("learned", "How much questions lessened the uncertainty in training"),
    ("doubt", "The probability that typically goes to wrong outcomes"),
];

const COLUMNS: [(&str, &str); 2] = [
    ("F1, LAS, tags", "The prediction's score against the gold"),
    ("sure", "The parser's confidence in its least sure bracket or link"),
];

/// What a newcomer needs first. Each is also listed with its group.
const FIRST_COMMANDS: [&str; 10] = [
    "open-file",
    "jump",
    "relabel",
    "move",
    "wrap",
    "unwrap",
    "undo",
    "accept",
    "export",
    "tutorial",
];

const KEY_WIDTH: usize = 14;

pub fn draw(
    canvas: &mut Canvas,
    (keymap, shortcuts): (&Keymap, &Shortcuts),
    screen: Screen,
    top: &mut usize,
    area: Rect,
) {
    let is_here = |scope: Scope| match screen {
        Screen::Sentences => matches!(scope, Scope::Sentences | Scope::Reviewing),
        Screen::Compare => {
            matches!(
                scope,
                Scope::Reviewing | Scope::Compare | Scope::Phrases | Scope::Dependencies
            )
        }
        Screen::Errors => scope == Scope::Errors,
        Screen::Model => scope == Scope::Model,
        Screen::Patterns => scope == Scope::Patterns,
    };
    let mut lines: Vec<(String, &str, &str)> = Vec::new();
    if screen == Screen::Compare {
        lines.push(("To begin".to_owned(), "heading", ""));
        let first = FIRST_COMMANDS.into_iter().filter_map(named);
        lines.extend(first.map(|command| (keymap.way_to(command.name), "key", command.help)));
        lines.push(Default::default());
        lines.push(("Signs".to_owned(), "heading", ""));
        lines.extend(SIGNS.map(|(sign, scope, meaning)| (sign.to_owned(), scope, meaning)));
        lines.push(Default::default());
    }
    let terms: &[_] = match screen {
        Screen::Sentences => &COLUMNS,
        Screen::Compare => &TERMS,
        Screen::Model => &MODEL_TERMS,
        Screen::Errors | Screen::Patterns => &[],
    };
    if !terms.is_empty() {
        lines.push(("Terms".to_owned(), "heading", ""));
        lines.extend(terms.iter().map(|&(term, meaning)| (term.to_owned(), "accent", meaning)));
        lines.push(Default::default());
    }
    let own_edits: Vec<_> = shortcuts.iter().map(|(key, own)| (shown(key), own.help())).collect();
    if screen == Screen::Compare && !own_edits.is_empty() {
        lines.push(("Your edits".to_owned(), "heading", ""));
        lines.extend(own_edits.iter().map(|(key, help)| (key.clone(), "key", help.as_str())));
        lines.push(Default::default());
    }
    let mut groups: Vec<_> = GROUPS.iter().collect();
    groups.sort_by_key(|group| (!is_here(group.scope), group.scope != Scope::Everywhere));
    for group in groups {
        lines.push((group.title.to_owned(), "heading", ""));
        for command in group.commands {
            let keys = keymap.keys(command).take(2).map(shown).collect::<Vec<_>>().join(" ");
            let first = keymap.keys(command).next().map_or("(palette)".to_owned(), shown);
            lines.push((
                if (1..KEY_WIDTH - 1).contains(&keys.len()) { keys } else { first },
                "key",
                command.help,
            ));
        }
        lines.push(Default::default());
    }

    let key_of = |name| {
        named(name).and_then(|command| keymap.keys(command).next()).map(shown).unwrap_or_default()
    };
    let note = format!(
        "every change is saved at once · {} undoes · {} quits",
        key_of("undo"),
        key_of("quit")
    );
    let inside = canvas.overlay(area, "Help", &note, true);
    let (columns, height) = (usize::from(inside.width / 76).max(1), usize::from(inside.height));
    *top = (*top).min(lines.len().saturating_sub(columns * height));
    for (at, (key, scope, help)) in lines[*top..].iter().take(columns * height).enumerate() {
        let width = inside.width / columns as u16;
        let mut row = canvas
            .row(Rect { x: inside.x + (at / height) as u16 * width, width, ..inside }, at % height);
        if help.is_empty() {
            row.put(key, scope)
        } else {
            row.skip(1).cell(key, KEY_WIDTH, scope).put(help, "text")
        };
    }
    canvas.scrollbar(inside, *top / columns, lines.len().div_ceil(columns));
}
