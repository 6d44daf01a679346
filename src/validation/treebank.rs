//! The rules for a file's layout, and those that hold between the sentences of a treebank.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::comments::ParallelId;
use super::sentence::{self, Checked, Gapping};
use super::violation::{Report, Spot, Violation};
use crate::formats::{Line, excerpt, lines};

/// What is wrong in one sentence's CoNLL-U, in the order of its lines.
pub fn validate_sentence(text: &str) -> Vec<Violation> {
    let lines: Vec<_> = lines(text).filter(|line| !line.text.trim().is_empty()).collect();
    let mut seen = Seen::new(1);
    seen.add(0, sentence::check(&lines));
    seen.finish().pop().unwrap_or_default()
}

/// What is wrong in each of the files of one treebank, in the order of their lines.
pub fn validate_files(texts: &[&str]) -> Vec<Vec<Violation>> {
    let mut seen = Seen::new(texts.len());
    let check = |text| {
        let mut report = Report::default();
        let sentences = split(text, &mut report);
        (report, sentences.par_iter().map(|lines| sentence::check(lines)).collect())
    };
    let files: Vec<(Report, Vec<Checked>)> = texts.par_iter().copied().map(check).collect();
    for (file, (report, sentences)) in files.into_iter().enumerate() {
        seen.reports[file] = report;
        sentences.into_iter().for_each(|sentence| seen.add(file, sentence));
    }
    if let Some((file, line)) = seen.first_enhanced[1].filter(|_| !seen.has_enhancement) {
        let cause = "every DEPS in the treebank only repeats HEAD and DEPREL; write _ for none";
        seen.reports[file].add(Spot::line(line), "edeps-identical-to-basic-trees", cause);
    }
    seen.finish()
}

/// The lines of each sentence. Exactly one empty line follows it.
fn split<'a>(text: &'a str, report: &mut Report) -> Vec<Vec<Line<'a>>> {
    let (mut sentences, mut open) = (Vec::new(), Vec::<Line>::new());
    let has_rows = |lines: &[Line]| lines.iter().any(|line| !line.text.starts_with('#'));
    for line in lines(text) {
        if !line.text.trim().is_empty() {
            open.push(line);
            continue;
        }
        let spot = Spot::line(line.number);
        if !line.text.is_empty() {
            report.add(spot, "pseudo-empty-line", "the line looks empty, but has spaces or tabs");
        }
        match std::mem::take(&mut open) {
            lines if has_rows(&lines) => sentences.push(lines),
            lines if lines.is_empty() => report.add(spot, "empty-sentence", "a stray empty line"),
            _ => report.add(spot, "empty-sentence", "the comments above have no sentence"),
        }
    }
    if let Some(last) = open.last() {
        let cause = "the file must end with an empty line";
        report.add(Spot::line(last.number), "missing-empty-line", cause);
        sentences.extend(has_rows(&open).then_some(open));
    }
    if let Some(at) = text.find('\r') {
        let line = Spot::line(text[..at].matches('\n').count() + 1);
        report.add(line, "non-unix-newline", "lines must end in LF alone, and this one has CR");
    }
    sentences
}

/// A file, and a line in it.
type Place = (usize, usize);

/// What the sentences so far have settled for the rest.
#[derive(Default)]
struct Seen<'a> {
    /// One for each file.
    reports: Vec<Report>,
    if_features: Vec<(usize, Violation)>,
    has_features: bool,
    has_enhancement: bool,
    ends_without_space: bool,
    ids: FxHashMap<&'a str, Place>,
    parallel_ids: FxHashMap<&'a str, Place>,
    parallel_numbers: FxHashMap<&'a str, [Option<usize>; 2]>,
    /// The first sentence without an enhanced graph, and the first with one.
    first_enhanced: [Option<Place>; 2],
    first_empty_node: Option<Place>,
    first_orphan: Option<Place>,
}

impl<'a> Seen<'a> {
    fn new(files: usize) -> Self {
        Self { reports: (0..files).map(|_| Report::default()).collect(), ..Self::default() }
    }

    fn clash(&mut self, file: usize, violation: Violation, other: Place) {
        self.reports[file].0.push(Violation { other: Some(other), ..violation });
    }

