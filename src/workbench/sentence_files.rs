//! Splits running text into a file of sentences, for the workbench to open.
//!
//! Verdicts are about sentences, and another model would find others. So they are found once.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::formats::running_text::{TextSentence, sentences_by_rules, unwrapped};
use crate::formats::{Document, Format, ReadOptions, lines, shown_path};
use crate::model::{Found, Model, suited_model};
use crate::store::write_atomically;
use crate::treebank::Annotation;

/// What takes the place of a text's extension: for CoNLL-U, and for a sentence on each line.
const EXTENSIONS: [&str; 2] = ["sentences.conllu", "sentences.txt"];

/// There is at least one.
fn paragraphs(path: &Path, options: ReadOptions) -> Result<Vec<String>> {
    let document = Document::read(path, ReadOptions { format: Some(Format::Text), ..options })?;
    let all: Vec<String> = lines(document.text()).map(|line| line.text.to_owned()).collect();
    let paragraphs = all.split(|line| line.trim().is_empty()).flat_map(unwrapped);
    let paragraphs: Vec<String> = paragraphs.map(|(_, text)| text).collect();
    ensure!(!paragraphs.is_empty(), "{}: there is no text", shown_path(path));
    Ok(paragraphs)
}

/// Some texts as CoNLL-U without any analysis. Rules find the sentences and tokens.
pub fn blank_conllu(paths: &[PathBuf], options: ReadOptions) -> Result<String> {
    let (mut text, mut count) = (String::new(), 0);
    for path in paths {
        for paragraph in paragraphs(path, options)? {
            for (at, sentence) in sentences_by_rules(&paragraph).into_iter().enumerate() {
                count += 1;
                text.extend([&TextSentence::by_rules(sentence).to_conllu(count, at == 0), "\n\n"]);
            }
        }
    }
    Ok(text)
}

pub fn already_made(text: &Path) -> Option<PathBuf> {
    EXTENSIONS.into_iter().map(|extension| text.with_extension(extension)).find(|own| own.exists())
}

/// The file of a text's sentences, and what there is to say of it. One that is already there is
/// kept as it is.
pub fn of_text(
    path: &Path,
    model: Option<&Model>,
    options: ReadOptions,
) -> Result<(PathBuf, Option<String>)> {
    ensure!(path.is_file(), "{}: --input paragraphs needs a file of text", shown_path(path));
    let [conllu, lines] = EXTENSIONS.map(|extension| path.with_extension(extension));
    if let Some(found) = &already_made(path) {
        let changed = |path: &Path| path.metadata().and_then(|own| own.modified()).ok();
        let note = (changed(path) > changed(found)).then(|| {
            let [text, found] = [path, found].map(shown_path);
            format!("{text} is newer than {found}, which was opened; move that away to split the text anew")
        });
        return Ok((found.clone(), note));
    }
    let paragraphs = paragraphs(path, options)?;
    let first = &paragraphs[0];
    let bundled = model
        .is_none()
        .then(|| suited_model([&Annotation::from_text(first)]))
        .transpose()?
        .flatten();
    let model = model
        .or(bundled.as_ref())
        .context("no bundled model suits this text; name one with --model")?;

    let (mut target, mut text, mut count) = (&lines, String::new(), 0);
    for (at, sentence) in
        paragraphs.iter().flat_map(|own| model.sentences_of(own).into_iter().enumerate())
    {
        count += 1;
        match sentence {
            Found::Line(line) => text.extend([&line, "\n"]),
            Found::Words(words) => {
                text.extend([&words.to_conllu(count, at == 0), "\n\n"]);
                target = &conllu;
            }
        }
    }
    write_atomically(target, text.as_bytes())?;
    let note = format!("the sentences of {} are in {}", shown_path(path), shown_path(target));
    Ok((target.clone(), Some(note)))
}
