//! What the workbench knows of the program that shows it, and asks of it.

use super::call::Call;
use super::notices::Notices;
use super::outcome::Outcome;
use super::popup::{Action, Entry, Picker, Popups};

/// What only the owner of the terminal can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    Theme(String),
    /// Opens this text in an editor, and gives the result back as `edited_outside`.
    Editor(String),
}

#[derive(Default)]
pub struct Host {
    pub themes: Vec<String>,
    /// It waits here until the host takes it.
    pub request: Option<Request>,
}

impl Host {
    pub fn ask(&mut self, request: Request) {
        self.request = Some(request);
    }

    pub fn pick_theme(&self, popups: &mut Popups) -> Outcome {
        let entry = |name: &String| {
            Entry::new(name, "", Action::Run(Call::with(Self::choose_theme, name.clone())))
        };
        popups.pick(Picker::new("Themes", self.themes.iter().map(entry).collect()))
    }

    fn choose_theme(&mut self, notices: &mut Notices, name: String) -> Outcome {
        let advice = format!("theme = \"{name}\" in config.toml keeps it");
        self.ask(Request::Theme(name));
        notices.say(advice)
    }
}
