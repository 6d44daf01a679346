//! Puts corrected sentences back into a file of one sentence a line, whose empty lines are
//! paragraph breaks.

use std::ops::Range;

use super::carry::Source;
use super::lines::{count_endings, first_ending, is_padding};
use super::penn::Layout;
use super::{Document, Format, Replacement, detokenizer, knp};
use crate::treebank::{Annotation, AnnotationKind};

/// So many line ends in a row make an empty line.
const BREAK: usize = 2;

/// What stands above a sentence in the new file.
#[derive(Clone, Copy)]
struct Above {
    format: Format,
    /// The line ends that the old file had between the two.
    endings: usize,
}

impl Above {
    /// The line ends still to be written, where CoNLL-U needs an empty line on either side.
    fn lacking_endings(self, below: Option<Format>) -> usize {
        let is_conllu = |format| matches!(format, Format::Conllu(_));
        let needs_break = is_conllu(self.format) || below.is_some_and(is_conllu);
        if needs_break { BREAK.saturating_sub(self.endings) } else { 0 }
    }
}

impl Document {
    /// The stretches of the text that change, in order, each with its new text.
    pub(super) fn line_changes(&self, replacements: &[Replacement]) -> Vec<(Range<usize>, String)> {
        let count = self.sentences().len();
        let mut replaced: Vec<Option<&[&Annotation]>> = vec![None; count];
        for (slot, parts) in
            replacements.iter().filter(|replacement| !self.is_unchanged(replacement))
        {
            replaced[*slot] = Some(parts);
        }
        let next_kept =
            |from| (from..count).find(|&slot| replaced[slot].is_none_or(|parts| !parts.is_empty()));
        let removal = |range: Range<usize>| (!range.is_empty()).then(|| (range, String::new()));
        let (mut changes, mut above, mut next) = (Vec::new(), None, next_kept(0));
        let end_of_run = |next: Option<usize>| self.gap_after(next.unwrap_or(count) - 1).end;
        if count > 0 && next != Some(0) {
            changes.extend(removal(self.sentences()[0].range.start..end_of_run(next)));
        }
        while let Some(slot) = next {
            next = next_kept(slot + 1);
            // Of the gaps around the lines that go, the widest stays, so that no paragraph runs
            // into the next.
            let endings = |gap: &Range<usize>| count_endings(&self.text()[gap.clone()]);
            let gaps = (slot..next.unwrap_or(count)).rev().map(|slot| self.gap_after(slot));
            let gap = gaps.max_by_key(endings).unwrap_or_default();
            let mut own = Above { format: self.format(), endings: endings(&gap) };
            let range = self.sentences()[slot].range.clone();
            if let Some(parts) = replaced[slot] {
                let following = (slot + 1..count).take_while(|&later| replaced[later].is_some());
                let ending =
                    first_ending(&self.text()[range.start..]).or(first_ending(self.text()));
                own.format = self.format().suiting(parts[parts.len() - 1]);
                let text = self.written(slot, parts, following, above)
                    + &"\n".repeat(own.lacking_endings(None));
                changes.push((range.clone(), text.replace('\n', ending.unwrap_or("\n"))));
            }
            changes.extend(
                removal(range.end..gap.start).into_iter().chain(removal(gap.end..end_of_run(next))),
            );
            above = Some(own);
        }
        changes
    }

    /// The line end of a sentence, and the empty lines after it.
    fn gap_after(&self, slot: usize) -> Range<usize> {
        let start = self.sentences()[slot].range.end;
        let end_of_padding =
            || self.text().len() - self.text()[start..].trim_start_matches(is_padding).len();
        start..self.sentences().get(slot + 1).map_or_else(end_of_padding, |next| next.range.start)
    }

