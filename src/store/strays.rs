//! Journals whose source file is gone, and the renamed or moved files that they fit.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::atomic::write_atomically;
use super::base::Link;
use super::companion::Companion;
use super::error::StoreError;
use super::file::Source;
use super::hash::Hash;
use super::journal::{Journal, Journals, Listing, Listings};
use super::reading::{Contents, Line};
use super::resolve::View;
use super::treebank::Treebank;
use super::version_1;
use crate::formats::{JOURNAL_FOLDER, shown_path};

/// How many entries of a folder are looked at for a neighbouring folder with journals.
const MOST_NEIGHBOURS: usize = 200;
/// How many records of a stray are compared with each file.
const SAMPLED: usize = 200;

/// The journals of a source file that is no longer there.
#[derive(Clone, Debug)]
pub struct Stray {
    /// Where the source was.
    pub former: PathBuf,
    /// The open file that has most of their sentences, if one has at least half.
    pub heir: Option<PathBuf>,
    pub journals: Vec<Journal>,
    home: Journals,
    /// The bases that their records are about.
    bases: BTreeSet<Hash>,
}

impl Stray {
    /// Says in a sentence what was found.
    pub fn describe(&self) -> String {
        let here =
            std::env::current_dir().and_then(|folder| folder.canonicalize()).unwrap_or_default();
        let former = shown_path(self.former.strip_prefix(&here).unwrap_or(&self.former));
        match &self.heir {
            Some(heir) => format!("{former} is gone, and its verdicts fit {}", shown_path(heir)),
            None => format!("{former} is gone, and its verdicts fit no file that is open"),
        }
    }
}

/// The fingerprints that the sentence of a record may have now: as it was, or as corrected.
fn clues(line: &Line) -> Option<Vec<Hash>> {
    match line {
        Line::Record(record) => Some(
            [record.fingerprints[0]]
                .into_iter()
                .chain(record.sentences.first()?.fingerprint())
                .collect(),
        ),
        Line::Old(old) => Some(vec![old.fingerprint, old.result()?]),
        _ => None,
    }
}

fn subfolders(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_NEIGHBOURS);
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    visible
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .map(|entry| entry.path())
}

impl Treebank {
    /// A search for strays, for any thread to make. It reports all that lie in the folders that
    /// were opened, and those around the open files that fit one of them.
    pub fn stray_search(&self) -> impl FnOnce() -> Vec<Stray> + Send + use<> {
        let is_wanted =
            |source: &&std::sync::Arc<Source>| source.is_file && *self.view() != View::Original;
        let sources: Vec<_> =
            self.files.iter().map(|file| &file.source).filter(is_wanted).cloned().collect();
        let (opened, data_folder) = (self.folders.clone(), self.options.data_folder.clone());
        move || {
            let sources: Vec<&Source> = sources.iter().map(|source| &**source).collect();
            find(&sources, &opened, data_folder.as_deref())
        }
    }

    /// Moves a stray's journals to its heir. [`Self::refresh`] then takes them in.
    pub fn adopt(&self, stray: &Stray) -> Result<(), StoreError> {
        let heir =
            self.files.iter().find(|file| Some(file.document().path()) == stray.heir.as_deref());
        let home = &heir.ok_or_else(|| StoreError::Refused(stray.describe()))?.source.journals;
        let listings = Listings::of([&stray.home]);
        let shelf = listings.shelf(&stray.home);
        let (mut bases, mut waiting) =
            (stray.bases.clone(), Vec::from_iter(stray.bases.iter().copied()));
        let mut companions = BTreeSet::new();
        while let Some(base) = waiting.pop() {
            companions.extend(shelf.base(base));
            for link in shelf.links_of(base) {
                let ends = link.file_name().and_then(|name| Link::ends(name.to_str()?));
                waiting.extend(ends.into_iter().flatten().filter(|&end| bases.insert(end)));
                companions.insert(link);
            }
        }
        let read =
            |path: &Path| fs::read(path).map_err(|error| StoreError::Io(path.to_owned(), error));
        home.in_first_writable(|folder| {
            Companion::GitAttributes.store(folder)?;
            // Other files in the old folder may need these too, so they are copied.
            for path in &companions {
                let copy = folder.join(path.file_name().unwrap_or_default());
                if !copy.exists() {
                    write_atomically(&copy, &read(path)?)?;
                }
            }
            for Journal { path, annotator, .. } in
                stray.journals.iter().filter(|journal| journal.path.exists())
            {
                let name = match annotator {
                    Some(annotator) => home
                        .names(annotator)
                        .find(|name| !folder.join(name).exists())
                        .unwrap_or_default(),
                    None => home.upgrade_name(Hash::of(read(path)?)),
                };
                if fs::rename(path, folder.join(&name)).is_err() {
                    write_atomically(&folder.join(&name), &read(path)?)?;
                    // Where the old journal cannot be removed, its records are only there twice.
                    _ = fs::remove_file(path);
                }
            }
            Ok(())
        })
    }
}

