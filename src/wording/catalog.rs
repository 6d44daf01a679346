//! The files in `assets/wording`, which word each feature by its name.
//!
//! A feature is named `PLACE.ATTRIBUTE`, perhaps with `:ARGUMENT` after that. Its line is the one
//! with its whole name, or else the one for `*.ATTRIBUTE`:
//!
//! ```text
//! {next} = the word after {word}
//! *.shape @ = {} *is <shape>
//! ```
//!
//! | In a line | Stands for |
//! |---|---|
//! | `{next}` | a place, which a decision can name by its words. `{next!}` gives only the words |
//! | `{}` | the feature's own place |
//! | `{~:headed by }` | words that are left out where the feature's own place is a single word |
//! | `*is` | the verb, which is moved or changed to ask, deny or suppose |
//! | `<shape>` | the value, in one of the styles of `values`. After a `|` comes what to say if it is absent |
//! | `$` | the argument |
//! | `@topic` | Reasons of one topic say the same thing, and are merged. `@` alone is the feature's place |

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::clause::Wording;

macro_rules! catalog {
    ($file:literal) => {
        Catalog {
            text: include_str!(concat!("../../assets/wording/", $file)),
            entries: OnceLock::new(),
        }
    };
}

pub static TAGGING: Catalog = catalog!("tagging.txt");
pub static PHRASES: Catalog = catalog!("phrases.txt");
pub static EMPTIES: Catalog = catalog!("empties.txt");
pub static BUNSETSU: Catalog = catalog!("bunsetsu.txt");
pub static MORPHOLOGY: Catalog = catalog!("morphology.txt");
pub static SEGMENTING: Catalog = catalog!("segmenting.txt");
pub static WORDS: Catalog = catalog!("words.txt");

#[derive(Clone, Copy)]
struct Entry {
    topic: Option<&'static str>,
    text: &'static str,
}

pub struct Catalog {
    text: &'static str,
    entries: OnceLock<FxHashMap<&'static str, Entry>>,
}

/// Marks a description as that of a place, which a decision may know by this key.
pub fn place(key: &str, description: &str) -> String {
    format!("{{{key}:{description}}}")
}

/// A user's text without the marks that have a meaning in a clause.
pub fn literal(text: &str) -> String {
    text.replace(['{', '}', '<', '>', '*', '|'], "")
}

impl Catalog {
    fn entry(&self, key: &str) -> Option<Entry> {
        let entries = self.entries.get_or_init(|| {
            let lines = self.text.lines().filter(|line| !line.starts_with('#'));
            let entries = lines.filter_map(|line| {
                let (head, text) = line.split_once(" = ")?;
                let (key, topic) =
                    head.split_once(" @").map_or((head, None), |(key, topic)| (key, Some(topic)));
                Some((key, Entry { topic, text }))
            });
            entries.collect()
        });
        entries.get(key).copied()
    }

    /// The wording of a feature. One that the catalog lacks is called by its name.
    pub fn wording(&self, name: &str) -> Wording {
        let (key, argument) = name.split_once(':').unwrap_or((name, ""));
        let (own, attribute) = key.split_once('.').unwrap_or(("", key));
        let Some(entry) = self.entry(key).or_else(|| self.entry(&format!("*.{attribute}"))) else {
            return Wording::of_name(name);
        };
        let text = entry.text.replace("{}", &format!("{{{own}}}")).replace('$', &literal(argument));
        Wording::new(self.with_places(&text), topic(entry, name, own), own)
    }

    /// The wording under a key, for a feature whose places are already described: its own first, and
    /// then those for `{1}`, `{2}` and so on.
    pub fn composed(
        &self,
        key: &str,
        name: &str,
        own: &str,
        places: &[&str],
        argument: &str,
    ) -> Wording {
        match (self.entry(key), self.filled(key, places, argument)) {
            (Some(entry), Some(text)) => Wording::new(
                text.replace("{~:", &format!("{{~{own}:")),
                topic(entry, name, own),
                own,
            ),
            _ => Wording::of_name(name),
        }
    }

    /// The text under a key, filled in as for [`Self::composed`].
    pub fn filled(&self, key: &str, places: &[&str], argument: &str) -> Option<String> {
        let mut text = self.entry(key)?.text.replace('$', &literal(argument));
        for (number, place) in places.iter().enumerate() {
            let mark = if number == 0 { "{}".to_owned() } else { format!("{{{number}}}") };
            text = text.replace(&mark, place);
        }
        Some(text)
    }

    pub fn description(&self, place: &str) -> Option<String> {
        Some(self.with_places(self.entry(&format!("{{{place}}}"))?.text))
    }

    /// Gives each place its description.
    fn with_places(&self, text: &str) -> String {
        let mut pieces = text.split('{');
        let mut described = pieces.next().unwrap_or_default().to_owned();
        for (key, rest) in pieces.filter_map(|piece| piece.split_once('}')) {
            let description = self.description(key.trim_end_matches('!'));
            described += &place(key, &description.unwrap_or_else(|| format!("[{key}]")));
            described += rest;
        }
        described
    }
}

fn topic<'a>(entry: Entry, name: &'a str, own: &'a str) -> &'a str {
    match entry.topic {
        None => name,
        Some("") => own,
        Some(topic) => topic,
    }
}
