use std::path::Path;
use std::sync::LazyLock;

use super::parser::DependencyParse;
use super::*;
use crate::formats::{Document, read_annotations};
use crate::learn::Decision;
use crate::learn::{Evidence, Silent, Subject};
use crate::stored::Section;
use crate::treebank::dependency::{Column, Head, Unit, UnitKind};
use crate::treebank::edit::Constraint;
use crate::treebank::{Annotation, DependencyGraph, TaggedWord};
use crate::wording::{Mention, Mood};

fn graphs<'a>(annotations: impl IntoIterator<Item = &'a Annotation>) -> Vec<DependencyGraph> {
    annotations.into_iter().filter_map(Annotation::dependencies).cloned().collect()
}

static SAMPLE: LazyLock<Vec<DependencyGraph>> = LazyLock::new(|| {
    graphs(Document::from_text("sample.knp", include_str!("../../assets/sample.knp")).annotations())
});

/// Each word is `form/UPOS/XPOS/head/relation`. The third sentence has crossing arcs.
static ENGLISH: LazyLock<Vec<DependencyGraph>> = LazyLock::new(|| {
    let sentences = [
        "Gulls/NOUN/NNS/2/nsubj follow/VERB/VBP/0/root the/DET/DT/4/det ferry/NOUN/NN/2/obj",
        "The/DET/DT/2/det pilot/NOUN/NN/3/nsubj slept/VERB/VBD/0/root on/ADP/IN/5/case deck/NOUN/NN/3/obl",
        "A/DET/DT/2/det boat/NOUN/NN/3/nsubj came/VERB/VBD/0/root with/ADP/IN/5/case sails/NOUN/NNS/2/nmod",
        "We/PRON/PRP/2/nsubj saw/VERB/VBD/0/root seals/NOUN/NNS/2/obj ./PUNCT/./2/punct",
        "Row/VERB/VB/0/root",
    ];
    let unit = |word: &str| {
        let [form, tag, fine_tag, head, relation] =
            word.split('/').collect::<Vec<_>>().try_into().unwrap();
        let head = head.parse::<usize>().unwrap().checked_sub(1).map_or(Head::Root, Head::Unit);
        Unit {
            tokens: vec![words::token(form, &format!("{tag} {fine_tag}"))],
            head,
            relation: relation.to_owned(),
        }
    };
    sentences
        .map(|words| DependencyGraph::new(UnitKind::Word, words.split(' ').map(unit).collect()))
        .into()
});

fn train(
    graphs: &[DependencyGraph],
    options: &DependencyOptions,
) -> Result<DependencyParser, DependencyError> {
    DependencyParser::train(&graphs.iter().collect::<Vec<_>>(), options, &Silent)
}

fn quick() -> DependencyOptions {
    DependencyOptions { rounds: Some(40), ..DependencyOptions::default() }
}

fn haruno(rounds: usize) -> DependencyOptions {
    DependencyOptions {
        recipe: DependencyRecipe::Haruno,
        rounds: Some(rounds),
        ..DependencyOptions::default()
    }
}

static JAPANESE_PARSER: LazyLock<DependencyParser> =
    LazyLock::new(|| train(&SAMPLE, &quick()).unwrap());
static ENGLISH_PARSER: LazyLock<DependencyParser> =
    LazyLock::new(|| train(&ENGLISH, &quick()).unwrap());

fn parses(parser: &DependencyParser, graph: &DependencyGraph, best: usize) -> Vec<DependencyParse> {
    let options = ParseOptions { best, gold_tags: true, ..ParseOptions::default() };
    parser.parse(&Annotation::Dependencies(graph.clone()), &options).unwrap()
}

fn with_heads(graph: &DependencyGraph, head: impl Fn(usize) -> Head) -> DependencyGraph {
    let units =
        graph.units().iter().enumerate().map(|(at, unit)| Unit { head: head(at), ..unit.clone() });
    DependencyGraph::new(graph.kind(), units.collect())
}

