//! `check`, `export`, `search`, `rewrite` and `restore`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Duration;

use flate2::{Compression, write::GzEncoder};

use crate::{Desk, Printed, TREES};

const KNP: &str = "# S-ID:1\n* 1D\n+ 1D\n風 かぜ 風 名詞 6 普通名詞 1 * 0 * 0 NIL\nが が が 助詞 9 格助詞 1 * 0 * 0 NIL\n\
    * -1D\n+ -1D\n吹く ふく 吹く 動詞 2 * 0 子音動詞カ行 2 基本形 2 NIL\nEOS\n";

#[test]
fn a_malformed_tree_is_named_and_the_others_open() {
    let desk = Desk::new();
    let damaged = TREES.replace("(VBD turned))", "(VBD turned)") + ")\n";
    desk.write("bad.mrg", &damaged);
    let faults = "bad.mrg:4: the tree that begins here lacks a closing bracket\nbad.mrg:6: a stray `)` stands between trees\n";
    desk.run("check bad.mrg").code(1).stdout(faults);
    desk.run("check gold.mrg").success().stdout("");
    assert!(!desk.run("check absent.mrg").code(2).err().contains("os error"));
    desk.run("search S bad.mrg --count").success().stdout("4\n").says("bad.mrg:4:");
    desk.run("export bad.mrg").success().stdout(damaged);
}

#[test]
fn faulty_dependencies_are_listed_at_their_lines() {
    let desk = Desk::new();
    desk.write("wind.knp", KNP.replace("* 1D", "* 7D"));
    desk.run("check wind.knp").code(1).stdout("wind.knp:2: `風が` has a head out of range\n");
}

#[test]
fn a_folder_is_read_in_name_order_without_its_clutter() {
    let desk = Desk::new();
    for (name, text) in [
        ("b.mrg", "(B b)\n"),
        ("a/z.mrg", "(A a)\n"),
        ("README", "Trees."),
        ("b.mrg~", "(C c)"),
        (".git/x", "(D d)"),
        ("todo.txt", "More trees."),
    ] {
        desk.write(&format!("bank/{name}"), text);
    }
    desk.run("export bank")
        .success()
        .stdout("(A a)\n(B b)\n")
        .says("README: skipped")
        .says("todo.txt: skipped");
    desk.run("export bank --output copy").success();
    assert_eq!(desk.read("copy/a/z.mrg"), "(A a)\n");
    desk.run("export bank --output bank").code(2).says("one of the input files");
    desk.run("export bank --to tokens --output new/words.txt").success();
    assert_eq!(desk.read("new/words.txt"), "a\nb\n");
}

#[test]
fn a_rewrite_is_journalled_and_then_seen_by_every_command() {
    let desk = Desk::new();
    let corrected = TREES.replace("NN fog", "NNP fog");
    let rewrite = "rewrite 'NN=n < fog' 'relabel n NNP' gold.mrg";
    desk.run(rewrite).success().stdout(corrected.replace(" )\n", ")\n"));
    desk.run(&format!("{rewrite} --apply")).success().stdout("");
    assert_eq!(desk.read("gold.mrg"), TREES);
    assert_eq!(desk.read(".treebench/gold.mrg.first.jsonl").lines().count(), 1);

    desk.run("export gold.mrg").stdout(corrected.clone()).says("verdicts on 1 sentence by first");
    desk.run("export gold.mrg --original").stdout(TREES);
    desk.run("export gold.mrg --annotator second").stdout(TREES);
    desk.run("export gold.mrg --reviewed --to tagged").stdout("The/DT fog/NNP lifted/VBD ./.\n");
    desk.run("search 'NN < fog' gold.mrg").code(1);
    desk.run("export gold.mrg --in-place").success();
    assert_eq!((desk.read("gold.mrg"), desk.read("gold.mrg.bak")), (corrected, TREES.to_owned()));
    desk.run("check gold.mrg").success();
}

