//! The formats whose branches may cross: NEGRA export, TIGER-XML and discbracket.

mod discbracket;
mod negra;
mod record;
#[cfg(test)]
mod tests;
mod tiger;

use super::Fault;
use super::carry::Source;
use super::piece::Piece;
use crate::treebank::PhraseTree;
use record::Record;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphFormat {
    Negra,
    Tiger,
    Discbracket,
}

impl GraphFormat {
    pub(super) fn detect(text: &str) -> Option<Self> {
        let tests = [
            (Self::Negra, negra::detect as fn(&str) -> bool),
            (Self::Tiger, tiger::detect),
            (Self::Discbracket, discbracket::detect),
        ];
        tests.into_iter().find_map(|(format, detect)| detect(text).then_some(format))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Negra => "NEGRA export",
            Self::Tiger => "TIGER-XML",
            Self::Discbracket => "discbracket",
        }
    }

    /// What stands before the first sentence of a new file, and after the last.
    pub fn frame(self) -> [&'static str; 2] {
        match self {
            Self::Negra => ["#FORMAT 4\n", ""],
            Self::Tiger => [tiger::OPENING, tiger::CLOSING],
            Self::Discbracket => ["", ""],
        }
    }

    pub(super) fn split(self, text: &str) -> (Vec<Piece>, Vec<Fault>) {
        match self {
            Self::Negra => negra::split(text),
            Self::Tiger => tiger::split(text),
            Self::Discbracket => discbracket::split(text),
        }
    }

    /// The id in the text of a sentence.
    pub fn id(self, text: &str) -> Option<&str> {
        match self {
            Self::Negra => negra::id(text),
            Self::Tiger => tiger::id(text),
            Self::Discbracket => None,
        }
    }

    fn record(self, text: &str) -> Result<Record, Fault> {
        match self {
            Self::Negra => negra::read(text),
            Self::Tiger => tiger::read(text),
            Self::Discbracket => discbracket::read(text),
        }
    }

    /// A sentence with no words is a failed parse, and gives `None`.
    pub(super) fn read(self, text: &str) -> Result<Option<PhraseTree>, Fault> {
        let record = self.record(text)?;
        let graph = (!record.rows.is_empty()).then(|| record.graph()).transpose()?;
        Ok(graph.map(|graph| graph.raised().0))
    }

    /// One sentence, with lines that end in LF. It keeps the lemmas, the morphology and the names
    /// of its source's nodes, and the source's very lines if that is in the same format.
    pub(super) fn write(
        self,
        tree: &PhraseTree,
        source: Source,
        of_source: Option<Self>,
    ) -> String {
        let text = Vec::from_iter(super::lines(source.text).map(|line| line.text)).join("\n");
        let old = of_source.map_or(Record::default(), |format| {
            // Sentences that were joined come one after the other.
            let pieces = format.split(&text).0.into_iter();
            let records = pieces.filter_map(|piece| format.record(&text[piece.range]).ok());
            records
                .filter(|record| record.graph().is_ok())
                .reduce(Record::followed_by)
                .unwrap_or_default()
        });
        let is_same = of_source == Some(self) && !old.rows.is_empty();
        let new = Record::over(tree, &old, source, is_same || of_source != Some(Self::Discbracket));
        let same = is_same.then_some(&old);
        match self {
            Self::Negra => negra::write(new, same, source),
            Self::Tiger => tiger::write(new, same, source),
            Self::Discbracket => discbracket::write(&new, same),
        }
    }
}
