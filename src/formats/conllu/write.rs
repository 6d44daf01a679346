//! Writing a sentence, with all that its source held beside the graph.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::columns::{Columns, ENHANCED, FORM, HEAD, ID, MISC, RELATION, fields};
use super::read::word_lines;
use crate::formats::carry::{self, Source};
use crate::formats::lines::lines;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::Extras;

const ID_COMMENT: &str = "# sent_id = ";
const TEXT_COMMENT: &str = "# text =";

/// The ids of a file's sentences.
pub(in crate::formats) fn ids(text: &str) -> FxHashSet<&str> {
    lines(text).filter_map(|line| line.text.strip_prefix(ID_COMMENT)).collect()
}

/// A sentence with LF between its lines. Comments, multiword tokens, empty nodes and unknown
/// columns come from `source`.
pub(in crate::formats) fn write(
    graph: &DependencyGraph,
    source: Source,
    columns: Columns,
) -> String {
    // The lines that are not words, each with the number of old words before it.
    let (mut old_rows, mut old_others) = (Vec::new(), Vec::new());
    for line in lines(source.text).filter(|line| !line.is_blank()).map(|line| line.text) {
        let row = (!columns.is_comment(line)).then(|| fields(line));
        match row.filter(|row| columns.other_id(row).is_none()) {
            Some(row) => old_rows.push(row),
            None => old_others.push((old_rows.len(), line)),
        }
    }
    let old_forms: Vec<_> = old_rows.iter().map(|row| columns.get(row, FORM)).collect();
    let forms: Vec<_> = graph.tokens().map(|token| token.form.as_str()).collect();
    let sources = source.pair(&old_forms, &forms);
    let is_part = forms.len() < old_forms.len() && sources.iter().all(Option::is_some);
    let moved =
        Moved { destinations: carry::destinations(&sources, old_rows.len()), sources, is_part };

    let is_respelt = old_forms != forms && old_forms.concat() != forms.concat();
    let mut others: Vec<(usize, String)> = Vec::new();
    for (words_before, line) in old_others {
        let place = words_before.checked_sub(1).map_or(0, |last| moved.destinations[last] + 1);
        match line.strip_prefix(ID_COMMENT) {
            _ if !columns.is_comment(line) => others.extend(moved.other_row(line, columns)),
            Some(id) => others.push((place, format!("{ID_COMMENT}{}", source.free_id(id)))),
            None if source.part > 0
                && (line.starts_with("# newdoc") || line.starts_with("# newpar")) => {}
            None => others.push((place, line.to_owned())),
        }
    }
    others.sort_by_key(|other| other.0);
    if is_respelt
        && let Some(at) = others.iter().position(|other| other.1.starts_with(TEXT_COMMENT))
    {
        others[at].1 = format!("{TEXT_COMMENT} {}", running_text(graph, &others, columns));
    }

    let mut text = String::with_capacity(source.text.len() + 64);
    let mut others = others.iter().peekable();
    for (at, source) in moved.sources.iter().enumerate().take(graph.units().len()) {
        text.extend(
            std::iter::from_fn(|| others.next_if(|other| other.0 <= at))
                .flat_map(|other| [&*other.1, "\n"]),
        );
        text.extend([&word_row(graph, at, source.map(|old| &old_rows[old][..]), columns), "\n"]);
    }
    text.extend(others.flat_map(|other| [&*other.1, "\n"]));
    text.pop();
    text
}

/// The text of two sentences as that of one, under the first one's id. Only what [`write`] takes
/// from a source is renumbered.
pub(in crate::formats) fn joined_source(first: &str, second: &str, columns: Columns) -> String {
    let (first, second) = (&*columns.plain(first), &*columns.plain(second));
    let (offset, count) = (word_lines(first, columns).count(), word_lines(second, columns).count());
    let sources = (0..offset + count).map(|new| new.checked_sub(offset)).collect();
    let moved = Moved { sources, destinations: (offset..offset + count).collect(), is_part: false };
    let later = |start: &str| lines(second).find_map(|line| line.text.strip_prefix(start));
    let (mut comments, mut rows) = (String::new(), String::new());
    for line in lines(first).map(|line| line.text) {
        let more = later(TEXT_COMMENT).filter(|_| line.starts_with(TEXT_COMMENT)).unwrap_or("");
        _ = writeln!(
            if columns.is_comment(line) { &mut comments } else { &mut rows },
            "{line}{more}"
        );
    }
    for line in lines(second).map(|line| line.text) {
        if columns.other_id(&fields(line)).is_some() && !columns.is_comment(line) {
            rows.extend(moved.other_row(line, columns).map(|(_, row)| row + "\n"));
        } else if ![ID_COMMENT, TEXT_COMMENT, "# newdoc", "# newpar"]
            .iter()
            .any(|start| line.starts_with(start))
        {
            _ = writeln!(
                if columns.is_comment(line) { &mut comments } else { &mut rows },
                "{line}"
            );
        }
    }
    comments + &rows
}

fn word_row(graph: &DependencyGraph, at: usize, old: Option<&[&str]>, columns: Columns) -> String {
    let unit = &graph.units()[at];
    let mut row = old.unwrap_or_default().to_vec();
    row.resize(usize::from(columns.count), "_");
    let id = (at + 1).to_string();
    let head = unit.head.number().map_or(String::new(), |head| head.to_string());
    match graph.extras(at) {
        Some(extras) => {
            columns.set(&mut row, ENHANCED, &extras.enhanced);
            columns.set(&mut row, MISC, &extras.misc);
        }
        // A parser's link outdates the enhanced ones.
        None if (columns.get(&row, HEAD), columns.get(&row, RELATION))
            != (&head, &unit.relation) =>
        {
            columns.set(&mut row, ENHANCED, "");
        }
        None => {}
    }
    for token in unit.tokens.iter().take(1) {
        let values = [
            id.as_str(),
            &token.form,
            &token.lemma,
            &token.tag,
            &token.fine_tag,
            &token.features,
            &head,
            &unit.relation,
        ];
        values
            .into_iter()
            .enumerate()
            .for_each(|(column, value)| columns.set(&mut row, column, value));
    }
    row.join("\t")
}

