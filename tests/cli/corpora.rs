//! Public corpora and reference outputs.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Desk, Printed};

fn corpora(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("TREEBENCH_CORPORA").unwrap()).join(path)
}

fn assert_same(source: &Path, copy: &Path) {
    match fs::read_dir(source) {
        Ok(entries) => entries
            .flatten()
            .for_each(|entry| assert_same(&entry.path(), &copy.join(entry.file_name()))),

        Err(_) => {
            assert!(fs::read(source).unwrap() == fs::read(copy).unwrap(), "{}", source.display())
        }
    }
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn every_corpus_file_is_read_without_a_fault_and_comes_back_byte_for_byte() {
    let desk = Desk::new();
    // Plain text is passed over among treebanks, so each folder is exported by itself.
    for folder in corpora("data").read_dir().unwrap().flatten().filter(|own| own.path().is_dir()) {
        let (source, name) = (folder.path(), folder.file_name().into_string().unwrap());
        let run = desk.run(&format!("export '{}' --output {name} --original", source.display()));
        assert_eq!(run.success().err(), "", "{name}");
        assert_same(&source, &desk.path(&name));
    }
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn the_evalb_report_is_evalbs_own() {
    let mut command =
        Desk::new().command("eval sample.gld --predicted sample.tst --params sample.prm --evalb");
    let output = command.current_dir(corpora("reference/evalb")).output().unwrap();
    let expected = fs::read_to_string(corpora("reference/evalb/sample.rsl")).unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
}
