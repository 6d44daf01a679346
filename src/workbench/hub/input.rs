//! What comes in from the terminal.

use super::Workbench;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::editing::phrases::attach_to;
use crate::workbench::editing::text::take_edited_text;
use crate::workbench::popup::Popup;
use crate::workbench::routing::keys;
use crate::workbench::routing::mouse::{Target, click};
use crate::workbench::routing::popups::paste_in_popup;

impl Workbench {
    /// Answers a key, named as in docs/reference/keys.md.
    pub fn press(&mut self, key: &str) {
        self.notices.expire();
        self.pace.count_key();
        self.macros.note_key(&self.popups, key);
        self.perform(Call::with(keys::press, key.to_owned()));
    }

    /// Pasted text goes into a prompt, and never runs as commands.
    pub fn paste(&mut self, text: &str) {
        if !self.popups.is_empty() {
            self.macros.note_text(text);
            self.perform(Call::with(paste_in_popup, text.to_owned()));
        }
    }

    /// A click selects. One on what is already selected opens it.
    pub fn click(&mut self, target: Target) {
        self.notices.clear();
        match (self.popups.last_mut(), target) {
            (Some(Popup::Picker(picker)), Target::Row(row)) if picker.selected != row => {
                picker.selected = row;
                self.refresh();
            }
            (Some(Popup::Picker(_)), Target::Row(_)) => self.press("enter"),
            (Some(Popup::Jump(_)), Target::Row(row)) => self.press(&(row + 1).to_string()),
            (Some(_), _) => self.press("esc"),
            (None, _) => self.perform(Call::with(click, target)),
        }
    }

    /// Dragging with the left button selects. With the right, it attaches where it is let go.
    pub fn drag(&mut self, to: Target, attaches: bool) {
        if let Target::Item(pane, item) = to
            && self.popups.is_empty()
            && pane == self.compare.pane
            && item != self.compare.item
        {
            self.perform(match attaches {
                true => Call::with(attach_to, item),
                false => Call::with(Compare::select_to, item),
            });
        }
    }

    /// Takes the text that the user's editor wrote.
    pub fn edited_outside(&mut self, text: String) {
        self.perform(Call::with(take_edited_text, text));
    }
}
