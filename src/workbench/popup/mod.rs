//! Pop-ups, which lie on a stack and take the keys while they are open.

mod contest;
mod jump;
mod letters;
mod offers;
mod picker;
mod preview;
mod prompt;
mod typing;

use std::ops::{Deref, DerefMut};

use super::outcome::Outcome;
use crate::treebank::edit::Edit;

pub use contest::Contest;
pub use jump::{Fix, Jump, numbered_row};
pub use letters::{Letters, Spelled};
pub use offers::Offers;
pub use picker::{Action, Entry, Picker, Typing, fuzzy};
pub use preview::{Preview, Rewritten};
pub use prompt::Prompt;
pub use typing::scrolled;

pub enum Popup {
    Picker(Picker),
    Prompt(Prompt),
    /// The keys, from this row on.
    Help(usize),
    Sheet(Sheet),
    Rewrite(Preview),
    Conflict(Box<Contest>),
    Jump(Jump),
    SameFault(Offers),
}

/// Some lines to read.
pub struct Sheet {
    pub title: String,
    pub lines: Vec<String>,
    pub top: usize,
}

/// The open pop-ups, the topmost last. Opening one never fails, so that a command can end with it.
#[derive(Default)]
pub struct Popups(Vec<Popup>);

impl Popups {
    pub fn open(&mut self, popup: Popup) -> Outcome {
        self.0.push(popup);
        Ok(())
    }

    pub fn pick(&mut self, picker: Picker) -> Outcome {
        self.open(Popup::Picker(picker))
    }

    pub fn ask(&mut self, prompt: Prompt) -> Outcome {
        self.open(Popup::Prompt(prompt))
    }

    pub fn show(&mut self, title: impl Into<String>, lines: Vec<String>) -> Outcome {
        self.open(Popup::Sheet(Sheet { title: title.into(), lines, top: 0 }))
    }

    pub fn show_help(&mut self) -> Outcome {
        self.open(Popup::Help(0))
    }

    pub fn pop(&mut self) -> Option<Popup> {
        self.0.pop()
    }

    /// The topmost pop-up, if it is a prompt.
    pub fn prompt_mut(&mut self) -> Option<&mut Prompt> {
        match self.0.last_mut() {
            Some(Popup::Prompt(prompt)) => Some(prompt),
            _ => None,
        }
    }

    /// The topmost pop-up, if it is a picker that is filled by a search.
    pub fn searching_picker(&mut self) -> Option<&mut Picker> {
        match self.0.last_mut() {
            Some(Popup::Picker(picker)) if picker.typing == Typing::Searches => Some(picker),
            _ => None,
        }
    }

    /// What the selected entry of the topmost pop-up would do, if the trees are to show that.
    pub fn previewed(&self) -> Option<&Action> {
        match self.0.last() {
            Some(Popup::Picker(picker)) => picker.previewed(),
            _ => None,
        }
    }

    pub fn previewed_edit(&self) -> Option<&Edit> {
        match (self.0.last(), self.previewed()) {
            (Some(Popup::Jump(jump)), _) => jump.previewed(),
            (_, Some(Action::Edit(edit))) => Some(edit),
            _ => None,
        }
    }

    /// The letters that the topmost pop-up puts on the focused tree.
    pub fn letters(&self) -> Option<&Letters> {
        match self.0.last()? {
            Popup::Jump(jump) => jump.letters(),
            Popup::Picker(picker) => picker.letters(),
            _ => None,
        }
    }
}

impl Deref for Popups {
    type Target = [Popup];

    fn deref(&self) -> &[Popup] {
        &self.0
    }
}

impl DerefMut for Popups {
    fn deref_mut(&mut self) -> &mut [Popup] {
        &mut self.0
    }
}
