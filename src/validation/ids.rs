//! Level 1: words count up from 1, and ranges and empty nodes stand in their places.

use super::rows::{Id, Row};
use super::violation::Report;
use crate::formats::excerpt;

/// Says whether every id is well formed and the words are in sequence.
pub fn check_words(rows: &[Row], report: &mut Report) -> bool {
    let before = report.0.len();
    for row in rows.iter().filter(|row| row.id == Id::Invalid) {
        let cause = format!("the ID {} is not like 3, 3-4 or 3.1", excerpt(row.columns[0]));
        report.add(row.spot, "invalid-word-id", cause);
    }
    let mut words = rows.iter().filter(|row| row.is_word()).zip(1..);
    if let Some((row, expected)) = words.find(|(row, expected)| row.id != Id::Word(*expected)) {
        let cause = format!("expected word {expected}, found the ID {}", row.columns[0]);
        report.add(row.spot, "word-id-sequence", cause);
    }
    report.0.len() == before
}

/// Says whether every multiword token has words of its own.
pub fn check_ranges(rows: &[Row], report: &mut Report) -> bool {
    let (before, count) = (report.0.len(), rows.iter().filter(|row| row.is_word()).count());
    let (mut last_word, mut is_covered) = (0, vec![false; count + 1]);
    for row in rows {
        let (first, last) = match row.id {
            Id::Range(first, last) => (first, last),
            Id::Word(word) => {
                last_word = word;
                continue;
            }
            _ => continue,
        };
        let mut add = |rule, cause: &str| {
            report.add(row.spot, rule, format!("the range {first}-{last} {cause}"));
        };
        if first <= last_word {
            add("misplaced-word-interval", "must stand before its first word");
        } else if last < first {
            add("reversed-word-interval", "ends before it begins");
        } else if last > count {
            add("word-interval-out", &format!("goes past the last word, which is {count}"));
        } else {
            if is_covered[first..=last].contains(&true) {
                add("overlapping-word-intervals", "overlaps another");
            }
            is_covered[first..=last].fill(true);
        }
    }
    report.0.len() == before
}

pub fn check_empty_nodes(rows: &[Row], report: &mut Report) {
    let (mut last_word, mut next_part, mut last_range) = (0, 1, 0);
    for row in rows {
        match row.id {
            Id::Word(word) => (last_word, next_part) = (word, 1),
            Id::Range(first, _) => (last_range, next_part) = (first, 1),
            Id::Empty(word, part) => {
                let mut add = |cause: String| {
                    let cause = format!("the empty node {word}.{part} {cause}");
                    report.add(row.spot, "misplaced-empty-node", cause);
                };
                if word == last_word && word < last_range {
                    add("must stand before the multiword token".to_owned());
                } else if (word, part) != (last_word, next_part) {
                    add(format!("stands in the place of {last_word}.{next_part}"));
                }
                next_part += 1;
            }
            Id::Invalid => {}
        }
    }
}
