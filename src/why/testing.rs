//! Checks of wording, which the tests of other modules share.

use crate::learn::Classifier;
use crate::wording::{Mention, Mood};

/// What shows that a text was left as the code has it. A sentence's own words may be anything.
pub fn jargon(text: &str) -> Option<&'static str> {
    const PRIVATE: [&str; 14] = [
        "[",
        "{",
        "}",
        "<",
        "\0",
        "(other)",
        "(none)",
        "(unknown",
        "habit",
        "run of sisters",
        "extension",
        "nats",
        "0000",
        "0101",
    ];
    let told: String = text.split(['“', '”']).step_by(2).collect();
    PRIVATE.into_iter().find(|private| told.contains(private))
}

pub fn assert_worded(classifier: &Classifier) {
    const VALUES_TRIED: usize = 12;
    for feature in &classifier.schema().features {
        let values = (0..feature.values.count().min(VALUES_TRIED)).map(|value| value as u16);
        let say = |value| {
            let moods = [Mood::Statement, Mood::Question, Mood::Supposition];
            moods.map(|mood| feature.say(value, mood, &|_| Mention::Unknown))
        };
        for text in values.flat_map(say).chain([feature.describe()]) {
            assert_eq!(jargon(&text), None, "{} of {}: {text}", feature.name, classifier.name());
        }
    }
}
