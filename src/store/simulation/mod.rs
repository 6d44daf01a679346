//! Three annotators in three clones work on a corpus full of repeated sentences, at random but
//! seeded.
//!
//! A plain model follows them. It gives every word an identity, which no file has, and so it knows
//! which sentence each verdict is about. `TREEBENCH_HISTORIES` sets how many histories are played,
//! `TREEBENCH_FIRST_HISTORY` the seed of the first, and `TREEBENCH_FAILED_HISTORIES` a folder for
//! the logs of those that fail.

mod corpus;
mod model;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use self::corpus::{Corpus, Source, retagged};
use self::model::{Model, Shown};
use super::testing::Desk;
use super::{Review, Side, Treebank, Undo, Verdict};
use crate::formats::Format;
use crate::treebank::Annotation;
use crate::treebank::edit::{joined, split};

const STEPS: usize = 30;
const NAMES: [&str; 3] = ["first", "second", "third"];

struct Workplace {
    desk: Desk,
    source: Source,
    /// The positions in the model of the records that this clone has.
    known: BTreeSet<usize>,
    undos: Vec<Undo>,
}

struct History {
    random: Rng,
    corpus: Corpus,
    model: Model,
    places: Vec<Workplace>,
    log: Vec<String>,
    /// The clone in which the last step was taken.
    last: usize,
}

/// Every third history is played on CoNLL-U, and the others on brackets.
fn has_ids(seed: u64) -> bool {
    seed.is_multiple_of(3)
}

fn corrected(annotation: &Annotation, random: &mut Rng) -> Review {
    let format = Format::of(annotation);
    let changed = format.read_sentence(&retagged(&format.write_sentence(annotation), random));
    Review::new(Verdict::Correct, Arc::new(changed.unwrap().unwrap()))
}

