//! The three parsers, trained on the sample treebank and on random trees.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::state::{Phase, State};
use super::workspace::Workspace;
use super::*;
use crate::formats::Document;
use crate::learn::{Classifier, Clusters, Silent, TreeOptions};
use crate::treebank::edit::Constraint;
use crate::treebank::testing::{any_tree, seeded, tree};
use crate::treebank::{Annotation, PhraseTree};

const BEST: ParseOptions =
    ParseOptions { best: 1, constraints: &[], draft: None, most_states: None, advice: None };

fn tokens(tree: &PhraseTree) -> Vec<Token<'_>> {
    let token = |word| Token {
        is_tagged: false,
        ..Token::tagged(tree.text(word), tree.tag(word).unwrap())
    };
    tree.word_nodes().map(token).collect()
}

fn train(trees: &[PhraseTree], method: Method, questions: Option<QuestionFile>) -> PhraseParser {
    let examples: Vec<_> =
        trees.iter().map(|tree| Example { tree, tokens: tokens(tree) }).collect();
    let text: Vec<Vec<&str>> = trees.iter().map(|tree| tree.words().collect()).collect();
    let clusters = Clusters::learn(&text, 8, &Silent).unwrap();
    PhraseParser::train(
        &examples,
        &clusters,
        &ParserOptions {
            method,
            questions,
            only_questions: None,
            is_small: trees.len() < 100,
            most_counts: None,
            sample_factor: 1,
        },
        &Silent,
    )
    .unwrap()
}

fn methods() -> [Method; 3] {
    let trees = TreeOptions::default();
    [
        Method::Spatter(trees),
        Method::Atr(trees, None),
        Method::Boosted { rounds: 40, thorough: true },
    ]
}

static SAMPLE: LazyLock<Vec<PhraseTree>> = LazyLock::new(|| {
    let sample = Document::from_text("sample", include_str!("../../assets/sample.mrg"));
    sample.annotations().take(8).map(|sentence| sentence.phrases().unwrap().bare()).collect()
});

static PARSERS: LazyLock<[PhraseParser; 3]> = LazyLock::new(|| {
    let stored = methods().map(|method| train(&SAMPLE, method, None).to_stored());
    stored.map(|stored| PhraseParser::from_stored(stored).unwrap())
});

#[test]
fn a_few_sentences_are_learned() {
    for (parser, method) in PARSERS.iter().zip(methods()) {
        for tree in &*SAMPLE {
            assert_eq!(&parser.parse(&tokens(tree), &BEST)[0].tree, tree, "{method:?}");
        }
    }
}

#[test]
fn the_best_parses_are_distinct_and_in_order() {
    let tokens = tokens(&SAMPLE[0]);
    for parser in &*PARSERS {
        let parses = parser.parse(&tokens, &ParseOptions { best: 5, ..BEST });
        // The grammar of so few trees allows fewer.
        assert!(parses.len() == 5 || parser.grammar().is_some() && parses.len() > 1);
        let alone = &parser.parse(&tokens, &BEST)[0];
        assert_eq!(
            (&parses[0].tree, parses[0].log_probability),
            (&alone.tree, alone.log_probability)
        );
        assert!(parses.iter().map(|parse| parse.log_probability.exp()).sum::<f64>() < 1.000_01);
        for (rank, parse) in parses.iter().enumerate().skip(1) {
            assert!(parse.log_probability <= parses[rank - 1].log_probability);
            assert!(parses[..rank].iter().all(|better| better.tree != parse.tree));
        }
    }
}

#[test]
fn the_decisions_of_a_parse_multiply_to_its_probability() {
    let (parser, odd) = (&PARSERS[0], tree("(X (VBD sank) (DT the) (DT the) (NN ferry))"));
    let parse = &parser.parse(&tokens(&odd), &BEST)[0];
    let decisions = parser.decisions(&parse.tree, &tokens(&odd));
    let replayed: f32 = decisions.iter().map(|decision| decision.standing().0.ln()).sum();
    assert!((f64::from(replayed) - parse.log_probability).abs() < 0.05, "{replayed} {parse:?}");
}

