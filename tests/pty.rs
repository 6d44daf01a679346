//! The real program, in a real terminal.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use assert_cmd::Command;
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

const PROGRAM: &str = env!("CARGO_BIN_EXE_treebench");
const SAMPLE: &str = include_str!("../assets/sample.mrg");
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: mpsc::Receiver<Vec<u8>>,
    parser: vt100::Parser,
    _device: Box<dyn MasterPty + Send>,
}

impl Terminal {
    fn start(folder: &Path, arguments: &[&str]) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows: 24, cols: 80, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(PROGRAM);
        command.args(arguments);
        command.cwd(folder);
        ["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"].into_iter().for_each(|name| command.env(name, folder));
        command.env("TERM", "xterm-256color");
        command.env("VISUAL", "cp edited");
        command.env_remove("TREEBENCH_MODEL");
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 8192];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                _ = sender.send(bytes[..count].to_vec());
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        Self { child, keyboard, output, parser: vt100::Parser::default(), _device: pair.master }
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.keyboard.flush().unwrap();
        self
    }

    fn wait_until(&mut self, is_ready: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !is_ready(self.parser.screen()) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(error) => panic!("{error}, with this on screen:\n{}", self.parser.screen().contents()),
            }
        }
        self
    }

    fn see(&mut self, text: &str) -> &mut Self {
        self.wait_until(|screen| screen.contents().contains(text))
    }

    /// Sends SIGKILL, where the library's own `kill` would first send a hang-up.
    fn kill(&mut self) {
        let child: &mut dyn Child = &mut *self.child;
        match child.downcast_mut::<std::process::Child>() {
            Some(process) => process.kill().unwrap(),
            None => child.kill().unwrap(),
        }
        assert!(!self.child.wait().unwrap().success());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            _ = self.child.kill();
        }
    }
}

fn run(folder: &Path, arguments: &str, input: &str) -> String {
    let mut command = Command::new(PROGRAM);
    command.current_dir(folder).env("XDG_DATA_HOME", folder).args(arguments.split(' ')).write_stdin(input);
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

/// TREEBENCH_KILLS sets how many times.
#[test]
fn kills_at_random_moments_lose_no_verdict_that_was_shown() {
    let folder = workplace();
    let kills = std::env::var("TREEBENCH_KILLS").map_or(8, |kills| kills.parse().unwrap());
    let trees: Vec<_> = (0..kills * 12).map(|number| format!("( (NP (NN buoy) (CD {number})))\n")).collect();
    std::fs::write(folder.path().join("many.mrg"), trees.concat()).unwrap();
    let mut random = fastrand::Rng::with_seed(1995);
    for _ in 0..kills {
        let mut terminal = Terminal::start(folder.path(), &["many.mrg", "--model", "first.model"]);
        terminal.see("Gold").press("a").see("Accepted sentence");
        for _ in 0..random.usize(..10) {
            terminal.press("a");
            std::thread::sleep(Duration::from_micros(random.u64(..4000)));
        }
        terminal.kill();
        terminal.output.try_iter().for_each(|bytes| terminal.parser.process(&bytes));
        let screen = terminal.parser.screen().contents();
        // The header counts a verdict even before it is confirmed.
        let shown = screen.split("✓ ").nth(1).unwrap().split(' ').next().unwrap().replace(',', "");
        let kept = run(folder.path(), "export many.mrg --reviewed --to oneline", "");
        assert!(kept.starts_with(&trees[..shown.parse().unwrap()].concat()), "{screen}");
    }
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
        terminal.see("Gold").press("\x1b[Hr").see("Relabel").press(label).press("\r").see("corrected");
        let process = terminal.child.process_id().unwrap().to_string();
        Command::new("sh").args(["-c", &format!("kill -s {signal} {process}")]).assert().success();
        if signal == "TERM" {
            terminal.wait_until(|screen| !screen.alternate_screen() && !screen.hide_cursor());
        }
        terminal.child.wait().unwrap();
        assert!(run(folder.path(), "export few.mrg --reviewed --to oneline", "").contains(label));
    }
}
