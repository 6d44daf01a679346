//! The plain model: who said what about which words, and what they had in sight.

use std::collections::BTreeSet;

use super::corpus::{Source, Word};
use crate::store::entry::Entry;
use crate::store::hash::Hash;
use crate::store::record::{Kind, Record, Verdict};
use crate::store::{Treebank, View};

/// A record's position in the model, and that of one of its sentences.
type Saying = (usize, usize);

/// A sentence: its words, and its analysis in a standard layout.
type Form = (Vec<Word>, String);

fn forms(source: &Source) -> Vec<Form> {
    source
        .sentences
        .iter()
        .map(|sentence| (sentence.words.clone(), sentence.form.clone()))
        .collect()
}

fn overlap(first: &[Word], second: &[Word]) -> bool {
    first.iter().any(|word| second.contains(word))
}

/// A treebank, with the identities of its words.
pub struct Shown<'a> {
    treebank: &'a Treebank,
    source: Vec<Form>,
    sentences: Vec<Form>,
    conflicts: Vec<Entry>,
}

impl<'a> Shown<'a> {
    /// It fails unless the treebank has each word of its source once, in order.
    pub fn new(treebank: &'a Treebank, source: &Source) -> Result<Self, String> {
        let spelling = |words: Vec<&str>| words.join(" ").replace('~', "");
        let annotations: Vec<_> =
            treebank.sentences().iter().map(|sentence| sentence.annotation.unwrap()).collect();
        let own = spelling(annotations.iter().flat_map(|annotation| annotation.words()).collect());
        let right = spelling(
            treebank
                .documents()
                .flat_map(|file| file.annotations())
                .flat_map(|own| own.words())
                .collect(),
        );
        if own != right {
            return Err(format!("words are lost or doubled: `{own}` for `{right}`"));
        }
        let mut words = source.sentences.iter().flat_map(|sentence| sentence.words.iter().copied());
        let sentences = annotations
            .iter()
            .map(|own| (words.by_ref().take(own.word_count()).collect(), own.to_string()));
        let conflicts = treebank.conflicts().into_iter().map(|conflict| conflict.entry).collect();
        Ok(Self { treebank, source: forms(source), sentences: sentences.collect(), conflicts })
    }

    pub fn words(&self) -> Vec<Word> {
        self.sentences.iter().flat_map(|(words, _)| words.clone()).collect()
    }
}

struct Deed {
    id: Hash,
    kind: Kind,
    annotator: String,
    undoes: Option<usize>,
    /// The file as it was, and the run of it that the record is about.
    file: Vec<Form>,
    run: Vec<Form>,
    sentences: Vec<Form>,
    verdicts: Vec<Option<Verdict>>,
    /// What was on its writer's screen.
    saw: BTreeSet<Saying>,
    /// The part of that which stood there as a verdict, and not only as the file.
    surely_saw: BTreeSet<Saying>,
    settled: BTreeSet<Saying>,
}

/// What an annotator has on screen: each saying with the words that it stands on, and whether as a
/// verdict.
pub struct Sight(Vec<(Saying, Vec<Word>, bool)>);

#[derive(Default)]
pub struct Model {
    deeds: Vec<Deed>,
    /// The files that exports in place read and wrote.
    exports: Vec<Vec<Form>>,
}

impl Deed {
    fn words(&self) -> Vec<Word> {
        self.run.iter().flat_map(|(words, _)| words.clone()).collect()
    }

    fn sayings(&self) -> impl Iterator<Item = usize> {
        let says = |&at: &usize| {
            self.kind == Kind::Analysis || self.kind == Kind::Mark && self.verdicts[at].is_some()
        };
        (0..self.sentences.len()).filter(says)
    }

    /// When a sentence goes from one place and its twin comes in another, nobody can tell that from
    /// a move.
    fn may_have_moved(&self, to: &[Word], shown: &Shown) -> bool {
        let is_new =
            shown.source.iter().any(|form| overlap(&form.0, to) && !self.file.contains(form));
        is_new && !self.run.iter().all(|form| shown.source.contains(form))
    }
}

impl Model {
    pub fn note_export(&mut self, source: &Source) {
        self.exports.push(forms(source));
    }

    fn position(&self, id: Hash) -> usize {
        self.deeds.iter().position(|deed| deed.id == id).unwrap()
    }

    fn sayings_of(&self, entry: &Entry) -> impl Iterator<Item = Saying> + use<> {
        let deed = self.position(entry.record.id);
        entry.sentence_range().map(move |at| (deed, at))
    }

    fn listed(&self, shown: &Shown) -> BTreeSet<Saying> {
        shown.conflicts.iter().flat_map(|entry| self.sayings_of(entry)).collect()
    }

