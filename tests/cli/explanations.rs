//! Explanations on the command line and in the report.

use super::{Desk, Printed};

const GOLD: &str =
    "( (S (NP (PRP We)) (VP (VBD saw) (NP (NP (NNS seals)) (PP (IN at) (NP (NN noon)))))))\n";
const USUAL: &str =
    "( (S (NP (PRP We)) (VP (VBD saw) (NP (NNS seals)) (PP (IN at) (NP (NN noon))))))\n";
const TITLE: &str = "Why the NP “seals” is a middle child of the VP “saw seals at noon”";

/// A model that attaches the PP otherwise than gold does.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("odd.mrg", GOLD);
    desk.write("usual.mrg", USUAL.repeat(12) + GOLD);
    desk.run("train usual.mrg --recipe spatter --output usual.model").success();
    desk
}

#[test]
fn explain_the_error_list_and_the_report_tell_an_error_alike() {
    let desk = desk();
    desk.run("errors odd.mrg --model usual.model --html report.html").success();
    let printed = ["explain odd.mrg", "errors odd.mrg --why --list"]
        .map(|command| desk.run(&format!("{command} --model usual.model")).success().out());
    for told in printed.into_iter().chain([desk.read("report.html")]) {
        assert!(
            told.contains(TITLE) && told.contains("Gold: begins the NP “seals at noon”"),
            "{told}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_users_glosses_come_first_and_a_bad_line_is_named() {
    let desk = desk();
    desk.write(".home/treebench/glosses.txt", "# Icelandic\nNP nafnliður\n");
    desk.run("errors odd.mrg --model usual.model --html report.html").success();
    assert!(desk.read("report.html").contains("NP = nafnliður"));
    desk.write(".home/treebench/glosses.txt", "NP nafnliður\nVP\n");
    desk.run("errors odd.mrg --model usual.model").code(2).says("glosses.txt:2: expected a label");
}
