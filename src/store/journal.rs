//! Where a file's journals, bases and links lie.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

use super::base::Link;
use super::error::StoreError;
use super::hash::Hash;
use crate::formats::{DATA_JOURNAL_FOLDER, JOURNAL_FOLDER, user_folders};

const EXTENSION: &str = ".jsonl";
const UPGRADE_EXTENSION: &str = ".upgrade";
/// Parts an annotator's name from the number of a further journal of theirs. No escaped name holds
/// it.
const SEQUEL: &str = "%-";

/// The name under which verdicts are given unless another is chosen.
pub fn default_annotator() -> String {
    let named = |variable| std::env::var(variable).ok().filter(|name| !name.is_empty());
    ["USER", "USERNAME"].into_iter().find_map(named).unwrap_or("annotator".to_owned())
}

/// What changes whenever a file is written or replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp {
    pub length: u64,
    /// Where the system has it, this is a time that no program can set back.
    changed: Option<SystemTime>,
}

impl Stamp {
    pub fn new(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            let since = Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32);
            SystemTime::UNIX_EPOCH.checked_add(since)
        };
        #[cfg(not(unix))]
        let changed = metadata.modified().ok();
        Self { length: metadata.len(), changed }
    }

    /// Whether a write after this time is sure to give another stamp. The clock of files is coarse.
    pub fn is_older_than(&self, time: SystemTime) -> bool {
        const TICK: Duration = Duration::from_millis(20);
        // A file server's clock may be far ahead of ours.
        self.changed.is_none_or(|changed| match time.duration_since(changed) {
            Ok(age) => age > TICK,
            Err(ahead) => ahead.duration() > 100 * TICK,
        })
    }

    pub fn of(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().filter(Metadata::is_file).as_ref().map(Self::new)
    }
}

/// A file of records on disk.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Journal {
    pub path: PathBuf,
    /// `None` for an upgrade, which holds the converted records of everyone's version 1 journals.
    pub annotator: Option<String>,
    pub stamp: Stamp,
}

/// What a folder of journals holds.
#[derive(Debug, Default)]
pub struct Listing {
    /// Sorted, each with the name of its source file.
    pub journals: Vec<(String, Journal)>,
    bases: FxHashMap<Hash, PathBuf>,
    /// Under both of their bases.
    links: FxHashMap<Hash, Vec<PathBuf>>,
}

impl Listing {
    pub fn of(folder: &Path) -> Self {
        let mut listing = Self::default();
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (Ok(name), path) = (entry.file_name().into_string(), entry.path()) else {
                continue;
            };
            if let Some(base) = name.strip_suffix(".base").and_then(|base| base.parse().ok()) {
                listing.bases.insert(base, path);
            } else if let Some(ends) = Link::ends(&name) {
                ends.into_iter()
                    .for_each(|end| listing.links.entry(end).or_default().push(path.clone()));
            } else if let Some(((source, annotator), stamp)) =
                source_and_annotator(&name).zip(Stamp::of(&path))
            {
                listing.journals.push((source.to_owned(), Journal { path, annotator, stamp }));
            }
        }
        listing.journals.sort();
        listing.links.values_mut().for_each(|paths| paths.sort());
        listing
    }

    /// The journals of the source file with this name.
    pub fn journals_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Journal> {
        let start = self.journals.partition_point(|(other, _)| other.as_str() < name);
        self.journals[start..]
            .iter()
            .take_while(move |(other, _)| other == name)
            .map(|(_, journal)| journal)
    }
}

fn source_and_annotator(file_name: &str) -> Option<(&str, Option<String>)> {
    if let Some(stem) = file_name.strip_suffix(UPGRADE_EXTENSION) {
        return Some((stem.rsplit_once('.')?.0, None));
    }
    let (source, annotator) = file_name.strip_suffix(EXTENSION)?.rsplit_once('.')?;
    Some((source, Some(unescape(annotator.split(SEQUEL).next()?))))
}

/// The listings of several folders, each read once.
#[derive(Default)]
pub struct Listings(FxHashMap<PathBuf, Listing>);

impl Listings {
    pub fn of<'a>(all: impl IntoIterator<Item = &'a Journals>) -> Self {
        let mut listings = FxHashMap::default();
        for folder in all.into_iter().flat_map(|journals| &journals.folders) {
            if !listings.contains_key(folder) {
                listings.insert(folder.clone(), Listing::of(folder));
            }
        }
        Self(listings)
    }

    pub fn shelf<'a>(&'a self, journals: &'a Journals) -> Shelf<'a> {
        let listings = journals.folders.iter().filter_map(|folder| self.0.get(folder)).collect();
        Shelf { name: &journals.name, listings }
    }
}

/// All that is stored where one source file keeps its journals.
pub struct Shelf<'a> {
    name: &'a str,
    listings: Vec<&'a Listing>,
}

impl Shelf<'_> {
    pub fn journals(&self) -> Vec<Journal> {
        let mut journals: Vec<_> = self
            .listings
            .iter()
            .flat_map(|listing| listing.journals_of(self.name))
            .cloned()
            .collect();
        journals.sort();
        journals
    }

    pub fn base(&self, name: Hash) -> Option<&PathBuf> {
        self.listings.iter().find_map(|listing| listing.bases.get(&name))
    }

    pub fn links_of(&self, base: Hash) -> impl Iterator<Item = &PathBuf> {
        self.listings.iter().filter_map(move |listing| listing.links.get(&base)).flatten()
    }

    /// It grows when a base or a link arrives.
    pub fn size(&self) -> usize {
        let size = |listing: &&Listing| {
            listing.bases.len() + listing.links.values().map(Vec::len).sum::<usize>()
        };
        self.listings.iter().map(size).sum()
    }
}

