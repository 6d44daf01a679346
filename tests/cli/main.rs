//! The real binary, run as users run it.

mod corpora;
mod crossing;
mod explanations;
mod files;
mod first_release;
mod journal_2;
mod manual;
mod models;
mod names;
mod overwriting;
mod paragraphs;
mod patterns;
mod resaved;
mod scores;
mod ud;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use assert_cmd::assert::Assert;
use serde_json::Value;
use tempfile::TempDir;

const TREES: &str = "\
( (S (NP-SBJ (DT The) (NN fog)) (VP (VBD lifted)) (. .)) )
( (S (NP-SBJ (PRP She)) (VP (VBD saw) (NP (NNS seals)) (PP (IN through) (NP (NNS binoculars)))) (. .)) )
( (S (NP-SBJ-1 (NNS Nets)) (VP (VBD were) (VP (VBN mended) (NP (-NONE- *-1)))) (. .)) )
( (S (NP-SBJ (DT The) (NN tide)) (VP (VBD turned)) (. .)) )
( (S (NP-SBJ (PRP We)) (VP (VBD saw) (NP (NP (DT the) (NN boat)) (PP (IN of) (NP (NNP Ann))))) (. .)) )
";

/// A folder to work in, which also holds the user's data and settings.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("gold.mrg", TREES);
        desk
    }

    /// With a small parser in `tiny.model`.
    fn trained() -> Self {
        let desk = Self::new();
        desk.run("train gold.mrg --recipe spatter --output tiny.model").success();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Arguments are parted by spaces, unless they stand between single quotes.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_treebench"));
        for (position, part) in line.split('\'').enumerate() {
            command.args(if position % 2 == 1 {
                vec![part]
            } else {
                part.split_ascii_whitespace().collect()
            });
        }
        command
            .current_dir(self.0.path())
            .env_remove("TREEBENCH_MODEL")
            .env("TREEBENCH_ANNOTATOR", "first");
        command.envs(
            ["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"].map(|name| (name, self.path(".home"))),
        );
        command
    }

    fn pipe(&self, input: impl Into<Vec<u8>>, line: &str) -> Assert {
        assert_cmd::Command::from_std(self.command(line)).write_stdin(input).assert()
    }

    fn run(&self, line: &str) -> Assert {
        self.pipe("", line)
    }
}

trait Printed {
    fn out(&self) -> String;
    fn err(&self) -> String;

    fn json(&self) -> Value {
        serde_json::from_str(&self.out()).unwrap()
    }

    #[track_caller]
    fn says(&self, text: &str) -> &Self {
        assert!(self.err().contains(text), "{text:?} is not in {:?}", self.err());
        self
    }
}

impl Printed for Assert {
    fn out(&self) -> String {
        String::from_utf8_lossy(&self.get_output().stdout).into_owned()
    }

    fn err(&self) -> String {
        String::from_utf8_lossy(&self.get_output().stderr).into_owned()
    }
}

#[test]
fn every_command_has_help_a_man_page_and_completions() {
    let desk = Desk::new();
    let (page, script) =
        (desk.run("man").success().out(), desk.run("completions bash").success().out());
    for command in [
        "parse", "tag", "train", "eval", "errors", "restore", "draw", "agree", "explain", "model",
        "search", "rewrite", "export", "check",
    ] {
        assert!(desk.run(&format!("{command} --help")).success().out().contains("--threads"));
        assert!(page.contains(command) && script.contains(command), "{command}");
    }
}

#[test]
fn errors_name_the_file_and_exit_with_2() {
    let desk = Desk::new();
    desk.run("serch NP gold.mrg").code(2).says("did you mean `treebench search`?");
    desk.run("--theme light").code(2).says("needs a terminal");
    desk.run("check absent.mrg").code(2).says("absent.mrg");
    desk.run("parse --model gold.mrg").code(2).says("not a treebench model");
    desk.run("check gold.mrg --encoding klingon").code(2).says("--encoding");
    desk.run("--model english parse").code(2).says("put it after the command");
    desk.run("train gold.mrg --output gold.mrg").code(2).says("one of the input files");
    desk.write("noise", [0, 1, 2, 3, 0, 0, 4, 5]);
    desk.run("export noise").code(2).says("noise: this is a binary file");
}
