//! The learner as a whole, on made-up events whose rule is known.

use std::sync::Arc;

use super::*;
use crate::wording::{Mention, Mood, Wording};

const COLOURS: usize = 12;

fn feature(name: &str, values: Values) -> Feature {
    let style = if values.is_ordered() { "n" } else { "word" };
    Feature::new(name, Wording::new(format!("the {name} *is <{style}>"), name, ""), values)
}

struct NoScene;

impl Scene for NoScene {
    fn outcome(&self, _: u16, name: &str) -> String {
        format!("is {name}")
    }

    fn mention(&self, _: u16, _: &str) -> Mention {
        Mention::Unknown
    }
}

fn about() -> About {
    About {
        subject: Subject::Word(0),
        issue: Issue::new(Role::Tag, 0..1, ""),
        topic: String::new(),
        outcome: String::new(),
        second_opinion: None,
        scene: Arc::new(NoScene),
    }
}

fn features() -> Vec<Feature> {
    let colours = Arc::new(Vocabulary::of((0..COLOURS).map(|colour| format!("c{colour}"))));
    vec![
        feature("colour", Values::Set(Arc::clone(&colours))),
        feature("size", Values::Number { most: 9 }),
        feature("other_colour", Values::Set(colours)),
        feature("it_is_tuesday", Values::YesNo),
    ]
}

fn random_row(rng: &mut fastrand::Rng) -> [u16; 4] {
    [rng.u16(..COLOURS as u16), rng.u16(..10), rng.u16(..COLOURS as u16), rng.u16(..2)]
}

fn rule(row: &[u16]) -> u16 {
    if row[0] % 3 == 1 { 0 } else { 1 + u16::from(row[1] > 5) }
}

/// Events that follow `rule`, but for a share whose class is random.
pub(super) fn events(count: usize, noise: f32, seed: u64) -> Events {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut events =
        Events::new(&Schema::new(features(), Arc::new(Vocabulary::of(["a", "b", "c"]))));
    for _ in 0..count {
        let row = random_row(&mut rng);
        events.push(&row, if rng.f32() < noise { rng.u16(..3) } else { rule(&row) });
    }
    events
}

fn to_bytes(classifier: &Classifier) -> Vec<u8> {
    rmp_serde::to_vec(&classifier.to_stored()).unwrap()
}

fn from_bytes(bytes: &[u8]) -> Option<Classifier> {
    Classifier::from_stored(rmp_serde::from_slice(bytes).ok()?, features()).ok()
}

#[test]
fn a_stored_classifier_finds_its_features_by_name() {
    let trained = boosted(&events(3000, 0.0, 1));
    let mut later = features();
    later.reverse();
    later.insert(0, feature("new", Values::YesNo));
    let loaded = Classifier::from_stored(trained.to_stored(), later).unwrap();
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..100 {
        let [a, b, c, d] = random_row(&mut rng);
        assert_eq!(loaded.choose(&[1, d, c, b, a]), rule(&[a, b, c, d]));
    }
    let missing = Classifier::from_stored(trained.to_stored(), features().split_off(1));
    let unknown = crate::stored::LoadError::Unknown("the feature `colour`".to_owned());
    assert_eq!(missing.err(), Some(unknown));
}

fn accuracy(classifier: &Classifier, events: &Events) -> f32 {
    let right = (0..events.len())
        .filter(|&event| classifier.choose(events.rows(event)) == events.answer(event));
    right.count() as f32 / events.len() as f32
}

fn noisy_tree(options: &TreeOptions) -> Classifier {
    Classifier::tree("test", &events(4000, 0.2, 1), options, &Silent).unwrap()
}

pub(super) fn boosted(events: &Events) -> Classifier {
    let options =
        BoostOptions { rounds: 60, leaves: 6, sure_margin: 2.0, ..BoostOptions::default() };
    Classifier::boosted("test", events, &options, &Silent).unwrap()
}

