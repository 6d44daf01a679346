//! Reads a sentence at a time, so that a filter answers at once and its memory stays flat.

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::encoding::{self, Decoded, GZIP_MAGIC};
use super::lines::{Line, is_padding, lines};
use super::penn::Arrivals;
use super::{
    Document, Fault, Format, MAX_FILE_BYTES, MAX_SENTENCE_BYTES, ReadError, ReadOptions,
    STANDARD_INPUT, conllu, foreign, knp,
};
use crate::treebank::{Annotation, AnnotationKind};

const BUFFER: usize = 64 << 10;

type Source = Box<dyn Read + Send>;

/// The text of one sentence. In a format of one sentence a line, an empty line is one too.
#[derive(Clone, Debug, Default)]
pub struct Passage {
    pub line: usize,
    pub text: String,
    /// The first line that was not valid in the stream's encoding, and the one that it was read in.
    pub fallback: Option<(usize, &'static Encoding)>,
    /// Bytes that no encoding explains.
    damage: Option<Fault>,
}

impl Passage {
    /// Whether all its bytes could be read, and it is not too long to be a sentence.
    pub fn is_sound(&self) -> bool {
        self.damage.is_none() && self.text.len() <= MAX_SENTENCE_BYTES
    }

    /// As [`Format::read_sentence`], with lines that count from the start of the stream.
    pub fn read(&self, format: Format) -> Result<Option<Annotation>, Fault> {
        match &self.damage {
            Some(damage) => Err(damage.clone()),
            None => format
                .read_sentence(&self.text)
                .map_err(|fault| Fault { line: self.line + fault.line - 1, ..fault }),
        }
    }
}

pub struct Stream {
    path: PathBuf,
    format: Format,
    encoding: &'static Encoding,
    is_guessed: bool,
    /// The encoding was named or marked, so no line is read in another.
    is_named: bool,
    is_packed: bool,
    reader: BufReader<Source>,
    line: Vec<u8>,
    /// The line was found to begin the next sentence.
    is_line_held: bool,
    /// The first lines end in CR alone, or the format has rows. Otherwise a stray CR is part of its
    /// line, so that a filter prints as many lines as `wc` counts.
    ends_at_return: bool,
    lines_read: usize,
    /// The last line ended in CR, so an LF that follows belongs to it.
    follows_return: bool,
    /// The text from which the format was told.
    opening: String,
    /// For brackets, whose sentences need not end with a line.
    trees: Option<Trees>,
    /// NEGRA, TIGER and discbracket are read whole, when the first sentence is asked for.
    whole: Option<VecDeque<Passage>>,
    strays: Vec<Fault>,
}

/// Lines that were read for trees still to come, with what was wrong with their bytes.
#[derive(Default)]
struct Trees {
    arrivals: Arrivals,
    fallback: Option<(usize, &'static Encoding)>,
    damages: VecDeque<Fault>,
    has_ended: bool,
}

impl Stream {
    /// Opens a file or `-`, and tells its format from the first lines to arrive.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, ReadError> {
        Self::new(path, open_source(path)?, options)
    }

    /// The same for a parser's output. It waits for the first tree, and keeps empty lines wherever
    /// they may be failures.
    pub fn open_trees(path: &Path, options: ReadOptions) -> Result<Self, ReadError> {
        Self::start(path, open_source(path)?, options, true)
    }

    pub fn new(path: &Path, source: Source, options: ReadOptions) -> Result<Self, ReadError> {
        Self::start(path, source, options, false)
    }

