use super::*;
use crate::treebank::testing::corpus;

const TREE: &str = "(S (NP (NN fog)) (VP (VBD lifted)))";

fn run(gold: &[&str], test: &[&str], parameters: &str) -> EvalbRun {
    EvalbRun::new(gold, test, &Parameters::read_as_evalb(parameters).0)
}

/// The status, and the matched, gold and test brackets, of the first row.
fn first_row(gold: &str, test: &str, parameters: &str) -> [usize; 4] {
    let report = run(&[gold], &[test], parameters).report;
    let fields = Vec::from_iter(report.lines().nth(3).unwrap().split_ascii_whitespace());
    [2, 5, 6, 7].map(|at| fields[at].parse().unwrap())
}

#[test]
fn brackets_count_as_they_do_in_evalb() {
    let under = |label: &str| format!("({label} {TREE})");
    for (gold, test, parameters, expected) in [
        (under(""), under(""), "", [0, 4, 4, 4]),
        (under(""), under("-X-"), "", [0, 4, 4, 4]),
        (under("A=1"), under("A-B"), "", [0, 4, 4, 4]),
        (under("A|B"), under("A"), "", [0, 3, 4, 4]),
        (under("A"), under("C"), "EQ_LABEL A B\nEQ_LABEL B C", [0, 3, 4, 4]),
        (under("B"), under("C"), "EQ_LABEL A B\nEQ_LABEL C B", [0, 4, 4, 4]),
        (under("B"), under("A"), "EQ_LABEL A B\nDELETE_LABEL A", [0, 3, 3, 3]),
        (under("A"), under("A"), "DELETE_LABEL A # a remark", [0, 4, 4, 4]),
        (under("A"), under("B"), "LABELED no", [0, 4, 4, 4]),
        (under("A"), "(())".into(), "", [2, 0, 0, 0]),
        (under("A"), format!("(A {TREE}"), "", [1, 3, 4, 4]),
        (TREE.into(), format!("{TREE})"), "", [1, 3, 3, 3]),
    ] {
        assert_eq!(first_row(&gold, &test, parameters), expected, "{gold} {test} {parameters}");
    }
}

#[test]
fn a_quote_is_put_back_by_its_place_among_the_kept_words() {
    let gold = "(S (, ,) (NP (NNS crews) (POS ')) (VP (VBD won)))";
    let test = "(S (NP (NNS crews)) ('' ') (VP (VBD won)))";
    let deletions = "DELETE_LABEL ,\nDELETE_LABEL ''\n";
    assert_eq!(first_row(gold, test, deletions)[0], 1);
    let quotes = format!("{deletions}QUOTE_LABEL ''\nQUOTE_LABEL POS");
    assert_eq!(first_row(gold, test, &quotes), [0, 2, 3, 3]);
}

#[test]
fn the_report_ends_at_the_second_error_past_max_error() {
    let with_errors = |count| run(&vec![TREE; count], &vec!["(X (Y z))"; count], "MAX_ERROR 1");
    let whole = with_errors(2);
    assert!(whole.gave_up.is_none() && whole.report.contains("FMeasure       =   -nan"));
    assert!(whole.report.contains("=\n      0     0     0.00\n"));
    let cut = with_errors(3);
    assert_eq!((cut.report.lines().count(), cut.complaints.len()), (5, 3));
    assert!(cut.gave_up.unwrap().contains("MAX_ERROR 1"));
    assert!(run(&[TREE], &["(S fog lifted)"], "").gave_up.unwrap().contains("line 1 of the test"));
}

#[test]
fn debug_lists_words_and_brackets() {
    let report = run(&[TREE], &["(S (NN fog) (JJ lifted))"], "DEBUG 1").report;
    assert!(report.contains("  1 : 0 : VBD     lifted                  1 : 0 : JJ      lifted"));
    assert!(report.contains("  2 : 0 :   1    2  VP          \n\n========\n"));
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn the_reports_are_evalbs() {
    let cases = std::fs::read_to_string(corpus("reference/evalb/cases.jsonl")).unwrap();
    assert_eq!(cases.lines().count(), 22);
    for case in cases.lines() {
        let case: serde_json::Value = serde_json::from_str(case).unwrap();
        let text = |key: &str| case[key].as_str().unwrap();
        let [gold, test] = ["gold", "test"].map(|key| Vec::from_iter(text(key).lines()));
        assert_eq!(
            run(&gold, &test, text("parameters")).report,
            text("report"),
            "{}",
            text("name")
        );
    }
}
