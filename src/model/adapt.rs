//! Adapts a model to more sentences, without the ones that it was trained on.

use rayon::prelude::*;

use super::train::{examples, usable};
use super::{Model, ModelError, Recipe};
use crate::learn::Progress;
use crate::treebank::{Annotation, AnnotationKind, PhraseTree};

impl Model {
    /// Lin's words, Johnson's patterns and Haruno's votes are each chosen on a whole corpus.
    pub(crate) fn can_adapt(&self) -> bool {
        matches!(self.provenance().recipe, Recipe::Boosted | Recipe::Spatter | Recipe::Atr)
    }

    /// Where not all the sentences can be learned by heart, the last are.
    pub(crate) fn adapted(
        &self,
        sentences: &[&Annotation],
        progress: &dyn Progress,
    ) -> Result<Self, ModelError> {
        let unable = || {
            self.cannot("be adapted; only recipes `boosted`, `spatter` and `atr` can, so leave out --from")
        };
        let (kind, usable) = usable(sentences)?;
        if !self.can_adapt() {
            return Err(unable());
        }
        let own = self.provenance().kind;
        if (kind == AnnotationKind::Dependencies) != self.dependency_parser().is_some()
            && own != AnnotationKind::Tagged
        {
            return Err(
                self.cannot("be adapted to this kind of treebank; leave out --from to train a new model")
            );
        }
        let mut parts = self.parts.clone();
        parts.provenance.sentences += usable.len();
        parts.provenance.adapted += usable.len();
        parts.provenance.words += usable.iter().map(|sentence| sentence.words().len()).sum::<usize>();
        parts.provenance.left_out = sentences.len() - usable.len();
        if let Some(parser) = self.dependency_parser() {
            let graphs: Vec<_> = usable.iter().filter_map(|sentence| sentence.dependencies()).collect();
            let parser = parser.adapted(&graphs, progress)?.ok_or_else(unable)?;
            parts.provenance.sentences -= parser.left_out();
            parts.provenance.adapted -= parser.left_out();
            parts.provenance.left_out += parser.left_out();
            parts.dependencies = Some(parser);
        }
        if let Some(tagger) = self.tagger() {
            let tagged: Vec<_> = usable.iter().filter_map(|sentence| sentence.tagged_words()).collect();
            let (tagger, held_out) = tagger.adapted(&tagged, progress)?.ok_or_else(unable)?;
            let trees: Vec<_> = usable.iter().filter_map(|sentence| sentence.phrases()).collect();
            if let (Some(parser), Some(first)) = (self.parser(), trees.first()) {
                let bare: Vec<PhraseTree> = trees.par_iter().map(|tree| tree.bare()).collect();
                let retagged: Vec<_> =
                    bare.par_iter().map(|tree| tagger.choices(&Vec::from_iter(tree.words()))).collect();
                let [unseen, seen] = [&held_out, &retagged].map(|choices| examples(&bare, choices, &tagger));
                parts.parser = Some(parser.adapted(&unseen, &seen, progress)?);
                parts.restorer =
                    self.restorer().map(|restorer| restorer.adapted(&trees, progress)).transpose()?;
                parts.outer = first.outer().map(str::to_owned);
            }
            parts.tagger = Some(tagger);
        }
        Ok(Self { name: self.name.clone(), parts })
    }
}
