//! Explanations are plain, and true to the model.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::testing::{assert_worded, jargon};
use super::*;
use crate::formats::Document;
use crate::learn::{Role, Silent};
use crate::model::{Model, PredictOptions, Recipe, TrainingOptions};
use crate::treebank::Annotation;
use crate::wording::{Mention, Mood};

const BUNDLED: [&str; 3] = ["english", "english-tree", "japanese"];

fn fixtures() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/model-1"))
}

fn sentences(text: &str) -> Vec<Annotation> {
    Document::from_text("test", text).annotations().cloned().collect()
}

fn replay(model: &Model, annotation: &Annotation) -> Replay {
    Replay::new(model, Arc::new(annotation.clone()))
}

/// Each opinion on each decision about a sentence's parse, against gold where that differs.
fn panels(model: &Model, gold: &Annotation) -> Vec<Panel> {
    let predicted = match gold {
        _ if model.parser().is_some() || model.dependency_parser().is_some() => {
            model.parse(gold, &PredictOptions::default()).unwrap()
        }
        Annotation::Phrases(_) if model.restorer().is_some() => Vec::new(),
        _ => model.tag(&gold.words(), 1).unwrap(),
    };
    let parsed = predicted.first().map(|best| replay(model, &best.annotation));
    let gold = replay(model, gold);
    let pairing =
        Pairing { model, gold: Some(&gold), parsed: parsed.as_ref(), is_models_best: true };
    let opinions =
        |case: Case| (0..case.opinions.len()).map(move |at| Panel::new(case.clone(), at));
    pairing.all_cases().into_iter().flat_map(opinions).collect()
}

/// Panels of every task and of every kind of classifier.
static PANELS: LazyLock<Vec<Panel>> = LazyLock::new(|| {
    let trials = [
        ("phrases-boosted", "unseen.mrg"),
        ("phrases-spatter-repruned", "unseen.mrg"),
        ("phrases-johnson", "unseen.mrg"),
        ("tags-lin", "unseen.tagged"),
        ("tags-atr", "unseen.tagged"),
        ("words-boosted", "unseen.conllu"),
        ("bunsetsu-boosted", "bunsetsu.knp"),
        ("bunsetsu-haruno-thesaurus", "bunsetsu.knp"),
    ];
    let trial = |(model, text): (&str, &str)| {
        let model = Model::open(fixtures().join(model).with_extension("model")).unwrap();
        let sentences = sentences(&std::fs::read_to_string(fixtures().join(text)).unwrap());
        let own: Vec<_> = sentences.iter().take(2).flat_map(|gold| panels(&model, gold)).collect();
        assert!(!own.is_empty(), "{text}");
        own
    };
    trials.into_iter().flat_map(trial).collect()
});

#[test]
fn every_feature_of_every_bundled_model_and_every_recipe_has_wording() {
    let files = fixtures().read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|own| own == "model"));
    for name in BUNDLED.map(Into::into).into_iter().chain(files) {
        let model = Model::open(&name).unwrap();
        model.classifiers().into_iter().for_each(assert_worded);
    }
}

#[test]
fn a_feature_that_lacks_wording_would_be_found() {
    assert!(
        jargon(&crate::wording::TAGGING.wording("word.colour").say(
            &crate::wording::Answer::Any,
            Mood::Question,
            &|_| Mention::Unknown
        ))
        .is_some()
    );
}

#[test]
fn no_panel_has_jargon() {
    for panel in &*PANELS {
        let [title, ..] = panel.titles();
        assert!(title.starts_with("Why "), "{title}");
        let lines = panel.lines(Detail::FULL, false).into_iter().map(|line| line.text);
        for text in lines.chain([title]) {
            assert_eq!(jargon(&text), None, "{text}");
        }
    }
}

#[test]
fn the_reasons_shown_and_the_rest_make_up_the_models_own_margin() {
    let contested = PANELS.iter().filter(|panel| !panel.reasons.reasons.is_empty());
    let mut count = 0;
    for panel in contested {
        let (shown, margin) = (panel.shown_reasons(3), panel.contrast().margin());
        let total = shown.iter().map(|reason| reason.amount).sum::<f32>() + panel.rest(&shown);
        assert!((total - margin).abs() < 0.02, "{total} for {margin}: {}", to_text(panel));
        count += 1;
    }
    assert!(count > 200, "{count}");
}

#[test]
fn each_path_is_the_one_that_was_walked() {
    let mut count = 0;
    for panel in &*PANELS {
        let contrast = panel.contrast();
        let (Some((classifier, ..)), Some(tree)) = (contrast.decision.event(), panel.shown_tree())
        else {
            continue;
        };
        let (view, walk) = (classifier.view(tree).unwrap(), contrast.walk(tree, &contrast.own));
        let walked: Vec<_> = view.path_of(contrast.row(&contrast.own).unwrap()).collect();
        let asked = walked.windows(2).take_while(|step| view.is_asked(step[0]));
        let answered = asked.map(|step| (step[0], view.children(step[0]).unwrap()[0] == step[1]));
        let shown = walk.unwrap().steps.into_iter().map(|(node, _, answer)| (node, answer));
        assert_eq!(shown.collect::<Vec<_>>(), answered.collect::<Vec<_>>());
        count += 1;
    }
    assert!(count > 200, "{count}");
}

