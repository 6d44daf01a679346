//! Relates every base that records are about to today's file.
//!
//! Stored links do that as far as they reach. For the rest, the base that is most like today's file
//! is aligned with it, and the links carry the result to the others.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::align::Evidence;
use super::base::{Base, Hunk, Link};
use super::fingerprint::Key;
use super::hash::Hash;
use super::journal::Shelf;
use super::placement::{Placement, Spot};
use super::profile::Profile;
use super::record::{Kind, Record, Reference};
use crate::formats::Fault;

pub struct Lineage {
    today: Arc<Base>,
    links: Vec<Link>,
    placements: FxHashMap<Hash, Placement>,
    /// For a sentence of a record, the bases that have it and its positions there.
    written: FxHashMap<Reference, Vec<(Hash, usize)>>,
    /// The bases whose files were read.
    bases: FxHashMap<Hash, Base>,
    /// What aligning found. It is stored with the next record.
    pub new_links: Vec<Link>,
    pub faults: Vec<(PathBuf, Fault)>,
}

/// A base as it would be after an export, in case somebody put its corrections into the source by
/// hand.
struct Corrected {
    base: Base,
    link: Link,
}

impl Lineage {
    pub fn trace(today: Arc<Base>, records: &[Arc<Record>], shelf: &Shelf) -> Self {
        let mut lineage = Self {
            placements: [(today.name, Placement::identity(today.keys.len()))].into_iter().collect(),
            today,
            links: Vec::new(),
            written: FxHashMap::default(),
            bases: FxHashMap::default(),
            new_links: Vec::new(),
            faults: Vec::new(),
        };
        let today = lineage.today.name;
        let mut names = lineage
            .read_links(records.iter().map(|record| record.base).chain([today]).collect(), shelf);
        names.remove(&today);
        if names.is_empty() {
            return lineage;
        }
        lineage.spread(today);
        let is_unplaced = |record: &&Arc<Record>| {
            matches!(record.kind(), Kind::Analysis | Kind::Mark) && !lineage.is_placed(record)
        };
        let mut unplaced: Vec<_> = records.par_iter().filter(is_unplaced).collect();
        if !unplaced.is_empty() {
            // Every long history has superseded records on sentences that are gone. They need no
            // search.
            let referents: FxHashSet<Hash> =
                records.iter().flat_map(|record| record.referents()).collect();
            let present = lineage.present();
            unplaced.retain(|record| {
                let results =
                    record.sentences.iter().filter_map(|sentence| sentence.settled().fingerprint());
                let mut clues = record.fingerprints.iter().copied().chain(results);
                !referents.contains(&record.id) || clues.any(|clue| present.contains(&clue))
            });
        }
        let is_linked = lineage.links.iter().any(|link| link.from == today || link.to == today);
        if !is_linked || !unplaced.is_empty() {
            lineage.read_bases(&names, shelf);
            lineage.align_bases(records, unplaced);
        }
        lineage
    }

    /// Where the run of a record is.
    pub fn spot(&self, record: &Record) -> Option<Spot> {
        self.placement(record.base)?.run(record.index..record.index + record.fingerprints.len())
    }

    /// Where a sentence of a record is, if it was written into the source.
    pub fn written_spot(&self, reference: Reference) -> Option<Spot> {
        let places = self.written.get(&reference)?.iter();
        let spots = places.filter_map(|&(base, at)| self.placement(base)?.spot(at));
        spots.max_by_key(|spot| (spot.is_unchanged, spot.is_exact()))
    }

    /// A base into which a sentence of a record was written, and its position there.
    pub fn written_place(&self, reference: Reference) -> Option<(Hash, usize)> {
        self.written.get(&reference)?.first().copied()
    }

    pub fn placement(&self, base: Hash) -> Option<&Placement> {
        self.placements.get(&base)
    }

    /// The own id of a base's sentence, if the base had to be read.
    pub fn id(&self, base: Hash, at: usize) -> Option<Hash> {
        self.bases.get(&base)?.keys.get(at)?.id
    }

    /// The fingerprints that today's file has.
    fn present(&self) -> FxHashSet<Hash> {
        self.today.keys.iter().map(|key| key.fingerprint).collect()
    }

    fn is_placed(&self, record: &Record) -> bool {
        let is_written =
            |sentence| self.written_spot(record.sentence_reference(sentence)).is_some();
        self.spot(record).is_some() || (0..record.sentences.len()).all(is_written)
    }

    /// Reads the links that can be reached from some bases, and returns all the bases on the way.
    fn read_links(&mut self, mut names: BTreeSet<Hash>, shelf: &Shelf) -> BTreeSet<Hash> {
        let (mut waiting, mut read): (Vec<Hash>, _) =
            (names.iter().copied().collect(), FxHashSet::default());
        while let Some(name) = waiting.pop() {
            for path in shelf.links_of(name).filter(|path| read.insert(*path)) {
                let link = std::fs::read(path).map_err(|error| error.to_string());
                match link.and_then(|bytes| Link::parse(&bytes)) {
                    Ok(link) => {
                        waiting.extend(
                            [link.from, link.to].into_iter().filter(|&end| names.insert(end)),
                        );
                        self.add_link(link);
                    }
                    Err(cause) => self.faults.push((path.clone(), Fault::new(1, cause))),
                }
            }
        }
        names
    }

