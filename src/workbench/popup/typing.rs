//! What keys do to a line of input, a list and a page of text.

use tui_input::{Input, InputRequest};

/// The rows that a page key moves by in a list.
const LIST_PAGE: isize = 10;

pub(super) fn type_into(input: &mut Input, key: &str) {
    let mut characters = key.chars();
    let request = match (key, characters.next(), characters.next()) {
        (_, Some(only), None) => InputRequest::InsertChar(only),
        ("space", ..) => InputRequest::InsertChar(' '),
        ("backspace" | "ctrl-h", ..) => InputRequest::DeletePrevChar,
        ("delete", ..) => InputRequest::DeleteNextChar,
        ("left", ..) => InputRequest::GoToPrevChar,
        ("right", ..) => InputRequest::GoToNextChar,
        ("ctrl-left" | "alt-b", ..) => InputRequest::GoToPrevWord,
        ("ctrl-right" | "alt-f", ..) => InputRequest::GoToNextWord,
        ("home" | "ctrl-a", ..) => InputRequest::GoToStart,
        ("end" | "ctrl-e", ..) => InputRequest::GoToEnd,
        ("ctrl-w" | "alt-backspace", ..) => InputRequest::DeletePrevWord,
        ("ctrl-u", ..) => InputRequest::DeleteLine,
        ("ctrl-k", ..) => InputRequest::DeleteTillEnd,
        _ => return,
    };
    input.handle(request);
}

/// Control characters become spaces, unless the input has several lines.
pub(super) fn paste_into(input: &mut Input, text: &str, is_tall: bool) {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    for c in text.trim_end_matches('\n').chars() {
        let c = if c.is_control() && !is_tall { ' ' } else { c };
        input.handle(InputRequest::InsertChar(c));
    }
}

/// The row of `count` that a key leads to, if it is one that moves.
pub(super) fn stepped(row: usize, key: &str, count: usize) -> Option<usize> {
    let by = match key {
        "up" | "backtab" | "ctrl-p" => -1,
        "down" | "tab" | "ctrl-n" => 1,
        "pageup" => -LIST_PAGE,
        "pagedown" => LIST_PAGE,
        _ => return None,
    };
    Some(row.saturating_add_signed(by).min(count.saturating_sub(1)))
}

/// The first row of a text after a key, if it is one that scrolls. The screen stops it at the
/// text's end.
pub fn scrolled(top: usize, key: &str) -> Option<usize> {
    /// A little less than the smallest window shows.
    const PAGE: isize = 17;
    let by = match key {
        "up" | "k" => -1,
        "down" | "j" => 1,
        "pageup" | "ctrl-u" | "backspace" => -PAGE,
        "pagedown" | "ctrl-d" | "space" => PAGE,
        "home" => isize::MIN,
        "end" | "G" => isize::MAX,
        _ => return None,
    };
    Some(top.saturating_add_signed(by))
}
