//! A feature's clause, which can state a value, ask about it or suppose it.

use super::values::{Answer, Slot, capitalised};

/// What one decision knows of a place that a feature looks at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mention {
    /// Nothing, so the place is only described.
    Unknown,
    /// The sentence has no such place.
    Absent,
    /// What to call it instead of describing it.
    Name(String),
    /// Its words, to go beside its description.
    Quote(String),
}

/// Gives the mention of each place, by its key.
pub type Mentions<'a> = &'a dyn Fn(&str) -> Mention;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mood {
    /// "the next word is a noun"
    Statement,
    /// "Is the next word a noun?"
    Question,
    /// "the next word were a noun", to follow "if".
    Supposition,
}

#[derive(Clone, Debug)]
pub struct Wording {
    /// In the notation of the catalogs, with each place as `{key:description}`.
    clause: String,
    topic: String,
    /// The key of the feature's own place.
    place: String,
}

impl Wording {
    pub fn new(clause: impl Into<String>, topic: &str, place: &str) -> Self {
        Self { clause: clause.into(), topic: topic.to_owned(), place: place.to_owned() }
    }

    /// For a feature that has no wording. The square brackets let a test find it.
    pub fn of_name(name: &str) -> Self {
        Self::new(format!("[{}] *is <name>", super::catalog::literal(name)), name, "")
    }

    /// Features of one topic say much the same thing.
    pub fn topic(&self) -> &str {
        &self.topic
    }

    fn slot(&self) -> Option<Slot<'_>> {
        Some(Slot::parse(self.clause.split_once('<')?.1.split_once('>')?.0))
    }

    /// Whether the value comes from training, so that no change to the sentence plainly changes it.
    pub fn is_statistic(&self) -> bool {
        self.slot().is_some_and(|slot| slot.is_statistic())
    }

    /// Whether the value is a candidate's record in training, which means nothing but beside another's.
    pub fn is_record(&self) -> bool {
        self.slot().is_some_and(|slot| slot.is_record())
    }

    /// Whether the value follows from those of plainer features, as a cluster does from its word.
    pub fn is_derived(&self) -> bool {
        self.slot().is_some_and(|slot| slot.is_derived())
    }

    /// Whether a set of its values is summed up, so that all of them must be given.
    pub fn sums_up(&self) -> bool {
        self.slot().is_some_and(|slot| slot.is_habit())
    }

    /// The same clause with each of its words, but for those of its value, put through `change`.
    pub fn reworded(mut self, change: impl Fn(&str) -> &str) -> Self {
        let mut clause = String::new();
        let mut is_in_value = false;
        let mut rest = self.clause.as_str();
        while let Some(first) = rest.chars().next() {
            let length = rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len());
            let (piece, after) = rest.split_at(length.max(first.len_utf8()));
            is_in_value = first == '<' || is_in_value && first != '>';
            clause += if is_in_value { piece } else { change(piece) };
            rest = after;
        }
        self.clause = clause;
        self
    }

    pub fn say(&self, answer: &Answer, mood: Mood, mentions: Mentions) -> String {
        let chosen = with_choices(&self.clause, mentions);
        let (clause, mut value) = match chosen
            .split_once('<')
            .and_then(|(before, rest)| Some((before, rest.split_once('>')?)))
        {
            // The value may hold any character, so it goes in last.
            Some((before, (slot, after))) => {
                (format!("{before}\0{after}"), Slot::parse(slot).words(answer))
            }
            None => (chosen, String::new()),
        };
        // A cluster is named by its commonest word, and for that word itself the others are only noise.
        if let (Mood::Statement, Mention::Quote(words) | Mention::Name(words)) =
            (mood, mentions(&self.place))
            && value.starts_with(&format!("a word like {}", words.to_lowercase()))
        {
            value = words;
        }
        // Some models know their words in lower case only.
        let is_the_value = |words: &str| {
            !value.is_empty()
                && words.to_lowercase().trim_end_matches(|c| c != '”') == value.to_lowercase()
        };
        let is_own = |key: &str| key == self.place;
        let is_bare_equation = clause.starts_with('{') && clause.ends_with("*is \0");
        let mentions = |key: &str| match mentions(key) {
            Mention::Quote(_) | Mention::Absent if mood == Mood::Supposition && is_own(key) => {
                Mention::Unknown
            }
            Mention::Quote(words) if is_the_value(&words) && mood == Mood::Statement => {
                Mention::Unknown
            }
            Mention::Name(name) if is_the_value(&name) && is_own(key) && is_bare_equation => {
                Mention::Name(
                    if key == "head" { "the possible head" } else { "the word" }.to_owned(),
                )
            }
            mention => mention,
        };
        if mood == Mood::Statement
            && mentions(&self.place) == Mention::Absent
            && let Some(description) = description_of(&clause, &self.place)
        {
            let described = with_mentions(description, &mentions);
            return match described.strip_prefix("the ").or(described.strip_prefix("its ")) {
                Some(noun) => format!("there is no {}", noun.trim_start_matches("nearest ")),
                None => format!("{described} is lacking"),
            };
        }
        let (subject, predicate) = clause.split_once('*').unwrap_or((&clause, ""));
        let (verb, rest) = predicate.split_once(' ').unwrap_or((predicate, ""));
        let [subject, rest] = [subject.trim_end(), rest].map(|part| with_mentions(part, &mentions));
        let is_denied = matches!(answer, Answer::Whether(false));
        let text = inflected(&subject, verb, &rest, mood, is_denied).replace('\0', &value);
        if mood == Mood::Question { capitalised(&text) + "?" } else { text }
    }
}