    fn add_link(&mut self, link: Link) {
        let today = self.today.keys.len();
        let mut fits = true;
        for (name, length) in [link.from, link.to].into_iter().zip(link.lengths) {
            fits &=
                self.placements.entry(name).or_insert_with(|| Placement::new(length, today)).len()
                    == length;
        }
        if fits {
            for &(reference, at) in &link.written {
                self.written.entry(reference).or_default().push((link.to, at));
            }
            self.links.push(link);
        }
    }

    fn read_bases(&mut self, names: &BTreeSet<Hash>, shelf: &Shelf) {
        let paths: Vec<_> =
            names.iter().filter_map(|&name| Some((name, shelf.base(name)?))).collect();
        let read = |&(name, path): &(Hash, &PathBuf)| {
            let bytes = std::fs::read(path).map_err(|error| error.to_string());
            bytes
                .and_then(|bytes| Base::parse(name, &bytes))
                .map_err(|cause| (path.clone(), Fault::new(1, cause)))
        };
        for base in paths.par_iter().map(read).collect::<Vec<_>>() {
            match base {
                Ok(base) => _ = self.bases.insert(base.name, base),
                Err(fault) => self.faults.push(fault),
            }
        }
    }

    /// Carries what is known of one base along the links, nearest first. A way on which a sentence
    /// is never changed says more than one through an export, so those ways are taken first.
    fn spread(&mut self, from: Hash) {
        let mut reached = vec![from];
        for only_unchanged in [true, false] {
            let mut waiting = VecDeque::from(reached.clone());
            while let Some(name) = waiting.pop_front() {
                for link in
                    self.links.iter().filter(|link| (link.from == name) != (link.to == name))
                {
                    let is_old_end = link.to == name;
                    let other = if is_old_end { link.from } else { link.to };
                    if let [Some(known), Some(learner)] =
                        self.placements.get_disjoint_mut([&name, &other])
                        && learner.learn_from(known, link, is_old_end, only_unchanged)
                        && !waiting.contains(&other)
                    {
                        waiting.push_back(other);
                        reached.extend((!reached.contains(&other)).then_some(other));
                    }
                }
            }
        }
    }

    /// Aligns bases with today's file, the most alike first, until every record that matters has a
    /// place.
    fn align_bases(&mut self, records: &[Arc<Record>], mut unplaced: Vec<&Arc<Record>>) {
        let today = Arc::clone(&self.today);
        let corrected = self.corrected_bases(records);
        let has_successor: FxHashSet<Hash> = self.links.iter().map(|link| link.from).collect();
        let stored = std::mem::take(&mut self.bases);
        let mut candidates: Vec<(&Base, Option<&Link>)> =
            stored.values().map(|base| (base, None)).collect();
        candidates.extend(corrected.iter().map(|Corrected { base, link }| (base, Some(link))));
        let profile = (candidates.len() > 1).then(|| Profile::of(&today));
        candidates.par_sort_by_cached_key(|(base, supposed)| {
            let distance = profile.as_ref().map(|profile| profile.distance(base));
            (distance, supposed.is_some(), has_successor.contains(&base.name), base.name)
        });

        for (base, supposed) in candidates {
            if unplaced.is_empty() && !self.new_links.is_empty() {
                break;
            }
            match supposed {
                Some(link) => self.align_corrected(base, link),
                None => {
                    if self.placement(base.name).is_none_or(Placement::is_blank) {
                        self.link_to_nearest(base, &stored);
                    }
                    // Links say that the missing sentences were removed, so only its place brings
                    // one back.
                    self.align_base(base, Evidence::Place);
                }
            }
            unplaced.retain(|record| !self.is_placed(record));
        }
        self.bases = stored;
    }

    fn align_corrected(&mut self, base: &Base, link: &Link) {
        self.add_link(link.clone());
        self.spread(link.to);
        self.spread(link.from);
        self.align_base(base, Evidence::Uniqueness);
        self.new_links.push(link.clone());
    }

    /// Aligns the sentences of a base that have no place yet. Where others have one, that takes
    /// some evidence.
    fn align_base(&mut self, base: &Base, evidence: Evidence) {
        let blank = || Placement::new(base.keys.len(), self.today.keys.len());
        self.placements.entry(base.name).or_insert_with(blank);
        let placement = &self.placements[&base.name];
        if placement.len() != base.keys.len() || placement.is_complete() {
            return;
        }
        let evidence = if placement.is_blank() { Evidence::Content } else { evidence };
        let mut partners = placement.partners(base, &self.today, evidence);
        // A linked base may have both sentences, and so know that they are two.
        for link in
            self.links.iter().filter(|link| (link.from == base.name) != (link.to == base.name))
        {
            let is_old_end = link.from == base.name;
            let other = &self.placements[if is_old_end { &link.to } else { &link.from }];
            let mut is_shared = vec![false; base.keys.len()];
            for Hunk { old, new } in
                link.kept.iter().chain(&link.replaced).filter(|_| !partners.is_empty())
            {
                is_shared[if is_old_end { old.clone() } else { new.clone() }].fill(true);
            }
            partners.retain(|&(at, slot)| !is_shared[at] || other.is_unclaimed(slot));
        }
        if !partners.is_empty() {
            self.placements.entry(base.name).and_modify(|placement| placement.extend(&partners));
            self.new_links.push(Link::of_partners(base, &self.today, &partners));
            self.spread(base.name);
        }
    }

