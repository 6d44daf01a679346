//! Models with an adviser, from end to end.

use super::stage::{Analysis, Goal};
use super::stages::advise::AdviceStage;
use super::*;
use crate::advice::{Advice, Opinion};
use crate::formats::Document;
use crate::learn::{Role, Silent};
use crate::neural::testing::tiny_encoder;
use crate::stored;
use crate::treebank::edit::Constraint;
use crate::treebank::{Annotation, PhraseTree};

const TREES: &str = "\
( (S (NP-SBJ (PRP She)) (VP (VBD saw) (NP (NNS seals)) (PP (IN on) (NP (NN ice))))))
( (S (NP-SBJ (NNS Nets)) (VP (VBD were) (VP (VBN mended) (NP (-NONE- *))))))
( (S (NP-SBJ (PRP We)) (VP (VBD saw) (NP (NP (NNS boats)) (PP (IN of) (NP (NN oak)))))))";
const GRAPHS: &str = "\
1\tFog\tfog\tNOUN\tNN\t_\t2\tnsubj\t_\t_\n2\tlifted\tlift\tVERB\tVBD\t_\t0\troot\t_\t_\n
1\tMend\tmend\tVERB\tVB\t_\t0\troot\t_\t_\n2\told\told\tADJ\tJJ\t_\t3\tamod\t_\t_
3\tnets\tnet\tNOUN\tNNS\t_\t1\tobj\t_\t_\n";

fn read(text: &str) -> Vec<Annotation> {
    Document::from_text("test", text).annotations().cloned().collect()
}

fn advised(text: &str) -> (Model, tempfile::TempDir) {
    let (encoder, folder) = tiny_encoder();
    let options = TrainingOptions { encoder: Some(encoder), ..TrainingOptions::default() };
    (Model::train(&Vec::from_iter(&read(text)), &options, &Silent).unwrap(), folder)
}

#[test]
fn each_kind_of_treebank_is_learned_saved_explained_and_adapted() {
    for (text, more) in [
        (TREES, "( (FRAG (UH Ahoy) (ADVP (RB there))))"),
        (
            GRAPHS,
            "1\tAhoy\tahoy\tINTJ\tUH\t_\t0\troot\t_\t_\n2\tAnn\tAnn\tPROPN\tNNP\t_\t1\tvocative\t_\t_\n",
        ),
        ("Fog/NN lifted/VBD\nMend/VB nets/NNS\n", "Ahoy/UH there/RB\n"),
    ] {
        let (trained, _folder) = advised(text);
        let model = Model::read(&trained.to_bytes()[..], "test").unwrap();
        let adapted = model.adapted(&Vec::from_iter(&read(more)), &Silent).unwrap();
        for (model, gold) in [(&model, &read(text)[0]), (&adapted, &read(more)[0])] {
            let parses =
                model.predict(gold, &PredictOptions { best: 3, ..Default::default() }).unwrap();
            assert_eq!(parses[0].annotation.bare().to_string(), gold.bare().to_string());
            assert!(parses.is_sorted_by(|a, b| a.log_probability >= b.log_probability));
            let decisions = model.explain(gold);
            let mut tags = decisions.iter().filter(|own| own.about.issue.role == Role::Tag);
            assert!(tags.all(|own| own.advice.is_some_and(|probability| probability > 0.0)));
            assert!(model.unadvised().explain(gold).iter().all(|own| own.advice.is_none()));
        }
        assert!(model.predict(&Annotation::Words(Vec::new()), &Default::default()).is_ok());
    }
}

/// The best parse of a tree's words, given an adviser that is sure of that tree.
fn parse_advised_of(model: &Model, tree: &PhraseTree, options: &PredictOptions) -> Annotation {
    let (sentence, trees) = (Annotation::Phrases(tree.clone()), model.unadvised());
    let mut advice = Advice::clone(&model.advice(&sentence).unwrap());
    let opinion = |node| Opinion {
        pair: (tree.span(node).start as u32, tree.span(node).end as u32 - 1),
        label: advice.label_names.id(tree.category(node)).unwrap(),
        probability: 0.999,
    };
    advice.opinions = tree.nodes().filter(|&node| tree.is_phrase(node)).map(opinion).collect();
    advice.opinions.sort_by_key(|own| own.pair);
    let (tags, predictions, advice) = (Vec::new(), Vec::new(), Some(advice.into()));
    let mut analysis =
        Analysis { sentence: &sentence, options, goal: Goal::Parse, advice, tags, predictions };
    trees.stages.iter().for_each(|stage| stage.predict(&mut analysis).unwrap());
    analysis.predictions.swap_remove(0).annotation.bare()
}

#[test]
fn sure_advice_overrules_the_trees_and_a_correction_overrules_both() {
    let (model, _folder) = advised(TREES);
    let low =
        "( (S (NP (PRP She)) (VP (VBD saw) (NP (NP (NNS seals)) (PP (IN on) (NP (NN ice)))))))";
    let (low, high) = (read(low).swap_remove(0), read(TREES)[0].bare());
    let mut options = PredictOptions::default();
    assert_eq!(model.unadvised().parse(&low, &options).unwrap()[0].annotation.bare(), high);
    assert_eq!(parse_advised_of(&model, low.phrases().unwrap(), &options), low);
    options.constraints = Constraint::between(&low, &high);
    assert_ne!(parse_advised_of(&model, low.phrases().unwrap(), &options), low);
}

#[test]
fn an_adviser_moves_only_to_trees_of_its_kind_and_needs_its_encoder() {
    let ((phrases, folder), (graphs, _other)) = (advised(TREES), advised(GRAPHS));
    let rejoined = phrases.unadvised().with_adviser_of(&phrases).unwrap();
    assert!(rejoined.stage::<AdviceStage>().is_some() && rejoined.to_bytes() == phrases.to_bytes());
    assert!(graphs.with_adviser_of(&phrases).is_err());

    let reopened = Model::read(&phrases.to_bytes()[..], "test").unwrap();
    drop(folder);
    let refused = reopened.parse(&read(TREES)[0], &PredictOptions::default()).unwrap_err();
    assert!(refused.to_string().contains("name its folder in TREEBENCH_ENCODER"), "{refused}");
}

#[test]
fn a_stored_adviser_still_gives_the_trees_that_it_learned() {
    let (encoder, _folder) = tiny_encoder();
    let mut sections = Model::load("tests/fixtures/adviser-1/phrases.model").unwrap().sections();
    // The encoder lies in another folder each time. Its checksum must be the stored one.
    let section = sections.iter_mut().find(|own| own.name == "adviser").unwrap();
    let mut adviser: stored::Adviser = section.read().unwrap();
    adviser.encoder.name.clone_from(&encoder.identity().name);
    *section = stored::Section::of(&adviser);
    let model = Model::from_sections(&sections, "stored").unwrap();
    for gold in read(TREES) {
        let (advice, tree) = (model.advice(&gold).unwrap(), gold.phrases().unwrap().bare());
        let mut phrases = tree.nodes().filter(|&node| tree.is_phrase(node));
        assert!(phrases.all(|node| advice.of_phrase(tree.span(node), tree.category(node)) > 0.5));
        assert!(advice.of_phrase(0..2, "NP") < 0.5);
    }
}
