//! Making a keymap: the user's bindings, merged over the table's defaults.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, de};

use super::{all, named};
use crate::workbench::keymap::{Binding, Command, Key, Keymap, Scope};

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
            Key::try_from(key.to_owned())?;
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

impl Default for Keymap {
    fn default() -> Self {
        let binding = |(scope, command): (Scope, &'static Command)| Binding {
            scope,
            command,
            keys: each_key(command.keys),
            is_users: false,
        };
        Self(all().map(binding).collect())
    }
}

fn each_key(keys: &str) -> Vec<String> {
    keys.split_ascii_whitespace().map(str::to_owned).collect()
}

impl Keymap {
    /// `own` has, for some commands by name, the keys that replace their defaults.
    fn new(own: BTreeMap<String, String>) -> Result<Self, String> {
        let taken: Vec<_> = all()
            .filter_map(|(scope, command)| Some((scope, each_key(own.get(command.name)?))))
            .collect();
        let mut keymap = Self::default();
        for Binding { scope, command, keys, is_users } in &mut keymap.0 {
            // A default gives way to the user, so that no new default can spoil a settings file.
            let is_taken = |key: &String| {
                taken.iter().any(|(theirs, taken)| scope.overlaps(*theirs) && taken.contains(key))
            };
            match own.get(command.name) {
                Some(own) => (*keys, *is_users) = (each_key(own), true),
                None => keys.retain(|key| !is_taken(key)),
            }
        }
        keymap.conflict().map_or(Ok(keymap), Err)
    }

    /// Frees a key of Compare for one of the user's edits.
    pub fn give_up(&mut self, key: &str) -> Result<(), String> {
        for binding in self.0.iter_mut().filter(|own| own.scope.overlaps(Scope::Compare)) {
            if binding.is_users && binding.keys.iter().any(|own| own == key) {
                return Err(format!("{key} is bound to both {} and an edit", binding.command.name));
            }
            binding.keys.retain(|own| own != key);
        }
        Ok(())
    }

    /// Two commands that would both answer to one key on some screen.
    pub(super) fn conflict(&self) -> Option<String> {
        let shared = |one: &Binding, other: &Binding| {
            let names = [one, other].map(|binding| binding.command.name);
            let compete = names[0] != names[1] && one.scope.overlaps(other.scope);
            let key = one.keys.iter().find(|key| compete && other.keys.contains(key))?;
            Some(format!("{key} is bound to both {} and {}", names[0], names[1]))
        };
        self.0.iter().find_map(|one| self.0.iter().find_map(|other| shared(one, other)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_bindings_are_named_with_their_line() {
        let problem =
            |binding: &str| toml::from_str::<Keymap>(&format!("undo = 'z'\n{binding}")).err();
        assert_eq!(problem("accept = 'ctrl-a f5'"), None);
        for (binding, cause) in [
            ("acept = 'a'", "no command named acept"),
            ("accept = 'return'", "return is not a key"),
        ] {
            let problem = problem(binding).unwrap().to_string();
            assert!(problem.contains("line 2") && problem.contains(cause), "{problem}");
        }
    }

    #[test]
    fn a_bound_key_displaces_a_default_but_not_another_binding() {
        let bind = |names: &[&str]| {
            Keymap::new(names.iter().map(|&name| (name.into(), "q".into())).collect())
        };
        let keymap = bind(&["accept"]).unwrap();
        assert!(keymap.keys(named("quit").unwrap()).eq(["ctrl-c"]));
        assert_eq!(bind(&["accept", "quit"]).unwrap_err(), "q is bound to both accept and quit");
    }
}