    /// A base from another clone may be more like an earlier version of this file than like
    /// today's, from which exports have removed what the two had in common.
    fn link_to_nearest(&mut self, base: &Base, stored: &FxHashMap<Hash, Base>) {
        let is_placed = |other: &&Base| {
            self.placement(other.name).is_some_and(|placement| !placement.is_blank())
        };
        let placed: Vec<&Base> = stored.values().filter(is_placed).collect();
        if placed.is_empty() {
            return;
        }
        let profile = Profile::of(base);
        let nearest =
            placed.into_par_iter().map(|other| (profile.distance(other), other.name)).min();
        if let Some((_, name)) =
            nearest.filter(|(distance, _)| *distance < profile.distance(&self.today))
        {
            let (other, length) = (&stored[&name], stored[&name].keys.len());
            let partners =
                Placement::new(base.keys.len(), length).partners(base, other, Evidence::Content);
            let link = Link::of_partners(base, other, &partners);
            self.new_links.push(link.clone());
            self.add_link(link);
            self.spread(name);
        }
    }

    /// Each base with those of its corrections that today's file may hold.
    fn corrected_bases(&self, records: &[Arc<Record>]) -> Vec<Corrected> {
        let present = self.present();
        let with_result = |record: &Arc<Record>| {
            let base = self.bases.get(&record.base)?;
            let is_open = record.kind() == Kind::Analysis
                && base.has_at(record.index, &record.fingerprints)
                && !self.written.contains_key(&record.sentence_reference(0))
                && self.spot(record).is_none();
            let sentences = is_open.then_some(&record.sentences)?.iter();
            let result: Vec<Hash> = sentences
                .map(|sentence| sentence.settled().fingerprint())
                .collect::<Option<_>>()?;
            let is_present =
                result != record.fingerprints && result.iter().all(|hash| present.contains(hash));
            is_present.then(|| (Arc::clone(record), result))
        };
        let mut found: Vec<_> = records.par_iter().filter_map(with_result).collect();
        // A sentence that is still there was not corrected, even if one of its twins now looks so.
        let mut trials = FxHashMap::<Hash, Placement>::default();
        found.retain(|(record, _)| {
            let trial = trials.entry(record.base).or_insert_with(|| {
                let base = &self.bases[&record.base];
                let known = self
                    .placement(base.name)
                    .filter(|known| known.len() == base.keys.len())
                    .cloned();
                let mut trial =
                    known.unwrap_or_else(|| Placement::new(base.keys.len(), self.today.keys.len()));
                trial.extend(&trial.partners(base, &self.today, Evidence::Uniqueness));
                trial
            });
            trial.run(record.index..record.index + record.fingerprints.len()).is_none()
        });
        found.sort_by_key(|(record, _)| Reverse((record.time, record.id)));

        let mut by_base = BTreeMap::<Hash, BTreeMap<usize, (Arc<Record>, Vec<Hash>)>>::new();
        for (record, result) in found {
            let chosen = by_base.entry(record.base).or_default();
            let last_before_end =
                chosen.range(..record.index + record.fingerprints.len()).next_back();
            if last_before_end
                .is_none_or(|(start, (other, _))| start + other.fingerprints.len() <= record.index)
            {
                chosen.insert(record.index, (record, result));
            }
        }
        by_base.iter().map(|(name, chosen)| Corrected::new(&self.bases[name], chosen)).collect()
    }
}

impl Corrected {
    /// `corrections` are by their first sentence, each with the fingerprints of its result.
    fn new(old: &Base, corrections: &BTreeMap<usize, (Arc<Record>, Vec<Hash>)>) -> Self {
        let (mut link, mut keys, mut at) = (Link::new(old.name, old.name, [0, 0]), Vec::new(), 0);
        while let Some(&key) = old.keys.get(at) {
            let start = keys.len();
            let Some((record, result)) = corrections.get(&at) else {
                link.keep(at, start);
                keys.push(key);
                at += 1;
                continue;
            };
            for (sentence, &fingerprint) in result.iter().enumerate() {
                link.written.push((record.sentence_reference(sentence), keys.len()));
                keys.push(Key { fingerprint, id: key.id.filter(|_| sentence == 0) });
            }
            link.replaced
                .push(Hunk { old: at..at + record.fingerprints.len(), new: start..keys.len() });
            at += record.fingerprints.len();
        }
        let base = Base::new(keys);
        (link.to, link.lengths) = (base.name, [old.keys.len(), base.keys.len()]);
        Self { base, link }
    }
}
