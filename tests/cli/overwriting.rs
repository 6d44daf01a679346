//! No output replaces a journal or an input.

use super::*;

const JOURNAL: &str = ".treebench/gold.mrg.first.jsonl";
/// Every way to name an output. The last word is its flag.
const WRITERS: [&str; 4] = [
    "export gold.mrg --to json --output",
    "train gold.mrg --recipe spatter --output",
    "model tiny.model --output",
    "errors gold.mrg --predicted gold.mrg --html",
];

fn corrected() -> Desk {
    let desk = Desk::trained();
    desk.run("rewrite 'VBD=n' 'relabel n VBN' gold.mrg --apply").success();
    desk
}

#[track_caller]
fn assert_refused(desk: &Desk, command: &str, output: &str, cause: &str) {
    let (before, flag) = (fs::read(desk.path(output)).ok(), command.rsplit(' ').next().unwrap());
    desk.run(&format!("{command} {output}"))
        .code(2)
        .says(cause)
        .says(&format!("choose another {flag}"));
    assert_eq!(fs::read(desk.path(output)).ok(), before);
}

#[test]
fn nothing_is_written_among_journals() {
    let desk = corrected();
    for command in WRITERS {
        for output in [JOURNAL, ".treebench/new", "other/.treebench/new", "other/../.treebench/new"]
        {
            assert_refused(&desk, command, output, "journals");
        }
        desk.run(&format!("{command} .treebench/../allowed")).success();
    }
    assert_refused(&desk, "export gold.mrg --output", ".treebench/", "journals");
    assert_refused(&desk, "man --output", ".treebench", "journals");
    assert_refused(
        &desk,
        "experiment boosting --train gold.mrg --test gold.mrg --events",
        ".treebench",
        "journals",
    );
    if cfg!(target_os = "linux") {
        assert_refused(&desk, WRITERS[0], ".home/treebench/journals/any/new", "journals");
    }
}

#[test]
fn no_input_is_replaced() {
    let desk = corrected();
    for name in ["parsed.mrg", "parsed/one.mrg"] {
        desk.write(name, TREES);
    }
    desk.write("empty", "");
    for (command, output) in [
        ("export gold.mrg --output", "new/../gold.mrg"),
        ("train gold.mrg --from tiny.model --output", "tiny.model"),
        ("train gold.mrg --questions empty --output", "empty"),
        ("train gold.mrg --text parsed --output", "parsed/one.mrg"),
        ("model tiny.model --prune significance --output", "tiny.model"),
        ("errors gold.mrg --model tiny.model --html", "tiny.model"),
        ("errors gold.mrg --grammar empty --html", "empty"),
        ("errors gold.mrg --predicted parsed.mrg --html", "parsed.mrg"),
        ("errors gold.mrg --predicted parsed --html", "parsed/one.mrg"),
        ("errors gold.mrg --predicted gold.mrg --against parsed.mrg --html", "parsed.mrg"),
    ] {
        assert_refused(&desk, command, output, "one of the input files");
    }
    // What an earlier run wrote into an input folder is no input.
    for _ in 0..2 {
        desk.run("train parsed --recipe spatter --text parsed --output parsed/own.model").success();
        desk.run("errors gold.mrg --predicted parsed --html parsed/report.html").success();
    }
}

#[cfg(unix)]
#[test]
fn links_are_followed() {
    let desk = corrected();
    let link =
        |target: &str, name: &str| std::os::unix::fs::symlink(target, desk.path(name)).unwrap();
    link(JOURNAL, "soft");
    link(".treebench", "folder");
    link(".treebench/absent", "dangling");
    fs::hard_link(desk.path(JOURNAL), desk.path("hard")).unwrap();
    for output in ["soft", "hard", "folder/new", "dangling"] {
        assert_refused(&desk, WRITERS[0], output, "journals");
    }
    link("tiny.model", "alias");
    assert_refused(&desk, WRITERS[2], "alias", "one of the input files");

    fs::rename(desk.path(".treebench"), desk.path("shared")).unwrap();
    link("shared", ".treebench");
    assert_refused(&desk, WRITERS[0], "shared/new", "journals");
}
