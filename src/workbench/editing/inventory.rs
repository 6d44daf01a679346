//! The labels and local trees that a treebank uses, for completion and for warnings.

use std::cmp::Reverse;
use std::hash::Hash;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::word_counts::WordCounts;
use crate::empties::Convention;
use crate::learn::Progress;
use crate::treebank::dependency::UnitKind;
use crate::treebank::edit::IndexStyle;
use crate::treebank::syntax_graph::{Marker, edge_label};
use crate::treebank::{Annotation, Dialect, Label, NodeId, PhraseTree, split_trace};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::corpus::Corpus;
use crate::workbench::events::Event;
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::notices::Notices;
use crate::workbench::predictions::Predictions;

/// With fewer trees than this, most local trees are new, and a warning would say nothing.
const FEWEST_TO_WARN: usize = 200;

/// The sentences that one thread counts at a time.
const CHUNK_SENTENCES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stock {
    /// Phrase labels with their function tags.
    Labels,
    Functions,
    Tags,
    Relations,
    /// A phrase label and a kind of empty element, such as `NP-SBJ *T*`.
    Empties,
}

#[derive(Default)]
pub struct Inventory {
    counts: [FxHashMap<String, usize>; 5],
    local_trees: FxHashSet<String>,
    trees: usize,
    pub index_style: IndexStyle,
    pub(super) words: WordCounts,
}

pub fn without_indices(label: &str) -> String {
    Label { index: None, gap: None, ..Label::parse(label) }.to_string()
}

fn write_local_tree(rule: &mut String, tree: &PhraseTree, node: NodeId) {
    rule.clear();
    rule.extend([tree.category(node), " →"]);
    rule.extend(tree.children(node).flat_map(|child| [" ", tree.category(child)]));
}

impl Inventory {
    pub fn hear(
        &mut self,
        corpus: &Corpus,
        compare: &Compare,
        notices: &mut Notices,
        agenda: &mut Agenda,
        event: Event,
    ) {
        match event {
            Event::AllRead => agenda.then(Self::recount),
            Event::ModelChanged(_) | Event::ParsingEnded
                if corpus.is_raw_text(compare.sentence) =>
            {
                agenda.then(Self::recount)
            }
            Event::Corrected(correction) => {
                let change = &correction.change;
                let novelty = self.admit(&change.before.annotation, &change.after.annotation);
                // A failure to save matters more, so this does not replace its notice.
                if let Some(novelty) = novelty.filter(|_| !corpus.has_refused()) {
                    notices.warn(novelty);
                }
            }
            _ => {}
        }
    }

    /// Counts the treebank's own analyses in the background. For raw text it counts the parses so
    /// far, and adds every label that the model knows.
    fn recount(corpus: &Corpus, compare: &Compare, predictions: &Predictions, jobs: &mut Jobs) {
        if jobs.is_running(Slot::Reading) {
            return;
        }
        let stand_in = |(own, predicted): (Option<Arc<Annotation>>, _)| {
            own.filter(|own| !own.is_unanalysed()).or(predicted)
        };
        let all: Vec<_> = corpus
            .annotations()
            .into_iter()
            .zip(predictions.annotations())
            .filter_map(stand_in)
            .collect();
        let model = predictions.parser().filter(|_| corpus.is_raw_text(compare.sentence)).cloned();
        let take = move |_: &dyn Progress| {
            let of_chunk = |chunk: &[Arc<Annotation>]| {
                let mut inventory = Inventory::default();
                chunk.iter().for_each(|annotation| inventory.add(annotation));
                inventory
            };
            let mut inventory = all
                .par_chunks(CHUNK_SENTENCES)
                .map(of_chunk)
                .reduce(Inventory::default, Inventory::merged);
            if let Some(model) = &model {
                let labeller =
                    model.classifiers().into_iter().find(|classifier| classifier.name() == "label");
                let labels = labeller.map_or(&[][..], |labeller| labeller.schema().classes.names());
                let tags = model.tagger().map_or(&[][..], |tagger| tagger.tags().names());
                for (stock, known) in [(Stock::Labels, labels), (Stock::Tags, tags)] {
                    // The names in brackets are a vocabulary's own, such as "(other)".
                    known
                        .iter()
                        .filter(|name| !name.starts_with('('))
                        .for_each(|name| inventory.count(stock, name, 0));
                }
            }
            Ok(Inventory {
                index_style: Convention::of_first(all.iter().filter_map(|tree| tree.phrases()))
                    .indices,
                ..inventory
            })
        };
        jobs.start(Slot::Inventory, take, |counted| {
            Call::new(move |inventory: &mut Self| *inventory = counted)
        });
    }

    fn count(&mut self, stock: Stock, name: &str, times: usize) {
        match self.counts[stock as usize].get_mut(name) {
            Some(count) => *count += times,
            None => _ = self.counts[stock as usize].insert(name.to_owned(), times),
        }
    }

