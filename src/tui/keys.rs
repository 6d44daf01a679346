//! The names by which the workbench knows keys.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

pub fn name(key: KeyEvent) -> Option<String> {
    let plain = match key.code {
        KeyCode::Char(' ') => "space".to_owned(),
        KeyCode::Char(c) => c.to_string(),
        KeyCode::F(number) => format!("f{number}"),
        KeyCode::Enter
        | KeyCode::Esc
        | KeyCode::Tab
        | KeyCode::BackTab
        | KeyCode::Backspace
        | KeyCode::Delete
        | KeyCode::Insert
        | KeyCode::Up
        | KeyCode::Down
        | KeyCode::Left
        | KeyCode::Right
        | KeyCode::Home
        | KeyCode::End
        | KeyCode::PageUp
        | KeyCode::PageDown => format!("{:?}", key.code).to_lowercase(),
        _ => return None,
    };
    let mut held = key.modifiers;
    if matches!(key.code, KeyCode::Char(_) | KeyCode::BackTab) {
        held.remove(KeyModifiers::SHIFT);
        // Windows reports AltGr as both.
        if held.contains(KeyModifiers::CONTROL | KeyModifiers::ALT) {
            return Some(plain);
        }
    }
    let prefixes = [
        (KeyModifiers::CONTROL, "ctrl-"),
        (KeyModifiers::ALT, "alt-"),
        (KeyModifiers::SHIFT, "shift-"),
    ];
    let prefixes = prefixes
        .into_iter()
        .filter(|&(modifier, _)| held.contains(modifier))
        .map(|(_, prefix)| prefix);
    Some(prefixes.collect::<String>() + &plain)
}