/// The length of the text before the brace that closes the one just opened.
fn closing(text: &str) -> usize {
    let mut depth = 0;
    let closes = |character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth < 0
    };
    text.find(closes).unwrap_or(text.len())
}

fn description_of<'a>(clause: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = clause.split_once(&format!("{{{key}:"))?;
    Some(&rest[..closing(rest)])
}

/// Settles the pieces that depend on a place. `{?key:A|B}` is B if the place is absent, and
/// `{~key:A}` is left out if the place is a single word.
fn with_choices(text: &str, mentions: Mentions) -> String {
    let Some(start) = ["{?", "{~"].iter().filter_map(|mark| text.find(mark)).min() else {
        return text.to_owned();
    };
    let (mark, after) = text[start + 1..].split_at(closing(&text[start + 1..]));
    let (key, pieces) = mark[1..].split_once(':').unwrap_or_default();
    let (usual, otherwise) = pieces.split_once('|').unwrap_or((pieces, ""));
    let is_usual = match mentions(key) {
        Mention::Absent => mark.starts_with('~'),
        Mention::Name(words) | Mention::Quote(words) => {
            mark.starts_with('?') || words.contains(' ')
        }
        Mention::Unknown => true,
    };
    let after = with_choices(after.get(1..).unwrap_or_default(), mentions);
    let piece = with_choices(if is_usual { usual } else { otherwise }, mentions);
    format!("{}{}{after}", &text[..start], if piece == " " { "" } else { &piece })
}

fn with_mentions(text: &str, mentions: Mentions) -> String {
    let Some((before, rest)) = text.split_once('{') else { return text.to_owned() };
    let (mark, after) = rest.split_at(closing(rest));
    let (key, description) = mark.split_once(':').unwrap_or((mark, ""));
    let is_brief = key.ends_with('!');
    let described = || with_mentions(description, mentions);
    let place = match mentions(key.trim_end_matches('!')) {
        Mention::Name(name) => name,
        Mention::Quote(words) if is_brief => words,
        Mention::Quote(words) => format!("{} ({words})", described()),
        Mention::Absent if is_brief => "the edge of the sentence".to_owned(),
        Mention::Absent => format!("{} (there is none)", described()),
        Mention::Unknown => described(),
    };
    format!("{before}{place}{}", with_mentions(after.get(1..).unwrap_or_default(), mentions))
}

