//! `train`, `parse`, `tag`, `explain` and `model`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::{Desk, Printed, TREES};

#[test]
fn every_input_line_gets_one_output_line() {
    let desk = Desk::trained();
    let input = format!("The fog lifted.\r\n\r\n{}\nShe saw (two) seals", "fog ".repeat(5000));
    let run = desk.pipe(input, "parse --model tiny.model --bare").code(2);
    let output = run.says("-:3: the sentence has 5000 words").out();
    let lines: Vec<_> = output.lines().collect();
    assert_eq!(
        lines.iter().map(|line| line.is_empty()).collect::<Vec<_>>(),
        [false, true, true, false]
    );
    assert!(lines[0].contains(" fog)") && lines[3].contains(" -LRB-)"));
    desk.pipe("The ( fog\n\n", "tag --model tiny.model --input tokens").success();
    desk.pipe("The fog lifted.\n\n", "tag --model tiny.model")
        .stdout("The/DT fog/NN lifted/VBD ./.\n\n");
    assert!(
        desk.pipe("fog/VBD\n", "parse --model tiny.model --input tagged")
            .out()
            .contains("(VBD fog)")
    );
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
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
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
fn piped_trees_are_answered_as_they_arrive_and_as_their_file_is() {
    let desk = Desk::trained();
    let trees = TREES.replacen('\n', "\n\n", 1) + ")\n";
    desk.write("gaps.mrg", &trees);
    let from_file =
        desk.run("parse gaps.mrg --model tiny.model").success().says("gaps.mrg:7: a stray").out();
    assert_eq!(from_file.lines().position(str::is_empty), Some(1));
    desk.pipe(trees, "parse --model tiny.model").success().stdout(from_file).says("-:7: a stray");

    let mut child = desk
        .command("tag --model tiny.model")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "( (S (NP (X The) (X tide))\n     (VP (X turned))))")
        .unwrap();
    let mut answer = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    assert_eq!(answer, "The/DT tide/NN turned/VBD\n");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_treebank_is_parsed_by_its_words_and_explained() {
    let desk = Desk::trained();
    let words = desk.run("export gold.mrg --to tokens").out();
    let from_words = desk.pipe(words, "parse --model tiny.model --input tokens").out();
    desk.run("parse gold.mrg --model tiny.model").success().stdout(from_words);
    let parses =
        desk.pipe("We saw the tide.", "parse --model tiny.model --best 3 --json").json()["parses"]
            .clone();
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
    let pruned = desk
        .run("model tiny.model --prune significance --level 1e-9 --output cut.model --json")
        .json();
    assert!(pruned["nodes"].as_u64() < pruned["nodes_grown"].as_u64());
    assert_eq!(desk.run("model cut.model --json").json()["nodes"], pruned["nodes"]);
    assert!(desk.run("model tiny.model --dot").success().out().starts_with("digraph"));
    desk.run("model tiny.model --classifier colour").code(2).says("--classifier takes");
    desk.run("model tiny.model --tree 2").code(2).says("--tree is at most 1");
    assert_eq!(desk.run("model tiny.model --depth 1").success().out().lines().count(), 3);
}

#[test]
fn a_models_text_is_plain_and_its_json_keeps_the_stored_names() {
    let desk = Desk::trained();
    desk.run("model tiny.model --prune significance --level 1e-9 --output cut.model").success();
    let heading = "in its phrase, reading from left to right (`extension`)";
    let text = desk.run("model cut.model").success().out();
    assert!(
        [heading, "Asks most: ", "pruning took"].iter().all(|own| text.contains(own)),
        "{text}"
    );
    assert!(desk.run("model cut.model --questions").success().out().contains(heading));
    let outline = desk.run("model cut.model --depth 9").success().out();
    assert!(outline.contains("ends its phrase") && outline.contains("Pruned because"), "{outline}");

    assert_eq!(desk.run("model cut.model --json").json()["classifiers"][0]["name"], "extension");
    let tables = desk.run("model cut.model --questions --json").json();
    assert_eq!(tables["tables"][0]["title"], "extension: questions by importance");
    let root = &desk.run("model cut.model --depth 0 --json").json()["nodes"][0];
    assert!(root["distribution"]["right"].is_number() && root["events"].is_number());
}

#[test]
fn unreviewed_text_trains_nothing() {
    let desk = Desk::new();
    desk.write("raw.txt", "The fog lifted.\n");
    desk.run("train raw.txt --output raw.model")
        .code(2)
        .says("raw.txt: no sentence has an analysis");
}

#[test]
fn restoring_keeps_failed_parses_and_writes_indices_as_asked() {
    let desk = Desk::new();
    desk.write("gold.mrg", TREES.repeat(5));
    desk.run("train gold.mrg --recipe johnson --output empties.model").success();
    let bare = "( (S (NP (NNS Nets)) (VP (VBD were) (VP (VBN mended))) (. .)))";
    let full = TREES.lines().nth(2).unwrap().replace(" )", ")");
    desk.pipe(format!("{bare}\n\n{bare}\n"), "restore - --model empties.model")
        .stdout(format!("{full}\n\n{full}\n"));
    assert!(
        desk.pipe(bare, "restore - --model empties.model --indices parent")
            .out()
            .contains("(NP-1 (-NONE- *))")
    );
    assert_eq!(
        desk.run("eval gold.mrg --model empties.model --gold-trees --json").json()["with_antecedents"],
        100.0
    );
}

#[test]
fn dependencies_are_answered_in_their_own_format() {
    let desk = Desk::new();
    let conllu =
        desk.run("export gold.mrg --to conllu").out().replace("\t_\tPhrase=", "\t9:leak\tPhrase=");
    desk.write("gold.conllu", format!("# text = The fog lifted.\n{conllu}"));
    desk.run("train gold.conllu --rounds 5 --output links.model").success();
    let parsed = desk.run("parse gold.conllu --model links.model").success().out();
    assert!(
        parsed.starts_with("# text = The fog lifted.\n1\tThe\t")
            && parsed.contains("Phrase=")
            && !parsed.contains("leak")
    );
    desk.pipe(desk.read("gold.conllu"), "parse --model links.model").stdout(parsed.clone());
    let score = |input: String, flags: &str| {
        desk.pipe(input, &format!("eval gold.conllu --json {flags}")).json()["las"]
            .as_f64()
            .unwrap()
    };
    assert_eq!(score(parsed, "--predicted -"), score(String::new(), "--model links.model"));
}

#[test]
fn piped_text_may_have_any_encoding() {
    let desk = Desk::trained();
    let text = "The café closed.\r\n“We” left.\r\n";
    let expected = desk.pipe(text, "tag --model tiny.model").out();
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    desk.pipe(utf16, "tag --model tiny.model").stdout(expected.clone()).stderr("");
    let legacy = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    desk.pipe(legacy, "tag --model tiny.model").stdout(expected).says("read as windows-1252");
}

#[test]
fn a_parse_without_the_grammar_is_told_once() {
    let desk = Desk::new();
    desk.run("train gold.mrg --recipe atr --output atr.model").success();
    desk.write("grammar.txt", "ROOT -> NP\nNP -> NNP\n");
    desk.pipe("The fog lifted.", "parse --model atr.model --grammar grammar.txt")
        .success()
        .stderr("-:1: parsed without the grammar: the grammar has no parse\n");
}

#[test]
fn adapting_learns_corrections_last_with_or_without_designators() {
    let desk = Desk::new();
    desk.run("train gold.mrg --quick --output base.model").success();
    desk.run("rewrite 'NN=tag < fog' 'relabel tag NNP' gold.mrg --apply").success();
    let exported = desk.run("export gold.mrg --to oneline").out();
    let (corrected, others) = exported.split_once('\n').unwrap();
    desk.write("reordered.mrg", format!("{others}{corrected}\n"));
    let adapted = |input: &str| {
        desk.run(&format!("train {input} --from base.model --output new.model")).success();
        std::fs::read(desk.path("new.model")).unwrap()
    };
    let expected = adapted("reordered.mrg");
    assert!(adapted("gold.mrg") == expected && adapted("gold.mrg --no-designators") == expected);
}

#[test]
fn an_option_that_the_recipe_ignores_is_told() {
    let run = Desk::new().run("train gold.mrg --recipe lin --text gold.mrg --output lin.model");
    run.success().says("--text has no effect on recipe lin");
}

#[cfg(unix)]
#[test]
fn saving_a_model_through_a_link_keeps_the_link() {
    let desk = Desk::trained();
    std::os::unix::fs::symlink("tiny.model", desk.path("latest.model")).unwrap();
    desk.run("train gold.mrg --recipe lin --output latest.model").success();
    assert!(desk.path("latest.model").is_symlink());
    assert_eq!(desk.run("model tiny.model --json").json()["recipe"], "lin");
}

#[test]
fn a_share_names_the_tree_and_node_that_the_model_command_shows() {
    let desk = Desk::new();
    desk.run("train gold.mrg --rounds 4 --output few.model").success();
    let explained = desk.pipe("We saw the tide.", "explain --model few.model --json").json();
    let mut decisions = explained["decisions"].as_array().unwrap().iter();
    let decision = decisions.find(|decision| decision["classifier"] == "extension").unwrap();
    let share = &decision["evidence"]["shares"][0];
    let (tree, node) = (&share["place"]["tree"], &share["place"]["node"]);
    let path = desk
        .run(&format!("model few.model --classifier extension --tree {tree} --node {node} --json"));
    assert_eq!(
        path.json()["nodes"].as_array().unwrap().last().unwrap()["question"],
        share["question"]
    );
}

#[test]
fn a_tree_without_tags_is_no_plain_text() {
    let desk = Desk::new();
    desk.run("train gold.mrg --recipe lin --output lin.model").success();
    desk.pipe("( (S ships (VP sail away)))", "explain --gold --model lin.model").success();
    desk.pipe("Ships sail.", "explain --gold --model lin.model")
        .code(2)
        .says("--gold needs a treebank");
}

#[test]
fn a_question_file_adds_to_the_recipes_questions_or_replaces_them() {
    let desk = Desk::new();
    desk.write("own.txt", "node.{word label}\nleft.extension\n");
    desk.write("partial.txt", "for label\nnode.word\n");
    let train = |flags: &str| desk.run(&format!("train gold.mrg --recipe spatter -o m {flags}"));
    let features = |flags: &str| {
        let model = train(&format!("{flags} --json")).success().json();
        model["classifiers"][0]["features"].as_u64().unwrap()
    };
    assert_eq!(features("--questions own.txt"), features("") + 3);
    assert_eq!(features("--only-questions own.txt"), 3);
    assert!(desk.pipe("The fog lifted.", "parse --model m").success().out().contains("fog"));
    train("--only-questions partial.txt").code(2).says("partial.txt:2:1: no question is `for tag`");
}

#[test]
fn haruno_can_do_without_head_words() {
    let desk = Desk::new();
    // Only the first bunsetsu's noun tells which verb it modifies.
    let sentence = |noun: &str, head: usize| {
        let word = |form: &str, part: &str| format!("{form} {form} {form} {part} 0 * 0 * 0 * 0\n");
        let (noun, verb) = (word(noun, "名詞"), word("見る", "動詞"));
        format!("# S-ID:{head}\n* {head}D\n{noun}* 2D\n{verb}* -1D\n{verb}EOS\n")
    };
    desk.write("nouns.knp", (sentence("霧", 1).repeat(3) + &sentence("船", 2)).repeat(20));
    let uas = |flags: &str| {
        desk.run(&format!("train nouns.knp --recipe haruno -o m {flags}")).success();
        desk.run("eval nouns.knp --model m --json").json()["uas"].as_f64().unwrap()
    };
    assert_eq!([uas(""), uas("--head-words 0")], [100.0, 87.5]);
}
