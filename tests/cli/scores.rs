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
fn folds_judge_each_sentence_by_a_model_that_never_saw_it() {
    let desk = Desk::trained();
    let tagging =
        |flags| desk.run(&format!("eval gold.mrg --json {flags}")).success().json()["tagging"].as_f64();
    assert!(tagging("--folds 5 --recipe spatter") < tagging("--model tiny.model"));
    desk.run("eval gold.mrg --folds 6").code(2).says("--folds must be from 2");
}
