//! What a command is, where it applies, and which keys run it.

use serde::Deserialize;

use super::agenda::Agenda;
use super::call::Call;
use super::compare::Compare;
use super::outcome::Outcome;
use super::popup::{Action, Entry, Picker, Popups};
use super::screen::Screen;
use super::screens::Screens;

/// A key is one character, or one of these, after any of `ctrl-`, `alt-` and `shift-`.
const NAMED_KEYS: &str = "space enter esc tab backtab backspace delete insert up down \
    left right home end pageup pagedown f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12";

/// The name of a key. It is checked as it is read, so that a mistake is shown on its own line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Key(pub String);

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(key: String) -> Result<Self, String> {
        let modifiers = ["ctrl-", "alt-", "shift-"];
        let plain = modifiers.iter().fold(&*key, |key, held| key.strip_prefix(held).unwrap_or(key));
        let is_named = NAMED_KEYS.split_ascii_whitespace().any(|known| known == plain);
        if plain.chars().count() == 1 || is_named {
            Ok(Self(key))
        } else {
            Err(format!("{key} is not a key"))
        }
    }
}

/// Where a command applies. Where two have one key, the later scope wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    Everywhere,
    /// Sentences and Compare.
    Reviewing,
    Sentences,
    Compare,
    /// Compare, on anything but dependencies.
    Phrases,
    Dependencies,
    Errors,
    Model,
    Patterns,
}

impl Scope {
    /// Whether the workbench is in this scope now.
    pub fn holds(self, screens: &Screens, compare: &Compare) -> bool {
        let screen = screens.current();
        match self {
            Self::Everywhere => true,
            Self::Reviewing => matches!(screen, Screen::Sentences | Screen::Compare),
            Self::Sentences => screen == Screen::Sentences,
            Self::Compare => screen == Screen::Compare,
            Self::Phrases => screen == Screen::Compare && !compare.is_on_graph(),
            Self::Dependencies => screen == Screen::Compare && compare.is_on_graph(),
            Self::Errors => screen == Screen::Errors,
            Self::Model => screen == Screen::Model,
            Self::Patterns => screen == Screen::Patterns,
        }
    }

    /// Whether some screen lies in both scopes.
    pub fn overlaps(self, other: Self) -> bool {
        match (self.min(other), self.max(other)) {
            (Self::Everywhere, _) => true,
            (Self::Reviewing | Self::Compare, Self::Phrases | Self::Dependencies) => true,
            (Self::Reviewing, Self::Compare | Self::Sentences) => true,
            _ => self == other,
        }
    }
}

#[derive(Debug)]
pub struct Command {
    pub name: &'static str,
    /// Its default keys, separated by spaces.
    pub keys: &'static str,
    /// A word or two for the hint bar.
    pub hint: &'static str,
    pub help: &'static str,
    pub run: fn() -> Call,
    /// Words that a newcomer might type for it in the palette. Among the commands that have a word,
    /// the one that lists it earliest comes first.
    pub keywords: &'static str,
}

impl Command {
    pub const fn found_by(self, keywords: &'static str) -> Self {
        Self { keywords, ..self }
    }
}

pub const fn command(
    name: &'static str,
    keys: &'static str,
    hint: &'static str,
    help: &'static str,
    run: fn() -> Call,
) -> Command {
    Command { name, keys, hint, help, run, keywords: "" }
}

/// The commands of one subject.
pub struct Group {
    pub title: &'static str,
    pub scope: Scope,
    pub commands: &'static [Command],
}

/// A command, with the keys that run it.
#[derive(Clone, Debug)]
pub struct Binding {
    pub scope: Scope,
    pub command: &'static Command,
    pub keys: Vec<String>,
    /// Whether the keys come from the settings.
    pub is_users: bool,
}

/// Every command, in the order of the command table.
#[derive(Clone, Debug)]
pub struct Keymap(pub(super) Vec<Binding>);

impl Keymap {
    pub fn keys(&self, command: &Command) -> impl Iterator<Item = &str> + use<'_> {
        self.keys_of(command.name).iter().map(String::as_str)
    }

    fn keys_of(&self, name: &str) -> &[String] {
        let binding = self.0.iter().find(|binding| binding.command.name == name);
        binding.map_or(&[], |binding| &binding.keys)
    }

    pub fn first_key(&self, name: &str) -> Option<&str> {
        self.keys_of(name).first().map(String::as_str)
    }

    /// How to give a command, for a message: its key, or else its name in the palette.
    pub fn way_to(&self, name: &str) -> String {
        self.first_key(name).map_or_else(|| format!(":{name}"), shown)
    }

    /// Runs the command that a key has here.
    pub fn press(
        &self,
        screens: &Screens,
        compare: &Compare,
        agenda: &mut Agenda,
        key: String,
    ) -> Outcome {
        let here = self.0.iter().filter(|binding| binding.scope.holds(screens, compare));
        let bound = here.filter(|binding| binding.keys.contains(&key));
        let binding = bound.max_by_key(|binding| binding.scope).ok_or_else(|| {
            format!("The key {} does nothing here; ? lists those that do", shown(&key))
        })?;
        agenda.call((binding.command.run)());
        Ok(())
    }

    pub fn open_palette(
        &self,
        screens: &Screens,
        compare: &Compare,
        popups: &mut Popups,
    ) -> Outcome {
        let is_offered = |binding: &&Binding| {
            binding.scope.holds(screens, compare) && binding.command.name != "palette"
        };
        let entry = |Binding { command, keys, .. }: &Binding| {
            let keys: Vec<_> = keys.iter().take(2).map(|key| shown(key)).collect();
            // Messages name a command that has no key, so its name must find it.
            let name = if keys.is_empty() { command.name } else { "" };
            Entry::new(command.help, keys.join(" "), Action::Run((command.run)()))
                .found_by(format!("{} {name}", command.keywords))
        };
        popups.pick(Picker::new("Commands", self.0.iter().filter(is_offered).map(entry).collect()))
    }
}

/// A key as the screen writes it.
pub fn shown(key: &str) -> String {
    let arrows = [("left", "←"), ("right", "→"), ("up", "↑"), ("down", "↓")];
    let plain = key.rsplit('-').next().unwrap_or(key);
    arrows
        .iter()
        .find(|&&(name, _)| name == plain)
        .map_or_else(|| key.to_owned(), |(name, arrow)| key.replace(name, arrow))
}
