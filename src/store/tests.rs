use std::fs;
use std::io::{self, Write};
use std::sync::Arc;

use tempfile::TempDir;

use super::testing::{Desk, SOURCE, correction, review};
use super::*;
use crate::treebank::Annotation;

#[test]
fn the_latest_verdict_wins_until_it_is_undone() {
    let desk = Desk::new(SOURCE);
    desk.open("first.last").record_one(1, correction("VB", "tide")).unwrap();
    let mut second = desk.open("second");
    let undo = second.record_one(1, correction("JJ", "tide")).unwrap();
    assert_eq!(desk.exported(), SOURCE.replace("NN tide", "JJ tide"));
    let redo = second.undo(&undo).unwrap();
    assert_eq!(desk.exported(), SOURCE.replace("NN tide", "VB tide"));
    second.undo(&redo).unwrap();
    assert_eq!(desk.exported(), SOURCE.replace("NN tide", "JJ tide"));
    assert_eq!((second.history(1).len(), second.annotators()), (2, vec!["first.last", "second"]));
    second.set_view(View::Only("first.last".into()));
    assert_eq!(second.review(1), Some(&correction("VB", "tide")));
}

#[test]
fn drafts_are_shown_but_not_exported_or_trained_on() {
    let desk = Desk::new("fog\ntide\n");
    let mut treebank = desk.open("first");
    treebank.record_one(0, review(Verdict::Draft, "VB", "fog")).unwrap();
    treebank.record_one(1, review(Verdict::Accept, "NN", "tide")).unwrap();
    let treebank = desk.open("first");
    assert!(treebank.annotation(0).unwrap().phrases().is_some());
    assert_eq!(treebank.training_sentences().len(), 1);
    assert_eq!(treebank.export(0, true).unwrap(), b"( (NP (NN tide)))\n");
    assert!(matches!(treebank.export_in_place(), Err(StoreError::Refused(_))));
}

#[test]
fn a_torn_line_is_reported_and_later_records_go_in_whole() {
    let desk = Desk::new(SOURCE);
    desk.open("first").record_one(0, correction("VB", "fog")).unwrap();
    fs::File::options()
        .append(true)
        .open(desk.journal())
        .unwrap()
        .write_all(b"{\"version\":1,\"ti")
        .unwrap();
    desk.open("first").record_one(1, correction("VB", "tide")).unwrap();
    let treebank = desk.open("first");
    assert_eq!(treebank.tally().total(), 2);
    assert!(treebank.journal_faults().next().unwrap().contains("jsonl:2: the record is torn"));
}

#[test]
fn two_workbenches_see_each_others_work() {
    let desk = Desk::new(SOURCE);
    let (mut left, mut right) = (desk.open("first"), desk.open("first"));
    left.record_one(0, correction("VB", "fog")).unwrap();
    assert!(left.refresh().annotators.is_empty());
    right.record_one(1, correction("VB", "tide")).unwrap();
    assert_eq!([left.refresh().annotators, right.refresh().annotators], [["first"], ["first"]]);
    assert_eq!((left.tally().total(), right.tally().total()), (2, 2));
}

#[test]
fn corrections_find_their_sentences_in_a_changed_source() {
    let desk = Desk::new(SOURCE);
    desk.open("first")
        .record_all(vec![(1, correction("VB", "tide")), (2, correction("JJ", "fog"))])
        .unwrap();
    fs::write(
        desk.file(),
        format!("( (X y) )\n( (X z) )\n{}", SOURCE.replace("(NN tide)", "(NNS tide)")),
    )
    .unwrap();
    assert!(
        desk.exported().ends_with("( (NP (NN fog)) )\n( (NP (NNS tide)) )\n( (NP (JJ fog)) )\n")
    );
    assert_eq!(
        desk.conflicts(),
        [
            "the correction of `tide` by first is not applied, as the sentence has changed in the file"
        ]
    );
}

