use std::sync::{Arc, LazyLock};

use tempfile::TempDir;

use crate::learn::Pruner;
use crate::model::{Model, TrainingOptions};
use crate::tui::App;
use crate::tui::tests::{app, screen};
use crate::wording::Task;
use crate::workbench::browser::Level;
use crate::workbench::jobs::Slot;
use crate::workbench::popup::Popup;
use crate::workbench::testing::{SAMPLE, half_trained, model, open, trained};
use crate::workbench::{Pane, Screen};

const SIZES: [(u16, u16); 2] = [(80, 24), (160, 50)];

static ENGLISH: LazyLock<Arc<Model>> = LazyLock::new(|| Arc::new(Model::open("english").unwrap()));

/// The default model, on a few of the sample's trees.
fn english() -> (App, TempDir) {
    let trees: Vec<_> = SAMPLE.split("\n\n").take(6).collect();
    let (workbench, folder) = open(&trees.join("\n"), None, Some(Arc::clone(&ENGLISH)));
    (app(workbench), folder)
}

fn hint_bar(app: &mut App, (columns, rows): (u16, u16)) -> String {
    screen(app, columns, rows).lines().last().unwrap().to_owned()
}

/// Whether the words of a text are all on screen in their order, none of them broken.
fn shows(screen: &str, text: &str) -> bool {
    let mut shown = screen.split(|c: char| c.is_whitespace() || "│┃▸".contains(c));
    text.split_whitespace().all(|word| shown.any(|own| own == word))
}

fn assert_shown(app: &mut App, text: &str) {
    for (columns, rows) in SIZES {
        let screen = screen(app, columns, rows);
        assert!(shows(&screen, text), "{text}\n{screen}");
    }
}

fn assert_no_jargon(app: &mut App) {
    const JARGON: [&str; 9] = [
        "(other)",
        "(none)",
        "nats",
        "gain ",
        "events",
        "unary",
        "extension",
        "classifier",
        "0101",
    ];
    for (columns, rows) in SIZES {
        let screen = screen(app, columns, rows).replace("again", "");
        assert!(!JARGON.iter().any(|word| screen.contains(word)), "{screen}");
    }
}

fn question(app: &App) -> Option<String> {
    let browser = &app.workbench.browser;
    browser.view.as_ref().unwrap().node(browser.node()).question
}

#[test]
fn three_hinted_keys_lead_to_a_pruned_question_its_reason_and_its_sentences() {
    let (mut app, _folder) = english();
    let press_hinted = |app: &mut App, key: &str, hint: &str| {
        for size in SIZES {
            let bar = hint_bar(app, size);
            assert!(bar.contains(&format!(" {key} {hint}")), "{bar}");
        }
        app.workbench.keys(key);
    };
    press_hinted(&mut app, "4", "model");
    assert_shown(&mut app, "nothing pruned to show. x shows a pruned question in english-tree;");
    assert_no_jargon(&mut app);

    press_hinted(&mut app, "x", "pruned");
    let (view, node) = (app.workbench.browser.view.clone().unwrap(), app.workbench.browser.node());
    let reason = view.why_pruned(node).unwrap();
    assert!(view.is_cut(node) && reason.starts_with("Pruned because"), "{reason}");
    let question = question(&app).unwrap();
    assert_shown(&mut app, &format!("english still parses pruned: {question} {reason}"));
    assert_no_jargon(&mut app);
    let reaching = app.workbench.browser.examples.as_ref().unwrap().reaching(node).len();

    press_hinted(&mut app, "s", "sentences");
    assert_eq!(app.workbench.screens.current(), Screen::Sentences);
    assert_eq!(app.workbench.results.list().unwrap().places.len(), reaching);
    assert_eq!(app.workbench.predictions.model().unwrap().name(), "english");

    assert_eq!(app.workbench.keys("esc").browser.node(), node);
    let browser = &app.workbench.keys("esc esc").browser;
    assert_eq!(
        (browser.model.as_ref().unwrap().name(), browser.level),
        ("english", Level::Overview)
    );
}

