//! Verdicts, saving, the queue, search and teams.

use crate::store::Verdict;
use crate::workbench::Workbench;
use crate::workbench::compare::Pane;
use crate::workbench::corpus::Sources;
use crate::workbench::host::Request;
use crate::workbench::testing::{HIGH, LOW, SAMPLE, open, start};

#[test]
fn undo_reaches_back_across_sentences_and_reopening_resumes() {
    let (mut workbench, _folder) = open(SAMPLE, None, None);
    workbench.keys("a a a u");
    assert_eq!((workbench.compare.sentence, workbench.corpus.verdict(2)), (2, None));
    assert_eq!(start(workbench.corpus.sources.clone(), None).compare.sentence, 2);
}

#[test]
fn work_that_cannot_be_saved_stays_on_screen_and_is_saved_later() {
    let (mut workbench, folder) = open(&format!("{LOW}\n{LOW}"), None, None);
    let obstacle = folder.path().join(".treebench");
    std::fs::write(&obstacle, "").unwrap();
    workbench.point(Pane::Own, "NP seals on ice").keys("x a");
    assert!(workbench.said().starts_with("NOT SAVED"));
    assert_eq!(workbench.compare.focused().unwrap().phrases().unwrap().to_string(), HIGH);
    assert_eq!(workbench.keys("q").host.request, None);
    std::fs::remove_file(obstacle).unwrap();
    assert_eq!(workbench.keys("esc q").host.request, Some(Request::Quit));
    assert_eq!(workbench.on_disk(0), HIGH);
}

/// A device takes every write, and refuses to be synced.
#[cfg(target_os = "linux")]
#[test]
fn a_verdict_that_did_not_reach_the_disk_is_said_loudly_and_written_again() {
    let (mut workbench, folder) = open(&format!("{LOW}\n{LOW}"), None, None);
    let journal = folder.path().join(".treebench/harbour.first.jsonl");
    std::fs::create_dir(journal.parent().unwrap()).unwrap();
    std::os::unix::fs::symlink("/dev/null", &journal).unwrap();
    workbench.point(Pane::Own, "NP seals on ice").keys("x");
    assert!(workbench.said().starts_with("NOT SAVED") && workbench.corpus.has_unsaved());
    assert_eq!(workbench.keys("q").host.request, None);
    std::fs::remove_file(journal).unwrap();
    assert_eq!(workbench.keys("esc q").host.request, Some(Request::Quit));
    assert_eq!(workbench.on_disk(0), HIGH);
}

#[test]
fn a_search_steps_through_matches_in_either_tree_or_only_one() {
    let (mut workbench, _folder) =
        open(&format!("{HIGH}\n{LOW}\n{HIGH}"), Some(&[LOW; 3].join("\n")), None);
    let found = |workbench: &Workbench| workbench.queue.rows.clone();
    workbench.keys("/").answer("NP < PP");
    assert_eq!((found(&workbench), workbench.pointed()), (vec![1], "NP seals on ice".into()));
    workbench.keys("/ up tab tab tab enter");
    assert_eq!(
        (found(&workbench), workbench.compare.sentence, workbench.compare.pane),
        (vec![0, 2], 2, Pane::Other)
    );
    assert_eq!(workbench.keys("n").compare.sentence, 0);
    assert_eq!(found(workbench.keys("esc")), [0, 1, 2]);
}

#[test]
fn the_list_is_filtered_and_ordered() {
    let (mut workbench, _folder) = open(SAMPLE, None, None);
    workbench.keys("1 f").answer("nodles ate");
    assert_eq!(workbench.queue.rows, [2, 3]);
    workbench.keys("esc s").answer("longest");
    assert!(
        workbench
            .queue
            .rows
            .is_sorted_by_key(|&sentence| std::cmp::Reverse(workbench.corpus.length(sentence)))
    );
}

#[test]
fn annotators_see_each_others_work_and_a_third_settles_it() {
    let (mut first, _folder) = open(&[LOW; 2].join("\n"), None, None);
    let sources = first.corpus.sources.clone();
    let join = |name: &str| {
        let open =
            crate::store::OpenOptions { annotator: Some(name.into()), ..sources.open.clone() };
        start(Sources { open, ..sources.clone() }, None)
    };
    let mut second = join("second");
    first.keys("a a");
    second.keys("a").point(Pane::Own, "NP seals on ice").keys("x");
    assert!(first.reload());
    assert_eq!(first.corpus.verdict(1), Some(Verdict::Correct));
    let mut third = join("third");
    assert_eq!(third.keys("A").queue.rows, [1]);
    assert_eq!(&*third.rival().unwrap().name, "first");
    assert_eq!(third.keys("tab a").on_disk(1), LOW);
    third.keys("esc");
    assert!(third.rival().is_none() && !third.corpus.review(1).unwrap().from_parser);
    assert!(third.keys("A").said().contains("no disagreements"));
}

