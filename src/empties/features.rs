//! Tables of what a classifier is told about a place in a tree, which give both its schema and its
//! rows.

use std::sync::Arc;

use super::outline::{Aspect, MOST_CHILDREN, MOST_WORDS, Outline};
use super::scene::NamedNodes;
use super::vocabularies::{RestorerVocabularies, transitivity_scale};
use crate::learn::{Feature, Values};
use crate::treebank::NodeId;
use crate::wording::EMPTIES;

impl Aspect {
    fn feature(self, node: &str, vocabularies: &RestorerVocabularies) -> Feature {
        let (what, values) = match self {
            Self::Label => ("label", Kind::Label),
            Self::Word => ("word", Kind::Word),
            Self::Tag => ("tag", Kind::Label),
            Self::ContentWord => ("content_word", Kind::Word),
            Self::ContentTag => ("content_tag", Kind::Label),
            Self::ContentEnding => ("content_ending", Kind::Ending),
            Self::Transitivity => ("transitivity", Kind::Transitivity),
            Self::AfterContent => ("after_content", Kind::Label),
            Self::FirstWord => ("first_word", Kind::Word),
            Self::FirstTag => ("first_tag", Kind::Label),
            Self::LastWord => ("last_word", Kind::Word),
            Self::LastTag => ("last_tag", Kind::Label),
            Self::FirstChild => ("first_child", Kind::Label),
            Self::LastChild => ("last_child", Kind::Label),
            Self::Children => ("children", Kind::Number(MOST_CHILDREN)),
            Self::Length => ("length", Kind::Number(MOST_WORDS)),
        };
        feature(&format!("{node}.{what}"), values.values(vocabularies))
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
    fn values(self, vocabularies: &RestorerVocabularies) -> Values {
        match self {
            Self::Label => Values::Set(Arc::clone(&vocabularies.labels)),
            Self::Word => Values::Set(Arc::clone(&vocabularies.words)),
            Self::Ending => Values::Set(Arc::clone(&vocabularies.endings)),
            Self::Transitivity => transitivity_scale(),
            Self::YesNo => Values::YesNo,
            Self::Number(most) => Values::Number { most },
        }
    }
}

type Ask<Place, Answer> = fn(&Outline<'_>, &Place) -> Answer;
type NodeFeatures<Place> = (&'static str, Ask<Place, Option<NodeId>>, &'static [Aspect]);

/// What a classifier is told about a place in a tree. Each name stands beside the code for its
/// value.
pub(super) struct Features<Place: 'static> {
    pub nodes: &'static [NodeFeatures<Place>],
    pub others: &'static [(&'static str, Kind, Ask<Place, usize>)],
}

impl<Place> Features<Place> {
    pub fn describe(&self, vocabularies: &RestorerVocabularies) -> Vec<Feature> {
        let of_nodes = self.nodes.iter().flat_map(|(name, _, aspects)| {
            aspects.iter().map(|aspect| aspect.feature(name, vocabularies))
        });
        of_nodes
            .chain(
                self.others.iter().map(|(name, kind, _)| feature(name, kind.values(vocabularies))),
            )
            .collect()
    }

    /// Adds a place's row to `rows`.
    pub fn extend(&self, outline: &Outline<'_>, place: &Place, rows: &mut Vec<u16>) {
        for (_, find, aspects) in self.nodes {
            let values = outline.aspects(find(outline, place));
            rows.extend(aspects.iter().map(|&aspect| values[aspect as usize]));
        }
        rows.extend(self.others.iter().map(|(_, kind, value)| {
            let most = if let Kind::Number(most) = kind { *most } else { u16::MAX };
            value(outline, place).min(most.into()) as u16
        }));
    }

    /// The node that each of the table's names stands for at a place.
    pub fn nodes_at(&self, outline: &Outline<'_>, place: &Place) -> NamedNodes {
        self.nodes.iter().map(|(name, find, _)| (*name, find(outline, place))).collect()
    }

    pub fn row(&self, outline: &Outline<'_>, place: &Place) -> Vec<u16> {
        let mut row = Vec::new();
        self.extend(outline, place, &mut row);
        row
    }
}

fn feature(name: &str, values: Values) -> Feature {
    Feature::of(&EMPTIES, name, values)
}
