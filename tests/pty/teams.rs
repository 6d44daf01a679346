//! What a team does to one treebank over time, through the real screen and real git.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::terminal::{PROGRAM, Terminal};
use crate::workplace;

const NETS: &str = "(ROOT (S (NP (NNS Nets)) (VP (VBD dried))))\n";
const BOATS: &str = "(ROOT (S (NP (NNS Boats)) (VP (VBD left))))\n";
const GULLS: &str = "(ROOT (S (CC and) (NP (NNS gulls)) (VP (VBD cried))))\n";
const BOTH: &str =
    "(ROOT (S (NP (NNS Boats)) (VP (VBD left)) (CC and) (NP (NNS gulls)) (VP (VBD cried))))\n";
const HOME: &str = "\x1b[H";
const SPLIT: &str = "\x1bs";
const JOIN: &str = "\x1bj";

struct Team(tempfile::TempDir);

/// What a command printed, and its exit status.
struct Printed {
    out: String,
    err: String,
    code: i32,
}

impl Team {
    fn with(name: &str, text: &str) -> Self {
        let team = Self(workplace());
        fs::remove_file(team.folder().join("few.mrg")).unwrap();
        team.write(name, text);
        team
    }

    fn folder(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.folder().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder().join(name)).unwrap()
    }

    /// Arguments are parted by commas.
    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split(", "))
            .current_dir(self.folder())
            .env("TREEBENCH_ANNOTATOR", "first");
        command.envs(
            ["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"]
                .map(|name| (name, self.folder().join(".home"))),
        );
        command
    }

    fn run(&self, arguments: &str) -> Printed {
        printed(&mut self.command(PROGRAM, arguments))
    }

    fn done(&self, arguments: &str) -> String {
        let Printed { out, err, code } = self.run(arguments);
        assert_eq!(code, 0, "{arguments}: {out}{err}");
        out
    }

    fn retag(&self, annotator: &str, file: &str, pattern: &str, tag: &str) {
        let mut command =
            self.command(PROGRAM, &format!("rewrite, {pattern}, relabel n {tag}, {file}, --apply"));
        assert_eq!(printed(command.env("TREEBENCH_ANNOTATOR", annotator)).code, 0);
    }

    /// The workbench, blind to the others if an annotator is named.
    fn open(&self, annotator: Option<&str>, file: &str) -> Terminal {
        let named = annotator.into_iter().flat_map(|name| ["--annotator", name]);
        let mut terminal = Terminal::start(
            self.folder(),
            &[file, "--model", "first.model"].into_iter().chain(named).collect::<Vec<_>>(),
        );
        // Without the explanation, the whole of each small tree shows.
        terminal.see("Predicted").press("W");
        terminal
    }

    fn words(&self, file: &str) -> String {
        self.done(&format!("export, {file}, --to, tokens")).replace('\n', "|")
    }

    fn git(&self, clone: &str, arguments: &str) -> String {
        let identity = "-c, user.name=first, -c, user.email=first@example.org, -c, init.defaultBranch=main, -c, pull.rebase=false";
        let Printed { out, err, code } =
            printed(&mut self.command("git", &format!("-C, {clone}, {identity}, {arguments}")));
        assert_eq!(code, 0, "git {arguments}: {out}{err}");
        out
    }

    fn commit(&self, clone: &str) {
        self.git(clone, "add, --all, --, ., :!*.bak");
        self.git(clone, "commit, -m, Annotate");
    }
}

fn printed(command: &mut Command) -> Printed {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Printed { out, err, code: output.status.code().unwrap() }
}

fn relabel<'a>(terminal: &'a mut Terminal, label: &str) -> &'a mut Terminal {
    terminal.press(HOME).press("r").see("Relabel").press(label).press("\r")
}

/// Splits the first sentence before its third word.
fn split(terminal: &mut Terminal) -> &mut Terminal {
    terminal
        .press("/")
        .see("earch")
        .press("CC\r")
        .see("1 of 1")
        .press(SPLIT)
        .see("Split the sentence")
}

