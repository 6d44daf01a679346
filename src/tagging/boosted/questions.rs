//! What the boosted trees may ask about a word and one of its rival tags.

use super::site::Site;
use crate::tagging::lexicon::{count_of, total};
use crate::tagging::share_of;
use crate::tagging::token::{Kind, Scale, count, listed, percent};

const SHARE: Kind = Kind::On(Scale::PERCENT);
const COUNT: Kind = Kind::On(Scale::COUNT);
const LIFT: Scale = Scale(
    &[0.01, 0.03, 0.06, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 5.0, 10.0, 20.0, 1e9],
    " times",
);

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
    ("word.form", Kind::Word, |s| s.token.word),
    ("previous.form", Kind::Word, |s| s.near(-1, |word| word.word)),
    ("next.form", Kind::Word, |s| s.near(1, |word| word.word)),
    ("word.frequency", COUNT, |s| count(total(s.token.counts))),
    ("word.shape", Kind::Shape, |s| s.token.shape),
    ("word.suffix2", Kind::Ending, |s| s.sentence.spellings.ending(s.token, 2)),
    ("word.length", Kind::UpTo(12), |s| s.token.text.chars().take(12).count() as u16),
    ("word.is_first", Kind::YesNo, |s| u16::from(s.at == s.sentence.opening)),
    ("sentence.capitals", SHARE, |s| percent(s.sentence.capitals)),
    ("previous.likely_tag", Kind::Tag, |s| listed(s.tag(-1))),
    ("previous2.likely_tag", Kind::Part, |s| listed(s.part(-2))),
    ("next.likely_tag", Kind::Tag, |s| listed(s.tag(1))),
    ("next2.likely_tag", Kind::Part, |s| listed(s.part(2))),
    ("next.usual_tag", Kind::Tag, |s| s.near(1, |word| listed(word.reading(0)))),
    ("verb_before.likely_tag", Kind::Tag, |s| listed(s.verb_before.and_then(|at| s.tag(at)))),
    ("verb_before.distance", Kind::UpTo(13), |s| distance(s.verb_before)),
    ("verb_after.distance", Kind::UpTo(13), |s| distance(s.verb_after)),
    ("word.cluster", Kind::Cluster, |s| s.token.cluster),
];

#[rustfmt::skip]
pub const ABOUT_TAG: &[(&str, Kind, TagAnswer)] = &[
    ("tag.name", Kind::Tag, |_, tag| listed(Some(tag))),
    ("tag.part", Kind::Part, |s, tag| listed(Some(s.sentence.trigram.tagset.part(tag)))),
    ("tag.rival", Kind::Tag, |s, tag| listed(best_rival(s, tag))),
    ("tag.trigram_probability", SHARE, |s, tag| percent(share_of(s.rivals, tag))),
    ("tag.word_share", SHARE, |s, tag| percent(share_of(&s.token.readings, tag))),
    ("tag.word_count", COUNT, |s, tag| count(count_of(s.token.counts, tag))),
    ("tag.spelling_share", SHARE,
        |s, tag| percent(s.spelled.get(usize::from(tag)).copied().unwrap_or(0.0))),
    ("tag.lower_case_share", SHARE, |s, tag| share_in(s.in_lower_case, tag)),
    ("tag.last_part_share", SHARE, |s, tag| share_in(s.in_last_part, tag)),
    ("tag.lift", Kind::On(LIFT),
        |s, tag| LIFT.step(s.sentence.trigram.lift(s.history(), tag))),
    ("tag.next_lift", Kind::On(LIFT),
        |s, tag| LIFT.step(s.tag(1).map_or(1.0, |next| s.sentence.trigram.lift([s.history()[1], tag], next)))),
    ("tag.repeat_distance", Kind::UpTo(13), |s, tag| distance(s.nearest(-1, |other| other == tag))),
];
