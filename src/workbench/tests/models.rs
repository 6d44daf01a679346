//! Predictions, their errors, and the models that make them.

use crate::learn::Pruner;
use crate::model::Model;
use crate::workbench::Workbench;
use crate::workbench::compare::Pane;
use crate::workbench::diff::Mark;
use crate::workbench::host::Request;
use crate::workbench::item;
use crate::workbench::popup::Popup;
use crate::workbench::predictions::MOST_AWAITED;
use crate::workbench::screen::Screen;
use crate::workbench::testing::{HIGH, LOW, SAMPLE, half_trained, model, open};

#[test]
fn a_treebank_goes_from_no_model_to_predictions() {
    let (mut workbench, _folder) = open(&[HIGH; 5].join("\n"), None, None);
    assert_eq!(workbench.hints()[0].name, "train");
    workbench.keys("T");
    assert!(workbench.models.has_learned_these(&workbench.predictions));
    assert_eq!(workbench.predictions.best(4).unwrap().score, Some(100.0), "{}", workbench.said());
}

#[test]
fn a_decision_leads_to_its_path_and_that_back_to_the_sentence() {
    let (mut workbench, _folder) = open(SAMPLE, None, Some(model()));
    workbench.keys("space").point(Pane::Own, "PP-TMP at dawn").keys("o");
    assert!(
        workbench.screens.current() == Screen::Model
            && workbench.browser.path.contains(&workbench.browser.node())
    );
    workbench.keys("s");
    assert!(
        workbench.screens.current() == Screen::Sentences
            && workbench.queue.rows.contains(&1)
            && workbench.queue.rows.len() < 60
    );
}

#[test]
fn a_tree_is_pruned_live_and_saved() {
    let (mut workbench, folder) = open(SAMPLE, None, Some(model()));
    let whole = workbench.keys("4 enter").browser.fit.unwrap();
    while workbench.browser.pruning().unwrap().pruner != Pruner::CostComplexity {
        workbench.keys("p");
    }
    let pruned = workbench.keys("+ + + + + +").browser.fit.unwrap();
    assert!(
        pruned.nodes < whole.nodes
            && pruned.errors > whole.errors
            && workbench.browser.curve.len() > 5
    );
    let path = folder.path().join("pruned.model");
    workbench.keys("ctrl-s ctrl-u").answer(path.to_str().unwrap());
    assert_eq!(Model::load(&path).unwrap().classifiers()[0].nodes(), pruned.nodes);
}

#[test]
fn an_error_class_opens_its_sentences_and_a_repair_mends_the_prediction() {
    let (mut workbench, _folder) =
        open(&[HIGH; 3].join("\n"), Some(&[HIGH, HIGH, LOW].join("\n")), None);
    assert_eq!(
        workbench.keys("3").errors.selected().unwrap().cells[0].to_string(),
        "PP attachment"
    );
    workbench.keys("enter");
    assert_eq!((workbench.compare.sentence, workbench.pointed()), (2, "NP seals on ice".into()));
    assert_eq!(workbench.keys("f").compare.diff.worst(), Mark::Same);
    assert_eq!(workbench.keys("esc").compare.diff.worst(), Mark::Unmatched);
    assert_eq!(workbench.keys("esc").screens.current(), Screen::Errors);
    assert!(workbench.keys("2 [ [ e").said().starts_with("PP attachment: "));
}

#[test]
fn an_error_class_leads_to_the_question_most_to_blame() {
    let model = half_trained();
    let (mut workbench, _folder) = open(SAMPLE, None, Some(model));
    let place = workbench.keys("3").errors.culprit().unwrap().place.clone().unwrap();
    workbench.keys("o");
    assert_eq!(
        (workbench.screens.current(), workbench.browser.node()),
        (Screen::Model, place.node)
    );
    assert_eq!(workbench.keys("esc").screens.current(), Screen::Errors);
    assert!(workbench.keys("2 e Y").said().contains("is at fault"));
}

#[test]
fn a_figure_opens_only_the_places_that_it_counts() {
    let (mut workbench, _folder) =
        open(&[HIGH, LOW].join("\n"), Some(&[LOW, HIGH].join("\n")), None);
    workbench.keys("3 t").answer("labels");
    assert_eq!(workbench.keys("enter").queue.rows, [0, 1]);
    assert_eq!(workbench.keys("esc right enter").queue.rows, [0]);
    assert_eq!(
        (workbench.compare.pane, workbench.pointed()),
        (Pane::Other, "NP seals on ice".into())
    );
    assert_eq!(workbench.keys("esc right enter").queue.rows, [1]);
}