impl History {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut corpus = Corpus::new(has_ids(seed));
        let source = corpus.first_source(&mut random);
        let place = |_| Workplace {
            desk: Desk::new(&source.text()),
            source: source.clone(),
            known: BTreeSet::new(),
            undos: Vec::new(),
        };
        Self {
            places: NAMES.map(place).into(),
            random,
            corpus,
            model: Model::default(),
            log: Vec::new(),
            last: 0,
        }
    }

    fn step(&mut self) -> Result<(), String> {
        let at = self.random.usize(..NAMES.len());
        self.last = at;
        let written = match self.random.usize(..100) {
            ..55 => Some(self.annotate(at)?),
            55..65 => self.export(at).map(|()| None)?,
            65..80 => {
                let place = &mut self.places[at];
                let deed = self.corpus.edit(&mut place.source, &mut self.random);
                place.desk.write(&place.source.text());
                let outline = if deed == "none" { String::new() } else { place.source.outline() };
                self.log.push(format!("{}: outside edit: {deed}:{outline}", NAMES[at]));
                None
            }
            _ => {
                self.pull(at);
                None
            }
        };
        let place = &self.places[at];
        let reopened = place.desk.open("reader");
        if let Some(mut written) = written {
            written.set_view(super::View::Everyone);
            let state =
                |treebank: &Treebank| (treebank.export(0, false).unwrap(), treebank.tally());
            if state(&written) != state(&reopened) {
                return Err("the treebank is another when it is opened again".to_owned());
            }
        }
        self.model.check(&Shown::new(&reopened, &place.source)?, &place.known)
    }

    /// Where each record was found after the last step.
    fn entries(&self) -> Vec<String> {
        let treebank = self.places[self.last].desk.open("reader");
        let entries = treebank.files[0].ledger.groups().iter().flat_map(|group| &group.entries);
        entries
            .map(|entry| {
                format!(
                    "  {} {:?} {:?} {:?}",
                    entry.reference(),
                    entry.record.kind(),
                    entry.slots,
                    entry.fit
                )
            })
            .collect()
    }

    fn pull(&mut self, at: usize) {
        let from = (at + self.random.usize(1..NAMES.len())) % NAMES.len();
        let [ours, theirs] = self.places.get_disjoint_mut([at, from]).unwrap();
        ours.desk.pull(&theirs.desk);
        ours.known.extend(&theirs.known);
        let takes_source = self.random.usize(..3) > 0;
        if takes_source {
            ours.source = theirs.source.clone();
            ours.desk.write(&theirs.desk.read());
        }
        self.log.push(format!(
            "{}: pulls from {}, with the source: {takes_source}",
            NAMES[at], NAMES[from]
        ));
    }

    fn open(&mut self, at: usize) -> Treebank {
        let desk = &self.places[at].desk;
        if self.random.usize(..4) == 0 { desk.open_blind(NAMES[at]) } else { desk.open(NAMES[at]) }
    }

    fn export(&mut self, at: usize) -> Result<(), String> {
        let treebank = self.open(at);
        let place = &mut self.places[at];
        let before = Shown::new(&treebank, &place.source)?;
        self.log.push(format!("{}: exports in place, seeing {:?}", NAMES[at], treebank.view()));
        treebank.export_in_place().map_err(|error| error.to_string())?;
        self.model.note_export(&place.source);
        place.source = self.corpus.read(&place.desk.read(), &before.words());
        self.model.note_export(&place.source);
        self.log.push(place.source.outline());
        let options = place.desk.options(NAMES[at], treebank.view().clone());
        let reopened = Treebank::open(&[place.desk.file()], &options).unwrap();
        let state = |treebank: &Treebank| {
            let sentences = treebank.sentences().into_iter();
            sentences.map(|own| (own.annotation.cloned(), own.is_reviewed)).collect::<Vec<_>>()
        };
        let is_kept = state(&reopened)
            .iter()
            .zip(state(&treebank))
            .all(|(new, old)| new.0 == old.0 && new.1 >= old.1)
            || reopened.tally().of(Verdict::Flag) > treebank.tally().of(Verdict::Flag);
        // Which side of a conflict is in force may depend on what the file holds.
        if is_kept || treebank.tally().conflicts > 0 {
            Ok(())
        } else {
            let shown = |treebank| {
                let line = |(own, is_reviewed): (Option<Arc<Annotation>>, bool)| {
                    format!("{:?} {is_reviewed}", own.map(|own| own.to_string()))
                };
                state(treebank).into_iter().map(line).collect::<Vec<_>>()
            };
            self.log.push(format!(
                "before: {:#?}\nafter: {:#?}",
                shown(&treebank),
                shown(&reopened)
            ));
            Err("the export changed the treebank".to_owned())
        }
    }

    /// One step in the workbench. Returns the treebank as it then is in memory.
    fn annotate(&mut self, at: usize) -> Result<Treebank, String> {
        let mut treebank = self.open(at);
        let (place, random) = (&mut self.places[at], &mut self.random);
        let sight = self.model.sight(&Shown::new(&treebank, &place.source)?, &place.known);
        let index = random.usize(..treebank.len());
        let own = Arc::clone(treebank.annotation(index).unwrap());
        let (words, conflicts) = (own.word_count(), treebank.conflicts());
        let correct = |annotation| Review::new(Verdict::Correct, Arc::new(annotation));
        let (mut expected, mut answers_flags, mut settled) = (None, true, None);
        let (deed, outcome) = match random.usize(..100) {
            ..15 => ("accepts", Ok(treebank.judge(index, Verdict::Accept, ""))),
            15..22 => ("flags", Ok(treebank.judge(index, Verdict::Flag, "look"))),
            22..25 => ("skips", Ok(treebank.judge(index, Verdict::Skip, ""))),
            25..37 if words > 1 => {
                let [first, second] = split(&own, random.usize(1..words)).unwrap().map(correct);
                (expected, answers_flags) = (first.annotation.clone(), false);
                ("splits", treebank.split(index, first, second))
            }
            37..49 if index + 1 < treebank.len() => {
                let both = correct(joined(&own, treebank.annotation(index + 1).unwrap()).unwrap());
                (expected, answers_flags) = (both.annotation.clone(), false);
                ("joins", treebank.join(index, both))
            }
            49..56 => {
                let review = corrected(&own, random);
                let twins =
                    (0..treebank.len()).filter(|&other| treebank.annotation(other) == Some(&own));
                (expected, answers_flags) = (review.annotation.clone(), false);
                (
                    "rewrites",
                    treebank.record_rewrite(twins.map(|twin| (twin, review.clone())).collect()),
                )
            }
            56..66 if !place.undos.is_empty() => {
                let undo = place.undos.pop().unwrap();
                let Ok(redo) = treebank.undo(&undo) else { return Ok(treebank) };
                ("undoes", Ok(redo))
            }
            66..80 if !conflicts.is_empty() => {
                let conflict = &conflicts[random.usize(..conflicts.len())];
                let spelling =
                    |annotation: &Annotation| annotation.words().join(" ").replace('~', "");
                let ours: Vec<_> = conflict
                    .sentences
                    .clone()
                    .map(|at| spelling(treebank.annotation(at).unwrap()))
                    .collect();
                let theirs: Vec<_> =
                    conflict.annotations().into_iter().map(|own| spelling(own)).collect();
                // Nobody would put other words in place of a sentence.
                let suits = conflict.can_be_applied()
                    && (!conflict.is_with_source() || ours.join(" ") == theirs.join(" "));
                settled = Some(conflict.entry.clone());
                answers_flags = false;
                match suits && random.bool() {
                    true => ("takes the other side", treebank.settle(conflict, Side::Other)),
                    false => ("keeps what stands", treebank.settle(conflict, Side::Standing)),
                }
            }
            _ => {
                let review = corrected(&own, random);
                expected = review.annotation.clone();
                ("corrects", treebank.record_one(index, review))
            }
        };
        let records: Vec<_> =
            treebank.files[0].written.iter().flat_map(|written| written.records.clone()).collect();
        let places: Vec<_> = records
            .iter()
            .map(|record| (record.id.to_string(), record.index, record.fingerprints.len()))
            .collect();
        self.log.push(format!(
            "{}: {deed} {index}, seeing {:?}: {places:?}",
            NAMES[at],
            treebank.view()
        ));
        let undo = outcome.map_err(|error| error.to_string())?;
        if deed != "undoes" || random.bool() {
            place.undos.push(undo);
        }
        if expected.is_some_and(|expected| {
            treebank.annotation(index).unwrap().words() != expected.words()
                || treebank.annotation(index).unwrap().tagged_words() != expected.tagged_words()
        }) {
            return Err("the change is not in force".to_owned());
        }
        for record in &records {
            place.known.insert(self.model.add(
                record,
                &place.source,
                &sight,
                answers_flags,
                settled.as_ref(),
            ));
        }
        Ok(treebank)
    }
}

