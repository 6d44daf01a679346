//! The files that a command reads, so that its output replaces none of them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::options::{ModelChoice, variable};
use crate::formats::Protected;
use crate::model::Model;
use crate::store::Treebank;

/// Refuses at once what would otherwise fail, or destroy an input or a journal, after all the work.
pub fn check_output(
    path: &Path,
    flag: &str,
    inputs: impl IntoIterator<Item = PathBuf>,
) -> Result<()> {
    check_output_against(path, flag, &Protected::new(inputs))
}

/// The same for one of many outputs.
pub fn check_output_against(path: &Path, flag: &str, protected: &Protected) -> Result<()> {
    ensure!(!path.is_dir(), "{}: this is a folder; {flag} takes a file", path.display());
    Ok(protected.check(path, flag)?)
}

pub fn treebank_files(treebank: &Treebank) -> impl Iterator<Item = PathBuf> {
    treebank.documents().map(|document| document.path().to_owned())
}

/// The grammar that a flag or else the environment names.
pub fn grammar_file(flag: Option<&Path>) -> Option<PathBuf> {
    flag.map(Path::to_owned).or_else(|| variable("TREEBENCH_GRAMMAR").map(PathBuf::from))
}

/// The model and the grammar that flags or else the environment name.
pub fn model_files(choice: &ModelChoice) -> impl Iterator<Item = PathBuf> {
    let name = choice.model.clone().or_else(|| variable("TREEBENCH_MODEL").map(PathBuf::from));
    name.and_then(|name| Model::file_of(&name))
        .into_iter()
        .chain(grammar_file(choice.grammar.as_deref()))
}
