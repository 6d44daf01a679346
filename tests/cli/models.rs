//! `train`, `parse`, `tag`, `explain` and `model`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::{Desk, Printed};

#[test]
fn every_input_line_gets_one_output_line() {
    let desk = Desk::trained();
    let input = format!("The fog lifted.\r\n\r\n{}\nShe saw (two) seals", "fog ".repeat(5000));
    let run = desk.pipe(input, "parse --model tiny.model --bare").code(2);
    let output = run.says("-:3: the sentence has 5000 words").out();
    let lines: Vec<_> = output.lines().collect();
    assert_eq!(lines.iter().map(|line| line.is_empty()).collect::<Vec<_>>(), [false, true, true, false]);
    assert!(lines[0].contains(" fog)") && lines[3].contains(" -LRB-)"));
    desk.pipe("The ( fog\n\n", "tag --model tiny.model --input tokens").success();
    desk.pipe("The fog lifted.\n\n", "tag --model tiny.model").stdout("The/DT fog/NN lifted/VBD ./.\n\n");
    assert!(desk.pipe("fog/VBD\n", "parse --model tiny.model --input tagged").out().contains("(VBD fog)"));
}

#[test]
fn split_input_and_threads_give_the_same_output() {
    let desk = Desk::trained();
    let lines: Vec<_> =
        (0..60).map(|length| format!("We saw {}.\n", "the boat ".repeat(length % 7))).collect();
    let parse = |lines: &[String], flags| {
        desk.pipe(lines.concat(), &format!("parse --model tiny.model {flags}")).out()
    };
    assert_eq!(parse(&lines, ""), parse(&lines[..25], "--threads 1") + &parse(&lines[25..], ""));
}

#[test]
fn an_answer_comes_while_the_input_is_open_and_a_closed_pipe_ends_quietly() {
    let desk = Desk::trained();
    let mut command = desk.command("parse --model tiny.model");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    writeln!(input, "The tide turned.").unwrap();
    let mut answer = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    assert!(answer.contains("tide"));
    writeln!(input, "The fog lifted.").unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_treebank_is_parsed_by_its_words_and_explained() {
    let desk = Desk::trained();
    let words = desk.run("export gold.mrg --to tokens").out();
    let from_words = desk.pipe(words, "parse --model tiny.model --input tokens").out();
    desk.run("parse gold.mrg --model tiny.model").success().stdout(from_words);
    let parses =
        desk.pipe("We saw the tide.", "parse --model tiny.model --best 3 --json").json()["parses"].clone();
    assert!(
        parses[0]["log_probability"].as_f64() >= parses[1]["log_probability"].as_f64()
            && parses[1]["tree"].is_string()
    );
    let explained = desk.pipe("The fog lifted.", "explain --model tiny.model --json").json();
    assert!(explained["decisions"][0]["chosen"]["probability"].is_number());
}

#[test]
fn a_model_is_described_drawn_and_pruned_again() {
    let desk = Desk::trained();
    let pruned =
        desk.run("model tiny.model --prune significance --level 1e-9 --output cut.model --json").json();
    assert!(pruned["nodes"].as_u64() < pruned["nodes_grown"].as_u64());
    assert_eq!(desk.run("model cut.model --json").json()["nodes"], pruned["nodes"]);
    assert!(desk.run("model tiny.model --dot").success().out().starts_with("digraph"));
    desk.run("model tiny.model --classifier colour").code(2).says("--classifier takes");
}

#[test]
fn unreviewed_text_trains_nothing() {
    let desk = Desk::new();
    desk.write("raw.txt", "The fog lifted.\n");
    desk.run("train raw.txt --output raw.model").code(2).says("raw.txt: no sentence has an analysis");
}
