//! What each classifier decides and what its classes mean, for a reader who knows only treebanks.
//! Models, flags and JSON go on knowing both by their stored names.

use super::glosses::gloss;
use super::values::{a_label, quoted};

/// What a classifier's classes are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Classes {
    /// Where a constituent stands in its phrase.
    Places,
    Labels,
    Check,
    EmptyNodes,
    FunctionTags,
    Boundary,
    Whether,
    Relations,
    Moves,
    /// It has none, and scores each candidate for this.
    Candidates(&'static str),
}

/// The decisions that a phrase parser makes in each direction of reading.
const DIRECTED: [(&str, &str, Classes); 3] = [
    ("extension", "Where a constituent stands in its phrase", Classes::Places),
    ("label", "Which label a phrase gets", Classes::Labels),
    ("tag in phrase", "Which tag the parser gives a word", Classes::Labels),
];

const UNDIRECTED: [(&str, &str, Classes); 20] = [
    ("token end", "Where a token ends", Classes::Boundary),
    ("sentence end", "Where a sentence ends", Classes::Boundary),
    ("multiword token", "Which words a token stands for", Classes::Candidates("reading")),
    ("features", "Which features a word gets", Classes::Candidates("set of features")),
    ("lemma", "Which lemma a word gets", Classes::Candidates("lemma")),
    ("phrase check", "Whether a finished phrase belongs in the tree", Classes::Check),
    ("tag", "Which tag the tagger gives a word", Classes::Labels),
    ("function tags", "Which function tags a phrase gets", Classes::FunctionTags),
    ("empty nodes in clauses", "Where a clause has an empty node", Classes::EmptyNodes),
    ("empty nodes in verb phrases", "Where a verb phrase has an empty node", Classes::EmptyNodes),
    (
        "empty nodes in other phrases",
        "Where any other phrase has an empty node",
        Classes::EmptyNodes,
    ),
    (
        "antecedents",
        "Which phrase is an empty node's antecedent",
        Classes::Candidates("antecedent"),
    ),
    ("bunsetsu", "Where a bunsetsu begins", Classes::Boundary),
    ("modifies", "Whether a bunsetsu modifies a later one", Classes::Whether),
    ("shortlist head", "Which heads are worth a closer look", Classes::Candidates("head")),
    ("head", "Which head a dependent takes", Classes::Candidates("head")),
    ("link type", "How a bunsetsu is tied to its head", Classes::Relations),
    ("relation", "Which relation a word has to its head", Classes::Relations),
    (
        "left-to-right move",
        "Where a word attaches in a quick first parse from left to right",
        Classes::Moves,
    ),
    (
        "right-to-left move",
        "Where a word attaches in a quick first parse from right to left",
        Classes::Moves,
    ),
];

/// The wording of one classifier's task.
pub struct Task {
    /// "Which label a phrase gets, reading from left to right"
    pub title: String,
    classes: Classes,
    is_backward: bool,
}

impl Task {
    /// The task of the classifier with some stored name. One without wording is called by that.
    pub fn of(name: &str) -> Self {
        let unworded = || Self::new(name, Classes::Labels);
        Self::worded(name).unwrap_or_else(unworded)
    }

    fn new(title: impl Into<String>, classes: Classes) -> Self {
        Self { title: title.into(), classes, is_backward: false }
    }

    fn worded(name: &str) -> Option<Self> {
        if let Some(word) = name.strip_prefix("tag of \"").and_then(|rest| rest.strip_suffix('"')) {
            return Some(Self::new(format!("Which tag {} gets", quoted(word)), Classes::Labels));
        }
        if let Some(part) = name.strip_prefix("tag class of ") {
            let title = format!("Which finer tag the tagger gives {}", a_label(part));
            return Some(Self::new(title, Classes::Labels));
        }
        if let Some(plain) = name.strip_suffix(", given features") {
            let task = Self::worded(plain)?;
            return Some(Self { title: task.title + ", when the morphology is given", ..task });
        }
        let backward = name.strip_suffix(", backward");
        let directed = DIRECTED.iter().find(|(own, ..)| *own == backward.unwrap_or(name));
        if let Some(&(_, title, classes)) = directed {
            let is_backward = backward.is_some();
            let way = if is_backward { "right to left" } else { "left to right" };
            return Some(Self {
                title: format!("{title}, reading from {way}"),
                classes,
                is_backward,
            });
        }
        let &(_, title, classes) = UNDIRECTED.iter().find(|(own, ..)| *own == name)?;
        Some(Self { is_backward: name.starts_with("right-to-left"), ..Self::new(title, classes) })
    }

