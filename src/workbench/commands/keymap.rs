//! Which keys run which commands: the user's bindings, merged over the defaults.

use std::collections::BTreeMap;

use super::{Command, Scope, all, named};

/// A key is one character, or one of these, after any of `ctrl-`, `alt-` and `shift-`.
const NAMED_KEYS: &str = "space enter esc tab backtab backspace delete insert up down left right home end \
    pageup pagedown f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12";

/// For some commands by name, the keys that replace their defaults.
#[derive(Clone, Debug, Default)]
pub struct Keymap(BTreeMap<String, String>);

impl Keymap {
    pub fn new(bindings: BTreeMap<String, String>) -> Result<Self, String> {
        for (name, keys) in &bindings {
            named(name).ok_or_else(|| format!("there is no command named {name}"))?;
            for key in keys.split_ascii_whitespace() {
                let plain = ["ctrl-", "alt-", "shift-"]
                    .iter()
                    .fold(key, |key, held| key.strip_prefix(held).unwrap_or(key));
                if plain.chars().count() != 1
                    && !NAMED_KEYS.split_ascii_whitespace().any(|known| known == plain)
                {
                    return Err(format!("{key}, bound to {name}, is not a key"));
                }
            }
        }
        let keymap = Self(bindings);
        keymap.conflict().map_or(Ok(keymap.clone()), Err)
    }

    pub fn keys<'a>(&'a self, command: &'a Command) -> impl Iterator<Item = &'a str> {
        self.0.get(command.name).map_or(command.keys, String::as_str).split_ascii_whitespace()
    }

    /// Two commands that would both answer to one key on some screen.
    pub(super) fn conflict(&self) -> Option<String> {
        let lies_in = |inner: Scope, outer: Scope| match (inner, outer) {
            (_, Scope::Everywhere) => true,
            (Scope::Phrases | Scope::Dependencies, Scope::Compare | Scope::Reviewing) => true,
            (Scope::Compare | Scope::Sentences, Scope::Reviewing) => true,
            _ => inner == outer,
        };
        all().find_map(|(scope, one)| {
            let mut others = all().filter(|&(outer, other)| other.name != one.name && lies_in(scope, outer));
            others.find_map(|(_, other)| {
                let key = self.keys(one).find(|&key| self.keys(other).any(|own| own == key))?;
                Some(format!("{key} is bound to both {} and {}", one.name, other.name))
            })
        })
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
    fn bad_bindings_are_named() {
        let problem = |name: &str, keys: &str| Keymap::new([(name.into(), keys.into())].into()).err();
        assert_eq!(problem("accept", "ctrl-a f5"), None);
        assert_eq!(problem("acept", "a").unwrap(), "there is no command named acept");
        assert_eq!(problem("accept", "return").unwrap(), "return, bound to accept, is not a key");
        assert_eq!(problem("accept", "q").unwrap(), "q is bound to both accept and quit");
    }
}
