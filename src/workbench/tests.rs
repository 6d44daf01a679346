use super::popup::Popup;
use super::testing::{HIGH, LOW, SAMPLE, model, open, start};
use super::*;
use crate::learn::Pruner;
use crate::store::Verdict;

fn verdict(workbench: &Workbench, sentence: usize) -> Option<Verdict> {
    workbench.verdict(sentence).map(|review| review.verdict)
}

#[test]
fn a_move_is_previewed_journalled_undone_and_redone() {
    let (mut workbench, _folder) = open(LOW, None, None);
    workbench.point(Pane::Own, "PP on ice").keys("m");
    assert_eq!(workbench.compare.shown(Pane::Own).unwrap().phrases().unwrap().to_string(), HIGH);
    assert_eq!(workbench.on_disk(0), LOW);
    workbench.answer("VP");
    assert_eq!((workbench.on_disk(0), workbench.pointed()), (HIGH.into(), "PP on ice".into()));
    workbench.keys("up u");
    assert_eq!(
        (workbench.on_disk(0), workbench.pointed(), verdict(&workbench, 0)),
        (LOW.into(), "PP on ice".into(), None)
    );
    assert_eq!(workbench.keys("U").on_disk(0), HIGH);
}

#[test]
fn brackets_are_added_relabelled_and_removed() {
    let (mut workbench, _folder) = open(HIGH, None, None);
    workbench.point(Pane::Own, "NP seals").keys("shift-right w").answer("np");
    assert_eq!(workbench.on_disk(0), LOW);
    workbench.keys("r").answer("NX");
    assert_eq!(workbench.said(), "NX has never been seen in this treebank");
    assert_eq!(workbench.keys("x").on_disk(0), HIGH);
}

#[test]
fn a_predicted_subtree_is_taken_and_a_predicted_tree_accepted() {
    let (mut workbench, _folder) = open(&format!("{HIGH}\n{HIGH}"), Some(&format!("{LOW}\n{LOW}")), None);
    workbench.point(Pane::Other, "NP seals on ice").keys("t");
    assert_eq!(workbench.on_disk(0), LOW);
    workbench.keys("a tab a");
    assert_eq!((workbench.on_disk(1), verdict(&workbench, 1)), (LOW.into(), Some(Verdict::Correct)));
    assert!(workbench.verdict(1).unwrap().from_parser);
}

#[test]
fn undo_reaches_back_across_sentences_and_reopening_resumes() {
    let (mut workbench, _folder) = open(SAMPLE, None, None);
    workbench.keys("a a a u");
    assert_eq!((workbench.compare.sentence, verdict(&workbench, 2)), (2, None));
    assert_eq!(start(workbench.sources.clone(), None).compare.sentence, 2);
}

#[test]
fn an_edited_parse_of_raw_text_is_a_draft_until_it_is_accepted() {
    let (mut workbench, _folder) = open("The ferry leaves at dawn.\nFares rose.\n", None, Some(model()));
    workbench.point(Pane::Other, "NN dawn").keys("r").answer("NNP");
    assert_eq!(verdict(&workbench, 0), Some(Verdict::Draft));
    assert!(workbench.treebank.training_sentences().is_empty());
    workbench.keys("a a");
    assert!(workbench.on_disk(0).contains("(NNP dawn)"));
    assert_eq!(
        [0, 1].map(|sentence| verdict(&workbench, sentence)),
        [Some(Verdict::Correct), Some(Verdict::Accept)]
    );
}

#[test]
fn a_treebank_goes_from_no_model_to_predictions() {
    let (mut workbench, _folder) = open(&[HIGH; 5].join("\n"), None, None);
    assert_eq!(workbench.hints()[0].name, "train");
    assert!(workbench.keys("T").predicts_what_it_learned());
    assert_eq!(workbench.predictions.best(4).unwrap().score, Some(100.0), "{}", workbench.said());
}

#[test]
fn raw_text_can_be_bracketed_with_no_model() {
    let (mut workbench, _folder) = open("Fog lifted\n", None, None);
    workbench.keys("r").answer("NN").keys("shift-right w").answer("S").keys("a");
    assert_eq!(workbench.on_disk(0), "( (S (NN Fog) (XX lifted)))");
}

