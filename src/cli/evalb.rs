//! `eval --evalb`: the lines that evalb would be given, and its report on them.

use std::borrow::Cow;

use anyhow::{Result, bail, ensure};

use super::Status;
use super::options::Common;
use super::output::{Output, warn};
use super::systems::{Judged, read_predicted};
use crate::formats::{Document, Format, lines, shown_path};
use crate::score::{EvalbRun, Parameters};
use crate::store::Treebank;
use crate::treebank::{Annotation, AnnotationKind, PhraseTree};

type Lines<'a> = Vec<Cow<'a, str>>;

pub fn run(
    judged: &Judged,
    parameters: &Parameters,
    common: &Common,
    out: &mut Output,
) -> Result<Status> {
    let documents;
    let (gold, test) = match &judged.predicted {
        Some(path) => {
            let gold = gold_lines(common.open(&judged.paths)?)?;
            documents = read_predicted(path, common)?;
            documents.iter().try_for_each(|document| require_trees(document, true))?;
            let test = Vec::from_iter(documents.iter().flat_map(lines_of));
            (without_spacing(gold, &test), test)
        }
        None => {
            let gold = judged.gold(common)?;
            ensure!(gold.kind() == AnnotationKind::Phrases, NOT_TREES);
            let system = judged.system(&gold, common)?;
            let pair = |(gold, parse): (&Annotation, Option<&Annotation>)| {
                let gold = gold.phrases()?;
                // evalb counts the outer bracket, which no parser chooses.
                let parse = parse.and_then(Annotation::phrases);
                let parse = parse.map(|own| own.with_outer(gold.outer()));
                Some((line_of(Some(gold)), line_of(parse.as_ref())))
            };
            system.pairs(&gold).into_iter().filter_map(pair).unzip()
        }
    };
    let [gold, test] = [&gold, &test].map(|own| Vec::from_iter(own.iter().map(AsRef::as_ref)));
    let run = EvalbRun::new(&gold, &test, parameters);
    run.complaints.iter().for_each(warn);
    if let Some(line) = run.oversized_line {
        warn(format_args!(
            "note: line {line} is too long for evalb, unless that was built with larger limits"
        ));
    }
    out.data(run.report)?;
    if let Some(cause) = run.gave_up {
        out.flush()?;
        bail!("{cause}; without --evalb, every sentence is scored");
    }
    Ok(Status::Done)
}

const NOT_TREES: &str = "--evalb scores phrase trees only; leave it out";

/// A parser that always failed may have written no tree at all.
fn require_trees(document: &Document, may_be_text: bool) -> Result<()> {
    let format = document.format();
    let is_allowed = format.kind() == AnnotationKind::Phrases
        || format == Format::Text && (may_be_text || document.sentences().is_empty());
    ensure!(is_allowed, "{}: this is {}; {NOT_TREES}", shown_path(document.path()), format.name());
    Ok(())
}

fn line_of(tree: Option<&PhraseTree>) -> Cow<'static, str> {
    tree.map_or(String::new(), |tree| tree.as_penn().to_string()).into()
}

fn gold_lines(treebank: &Treebank) -> Result<Lines<'_>> {
    let mut all = Lines::new();
    for (file, document) in treebank.documents().enumerate() {
        let sentences = treebank.sentences_of(file);
        let trees = || sentences.iter().map(|sentence| sentence.annotation.map(|own| &**own));
        if trees().eq(document.sentences().iter().map(|sentence| sentence.annotation())) {
            require_trees(document, false)?;
            all.extend(lines_of(document));
        } else {
            all.extend(trees().map(|own| line_of(own.and_then(Annotation::phrases))));
        }
    }
    Ok(all)
}

/// A file's own lines if evalb could read it, and otherwise one line for each of its trees.
fn lines_of(document: &Document) -> Lines<'_> {
    let own = || lines(document.text()).map(|line| line.text);
    let mut trees = document.sentences().iter().filter(|own| own.annotation().is_some());
    let has_line_format = match document.format() {
        Format::Text => true,
        Format::Penn => {
            let first = own().map(str::trim_ascii).find(|line| !line.is_empty());
            first.is_none_or(|line| line.starts_with('('))
                && trees.all(|tree| !tree.source().contains(['\n', '\r']))
        }
        _ => false,
    };
    if has_line_format {
        return own().map(Cow::from).collect();
    }
    let sentences = document.sentences().iter();
    sentences.map(|sentence| line_of(sentence.annotation().and_then(Annotation::phrases))).collect()
}

/// Some treebanks have an empty line after every tree, which a parser's output does not copy.
fn without_spacing<'a>(mut gold: Lines<'a>, test: &Lines) -> Lines<'a> {
    let is_filled = |line: &Cow<str>| !line.trim_ascii().is_empty();
    let is_spaced = gold.windows(2).all(|pair| !pair.iter().all(is_filled));
    if is_spaced && test.len() > 2 && gold.iter().filter(|own| is_filled(own)).count() == test.len()
    {
        warn("note: the empty lines between the gold trees are left out; evalb would count them");
        gold.retain(is_filled);
    }
    gold
}
