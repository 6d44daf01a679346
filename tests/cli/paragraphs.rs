//! `--input paragraphs`.

use super::{Desk, Printed};

const TEXT: &str = "The fog lifted. She saw seals through the old binoculars that\nDr. Lee gave her. “Nets were mended.”\n\nThe tide turned.\n";
const WORDS: &str = "# text = Il part du port.\n1\tIl\til\tPRON\t_\t_\t2\tnsubj\t_\t_\n\
    2\tpart\tpartir\tVERB\t_\tMood=Ind\t0\troot\t_\t_\n3-4\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n\
    3\tde\tde\tADP\t_\t_\t5\tcase\t_\t_\n4\tle\tle\tDET\t_\t_\t5\tdet\t_\t_\n\
    5\tport\tport\tNOUN\t_\t_\t2\tobl\t_\tSpaceAfter=No\n6\t.\t.\tPUNCT\t_\t_\t2\tpunct\t_\t_\n\n";

#[test]
fn a_phrase_model_gives_a_tree_for_each_sentence() {
    let desk = Desk::trained();
    desk.write("story.txt", TEXT);
    for command in ["parse", "tag"] {
        let out = desk
            .run(&format!("{command} story.txt --model tiny.model --input paragraphs"))
            .success()
            .out();
        let lines: Vec<_> = out.lines().collect();
        assert!(lines.len() == 4 && lines[1].contains("She") && lines[1].contains("Lee"), "{out}");
    }
}

#[test]
fn running_text_without_the_flag_gets_a_note_and_a_tree_for_each_line() {
    let desk = Desk::trained();
    desk.write("story.txt", TEXT);
    let run = desk.run("parse story.txt --model tiny.model").success();
    assert_eq!(run.says("pass --input paragraphs").out().lines().count(), 4);
    desk.write("lines.txt", "The fog lifted.\nDr. Lee saw seals.\n");
    assert_eq!(desk.run("parse lines.txt --model tiny.model").success().err(), "");
}

#[test]
fn one_annotated_sentence_is_enough_to_turn_text_into_conllu() {
    let desk = Desk::new();
    desk.write("one.conllu", WORDS);
    desk.write("story.txt", "Il part du\r\nport. Il part du port.\r\n\r\nIl part\0 du port.");
    desk.run("train one.conllu --output one.model").success();
    let out = desk.run("parse story.txt --model one.model --input paragraphs").success().out();
    let comments: Vec<_> =
        out.lines().filter(|line| line.starts_with("# ") && !line.starts_with("# text")).collect();
    assert_eq!(
        comments,
        ["# newpar", "# sent_id = 1", "# sent_id = 2", "# newpar", "# sent_id = 3"]
    );
    for row in [
        "# text = Il part du port.\n",
        "\n3-4\tdu\t",
        "\n2\tpart\tpartir\tVERB\t_\tMood=Ind\t",
        "\tSpaceAfter=No\n6\t.\t",
    ] {
        assert_eq!(out.matches(row).count(), 3, "{row} in\n{out}");
    }
}

#[test]
fn the_workbench_splits_a_text_once_into_a_file_beside_it() {
    let desk = Desk::trained();
    desk.write("one.conllu", WORDS);
    desk.run("train one.conllu --output one.model").success();
    desk.write("story.txt", TEXT);
    desk.write("conte.txt", "Il part du port. Il part du port.");
    for (text, model) in [("story", "tiny"), ("conte", "one"), ("conte", "tiny")] {
        desk.run(&format!("{text}.txt --input paragraphs --model {model}.model"))
            .code(2)
            .says("needs a terminal");
    }
    assert_eq!(desk.read("story.sentences.txt").lines().nth(2), Some("“Nets were mended.”"));
    assert_eq!(desk.read("conte.sentences.conllu").matches("\n3-4\tdu\t_\t").count(), 2);
    assert!(!desk.path("conte.sentences.txt").exists());
    desk.run("train conte.sentences.conllu --output none.model")
        .code(2)
        .says("no sentence has an analysis");
}
