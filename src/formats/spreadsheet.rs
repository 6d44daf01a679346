//! What a spreadsheet does to CoNLL-U. Its quotes and padding can be taken off. A value that it has
//! replaced by a date or an error is lost, and can only be recognised.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

use super::Fault;
use super::error::excerpt;
use super::lines::lines;

/// What a formula that fails leaves, in the commoner languages. `-ing` and `=)` are taken for
/// formulas.
const ERRORS: &str = "#NAME? #VALUE! #REF! #DIV/0! #N/A #NUM! #NULL! #ERROR! #SPILL! #NOM? #NOME? #NAAM? \
    #¿NOMBRE? #NAMN? #NAVN? #NIMI? #NAZWA? #NÁZEV? #AD? #ИМЯ? #WERT! #VALEUR! #¡VALOR!";

pub(super) const ADVICE: &str = "restore it, and import every column as text";

/// Whether a cell shows that a formula failed. `Err:510` is LibreOffice's.
pub(super) fn is_error(cell: &str) -> bool {
    match cell.as_bytes() {
        [b'#', _, ..] => ERRORS.split(' ').any(|error| error == cell),
        [b'E', b'r', b'r', b':', b'5', tens, ones] => {
            tens.is_ascii_digit() && ones.is_ascii_digit()
        }
        _ => false,
    }
}

/// Whether a row begins with an error, or with the `########` of a date too wide for its column.
pub(super) fn lacks_id(line: &str) -> bool {
    let is_lost =
        |first: &str| is_error(first) || first.len() > 2 && first.bytes().all(|byte| byte == b'#');
    line.trim_ascii_end().split_once('\t').is_some_and(|(first, _)| is_lost(first))
}

/// Whether a cell is spelled as a spreadsheet spells a date, a time, a large number or a truth
/// value.
pub(super) fn is_converted(cell: &str) -> bool {
    static CONVERTED: LazyLock<Regex> = LazyLock::new(|| {
        let named = r"[0-9]{1,2}(?:-|\. )\p{L}{3}(?:-[0-9]{2,4})?|\p{Lu}\p{Ll}{2}-[0-9]{2}";
        let numbered =
            r"[0-9]{1,2}[/.][0-9]{1,2}[/.][0-9]{2,4}|[0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}";
        let others = r"[0-9]{1,2}:[0-9]{2}:00(?: [AP]M)?|[0-9][.,][0-9]+E\+[0-9]+";
        Regex::new(&format!("^(?:{named}|{numbered}|{others})$")).expect("the pattern is valid")
    });
    let has_digit = || cell.bytes().any(|byte| byte.is_ascii_digit());
    matches!(cell, "TRUE" | "FALSE") || cell.len() > 4 && has_digit() && CONVERTED.is_match(cell)
}

/// The separator of a row of CoNLL-U that was saved as CSV.
pub(super) fn csv_separator(line: &str) -> Option<&'static str> {
    let is_row = |separator: char| {
        let mut is_quoted = false;
        let ends_cell = |character| {
            is_quoted ^= character == '"';
            character == separator && !is_quoted
        };
        let cells: Vec<_> = line.split(ends_cell).map(|cell| cell.trim_matches('"')).collect();
        cells.len() >= 10
            && cells[0].starts_with(|first: char| first.is_ascii_digit())
            && cells.contains(&"_")
            && (cells[6] == "_" || cells[6].parse::<u16>().is_ok())
    };
    [(',', "commas"), (';', "semicolons")]
        .into_iter()
        .find(|found| is_row(found.0))
        .map(|found| found.1)
}

/// Whether a line is a row of empty cells, each in quotes.
pub(super) fn is_empty_row(line: &str) -> bool {
    line.starts_with("\"\"") && line.split('\t').all(|cell| matches!(cell, "" | "\"\""))
}

/// What a cell holds, if it is in quotes with its own quotes doubled. `""` is a word in real
/// treebanks.
pub(super) fn unquoted(cell: &str) -> Option<String> {
    let inner = cell.strip_prefix('"')?.strip_suffix('"')?;
    let is_doubled = inner.split("\"\"").all(|between| !between.contains('"'));
    (is_doubled && !inner.is_empty()).then(|| inner.replace("\"\"", "\""))
}

/// Whether a sentence's `# text` comment has a word in it, if there is such a comment.
pub(super) fn is_in_text(word: &str, sentence: &str) -> Option<bool> {
    let text = lines(sentence).find_map(|line| line.text.strip_prefix("# text ="))?;
    Some(text.replace(' ', "").contains(&word.replace(' ', "")))
}

