//! Eubank's tagger (section 4.5.1): one tree picks the part of speech, and then that part of
//! speech's own tree picks the semantic class. With one-level tags it is Magerman's tagging model.

mod questions;
mod train;

use std::sync::Arc;

use self::questions::Site;
use super::lexicon::Lexicon;
use super::scene::{self, TagScene};
use super::tagset::{Tagset, part_of_speech};
use super::token::{Spellings, Token};
use super::trellis::{BOUNDARY, Trellis};
use super::{TagChoices, likeliest};
use crate::learn::Vocabulary;
use crate::learn::{Classifier, Criterion, Decision, Pruner, Pruning, TreeOptions};
use crate::stored::{self, LoadError, require};

/// A step this much less likely than the best from the same state is not taken.
const LEAST_SHARE: f32 = 1e-3;
const MOST_STEPS: usize = 8;
/// Stricter than the usual level, since a question may name any set of values.
const SIGNIFICANCE: f64 = 1e-5;
/// In fewer sentences than this, too little of what is true is significant.
const FEWEST_TO_PRUNE: usize = 500;

/// Eubank's best setting, "big, prune": significance pruning needs no held-out events, so all of
/// them grow the tree. Only cost-complexity pruning holds some out, in his proportion.
pub fn eubank_options(
    criterion: Option<Criterion>,
    pruning: Option<Pruning>,
    sentences: usize,
) -> TreeOptions {
    let usual = if sentences < FEWEST_TO_PRUNE { Pruner::None } else { Pruner::Significance };
    let Pruning { pruner, level } = pruning.unwrap_or(Pruning::by(usual));
    TreeOptions {
        criterion: criterion.unwrap_or_default(),
        pruning: Pruning {
            pruner,
            level: level.or((pruner == Pruner::Significance).then_some(SIGNIFICANCE)),
        },
        hold_out: (pruner == Pruner::CostComplexity).then_some(6),
        min_gain: 0.0,
        ..TreeOptions::default()
    }
}

#[derive(Clone, Debug)]
struct Trees {
    part: Classifier,
    /// For each part of speech its tags, and the tree that chooses if there are several.
    classes: Vec<(Vec<u16>, Option<Classifier>)>,
}

#[derive(Clone, Debug)]
pub(super) struct TreeTagger {
    pub tagset: Arc<Tagset>,
    pub lexicon: Lexicon,
    spellings: Spellings,
    trees: Trees,
}

impl TreeTagger {
    fn site<'a>(&'a self, lexicon: &'a Lexicon, tokens: &'a [Token<'a>], at: usize) -> Site<'a> {
        Site::new(&self.tagset, &self.spellings, lexicon, tokens, at)
    }

    pub fn trellis(&self, words: &[&str]) -> Trellis {
        self.search(&self.trees, &self.lexicon, &self.spellings.tokens(words, &self.lexicon))
    }

    fn search(&self, trees: &Trees, lexicon: &Lexicon, tokens: &[Token]) -> Trellis {
        let sites = (0..tokens.len()).map(|at| self.site(lexicon, tokens, at));
        let mut sites: Vec<_> = sites.map(|site| (site.row(), site)).collect();
        let mut shares = Vec::new();
        let next = |at: usize, history, options: &mut TagChoices| {
            let (row, site) = &mut sites[at];
            site.set_history(row, history);
            trees.part.probabilities(row, &mut shares);
            for (part, share) in
                likeliest((0..).zip(shares.iter().copied()), LEAST_SHARE, MOST_STEPS)
            {
                match &trees.classes[usize::from(part)] {
                    (tags, None) => options.push((tags[0], share)),
                    (tags, Some(tree)) => {
                        tree.probabilities(&site.class_row(row, part), &mut shares);
                        let classes = tags.iter().copied().zip(shares.iter().copied());
                        let classes = likeliest(classes, LEAST_SHARE, MOST_STEPS);
                        options
                            .extend(classes.into_iter().map(|(tag, within)| (tag, share * within)));
                    }
                }
            }
        };
        Trellis::new(tokens.len(), next, |_| 1.0)
    }

    pub fn decisions(&self, words: &[&str], tags: &[&str]) -> Vec<Decision> {
        let tokens = self.spellings.tokens(words, &self.lexicon);
        let (mut decisions, mut history) = (Vec::new(), [BOUNDARY; 2]);
        let shared = scene::shared(words);
        for (at, &tag) in tags.iter().enumerate() {
            let site = self.site(&self.lexicon, &tokens, at);
            let mut row = site.row();
            site.set_history(&mut row, history);
            let part = self.tagset.parts.id(part_of_speech(tag)).unwrap_or(u16::MAX);
            let of_part = self.trees.classes.get(usize::from(part));
            decisions.push(Decision::of_class(
                TagScene::new(&shared, at).about(part_of_speech(tag), ""),
                &self.trees.part,
                row.clone(),
                part,
            ));
            if let Some((_, Some(tree))) = of_part {
                let class = tree.schema().classes.id(tag).unwrap_or(u16::MAX);

                decisions.push(Decision::of_class(
                    TagScene::new(&shared, at).about(tag, "class"),
                    tree,
                    site.class_row(&row, part),
                    class,
                ));
            }
            // Only the part of speech is asked about. For one that is new, the word's likeliest
            // stands in.
            history = [history[1], of_part.map_or(tokens[at].readings[0].0, |(tags, _)| tags[0])];
        }
        decisions
    }

    pub fn classifiers(&self) -> Vec<&Classifier> {
        let classes = self.trees.classes.iter().filter_map(|(_, tree)| tree.as_ref());
        [&self.trees.part].into_iter().chain(classes).collect()
    }

    pub fn prunable(&mut self) -> Vec<&mut Classifier> {
        let classes = self.trees.classes.iter_mut().filter_map(|(_, tree)| tree.as_mut());
        [&mut self.trees.part].into_iter().chain(classes).collect()
    }
}

impl TreeTagger {
    pub fn to_stored(&self) -> stored::TreeTagger {
        let classes = self.trees.classes.iter();
        stored::TreeTagger {
            tags: self.tagset.tags.to_stored(),
            lexicon: self.lexicon.to_stored(),
            spellings: self.spellings.to_stored(),
            part: self.trees.part.to_stored(),
            classes: classes.map(|(_, tree)| tree.as_ref().map(Classifier::to_stored)).collect(),
        }
    }

    pub fn from_stored(stored: stored::TreeTagger) -> Result<Self, LoadError> {
        let tagset = Arc::new(Tagset::from(Vocabulary::of(stored.tags)));
        let spellings = Spellings::from_stored(stored.spellings);
        require([stored.part.classes.len(), stored.classes.len()] == [tagset.parts.len(); 2])?;
        let part = Classifier::from_stored(
            stored.part,
            spellings.features(&tagset, questions::about_parts()),
        )?;
        let of_classes = spellings.features(&tagset, questions::about_classes());
        let mut classes = Vec::new();
        for (part, tree) in (0..).zip(stored.classes) {
            let tags: Vec<u16> = tagset.tags_of(part).collect();
            require(tree.as_ref().is_none_or(|tree| tree.classes.len() == tags.len()))?;
            let tree = tree.map(|tree| Classifier::from_stored(tree, of_classes.clone()));
            classes.push((tags, tree.transpose()?));
        }
        let lexicon = Lexicon::from_stored(stored.lexicon, tagset.len())?;
        Ok(Self { tagset, lexicon, spellings, trees: Trees { part, classes } })
    }
}