fn find(sources: &[&Source], opened: &[PathBuf], data_folder: Option<&Path>) -> Vec<Stray> {
    let own: BTreeSet<&Path> =
        sources.iter().filter_map(|source| source.journals.folders[0].parent()).collect();
    let mut inside: Vec<PathBuf> =
        opened.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
    inside.retain(|_| !sources.is_empty());
    let mut next = 0;
    while let Some(folder) = inside.get(next) {
        inside.extend(subfolders(folder).collect::<Vec<_>>());
        next += 1;
    }
    let parents: BTreeSet<&Path> = own.iter().filter_map(|folder| folder.parent()).collect();
    let around = own
        .iter()
        .chain(&parents)
        .flat_map(|folder| subfolders(folder).chain([folder.to_path_buf()]));
    let nearby =
        around.filter(|folder| own.contains(&**folder) || folder.join(JOURNAL_FOLDER).is_dir());

    let mut strays = Vec::new();
    for folder in nearby.chain(inside.iter().cloned()).collect::<BTreeSet<_>>() {
        let mut by_name = BTreeMap::<String, Vec<Journal>>::new();
        for shelf in Journals::in_folder(String::new(), &folder, data_folder).folders {
            Listing::of(&shelf)
                .journals
                .into_iter()
                .for_each(|(name, journal)| by_name.entry(name).or_default().push(journal));
        }
        by_name.retain(|name, _| !folder.join(name).exists());
        strays.extend(by_name.into_iter().map(|(name, journals)| Stray {
            former: folder.join(&name),
            heir: None,
            journals,
            home: Journals::in_folder(name, &folder, data_folder),
            bases: BTreeSet::new(),
        }));
    }
    find_heirs(&mut strays, sources);
    let is_inside =
        |stray: &Stray| inside.iter().any(|folder| stray.former.parent() == Some(folder));
    strays.retain(|stray| stray.heir.is_some() || is_inside(stray));
    strays
}

fn find_heirs(strays: &mut [Stray], sources: &[&Source]) {
    let (mut samples, mut has_version_1) = (Vec::new(), false);
    for stray in strays.iter_mut() {
        let lines: Vec<Line> = stray
            .journals
            .iter()
            .flat_map(|journal| Contents::read(journal.clone(), None).lines)
            .collect();
        for line in &lines {
            match line {
                Line::Record(record) => _ = stray.bases.insert(record.base),
                Line::Upgraded(upgraded) => _ = stray.bases.insert(upgraded.record.base),
                Line::Old(_) => has_version_1 = true,
                Line::Fault(_) => {}
            }
        }
        samples.push(
            lines
                .iter()
                .step_by(lines.len().div_ceil(SAMPLED).max(1))
                .filter_map(clues)
                .collect::<Vec<_>>(),
        );
    }
    let hits_of = |source: &&Source| {
        let mut present: FxHashSet<Hash> =
            source.base().keys.iter().map(|key| key.fingerprint).collect();
        let slots = (0..source.document.sentences().len()).filter(|_| has_version_1);
        present.extend(slots.map(|slot| version_1::fingerprint(&source.document, slot)));
        let hits = |sample: &Vec<Vec<Hash>>| {
            sample.iter().filter(|clues| clues.iter().any(|clue| present.contains(clue))).count()
        };
        samples.iter().map(hits).collect::<Vec<_>>()
    };
    let hits: Vec<Vec<usize>> =
        sources.par_iter().filter(|_| !strays.is_empty()).map(hits_of).collect();
    for (at, stray) in strays.iter_mut().enumerate() {
        let fit = |(source, hits): &(&&Source, &Vec<usize>)| {
            (
                hits[at],
                stray.bases.contains(&source.base().name),
                source.journals.name == stray.home.name,
            )
        };
        let best = sources.iter().zip(&hits).rev().max_by_key(fit);
        let heir = best.filter(|(_, hits)| hits[at] > 0 && 2 * hits[at] >= samples[at].len());
        stray.heir = heir.map(|(source, _)| source.document.path().to_owned());
    }
}
