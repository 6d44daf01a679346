//! How each term of the question language reads, from assets/wording/phrases.txt.

use super::terms::{Attribute, Path, Reading, TagClass, Term};
use crate::constituency::state::Phase;
use crate::wording::{PHRASES, Wording, place};

/// The key by which a decision knows the current node. Other places go by `s` and their slot, and
/// the values in the key of a count by `k` and their place among all such values.
pub(in crate::constituency) const NODE: &str = "node";

pub(super) struct Worder<'a> {
    pub classes: &'a [TagClass],
    pub phase: Phase,
    /// The slot at which a walk ends.
    pub slot: &'a mut dyn FnMut(&Path) -> u16,
    /// How many values the keys of earlier counts have.
    pub earlier_key_values: usize,
}

impl Worder<'_> {
    fn key(&mut self, path: &Path) -> String {
        if path.moves.is_empty() { NODE.to_owned() } else { format!("s{}", (self.slot)(path)) }
    }

    fn place(&mut self, path: &Path) -> String {
        if path.moves.is_empty() {
            path.name().to_owned()
        } else {
            place(&self.key(path), path.name())
        }
    }

    fn stretch(&mut self, from: &Path, to: &Path) -> String {
        match (self.place(from), self.place(to)) {
            (from, to) if from == to => from,
            (from, to) => format!("the stretch from {from} to {to}"),
        }
    }

    pub fn wording(&mut self, term: &Term, name: &str) -> Wording {
        let of_two = |key: &str, places: [&str; 3], argument: &str| {
            PHRASES.composed(key, name, "", &["", places[0], places[1], places[2]], argument)
        };
        match term {
            Term::Read(reading) | Term::Via(reading, _) => {
                let Reading { path, attribute } = reading;
                let is_word = path.is_word() || path.moves.is_empty() && self.phase == Phase::Tag;
                let of_word = format!("word.{}", attribute.keyword());
                let keys = [Some(reading.code()), is_word.then_some(of_word)];
                let own_key = keys.into_iter().flatten().find(|key| has_entry(key));
                let key = own_key.as_deref().unwrap_or(attribute.keyword());
                PHRASES.composed(key, name, &self.key(path), &[&self.place(path)], "")
            }
            Term::Same(one, other) => {
                let key = format!("same.{}", one.attribute.keyword());
                let key =
                    if one.attribute == other.attribute && has_entry(&key) { &key } else { "same" };
                of_two(
                    key,
                    [&self.place(&one.path), &self.place(&other.path), ""],
                    one.attribute.keyword(),
                )
            }
            Term::Count(class, from, to) => {
                of_two("count", ["", "", &self.stretch(from, to)], &self.classes[*class].noun())
            }
            Term::Balance(from, to) => of_two("balance", ["", "", &self.stretch(from, to)], ""),
            Term::Likeness(one, other) => {
                of_two("likeness", [&self.place(one), &self.place(other), ""], "")
            }
            Term::Habit(key) => of_two("habit", [&self.situation(key), "", ""], ""),
        }
    }

    /// The readings of a count's key as one noun phrase: an NP headed by “nets” before “with”.
    fn situation(&mut self, key: &[Reading]) -> String {
        let mut words = Vec::new();
        // What is said of the node itself comes first, so that it stands beside its noun.
        let mut readings: Vec<_> = key.iter().enumerate().collect();
        readings.sort_by_key(|(index, reading)| *index > 0 && !reading.path.moves.is_empty());
        for (index, reading) in readings {
            let general = match reading.attribute {
                Attribute::Word | Attribute::Bits => "a given word",
                Attribute::Label => "a node of a given label",
                Attribute::Tag => "a given tag",
                Attribute::Sequence => "a node with given sisters",
                _ => "a given value",
            };
            let value_key = format!("k{}", self.earlier_key_values + index);
            let value = place(&value_key, general);
            let (code, own) = (reading.code(), self.place(&reading.path));
            let filled =
                |key: &str| PHRASES.filled(key, &["", &value, &own], reading.attribute.keyword());
            if index == 0 {
                if let Some(noun) = filled(&format!("habit.{code}")) {
                    words.push(noun);
                    continue;
                }
                words.extend(filled("habit.first"));
            }
            let piece = filled(&format!("habit.and.{code}")).or_else(|| filled("habit.and"));
            let piece = piece.unwrap_or_default().replace('|', "| ");
            words.push(format!("{{?{value_key}: {piece}}}"));
        }
        words.concat()
    }
}

fn has_entry(key: &str) -> bool {
    PHRASES.filled(key, &[], "").is_some()
}
