//! The command table. Keys, the hint bar, the palette, the help and docs/reference/keys.md all come
//! from it.

mod bindings;
mod browsing;
mod editing;
mod general;
mod reviewing;

pub use super::keymap::{Command, Group, Keymap, Scope, shown};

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
                let keys = command
                    .keys
                    .split_ascii_whitespace()
                    .map(|key| format!("`{}`", key.replace('|', "\\|")));
                _ = writeln!(
                    page,
                    "| {} | {} | {} |",
                    keys.collect::<Vec<_>>().join(" "),
                    command.help,
                    command.name
                );
            }
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference/keys.md");
        if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
            std::fs::write(path, &page).unwrap();
        }
        let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        assert!(written == page, "{path} is stale; run this test with INSTA_UPDATE=always");
    }
}
