//! Both sides of a conflict, as they are shown.

use std::sync::Arc;

use crate::store::{Conflict, Treebank};
use crate::treebank::Annotation;
use crate::treebank::edit::joined;
use crate::workbench::wording::capitalised;

/// The conflict on screen.
pub struct Contest {
    pub conflict: Conflict,
    /// Its position among all, and their number.
    pub position: (usize, usize),
    /// What is in force, and what is not applied. Several sentences are shown as one.
    pub pair: [Option<Arc<Annotation>>; 2],
    /// The title of each side, and a note for its corner.
    pub headings: [(String, String); 2],
    pub explanation: Vec<String>,
}

impl Contest {
    pub fn new(treebank: &Treebank, conflict: Conflict, position: (usize, usize)) -> Self {
        let ours = conflict.sentences.clone().filter(|&sentence| sentence < treebank.len());
        let ours: Vec<_> = ours.filter_map(|sentence| treebank.annotation(sentence)).collect();
        let theirs = conflict.annotations();
        let mut explanation = vec![format!("{}.", capitalised(&treebank.describe(&conflict)))];
        if ours.len() > 1 || theirs.len() > 1 {
            explanation.extend((!ours.is_empty()).then(|| boundaries("Left: ", &ours)));
            explanation.push(boundaries("Right:", &theirs));
        }
        let standing = match &treebank.opponents(&conflict)[..] {
            [] => "the file".to_owned(),
            names => names.join(", "),
        };
        let given = conflict.time().strftime("%F %R UTC").to_string();
        let headings = [
            (format!("In force: {standing}"), String::new()),
            (format!("Not applied: {}", conflict.annotator()), given),
        ];
        let pair = [as_one(&ours), as_one(&theirs)];
        Self { conflict, position, pair, headings, explanation }
    }

    pub fn can_take(&self) -> bool {
        self.conflict.can_be_applied()
    }

    pub fn is_with_source(&self) -> bool {
        self.conflict.is_with_source()
    }
}

fn as_one(sentences: &[&Arc<Annotation>]) -> Option<Arc<Annotation>> {
    let (first, rest) = sentences.split_first()?;
    let all = rest.iter().try_fold(Arc::clone(first), |all, next| joined(&all, next).map(Arc::new));
    // Analysed sentences cannot be joined to bare ones, so then only the words are shown.
    let words =
        || sentences.iter().flat_map(|sentence| sentence.words()).map(str::to_owned).collect();
    Some(all.unwrap_or_else(|_| Arc::new(Annotation::Words(words()))))
}

/// Where the sentences of one side begin and end.
fn boundaries(side: &str, sentences: &[&Arc<Annotation>]) -> String {
    let outline = |sentence: &&Arc<Annotation>| match &sentence.words()[..] {
        [first, second, _, _, .., last_but_one, last] => {
            format!("[{first} {second} … {last_but_one} {last}]")
        }
        words => format!("[{}]", words.join(" ")),
    };
    format!("{side} {}", sentences.iter().map(outline).collect::<Vec<_>>().join(" "))
}
