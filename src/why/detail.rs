//! Which lines of a panel there is room for.

/// How much of a panel to give. The first line, any warning and the sum of the reasons that are
/// left out always come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Detail {
    pub reasons: usize,

    pub change: bool,
    pub opinions: bool,
    pub patterns: usize,
    pub path: bool,
    /// Each step of the path, and each other opinion, on a line of its own.
    pub steps: bool,
    /// The summary of the precedents, and then each of them.
    pub precedents: usize,
    pub glosses: bool,
}

impl Detail {
    pub const FULL: Self = Self {
        reasons: 8,

        change: true,
        opinions: true,
        patterns: usize::MAX,
        path: true,
        steps: true,
        precedents: usize::MAX,
        glosses: true,
    };
    /// For a printed list of many decisions.
    pub const BRIEF: Self =
        Self { reasons: 4, steps: false, glosses: false, patterns: 2, ..Self::FULL };

    /// What to add, the most needed first.
    const GROWTH: [fn(&mut Self); 18] = [
        |own| own.reasons += 1,
        |own| own.reasons += 1,
        |own| own.reasons += 1,
        |own| own.patterns += 1,
        |own| own.change = true,
        |own| own.opinions = true,
        |own| own.path = true,
        |own| own.reasons += 1,
        |own| own.precedents += 1,
        |own| own.glosses = true,
        |own| own.precedents += 1,
        |own| own.precedents += 1,
        |own| own.reasons += 1,
        |own| own.patterns += 2,
        |own| own.precedents += 1,
        |own| own.reasons += 1,
        |own| own.steps = own.path,
        |own| own.precedents += 4,
    ];

    /// The most that `fits`. Lines are left out whole, and never cut.
    pub fn fitting(fits: impl Fn(Self) -> bool) -> Self {
        Self::GROWTH.iter().fold(Self::default(), |detail, add| {
            let mut more = detail;
            add(&mut more);
            if fits(more) { more } else { detail }
        })
    }
}
