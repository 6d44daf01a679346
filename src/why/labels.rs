//! The line that glosses the labels in a panel.

use super::line::{Kind, Line};
use crate::learn::{Contrast, Role};
use crate::wording::gloss;

/// What the labels in some lines stand for.
pub(super) fn glosses(contrast: &Contrast, lines: &[Line]) -> Option<Line> {
    let Contrast { decision, own, rival } = contrast;
    let is_relation = decision.about.issue.role == Role::Relation;
    let relations =
        std::iter::once(own).chain(rival).filter(|_| is_relation).map(|side| side.name.as_str());
    // Every other piece between quotation marks is the sentence's own words.
    let told = lines
        .iter()
        .filter(|line| line.kind != Kind::Item)
        .flat_map(|line| line.text.split(['“', '”']).step_by(2));
    let words = std::iter::once(&decision.about.topic)
        .flat_map(|topic| topic.split(['“', '”']).step_by(2))
        .chain(told);
    let words = words.flat_map(|text| text.split([' ', ',', '.', ';', '(', ')', '/']));
    let is_label = |word: &&str| {
        word.len() > 1 && !word.contains(char::is_lowercase) && word.is_ascii()
            || *word == "bunsetsu"
    };
    let mut glossed = Vec::<String>::new();
    for label in relations.chain(words.filter(is_label)) {
        let tags: Vec<String> = match label.strip_prefix('-') {
            Some(tags) => tags.split('-').map(|tag| format!("-{tag}")).collect(),
            None => vec![label.to_owned()],
        };
        let entries = tags.iter().filter_map(|tag| Some(format!("{tag} = {}", gloss(tag)?)));
        for entry in entries {
            if !glossed.contains(&entry) {
                glossed.push(entry);
            }
        }
    }
    (!glossed.is_empty()).then(|| Line::new(Kind::Faint, "Labels", glossed.join("; ")))
}