/// A sentence without the quotes around its cells and the empty cells after its comments.
///
/// Each sentence is judged alone, since a stream has no more to go by, and a corrected sentence is
/// written plainly among quoted ones.
pub(super) fn restored(sentence: &str) -> Result<Cow<'_, str>, Fault> {
    let is_quoted = sentence.contains('"') && is_quoted(sentence)?;
    let is_padded = || {
        sentence.starts_with('#') && lines(sentence).take(1).any(|line| line.text.ends_with('\t'))
    };
    if !is_quoted && !is_padded() {
        return Ok(sentence.into());
    }
    let restore = |line: &str| {
        let mut cells: Vec<_> = line.split('\t').collect();
        while cells.pop_if(|last| last.is_empty() || is_quoted && *last == "\"\"").is_some() {}
        let content =
            |cell: &str| unquoted(cell).filter(|_| is_quoted).unwrap_or_else(|| cell.to_owned());
        cells.into_iter().map(content).collect::<Vec<_>>().join("\t")
    };
    Ok(lines(sentence).map(|line| restore(line.text)).collect::<Vec<_>>().join("\n").into())
}

/// Whether the quotes around a sentence's cells are a spreadsheet's, and not parts of its words.
fn is_quoted(sentence: &str) -> Result<bool, Fault> {
    let (mut doubtful, mut has_bare_quote) = (None, false);
    for line in lines(sentence).filter(|line| !line.text.starts_with('#')) {
        for (column, cell) in
            line.text.split('\t').enumerate().filter(|(_, cell)| cell.contains('"'))
        {
            let Some(content) = unquoted(cell) else {
                has_bare_quote |= cell != "\"\"";
                continue;
            };
            // No comment, ID or tag has quotes of its own.
            let is_tag = content.starts_with(char::is_alphabetic) && !matches!(column, 1 | 2);
            if content.starts_with("# ") || column == 0 && !content.contains('"') || is_tag {
                return Ok(true);
            }
            // A spreadsheet that quotes only some cells has these reasons.
            if content.contains(['"', ',', ';']) && is_in_text(cell, sentence) != Some(true) {
                doubtful.get_or_insert((line.number, cell));
            }
        }
    }
    match doubtful {
        Some((line, cell)) if has_bare_quote => {
            let cell = excerpt(cell);
            let cause = format!(
                "{cell} is in a spreadsheet's quotes, but other cells are not; \
                take them off, or if they are part of the word, give the sentence a `# text`"
            );
            Err(Fault::new(line, cause))
        }
        _ => Ok(doubtful.is_some()),
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Read};
    use std::path::Path;

    use crate::formats::{Columns, Document, Format, ReadOptions, Stream};
    use crate::treebank::Annotation;

    const PLAIN: &str = "# sent_id = 1\n# text = \"Don't, 1/2\"\"\n\
        1\t\"\t\"\tPUNCT\t``\t_\t2\tpunct\t_\t_\n\
        2-3\tDon't\t_\t_\t_\t_\t_\t_\t_\t_\n\
        2\tDo\tdo\tAUX\tVB\tMood=Imp,Ind\t0\troot\t_\t_\n\
        3\tn't\tnot\tPART\tRB\t_\t2\tadvmod\t_\t_\n\
        3.1\tgo\tgo\tVERB\tVB\t_\t_\t_\t2:xcomp\t_\n\
        4\t,\t,\tPUNCT\t,\t_\t2\tpunct\t_\t_\n\
        5\t1/2\t1/2\tNUM\tCD\t_\t2\tobj\t_\t_\n\
        6\t\"\"\t\"\"\tPUNCT\t''\t_\t2\tpunct\t_\t_\n\n\
        # sent_id = 2\n# text = Row\n1\tRow\trow\tVERB\tVB\t_\t0\troot\t_\t_\n\n";

    /// As a spreadsheet saves a file: ten cells a line, and quotes around those that `quotes`
    /// picks.
    fn saved(text: &str, separator: &str, quotes: fn(&str) -> bool) -> String {
        let cell = |cell: &str| match quotes(cell) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.to_owned(),
        };
        let row = |line: &str| Vec::from_iter(line.split('\t').chain([""; 9]).take(10).map(cell));
        text.lines().map(|line| row(line).join(separator) + "\r\n").collect()
    }

    /// Each sentence or its fault. A stream that gets the first line alone must agree with the
    /// document.
    fn read(text: &str) -> Vec<Result<Annotation, String>> {
        let document = Document::from_text("test", text);
        let whole = document.sentences().iter().map(|sentence| match sentence.fault() {
            Some(fault) => Err(fault.to_string()),
            None => Ok(sentence.annotation().unwrap().clone()),
        });
        let (first, rest) = text.split_at(text.find('\n').unwrap() + 1);
        let source = Box::new(Cursor::new(first.to_owned()).chain(Cursor::new(rest.to_owned())));
        let stream = Stream::new(Path::new("-"), source, ReadOptions::default()).unwrap();
        let format = stream.format();
        assert_eq!((format.name(), document.format().name()), ("CoNLL-U", "CoNLL-U"), "{text}");
        let streamed = stream.map(|passage| passage.unwrap().read(format));
        let streamed =
            streamed.map(|read| read.map(Option::unwrap).map_err(|fault| fault.to_string()));
        let whole: Vec<_> = whole.collect();
        assert_eq!(whole, streamed.collect::<Vec<_>>());
        whole
    }

    fn without_comments(text: &str) -> String {
        text.split_inclusive('\n').filter(|line| !line.starts_with('#')).collect()
    }

    #[test]
    fn quotes_and_padding_come_off() {
        let ways: [fn(&str) -> bool; 5] = [
            |_| false,
            |cell| cell.contains('"'),
            |cell| cell.contains(['"', ',']),
            |cell| !cell.is_empty() && cell.parse::<f32>().is_err(),
            |_| true,
        ];
        for plain in [PLAIN.to_owned(), without_comments(PLAIN)] {
            assert_eq!(
                read(&plain)[0].as_ref().unwrap().words(),
                ["\"", "Do", "n't", ",", "1/2", "\"\""]
            );
            for quotes in ways {
                let text = saved(&plain, "\t", quotes);
                assert_eq!(read(&text), read(&plain), "{text}");
                let document = Document::from_text("test", text);
                let write = |(index, sentence)| {
                    document.write_as(index, sentence, Format::Conllu(Columns::default())) + "\n\n"
                };
                assert_eq!(
                    document.annotations().enumerate().map(write).collect::<String>(),
                    plain
                );
            }
        }
    }

    #[test]
    fn real_words_stay_as_they_are() {
        let row = |word: &str| format!("1\t{word}\t{word}\tX\t_\t_\t0\troot\t_\t_\n");
        for word in ["\"", "\"\"", "\"\"\"", "\"so\"", "5\"", "2-Jan", "TRUE", "#fog"] {
            assert_eq!(read(&row(word))[0].as_ref().unwrap().words(), [word]);
        }
        for word in ["\"\"\"\"", "\",\"", "#NAME?", "2-Jan"] {
            let sentence = read(&format!("# text = {word}\n{}", row(word))).remove(0).unwrap();
            assert_eq!(sentence.words(), [word]);
            let format = Format::keeping(&sentence);
            assert_eq!(format.read_sentence(&format.write_whole(&sentence)), Ok(Some(sentence)));
        }
        assert!(read(&PLAIN.replace("\tnot\t", "\t#NAME?\t"))[0].is_ok());
    }

    #[test]
    fn a_lost_value_is_a_fault_that_names_its_cause() {
        let ranges = "02-Mar 3-Feb Feb-03 2/3/2026 2026-02-03 02.03.2026 02-03 3-2 2月3日 46056 #VALUE! ########";
        let ranges = ranges.split(' ').map(|date| ("2-3", date, 4));
        let empty_nodes =
            ["3,1", "03.01.2026", "03. Jan", "03.01", "3.1.", "3.0"].map(|date| ("3.1", date, 7));
        let others = [
            ("Do", "#NAME?", 5),
            ("RB", "Err:510", 6),
            ("1/2", "02-Jan", 9),
            ("1/2", "1/2/2026", 9),
        ];
        for (old, new, line) in ranges.chain(empty_nodes).chain(others) {
            let text = PLAIN.replacen(&format!("{old}\t"), &format!("{new}\t"), 1);
            let [Err(fault), Ok(_)] = &read(&text)[..] else { panic!("{new} was read") };
            let names_all = fault.contains(new) && fault.contains("spreadsheet");
            assert!(fault.starts_with(&format!("line {line}: ")) && names_all, "{fault}");
        }
        let first_row = "Jan-02\tDon't\t_\t_\t_\t_\t_\t_\t_\t_\n1\tDo\t_\t_\t_\t_\t0\troot\t_\t_\n";
        assert!(read(first_row)[0].as_ref().unwrap_err().contains("spreadsheet"));
    }

    #[test]
    fn csv_and_partial_quoting_are_refused() {
        for (separator, name) in [(",", "commas"), (";", "semicolons")] {
            let text = saved(PLAIN, separator, |cell| cell.contains(['"', ',']));
            let fault = read(&text).remove(0).unwrap_err();
            assert!(fault.starts_with("line 3: ") && fault.contains(name), "{fault}");
        }
        let fault =
            read(&without_comments(PLAIN).replace("4\t,", "4\t\",\"")).remove(0).unwrap_err();
        assert!(fault.starts_with("line 6: `\",\"` is in a spreadsheet's quotes"), "{fault}");
    }
}
