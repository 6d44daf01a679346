//! Edits, and their way to the journal.

use std::sync::Arc;

use crate::formats::Document;
use crate::store::Verdict;
use crate::treebank::edit::Edit;
use crate::treebank::{Label, PhraseTree};
use crate::workbench::Workbench;
use crate::workbench::compare::Pane;
use crate::workbench::popup::Popup;
use crate::workbench::testing::{HIGH, LOW, SAMPLE, half_trained, model, open};

#[test]
fn a_move_is_previewed_journalled_undone_and_redone() {
    let (mut workbench, _folder) = open(LOW, None, None);
    workbench.point(Pane::Own, "PP on ice").keys("m up");
    assert_eq!(workbench.compare.shown(Pane::Own).unwrap().phrases().unwrap().to_string(), HIGH);
    assert_eq!(workbench.on_disk(0), LOW);
    workbench.answer("VP");
    assert_eq!((workbench.on_disk(0), workbench.pointed()), (HIGH.into(), "PP on ice".into()));
    workbench.keys("up u");
    assert_eq!(
        (workbench.on_disk(0), workbench.pointed(), workbench.corpus.verdict(0)),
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
    let (mut workbench, _folder) =
        open(&format!("{HIGH}\n{HIGH}"), Some(&format!("{LOW}\n{LOW}")), None);
    workbench.point(Pane::Other, "NP seals on ice").keys("t");
    assert_eq!(workbench.on_disk(0), LOW);
    workbench.keys("a tab a");
    assert_eq!(
        (workbench.on_disk(1), workbench.corpus.verdict(1)),
        (LOW.into(), Some(Verdict::Correct))
    );
    assert!(workbench.corpus.review(1).unwrap().from_parser);
}

#[test]
fn an_edited_parse_of_raw_text_is_a_draft_until_it_is_accepted() {
    let (mut workbench, _folder) =
        open("The ferry leaves at dawn.\nFares rose.\n", None, Some(model()));
    workbench.point(Pane::Other, "NN dawn").keys("r").answer("NNP");
    assert_eq!(workbench.corpus.verdict(0), Some(Verdict::Draft));
    assert!(workbench.corpus.treebank.training_sentences().is_empty());
    workbench.keys("a a");
    assert!(workbench.on_disk(0).contains("(NNP dawn)"));
    assert_eq!(
        [0, 1].map(|sentence| workbench.corpus.verdict(sentence)),
        [Some(Verdict::Correct), Some(Verdict::Accept)]
    );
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
    assert_eq!((workbench.corpus.treebank.len(), workbench.corpus.length(0)), (1, 5));
    assert_eq!(workbench.keys("u u").on_disk(0), HIGH);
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
fn a_draft_is_parsed_again_and_keeps_every_correction() {
    let text: String = crate::formats::Document::from_text("", SAMPLE)
        .annotations()
        .skip(1)
        .step_by(2)
        .take(10)
        .map(|tree| tree.words().join(" ") + "\n")
        .collect();
    let (mut workbench, _folder) = open(&text, None, Some(half_trained()));
    let mut reparsed = 0;
    for _ in 0..10 {
        let before = Arc::clone(workbench.compare.focused().unwrap());
        workbench.keys("home down right x");
        let after = Arc::clone(workbench.compare.focused().unwrap());
        if workbench.said().starts_with("Parsed again") {
            let edited = Arc::clone(workbench.keys("u").compare.focused().unwrap());
            let constraints = crate::treebank::edit::Constraint::between(&before, &edited);
            assert!(
                edited != after && constraints.iter().all(|constraint| constraint.holds(&after))
            );
            reparsed += 1;
        }
        workbench.keys("]");
    }
    assert!(reparsed > 0);
}

#[test]
fn ids_and_codes_outlive_an_accepted_parse() {
    let gold = "( (IP-MAT (NP-SBJ (N fog)) (CODE <p>) (VBD lifted)) (ID harbour,1))";
    let (mut workbench, _folder) =
        open(gold, Some("( (IP-SUB (NP-OB1 (N fog)) (VBD lifted)))"), None);
    let expected = "( (IP-SUB (NP-OB1 (N fog)) (CODE <p>) (VBD lifted)) (ID harbour,1))";
    assert_eq!(workbench.keys("tab a").on_disk(0), expected);
    assert!(workbench.said().contains("has replaced sentence 1"));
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
fn taking_an_empty_node_says_that_its_phrase_came_too() {
    let with_trace = LOW.replace("(VBD saw)", "(VBD saw) (NP (-NONE- *))");
    let (mut workbench, _folder) = open(HIGH, Some(&with_trace), None);
    assert_eq!(workbench.point(Pane::Other, "NP *").keys("t").said(), "Took VP saw seals on ice");
}

fn tree(workbench: &Workbench) -> PhraseTree {
    workbench.compare.working().ok().unwrap().annotation.phrases().unwrap().clone()
}
#[test]
fn typed_function_tags_outlast_each_new_parse() {
    let sample = Document::from_text("", SAMPLE);
    let unseen = sample.annotations().skip(1).step_by(2).take(10);
    let text: String = unseen.map(|tree| tree.words().join(" ") + "\n").collect();
    let (mut workbench, _folder) = open(&text, None, Some(half_trained()));
    let mut reparsed = 0;
    for _ in 0..10 {
        let mut typed = Vec::new();
        for label in ["ADVP-XYZ", "PP-ABC"] {
            let old = tree(&workbench);
            let is_free = |&node: &_| {
                old.is_phrase(node)
                    && !old.span(node).is_empty()
                    && typed.iter().all(|(words, _)| *words != old.span(node))
            };
            let Some(node) = old.nodes().rfind(is_free) else { continue };
            assert!(
                workbench.edit(Edit::Relabel { item: node.index(), label: label.into() }).is_ok()
            );
            workbench.settle();
            reparsed += usize::from(workbench.said().starts_with("Parsed again"));
            typed.push((old.span(node), Label::parse(label)));
            let new = tree(&workbench);
            for (words, label) in &typed {
                let is_kept = |node| {
                    new.span(node) == *words
                        && Label::parse(new.text(node)).functions == label.functions
                };
                assert!(new.nodes().any(is_kept), "{label} is not in {new}");
            }
        }
        workbench.keys("]");
    }
    assert!(reparsed > 0);
}