/// The text as it was written: a multiword token among `others` stands for its words.
fn running_text(graph: &DependencyGraph, others: &[(usize, String)], columns: Columns) -> String {
    let (mut text, mut at) = (String::new(), 0);
    while let Some(unit) = graph.units().get(at) {
        let rows = others.iter().filter(|other| other.0 == at && !columns.is_comment(&other.1));
        let token = rows.map(|other| fields(&other.1)).find_map(|row| {
            let last = columns.get(&row, ID).split_once('-')?.1.parse::<usize>().ok()?;
            Some((columns.get(&row, FORM).to_owned(), columns.get(&row, MISC), last))
        });
        let (form, misc, end) = token.unwrap_or_else(|| {
            (unit.text(), graph.extras(at).map_or("", |extras| &extras.misc), 0)
        });
        text.extend([&*form, if misc.contains("SpaceAfter=No") { "" } else { " " }]);
        at = end.max(at + 1);
    }
    text.trim_ascii_end().to_owned()
}

/// How the words of a source sentence moved.
struct Moved {
    sources: Vec<Option<usize>>,
    destinations: Vec<usize>,
    /// The sentence was split, so the words that are gone are in another.
    is_part: bool,
}

impl Moved {
    /// The new position of a word that is still there, from its old id.
    fn kept(&self, id: &str) -> Option<usize> {
        let old = id.parse::<usize>().ok()?.checked_sub(1)?;
        let new = *self.destinations.get(old)?;
        (self.sources.get(new) == Some(&Some(old))).then_some(new)
    }

    /// Where an old word is now, or the word that took it in.
    fn position(&self, old: usize) -> Option<usize> {
        let new = *self.destinations.get(old)?;
        (!self.is_part || self.sources.get(new) == Some(&Some(old))).then_some(new)
    }

    /// A multiword token or empty node, renumbered. It goes when the words that it names have gone.
    fn other_row(&self, line: &str, columns: Columns) -> Option<(usize, String)> {
        let mut row = fields(line);
        let id = columns.get(&row, ID);
        let (place, id) = match (id.split_once('-'), id.split_once('.')) {
            (Some((first, last)), _) => {
                let first = self.kept(first)?;
                (first, format!("{}-{}", first + 1, self.kept(last)? + 1))
            }
            (_, Some(("0", _))) if self.is_part && self.kept("1").is_none() => return None,
            (_, Some(("0", part))) => {
                let word = self.kept("1").unwrap_or(0);
                (word, format!("{word}.{part}"))
            }
            (None, None) => (0, id.to_owned()),
            (_, Some((word, part))) => {
                let word = self.position(word.parse::<usize>().ok()?.checked_sub(1)?)? + 1;
                (word, format!("{word}.{part}"))
            }
        };
        let enhanced = Extras::renumbered(columns.get(&row, ENHANCED), |old| self.position(old));
        columns.set(&mut row, ID, &id);
        columns.set(&mut row, ENHANCED, &enhanced);
        Some((place, row.join("\t")))
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::Document;
    use crate::treebank::edit::{joined, split};

    const TWO: &str = "# newdoc\n# sent_id = a\n# text = Row!\n\
        1\tRow\trow\tVERB\t_\t_\t0\troot\t0:root\tSpaceAfter=No\n2\t!\t!\tPUNCT\t_\t_\t1\tpunct\t1:punct\t_\n\n\
        # sent_id = a-2\n# text = It's late\n1-2\tIt's\t_\t_\t_\t_\t_\t_\t_\t_\n\
        1\tIt\tit\tPRON\t_\t_\t3\tnsubj\t2.1:nsubj|3:nsubj\t_\n2\t's\tbe\tAUX\t_\t_\t3\tcop\t3:cop\t_\n\
        2.1\tgot\tget\tVERB\t_\t_\t_\t_\t3:cop\t_\n3\tlate\tlate\tADJ\t_\t_\t0\troot\t0:root\t_\n\n";

    #[test]
    fn a_join_keeps_the_lines_that_are_not_words_and_a_split_shares_them_out() {
        let two = Document::from_text("two.conllu", TWO);
        let sentences: Vec<_> = two.annotations().collect();
        let both = joined(sentences[0], sentences[1]).unwrap();
        let text =
            String::from_utf8(two.to_bytes(&[(0, vec![&both]), (1, vec![])]).unwrap()).unwrap();
        for line in [
            "# text = Row! It's late\n1\t",
            "\n3-4\tIt's\t",
            "\t4.1:nsubj|5:nsubj\t",
            "\t1:parataxis\t",
        ] {
            assert!(text.contains(line), "{line} is not in {text}");
        }
        let [row, mark] = split(sentences[0], 1).unwrap();
        let three = String::from_utf8(two.to_bytes(&[(0, vec![&row, &mark])]).unwrap()).unwrap();
        assert_eq!(
            Vec::from_iter(three.lines().filter_map(|line| line.strip_prefix("# sent_id = "))),
            ["a", "a-3", "a-2"]
        );
        let [first, second] = split(&both, 2).unwrap();
        let again = Document::from_text("one.conllu", text)
            .to_bytes(&[(0, vec![&first, &second])])
            .unwrap();
        assert_eq!(String::from_utf8(again).unwrap(), TWO);
    }
}
