//! One pass over a sentence: which heads it weighs for each unit, and what it may ask of them.

use serde::{Deserialize, Serialize};

use crate::dependency::answers::{Answers, Row, Subjects};
use crate::dependency::decode;
use crate::dependency::draft::Draft;
use crate::dependency::matrix::{Link, Matrix, Order};
use crate::learn::Classifier;

const SHORTLIST_LENGTH: usize = 16;

/// A sentence in the form that its language's questions read.
pub trait Sentence: Sync {
    const ORDER: Order;

    fn len(&self) -> usize;

    /// Questions cheap enough to ask of every pair.
    fn ask_briefly(&self, link: Link, out: &mut impl Answers);

    /// The other questions about the units themselves.
    fn ask_further(&self, link: Link, out: &mut impl Answers);

    /// Questions about the links around a link.
    fn ask_of_draft(&self, link: Link, draft: &Draft, out: &mut impl Answers);
}

/// Which questions a classifier is given. Each scope includes the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scope {
    Brief,
    Full,
    Draft,
}

impl Scope {
    pub(super) fn ask(
        self,
        sentence: &impl Sentence,
        link: Link,
        draft: Option<&Draft>,
        out: &mut impl Answers,
    ) {
        sentence.ask_briefly(link, out);
        if self != Self::Brief {
            sentence.ask_further(link, out);
        }
        if let Some(draft) = draft {
            sentence.ask_of_draft(link, draft, out);
        }
    }

    pub(super) fn subjects(self, sample: &impl Sentence) -> Subjects {
        let draft = (self == Self::Draft).then(|| Draft::new((0..sample.len()).collect()));
        let mut subjects = Subjects::new();
        self.ask(sample, Link { dependent: 0, head: 0 }, draft.as_ref(), &mut subjects);
        subjects
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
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
    let draft = earlier.filter(|_| scope == Scope::Draft).map(|matrix| Draft::new(decode::best(matrix)));
    let mut contest = Contest { heads: Vec::with_capacity(sentence.len()), rows: Row::with_capacity(1024) };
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
            scope.ask(sentence, Link { dependent, head }, draft.as_ref(), &mut contest.rows);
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
        let mut matrix = earlier.cloned().unwrap_or_else(|| Matrix::uniform(S::ORDER, sentence.len()));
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