#[test]
fn a_model_that_is_only_on_show_never_takes_the_parsers_place() {
    let (mut app, folder) = english();
    let path = folder.path().join("shown.model");
    app.workbench.keys("4 x + ctrl-s ctrl-u").answer(path.to_str().unwrap());
    let saved = Model::load(&path).unwrap();
    assert_eq!(saved.classifiers()[0].nodes(), app.workbench.browser.classifiers[0].nodes());
    assert!(Arc::ptr_eq(app.workbench.predictions.model().unwrap(), &ENGLISH));

    let browser = &app.workbench.keys("2 o").browser;
    assert!(browser.parser.is_none() && browser.view.as_ref().unwrap().is_boosted());
    assert!(browser.path.contains(&browser.node()));
    assert_no_jargon(&mut app);
}

#[test]
fn the_overview_names_each_decision_and_enter_opens_it() {
    let (workbench, _folder) = open(SAMPLE, None, Some(model()));
    let mut app = app(workbench);
    app.workbench.keys("4");
    for at in 0..model().classifiers().len() {
        let summary = app.workbench.browser.summaries[at].as_ref().unwrap();
        let title = Task::of(model().classifiers()[at].name()).title;
        let entry = format!("{title} {} {}", summary.asks_most.as_ref().unwrap(), summary.size());
        assert_shown(&mut app, &entry);
        assert_eq!(app.workbench.keys("enter").browser.level, Level::Trees);
        assert_shown(&mut app, &title);
        assert_no_jargon(&mut app);
        app.workbench.keys("esc down");
    }
    assert_eq!(app.workbench.keys("esc").screens.current(), Screen::Compare);
}

#[test]
fn every_question_and_reason_is_whole_under_each_pruner() {
    let (workbench, _folder) = open(SAMPLE, None, Some(model()));
    let mut app = app(workbench);
    app.workbench.keys("4 z");
    for _ in 0..40 {
        app.workbench.keys("down");
        question(&app).into_iter().for_each(|question| assert_shown(&mut app, &question));
    }
    for _ in Pruner::ALL {
        if app.workbench.keys("p").browser.pruning().unwrap().pruner == Pruner::None {
            continue;
        }
        let browser = &app.workbench.keys("+ + + + + x").browser;
        let reason = browser.view.as_ref().unwrap().why_pruned(browser.node()).unwrap();
        let question = question(&app).unwrap();
        assert_shown(&mut app, &format!("{question} {reason}"));
        assert_no_jargon(&mut app);
    }
}

#[test]
fn esc_returns_from_a_decision_to_the_why_panel_as_it_was() {
    let (workbench, _folder) = open(SAMPLE, None, Some(model()));
    let mut app = app(workbench);
    app.workbench.keys("4 esc").point(Pane::Own, "PP-MNR with binoculars").keys("enter down");
    let before = screen(&mut app, 80, 24);
    assert_eq!(app.workbench.keys("o").browser.level, Level::Detour);
    app.workbench.keys("esc");
    assert_eq!(screen(&mut app, 80, 24), before);
}

#[test]
fn sentences_that_are_asked_for_early_are_listed_when_they_are_known() {
    let (mut workbench, _folder) = open(SAMPLE, None, Some(model()));
    workbench.keys("4").press("enter");
    assert!(workbench.jobs.is_running(Slot::Examples));
    assert_eq!(workbench.keys("s").screens.current(), Screen::Sentences);
}

/// Types into the search, and gives the texts and details that it lists.
fn found(app: &mut App, text: &str) -> Vec<(String, String)> {
    app.workbench.keys("ctrl-u").paste(text);
    app.workbench.settle();
    let [Popup::Picker(picker)] = &app.workbench.popups[..] else { panic!("no search is open") };
    picker.entries.iter().map(|entry| (entry.text.clone(), entry.detail.clone())).collect()
}

