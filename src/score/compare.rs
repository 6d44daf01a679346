//! Two systems against one gold: what the second fixed and broke, and whether that could be chance.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::analysis::Pair;
use super::errors::{are_comparable, errors};
use super::{Cell, Counts, ErrorFound, Flaw, Score, Site, Table};

/// What an error of only the first system is, and one of only the second.
const FLAWS: [Flaw; 2] = [Flaw::Fixed, Flaw::Broken];
/// How much of a sentence a row shows.
const WORDS_SHOWN: usize = 12;
const RESAMPLES: usize = 10_000;
/// Fewer resamples are drawn from a treebank so large that this many sentences would be drawn.
const MOST_DRAWS: usize = 200_000_000;

#[derive(Clone, Debug)]
pub struct Comparison {
    pub scores: [Score; 2],
    /// The second system's lead in the headline score.
    pub difference: f64,
    /// Where 95% of the resampled differences lie.
    pub interval: [f64; 2],
    /// Two-sided, by the paired bootstrap (Berg-Kirkpatrick and others, 2012).
    pub p_value: f64,
    /// By class, then the sentences that were fixed, then those that were broken.
    pub tables: Vec<Table>,
}

impl Comparison {
    pub fn summary(&self) -> String {
        let ([first, second], [low, high]) =
            (self.scores.map(|score| score.main().f1()), self.interval);
        format!(
            "{first:.2} to {second:.2}: {:+.2} (95% interval {low:+.2} to {high:+.2}, p = {:.4})",
            self.difference, self.p_value
        )
    }
}

/// Both lists hold the same gold sentences.
pub fn compare(first: &[Pair], second: &[Pair]) -> Comparison {
    let scored = |pairs: &[Pair]| -> Vec<_> {
        pairs.par_iter().map(|&(gold, own)| Score::of(gold, own)).collect()
    };
    let scores = [scored(first), scored(second)];
    let counts: Vec<_> =
        scores[0].iter().zip(&scores[1]).map(|(a, b)| [a, b].map(Score::main)).collect();
    let (difference, interval, p_value) = bootstrap(&counts);

    let changes = |(&(gold, before), &(_, after)): (&Pair, &Pair)| {
        let [before, after] = [before, after]
            .map(|own| own.filter(|own| are_comparable(gold, own)).map(|own| errors(gold, own)));
        let only = |own: &[ErrorFound], other: &[ErrorFound]| -> Vec<_> {
            let is_shared = |error: &ErrorFound| {
                other.iter().any(|other| (other.class, &other.words) == (error.class, &error.words))
            };
            own.iter().filter(|error| !is_shared(error)).cloned().collect()
        };
        before.zip(after).map_or_else(Default::default, |(before, after)| {
            [only(&before, &after), only(&after, &before)]
        })
    };
    let changes: Vec<[Vec<ErrorFound>; 2]> = first.par_iter().zip(second).map(changes).collect();
    let tables = vec![
        by_class(&changes),
        by_sentence(first, &counts, &changes, 0),
        by_sentence(first, &counts, &changes, 1),
    ];
    Comparison {
        scores: scores.map(|scores| scores.into_iter().sum()),
        difference,
        interval,
        p_value,
        tables,
    }
}

fn bootstrap(counts: &[[Counts; 2]]) -> (f64, [f64; 2], f64) {
    let difference = |sample: &mut dyn Iterator<Item = &[Counts; 2]>| {
        let [first, second] =
            sample.fold([Counts::default(); 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
        second.f1() - first.f1()
    };
    let observed = difference(&mut counts.iter());
    // Each resample has its own seed, so that the number of threads changes nothing.
    let resample = |seed: usize| {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        difference(&mut counts.iter().map(|_| &counts[random.u32(..counts.len() as u32) as usize]))
    };
    let resamples = (MOST_DRAWS / counts.len().max(1)).clamp(1000, RESAMPLES);
    let mut differences: Vec<f64> = (0..resamples).into_par_iter().map(resample).collect();
    differences.sort_by(f64::total_cmp);
    let as_extreme =
        differences.iter().filter(|&&own| (own - observed).abs() >= observed.abs()).count();
    let interval = [differences[resamples / 40], differences[resamples - 1 - resamples / 40]];
    (observed, interval, (as_extreme + 1) as f64 / (resamples + 1) as f64)
}

fn by_class(changes: &[[Vec<ErrorFound>; 2]]) -> Table {
    let mut classes = BTreeMap::<_, [Vec<Site>; 2]>::new();
    for (sentence, sides) in changes.iter().enumerate() {
        for (side, error) in
            (0..2).flat_map(|side| sides[side].iter().map(move |error| (side, error)))
        {
            classes.entry(error.class).or_default()[side]
                .push(Site::new(sentence, error.words.clone()).being(FLAWS[side]));
        }
    }
    let mut table = Table::new("Changes by class", ["name", "fixed", "broken", "gain"])
        .counting([("fixed", Flaw::Fixed), ("broken", Flaw::Broken)]);
    for (class, [fixed, broken]) in classes {
        let gain = Cell::Figure(fixed.len() as f64 - broken.len() as f64, 0);
        table.push_with_sites(
            [class.name().into(), fixed.len().into(), broken.len().into(), gain],
            [fixed, broken].concat(),
        );
    }
    table.rows.sort_by_key(|row| Reverse(row.sites.len()));
    table
}

/// The sentences that have more errors from the system at `side` than from the other, by how many
/// more.
fn by_sentence(
    pairs: &[Pair],
    counts: &[[Counts; 2]],
    changes: &[[Vec<ErrorFound>; 2]],
    side: usize,
) -> Table {
    let excess = |&sentence: &usize| {
        counts[sentence][side].errors().saturating_sub(counts[sentence][1 - side].errors())
    };
    let mut sentences: Vec<_> = (0..counts.len()).filter(|sentence| excess(sentence) > 0).collect();
    sentences.sort_by_key(|sentence| Reverse(excess(sentence)));
    let mut table =
        Table::new(["Sentences fixed", "Sentences broken"][side], ["first", "second", "words"]);
    for sentence in sentences {
        let words = pairs[sentence].0.words();
        let changed =
            changes[sentence][side].first().map_or(0..words.len(), |error| error.words.clone());
        let site = Site::new(sentence, changed).being(FLAWS[side]);
        let more = if words.len() > WORDS_SHOWN { " …" } else { "" };
        let opening = words[..words.len().min(WORDS_SHOWN)].join(" ") + more;
        let [first, second] = counts[sentence].map(|counts| Cell::from(counts.f1()));
        table.push_with_sites([first, second, opening.into()], vec![site]);
    }
    table
}
