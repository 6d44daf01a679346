//! `check`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::check_ud::{self, RuleFault};
use super::options::{Common, stray_advice};
use super::output::{Output, warn};
use crate::formats::Fault;
use crate::store::{Sentence, Treebank};
use crate::treebank::dependency::UnitKind;
use crate::treebank::{Annotation, Label, PhraseTree, trace_index};
use crate::workbench::counted;

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Also list failed parses, brackets without a label, traces without an antecedent, and with
    /// --ud what UD's validator only warns of
    #[arg(long)]
    strict: bool,
    /// Also check the rules of Universal Dependencies that hold for every language
    #[arg(long)]
    ud: bool,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let treebank = common.open_for_check(&self.paths)?;
        let mut faults: Vec<(&Path, RuleFault)> = Vec::new();
        let by_ud = self.ud.then(|| check_ud::faults(treebank, self.strict));
        let mut by_ud = by_ud.into_iter().flatten();
        for (file, document) in treebank.documents().enumerate() {
            let own = merged(self.faults(treebank, file), by_ud.next().unwrap_or_default());
            faults.extend(own.into_iter().map(|fault| (document.path(), fault)));
        }
        let (conflicts, strays) = (treebank.conflict_faults(), treebank.stray_search()());
        let of_journals = treebank.journal_faults_by_file().chain(&conflicts);
        faults.extend(of_journals.map(|(path, fault)| (&**path, (fault.clone(), None))));
        // A file may have been removed on purpose, so only verdicts that have a place to go are a
        // fault.
        for stray in &strays {
            match stray.heir {
                Some(_) => faults
                    .push((&stray.journals[0].path, (Fault::new(1, stray_advice(stray)), None))),
                None => warn(format_args!("note: {}", stray_advice(stray))),
            }
        }
        if common.json {
            let object = |(file, (Fault { line, cause }, rule)): &(&Path, RuleFault)| {
                let mut object =
                    json!({ "file": file.to_string_lossy(), "line": line, "cause": cause });
                rule.iter().for_each(|rule| object["rule"] = json!(rule));
                object
            };
            let faults: Value = faults.iter().map(object).collect();
            out.json(
                &json!({ "sentences": treebank.len(), "faults": faults, "conflicts": conflicts.len() }),
            )?;
        } else {
            faults.iter().try_for_each(|(file, (fault, _))| out.line(fault.located(file)))?;
            out.flush()?;
        }
        let (sentences, files) =
            (counted(treebank.len(), "sentence"), counted(treebank.documents().len(), "file"));
        warn(format_args!("{} in {sentences} of {files}", counted(faults.len(), "fault")));
        if !conflicts.is_empty() {
            warn(format_args!(
                "{} among them; X in the workbench settles each",
                counted(conflicts.len(), "conflict")
            ));
        }
        Ok(if faults.is_empty() { Status::Done } else { Status::Negative })
    }

    fn faults(&self, treebank: &Treebank, file: usize) -> Vec<Fault> {
        let sentences = treebank.sentences_of(file);
        let trees = || sentences.iter().filter_map(|sentence| sentence.annotation?.phrases());
        // In an old `.prd` file no word has a tag.
        let is_tagged =
            trees().filter(|tree| untagged(tree).is_some()).count() * 2 <= trees().count();
        let mut faults: Vec<_> = treebank.faults(file).into_iter().cloned().collect();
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
                        self.strict.then(|| blemishes(tree)).into_iter().flatten().map(at_start),
                    );
                }
                // UD's rules say all of this, and more.
                Some(Annotation::Dependencies(graph))
                    if self.ud && graph.kind() == UnitKind::Word => {}
                Some(Annotation::Dependencies(graph)) => {
                    faults.extend(
                        graph
                            .flaws()
                            .into_iter()
                            .map(|(unit, cause)| Fault { line: unit_line(sentence, unit), cause }),
                    );
                }
                None if self.strict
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

/// One file's faults in the order of their lines. Where the reader and UD's rules both object to a
/// line, the reader adds nothing, unless it knows that a spreadsheet did the damage.
fn merged(own: Vec<Fault>, mut by_ud: Vec<RuleFault>) -> Vec<RuleFault> {
    let lines = BTreeSet::from_iter(by_ud.iter().map(|(fault, _)| fault.line));
    let adds = |fault: &Fault| !lines.contains(&fault.line) || fault.cause.contains("spreadsheet");
    by_ud.extend(own.into_iter().filter(adds).map(|fault| (fault, None)));
    by_ud.sort_by_key(|(fault, _)| fault.line);
    by_ud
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
