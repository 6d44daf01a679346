//! What counts in a bracket score: the settings of evalb's `.prm` files.

use std::sync::LazyLock;

use crate::formats::{Fault, lines};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parameters {
    pub is_labelled: bool,
    /// The longest sentences that evalb's second summary covers.
    pub(super) cutoff: isize,
    /// evalb prints each sentence's words and brackets.
    pub(super) lists_brackets: bool,
    /// Brackets with these labels are ignored, and so are words with these tags.
    deleted: Vec<String>,
    deleted_for_length: Vec<String>,
    equal_labels: Vec<[String; 2]>,
    equal_words: Vec<[String; 2]>,
    quote_tags: Vec<String>,
    /// For each label that EQ_LABEL names, the one that stands for all those chained to it.
    representatives: Vec<[String; 2]>,
    /// How many errors evalb puts up with. Without a parameter file there is no limit.
    pub(super) most_errors: Option<isize>,
}

impl Parameters {
    /// The usual settings: no empty nodes, outer node or punctuation, and PRT counts as ADVP.
    pub fn collins() -> &'static Self {
        static COLLINS: LazyLock<Parameters> = LazyLock::new(|| {
            let deleted = ["TOP", "-NONE-", ",", ":", "``", "''", "."];
            let text = deleted.map(|label| format!("DELETE_LABEL {label}\n")).concat()
                + "DELETE_LABEL_FOR_LENGTH -NONE-\nEQ_LABEL ADVP PRT";
            Parameters { most_errors: None, ..Parameters::read_as_evalb(&text).0 }
        });
        &COLLINS
    }

    /// Refuses any line that evalb would ignore or misread.
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let (parameters, faults) = Self::read_as_evalb(text);
        faults.into_iter().next().map_or(Ok(parameters), Err)
    }

    /// The settings that evalb takes from a file, and the lines that it ignores or misreads.
    pub fn read_as_evalb(text: &str) -> (Self, Vec<Fault>) {
        let mut parameters =
            Self { is_labelled: true, cutoff: 40, most_errors: Some(10), ..Self::default() };
        let mut faults = Vec::new();
        for line in lines(text) {
            let text = line.text.trim_ascii_end();
            if !text.trim_ascii_start().starts_with('#') && !text.is_empty() {
                let (key, value) = text.split_once([' ', '\t']).unwrap_or((text, ""));
                let cause = parameters.set(key, value.trim_ascii_start());
                faults.extend(cause.map(|cause| Fault::new(line.number, cause)));
            }
        }
        (parameters, faults)
    }

    /// Returns what is wrong with the setting, if anything is.
    fn set(&mut self, key: &str, value: &str) -> Option<String> {
        let values = Vec::from_iter(value.split_ascii_whitespace());
        if let Some(labels) = match key {
            "DELETE_LABEL" => Some(&mut self.deleted),
            "DELETE_LABEL_FOR_LENGTH" => Some(&mut self.deleted_for_length),
            "QUOTE_LABEL" => Some(&mut self.quote_tags),
            _ => None,
        } {
            labels.push(value.to_owned());
            return (values.len() != 1)
                .then(|| format!("{key} takes one label, and evalb takes `{value}` for it"));
        }
        let (number, is_whole) = leading_number(value);
        match (key, &values[..]) {
            ("EQ_LABEL", &[a, b]) => {
                self.pair_labels(a, b);
                return None;
            }
            ("EQ_WORD", &[a, b]) => {
                self.equal_words.push([a.into(), b.into()]);
                return None;
            }
            ("EQ_LABEL" | "EQ_WORD", _) => return Some(format!("{key} takes two values")),
            ("DEBUG", _) => self.lists_brackets = number > 0,
            ("MAX_ERROR", _) => self.most_errors = Some(number),
            ("CUTOFF_LEN", _) => self.cutoff = number,
            ("LABELED", _) => self.is_labelled = number != 0,
            ("", _) => return Some("evalb ignores a line that begins with a space".to_owned()),
            _ => return Some(format!("`{key}` is not an evalb parameter")),
        }
        (!is_whole).then(|| format!("`{value}` is not a whole number, and evalb reads {number}"))
    }

    fn pair_labels(&mut self, a: &str, b: &str) {
        let [kept, merged] = [a, b].map(|label| self.label(label).to_owned());
        for [_, representative] in &mut self.representatives {
            if *representative == merged {
                representative.clone_from(&kept);
            }
        }
        self.representatives.push([merged, kept]);
        self.equal_labels.push([a.into(), b.into()]);
    }

    pub(super) fn is_deleted(&self, label: &str) -> bool {
        self.deleted.iter().any(|deleted| deleted == label)
    }

    /// Whether a word may be punctuation in one tree and not in the other, as `'` may be a
    /// possessive.
    pub(super) fn is_quote(&self, tag: &str, word: &str) -> bool {
        matches!(word, "'" | "\"" | "/") && self.quote_tags.iter().any(|quote| quote == tag)
    }

    pub(super) fn counts_for_length(&self, tag: &str) -> bool {
        self.deleted_for_length.iter().all(|deleted| deleted != tag)
    }

    /// One name for all the labels that a chain of EQ_LABEL lines connects.
    pub(super) fn label<'a>(&'a self, label: &'a str) -> &'a str {
        let found = self.representatives.iter().find(|[own, _]| own == label);
        found.map_or(label, |[_, representative]| representative)
    }

    /// evalb follows no chains: two labels are equal only if one line names both.
    pub(super) fn are_paired_labels(&self, a: &str, b: &str) -> bool {
        are_paired(&self.equal_labels, a, b)
    }

    pub(super) fn are_paired_words(&self, a: &str, b: &str) -> bool {
        are_paired(&self.equal_words, a, b)
    }

    /// evalb deletes a bracket, though not a word, whose label only equals a deleted one.
    pub(super) fn is_paired_with_deleted(&self, label: &str) -> bool {
        self.deleted.iter().any(|deleted| self.are_paired_labels(label, deleted))
    }
}

fn are_paired(pairs: &[[String; 2]], a: &str, b: &str) -> bool {
    a == b || pairs.iter().any(|pair| *pair == [a, b] || *pair == [b, a])
}

/// The number that C's `atoi` reads, and whether only a comment follows it.
fn leading_number(text: &str) -> (isize, bool) {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let rest = unsigned.trim_start_matches(|character: char| character.is_ascii_digit());
    let number = text[..text.len() - rest.len()].parse().ok();
    let is_all = rest.is_empty() || rest.trim_ascii_start().starts_with('#');
    (number.unwrap_or(0), number.is_some() && is_all)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn our_own_score_follows_chains_of_equal_labels() {
        let parameters = Parameters::parse("EQ_LABEL A X\nEQ_LABEL B X\nEQ_LABEL C B").unwrap();
        assert!(["B", "C", "X"].iter().all(|own| parameters.label(own) == parameters.label("A")));
        assert_eq!(parameters.label("D"), "D");
    }

    #[test]
    fn what_evalb_would_misread_is_named_by_its_line() {
        let text = "LABELED 0 # off\nFOO 1\nCUTOFF_LEN 3x\nDELETE_LABEL A B\nEQ_WORD a\n DEBUG 1";
        let (parameters, faults) = Parameters::read_as_evalb(text);
        assert_eq!((parameters.is_labelled, parameters.cutoff), (false, 3));
        assert_eq!(Vec::from_iter(faults.iter().map(|fault| fault.line)), [2, 3, 4, 5, 6]);
    }
}
