//! The optional settings file, which holds only what differs from the defaults.

use std::path::PathBuf;

use anyhow::Context;
use serde::Deserialize;

use crate::formats::{SideFile, user_folders};
use crate::workbench::Shortcuts;
use crate::workbench::commands::Keymap;

/// Who puts right-to-left text in order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Bidi {
    #[default]
    Treebench,
    Terminal,
}

#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub theme: Option<String>,
    ascii: Option<bool>,
    pub mouse: bool,
    pub bidi: Bidi,
    pub annotator: Option<String>,
    pub model: Option<String>,
    #[serde(rename = "keys")]
    pub keymap: Keymap,
    #[serde(rename = "edits")]
    pub shortcuts: Shortcuts,
    /// Whether the model learns from corrections as they are made.
    pub learn: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            theme: None,
            ascii: None,
            mouse: true,
            bidi: Bidi::default(),
            annotator: None,
            model: None,
            keymap: Keymap::default(),
            shortcuts: Shortcuts::default(),
            learn: true,
        }
    }
}

fn folder() -> Option<PathBuf> {
    Some(user_folders()?.config_dir().to_owned())
}

pub fn glosses_path() -> Option<PathBuf> {
    Some(folder()?.join("glosses.txt"))
}

pub fn themes_folder() -> Option<PathBuf> {
    Some(folder()?.join("themes"))
}

fn path() -> Option<PathBuf> {
    Some(folder()?.join("config.toml"))
}

/// Says of a value that could not be used that it came from the file.
pub fn origin(name: &str) -> String {
    format!("`{name}` in {}", path().unwrap_or_default().display())
}

impl Settings {
    pub fn load() -> anyhow::Result<Self> {
        let Some(path) = path().filter(|path| path.exists()) else {
            return Ok(Self::default());
        };
        Self::parse(&SideFile::read(&path, None)?.text).with_context(|| path.display().to_string())
    }

    pub fn parse(text: &str) -> anyhow::Result<Self> {
        let mut settings: Self = toml::from_str(text)?;
        for (key, _) in settings.shortcuts.iter() {
            settings.keymap.give_up(key).map_err(anyhow::Error::msg)?;
        }
        Ok(settings)
    }

    /// Unless the file says, ASCII is for terminals that are known to have nothing more.
    pub fn is_ascii(&self) -> bool {
        self.ascii.unwrap_or_else(|| {
            std::env::var("TERM").is_ok_and(|term| term.starts_with("vt") || term == "dumb")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_the_first_release_means_the_same() {
        let settings: Settings = toml::from_str(include_str!("settings-1.toml")).unwrap();
        assert!(settings.is_ascii() && !settings.mouse);
        let names = [&settings.theme, &settings.annotator, &settings.model].map(Option::as_deref);
        assert_eq!(names, ["light", "first", "english-tree"].map(Some));
        let keys = |name| {
            let command = crate::workbench::commands::named(name).unwrap();
            settings.keymap.keys(command).collect::<Vec<_>>().join(" ")
        };
        let bound = ["accept", "next-sentence", "undo", "skip", "quit"].map(keys);
        assert_eq!(bound, ["a f5", "ctrl-n", "q", "", "ctrl-c"]);
    }

    #[test]
    fn an_edit_displaces_a_default_key_and_its_mistakes_are_named() {
        let settings = Settings::parse("[edits]\nx = { bracket = 'NP' }").unwrap();
        assert_eq!(settings.keymap.way_to("unwrap"), "delete");
        for (text, cause) in [
            ("[edits]\nf55 = { label = 'NP' }", "f55 is not a key"),
            ("[edits]\nf5 = { label = 'NP', bracket = 'NP' }", "an edit has one of"),
            ("[edits]\nf5 = { rewrite = 'prune n' }", "both pattern and rewrite"),
            ("[edits]\nf5 = { pattern = 'NP <', rewrite = 'prune n' }", "line 2"),
            ("[keys]\naccept = 'f5'\n[edits]\nf5 = { label = 'NP' }", "both accept and an edit"),
        ] {
            let error = Settings::parse(text).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn a_mistake_is_shown_with_its_line() {
        let error = |text| toml::from_str::<Settings>(text).unwrap_err().to_string();
        assert!(
            toml::from_str::<Settings>("theme = 'light'\n[keys]\naccept = 'f5'").unwrap().mouse
        );
        assert!(error("mouse = false\ntheem = 'light'").contains("line 2"));
        assert!(error("[keys]\nacept = 'a'").contains("no command named acept"));
    }
}