    fn add(&mut self, file: usize, sentence: Checked<'a>) {
        self.reports[file].0.extend(sentence.report.0);
        self.if_features.extend(sentence.if_features.0.into_iter().map(|own| (file, own)));
        self.has_features |= sentence.has_features;
        self.has_enhancement |= sentence.has_enhancement;
        if let Some((spot, id)) = sentence.id {
            let first = *self.ids.entry(id).or_insert((file, spot.line));
            if first != (file, spot.line) {
                let cause = format!("the sent_id {} is repeated", excerpt(id));
                self.clash(file, Violation::new(spot, "non-unique-sent-id", cause), first);
            }
        }
        if let Some(id) = sentence.parallel_id {
            self.add_parallel_id(file, id);
        }
        if let Some(spot) = sentence.paragraph_start.filter(|_| self.ends_without_space) {
            let cause = "a paragraph begins, but the token before it has SpaceAfter=No";
            self.reports[file].add(spot, "spaceafter-newdocpar", cause);
        }
        self.ends_without_space = sentence.ends_without_space;
        if let Some(is_enhanced) = sentence.is_enhanced {
            self.add_graph(file, sentence.start, is_enhanced);
        }
        sentence.gapping.into_iter().for_each(|(spot, kind)| self.add_gapping(file, spot, kind));
    }

    fn add_parallel_id(&mut self, file: usize, id: ParallelId<'a>) {
        let (spot, whole) = id.whole;
        let first = *self.parallel_ids.entry(whole).or_insert((file, spot.line));
        if first != (file, spot.line) {
            let cause = format!("the parallel_id {} is repeated", excerpt(whole));
            return self.clash(file, Violation::new(spot, "non-unique-parallel-id", cause), first);
        }
        let last = self.parallel_numbers.insert(id.stem, id.numbers);
        let suffixes = [("alt", "parallel-id-alt"), ("part", "parallel-id-part")];
        for (at, (suffix, rule)) in suffixes.into_iter().enumerate() {
            let expected = match last {
                Some(last) => last[at].map(|number| number.saturating_add(1)),
                None => id.numbers[at].map(|_| 1),
            };
            if id.numbers[at] != expected {
                let needed = expected.map_or(format!("no {suffix}"), |at| format!("{suffix}{at}"));
                let cause = format!("the parallel_id {} should have {needed}", excerpt(whole));
                self.reports[file].add(spot, rule, cause);
            }
        }
    }

    /// Only the first change is reported, since half of the treebank may follow it.
    fn add_graph(&mut self, file: usize, start: Spot, is_enhanced: bool) {
        let own = &mut self.first_enhanced[usize::from(is_enhanced)];
        if own.is_some() {
            return;
        }
        *own = Some((file, start.line));
        if let Some(other) = self.first_enhanced[usize::from(!is_enhanced)] {
            let cause = match is_enhanced {
                true => "the sentence has DEPS, and the earlier ones have none",
                false => "the sentence has no DEPS, and the earlier ones do",
            };
            self.clash(file, Violation::new(start, "edeps-only-sometimes", cause), other);
        }
    }

    fn add_gapping(&mut self, file: usize, spot: Spot, kind: Gapping) {
        let (other, rule, cause) = match kind {
            Gapping::EmptyNode if self.first_empty_node.is_some() => return,
            Gapping::EmptyNode => {
                self.first_empty_node = Some((file, spot.line));
                let cause = "a treebank with orphan in DEPS cannot have an empty node";
                (self.first_orphan, "empty-node-after-eorphan", cause)
            }
            Gapping::Orphan => {
                self.first_orphan.get_or_insert((file, spot.line));
                let cause = "a treebank with empty nodes cannot have orphan in DEPS";
                (self.first_empty_node, "eorphan-after-empty-node", cause)
            }
        };
        if let Some(other) = other {
            self.clash(file, Violation::new(spot, rule, cause), other);
        }
    }

    fn finish(mut self) -> Vec<Vec<Violation>> {
        for (file, violation) in self.if_features.into_iter().filter(|_| self.has_features) {
            self.reports[file].0.push(violation);
        }
        let sorted = |Report(mut violations)| {
            violations.sort_by_key(|violation| violation.spot.line);
            violations
        };
        self.reports.into_iter().map(sorted).collect()
    }
}
