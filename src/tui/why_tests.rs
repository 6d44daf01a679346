//! The Why panel on the screen.

use std::sync::Arc;

use super::App;
use super::tests::{app, screen};
use crate::formats::{Document, Format, ReadOptions, read_paths};
use crate::model::Model;
use crate::treebank::testing::corpus;
use crate::why::testing::jargon;
use crate::why::{Detail, Link};
use crate::workbench::testing::{HIGH, LOW, SAMPLE, half_trained, model, open};
use crate::workbench::{Pane, Screen};

const SIZES: [(u16, u16); 2] = [(80, 24), (160, 50)];

/// The rows of the panel with its frame, without the list of parses beside it.
fn panel(app: &mut App, (columns, rows): (u16, u16)) -> Vec<String> {
    let screen = screen(app, columns, rows);
    let rows = screen.lines().skip_while(|row| !row.starts_with("╭ Why"));
    let own = |row: &str| {
        let (first, rest) = row.split_at(row.chars().next()?.len_utf8());
        let (inside, _) = rest.split_once(['╮', '│', '╯', '┃'])?;
        Some(format!("{first}{inside}"))
    };
    rows.map_while(own).collect()
}

/// Checks that the panel has no jargon, and that each line that it begins is shown to its end.
fn assert_readable(app: &mut App, size: (u16, u16)) -> String {
    let rows = panel(app, size);
    let squeezed = |text: &str| text.replace([' ', '│'], "");
    let (whole, shown) = (rows.join("\n"), squeezed(&rows.concat()));
    let panel = app.workbench.why.panel.as_ref().expect(&whole);
    assert!(panel.titles().iter().any(|title| rows[0].contains(&format!(" {title} "))), "{whole}");
    let details = [Detail::FULL, Detail::BRIEF];
    let lines = details
        .into_iter()
        .flat_map(|detail| [false, true].map(|names| panel.lines(detail, names)));
    let texts: Vec<String> = lines.flatten().map(|line| line.text).collect();
    texts.iter().for_each(|text| assert_eq!(jargon(text), None, "{text}"));
    let is_whole = |text: &String| shown.contains(&squeezed(text));
    assert!(texts.iter().filter(|text| text.contains("%.")).any(is_whole), "{whole}");
    // Every line ends in a full stop, but for the list of labels.
    let noticed = usize::from(super::notice::rows_from_why(&app.workbench, size.0));
    let last =
        rows[1..rows.len() - 1 - noticed].iter().rfind(|row| !squeezed(row).is_empty()).unwrap();
    assert!(last.trim_end().ends_with('.') || whole.contains("│ Labels"), "{whole}");
    whole
}

/// Goes to each of the first errors, and returns its panels.
fn errors_explained(text: &str, model: Arc<Model>, count: usize) -> Vec<String> {
    let (workbench, _folder) = open(text, None, Some(model));
    let mut app = app(workbench);
    let (mut panels, mut seen) = (Vec::new(), Vec::new());
    // Several errors can go back to one decision.
    for _ in 0..count * 3 {
        let title = app.workbench.keys("e").why.panel.as_ref().map(|panel| panel.titles());
        if seen.len() < count && !seen.contains(&title) {
            panels.extend(SIZES.map(|size| assert_readable(&mut app, size)));
            seen.push(title);
        }
    }
    assert_eq!(seen.len(), count);
    panels
}

#[test]
fn an_error_is_set_against_gold_in_whole_lines() {
    let panels = errors_explained(SAMPLE, half_trained(), 8);
    let against_gold = |panel: &&String| panel.contains("Chosen: ") && panel.contains("Gold: ");
    assert!(panels.iter().filter(against_gold).count() >= 12, "{}", panels.join("\n"));
}

/// With `--nocapture` it prints the panels, for reading. `TREEBENCH_SKIPPED_SENTENCES` gives others.
#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn errors_in_real_treebanks_are_explained_with_no_jargon_and_no_cut_word() {
    const WORDS: std::ops::Range<usize> = 9..22;
    let skipped =
        std::env::var("TREEBENCH_SKIPPED_SENTENCES").map_or(0, |count| count.parse().unwrap());
    let trials = [
        ("data/masc2/dev", "english", 10),
        ("data/craft/dev", "english", 10),
        ("data/ewt/dev.conllu", "english-ud", 5),
        ("data/wac/dev.knp", "japanese", 5),
    ];
    for (path, model, count) in trials {
        let reading = read_paths(&[corpus(path)], ReadOptions::default(), |_| false).unwrap();
        let all = reading.documents.iter().flat_map(Document::annotations);
        let short = all.filter(|own| WORDS.contains(&own.words().len()));
        let written = |own| Format::of(own).write_sentence(own).trim_end().to_owned();
        let gap = if path.ends_with("knp") { "\n" } else { "\n\n" };
        let text: String = short
            .skip(skipped)
            .take(if path.ends_with("knp") { 90 } else { 30 })
            .map(|own| written(own) + gap)
            .collect();
        let panels = errors_explained(&text, Arc::new(Model::open(model).unwrap()), count);
        println!("{}", panels.join("\n"));
    }
}

#[test]
fn the_panel_takes_the_rows_that_the_trees_leave() {
    let (workbench, _folder) = open(HIGH, None, Some(model()));
    let mut app = app(workbench);
    let [low, tall] = SIZES.map(|size| panel(&mut app, size).len());
    assert!(low >= 9 && tall >= 25, "{low} and {tall}");
}

#[test]
fn one_key_goes_to_a_precedent_and_one_comes_back() {
    let (mut workbench, _folder) = open(&[HIGH, LOW, HIGH].join("\n"), None, Some(model()));
    workbench.keys("/").answer("PP").point(Pane::Own, "NP seals").keys("^");
    assert_ne!(workbench.compare.sentence, 0);
    assert!(workbench.pointed().ends_with(" seals"), "{}", workbench.pointed());
    workbench.keys("esc");
    assert_eq!((workbench.compare.sentence, workbench.pointed().as_str()), (0, "NP seals"));
    // The search that was open is open again.
    assert_eq!(workbench.results.list().unwrap().places.len(), 3);
}

#[test]
fn a_reason_leads_to_its_question_and_back() {
    let (mut workbench, _folder) = open(SAMPLE, None, Some(model()));
    workbench.point(Pane::Own, "PP-MNR with binoculars").keys("; down");
    let Some(Link::Question(_, node)) = workbench.why.link() else { panic!("no step of a path") };
    let row = workbench.why.row;
    workbench.keys("enter");
    assert_eq!((workbench.screens.current(), workbench.browser.node()), (Screen::Model, node));
    workbench.keys("esc");
    assert_eq!((workbench.screens.current(), workbench.why.row), (Screen::Compare, row));
    assert!(workbench.why.is_focused);
}

#[test]
fn the_other_trees_and_the_other_parts_are_a_key_away() {
    let boosted = Model::open("tests/fixtures/model-1/phrases-boosted.model").unwrap();
    let (mut workbench, _folder) = open(HIGH, None, Some(Arc::new(boosted)));
    workbench.point(Pane::Own, "NP seals");
    let mut after = |key| {
        let panel = workbench.keys(key).why.panel.as_ref().unwrap();
        (panel.shown_tree(), panel.opinion)
    };
    let [first, second, other_part] = [";", ";", "'"].map(&mut after);
    assert!(first.0 != second.0 && (second.1, other_part.1) == (0, 1));
}
