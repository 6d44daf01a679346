//! Empty nodes by boosted trees.
//!
//! A pattern here is much smaller than Johnson's: one phrase, one neighbour and one empty subtree.
//! So many match, and the trees choose among them, or choose none, from the wider context.

mod antecedents;
mod explain;
mod inventory;
mod sites;

use std::sync::Arc;

use super::gaps::{self, Gap, Stripped};
use super::outline::{Category, Outline};
use super::pattern::Pattern;
use super::vocabularies::RestorerVocabularies;
use crate::learn::{
    BoostOptions, Cancelled, Classifier, Events, Progress, Schema, likeliest_among,
};
use crate::stored::{self, LoadError};
use crate::treebank::{Dialect, PhraseTree};
use antecedents::Antecedents;
use inventory::Inventory;
use sites::{FEATURES, Site};

/// Each kind of phrase has its own classifier, since each has its own few kinds of empty node.
const CLASSIFIERS: [&str; 3] =
    ["empty nodes in clauses", "empty nodes in verb phrases", "empty nodes in other phrases"];

/// The class of inserting nothing.
const NOTHING: u16 = 0;

fn classifier_for(category: Category) -> usize {
    match category {
        Category::Clause | Category::Subordinate => 0,
        Category::VerbPhrase => 1,
        _ => 2,
    }
}

#[derive(Clone, Debug)]
pub(super) struct Boosted {
    inventory: Inventory,
    classifiers: [Option<Classifier>; 3],
    pub antecedents: Antecedents,
}

/// Visits each site of a gold tree, with the empty subtree that comes next there.
fn walk_gold(
    gold: &Stripped<'_>,
    vocabularies: &RestorerVocabularies,
    mut visit: impl FnMut(&Outline<'_>, &Site, Option<&Gap>),
) {
    let outline = Outline::new(&gold.bare, vocabularies);
    sites::walk(&outline, |site| {
        let gap = gold.gaps_at(site.slot).get(site.filled);
        visit(&outline, site, gap);
        gap.map(|gap| gap.parts.as_slice())
    });
}

/// The events of one of the classifiers.
fn events(
    inventory: &Inventory,
    which: usize,
    schema: &Arc<Schema>,
    trees: &[&PhraseTree],
    vocabularies: &RestorerVocabularies,
) -> Events {
    Events::gather(schema, trees, |tree, events| {
        walk_gold(&Stripped::new(tree), vocabularies, |outline, site, gap| {
            let context = site.context(outline);
            if classifier_for(outline.category(site.slot.phrase)) == which
                && inventory.open(context).next().is_some()
                && let Some(class) = inventory.class_of(context, gap)
            {
                events.push(&FEATURES.row(outline, site), class);
            }
        });
    })
}

impl Boosted {
    pub fn train(
        trees: &[&PhraseTree],
        vocabularies: &RestorerVocabularies,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let (inventory, classes) = Inventory::learn(trees, vocabularies, progress)?;
        let mut classifiers = [None, None, None];
        for (which, classes) in
            classes.into_iter().enumerate().filter(|(_, classes)| classes.len() > 1)
        {
            let schema = Schema::new(FEATURES.describe(vocabularies), classes.into());
            let events = events(&inventory, which, &schema, trees, vocabularies);
            let options = BoostOptions {
                rounds: 120,
                leaves: 32,
                sample_rows: 30_000,
                sure_margin: 5.0,
                ..BoostOptions::default()
            };
            classifiers[which] =
                Some(Classifier::boosted(CLASSIFIERS[which], &events, &options, progress)?);
        }
        Ok(Self {
            inventory,
            classifiers,
            antecedents: Antecedents::train(trees, vocabularies, progress)?,
        })
    }

    pub fn adapt(
        &mut self,
        trees: &[&PhraseTree],
        vocabularies: &RestorerVocabularies,
        progress: &dyn Progress,
    ) -> Result<(), Cancelled> {
        for (which, classifier) in self.classifiers.iter_mut().enumerate() {
            if let Some(classifier) = classifier {
                let events =
                    events(&self.inventory, which, classifier.schema(), trees, vocabularies);
                *classifier = classifier.taught(&events, progress)?;
            }
        }
        if let Some(classifier) = &self.antecedents.classifier {
            let events = self.antecedents.events(trees, vocabularies);
            self.antecedents.classifier = Some(classifier.taught(&events, progress)?);
        }
        Ok(())
    }

    pub fn patterns(&self) -> &[Pattern] {
        &self.inventory.patterns
    }

    pub fn classifiers(&self) -> impl Iterator<Item = &Classifier> {
        self.classifiers.iter().chain([&self.antecedents.classifier]).flatten()
    }

    /// The classifier for a site, if any kept pattern matches there.
    fn classifier_at(&self, outline: &Outline<'_>, site: &Site) -> Option<&Classifier> {
        self.inventory.open(site.context(outline)).next()?;
        self.classifiers[classifier_for(outline.category(site.slot.phrase))].as_ref()
    }

    fn open_classes(&self, outline: &Outline<'_>, site: &Site) -> impl Iterator<Item = u16> {
        std::iter::once(NOTHING)
            .chain(self.inventory.open(site.context(outline)).map(|(_, class)| class))
    }

    /// The tree with its empty nodes.
    pub fn fill(
        &self,
        bare: &PhraseTree,
        dialect: Dialect,
        vocabularies: &RestorerVocabularies,
    ) -> Option<PhraseTree> {
        let outline = Outline::new(bare, vocabularies);
        let (mut row, mut probabilities, mut insertions) = (Vec::new(), Vec::new(), Vec::new());
        sites::walk(&outline, |site| {
            let classifier = self.classifier_at(&outline, site)?;
            row.clear();
            FEATURES.extend(&outline, site, &mut row);
            classifier.probabilities(&row, &mut probabilities);
            let chosen = likeliest_among(&probabilities, self.open_classes(&outline, site));
            let (pattern, _) =
                self.inventory.open(site.context(&outline)).find(|&(_, class)| class == chosen)?;
            insertions.push((site.slot, self.inventory.inserted(pattern)));
            Some(self.inventory.inserted(pattern))
        });
        gaps::fill(bare, dialect, &insertions).map(|filled| filled.tree)
    }
}

impl Boosted {
    pub fn to_stored(&self) -> stored::BoostedInserter {
        let (patterns, matching) = self.inventory.to_stored();
        stored::BoostedInserter {
            patterns,
            matching,
            classifiers: self
                .classifiers
                .each_ref()
                .map(|own| own.as_ref().map(Classifier::to_stored)),
            routes: self.antecedents.routes.iter().copied().collect(),
            antecedents: self.antecedents.classifier.as_ref().map(Classifier::to_stored),
        }
    }

    pub fn from_stored(
        stored: stored::BoostedInserter,
        vocabularies: &RestorerVocabularies,
    ) -> Result<Self, LoadError> {
        let features = FEATURES.describe(vocabularies);
        let [clauses, verb_phrases, others] = stored
            .classifiers
            .map(|own| own.map(|own| Classifier::from_stored(own, features.clone())).transpose());
        Ok(Self {
            inventory: Inventory::from_stored(stored.patterns.0, stored.matching.0),
            classifiers: [clauses?, verb_phrases?, others?],
            antecedents: Antecedents::from_stored(
                stored.routes.0,
                stored.antecedents,
                vocabularies,
            )?,
        })
    }
}
