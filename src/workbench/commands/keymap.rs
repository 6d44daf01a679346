//! Which keys run which commands: the user's bindings, merged over the defaults.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, de};

use super::{Command, Scope, all, named};

/// A key is one character, or one of these, after any of `ctrl-`, `alt-` and `shift-`.
const NAMED_KEYS: &str = "space enter esc tab backtab backspace delete insert up down left right home end \
    pageup pagedown f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12";

/// For some commands by name, the keys that replace their defaults.
#[derive(Clone, Debug, Default)]
pub struct Keymap(BTreeMap<String, String>);

/// The name of a command. It is checked as it is read, so that a mistake is shown on its own line.
#[derive(PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
struct Name(String);

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        named(&name).ok_or_else(|| format!("there is no command named {name}"))?;
        Ok(Self(name))
    }
}

/// Keys with spaces between them, checked likewise.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Keys(String);

impl TryFrom<String> for Keys {
    type Error = String;

    fn try_from(keys: String) -> Result<Self, String> {
        for key in keys.split_ascii_whitespace() {
            let plain = ["ctrl-", "alt-", "shift-"]
                .iter()
                .fold(key, |key, held| key.strip_prefix(held).unwrap_or(key));
            if plain.chars().count() != 1 && !NAMED_KEYS.split_ascii_whitespace().any(|known| known == plain)
            {
                return Err(format!("{key} is not a key"));
            }
        }
        Ok(Self(keys))
    }
}

impl<'de> Deserialize<'de> for Keymap {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bindings = BTreeMap::<Name, Keys>::deserialize(deserializer)?;
        Self::new(bindings.into_iter().map(|(name, keys)| (name.0, keys.0)).collect())
            .map_err(de::Error::custom)
    }
}

impl Keymap {
    fn new(bindings: BTreeMap<String, String>) -> Result<Self, String> {
        // A default gives way to the user, so that no new default can spoil a settings file.
        let own = Self(bindings);
        let mut merged = own.clone();
        for (scope, command) in all().filter(|(_, command)| !own.0.contains_key(command.name)) {
            let is_taken = |key: &str| {
                let mut bound = all().filter(|(_, other)| own.0.contains_key(other.name));
                bound.any(|(theirs, other)| {
                    overlap(scope, theirs) && own.keys(other).any(|bound| bound == key)
                })
            };
            let left: Vec<_> = own.keys(command).filter(|key| !is_taken(key)).collect();
            merged.0.insert(command.name.to_owned(), left.join(" "));
        }
        merged.conflict().map_or(Ok(merged), Err)
    }

    pub fn keys<'a>(&'a self, command: &'a Command) -> impl Iterator<Item = &'a str> {
        self.0.get(command.name).map_or(command.keys, String::as_str).split_ascii_whitespace()
    }

    /// Two commands that would both answer to one key on some screen.
    pub(super) fn conflict(&self) -> Option<String> {
        all().find_map(|(scope, one)| {
            let mut others = all().filter(|&(outer, other)| other.name != one.name && overlap(scope, outer));
            others.find_map(|(_, other)| {
                let key = self.keys(one).find(|&key| self.keys(other).any(|own| own == key))?;
                Some(format!("{key} is bound to both {} and {}", one.name, other.name))
            })
        })
    }
}

/// Whether some screen lies in both scopes.
fn overlap(one: Scope, other: Scope) -> bool {
    match (one.min(other), one.max(other)) {
        (Scope::Everywhere, _) => true,
        (Scope::Reviewing | Scope::Compare, Scope::Phrases | Scope::Dependencies) => true,
        (Scope::Reviewing, Scope::Compare | Scope::Sentences) => true,
        _ => one == other,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_bindings_are_named_with_their_line() {
        let problem = |binding: &str| toml::from_str::<Keymap>(&format!("undo = 'z'\n{binding}")).err();
        assert_eq!(problem("accept = 'ctrl-a f5'"), None);
        for (binding, cause) in
            [("acept = 'a'", "no command named acept"), ("accept = 'return'", "return is not a key")]
        {
            let problem = problem(binding).unwrap().to_string();
            assert!(problem.contains("line 2") && problem.contains(cause), "{problem}");
        }
    }

    #[test]
    fn a_bound_key_displaces_a_default_but_not_another_binding() {
        let bind =
            |names: &[&str]| Keymap::new(names.iter().map(|&name| (name.into(), "q".into())).collect());
        let keymap = bind(&["accept"]).unwrap();
        assert!(keymap.keys(named("quit").unwrap()).eq(["ctrl-c"]));
        assert_eq!(bind(&["accept", "quit"]).unwrap_err(), "q is bound to both accept and quit");
    }
}
