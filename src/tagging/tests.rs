//! Every tagger, through the interface that they share.

use super::*;
use crate::learn::{Evidence, Silent, Subject};
use crate::stored::Section;

fn sentences(text: &str) -> Vec<Vec<TaggedWord>> {
    let word =
        |token: &str| token.rsplit_once('/').map(|(word, tag)| TaggedWord::new(word, tag)).unwrap();
    text.lines().map(|line| line.split_ascii_whitespace().map(word).collect()).collect()
}

fn words(sentence: &[TaggedWord]) -> Vec<&str> {
    sentence.iter().map(|word| word.word.as_str()).collect()
}

fn methods() -> [Method; 5] {
    [
        Method::Boosted(Boosting { rounds: Some(40), ..Boosting::default() }),
        Method::Trees(TreeOptions::default()),
        Method::Lin(Refinement::Tree),
        Method::Lin(Refinement::Probabilistic),
        Method::Trees(eubank_options(None, None, 5)),
    ]
}

fn train(sentences: &[Vec<TaggedWord>], method: Method) -> Tagger {
    Tagger::train(sentences, &TaggerOptions { method, clusters: None }, &Silent).unwrap()
}

const FIVE: &str = "She/PRP saw/VBD the/DT seals/NNS ./.
    We/PRP saw/VBD a/DT boat/NN ./.
    The/DT crew/NN saw/VBD gulls/NNS ./.
    Fog/NN hid/VBD the/DT pier/NN ./.
    The/DT mill/NN saw/NN broke/VBD ./.";

/// Only the next word tells the class of "at", which is beyond a model of tag trigrams.
fn harbour(count: usize, seed: u64) -> Vec<Vec<TaggedWord>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut pick = |options: &[&'static str]| options[rng.usize(..options.len())];
    let line = |_| {
        let subject = pick(&[
            "the/DET crew/N:GROUP",
            "a/DET fish/N:ANIMAL",
            "they/PRON",
            "the/DET watch/N:GROUP",
        ]);
        let verb = pick(&["fish/V:contact", "watch/V:perception", "sail/V:motion"]);
        let place =
            pick(&["at/P:Time dawn/X", "at/P:Locus sea/X", "at/P:Locus home/X", "here/ADV"]);
        format!("{subject} {verb} {place} :/:\n")
    };
    sentences(&(0..count).map(line).collect::<String>())
}

#[test]
fn a_corrected_tag_among_five_sentences_is_learned() {
    for corrected in [FIVE.to_owned(), FIVE.replace("a/DT boat/NN", "a/SYM boat/NNP")] {
        let five = sentences(&corrected);
        for method in methods() {
            let tagger = train(&five, method);
            five.iter().for_each(|sentence| {
                assert_eq!(&tagger.tag(&words(sentence)), sentence, "{method:?}")
            });
        }
    }
}

#[test]
fn two_level_tags_are_learned_from_the_words_around() {
    let (known, new) = (harbour(150, 1), harbour(20, 2));
    let errors = |tagger: &Tagger| {
        new.iter().filter(|&sentence| &tagger.tag(&words(sentence)) != sentence).count()
    };
    for method in methods() {
        assert_eq!(errors(&train(&known, method)), 0, "{method:?}");
    }
    let unrefined = train(&known, Method::Lin(Refinement::None));
    assert!(errors(&unrefined) > 0);
    assert_eq!(unrefined.error_dominant_words()[0].word, "at");
}

#[test]
fn the_best_taggings_are_distinct_and_in_order() {
    for method in methods() {
        let (tagger, words) =
            (train(&sentences(FIVE), method), ["Otters", "saw", "kelp", "swaying"]);
        let best = tagger.best(&words, 5);
        assert_eq!(
            best.iter().map(|best| &best.tags).collect::<std::collections::HashSet<_>>().len(),
            5
        );
        assert!(best.is_sorted_by(|a, b| a.log_probability >= b.log_probability), "{method:?}");
        assert!(best.iter().map(|best| best.log_probability.exp()).sum::<f64>() < 1.0001);
        assert_eq!(tagger.named(&words, &best[0].tags), tagger.tag(&words));
    }
}

#[test]
fn free_choices_give_every_sequence_once() {
    let choices = [vec![(0, 0.5), (1, 0.3), (2, 0.2)], vec![(3, 1.0)], vec![(4, 0.9), (5, 0.1)]];
    let best = independent_best(&choices, 10);
    let tags: Vec<&[u16]> = best.iter().map(|best| &best.tags[..]).collect();
    assert_eq!(tags, [[0, 3, 4], [1, 3, 4], [2, 3, 4], [0, 3, 5], [1, 3, 5], [2, 3, 5]]);
    assert!((best[4].log_probability.exp() - 0.03).abs() < 1e-6);
}

