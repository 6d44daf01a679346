//! Values as words: labels with their articles, counts with their nouns, clusters by their members.

use super::glosses::gloss;
use crate::treebank::unescape_brackets;

/// A quotation of more words than this leaves out its middle.
const MOST_QUOTED: usize = 6;
const CLUSTER_WORDS: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    /// There is nothing to ask about, as past the end of a sentence.
    Absent,
    /// A name too rare to be listed.
    Other,
    /// A quantity that could not be measured, or one that could.
    Unknown,
    Known,
    Name(&'a str),
    /// A number between two ends, either of which may be open.
    Range {
        above: Option<String>,
        up_to: Option<String>,
    },
    /// A branch of a hierarchy, by its commonest names.
    Like(Vec<&'a str>),
}

/// What a clause says of its feature.
#[derive(Clone, Debug, PartialEq)]
pub enum Answer<'a> {
    Whether(bool),
    /// One of these, or of so many more.
    Among(Vec<Value<'a>>, usize),
    /// Some value or other, to name the feature itself.
    Any,
}

impl<'a> Answer<'a> {
    pub fn one(value: Value<'a>) -> Self {
        Self::Among(vec![value], 0)
    }
}

/// The place of the value in a clause: `style:argument|what to say if it is absent`.
pub(super) struct Slot<'a> {
    style: &'a str,
    argument: &'a str,
    absent: &'a str,
}

/// The names that some features list, and how each reads.
const ENUMERATIONS: &[(&str, &[(&str, &str)])] = &[
    (
        "place",
        &[
            ("right", "the start of a larger phrase"),
            ("left", "the end of its phrase"),
            ("up", "in the middle of its phrase"),
            ("unary", "the only child of its phrase"),
            ("root", "the whole sentence"),
        ],
    ),
    (
        "balance",
        &[
            ("even", "balanced or lacking"),
            ("more open", "left open"),
            ("more close", "closed without being opened"),
        ],
    ),
    (
        "brackets",
        &[
            ("none", "no bracket"),
            ("opening", "an opening bracket"),
            ("closing", "a closing bracket"),
            ("opening and closing", "a pair of brackets"),
        ],
    ),
    (
        "direction",
        &[
            ("before the dependent", "to the left"),
            ("the root", "no word at all"),
            ("after the dependent", "to the right"),
        ],
    ),
    (
        "side",
        &[
            ("nowhere", "lacking"),
            ("at the dependent", "the dependent itself"),
            ("in between", "between the two"),
            ("before both", "before both words"),
            ("after both", "after both words"),
        ],
    ),
    ("agreement", &[("unmarked", "not both marked"), ("the same", "alike")]),
    (
        "shape",
        &[("x", "in lower case"), ("Xx", "capitalised"), ("X", "in capitals"), ("d", "a number")],
    ),
];

impl<'a> Slot<'a> {
    pub fn parse(text: &'a str) -> Self {
        let (text, absent) = text.split_once('|').unwrap_or((text, "lacking"));
        let (style, argument) = text.split_once(':').unwrap_or((text, ""));
        Self { style, argument, absent }
    }

    pub fn is_statistic(&self) -> bool {
        matches!(self.style, "habit" | "record" | "lift" | "percent") || self.argument == "time"
    }

    pub fn is_derived(&self) -> bool {
        matches!(self.style, "cluster" | "sequence")
    }

    pub fn is_habit(&self) -> bool {
        self.style == "habit"
    }

    pub fn is_record(&self) -> bool {
        self.style == "record"
    }

    pub fn words(&self, answer: &Answer) -> String {
        let Answer::Among(values, more) = answer else { return self.any() };
        if self.is_habit() && values.len() > 1 {
            return habits(values);
        }
        let mut said: Vec<String> = values.iter().map(|value| self.value(value)).collect();
        said.dedup();
        // "a word like" need not be said for each of several clusters.
        if self.style == "cluster" && said.len() > 1 {
            let first_word = |value: &Value| match value {
                Value::Name(name) => cluster_words(name).map(|words| quoted(words[0])),
                _ => None,
            };
            let firsts = values
                .iter()
                .zip(&said)
                .map(|(value, said)| first_word(value).unwrap_or_else(|| said.clone()));
            said = firsts.collect();
            if values.iter().any(|value| first_word(value).is_some()) {
                let first = values.iter().position(|value| first_word(value).is_some());
                first.into_iter().for_each(|at| said[at].insert_str(0, "a word like "));
            }
        }
        match more {
            0 => {}
            1 => said.push("one other".to_owned()),
            _ => said.push(format!("one of {more} others")),
        }
        listed(&said, "or")
    }