#[test]
fn what_a_second_system_broke_is_shown_in_its_own_tree() {
    let (mut workbench, folder) = open(&[HIGH; 2].join("\n"), Some(&[LOW, HIGH].join("\n")), None);
    std::fs::write(folder.path().join("second"), [HIGH, LOW].join("\n")).unwrap();
    workbench.keys("3 c");
    workbench.paste(folder.path().join("sec").to_str().unwrap());
    assert!(workbench.keys("tab enter").errors.comparison().unwrap().starts_with("second: "));
    assert_eq!(workbench.keys("right right enter").queue.rows, [1]);
    assert_eq!(
        (&*workbench.rival().unwrap().name, workbench.pointed()),
        ("second", "NP seals on ice".into())
    );
    assert_eq!(workbench.keys("=").compare.diff.worst(), Mark::Same);
}

#[test]
fn suspect_gold_is_a_queue_beside_the_parse_that_objects() {
    let mut trees = [HIGH; 10];
    trees[6] = LOW;
    let (mut workbench, _folder) = open(&trees.join("\n"), None, None);
    workbench.keys("3 s enter");
    assert_eq!(workbench.compare.sentence, 6, "{}", workbench.said());
    assert_eq!(
        workbench.rival().unwrap().annotation.phrases().unwrap().bare().to_string(),
        HIGH.replace("-SBJ", "")
    );
}

/// A sentence that the half-trained model has several parses for.
const AMBIGUOUS: &str = "The cook put the fish from the market on ice.\n";

#[test]
fn another_parse_is_lit_where_it_leaves_the_best() {
    let (mut workbench, _folder) = open(AMBIGUOUS, None, Some(half_trained()));
    assert!(workbench.compare.departures.is_empty());
    workbench.keys("p");
    assert!(workbench.compare.departures.contains(&workbench.compare.item));
    assert!(workbench.lit(Pane::Other).contains(&workbench.compare.item));
}

#[test]
fn each_answer_is_one_key_and_holds_of_the_parse_that_is_left() {
    let (mut workbench, _folder) = open(AMBIGUOUS, None, Some(half_trained()));
    let words_and_label = |workbench: &Workbench, item| {
        let shown = workbench.compare.focused().unwrap();
        (
            item::span(shown, item),
            crate::treebank::Label::category_of(item::label(shown, item)).to_owned(),
        )
    };
    let mut answers = Vec::new();
    workbench.keys("D");
    while !workbench.popups.is_empty() {
        answers.push((words_and_label(&workbench, workbench.compare.item), answers.len() % 2 == 1));
        workbench.keys(if answers.len() % 2 == 0 { "y" } else { "n" });
    }
    let items = 0..item::count(workbench.compare.focused().unwrap());
    let claims: Vec<_> = items.map(|item| words_and_label(&workbench, item)).collect();
    assert!(
        !answers.is_empty()
            && answers.iter().all(|(asked, answer)| claims.contains(asked) == *answer)
    );
}

#[test]
fn a_blind_annotator_gets_nothing_from_the_parser() {
    let (mut workbench, _folder) = open(AMBIGUOUS, None, Some(model()));
    workbench.start_blind();
    assert!(workbench.compare.shown(Pane::Other).is_none());
    workbench.keys("r").answer("DT").keys("r");
    let [Popup::Picker(picker)] = &workbench.popups[..] else { panic!("r opens a picker") };
    assert!(picker.entries.iter().all(|entry| !entry.detail.contains('%')));
    assert!(!workbench.corpus.review(0).unwrap().from_parser);
}

#[test]
fn quitting_warns_once_of_a_model_that_was_not_saved() {
    let (mut workbench, _folder) = open(&[HIGH; 5].join("\n"), None, Some(model()));
    assert_eq!(workbench.keys("T q").host.request, None);
    assert!(workbench.said().contains("not saved"));
    assert_eq!(workbench.keys("q").host.request, Some(Request::Quit));
}

#[test]
fn raw_text_has_no_error_tables_until_a_sentence_is_reviewed() {
    let (mut workbench, _folder) = open("Fog lifted.\nWe left.\n", None, Some(model()));
    assert_eq!(workbench.keys("3").errors.tables().count(), 0);
    assert_eq!(workbench.keys("2 a 3").errors.score.unwrap().sentences, 1);
}

#[test]
fn a_large_treebanks_predictions_come_behind_its_first_screen() {
    let filler = "( (NP (NN fog)))\n".repeat(MOST_AWAITED);
    let (workbench, folder) = open(HIGH, Some(LOW), None);
    std::fs::write(folder.path().join("harbour"), format!("{LOW}\n{filler}")).unwrap();
    std::fs::write(folder.path().join("parsed"), format!("{HIGH}\n{filler}")).unwrap();
    let treebank = crate::store::Treebank::open(
        &workbench.corpus.sources.paths,
        &workbench.corpus.sources.open,
    )
    .unwrap();
    let mut workbench =
        Workbench::start(treebank, workbench.corpus.sources.clone(), Some(model())).unwrap();
    assert_eq!(workbench.predictions.done, 0);
    workbench.settle();
    assert!(workbench.predictions.best(0).unwrap().score < Some(100.0));
    assert_eq!(workbench.predictions.done, workbench.corpus.treebank.len());
    assert_eq!(workbench.predictions.source(), Some("parsed"));
}