#[test]
fn no_history_loses_doubles_or_misplaces_a_verdict() {
    let number =
        |name: &str, usual: u64| std::env::var(name).map_or(usual, |value| value.parse().unwrap());
    let (first, count) = (number("TREEBENCH_FIRST_HISTORY", 0), number("TREEBENCH_HISTORIES", 300));
    let play = |seed: u64| {
        let mut history = History::new(seed);
        history.log.push(history.places[0].source.outline());
        let failure = (0..STEPS).try_for_each(|_| history.step()).err()?;
        history.log.extend(history.entries());
        Some((seed, failure, history.log))
    };
    let failures: Vec<_> = (first..first + count).into_par_iter().filter_map(play).collect();
    if let Some(folder) = std::env::var_os("TREEBENCH_FAILED_HISTORIES") {
        for (seed, failure, log) in &failures {
            let text = format!("{}\n{}\n", log.join("\n"), failure);
            std::fs::write(std::path::Path::new(&folder).join(seed.to_string()), text).unwrap();
        }
    }
    let mut tally = BTreeMap::<_, usize>::new();
    for (seed, failure, _) in &failures {
        let kind = failure.split_once(" is ").map_or(&**failure, |(_, kind)| kind);
        *tally
            .entry((if has_ids(*seed) { "with ids" } else { "without ids" }, kind.to_owned()))
            .or_default() += 1;
    }
    tally.iter().for_each(|((ids, kind), count)| println!("{ids}, {kind}: {count}"));
    if let Some((seed, failure, log)) = failures.iter().min_by_key(|(.., log)| log.len()) {
        let causes: Vec<_> = failures
            .iter()
            .take(20)
            .map(|(seed, failure, _)| format!("{seed}: {}", failure))
            .collect();
        let (causes, log) = (causes.join("\n"), log.join("\n"));
        panic!(
            "{} of {count} histories fail:\n{causes}\n\nThe shortest is {seed}:\n{log}\n{}",
            failures.len(),
            failure
        );
    }
}