#[test]
fn a_search_goes_through_all_decisions_and_opens_the_question() {
    let (workbench, _folder) = open(SAMPLE, None, Some(model()));
    let mut app = app(workbench);
    app.workbench.keys("4 /");
    assert_eq!(found(&mut app, "zzzz"), []);
    let about_labels = found(&mut app, "NP");
    let is_found = |name| about_labels.iter().any(|own| own.1.contains(&Task::of(name).title));
    assert!(is_found("extension") && is_found("label"), "{about_labels:?}");
    let (text, detail) = about_labels[1].clone();
    app.workbench.keys("down");
    assert_shown(&mut app, &format!("{text} {detail}"));
    app.workbench.keys("enter");
    assert_eq!((question(&app), app.workbench.browser.level), (Some(text), Level::Trees));
}

#[test]
fn a_search_finds_a_word_that_a_question_does_not_spell_out() {
    let (mut app, _folder) = english();
    // The decisions about labels have few enough questions for a test.
    app.workbench.keys("4 down i");
    let found = found(&mut app, "beneath");
    let is_hidden = |(text, detail): &&(String, String)| {
        !text.contains("beneath") && detail.starts_with("includes “beneath”")
    };
    assert!(found.iter().filter(is_hidden).any(|(text, _)| text.contains("a word like")));
}

#[test]
fn a_misleading_question_is_whole_on_the_errors_screen() {
    let (workbench, _folder) = open(SAMPLE, None, Some(half_trained()));
    let mut app = app(workbench);
    let blamed = |app: &App| app.workbench.errors.culprit().unwrap().cells[3].to_string();
    app.workbench.keys("3");
    let question = blamed(&app);
    assert_shown(&mut app, &question);
    app.workbench.keys("t").answer("Misleading questions");
    for _ in 0..10 {
        let question = blamed(&app);
        // A row counts many sentences, so it must not be worded for one of them.
        let place = app.workbench.errors.culprit().unwrap().place.clone().unwrap();
        let mut classifiers = app.workbench.browser.classifiers.iter();
        let classifier = classifiers.find(|own| own.name() == place.classifier).unwrap();
        let general = classifier.view(place.tree).unwrap().node(place.node).question.unwrap();
        assert!(question.starts_with(&general), "{question}");
        assert_shown(&mut app, &question);
        assert_no_jargon(&mut app);
        app.workbench.keys("down");
    }
}

/// The fixtures hold a model of each recipe, for each kind of treebank that it suits.
#[test]
fn every_classifier_has_a_plain_name_and_plain_classes() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/model-1");
    let paths = std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    let fixtures = paths.filter(|path| path.extension().is_some_and(|end| end == "model"));
    let bundled = ["english", "english-tree", "japanese"].map(std::path::PathBuf::from);
    let mut models: Vec<_> =
        fixtures.chain(bundled).map(|path| Model::open(path).unwrap()).collect();
    let japanese = include_str!("../../../assets/sample.knp");
    let words = include_str!("../../../tests/fixtures/model-1/words.conllu");
    let quick = TrainingOptions { rounds: Some(2), ..Default::default() };
    models.extend([japanese, words].map(|text| Model::clone(&trained(text, &quick))));
    for classifier in models.iter().flat_map(Model::classifiers) {
        let task = Task::of(classifier.name());
        assert_ne!(task.title, classifier.name(), "this classifier has no plain name");
        for class in classifier.schema().classes.names() {
            let said = task.outcome(class);
            let bare = ["right", "left", "up", "unary", "yes", "no", "none", "wait", "nothing"];
            let is_bare = said
                .split(' ')
                .next_back()
                .is_some_and(|last| last == class && bare.contains(&last));
            assert!(!is_bare && !said.contains("(other)") && !said.contains("-NONE-"), "{said}");
        }
    }
}