#[test]
fn what_would_change_a_decision_does_change_it() {
    let mut count = 0;
    for contrast in PANELS.iter().map(Panel::contrast) {
        let Some(found) = contrast.counterfactual() else { continue };
        let (classifier, ..) = contrast.decision.event().unwrap();
        let sides = [&contrast.own, contrast.rival.as_ref().unwrap()];
        let [leader, other] = if contrast.margin() >= 0.0 { [0, 1] } else { [1, 0] };
        let mut probabilities = Vec::new();
        classifier.probabilities(&found.rows, &mut probabilities);
        let of = |side: usize| probabilities[usize::from(sides[side].choice)];
        assert!(of(other) > of(leader), "{:?}", found.suppositions);
        count += 1;
    }
    assert!(count > 50, "{count}");
}

/// "can" is a modal five times and a full verb twice.
fn cans() -> Vec<Annotation> {
    sentences(&("We/PRP can/MD fish/VB\n".repeat(5) + &"We/PRP can/VBP fish/NN\n".repeat(2)))
}

#[test]
fn a_count_from_training_is_the_real_one() {
    let cans = cans();
    let training: Vec<_> = cans.iter().collect();
    let model = Model::train(&training, &TrainingOptions::of(Recipe::Boosted), &Silent).unwrap();
    let decisions = model.explain(&cans[6]);
    let of_can = decisions.iter().find(|own| own.about.issue.span == (1..2)).unwrap();
    let contrast = of_can.against(None);
    let fact = |side: &crate::learn::Side| of_can.about.scene.fact(side.choice, "tag.word_count");
    let facts = [fact(&contrast.own), fact(contrast.rival.as_ref().unwrap())].map(Option::unwrap);
    assert!(facts[0].ends_with("“can” came 7 times, it was VBP twice"), "{facts:?}");
    assert!(facts[1].ends_with("it was MD 5 times"), "{facts:?}");
}

#[test]
fn the_counts_at_a_leaf_are_those_of_its_node_in_the_model() {
    let mut count = 0;
    for contrast in PANELS.iter().map(Panel::contrast) {
        let Some(walk) = contrast.walk(0, &contrast.own) else { continue };
        let Some(([own, rival], all)) = walk.counts else { continue };
        let (classifier, row, _) = contrast.decision.event().unwrap();
        let view = classifier.view(0).unwrap();
        let leaf = view.path_of(row).nth(walk.steps.len()).unwrap();
        assert!(own + rival <= all && all == view.node(leaf).events);
        count += 1;
    }
    assert!(count > 20, "{count}");
}

#[test]
fn precedents_are_counted_from_the_treebank_and_can_speak_against_gold() {
    let usual =
        "( (S (NP (PRP We)) (VP (VBD saw) (NP (NNS seals)) (PP (IN at) (NP (NN noon))))))\n";
    let odd = usual.replace(
        "(NP (NNS seals)) (PP (IN at) (NP (NN noon)))",
        "(NP (NP (NNS seals)) (PP (IN at) (NP (NN noon))))",
    );
    let treebank = sentences(&(usual.repeat(12) + &odd));
    let training: Vec<_> = treebank.iter().collect();
    let model = Model::train(&training, &TrainingOptions::of(Recipe::Spatter), &Silent).unwrap();
    let mut panel = errors_told(&model, &treebank[12], &treebank[0], 1).remove(0);
    assert_eq!(panel.contrast().decision.about.issue.role, Role::Place);

    let open: Vec<_> = treebank.iter().map(|own| Some(Arc::new(own.clone()))).collect();
    let mut told = |open: &[Option<Arc<Annotation>>]| {
        let precedents = Precedents::default().updated(&model, open, &Silent).unwrap();
        let found = precedents
            .find(&model, panel.contrast(), &panel.reasons.weights, (open.len() - 1, None), &Silent)
            .unwrap();
        assert!(found.0.iter().all(|own| own.sentence < open.len() - 1));
        panel.precedents = Some(found);
        to_text(&panel)
    };
    let all = told(&open);
    assert!(all.contains("8 went like the choice made and 0 like gold"), "{all}");
    assert!(all.contains("gold may be wrong"), "{all}");
    assert!(!told(&open[10..]).contains("gold may be wrong"));
}

#[test]
fn reading_backward_is_worded_in_the_order_of_the_sentence() {
    let model = Model::open(fixtures().join("phrases-boosted.model")).unwrap();
    let asked = |name: &str| {
        let classifier = model.classifiers().into_iter().find(|own| own.name() == name).unwrap();
        let feature = classifier.schema().features.iter().find(|own| own.name == "right.word");
        feature.unwrap().describe()
    };
    assert!(asked("extension").contains("word after"), "{}", asked("extension"));
    assert!(asked("extension, backward").contains("word before"));
}

#[test]
fn a_reading_from_right_to_left_finds_the_same_place_in_a_copy_of_its_sentence() {
    let model = Model::open(fixtures().join("phrases-boosted.model")).unwrap();
    let gold =
        sentences(&std::fs::read_to_string(fixtures().join("unseen.mrg")).unwrap()).remove(0);
    let copies = [Some(Arc::new(gold.clone())), Some(Arc::new(gold.clone()))];
    let precedents = Precedents::default().updated(&model, &copies, &Silent).unwrap();
    let is_backward_place = |own: &&crate::learn::Decision| {
        own.about.issue.role == Role::Place
            && own.about.second_opinion == Some(crate::constituency::BACKWARD)
    };
    let decisions = model.explain(&gold);
    let mut count = 0;
    for decision in decisions.iter().filter(is_backward_place) {
        let contrast = decision.against(None);
        if contrast.rival.is_some() && contrast.own.name == decision.chosen_name() {
            let weights = vec![1.0; contrast.row(&contrast.own).unwrap().len()];
            let found = precedents.find(&model, &contrast, &weights, (0, None), &Silent).unwrap();
            assert_eq!(found.0[0].title, decision.title);
            count += 1;
        }
    }
    assert!(count > 3, "{count}");
}