#[test]
fn a_blind_accept_is_a_conflict_that_every_command_counts_and_one_key_settles() {
    let team = Team::with("a.mrg", NETS);
    team.retag("first", "a.mrg", "VBD=n", "VBN");
    team.open(Some("second"), "a.mrg").press("a").see("Accepted").quit();
    assert!(team.done("export, a.mrg").contains("VBN"));
    for command in [
        "export",
        "search, NP",
        "agree",
        "eval, --model, first.model",
        "parse, --model, first.model",
        "draw",
    ] {
        assert!(
            team.run(&format!("{command}, a.mrg")).err.contains("warning: 1 conflict"),
            "{command}"
        );
    }
    let check = team.run("check, a.mrg");
    assert!(
        check.out.starts_with("a.mrg:1: conflict: the accept of `Nets dried` by second differs")
            && check.code == 1
    );

    let mut terminal = team.open(None, "a.mrg");
    terminal
        .see("1 conflict; X shows both sides")
        .press("X")
        .see("In force: first")
        .see("Not applied: second");
    terminal.see("VBN").see("VBD").press(">").see("No conflict is left").quit();
    assert_eq!(
        (team.done("export, a.mrg"), team.done("check, a.mrg")),
        (NETS.to_owned(), String::new())
    );
}

#[test]
fn a_join_and_a_blind_accept_of_its_second_half_write_the_words_once() {
    let team = Team::with("a.mrg", &[BOATS, GULLS, NETS].concat());
    team.open(Some("first"), "a.mrg").press(JOIN).see("Joined").quit();
    team.open(Some("second"), "a.mrg").press(" ").see("2/3").press("a").see("Accepted").quit();
    assert_eq!(team.words("a.mrg"), "Boats left and gulls cried|Nets dried|");
    assert!(team.run("check, a.mrg").out.contains("by second overlaps the join by first"));
}

#[test]
fn a_rewrite_keeps_every_word_of_a_split_that_another_skipped_and_keeps_flags() {
    let team = Team::with("a.mrg", &[BOTH, NETS].concat());
    split(&mut team.open(Some("first"), "a.mrg")).quit();
    let mut second = team.open(Some("second"), "a.mrg");
    second
        .press("S")
        .see("Skipped")
        .press("!")
        .see("Flag")
        .press("wrong attachment\r")
        .see("Flagged")
        .quit();
    let rewritten = team.run("rewrite, VBD=n, relabel n VBN, a.mrg, --apply");
    assert!(rewritten.err.contains("the flag stays on 1 changed sentence"), "{}", rewritten.err);
    assert_eq!(team.words("a.mrg"), "Boats left|and gulls cried|Nets dried|");
    assert_eq!(
        team.done("export, a.mrg, --reviewed, --to, tokens"),
        "Boats left\nand gulls cried\n"
    );
    team.done("check, a.mrg");
    team.open(None, "a.mrg").press("]]").see("wrong attachment").see("VBN").quit();
}

#[test]
fn a_verdict_from_a_clone_on_a_sentence_that_was_split_in_place_is_listed() {
    let team = Team::with("first/a.mrg", &[BOTH, NETS].concat());
    team.write("second/a.mrg", &[BOTH, NETS].concat());
    split(&mut team.open(Some("first"), "first/a.mrg")).quit();
    team.done("export, first/a.mrg, --in-place");
    team.retag("second", "second/a.mrg", "NNS=n < gulls", "NNPS");
    team.write(
        "first/.treebench/a.mrg.second.jsonl",
        &team.read("second/.treebench/a.mrg.second.jsonl"),
    );
    assert!(team.run("check, first").out.contains("by second overlaps the split by first"));
    team.open(None, "first")
        .press("X")
        .see("Right: [Boats left and gulls cried]")
        .press(">")
        .see("Took")
        .quit();
    assert_eq!(
        team.done("export, first"),
        [&BOTH.replace("NNS gulls", "NNPS gulls"), NETS].concat()
    );
}

