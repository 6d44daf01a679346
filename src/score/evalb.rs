//! The report of evalb (Sekine and Collins), with its own rules: each tree's tags say what is
//! punctuation, and a sentence whose words then differ is left out.

use std::fmt::Write;

use super::brackets::shared;
use super::{Counts, Parameters, percent};
use crate::treebank::{Label, PhraseTree};

const RULE: &str = "============================================================================\n";

/// One side of a sentence, as evalb sees it.
#[derive(Default)]
struct Reading<'a> {
    length: usize,
    words: Vec<&'a str>,
    tags: Vec<&'a str>,
    brackets: Vec<(usize, usize, &'a str)>,
    /// The words with a QUOTE_LABEL, by their positions among all words, and whether each was
    /// deleted.
    quotes: Vec<(usize, bool)>,
}

impl<'a> Reading<'a> {
    /// The words at the positions in `spared` are kept, whatever their tags.
    fn new(trees: &[&'a PhraseTree], parameters: &'a Parameters, spared: &[usize]) -> Self {
        let (mut reading, mut earlier_words) = (Self::default(), 0);
        for tree in trees {
            let mut words_before = Vec::with_capacity(tree.node_count() + 1);
            for node in tree.nodes() {
                words_before.push(reading.words.len());
                if tree.is_leaf(node) {
                    let tag = tree.tag(node).unwrap_or("");
                    reading.length += usize::from(parameters.counts_for_length(tag));
                    let position = earlier_words + tree.span(node).start;
                    let is_quote = parameters.is_quote(tag, tree.text(node));
                    reading.quotes.extend(is_quote.then(|| (position, parameters.is_deleted(tag))));
                    if !parameters.is_deleted(tag) || is_quote && spared.contains(&position) {
                        reading.words.push(parameters.word(tree.text(node)));
                        reading.tags.push(parameters.label(tag));
                    }
                }
            }
            words_before.push(reading.words.len());
            earlier_words += tree.word_count();
            let outer = tree.outer().filter(|label| !label.is_empty()).map(|_| tree.root());
            for node in outer.into_iter().chain(tree.nodes().filter(|&node| tree.is_phrase(node))) {
                let (start, end, label) = (
                    words_before[node.index()],
                    words_before[tree.end(node)],
                    Label::category_of(tree.text(node)),
                );
                if start < end && !parameters.is_deleted(label) {
                    reading.brackets.push((
                        start,
                        end,
                        if parameters.is_labelled { parameters.label(label) } else { "" },
                    ));
                }
            }
        }
        reading
    }

    /// Where the lengths differ, a quote that only one side deleted is put back.
    fn pair(
        gold: &'a PhraseTree,
        test: &[&'a PhraseTree],
        parameters: &'a Parameters,
    ) -> [Self; 2] {
        let read =
            |spared: &[usize]| [&[gold], test].map(|trees| Self::new(trees, parameters, spared));
        let [gold, test] = read(&[]);
        let disputed =
            gold.quotes.iter().filter(|(at, is_deleted)| test.quotes.contains(&(*at, !is_deleted)));
        let disputed: Vec<_> = disputed.map(|(at, _)| *at).collect();
        if gold.words.len() == test.words.len() || disputed.is_empty() {
            [gold, test]
        } else {
            read(&disputed)
        }
    }

    /// evalb's words for how a parser's sentence differs from this one.
    fn mismatch(&self, test: &Self) -> Option<String> {
        match self.words.iter().zip(&test.words).find(|(own, other)| own != other) {
            _ if test.words.is_empty() => None,
            _ if self.words.len() != test.words.len() => {
                Some(format!("Length unmatch ({}|{})", self.words.len(), test.words.len()))
            }
            differing => differing.map(|(own, other)| format!("Words unmatch ({own}|{other})")),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Valid = 0,
    Error = 1,
    Skipped = 2,
}

#[derive(Clone, Copy, Default)]
struct Outcome {
    length: usize,
    status: Status,
    brackets: Counts,
    crossing: usize,
    words: usize,
    right_tags: usize,
}

impl Outcome {
    fn new(gold: &Reading, test: &Reading) -> Self {
        let unscored = |status| Self { length: gold.length, status, ..Self::default() };
        if test.words.is_empty() {
            return unscored(Status::Skipped);
        } else if gold.words != test.words {
            return unscored(Status::Error);
        }
        let crosses = |&&(start, end, _): &&(usize, usize, &str)| {
            gold.brackets.iter().any(|&(from, to, _)| {
                from < start && start < to && to < end || start < from && from < end && end < to
            })
        };
        let matched = shared(gold.brackets.iter(), test.brackets.iter());
        Self {
            brackets: Counts { gold: gold.brackets.len(), predicted: test.brackets.len(), matched },
            crossing: test.brackets.iter().filter(crosses).count(),
            words: gold.words.len(),
            right_tags: gold.tags.iter().zip(&test.tags).filter(|(a, b)| a == b).count(),
            ..unscored(Status::Valid)
        }
    }

    fn total<'a>(outcomes: impl Iterator<Item = &'a Self>) -> Self {
        outcomes.fold(Self::default(), |total, outcome| Self {
            brackets: total.brackets + outcome.brackets,
            crossing: total.crossing + outcome.crossing,
            words: total.words + outcome.words,
            right_tags: total.right_tags + outcome.right_tags,
            ..total
        })
    }
}

/// Each pair is a gold tree and the trees on the parser's line for it: one as a rule, none for a
/// failure. Beside the report come the lines for standard error.
pub fn evalb_report(
    pairs: &[(&PhraseTree, Vec<&PhraseTree>)],
    parameters: &Parameters,
) -> (String, Vec<String>) {
    let (mut outcomes, mut complaints) = (Vec::new(), Vec::new());
    for (id, (gold, test)) in (1..).zip(pairs) {
        let [gold, test] = Reading::pair(gold, test, parameters);
        outcomes.push(Outcome::new(&gold, &test));
        complaints.extend(gold.mismatch(&test).map(|cause| format!("{id} : {cause}")));
    }
    if let Some(most) = parameters.most_errors.filter(|&most| complaints.len() > most) {
        let count = complaints.len();
        complaints.push(format!(
            "warning: {count} errors are more than MAX_ERROR {most}, where evalb gives up; this report covers the whole file"
        ));
    }
    (report(&outcomes, parameters), complaints)
}

fn report(outcomes: &[Outcome], parameters: &Parameters) -> String {
    let mut report = "  Sent.                        Matched  Bracket   Cross        Correct Tag\n"
        .to_owned()
        + " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy\n"
        + RULE;
    for (id, Outcome { length, status, brackets, crossing, words, right_tags }) in
        (1..).zip(outcomes)
    {
        let Counts { gold, predicted, matched } = brackets;
        _ = write!(
            report,
            "{id:4}  {length:3}    {}  {:6.2} {:6.2}",
            *status as u8,
            brackets.recall(),
            brackets.precision()
        );
        _ = write!(report, "   {matched:3}    {gold:3}  {predicted:3}    {crossing:3}");
        _ = writeln!(report, "   {words:4}  {right_tags:4}   {:6.2}", percent(*right_tags, *words));
    }
    let Outcome { brackets, crossing, words, right_tags, .. } = Outcome::total(outcomes.iter());
    let Counts { gold, predicted, matched } = brackets;
    _ = write!(report, "{RULE}{:16}{:6.2} {:6.2}", "", brackets.recall(), brackets.precision());
    _ = write!(report, " {matched:6} {gold:5} {predicted:5}  {crossing:5}");
    _ = writeln!(
        report,
        "  {words:5} {right_tags:5}   {:6.2}\n=== Summary ===",
        percent(right_tags, words)
    );
    let short: Vec<_> =
        outcomes.iter().copied().filter(|outcome| outcome.length <= parameters.cutoff).collect();
    report + &summary("All", outcomes) + &summary(&format!("len<={}", parameters.cutoff), &short)
}

fn summary(title: &str, outcomes: &[Outcome]) -> String {
    let having = |status| outcomes.iter().filter(move |outcome| outcome.status == status);
    let (total, valid) = (Outcome::total(outcomes.iter()), having(Status::Valid).count());
    let share = |test: fn(&Outcome) -> bool| {
        percent(having(Status::Valid).filter(|outcome| test(outcome)).count(), valid)
    };
    let counts = [
        ("Number of sentence", outcomes.len()),
        ("Number of Error sentence", having(Status::Error).count()),
        ("Number of Skip  sentence", having(Status::Skipped).count()),
        ("Number of Valid sentence", valid),
    ];
    let figures = [
        ("Bracketing Recall", total.brackets.recall()),
        ("Bracketing Precision", total.brackets.precision()),
        ("Bracketing FMeasure", total.brackets.f1()),
        ("Complete match", share(|outcome| outcome.brackets.errors() == 0)),
        ("Average crossing", total.crossing as f64 / valid.max(1) as f64),
        ("No crossing", share(|outcome| outcome.crossing == 0)),
        ("2 or less crossing", share(|outcome| outcome.crossing <= 2)),
        ("Tagging accuracy", percent(total.right_tags, total.words)),
    ];
    let counts = counts.map(|(name, count)| format!("{name:26}= {count:6}\n"));
    let figures = figures.map(|(name, figure)| format!("{name:26}= {figure:6.2}\n"));
    format!("\n-- {title} --\n{}{}", counts.concat(), figures.concat())
}
