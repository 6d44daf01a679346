//! Sends a key to the pop-up that has it or else to its command, and records and replays macros.

use super::popups::{paste_in_popup, press_in_popup};
use crate::workbench::agenda::{Agenda, Due};
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::editing::shortcuts::Shortcuts;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::keymap::{Keymap, Scope};
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Popup, Popups};
use crate::workbench::screens::Screens;
use crate::workbench::wording::counted;

#[derive(Clone)]
enum Stroke {
    Key(String),
    Text(String),
}

#[derive(Default)]
pub struct Macros {
    recording: Option<Vec<Stroke>>,
    /// Where in the recording the latest command began.
    command_start: usize,
    recorded: Vec<Stroke>,
}

pub fn press(popups: &Popups, agenda: &mut Agenda, key: String) {
    match popups.is_empty() {
        true => agenda.then_with(press_command, key),
        false => agenda.then_with(press_in_popup, key),
    }
}

pub fn press_command(
    shortcuts: &Shortcuts,
    macros: &mut Macros,
    screens: &Screens,
    compare: &Compare,
    agenda: &mut Agenda,
    key: String,
) {
    macros.command_start = macros.recording.as_ref().map_or(0, |own| own.len().saturating_sub(1));
    match shortcuts.iter().find(|own| own.0 == key && Scope::Compare.holds(screens, compare)) {
        Some((_, shortcut)) => shortcut.clone().run(agenda),
        None => agenda.then_with(Keymap::press, key),
    }
}

impl Macros {
    pub fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    /// A list is ranked anew in each place, so a choice by number is recorded by its name.
    pub fn note_key(&mut self, popups: &Popups, key: &str) {
        let chosen = match popups.last() {
            Some(Popup::Picker(picker)) => picker.numbered_text(key),
            _ => None,
        };
        if let Some(text) = chosen {
            self.note_text(text);
        }
        let key = if chosen.is_some() { "enter" } else { key };
        self.recording.iter_mut().for_each(|strokes| strokes.push(Stroke::Key(key.to_owned())));
    }

    pub fn note_text(&mut self, text: &str) {
        self.recording.iter_mut().for_each(|strokes| strokes.push(Stroke::Text(text.to_owned())));
    }

    pub fn toggle_recording(&mut self, keymap: &Keymap, notices: &mut Notices) -> Outcome {
        let Some(mut strokes) = self.recording.take() else {
            self.recording = Some(Vec::new());
            return notices
                .say(format!("Recording your keys; {} ends it", keymap.way_to("record")));
        };
        strokes.truncate(self.command_start);
        if strokes.is_empty() {
            return notices.say("Nothing was recorded");
        }
        let keys =
            counted(strokes.iter().filter(|own| matches!(own, Stroke::Key(_))).count(), "key");
        self.recorded = strokes;
        notices.say(format!("Recorded {keys}; {} replays them", keymap.way_to("replay")))
    }

    /// Each key meets the screen as it would be by then, and the first that fails ends the replay.
    pub fn replay(&mut self, keymap: &Keymap, agenda: &mut Agenda) -> Outcome {
        let record = keymap.way_to("record");
        if let Some(strokes) = &mut self.recording {
            strokes.truncate(self.command_start);
            return Err(format!("A macro cannot replay itself; {record} ends the recording").into());
        }
        if self.recorded.is_empty() {
            return Err(format!("There is no macro yet; {record} records one").into());
        }
        // While it runs there is none, so that no key of it can start it again.
        let strokes = std::mem::take(&mut self.recorded);
        let keys = Call::with(play, strokes.clone());
        agenda.attempt(keys, |outcome| {
            Call::new(move |macros: &mut Self| {
                macros.recorded = strokes;
                outcome
            })
        });
        Ok(())
    }
}

fn play(agenda: &mut Agenda, strokes: Vec<Stroke>) {
    for stroke in strokes {
        match stroke {
            Stroke::Key(key) => agenda.then_with(press, key),
            Stroke::Text(text) => agenda.then_with(paste_in_popup, text),
        }
        agenda.add(Due::Refresh);
        for slot in [Slot::Reparse, Slot::Fixes, Slot::Search] {
            agenda.then_with(Jobs::await_end, slot);
        }
    }
}
