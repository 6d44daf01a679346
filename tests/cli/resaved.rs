//! Files as other programs and systems save them.

use super::{Desk, Printed};

#[test]
fn a_script_is_read_in_the_encoding_that_is_named() {
    let desk = Desk::new();
    desk.write("horse.mrg", b"(S (N k\xf9\xf2))\n");
    desk.write("rename.tsurgeon", b"N=n\r\n\r\nrelabel n \xd2\r\n");
    let run = desk.run("rewrite --encoding latin2 --script rename.tsurgeon horse.mrg").success();
    assert_eq!(run.out(), "(S (Ň kůň))\n");
}

#[test]
fn the_patterns_of_joined_files_all_count() {
    let desk = Desk::new();
    desk.write("once.txt", "\u{feff}NP\r\n");
    desk.write("twice.txt", "\u{feff}NP\r\n".repeat(2));
    desk.write("plain.txt", "NP\nNP\n");
    let found = |batch: &str| desk.run(&format!("search --batch {batch} gold.mrg")).success().out();
    assert_eq!(found("twice.txt"), found("plain.txt"));
    assert_ne!(found("twice.txt"), found("once.txt"));
}

#[test]
fn separate_accents_are_named_as_the_reason_why_nothing_lines_up() {
    let desk = Desk::new();
    desk.write("composed.mrg", "(S (N caf\u{e9}) (V opens))\n");
    desk.write("separate.mrg", "(S (N cafe\u{301}) (V opens))\n");
    desk.run("eval composed.mrg --predicted separate.mrg").failure().says("form NFC");
    desk.run("eval composed.mrg --predicted gold.mrg").failure().says("is --predicted the output");
}

#[test]
fn bunsetsu_are_parsed_alike_in_batches_and_line_by_line() {
    let desk = Desk::new();
    let sentence = |id: usize| {
        let verb = if id == 20 {
            "?"
        } else {
            "吹く ふく 吹く 動詞 2 * 0 子音動詞カ行 2 基本形 2 NIL"
        };
        let noun = "風 かぜ 風 名詞 6 普通名詞 1 * 0 * 0 <note>";
        format!("# S-ID:{id}\n* -1D\n+ -1D <kept>\n{noun}\n* -1D\n+ -1D\n{verb}\nEOS\n")
    };
    let text: String = (0..40).map(sentence).collect();
    let [plain, windows] =
        [text.clone(), text.replace('\n', "\r\n")].map(|text| desk.pipe(text, "parse").failure());
    assert_eq!((plain.out(), plain.err()), (windows.out(), windows.err()));
    plain.says("-:167: ");
    assert_eq!(plain.out().matches("* 1D\n+ 1D <kept>\n").count(), 39);
}

#[test]
fn an_empty_side_file_is_told_of() {
    let desk = Desk::new();
    desk.write("macros.txt", "\u{feff}\r\n");
    desk.run("search --macros macros.txt NP gold.mrg").success().says("macros.txt is empty");
}
