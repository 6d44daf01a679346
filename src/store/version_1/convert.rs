//! Replays records of version 1 in order of time, and says in version 2 what each did.
//!
//! Version 1 did not store what a writer had seen. A record is taken to have seen all earlier ones
//! on its sentence, so that the latest wins as it did, unless it shows that it did not.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Upgraded;
use super::locate::{Found, Group, locate};
use super::record::OldRecord;
use crate::formats::{Document, Format};
use crate::store::base::Base;
use crate::store::hash::Hash;
use crate::store::record::{Record, Reference, StoredSentence, Verdict};
use crate::store::words::letters;
use crate::treebank::{Annotation, AnnotationKind};

/// A join was two records, written within this time of each other.
const ONE_STEP: SignedDuration = SignedDuration::from_secs(1);
/// How many letters at its start show that a sentence has not given words to the one before.
const OPENING_LETTERS: usize = 8;
/// The comment of a verdict that was given with the others in sight.
const ADJUDICATED: &str = "adjudicated";

/// Records on neighbouring sentences that only make sense together, each with its slot.
type Members<'a> = Vec<(usize, &'a OldRecord)>;

struct Head<'a> {
    record: Arc<Record>,
    slots: Range<usize>,
    members: Members<'a>,
}

/// What is in force on a sentence so far.
#[derive(Default)]
struct Standing<'a> {
    heads: Vec<Rc<Head<'a>>>,
    marks: Vec<Reference>,
}

struct Converter<'a> {
    document: &'a Document,
    today: &'a Base,
    void: &'a FxHashSet<Hash>,
    by_slot: FxHashMap<usize, Vec<&'a OldRecord>>,
    /// The second halves of joins whose sentence was not found, by their positions.
    lost_halves: FxHashMap<usize, Vec<&'a OldRecord>>,
    /// Second halves that were converted with their first.
    consumed: FxHashSet<Hash>,
    standings: FxHashMap<usize, Standing<'a>>,
    output: Vec<Upgraded>,
}

pub fn convert(
    old: &[&OldRecord],
    void: &FxHashSet<Hash>,
    document: &Document,
    today: &Base,
) -> Vec<Upgraded> {
    let mut groups = BTreeMap::<_, Group>::new();
    old.iter().for_each(|record| groups.entry(record.anchor()).or_default().push(record));
    let groups: Vec<Group> = groups.into_values().collect();
    let mut converter = Converter {
        document,
        today,
        void,
        by_slot: FxHashMap::default(),
        lost_halves: FxHashMap::default(),
        consumed: FxHashSet::default(),
        standings: FxHashMap::default(),
        output: Vec::new(),
    };
    let mut located = Vec::new();
    let last_times: FxHashMap<Hash, Timestamp> =
        old.iter().map(|old| (old.fingerprint, old.time)).collect();
    for (group, found) in groups.iter().zip(locate(&groups, document)) {
        let Some(Found { slot, result, .. }) = found else {
            converter.lose_group(group, &last_times);
            continue;
        };
        // Of the records with that result, an export wrote one that stood.
        let exported = result.map(|at| {
            let is_it =
                |old: &&OldRecord| old.result() == group[at].result() && !void.contains(&old.id);
            group.iter().copied().rfind(is_it).unwrap_or(group[at])
        });
        located.extend(group.iter().map(|old| (*old, slot, exported)));
    }
    located.sort_by_key(|(old, slot, _)| (old.time, *slot));
    for &(old, slot, _) in located.iter().filter(|(old, ..)| !void.contains(&old.id)) {
        converter.by_slot.entry(slot).or_default().push(old);
    }
    for (old, slot, exported) in located {
        match exported {
            Some(exported) if exported.sentences.len() > 1 => {
                converter.replay_around_split(old, slot, exported)
            }
            _ => converter.replay(old, slot, exported),
        }
    }
    converter.output
}

fn texts(sentences: &[StoredSentence]) -> Vec<&str> {
    sentences.iter().map(StoredSentence::text).collect()
}

fn is_mark(sentence: &StoredSentence) -> bool {
    sentence.verdict.is_some_and(Verdict::is_mark)
}

impl<'a> Converter<'a> {
    fn source_letters(&self, slot: usize) -> String {
        self.document.sentences()[slot]
            .annotation()
            .map_or(String::new(), |own| letters(&own.words()))
    }

