//! What tells one sentence of a source from another.
//!
//! Stored bases hold these hashes, so the rules here must never change. For that reason they use no
//! tokenizer. The large formats are hashed from their text, so that no sentence needs to be parsed.

use rayon::prelude::*;

use super::hash::Hash;
use crate::formats::{Columns, Document, Format};

/// A sentence of a source, as a base holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Key {
    /// Depends on the words and the analysis, and not on layout, comments or encoding.
    pub fingerprint: Hash,
    /// A hash of its words run together, by which it is known again when its analysis has changed.
    pub words: u32,
    /// How many bytes those have.
    pub letters: u32,
    /// The hash of its `sent_id`, `S-ID` or ID node.
    pub id: Option<Hash>,
}

pub fn keys(document: &Document) -> Vec<Key> {
    let key = |buffer: &mut Vec<u8>, slot: usize| {
        let (format, text) = (document.format(), document.source(slot));
        let is_hashed_as_written = match format {
            // Quotes around a cell may be a spreadsheet's.
            Format::Conllu(columns) => {
                columns.are_placed_like(Columns::default()) && !text.contains("\"\t")
            }
            Format::Tagged(_) | Format::Bunsetsu(_) | Format::Graph(_) => false,
            _ => true,
        };
        let parsed =
            (!is_hashed_as_written).then(|| document.sentences()[slot].annotation()).flatten();
        let key = match parsed {
            Some(annotation) => {
                let format = Format::keeping(annotation);
                of_text(format, &format.write_whole(annotation), buffer)
            }
            None => of_text(format, text, buffer),
        };
        Key { id: own_id(format, text).map(Hash::of), ..key }
    };
    (0..document.sentences().len())
        .into_par_iter()
        .with_min_len(256)
        .map_init(Vec::new, key)
        .collect()
}

/// The key of a sentence that is spelled so, without an id. `buffer` is scratch space.
pub fn of_text(format: Format, text: &str, buffer: &mut Vec<u8>) -> Key {
    buffer.clear();
    match format {
        Format::Penn | Format::CorpusSearch | Format::Graph(_) | Format::Raised => {
            without_layout(text, buffer)
        }
        Format::Text | Format::Tokens => without_tokenization(text, buffer),
        Format::Conllu(_) => without_comments(text, buffer),
        Format::Tagged(_) | Format::Bunsetsu(_) => {
            for field in text.split_ascii_whitespace() {
                buffer.extend(field.as_bytes());
                buffer.push(b' ');
            }
        }
    }
    let fingerprint = Hash::of(&buffer);
    let letters = match format {
        Format::Penn | Format::CorpusSearch | Format::Graph(_) | Format::Raised => leaves(buffer),
        Format::Text | Format::Tokens => buffer.clone(),
        Format::Conllu(_) => forms(buffer),
        Format::Tagged(separator) => {
            let tagged = text.split_ascii_whitespace();
            let words = tagged.map(|own| own.rsplit_once(separator).map_or(own, |(word, _)| word));
            words.flat_map(str::bytes).collect()
        }
        Format::Bunsetsu(_) => {
            let is_morpheme =
                |line: &&str| !["* ", "+ ", "# ", "EOS"].iter().any(|own| line.starts_with(own));
            let rows = text.lines().filter(is_morpheme);
            rows.filter_map(|row| row.split([' ', '\t']).next()).flat_map(str::bytes).collect()
        }
    };
    let words = Hash::of(&letters).0 as u32;
    Key { fingerprint, words, letters: letters.len() as u32, id: None }
}

/// The words of brackets that have lost their layout. Empty nodes belong to the analysis.
fn leaves(brackets: &[u8]) -> Vec<u8> {
    let mut letters = Vec::with_capacity(brackets.len() / 2);
    for space in memchr::memchr_iter(b' ', brackets) {
        let word = brackets[space + 1..].iter().take_while(|byte| !b"() ".contains(byte));
        if !brackets[..space].ends_with(b"-NONE-") {
            letters.extend(word);
        }
    }
    letters
}

/// The FORM of each row of CoNLL-U that is a word.
fn forms(rows: &[u8]) -> Vec<u8> {
    let mut letters = Vec::new();
    for row in rows.split(|byte| *byte == b'\n') {
        let mut fields = row.split(|byte| *byte == b'\t');
        if fields.next().is_some_and(|id| id.iter().all(u8::is_ascii_digit)) {
            letters.extend(fields.next().unwrap_or_default());
        }
    }
    letters
}

/// Brackets, with one space between a label and its word and none elsewhere.
fn without_layout(text: &str, buffer: &mut Vec<u8>) {
    // Some files are indented with no-break spaces.
    let plain = (!text.is_ascii()).then(|| text.replace('\u{a0}', " "));
    let (mut is_after_space, mut is_after_bracket) = (false, true);
    for byte in plain.as_deref().unwrap_or(text).bytes() {
        if byte.is_ascii_whitespace() {
            is_after_space = true;
            continue;
        }
        let is_bracket = matches!(byte, b'(' | b')');
        if is_after_space && !is_bracket && !is_after_bracket {
            buffer.push(b' ');
        }
        buffer.push(byte);
        (is_after_space, is_after_bracket) = (false, is_bracket);
    }
}

