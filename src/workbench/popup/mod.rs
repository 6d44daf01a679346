//! Pop-ups, which lie on a stack and take the keys while they are open.

mod picker;
mod prompt;

use tui_input::{Input, InputRequest};

pub use picker::{Action, Entry, Picker, Typing, fuzzy};
pub use prompt::Prompt;

use super::rewriting::Preview;
use super::{Outcome, Workbench};

pub enum Popup {
    Picker(Picker),
    Prompt(Prompt),
    /// The keys, from this row on.
    Help(usize),
    Sheet(Sheet),
    Rewrite(Preview),
}

/// Some lines to read.
pub struct Sheet {
    pub title: String,
    pub lines: Vec<String>,
    pub top: usize,
}

fn type_into(input: &mut Input, key: &str) {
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

/// The row of `count` that a key leads to, if it is one that moves.
fn stepped(row: usize, key: &str, count: usize) -> Option<usize> {
    let by = match key {
        "up" | "backtab" | "ctrl-p" => -1,
        "down" | "tab" | "ctrl-n" => 1,
        "pageup" => -10,
        "pagedown" => 10,
        _ => return None,
    };
    Some(row.saturating_add_signed(by).min(count.saturating_sub(1)))
}

/// The first row of a text after a key, if it is one that scrolls. The screen stops it at the text's end.
fn scrolled(top: usize, key: &str) -> Option<usize> {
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

impl Workbench {
    pub(super) fn pick(&mut self, picker: Picker) -> Outcome {
        self.popups.push(Popup::Picker(picker));
        Ok(())
    }

    pub(super) fn ask(&mut self, prompt: Prompt) -> Outcome {
        self.popups.push(Popup::Prompt(prompt));
        Ok(())
    }

    pub(super) fn show(&mut self, title: impl Into<String>, lines: Vec<String>) -> Outcome {
        self.popups.push(Popup::Sheet(Sheet { title: title.into(), lines, top: 0 }));
        Ok(())
    }

    /// Gives a key to a pop-up taken off the stack, which goes back unless the key closes it.
    pub(super) fn press_in(&mut self, popup: Popup, key: &str) -> Outcome {
        let cancels = matches!(key, "esc" | "ctrl-c");
        match popup {
            Popup::Prompt(prompt) if cancels => self.cancel_prompt(prompt),
            _ if cancels => Ok(()),
            Popup::Prompt(prompt) => self.press_in_prompt(prompt, key),
            Popup::Picker(mut picker) => {
                let is_chosen = key == "enter" || picker.press(key);
                match picker.action().filter(|_| is_chosen).cloned() {
                    Some(Action::Edit(edit)) => self.edit(&edit),
                    Some(Action::Parse(parse)) => self.show_parse(parse),
                    Some(Action::Run(run)) => run(self),
                    None => self.pick(picker),
                }
            }
            Popup::Help(top) => {
                self.popups.extend(scrolled(top, key).map(Popup::Help));
                Ok(())
            }
            Popup::Sheet(sheet) => {
                self.popups.extend(scrolled(sheet.top, key).map(|top| Popup::Sheet(Sheet { top, ..sheet })));
                Ok(())
            }
            Popup::Rewrite(preview) => self.press_in_preview(preview, key),
        }
    }

    pub(super) fn paste_in(&mut self, mut popup: Popup, text: &str) -> Outcome {
        let (input, is_tall) = match &mut popup {
            Popup::Picker(picker) => (&mut picker.input, false),
            Popup::Prompt(prompt) => (&mut prompt.input, prompt.is_tall),
            _ => return self.press_in(popup, "esc"),
        };
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        for c in text.trim_end_matches('\n').chars() {
            input.handle(InputRequest::InsertChar(if c.is_control() && !is_tall { ' ' } else { c }));
        }
        match &mut popup {
            Popup::Picker(picker) => picker.narrow(),
            Popup::Prompt(prompt) => self.tell_of_change(prompt),
            _ => {}
        }
        self.popups.push(popup);
        Ok(())
    }
}
