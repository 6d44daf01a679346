//! Keys and pasted text for the topmost pop-up.

use super::keys::press_command;
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::comparing::parses::show_parse;
use crate::workbench::editing::apply::make_edit;
use crate::workbench::editing::repeating::press_in_offers;
use crate::workbench::editing::rewriting::press_in_preview;
use crate::workbench::fixing::jumping::press_in_jump;
use crate::workbench::outcome::{Outcome, Problem};
use crate::workbench::popup::{Action, Picker, Popup, Popups, Prompt, Sheet, scrolled};
use crate::workbench::review::conflicts::press_in_contest;

/// Takes the pop-up off the stack and gives it the key. It goes back unless the key closes it.
pub fn press_in_popup(popups: &mut Popups, agenda: &mut Agenda, key: String) -> Outcome {
    let Some(popup) = popups.pop() else { return Ok(()) };
    let cancels = key == "esc" || key == "ctrl-c";
    match popup {
        Popup::Prompt(prompt) if cancels => agenda.call(prompt.cancelled()),
        Popup::SameFault(offers) => press_in_offers(agenda, offers, &key),
        _ if cancels => {}
        Popup::Jump(jump) => {
            if let Some(key) = press_in_jump(popups, agenda, jump, key) {
                agenda.then_with(press_command, key);
            }
        }
        Popup::Prompt(prompt) if key == "enter" => enter(agenda, prompt),
        Popup::Prompt(prompt) => type_in_prompt(popups, agenda, prompt, &key)?,
        Popup::Picker(picker) => press_in_picker(popups, agenda, picker, &key)?,
        Popup::Help(top) => {
            if let Some(top) = scrolled(top, &key) {
                popups.open(Popup::Help(top))?;
            }
        }
        Popup::Sheet(sheet) => {
            if let Some(top) = scrolled(sheet.top, &key) {
                popups.open(Popup::Sheet(Sheet { top, ..sheet }))?;
            }
        }
        Popup::Rewrite(preview) => press_in_preview(agenda, preview, &key),
        Popup::Conflict(contest) => press_in_contest(popups, agenda, contest, &key)?,
    }
    Ok(())
}

/// Pasting closes a pop-up that takes no typing.
pub fn paste_in_popup(popups: &mut Popups, agenda: &mut Agenda, text: String) {
    match popups.last_mut() {
        Some(Popup::Picker(picker)) => picker.paste(&text),
        Some(Popup::Prompt(prompt)) => {
            prompt.paste(&text);
            tell_of_change(agenda, prompt);
        }
        // What was confirmed must not be lost.
        Some(Popup::SameFault(_)) => {}
        _ => drop(popups.pop()),
    }
}

fn press_in_picker(
    popups: &mut Popups,
    agenda: &mut Agenda,
    mut picker: Picker,
    key: &str,
) -> Outcome {
    let is_chosen = key == "enter" || picker.press(key);
    if !is_chosen || picker.action().is_none() {
        return popups.pick(picker);
    }
    match picker.into_action() {
        Some(Action::Edit(edit)) => agenda.then_with(make_edit, edit),
        Some(Action::Parse(rank)) => agenda.then_with(show_parse, rank),
        Some(Action::Run(call)) => agenda.call(call),
        None => {}
    }
    Ok(())
}

/// The prompt comes back, with what was typed, until that is good.
fn enter(agenda: &mut Agenda, mut prompt: Prompt) {
    agenda.attempt(prompt.entered(), |outcome| {
        let Err(Problem(problem)) = outcome else { return Call::nothing() };
        prompt.problem = Some(problem);
        Call::with(Popups::ask, prompt)
    });
}

fn type_in_prompt(
    popups: &mut Popups,
    agenda: &mut Agenda,
    mut prompt: Prompt,
    key: &str,
) -> Outcome {
    let before = prompt.input.value().to_owned();
    prompt.press(key);
    if let Some(switch) = prompt.switched().filter(|_| key == "tab") {
        agenda.call(switch);
        tell_of_change(agenda, &prompt);
    } else if prompt.input.value() != before {
        tell_of_change(agenda, &prompt);
    }
    popups.ask(prompt)
}

/// Tells a live prompt's listener of the new text, and shows in the prompt what is wrong with it.
fn tell_of_change(agenda: &mut Agenda, prompt: &Prompt) {
    agenda.attempt(prompt.changed(), |outcome| {
        Call::new(move |popups: &mut Popups| {
            if let Some(prompt) = popups.prompt_mut() {
                prompt.problem = outcome.err().map(|Problem(problem)| problem);
            }
        })
    });
}
