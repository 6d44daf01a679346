//! Models from end to end: training, files, prediction and explanation.

use std::sync::LazyLock;

use super::error::MAX_PARSED_WORDS;
use super::file::file_of;
use super::*;
use crate::formats::Document;
use crate::learn::{Cancelled, Progress, Silent, Subject};
use crate::treebank::Annotation;

static SAMPLE: LazyLock<Vec<Annotation>> = LazyLock::new(|| {
    Document::from_text("sample", include_str!("../../assets/sample.mrg"))
        .annotations()
        .cloned()
        .collect()
});

fn five() -> Vec<&'static Annotation> {
    SAMPLE.iter().take(5).collect()
}

static SPATTER: LazyLock<Model> = LazyLock::new(|| {
    Model::train(&five(), &TrainingOptions::of(Recipe::Spatter), &Silent).unwrap()
});

#[test]
fn five_sentences_are_learned_and_every_node_is_explained() {
    for recipe in [Recipe::Boosted, Recipe::Spatter, Recipe::Atr] {
        let trained = Model::train(&five(), &TrainingOptions::of(recipe), &Silent).unwrap();
        let model = Model::read(&trained.to_bytes()[..], "test").unwrap();
        for gold in five() {
            let parsed = &model.parse(gold, &PredictOptions::default()).unwrap()[0].annotation;
            let tree = parsed.phrases().unwrap();
            assert_eq!(tree.bare(), gold.phrases().unwrap().bare(), "{recipe:?}");
            let explained: Vec<_> =
                model.explain(parsed).iter().map(|decision| decision.subject()).collect();
            for node in tree
                .nodes()
                .skip(1)
                .filter(|&node| !tree.is_leaf(node) && !tree.span(node).is_empty())
            {
                assert!(
                    explained.contains(&Subject::Node(node.index())),
                    "{recipe:?}: {}",
                    tree.brackets(node)
                );
            }
        }
    }
}

#[test]
fn a_parse_has_empty_nodes_unless_it_is_asked_for_bare() {
    let has_empty_nodes =
        |sentence: &&&Annotation| sentence.phrases().unwrap().to_string().contains("-NONE-");
    let gold = *five().iter().find(has_empty_nodes).unwrap();
    let model = Model::train(&five(), &TrainingOptions::default(), &Silent).unwrap();
    let parse =
        |bare| model.parse(gold, &PredictOptions { bare, ..Default::default() }).unwrap().remove(0);
    let (full, bare) = (parse(false), parse(true));
    assert_eq!(full.confidences.len(), full.annotation.phrases().unwrap().node_count());
    assert_eq!(
        [&&full.annotation, &&bare.annotation].map(|parse| has_empty_nodes(&parse)),
        [true, false]
    );
}

#[test]
fn one_sentence_said_again_and_again_is_learned() {
    let text = "( (S (NP (NNS Nets)) (VP (VBD were) (VP (VBN mended)))))";
    let gold = Annotation::Phrases(crate::treebank::testing::tree(text));
    let model = Model::train(&[&gold; 20], &TrainingOptions::of(Recipe::Spatter), &Silent).unwrap();
    assert_eq!(model.parse(&gold, &PredictOptions::default()).unwrap()[0].annotation, gold);
}