/// The log probability of every way to finish from a state.
fn exhaust(
    workspace: &mut Workspace,
    classifiers: &[Classifier; 3],
    state: State,
    score: f32,
    all: &mut Vec<f32>,
) {
    if state.phase == Phase::Done {
        return all.push(score);
    }
    let mut steps = Vec::new();
    workspace.steps(classifiers, state, f32::NEG_INFINITY, |_, _| true, &mut steps);
    for (step, gain) in steps {
        let next = workspace.arena.apply(state, step);
        exhaust(workspace, classifiers, next, score + gain, all);
    }
}

#[test]
fn both_searches_agree_with_exhaustive_search() {
    // Two tags and one label keep the derivations of three words to some thousands.
    let mut runner = TestRunner::new(seeded(1));
    let simplified = |tree: PhraseTree| {
        tree.filtered(|node| match tree.text(node) {
            _ if tree.is_phrase(node) => Some("X"),
            "DT" | "IN" | "," => Some("NN"),
            other => Some(other),
        })
    };
    let trees: Vec<_> =
        (0..150).map(|_| simplified(any_tree().new_tree(&mut runner).unwrap().current())).collect();
    let spatter = train(&trees, Method::Spatter(TreeOptions::default()), None);
    // No sentence has a parse under this grammar, so the ATR search runs over all derivations too.
    let barren = Grammar::parse("ROOT -> Y").unwrap();
    let atr = train(&trees, Method::Atr(TreeOptions::default(), Some(barren)), None);
    let short = trees.iter().filter(|tree| tree.word_count() == 3).take(2);
    for tree in trees.iter().filter(|tree| tree.word_count() == 2).take(3).chain(short) {
        for parser in [&spatter, &atr] {
            let (pass, mut all) = (&parser.parts.pass, Vec::new());
            parser.in_workspace(pass, &tokens(tree), &[], |workspace| {
                let start = workspace.arena.start();
                exhaust(workspace, &pass.classifiers, start, 0.0, &mut all);
            });
            all.sort_by(|a, b| b.total_cmp(a));
            let parses = parser.parse(
                &tokens(tree),
                &ParseOptions { best: 10, most_states: Some(1 << 20), ..BEST },
            );
            assert_eq!((parses.len(), parses[0].is_proved_best), (10, Some(true)));
            for (parse, expected) in parses.iter().zip(all) {
                assert!((parse.log_probability - f64::from(expected)).abs() < 1e-3, "{tree}");
            }
        }
    }
}

/// A parser with many doubts, since it has learned from random trees.
fn doubtful() -> (PhraseParser, Vec<PhraseTree>) {
    let mut runner = TestRunner::new(seeded(2));
    let mut random = || any_tree().new_tree(&mut runner).unwrap().current();
    let trees: Vec<_> = (0..120).map(|_| random()).collect();
    let unseen = std::iter::repeat_with(random).filter(|tree| (2..=4).contains(&tree.word_count()));
    (train(&trees, Method::Spatter(TreeOptions::default()), None), unseen.take(12).collect())
}

#[test]
fn merging_states_loses_no_best_parse() {
    let ((parser, unseen), mut compared) = (doubtful(), 0);
    let pass = &parser.parts.pass;
    for tree in unseen {
        let [(plain, is_proved), (merged, is_proved_merged)] = [false, true].map(|merges| {
            parser.in_workspace(pass, &tokens(&tree), &[], |workspace| {
                let decoder =
                    search::StackDecoder::new(workspace, &pass.classifiers, None, 1, 20_000);
                if merges { decoder.merging() } else { decoder }.in_two_phases(1, false)
            })
        });
        if is_proved {
            assert!(is_proved_merged, "{tree}");
            assert_eq!(plain[0].log_probability, merged[0].log_probability, "{tree}");
            compared += 1;
        }
    }
    assert!(compared >= 5, "{compared}");
}

