//! What the boosted trees may ask about a word and one of its rival tags.

use super::site::Site;
use crate::tagging::lexicon::{count_of, total};
use crate::tagging::share_of;
use crate::tagging::token::{Kind, Scale, count, listed, percent};

const SHARE: Kind = Kind::On(Scale::PERCENT);
const COUNT: Kind = Kind::On(Scale::COUNT);
const LIFT: Scale =
    Scale(&[0.01, 0.03, 0.06, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 5.0, 10.0, 20.0, 1e9], " times");

type WordAnswer = fn(&Site) -> u16;
type TagAnswer = fn(&Site, u16) -> u16;

fn distance(offset: Option<isize>) -> u16 {
    offset.map_or(u16::MAX, |offset| offset.unsigned_abs() as u16)
}

fn share_in(counts: &[(u16, u32)], tag: u16) -> u16 {
    percent(count_of(counts, tag) as f32 / (total(counts) as f32 + 0.5))
}

fn best_rival(site: &Site, tag: u16) -> Option<u16> {
    site.rivals.iter().map(|rival| rival.0).find(|&rival| rival != tag)
}

#[rustfmt::skip]
pub const ABOUT_WORD: &[(&str, Kind, WordAnswer)] = &[
    ("the word", Kind::Word, |s| s.token.word),
    ("the word before", Kind::Word, |s| s.near(-1, |word| word.word)),
    ("the next word", Kind::Word, |s| s.near(1, |word| word.word)),
    ("the number of sightings of the word", COUNT, |s| count(total(s.token.counts))),
    ("the word's shape", Kind::Shape, |s| s.token.shape),
    ("the word's two-letter ending", Kind::Ending, |s| s.scene.spellings.ending(s.token, 2)),
    ("the word's length", Kind::UpTo(12), |s| s.token.text.chars().take(12).count() as u16),
    ("the word opens the sentence", Kind::YesNo, |s| u16::from(s.at == s.scene.opening)),
    ("the share of the sentence's words with a capital", SHARE, |s| percent(s.scene.capitals)),
    ("the likeliest tag of the word before", Kind::Tag, |s| listed(s.tag(-1))),
    ("the likeliest tag two words before", Kind::Part, |s| listed(s.part(-2))),
    ("the next word's likeliest tag", Kind::Tag, |s| listed(s.tag(1))),
    ("the likeliest tag two words on", Kind::Part, |s| listed(s.part(2))),
    ("the next word's usual tag", Kind::Tag, |s| s.near(1, |word| listed(word.reading(0)))),
    ("the tag of the nearest verb before", Kind::Tag, |s| listed(s.verb_before.and_then(|at| s.tag(at)))),
    ("the distance back to a verb", Kind::UpTo(13), |s| distance(s.verb_before)),
    ("the distance on to a verb", Kind::UpTo(13), |s| distance(s.verb_after)),
    ("the word's cluster", Kind::Cluster, |s| s.token.cluster),
];

#[rustfmt::skip]
pub const ABOUT_TAG: &[(&str, Kind, TagAnswer)] = &[
    ("the tag", Kind::Tag, |_, tag| listed(Some(tag))),
    ("the tag's part of speech", Kind::Part, |s, tag| listed(Some(s.scene.trigram.tagset.part(tag)))),
    ("the tag's chief rival", Kind::Tag, |s, tag| listed(best_rival(s, tag))),
    ("the tag's probability by word and tag trigrams", SHARE, |s, tag| percent(share_of(s.rivals, tag))),
    ("the tag's share for this word", SHARE, |s, tag| percent(share_of(&s.token.readings, tag))),
    ("the number of sightings of the word with the tag", COUNT, |s, tag| count(count_of(s.token.counts, tag))),
    ("the tag's share among rare words spelled alike", SHARE,
        |s, tag| percent(s.spelled.get(usize::from(tag)).copied().unwrap_or(0.0))),
    ("the tag's share for the word in lower case", SHARE, |s, tag| share_in(s.in_lower_case, tag)),
    ("the tag's share for the compound's last part", SHARE, |s, tag| share_in(s.in_last_part, tag)),
    ("the tag's rate after the two tags before, against its usual rate,", Kind::On(LIFT),
        |s, tag| LIFT.step(s.scene.trigram.lift(s.history(), tag))),
    ("the next tag's rate after this tag, against its usual rate,", Kind::On(LIFT),
        |s, tag| LIFT.step(s.tag(1).map_or(1.0, |next| s.scene.trigram.lift([s.history()[1], tag], next)))),
    ("the distance back to the same tag", Kind::UpTo(13), |s, tag| distance(s.nearest(-1, |other| other == tag))),
];
