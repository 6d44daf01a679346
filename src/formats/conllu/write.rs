//! Writing a sentence, with all that its source held beside the graph.

use super::columns::{Columns, ENHANCED, FORM, HEAD, MISC, RELATION, fields};
use super::comments::comments_over;
use super::read::SEEN_MARK;
use crate::formats::carry::Source;
use crate::formats::lines::lines;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::comments::{TEXT, comment};
use crate::treebank::dependency::surface::Fields;
use crate::treebank::dependency::{Extras, Token};

/// The fields of a row of the source.
type OldRow<'a> = Vec<&'a str>;

/// A sentence with LF between its lines. Comments and unknown columns come from `source`.
pub(in crate::formats) fn write(
    graph: &DependencyGraph,
    source: Source,
    columns: Columns,
) -> String {
    let rows = lines(source.text).filter(|line| !line.is_blank() && !columns.is_comment(line.text));
    let (old_others, old_words): (Vec<OldRow>, Vec<OldRow>) =
        rows.map(|line| fields(line.text)).partition(|row| columns.other_id(row).is_some());
    let old_forms: Vec<_> = old_words.iter().map(|row| columns.get(row, FORM)).collect();
    let forms: Vec<_> = graph.tokens().map(|token| token.form.as_str()).collect();
    let sources = source.pair(&old_forms, &forms);

    let mut all = comments_over(graph, source, columns).lines;
    let mut others = other_rows(graph, old_others, columns).into_iter().peekable();
    for (at, source) in sources.iter().enumerate().take(graph.units().len()) {
        all.extend(
            std::iter::from_fn(|| others.next_if(|other| other.0 <= at)).map(|other| other.1),
        );
        all.push(word_row(graph, at, source.map(|old| &old_words[old][..]), columns));
    }
    all.extend(others.map(|other| other.1));
    all.join("\n")
}

/// A sentence that reads back as the same graph with no source at hand, as a journal needs.
pub(in crate::formats) fn write_alone(graph: &DependencyGraph) -> String {
    let heading = match &graph.surface.comments {
        Some(comments) => {
            let seen: String = comments.seen.iter().map(|hash| format!(" {hash:x}")).collect();
            let lines: String = comments.lines.iter().flat_map(|line| [line, "\n"]).collect();
            format!("{SEEN_MARK}{seen}\n{lines}")
        }
        None if graph.is_described() => comment(TEXT, &graph.spelled()) + "\n",
        None => String::new(),
    };
    let mut rows = graph.clone();
    rows.surface.comments = None;
    heading + &write(&rows, Source::default(), Columns::default())
}

/// The multiword tokens and empty nodes, each with the number of words before it.
fn other_rows(
    graph: &DependencyGraph,
    mut old: Vec<OldRow>,
    columns: Columns,
) -> Vec<(usize, String)> {
    let nodes =
        graph.surface.empty_nodes.iter().map(|own| (own.id.word, own.id.to_string(), &own.fields));
    let tokens = graph.surface.multiwords.iter().map(|own| {
        (own.words.start, format!("{}-{}", own.words.start + 1, own.words.end), &own.fields)
    });
    let row = |(place, id, fields): (usize, String, &Fields)| {
        let Fields { token, unused: [head, relation], extras } = fields;
        let same = old.iter().position(|row| columns.get(row, FORM) == token.form);
        let old = same.map(|at| old.remove(at)).unwrap_or_default();
        (place, row(&old, [&id, head, relation], token, Some(extras), columns))
    };
    let mut rows: Vec<_> = nodes.chain(tokens).map(row).collect();
    rows.sort_by_key(|row| row.0);
    rows
}

fn word_row(graph: &DependencyGraph, at: usize, old: Option<&[&str]>, columns: Columns) -> String {
    let (unit, mut old) = (&graph.units()[at], old.unwrap_or_default().to_vec());
    let head = unit.head.number().map_or(String::new(), |head| head.to_string());
    let is_relinked =
        (columns.get(&old, HEAD), columns.get(&old, RELATION)) != (&head, &unit.relation);
    // A parser's link outdates the enhanced ones.
    if graph.extras(at).is_none() && is_relinked {
        columns.set(&mut old, ENHANCED, "");
    }
    let token = unit.tokens.first().cloned().unwrap_or_default();
    row(&old, [&(at + 1).to_string(), &head, &unit.relation], &token, graph.extras(at), columns)
}

/// Some values written over an old row.
fn row(
    old: &[&str],
    [id, head, relation]: [&str; 3],
    token: &Token,
    extras: Option<&Extras>,
    columns: Columns,
) -> String {
    let mut row = old.to_vec();
    row.resize(usize::from(columns.count), "_");
    let Token { form, lemma, tag, fine_tag, features, .. } = token;
    let values = [id, form, lemma, tag, fine_tag, features, head, relation];
    values.into_iter().enumerate().for_each(|(column, value)| columns.set(&mut row, column, value));
    if let Some(extras) = extras {
        columns.set(&mut row, ENHANCED, &extras.enhanced);
        columns.set(&mut row, MISC, &extras.misc);
    }
    row.join("\t")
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
