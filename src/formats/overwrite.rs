//! Keeps an output off the journals, and off the files that its command reads.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::{Document, STANDARD_INPUT, list_folder, shown_path, user_folders};

/// The folder of journals beside a treebank's files.
pub const JOURNAL_FOLDER: &str = ".treebench";
/// The folder of journals in the user's data folder.
pub const DATA_JOURNAL_FOLDER: &str = "journals";
/// Linux follows as many links in one path.
const MOST_LINKS: usize = 40;

/// What no output may replace.
pub struct Protected {
    inputs: BTreeSet<FileId>,
    /// Inputs that are folders. They are searched only if an output exists already.
    input_folders: Vec<PathBuf>,
    /// Where the known folders of journals really are, since each may be a link.
    journal_folders: BTreeSet<PathBuf>,
    journals: BTreeSet<FileId>,
}

impl Protected {
    /// All journals, and these files and folders.
    pub fn new(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let (input_folders, files): (Vec<_>, Vec<_>) = inputs
            .into_iter()
            .map(|input| input.as_ref().to_owned())
            .partition(|input| input.is_dir());
        let parents =
            files.iter().filter_map(|file| Some(file.canonicalize().ok()?.parent()?.to_owned()));
        let parents: BTreeSet<_> = parents.chain([".".into()]).collect();
        let beside = parents.iter().map(|parent| parent.join(JOURNAL_FOLDER));
        let central = user_folders().map(|folders| folders.data_dir().join(DATA_JOURNAL_FOLDER));
        let journal_folders: BTreeSet<_> =
            beside.chain(central).map(|folder| resolved(&folder)).collect();
        let entries = journal_folders.iter().flat_map(fs::read_dir).flatten().flatten();
        let journals = entries.filter_map(|entry| file_id(&entry.path())).collect();
        let input_id = |file: &PathBuf| {
            file_id(if file.as_os_str() == STANDARD_INPUT { Path::new("/dev/stdin") } else { file })
        };
        Self {
            inputs: files.iter().filter_map(input_id).collect(),
            input_folders,
            journal_folders,
            journals,
        }
    }

    /// Refuses to write at `output`, if that could destroy work. `flag` is how the user named it.
    pub fn check(&self, output: &Path, flag: &str) -> Result<(), Overwrite> {
        let id = file_id(output);
        let cause = if self.is_among_journals(output)
            || id.iter().any(|id| self.journals.contains(id))
        {
            "this is where journals are kept"
        } else if id.is_some_and(|id| self.inputs.contains(&id) || self.is_in_input_folder(&id)) {
            "this is one of the input files"
        } else {
            return Ok(());
        };
        Err(Overwrite(format!("{}: {cause}; choose another {flag}", shown_path(output))))
    }

    fn is_among_journals(&self, output: &Path) -> bool {
        // macOS and Windows ignore case.
        let is_named =
            |path: &Path| path.iter().any(|name| name.eq_ignore_ascii_case(JOURNAL_FOLDER));
        let after_last_step_up: PathBuf =
            output.iter().rev().take_while(|name| *name != "..").collect();
        let real = resolved(output);
        is_named(&after_last_step_up)
            || is_named(&real)
            || real.ancestors().any(|above| self.journal_folders.contains(above))
    }

    /// A model or a report that an earlier run left in such a folder is no input.
    fn is_in_input_folder(&self, id: &FileId) -> bool {
        let listings =
            self.input_folders.iter().flat_map(|folder| list_folder(folder, &mut Vec::new()));
        let mut same = listings.flatten().filter(|file| file_id(file).as_ref() == Some(id));
        same.any(|file| file.extension() != Some("html".as_ref()) && Document::open(file).is_ok())
    }
}

/// Why an output was refused.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Overwrite(String);

/// What all the names of one file share.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FileId(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

/// Only a regular file has one: writing to a device or a pipe replaces nothing.
fn file_id(path: &Path) -> Option<FileId> {
    // A folder on the way may not exist yet, as in `new/../gold.mrg`.
    let path = if path.exists() { path.to_owned() } else { resolved(path) };
    let metadata = fs::metadata(&path).ok()?;
    #[cfg(unix)]
    let id = {
        use std::os::unix::fs::MetadataExt;
        (metadata.dev(), metadata.ino())
    };
    #[cfg(not(unix))]
    let id = path.canonicalize().ok()?;
    metadata.is_file().then_some(FileId(id))
}

/// Where a path leads. Unlike `canonicalize`, this needs neither the path nor a link's target to
/// exist.
fn resolved(path: &Path) -> PathBuf {
    fn follow(mut real: PathBuf, path: &Path, links: &mut usize) -> PathBuf {
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = real.pop(),
                _ => real.push(component),
            }
            if let Ok(target) = real.read_link()
                && *links < MOST_LINKS
            {
                *links += 1;
                real.pop();
                real = follow(real, &target, links);
            }
        }
        real
    }
    follow(std::env::current_dir().unwrap_or_default(), path, &mut 0)
}