    /// What takes the place of one line, with LF between its lines. It may have words of the
    /// `following` slots.
    fn written(
        &self,
        slot: usize,
        parts: &[&Annotation],
        following: impl Iterator<Item = usize>,
        mut above: Option<Above>,
    ) -> String {
        let (own_format, line) = (self.format(), self.source(slot));
        let is_raw =
            |part: &Annotation| [part.kind(), own_format.kind()] == [AnnotationKind::Words; 2];
        let spelled = parts.iter().any(|part| is_raw(part)).then(|| {
            let words: Vec<_> = parts.iter().flat_map(|part| part.words()).collect();
            detokenizer::spell(&words, line, following.map(|later| self.source(later)), own_format)
        });
        let (mut text, mut words_before) = (String::new(), 0);
        for (part, annotation) in parts.iter().enumerate() {
            let (format, words) = (own_format.suiting(annotation), annotation.word_count());
            if let Some(above) = above {
                // A line's last sentence has already ended itself.
                let has_ended = part == 0 && above.lacking_endings(None) > 0;
                let lacking = if has_ended { 0 } else { above.lacking_endings(Some(format)) };
                text += &"\n".repeat(usize::from(part > 0) + lacking);
                text += &heading(above, format, self.sentences()[slot].line());
            }
            match spelled.as_ref().filter(|_| is_raw(annotation)) {
                Some(spelled) => {
                    let indentation =
                        &line[..line.len() - line.trim_start_matches(is_padding).len()];
                    let trailing = &line[line.trim_end_matches(is_padding).len()..];
                    text += if part == 0 { indentation } else { "" };
                    text += &detokenizer::line(&spelled[words_before..][..words], own_format);
                    text += if part + 1 == parts.len() { trailing } else { "" };
                }
                None => {
                    let heading =
                        self.needs_heading(annotation).then(|| self.heading_of_line(slot));
                    let (old, old_format) =
                        heading.as_deref().map_or((line, own_format), |own| (own, format));
                    let source = Source { text: old, part, words_before, ..Source::default() };
                    text += &own_format.write_over(
                        annotation,
                        source,
                        old_format,
                        Layout::of_line(line),
                        "\n",
                    );
                }
            }
            words_before += words;
            above = Some(Above { format, endings: 1 });
        }
        text
    }
}

