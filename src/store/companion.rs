//! The files that records depend on. Each is named by its content and never changes, so git never
//! conflicts on it.

use std::path::Path;
use std::sync::Arc;

use super::atomic::write_atomically;
use super::base::{Base, Link};
use super::error::StoreError;
use super::hash::Hash;
use super::journal::Journals;
use super::version_1::Upgraded;
use crate::formats::JOURNAL_FOLDER;

/// Two clones must write the same bytes, so this text must never change.
const GIT_ATTRIBUTES: &str =
    "# Lets git merge one person's journal from two clones.\n*.jsonl merge=union\n";

#[derive(Clone, Debug)]
pub enum Companion {
    GitAttributes,
    Base(Arc<Base>),
    Link(Arc<Link>),
    /// Records of version 1, as found in today's file.
    Upgrade(Journals, Arc<[Upgraded]>),
}

impl Companion {
    /// Writes it, unless it is there already.
    pub fn store(&self, folder: &Path) -> Result<(), StoreError> {
        let write = |name: &str, bytes: &dyn Fn() -> Vec<u8>| {
            let path = folder.join(name);
            if path.exists() { Ok(()) } else { write_atomically(&path, &bytes()) }
        };
        match self {
            Self::GitAttributes if !folder.ends_with(JOURNAL_FOLDER) => Ok(()),
            Self::GitAttributes => write(".gitattributes", &|| GIT_ATTRIBUTES.into()),
            Self::Base(base) => write(&Base::file_name(base.name), &|| base.to_bytes()),
            Self::Link(link) => {
                let (name, bytes) = link.to_file();
                write(&name, &|| bytes.clone())
            }
            Self::Upgrade(journals, records) => {
                let mut lines = Vec::new();
                records.iter().for_each(|record| record.write_line(&mut lines));
                write(&journals.upgrade_name(Hash::of(&lines)), &|| lines.clone())
            }
        }
    }
}