/// Raw text, less what a Penn tokenizer would change in it.
fn without_tokenization(text: &str, buffer: &mut Vec<u8>) {
    const RESPELLINGS: [(&str, &str); 18] = [
        ("-LRB-", "("),
        ("-RRB-", ")"),
        ("-LSB-", "["),
        ("-RSB-", "]"),
        ("-LCB-", "{"),
        ("-RCB-", "}"),
        ("’", "'"),
        ("‘", "'"),
        ("`", "'"),
        ("“", "''"),
        ("”", "''"),
        ("\"", "''"),
        ("…", "..."),
        (" n't", "n't"),
        (" N'T", "N'T"),
        ("an not", "annot"),
        ("on na", "onna"),
        ("an na", "anna"),
    ];
    let mut text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for (from, to) in RESPELLINGS {
        if text.contains(from) {
            text = text.replace(from, to);
        }
    }
    // A space counts only between two letters or digits.
    let mut is_after_letter = false;
    for token in text.split(' ') {
        if is_after_letter && token.starts_with(char::is_alphanumeric) {
            buffer.push(b' ');
        }
        buffer.extend(token.as_bytes());
        is_after_letter = token.ends_with(char::is_alphanumeric);
    }
}

/// The rows of CoNLL-U.
fn without_comments(text: &str, buffer: &mut Vec<u8>) {
    let (bytes, mut start) = (text.as_bytes(), 0);
    for end in memchr::memchr2_iter(b'\n', b'\r', bytes).chain([bytes.len()]) {
        let line = text[start..end].trim_start_matches('\u{feff}').trim_ascii_end();
        if !line.is_empty() && !line.starts_with('#') {
            buffer.extend(line.as_bytes());
            buffer.push(b'\n');
        }
        start = end + 1;
    }
}

fn own_id(format: Format, text: &str) -> Option<&str> {
    let comment = |name: &str| {
        let comments = text.split(['\n', '\r']).filter(|line| !line.is_empty());
        let mut comments =
            comments.map_while(|line| line.trim_start_matches('\u{feff}').strip_prefix('#'));
        comments.find_map(|comment| comment.trim_ascii_start().strip_prefix(name))
    };
    let id = match format {
        Format::Conllu(_) => comment("sent_id")?.trim_ascii_start().strip_prefix('=')?,
        Format::Bunsetsu(_) => comment("S-ID:")?.split_ascii_whitespace().next()?,
        Format::CorpusSearch => text.rsplit_once("(ID ")?.1.split(')').next()?,
        Format::Graph(format) => format.id(text)?,
        _ => return None,
    };
    Some(id.trim_ascii()).filter(|id| !id.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(source: &str) -> Key {
        keys(&Document::from_text("test", source))[0]
    }

    #[test]
    fn the_hashed_text_of_each_format_stays_the_same() {
        let conllu = "1\tFog\tfog\tNOUN\tNN\tNumber=Sing\t0\troot\t0:root\tSpaceAfter=No\n";
        let knp = "* -1D\n+ -1D\n霧 きり 霧 名詞 6 普通名詞 1 * 0 * 0 NIL\nEOS\n";
        for (source, hashed, id) in [
            (
                &*format!("# S-ID:w-1 KNP:5\n{}", knp.replace("NIL", "NIL <漢字>")),
                &*knp.replace('\n', " "),
                Some("w-1"),
            ),
            ("The  fog (didn’t lift).", "The fog(didn't lift).", None),
            ("\tThe_DT  fog_NN", "The/DT fog/NN ", None),
            ("((NP\n  (NN fog)) )", "((NP(NN fog)))", None),
            ("( (NP (N fog))\n  (ID a,1))", "((NP(N fog))(ID a,1))", Some("a,1")),
            (
                &format!("# newdoc\r\n# sent_id = 1\r\n{}", conllu.replace('\n', "\r\n")),
                conllu,
                Some("1"),
            ),
        ] {
            let key = key(source);
            assert_eq!((key.fingerprint, key.id), (Hash::of(hashed), id.map(Hash::of)), "{source}");
        }
        for (source, words) in [
            (knp, "霧"),
            (conllu, "Fog"),
            ("The/DT fog/NN", "Thefog"),
            ("( (S (NP (-NONE- *)) (VB Go) (RB on)))", "Goon"),
        ] {
            let key = key(source);
            assert_eq!((key.words, key.letters), (Hash::of(words).0 as u32, words.len() as u32));
        }
        assert_eq!(Hash::of("( (NP (NN tide)))").to_string(), "93e6d8da0c6cac69");
    }

    #[test]
    fn raw_text_is_the_same_when_tokenized_but_not_when_a_word_changes() {
        let line = key("“We cannot,” she said (twice); it isn't late.");
        assert_eq!(line, key("`` We can not , '' she said -LRB- twice -RRB- ; it is n't late ."));
        assert_ne!(key("The fog lifted."), key("Thefog lifted."));
    }
}
