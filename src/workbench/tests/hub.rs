//! The rules by which the parts work together.

use std::path::Path;

use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::testing::{HIGH, open};

fn note(notices: &mut Notices, text: &'static str) {
    notices.reports.push(text.to_owned());
}

#[test]
fn the_agenda_runs_depth_first_and_a_failure_drops_what_follows_it() {
    let (mut workbench, _folder) = open(HIGH, None, None);
    let outcome = workbench.run(Call::new(|agenda: &mut Agenda| {
        agenda.then(|agenda: &mut Agenda| agenda.then_with(note, "nested"));
        agenda.attempt(Call::ending(Err("caught".into())), |_| Call::with(note, "attempted"));
        agenda.then(|agenda: &mut Agenda| -> Outcome {
            agenda.then_with(note, "before the failure");
            Err("failed".into())
        });
        agenda.then_with(note, "dropped");
    }));
    assert_eq!(outcome.unwrap_err().0, "failed");
    assert_eq!(workbench.notices.reports, ["nested", "attempted", "before the failure"]);
}

#[test]
fn another_treebank_keeps_what_belongs_to_the_annotator() {
    let (mut workbench, _folder) = open(HIGH, None, None);
    workbench.keys("| /").answer("NP").keys(":").answer("Open the English sample");
    assert!(workbench.corpus.treebank.len() > 1 && workbench.results.list().is_none());
    assert!(workbench.compare.is_blind && workbench.search.history == ["NP"]);
}

#[test]
fn no_part_knows_the_whole() {
    let drivers = ["hub", "mod.rs", "simulation", "testing.rs", "tests"];
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/workbench");
    let mut waiting = vec![root.clone()];
    while let Some(path) = waiting.pop() {
        if drivers.iter().any(|driver| path == root.join(driver)) {
            continue;
        }
        match path.read_dir() {
            Ok(entries) => waiting.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                let text = std::fs::read_to_string(&path).unwrap();
                assert!(!text.contains("Workbench"), "{} names the whole", path.display());
            }
        }
    }
}