#[test]
fn every_criterion_finds_the_rule_with_a_set_and_a_threshold() {
    for criterion in [Criterion::Entropy, Criterion::Gini, Criterion::Mixed, Criterion::ErrorRate] {
        let options = TreeOptions { criterion, ..TreeOptions::default() };
        let tree = Classifier::tree("test", &events(2000, 0.0, 1), &options, &Silent).unwrap();
        assert_eq!(accuracy(&tree, &events(500, 0.0, 2)), 1.0, "{criterion:?}");
        let asked: Vec<_> = tree.question_uses().into_iter().map(|usage| usage.text).collect();
        assert!(asked.contains(&"Is the size more than 5?".to_owned()), "{asked:?}");
        assert!(
            asked.contains(&"Is the colour “c1”, “c4”, “c7” or “c10”?".to_owned()),
            "{asked:?}"
        );
    }
}

#[test]
fn every_pruner_cuts_noise_and_keeps_the_grown_tree() {
    let (grown, clean) = (noisy_tree(&TreeOptions::default()), events(1000, 0.0, 2));
    for pruner in [Pruner::Significance, Pruner::CostComplexity, Pruner::Confidence] {
        let pruned = grown.pruned(Pruning::by(pruner));
        assert!(
            pruned.nodes() * 3 < grown.nodes(),
            "{pruner:?} left {} of {}",
            pruned.nodes(),
            grown.nodes()
        );
        assert!(accuracy(&pruned, &clean) > 0.97, "{pruner:?}");
        assert_eq!(pruned.pruned(Pruning::NONE).nodes(), grown.nodes());
        assert!(pruned.question_uses().iter().any(|usage| usage.asked == 0));
    }
}

#[test]
fn smoothing_lowers_cross_entropy_on_new_events() {
    let new = events(2000, 0.2, 2);
    let bits = |estimate| {
        // EM has many buckets to fit, so it is given a third of the events.
        let options = TreeOptions { estimate, hold_out: Some(3), ..TreeOptions::default() };
        let classifier =
            Classifier::tree("test", &events(9000, 0.2, 1), &options, &Silent).unwrap();
        let tree = classifier.decision_tree(0).unwrap();
        let fit =
            tree.fit(&tree.tally((0..new.len()).map(|event| (new.rows(event), new.answer(event)))));
        assert!(
            (fit.error_rate() - 100.0 * f64::from(1.0 - accuracy(&classifier, &new))).abs() < 1e-3
        );
        fit.cross_entropy()
    };
    // The noise alone costs 0.70 bits.
    let (smoothed, raw) = (bits(Estimate::Interpolated), bits(Estimate::Frequency));
    assert!(smoothed < 0.8 && raw > 1.0, "{smoothed} and {raw} bits");
}

#[test]
fn a_hierarchy_is_asked_about_by_its_bits() {
    let words =
        [("in", "00"), ("on", "010"), ("at", "011"), ("cat", "10"), ("dog", "110"), ("eel", "111")];
    let hierarchy =
        Arc::new(Hierarchy::new(words.map(|(word, path)| (word.into(), path.into(), 1)).to_vec()));
    let word = feature("word", Values::Hierarchy(Arc::clone(&hierarchy)));
    let mut events = Events::new(&Schema::new(vec![word], Arc::new(Vocabulary::of(["IN", "NN"]))));
    for (word, class) in [("in", 0), ("on", 0), ("cat", 1), ("eel", 1)].repeat(5) {
        events.push(&[hierarchy.names().value(word)], class);
    }
    let tree = Classifier::tree("test", &events, &TreeOptions::default(), &Silent).unwrap();
    assert_eq!(tree.question_uses()[0].text, "Is the word a word like “in”, “on” or “at”?");
    assert_eq!(["at", "dog"].map(|unseen| tree.choose(&[hierarchy.names().value(unseen)])), [0, 1]);
}