#[test]
fn tagged_text_is_corrected() {
    let (mut workbench, _folder) =
        open("Fog/NN lifts/NNS ./.\nTides/NNS turn/VBP ./.\n", None, Some(model()));
    workbench.point(Pane::Own, "NNS lifts").keys("r").answer("VBZ");
    assert_eq!(workbench.on_disk(0), "Fog/NN lifts/VBZ ./.");
}

#[test]
fn bad_text_stays_in_the_prompt_and_a_malformed_tree_can_be_mended() {
    let (mut workbench, _folder) = open(&format!("{}\n{LOW}", &HIGH[..HIGH.len() - 1]), None, None);
    workbench.keys("b enter");
    assert!(matches!(&workbench.popups[..], [Popup::Prompt(prompt)] if prompt.problem.is_some()));
    workbench.keys("end").answer(")");
    assert_eq!(workbench.on_disk(0), HIGH);
}

#[test]
fn sentences_split_and_join() {
    let (mut workbench, _folder) = open(HIGH, None, None);
    workbench.point(Pane::Own, "PP on ice").keys("alt-s");
    assert_eq!(workbench.on_disk(1), "( (S (VP (PP (IN on) (NP (NN ice))))))");
    workbench.keys("alt-j");
    assert_eq!((workbench.treebank.len(), workbench.length(0)), (1, 5));
    assert_eq!(workbench.keys("u u").on_disk(0), HIGH);
}

#[test]
fn work_that_cannot_be_saved_stays_on_screen_and_is_saved_later() {
    let (mut workbench, folder) = open(&format!("{LOW}\n{LOW}"), None, None);
    let obstacle = folder.path().join(".treebench");
    std::fs::write(&obstacle, "").unwrap();
    workbench.point(Pane::Own, "NP seals on ice").keys("x a");
    assert!(workbench.said().starts_with("NOT SAVED"));
    assert_eq!(workbench.compare.focused().unwrap().phrases().unwrap().to_string(), HIGH);
    assert_eq!(workbench.keys("q").request, None);
    std::fs::remove_file(obstacle).unwrap();
    assert_eq!(workbench.keys("esc q").request, Some(Request::Quit));
    assert_eq!(workbench.on_disk(0), HIGH);
}

/// A device takes every write, and refuses to be synced.
#[cfg(target_os = "linux")]
#[test]
fn a_verdict_that_did_not_reach_the_disk_is_said_loudly_and_written_again() {
    let (mut workbench, folder) = open(&format!("{LOW}\n{LOW}"), None, None);
    let journal = folder.path().join(".treebench/harbour.first.jsonl");
    std::fs::create_dir(journal.parent().unwrap()).unwrap();
    std::os::unix::fs::symlink("/dev/null", &journal).unwrap();
    workbench.point(Pane::Own, "NP seals on ice").keys("x");
    assert!(workbench.said().starts_with("NOT SAVED") && workbench.saving.has_failed());
    assert_eq!(workbench.keys("q").request, None);
    std::fs::remove_file(journal).unwrap();
    assert_eq!(workbench.keys("esc q").request, Some(Request::Quit));
    assert_eq!(workbench.on_disk(0), HIGH);
}

#[test]
fn a_search_steps_through_matches_in_either_tree_or_only_one() {
    let (mut workbench, _folder) = open(&format!("{HIGH}\n{LOW}\n{HIGH}"), Some(&[LOW; 3].join("\n")), None);
    let found = |workbench: &Workbench| workbench.list.rows.clone();
    workbench.keys("/").answer("NP < PP");
    assert_eq!((found(&workbench), workbench.pointed()), (vec![1], "NP seals on ice".into()));
    workbench.keys("/ up tab tab tab enter");
    assert_eq!(
        (found(&workbench), workbench.compare.sentence, workbench.compare.pane),
        (vec![0, 2], 2, Pane::Other)
    );
    assert_eq!(workbench.keys("n").compare.sentence, 0);
    assert_eq!(found(workbench.keys("esc")), [0, 1, 2]);
}

#[test]
fn a_rewrite_is_previewed_and_undone_as_one_step() {
    let (mut workbench, _folder) = open(&[LOW; 3].join("\n"), None, None);
    workbench.keys("R").answer("NP=n < PP").answer("excise n n");
    assert_eq!(workbench.on_disk(0), LOW);
    workbench.keys("right space enter");
    assert_eq!([0, 1, 2].map(|sentence| workbench.on_disk(sentence)), [HIGH, LOW, HIGH]);
    workbench.keys("u");
    assert_eq!([0, 1, 2].map(|sentence| workbench.on_disk(sentence)), [LOW; 3]);
}