/// Where one source file keeps its journals.
#[derive(Clone, Debug)]
pub struct Journals {
    pub name: String,
    /// Beside the file, then under the data folder. A record goes to the first that can be written.
    pub folders: Vec<PathBuf>,
}

impl Journals {
    pub fn of_file(path: &Path, data_folder: Option<&Path>) -> Self {
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self::in_folder(name, path.parent().unwrap_or(Path::new("")), data_folder)
    }

    /// `folder` is canonical.
    pub fn in_folder(name: String, folder: &Path, data_folder: Option<&Path>) -> Self {
        let key = Hash::of(&*folder.to_string_lossy());
        let fallback = data_journals(data_folder).map(|journals| journals.join(key.to_string()));
        Self {
            name,
            folders: std::iter::once(folder.join(JOURNAL_FOLDER)).chain(fallback).collect(),
        }
    }

    pub fn of_text(name: &str, data_folder: Option<&Path>) -> Self {
        let folders =
            data_journals(data_folder).map(|folder| folder.join("built-in")).into_iter().collect();
        Self { name: name.to_owned(), folders }
    }

    pub fn exist(&self) -> bool {
        self.folders
            .iter()
            .any(|folder| Listing::of(folder).journals_of(&self.name).next().is_some())
    }

    /// The names that an annotator's journals can have, in the order in which they are used.
    pub fn names(&self, annotator: &str) -> impl Iterator<Item = String> {
        let stem = format!("{}.{}", self.name, escape(annotator));
        (1..).map(move |number| match number {
            1 => format!("{stem}{EXTENSION}"),
            _ => format!("{stem}{SEQUEL}{number}{EXTENSION}"),
        })
    }

    pub fn upgrade_name(&self, content: Hash) -> String {
        format!("{}.{content}{UPGRADE_EXTENSION}", self.name)
    }

    /// Opens an annotator's journal for appending. One of version 1 is left as it is.
    pub fn open(&self, annotator: &str) -> Result<(File, PathBuf), StoreError> {
        self.in_first_writable(|folder| {
            let mut paths = self.names(annotator).map(|name| folder.join(name));
            let path = paths.find(|path| !is_version_1(path)).unwrap_or_default();
            open_for_appending(&path)
                .map(|file| (file, path.clone()))
                .map_err(|error| StoreError::Io(path, error))
        })
    }

    /// Does something in the first folder that allows it.
    pub fn in_first_writable<T>(
        &self,
        write: impl Fn(&Path) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        let mut failure = StoreError::refused("there is no data folder for the journal; set HOME");
        for folder in &self.folders {
            let made = make_folder(folder).map_err(|error| StoreError::Io(folder.clone(), error));
            match made.and_then(|()| write(folder)) {
                Err(StoreError::Io(path, error))
                    if matches!(
                        error.kind(),
                        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem
                    ) =>
                {
                    failure = StoreError::Io(path, error);
                }
                outcome => return outcome,
            }
        }
        Err(failure)
    }
}

pub fn open_for_appending(path: &Path) -> io::Result<File> {
    File::options().read(true).append(true).create(true).open(path)
}

fn is_version_1(path: &Path) -> bool {
    let mut line = Vec::new();
    let is_read = Stamp::of(path).is_some()
        && File::open(path)
            .and_then(|file| BufReader::new(file).read_until(b'\n', &mut line))
            .is_ok();
    is_read && super::reading::version_of(&line) == Some(1)
}

/// Whoever may add files to a team's folder may also add a journal. The journals follow the umask.
fn make_folder(folder: &Path) -> io::Result<()> {
    if folder.is_dir() {
        return Ok(());
    }
    fs::create_dir_all(folder)?;
    #[cfg(unix)]
    if let Some(parent) = folder.parent().filter(|_| folder.ends_with(JOURNAL_FOLDER)) {
        use std::os::unix::fs::PermissionsExt;
        const STICKY: u32 = 0o1000;
        let (own, parents) = (
            fs::metadata(folder)?.permissions().mode(),
            fs::metadata(parent)?.permissions().mode(),
        );
        let writers =
            [0o070, 0o007].into_iter().filter(|class| parents & class & 0o022 != 0).sum::<u32>();
        // Some file systems have no permissions to set.
        _ = fs::set_permissions(
            folder,
            fs::Permissions::from_mode(own | parents & (writers | STICKY)),
        );
    }
    Ok(())
}

fn data_journals(data_folder: Option<&Path>) -> Option<PathBuf> {
    let usual = || user_folders().map(|dirs| dirs.data_dir().to_owned());
    Some(data_folder.map(Path::to_owned).or_else(usual)?.join(DATA_JOURNAL_FOLDER))
}

/// A name as part of a file name. A dot would make it unclear where the source's name ends.
fn escape(annotator: &str) -> String {
    let escaped = |character: char| match character {
        _ if character.is_ascii_control() || r#"./\:*?"<>|%"#.contains(character) => {
            format!("%{:02X}", character as u8)
        }
        _ => character.to_string(),
    };
    annotator.chars().map(escaped).collect()
}

fn unescape(escaped: &str) -> String {
    let mut parts = escaped.split('%');
    let first = parts.next().unwrap_or("").to_owned();
    parts.fold(first, |name, part| {
        match part.get(..2).and_then(|code| u8::from_str_radix(code, 16).ok()) {
            Some(code) => format!("{name}{}{}", char::from(code), &part[2..]),
            None => format!("{name}%{part}"),
        }
    })
}
