//! The simulated annotator's keys, typed into the real program.

use std::fs;
use std::path::Path;

use super::terminal::Terminal;
use super::{SAMPLE, run};

fn bytes_of(key: &str) -> &str {
    match key {
        "enter" => "\r",
        "space" => " ",
        "backspace" => "\x7f",
        "up" => "\x1b[A",
        "down" => "\x1b[B",
        "shift-right" => "\x1b[1;2C",
        // In this form it cannot be taken for the start of another key.
        "esc" => "\x1b[27u",
        letter => letter,
    }
}

/// Simulates the annotation of `gold`, and types the same keys at the file `words`.
fn replay(folder: &Path, gold: &str, words: &str) {
    fs::create_dir(folder.join("treebench")).unwrap();
    fs::write(folder.join("treebench/config.toml"), "learn = false").unwrap();
    let command =
        format!("simulate {gold} --model own.model --jumps-only --keys keys --threads 1 --json");
    let figures: serde_json::Value = serde_json::from_str(&run(folder, &command, "")).unwrap();
    let row = &figures["tables"][0]["rows"][0];
    let keys = fs::read_to_string(folder.join("keys")).unwrap();
    let (sentences, pressed) = (keys.lines().count(), keys.split_whitespace().count());
    assert!(row["not_reached"] == 0 && pressed > 3 * sentences, "{row}");
    assert!(
        (row["keys_a_sentence"].as_f64().unwrap() - pressed as f64 / sentences as f64).abs() < 0.01
    );

    let mut terminal = Terminal::start(folder, &[words, "--model", "own.model"]);
    // Lists of labels are ranked by the parses of the whole file, so these must have ended.
    terminal.see("Why").press("3").see("Errors").press("2").see("Why");
    terminal.wait_until(|screen| !screen.contents().contains("parsing"));
    // Their labels are then counted in the background, of which the screen gives no sign.
    std::thread::sleep(std::time::Duration::from_secs(1));
    for (number, line) in (1..).zip(keys.lines()) {
        terminal.press(&line.split(' ').map(bytes_of).collect::<String>());
        terminal.see(&format!("Accepted sentence {number}"));
    }
    terminal.quit();
}

#[test]
fn the_keys_for_phrases_give_the_gold_trees() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, trees) = (folder.path(), Vec::from_iter(SAMPLE.split("\n\n")));
    fs::write(folder.join("known.mrg"), trees[..15].join("\n")).unwrap();
    fs::write(folder.join("gold.mrg"), trees[15..25].join("\n")).unwrap();
    run(folder, "train known.mrg --quick --output own.model", "");
    fs::write(folder.join("words.txt"), run(folder, "export gold.mrg --to tokens", "")).unwrap();
    replay(folder, "gold.mrg", "words.txt");
    fs::write(folder.join("made.mrg"), run(folder, "export words.txt --reviewed --to oneline", ""))
        .unwrap();
    let scores = run(folder, "eval gold.mrg --predicted made.mrg --json", "");
    let scores: serde_json::Value = serde_json::from_str(&scores).unwrap();
    assert_eq!(
        [&scores["f1"], &scores["tagging"], &scores["sentences"]].map(|own| own.as_f64()),
        [100.0, 100.0, 10.0].map(Some)
    );
}

#[test]
fn the_keys_for_dependencies_give_the_gold_tags_heads_and_relations() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, fixtures) = (folder.path(), Path::new("tests/fixtures/model-1"));
    fs::copy(fixtures.join("words-boosted.model"), folder.join("own.model")).unwrap();
    let rows = |text: &str| -> Vec<Vec<String>> {
        let rows = text.lines().filter(|line| !line.starts_with('#'));
        rows.map(|line| line.split('\t').map(str::to_owned).collect()).collect()
    };
    // The model has these sentences right, so gold is given conventions that it does not know.
    let unusual = |mut row: Vec<String>| {
        match row.get(7).map(String::as_str) {
            Some("punct") => row[6] = "1".to_owned(),
            Some("det") => (row[3], row[7]) = ("ADJ".to_owned(), "amod".to_owned()),
            _ => {}
        }
        row.join("\t") + "\n"
    };
    let usual = fs::read_to_string(fixtures.join("unseen.conllu")).unwrap();
    let gold: String = rows(&usual).into_iter().map(unusual).collect();
    fs::write(folder.join("gold.conllu"), &gold).unwrap();
    let blank = |row: Vec<String>| match &row[..] {
        [id, form, ..] => format!("{id}\t{form}{}\n", "\t_".repeat(8)),
        _ => "\n".to_owned(),
    };
    fs::write(folder.join("words.conllu"), rows(&gold).into_iter().map(blank).collect::<String>())
        .unwrap();
    replay(folder, "gold.conllu", "words.conllu");
    let scored = |text: &str| {
        let words = rows(text).into_iter().filter(|row| row.len() == 10);
        Vec::from_iter(words.map(|row| [1, 3, 6, 7].map(|column| row[column].clone())))
    };
    assert_eq!(scored(&run(folder, "export words.conllu", "")), scored(&gold));
}
