//! One error of a prediction, and the classes that errors fall into.

use std::ops::Range;

/// Those of phrase trees are Kummerfeld and others' (2012). Dependencies share them where they can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ErrorClass {
    PpAttachment,
    NpAttachment,
    VpAttachment,
    ClauseAttachment,
    ModifierAttachment,
    Coordination,
    NpInternalStructure,
    SingleWordPhrase,
    DifferentLabel,
    Unary,
    XOverX,
    Root,
    FunctionWord,
    Punctuation,
    TopicAttachment,
    PartOfSpeech,
    /// The right family of tags, such as NN for NNS.
    Inflection,
    SemanticClass,
    Other,
}

impl ErrorClass {
    pub fn name(self) -> &'static str {
        match self {
            Self::PpAttachment => "PP attachment",
            Self::NpAttachment => "NP attachment",
            Self::VpAttachment => "VP attachment",
            Self::ClauseAttachment => "Clause attachment",
            Self::ModifierAttachment => "Modifier attachment",
            Self::Coordination => "Coordination",
            Self::NpInternalStructure => "NP internal structure",
            Self::SingleWordPhrase => "Single word phrase",
            Self::DifferentLabel => "Different label",
            Self::Unary => "Unary",
            Self::XOverX => "X over X",
            Self::Root => "Root",
            Self::FunctionWord => "Function word",
            Self::Punctuation => "Punctuation",
            Self::TopicAttachment => "Topic attachment",
            Self::PartOfSpeech => "Part of speech",
            Self::Inflection => "Inflection",
            Self::SemanticClass => "Semantic class",
            Self::Other => "Other",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ErrorFound {
    pub class: ErrorClass,
    /// The missing and extra brackets that its repair mends. A tag or a link counts as one.
    pub brackets: usize,
    pub words: Range<usize>,
    /// The repair, as in: move PP “with oars” from NP to VP.
    pub description: String,
}

/// Some words between quotes, without the middle of a long run.
pub(super) fn quote(words: &[&str]) -> String {
    match words {
        [a, b, c, .., y, z] if words.len() > 6 => format!("“{a} {b} {c} … {y} {z}”"),
        _ => format!("“{}”", words.join(" ")),
    }
}
