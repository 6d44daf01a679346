//! Models that the first release made, in `tests/fixtures/model-1`. Its README says how.

use std::fs;
use std::path::Path;

use serde_json::Value;

use super::{Desk, Printed};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/model-1");
/// Logarithms differ in their last digits from one system to another.
const TOLERANCE: f64 = 1e-5;

/// A desk with copies of the fixtures, and the names of its models.
fn desk() -> (Desk, Vec<String>) {
    let (desk, mut models) = (Desk::new(), Vec::new());
    for entry in Path::new(FIXTURES).read_dir().unwrap().flatten() {
        let name = entry.file_name().into_string().unwrap();
        desk.write(&name, fs::read(entry.path()).unwrap());
        models.extend(name.ends_with(".model").then_some(name));
    }
    (desk, models)
}

/// Later releases may add keys to an object.
fn agrees(stored: &Value, printed: &Value) -> bool {
    match (stored, printed) {
        (Value::Object(stored), _) => {
            stored.iter().all(|(key, value)| agrees(value, &printed[key]))
        }
        (Value::Array(stored), Value::Array(printed)) => {
            stored.len() == printed.len() && stored.iter().zip(printed).all(|(a, b)| agrees(a, b))
        }
        (Value::Number(stored), Value::Number(printed)) => {
            (stored.as_f64().unwrap() - printed.as_f64().unwrap()).abs() <= TOLERANCE
        }
        _ => stored == printed,
    }
}

fn assert_stored_answers(desk: &Desk) {
    let answers = desk.read("answers.jsonl");
    assert!(answers.lines().count() > 40);
    assert_answers(desk, &answers);
}

fn assert_answers(desk: &Desk, answers: &str) {
    for line in answers.lines() {
        let answer: Value = serde_json::from_str(line).unwrap();
        let command = answer["command"].as_str().unwrap();
        let out = desk.run(command).success().out();
        let read = |line: &str| serde_json::from_str(line).unwrap_or_else(|_| Value::from(line));
        assert!(agrees(&answer["printed"], &out.lines().map(read).collect()), "{command}:\n{out}");
    }
}

#[test]
fn each_model_gives_its_stored_answers_as_it_is_and_saved_anew() {
    let (desk, models) = desk();
    assert_stored_answers(&desk);
    for name in models {
        desk.run(&format!("model {name} --output saved")).success();
        assert_eq!(fs::read(desk.path("saved")).unwrap()[16], 2, "{name}");
        fs::rename(desk.path("saved"), desk.path(&name)).unwrap();
    }
    assert_stored_answers(&desk);
}

#[test]
fn stored_models_of_version_2_give_the_same_answers() {
    let (desk, _) = desk();
    let stored = Path::new(FIXTURES).with_file_name("model-2").read_dir().unwrap().flatten();
    let models: Vec<_> = stored.filter(|entry| entry.file_name() != "README.md").collect();
    assert!(!models.is_empty());
    for entry in models {
        let bytes = fs::read(entry.path()).unwrap();
        assert_eq!(bytes[16], 2);
        desk.write(&entry.file_name().into_string().unwrap(), bytes);
    }
    assert_stored_answers(&desk);
}

#[test]
fn models_with_early_exits_and_a_tuned_search_give_their_stored_answers() {
    let (desk, _) = desk();
    let folder = Path::new(FIXTURES).with_file_name("model-2-tuned");
    for name in ["phrases-tuned.model", "bunsetsu-roles.model"] {
        desk.write(name, fs::read(folder.join(name)).unwrap());
    }
    let answers = fs::read_to_string(folder.join("answers.jsonl")).unwrap();
    assert_eq!(answers.lines().count(), 2);
    assert_answers(&desk, &answers);
}

#[test]
fn they_can_still_be_explained_adapted_and_pruned() {
    let (desk, _) = desk();
    for (name, file) in [
        ("phrases-boosted", "unseen.mrg"),
        ("phrases-quick-questions-clusters", "unseen.mrg"),
        ("phrases-atr-grammar", "unseen.mrg"),
        ("tags-boosted", "unseen.tagged"),
        ("tags-atr", "unseen.tagged"),
        ("words-boosted", "unseen.conllu"),
        ("bunsetsu-boosted", "bunsetsu.knp"),
    ] {
        desk.run(&format!("train {file} --from {name}.model --output adapted.model")).success();
        assert!(desk.run("model adapted.model --json").json()["adapted"].as_u64() > Some(0));
        for model in [name, "adapted"] {
            let out =
                desk.run(&format!("explain {file} --model {model}.model --json")).success().out();
            assert!(out.lines().all(|line| line.contains("evidence")) && !out.is_empty(), "{name}");
        }
    }
    for name in ["phrases-spatter-questions", "tags-spatter", "bunsetsu-haruno-thesaurus"] {
        let pruned =
            desk.run(&format!("model {name}.model --prune cost-complexity --level 50 --json"));
        let before = desk.run(&format!("model {name}.model --json")).json();
        assert!(pruned.json()["nodes"].as_u64() < before["nodes"].as_u64(), "{name}");
    }
}