    /// How many more letters a record has than its sentence.
    fn surplus(&self, old: &OldRecord, slot: usize) -> isize {
        old.letters().len() as isize - self.source_letters(slot).len() as isize
    }

    /// Whether a record has given its sentence's first words to the sentence before.
    fn lacks_opening(&self, old: &OldRecord, slot: usize) -> bool {
        let opening = |letters: String| letters.chars().take(OPENING_LETTERS).collect::<String>();
        self.surplus(old, slot) < 0 || opening(old.letters()) != opening(self.source_letters(slot))
    }

    fn is_same_step(first: &OldRecord, second: &OldRecord) -> bool {
        first.origin.annotator == second.origin.annotator
            && first.time.duration_until(second.time) < ONE_STEP
    }

    /// The last verdict of each group whose sentence is gone becomes a conflict, unless it was
    /// joined away.
    fn lose_group(&mut self, group: &Group<'a>, last_times: &FxHashMap<Hash, Timestamp>) {
        let live: Group =
            group.iter().copied().filter(|old| !self.void.contains(&old.id)).collect();
        let halves = live.iter().filter(|old| old.sentences.is_empty());
        self.lost_halves.entry(group[0].index).or_default().extend(halves);
        let is_skip =
            |old: &OldRecord| old.sentences.iter().all(|own| own.verdict == Some(Verdict::Skip));
        if let Some(last) = live.into_iter().rfind(|old| old.sentences.is_empty() || !is_skip(old))
        {
            // If it was exported, the later records on its result speak for it.
            let result = last.result().filter(|&result| result != last.fingerprint);
            if result
                .and_then(|result| last_times.get(&result))
                .is_none_or(|&time| time <= last.time)
            {
                self.lose(last);
            }
        }
    }

    fn lose(&mut self, old: &OldRecord) {
        if !old.sentences.is_empty() {
            let mut record = self.blank(old, old.id, None);
            let is_analysis = !old.sentences.iter().all(is_mark);
            let sentence = |own: &StoredSentence| {
                if is_analysis && is_mark(own) { own.without_verdict() } else { own.clone() }
            };
            record.sentences = old.sentences.iter().map(sentence).collect();
            self.emit(old, record);
        }
    }

    /// A record for some slots, or for a sentence of no known base.
    fn blank(&self, old: &OldRecord, id: Hash, slots: Option<Range<usize>>) -> Record {
        let record = match slots {
            Some(slots) => {
                Record::new(old.time, self.today.name, slots.start, self.today.fingerprints(slots))
            }
            None => Record::new(old.time, Hash::default(), old.index, vec![Hash::default()]),
        };
        Record { id, origin: Arc::clone(&old.origin), line: old.line, ..record }
    }

    fn emit(&mut self, old: &OldRecord, mut record: Record) -> Arc<Record> {
        record.sum = record.checksum();
        let record = Arc::new(record);
        self.output.push(Upgraded { of: old.id, record: Arc::clone(&record) });
        record
    }

    /// A record about a sentence whose split has been exported. Each part is now a sentence of the
    /// file.
    fn replay_around_split(&mut self, old: &'a OldRecord, slot: usize, exported: &OldRecord) {
        let is_there = |part: usize| {
            let present =
                self.document.sentences().get(slot + part).and_then(|sentence| sentence.shared());
            // Version 1 stored only the rows of words, which is what a sentence prints as.
            present.zip(exported.sentences[part].annotation()).is_some_and(|(present, stored)| {
                present == stored || present.to_string() == stored.to_string()
            })
        };
        let parts: Vec<usize> =
            (0..exported.sentences.len()).filter(|&part| is_there(part)).collect();
        let has_same_words =
            |part: usize| old.sentences[part].words() == exported.sentences[part].words();
        let is_piecewise = old.sentences.len() == exported.sentences.len()
            && (0..old.sentences.len()).all(has_same_words);
        if is_piecewise {
            for part in parts {
                let id = Hash(old.id.0.rotate_left(1 + part as u32 % 63) ^ part as u64);
                self.write(
                    old,
                    id,
                    slot + part..slot + part + 1,
                    &old.sentences[part..=part],
                    Vec::new(),
                );
            }
        } else if old.time > exported.time && !self.void.contains(&old.id) {
            match old.sentences.iter().all(is_mark) && parts.len() == exported.sentences.len() {
                true => {
                    self.write(old, old.id, slot..slot + parts.len(), &old.sentences, Vec::new())
                }
                false => self.lose(old),
            }
        }
    }