#[test]
fn an_export_in_place_keeps_a_backup_and_the_verdicts() {
    let desk = Desk::new(SOURCE);
    let mut treebank = desk.open("first");
    treebank.record_one(0, correction("VB", "fog")).unwrap();
    treebank.split(1, correction("A", "ti"), correction("B", "de")).unwrap();
    let expected = desk.exported();
    let (_, backup) = &treebank.export_in_place().unwrap()[0];
    assert_eq!(fs::read_to_string(backup).unwrap(), SOURCE);
    assert_eq!(
        (fs::read_to_string(desk.file()).unwrap(), desk.exported()),
        (expected.clone(), expected)
    );
    assert!(matches!(treebank.export_in_place(), Err(StoreError::Changed(_))));
    let reopened = desk.open("first");
    assert_eq!(
        (reopened.len(), reopened.tally().total(), reopened.journal_faults().count()),
        (4, 3, 0)
    );
}

#[test]
fn a_join_is_one_step() {
    let desk = Desk::new(SOURCE);
    let mut treebank = desk.open("first");
    let undo = treebank.join(0, correction("NN", "fogtide")).unwrap();
    assert_eq!(
        (treebank.len(), desk.exported().as_str()),
        (2, "( (NP (NN fogtide)) )\n( (NP (NN fog)) )\n")
    );
    treebank.undo(&undo).unwrap();
    assert_eq!((treebank.len(), desk.exported().as_str()), (3, SOURCE));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_changes_nothing() {
    let desk = Desk::new(SOURCE);
    fs::create_dir(desk.path(".treebench")).unwrap();
    std::os::unix::fs::symlink("/dev/full", desk.journal()).unwrap();
    let mut treebank = desk.open("first");
    let error = treebank.record_one(0, correction("VB", "fog")).unwrap_err();
    assert!(
        matches!(error, StoreError::Io(_, cause) if cause.kind() == io::ErrorKind::StorageFull)
    );
    assert_eq!(treebank.review(0), None);
}

#[test]
fn built_in_text_has_its_journal_in_the_data_folder() {
    let folder = TempDir::new().unwrap();
    let options = OpenOptions { data_folder: Some(folder.path().into()), ..OpenOptions::default() };
    Treebank::from_text("sample.mrg", SOURCE, &options)
        .record_one(0, correction("VB", "fog"))
        .unwrap();
    assert_eq!(Treebank::from_text("sample.mrg", SOURCE, &options).tally().total(), 1);
}

#[test]
fn a_joined_sentence_comes_back_when_a_later_verdict_lacks_its_words() {
    let desk = Desk::new(SOURCE);
    let mut unaware = desk.open("second");
    desk.open("first").join(0, correction("NN", "fogtide")).unwrap();
    unaware.record_one(0, correction("VB", "fog")).unwrap();
    assert_eq!(desk.exported(), SOURCE.replacen("NN fog", "VB fog", 1));
    let mut treebank = desk.open("first");
    treebank.record_one(1, correction("VB", "tide")).unwrap();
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

#[test]
fn accepting_a_sentence_keeps_a_lemma_with_a_space() {
    let source =
        "* 0 -1D 0/0 0.0\nNY\t名詞,固有名詞,地域,*,*,*,New York,ニューヨーク,ニューヨーク\nEOS\n";
    let desk = Desk::new(source);
    let mut treebank = desk.open("first");
    treebank
        .record_one(0, Review::new(Verdict::Accept, treebank.annotation(0).unwrap().clone()))
        .unwrap();
    assert_eq!((desk.exported().as_str(), desk.open("first").tally().total()), (source, 1));
}

fn words(verdict: Verdict, text: &str) -> Review {
    Review::new(verdict, Arc::new(Annotation::Words(text.split(' ').map(str::to_owned).collect())))
}

fn phrase(tagged: &str) -> Review {
    let tree = crate::treebank::testing::tree(&format!("( (NP {tagged}))"));
    Review::new(Verdict::Correct, Arc::new(Annotation::Phrases(tree)))
}

fn settle(desk: &Desk, side: Side) -> (Treebank, Undo) {
    let mut treebank = desk.open("third");
    let undo = treebank.settle(&treebank.conflicts()[0], side).unwrap();
    (treebank, undo)
}

#[test]
fn a_blind_accept_does_not_undo_a_correction_and_either_side_can_be_chosen() {
    let desk = Desk::new(SOURCE);
    desk.open("first").record_one(1, correction("VB", "tide")).unwrap();
    desk.open_blind("second").judge(1, Verdict::Accept, "");
    let corrected = SOURCE.replace("NN tide", "VB tide");
    let said = "the accept of `tide` by second differs from the correction by first, which is in force; neither saw the other";
    assert_eq!((desk.exported(), desk.conflicts()), (corrected.clone(), vec![said.to_owned()]));
    for (side, expected) in [(Side::Standing, &*corrected), (Side::Other, SOURCE)] {
        let (mut treebank, undo) = settle(&desk, side);
        assert_eq!((&*desk.exported(), desk.conflicts().len()), (expected, 0));
        // Each one's own verdict stays theirs, for measuring agreement.
        assert_eq!(desk.open_blind("second").verdict(1), Some(Verdict::Accept));
        treebank.undo(&undo).unwrap();
        assert_eq!(desk.conflicts(), [said]);
    }
}

#[test]
fn blind_verdicts_that_say_the_same_are_no_conflict() {
    let desk = Desk::new(SOURCE);
    for name in ["first", "second"] {
        let mut treebank = desk.open_blind(name);
        treebank.judge(0, Verdict::Accept, "");
        treebank.record_one(1, correction("VB", "tide")).unwrap();
    }
    desk.open_blind("third").judge(1, Verdict::Skip, "");
    desk.open("third").record_one(1, correction("JJ", "tide")).unwrap();
    assert_eq!(
        (desk.exported(), desk.conflicts().len()),
        (SOURCE.replace("NN tide", "JJ tide"), 0)
    );
}

#[test]
fn opposite_settlements_in_two_clones_are_a_conflict_again() {
    let (here, there) = (Desk::new(SOURCE), Desk::new(SOURCE));
    here.open("first").record_one(1, correction("VB", "tide")).unwrap();
    here.open_blind("second").record_one(1, correction("JJ", "tide")).unwrap();
    there.pull(&here);
    settle(&here, Side::Standing);
    settle(&there, Side::Other);
    here.pull(&there);
    assert_eq!(here.conflicts().len(), 1);
}

#[test]
fn what_a_losing_join_was_built_on_stays_in_force() {
    let desk = Desk::new(SOURCE);
    let mut first = desk.open("first");
    first.record_one(1, correction("VB", "tide")).unwrap();
    first.join(0, phrase("(NN fog) (VB tide)")).unwrap();
    desk.open_blind("second").record_one(0, correction("JJ", "fog")).unwrap();
    let expected = SOURCE.replacen("NN fog", "JJ fog", 1).replace("NN tide", "VB tide");
    assert_eq!((desk.exported(), desk.conflicts().len()), (expected.clone(), 1));
    settle(&desk, Side::Standing);
    assert_eq!((desk.exported(), desk.conflicts().len()), (expected, 0));
}

#[test]
fn a_verdict_on_half_of_an_exported_join_can_be_taken_without_losing_the_other_half() {
    let (here, there) = (Desk::new(SOURCE), Desk::new(SOURCE));
    here.open("first").join(0, phrase("(NN fog) (NN tide)")).unwrap();
    here.open("first").export_in_place().unwrap();
    there.open("second").record_one(1, correction("VB", "tide")).unwrap();
    here.pull(&there);
    assert!(
        here.conflicts()[0].contains("by second overlaps the join by first"),
        "{:?}",
        here.conflicts()
    );
    settle(&here, Side::Other);
    assert_eq!(
        here.exported().replace(" )", ")"),
        SOURCE.replace("NN tide", "VB tide").replace(" )", ")")
    );
}

#[test]
fn a_verdict_from_before_an_export_in_place_applies_after_it() {
    let (here, there) = (Desk::new(SOURCE), Desk::new(SOURCE));
    here.open("first").record_one(2, correction("VB", "fog")).unwrap();
    there.pull(&here);
    here.open("first").export_in_place().unwrap();
    there.open("second").record_one(2, correction("JJ", "fog")).unwrap();
    here.pull(&there);
    assert!(
        here.exported().ends_with("tide)) )\n( (NP (JJ fog)) )\n") && here.conflicts().is_empty()
    );
}

#[test]
fn an_undo_of_what_a_colleague_has_exported_is_a_conflict() {
    let (here, there) = (Desk::new(SOURCE), Desk::new(SOURCE));
    let mut first = here.open("first");
    let undo = first.record_one(1, correction("VB", "tide")).unwrap();
    there.pull(&here);
    there.open("second").export_in_place().unwrap();
    assert!(matches!(there.open("first").undo(&undo), Err(StoreError::Refused(_))));
    first.undo(&undo).unwrap();
    there.pull(&here);
    assert_eq!(
        there.conflicts(),
        ["first undid a change to `tide` that had already been exported"]
    );
    settle(&there, Side::Other);
    assert_eq!((&*there.exported(), there.conflicts().len()), (SOURCE, 0));
}

#[test]
fn corrections_that_reach_the_source_by_another_way_stay_reviewed() {
    let desk = Desk::new(SOURCE);
    let mut treebank = desk.open("first");
    treebank.record_one(0, correction("VB", "fog")).unwrap();
    treebank.split(1, correction("A", "ti"), correction("B", "de")).unwrap();
    desk.write(&format!("( (X new) )\n{}", desk.exported()));
    let reviewed = |desk: &Desk| {
        desk.open("first").sentences().iter().map(|own| own.is_reviewed).collect::<Vec<_>>()
    };
    assert_eq!(
        (reviewed(&desk), desk.conflicts().len()),
        (vec![false, true, true, true, false], 0)
    );
    desk.open("first").record_one(3, correction("C", "de")).unwrap();
    desk.write(&desk.read().replace("( (X new) )\n", ""));
    assert_eq!((reviewed(&desk), desk.conflicts().len()), (vec![true, true, true, false], 0));
}

#[test]
fn a_crash_between_the_steps_of_an_export_in_place_loses_nothing() {
    let desk = Desk::new(SOURCE);
    desk.open("first").split(1, correction("A", "ti"), correction("B", "de")).unwrap();
    let expected = desk.exported();
    desk.open("first").export_in_place().unwrap();
    // The bases and the link are stored, and the source is not yet replaced.
    desk.write(SOURCE);
    assert_eq!((desk.exported(), desk.conflicts().len()), (expected, 0));
}

#[test]
fn without_its_base_a_record_applies_only_where_that_is_safe() {
    let desk = Desk::new(SOURCE);
    desk.open("first")
        .record_all(vec![(1, correction("VB", "tide")), (2, correction("JJ", "fog"))])
        .unwrap();
    for entry in fs::read_dir(desk.path(".treebench"))
        .unwrap()
        .flatten()
        .filter(|entry| entry.path() != desk.journal())
    {
        fs::remove_file(entry.path()).unwrap();
    }
    assert_eq!(desk.open("first").tally().total(), 2);
    desk.write(&format!("( (X new) )\n{SOURCE}"));
    assert_eq!(
        (desk.exported(), desk.conflicts().len()),
        (desk.read().replace("NN tide", "VB tide"), 1)
    );
}

#[test]
fn a_damaged_base_or_tree_is_reported_with_its_file() {
    let desk = Desk::new(SOURCE);
    desk.open("first")
        .record_all(vec![(0, correction("VB", "fog")), (1, correction("VB", "tide"))])
        .unwrap();
    let journal = fs::read_to_string(desk.journal()).unwrap();
    fs::write(desk.journal(), journal.replace("VB fog)", "VB fog").replace("VB tide", "JJ tide"))
        .unwrap();
    let entries = fs::read_dir(desk.path(".treebench")).unwrap().flatten();
    let base = entries
        .map(|entry| entry.path())
        .find(|path| path.extension().is_some_and(|own| own == "base"));
    fs::write(base.unwrap(), "treebench base 2\n").unwrap();
    desk.write(&format!("{SOURCE}( (X new) )\n"));
    let faults: Vec<_> = desk.open("first").journal_faults().collect();
    assert!(
        faults[0].contains("first.jsonl:1: ") && faults[1].contains(".base:1: the base is damaged"),
        "{faults:?}"
    );
    assert_eq!(desk.exported(), desk.read().replace("NN tide", "JJ tide"));
}

#[test]
fn a_flag_outlives_a_rewrite_a_blind_correction_a_join_and_an_export() {
    let desk = Desk::new(SOURCE);
    desk.open("first").judge(1, Verdict::Flag, "odd");
    desk.open("second").record_rewrite(vec![(1, correction("VB", "tide"))]).unwrap();
    desk.open_blind("second").record_one(1, correction("JJ", "tide")).unwrap();
    desk.open("second").join(0, phrase("(NN fog) (JJ tide)")).unwrap();
    desk.open("second").export_in_place().unwrap();
    let mut treebank = desk.open("first");
    let shown = treebank.review(0).unwrap();
    assert_eq!(
        (shown.verdict, &*shown.comment, treebank.sentences()[0].is_reviewed),
        (Verdict::Flag, "odd", false)
    );
    treebank.judge(0, Verdict::Accept, "");
    assert_eq!((treebank.tally().of(Verdict::Flag), treebank.tally().conflicts), (0, 0));
}

#[test]
fn moved_boundaries_of_raw_text_are_exported_but_not_reviewed() {
    let desk = Desk::new("The fog lifted. We\nleft (at once).\n\nThe end.\n");
    let mut treebank = desk.open("first");
    treebank
        .split(0, words(Verdict::Draft, "The fog lifted ."), words(Verdict::Draft, "We"))
        .unwrap();
    treebank.join(1, words(Verdict::Draft, "We left -LRB- at once -RRB- .")).unwrap();
    assert_eq!(treebank.export(0, true).unwrap().trim_ascii(), b"");
    treebank.export_in_place().unwrap();
    assert_eq!(
        (&*desk.read(), desk.conflicts().len()),
        ("The fog lifted.\nWe left (at once).\n\nThe end.\n", 0)
    );
}

#[test]
fn a_look_takes_in_a_changed_source_and_keeps_what_was_written_meanwhile() {
    let desk = Desk::new(SOURCE);
    let mut treebank = desk.open("first");
    desk.open("second").record_one(0, correction("VB", "fog")).unwrap();
    let mut news = treebank.look()();
    let undo = treebank.record_one(1, correction("VB", "tide")).unwrap();
    assert_eq!(
        (treebank.take_in(&mut news).annotators, treebank.tally().total()),
        (vec!["second".to_owned()], 2)
    );

    let place = treebank.place(1);
    desk.write(&format!("( (X new) )\n{SOURCE}"));
    let update = treebank.refresh();
    assert_eq!(
        (&update.changed_sources, treebank.index_of(update.moved(place))),
        (&vec![desk.file()], 2)
    );
    treebank.undo(&undo).unwrap();
    assert_eq!(desk.exported(), desk.read().replacen("NN fog", "VB fog", 1));

    treebank.refresh();
    fs::remove_file(desk.file()).unwrap();
    assert_eq!(
        (treebank.refresh().problems.len(), treebank.refresh().problems.len(), treebank.len()),
        (1, 0, 4)
    );
}

#[test]
fn a_moved_and_changed_source_is_offered_its_journals_with_their_bases() {
    let desk = Desk::new(SOURCE);
    desk.open("first").record_one(2, correction("VB", "fog")).unwrap();
    let moved = desk.path("quay/pier.mrg");
    fs::create_dir(desk.path("quay")).unwrap();
    fs::write(&moved, format!("( (X new) )\n{SOURCE}")).unwrap();
    fs::write(desk.path("quay/other.mrg"), "( (X other) )\n").unwrap();
    let mut treebank =
        Treebank::open(&[desk.path("quay")], &desk.options("first", View::Everyone)).unwrap();
    assert!(treebank.stray_search()().is_empty());
    fs::remove_file(desk.file()).unwrap();
    let strays = treebank.stray_search()();
    assert_eq!(strays[0].heir, Some(moved));
    treebank.adopt(&strays[0]).unwrap();
    treebank.refresh();
    assert_eq!((treebank.verdict(4), treebank.tally().conflicts), (Some(Verdict::Correct), 0));
    assert!(treebank.stray_search()().is_empty());
}

#[test]
fn a_shuffle_of_many_repeated_sentences_drops_no_correction() {
    let mut lines: Vec<_> = (0..3000)
        .map(|at| format!("( (NP (NN w{})) )\n", if at % 3 == 0 { at } else { at % 7 }))
        .collect();
    let desk = Desk::new(&lines.concat());
    let mut treebank = desk.open("first");
    let correct = |at: usize| (at, correction("VB", treebank.annotation(at).unwrap().words()[0]));
    treebank.record_all((0..3000).step_by(2).map(correct).collect()).unwrap();
    fastrand::Rng::with_seed(1995).shuffle(&mut lines);
    desk.write(&lines.concat());
    assert_eq!((desk.exported().matches("VB").count(), desk.conflicts().len()), (1500, 0));
    assert_eq!(desk.exported().replace("VB", "NN"), desk.read());
}
