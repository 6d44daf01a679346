//! Adapts a trained parser to more trees, without the ones that it was trained on.

use super::grammar::Grammar;
use super::lessons::{Example, Lessons};
use super::parser::{Parts, PhraseParser, Search};
use super::pass::DECIDED;
use crate::learn::{Cancelled, Progress};

impl PhraseParser {
    /// `unseen` has the tags of a tagger that had not seen the sentences, from which the parser learns
    /// what holds in general. `seen` has the same trees with the tags that they will get from now on.
    /// New tags and labels are learned; the words that questions can name, and the habits, stay.
    pub fn adapted(
        &self,
        unseen: &[Example],
        seen: &[Example],
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let trees: Vec<_> = unseen.iter().map(|example| example.tree).collect();
        let Parts { lexicon, questions, mut pass, mut search } = self.parts.clone();
        let lexicon = lexicon.extended(&trees);
        let (unseen, seen) = (Lessons::new(unseen, &lexicon), Lessons::new(seen, &lexicon));
        if let Search::Charted(grammar) = &mut search {
            grammar.extend(Grammar::of(&trees));
        }
        for pass in std::iter::once(&mut pass).chain(search.guide_mut()) {
            pass.questioner.compile(&questions, &lexicon).expect("the questions were checked on loading");
            for (phase, classifier) in DECIDED.into_iter().zip(&mut pass.classifiers) {
                *classifier = classifier.adapted(&unseen.events(&pass.questioner, phase), progress)?;
            }
            if let Some(judge) = pass.judge.take() {
                pass.judge = Some(judge.adapted(&unseen.trials(pass, progress), progress)?);
            }
            for (phase, classifier) in DECIDED.into_iter().zip(&mut pass.classifiers) {
                *classifier = classifier.with_exceptions(&seen.events(&pass.questioner, phase));
            }
        }
        Ok(Self::new(Parts { lexicon, questions, pass, search }))
    }
}
