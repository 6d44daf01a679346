//! How a tree spells the words and labels of NEGRA's and TIGER's graphs.
//!
//! Brackets and spaces end a label, and `-` and `=` part a category from its function tags. Where a
//! file has these inside a label, as in `R-SIMPX` or `N(soort)`, the tree has look-alikes.

use super::{escape_brackets, unescape_brackets};

/// The virtual root's label. As a function tag it marks a word that hangs from that root, as
/// punctuation does, but is shown among its neighbours.
pub const VIRTUAL_ROOT: &str = "VROOT";
/// The category or tag of a node that has none.
pub const NO_LABEL: &str = "--";

const LOOK_ALIKES: [(char, char); 5] = [('-', '‐'), ('=', '꞊'), ('(', '❨'), (')', '❩'), (' ', '␣')];
/// The German tag for brackets and quotes, and its usual spelling in bracketed files.
const BRACKET_TAG: (&str, &str) = ("$(", "$[");
/// Stands before an edge label that would be taken for an index, or for the virtual root's mark.
const LITERAL: char = '№';

/// The category with which a label begins. `-LRB-` and `--` are categories too.
pub fn category_of(label: &str) -> &str {
    let end = match label.strip_prefix('-') {
        Some(rest) => rest.find('-').map(|at| at + 2),
        None => label.find(['-', '=']),
    };
    &label[..end.unwrap_or(label.len())]
}

fn with_look_alikes(text: &str) -> String {
    let replace = |own: char| {
        let is_blank = own.is_whitespace() || matches!(own, '\u{feff}' | '\u{200b}');
        let own = if is_blank { ' ' } else { own };
        LOOK_ALIKES.iter().find(|(plain, _)| *plain == own).map_or(own, |(_, alike)| *alike)
    };
    text.chars().map(replace).collect()
}

pub fn word(text: &str) -> String {
    escape_brackets(text).replace(|own: char| own.is_ascii_whitespace(), "\u{a0}")
}

pub fn category(text: &str) -> String {
    match text.strip_prefix('-').and_then(|rest| rest.strip_suffix('-')) {
        Some(inside) => format!("-{}-", with_look_alikes(inside)),
        None if text.is_empty() => NO_LABEL.to_owned(),
        None if text == BRACKET_TAG.0 => BRACKET_TAG.1.to_owned(),
        None => with_look_alikes(text),
    }
}

/// `-` and `--` are no label. One with hyphens, such as `OA-MOD`, makes several function tags.
pub fn edge(text: &str) -> String {
    let function = |part: &str| match part.bytes().all(|byte| byte.is_ascii_digit()) {
        false if part != VIRTUAL_ROOT => with_look_alikes(part),
        _ => format!("{LITERAL}{part}"),
    };
    match text {
        "" | "-" | NO_LABEL => String::new(),
        _ => Vec::from_iter(text.split('-').map(function)).join("-"),
    }
}

/// A category or an edge label as a file has it.
pub fn plain_label(text: &str) -> String {
    let replace = |own: char| {
        LOOK_ALIKES.iter().find(|(_, alike)| *alike == own).map_or(own, |(plain, _)| *plain)
    };
    match text == BRACKET_TAG.1 {
        true => BRACKET_TAG.0.to_owned(),
        false => text.chars().filter(|&own| own != LITERAL).map(replace).collect(),
    }
}

pub fn plain_word(text: &str) -> String {
    unescape_brackets(text)
}