#[test]
fn states_are_merged_only_if_no_question_looks_inside_a_finished_phrase() {
    for (question, looks_inside) in [
        ("left(3).head.tag", false),
        ("child(-3).children", false),
        ("left.right.first.tag", false),
        ("left.child(1).label", true),
        ("child(1).child(1).label", true),
        ("left.first.tag", true),
        ("before(3).tag", true),
        ("habit(left.unaries)", true),
        ("same(before.depth, node.depth)", true),
    ] {
        let method = Method::Spatter(TreeOptions::default());
        let parser = train(&SAMPLE[..1], method, Some(QuestionFile::parse(question).unwrap()));
        let program = &parser.parts.pass.extractor.program;
        assert_eq!(program.sees_inside_phrases(), looks_inside, "{question}");
    }
}

#[test]
fn the_memory_cap_ends_a_search_with_a_parse_that_is_not_proved() {
    let mut shuffled: Vec<_> = SAMPLE.iter().flat_map(tokens).collect();
    shuffled.reverse();
    let parse = &PARSERS[0].parse(&shuffled, &ParseOptions { most_states: Some(1), ..BEST })[0];
    assert_eq!((parse.tree.word_count(), parse.is_proved_best), (shuffled.len(), Some(false)));
}

#[test]
fn the_grammar_limits_the_parses_and_its_absence_is_told() {
    let mut parser = PARSERS[1].clone();
    assert!(parser.set_grammar(
        Grammar::parse("ROOT -> VP\nVP -> DT PP\nPP -> NN VBD\nPP -> NP VBD\nNP -> NN").unwrap()
    ));
    let sentence = tree("(S (DT The) (NN ferry) (VBD left))");
    let parses = parser.parse(&tokens(&sentence), &ParseOptions { best: 9, ..BEST });
    let mut legal: Vec<_> =
        parses.iter().map(|parse| (parse.tree.to_string(), parse.fallback)).collect();
    legal.sort();
    let expected = [
        "( (VP (DT The) (PP (NN ferry) (VBD left))))",
        "( (VP (DT The) (PP (NP (NN ferry)) (VBD left))))",
    ];
    assert_eq!(legal, expected.map(|tree| (tree.to_owned(), None)));
    assert!(parser.parse(&tokens(&SAMPLE[0]), &BEST)[0].fallback.unwrap().contains("no parse"));
}

#[test]
fn a_treebank_grammar_allows_longer_lists_than_it_saw() {
    let list =
        |items: usize| tree(&format!("( (NP {}(CC and) (NN c)))", "(NN a) (, ,) ".repeat(items)));
    let parser = train(&[list(2)], Method::Atr(TreeOptions::default(), None), None);
    let parse = &parser.parse(&tokens(&list(4)), &BEST)[0];
    assert_eq!((&parse.tree, parse.fallback), (&list(4), None));
}

#[test]
fn the_scorer_checks_each_phrase_of_a_larger_treebank() {
    let trees: Vec<_> = SAMPLE.iter().take(3).cycle().take(100).cloned().collect();
    let parser = train(&trees, Method::Boosted { rounds: 6, thorough: true }, None);
    let decisions = parser.decisions(&trees[0], &tokens(&trees[0]));
    let checks: Vec<_> = decisions
        .iter()
        .filter(|decision| decision.about.second_opinion == Some(PHRASE_CHECK))
        .collect();
    assert_eq!(checks.len(), trees[0].nodes().filter(|&node| trees[0].is_phrase(node)).count());
    assert!(checks.iter().all(|check| check.standing().1));
}

