//! Telling the notations for bunsetsu apart.

use super::line::{Kind, classify};

/// The three spellings of a sentence of bunsetsu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `* 2D`, basic phrases, and Juman's morphemes.
    Knp,
    /// `* 0 2D`, and seven fields a morpheme.
    Kyoto,
    /// `* 0 2D 0/1 1.23`, and MeCab's morphemes.
    Cabocha,
}

impl Notation {
    pub(in crate::formats) fn detect(sample: &[&str]) -> Option<Self> {
        let kinds = || sample.iter().map(|line| (classify(line), *line));
        let morphemes =
            || kinds().filter(|(kind, _)| matches!(kind, Kind::Morpheme)).map(|(_, line)| line);
        let link = kinds().find_map(|(kind, _)| match kind {
            Kind::Bunsetsu(link) => Some(link),
            _ => None,
        });
        let has_end = kinds().any(|(kind, _)| matches!(kind, Kind::End));
        let are_most = |test: fn(&str) -> bool| {
            morphemes().filter(|line| test(line)).count() * 2 > morphemes().count()
        };
        let is_mecab =
            are_most(|line| line.split_once('\t').is_some_and(|(_, fields)| fields.contains(',')));
        let is_juman =
            are_most(|line| line.split(' ').nth(4).is_some_and(|id| id.parse::<u8>().is_ok()));
        let is_kyoto = are_most(|line| line.trim_ascii_end().split(' ').count() == 7);
        match link {
            _ if link.is_none() && !has_end => None,
            _ if is_mecab => Some(Self::Cabocha),
            _ if is_juman => Some(Self::Knp),
            Some(link) if is_kyoto || has_end => {
                Some(if link.is_numbered { Self::Kyoto } else { Self::Knp })
            }
            _ => None,
        }
    }
}