/// The percentage of heads that are right, each sentence's last unit left out.
fn accuracy(parser: &DependencyParser, gold: &[DependencyGraph]) -> f64 {
    let mut are_right = Vec::new();
    for gold in gold {
        let parse = parses(parser, gold, 1).remove(0);
        let units = gold.units().iter().zip(parse.graph.units()).rev().skip(1);
        are_right.extend(units.map(|(gold, predicted)| gold.head == predicted.head));
    }
    100.0 * are_right.iter().filter(|&&is_right| is_right).count() as f64 / are_right.len() as f64
}

#[test]
fn five_sentences_are_learned_with_their_tags_and_crossing_arcs() {
    for gold in ENGLISH.iter() {
        let words = Annotation::Words(gold.tokens().map(|token| token.form.to_string()).collect());
        assert_eq!(&ENGLISH_PARSER.parse(&words, &ParseOptions::default()).unwrap()[0].graph, gold);
    }
}

#[test]
fn given_tags_may_be_of_either_column() {
    let tagged = Annotation::Tagged(vec![
        TaggedWord::new("Waves", "NNS"),
        TaggedWord::new("broke", "PUNCT"),
    ]);
    let parse = ENGLISH_PARSER
        .parse(&tagged, &ParseOptions { gold_tags: true, ..ParseOptions::default() })
        .unwrap()
        .remove(0);
    let tags: Vec<_> =
        parse.graph.tokens().map(|token| [token.tag.as_str(), &token.fine_tag]).collect();
    assert_eq!(tags, [["NOUN", "NNS"], ["PUNCT", "."]]);
}

#[test]
fn japanese_is_chunked_linked_and_typed_as_it_was_taught() {
    for gold in SAMPLE.iter() {
        let unit = Unit {
            tokens: gold.tokens().cloned().collect(),
            head: Head::Unknown,
            relation: String::new(),
        };
        let unchunked = DependencyGraph::new(UnitKind::Bunsetsu, vec![unit]);
        assert_eq!(&parses(&JAPANESE_PARSER, &unchunked, 1)[0].graph, gold);
    }
}

#[test]
fn the_n_best_are_distinct_trees_in_order_with_the_matrixs_confidences() {
    for (parser, graph) in [(&*JAPANESE_PARSER, &SAMPLE[0]), (&*ENGLISH_PARSER, &ENGLISH[1])] {
        let (parses, matrix) = (parses(parser, graph, 8), parser.matrix(graph, None).unwrap());
        assert_eq!(parses.len(), 8);
        assert!(parses.is_sorted_by(|a, b| a.log_probability >= b.log_probability));
        for (rank, parse) in parses.iter().enumerate() {
            assert_eq!(parse.graph.flaws(), []);
            assert!(parses[..rank].iter().all(|better| better.graph != parse.graph));
            for (at, unit) in parse.graph.units().iter().enumerate() {
                assert_eq!(matrix.probability(at, unit.head), Some(parse.confidences[at]));
            }
        }
    }
}

#[test]
fn heads_relations_and_tags_are_kept_however_unlikely() {
    let sentence = Annotation::Dependencies(ENGLISH[0].clone());
    let parse = |constraints: &[Constraint], gold_tags| {
        ENGLISH_PARSER
            .parse(&sentence, &ParseOptions { constraints, gold_tags, best: 3, advice: None })
    };
    let constraints = [
        Constraint::Head { unit: 2, head: Head::Root },
        Constraint::Relation { unit: 0, relation: "vocative".into() },
        Constraint::Tag { word: 3, tag: "INTJ".into() },
    ];
    for DependencyParse { graph, .. } in
        [false, true].into_iter().flat_map(|gold| parse(&constraints, gold).unwrap())
    {
        assert_eq!((graph.units()[0].head, graph.flaws()), (Head::Unit(1), vec![]));
        let parse = Annotation::Dependencies(graph);
        assert!(constraints.iter().all(|constraint| constraint.holds(&parse)));
    }
    let cycle =
        [(0, 1), (1, 0)].map(|(unit, head)| Constraint::Head { unit, head: Head::Unit(head) });
    assert_eq!(parse(&cycle, false).unwrap_err(), DependencyError::Unsatisfiable);
}

