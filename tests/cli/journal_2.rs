//! Journals of format version 2, in `tests/fixtures/journal-2`. Two annotators worked on
//! `harbour.mrg`, with a join, a flag, an undo and an export in place. All trees are model-labelled.

use std::fs;
use std::path::Path;

use super::{Desk, Printed};

#[test]
fn stored_journals_give_their_stored_treebank() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/journal-2");
    let (desk, read) = (Desk::new(), |name: &str| fs::read_to_string(fixture.join(name)).unwrap());
    desk.write("harbour.mrg", read("harbour.mrg"));
    for entry in fixture.join("journals").read_dir().unwrap().flatten() {
        let name = format!(".treebench/{}", entry.file_name().display());
        desk.write(&name, fs::read(entry.path()).unwrap());
    }
    assert_ne!(read("everyone.mrg"), read("harbour.mrg"));
    assert_eq!(desk.run("export harbour.mrg").success().out(), read("everyone.mrg"));
    assert_eq!(desk.run("export harbour.mrg --reviewed").success().out(), read("reviewed.mrg"));
    desk.run("check harbour.mrg").success();
}

#[test]
fn a_stored_correction_in_each_format_is_applied() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/journal-2/formats");
    let files = |folder: &str| fixture.join(folder).read_dir().unwrap().flatten();
    let desk = Desk::new();
    for (folder, place) in [("sources", "."), ("journals", ".treebench")] {
        for entry in files(folder) {
            let name = format!("{place}/{}", entry.file_name().display());
            desk.write(&name, fs::read(entry.path()).unwrap());
        }
    }
    assert_eq!(files("exported").count(), 8);
    for entry in files("exported") {
        let name = entry.file_name().into_string().unwrap();
        let exported = fs::read_to_string(entry.path()).unwrap();
        assert_ne!(exported, desk.read(&name));
        assert_eq!(desk.run(&format!("export {name}")).success().out(), exported);
    }
}
