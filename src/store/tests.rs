use std::fs;
use std::io::Write;

use tempfile::TempDir;

use super::*;
use crate::treebank::testing::tree;

const SOURCE: &str = "( (NP (NN fog)) )\n( (NP (NN tide)) )\n( (NP (NN fog)) )\n";

struct Desk(TempDir);

impl Desk {
    fn new(source: &str) -> Self {
        let desk = Self(TempDir::new().unwrap());
        fs::write(desk.file(), source).unwrap();
        desk
    }

    fn file(&self) -> PathBuf {
        self.0.path().join("harbour.mrg")
    }

    fn journal(&self) -> PathBuf {
        self.0.path().join(".treebench/harbour.mrg.first.jsonl")
    }

    fn open(&self, annotator: &str) -> Treebank {
        let data_folder = Some(self.0.path().join(".data"));
        let options =
            OpenOptions { annotator: Some(annotator.into()), data_folder, ..OpenOptions::default() };
        Treebank::open(&[self.file()], &options).unwrap()
    }

    fn exported(&self) -> String {
        String::from_utf8(self.open("reader").export(0, false).unwrap()).unwrap()
    }
}

impl Treebank {
    fn record(&mut self, index: usize, review: Review) -> Result<Undo, StoreError> {
        self.record_all(vec![(index, review)])
    }
}

fn review(verdict: Verdict, tag: &str, word: &str) -> Review {
    Review::new(verdict, Arc::new(Annotation::Phrases(tree(&format!("( (NP ({tag} {word})))")))))
}

fn correction(tag: &str, word: &str) -> Review {
    review(Verdict::Correct, tag, word)
}

#[test]
fn the_latest_verdict_wins_until_it_is_undone() {
    let desk = Desk::new(SOURCE);
    desk.open("first.last").record(1, correction("VB", "tide")).unwrap();
    let mut second = desk.open("second");
    let undo = second.record(1, correction("JJ", "tide")).unwrap();
    assert_eq!(desk.exported(), SOURCE.replace("NN tide", "JJ tide"));
    let redo = second.undo(&undo).unwrap();
    assert_eq!(desk.exported(), SOURCE.replace("NN tide", "VB tide"));
    second.undo(&redo).unwrap();
    assert_eq!(desk.exported(), SOURCE.replace("NN tide", "JJ tide"));
    assert_eq!((second.history(1).len(), second.annotators()), (4, vec!["first.last", "second"]));
    second.set_view(View::Only("first.last".into()));
    assert_eq!(second.review(1), Some(&correction("VB", "tide")));
}

#[test]
fn drafts_are_shown_but_not_exported_or_trained_on() {
    let desk = Desk::new("fog\ntide\n");
    let mut treebank = desk.open("first");
    treebank.record(0, review(Verdict::Draft, "VB", "fog")).unwrap();
    treebank.record(1, review(Verdict::Accept, "NN", "tide")).unwrap();
    let treebank = desk.open("first");
    assert!(treebank.annotation(0).unwrap().phrases().is_some());
    assert_eq!(treebank.training_sentences().len(), 1);
    assert_eq!(treebank.export(0, true).unwrap(), b"( (NP (NN tide)))\n");
    assert!(matches!(treebank.export_in_place(), Err(StoreError::Refused(_))));
}

#[test]
fn a_torn_line_is_reported_and_later_records_go_in_whole() {
    let desk = Desk::new(SOURCE);
    desk.open("first").record(0, correction("VB", "fog")).unwrap();
    fs::File::options().append(true).open(desk.journal()).unwrap().write_all(b"{\"version\":1,\"ti").unwrap();
    desk.open("first").record(1, correction("VB", "tide")).unwrap();
    let treebank = desk.open("first");
    assert_eq!(treebank.verdict_count(), 2);
    assert!(treebank.journal_faults().next().unwrap().contains("jsonl:2: the record is torn"));
}

#[test]
fn two_workbenches_see_each_others_work() {
    let desk = Desk::new(SOURCE);
    let (mut left, mut right) = (desk.open("first"), desk.open("first"));
    left.record(0, correction("VB", "fog")).unwrap();
    assert!(!left.refresh());
    right.record(1, correction("VB", "tide")).unwrap();
    assert!(left.refresh() && right.refresh());
    assert_eq!((left.verdict_count(), right.verdict_count()), (2, 2));
}

#[test]
fn corrections_find_their_sentences_in_a_changed_source() {
    let desk = Desk::new(SOURCE);
    desk.open("first").record_all(vec![(1, correction("VB", "tide")), (2, correction("JJ", "fog"))]).unwrap();
    fs::write(desk.file(), format!("( (X y) )\n( (X z) )\n{}", SOURCE.replace("(NN tide)", "(NNS tide)")))
        .unwrap();
    assert!(desk.exported().ends_with("( (NP (NN fog)) )\n( (NP (NNS tide)) )\n( (NP (JJ fog)) )\n"));
    assert!(desk.open("first").journal_faults().next().unwrap().contains("`tide` has changed or gone"));
}

