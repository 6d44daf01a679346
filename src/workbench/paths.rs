//! Choosing files to open, and names to write to.

use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};

use super::call::Call;
use super::outcome::{Outcome, Problem};
use super::popup::{Action, Entry, Picker, fuzzy};
use crate::formats::Protected;

/// The picker looks at no more files than this.
const MOST_FILES: usize = 5000;

/// A path that can be written without losing anything.
pub(super) fn unused_path(path: &str) -> Result<&Path, Problem> {
    match Path::new(path) {
        _ if path.trim_ascii().is_empty() => Err("Type a file name".into()),
        file if file.exists() => Err(format!("{path} already exists; choose another name").into()),
        // Inputs exist, so only the journals are left to protect.
        file => match Protected::new(None::<PathBuf>).check(file, "name") {
            Ok(()) => Ok(file),
            Err(refusal) => Err(refusal.to_string().into()),
        },
    }
}

pub(super) fn write_new_file(path: &str, bytes: &[u8]) -> Outcome {
    Ok(crate::store::write_atomically(unused_path(path)?, bytes)?)
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub(super) fn is_model_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "model")
}

/// A path as typed, with `~` for the home folder.
pub(super) fn expanded(path: &str) -> PathBuf {
    match (Path::new(path).strip_prefix("~"), std::env::home_dir()) {
        (Ok(below), Some(home)) => home.join(below),
        _ => path.into(),
    }
}

/// The names in a folder that are not hidden, in order. Those of folders end in a separator.
fn names_in(folder: &str) -> Vec<String> {
    let entries = Path::new(".").join(expanded(folder)).read_dir().into_iter().flatten().flatten();
    let name = |entry: std::fs::DirEntry| {
        let mut name =
            entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
        let kind = entry.file_type().ok()?;
        name.extend(
            (kind.is_dir() || kind.is_symlink() && entry.path().is_dir()).then_some(MAIN_SEPARATOR),
        );
        Some(name)
    };
    let mut names: Vec<_> = entries.filter_map(name).take(MOST_FILES).collect();
    names.sort();
    names
}

/// The files and folders under the working folder, the shallowest first.
fn nearby_paths() -> Vec<String> {
    let (mut paths, mut next) = (names_in(""), 0);
    while let Some(path) = paths.get(next).filter(|_| paths.len() < MOST_FILES).cloned() {
        if path.ends_with(is_separator) {
            paths.extend(names_in(&path).into_iter().map(|name| path.clone() + &name));
        }
        next += 1;
    }
    paths
}

/// What is typed, if it exists, and what fits its last part in the folder before that.
fn completions(typed: &str) -> Vec<String> {
    let (folder, part) = typed.split_at(typed.rfind(is_separator).map_or(0, |at| at + 1));
    let names = names_in(folder);
    let fitting = fuzzy(names.iter().map(String::as_str), part);
    let mut paths: Vec<_> =
        fitting.into_iter().map(|(at, _)| format!("{folder}{}", names[at])).collect();
    if expanded(typed).exists() && paths.iter().all(|path| Path::new(path) != Path::new(typed)) {
        paths.insert(0, typed.to_owned());
    }
    paths
}

/// A picker of nearby paths, after some entries of the caller's. Typing a path leads anywhere else.
pub(super) fn path_picker(
    title: &str,
    mut entries: Vec<Entry>,
    is_offered: fn(&Path) -> bool,
    choose: fn(PathBuf) -> Call,
) -> Picker {
    let entry = move |text: String| {
        let action = Action::Run(choose(expanded(&text)));
        Entry::new(text, "", action)
    };
    let nearby = nearby_paths().into_iter().filter(|path| is_offered(Path::new(path)));
    entries.extend(nearby.map(entry));
    let browse = move |typed: &str| {
        let leads_on = |path: &String| path == typed || path.ends_with(is_separator);
        let paths = completions(typed).into_iter();
        paths.filter(|path| leads_on(path) || is_offered(Path::new(path))).map(entry).collect()
    };
    Picker::new(title, entries).browsing(browse)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prompt_writes_nothing_among_journals() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str| write_new_file(folder.path().join(name).to_str().unwrap(), b"");
        assert!(
            write(".treebench/a.mrg.first.jsonl")
                .is_err_and(|problem| problem.0.contains("journals"))
        );
        assert!(write("picture.svg").is_ok() && write("picture.svg").is_err());
    }
}