#[test]
fn a_compressed_file_stays_compressed() {
    let desk = Desk::new();
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(TREES.as_bytes()).unwrap();
    let bytes = encoder.finish().unwrap();
    desk.write("gold.gz", &bytes);
    desk.write("cut.gz", &bytes[..bytes.len() / 2]);
    desk.run("export gold.gz").stdout(bytes);
    desk.run("rewrite 'NN=n < fog' 'relabel n X' gold.gz --apply").success();
    let corrected = desk.run("export gold.gz").get_output().stdout.clone();
    assert_eq!(corrected[..2], [0x1f, 0x8b]);
    desk.pipe(corrected, "search 'X < fog' - --count").stdout("1\n");
    desk.run("check cut.gz").code(2).says("cut.gz: the gzip data is damaged or cut short");
    desk.pipe(desk.run("export gold.gz").get_output().stdout[..40].to_vec(), "tag")
        .code(2)
        .says("-: the gzip data is damaged");
    desk.run("export gold.mrg gold.gz").success().says("differ in encoding or compression");
}

#[test]
fn conversions_say_what_they_drop() {
    let desk = Desk::new();
    let conllu = desk.run("export gold.mrg --to conllu").success().says("drops empty nodes").out();
    assert!(conllu.starts_with(
        "1\tThe\t_\tDET\tDT\t_\t2\tdep\t_\t_\n2\tfog\t_\tNOUN\tNN\t_\t3\tdep\t_\tPhrase=NP-SBJ\n"
    ));
    desk.pipe(conllu, "check -").success();
    desk.write("wind.knp", KNP);
    let cabocha = desk.run("export wind.knp --to cabocha").success().out();
    assert!(cabocha.starts_with("* 0 1D 0/1 0.000000\n風\t名詞,普通名詞,*,*,風,かぜ,*\n"));
    let json = |text: &str| desk.pipe(text, "export - --to json").json()["units"].clone();
    assert_eq!(json(&cabocha), json(KNP));
    assert_eq!(json(&desk.run("export wind.knp --to kyoto").out()), json(KNP));
    assert!(
        desk.run("export wind.knp --to conllu")
            .out()
            .contains("2\tが\tが\tADP\t助詞-格助詞\t_\t1\tcase")
    );
    desk.run("export wind.knp --to oneline")
        .code(2)
        .says("wind.knp:1: --to oneline has no meaning for KNP");
}

#[test]
fn a_search_prints_places_and_a_bad_pattern_gets_a_caret() {
    let desk = Desk::new();
    desk.run("search '-NONE-' gold.mrg").success().stdout("gold.mrg:3: (-NONE- *-1)\n");
    desk.run("search 'NP <' gold.mrg").code(2).says("^");
}

#[test]
fn a_grew_request_lists_and_counts_every_matching() {
    let desk = Desk::new();
    let rows = "1 cold _ ADJ _ _ 3 amod _ _\n2 grey _ ADJ _ _ 3 amod _ _\n\
        3 fog _ NOUN _ _ 0 root _ _\n";
    desk.write("a.conllu", format!("# sent_id = one\n{}\n", rows.replace(' ', "\t")));
    let search = "search 'pattern { N -[amod]-> A } global { sent_id = one }'";
    desk.run(&format!("{search} a.conllu"))
        .stdout("a.conllu:1: [cold] grey [fog]\na.conllu:1: cold [grey] [fog]\n");
    desk.run(&format!("{search} a.conllu --count")).stdout("2\n");
    let first = desk.run(&format!("{search} a.conllu --sentences --json")).json();
    assert_eq!(first["named"], serde_json::json!({ "N": "fog", "A": "cold" }));
    desk.run("search 'global { is_tree }' a.conllu").stdout("a.conllu:1: cold grey fog\n");
    desk.run("search 'global { sent_id = two }' a.conllu").code(1);
    desk.run(&format!("{search} gold.mrg")).code(2).says("need dependencies");
}

#[test]
fn messages_hold_no_control_characters() {
    let desk = Desk::new();
    desk.write("bad.tagged", "a/A b/B c/C \u{1b}[2J\n");
    assert!(desk.run("check bad.tagged").code(1).out().contains("`␛[2J` has no tag"));
    desk.run("check \u{1b}[2J").code(2).says("␛[2J");
    desk.run("check 'two\nlines'").code(2).says("two␊lines");
}

