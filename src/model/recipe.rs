//! Recipes: named choices of parts and settings, and the options that adjust them.

use std::sync::Arc;

use serde::Serialize;

use crate::constituency::{Grammar, QuestionFile};
use crate::dependency::Thesaurus;
use crate::empties::Ranking;
use crate::learn::{Clusters, Criterion, Pruning, TreeOptions};
use crate::neural::Encoder;
use crate::tagging::Refinement;

/// The boosted trees for the main decision in quick training.
pub(super) const QUICK_ROUNDS: usize = 96;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Recipe {
    /// Gradient-boosted trees for every task.
    #[default]
    Boosted,
    /// Magerman's parser.
    Spatter,
    /// Eubank's tagger and parser.
    Atr,
    /// Haruno's Japanese dependency parser.
    Haruno,
    /// Lin's refined trigram tagger.
    Lin,
    /// Johnson's empty-node patterns, with no parser.
    Johnson,
}

impl Recipe {
    pub const ALL: [Self; 6] =
        [Self::Boosted, Self::Spatter, Self::Atr, Self::Haruno, Self::Lin, Self::Johnson];

    /// The name that `--recipe` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Boosted => "boosted",
            Self::Spatter => "spatter",
            Self::Atr => "atr",
            Self::Haruno => "haruno",
            Self::Lin => "lin",
            Self::Johnson => "johnson",
        }
    }
}

/// Whatever is left out is the recipe's own choice.
#[derive(Clone, Debug, Default)]
pub struct TrainingOptions {
    pub recipe: Recipe,
    /// For single trees.
    pub criterion: Option<Criterion>,
    pub pruning: Option<Pruning>,
    /// The number of boosted trees for the main decision, or of AdaBoost rounds for `haruno`.
    pub rounds: Option<usize>,
    /// Trades some accuracy for a much shorter training of `boosted`.
    pub quick: bool,
    /// Gives `boosted` an adviser.
    pub encoder: Option<Arc<Encoder>>,
    /// Trains no trees, but only that adviser, for another model to take.
    pub adviser_only: bool,
    /// Caps each of a phrase parser's tables of counts.
    pub most_counts: Option<usize>,
    /// Multiplies the cap on the events that each tree of a tagger or a phrase parser is grown on.
    pub sample_factor: Option<usize>,
    /// For a phrase parser to ask beside its own.
    pub questions: Option<QuestionFile>,
    /// For a phrase parser to ask in place of its own.
    pub only_questions: Option<QuestionFile>,
    /// For `atr`, in place of the treebank's.
    pub grammar: Option<Grammar>,
    /// In place of clusters learned from the treebank and `raw_text`.
    pub clusters: Option<Clusters>,
    /// More sentences to learn word clusters from.
    pub raw_text: Vec<Vec<String>>,
    /// For `lin`.
    pub refinement: Option<Refinement>,
    /// The order of Johnson's patterns.
    pub ranking: Option<Ranking>,
    /// Classes for the head words of `haruno`.
    pub thesaurus: Option<Thesaurus>,
    /// How many of the commonest head words `haruno` asks about.
    pub head_words: Option<usize>,
}

impl TrainingOptions {
    pub fn of(recipe: Recipe) -> Self {
        Self { recipe, ..Self::default() }
    }

    /// The settings of single trees, given the recipe's.
    pub(super) fn trees(&self, own: TreeOptions) -> TreeOptions {
        TreeOptions {
            criterion: self.criterion.unwrap_or(own.criterion),
            pruning: self.pruning.unwrap_or(own.pruning),
            ..own
        }
    }

    /// The first option that was given and means nothing to the recipe, and the recipes that it
    /// suits.
    fn misplaced(&self) -> Option<(&'static str, &'static [Recipe])> {
        use Recipe::{Atr, Boosted, Haruno, Johnson, Lin, Spatter};
        let options: [(bool, &str, &[Recipe]); 16] = [
            (self.criterion.is_some(), "--criterion", &[Spatter, Atr, Haruno]),
            (self.pruning.is_some(), "--prune", &[Spatter, Atr, Haruno, Lin]),
            (self.rounds.is_some(), "--rounds", &[Boosted, Haruno]),
            (self.quick, "--quick", &[Boosted]),
            (self.most_counts.is_some(), "--max-counts", &[Boosted]),
            (self.sample_factor.is_some(), "--sample-factor", &[Boosted]),
            (self.encoder.is_some(), "--encoder", &[Boosted]),
            (self.questions.is_some(), "--questions", &[Boosted, Spatter, Atr]),
            (self.only_questions.is_some(), "--only-questions", &[Boosted, Spatter, Atr]),
            (self.clusters.is_some(), "--clusters", &[Boosted, Spatter, Atr, Haruno]),
            (!self.raw_text.is_empty(), "--text", &[Boosted, Spatter, Atr]),
            (self.grammar.is_some(), "--grammar", &[Atr]),
            (self.refinement.is_some(), "--refinement", &[Lin]),
            (self.thesaurus.is_some(), "--thesaurus", &[Haruno]),
            (self.head_words.is_some(), "--head-words", &[Haruno]),
            (self.ranking.is_some(), "--ranking", &[Johnson, Spatter, Atr]),
        ];
        let misplaced =
            options.into_iter().find(|(given, _, suited)| *given && !suited.contains(&self.recipe));
        misplaced.map(|(_, flag, suited)| (flag, suited))
    }

    /// A warning about an option that the recipe will ignore.
    pub fn warning(&self) -> Option<String> {
        let (flag, suited) = self.misplaced()?;
        let suited: Vec<_> = suited.iter().map(|recipe| recipe.name()).collect();
        Some(format!(
            "{flag} has no effect on recipe {}; it is for {}",
            self.recipe.name(),
            suited.join(", ")
        ))
    }
}
