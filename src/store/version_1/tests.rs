use std::fs;
use std::path::Path;

use super::fingerprint;
use crate::formats::Document;
use crate::formats::convert::to_json;
use crate::store::hash::Hash;
use crate::store::testing::{Desk, SOURCE, correction};
use crate::store::{Treebank, Verdict, View};

/// Appends a record as the first release wrote it, for the file as it now is. Each sentence is
/// `verdict tree`.
fn write(desk: &Desk, annotator: &str, slot: usize, sentences: &[&str]) {
    let document = Document::open(desk.file()).unwrap();
    let context = [slot.wrapping_sub(1), slot + 1].map(|at| {
        let words = document
            .sentences()
            .get(at)
            .map_or(String::new(), |own| own.annotation().unwrap().words().concat());
        Hash::of(words).to_string()[..8].to_owned()
    });
    let sentence = |text: &&str| {
        let (verdict, tree) = text.split_once(' ').unwrap();
        serde_json::json!({ "verdict": verdict, "from_parser": false, "format": "penn", "tree": format!("( (NP {tree}))") })
    };
    fs::create_dir_all(desk.path(".treebench")).unwrap();
    let journals = fs::read_dir(desk.path(".treebench")).unwrap().flatten();
    let earlier: usize =
        journals.map(|entry| fs::read_to_string(entry.path()).unwrap().lines().count()).sum();
    let record = serde_json::json!({
        "version": 1,
        "time": jiff::Timestamp::from_millisecond(1_700_000_000_000 + 600 * earlier as i64).unwrap(),
        "index": slot,
        "fingerprint": fingerprint(&document, slot),
        "context": context,
        "sentences": sentences.iter().map(sentence).collect::<Vec<_>>(),
    });
    let path = desk.path(&format!(".treebench/harbour.mrg.{annotator}.jsonl"));
    fs::write(&path, format!("{}{record}\n", fs::read_to_string(&path).unwrap_or_default()))
        .unwrap();
}

fn words(desk: &Desk) -> String {
    let treebank = desk.open("reader");
    treebank.sentences().iter().map(|own| own.annotation.unwrap().words().join(" ") + "|").collect()
}

/// Each folder has a source, the journals that the first release wrote in several sittings, and
/// what that release exported from them.
#[test]
fn journals_of_the_first_release_give_its_answers() {
    let folders =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/journal-1"))
            .unwrap();
    let mut count = 0;
    for folder in folders.flatten().map(|entry| entry.path()) {
        let (desk, read) =
            (Desk::new(""), |name: &str| fs::read_to_string(folder.join(name)).unwrap());
        desk.write(&read("source"));
        fs::create_dir(desk.path(".treebench")).unwrap();
        for name in ["first", "second"] {
            fs::write(
                desk.path(&format!(".treebench/harbour.mrg.{name}.jsonl")),
                read(&format!("{name}.jsonl")),
            )
            .unwrap();
        }
        let exported = |view: View, only_reviewed: bool| {
            let treebank = Treebank::open(&[desk.file()], &desk.options("reader", view)).unwrap();
            assert_eq!(
                (treebank.journal_faults().count(), treebank.tally().conflicts),
                (0, 0),
                "{folder:?}"
            );
            let sentences =
                treebank.sentences().into_iter().filter(|own| own.is_reviewed || !only_reviewed);
            sentences.map(|own| to_json(own.annotation.unwrap())).collect::<Vec<_>>()
        };
        let stored = |name: &str| {
            let lines = read(&format!("{name}.json"));
            let analysis = |line: &str| {
                let mut object: serde_json::Map<_, _> = serde_json::from_str(line).unwrap();
                object.retain(|key, _| ["words", "tags", "tree", "units"].contains(&key.as_str()));
                serde_json::Value::Object(object)
            };
            lines.lines().map(analysis).collect::<Vec<_>>()
        };
        for is_upgraded in [false, true] {
            if is_upgraded {
                let mut third = desk.open("third");
                let undo = third.judge(0, Verdict::Skip, "");
                third.undo(&undo).unwrap();
            }
            assert_eq!(exported(View::Everyone, false), stored("everyone"), "{folder:?}");
            assert_eq!(exported(View::Everyone, true), stored("reviewed"), "{folder:?}");
            assert_eq!(
                exported(View::Only("first".into()), false),
                stored("only-first"),
                "{folder:?}"
            );
        }
        count += 1;
    }
    assert!(count >= 3);
}