    /// The records that the treebank says are in force, each with the words that it stands on.
    fn claimed(&self, shown: &Shown) -> Vec<(Saying, Vec<Word>)> {
        let mut claimed = Vec::new();
        for (index, (words, _)) in shown.sentences.iter().enumerate() {
            let Some(part) = shown.treebank.part(index) else { continue };
            let sayings = part.analysis.iter().chain(part.marks.iter().map(|(_, mark)| mark));
            claimed.extend(
                sayings.map(|said| ((self.position(said.record.id), said.at), words.clone())),
            );
        }
        claimed
    }

    /// The words on which an analysis stands, under its own name or under that of one that says the
    /// same.
    fn standing(&self, (deed, at): Saying, shown: &Shown) -> Option<Vec<Word>> {
        let (deed, (words, form)) = (&self.deeds[deed], &self.deeds[deed].sentences[at]);
        let is_it = |(own_words, own): &&Form| {
            own == form && (own_words == words || deed.may_have_moved(own_words, shown))
        };
        let found =
            shown.sentences.iter().filter(is_it).min_by_key(|(own_words, _)| own_words != words);
        found.filter(|_| deed.kind == Kind::Analysis).map(|(words, _)| words.clone())
    }

    pub fn sight(&self, shown: &Shown, known: &BTreeSet<usize>) -> Sight {
        let (listed, view) = (self.listed(shown), shown.treebank.view());
        let mut sight: Vec<_> =
            self.claimed(shown).into_iter().map(|(saying, words)| (saying, words, true)).collect();
        for &deed in known {
            for saying in self.deeds[deed]
                .sayings()
                .map(|at| (deed, at))
                .filter(|saying| !listed.contains(saying))
            {
                let is_in_view =
                    *view == View::Everyone || view.includes(&self.deeds[deed].annotator);
                let own = &self.deeds[deed].sentences[saying.1].0;
                sight.extend(
                    self.standing(saying, shown)
                        .map(|words| (saying, words.clone(), is_in_view && words == *own)),
                );
                // One that agrees with another may have moved with it.
                let twins = shown.sentences.iter().filter(|(words, form)| {
                    *form == self.deeds[deed].sentences[saying.1].1
                        && self.deeds[deed].may_have_moved(words, shown)
                });
                sight.extend(twins.map(|(words, _)| (saying, words.clone(), false)));
            }
        }
        Sight(sight)
    }

    /// Notes a record, and returns its position.
    pub fn add(
        &mut self,
        record: &Record,
        source: &Source,
        sight: &Sight,
        answers_flags: bool,
        settled: Option<&Entry>,
    ) -> usize {
        let (file, kind) = (forms(source), record.kind());
        let is_verdict = matches!(kind, Kind::Analysis | Kind::Mark);
        let run = if is_verdict {
            file[record.index..][..record.fingerprints.len()].to_vec()
        } else {
            Vec::new()
        };
        let all_words: Vec<Word> = run.iter().flat_map(|(words, _)| words.clone()).collect();
        let mut words = all_words.iter().copied();
        let sentences = record.sentences.iter().filter(|_| is_verdict);
        let sentences = sentences.map(|own| {
            let form = own.annotation().map(|tree| tree.to_string()).unwrap_or_default();
            (words.by_ref().take(own.words().len()).collect(), form)
        });
        let is_answered = |((deed, _), words, _): &&(Saying, Vec<Word>, bool)| {
            let is_mark = self.deeds[*deed].kind == Kind::Mark;
            overlap(words, &all_words)
                && if is_mark { answers_flags } else { kind == Kind::Analysis }
        };
        let seen = || sight.0.iter().filter(is_answered);
        self.deeds.push(Deed {
            id: record.id,
            kind,
            annotator: record.annotator().to_string(),
            undoes: record.undoes.map(|id| self.position(id)),
            sentences: sentences.collect(),
            verdicts: record.sentences.iter().map(|sentence| sentence.verdict).collect(),
            saw: seen().map(|(saying, ..)| *saying).collect(),
            surely_saw: seen()
                .filter(|(.., is_verdict)| *is_verdict)
                .map(|(saying, ..)| *saying)
                .collect(),
            settled: settled.into_iter().flat_map(|entry| self.sayings_of(entry)).collect(),
            file,
            run,
        });
        self.deeds.len() - 1
    }

    /// What some deeds saw, at first or second hand.
    fn seen(&self, deeds: &[usize], saw: impl Fn(&Deed) -> Vec<Saying>) -> BTreeSet<Saying> {
        let (mut seen, mut waiting) = (BTreeSet::new(), deeds.to_vec());
        while let Some(deed) = waiting.pop() {
            waiting.extend(
                saw(&self.deeds[deed])
                    .into_iter()
                    .filter(|saying| seen.insert(*saying))
                    .map(|(deed, _)| deed),
            );
        }
        seen
    }

