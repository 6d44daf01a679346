//! Grows the tagger's trees. Each word is shown as a lexicon that had not seen its fold would show
//! it.

use std::sync::Arc;

use rayon::prelude::*;

use super::questions::{self, Site};
use super::{TreeTagger, Trees};
use crate::learn::{
    Cancelled, Classifier, Clusters, Events, Progress, Schema, TreeOptions, Vocabulary,
};
use crate::tagging::HeldOut;
use crate::tagging::corpus::{Corpus, FOLDS, Sentence};
use crate::tagging::lexicon::Lexicon;
use crate::tagging::token::{Grouping, Spellings, Token, hide_clusters};
use crate::tagging::trellis::BOUNDARY;

struct Trainer<'a> {
    corpus: &'a Corpus<'a>,
    clusters: Option<&'a Clusters>,
    spellings: Spellings,
    whole: Lexicon,
    /// The schema for the part of speech, then one for each part of speech's classes.
    schemas: Vec<Arc<Schema>>,
}

impl<'t> Trainer<'t> {
    fn new(
        corpus: &'t Corpus<'t>,
        clusters: Option<&'t Clusters>,
        spellings: Spellings,
        whole: Lexicon,
    ) -> Self {
        let tagset = &corpus.tagset;
        let of_classes = spellings.features(tagset, questions::about_classes());
        let of_parts = of_classes[..questions::about_parts().count()].to_vec();
        let mut schemas = vec![Schema::new(of_parts, Arc::clone(&tagset.parts))];
        schemas.extend((0..tagset.parts.len() as u16).map(|part| {
            let classes = Vocabulary::of(tagset.tags_of(part).map(|tag| tagset.name(tag)));
            Schema::new(of_classes.clone(), Arc::new(classes))
        }));
        Self { corpus, clusters, spellings, whole, schemas }
    }

    /// Each fold's lexicon, and its events under that lexicon.
    fn folds(
        &self,
        lexicon_without: impl Fn(usize) -> Lexicon + Sync,
        progress: &dyn Progress,
    ) -> Result<(Vec<Lexicon>, Vec<Vec<Events>>), Cancelled> {
        let folds = self.corpus.map_folds(progress, |fold| {
            let lexicon = lexicon_without(fold);
            let events = self.events(self.corpus.fold(fold), &lexicon);
            (lexicon, events)
        })?;
        let (lexicons, mut events): (Vec<_>, Vec<_>) = folds.into_iter().unzip();
        events.extend(
            self.corpus.is_small().then(|| self.events(&self.corpus.sentences, &self.whole)),
        );
        Ok((lexicons, events))
    }

    fn tagger(&self, trees: Trees) -> TreeTagger {
        let (tagset, lexicon) = (Arc::clone(&self.corpus.tagset), self.whole.clone());
        TreeTagger { tagset, lexicon, spellings: self.spellings.clone(), trees }
    }

    /// Tags each fold under its own lexicon, by the trees for the even folds or for the odd.
    fn held_out(&self, tagger: &TreeTagger, lexicons: &[Lexicon], trees: [&Trees; 2]) -> HeldOut {
        let mut held_out = HeldOut::new();
        for (fold, lexicon) in lexicons.iter().enumerate() {
            let choices = |sentence| {
                tagger.search(trees[fold % 2], lexicon, &self.tokens(sentence, lexicon)).choices()
            };
            held_out.par_extend(self.corpus.fold(fold).par_iter().map(choices));
        }
        held_out
    }

    fn tokens<'a>(&self, sentence: &Sentence<'a>, lexicon: &'a Lexicon) -> Vec<Token<'a>> {
        let mut tokens = self.spellings.tokens(&sentence.words, lexicon);
        hide_clusters(&mut tokens, lexicon, &self.whole, self.clusters);
        tokens
    }