#[test]
fn an_adapted_model_learns_new_tags_and_labels_and_keeps_what_it_knew() {
    let text = "( (CRY (HAIL Ahoy) (PLACE-VOC (HAIL there) (NN skipper))))";
    let new = Annotation::Phrases(crate::treebank::testing::tree(text));
    let bare = |model: &Model, sentence: &Annotation| {
        model.parse(sentence, &PredictOptions::default()).unwrap()[0]
            .annotation
            .phrases()
            .unwrap()
            .bare()
    };
    for (recipe, times) in [(Recipe::Boosted, 1), (Recipe::Spatter, 20), (Recipe::Atr, 20)] {
        let base = Model::train(&five(), &TrainingOptions::of(recipe), &Silent).unwrap();
        let adapted = base.adapted(&vec![&new; times], &Silent).unwrap();
        let adapted = Model::read(&adapted.to_bytes()[..], "test").unwrap();
        assert_eq!(
            (adapted.provenance().sentences, adapted.provenance().adapted),
            (5 + times, times)
        );
        let parse = bare(&adapted, &new);
        assert_eq!(parse.tag(parse.word_nodes().next().unwrap()), Some("HAIL"), "{recipe:?}");
        assert!(
            !adapted
                .explain(&new)
                .iter()
                .map(|decision| decision.explain())
                .any(|why| why.choices.is_empty())
        );
        if recipe == Recipe::Boosted {
            assert_eq!(parse, new.phrases().unwrap().bare());
            assert!(five().into_iter().all(|gold| bare(&adapted, gold) == bare(&base, gold)));
        }
    }
    let lin = Model::train(&five(), &TrainingOptions::of(Recipe::Lin), &Silent).unwrap();
    assert!(lin.adapted(&five(), &Silent).unwrap_err().to_string().contains("cannot be adapted"));
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let options = TrainingOptions { rounds: Some(8), ..TrainingOptions::default() };
        pool.install(|| Model::train(&five(), &options, &Silent)).unwrap().to_bytes()
    };
    assert!(on(1) == on(3));
}

#[test]
fn a_file_that_is_no_sound_model_says_what_it_is() {
    let good = SPATTER.to_bytes();
    let error = |bytes: &[u8]| Model::read(bytes, "m").unwrap_err().to_string();
    assert!(error(b"( (NN fog))").contains("not a treebench model"));
    assert!(error(&good[..good.len() - 1]).contains("damaged"));
    let changed = |at: usize| [&good[..at], &[good[at] ^ 2], &good[at + 1..]].concat();
    assert!(error(&changed(good.len() / 2)).contains("damaged"));
    assert!(error(&changed(17)).contains("version 514, which is newer"));
    let mut sections = SPATTER.sections();
    sections[2].version += 1;
    assert!(
        error(&file_of(sections.clone())).contains("needs version 2 of `phrases`, which is newer")
    );
    sections[1].name = "oracle".to_owned();
    assert!(error(&file_of(sections)).contains("needs the stage `oracle`, which is newer"));
}

/// Each of these was trained on one of the model-labelled files beside it. They are
/// never made again: a change that fails here needs a new format version, and a way to read the
/// old.
#[test]
fn models_of_version_1_open_and_decide_as_they_did() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/model-1");
    let open = |name: &str| Model::open(folder.join(name).with_extension("model")).unwrap();
    let read =
        |name: &str| Document::from_text(name, std::fs::read_to_string(folder.join(name)).unwrap());
    let best = |model: &Model, sentence: &Annotation| {
        model.predict(sentence, &PredictOptions::default()).unwrap().remove(0).annotation
    };
    // How many decisions explain the file's analyses, and the sum of their probabilities.
    for (name, file, decisions, sum) in [
        ("boosted", "trees.mrg", 134, 132.73),
        ("spatter", "trees.mrg", 91, 88.45),
        ("atr", "trees.mrg", 91, 88.45),
        ("lin", "trees.mrg", 18, 18.0),
        ("boosted-words", "words.conllu", 25, 20.56),
        ("boosted-bunsetsu", "bunsetsu.knp", 62, 56.65),
        ("haruno", "bunsetsu.knp", 45, 40.24),
    ] {
        let (model, document) = (open(name), read(file));
        let made =
            document.annotations().flat_map(|sentence| model.explain(&best(&model, sentence)));
        let chances: Vec<f32> =
            made.map(|decision| decision.explain().chosen.probability).collect();
        let own = chances.iter().sum::<f32>();
        assert!(
            chances.len() == decisions && (own - sum).abs() < 0.02,
            "{name}: {} {own}",
            chances.len()
        );
    }
    let (johnson, trees) = (open("johnson"), read("trees.mrg"));
    assert!(trees.annotations().all(|tree| best(&johnson, tree) == *tree));
    // `boosted` was also adapted to this.
    let hail = Annotation::Words(["Ahoy", "there", "skipper"].map(str::to_owned).into());
    let parse = best(&open("boosted"), &hail).phrases().unwrap().to_string();
    assert_eq!(parse, "( (CRY (HAIL Ahoy) (PLACE (HAIL there) (NN skipper))))");
}