#[test]
fn an_export_in_place_keeps_a_backup_and_the_verdicts() {
    let desk = Desk::new(SOURCE);
    let mut treebank = desk.open("first");
    treebank.record(0, correction("VB", "fog")).unwrap();
    treebank.split(1, correction("A", "ti"), correction("B", "de")).unwrap();
    let expected = desk.exported();
    let (_, backup) = &treebank.export_in_place().unwrap()[0];
    assert_eq!(fs::read_to_string(backup).unwrap(), SOURCE);
    assert_eq!((fs::read_to_string(desk.file()).unwrap(), desk.exported()), (expected.clone(), expected));
    assert!(matches!(treebank.export_in_place(), Err(StoreError::Changed(_))));
    let reopened = desk.open("first");
    assert_eq!((reopened.len(), reopened.verdict_count(), reopened.journal_faults().count()), (4, 3, 0));
}

#[test]
fn a_join_is_one_step() {
    let desk = Desk::new(SOURCE);
    let mut treebank = desk.open("first");
    let undo = treebank.join(0, correction("NN", "fogtide")).unwrap();
    assert_eq!((treebank.len(), desk.exported().as_str()), (2, "( (NP (NN fogtide)) )\n( (NP (NN fog)) )\n"));
    treebank.undo(&undo).unwrap();
    assert_eq!((treebank.len(), desk.exported().as_str()), (3, SOURCE));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_changes_nothing() {
    let desk = Desk::new(SOURCE);
    fs::create_dir(desk.0.path().join(".treebench")).unwrap();
    std::os::unix::fs::symlink("/dev/full", desk.journal()).unwrap();
    let mut treebank = desk.open("first");
    let error = treebank.record(0, correction("VB", "fog")).unwrap_err();
    assert!(matches!(error, StoreError::Io(_, cause) if cause.kind() == io::ErrorKind::StorageFull));
    assert_eq!(treebank.review(0), None);
}

#[test]
fn built_in_text_has_its_journal_in_the_data_folder() {
    let folder = TempDir::new().unwrap();
    let options = OpenOptions { data_folder: Some(folder.path().into()), ..OpenOptions::default() };
    Treebank::from_text("sample.mrg", SOURCE, &options).record(0, correction("VB", "fog")).unwrap();
    assert_eq!(Treebank::from_text("sample.mrg", SOURCE, &options).verdict_count(), 1);
}

#[test]
fn journals_of_version_1_stay_readable() {
    let desk = Desk::new(SOURCE);
    fs::create_dir(desk.0.path().join(".treebench")).unwrap();
    fs::write(desk.journal(), include_str!("version-1.jsonl")).unwrap();
    assert_eq!(desk.exported(), SOURCE.replace("NN tide", "VB tide"));
}

#[test]
fn a_joined_sentence_comes_back_when_a_later_verdict_lacks_its_words() {
    let desk = Desk::new(SOURCE);
    let mut unaware = desk.open("second");
    desk.open("first").join(0, correction("NN", "fogtide")).unwrap();
    unaware.record(0, correction("VB", "fog")).unwrap();
    assert_eq!(desk.exported(), SOURCE.replacen("NN fog", "VB fog", 1));
    let mut treebank = desk.open("first");
    treebank.record(1, correction("VB", "tide")).unwrap();
    assert_eq!((treebank.len(), treebank.review(1)), (3, Some(&correction("VB", "tide"))));
}

#[test]
fn an_exported_join_does_not_remove_a_twin_of_the_joined_sentence() {
    let desk = Desk::new(&format!("( (NP (NN gull)) )\n{SOURCE}"));
    let mut treebank = desk.open("first");
    treebank.join(2, correction("NN", "tidefog")).unwrap();
    let expected = desk.exported();
    treebank.export_in_place().unwrap();
    assert_eq!((desk.exported(), desk.open("first").len()), (expected, 3));
}

/// A fingerprint is the hash of this text, so a change to it would orphan every stored verdict.
#[test]
fn fingerprints_of_version_1_stay_the_same() {
    let conllu = "1\tFog\tfog\tNOUN\tNN\tNumber=Sing\t0\troot\t0:root\tSpaceAfter=No";
    let knp = "* -1D\n+ -1D\n霧 きり 霧 名詞 6 普通名詞 1 * 0 * 0 NIL\nEOS";
    for (source, hashed) in [
        (&*format!("# S-ID:1\n{}\n", knp.replace("NIL", "NIL <漢字>")), knp),
        ("The  fog (lifted).", "The fog (lifted)."),
        ("\tThe_DT  fog_NN", "The/DT fog/NN"),
        ("((NP\n  (NN fog)) )", "( (NP (NN fog)))"),
        ("( (NP (N fog))\n  (ID a,1))", "( (NP (N fog)) (ID a,1))"),
        (&format!("# sent_id = 1\n{conllu}\n"), conllu),
    ] {
        let document = Document::from_text("test", source);
        assert_eq!(fingerprint::anchor(&document, 0).fingerprint, fingerprint::hash(hashed), "{source}");
    }
    assert_eq!(fingerprint::hash("( (NP (NN tide)))"), "93e6d8da0c6cac69");
}

#[test]
fn accepting_a_sentence_keeps_a_lemma_with_a_space() {
    let source = "* 0 -1D 0/0 0.0\nNY\t名詞,固有名詞,地域,*,*,*,New York,ニューヨーク,ニューヨーク\nEOS\n";
    let desk = Desk::new(source);
    let mut treebank = desk.open("first");
    treebank.record(0, Review::new(Verdict::Accept, treebank.annotation(0).unwrap().clone())).unwrap();
    assert_eq!((desk.exported().as_str(), desk.open("first").verdict_count()), (source, 1));
}
