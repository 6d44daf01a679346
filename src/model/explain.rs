//! Replays an analysis through each part of a model.

use super::Model;
use super::predict::tokens;
use crate::learn::{Decision, Subject};
use crate::treebank::Annotation;

impl Model {
    /// The decisions that lead to an analysis, gold or predicted, whether or not the model would make
    /// them. Each can then be asked to [explain](Decision::explain) itself.
    ///
    /// What the model does not predict gets no decisions, and so plain words get none.
    pub fn explain(&self, analysis: &Annotation) -> Vec<Decision> {
        if let (Some(graph), Some(parser)) = (analysis.dependencies(), self.dependency_parser()) {
            return parser.decisions(graph);
        }
        let mut decisions = self.explain_bare(analysis);
        if let (Some(tree), Some(restorer)) = (analysis.phrases(), self.restorer()) {
            decisions.extend(restorer.decisions(tree));
        }
        decisions
    }

    fn explain_bare(&self, analysis: &Annotation) -> Vec<Decision> {
        let (Some(tagger), Some(tagged)) = (self.tagger(), analysis.tagged_words()) else {
            return Vec::new();
        };
        let mut decisions = tagger.decisions(&tagged);
        if let (Some(tree), Some(parser)) = (analysis.phrases(), self.parser()) {
            let tags: Vec<_> = tree.word_nodes().filter_map(|word| tree.parent(word)).collect();
            for decision in &mut decisions {
                if let Subject::Word(word) = decision.subject {
                    decision.subject = Subject::Node(tags[word].index());
                }
            }
            let tokens = tokens(tree.words(), &tagger.choices(&analysis.words()), tagger);
            decisions.extend(parser.decisions(tree, &tokens));
        }
        decisions
    }
}
