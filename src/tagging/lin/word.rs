//! The refined model of one error-dominant word.

use super::Refinement;
use super::features::{self, Site};
use super::probabilistic::ProbabilisticModel;
use crate::learn::Binding;
use crate::learn::{
    Cancelled, Classifier, Criterion, Decision, Estimate, Events, Progress, Pruner, Pruning,
    TreeOptions, Vocabulary,
};
use crate::stored::{self, LoadError, require};
use crate::tagging::corpus::Corpus;
use crate::tagging::scene::{self, TagScene};
use crate::tagging::tagset::Tagset;
use crate::tagging::{TagChoices, likeliest, stated};

/// Section 3.2: splits by error rate on four fifths of a word's tokens, and prunes on the rest.
const CART: TreeOptions = TreeOptions {
    criterion: Criterion::ErrorRate,
    estimate: Estimate::Interpolated,
    pruning: Pruning::by(Pruner::CostComplexity),
    hold_out: Some(5),
    min_events: 1.0,
    min_gain: 0.5,
    sets: false,
};

/// Some tokens of a word, and how many of them each [`Refinement`] gets wrong.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WordErrors {
    pub tokens: u32,
    /// In the order of [`Refinement::ALL`].
    pub errors: [u32; 3],
}

impl WordErrors {
    pub fn add(&mut self, is_wrong: [bool; 3]) {
        self.tokens += 1;
        self.errors
            .iter_mut()
            .zip(is_wrong)
            .for_each(|(errors, is_wrong)| *errors += u32::from(is_wrong));
    }
}

impl std::ops::AddAssign for WordErrors {
    fn add_assign(&mut self, other: Self) {
        self.tokens += other.tokens;
        self.errors.iter_mut().zip(other.errors).for_each(|(sum, errors)| *sum += errors);
    }
}

#[derive(Clone, Debug)]
pub struct RefinedWord {
    pub word: String,
    pub tree: Classifier,
    /// On the fifth of its tokens that pruned the tree.
    pub validation: WordErrors,
    /// The tag for each of the tree's classes.
    tags: Vec<u16>,
    model: ProbabilisticModel,
}

impl RefinedWord {
    /// `guessed` has the first stage's tags for the corpus, once or several times over.
    pub(super) fn train(
        word: &str,
        corpus: &Corpus,
        guessed: &[Vec<u16>],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let (tagset, mut sites) = (&corpus.tagset, Vec::new());
        for (sentence, guessed) in corpus.sentences.iter().cycle().zip(guessed) {
            let places = (0..sentence.words.len()).filter(|&at| sentence.words[at] == word);
            sites.extend(
                places.map(|at| (Site { words: &sentence.words, guessed, at }, sentence.tags[at])),
            );
        }
        let classes = Vocabulary::classes(sites.iter().map(|&(_, tag)| tagset.name(tag)));
        let tags = classes.names().iter().filter_map(|tag| tagset.tags.id(tag)).collect();
        let schema = features::schema(tagset, sites.iter().map(|&(site, _)| site), classes);
        let mut events = Events::new(&schema);
        for (site, tag) in &sites {
            events.push(
                &site.training_row(tagset, &schema),
                schema.classes.id(tagset.name(*tag)).unwrap_or(0),
            );
        }

        let held_out: Vec<usize> =
            (0..sites.len()).filter(|&event| CART.holds_out(event, sites.len())).collect();
        // A word with too few tokens to spare a fifth still needs pruning, unless all must be
        // remembered.
        let by_confidence = held_out.is_empty() && !corpus.is_small();
        let pruning = if by_confidence { Pruning::by(Pruner::Confidence) } else { CART.pruning };
        let name = format!("tag of \"{word}\"");
        let tree = Classifier::tree(&name, &events, &TreeOptions { pruning, ..CART }, progress)?;
        let questions = tree.decision_tree(0).map(|tree| tree.questions()).unwrap_or_default();
        let model = ProbabilisticModel::train(questions, &events);

        let mut refined =
            Self { word: word.to_owned(), tree, validation: WordErrors::default(), tags, model };
        for event in held_out {
            let (site, right) = sites[event];
            let is_wrong = Refinement::ALL.map(|refinement| match refinement {
                Refinement::None => site.guessed[site.at] != right,
                _ => refined.choices(tagset, site, refinement)[0].0 != right,
            });
            refined.validation.add(is_wrong);
        }
        Ok(refined)
    }

    pub(super) fn choices(
        &self,
        tagset: &Tagset,
        site: Site,
        refinement: Refinement,
    ) -> TagChoices {
        let (row, mut probabilities) = (site.row(tagset, self.tree.schema()), Vec::new());
        match refinement {
            Refinement::Probabilistic => probabilities = self.model.probabilities(&row),
            _ => self.tree.probabilities(&row, &mut probabilities),
        }
        likeliest(self.tags.iter().copied().zip(probabilities), 1e-4, usize::MAX)
    }

    pub(super) fn decision(
        &self,
        tagset: &Tagset,
        site: Site,
        refinement: Refinement,
        tag: &str,
    ) -> Decision {
        let about = TagScene::new(&scene::shared(site.words), site.at).about(tag, "");
        let schema = self.tree.schema();
        let row = site.row(tagset, schema);
        if refinement != Refinement::Probabilistic {
            return Decision::of_class(
                about,
                &self.tree,
                row,
                schema.classes.id(tag).unwrap_or(u16::MAX),
            );
        }
        let choices = likeliest((0..).zip(self.model.probabilities(&row)), 1e-9, usize::MAX);
        let mentions = |place: &str| about.scene.mention(0, place);
        let shares = |chosen, rival, _| self.model.shares(schema, &row, [chosen, rival], &mentions);
        let explanation = stated(&schema.classes, &choices, tag, shares);
        Decision::stated(about, explanation)
    }
}

impl RefinedWord {
    pub(super) fn to_stored(&self) -> stored::RefinedWord {
        let (priors, variables) = self.model.to_stored();
        stored::RefinedWord {
            word: self.word.clone(),
            neighbours: features::neighbours(self.tree.schema()),
            farthest: Some(features::farthest(self.tree.schema())),
            tree: self.tree.to_stored(),
            validation_tokens: self.validation.tokens,
            validation_errors: self.validation.errors,
            priors,
            variables,
        }
    }

    pub(super) fn from_stored(
        stored: stored::RefinedWord,
        tagset: &Tagset,
    ) -> Result<Self, LoadError> {
        let neighbours = Vocabulary::from_stored(stored.neighbours);
        let farthest = stored.farthest.unwrap_or(features::OLDER_FARTHEST);
        let features = features::features(tagset, neighbours, farthest);
        let binding = Binding::new(&stored.tree.features, &features)?;
        let tags: Vec<u16> =
            stored.tree.classes.iter().filter_map(|tag| tagset.tags.id(tag)).collect();
        require(!tags.is_empty() && tags.len() == stored.tree.classes.len())?;
        let tree = Classifier::from_stored(stored.tree, features)?;
        let model = ProbabilisticModel::from_stored(stored.priors, stored.variables, &binding)?;
        require(model.is_sound(tree.schema()))?;
        let validation =
            WordErrors { tokens: stored.validation_tokens, errors: stored.validation_errors };
        Ok(Self { word: stored.word, tree, validation, tags, model })
    }
}