    pub fn check(&self, shown: &Shown, known: &BTreeSet<usize>) -> Result<(), String> {
        let mut live: Vec<usize> = known.iter().copied().collect();
        for &deed in known.iter().rev() {
            if live.contains(&deed) {
                live.retain(|&other| Some(other) != self.deeds[deed].undoes);
            }
        }
        let name = |(deed, at): Saying| format!("sentence {at} of {}", self.deeds[deed].id);
        let (claimed, listed) = (self.claimed(shown), self.listed(shown));
        for (saying, words) in &claimed {
            let deed = &self.deeds[saying.0];
            let is_own = match deed.kind {
                Kind::Mark => overlap(words, &deed.words()) || self.is_joined(deed, words, shown),
                _ => *words == deed.sentences[saying.1].0,
            };
            if !live.contains(&saying.0) {
                return Err(format!("{} is undone, and still in force", name(*saying)));
            } else if !is_own && !deed.may_have_moved(words, shown) {
                return Err(
                    self.mistaken(format!("{} is on the wrong sentence", name(*saying)), shown)
                );
            }
        }

        let superseded =
            self.seen(&live, |deed| deed.saw.iter().chain(&deed.settled).copied().collect());
        for &at in &live {
            let deed = &self.deeds[at];
            for saying in deed.sayings().map(|sentence| (at, sentence)) {
                let is_applied = claimed.iter().any(|(claimed, _)| *claimed == saying)
                    || self
                        .standing(saying, shown)
                        .is_some_and(|words| claimed.iter().any(|(_, own)| *own == words));
                let is_skip = deed.verdicts[saying.1] == Some(Verdict::Skip);
                if !is_applied
                    && !is_skip
                    && !superseded.contains(&saying)
                    && !listed.contains(&saying)
                {
                    let form = &deed.sentences[saying.1].1;
                    let is_on_twin = claimed
                        .iter()
                        .any(|((other, at), _)| self.deeds[*other].sentences[*at].1 == *form);
                    let cause = format!("{} is lost", name(saying));
                    return Err(if is_on_twin { self.mistaken(cause, shown) } else { cause });
                }
                if listed.contains(&saying)
                    && !superseded.contains(&saying)
                    && self.is_uncontested(at, &live, shown)
                {
                    return Err(self
                        .mistaken(format!("{} is a conflict for no reason", name(saying)), shown));
                }
            }
        }
        Ok(())
    }

    /// One sentence was taken for another. The files leave that open where, between some version of
    /// the file and today's, a repeated sentence has gone from one place and come in another.
    fn mistaken(&self, cause: String, shown: &Shown) -> String {
        let has_swap = |file: &Vec<Form>| {
            let has_come = |gone: &Form| {
                shown.source.iter().any(|form| form.1 == gone.1 && !file.contains(form))
            };
            file.iter().filter(|form| !shown.source.contains(form)).any(has_come)
        };
        let mut files = self.deeds.iter().map(|deed| &deed.file).chain(&self.exports);
        match files.any(has_swap) {
            true => format!("{cause}, after a sentence went and its twin came"),
            false => cause,
        }
    }

    /// A flag on a part of an exported join stands on all that was made of the join.
    fn is_joined(&self, deed: &Deed, words: &[Word], shown: &Shown) -> bool {
        !deed.run.iter().all(|form| shown.source.contains(form))
            && self.deeds.iter().any(|other| {
                overlap(&other.words(), words) && overlap(&other.words(), &deed.words())
            })
    }

    /// Whether a deed's sentences are in the file as it knew them, and it saw all else that was
    /// said of them.
    fn is_uncontested(&self, at: usize, live: &[usize], shown: &Shown) -> bool {
        let deed = &self.deeds[at];
        let seen = self.seen(&[at], |deed| deed.surely_saw.iter().copied().collect());
        let is_rival = |&&other: &&usize| {
            let rival = &self.deeds[other];
            let stands_there = overlap(&rival.words(), &deed.words())
                || rival.may_have_moved(&deed.words(), shown)
                    && rival.run.iter().any(|form| deed.run.iter().any(|own| own.1 == form.1));
            other != at
                && rival.kind == Kind::Analysis
                && stands_there
                && rival.sayings().any(|own| !seen.contains(&(other, own)))
        };
        shown.source.windows(deed.run.len()).any(|run| run == deed.run)
            && !live.iter().any(|other| is_rival(&other))
    }
}
