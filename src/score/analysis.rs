//! A system's errors over a treebank, as tables whose rows lead to their sentences.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::brackets::{Bracket, comparable_brackets, unmatched};
use super::errors::{are_comparable, errors, wrong_links};
use super::finding::ErrorClass;
use super::tally::{scored_units, unit_spans, without_subtype, word_tags};
use super::{Cell, Counts, ErrorFound, Flaw, Score, Site, Table, percent};
use crate::model::Model;
use crate::treebank::dependency::Head;
use crate::treebank::{Annotation, AnnotationKind, DependencyGraph, PhraseTree};

/// A gold sentence, and the prediction for it if there is one.
pub type Pair<'a> = (&'a Annotation, Option<&'a Annotation>);

/// Sites number their sentences as the pairs were numbered.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub score: Score,
    /// Of each sentence.
    pub errors: Vec<Vec<ErrorFound>>,
    /// The error classes come first. Only tables with rows follow.
    pub tables: Vec<Table>,
    /// Sentences whose prediction is missing, or has other words or units. Only the scores count
    /// them.
    pub incomparable: Vec<usize>,
}

/// Items of one kind, and where those that are wrong lie.
#[derive(Default)]
struct Group {
    counts: Counts,
    sites: Vec<Site>,
}

impl Group {
    fn count(&mut self, is_right: bool, site: Site) {
        self.counts =
            self.counts + Counts { gold: 1, predicted: 1, matched: usize::from(is_right) };
        self.sites.extend((!is_right).then_some(site));
    }

    fn accuracy_row(self, name: impl Into<Cell>, table: &mut Table) {
        let cells = [
            name.into(),
            self.counts.gold.into(),
            self.sites.len().into(),
            self.counts.recall().into(),
        ];
        table.push_with_sites(cells, self.sites);
    }
}

type Confusions<'a> = BTreeMap<(&'a str, &'a str), Vec<Site>>;

#[derive(Default)]
struct Groups<'a> {
    labels: BTreeMap<&'a str, Group>,
    label_confusions: Confusions<'a>,
    tag_confusions: Confusions<'a>,
    words: rustc_hash::FxHashMap<&'a str, Group>,
    /// By the first length of each range.
    arc_lengths: BTreeMap<usize, Group>,
}

const SENTENCE_LENGTHS: [usize; 7] = [0, 11, 21, 31, 41, 61, 101];
const ARC_LENGTHS: [usize; 7] = [0, 1, 2, 3, 4, 7, 11];

/// With a model, known words are also set against unknown ones.
pub fn analyse(pairs: &[Pair], model: Option<&Model>) -> Analysis {
    let scores: Vec<_> =
        pairs.par_iter().map(|&(gold, predicted)| Score::of(gold, predicted)).collect();
    let found = |&(gold, predicted): &Pair| {
        predicted.filter(|own| are_comparable(gold, own)).map(|own| errors(gold, own))
    };
    let found: Vec<_> = pairs.par_iter().map(found).collect();
    let mut groups = Groups::default();
    for (sentence, &(gold, predicted)) in pairs.iter().enumerate() {
        let Some(predicted) = predicted.filter(|_| found[sentence].is_some()) else { continue };
        groups.add_tags(sentence, gold, predicted);
        match (gold, predicted) {
            (Annotation::Phrases(gold), Annotation::Phrases(own)) => {
                groups.add_brackets(sentence, gold, own)
            }
            (Annotation::Dependencies(gold), Annotation::Dependencies(own)) => {
                groups.add_links(sentence, gold, own)
            }
            _ => {}
        }
    }
    let incomparable = (0..found.len()).filter(|&sentence| found[sentence].is_none()).collect();
    let errors: Vec<_> = found.into_iter().map(Option::unwrap_or_default).collect();
    let kind = pairs.first().map_or(AnnotationKind::Phrases, |pair| pair.0.kind());
    let mut others = groups.tables(kind, model);
    others.insert(1, by_length(pairs, &scores, &errors));
    let tables = std::iter::once(classes(&errors, kind))
        .chain(others.into_iter().filter(|table| !table.rows.is_empty()));
    Analysis { score: scores.into_iter().sum(), tables: tables.collect(), errors, incomparable }
}

