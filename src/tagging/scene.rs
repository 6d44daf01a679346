//! A tagger's decision in the words of its sentence.

use std::sync::Arc;

use super::lexicon::{Lexicon, count_of, total};
use super::tagset::Tagset;
use crate::learn::{About, Issue, Role, Scene, Subject};
use crate::wording::{Mention, a_label, quoted};

const NEIGHBOURS: [(&str, isize); 5] =
    [("previous", -1), ("previous2", -2), ("previous3", -3), ("next", 1), ("next2", 2)];

pub(super) struct TagScene {
    words: Arc<[String]>,
    at: usize,
    /// The tags in the running, each with how often the word had it in training.
    candidates: Vec<(String, u32)>,
    uses: u32,
    /// The offset of the nearest verb before the word, if it was looked for and found.
    pub verb_before: Option<isize>,
}

pub(super) fn shared(words: &[&str]) -> Arc<[String]> {
    words.iter().map(|&word| word.to_owned()).collect()
}

/// A Universal Dependencies tagger's tag has a space between UPOS and XPOS.
fn shown(tag: &str) -> String {
    if tag.starts_with(char::is_alphabetic) { tag.replace(' ', "/") } else { quoted(tag) }
}

fn outcome(tag: &str) -> String {
    format!("is {}", a_label(&tag.replace(' ', "/")))
}

impl TagScene {
    pub fn new(words: &Arc<[String]>, at: usize) -> Self {
        Self { words: Arc::clone(words), at, candidates: Vec::new(), uses: 0, verb_before: None }
    }

    pub fn with_candidates(
        mut self,
        tags: &[(u16, f32)],
        tagset: &Tagset,
        lexicon: &Lexicon,
    ) -> Self {
        let counts = lexicon.counts(&self.words[self.at]);
        self.candidates =
            tags.iter().map(|&(tag, _)| (shown(tagset.name(tag)), count_of(counts, tag))).collect();
        self.uses = total(counts);
        self
    }

    /// `level` tells the decision of a semantic class from that of the part of speech.
    pub fn about(self, tag: &str, level: &str) -> About {
        About {
            subject: Subject::Word(self.at),
            issue: Issue::new(Role::Tag, self.at..self.at + 1, level),
            topic: quoted(&self.words[self.at]),
            outcome: outcome(tag),
            second_opinion: None,
            scene: Arc::new(self),
        }
    }

    fn near(&self, offset: isize) -> Mention {
        let word = self.at.checked_add_signed(offset).and_then(|at| self.words.get(at));
        word.map_or(Mention::Absent, |word| Mention::Quote(quoted(word)))
    }
}

impl Scene for TagScene {
    fn outcome(&self, _: u16, name: &str) -> String {
        outcome(name)
    }

    fn mention(&self, choice: u16, place: &str) -> Mention {
        let candidate = self.candidates.get(usize::from(choice));
        match (place, NEIGHBOURS.iter().find(|(own, _)| *own == place)) {
            (_, Some(&(_, offset))) => self.near(offset),
            ("word", _) => Mention::Name(quoted(&self.words[self.at])),
            ("tag", _) => candidate.map_or(Mention::Unknown, |(tag, _)| Mention::Name(tag.clone())),
            ("verb_before", _) => {
                self.verb_before.map_or(Mention::Unknown, |offset| self.near(offset))
            }
            _ => Mention::Unknown,
        }
    }

    fn fact(&self, choice: u16, feature: &str) -> Option<String> {
        let (tag, count) = self.candidates.get(usize::from(choice))?;
        if matches!(feature, "tag.name" | "tag.part" | "tag.rival") {
            return Some(String::new());
        }
        let is_counted = matches!(feature, "tag.word_share" | "tag.word_count" | "record.word");
        let (word, uses) = (quoted(&self.words[self.at]), self.uses);
        (is_counted && uses > 0).then(|| {
            format!(
                "in training, where {word} came {}, it was {tag} {}",
                times(uses),
                times(*count)
            )
        })
    }
}

pub(super) fn times(count: u32) -> String {
    match count {
        1 => "once".to_owned(),
        2 => "twice".to_owned(),
        _ => format!("{count} times"),
    }
}