#[test]
fn the_list_is_filtered_and_ordered() {
    let (mut workbench, _folder) = open(SAMPLE, None, None);
    workbench.keys("1 f").answer("nodles ate");
    assert_eq!(workbench.list.rows, [2, 3]);
    workbench.keys("esc s").answer("longest");
    assert!(workbench.list.rows.is_sorted_by_key(|&sentence| std::cmp::Reverse(workbench.length(sentence))));
}

#[test]
fn a_decision_leads_to_its_path_and_that_back_to_the_sentence() {
    let (mut workbench, _folder) = open(SAMPLE, None, Some(model()));
    workbench.keys("space").point(Pane::Own, "PP-TMP at dawn").keys("o");
    assert!(workbench.screen == Screen::Model && workbench.browser.path.contains(&workbench.browser.node()));
    workbench.keys("s");
    assert!(
        workbench.screen == Screen::Sentences
            && workbench.list.rows.contains(&1)
            && workbench.list.rows.len() < 60
    );
}

#[test]
fn a_tree_is_pruned_live_and_saved() {
    let (mut workbench, folder) = open(SAMPLE, None, Some(model()));
    let whole = workbench.keys("4").browser.fit.unwrap();
    while workbench.browser.pruning().unwrap().pruner != Pruner::CostComplexity {
        workbench.keys("p");
    }
    let pruned = workbench.keys("+ + + + + +").browser.fit.unwrap();
    assert!(pruned.nodes < whole.nodes && pruned.errors > whole.errors && workbench.browser.curve.len() > 5);
    let path = folder.path().join("pruned.model");
    workbench.keys("ctrl-s ctrl-u").answer(path.to_str().unwrap());
    assert_eq!(Model::load(&path).unwrap().classifiers()[0].nodes(), pruned.nodes);
}

#[test]
fn annotators_see_each_others_work_and_a_third_settles_it() {
    let (mut first, _folder) = open(&[LOW; 2].join("\n"), None, None);
    let sources = first.sources.clone();
    let join = |name: &str| {
        let open = crate::store::OpenOptions { annotator: Some(name.into()), ..sources.open.clone() };
        start(Sources { open, ..sources.clone() }, None)
    };
    let mut second = join("second");
    first.keys("a a");
    second.keys("a").point(Pane::Own, "NP seals on ice").keys("x");
    assert!(first.catch_up());
    assert_eq!(verdict(&first, 1), Some(Verdict::Correct));
    let mut third = join("third");
    assert_eq!(third.keys("A").list.rows, [1]);
    assert_eq!(&*third.rival().unwrap().name, "first");
    assert_eq!(third.keys("tab a").on_disk(1), LOW);
    third.keys("esc");
    assert!(third.rival().is_none() && !third.verdict(1).unwrap().from_parser);
    assert!(third.keys("A").said().contains("no disagreements"));
}

#[test]
fn an_error_class_opens_its_sentences_and_a_repair_mends_the_prediction() {
    let (mut workbench, _folder) = open(&[HIGH; 3].join("\n"), Some(&[HIGH, HIGH, LOW].join("\n")), None);
    assert_eq!(workbench.keys("3").errors.selected().unwrap().cells[0].to_string(), "PP attachment");
    workbench.keys("enter");
    assert_eq!((workbench.compare.sentence, workbench.pointed()), (2, "NP seals on ice".into()));
    assert_eq!(workbench.keys("f").compare.diff.worst(), diff::Mark::Same);
    assert_eq!(workbench.keys("esc").compare.diff.worst(), diff::Mark::Unmatched);
    assert_eq!(workbench.keys("esc").screen, Screen::Errors);
    assert!(workbench.keys("2 [ [ e").said().starts_with("PP attachment: "));
}

#[test]
fn an_error_class_leads_to_the_question_most_to_blame() {
    let model = super::testing::half_trained();
    let (mut workbench, _folder) = open(SAMPLE, None, Some(model));
    let place = workbench.keys("3").errors.culprit().unwrap().place.clone().unwrap();
    workbench.keys("o");
    assert_eq!((workbench.screen, workbench.browser.node()), (Screen::Model, place.node));
    assert_eq!(workbench.keys("esc").screen, Screen::Errors);
    assert!(workbench.keys("2 e Y").said().contains("is at fault"));
}

