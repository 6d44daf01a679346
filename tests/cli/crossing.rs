//! Treebanks whose branches cross, and files that are not read.

use crate::{Desk, Printed};

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("a.export", include_str!("../fixtures/crossing/harbour.export"));
    desk.write("a.xml", include_str!("../fixtures/crossing/harbour.xml"));
    desk.write("a.dbr", include_str!("../fixtures/crossing/harbour.dbr"));
    desk
}

#[test]
fn several_files_become_one_with_their_own_ids() {
    let desk = desk();
    desk.run("export a.export a.xml gold.mrg --to tiger --output all.xml").success();
    let all = desk.read("all.xml");
    assert_eq!((all.matches("<corpus").count(), all.matches("<s id=\"s9\">").count()), (1, 1));
    desk.run("check all.xml").success();
    let run = desk.run("export a.xml --to discbracket").success();
    assert_eq!(run.says("secondary edges").out(), desk.read("a.dbr").replace("\tchecked", ""));
}

#[test]
fn training_raises_crossing_branches_and_parsing_answers_in_the_format() {
    let desk = desk();
    let run = desk.run("train a.export --recipe spatter --output own.model").success();
    run.says("crossing branches are raised in 1 of the trees");
    for name in ["a.export", "a.xml", "a.dbr"] {
        let parsed = desk.run(&format!("parse {name} --model own.model")).success().out();
        assert_eq!(desk.pipe(desk.read(name), "parse --model own.model").success().out(), parsed);
        assert_eq!(parsed.contains("kommen"), name != "a.dbr");
        desk.write("parsed", parsed);
        desk.run("check parsed").success();
        let score = desk.run(&format!("eval {name} --predicted parsed --json")).success().json();
        assert!(score["missing"] == 0 && score["tagging"].as_f64().unwrap() > 50.0, "{score}");
    }
    desk.write("b.xml", desk.read("a.xml"));
    let joined = desk.run("parse a.xml b.xml --model own.model").success().out();
    assert_eq!(["<corpus", "</corpus>"].map(|tag| joined.matches(tag).count()), [1, 1]);
    assert_eq!(["<s id=\"s7\"", "<s id=\"s8\""].map(|tag| joined.matches(tag).count()), [2, 2]);
}

#[test]
fn markup_is_text_only_when_asked() {
    let desk = Desk::trained();
    desk.write("pages/a.html", "<p>The fog lifted.</p>\n");
    desk.run("export pages").code(2).says("a.html:1: this is XML");
    desk.pipe(desk.read("pages/a.html"), "parse --model tiny.model").code(2).says("--input text");
    desk.run("parse pages/a.html --model tiny.model --input text").success();
}