    /// The events of some sentences, for each schema.
    fn events(&self, sentences: &[Sentence], lexicon: &Lexicon) -> Vec<Events> {
        let tagset = &self.corpus.tagset;
        let mut events: Vec<Events> = self.schemas.iter().map(Events::new).collect();
        for sentence in sentences {
            let (tokens, mut history) = (self.tokens(sentence, lexicon), [BOUNDARY; 2]);
            for (at, &tag) in sentence.tags.iter().enumerate() {
                let (site, part) =
                    (Site::new(tagset, &self.spellings, lexicon, &tokens, at), tagset.part(tag));
                let mut row = site.row();
                site.set_history(&mut row, history);
                events[0].push(&row, part);
                let of_part = &mut events[1 + usize::from(part)];
                let classes = &of_part.schema().classes;
                if let Some(class) = classes.id(tagset.name(tag)).filter(|_| classes.len() > 1) {
                    of_part.push(&site.class_row(&row, part), class);
                }
                history = [history[1], tag];
            }
        }
        events
    }

    /// A tree that `base` has is adapted, not grown.
    fn grow<'a>(
        &self,
        name: &str,
        base: Option<&Trees>,
        folds: impl Iterator<Item = &'a Vec<Events>> + Clone,
        options: &TreeOptions,
        progress: &dyn Progress,
    ) -> Result<Trees, Cancelled> {
        let tree = |name: &str, schema: usize| {
            let mut events = Events::new(&self.schemas[schema]);
            folds.clone().for_each(|fold| events.append(&fold[schema], 0..fold[schema].len()));
            let known = base.and_then(|base| match schema.checked_sub(1) {
                None => Some(&base.part),
                Some(part) => base.classes.get(part)?.1.as_ref(),
            });
            match known {
                Some(known) => known.adapted(&events, progress),
                None => Classifier::tree(name, &events, options, progress),
            }
        };
        let tagset = &self.corpus.tagset;
        let of_part = |part: u16| {
            let tags: Vec<u16> = tagset.tags_of(part).collect();
            let name = format!("{name} class of {}", tagset.parts.name(part));
            let tree = (tags.len() > 1).then(|| tree(&name, 1 + usize::from(part))).transpose()?;
            Ok((tags, tree))
        };
        let part = tree(name, 0)?;
        Ok(Trees {
            part,
            classes: (0..tagset.parts.len() as u16).map(of_part).collect::<Result<_, _>>()?,
        })
    }
}

impl TreeTagger {
    pub fn train(
        corpus: &Corpus,
        options: &TreeOptions,
        clusters: Option<&Clusters>,
        held_out: Option<&mut HeldOut>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let bits = clusters.map(|clusters| Arc::new(clusters.whole_hierarchy()));
        let spellings = Spellings::new(corpus, bits.map_or(Grouping::None, Grouping::Bits));
        let lexicon = |without| Lexicon::new(corpus.without(without), corpus.tagset.len());
        let trainer = Trainer::new(corpus, clusters, spellings, lexicon(None));
        let (lexicons, events) = trainer.folds(|fold| lexicon(Some(fold)), progress)?;
        let tagger = trainer.tagger(trainer.grow("tag", None, events.iter(), options, progress)?);
        if let Some(held_out) = held_out {
            let half = |first: usize| events[first..FOLDS].iter().step_by(2);
            let even =
                trainer.grow("held-out tags, first half", None, half(1), options, progress)?;
            let odd =
                trainer.grow("held-out tags, second half", None, half(0), options, progress)?;
            *held_out = trainer.held_out(&tagger, &lexicons, [&even, &odd]);
        }
        Ok(tagger)
    }

    pub fn adapted(
        &self,
        corpus: &Corpus,
        progress: &dyn Progress,
    ) -> Result<(Self, HeldOut), Cancelled> {
        let lexicon = |without| {
            self.lexicon.updated(&Lexicon::new(corpus.without(without), corpus.tagset.len()))
        };
        let trainer = Trainer::new(corpus, None, self.spellings.clone(), lexicon(None));
        let (lexicons, events) = trainer.folds(|fold| lexicon(Some(fold)), progress)?;
        let trees = trainer.grow(
            "tag",
            Some(&self.trees),
            events.iter(),
            &TreeOptions::default(),
            progress,
        )?;
        let tagger = trainer.tagger(trees);
        let held_out = trainer.held_out(&tagger, &lexicons, [&tagger.trees; 2]);
        Ok((tagger, held_out))
    }
}
