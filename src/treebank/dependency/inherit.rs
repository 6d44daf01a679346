//! What a parse takes over from the sentence that it was made of: the columns that no model
//! predicts.

use super::{Column, DependencyGraph};

impl DependencyGraph {
    /// With the DEPS, MISC and further lines of another analysis of the same words.
    pub(crate) fn with_extras_of(mut self, other: &Self) -> Self {
        self.extras.clone_from(&other.extras);
        self.surface.clone_from(&other.surface);
        self.follow_in_enhanced(other);
        self.connected_like(other)
    }

    /// With the forms, lemmas, DEPS and MISC of another analysis of as many words.
    pub(crate) fn with_words_of(mut self, other: &Self) -> Self {
        for (own, given) in
            self.units.iter_mut().flat_map(|unit| &mut unit.tokens).zip(other.tokens())
        {
            (own.form, own.lemma) = (given.form.clone(), given.lemma.clone());
        }
        self.with_extras_of(other)
    }

    /// A prediction with all that it leaves open taken from the sentence's `own` analysis. That is
    /// each column that it has for no word, where XPOS and FEATS go with an unchanged tag.
    pub(crate) fn completed_from(mut self, own: &Self) -> Self {
        if !self.tokens().map(|token| &token.form).eq(own.tokens().map(|token| &token.form)) {
            return self;
        }
        for column in [Column::Lemma, Column::FineTag, Column::Features] {
            let is_blank = |word: usize| self.column(word, 0, column) == Some("_");
            if !(0..self.units.len()).all(is_blank) {
                continue;
            }
            let words = self.units.iter_mut().flat_map(|unit| &mut unit.tokens);
            for (word, given) in words.zip(own.tokens()) {
                match column {
                    Column::Lemma => word.lemma.clone_from(&given.lemma),
                    _ if word.tag != given.tag => {}
                    Column::FineTag => word.fine_tag.clone_from(&given.fine_tag),
                    _ => word.features.clone_from(&given.features),
                }
            }
        }
        if self.units.len() == own.units.len() { self.with_extras_of(own) } else { self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treebank::dependency::{Extras, Head, Token, Unit, UnitKind};

    /// Two words, of which the second is the root. Each is its UPOS, FEATS, DEPREL, DEPS and MISC.
    fn graph(words: [[&str; 5]; 2]) -> DependencyGraph {
        let unit = |([tag, features, relation, ..], head): ([&str; 5], Head)| Unit {
            tokens: vec![Token { tag: tag.into(), features: features.into(), ..Token::default() }],
            head,
            relation: relation.into(),
        };
        let units = words.into_iter().zip([Head::Unit(1), Head::Root]).map(unit).collect();
        let extras = words
            .map(|[.., enhanced, misc]| Extras { enhanced: enhanced.into(), misc: misc.into() });
        DependencyGraph::new(UnitKind::Word, units).with_extras(extras.into())
    }

    #[test]
    fn a_parse_loses_only_the_features_of_the_tags_that_it_changed() {
        let own = graph([
            ["NOUN", "Case=Nom", "nmod", "2:nmod", "A=1"],
            ["NOUN", "Case=Acc", "root", "0:root", ""],
        ]);
        let parse = graph([["NOUN", "_", "nsubj", "", ""], ["VERB", "_", "root", "", ""]]);
        let expected = graph([
            ["NOUN", "Case=Nom", "nsubj", "2:nsubj", "A=1"],
            ["VERB", "_", "root", "0:root", ""],
        ]);
        assert_eq!(parse.completed_from(&own), expected);
    }
}
