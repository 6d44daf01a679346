//! One pass over a sentence: which heads it weighs for each unit, and what it may ask of them.

use crate::dependency::base_parse::BaseParse;
use crate::dependency::decode;
use crate::dependency::matrix::{Link, Matrix, Order};
use crate::learn::Classifier;
use crate::learn::answers::worded;
use crate::learn::answers::{Answers, Features, Row};
use crate::stored::{self, LoadError, mirror, require};
use crate::wording::Catalog;

const SHORTLIST_LENGTH: usize = 16;

/// A sentence in the form that its language's questions read.
pub trait Sentence: Sync {
    const ORDER: Order;
    const CATALOG: &'static Catalog;

    fn len(&self) -> usize;

    /// Questions cheap enough to ask of every pair.
    fn ask_briefly(&self, link: Link, out: &mut impl Answers);

    /// The other questions about the units themselves.
    fn ask_further(&self, link: Link, out: &mut impl Answers);

    /// Questions about the links around a link.
    fn ask_of_base_parse(&self, link: Link, base_parse: &BaseParse, out: &mut impl Answers);
}

/// Which questions a classifier is given. Each scope includes the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Brief,
    Full,
    /// Also about the links around it in the parse of the pass before.
    Stacked,
}

impl Scope {
    pub(super) fn ask(
        self,
        sentence: &impl Sentence,
        link: Link,
        base_parse: Option<&BaseParse>,
        out: &mut impl Answers,
    ) {
        sentence.ask_briefly(link, out);
        if self != Self::Brief {
            sentence.ask_further(link, out);
        }
        if let Some(base_parse) = base_parse {
            sentence.ask_of_base_parse(link, base_parse, out);
        }
    }

    pub(super) fn features<S: Sentence>(self, sample: &S) -> Features {
        let base_parse =
            (self == Self::Stacked).then(|| BaseParse::new((0..sample.len()).collect()));
        let mut features = Features::new();
        self.ask(sample, Link { dependent: 0, head: 0 }, base_parse.as_ref(), &mut features);
        worded(features, S::CATALOG)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pass {
    pub scope: Scope,
    /// A head takes part if the passes before gave it this share of their favourite's probability.
    pub shortlist: f32,
    pub ranker: Classifier,
}

/// The heads that a pass weighs for one unit, and their rows.
#[derive(Clone)]
pub(super) struct Contest {
    pub heads: Vec<usize>,
    pub rows: Row,
}

/// Sets out each unit's contest in a pass. In the first pass every open head takes part.
pub(super) fn contests<S: Sentence>(
    scope: Scope,
    share: f32,
    sentence: &S,
    earlier: Option<&Matrix>,
    mut hold: impl FnMut(usize, &Contest),
) {
    let base_parse = earlier
        .filter(|_| scope == Scope::Stacked)
        .map(|matrix| BaseParse::new(decode::best(matrix)));
    let mut contest =
        Contest { heads: Vec::with_capacity(sentence.len()), rows: Row::with_capacity(1024) };
    for dependent in 0..sentence.len() {
        contest.heads.clear();
        contest.heads.extend(S::ORDER.candidates(dependent, sentence.len()));
        if let Some(matrix) = earlier {
            shortlist(&mut contest.heads, matrix.row(dependent), share);
            if contest.heads.len() < 2 {
                continue;
            }
        }
        contest.rows.clear();
        for &head in &contest.heads {
            scope.ask(sentence, Link { dependent, head }, base_parse.as_ref(), &mut contest.rows);
        }
        hold(dependent, &contest);
    }
}

fn shortlist(heads: &mut Vec<usize>, row: &[f32], share: f32) {
    let bar = share * row.iter().copied().fold(0.0, f32::max);
    heads.retain(|&head| row[head] >= bar);
    if heads.len() > SHORTLIST_LENGTH {
        heads.sort_by(|&a, &b| row[b].total_cmp(&row[a]));
        heads.truncate(SHORTLIST_LENGTH);
    }
}

pub(super) fn is_shortlisted(head: usize, row: &[f32], share: f32) -> bool {
    let mut heads = (0..row.len()).collect();
    shortlist(&mut heads, row, share);
    heads.contains(&head)
}

impl Pass {
    pub fn run<S: Sentence>(
        &self,
        sentence: &S,
        earlier: Option<&Matrix>,
        mut watch: impl FnMut(usize, &Contest),
    ) -> Matrix {
        let mut matrix =
            earlier.cloned().unwrap_or_else(|| Matrix::uniform(S::ORDER, sentence.len()));
        let mut probabilities = Vec::with_capacity(sentence.len());
        contests(self.scope, self.shortlist, sentence, earlier, |dependent, contest| {
            if contest.heads.len() > 1 {
                self.ranker.probabilities(&contest.rows, &mut probabilities);
                matrix.share_out(dependent, &contest.heads, &probabilities);
            }
            watch(dependent, contest);
        });
        matrix
    }
}

mirror!(Scope, stored::Scope: Brief, Full, Stacked);

impl Pass {
    pub fn to_stored(&self) -> stored::Pass {
        stored::Pass {
            scope: self.scope.into(),
            shortlist: self.shortlist,
            ranker: self.ranker.to_stored(),
        }
    }

    pub fn from_stored(stored: stored::Pass, sample: &impl Sentence) -> Result<Self, LoadError> {
        require(stored.ranker.classes.is_empty())?;
        let scope = Scope::from(stored.scope);
        let ranker = Classifier::from_stored(stored.ranker, scope.features(sample))?;
        Ok(Self { scope, shortlist: stored.shortlist, ranker })
    }
}
