//! A dependency parser's decision in the words of its sentence.

use std::sync::Arc;

use super::matrix::Link;
use crate::learn::{About, Issue, Role, Scene, Subject};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::UnitKind;
use crate::wording::{Mention, gloss, quoted};

/// The places that lie at a fixed distance from the dependent, or from the head.
const BESIDE_DEPENDENT: [(&str, isize); 4] = [
    ("before_dependent", -1),
    ("before_dependent2", -2),
    ("after_dependent", 1),
    ("after_dependent2", 2),
];
const BESIDE_HEAD: [(&str, isize); 4] =
    [("before_head", -1), ("before_head2", -2), ("after_head", 1), ("after_head2", 2)];
const BESIDE_WORD: [(&str, isize); 5] =
    [("previous", -1), ("previous2", -2), ("previous3", -3), ("next", 1), ("next2", 2)];

/// The units of one sentence, each in quotes.
#[derive(Clone)]
pub(super) struct Units {
    quotes: Arc<[String]>,
    kind: UnitKind,
}

enum Choices {
    /// Each candidate's head.
    Heads(Vec<usize>),
    /// The relations of the link to this head.
    Relations(usize),
    /// No or yes, to the link to this head.
    Whether(usize),
    /// The head that each move gives, if it gives one.
    Moves([Option<usize>; 3]),
    /// Whether the word goes on with a unit or begins one.
    Boundary,
}

struct LinkScene {
    units: Units,
    dependent: usize,
    choices: Choices,
}

impl Units {
    pub fn of(graph: &DependencyGraph) -> Self {
        let texts: Vec<String> = graph.units().iter().map(|unit| unit.text()).collect();
        // A word that comes twice is told apart by its number.
        let quote = |(at, text): (usize, &String)| match texts
            .iter()
            .filter(|other| *other == text)
            .count()
        {
            1 => quoted(text),
            _ => format!("{} (no. {})", quoted(text), at + 1),
        };
        Self { quotes: texts.iter().enumerate().map(quote).collect(), kind: graph.kind() }
    }

    pub fn of_tokens(graph: &DependencyGraph) -> Self {
        Self {
            quotes: graph.tokens().map(|token| quoted(&token.form)).collect(),
            kind: graph.kind(),
        }
    }

    fn link(&self, link: Link) -> String {
        match self.kind {
            _ if link.is_root() => "is the root".to_owned(),
            UnitKind::Word => format!("depends on {}", self.quotes[link.head]),
            UnitKind::Bunsetsu => format!("modifies {}", self.quotes[link.head]),
        }
    }

    fn relation(&self, head: usize, relation: &str) -> String {
        let head = &self.quotes[head];
        match (self.kind, gloss(relation)) {
            (UnitKind::Bunsetsu, Some(gloss)) => {
                format!("is tied to {head} by {gloss} ({relation})")
            }
            _ => format!("is the {relation} of {head}"),
        }
    }

    fn about(&self, role: Role, dependent: usize, outcome: String, choices: Choices) -> About {
        About {
            subject: Subject::Unit(dependent),
            issue: Issue::new(role, dependent..dependent + 1, ""),
            topic: self.quotes[dependent].clone(),
            outcome,
            second_opinion: None,
            scene: Arc::new(LinkScene { units: self.clone(), dependent, choices }),
        }
    }

    pub fn about_head(&self, link: Link, candidates: Vec<usize>) -> About {
        self.about(Role::Head, link.dependent, self.link(link), Choices::Heads(candidates))
    }

    pub fn about_pair(&self, link: Link) -> About {
        self.about(Role::Head, link.dependent, self.link(link), Choices::Whether(link.head))
    }

    pub fn about_move(&self, link: Link, heads: [Option<usize>; 3], parser: &'static str) -> About {
        let about = self.about(Role::Head, link.dependent, self.link(link), Choices::Moves(heads));
        About { second_opinion: Some(parser), ..about }
    }

    pub fn about_relation(&self, link: Link, relation: &str) -> About {
        let mut about = self.about(
            Role::Relation,
            link.dependent,
            self.relation(link.head, relation),
            Choices::Relations(link.head),
        );
        about.issue.detail = link.head.to_string();
        about
    }