#[test]
fn an_adapted_parser_learns_new_heads_and_relations_and_keeps_the_rest() {
    let corrections = [
        (&*ENGLISH_PARSER, ENGLISH[1].with_head(4, Head::Unit(1)), "nmod:on", 4, &ENGLISH[0]),
        (&*JAPANESE_PARSER, SAMPLE[0].with_head(0, Head::Unit(5)), "I", 0, &SAMPLE[1]),
    ];
    for (parser, corrected, relation, unit, other) in corrections {
        let corrected =
            corrected.unwrap().with_column(unit, 0, Column::Relation, relation).unwrap();
        assert_ne!(parses(parser, &corrected, 1)[0].graph, corrected);
        let adapted = parser.adapted(&[&corrected], &Silent).unwrap().unwrap();
        assert_eq!(parses(&adapted, &corrected, 1)[0].graph, corrected);
        assert_eq!(&parses(&adapted, other, 1)[0].graph, other);
    }
    assert_eq!(
        ENGLISH_PARSER.adapted(&[&SAMPLE[0]], &Silent).unwrap_err(),
        DependencyError::OtherUnits
    );
}

#[test]
fn harunos_matrix_is_the_trees_estimates_normalised() {
    let (parser, graph) = (train(&SAMPLE, &haruno(1)).unwrap(), &SAMPLE[0]);
    assert_eq!(parser.classifiers()[0].schema().features.len(), 13);
    let matrix = parser.matrix(graph, None).unwrap();
    let explain = |head| parser.link_decision(graph, 1, Head::Unit(head)).unwrap().explain();
    let total: f32 = (2..6).map(|head| explain(head).chosen.probability).sum();
    for head in 2..6 {
        assert!(
            (matrix.probability(1, Head::Unit(head)).unwrap()
                - explain(head).chosen.probability / total)
                .abs()
                < 1e-6
        );
        assert!(
            matches!(explain(head).evidence, Evidence::Path { steps, .. } if !steps.is_empty())
        );
    }
    assert_eq!(matrix.probability(1, Head::Unit(0)), None);
    assert_eq!(train(&SAMPLE, &haruno(3)).unwrap().classifiers()[0].tree_count(), 3);
}

#[test]
fn a_thesaurus_takes_the_place_of_head_words() {
    assert_eq!(Thesaurus::parse("# animals\n猫\t1.55\n鳥").unwrap_err().line, 3);
    let head_words =
        HeadWords::Classes(Thesaurus::parse("猫\t1.550\n鳥 1.562\n").unwrap().truncated(3));
    let parser = train(&SAMPLE, &DependencyOptions { head_words, ..haruno(1) }).unwrap();
    let cat = parser.link_decision(&SAMPLE[6], 3, Head::Unit(6)).unwrap();
    let (classifier, row, _) = cat.event().unwrap();
    assert_eq!(
        classifier.schema().features[0].say(row[0], Mood::Statement, &|_| Mention::Unknown),
        "the head word of the modifier is in the class “1.5”"
    );
}

/// Enough sentences for every pass, half of them with other heads, so that some doubt remains.
#[test]
fn every_cell_is_explained_by_the_last_pass_that_weighed_it() {
    let chain = |graph: &DependencyGraph| {
        with_heads(graph, |at| at.checked_sub(1).map_or(Head::Root, Head::Unit))
    };
    let both: Vec<_> = ENGLISH.iter().flat_map(|graph| [graph.clone(), chain(graph)]).collect();
    let many: Vec<_> = both.iter().cycle().take(400).cloned().collect();
    let parser =
        train(&many, &DependencyOptions { rounds: Some(6), ..DependencyOptions::default() })
            .unwrap();
    let (graph, mut deciders) = (&ENGLISH[2], Vec::new());
    let matrix = parser.matrix(graph, None).unwrap();
    for head in [Head::Root, Head::Unit(0), Head::Unit(2), Head::Unit(3), Head::Unit(4)] {
        let decision = parser.link_decision(graph, 1, head).unwrap();
        assert!((decision.standing().0 - matrix.probability(1, head).unwrap()).abs() < 0.03);
        deciders.push(decision.event().unwrap().0.name().to_owned());
    }
    assert_eq!(deciders[1..3], ["head", "head"]);
    assert_ne!(deciders[3], "head");

    let decisions = parser.decisions(&ENGLISH[0]);
    let moves = decisions
        .iter()
        .filter(|decision| decision.event().is_some_and(|(own, ..)| parser.is_advised_by(own)));
    let told = |decision: &Decision| {
        format!("{}: {}", decision.about.second_opinion.unwrap(), decision.title)
    };
    let titles: Vec<_> = moves.map(told).collect();
    let has = |end: &str| titles.iter().any(|title| title.ends_with(end));
    assert!(has("left to right: “the” depends on “ferry”"), "{titles:?}");
    assert!(has("right to left: “ferry” depends on “follow”"), "{titles:?}");
}

