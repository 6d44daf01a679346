//! What is wrong with one prediction, error by error.

use super::brackets::{comparable_brackets, unmatched};
use super::finding::{ErrorClass, ErrorFound, quote};
use super::repair::Repairs;
use super::tally::{scored_units, unit_spans, without_subtype, word_tags};
use super::words::have_same_tokens;
use crate::tagging::part_of_speech;
use crate::treebank::dependency::{Head, Unit, UnitKind};
use crate::treebank::{Annotation, DependencyGraph, NodeId};

/// Whether two analyses have the same words and units, so that they can be compared one by one.
pub fn are_comparable(gold: &Annotation, predicted: &Annotation) -> bool {
    let has_same_units = match (gold, predicted) {
        (Annotation::Dependencies(gold), Annotation::Dependencies(predicted)) => {
            unit_spans(gold) == unit_spans(predicted)
        }
        (Annotation::Tagged(_), _) => true,
        _ => gold.kind() == predicted.kind(),
    };
    has_same_units && have_same_tokens(&gold.words(), &predicted.words())
}

/// The errors in the order of their repairs: brackets for phrase trees, links for dependencies,
/// and otherwise tags. Analyses that are not comparable have none.
pub fn errors(gold: &Annotation, predicted: &Annotation) -> Vec<ErrorFound> {
    match (gold, predicted) {
        _ if !are_comparable(gold, predicted) => Vec::new(),
        (Annotation::Phrases(gold), Annotation::Phrases(predicted)) => {
            Repairs::new(gold, predicted).collect()
        }
        (Annotation::Dependencies(gold), Annotation::Dependencies(predicted)) => {
            let spans = unit_spans(gold);
            let error = |at: usize| {
                let (class, description) = link_error(gold, predicted, at);
                ErrorFound { class, brackets: 1, words: spans[at].clone(), description }
            };
            wrong_links(gold, predicted).map(error).collect()
        }
        _ => {
            let words = gold.words();
            let error = |(at, right, wrong): (usize, &str, &str)| ErrorFound {
                class: tag_class(right, wrong),
                brackets: 1,
                words: at..at + 1,
                description: format!("retag {} from {wrong} to {right}", quote(&words[at..=at])),
            };
            wrong_tags(gold, predicted).map(error).collect()
        }
    }
}

/// The prediction after the repairs of its first `count` errors.
pub fn repaired(gold: &Annotation, predicted: &Annotation, count: usize) -> Annotation {
    match (gold, predicted) {
        _ if !are_comparable(gold, predicted) => predicted.clone(),
        (Annotation::Phrases(gold), Annotation::Phrases(predicted)) => {
            let mut repairs = Repairs::new(gold, predicted);
            repairs.by_ref().take(count).for_each(drop);
            Annotation::Phrases(repairs.tree())
        }
        (Annotation::Dependencies(gold), Annotation::Dependencies(predicted)) => {
            let mut units = predicted.units().to_vec();
            for at in wrong_links(gold, predicted).take(count) {
                units[at] = Unit { tokens: units[at].tokens.clone(), ..gold.units()[at].clone() };
            }
            Annotation::Dependencies(DependencyGraph::new(gold.kind(), units))
        }
        _ => {
            let Some(mut words) = predicted.tagged_words() else { return predicted.clone() };
            wrong_tags(gold, predicted)
                .take(count)
                .for_each(|(at, right, _)| words[at].tag = right.to_owned());
            Annotation::Tagged(words)
        }
    }
}

/// For the gold and then the prediction, the nodes, units or words that the other lacks.
pub fn differences(gold: &Annotation, predicted: &Annotation) -> [Vec<usize>; 2] {
    if !are_comparable(gold, predicted) {
        return Default::default();
    }
    let words: Vec<_> = wrong_tags(gold, predicted).map(|(at, ..)| at).collect();
    match (gold, predicted) {
        (Annotation::Phrases(gold), Annotation::Phrases(predicted)) => {
            let [right, own] = comparable_brackets(gold, predicted);
            [(gold, unmatched(&right, &own)), (predicted, unmatched(&own, &right))].map(
                |(tree, brackets)| {
                    let tags =
                        tree.word_nodes().filter(|&word| words.contains(&tree.span(word).start));
                    let tags = tags.filter_map(|word| tree.parent(word));
                    brackets
                        .iter()
                        .map(|bracket| bracket.node)
                        .chain(tags)
                        .map(NodeId::index)
                        .collect()
                },
            )
        }
        (Annotation::Dependencies(gold), Annotation::Dependencies(predicted)) => {
            [(); 2].map(|()| wrong_links(gold, predicted).collect())
        }
        _ => [words.clone(), words],
    }
}

