//! A model with an adviser: its encoder, its trees without it, and its say in each decision.

use std::any::Any;
use std::sync::Arc;

use super::error::ModelError;
use super::pipeline::Model;
use super::recipe::Recipe;
use super::stage::Shared;
use super::stages::advise::{AdviceStage, tagged};
use crate::advice::{Advice, Blend, head_word};
use crate::constituency::phrase_reward;
use crate::dependency::Matrix;
use crate::learn::{Decision, Progress, Role, Subject};
use crate::neural::Encoder;
use crate::treebank::dependency::UnitKind;
use crate::treebank::{Annotation, NodeId, PhraseTree};

fn is_adviser(stage: &Shared) -> bool {
    (&**stage as &dyn Any).is::<AdviceStage>()
}

impl Model {
    pub(crate) fn encoder(&self) -> Option<&Arc<Encoder>> {
        self.stage::<AdviceStage>().map(|stage| stage.adviser.encoder())
    }

    /// Downloads its encoder, if it has one that is not at hand.
    pub(crate) fn fetched(self, progress: &dyn Progress) -> Result<Self, ModelError> {
        self.encoder().map(|encoder| encoder.fetch(progress)).transpose()?;
        Ok(self)
    }

    /// Also reads the encoder, so that a fault in it is reported once and not for each sentence.
    pub(crate) fn loaded(self, progress: &dyn Progress) -> Result<Self, ModelError> {
        self.encoder().map(|encoder| encoder.load(progress)).transpose()?;
        Ok(self)
    }

    /// The trees alone.
    pub(crate) fn unadvised(&self) -> Self {
        let mut plain = self.clone();
        plain.stages.retain(|stage| !is_adviser(stage));
        plain
    }

    /// The trees only keep the adviser's choices well-formed.
    pub(crate) fn advised_alone(&self) -> Result<Self, ModelError> {
        let stage = self
            .stage::<AdviceStage>()
            .ok_or_else(|| self.cannot("advise, as it has no adviser"))?;
        Ok(self.advised_by(Arc::new(AdviceStage { is_alone: true, ..stage.clone() })))
    }

    fn advised_by(&self, adviser: Shared) -> Self {
        let mut model = self.unadvised();
        model.stages.insert(0, adviser);
        model
    }

    pub(super) fn is_only_an_adviser(&self) -> bool {
        self.stages.iter().all(is_adviser)
    }

    /// These trees with another model's adviser.
    pub(crate) fn with_adviser_of(&self, other: &Self) -> Result<Self, ModelError> {
        let adviser = other.stages.iter().find(|stage| is_adviser(stage));
        let adviser = adviser.ok_or_else(|| other.cannot("advise, as it has no adviser"))?;
        let links_bunsetsu =
            self.dependency_parser().is_some_and(|own| own.kind() == UnitKind::Bunsetsu);
        if self.provenance.recipe != Recipe::Boosted
            || self.provenance.kind != other.provenance.kind
            || links_bunsetsu
        {
            let task = "take that adviser; it needs `boosted` trees of the same kind of treebank";
            return Err(self.cannot(task));
        }
        Ok(self.advised_by(Arc::clone(adviser)))
    }

    /// This waits for the encoder, unless the sentence was seen lately.
    pub(crate) fn advice(&self, sentence: &Annotation) -> Option<Arc<Advice>> {
        self.stage::<AdviceStage>()?.advice(sentence).ok()
    }

    /// The probability of each link between a graph's units, whatever heads the graph gives them.
    pub(crate) fn matrix(&self, sentence: &Annotation) -> Option<Matrix> {
        self.dependency_parser()?.matrix(sentence.dependencies()?, self.advice(sentence).as_deref())
    }

    /// What the adviser adds to the score of an analysis, in nats, beside the trees' own.
    pub(crate) fn advisers_score(&self, analysis: &Annotation) -> f32 {
        let Some(advice) = self.advice(analysis) else { return 0.0 };
        if let Some(tree) = analysis.phrases() {
            let phrases = tree.nodes().filter_map(|node| of_phrase(tree, node, &advice));
            return phrases.map(|probability| phrase_reward(&advice, probability)).sum();
        }
        let words = tagged(analysis).into_iter().enumerate();
        let of_tags = words.map(|(word, own)| {
            advice.trusted(Blend::TAGS).advisers_score(advice.of_tag(word, &own.tag))
        });
        let units = analysis.dependencies().into_iter().flat_map(|graph| graph.units()).enumerate();
        let of_arcs = units.filter_map(|(word, unit)| {
            let head = head_word(word, unit.head)?;
            let relation = advice.of_relation(word, head, &unit.relation).unwrap_or(1.0);
            Some(advice.trusted(Blend::HEADS).advisers_score(advice.of_head(word, head) * relation))
        });
        of_tags.chain(of_arcs).sum()
    }
}

fn of_phrase(tree: &PhraseTree, node: NodeId, advice: &Advice) -> Option<f32> {
    let is_spoken = tree.is_phrase(node) && !tree.span(node).is_empty();
    is_spoken.then(|| advice.of_phrase(tree.span(node), tree.category(node)))
}

/// Gives each decision that an adviser had a say in its probability for the choice made. Where a
/// node stands in its parent is judged by that parent.
pub(super) fn note_advice(decisions: &mut [Decision], analysis: &Annotation, advice: &Advice) {
    let tags = tagged(analysis);
    let probability = |decision: &Decision| {
        let (role, word) = (decision.about.issue.role, decision.about.issue.span.start);
        let unit = || analysis.dependencies()?.units().get(word);
        match (role, decision.subject(), analysis.phrases()) {
            (Role::Tag, ..) => Some(advice.of_tag(word, &tags.get(word)?.tag)),
            (Role::Label, Subject::Node(node), Some(tree)) => {
                of_phrase(tree, NodeId::new(node), advice)
            }
            (Role::Place, Subject::Node(node), Some(tree)) => {
                of_phrase(tree, tree.parent(NodeId::new(node))?, advice)
            }
            (Role::Head, ..) => Some(advice.of_head(word, head_word(word, unit()?.head)?)),
            (Role::Relation, ..) => {
                advice.of_relation(word, head_word(word, unit()?.head)?, &unit()?.relation)
            }
            _ => None,
        }
    };
    for decision in decisions {
        decision.advice = probability(decision);
    }
}
