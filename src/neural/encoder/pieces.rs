//! Words as the pieces that an encoder knows, and long sentences as windows that fit it.

use std::ops::Range;
use std::path::Path;

use tokenizers::Tokenizer;

use super::files::fault;
use crate::advice::AdviceError;

/// More would be an address or a formula, whose end says nothing of its place in a tree.
const MOST_IN_A_WORD: usize = 24;

pub struct Pieces {
    tokenizer: Tokenizer,
    /// The pieces that begin and end every input.
    marks: [u32; Self::MARKS],
    unknown: u32,
}

/// An encoder has seen brackets and quotes as they are typed, and not as treebanks escape them.
fn as_typed(word: &str) -> &str {
    match word {
        "-LRB-" => "(",
        "-RRB-" => ")",
        "-LSB-" => "[",
        "-RSB-" => "]",
        "-LCB-" => "{",
        "-RCB-" => "}",
        "``" | "''" => "\"",
        _ => word,
    }
}

impl Pieces {
    pub const MARKS: usize = 2;

    pub fn read(path: &Path) -> Result<Self, AdviceError> {
        let mut tokenizer = Tokenizer::from_file(path).map_err(|cause| fault(path, cause))?;
        tokenizer.with_padding(None).with_truncation(None).map_err(|cause| fault(path, cause))?;
        // A text may have the word `<s>`, which then ends no input.
        tokenizer.set_encode_special_tokens(true);
        let marks = tokenizer.encode("", true).map_err(|cause| fault(path, cause))?;
        let marks: [u32; Self::MARKS] = (marks.get_ids().try_into())
            .map_err(|_| fault(path, "it does not mark the start and the end as BERT's does"))?;
        let unknown = ["<unk>", "[UNK]"].into_iter().find_map(|own| tokenizer.token_to_id(own));
        Ok(Self { tokenizer, marks, unknown: unknown.unwrap_or(marks[1]) })
    }

    /// A word has at least one piece, and no more than a window has `room` for.
    pub fn of(&self, word: &str, room: usize) -> Vec<u32> {
        let most = MOST_IN_A_WORD.min(room);
        // RoBERTa's pieces begin with the space before them.
        let spaced: String =
            std::iter::once(' ').chain(as_typed(word).chars().take(20 * most)).collect();
        let encoding = self.tokenizer.encode_fast(spaced, false).ok();
        match encoding.as_ref().map(|own| own.get_ids()) {
            Some(pieces) if !pieces.is_empty() => pieces[..pieces.len().min(most)].to_vec(),
            _ => vec![self.unknown],
        }
    }

    pub fn marked(&self, words: &[Vec<u32>]) -> Vec<u32> {
        [&self.marks[..1], &words.concat(), &self.marks[1..]].concat()
    }
}

/// The runs of words to encode, each with the part of it whose vectors are kept. The rest is
/// context. `lengths` are the words' numbers of pieces, of which none is over `room`.
pub fn windows(lengths: &[usize], room: usize) -> Vec<(Range<usize>, Range<usize>)> {
    let pieces = |words: Range<usize>| lengths[words].iter().sum::<usize>();
    let fitting = |start: usize, from: usize, room: usize| {
        (from..=lengths.len()).take_while(|&end| pieces(start..end) <= room).last().unwrap_or(from)
    };
    let (mut windows, mut done) = (Vec::new(), 0);
    while done < lengths.len() {
        let context = (room / 8).min(room - lengths[done]);
        let start = (0..=done).rev().take_while(|&at| pieces(at..done) <= context).last();
        let start = start.unwrap_or(done);
        let end = fitting(start, done + 1, room);
        let kept =
            if end == lengths.len() { end } else { fitting(start, done + 1, room - room / 8) };
        windows.push((start..end, done..kept));
        done = kept;
    }
    windows
}
