//! Journals of format version 2, in `tests/fixtures/journal-2`. Two people worked on that file,
//! with a join, a flag, an undo and an export in place.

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