    /// What it means to choose a class: "begins a larger phrase", "is an NP".
    pub fn outcome(&self, class: &str) -> String {
        let said = match (self.classes, class, self.is_backward) {
            (Classes::Places, "right", false) => "begins a larger phrase",
            (Classes::Places, "right", true) => "begins its phrase",
            (Classes::Places, "left", false) => "ends its phrase",
            (Classes::Places, "left", true) => "ends a larger phrase",
            (Classes::Places, "up", _) => "is a middle child",
            (Classes::Places, "unary", _) => "is an only child",
            (Classes::Places, ..) => "is the whole sentence",
            (Classes::Check, "belongs", _) => "belongs in the tree",
            (Classes::Check, ..) => "does not belong",
            (Classes::Whether, "yes", _) => "modifies it",
            (Classes::Whether, ..) => "does not modify it",
            (Classes::Moves, "wait", _) => "waits for more words",
            (Classes::Moves, "attach to the next word", false)
            | (Classes::Moves, "attach to the word below", true) => "takes a head to its right",
            (Classes::Moves, ..) => "takes a head to its left",
            (Classes::Boundary, ..) => class,
            (Classes::FunctionTags, "none", _) => "has no function tag",
            (Classes::FunctionTags, ..) => return format!("is marked -{class}"),
            (Classes::EmptyNodes, "nothing", _) => "has no empty node",
            (Classes::EmptyNodes, ..) => return format!("has {}", empty_node(class)),
            (Classes::Labels, ..) => return format!("is {}", a_label(&class.replace(' ', "/"))),
            (Classes::Relations, ..) => {
                let glossed = gloss(class).map(|gloss| format!("{gloss} ({class})"));
                return glossed.unwrap_or_else(|| class.to_owned());
            }
            (Classes::Candidates(_), ..) => return self.candidate(),
        };
        said.to_owned()
    }

    /// What is chosen, where each candidate is scored by itself: "this head".
    pub fn candidate(&self) -> String {
        match self.classes {
            Classes::Candidates(role) => format!("this {role}"),
            _ => "this tag".to_owned(),
        }
    }
}

/// A subtree of empty nodes is given in brackets, since two may differ only in their shape.
fn empty_node(brackets: &str) -> String {
    let mut said = brackets.to_owned();
    while let Some((before, rest)) = said.split_once("(-NONE- ") {
        said = format!("{before}{}", rest.replacen(')', "", 1));
    }
    format!("the empty {said}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_are_said_as_structure() {
        let cases = [
            ("extension", "right", "begins a larger phrase"),
            ("extension, backward", "right", "begins its phrase"),
            ("label, backward", "NP", "is an NP"),
            ("modifies", "no", "does not modify it"),
            ("left-to-right move", "attach to the next word", "takes a head to its right"),
            (
                "right-to-left move, given features",
                "attach to the next word",
                "takes a head to its left",
            ),
            ("function tags", "none", "has no function tag"),
            (
                "empty nodes in clauses",
                "(SBAR (-NONE- 0) (S (-NONE- *T*)))",
                "has the empty (SBAR 0 (S *T*))",
            ),
        ];
        for (classifier, class, said) in cases {
            assert_eq!(Task::of(classifier).outcome(class), said);
        }
    }

    #[test]
    fn a_name_that_holds_a_word_or_a_tag_is_worded_with_it() {
        assert_eq!(Task::of("tag of \"that\"").title, "Which tag “that” gets");
        assert_eq!(Task::of("tag class of NN").title, "Which finer tag the tagger gives an NN");
        assert_eq!(Task::of("colour").title, "colour");
    }
}
