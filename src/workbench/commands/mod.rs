//! The command table. Keys, the hint bar, the palette, the help and docs/keys.md all come from it.

mod browsing;
mod editing;
mod general;
mod hints;
mod keymap;
mod reviewing;

pub use keymap::{Keymap, shown};

use super::popup::{Action, Entry, Picker};
use super::{Outcome, Screen, Workbench};
use crate::treebank::AnnotationKind;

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

pub struct Command {
    pub name: &'static str,
    /// Its default keys, separated by spaces.
    pub keys: &'static str,
    /// A word or two for the hint bar.
    pub hint: &'static str,
    pub help: &'static str,
    pub run: fn(&mut Workbench) -> Outcome,
}

const fn command(
    name: &'static str,
    keys: &'static str,
    hint: &'static str,
    help: &'static str,
    run: fn(&mut Workbench) -> Outcome,
) -> Command {
    Command { name, keys, hint, help, run }
}

/// The commands of one subject.
pub struct Group {
    pub title: &'static str,
    pub scope: Scope,
    pub commands: &'static [Command],
}

pub static GROUPS: [Group; 13] = [
    reviewing::VERDICTS,
    reviewing::COMPARING,
    editing::ANY,
    editing::PHRASES,
    editing::DEPENDENCIES,
    reviewing::LIST,
    browsing::ERRORS,
    browsing::MODEL,
    browsing::PATTERNS,
    general::SEARCHING,
    general::MOVING,
    general::FILES,
    general::SCREENS,
];

pub fn all() -> impl Iterator<Item = (Scope, &'static Command)> {
    GROUPS.iter().flat_map(|group| group.commands.iter().map(|command| (group.scope, command)))
}

pub fn named(name: &str) -> Option<&'static Command> {
    all().map(|(_, command)| command).find(|command| command.name == name)
}

impl Workbench {
    pub fn is_in(&self, scope: Scope) -> bool {
        let on_graph =
            || self.compare.focused().is_some_and(|shown| shown.kind() == AnnotationKind::Dependencies);
        match scope {
            Scope::Everywhere => true,
            Scope::Reviewing => matches!(self.screen, Screen::Sentences | Screen::Compare),
            Scope::Sentences => self.screen == Screen::Sentences,
            Scope::Compare => self.screen == Screen::Compare,
            Scope::Phrases => self.screen == Screen::Compare && !on_graph(),
            Scope::Dependencies => self.screen == Screen::Compare && on_graph(),
            Scope::Errors => self.screen == Screen::Errors,
            Scope::Model => self.screen == Screen::Model,
            Scope::Patterns => self.screen == Screen::Patterns,
        }
    }

    pub(super) fn command_for(&self, key: &str) -> Option<&'static Command> {
        let bound = all()
            .filter(|&(scope, command)| self.is_in(scope) && self.keymap.keys(command).any(|own| own == key));
        bound.max_by_key(|&(scope, _)| scope).map(|(_, command)| command)
    }

    fn open_palette(&mut self) -> Outcome {
        let entry = |(_, command): (Scope, &'static Command)| {
            let keys: Vec<_> = self.keymap.keys(command).take(2).map(shown).collect();
            Entry::new(command.help, keys.join(" "), Action::run(command.run))
        };
        let offered = all().filter(|&(scope, command)| self.is_in(scope) && command.name != "palette");
        let entries = offered.map(entry).collect();
        self.pick(Picker::new("Commands", entries))
    }
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use super::*;

    #[test]
    fn no_two_commands_share_a_name_or_compete_for_a_key() {
        let names: std::collections::BTreeSet<_> = all().map(|(_, command)| command.name).collect();
        assert_eq!(names.len(), all().count());
        assert_eq!(Keymap::default().conflict(), None);
    }

    #[test]
    fn the_key_reference_is_current() {
        let mut page = include_str!("preface.md").to_owned();
        for group in &GROUPS {
            _ = write!(page, "\n## {}\n\n| Keys | Does | Name |\n|---|---|---|\n", group.title);
            for command in group.commands {
                let keys =
                    command.keys.split_ascii_whitespace().map(|key| format!("`{}`", key.replace('|', "\\|")));
                _ = writeln!(
                    page,
                    "| {} | {} | {} |",
                    keys.collect::<Vec<_>>().join(" "),
                    command.help,
                    command.name
                );
            }
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
        if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
            std::fs::write(path, &page).unwrap();
        }
        let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        assert!(written == page, "docs/keys.md is stale; run this test with INSTA_UPDATE=always");
    }
}
