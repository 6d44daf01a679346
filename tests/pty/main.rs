//! The real program, in a real terminal.

mod kills;
mod replay;
mod teams;
mod terminal;

use std::path::Path;

use assert_cmd::Command;

use terminal::{PROGRAM, Terminal};

const SAMPLE: &str = include_str!("../../assets/sample.mrg");

fn run(folder: &Path, arguments: &str, input: &str) -> String {
    let mut command = Command::new(PROGRAM);
    command
        .current_dir(folder)
        .env("XDG_DATA_HOME", folder)
        .args(arguments.split(' '))
        .write_stdin(input);
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

/// A folder with a few sample trees, and a model trained on them.
fn workplace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("few.mrg"),
        SAMPLE.split("\n\n").take(12).collect::<Vec<_>>().join("\n"),
    )
    .unwrap();
    run(folder.path(), "train few.mrg --recipe spatter --output first.model", "");
    folder
}

#[test]
fn work_on_raw_text_survives_a_kill_and_teaches_a_model() {
    let folder = workplace();
    let (folder, corrected) = (folder.path(), "We ate noodles with chopsticks.");
    let text = [
        "The ferry leaves at dawn.",
        "I think the tide has turned.",
        "Nora wants rope.",
        corrected,
        "The nets were mended.",
    ];
    std::fs::write(folder.join("raw.txt"), text.join("\n")).unwrap();
    assert!(!run(folder, "parse --model first.model", corrected).contains("FRAG"));

    let mut terminal = Terminal::start(folder, &["raw.txt", "--model", "first.model"]);
    terminal.see("1/5").press("aaa").see("Accepted sentence 3").see("Predicted");
    // Home goes to the top node, which is relabelled.
    terminal
        .press("\x1b[Hr")
        .see("Relabel")
        .press("FRAG\r")
        .see("draft")
        .press("a")
        .see("Accepted sentence 4");
    terminal.kill();

    let mut terminal = Terminal::start(folder, &["raw.txt", "--model", "first.model"]);
    terminal.see("5/5").see("✓ 3 ✎ 1").press("[").see("corrected").see("FRAG").press("q");
    terminal.wait_until(|screen| !screen.alternate_screen() && !screen.hide_cursor());
    assert!(terminal.child.wait().unwrap().success());

    let reviewed = run(folder, "export raw.txt --reviewed --to oneline", "");
    assert_eq!(reviewed.lines().count(), 4);
    run(folder, "train raw.txt --output second.model", "");
    assert!(run(folder, "parse --model second.model", corrected).contains("(FRAG"));
}

#[cfg(unix)]
#[test]
fn an_outside_editor_changes_the_tree_and_the_screen_comes_back() {
    let folder = workplace();
    std::fs::write(folder.path().join("edited"), "( (FRAG (NNS Puffins)))").unwrap();
    let mut terminal = Terminal::start(folder.path(), &["few.mrg", "--model", "first.model"]);
    terminal
        .see("Gold")
        .press("B")
        .see("corrected")
        .see("Puffins")
        .wait_until(vt100::Screen::alternate_screen);
}

#[cfg(unix)]
#[test]
fn an_edit_outlives_a_hang_up_and_sigterm_gives_the_terminal_back() {
    let folder = workplace();
    for (signal, label) in [("TERM", "FRAG"), ("HUP", "SINV")] {
        let mut terminal = Terminal::start(folder.path(), &["few.mrg", "--model", "first.model"]);
        terminal
            .see("Gold")
            .press("\x1b[Hr")
            .see("Relabel")
            .press(label)
            .press("\r")
            .see("corrected");
        let process = terminal.child.process_id().unwrap().to_string();
        Command::new("sh").args(["-c", &format!("kill -s {signal} {process}")]).assert().success();
        if signal == "TERM" {
            terminal.wait_until(|screen| !screen.alternate_screen() && !screen.hide_cursor());
        }
        terminal.child.wait().unwrap();
        assert!(run(folder.path(), "export few.mrg --reviewed --to oneline", "").contains(label));
    }
}

#[cfg(unix)]
#[test]
fn an_editor_may_have_quotes_and_spaces() {
    let folder = workplace();
    std::os::unix::fs::symlink("/bin/sh", folder.path().join("my sh")).unwrap();
    let script = |word: &str| format!("-c 'echo \"( (NP (NNS {word})))\" > \"$0\"'");
    for (editor, shown) in [
        (format!("'./my sh' {}", script("Puffins")), "Puffins"),
        (format!("./my sh {}", script("Gannets")), "Gannets"),
        ("'./my sh".to_owned(), "VISUAL has a quote that is never closed"),
    ] {
        let mut terminal =
            Terminal::with_editor(folder.path(), &["few.mrg", "--model", "first.model"], &editor);
        terminal.see("Gold").press("B").see(shown).wait_until(vt100::Screen::alternate_screen);
    }
}
