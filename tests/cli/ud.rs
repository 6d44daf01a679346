//! `eval` and `check --ud` on CoNLL-U.

use crate::{Desk, Printed};

/// Rows are written with spaces for tabs, and without their last two columns.
fn conllu(text: &str) -> String {
    let line = |line: &str| match line.starts_with(|first: char| first.is_ascii_digit()) {
        true => line.replace(' ', "\t") + "\t_\t_\n",
        false => format!("{line}\n"),
    };
    text.lines().map(line).collect::<String>() + "\n"
}

const GOLD: &str = "# sent_id = a\n# text = Va au port\n1 Va aller VERB _ _ 0 root\n\
    2-3 au _ _ _ _ _ _\n2 à à ADP _ _ 4 case\n3 le le DET _ _ 4 det\n4 port port NOUN _ _ 1 obl\n\n\
    # sent_id = b\n# text = Il dort\n1 Il il PRON _ _ 2 nsubj\n2 dort dormir VERB _ _ 0 root";

#[test]
fn eval_aligns_other_tokens_and_sentences() {
    let desk = Desk::new();
    desk.write("gold.conllu", conllu(GOLD));
    let parsed = "1 Va va VERB _ _ 0 root\n2 au au ADP _ _ 3 case\n3 port port NOUN _ _ 1 obl\n\
        4 Il il PRON _ _ 5 nsubj\n5 dort dormir VERB _ _ 1 parataxis";
    desk.write("parsed.conllu", conllu(parsed));
    let run = |flags| desk.run(&format!("eval gold.conllu --predicted parsed.conllu {flags}"));
    let score = run("--json").success().stderr("").json();
    let keys = ["tokens", "sentence_splits", "words", "lemmas", "las", "clas", "mlas", "blex"];
    assert_eq!(
        keys.map(|key| format!("{:.2}", score[key].as_f64().unwrap())),
        ["100.00", "0.00", "72.73", "54.55", "54.55", "75.00", "50.00", "50.00"]
    );
    assert_eq!([&score["sentences"], &score["missing"]], [2, 0]);
    assert!(run("").out().contains("MLAS"));

    desk.write("parsed.conllu", conllu(GOLD.split_once("\n\n").unwrap().1));
    let score = run("--json").says("gold.conllu:1: parsed.conllu has no analysis").json();
    assert_eq!([&score["las"], &score["exact"]], [50.0, 50.0]);
    desk.write("parsed.conllu", conllu("1 Non non INTJ _ _ 0 root"));
    run("").code(2).says("no sentence has the words");
}

#[test]
fn check_lists_the_faults_of_ud_only_when_asked() {
    let desk = Desk::new();
    desk.write("good.conllu", conllu(GOLD));
    desk.run("check --ud good.conllu").success().stdout("");
    desk.write("bad.conllu", conllu(&GOLD.replace("= b", "= a").replace("PRON", "PRO")));
    desk.run("check bad.conllu").success();
    desk.run("check --ud bad.conllu").code(1).stdout(
        "bad.conllu:9: the sent_id `a` is repeated; see line 1\n\
         bad.conllu:11: `Il` has the unknown UPOS `PRO`\n",
    );
    let found = desk.run("check --ud bad.conllu --json").json();
    assert_eq!(found["faults"][1]["rule"], "unknown-upos");
    desk.run("check --ud gold.mrg")
        .code(1)
        .stdout("gold.mrg:1: this is Penn brackets, not CoNLL-U\n");
    desk.write("marked.conllu", format!("\u{feff}{}", conllu(GOLD)));
    assert!(desk.run("check --ud marked.conllu").code(1).out().contains("byte-order mark"));
}

#[test]
fn warnings_are_faults_only_with_strict() {
    let desk = Desk::new();
    desk.write("own.conllu", conllu(&GOLD.replace("DET _ _", "DET _ PronType=Art")));
    desk.run("check --ud own.conllu").success();
    desk.run("check --ud --strict own.conllu")
        .code(1)
        .stdout("own.conllu:11: warning: `Il` is a PRON without a PronType\n");
}

#[test]
fn text_without_a_model_becomes_blank_conllu_that_keeps_its_spaces() {
    let desk = Desk::new();
    desk.write("faro.txt", "El faro brilla. La niebla\nsube.\n\nLlueve.\n");
    let blank = desk.run("export faro.txt --input paragraphs --to conllu").success().out();
    let comments = Vec::from_iter(blank.lines().filter_map(|line| line.strip_prefix("# ")));
    assert_eq!(
        comments.join("|"),
        "newpar|sent_id = 1|text = El faro brilla.|sent_id = 2|text = La niebla sube.|\
        newpar|sent_id = 3|text = Llueve."
    );
    desk.write("line.txt", "Llueve (poco).\n");
    let line = desk.run("export line.txt --to conllu").success().out();
    assert!(line.contains("# text = Llueve (poco).\n") && line.contains("SpaceAfter=No"), "{line}");
}

#[test]
fn english_conllu_gets_the_bundled_model_and_another_language_gets_none() {
    let desk = Desk::new();
    desk.write("en.conllu", conllu("1 We _ _ _ _ _ _\n2 left _ _ _ _ _ _"));
    let parsed = desk.run("parse en.conllu").success().out();
    assert!(parsed.contains("\tleave\tVERB\t") && parsed.contains("\t2\tnsubj\t"), "{parsed}");
    desk.write("fr.conllu", conllu("1 Elle _ PRON _ _ 2 nsubj\n2 dormait _ VERB _ _ 0 root"));
    desk.run("eval fr.conllu").code(2);
}