    fn start(
        path: &Path,
        mut source: Source,
        options: ReadOptions,
        expects_trees: bool,
    ) -> Result<Self, ReadError> {
        let mut start = first_lines(&mut source, expects_trees)
            .map_err(|error| read_error(path, error, false))?;
        let is_packed = start.starts_with(&GZIP_MAGIC);
        if is_packed {
            source = Box::new(MultiGzDecoder::new(Cursor::new(start).chain(source)));
            start = first_lines(&mut source, expects_trees)
                .map_err(|error| read_error(path, error, true))?;
        }
        let whole_lines = start
            .iter()
            .rposition(|byte| b"\n\r".contains(byte))
            .map_or(start.len(), |end| end + 1);
        let mut sample = Decoded::new(path, start[..whole_lines].to_vec(), options.encoding)?;
        let (is_guessed, is_named) =
            (sample.is_guessed, options.encoding.is_some() || Encoding::for_bom(&start).is_some());
        let unpaired = sample.text.replace("\r\r\n", "\n").replace("\r\n", "\n");
        let has_returns = unpaired.matches('\r').count() > unpaired.matches('\n').count();
        source = Box::new(Cursor::new(start).chain(source));
        if !sample.encoding.is_ascii_compatible() {
            source = Box::new(
                DecodeReaderBytesBuilder::new().encoding(Some(sample.encoding)).build(source),
            );
            sample.encoding = UTF_8;
        }
        let format = match (options.format, Format::detect(&sample.text)) {
            _ if expects_trees && sample.text.chars().all(is_padding) => Format::Penn,
            (None, found) | (Some(Format::Tagged(_)), found @ Format::Tagged(_)) => found,
            (Some(named), _) => named,
        };
        if options.format.is_none()
            && let Some(fault) = foreign::refusal(&sample.text, format)
        {
            return Err(ReadError::Foreign(path.to_owned(), fault));
        }
        let has_rows = format.kind() == AnnotationKind::Dependencies;
        let ends_at_return = has_returns || has_rows && !sample.text.contains("\r\r\n");
        let reader = BufReader::with_capacity(BUFFER, source);
        Ok(Self {
            path: path.to_owned(),
            format,
            encoding: sample.encoding,
            is_guessed,
            is_named,
            is_packed,
            reader,
            line: Vec::new(),
            is_line_held: false,
            ends_at_return,
            lines_read: 0,
            follows_return: false,
            opening: sample.text,
            trees: (format.kind() == AnnotationKind::Phrases).then(|| Trees {
                arrivals: Arrivals::new(format.dialect(), expects_trees),
                ..Trees::default()
            }),
            whole: None,
            strays: Vec::new(),
        })
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// The name of the encoding, if it had to be guessed.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        self.is_guessed.then(|| self.encoding.name())
    }

    /// What had arrived when the stream was opened. Its last sentence may be cut short.
    pub fn opening(&self) -> Document {
        Document::from_text(&self.path, self.opening.as_str())
    }

    /// The faults between sentences that were met since the last call.
    pub fn take_strays(&mut self) -> Vec<Fault> {
        std::mem::take(&mut self.strays)
    }

    /// Reads the next line's bytes, and says whether there was one. Of a line past the limit, only
    /// enough is kept for [`Format::read_sentence`] to refuse it.
    fn read_line(&mut self) -> io::Result<bool> {
        // Any number of trees may share a line.
        let is_trees = self.format.kind() == AnnotationKind::Phrases;
        let longest = if is_trees { MAX_FILE_BYTES as usize } else { MAX_SENTENCE_BYTES };
        self.line.clear();
        loop {
            let buffer = self.reader.fill_buf()?;
            if std::mem::take(&mut self.follows_return)
                && let [b'\n', ..] | [b'\r', b'\n', ..] = buffer
            {
                let rest_of_ending = if buffer[0] == b'\n' { 1 } else { 2 };
                self.reader.consume(rest_of_ending);
                continue;
            }
            if buffer.is_empty() && self.line.is_empty() {
                return Ok(false);
            }
            let end =
                memchr::memchr2(b'\n', if self.ends_at_return { b'\r' } else { b'\n' }, buffer);
            let length = end.unwrap_or(buffer.len());
            if self.line.len() <= longest {
                self.line.extend_from_slice(&buffer[..length]);
            } else if is_trees {
                return Err(io::Error::other(
                    "a line of trees is longer than the limit for a whole file",
                ));
            }
            self.follows_return = buffer.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() || length == 0 {
                break;
            }
        }
        while self.line.pop_if(|last| *last == b'\r').is_some() {}
        self.lines_read += 1;
        Ok(true)
    }

