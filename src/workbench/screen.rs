//! The five screens.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Screen {
    Sentences,
    #[default]
    Compare,
    Errors,
    Model,
    Patterns,
}

impl Screen {
    pub const ALL: [Self; 5] =
        [Self::Sentences, Self::Compare, Self::Errors, Self::Model, Self::Patterns];
}