#[test]
fn boosting_finds_the_rule_whatever_the_number_of_threads() {
    let training = events(8000, 0.1, 1);
    let stored = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        to_bytes(&pool.install(|| boosted(&training)))
    });
    assert!(stored[0] == stored[1]);
    assert_eq!(accuracy(&from_bytes(&stored[0]).unwrap(), &events(500, 0.0, 2)), 1.0);
}

#[test]
fn a_first_stage_settles_easy_rows_from_their_beginning_as_the_whole_ensemble_would() {
    // The colour alone settles a third of the rows, and the others need their size.
    let early_exit = Some(EarlyExit { trees: 8, features: 1, learning_rate: 0.4, margin: 2.0 });
    let options = BoostOptions { rounds: 40, sure_margin: 3.0, early_exit, ..Default::default() };
    let trained = Classifier::boosted("test", &events(1000, 0.0, 1), &options, &Silent).unwrap();
    let classifier = from_bytes(&to_bytes(&trained)).unwrap();
    assert!(boosted(&events(200, 0.0, 1)).first_stage(1).is_none());
    let first_stage = classifier.first_stage(1).unwrap();
    let (mut rng, mut whole, mut staged) = (fastrand::Rng::with_seed(2), Vec::new(), Vec::new());
    for _ in 0..100 {
        let row = random_row(&mut rng);
        let settles = first_stage.settles(&row[..1], &mut staged);
        if !settles {
            first_stage.go_on(&row, &mut staged);
        }
        trained.probabilities(&row, &mut whole);
        assert_eq!((settles, &staged), (rule(&row) == 0, &whole));
        assert_eq!(classifier.choose(&row), rule(&row));
    }
}

#[test]
fn boosting_learns_from_a_handful_of_events() {
    let few = events(12, 1.0, 1);
    assert_eq!(accuracy(&boosted(&few), &few), 1.0);
}

fn rankings(count: usize, seed: u64) -> Events {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut events = Events::new(&Schema::ranking(features()));
    for _ in 0..count {
        let rows: Vec<_> = (0..rng.usize(2..5)).map(|_| random_row(&mut rng)).collect();
        let best = (0..rows.len()).max_by_key(|&row| rows[row][1]).unwrap();
        events.push(rows.as_flattened(), best as u16);
    }
    events
}

#[test]
fn boosting_ranks_candidates() {
    // Ties for the largest size cannot be told apart.
    assert!(accuracy(&boosted(&rankings(3000, 1)), &rankings(500, 2)) > 0.88);
}

#[test]
fn shares_add_up_to_the_margin() {
    let noisy = events(2000, 0.2, 1);
    let evaluate = |tree: &DecisionTree| {
        let is_right =
            |event| tree.probabilities(noisy.rows(event))[usize::from(noisy.answer(event))] > 0.5;
        (0..noisy.len()).map(is_right).collect()
    };
    let voters =
        Classifier::adaboost("test", &noisy, &TreeOptions::default(), 3, &evaluate, &Silent)
            .unwrap();
    let cases = [
        (boosted(&events(3000, 0.1, 1)), events(20, 0.5, 2), f32::ln as fn(f32) -> f32),
        (boosted(&rankings(2000, 1)), rankings(20, 2), f32::ln),
        (voters, events(20, 0.5, 2), |probability| probability),
    ];
    for (classifier, events, scale) in cases {
        for event in 0..events.len() {
            let (rows, names) =
                (events.rows(event).to_vec(), ["w", "x", "y", "z"].map(String::from).to_vec());
            let decision =
                Decision::of_candidate(about(), &classifier, rows, names, events.answer(event));
            let Explanation { chosen, choices, evidence } = decision.explain();
            let Evidence::Shares { rival, margin, .. } = evidence else {
                panic!("not an ensemble")
            };
            let rival = choices.iter().find(|choice| choice.name == rival).unwrap();
            assert!((margin - (scale(chosen.probability) - scale(rival.probability))).abs() < 0.01);
        }
    }
}