#[test]
fn sharing_answers_keeps_the_best_parse_and_its_checks() {
    let trees: Vec<_> = SAMPLE.iter().take(3).cycle().take(100).cloned().collect();
    let trained = train(&trees, Method::Boosted { rounds: 12, thorough: true }, None);
    let sharing = PhraseParser::from_stored(trained.to_stored()).unwrap();
    let mut plain = sharing.clone();
    assert!(plain.parts.pass.tuning.take().is_some());
    for tree in &trees[..3] {
        let [shared, alone] =
            [&sharing, &plain].map(|own| own.parse(&tokens(tree), &BEST).remove(0));
        assert_eq!((&shared.tree, &alone.tree), (tree, tree));
        for (shared, alone) in shared.confidences.iter().zip(alone.confidences) {
            assert!((shared.unwrap_or(0.0) - alone.unwrap_or(0.0)).abs() < 0.05);
        }
    }
}

#[test]
fn a_question_of_the_users_own_is_asked() {
    // Only the sixth word ahead tells these apart, and no built-in question looks so far.
    let trees = [("NP", "x"), ("VP", "y")].map(|(label, word)| {
        tree(&format!("( (S ({label} (NN a)) {} (NN {word}) (NN b)))", "(NN a) ".repeat(5)))
    });
    let questions = QuestionFile::parse(
        "table signs 0 = x\ntable signs 1 = y\nfor label\nright(6).word via signs",
    );
    let spatter = Method::Spatter(TreeOptions::default());
    let learns = |parser: PhraseParser| {
        trees.iter().all(|tree| parser.parse(&tokens(tree), &BEST)[0].tree == *tree)
    };
    assert!(learns(train(&trees, spatter.clone(), questions.ok())));
    assert!(!learns(train(&trees, spatter, None)));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn constraints_are_never_broken(tree in any_tree(), picks: u32, label in "NP|VP|UNHEARD") {
        // One label for each span: a random tree can stack more than any parse may.
        let phrases = tree.nodes().filter(|&node| tree.is_phrase(node));
        let topmost = phrases.filter(|&node| tree.parent(node).is_some_and(|up| up == tree.root() || tree.span(up) != tree.span(node)));
        let constraint = |(place, node)| match picks >> (2 * (place % 16_usize)) & 3 {
            0 => Constraint::NoPhrase { words: tree.span(node), but: Vec::new() },
            1 => Constraint::Phrase { words: tree.span(node), label: label.clone() },
            _ => Constraint::Phrase { words: tree.span(node), label: tree.text(node).to_owned() },
        };
        let constraints: Vec<_> = topmost.enumerate().map(constraint).collect();
        for parser in &*PARSERS {
            for parse in parser.parse(&tokens(&tree), &ParseOptions { best: 2, constraints: &constraints, ..BEST }) {
                let parsed = Annotation::Phrases(parse.tree);
                prop_assert!(constraints.iter().all(|constraint| constraint.holds(&parsed)), "{parsed:?} {constraints:?}");
            }
        }
    }

    #[test]
    fn any_tokens_get_a_tree(tree in any_tree(), is_tagged: bool) {
        let mut tokens = tokens(&tree);
        tokens[0] = Token { is_tagged, ..Token::tagged(tokens[0].word, "UNHEARD") };
        for parser in &*PARSERS {
            let parse = &parser.parse(&tokens, &BEST)[0];
            prop_assert!(parse.tree.words().eq(tree.words()));
            let first_tag = parse.tree.tag(parse.tree.word_nodes().next().unwrap());
            prop_assert!(!is_tagged || first_tag == Some("UNHEARD"));
        }
    }
}

#[test]
fn a_cluster_past_the_last_that_can_be_numbered_is_unlisted() {
    let paths: String =
        (0..70_000).map(|number| format!("{number:017b} w{number} {number}\n")).collect();
    let clusters = Clusters::parse(&paths).unwrap();
    let hierarchy = clusters.hierarchy(24_000);
    let vocabularies =
        vocabularies::PhraseVocabularies::new(&[&SAMPLE[0]], &clusters, hierarchy, 10);
    let cluster = |word| {
        vocabularies
            .clusters
            .name(vocabularies.cluster_of(vocabularies.clustered.names().value(word)))
    };
    assert_eq!([cluster("w60000"), cluster("w69999")], ["01110101001100000 (w60000)", "(other)"]);
}