    fn replay(&mut self, old: &'a OldRecord, slot: usize, exported: Option<&OldRecord>) {
        if self.consumed.contains(&old.id) || old.sentences.is_empty() {
            return;
        }
        if old.sentences.iter().all(is_mark) {
            return self.write(old, old.id, slot..slot + 1, &old.sentences, Vec::new());
        }
        let members = self.members(old, slot);
        let (first, last) = (members[0].0, members[members.len() - 1]);
        let surplus: isize = members.iter().map(|(slot, member)| self.surplus(member, *slot)).sum();
        // Applying either of these would double some words, or lose them.
        let is_far_off = surplus.unsigned_abs() > 2.max(self.source_letters(slot).len() / 4);
        let mut halves = self.lost_halves.get(&(last.1.index + 1)).into_iter().flatten();
        let lacks_half = surplus > 0
            && halves.any(|half| half.time <= old.time || Self::is_same_step(old, half));
        let is_latest = self
            .by_slot
            .get(&slot)
            .and_then(|records| records.last())
            .is_some_and(|last| last.id == old.id);
        if lacks_half || is_far_off && exported.is_some_and(|exported| exported.id != old.id) {
            return if is_latest {
                self.lose(old)
            };
        }
        let sentences: Vec<StoredSentence> =
            members.iter().flat_map(|(_, member)| &member.sentences).cloned().collect();
        self.write(old, old.id, first..last.0 + 1, &sentences, members);
    }

