//! A model with an adviser in the workbench.

use std::sync::Arc;
use std::time::Duration;

use tempfile::TempDir;

use crate::model::{Model, TrainingOptions};
use crate::neural::testing::tiny_encoder;
use crate::treebank::Annotation;
use crate::why::errors_told;
use crate::workbench::Workbench;
use crate::workbench::call::Call;
use crate::workbench::compare::Pane;
use crate::workbench::jobs::Slot;
use crate::workbench::predictions::Predictions;
use crate::workbench::testing::{HIGH, LOW, open, trained};

const TEXT: &str = "She saw seals on ice\n";

/// Trees that attach the PP high, with an adviser that attaches it low and has the last word.
fn at_odds() -> (Arc<Model>, TempDir) {
    let (encoder, folder) = tiny_encoder();
    let options =
        TrainingOptions { encoder: Some(encoder), adviser_only: true, ..Default::default() };
    let adviser = trained(&format!("{LOW}\n").repeat(30), &options);
    let trees = trained(
        &[HIGH, HIGH, HIGH, "( (NP (NP (NN fog)) (PP (IN on) (NP (NN ice)))))"].join("\n"),
        &Default::default(),
    );
    (Arc::new(trees.with_adviser_of(&adviser).unwrap().advised_alone().unwrap()), folder)
}

fn bare(tree: &str) -> Annotation {
    Annotation::Phrases(crate::treebank::testing::tree(tree).bare())
}

fn shown(workbench: &Workbench) -> Annotation {
    workbench.compare.shown(Pane::Other).unwrap().bare()
}

#[test]
fn the_plain_parse_shows_first_and_stays_under_a_hand_that_has_begun_on_it() {
    let (model, _encoder) = at_odds();
    for (keys, expected) in [("", LOW), ("down", HIGH)] {
        let (mut workbench, _folder) = open(TEXT, None, Some(Arc::clone(&model)));
        // Jobs that never end hold the slots of those that would wait for the encoder.
        let (_release, held) = std::sync::mpsc::channel::<()>();
        let held = Arc::new(std::sync::Mutex::new(held));
        workbench.predictions.forget_model(&mut workbench.jobs);
        workbench.predictions = Predictions::new(&workbench.corpus);
        let changed = crate::workbench::events::Event::ModelChanged(Arc::clone(&model));
        let Workbench { predictions, corpus, jobs, agenda, compare, .. } = &mut workbench;
        predictions.hear(corpus, jobs, agenda, changed);
        compare.start_on(0);
        for slot in [Slot::NBest, Slot::Batch] {
            let held = Arc::clone(&held);
            jobs.start(
                slot,
                move |_| Ok(held.lock().is_ok_and(|own| own.recv().is_ok())),
                |_| Call::nothing(),
            );
        }
        workbench.refresh();
        while !workbench.predictions.awaits_advice() {
            assert!(workbench.poll(Duration::from_secs(60)));
        }
        assert_eq!(shown(&workbench), bare(HIGH));
        keys.split_whitespace().for_each(|key| workbench.press(key));
        workbench.jobs.cancel_all(&[Slot::NBest, Slot::Batch]);
        workbench.refresh();
        workbench.settle();
        assert_eq!(shown(&workbench), bare(expected));
        if expected == HIGH {
            assert_eq!(shown(workbench.keys("p")), bare(LOW));
        }
    }
}

#[test]
fn why_says_that_the_adviser_decided_and_what_the_trees_would_have() {
    let (model, _encoder) = at_odds();
    let panels = errors_told(&model, &bare(HIGH), &bare(LOW), 1);
    let text = crate::why::to_text(&panels[0]);
    assert!(text.contains("The adviser decided: it gives this "), "{text}");
    assert!(text.contains("By the trees alone, it is a middle child of the VP"), "{text}");
}

#[test]
fn retraining_keeps_the_encoder() {
    let (model, _encoder) = at_odds();
    let (mut workbench, _folder) =
        open(&format!("{LOW}\n").repeat(5), None, Some(Arc::clone(&model)));
    let retrained = workbench.keys("T").predictions.model().unwrap();
    assert!(retrained.name() != model.name());
    assert!(Arc::ptr_eq(retrained.encoder().unwrap(), model.encoder().unwrap()));
}
