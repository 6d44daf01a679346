//! A choice of features, lemma or words, in the words of its sentence.

use std::sync::Arc;

use super::BLANK;
use crate::learn::{About, Issue, Role, Scene, Subject};
use crate::wording::{Mention, quoted};

const NEIGHBOURS: [(&str, isize); 4] =
    [("previous", -1), ("previous2", -2), ("next", 1), ("next2", 2)];

pub(super) struct WordScene {
    role: Role,
    /// The words of the sentence, or for a multiword token its tokens.
    forms: Arc<[String]>,
    at: usize,
    /// The word that it is, or that it begins with.
    unit: usize,
    candidates: Vec<String>,
}

impl WordScene {
    pub fn new(role: Role, forms: &Arc<[String]>, at: usize, unit: usize) -> Self {
        Self { role, forms: Arc::clone(forms), at, unit, candidates: Vec::new() }
    }

    pub fn about(self, candidates: &[String], made: &str) -> About {
        About {
            subject: Subject::Unit(self.unit),
            issue: Issue::new(self.role, self.unit..self.unit + 1, ""),
            topic: quoted(&self.forms[self.at]),
            outcome: self.outcome(0, made),
            second_opinion: None,
            scene: Arc::new(Self { candidates: candidates.to_vec(), ..self }),
        }
    }

    fn named(&self, name: &str) -> String {
        match (self.role, name) {
            (Role::Features, BLANK) => "no features".to_owned(),
            (Role::Features, _) => name.replace('|', " "),
            (Role::Multiword, _) if !name.contains('\t') => "one word".to_owned(),
            _ => quoted(&name.replace('\t', " ")),
        }
    }
}

impl Scene for WordScene {
    fn outcome(&self, _: u16, name: &str) -> String {
        let verb = match self.role {
            Role::Features => "has",
            Role::Lemma => "has the lemma",
            _ => "stands for",
        };
        format!("{verb} {}", self.named(name))
    }

    fn mention(&self, choice: u16, place: &str) -> Mention {
        let near = |offset| self.at.checked_add_signed(offset).and_then(|at| self.forms.get(at));
        match (place, NEIGHBOURS.iter().find(|(own, _)| *own == place)) {
            (_, Some(&(_, offset))) => {
                near(offset).map_or(Mention::Absent, |own| Mention::Quote(quoted(own)))
            }
            ("word", _) => Mention::Name(quoted(&self.forms[self.at])),
            ("tag", _) => {
                let candidate = self.candidates.get(usize::from(choice));
                candidate.map_or(Mention::Unknown, |name| Mention::Name(self.named(name)))
            }
            _ => Mention::Unknown,
        }
    }
}
