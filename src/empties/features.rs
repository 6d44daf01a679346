//! Tables of what a classifier is told about a place in a tree, which give both its schema and its rows.

use std::sync::Arc;

use super::lexicon::{Lexicon, transitivity_scale};
use super::outline::{Aspect, MOST_CHILDREN, MOST_WORDS, Outline};
use crate::learn::{Feature, Values};
use crate::treebank::NodeId;

impl Aspect {
    fn feature(self, node: &str, lexicon: &Lexicon) -> Feature {
        let (what, values) = match self {
            Self::Label => ("the label", Kind::Label),
            Self::Word => ("the head word", Kind::Word),
            Self::Tag => ("the head tag", Kind::Label),
            Self::ContentWord => ("the content word", Kind::Word),
            Self::ContentTag => ("the tag of the content word", Kind::Label),
            Self::ContentEnding => ("the ending of the content word", Kind::Ending),
            Self::Transitivity => ("the transitivity of the content word", Kind::Transitivity),
            Self::AfterContent => ("the label after the content word", Kind::Label),
            Self::FirstWord => ("the first word", Kind::Word),
            Self::FirstTag => ("the first tag", Kind::Label),
            Self::LastWord => ("the last word", Kind::Word),
            Self::LastTag => ("the last tag", Kind::Label),
            Self::FirstChild => ("the first child", Kind::Label),
            Self::LastChild => ("the last child", Kind::Label),
            Self::Children => ("the number of children", Kind::Number(MOST_CHILDREN)),
            Self::Length => ("the number of words", Kind::Number(MOST_WORDS)),
        };
        Feature::new(format!("{what} of {node}"), values.values(lexicon))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Label,
    Word,
    Ending,
    Transitivity,
    YesNo,
    Number(u16),
}

impl Kind {
    fn values(self, lexicon: &Lexicon) -> Values {
        match self {
            Self::Label => Values::Set(Arc::clone(&lexicon.labels)),
            Self::Word => Values::Set(Arc::clone(&lexicon.words)),
            Self::Ending => Values::Set(Arc::clone(&lexicon.endings)),
            Self::Transitivity => transitivity_scale(),
            Self::YesNo => Values::YesNo,
            Self::Number(most) => Values::Number { most },
        }
    }
}

type Ask<Place, Answer> = fn(&Outline<'_>, &Place) -> Answer;
type NodeFeatures<Place> = (&'static str, Ask<Place, Option<NodeId>>, &'static [Aspect]);

/// What a classifier is told about a place in a tree. Each name stands beside the code for its value.
pub(super) struct Features<Place: 'static> {
    pub nodes: &'static [NodeFeatures<Place>],
    pub others: &'static [(&'static str, Kind, Ask<Place, usize>)],
}

impl<Place> Features<Place> {
    pub fn describe(&self, lexicon: &Lexicon) -> Vec<Feature> {
        let of_nodes = self
            .nodes
            .iter()
            .flat_map(|(name, _, aspects)| aspects.iter().map(|aspect| aspect.feature(name, lexicon)));
        of_nodes
            .chain(self.others.iter().map(|(name, kind, _)| Feature::new(*name, kind.values(lexicon))))
            .collect()
    }

    /// Adds a place's row to `rows`.
    pub fn extend(&self, outline: &Outline<'_>, place: &Place, rows: &mut Vec<u16>) {
        for (_, find, aspects) in self.nodes {
            let node = find(outline, place);
            rows.extend(aspects.iter().map(|&aspect| outline.get(node, aspect)));
        }
        rows.extend(self.others.iter().map(|(_, kind, value)| {
            let most = if let Kind::Number(most) = kind { *most } else { u16::MAX };
            value(outline, place).min(most.into()) as u16
        }));
    }

    pub fn row(&self, outline: &Outline<'_>, place: &Place) -> Vec<u16> {
        let mut row = Vec::new();
        self.extend(outline, place, &mut row);
        row
    }
}