fn classes(errors: &[Vec<ErrorFound>], kind: AnnotationKind) -> Table {
    let mut classes = BTreeMap::<_, (usize, Vec<Site>)>::new();
    for (sentence, errors) in errors.iter().enumerate() {
        for error in errors {
            let (brackets, sites) = classes.entry(error.class).or_default();
            *brackets += error.brackets;
            sites.push(Site::new(sentence, error.words.clone()));
        }
    }
    let total: usize = classes.values().map(|class| class.0).sum();
    let mut classes: Vec<_> = classes.into_iter().collect();
    classes.sort_by_key(|&(class, (brackets, _))| (class == ErrorClass::Other, Reverse(brackets)));
    let has_brackets = kind == AnnotationKind::Phrases;
    let columns =
        ["name", "errors"].into_iter().chain(has_brackets.then_some("brackets")).chain(["share"]);
    let mut table = Table::new("Error classes", columns).plotting(2);
    for (class, (brackets, sites)) in classes {
        let counts = [class.name().into(), sites.len().into()]
            .into_iter()
            .chain(has_brackets.then_some(brackets.into()));
        table.push_with_sites(counts.chain([percent(brackets, total).into()]), sites);
    }
    table
}

/// The range that a length falls in, by its first length.
fn range_of(starts: &[usize], length: usize) -> usize {
    starts[starts.partition_point(|&start| start <= length) - 1]
}

fn range_name(starts: &[usize], start: usize) -> String {
    match starts.iter().find(|&&next| next > start) {
        None => format!("{start} or more"),
        Some(next) if *next == start + 1 => start.to_string(),
        Some(next) => format!("{}-{}", start.max(1), next - 1),
    }
}

fn by_length(pairs: &[Pair], scores: &[Score], errors: &[Vec<ErrorFound>]) -> Table {
    let mut ranges = BTreeMap::<_, (Score, Vec<Site>)>::new();
    for (sentence, (gold, _)) in pairs.iter().enumerate() {
        let (score, sites) =
            ranges.entry(range_of(&SENTENCE_LENGTHS, gold.word_count())).or_default();
        *score = *score + scores[sentence];
        sites
            .extend(errors[sentence].first().map(|error| Site::new(sentence, error.words.clone())));
    }
    let mut table =
        Table::new("Sentence lengths", ["words", "sentences", "exact", "score"]).plotting(3);
    for (start, (score, sites)) in ranges {
        let name = range_name(&SENTENCE_LENGTHS, start);
        table.push_with_sites(
            [
                name.into(),
                score.sentences.into(),
                score.exact_match().into(),
                score.headline().into(),
            ],
            sites,
        );
    }
    table
}

fn confusion_table(title: &str, confusions: Confusions) -> Table {
    let mut confusions: Vec<_> = confusions.into_iter().collect();
    confusions.sort_by_key(|(_, sites)| Reverse(sites.len()));
    let mut table = Table::new(title, ["gold", "predicted", "count"]).plotting(2);
    for ((gold, predicted), sites) in confusions {
        table.push_with_sites([gold.into(), predicted.into(), sites.len().into()], sites);
    }
    table
}

impl<'a> Groups<'a> {
    fn add_tags(&mut self, sentence: usize, gold: &'a Annotation, predicted: &'a Annotation) {
        let tags = word_tags(gold).into_iter().zip(word_tags(predicted));
        for (at, (word, tags)) in gold.words().into_iter().zip(tags).enumerate() {
            let (Some(right), Some(own)) = tags else { continue };
            let site = Site::new(sentence, at..at + 1);
            if right != own {
                self.tag_confusions.entry((right, own)).or_default().push(site.clone());
            }
            if gold.kind() == AnnotationKind::Tagged {
                self.add_label(right, own, right == own, site.clone());
            }
            self.words.entry(word).or_default().count(right == own, site);
        }
    }

    /// One word, with its gold and its predicted label.
    fn add_label(&mut self, right: &'a str, own: &'a str, is_right: bool, site: Site) {
        self.labels.entry(own).or_default().counts.predicted += 1;
        let group = self.labels.entry(right).or_default();
        group.counts.gold += 1;
        group.counts.matched += usize::from(is_right);
        if right != own {
            group.sites.push(site.clone().being(Flaw::Missing));
            self.labels.entry(own).or_default().sites.push(site.being(Flaw::Extra));
        } else if !is_right {
            group.sites.push(site);
        }
    }