#[test]
fn a_draft_is_parsed_again_and_keeps_every_correction() {
    let text: String = crate::formats::Document::from_text("", SAMPLE)
        .annotations()
        .skip(1)
        .step_by(2)
        .take(10)
        .map(|tree| tree.words().join(" ") + "\n")
        .collect();
    let (mut workbench, _folder) = open(&text, None, Some(super::testing::half_trained()));
    let mut reparsed = 0;
    for _ in 0..10 {
        let before = Arc::clone(workbench.compare.focused().unwrap());
        workbench.keys("home down right x");
        let after = Arc::clone(workbench.compare.focused().unwrap());
        if workbench.said().starts_with("Parsed again") {
            let edited = Arc::clone(workbench.keys("u").compare.focused().unwrap());
            let constraints = crate::treebank::edit::Constraint::between(&before, &edited);
            assert!(edited != after && constraints.iter().all(|constraint| constraint.holds(&after)));
            reparsed += 1;
        }
        workbench.keys("]");
    }
    assert!(reparsed > 0);
}

#[test]
fn a_figure_opens_only_the_places_that_it_counts() {
    let (mut workbench, _folder) = open(&[HIGH, LOW].join("\n"), Some(&[LOW, HIGH].join("\n")), None);
    workbench.keys("3 t").answer("labels");
    assert_eq!(workbench.keys("enter").list.rows, [0, 1]);
    assert_eq!(workbench.keys("esc right enter").list.rows, [0]);
    assert_eq!((workbench.compare.pane, workbench.pointed()), (Pane::Other, "NP seals on ice".into()));
    assert_eq!(workbench.keys("esc right enter").list.rows, [1]);
}

