//! Jump labels, likely fixes, and the parser's doubts.

use std::sync::Arc;

use crate::model::TrainingOptions;
use crate::workbench::compare::Pane;
use crate::workbench::popup::Popup;
use crate::workbench::testing::{HIGH, LOW, boosted, open, trained};
use crate::workbench::{Workbench, item};

const WORDS: &str = "1\tFog\tfog\tNOUN\tNN\t_\t2\tnsubj\t_\t_\n2\tlifted\tlift\tVERB\tVBD\t_\t0\troot\t_\t_\n\
    3\tat\tat\tADP\tIN\t_\t4\tcase\t_\t_\n4\tdawn\tdawn\tNOUN\tNN\t_\t1\tobl\t_\t_\n";

fn fixes(workbench: &Workbench) -> Vec<String> {
    let Some(Popup::Jump(jump)) = workbench.popups.last() else { panic!("no list of fixes") };
    jump.listed().into_iter().map(|fix| fix.text.clone()).collect()
}

#[test]
fn every_node_has_a_letter_that_goes_there() {
    let (mut workbench, _folder) = open(LOW, None, None);
    let shown = Arc::clone(workbench.compare.focused().unwrap());
    for at in item::stops(&shown) {
        let description = item::describe(&shown, at);
        assert_eq!(workbench.keys("d").letter(&description).keys("esc").pointed(), description);
    }
}

#[test]
fn a_slip_among_the_letters_is_no_command_but_the_key_after_a_jump_is() {
    let (mut workbench, _folder) = open(LOW, None, None);
    workbench.keys("d x");
    assert!(workbench.corpus.verdict(0).is_none() && workbench.popups.letters().is_some());
    workbench.letter("NP ice").keys("x");
    assert!(workbench.on_disk(0).contains("(IN on) (NN ice)") && workbench.popups.is_empty());
}

#[test]
fn each_command_takes_its_second_place_by_letter() {
    let (mut workbench, _folder) = open(HIGH, None, None);
    assert_eq!(
        workbench.keys("d").letter("PP on ice").keys("m").letter("NP seals").on_disk(0),
        LOW
    );
    workbench.keys("u d").letter("NP seals").keys("w").letter("PP on ice").answer("np");
    assert_eq!(workbench.on_disk(0), LOW);
    workbench.keys("d").letter("VBD saw").keys("i").answer("NP *T*").letter("NP-SBJ She");
    assert!(workbench.on_disk(0).contains("NP-SBJ-1") && workbench.on_disk(0).contains("*T*-1"));

    let (mut workbench, _folder) = open(WORDS, None, None);
    assert!(
        workbench.keys("d").letter("dawn").keys("m").letter("lifted").on_disk(0).contains("2\tobl")
    );
    assert!(workbench.keys("m").letter("dawn").on_disk(0).contains("NN\t_\t0\troot"));
}

#[test]
fn a_list_with_letters_is_still_narrowed_by_the_start_of_any_word() {
    for (text, item, typed, made) in [
        (HIGH, "PP on ice", "s h e", "(NNS seals))) (PP"),
        (HIGH, "PP on ice", "n p", "(NP (NP (NNS seals))"),
        (WORDS, "dawn", "l i", "2\tobl"),
        (WORDS, "dawn", "2", "2\tobl"),
    ] {
        let (mut workbench, _folder) = open(text, None, None);
        workbench.point(Pane::Own, item).keys("m").keys(typed).keys("enter");
        assert!(workbench.on_disk(0).contains(made), "{typed}: {}", workbench.on_disk(0));
    }
}

#[test]
fn the_likeliest_fix_is_worded_previewed_and_made_by_its_digit() {
    let right = "( (S (NP-SBJ (PRP We)) (VP (VBD ate) (NP (NP (NNS noodles)) \
        (PP (IN with) (NP (NNS mushrooms))))) (. .)))";
    let wrong =
        right.replace("(NP (NP (NNS noodles))", "(NP (NNS noodles))").replace(")))))", "))))");
    let (mut workbench, _folder) = open(&wrong, None, Some(boosted()));
    assert_eq!(fixes(workbench.keys("d"))[0], "attach “with mushrooms” to “noodles” (NP)");
    assert_eq!(workbench.keys("down").compare.focused().unwrap().to_string(), right);
    assert!(workbench.corpus.verdict(0).is_none() && workbench.letters().is_none());
    assert_eq!(workbench.keys("esc d 1").on_disk(0), right);

    let at_node = fixes(workbench.keys("d").letter("NP noodles"));
    assert!(
        !at_node.is_empty() && at_node.iter().all(|fix| fix.contains("noodles")),
        "{at_node:?}"
    );
}

#[test]
fn a_fix_of_a_draft_is_never_offered_back_and_a_blind_annotator_gets_no_hint() {
    let (mut workbench, _folder) = open("The ferry leaves at dawn .\n", None, Some(boosted()));
    workbench.keys("d").letter("VBZ leaves").keys("r").answer("VBD");
    let offered = fixes(workbench.keys("d").letter("VBD leaves"));
    assert!(offered.iter().all(|fix| !fix.starts_with("tag")), "{offered:?}");
    assert_eq!(fixes(workbench.keys("esc | d")), Vec::<String>::new());
}

#[test]
fn heads_relations_and_tags_of_words_have_fixes() {
    let model = trained(&WORDS.replace("1\tobl", "2\tobl"), &TrainingOptions::default());
    let (mut workbench, _folder) = open(&WORDS.replace("ADP", "X"), None, Some(model));
    let listed = fixes(workbench.keys("d"));
    let row = listed.iter().position(|fix| fix == "tag “at” as ADP, not X").expect("the tag");
    assert_eq!(workbench.keys(&(row + 1).to_string()).on_disk(0), WORDS.trim_end());
    let listed = fixes(workbench.keys("d").letter("dawn"));
    assert!(listed.contains(&"attach “dawn” to “lifted” (2)".to_owned()), "{listed:?}");
}

#[test]
fn one_key_goes_through_every_doubt_and_then_ends() {
    let text = "Fish that fish fish up and down that .\nThe ferry leaves at dawn .\n\
        Up down that that which fish fish .\n";
    let (mut workbench, _folder) = open(text, None, Some(boosted()));
    let mut visited = std::collections::BTreeSet::new();
    while !workbench.keys(")").said().contains("no more doubts") {
        let (pane, at) = workbench.compare.cursor();
        assert!(workbench.viewer().signs(pane).is_doubtful(at), "{}", workbench.said());
        assert!(visited.insert((workbench.compare.sentence, at)));
    }
    assert!(visited.iter().any(|own| own.0 == 0) && visited.iter().any(|own| own.0 == 2));
    assert!(visited.iter().all(|own| own.0 != 1), "{visited:?}");
}