#[test]
fn faulty_graphs_are_left_out_of_training_and_can_still_be_explained() {
    for (parser, sound, options) in
        [(&*JAPANESE_PARSER, &SAMPLE[0], haruno(1)), (&*ENGLISH_PARSER, &ENGLISH[1], quick())]
    {
        let faults: [fn(usize) -> Head; 5] = [
            |_| Head::Root,
            |_| Head::Unknown,
            |_| Head::Unit(99),
            Head::Unit,
            |at| Head::Unit((at + 1) % 3),
        ];
        let mut graphs = faults.map(|head| with_heads(sound, head)).to_vec();
        for graph in &graphs {
            let decisions = parser.decisions(graph);
            assert!(decisions.iter().any(|decision| decision.subject() == Subject::Unit(2)));
            assert!(decisions.iter().all(|decision| !decision.explain().choices.is_empty()));
        }
        assert_eq!(train(&graphs, &options).unwrap_err(), DependencyError::NothingToLearn(5));
        graphs.push(sound.clone());
        assert_eq!(train(&graphs, &options).unwrap().left_out(), 5);
    }
}

#[test]
fn odd_input_is_refused_or_gets_a_parse() {
    assert_eq!(train(&ENGLISH, &haruno(1)).unwrap_err(), DependencyError::NotBunsetsu);
    assert_eq!(
        train(&[SAMPLE[0].clone(), ENGLISH[0].clone()], &quick()).unwrap_err(),
        DependencyError::MixedUnits
    );
    let words = |count| Annotation::Words(vec!["gull".to_owned(); count]);
    assert!(ENGLISH_PARSER.parse(&words(0), &ParseOptions::default()).unwrap().is_empty());
    assert_eq!(
        ENGLISH_PARSER.parse(&words(MOST_UNITS + 1), &ParseOptions::default()).unwrap_err(),
        DependencyError::TooLong(MOST_UNITS + 1)
    );
    let knows_no_link = train(&ENGLISH[4..], &quick()).unwrap();
    assert_eq!(
        knows_no_link.parse(&words(3), &ParseOptions::default()).unwrap()[0].graph.flaws(),
        []
    );
    assert!(
        ENGLISH_PARSER.matrix(&SAMPLE[0], None).is_none()
            && ENGLISH_PARSER.decisions(&SAMPLE[0]).is_empty()
    );
}

#[test]
fn the_stored_parser_is_the_same_on_any_number_of_threads_and_parses_the_same() {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let stored = Section::of(&one_thread.install(|| train(&SAMPLE, &quick()).unwrap()).to_stored());
    assert!(stored == Section::of(&JAPANESE_PARSER.to_stored()));
    let loaded = stored.read().and_then(DependencyParser::from_stored).unwrap();
    assert_eq!(
        parses(&loaded, &SAMPLE[9], 1)[0].confidences,
        parses(&JAPANESE_PARSER, &SAMPLE[9], 1)[0].confidences
    );
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn haruno_learns_from_real_sentences_and_leaves_out_just_the_flawed_ones() {
    let wac = Path::new(&std::env::var_os("TREEBENCH_CORPORA").unwrap()).join("data/wac");
    let read = |name: &str| graphs(&read_annotations(wac.join(name)).unwrap());
    let training = &read("train.knp")[..4000];
    let parser = train(training, &haruno(1)).unwrap();
    assert_eq!(
        parser.left_out(),
        training.iter().filter(|graph| !graph.flaws().is_empty()).count()
    );
    assert!(parser.left_out() > 0);
    assert!(accuracy(&parser, &read("dev.knp")) > 86.0);
}