    fn add_brackets(&mut self, sentence: usize, gold: &'a PhraseTree, predicted: &'a PhraseTree) {
        let [right, own] = comparable_brackets(gold, predicted);
        let (missing, mut extra) = (unmatched(&right, &own), unmatched(&own, &right));
        let site =
            |tree: &PhraseTree, bracket: &Bracket| Site::new(sentence, tree.span(bracket.node));
        for bracket in &right {
            let counts = &mut self.labels.entry(bracket.label).or_default().counts;
            *counts = *counts + Counts { gold: 1, predicted: 0, matched: 1 };
        }
        own.iter().for_each(|bracket| {
            self.labels.entry(bracket.label).or_default().counts.predicted += 1
        });
        extra.iter().for_each(|bracket| {
            self.labels
                .entry(bracket.label)
                .or_default()
                .sites
                .push(site(predicted, bracket).being(Flaw::Extra))
        });
        for bracket in &missing {
            let group = self.labels.entry(bracket.label).or_default();
            group.counts.matched -= 1;
            group.sites.push(site(gold, bracket).being(Flaw::Missing));
            if let Some(at) = extra.iter().position(|other| other.span() == bracket.span()) {
                self.label_confusions
                    .entry((bracket.label, extra.remove(at).label))
                    .or_default()
                    .push(site(gold, bracket));
            }
        }
    }

    fn add_links(
        &mut self,
        sentence: usize,
        gold: &'a DependencyGraph,
        predicted: &'a DependencyGraph,
    ) {
        let (spans, wrong): (Vec<Range<usize>>, Vec<_>) =
            (unit_spans(gold), wrong_links(gold, predicted).collect());
        for (at, (right, own)) in
            gold.units().iter().zip(predicted.units()).enumerate().take(scored_units(gold))
        {
            let site = Site::new(sentence, spans[at].clone());
            let relations = (without_subtype(&right.relation), without_subtype(&own.relation));
            self.add_label(relations.0, relations.1, !wrong.contains(&at), site.clone());
            if relations.0 != relations.1 {
                self.label_confusions.entry(relations).or_default().push(site.clone());
            }
            let length = if let Head::Unit(head) = right.head { head.abs_diff(at) } else { 0 };
            self.arc_lengths
                .entry(range_of(&ARC_LENGTHS, length))
                .or_default()
                .count(right.head == own.head, site);
        }
    }

    fn tables(self, kind: AnnotationKind, model: Option<&Model>) -> Vec<Table> {
        let noun = match kind {
            AnnotationKind::Phrases => "Label",
            AnnotationKind::Dependencies => "Relation",
            _ => "Tag",
        };
        let mut labels = Table::of_counts(format!("{noun}s"), &["name"]).plotting(5);
        let mut groups: Vec<_> = self.labels.into_iter().collect();
        groups.sort_by_key(|(_, group)| Reverse(group.counts.gold));
        for (label, Group { counts, sites }) in groups {
            labels.push_counts(&[label], counts, sites);
        }
        let mut arcs =
            Table::new("Arc lengths", ["length", "links", "wrong heads", "accuracy"]).plotting(3);
        for (start, group) in self.arc_lengths {
            group.accuracy_row(
                if start == 0 { "root".to_owned() } else { range_name(&ARC_LENGTHS, start) },
                &mut arcs,
            );
        }
        let mut words: Vec<_> = self.words.into_iter().collect();
        words.sort_by_key(|(word, group)| (Reverse(group.sites.len()), *word));
        vec![
            labels,
            arcs,
            confusion_table(&format!("{noun} confusions"), self.label_confusions),
            confusion_table("Tag confusions", self.tag_confusions),
            known_words(&words, model),
            dominant_words(words),
        ]
    }
}

fn known_words(words: &[(&str, Group)], model: Option<&Model>) -> Table {
    let mut table =
        Table::new("Known and unknown words", ["words", "count", "wrong tags", "accuracy"])
            .plotting(3);
    let Some(tagger) = model.and_then(Model::tagger) else { return table };
    for (name, is_known) in [("known", true), ("unknown", false)] {
        let mut all = Group::default();
        for (_, group) in words.iter().filter(|(word, _)| tagger.knows(word) == is_known) {
            all.counts = all.counts + group.counts;
            all.sites.extend(group.sites.iter().cloned());
        }
        all.sites.sort_by_key(|site| (site.sentence, site.words.start));
        if all.counts.gold > 0 {
            all.accuracy_row(name, &mut table);
        }
    }
    table
}

/// The words that the most tagging errors fall on (Lin and others, 1994).
fn dominant_words(words: Vec<(&str, Group)>) -> Table {
    let mut table =
        Table::new("Error-dominant words", ["word", "count", "wrong tags", "accuracy"]).plotting(2);
    for (word, group) in words.into_iter().take_while(|(_, group)| !group.sites.is_empty()) {
        group.accuracy_row(word, &mut table);
    }
    table
}
