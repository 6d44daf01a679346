//! What is wrong with a file's sentences, beyond what keeps them from being read.

use std::collections::BTreeSet;

use super::treebank::{Sentence, Treebank};
use crate::formats::Fault;
use crate::treebank::dependency::UnitKind;
use crate::treebank::syntax_graph::parse_label;
use crate::treebank::{Annotation, Dialect, Label, PhraseTree, trace_index};

#[derive(Clone, Copy, Default)]
pub struct Strictness {
    /// Failed parses, brackets without a label, and traces without an antecedent.
    pub lists_blemishes: bool,
    /// Whether the caller checks CoNLL-U by UD's rules.
    pub leaves_words_to_ud: bool,
}

impl Treebank {
    /// Those found in reading it, and those of its sentences as corrected, in the order of their lines.
    pub fn all_faults(&self, file: usize, strictness: Strictness) -> Vec<Fault> {
        let sentences = self.sentences_of(file);
        let trees = || sentences.iter().filter_map(|sentence| sentence.annotation?.phrases());
        // In an old `.prd` file no word has a tag.
        let is_tagged =
            trees().filter(|tree| untagged(tree).is_some()).count() * 2 <= trees().count();
        let mut faults: Vec<_> = self.faults(file).into_iter().cloned().collect();
        for sentence in &sentences {
            let at_start = |cause: String| Fault { line: sentence.line(), cause };
            faults.extend(control_character(sentence));
            match sentence.annotation.map(|own| &**own) {
                Some(Annotation::Phrases(tree)) => {
                    faults.extend(
                        untagged(tree)
                            .filter(|_| is_tagged)
                            .map(|word| at_start(format!("`{word}` has no tag of its own"))),
                    );
                    faults.extend(
                        strictness
                            .lists_blemishes
                            .then(|| blemishes(tree))
                            .into_iter()
                            .flatten()
                            .map(at_start),
                    );
                }
                // UD's rules say all of this, and more.
                Some(Annotation::Dependencies(graph))
                    if strictness.leaves_words_to_ud && graph.kind() == UnitKind::Word => {}
                Some(Annotation::Dependencies(graph)) => {
                    faults.extend(
                        graph
                            .flaws()
                            .into_iter()
                            .map(|(unit, cause)| Fault { line: unit_line(sentence, unit), cause }),
                    );
                }
                None if strictness.lists_blemishes
                    && sentence.document.sentences()[sentence.place.slot].fault().is_none() =>
                {
                    faults.push(at_start("the parse failed".to_owned()));
                }
                _ => {}
            }
        }
        faults.sort_by_key(|fault| fault.line);
        faults
    }
}

/// The first control character in any field of a sentence that could be read.
fn control_character(sentence: &Sentence) -> Option<Fault> {
    let (annotation, document, slot) =
        (sentence.annotation?, sentence.document, sentence.place.slot);
    if document.sentences()[slot].annotation() == Some(annotation) {
        let fault = Fault::of_control_character(document.source(slot))?;
        return Some(Fault { line: sentence.line() + fault.line - 1, ..fault });
    }
    let corrected = document.write_as(slot, annotation, document.format());
    Some(Fault { line: sentence.line(), ..Fault::of_control_character(&corrected)? })
}

fn untagged(tree: &PhraseTree) -> Option<&str> {
    tree.word_nodes().find(|&word| tree.tag(word).is_none()).map(|word| tree.text(word))
}

fn blemishes(tree: &PhraseTree) -> Vec<String> {
    let has_unlabelled = tree.nodes().skip(1).any(|node| tree.text(node).is_empty());
    let unlabelled = has_unlabelled.then(|| "a bracket has no label".to_owned());
    let indices = |of_traces: bool| {
        let index = move |node| match tree.is_leaf(node) {
            true => trace_index(tree.text(node)).filter(|_| of_traces && !tree.is_word(node)),
            false if tree.dialect() == Dialect::Negra => {
                parse_label(tree.text(node)).index.filter(|_| !of_traces)
            }
            false => Label::parse(tree.text(node)).index.filter(|_| !of_traces),
        };
        tree.nodes().filter_map(index)
    };
    let (traces, antecedents) =
        (BTreeSet::from_iter(indices(true)), BTreeSet::from_iter(indices(false)));
    let dangling = traces.difference(&antecedents);
    unlabelled
        .into_iter()
        .chain(dangling.map(|index| format!("the trace with index {index} has no antecedent")))
        .collect()
}

fn unit_line(sentence: &Sentence, unit: usize) -> usize {
    let lines =
        sentence.document.format().unit_lines(sentence.document.source(sentence.place.slot));
    sentence.line() + lines.get(unit).map_or(0, |line| line - 1)
}