#[test]
fn repeated_sentences_keep_their_own_verdicts() {
    let letter = |name: &str| {
        format!(
            "(ROOT (NP (NN {name})))\n(ROOT (S (VP (VB Call) (NP (PRP me)))))\n(ROOT (NP (NNS Thanks)))\n"
        )
    };
    let team = Team::with("a.mrg", &[letter("Order"), letter("Nickname")].concat());
    relabel(team.open(None, "a.mrg").press(" ").see("2/6"), "SQ").see("corrected").quit();
    team.write("a.mrg", &[letter("Nickname"), letter("Order")].concat());
    assert_eq!(team.done("export, a.mrg").lines().position(|line| line.contains("SQ")), Some(4));
    team.write(
        "a.mrg",
        &[letter("Order").replace("(NP (PRP", "(NP-OBJ (PRP"), letter("Nickname")].concat(),
    );
    assert!(
        !team.done("export, a.mrg").contains("SQ")
            && team.run("check, a.mrg").out.starts_with("a.mrg:2: conflict")
    );

    team.retag("first", "a.mrg", "NNS=n", "UH");
    let text = team.read("a.mrg");
    let mut lines: Vec<_> = text.split_inclusive('\n').collect();
    lines.sort_unstable();
    team.write("a.mrg", &lines.concat());
    assert_eq!(team.done("export, a.mrg").matches("UH").count(), 2);
}

#[test]
fn a_sentence_with_another_id_does_not_get_the_verdict() {
    let sentence = |id: &str, word: &str| {
        format!("# sent_id = {id}\n1\t{word}\t_\tINTJ\tUH\t_\t0\troot\t_\t_\n\n")
    };
    let rest = [sentence("a2", "Hello"), sentence("b1", "Hi"), sentence("b2", "Thanks")].concat();
    let team = Team::with("a.conllu", &(sentence("a1", "Thanks") + &rest));
    let mut terminal = Terminal::start(team.folder(), &["a.conllu"]);
    terminal.see("Gold").press("r").see("Relabel").press("discourse\r").see("corrected").quit();
    for new in [String::new(), sentence("c1", "Thanks")] {
        team.write("a.conllu", &(new + &rest));
        assert_eq!(
            (team.done("export, a.conllu"), team.run("check, a.conllu").code),
            (team.read("a.conllu"), 1)
        );
    }
}

#[test]
fn export_in_place_can_be_repeated_on_thousands_of_repeated_sentences() {
    let pairs = (0..3000).map(|number| format!("(S (NN w{number}))\n(INTJ (UH Yeah))\n"));
    let team = Team::with("a.mrg", &pairs.collect::<String>());
    for (old, new) in [("UH", "RB"), ("RB", "JJ"), ("JJ", "UH")] {
        team.retag("first", "a.mrg", &format!("{old}=n"), new);
        team.done("export, a.mrg, --in-place");
        team.done("check, a.mrg");
        assert_eq!(
            team.done("export, a.mrg, --reviewed"),
            format!("(INTJ ({new} Yeah))\n").repeat(3000)
        );
    }
}

#[test]
fn the_open_workbench_takes_in_a_changed_source_and_a_colleagues_verdicts() {
    let team = Team::with("a.mrg", &[NETS, BOATS].concat());
    let mut terminal = team.open(None, "a.mrg");
    team.write("a.mrg", &[GULLS, &NETS.replace("VBD", "VBN"), BOATS].concat());
    terminal.see("a.mrg changed on disk").see("VBN").see("2/3");
    relabel(&mut terminal, "SQ").see("corrected");
    team.retag("second", "a.mrg", "VBN=n", "VBZ");
    terminal.see("journal of second").see("VBZ").quit();
    assert!(team.done("export, a.mrg").contains("(SQ (NP (NNS Nets)) (VP (VBZ dried)))"));
}

#[test]
fn a_renamed_source_is_offered_its_journal() {
    let team = Team::with("c/a.mrg", NETS);
    team.retag("first", "c", "VBD=n", "VBN");
    fs::rename(team.folder().join("c/a.mrg"), team.folder().join("c/b.mrg")).unwrap();
    let offer = "c/a.mrg is gone, and its verdicts fit c/b.mrg; `treebench adopt c/b.mrg`";
    assert!(
        team.run("export, c").err.contains(offer) && team.run("check, c/b.mrg").out.contains(offer)
    );
    team.done("adopt, c/b.mrg");
    assert!(team.done("export, c").contains("VBN"));

    team.write("d/b.mrg", NETS);
    fs::remove_file(team.folder().join("c/b.mrg")).unwrap();
    team.open(None, "d")
        .see("its verdicts fit d/b.mrg")
        .press("\x1ba")
        .see("Took over")
        .see("VBN")
        .quit();
    assert_eq!(team.run("check, d").code, 0);
}