#[test]
fn a_control_character_in_any_field_is_listed_at_its_line() {
    let desk = Desk::new();
    for (text, fault) in [
        (KNP.replace("かぜ", "かぜ\0"), "-:4: `かぜ␀`"),
        ("( (S\n  (\u{1b}[1mNN fog)))".to_owned(), "-:2: `␛[1mNN`"),
        ("1\tfog\tfog\0\tX\t_\t_\t0\troot\t_\t_\n".to_owned(), "-:1: `fog␀`"),
        ("Fog lifted.\n\u{1b}[32mWe left.\n".to_owned(), "-:2: `␛[32mWe`"),
    ] {
        desk.pipe(text, "check -").code(1).stdout(format!("{fault} holds a control character\n"));
    }
    desk.pipe("Fog lifted.\u{1a}", "check -").success();
}

#[test]
fn the_number_in_a_corpussearch_id_is_no_trace() {
    Desk::new().pipe("( (IP-MAT (N fog)) (ID harbour-12))", "check - --strict").success();
}

#[test]
fn files_end_to_end_do_not_run_into_each_other() {
    let desk = Desk::new();
    let row = "1\tfog\t_\tX\t_\t_\t0\troot\t_\t_\n";
    desk.write("short.conll", row);
    desk.run("export short.conll short.conll").stdout(format!("{row}\n{row}"));
    desk.write("noted.mrg", "(A a)\n# the end");
    desk.run("export noted.mrg noted.mrg").stdout("(A a)\n# the end\n(A a)\n# the end");
}

#[test]
fn other_packings_are_named_and_skipped_in_a_folder() {
    let desk = Desk::new();
    desk.write("bank/a.mrg", "(A a)\n");
    desk.write("bank/b.xz", b"\xfd7zXZ\0\0\x04");
    desk.write("wide", b"\xff\xfe\0\0a\0\0\0");
    desk.run("check bank/b.xz").code(2).says("packed by xz; unpack it first");
    desk.run("check wide").code(2).says("UTF-32");
    desk.run("export bank").success().stdout("(A a)\n").says("b.xz");
}

const BARE: &str = "( (S (NP (NNS Nets)) (VP (VBD were) (VP (VBN mended))) (. .)))";

#[test]
fn restore_answers_a_tree_before_its_input_ends() {
    let desk = Desk::new();
    desk.run("train gold.mrg --recipe johnson --output empties.model").success();
    let mut command = desk.command("restore - --model empties.model");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    writeln!(input, "{BARE}").unwrap();
    let (sender, answer) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(BufReader::new(output).lines().next()));
    let answer = answer.recv_timeout(Duration::from_secs(30));
    drop(input);
    child.wait().unwrap();
    assert!(answer.unwrap().unwrap().unwrap().contains("(-NONE- *-1)"));
}

#[test]
fn restore_keeps_the_empty_lines_of_a_parser_from_a_file_or_a_pipe() {
    let desk = Desk::new();
    desk.run("train gold.mrg --recipe johnson --output empties.model").success();
    // `T` is a tree, and `-` an empty line.
    for (given, answered) in
        [("-TT-T--", "-TT-T--"), ("T-", "T-"), ("T-T", "T-T"), ("--", "--"), ("T-T-T-", "TTT")]
    {
        let text = given.replace('T', &format!("{BARE}\n")).replace('-', "\n");
        desk.write("parsed", &text);
        for path in ["-", "parsed"] {
            let out = desk
                .pipe(text.clone(), &format!("restore {path} --model empties.model"))
                .success()
                .out();
            let lines: String =
                out.lines().map(|line| if line.is_empty() { '-' } else { 'T' }).collect();
            assert_eq!(lines, answered, "{path}");
        }
    }
    desk.write("prose", "Fog lifted.\n");
    desk.run("restore prose").code(2).says("prose:1: this is raw text");
    desk.pipe(KNP, "restore -").code(2).says("-:1: this is KNP");
}

#[test]
#[cfg(target_os = "linux")]
fn the_annotator_comes_from_the_flag_then_the_variable_then_the_settings() {
    let desk = Desk::new();
    // As Windows PowerShell saves it.
    let settings = "\u{feff}annotator = 'third'\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    desk.write(".home/treebench/config.toml", settings.collect::<Vec<_>>());
    let rewrite = |word: &str| format!("rewrite 'NN=n < {word}' 'relabel n X' gold.mrg --apply");
    desk.run(&(rewrite("fog") + " --annotator second")).success().says("as second");
    desk.run(&rewrite("tide")).success().says("as first");
    let output = desk.command(&rewrite("boat")).env_remove("TREEBENCH_ANNOTATOR").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("as third"));
}
