//! Relates every base that records are about to today's file.
//!
//! Stored links do that as far as they reach. For the rest, the base that is most like today's file
//! is aligned with it, and the links carry the result to the others.

use std::collections::{BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::align::{Evidence, Stock};
use super::base::{Base, Link};
use super::by_hand::Corrected;
use super::hash::Hash;
use super::hunk::Hunk;
use super::journal::Shelf;
use super::placement::{Placement, Spot, Way};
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
        lineage.spread(today, Way::Replaced);
        let unplaced = lineage.unplaced(records);
        let is_linked = lineage.links.iter().any(|link| link.leads_from(today).is_some());
        if !is_linked || !unplaced.is_empty() {
            lineage.read_bases(&names, shelf);
            lineage.align_bases(unplaced);
        }
        if !lineage.new_links.is_empty() {
            lineage.start_afresh();
        }
        lineage.spread(today, Way::Guessed);
        lineage
    }

    /// The records that have no place yet, and may have one.
    fn unplaced<'a>(&self, records: &'a [Arc<Record>]) -> Vec<&'a Arc<Record>> {
        let is_unplaced = |record: &&Arc<Record>| {
            matches!(record.kind(), Kind::Analysis | Kind::Mark) && !self.is_placed(record)
        };
        records.par_iter().filter(is_unplaced).collect()
    }

    /// Forgets the order in which the links were found, so that the result is the one that comes
    /// out once they are stored.
    fn start_afresh(&mut self) {
        let today = &self.today;
        for (_, placement) in self.placements.iter_mut().filter(|(name, _)| **name != today.name) {
            *placement = Placement::new(placement.len(), today.keys.len());
        }
        self.links.sort();
    }

    /// Where the run of a record is.
    pub fn spot(&self, record: &Record) -> Option<Spot> {
        self.placement(record.base)?.run(record.run())
    }

    /// Where a sentence of a record is, if it was written into the source.
    pub fn written_spot(&self, reference: Reference) -> Option<Spot> {
        let places = self.written.get(&reference)?.iter();
        let spots = places.filter_map(|&(base, at)| self.placement(base)?.spot(at));
        spots.min_by_key(|spot| (spot.way, !spot.is_exact(), spot.slots().start))
    }

    /// A base into which a sentence of a record was written, and its position there.
    pub fn written_place(&self, reference: Reference) -> Option<(Hash, usize)> {
        self.written.get(&reference)?.iter().min().copied()
    }

    pub fn placement(&self, base: Hash) -> Option<&Placement> {
        self.placements.get(&base)
    }

    /// The own id of a base's sentence, if the base had to be read.
    pub fn id(&self, base: Hash, at: usize) -> Option<Hash> {
        self.bases.get(&base)?.keys.get(at)?.id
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
        self.links.sort();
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

    /// Carries what is known of one base along the links, nearest first, and by the better ways
    /// before the `worst`.
    fn spread(&mut self, from: Hash, worst: Way) {
        let mut reached = vec![from];
        for way in [Way::Kept, Way::Replaced, Way::Guessed].into_iter().filter(|&way| way <= worst)
        {
            let mut waiting = VecDeque::from(reached.clone());
            while let Some(name) = waiting.pop_front() {
                for link in &self.links {
                    let Some((other, is_old_end)) = link.leads_from(name) else { continue };
                    let [Some(known), Some(learner)] =
                        self.placements.get_disjoint_mut([&name, &other])
                    else {
                        continue;
                    };
                    let is_first_visit = !reached.contains(&other);
                    reached.extend(is_first_visit.then_some(other));
                    if (learner.learn_from(known, link, is_old_end, way) || is_first_visit)
                        && !waiting.contains(&other)
                    {
                        waiting.push_back(other);
                    }
                }
            }
        }
    }

    fn add_new_link(&mut self, link: Link) {
        self.new_links.push(link.clone());
        self.add_link(link);
        self.spread(self.today.name, Way::Replaced);
    }

    /// Aligns bases with today's file, the most alike first, until every record has a place.
    fn align_bases(&mut self, mut unplaced: Vec<&Arc<Record>>) {
        let today = Arc::clone(&self.today);
        let stored = std::mem::take(&mut self.bases);
        // Each is aligned with one version only once, and that answer is then kept.
        let is_aligned = |base: &Base| {
            let is_it = |link: &Link| (link.from, link.to) == (base.name, today.name);
            self.links.iter().any(|link| is_it(link) && link.is_alignment())
        };
        let open: Vec<&Base> = stored.values().filter(|base| !is_aligned(base)).collect();
        if open.is_empty() {
            self.bases = stored;
            return;
        }
        let stock = Stock::of(stored.values().chain([&*today]).map(|base| &base.keys[..]));
        let corrected = Corrected::supposed(&open, &unplaced, &today);
        let mut candidates: Vec<(&Base, Option<&Link>)> =
            open.into_iter().map(|base| (base, None)).collect();
        candidates.extend(corrected.iter().map(|Corrected { base, link }| (base, Some(link))));
        let has_successor: FxHashSet<Hash> = self.links.iter().map(|link| link.from).collect();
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
                Some(link) if unplaced.iter().any(|record| record.base == link.from) => {
                    self.add_new_link(link.clone());
                }
                Some(_) => continue,
                None if self.placement(base.name).is_none_or(Placement::is_blank) => {
                    self.link_to_nearest(base, &stored, &stock);
                }
                None => {}
            }
            self.align_base(base, &stock);
            unplaced.retain(|record| !self.is_placed(record));
        }
        self.bases = stored;
    }

    /// Aligns the sentences of a base that have no place yet.
    fn align_base(&mut self, base: &Base, stock: &Stock) {
        let blank = || Placement::new(base.keys.len(), self.today.keys.len());
        self.placements.entry(base.name).or_insert_with(blank);
        let placement = &self.placements[&base.name];
        if placement.len() != base.keys.len() || placement.is_complete() {
            return;
        }
        // Links say that the missing sentences were removed, so only its place brings one back.
        let evidence = if placement.is_blank() { Evidence::Content } else { Evidence::Place };
        let mut pairs = placement.pairs(base, &self.today, stock, evidence);
        // A linked base may have both sentences, and so know that they are two.
        for link in &self.links {
            let Some((other, is_new_end)) = link.leads_from(base.name) else { continue };
            let mut is_shared = vec![false; base.keys.len()];
            for Hunk { old, new } in link.kept.iter().chain(&link.replaced) {
                is_shared[if is_new_end { new.clone() } else { old.clone() }].fill(true);
            }
            let other = &self.placements[&other];
            pairs.retain(|pair| !is_shared[pair.old] || other.is_unclaimed(pair.new));
        }
        self.add_new_link(Link::of_pairs(base, &self.today, &pairs));
    }

    /// A base from another clone may be more like an earlier version of this file than like
    /// today's, from which exports have removed what the two had in common.
    fn link_to_nearest(&mut self, base: &Base, stored: &FxHashMap<Hash, Base>, stock: &Stock) {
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
            let other = &stored[&name];
            let blank = Placement::new(base.keys.len(), other.keys.len());
            let pairs = blank.pairs(base, other, stock, Evidence::Content);
            self.add_new_link(Link::of_pairs(base, other, &pairs));
        }
    }
}