    fn any(&self) -> String {
        match self.style {
            "n" => format!("so many {}", self.noun(2)).trim_end().to_owned(),
            "label" | "term" | "kind" => "of a given class".to_owned(),
            "sequence" => "a given sequence".to_owned(),
            "place" => "in a given place in its phrase".to_owned(),
            "word" => "a given word".to_owned(),
            "cluster" => "a word of a given group".to_owned(),
            "suffix" => "given letters".to_owned(),
            "shape" => "written in a given way".to_owned(),
            "percent" => "a given share".to_owned(),
            "habit" => "usually one thing or another".to_owned(),
            "record" | "lift" => "more or less common than usual".to_owned(),
            "pairing" => "words of given classes".to_owned(),
            _ => "one thing or another".to_owned(),
        }
    }

    fn noun(&self, count: u32) -> String {
        match (self.argument.split_once('/'), count) {
            _ if self.argument.is_empty() => String::new(),
            (Some((singular, _)), 1) => singular.to_owned(),
            (Some((_, plural)), _) => plural.to_owned(),
            (None, 1) => self.argument.to_owned(),
            (None, _) => format!("{}s", self.argument),
        }
    }

    fn value(&self, value: &Value) -> String {
        match value {
            Value::Absent
                if self.absent == "lacking"
                    && matches!(self.style, "word" | "cluster" | "sequence") =>
            {
                "nothing".to_owned()
            }
            Value::Absent => self.absent.to_owned(),
            Value::Unknown => "an unknown share".to_owned(),
            Value::Known => "a known share".to_owned(),
            Value::Other => self.rare().to_owned(),
            Value::Name(name) => self.name(name),
            Value::Range { above, up_to } => {
                let number = |end: &Option<String>| {
                    end.as_ref()?.trim_end_matches(|c: char| !c.is_ascii_digit()).parse().ok()
                };
                self.range(number(above), number(up_to))
            }
            Value::Like(names) if self.style == "word" => like(names),
            Value::Like(names) => {
                let mut said: Vec<_> =
                    names.iter().take(CLUSTER_WORDS).map(|name| self.name(name)).collect();
                said.extend((names.len() > CLUSTER_WORDS).then(|| "the like".to_owned()));
                listed(&said, "or")
            }
        }
    }

    fn rare(&self) -> &'static str {
        match self.style {
            "word" | "cluster" => "a rare word",
            "suffix" => "rare letters or too few to tell",
            "shape" => "written in a rare way",
            "sequence" => "a rare run of labels",
            "features" => "a rare set of features",
            "term" | "name" => "something rare",
            _ => "of a rare kind",
        }
    }

    fn name(&self, name: &str) -> String {
        if let Some(said) = enumerated(self.style, name) {
            return said.to_owned();
        }
        match self.style {
            "label" => a_label(name),
            "word" | "suffix" => quoted(name),
            "cluster" => cluster_words(name)
                .map_or_else(|| format!("in the class {}", quoted(name)), |words| like(&words)),
            "shape" if name.contains(['X', 'x', 'd']) => format!(
                "written like {}",
                quoted(&name.replace('X', "A").replace('x', "bc").replace('d', "12"))
            ),
            "shape" => quoted(name),
            "sequence" => sequence(name),
            "features" => name.replace('|', " and "),
            "term" => term(name),
            "kind" => match name.rsplit_once('/').filter(|(word, _)| !word.is_empty()) {
                Some((word, "PUNCT")) => quoted(word),
                Some((word, tag)) => format!("the {tag} {}", quoted(word)),
                None => a_label(name),
            },
            "pairing" => pairing(name),
            "habit" => habit(name),
            _ => name.to_owned(),
        }
    }

    fn range(&self, above: Option<f32>, up_to: Option<f32>) -> String {
        match self.style {
            "n" => self.count(above.map(|end| end as u32), up_to.map(|end| end as u32)),
            "record" => comparison(
                above,
                up_to,
                |nats| nats,
                [
                    "right far more often than expected",
                    "right more often than expected",
                    "right about as often as expected",
                    "right less often than expected",
                    "right far less often than expected",
                ],
            ),
            "lift" => comparison(
                above,
                up_to,
                f32::ln,
                [
                    "far commoner than elsewhere",
                    "commoner than elsewhere",
                    "about as common as elsewhere",
                    "rarer than elsewhere",
                    "far rarer than elsewhere",
                ],
            ),
            _ => match (above.filter(|&end| end > 0.0), up_to.filter(|&end| end < 100.0)) {
                (None, None) => "more than 0%".to_owned(),
                (None, Some(0.0)) => "0%".to_owned(),
                (None, Some(top)) => format!("at most {top}%"),
                (Some(bottom), None) => format!("more than {bottom}%"),
                (Some(bottom), Some(top)) => format!("{bottom}% to {top}%"),
            },
        }
    }

    fn count(&self, above: Option<u32>, up_to: Option<u32>) -> String {
        let least = above.map_or(0, |above| above + 1);
        let (number, for_noun) = match up_to {
            Some(0) if matches!(self.argument, "" | "time" | "point" | "word") => {
                ("0".to_owned(), 0)
            }
            Some(0) => ("no".to_owned(), 0),
            Some(most) if most == least => (most.to_string(), most),
            Some(most) => (format!("{least} to {most}"), most),
            None if least <= 1 => ("1 or more".to_owned(), 2),
            None => (format!("more than {}", least - 1), least - 1),
        };
        format!("{number} {}", self.noun(for_noun)).trim_end().to_owned()
    }
}