    fn of(annotation: &Annotation) -> Self {
        let mut inventory = Self::default();
        inventory.add(annotation);
        inventory
    }

    fn add(&mut self, annotation: &Annotation) {
        match annotation {
            Annotation::Words(_) => {}
            Annotation::Tagged(words) => {
                words.iter().for_each(|word| self.count(Stock::Tags, &word.tag, 1))
            }
            Annotation::Dependencies(graph) => {
                graph
                    .units()
                    .iter()
                    .for_each(|unit| self.count(Stock::Relations, &unit.relation, 1));
                if graph.kind() == UnitKind::Word {
                    self.words.add(graph);
                }
            }
            Annotation::Phrases(tree) => {
                self.trees += 1;
                let mut rule = String::new();
                tree.nodes().for_each(|node| self.add_node(tree, node, &mut rule));
            }
        }
    }

    fn add_node(&mut self, tree: &PhraseTree, node: NodeId, rule: &mut String) {
        if tree.is_phrase(node) && Marker::at(tree, node).is_none() {
            let (text, label) = (tree.text(node), Label::parse(tree.text(node)));
            let is_indexed = label.index.or(label.gap).is_some();
            let plain = if is_indexed { &without_indices(text) } else { text };
            self.count(Stock::Labels, plain, 1);
            label.functions.iter().for_each(|function| self.count(Stock::Functions, function, 1));
            write_local_tree(rule, tree, node);
            if !self.local_trees.contains(rule) {
                self.local_trees.insert(rule.clone());
            }
        } else if let Some(tag) = tree.tag(node).filter(|_| tree.is_word(node)) {
            self.count(Stock::Tags, tag, 1);
            let label = tree.parent(node).filter(|_| tree.dialect() == Dialect::Negra);
            let edge = label.map(|label| edge_label(tree.text(label)));
            edge.iter()
                .filter(|edge| !edge.is_empty())
                .for_each(|edge| self.count(Stock::Functions, edge, 1));
        } else if tree.dialect() != Dialect::Negra
            && tree.is_leaf(node)
            && tree.text(node).starts_with(['*', '0'])
        {
            let holder =
                tree.ancestors(node).take(2).filter(|&above| tree.span(above).is_empty()).last();
            let label =
                holder.map_or_else(String::new, |holder| without_indices(tree.text(holder)));
            self.count(Stock::Empties, &format!("{label} {}", split_trace(tree.text(node)).0), 1);
        }
    }

    /// Adds what an edit brought, so that it is offered from now on. Returns a warning if any of it
    /// is new.
    fn admit(&mut self, before: &Annotation, after: &Annotation) -> Option<String> {
        let new = Self::of(after);
        let is_suspect = self.novelty(&Self::default(), &new).is_some();
        let novelty = is_suspect.then(|| self.novelty(&Self::of(before), &new)).flatten();
        for (own, theirs) in self.counts.iter_mut().zip(new.counts) {
            theirs.into_iter().for_each(|(name, count)| _ = own.entry(name).or_insert(count));
        }
        self.local_trees.extend(new.local_trees);
        self.words.merge(new.words, usize::max);
        novelty
    }

    fn merged(mut self, other: Self) -> Self {
        for (own, theirs) in self.counts.iter_mut().zip(other.counts) {
            theirs.into_iter().for_each(|(name, count)| *own.entry(name).or_default() += count);
        }
        self.local_trees.extend(other.local_trees);
        self.words.merge(other.words, usize::saturating_add);
        self.trees += other.trees;
        self
    }

    /// The names of one stock with their counts, commonest first.
    pub fn names(&self, stock: Stock) -> Vec<(&str, usize)> {
        let mut names: Vec<_> = self.counts[stock as usize]
            .iter()
            .map(|(name, &count)| (name.as_str(), count))
            .collect();
        names.sort_unstable_by_key(|&(name, count)| (Reverse(count), name));
        names
    }

    /// What `new` has that neither the treebank nor `old` ever had.
    fn novelty(&self, old: &Self, new: &Self) -> Option<String> {
        let labels =
            [Stock::Labels, Stock::Tags, Stock::Relations].into_iter().filter_map(|stock| {
                let known = [self, old].map(|inventory| &inventory.counts[stock as usize]);
                let is_new = |name: &&String| {
                    !known[0].is_empty() && known.iter().all(|known| !known.contains_key(*name))
                };
                new.counts[stock as usize].keys().filter(is_new).min()
            });
        let is_new =
            |rule: &&String| !self.local_trees.contains(*rule) && !old.local_trees.contains(*rule);
        let rule =
            new.local_trees.iter().filter(|_| self.trees >= FEWEST_TO_WARN).filter(is_new).min();
        labels.chain(rule).next().map(|name| format!("{name} has never been seen in this treebank"))
    }
}