#[test]
fn training_says_what_it_cannot_do() {
    let raw = Annotation::Words(vec!["Fog".to_owned()]);
    let error = |sentences: &[&Annotation], recipe| {
        Model::train(sentences, &TrainingOptions::of(recipe), &Silent).unwrap_err().to_string()
    };
    assert!(error(&[&raw], Recipe::Boosted).contains("nothing to train on"));
    assert!(error(&five(), Recipe::Haruno).contains("needs Japanese"));
    let mixed =
        Model::train(&[&raw, &SAMPLE[0]], &TrainingOptions::of(Recipe::Lin), &Silent).unwrap();
    assert_eq!((mixed.provenance().sentences, mixed.provenance().left_out), (1, 1));
}

#[test]
fn training_can_be_cancelled() {
    struct Impatient;
    impl Progress for Impatient {
        fn stage(&self, _: &str, _: u64) {}

        fn advance(&self, _: u64) -> Result<(), Cancelled> {
            Err(Cancelled)
        }
    }
    let result = Model::train(&five(), &TrainingOptions::default(), &Impatient);
    assert!(matches!(result, Err(ModelError::Cancelled)));
}

#[test]
fn a_sentence_past_the_limit_is_refused_and_one_at_it_is_parsed() {
    let parse = |length| {
        SPATTER
            .parse(&Annotation::Words(vec!["the".to_owned(); length]), &PredictOptions::default())
    };
    assert_eq!(parse(MAX_PARSED_WORDS).unwrap()[0].annotation.words().len(), MAX_PARSED_WORDS);
    assert!(matches!(parse(MAX_PARSED_WORDS + 1), Err(ModelError::TooLong(_))));
    assert!(parse(0).unwrap().is_empty());
}

#[test]
fn a_treebank_with_other_tags_does_not_suit() {
    let icelandic = Annotation::Phrases(crate::treebank::testing::tree(
        "(IP-MAT (NP-SBJ (N-N þoka)) (VBDI kom))",
    ));
    assert!(SPATTER.suits(&five()) && !SPATTER.suits(&[&icelandic]));
}

#[test]
fn each_sample_gets_the_bundled_model_of_its_language() {
    let japanese = Document::from_text("sample", include_str!("../../assets/sample.knp"));
    for (name, sentences) in
        [("english", five()), ("japanese", japanese.annotations().take(5).collect())]
    {
        let model = suited_model(sentences.iter().copied()).unwrap().unwrap();
        assert_eq!(model.name(), name);
        let parse =
            model.predict(sentences[0], &PredictOptions::default()).unwrap().remove(0).annotation;
        assert_eq!((parse.kind(), parse.words()), (sentences[0].kind(), sentences[0].words()));
    }
}

#[test]
fn the_bundled_single_trees_have_pruned_branches_to_browse() {
    let model = Model::open("english-tree").unwrap();
    assert!(
        model.parser().unwrap().classifiers().iter().all(|tree| tree.nodes() < tree.nodes_grown())
    );
}

#[test]
fn brackets_come_back_as_the_models_treebank_spells_them() {
    let plain = Annotation::Words(["Fog", "(", "thick", ")"].map(str::to_owned).into());
    let escaped = Annotation::from_text("Fog (thick)");
    let of_words = Model::open(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/model-1/boosted-words.model"
    ));
    let of_words = of_words.unwrap();
    assert_eq!(
        of_words.predict(&escaped, &PredictOptions::default()).unwrap()[0].annotation.words(),
        plain.words()
    );
    for (model, expected) in [(&*SPATTER, &escaped), (&of_words, &plain)] {
        for given in [&plain, &escaped] {
            let parses = model.parse(given, &PredictOptions::default()).unwrap();
            assert_eq!(parses[0].annotation.words(), expected.words());
            assert_eq!(
                model.tag(&given.words(), 1).unwrap()[0].annotation.words(),
                expected.words()
            );
        }
    }
}

#[test]
fn models_and_decisions_print_briefly() {
    assert_eq!(format!("{:?}", *SPATTER), "Model { name: \"spatter\", .. }");
    assert!(SPATTER.explain(five()[0]).iter().all(|decision| format!("{decision:?}").len() < 1000));
}

#[test]
fn asking_for_every_analysis_gets_a_bounded_number() {
    assert_eq!(SPATTER.tag(&["unheard"; 12], usize::MAX).unwrap().len(), 10_000);
}
