//! `eval`, `errors`, `draw` and `agree`.

use crate::{Desk, Printed, TREES};

#[test]
fn a_missing_sentence_costs_recall_and_shifts_nothing() {
    let desk = Desk::new();
    desk.write("parsed.mrg", TREES.split_once('\n').unwrap().1);
    let run = desk.run("eval gold.mrg --predicted parsed.mrg --json").success();
    let score = run.says("gold.mrg:1: parsed.mrg has no analysis").json();
    assert_eq!([&score["precision"], &score["exact"]], [100.0, 80.0]);
    desk.write("other.mrg", "( (NP (NN gulls)))");
    desk.run("eval gold.mrg --predicted other.mrg").code(2).says("no sentence has the words");
}

#[test]
fn evalb_puts_back_a_disputed_quote_and_names_what_it_leaves_out() {
    let desk = Desk::new();
    let tree = |tag: &str| format!("(S (NP (NNS crews) ({tag} ')) (NNS boats))\n");
    desk.write("gold.mrg", tree("POS").repeat(2));
    desk.write("parsed.mrg", tree("''") + &tree("POS"));
    let run = |parameters: &str| {
        desk.write("own.prm", format!("MAX_ERROR 0\nDELETE_LABEL ''\n{parameters}"));
        desk.run("eval gold.mrg --predicted parsed.mrg --params own.prm --evalb").success()
    };
    let report = run("").says("1 : Length unmatch (3|2)").out();
    assert!(report.contains("Number of Valid sentence  =      1"));
    let report = run("QUOTE_LABEL ''\nQUOTE_LABEL POS\n").stderr("").out();
    assert!(
        report.contains("Number of Valid sentence  =      2")
            && report.contains("accuracy          =  83.33")
    );
}

#[test]
fn evalb_reads_lines_as_they_are_and_gives_up_past_max_error() {
    let desk = Desk::new();
    let tree = "( (S (NP (NN fog)) (VP (VBD lifted))))\n";
    desk.write("gold.mrg", tree.repeat(4));
    desk.write("parsed.mrg", format!("\n( (S (NN fog) (VBD lifted))\n{tree}"));
    let line = "eval gold.mrg --predicted parsed.mrg --evalb";
    let run = desk.run(line).success();
    run.says("2 : Bracketing is unbalanced").says("4 : Number of lines unmatch");
    assert!(run.out().contains("   1    2    2  ") && run.out().contains(" 4     4     4 "));
    desk.write("own.prm", "MAX_ERROR 0\nCOLOUR red\n");
    let run = desk.run(&format!("{line} --params own.prm")).code(2);
    run.says("own.prm:2: `COLOUR`").says("more than MAX_ERROR 0");
    assert_eq!(run.out().lines().count(), 6);
}

#[test]
fn folds_judge_each_sentence_by_a_model_that_never_saw_it() {
    let desk = Desk::trained();
    let tagging = |flags| {
        desk.run(&format!("eval gold.mrg --json {flags}")).success().json()["tagging"].as_f64()
    };
    assert!(tagging("--folds 5 --recipe spatter") < tagging("--model tiny.model"));
    desk.run("eval gold.mrg --folds 6").code(2).says("--folds must be from 2");
}

/// With the second sentence's PP attached to its object.
fn misparsed() -> String {
    TREES.replace(
        "(NP (NNS seals)) (PP (IN through) (NP (NNS binoculars)))",
        "(NP (NP (NNS seals)) (PP (IN through) (NP (NNS binoculars))))",
    )
}

#[test]
fn errors_are_classified_listed_and_reported() {
    let desk = Desk::new();
    desk.write("parsed.mrg", misparsed());
    let class = &desk
        .run("errors gold.mrg --predicted parsed.mrg --json --html report.html")
        .success()
        .json()["classes"][0];
    assert_eq!(
        (class["name"].as_str(), class["errors"].as_u64(), class["brackets"].as_u64()),
        (Some("PP attachment"), Some(1), Some(1))
    );
    let report = desk.read("report.html");
    assert!(
        report.contains("<a href=\"#s2\">")
            && report.contains("<article id=\"s2\">")
            && report.contains(">binoculars</text>")
    );
    assert!(
        desk.run("errors gold.mrg --predicted parsed.mrg --list")
            .out()
            .starts_with("gold.mrg:2: She saw")
    );
    let comparison = desk
        .run("errors gold.mrg --predicted parsed.mrg --against gold.mrg --json")
        .success()
        .json();
    assert_eq!(comparison["tables"][1]["rows"][0]["where"], "gold.mrg:2");
    assert!(
        desk.run("draw gold.mrg --sentence 2 --predicted parsed.mrg --to latex")
            .out()
            .contains("[{NP}, draw, red")
    );
    desk.run("draw gold.mrg --sentence 6").code(2).says("the input has 5 sentences");
}

#[test]
fn a_models_errors_lead_to_the_decision_that_went_astray() {
    let desk = Desk::trained();
    desk.write("odd.mrg", "( (S (NP (DT The)) (VP (NN fog) (VBD lifted)) (. .)))");
    let listed = desk.run("errors odd.mrg --model tiny.model --list --why --json").success().json();
    assert_eq!(listed["at_fault"], "model");
    assert!(listed["first_astray"]["chosen"]["probability"].as_f64() < Some(0.5));
    assert!(
        desk.run("errors odd.mrg --model tiny.model --why")
            .success()
            .out()
            .contains("Search or model")
    );
}

#[test]
fn the_odd_tree_out_is_the_first_suspect() {
    let desk = Desk::new();
    desk.write("gold.mrg", [TREES.repeat(3), misparsed(), TREES.repeat(3)].concat());
    let found =
        desk.run("errors gold.mrg --suspects --folds 2 --recipe spatter --json").success().json();
    assert_eq!(
        [&found["tables"][0]["rows"][0]["where"], &found["tables"][1]["rows"][0]["where"]],
        ["gold.mrg:17"; 2]
    );
}

#[test]
fn agreement_needs_two_annotators() {
    let desk = Desk::new();
    desk.run("rewrite 'NN=n' 'relabel n NNP' gold.mrg --apply").success();
    desk.run("agree gold.mrg").code(2).says("those of first;");
    desk.run("rewrite 'NN=n < fog|tide' 'relabel n NNP' gold.mrg --apply --annotator second")
        .success();
    desk.run("rewrite 'VBD=n < turned' 'relabel n VBN' gold.mrg --apply --annotator second")
        .success();
    let agreement = desk.run("agree gold.mrg --json").success().json();
    assert_eq!(
        (agreement["pairs"][0]["sentences"].as_u64(), agreement["pairs"][0]["identical"].as_f64()),
        (Some(2), Some(50.0))
    );
    assert_eq!(agreement["disagreements"][0]["where"], "gold.mrg:4");
}