#[test]
fn an_old_journal_is_never_written_to_and_works_beside_a_new_one() {
    let (desk, old) = (Desk::new(SOURCE), include_str!("correction.jsonl"));
    fs::create_dir(desk.path(".treebench")).unwrap();
    fs::write(desk.journal(), old).unwrap();
    assert_eq!(desk.exported(), SOURCE.replace("NN tide", "VB tide"));
    for tag in ["JJ", "RB"] {
        desk.open("first").record_one(1, correction(tag, "tide")).unwrap();
        desk.open("first").export_in_place().unwrap();
    }
    // A colleague who still has the first release goes on with it.
    write(&desk, "second", 2, &["correct (VB fog)"]);
    let treebank = desk.open("first");
    assert_eq!((treebank.annotators(), treebank.history(1).len()), (vec!["first", "second"], 3));
    assert_eq!(desk.exported(), "( (NP (NN fog)) )\n( (NP (RB tide)) )\n( (NP (VB fog)) )\n");
    assert_eq!((&*fs::read_to_string(desk.journal()).unwrap(), desk.conflicts().len()), (old, 0));
}

#[test]
fn once_upgraded_an_old_verdict_follows_its_sentence_and_goes_with_its_journal() {
    let line = |word: &str| format!("( (NP (NN {word})) )\n");
    let desk = Desk::new(&["a", "fog", "b", "c", "fog", "d"].map(line).concat());
    write(&desk, "second", 1, &["correct (VB fog)"]);
    desk.open("first").judge(0, Verdict::Accept, "");
    desk.write(&["c", "fog", "d", "x", "a", "y", "fog", "z", "b"].map(line).concat());
    assert_eq!(desk.exported().lines().position(|line| line.contains("VB")), Some(6));
    fs::remove_file(desk.path(".treebench/harbour.mrg.second.jsonl")).unwrap();
    assert_eq!(desk.exported(), desk.read());
}

#[test]
fn a_blind_accept_and_a_verdict_on_half_of_a_join_are_conflicts() {
    let desk = Desk::new(SOURCE);
    write(&desk, "first", 0, &["correct (NN fog) (NN tide)"]);
    write(&desk, "first", 1, &[]);
    write(&desk, "first", 2, &["correct (VB fog)"]);
    write(&desk, "second", 1, &["accept (NN tide)"]);
    write(&desk, "second", 2, &["accept (NN fog)"]);
    assert_eq!((&*words(&desk), desk.conflicts().len()), ("fog tide|fog|", 2));
    assert!(desk.exported().contains("VB fog"));
}

#[test]
fn a_join_whose_second_half_has_changed_doubles_no_word() {
    let desk = Desk::new(SOURCE);
    write(&desk, "first", 0, &["correct (NN fog) (NN tide)"]);
    write(&desk, "first", 1, &[]);
    desk.write(&SOURCE.replace("tide", "tides"));
    assert_eq!((&*words(&desk), desk.conflicts().len()), ("fog|tides|fog|", 1));
}

#[test]
fn repeated_sentences_keep_their_own_old_verdicts() {
    let line = |word: &str| format!("( (NP (NN {word})) )\n");
    let desk = Desk::new(&["one", "fog", "end", "two", "fog", "end"].map(line).concat());
    write(&desk, "first", 1, &["correct (VB fog)"]);
    desk.write(&desk.read().replacen("NN fog", "NNS fog", 1));
    assert_eq!((desk.exported(), desk.conflicts().len()), (desk.read(), 1));

    let desk = Desk::new(&["one", "fog", "two", "three", "fog", "four"].map(line).concat());
    write(&desk, "first", 1, &["correct (VB fog)"]);
    write(&desk, "first", 4, &["correct (JJ fog)"]);
    desk.write(&["fog", "fog", "one", "two", "three", "four"].map(line).concat());
    assert!(
        desk.exported().contains("VB")
            && desk.exported().contains("JJ")
            && desk.conflicts().is_empty()
    );
}

#[test]
fn exports_in_place_by_the_first_release_leave_no_false_conflict() {
    let desk = Desk::new(SOURCE);
    write(&desk, "first", 1, &["correct (VB tide)"]);
    desk.write(&SOURCE.replace("NN tide", "VB tide"));
    write(&desk, "first", 1, &["correct (JJ ti)", "correct (JJ de)"]);
    desk.write(&SOURCE.replace("NN tide", "JJ ti)) )\n( (NP (JJ de"));
    assert_eq!((desk.open("first").tally().of(Verdict::Correct), desk.conflicts().len()), (2, 0));

    // A later verdict on the whole sentence, from another clone, was dropped without a word.
    let clone = Desk::new(&SOURCE.replace("NN tide", "VB tide"));
    clone.pull(&desk);
    write(&clone, "second", 1, &["correct (RB tide)"]);
    desk.pull(&clone);
    assert_eq!((&*words(&desk), desk.conflicts().len()), ("fog|ti|de|fog|", 1));
}

/// A fingerprint is the hash of this text, so a change to it would orphan every stored verdict.
#[test]
fn fingerprints_stay_the_same() {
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
        assert_eq!(
            fingerprint(&Document::from_text("test", source), 0),
            Hash::of(hashed),
            "{source}"
        );
    }
}
