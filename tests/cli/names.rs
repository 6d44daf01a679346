//! Files and folders that happen to have a model's name.

use super::*;

const SENTENCE: &str = "The fog lifted.";

#[test]
fn a_file_that_is_no_model_does_not_hide_the_model_of_its_name() {
    let desk = Desk::trained();
    let expected = desk.pipe(SENTENCE, "parse --model tiny.model").success().out();
    let listing = desk.run("model --json").out();
    for folder in [".home/treebench", ".home/Library/Application Support/treebench"] {
        desk.write(
            &format!("{folder}/models/mine.model"),
            fs::read(desk.path("tiny.model")).unwrap(),
        );
    }
    desk.write("english-tree", "Hello.");
    desk.run("model english-tree").success();
    desk.run("model ./english-tree").code(2).says("not a treebench model");
    // Windows keeps its data folder whatever the environment says.
    if cfg!(windows) {
        return;
    }
    assert_ne!(desk.run("model --json").out(), listing);
    for name in ["mine", "mine/notes"] {
        desk.write(name, "Hello.");
        assert_eq!(desk.pipe(SENTENCE, "parse --model mine").success().out(), expected);
        let mut command = assert_cmd::Command::from_std(desk.command("parse"));
        assert_eq!(
            command.env("TREEBENCH_MODEL", "mine").write_stdin(SENTENCE).assert().out(),
            expected
        );
        desk.run("errors gold.mrg --model tiny.model --against mine").success();
        desk.run("train gold.mrg --from mine --output adapted.model").success();
        fs::remove_file(desk.path(name)).unwrap();
    }
}

#[test]
fn a_model_in_the_working_folder_is_used_only_when_named() {
    let desk = Desk::trained();
    fs::copy(desk.path("tiny.model"), desk.path("english")).unwrap();
    let parse = |flags: &str| desk.pipe(SENTENCE, &format!("parse --json {flags}")).success().out();
    assert_eq!(parse("--model english"), parse("--model tiny.model"));
    assert_ne!(parse(""), parse("--model tiny.model"));
}

#[test]
fn a_parsers_output_may_have_a_models_name() {
    let desk = Desk::new();
    desk.write("japanese", TREES);
    let comparison =
        desk.run("errors gold.mrg --predicted gold.mrg --against japanese --json").success().json();
    assert_eq!(comparison["second"]["f1"], 100.0);
}