#[test]
fn what_a_second_system_broke_is_shown_in_its_own_tree() {
    let (mut workbench, folder) = open(&[HIGH; 2].join("\n"), Some(&[LOW, HIGH].join("\n")), None);
    std::fs::write(folder.path().join("second"), [HIGH, LOW].join("\n")).unwrap();
    workbench.keys("3 c");
    workbench.paste(folder.path().join("sec").to_str().unwrap());
    assert!(workbench.keys("tab enter").errors.comparison().unwrap().starts_with("second: "));
    assert_eq!(workbench.keys("right right enter").list.rows, [1]);
    assert_eq!(
        (&*workbench.rival().unwrap().name, workbench.pointed()),
        ("second", "NP seals on ice".into())
    );
    assert_eq!(workbench.keys("=").compare.diff.worst(), diff::Mark::Same);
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

#[test]
fn ids_and_codes_outlive_an_accepted_parse() {
    let gold = "( (IP-MAT (NP-SBJ (N fog)) (CODE <p>) (VBD lifted)) (ID harbour,1))";
    let (mut workbench, _folder) = open(gold, Some("( (IP-SUB (NP-OB1 (N fog)) (VBD lifted)))"), None);
    let expected = "( (IP-SUB (NP-OB1 (N fog)) (CODE <p>) (VBD lifted)) (ID harbour,1))";
    assert_eq!(workbench.keys("tab a").on_disk(0), expected);
    assert!(workbench.said().contains("has replaced sentence 1"));
}

/// A sentence that the half-trained model has several parses for.
const AMBIGUOUS: &str = "The cook put the fish from the market on ice.\n";

#[test]
fn another_parse_is_lit_where_it_leaves_the_best() {
    let (mut workbench, _folder) = open(AMBIGUOUS, None, Some(super::testing::half_trained()));
    assert!(workbench.compare.departures.is_empty());
    workbench.keys("p");
    assert!(workbench.compare.departures.contains(&workbench.compare.item));
    assert!(workbench.lit(Pane::Other).contains(&workbench.compare.item));
}

#[test]
fn each_answer_is_one_key_and_holds_of_the_parse_that_is_left() {
    let (mut workbench, _folder) = open(AMBIGUOUS, None, Some(super::testing::half_trained()));
    let words_and_label = |workbench: &Workbench, item| {
        let shown = workbench.compare.focused().unwrap();
        (item::span(shown, item), crate::treebank::Label::category_of(item::label(shown, item)).to_owned())
    };
    let mut answers = Vec::new();
    workbench.keys("D");
    while !workbench.popups.is_empty() {
        answers.push((words_and_label(&workbench, workbench.compare.item), answers.len() % 2 == 1));
        workbench.keys(if answers.len() % 2 == 0 { "y" } else { "n" });
    }
    let items = 0..item::count(workbench.compare.focused().unwrap());
    let claims: Vec<_> = items.map(|item| words_and_label(&workbench, item)).collect();
    assert!(!answers.is_empty() && answers.iter().all(|(asked, answer)| claims.contains(asked) == *answer));
}

#[test]
fn a_sorted_queue_passes_over_what_is_done() {
    let text =
        ["Fog/NN lifted/VBD", "Fog/NN", "Fog/NN lifted/VBD early/RB", "The/DT fog/NN lifted/VBD early/RB"];
    let (mut workbench, _folder) = open(&text.join("\n"), None, None);
    workbench.keys("a a Q").answer("shortest");
    assert_eq!(workbench.compare.sentence, 2);
    assert_eq!(workbench.keys("space a").compare.sentence, 2);
    assert!(workbench.said().contains("3 of 4 done") && workbench.pace.is_known());
}

#[test]
fn a_blind_annotator_gets_nothing_from_the_parser() {
    let (mut workbench, _folder) = open(AMBIGUOUS, None, Some(model()));
    workbench.start_blind();
    assert!(workbench.compare.shown(Pane::Other).is_none());
    workbench.keys("r").answer("DT").keys("r");
    let [Popup::Picker(picker)] = &workbench.popups[..] else { panic!("r opens a picker") };
    assert!(picker.entries.iter().all(|entry| !entry.detail.contains('%')));
    assert!(!workbench.verdict(0).unwrap().from_parser);
}

#[test]
fn a_trace_is_inserted_linked_and_loses_its_index_with_its_antecedent() {
    let plain = "( (SBAR (WHNP (WP what)) (S (NP-SBJ (PRP we)) (VP (VBD saw)))))";
    let (mut workbench, _folder) = open(plain, None, None);
    workbench.point(Pane::Own, "VBD saw").keys("i").answer("NP *T").keys("enter");
    assert_eq!(
        workbench.on_disk(0),
        plain.replace("WHNP", "WHNP-1").replace("saw)", "saw) (NP (-NONE- *T*-1))")
    );
    workbench.point(Pane::Own, "WHNP-1 what").keys("x");
    assert!(workbench.on_disk(0).contains("(-NONE- *T*)"));
    workbench.keys("H down down down enter");
    assert_eq!(workbench.on_disk(0), plain);
}

#[test]
fn quitting_warns_once_of_a_model_that_was_not_saved() {
    let (mut workbench, _folder) = open(&[HIGH; 5].join("\n"), None, Some(model()));
    assert_eq!(workbench.keys("T q").request, None);
    assert!(workbench.said().contains("not saved"));
    assert_eq!(workbench.keys("q").request, Some(Request::Quit));
}

#[test]
fn raw_text_has_no_error_tables_until_a_sentence_is_reviewed() {
    let (mut workbench, _folder) = open("Fog lifted.\nWe left.\n", None, Some(model()));
    assert_eq!(workbench.keys("3").errors.tables().count(), 0);
    assert_eq!(workbench.keys("2 a 3").errors.score.unwrap().sentences, 1);
}

#[test]
fn a_large_treebanks_predictions_come_behind_its_first_screen() {
    let filler = "( (NP (NN fog)))\n".repeat(super::predicted::MOST_AWAITED);
    let (workbench, folder) = open(HIGH, Some(LOW), None);
    std::fs::write(folder.path().join("harbour"), format!("{LOW}\n{filler}")).unwrap();
    std::fs::write(folder.path().join("parsed"), format!("{HIGH}\n{filler}")).unwrap();
    let treebank = crate::store::Treebank::open(&workbench.sources.paths, &workbench.sources.open).unwrap();
    let mut workbench = Workbench::start(treebank, workbench.sources.clone(), Some(model())).unwrap();
    assert_eq!(workbench.predictions.done, 0);
    workbench.settle();
    assert!(workbench.predictions.best(0).unwrap().score < Some(100.0));
    assert_eq!(workbench.predictions.done, workbench.treebank.len());
    assert_eq!(workbench.predictions.source(), Some("parsed"));
}

#[test]
fn taking_an_empty_node_says_that_its_phrase_came_too() {
    let with_trace = LOW.replace("(VBD saw)", "(VBD saw) (NP (-NONE- *))");
    let (mut workbench, _folder) = open(HIGH, Some(&with_trace), None);
    assert_eq!(workbench.point(Pane::Other, "NP *").keys("t").said(), "Took VP saw seals on ice");
}