/// Says how a quantity compares with the usual. `words` go from far above to far below.
fn comparison(
    above: Option<f32>,
    up_to: Option<f32>,
    nats: fn(f32) -> f32,
    words: [&str; 5],
) -> String {
    const STEPS: [f32; 4] = [1.2, 0.15, -0.15, -1.2];
    let step = |nats: f32| words[STEPS.iter().take_while(|&&step| nats < step).count()];
    match (above.map(nats), up_to.map(nats)) {
        (Some(bottom), Some(top)) => step(bottom.midpoint(top)).to_owned(),
        // An open range is a question, and must not claim more than its lowest value does.
        (Some(bottom), None) if bottom < STEPS[1] => format!("{}, or more", step(bottom + 0.01)),
        (Some(bottom), None) => step(bottom).to_owned(),
        (None, _) => words[words.len() - 1].to_owned(),
    }
}

fn enumerated(style: &str, name: &str) -> Option<&'static str> {
    let (_, names) = ENUMERATIONS.iter().find(|(own, _)| *own == style)?;
    names.iter().find(|(own, _)| *own == name).map(|&(_, said)| said)
}

/// The commonest words of a cluster, from a name such as `0110 (through, via, across …)`.
fn cluster_words(name: &str) -> Option<Vec<&str>> {
    let words = name.trim_start_matches(['0', '1']).strip_prefix(" (")?.strip_suffix(')')?;
    Some(words.trim_end_matches(" …").split(", ").collect())
}

fn like(words: &[&str]) -> String {
    let quotes: Vec<_> = words.iter().take(CLUSTER_WORDS).map(|word| quoted(word)).collect();
    format!("a word like {}", listed(&quotes, "or"))
}

/// A JUMAN term with its gloss, or else Japanese words in quotes.
fn term(name: &str) -> String {
    let (bare, comma) = name.strip_suffix('、').map_or((name, ""), |bare| (bare, " with a comma"));
    gloss(bare).map_or_else(|| quoted(name), |gloss| format!("{bare} ({gloss}){comma}"))
}

/// The two ends of a link: `DET ← NOUN` or `VERB → NOUN` for words, and `を → verb` for bunsetsu.
fn pairing(name: &str) -> String {
    let is_reserved = |end: &str| matches!(end, "(other)" | "(none)");
    let end = |end: &str| {
        if is_reserved(end) { "word of a rarer class".to_owned() } else { end.to_owned() }
    };
    match (name.split_once(" ← "), name.split_once(" → ")) {
        (Some((dependent, head)), _) => {
            format!("{} to a later {}", a_label(&end(dependent)), end(head))
        }
        (_, Some(("root", dependent))) => format!("{} to the root", a_label(&end(dependent))),
        (_, Some((ending, head))) if head.starts_with(char::is_lowercase) => {
            let ending = if is_reserved(ending) {
                "a rare ending".to_owned()
            } else {
                format!("the ending {}", term(ending))
            };
            format!("{ending} to {}", a_label(head))
        }
        (_, Some((head, dependent))) => {
            format!("{} to an earlier {}", a_label(&end(dependent)), end(head))
        }
        _ => name.to_owned(),
    }
}

/// What training usually chose, from a name such as `mostly NP`.
fn habit(name: &str) -> String {
    match name.rsplit_once(' ') {
        Some((how_often, class)) => format!(
            "{} {}",
            how_often.replace("at times", "by a small margin"),
            enumerated("place", class).map_or_else(|| a_label(class), str::to_owned)
        ),
        None => "rare or unseen".to_owned(),
    }
}