#[test]
fn a_sorted_queue_passes_over_what_is_done() {
    let text = [
        "Fog/NN lifted/VBD",
        "Fog/NN",
        "Fog/NN lifted/VBD early/RB",
        "The/DT fog/NN lifted/VBD early/RB",
    ];
    let (mut workbench, _folder) = open(&text.join("\n"), None, None);
    workbench.keys("a a Q").answer("shortest");
    assert_eq!(workbench.compare.sentence, 2);
    assert_eq!(workbench.keys("space a").compare.sentence, 2);
    assert!(workbench.said().contains("3 of 4 done") && workbench.pace.is_known());
}

#[test]
fn a_grew_request_reads_comments_and_survives_being_pasted() {
    let sentence = |id: &str, last_head: usize| {
        let rows = "1 Fog _ NOUN _ _ 2 nsubj _ _\n2 fell _ VERB _ _ 0 root _ _\n";
        let rows = format!("{rows}3 today _ NOUN _ _ {last_head} obl _ _\n").replace(' ', "\t");
        format!("# sent_id = {id}\n{rows}\n")
    };
    let gold = ["a", "b", "c"].map(|id| sentence(id, 2)).concat();
    let predicted = [("a", 2), ("b", 2), ("c", 1)].map(|(id, head)| sentence(id, head)).concat();
    let (mut workbench, _folder) = open(&gold, Some(&predicted), None);
    workbench.keys("/").paste("pattern { V [upos=VERB]; V -> N } % any\nglobal { sent_id <> a }");
    assert_eq!(workbench.keys("enter").queue.rows, [1, 2]);
    assert_eq!(workbench.results.within(1).count(), 2);
    // The parser has one of the verb's two dependents.
    assert_eq!(workbench.keys("/ up tab tab enter").queue.rows, [2]);
    assert_eq!(Vec::from_iter(workbench.results.within(2).map(|place| &place.lit)), [&[1, 2]]);
}

#[test]
fn ud_faults_follow_edits_and_can_be_stepped_through() {
    let sentence = |id: &str, tag: &str| {
        format!(
            "# sent_id = {id}\n# text = Fog lifted\n1\tFog\tfog\tNOUN\t_\t_\t2\tnsubj\t_\t_\n\
             2\tlifted\tlift\t{tag}\t_\t_\t0\troot\t_\t_\n\n"
        )
    };
    let text = [sentence("a", "VERB"), sentence("b", "VBD"), sentence("a", "VERB")].concat();
    let (mut workbench, _folder) = open(&text, None, None);
    let shown = |workbench: &crate::workbench::Workbench| {
        (workbench.compare.sentence, workbench.validity.summary(&workbench.compare))
    };
    assert_eq!(shown(&workbench), (0, None));
    workbench.keys("home r").answer("aux");
    assert_eq!(shown(&workbench).1.unwrap(), "UD: `Fog` is tagged NOUN, but aux is for AUX");
    assert_eq!(shown(workbench.keys("u")), (0, None));

    let unknown = "UD: `lifted` has the unknown UPOS `VBD`";
    assert_eq!(shown(workbench.keys("V")), (1, Some(unknown.to_owned())));
    assert_eq!(workbench.compare.cursor().1, 1);
    let repeated = "UD: the sent_id `a` is repeated";
    assert_eq!(shown(workbench.keys("n")), (2, Some(repeated.to_owned())));
}

#[test]
fn blank_conllu_starts_from_the_parse_and_is_learned_with_its_tokens_once_accepted() {
    let rows = |rows: &str| format!("# text = Au port\n{}\n", rows.replace(' ', "\t"));
    let token = "1-2 Au _ _ _ _ _ _ _ _\n";
    let known = rows(&format!(
        "{token}1 À à ADP _ _ 3 case _ _\n2 le le DET _ _ 3 det _ _\n3 port port NOUN _ _ 0 root _ _\n"
    ));
    let blank = rows(&format!(
        "{token}1 À _ _ _ _ _ _ _ _\n2 le _ _ _ _ _ _ _ _\n3 port _ _ _ _ _ _ _ _\n"
    ));
    let model = crate::workbench::testing::trained(&known.repeat(6), &Default::default());
    let (mut workbench, _folder) = open(&blank.repeat(2), None, Some(model));
    assert!(workbench.compare.shown(Pane::Own).is_none());
    assert!(workbench.corpus.treebank.training_sentences().is_empty());
    let learned = workbench.keys("a").corpus.treebank.training_sentences();
    let [sentence] = &learned[..] else { panic!("{learned:?}") };
    let graph = sentence.dependencies().unwrap();
    assert_eq!((graph.units()[2].relation(), graph.text_tokens().unwrap()[0].form), ("root", "Au"));
}
