//! What a newcomer can do from the palette alone.

use std::fs;

use crate::workbench::call::Call;
use crate::workbench::compare::Pane;
use crate::workbench::models::Models;
use crate::workbench::popup::Popup;
use crate::workbench::testing::{HIGH, LOW, SAMPLE, model, open, start};
use crate::workbench::{Sources, Workbench};

fn first_entry(workbench: &Workbench) -> String {
    let Some(Popup::Picker(picker)) = workbench.popups.last() else { panic!("no list") };
    picker.entries[picker.shown[0].0].text.clone()
}

#[test]
fn a_newcomers_word_finds_its_entry() {
    let (mut workbench, _folder) = open(HIGH, None, None);
    for (word, entry) in [
        ("save", "Export the treebank…"),
        ("export", "Export the treebank…"),
        ("open", "Open a file or folder"),
        ("undo", "Undo the last edit"),
        ("label", "Change the label"),
        ("train", "Train a model"),
        ("check", "Check the treebank"),
        ("compare ann", "Compare the annotators"),
        ("exit", "Quit"),
        ("tutorial", "Take the tutorial"),
        ("keep-file", "Settle for the file"),
    ] {
        workbench.keys(":").paste(word);
        assert!(first_entry(&workbench).starts_with(entry), "{word}: {}", first_entry(&workbench));
        workbench.keys("esc");
    }
}

#[test]
fn running_text_is_split_reviewed_and_exported_without_the_shell() {
    let (mut workbench, folder) =
        open("The ferry leaves at dawn. We ate noodles. Nora wants rope.\n", None, Some(model()));
    assert_eq!(workbench.hints()[0].name, "find-sentences");
    workbench.keys("alt-p");
    workbench.perform(Call::with(Models::put_in_use, model()));
    assert_eq!(workbench.corpus.treebank.len(), 3);
    assert!(workbench.keys("ctrl-e").said().contains("nothing to export yet"));
    workbench.keys("a a home r").answer("FRAG");
    assert!(workbench.hints().iter().any(|hint| hint.name == "export"));

    let path = folder.path().join("done.mrg");
    workbench.keys("ctrl-e 2 ctrl-u").answer(path.to_str().unwrap());
    assert!(
        workbench.said().contains("2 reviewed sentences") && workbench.said().contains("1 draft")
    );
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        format!("{}\n{}\n", workbench.on_disk(0), workbench.on_disk(1))
    );
    workbench.keys("ctrl-e 1 ctrl-u").answer(path.to_str().unwrap());
    assert!(workbench.popups.prompt_mut().unwrap().problem.as_ref().unwrap().contains("exists"));
}

#[test]
fn a_folder_is_exported_with_its_names_and_its_untouched_bytes() {
    let (first, folder) = open(HIGH, None, None);
    let (source, target) = (folder.path().join("in"), folder.path().join("out"));
    fs::create_dir_all(source.join("part")).unwrap();
    fs::write(source.join("a.mrg"), HIGH).unwrap();
    fs::write(source.join("part/a.mrg"), HIGH.replace(' ', "  ")).unwrap();
    let mut workbench =
        start(Sources { paths: vec![source], ..first.corpus.sources.clone() }, None);
    workbench.point(Pane::Own, "PP on ice").keys("m").letter("NP seals");
    workbench.keys("ctrl-e 1 1 ctrl-u").answer(target.to_str().unwrap());
    let read = |name| fs::read_to_string(target.join(name)).unwrap();
    assert_eq!([read("a.mrg"), read("part/a.mrg")], [LOW.to_owned(), HIGH.replace(' ', "  ")]);
}

#[test]
fn sentences_flags_and_faults_are_picked_from_lists() {
    let dangling = "( (S (NP (-NONE- *T*-4)) (VP (VB go))))";
    let (mut workbench, _folder) = open(&format!("{SAMPLE}\n{dangling}\n"), None, None);
    assert_eq!(workbench.keys("ctrl-f").answer("chpstcks ndl").compare.sentence, 3);
    workbench.keys("!").answer("odd tool").keys("!").answer("passive?");
    assert_eq!(workbench.keys(":").answer("flags").answer("tool").compare.sentence, 3);
    assert!(first_entry(workbench.keys(":").answer("check")).contains("index 4 has no antecedent"));
    assert_eq!(workbench.keys("enter").compare.sentence, 60);
}

#[test]
fn annotators_are_compared() {
    let (mut workbench, _folder) = open(&[HIGH; 2].join("\n"), None, None);
    assert!(workbench.keys("a a :").answer("agree").said().contains("two annotators"));
    let mut sources = workbench.corpus.sources.clone();
    sources.open.annotator = Some("second".into());
    let mut second = start(sources, None);
    second
        .keys("a")
        .point(Pane::Own, "PP on ice")
        .keys("m")
        .letter("NP seals")
        .keys(":")
        .answer("agree");
    let Some(Popup::Sheet(sheet)) = second.popups.last() else { panic!("{}", second.said()) };
    let text = sheet.lines.join("\n");
    assert!(
        text.contains("second") && text.contains("50.0") && text.contains("1 disagreement"),
        "{text}"
    );
    assert_eq!(second.keys("esc").compare.focused().unwrap().to_string(), LOW);
}
