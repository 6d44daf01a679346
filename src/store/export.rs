//! The corrected files, and putting them in place of their sources.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use super::atomic::{back_up, write_atomically};
use super::base::{Base, Link};
use super::companion::Companion;
use super::entry::Fit;
use super::error::StoreError;
use super::fingerprint;
use super::hunk::Hunk;
use super::treebank::Treebank;
use crate::formats::{Replacement, WriteError, shown_path};
use crate::treebank::Annotation;

/// An export in place that has been checked and not yet begun.
struct Plan {
    file: usize,
    original: Vec<u8>,
    corrected: Vec<u8>,
    /// They are stored before the source is touched, so that a crash at any moment loses no
    /// verdict.
    companions: Vec<Companion>,
}

impl Treebank {
    fn replacements(&self, file: usize, only_reviewed: bool) -> Vec<Replacement<'_>> {
        let sentences = self.sentences_of(file);
        let mut sentences = sentences.iter().peekable();
        let replacement = |slot| {
            let parts: Vec<_> =
                std::iter::from_fn(|| sentences.next_if(|next| next.place.slot == slot)).collect();
            let kept = parts.iter().filter(|part| part.is_reviewed || !only_reviewed);
            let annotations: Option<Vec<&Annotation>> =
                kept.map(|part| part.annotation.map(|own| &**own)).collect();
            Some((slot, annotations?))
        };
        (0..self.files[file].document().sentences().len()).filter_map(replacement).collect()
    }

    /// A file with its corrections. Whatever was not corrected comes out byte for byte.
    pub fn export(&self, file: usize, only_reviewed: bool) -> Result<Vec<u8>, WriteError> {
        self.files[file].document().to_bytes(&self.replacements(file, only_reviewed))
    }

    /// Whether corrections have given a file sentences that its format cannot hold, as trees in raw
    /// text.
    pub fn outgrows_format(&self, file: usize) -> bool {
        let format = self.files[file].document().format();
        let mut annotations =
            self.sentences_of(file).into_iter().filter_map(|sentence| sentence.annotation);
        annotations.any(|annotation| annotation.kind() != format.kind())
    }

    /// Replaces every corrected source, and returns the path of each with that of its backup.
    /// All files are checked before the first is touched. Open the treebank again afterwards.
    pub fn export_in_place(&self) -> Result<Vec<(PathBuf, PathBuf)>, StoreError> {
        let plans = (0..self.files.len()).filter_map(|file| self.plan(file).transpose());
        let replace = |Plan { file, original, corrected, companions }: Plan| {
            let (source, path) = (&self.files[file].source, self.files[file].document().path());
            source.journals.in_first_writable(|folder| {
                companions.iter().try_for_each(|own| own.store(folder))
            })?;
            let backup =
                back_up(path, &original).map_err(|error| StoreError::Io(path.to_owned(), error))?;
            self.require_unchanged(file, &original)?;
            write_atomically(path, &corrected)?;
            Ok((path.to_owned(), backup))
        };
        plans.collect::<Result<Vec<_>, _>>()?.into_iter().map(replace).collect()
    }

    fn require_unchanged(&self, file: usize, original: &[u8]) -> Result<(), StoreError> {
        let path = self.files[file].document().path();
        let present = fs::read(path).map_err(|error| StoreError::Io(path.to_owned(), error))?;
        if present == original { Ok(()) } else { Err(StoreError::Changed(path.to_owned())) }
    }

    fn plan(&self, file: usize) -> Result<Option<Plan>, StoreError> {
        let document = self.files[file].document();
        let (original, corrected) = (document.to_bytes(&[])?, self.export(file, false)?);
        if original == corrected {
            return Ok(None);
        }
        let refusal =
            |cause: &str| StoreError::Refused(format!("{}: {cause}", shown_path(document.path())));
        if self.outgrows_format(file) {
            let format = document.format().name();
            return Err(refusal(&format!(
                "{format} cannot hold these analyses; export with --reviewed --output FILE"
            )));
        }
        self.require_unchanged(file, &original)?;
        let exported = document.with_bytes(corrected.clone()).map_err(StoreError::refused)?;
        if exported.sentences().len() != self.indices(file, 0..usize::MAX).len() {
            return Err(refusal(
                "the corrected file would not read back as the same sentences; export with --output FILE",
            ));
        }
        let next = Arc::new(Base::new(fingerprint::keys(&exported)));
        let link = Companion::Link(Arc::new(self.link_to(file, &next)));
        let companions =
            [self.files[file].companions(), vec![Companion::Base(next), link]].concat();
        Ok(Some(Plan { file, original, corrected, companions }))
    }

    /// How the exported file follows from today's.
    fn link_to(&self, file: usize, next: &Base) -> Link {
        let (today, ledger) = (self.files[file].source.base(), &self.files[file].ledger);
        let mut link = Link::new(today.name, next.name, [today.keys.len(), next.keys.len()]);
        let (mut old, mut new) = (0, 0);
        while old < today.keys.len() {
            let run = ledger.run(old);
            let (slots, count) =
                run.map_or((old..old + 1, 1), |run| (run.slots.clone(), run.parts.len()));
            let is_kept =
                count == slots.len() && next.has_at(new, &today.fingerprints(slots.clone()));
            match run.filter(|_| !is_kept) {
                None => {
                    slots.clone().zip(new..).for_each(|(old, new)| link.keep(old, new));
                    // The sentences of a split keep their own fates, when a neighbour is joined.
                    let entries = ledger.group(old).into_iter().flat_map(|group| &group.entries);
                    let pieces = entries.filter(|entry| {
                        entry.fit == Fit::Written
                            && entry.sentence.is_some()
                            && entry.overlaps(&slots)
                    });
                    link.written.extend(
                        pieces.map(|piece| (piece.reference(), new + piece.slots.start - old)),
                    );
                }
                Some(run) => {
                    match (slots.len(), count) {
                        (1, 1) => link.keep(old, new),
                        _ => link.replaced.push(Hunk { old: slots.clone(), new: new..new + count }),
                    }
                    let entries = ledger.group(old).into_iter().flat_map(|group| &group.entries);
                    // Those that agree with the analysis in force are written with it.
                    for head in entries.filter(|entry| run.heads.contains(&entry.reference())) {
                        let parts = (new..)
                            .zip(&run.parts)
                            .filter(|(_, part)| head.slots.contains(&part.slot));
                        if head.slots.start >= slots.start && head.slots.end <= slots.end {
                            let references =
                                head.sentence_range().map(|at| head.record.sentence_reference(at));
                            link.written.extend(references.zip(parts.map(|(new, _)| new)));
                        }
                    }
                    for (new, part) in (new..).zip(&run.parts) {
                        let marks = part
                            .marks
                            .iter()
                            .filter(|(_, mark)| mark.record.sentences.len() == count && count > 1);
                        link.written.extend(
                            marks.map(|(_, mark)| (mark.record.sentence_reference(mark.at), new)),
                        );
                    }
                }
            }
            (old, new) = (slots.end, new + count);
        }
        link
    }
}