#[test]
fn a_path_ends_at_the_distribution_that_was_used() {
    let tree = noisy_tree(&TreeOptions {
        pruning: Pruning::at(Pruner::Significance, 1e-12),
        ..TreeOptions::default()
    });
    let explanation = Decision::of_class(about(), &tree, vec![0, 9, 0, 0], 2).explain();
    let Evidence::Path { steps, pruned: Some(_) } = explanation.evidence else {
        panic!("no pruned question")
    };
    assert_eq!(steps.last().unwrap().probability, explanation.chosen.probability);
    let view = tree.view(0).unwrap();
    let path: Vec<_> = view.path_of(&[0, 9, 0, 0]).collect();
    assert!(view.to_dot(&path).contains("style=dashed"));
    assert_eq!(view.to_json(&path)["nodes"][0]["events"], 3600);
}

#[test]
fn a_damaged_tree_is_refused_or_harmless() {
    let few = events(60, 0.2, 1);
    let options = BoostOptions { rounds: 2, leaves: 3, ..BoostOptions::default() };
    let tree = Classifier::tree("", &few, &TreeOptions::default(), &Silent);
    let mut refused = 0;
    for classifier in [tree, Classifier::boosted("", &few, &options, &Silent)] {
        let stored = to_bytes(&classifier.unwrap());
        for at in 0..stored.len() {
            let mut damaged = stored.clone();
            damaged[at] ^= 0x15;
            match from_bytes(&damaged) {
                Some(classifier) => classifier.prepare(),
                None => refused += 1,
            }
        }
    }
    assert!(refused > 50);
}

/// Events with a fourth class, which takes the colour `c0` from the others.
fn events_with_a_new_class(count: usize, seed: u64) -> Events {
    let old = events(count, 0.0, seed);
    let mut new =
        Events::new(&Schema::new(features(), Arc::new(old.schema().classes.extended(["d"]))));
    for (event, row) in (0..count).map(|event| (event, old.rows(event))) {
        new.push(row, if row[0] == 0 { 3 } else { old.answer(event) });
    }
    new
}

#[test]
fn adapting_learns_a_new_class() {
    let pruned =
        TreeOptions { pruning: Pruning::at(Pruner::Significance, 1e-9), ..TreeOptions::default() };
    for base in [boosted(&events(3000, 0.0, 1)), noisy_tree(&pruned)] {
        let unseen = events_with_a_new_class(500, 3);
        let adapted = base.adapted(&events_with_a_new_class(3000, 2), &Silent).unwrap();
        let stored = from_bytes(&to_bytes(&adapted)).unwrap();
        assert!(accuracy(&base, &unseen) < 0.95);
        assert_eq!(accuracy(&stored, &unseen), 1.0);
    }
}

#[test]
fn an_exception_mends_its_own_event_and_no_other() {
    let (base, mut taught) = (boosted(&events(3000, 0.0, 1)), events(200, 0.0, 2));
    let odd = [4, 7, 9, 1];
    taught.push(&odd, 2);
    let mended = base.with_exceptions(&taught);
    assert_eq!([base.choose(&odd), mended.choose(&odd)], [0, 2]);
    assert!(accuracy(&mended, &events(2000, 0.0, 3)) > 0.995);
}

#[test]
fn every_step_of_a_scale_reads_as_english() {
    let depth = feature("depth", Values::scale(["2", "5", Values::ENDLESS]));
    let stated = [0, 1, 2].map(|step| depth.say(step, Mood::Statement, &|_| Mention::Unknown));
    assert_eq!(stated, ["the depth is 0 to 2", "the depth is 3 to 5", "the depth is more than 5"]);
    let schema = Schema::ranking(vec![depth]);
    let asked = Question { feature: 0, test: Test::Above(1) }.describe(&schema);
    assert_eq!(asked, "Is the depth more than 5?");
}