#[test]
fn raw_lines_are_not_reviewed_by_a_join_nor_doubled_by_a_mended_typo() {
    let text = "The boats left the harbour\nat dawn on Mondya.\nThe nets dried.\n";
    let team = Team::with("a.txt", text);
    team.open(None, "a.txt").press(JOIN).see("Joined").quit();
    assert_eq!(team.done("export, a.txt, --reviewed").trim(), "");
    team.open(None, "a.txt")
        .press("a")
        .see("Accepted sentence 1")
        .press("a")
        .see("Accepted sentence 2")
        .quit();
    team.write("a.txt", &text.replace('.', " ."));
    assert_eq!(team.done("export, a.txt, --reviewed").lines().count(), 2);
    team.write("a.txt", &text.replace("Mondya", "Monday"));
    assert_eq!(
        team.words("a.txt"),
        "The boats left the harbour|at dawn on Monday .|The nets dried .|"
    );
    assert!(team.run("check, a.txt").out.starts_with("a.txt:1: conflict: the join of"));
}

#[test]
fn clones_and_branches_merge_through_git_with_no_manual_step() {
    let spaced = [NETS, "(ROOT (X (X a)))\n", BOATS, "(ROOT (X (X b)))\n", GULLS].concat();
    let team = Team::with("one/a.mrg", &spaced);
    team.git("one", "init");
    team.commit("one");
    team.git(".", "clone, one, two");
    team.git(".", "clone, one, three");
    // One person begins the same journal in two clones, and exports in one of them.
    team.retag("first", "one", "NNS=n < Nets", "NNPS");
    team.done("export, one, --in-place");
    team.retag("first", "two", "NNS=n < Boats", "NNP");
    // A colleague adds a sentence on a branch, and corrects others there.
    team.git("three", "checkout, -b, more");
    team.write("three/a.mrg", &(spaced.clone() + BOATS));
    team.retag("second", "three", "CC=n", "RB");
    team.retag("second", "three", "VBD=n < dried", "VBN");
    ["one", "two", "three"].into_iter().for_each(|clone| team.commit(clone));
    team.git("two", "pull, --no-edit, ../one, main");
    team.git("two", "pull, --no-edit, ../three, more");
    team.git("one", "pull, --no-edit, ../three, more");
    team.git("one", "pull, --no-edit, ../two, main");

    let expected = spaced
        .replace("NNS Boats", "NNP Boats")
        .replace("CC", "RB")
        .replace("VBD dried", "VBN dried")
        + BOATS;
    for clone in ["one", "two"] {
        assert_eq!(team.done(&format!("export, {clone}")), expected);
        let listed = team.run(&format!("check, {clone}")).out;
        assert!(
            listed.lines().count() == 1
                && listed.contains("`Nets dried` by first differs from the correction by second"),
            "{listed}"
        );
    }
    team.open(None, "one").press("X").see("Conflict").press(">").see("No conflict").quit();
    team.commit("one");
    team.git("two", "pull, --no-edit, ../one, main");
    assert!(
        team.done("export, two").starts_with(&NETS.replace("NNS", "NNPS"))
            && team.run("check, two").code == 0
    );
}

#[cfg(unix)]
#[test]
fn a_teams_folder_stays_open_to_the_team_and_its_journals_follow_the_umask() {
    use std::os::unix::fs::PermissionsExt;
    let team = Team::with("team/a.mrg", NETS);
    let mode =
        |name: &str| fs::metadata(team.folder().join(name)).unwrap().permissions().mode() & 0o777;
    for (folder_mode, umask, expected) in [
        (0o777, "022", [0o777, 0o644]),
        (0o770, "007", [0o770, 0o660]),
        (0o755, "077", [0o700, 0o600]),
    ] {
        _ = fs::remove_dir_all(team.folder().join("team/.treebench"));
        fs::set_permissions(team.folder().join("team"), fs::Permissions::from_mode(folder_mode))
            .unwrap();
        let script = format!(
            "-c, umask {umask}; \"$0\" rewrite VBD=n 'relabel n VBN' team --apply, {PROGRAM}"
        );
        assert_eq!(printed(&mut team.command("sh", &script)).code, 0);
        assert_eq!([mode("team/.treebench"), mode("team/.treebench/a.mrg.first.jsonl")], expected);
    }
}