/// Each wrongly tagged word's position, its gold tag and its predicted one.
fn wrong_tags<'a>(
    gold: &'a Annotation,
    predicted: &'a Annotation,
) -> impl Iterator<Item = (usize, &'a str, &'a str)> {
    let pairs = word_tags(gold).into_iter().zip(word_tags(predicted)).enumerate();
    pairs.filter_map(|(at, (right, wrong))| Some((at, right?, wrong?)).filter(|_| right != wrong))
}

fn tag_class(right: &str, wrong: &str) -> ErrorClass {
    let is_universal = |tag: &str| ["ADJ", "ADP", "ADV", "PRON", "PROPN"].contains(&tag);
    let (right, wrong) = (part_of_speech(right), part_of_speech(wrong));
    match (right.get(..2), wrong.get(..2)) {
        _ if right == wrong => ErrorClass::SemanticClass,
        (Some(a), Some(b)) if a == b && !is_universal(right) => ErrorClass::Inflection,
        _ => ErrorClass::PartOfSpeech,
    }
}

/// The units whose links are wrong, those nearest the gold root first: in that order no repair
/// makes a cycle.
pub(super) fn wrong_links(
    gold: &DependencyGraph,
    predicted: &DependencyGraph,
) -> impl Iterator<Item = usize> + use<> {
    let is_wrong = |&at: &usize| {
        let (right, own) = (&gold.units()[at], &predicted.units()[at]);
        right.head != Head::Unknown
            && (right.head, without_subtype(&right.relation))
                != (own.head, without_subtype(&own.relation))
    };
    let mut wrong: Vec<_> = (0..scored_units(gold)).filter(is_wrong).collect();
    wrong.sort_by_cached_key(|&at| gold.ancestors(at).count());
    wrong.into_iter()
}

fn link_error(
    gold: &DependencyGraph,
    predicted: &DependencyGraph,
    at: usize,
) -> (ErrorClass, String) {
    let (right, own) = (&gold.units()[at], &predicted.units()[at]);
    let name = |head| match head {
        Head::Unit(head) if head < gold.units().len() => quote(&[&gold.units()[head].text()]),
        Head::Root => "the root".to_owned(),
        _ => "nothing".to_owned(),
    };
    let word = name(Head::Unit(at));
    if right.head == own.head {
        return (
            ErrorClass::DifferentLabel,
            format!("relabel {word} from {} to {}", own.relation, right.relation),
        );
    }
    let class = if gold.kind() == UnitKind::Word {
        relation_class(gold, at)
    } else {
        bunsetsu_class(right)
    };
    (
        class,
        format!(
            "move {word} from {} to {} as {}",
            name(own.head),
            name(right.head),
            right.relation
        ),
    )
}

/// By the word's gold relation in Universal Dependencies.
fn relation_class(gold: &DependencyGraph, at: usize) -> ErrorClass {
    let is_preposition = |unit: &Unit| unit.head == Head::Unit(at) && unit.relation == "case";
    match without_subtype(&gold.units()[at].relation) {
        _ if gold.units()[at].head == Head::Root => ErrorClass::Root,
        "obl" | "nmod" if gold.units()[..at].iter().any(is_preposition) => ErrorClass::PpAttachment,
        "nsubj" | "obj" | "iobj" | "obl" | "appos" | "vocative" | "expl" | "dislocated" => {
            ErrorClass::NpAttachment
        }
        "acl" | "advcl" | "ccomp" | "xcomp" | "csubj" | "parataxis" => ErrorClass::ClauseAttachment,
        "advmod" | "amod" | "discourse" => ErrorClass::ModifierAttachment,
        "conj" | "cc" | "list" => ErrorClass::Coordination,
        "nmod" | "compound" | "flat" | "det" | "nummod" | "clf" => ErrorClass::NpInternalStructure,
        "aux" | "cop" | "mark" | "case" | "fixed" => ErrorClass::FunctionWord,
        "punct" => ErrorClass::Punctuation,
        _ => ErrorClass::Other,
    }
}

/// By the bunsetsu's link type and its last morphemes.
fn bunsetsu_class(unit: &Unit) -> ErrorClass {
    let has = |tags: &[&str]| unit.tokens.iter().any(|token| tags.contains(&token.tag.as_str()));
    let last = unit.tokens.iter().rfind(|token| !matches!(token.tag.as_str(), "特殊" | "記号"));
    match last.map_or(("", ""), |token| (token.tag.as_str(), token.form.as_str())) {
        _ if unit.relation != "D" => ErrorClass::Coordination,
        ("助詞", "は" | "も") => ErrorClass::TopicAttachment,
        ("助詞", "の") => ErrorClass::NpInternalStructure,
        _ if has(&["動詞", "判定詞", "助動詞"]) => ErrorClass::ClauseAttachment,
        ("助詞", _) => ErrorClass::PpAttachment,
        ("名詞" | "接尾辞", _) => ErrorClass::NpAttachment,
        ("副詞" | "形容詞" | "連体詞" | "接続詞" | "指示詞", _) => {
            ErrorClass::ModifierAttachment
        }
        _ => ErrorClass::Other,
    }
}