    /// A record with those on either side whose words it has taken, or to which it has given some.
    fn members(&mut self, old: &'a OldRecord, slot: usize) -> Members<'a> {
        let mut members = Members::new();
        let heads = self.standings.get(&slot).into_iter().flat_map(|standing| &standing.heads);
        let has_rest_here = |head: &&Rc<Head>| {
            head.members.iter().any(|(at, own)| *at == slot && !own.sentences.is_empty())
        };
        if let Some(head) = heads.filter(|head| head.slots.start < slot).rfind(has_rest_here)
            && self.lacks_opening(old, slot)
        {
            members.extend(head.members.iter().filter(|(at, _)| *at < slot));
        }
        members.push((slot, old));
        let mut surplus: isize =
            members.iter().map(|(slot, member)| self.surplus(member, *slot)).sum();
        for next in (slot + 1..).take_while(|&next| next < self.today.keys.len()) {
            if surplus <= 0 {
                break;
            }
            let is_half = |half: &&OldRecord| {
                (half.time <= old.time || Self::is_same_step(old, half))
                    && (half.sentences.is_empty() || !half.sentences.iter().all(is_mark))
                    && self.lacks_opening(half, next)
                    // Half of the letters will do, since words may have been respelled after the
                    // join.
                    && 2 * surplus + self.surplus(half, next) >= 0
            };
            let Some(half) = self.by_slot.get(&next).into_iter().flatten().copied().rfind(is_half)
            else {
                break;
            };
            surplus += self.surplus(half, next);
            members.push((next, half));
            if half.time >= old.time && half.sentences.is_empty() {
                self.consumed.insert(half.id);
            }
        }
        members
    }

    /// Version 1 left multiword tokens and empty nodes to the source, and version 2 stores them.
    fn completed(&self, slots: Range<usize>, sentences: &[StoredSentence]) -> Vec<StoredSentence> {
        let trees = || sentences.iter().map(|own| own.annotation().map(Arc::as_ref)).collect();
        let is_conllu = matches!(self.document.format(), Format::Conllu(_));
        let Some::<Vec<_>>(trees) = is_conllu.then(trees).flatten() else {
            return sentences.to_vec();
        };
        let whole = self.document.with_source_rows(slots, &trees);
        sentences.iter().zip(&whole).map(|(own, tree)| own.with_tree(tree)).collect()
    }

    /// Emits an analysis unless all verdicts are flags and skips, and a mark for each of those.
    fn write(
        &mut self,
        old: &OldRecord,
        id: Hash,
        slots: Range<usize>,
        sentences: &[StoredSentence],
        members: Members<'a>,
    ) {
        let sentences = &self.completed(slots.clone(), sentences)[..];
        let is_live = !self.void.contains(&old.id);
        let standings = || slots.clone().filter_map(|slot| self.standings.get(&slot));
        let earlier_marks: Vec<Reference> =
            standings().flat_map(|standing| &standing.marks).copied().collect();
        let mut heads: Vec<Rc<Head>> =
            standings().flat_map(|standing| &standing.heads).cloned().collect();
        heads.sort_by_key(|head| (head.record.time, head.record.id));
        heads.dedup_by_key(|head| head.record.id);

        let mut marks = Vec::new();
        for at in (0..sentences.len()).filter(|&at| is_mark(&sentences[at])) {
            let mut mark =
                self.blank(old, Hash(id.0.wrapping_add(1 + at as u64)), Some(slots.clone()));
            mark.sentences = sentences.iter().map(StoredSentence::without_verdict).collect();
            (mark.sentences[at], mark.saw) = (sentences[at].clone(), earlier_marks.clone());
            marks.push(self.emit(old, mark).id.into());
        }
        let analysis = (!sentences.iter().all(is_mark)).then(|| {
            heads.retain(|head| was_seen(head, old, sentences, &slots));
            let mut record =
                self.analysis(self.blank(old, id, Some(slots.clone())), sentences, heads.last());
            record.saw =
                heads.iter().map(|head| head.record.id.into()).chain(earlier_marks).collect();
            Rc::new(Head { record: self.emit(old, record), slots: slots.clone(), members })
        });
        for slot in slots.filter(|_| is_live) {
            let standing = self.standings.entry(slot).or_default();
            standing.marks.clone_from(&marks);
            if let Some(analysis) = &analysis {
                standing.heads.retain(|head| !heads.iter().any(|seen| Rc::ptr_eq(seen, head)));
                standing.heads.push(Rc::clone(analysis));
            }
        }
    }

    fn analysis(
        &self,
        mut record: Record,
        sentences: &[StoredSentence],
        before: Option<&Rc<Head>>,
    ) -> Record {
        let before = before
            .map(|head| &*head.record)
            .filter(|before| before.sentences.len() == sentences.len());
        let is_raw = self.document.format().kind() == AnnotationKind::Words;
        let is_one_to_one = sentences.len() == 1 && record.fingerprints.len() == 1;
        let has_reviewed = sentences.iter().any(StoredSentence::is_reviewed);
        let convert = |(at, sentence): (usize, &StoredSentence)| {
            let is_bare =
                sentence.annotation().is_some_and(|own| own.kind() == AnnotationKind::Words);
            // Joining raw lines was stored as a correction, though nothing had been reviewed.
            let verdict = if is_bare && sentence.is_reviewed() {
                Some(Verdict::Draft)
            } else {
                sentence.verdict
            };
            let mut converted =
                if is_mark(sentence) { sentence.without_verdict() } else { sentence.clone() };
            converted.verdict = verdict.filter(|verdict| !verdict.is_mark());
            converted.settled = match before {
                _ if has_reviewed => None,
                Some(before) => Some(before.sentences[at].settled().clone()),
                None if is_one_to_one => Some(StoredSentence::plain(
                    self.document.sentences()[record.index].annotation(),
                )),
                None => is_raw.then(|| {
                    let words = sentence.words().into_iter().map(str::to_owned).collect();
                    StoredSentence::plain(Some(&Annotation::Words(words)))
                }),
            }
            .map(Box::new);
            converted
        };
        record.sentences = sentences.iter().enumerate().map(convert).collect();
        let is_correction =
            sentences.iter().any(|sentence| sentence.verdict == Some(Verdict::Correct));
        record.changed = match before {
            Some(before) if !has_reviewed || texts(&before.sentences) == texts(sentences) => {
                before.changed
            }
            _ => (is_correction || !is_one_to_one).then_some(record.time),
        };
        record
    }
}

/// A verdict on half of a join had not seen the join, and an accept of another tree had not seen a
/// correction.
fn was_seen(
    head: &Head,
    old: &OldRecord,
    sentences: &[StoredSentence],
    slots: &Range<usize>,
) -> bool {
    let is_plain_accept = |sentence: &StoredSentence| {
        sentence.verdict == Some(Verdict::Accept) && sentence.comment != ADJUDICATED
    };
    let is_blind_accept = *head.record.annotator() != old.origin.annotator
        && head.record.changed.is_some()
        && sentences.iter().all(is_plain_accept)
        && !head.record.sentences.iter().all(|sentence| sentence.verdict == Some(Verdict::Draft))
        && texts(&head.record.sentences) != texts(sentences);
    slots.start <= head.slots.start && head.slots.end <= slots.end && !is_blind_accept
}
