//! How a bunsetsu modifies, in a few classes that hold in any style of writing.
//!
//! Trees learn only the endings that their treebank has, and an encyclopaedia has few polite forms
//! and few kinds of clause. A role lets them treat an unseen ending like those that act as it does.

use super::bunsetsu::{Bunsetsu, Category, conjugation, is_coordinator, is_particle, lemma};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// There is no such bunsetsu.
    Absent,
    Genitive,
    Determiner,
    RelativeClause,
    Coordination,
    BareNoun,
    TimeOrAmount,
    Case,
    Focus,
    Topic,
    Adverb,
    Conjunction,
    Continuative,
    Quotation,
    Condition,
    Contrast,
}

impl Role {
    pub const NAMES: [&str; 16] = [
        "(none)",
        "a genitive",
        "a determiner",
        "a relative clause",
        "a conjunct",
        "a bare noun",
        "a time or amount",
        "an argument",
        "a focus",
        "a topic",
        "an adverb",
        "a conjunction",
        "a continuative clause",
        "a quoted clause",
        "a clause of condition or cause",
        "a clause of contrast",
    ];
    /// The [strength](Self::strength) of the weakest clause that is not relative.
    pub const CLAUSE_BREAK: u8 = 3;
    /// That of the end of the sentence.
    pub const STRONGEST_BREAK: u8 = 8;

    pub fn of(bunsetsu: Bunsetsu, category: Category) -> Self {
        let last = bunsetsu.last_word();
        if is_particle(last) {
            return Self::of_particle(bunsetsu);
        }
        match conjugation(last) {
            "" | "語幹" => {}
            form if form.contains("条件") => return Self::Condition,
            form if form.ends_with("基本連用形") && category == Category::Adjective => {
                return if bunsetsu.has_comma() { Self::Continuative } else { Self::Adverb };
            }
            form if form.contains("連用") => return Self::Continuative,
            "ダ列特殊連体形" => return Self::Genitive,
            _ if lemma(last) == "のだ" && last.form == "ので" => return Self::Condition,
            _ => return Self::RelativeClause,
        }
        match (last.tag.as_str(), last.fine_tag.as_str()) {
            ("連体詞", _) | (_, "連体詞形態指示詞") => Self::Determiner,
            ("副詞", _) | (_, "副詞形態指示詞") => Self::Adverb,
            ("接続詞", _) if bunsetsu.words.len() > 1 => Self::Coordination,
            ("接続詞" | "感動詞", _) => Self::Conjunction,
            (_, "副詞的名詞" | "形式名詞") => Self::Condition,
            (_, "時相名詞" | "名詞性名詞助数辞") => Self::TimeOrAmount,
            ("特殊" | "記号", _) => Self::Conjunction,
            _ => Self::BareNoun,
        }
    }

    fn of_particle(bunsetsu: Bunsetsu) -> Self {
        let last = bunsetsu.last_word();
        let before = bunsetsu.words.iter().rfind(|word| !is_particle(word));
        let form = before.map_or("", conjugation);
        let is_clause = !matches!(form, "" | "語幹");
        match last.form.as_str() {
            "の" => Self::Genitive,
            _ if is_coordinator(last) => Self::Coordination,
            "は" | "も" if form.contains("連用") => Self::Condition,
            "は" => Self::Topic,
            "が" | "けど" | "けれど" | "けれども" | "し" | "のに" if is_clause => {
                Self::Contrast
            }
            "から" | "ので" | "なら" | "ば" if is_clause => Self::Condition,
            "と" | "とか" | "って" | "か" | "など" if is_clause => Self::Quotation,
            "ながら" | "つつ" => Self::Continuative,
            "と" | "とか" | "か" | "など" => Self::Coordination,
            _ if last.fine_tag == "格助詞" => Self::Case,
            _ if last.fine_tag == "終助詞" => Self::RelativeClause,
            _ => Self::Focus,
        }
    }

    /// Whether it looks for a noun to modify, and not for a predicate.
    pub fn is_adnominal(self) -> bool {
        use Role::*;
        matches!(self, Genitive | Determiner | RelativeClause | Coordination | BareNoun)
    }

    /// How strongly it divides the sentence, after Minami's ranks of clause. A modifier seldom
    /// reaches past a stronger break than its own.
    pub fn strength(self, category: Category, has_comma: bool) -> u8 {
        let bare = match self {
            Self::Contrast => 6,
            Self::Condition => 4,
            Self::Continuative | Self::Quotation => Self::CLAUSE_BREAK,
            Self::RelativeClause if category != Category::Adjective => 2,
            _ if category.is_predicate() => 1,
            _ => return 0,
        };
        if has_comma && bare >= Self::CLAUSE_BREAK {
            (bare + 2).min(Self::STRONGEST_BREAK - 1)
        } else {
            bare
        }
    }
}