#[test]
fn any_tagging_is_explained_word_by_word() {
    let odd = &sentences("they/PRON fish/N:FOOD at/P:Locus dusk/UH :/:")[0];
    for method in methods() {
        let decisions = train(&harbour(60, 1), method).decisions(odd);
        for at in 0..odd.len() {
            assert!(decisions.iter().any(|decision| decision.subject() == Subject::Word(at)));
        }
        for decision in decisions {
            let explanation = decision.explain();
            assert!(
                (explanation.choices.iter().map(|choice| choice.probability).sum::<f32>() - 1.0)
                    .abs()
                    < 1e-3
            );
            assert!(
                decision.subject() != Subject::Word(3) || explanation.chosen.probability == 0.0
            );
            if let Evidence::Shares { start, margin, shares, .. } = explanation.evidence {
                assert!(
                    (start + shares.iter().map(|share| share.amount).sum::<f32>() - margin).abs()
                        < 1e-3
                );
            }
        }
    }
}

#[test]
fn held_out_tags_do_not_know_their_own_sentence() {
    let mut known = harbour(40, 1);
    known.splice(20..20, sentences("\nthe/DET skua/ONCE sail/V:motion here/ADV :/:"));
    for method in methods() {
        let options = TaggerOptions { method, clusters: None };
        let (tagger, held_out) = Tagger::train_with_held_out(&known, &options, &Silent).unwrap();
        assert!(held_out.iter().map(Vec::len).eq(known.iter().map(Vec::len)));
        let names: Vec<_> =
            held_out[21].iter().map(|choices| tagger.tags().name(choices[0].0)).collect();
        assert!(names[0] == "DET" && names[1] != "ONCE", "{method:?} {names:?}");
        assert_eq!(tagger.tag(&words(&known[21])), known[21], "{method:?}");
    }
}

#[test]
fn clusters_speak_for_words_that_training_lacks() {
    let line = |n: usize| format!("w{n}/{}\n", ["EVEN", "ODD"][n % 2]);
    let paths: String = (0..400).map(|n| format!("{}\tw{n}\t9\n", n % 2)).collect();
    // Two words with the same last digit and different tags defeat a guess from spelling.
    let spelled = |text: String| text.replace('/', "xxxxx/").replace("\t9", "xxxxx\t9");
    let known = sentences(&spelled((0..300).map(line).collect()));
    let clusters = Clusters::parse(&spelled(paths)).unwrap();
    for method in methods().into_iter().take(2) {
        let tagger =
            Tagger::train(&known, &TaggerOptions { method, clusters: Some(&clusters) }, &Silent)
                .unwrap();
        for sentence in sentences(&spelled((390..400).map(line).collect())) {
            assert_eq!(tagger.tag(&words(&sentence)), sentence, "{method:?}");
        }
    }
}

#[test]
fn next_to_nothing_trains_and_tags() {
    for (text, tag) in [("", "X"), ("\n\n", "X"), ("fog/NN", "NN")] {
        for method in methods() {
            let tagger = train(&sentences(text), method);
            assert_eq!(
                tagger.tag(&["", "İ-ß"]),
                [TaggedWord::new("", tag), TaggedWord::new("İ-ß", tag)]
            );
            assert_eq!(tagger.tag(&[]), []);
        }
    }
}

#[test]
fn the_stored_tagger_is_the_same_whatever_the_number_of_threads() {
    let known = harbour(60, 1);
    for method in methods() {
        let stored = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            Section::of(&pool.install(|| train(&known, method)).to_stored())
        });
        assert!(stored[0] == stored[1], "{method:?}");
        let (loaded, words) = (
            stored[0].read().and_then(Tagger::from_stored).unwrap(),
            ["gulls", "fish", "at", "sea"],
        );
        assert_eq!(loaded.best(&words, 3), train(&known, method).best(&words, 3));
    }
}

#[test]
fn a_damaged_tagger_is_refused_or_harmless() {
    let (five, mut rng) = (sentences(FIVE), fastrand::Rng::with_seed(1));
    for method in [
        Method::Boosted(Boosting { rounds: Some(2), ..Boosting::default() }),
        methods()[1],
        methods()[3],
    ] {
        let stored = Section::of(&train(&five, method).to_stored());
        let mut refused = 0;
        for _ in 0..150 {
            let mut damaged = stored.clone();
            damaged.bytes[rng.usize(..stored.bytes.len().min(600))] = rng.u8(..40);
            match damaged.read().and_then(Tagger::from_stored) {
                Ok(tagger) => assert!(tagger.decisions(&tagger.tag(&words(&five[4]))).len() >= 5),
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 0);
    }
}

#[test]
fn lins_trees_tell_long_distances_apart() {
    // Only the distance from the start, 15 words or 18, tells the tag of "on".
    let line = |n: usize| {
        let (before, tag) = [(14, "NEAR"), (17, "FAR")][n % 2];
        format!("{}on/{tag} and/CC\n", "and/CC ".repeat(before))
    };
    let known = sentences(&(0..200).map(line).collect::<String>());
    for refinement in [Refinement::Tree, Refinement::Probabilistic] {
        let stored = train(&known, Method::Lin(refinement)).to_stored();
        let tagger = Tagger::from_stored(stored).unwrap();
        known[..2].iter().for_each(|sentence| assert_eq!(&tagger.tag(&words(sentence)), sentence));
    }
}
