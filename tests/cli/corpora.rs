//! Public corpora and reference outputs.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Desk, Printed};

fn corpora(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("TREEBENCH_CORPORA").unwrap()).join(path)
}

fn assert_same(source: &Path, copy: &Path) {
    match fs::read_dir(source) {
        Ok(entries) => {
            entries.flatten().for_each(|entry| assert_same(&entry.path(), &copy.join(entry.file_name())))
        }
        Err(_) if source.ends_with("README.md") => {}
        Err(_) => assert!(fs::read(source).unwrap() == fs::read(copy).unwrap(), "{}", source.display()),
    }
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn every_corpus_file_is_read_without_a_fault_and_comes_back_byte_for_byte() {
    let desk = Desk::new();
    let run = desk.run(&format!("export '{}' --output copy --original", corpora("data").display())).success();
    assert_eq!(run.says("README.md: skipped").err().lines().count(), 1, "{}", run.err());
    assert_same(&corpora("data"), &desk.path("copy"));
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
