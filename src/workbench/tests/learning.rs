//! Learning from corrections as they are made.

use crate::workbench::Workbench;
use crate::workbench::testing::{boosted, open};

const TEXT: &str =
    "We saw Dover .\nThe ferry leaves Dover .\nThey mended Dover .\nThe nets were mended .\n";

fn shown(workbench: &Workbench) -> String {
    workbench.compare.focused().unwrap().to_string()
}

/// Gives the name in the first sentence a tag that no model knows.
fn mend_the_name(workbench: &mut Workbench) {
    workbench.keys("g").answer("1");
    let tag =
        shown(workbench).split(" Dover").next().unwrap().rsplit('(').next().unwrap().to_owned();
    workbench.keys("d").letter(&format!("{tag} Dover")).keys("r").answer("PORT").keys("a");
}

#[test]
fn a_name_that_was_mended_once_is_right_from_the_next_sentence_that_is_shown() {
    let (mut workbench, _folder) = open(TEXT, None, Some(boosted()));
    let accepted = workbench.keys("g").answer("4").keys("a").on_disk(3);
    mend_the_name(&mut workbench);
    // The learning ended while this sentence was on screen.
    assert!(workbench.predictions.has_successor() && !shown(&workbench).contains("PORT"));
    assert!(shown(workbench.keys("space")).contains("(PORT Dover)"), "{}", shown(&workbench));
    assert!(shown(workbench.keys("[")).contains("(PORT Dover)"));
    assert!(workbench.predictions.source().unwrap().ends_with("+2"));
    assert_eq!((workbench.on_disk(3), workbench.corpus.treebank.tally().reviewed()), (accepted, 2));

    // A verdict that is taken back is unlearned.
    assert!(!shown(workbench.keys("u space")).contains("PORT"));
    assert!(!workbench.predictions.source().unwrap().contains('+'));
}

#[test]
fn it_can_be_switched_off_and_on() {
    let (mut workbench, _folder) = open(TEXT, None, Some(boosted()));
    workbench.keys(":").answer("learn");
    mend_the_name(&mut workbench);
    assert!(!shown(workbench.keys("space")).contains("PORT"));
    assert!(shown(workbench.keys(":").answer("learn").keys("[")).contains("PORT"));
}