fn inflected(subject: &str, verb: &str, rest: &str, mood: Mood, is_denied: bool) -> String {
    let is_auxiliary = matches!(verb, "is" | "are" | "was" | "were" | "would");
    let (support, infinitive) = match verb {
        "has" => ("does", "have"),
        "had" => ("did", "have"),
        "goes" | "passes" => ("does", &verb[..verb.len() - 2]),
        _ => verb.strip_suffix('s').map_or(("do", verb), |stem| ("does", stem)),
    };
    let words: [&str; 4] = match (mood, is_auxiliary, is_denied) {
        (Mood::Question, ..) => {
            // An opening such as "out of context," stays in front of the verb.
            let (opening, subject) = split_opening(subject);
            let (first, verb) = if is_auxiliary { (verb, "") } else { (support, infinitive) };
            return joined(&[opening, first, subject, verb, rest]);
        }
        (Mood::Statement, _, false) => [subject, verb, "", rest],
        (Mood::Statement, true, true) => [subject, verb, "not", rest],
        (Mood::Statement, false, true) => {
            return joined(&[subject, support, "not", infinitive, rest]);
        }
        (Mood::Supposition, true, _) => {
            let verb = match verb {
                "would" => verb,
                "was" => "had been",
                _ => "were",
            };
            [subject, verb, if is_denied { "not" } else { "" }, rest]
        }
        (Mood::Supposition, false, true) => [subject, "did not", infinitive, rest],
        (Mood::Supposition, false, false) => return joined(&[subject, &past(infinitive), rest]),
    };
    joined(&words)
}

fn split_opening(subject: &str) -> (&str, &str) {
    const OPENERS: [&str; 8] =
        ["in ", "out ", "for ", "after ", "before ", "between ", "where ", "at "];
    match subject.rfind(", ").filter(|_| OPENERS.iter().any(|opener| subject.starts_with(opener))) {
        Some(comma) => (&subject[..=comma], &subject[comma + 2..]),
        None => ("", subject),
    }
}

fn past(infinitive: &str) -> String {
    const IRREGULAR: [(&str, &str); 12] = [
        ("have", "had"),
        ("begin", "began"),
        ("come", "came"),
        ("give", "gave"),
        ("go", "went"),
        ("hold", "held"),
        ("leave", "left"),
        ("lie", "lay"),
        ("make", "made"),
        ("stand", "stood"),
        ("take", "took"),
        ("beat", "beat"),
    ];
    match IRREGULAR.iter().find(|(own, _)| *own == infinitive) {
        Some((_, past)) => (*past).to_owned(),
        None => format!("{}ed", infinitive.strip_suffix('e').unwrap_or(infinitive)),
    }
}

fn joined(words: &[&str]) -> String {
    words.iter().copied().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wording::{TAGGING, Value};

    fn said(feature: &str, answer: &Answer, next: Mention) -> [String; 3] {
        let mentions = |key: &str| match key {
            "word" => Mention::Name("“can”".to_owned()),
            "next" => next.clone(),
            _ => Mention::Unknown,
        };
        let moods = [Mood::Statement, Mood::Question, Mood::Supposition];
        moods.map(|mood| TAGGING.wording(feature).say(answer, mood, &mentions))
    }

    #[test]
    fn a_clause_states_asks_and_supposes() {
        let fish = || Mention::Quote("“fish”".to_owned());
        assert_eq!(
            said("next.tag", &Answer::one(Value::Name("NN")), fish()),
            [
                "the word after “can” (“fish”) is an NN",
                "Is the word after “can” (“fish”) an NN?",
                "the word after “can” were an NN"
            ]
        );
        assert_eq!(
            said("next.form", &Answer::one(Value::Name("fish")), fish())[0],
            "the word after “can” is “fish”"
        );
        assert_eq!(
            said("next.form", &Answer::one(Value::Absent), Mention::Absent)[0],
            "there is no word after “can”"
        );
        assert_eq!(
            said("word.is_first", &Answer::Whether(false), fish()),
            [
                "“can” does not begin the sentence",
                "Does “can” begin the sentence?",
                "“can” did not begin the sentence"
            ]
        );
        let above = Answer::one(Value::Range { above: Some("1".to_owned()), up_to: None });
        assert_eq!(
            said("word.length", &above, fish()),
            [
                "“can” has more than 1 letter",
                "Does “can” have more than 1 letter?",
                "“can” had more than 1 letter"
            ]
        );
        let rare = Answer::one(Value::Other);
        assert_eq!(
            said("word.likely_tag", &rare, fish())[1],
            "Out of context, is “can” most often of a rare kind?"
        );
    }
}