    /// Adds the line that was read to a passage.
    fn decode_into(&mut self, passage: &mut Passage) {
        let bytes = self.line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.line);
        let may_be_utf8 = self.encoding == UTF_8 || !self.is_named;
        if may_be_utf8
            && let Some(text) = UTF_8.decode_without_bom_handling_and_without_replacement(bytes)
        {
            return passage.text.push_str(&text);
        }
        let mut encoding = self.encoding;
        let (mut text, mut is_damaged) = encoding.decode_without_bom_handling(bytes);
        if is_damaged && !self.is_named {
            encoding = encoding::guess(bytes);
            (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
            passage.fallback =
                passage.fallback.or((!is_damaged).then_some((self.lines_read, encoding)));
        }
        if is_damaged {
            passage.damage.get_or_insert(Fault::invalid_bytes(self.lines_read, encoding));
        }
        passage.text.push_str(&text);
    }

    /// The next tree. All the lines that have already arrived are read, since they may continue
    /// one.
    fn tree(&mut self, trees: &mut Trees) -> io::Result<Option<Passage>> {
        loop {
            if let Some((line, text)) = trees.arrivals.pop() {
                while trees.damages.pop_front_if(|damage| damage.line < line).is_some() {}
                let is_within = |damage: &&Fault| {
                    damage.line < line + text.lines().count()
                        && text.contains(char::REPLACEMENT_CHARACTER)
                };
                let damage = trees.damages.front().filter(is_within).cloned();
                return Ok(Some(Passage { line, text, fallback: trees.fallback.take(), damage }));
            } else if trees.has_ended {
                return Ok(None);
            }
            trees.has_ended = !self.read_line()?;
            if !trees.has_ended {
                let mut line = Passage::default();
                self.decode_into(&mut line);
                trees.arrivals.push_line(&line.text);
                trees.fallback = trees.fallback.or(line.fallback);
                trees.damages.extend(line.damage);
            }
            let next_line = memchr::memchr2(b'\n', b'\r', self.reader.buffer());
            if next_line.is_none() {
                self.strays.extend(trees.arrivals.cut(trees.has_ended));
            }
        }
    }

    fn read_whole(&mut self) -> Result<(), ReadError> {
        let passages = self.whole.insert(VecDeque::new());
        let (encoding, format) = (self.is_named.then_some(self.encoding), Some(self.format));
        let options = ReadOptions { encoding, format, ..ReadOptions::default() };
        let document = Document::from_reader(&self.path, &mut self.reader, options)?;
        passages.extend(document.sentences().iter().map(|sentence| Passage {
            line: sentence.line(),
            text: sentence.source().to_owned(),
            fallback: None,
            damage: sentence.fault().cloned(),
        }));
        self.strays.extend_from_slice(document.strays());
        Ok(())
    }

    /// Takes a sentence of bunsetsu in one piece, if all of it has arrived and no line needs care.
    /// This never waits, and leaves nothing to warn of.
    pub fn plain_bunsetsu(&mut self) -> Option<Passage> {
        let may_be_utf8 = self.encoding == UTF_8 || !self.is_named;
        let is_bunsetsu = matches!(self.format, Format::Bunsetsu(_));
        if !is_bunsetsu || !may_be_utf8 || self.is_line_held || self.follows_return {
            return None;
        }
        let (bytes, lines) = knp::plain_sentence(self.reader.buffer())?;
        let text = UTF_8.decode_without_bom_handling_and_without_replacement(bytes)?.into_owned();
        let line = self.lines_read + 1;
        self.reader.consume(text.len() + 1);
        self.lines_read += lines;
        Some(Passage { line, text, ..Passage::default() })
    }