    /// These must be [tokens](Self::of_tokens), of which this one is in `unit`.
    pub fn about_boundary(&self, token: usize, unit: usize, begins: bool) -> About {
        let about = self.about(Role::Boundary, token, boundary(begins), Choices::Boundary);
        About { subject: Subject::Unit(unit), ..about }
    }

    fn beside(&self, unit: usize, offset: isize) -> Mention {
        let quote = unit.checked_add_signed(offset).and_then(|at| self.quotes.get(at));
        quote.cloned().map_or(Mention::Absent, Mention::Quote)
    }
}

fn boundary(begins: bool) -> String {
    if begins { "begins a bunsetsu" } else { "goes on with the bunsetsu before it" }.to_owned()
}

impl LinkScene {
    fn find(&self, choice: u16, place: &str) -> Mention {
        let offset = |places: &[(&str, isize)]| {
            places.iter().find(|(own, _)| *own == place).map(|&(_, offset)| offset)
        };
        let (units, head) = (&self.units, self.head(choice));
        let is_root = head == Some(self.dependent);
        let name = |unit: usize| Mention::Name(units.quotes[unit].clone());
        match (place, &self.choices) {
            ("dependent" | "word" | "top", _) => name(self.dependent),
            (_, Choices::Boundary) => offset(&BESIDE_WORD)
                .map_or(Mention::Unknown, |offset| units.beside(self.dependent, offset)),
            ("next", Choices::Moves(heads)) => {
                heads[1].map_or(Mention::Absent, |unit| units.beside(unit, 0))
            }
            ("below", Choices::Moves(heads)) => {
                heads[2].map_or(Mention::Absent, |unit| units.beside(unit, 0))
            }
            ("head", _) if is_root => Mention::Name("the root".to_owned()),
            ("head", _) => head.map_or(Mention::Unknown, name),
            ("last", _) => units.beside(units.quotes.len(), -1),
            _ => match (offset(&BESIDE_DEPENDENT), offset(&BESIDE_HEAD).zip(head)) {
                (Some(offset), _) => units.beside(self.dependent, offset),
                (_, Some(_)) if is_root => Mention::Absent,
                (_, Some((offset, head))) => units.beside(head, offset),
                _ => Mention::Unknown,
            },
        }
    }

    fn head(&self, choice: u16) -> Option<usize> {
        match &self.choices {
            Choices::Heads(heads) => heads.get(usize::from(choice)).copied(),
            Choices::Moves(heads) => *heads.get(usize::from(choice))?,
            Choices::Relations(head) | Choices::Whether(head) => Some(*head),
            Choices::Boundary => None,
        }
    }
}

impl Scene for LinkScene {
    fn outcome(&self, choice: u16, name: &str) -> String {
        match (&self.choices, self.head(choice)) {
            (Choices::Boundary, _) => boundary(choice == 1),
            (Choices::Relations(head), _) => self.units.relation(*head, name),
            (Choices::Whether(head), _) if choice == 0 => {
                format!("does not modify {}", self.units.quotes[*head])
            }
            (_, Some(head)) => self.units.link(Link { dependent: self.dependent, head }),
            (_, None) => "waits for more words to be read".to_owned(),
        }
    }

    fn mention(&self, choice: u16, place: &str) -> Mention {
        match self.find(choice, place) {
            // How a quick parse came to look at a word is its own affair.
            Mention::Quote(words) if matches!(self.choices, Choices::Moves(_)) => {
                Mention::Name(words)
            }
            mention => mention,
        }
    }

    /// The root is no word, so it has no spelling, neighbours or distance to state.
    fn fact(&self, choice: u16, feature: &str) -> Option<String> {
        let (place, _) = feature.split_once('.')?;
        let is_of_a_word = place.contains("head")
            || ["between", "grandparent"].contains(&place)
            || place.contains("sibling")
            || feature == "link.distance";
        (is_of_a_word && self.head(choice) == Some(self.dependent)).then(String::new)
    }
}
