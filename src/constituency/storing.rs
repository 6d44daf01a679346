//! A parser to its stored form and back.

use super::grammar::Grammar;
use super::parser::{Parts, PhraseParser, Search};
use super::pass::Pass;
use super::vocabularies::PhraseVocabularies;
use crate::stored::{self, LoadError};

impl PhraseParser {
    pub fn to_stored(&self) -> stored::PhraseParser {
        let Parts { vocabularies, questions, pass, search } = &self.parts;
        let search = match search {
            Search::TwoPhase => stored::Search::TwoPhase,
            Search::Charted(grammar) => stored::Search::Charted(grammar.to_stored()),
            Search::Beam(guide) => {
                stored::Search::Beam(guide.as_ref().map(|guide| Box::new(guide.to_stored())))
            }
        };
        stored::PhraseParser {
            vocabularies: vocabularies.to_stored(),
            questions: questions.iter().map(|file| without_comments(file)).collect(),
            pass: pass.to_stored(),
            search,
        }
    }

    pub fn from_stored(stored: stored::PhraseParser) -> Result<Self, LoadError> {
        let stored::PhraseParser { vocabularies: stored_vocabularies, questions, pass, search } =
            stored;
        let vocabularies = PhraseVocabularies::from_stored(stored_vocabularies)?;
        let load = |pass| Pass::from_stored(pass, &questions, &vocabularies);
        let search = || match search {
            stored::Search::TwoPhase => Ok(Search::TwoPhase),
            stored::Search::Charted(grammar) => Ok(Search::Charted(Grammar::from_stored(grammar))),
            stored::Search::Beam(guide) => {
                guide.map(|guide| load(*guide).map(Box::new)).transpose().map(Search::Beam)
            }
        };
        let (pass, search) = rayon::join(|| load(pass), search);
        let (pass, search) = (pass?, search?);
        Ok(Self::new(Parts { vocabularies, questions, pass, search }))
    }
}

fn without_comments(file: &str) -> String {
    let lines = file.lines().map(str::trim);
    let statements: Vec<_> =
        lines.filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    statements.join("\n")
}