    /// The lines of one sentence, which ends where it would in a [`Document`].
    fn passage(&mut self) -> io::Result<Option<Passage>> {
        if let Some(passage) = self.plain_bunsetsu() {
            return Ok(Some(passage));
        }
        let (mut passage, mut has_body) = (Passage::default(), false);
        while std::mem::take(&mut self.is_line_held) || self.read_line()? {
            let end = passage.text.len();
            if end == 0 {
                passage.line = self.lines_read;
            } else {
                passage.text.push('\n');
            }
            let start = passage.text.len();
            self.decode_into(&mut passage);
            let line = &passage.text[start..];
            let mut is_blank = line.chars().all(is_padding);
            let (is_id, is_comment, ends) = match self.format {
                Format::Conllu(columns) => {
                    is_blank = columns.is_blank(line);
                    (conllu::is_id_comment(line), columns.is_comment(line), is_blank)
                }
                Format::Bunsetsu(_) => (
                    line.starts_with(knp::ID_MARK),
                    line.starts_with('#'),
                    line.trim_ascii() == "EOS",
                ),
                _ => return Ok(Some(passage)),
            };
            self.is_line_held = has_body && is_id;
            has_body |= !is_blank && !is_comment;
            if self.is_line_held || is_blank && (ends || end == 0) || end > MAX_SENTENCE_BYTES {
                passage.text.truncate(end);
            }
            if self.is_line_held || ends && has_body {
                break;
            } else if ends {
                passage = Passage::default();
            }
        }
        Ok(has_body.then_some(passage))
    }
}

impl Iterator for Stream {
    type Item = Result<Passage, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if matches!(self.format, Format::Graph(_)) {
            if self.whole.is_none()
                && let Err(error) = self.read_whole()
            {
                return Some(Err(error));
            }
            return self.whole.as_mut()?.pop_front().map(Ok);
        }
        let mut trees = self.trees.take();
        let passage = match &mut trees {
            Some(trees) => self.tree(trees),
            None => self.passage(),
        };
        self.trees = trees;
        passage.map_err(|error| read_error(&self.path, error, self.is_packed)).transpose()
    }
}

fn open_source(path: &Path) -> Result<Source, ReadError> {
    Ok(match path.as_os_str() == STANDARD_INPUT {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path).map_err(|error| read_error(path, error, false))?),
    })
}

fn read_error(path: &Path, error: io::Error, is_packed: bool) -> ReadError {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match error.kind() {
        InvalidData | InvalidInput | UnexpectedEof if is_packed => {
            ReadError::DamagedGzip(path.to_owned())
        }
        _ => ReadError::Io(path.to_owned(), error),
    }
}

/// Whatever has arrived, once that has a whole line. What only begins a file of some treebank
/// format is not enough, nor is what stands before an expected tree.
fn first_lines(source: &mut Source, expects_trees: bool) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    let mut buffer = vec![0; BUFFER];
    loop {
        let length = source.read(&mut buffer)?;
        start.extend(&buffer[..length]);
        // Without its zeros, the ASCII in UTF-16 can be told too.
        let text = String::from_utf8_lossy(&start).replace('\0', "");
        // A spreadsheet may add a byte-order mark and quotes.
        let opening = text.trim_start_matches(['\u{feff}', char::REPLACEMENT_CHARACTER, '"']);
        let marks = ["# S-ID", "# sent_id", "# text =", "# newdoc", "# newpar", "* 0 "];
        let marks = [&marks[..], &["%%", "<?xml", "<corpus"]].concat();
        let is_heading = marks.iter().any(|mark| opening.starts_with(mark));
        let is_attribute = |line: Line| line.text.starts_with("# ") && line.text.contains(" = ");
        let is_enough = match opening.rfind(['\n', '\r']) {
            Some(end) if lines(&opening[..end]).all(is_attribute) && end > 0 => false,
            Some(end) if is_heading || expects_trees => {
                Format::detect(&opening[..end]) != Format::Text
            }
            end => end.is_some(),
        };
        if length == 0 || start.len() >= BUFFER || is_enough {
            return Ok(start);
        }
    }
}