/// Several such names, by the choice that they are about. The first name's choice comes first.
fn habits(values: &[Value]) -> String {
    const GRADES: [&str; 4] = ["at times", "often", "mostly", "nearly always"];
    const MOST_CHOICES: usize = 2;
    let mut choices: Vec<(&str, Vec<&str>)> = Vec::new();
    for value in values {
        let name = if let Value::Name(name) = value { name } else { "" };
        let (grade, choice) = name.rsplit_once(' ').unwrap_or_default();
        match choices.iter_mut().find(|(known, _)| *known == choice) {
            Some((_, grades)) => grades.push(grade),
            None => choices.push((choice, vec![grade])),
        }
    }
    let say = |(choice, grades): &(&str, Vec<&str>)| {
        let own: Vec<&str> = GRADES.into_iter().filter(|grade| grades.contains(grade)).collect();
        let how_often = match own.len() {
            0 => return habit(""),
            all if all == GRADES.len() => "most often".to_owned(),
            2.. if GRADES.ends_with(&own) => format!("at least {}", own[0]),
            _ => own.join(" or "),
        };
        habit(&format!("{how_often} {choice}"))
    };
    let mut said: Vec<String> = choices.iter().take(MOST_CHOICES).map(say).collect();
    said.extend((choices.len() > MOST_CHOICES).then(|| "one of some other things".to_owned()));
    listed(&said, "or")
}

/// The labels of some sisters, from a name such as `NP+,`.
pub fn sequence(name: &str) -> String {
    let label = |label: &str| match label.starts_with(char::is_alphabetic) {
        true => label.to_owned(),
        false => gloss(label).map_or_else(|| quoted(label), str::to_owned),
    };
    name.split('+').map(label).collect::<Vec<_>>().join(" + ")
}

/// "an NP", "a VP", "a comma".
pub fn a_label(label: &str) -> String {
    /// These begin with a letter that is said with a vowel first, but are read as words.
    const READ_AS_WORDS: [&str; 6] = ["NOUN", "NUM", "FRAG", "SYM", "HYPH", "HEADING"];
    let name = match label {
        "(several)" | "(the top)" => return "the top of the tree".to_owned(),
        "other" => return "something else".to_owned(),
        _ if label.starts_with(char::is_alphabetic) => label.to_owned(),
        _ => gloss(label)
            .filter(|_| !label.starts_with(['*', '0']))
            .map_or_else(|| quoted(label), str::to_owned),
    };
    let takes_an = name.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O'])
        || name.starts_with(['F', 'H', 'L', 'M', 'N', 'R', 'S', 'X'])
            && !READ_AS_WORDS.iter().any(|word| name.starts_with(word));
    format!("{} {name}", if takes_an { "an" } else { "a" })
}

pub fn quoted(text: &str) -> String {
    // Some models know their words in lower case only.
    let is_escape = text.len() == 5 && text.starts_with('-') && text.ends_with("b-");
    format!(
        "“{}”",
        unescape_brackets(&if is_escape { text.to_uppercase() } else { text.to_owned() })
    )
}

/// Some words in quotes, with the middle left out if there are many.
pub fn quoted_words(words: &[impl AsRef<str>]) -> String {
    let words: Vec<_> = words.iter().map(|word| unescape_brackets(word.as_ref())).collect();
    match words.len() {
        count if count > MOST_QUOTED => {
            format!("“{} … {}”", words[..3].join(" "), words[count - 2..].join(" "))
        }
        _ => format!("“{}”", words.join(" ")),
    }
}

/// "a, b or c"
pub fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => {
            format!("{} {conjunction} {last}", first.join(", "))
        }
        _ => items.concat(),
    }
}

/// A whole percentage, which is never rounded to certainty.
pub fn percent(probability: f32) -> String {
    match (100.0 * probability).round() {
        ..=0.0 => "under 1%".to_owned(),
        100.0.. => "over 99%".to_owned(),
        whole => format!("{whole}%"),
    }
}

pub fn capitalised(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(letter) = text.get_mut(..1) {
        letter.make_ascii_uppercase();
    }
    text
}

/// By how much some nats multiply the odds of the side that they favour.
pub fn factor(nats: f32) -> String {
    match nats.abs().exp() {
        times @ ..9.95 => format!("×{times:.1}"),
        times @ ..1e6 => format!("×{times:.0}"),
        _ => "over a million to one".to_owned(),
    }
}