/// The comment that a sentence needs because of what is above it.
fn heading(above: Above, format: Format, line: usize) -> String {
    match format {
        // Here an empty line ends every sentence, and so cannot mark a paragraph.
        Format::Conllu(_) if above.endings >= BREAK => "# newpar\n".to_owned(),
        // A plain line has no EOS, and would be read as a morpheme of this sentence.
        Format::Bunsetsu(_) if above.format != format => format!("{}:{line}\n", knp::ID_MARK),
        _ => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::formats::{Document, Format, tokenize};
    use crate::treebank::Annotation;
    use crate::treebank::testing::seeded;

    const CONLLU: &str =
        "1\tRow\t_\tVERB\t_\t_\t0\troot\t_\t_\n2\t!\t_\tPUNCT\t_\t_\t1\tpunct\t_\t_";
    const KNP: &str = "* -1D\n+ -1D\n船 ふね 船 名詞 6 普通名詞 1 * 0 * 0 NIL\nEOS";
    const TREE: &str = "( (VP (VB Row) (. !)))";

    fn analysis(text: &str) -> Annotation {
        Document::from_text("analysis", text).annotations().next().unwrap().clone()
    }

    fn exported(text: &str, replacements: &[(usize, Vec<&Annotation>)]) -> String {
        String::from_utf8(Document::from_text("raw", text).to_bytes(replacements).unwrap()).unwrap()
    }

    /// Each slot's sentences are given as tokens, with `|` between sentences.
    fn with_words(text: &str, slots: &[(usize, &str)]) -> String {
        let words =
            |sentence: &str| Annotation::Words(sentence.split(' ').map(str::to_owned).collect());
        let sentences = |slot: &str| slot.split_terminator('|').map(words).collect::<Vec<_>>();
        let owned: Vec<_> = slots.iter().map(|(slot, text)| (*slot, sentences(text))).collect();
        exported(
            text,
            &Vec::from_iter(owned.iter().map(|(slot, parts)| (*slot, parts.iter().collect()))),
        )
    }

    #[test]
    fn analysed_lines_read_back() {
        for sentence in [CONLLU, KNP, TREE].map(analysis) {
            for text in ["a\nb\nc\n", "a\r\n\r\nb\r\nc", "\na\n \n\nb\n\nc\n\n"] {
                for counts in [[1, 1, 1], [1, 0, 1], [0, 2, 0], [2, 1, 0], [0, 0, 1]] {
                    let replacements = [0, 1, 2].map(|slot| (slot, vec![&sentence; counts[slot]]));
                    let read = Document::from_text("export", exported(text, &replacements));
                    assert!(read.faults().is_empty(), "{}", read.text());
                    assert_eq!(
                        Vec::from_iter(read.annotations()),
                        vec![&sentence; counts.iter().sum()]
                    );
                }
            }
        }
    }

    #[test]
    fn conllu_has_one_empty_line_after_each_sentence_and_marks_paragraphs() {
        let row = analysis(CONLLU);
        let all = exported("a\nb\n\nc", &[0, 1, 2].map(|slot| (slot, vec![&row])));
        assert_eq!(all, format!("{CONLLU}\n\n{CONLLU}\n\n# newpar\n{CONLLU}\n\n"));
    }

    #[test]
    fn plain_lines_stay_and_harm_no_analysis() {
        let (row, boat) = (analysis(CONLLU), analysis(KNP));
        assert_eq!(exported("a\nb\nc\n", &[(1, vec![&row])]), format!("a\n\n{CONLLU}\n\nc\n"));
        let mixed = exported("a\nb\nc\n", &[(1, vec![&boat]), (2, vec![&boat])]);
        assert_eq!(mixed, format!("a\n# S-ID:2\n{KNP}\n{KNP}\n"));
        assert_eq!(
            Vec::from_iter(Document::from_text("export", mixed).annotations()),
            [&boat, &boat]
        );
    }

    #[test]
    fn paragraph_breaks_survive() {
        for (text, slots, expected) in [
            ("a\nb\n\nc\n", &[(0, "a b"), (1, "")][..], "a b\n\nc\n"),
            ("a\r\nb\r\n \r\n\r\nc", &[(0, "a b"), (1, "")], "a b\r\n \r\n\r\nc"),
            ("\na\n\nb\nc\n\n", &[(1, "b c"), (2, "")], "\na\n\nb c\n\n"),
            ("a\n\nb\nc\n", &[(0, "a b"), (1, "")], "a b\n\nc\n"),
            ("a\n\nb c\n\nd\n", &[(1, "b|c")], "a\n\nb\nc\n\nd\n"),
            ("a\nb\n\nc\n\nd\n", &[(1, ""), (2, "")], "a\n\nd\n"),
            ("a\n\nb\n", &[(0, ""), (1, "")], ""),
            ("a/X\nb/X\n\nc/X\n", &[(1, "")], "a/X\n\nc/X\n"),
        ] {
            assert_eq!(with_words(text, slots), expected);
        }
    }

    #[test]
    fn words_keep_the_files_spelling_and_spacing() {
        for (text, slots, expected) in [
            (
                "  “Go”  (see\nabove).\n",
                &[(0, "“ Go ” -LRB- see above -RRB- ."), (1, "")][..],
                "  “Go”  (see above).\n",
            ),
            (
                "We won’t. (It's late.)",
                &[(0, "We wo n’t .|-LRB- It 's late . -RRB-")],
                "We won’t.\n(It's late.)",
            ),
            ("On (Mondya), go.", &[(0, "On -LRB- Monday -RRB- , go .")], "On (Monday), go."),
            (
                "(see above).",
                &[(0, "-LRB- please see above all -RRB- .")],
                "(please see above all).",
            ),
            ("A [b], c d.", &[(0, "A -LRB- b -RRB- , cd .")], "A (b), cd."),
            ("A -LRB- b -RRB- . C", &[(0, "A -LRB- b -RRB- .|C")], "A -LRB- b -RRB- .\nC"),
            (
                "It's (so\nlate). \"Go,\" I say.\n",
                &[(0, "It 's -LRB- so late -RRB- ."), (1, "\" Go , \" I say .")],
                "It's (so late).\n\"Go,\" I say.\n",
            ),
            (
                "A, b\n(c)\nd. E, f.",
                &[(0, "A ,|b -LRB- c -RRB- d ."), (1, ""), (2, "E , f .")],
                "A,\nb (c) d.\nE, f.",
            ),
            (
                "Left in Jan.\nWe (too).\n",
                &[(0, "Left in Jan . We -LRB- too -RRB- ."), (1, "")],
                "Left in Jan . We (too).\n",
            ),
            ("We don't.", &[(0, "We do not .")], "We do not."),
            (
                "風が吹く、\n船が出る。\n",
                &[(0, "風が吹く 、 船が出る 。"), (1, "")],
                "風が吹く、船が出る。\n",
            ),
        ] {
            assert_eq!(with_words(text, slots), expected);
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_moved_boundary_reads_back_to_the_same_tokens(
            lines in prop::collection::vec("(fog|can't|it’s|[0-9]|[(),.!\"“”-]| | ){1,12}", 2),
            cut: prop::sample::Index,
        ) {
            let words = [tokenize(&lines[0]), tokenize(&lines[1])];
            let text = lines.join("\n");
            prop_assume!(words.iter().all(|words| !words.is_empty()) && Format::detect(&text) == Format::Text);
            // A token such as `.5` or `can't.fog` depends on its neighbours, and may have no
            // spelling alone.
            prop_assume!(words.iter().flatten().all(|word| tokenize(word).len() == 1));
            let (taken, rest) = words[1].split_at(cut.index(words[1].len()));
            let new = [[&words[0][..], taken].concat(), rest.to_vec()].map(Annotation::Words);
            let written = exported(&text, &[(0, vec![&new[0]]), (1, vec![&new[1]])]);
            prop_assert_eq!(Vec::from_iter(written.lines().map(Annotation::from_text)), new);
        }
    }
}
