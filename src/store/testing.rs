//! A source file in a folder of its own, for tests.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use tempfile::TempDir;

use super::{OpenOptions, Review, StoreError, Treebank, Undo, Verdict, View};
use crate::treebank::Annotation;
use crate::treebank::testing::tree;

pub const SOURCE: &str = "( (NP (NN fog)) )\n( (NP (NN tide)) )\n( (NP (NN fog)) )\n";

pub struct Desk(TempDir);

impl Desk {
    pub fn new(source: &str) -> Self {
        // Syncs cost nothing in memory.
        let desk = Self(TempDir::new_in("/dev/shm").or_else(|_| TempDir::new()).unwrap());
        fs::create_dir(desk.path("")).unwrap();
        desk.write(source);
        desk
    }

    /// It lies one level down, so that the desks of other tests are not its neighbours.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("desk").join(name)
    }

    pub fn file(&self) -> PathBuf {
        self.path("harbour.mrg")
    }

    pub fn read(&self) -> String {
        fs::read_to_string(self.file()).unwrap()
    }

    pub fn write(&self, source: &str) {
        fs::write(self.file(), source).unwrap();
    }

    pub fn journal(&self) -> PathBuf {
        self.path(".treebench/harbour.mrg.first.jsonl")
    }

    pub fn options(&self, annotator: &str, view: View) -> OpenOptions {
        let data_folder = Some(self.0.path().join(".data"));
        OpenOptions {
            annotator: Some(annotator.into()),
            data_folder,
            view,
            ..OpenOptions::default()
        }
    }

    pub fn open(&self, annotator: &str) -> Treebank {
        Treebank::open(&[self.file()], &self.options(annotator, View::Everyone)).unwrap()
    }

    /// Without sight of anyone else's verdicts.
    pub fn open_blind(&self, annotator: &str) -> Treebank {
        Treebank::open(&[self.file()], &self.options(annotator, View::Only(annotator.into())))
            .unwrap()
    }

    pub fn exported(&self) -> String {
        String::from_utf8(self.open("reader").export(0, false).unwrap()).unwrap()
    }

    /// What each conflict says.
    pub fn conflicts(&self) -> Vec<String> {
        let treebank = self.open("reader");
        treebank.conflicts().iter().map(|conflict| treebank.describe(conflict)).collect()
    }

    /// Takes in another's journals, line by line as git would, and their bases and links.
    pub fn pull(&self, other: &Self) {
        for entry in fs::read_dir(other.path(".treebench")).into_iter().flatten().flatten() {
            fs::create_dir_all(self.path(".treebench")).unwrap();
            let own = self.path(".treebench").join(entry.file_name());
            let (ours, theirs) = (
                fs::read_to_string(&own).unwrap_or_default(),
                fs::read_to_string(entry.path()).unwrap(),
            );
            if ours.is_empty() {
                fs::write(own, theirs).unwrap();
            } else if ours != theirs {
                let new = theirs
                    .lines()
                    .filter(|line| !ours.contains(line))
                    .map(|line| format!("{line}\n"));
                // Theirs go first, since the order of lines must not matter.
                fs::write(own, new.collect::<String>() + &ours).unwrap();
            }
        }
    }
}

impl Treebank {
    pub fn record_one(&mut self, index: usize, review: Review) -> Result<Undo, StoreError> {
        self.record_all(vec![(index, review)])
    }

    /// Gives a verdict on a sentence as it stands.
    pub fn judge(&mut self, index: usize, verdict: Verdict, comment: &str) -> Undo {
        let review = Review::new(verdict, Arc::clone(self.annotation(index).unwrap()));
        self.record_one(index, Review { comment: comment.to_owned(), ..review }).unwrap()
    }
}

pub fn review(verdict: Verdict, tag: &str, word: &str) -> Review {
    Review::new(verdict, Arc::new(Annotation::Phrases(tree(&format!("( (NP ({tag} {word})))")))))
}

pub fn correction(tag: &str, word: &str) -> Review {
    review(Verdict::Correct, tag, word)
}
