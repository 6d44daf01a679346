//! Reads a sentence at a time, so that a filter answers at once and its memory stays flat.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};
use flate2::read::MultiGzDecoder;

use super::encoding::{self, Decoded, GZIP_MAGIC};
use super::{Document, Format, MAX_SENTENCE_BYTES, ReadError, ReadOptions, STANDARD_INPUT};

const BUFFER: usize = 64 << 10;

type Source = Box<dyn Read + Send>;

/// The text of one sentence. In a format of one sentence a line, an empty line is one too.
#[derive(Clone, Debug)]
pub struct Passage {
    pub line: usize,
    pub text: String,
    /// The encoding that was tried when the text was not valid in the stream's own.
    pub fallback: Option<&'static Encoding>,
}

pub struct Stream {
    path: PathBuf,
    format: Format,
    encoding: &'static Encoding,
    is_guessed: bool,
    reader: BufReader<Source>,
    lines_read: usize,
    /// The last line ended in CR, so an LF that follows belongs to it.
    follows_return: bool,
}

impl Stream {
    /// Opens a file or `-`, and tells its format from the first lines to arrive.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, ReadError> {
        let failed = |error| ReadError::Io(path.to_owned(), error);
        let mut source: Source = match path.as_os_str() == STANDARD_INPUT {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(path).map_err(failed)?),
        };
        let mut start = first_lines(&mut source).map_err(failed)?;
        if start.starts_with(&GZIP_MAGIC) {
            source = Box::new(MultiGzDecoder::new(Cursor::new(start).chain(source)));
            start = first_lines(&mut source).map_err(failed)?;
        }
        let whole_lines =
            start.iter().rposition(|byte| b"\n\r".contains(byte)).map_or(start.len(), |end| end + 1);
        let mut sample = Decoded::new(path, start[..whole_lines].to_vec(), options.encoding)?;
        let is_guessed = sample.is_guessed;
        source = Box::new(Cursor::new(start).chain(source));
        if !sample.encoding.is_ascii_compatible() {
            let text = Decoded::new(path, encoding::read_limited(path, source)?, options.encoding)?.text;
            source = Box::new(Cursor::new(text));
            sample.encoding = UTF_8;
        }
        let format = match (options.format, Format::detect(&sample.text)) {
            (None, found) | (Some(Format::Tagged(_)), found @ Format::Tagged(_)) => found,
            (Some(named), _) => named,
        };
        let reader = BufReader::with_capacity(BUFFER, source);
        Ok(Self {
            path: path.to_owned(),
            format,
            encoding: sample.encoding,
            is_guessed,
            reader,
            lines_read: 0,
            follows_return: false,
        })
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// The name of the encoding, if it had to be guessed.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        self.is_guessed.then(|| self.encoding.name())
    }

    /// Reads all at once. Brackets need this: where a tree ends can depend on the rest of the file.
    pub fn into_document(self) -> Result<Document, ReadError> {
        let encoding = Some(self.encoding).filter(|&encoding| encoding != UTF_8);
        Document::from_reader(&self.path, self.reader, ReadOptions { encoding, format: Some(self.format) })
    }

    /// Of a line past the limit, only enough is kept for [`Format::read_sentence`] to refuse it.
    fn line(&mut self) -> io::Result<Option<Passage>> {
        let mut bytes = Vec::new();
        loop {
            let buffer = self.reader.fill_buf()?;
            if std::mem::take(&mut self.follows_return) && buffer.starts_with(b"\n") {
                self.reader.consume(1);
                continue;
            }
            if buffer.is_empty() && bytes.is_empty() {
                return Ok(None);
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            if bytes.len() <= MAX_SENTENCE_BYTES {
                bytes.extend(&buffer[..length]);
            }
            self.follows_return = buffer.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() || length == 0 {
                break;
            }
        }
        self.lines_read += 1;
        let (text, is_damaged) = self.encoding.decode_with_bom_removal(&bytes);
        let fallback = is_damaged.then(|| encoding::guess(&bytes));
        let text = fallback.map_or(text, |encoding| encoding.decode_without_bom_handling(&bytes).0);
        Ok(Some(Passage { line: self.lines_read, text: text.into_owned(), fallback }))
    }

    fn passage(&mut self) -> io::Result<Option<Passage>> {
        let is_last: fn(&str) -> bool = match self.format {
            Format::Conllu(_) => |line| line.trim_ascii().is_empty(),
            Format::Bunsetsu(_) => |line| line.trim_ascii() == "EOS",
            _ => return self.line(),
        };
        let mut passage: Option<Passage> = None;
        while let Some(line) = self.line()? {
            let ends = is_last(&line.text);
            match &mut passage {
                _ if line.text.trim_ascii().is_empty() => {}
                Some(passage) if passage.text.len() > MAX_SENTENCE_BYTES => {}
                Some(passage) => passage.text.extend(["\n", &line.text]),
                None => passage = Some(line),
            }
            if ends && passage.is_some() {
                break;
            }
        }
        Ok(passage)
    }
}

impl Iterator for Stream {
    type Item = Result<Passage, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.passage().map_err(|error| ReadError::Io(self.path.clone(), error)).transpose()
    }
}

/// Whatever has arrived, once that has a whole line. What only begins a sentence of CoNLL-U or KNP is not enough.
fn first_lines(source: &mut Source) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    let mut buffer = vec![0; BUFFER];
    loop {
        let length = source.read(&mut buffer)?;
        start.extend(&buffer[..length]);
        let text = String::from_utf8_lossy(&start);
        let is_heading =
            ["# S-ID", "# sent_id", "# text =", "# newdoc", "* 0 "].iter().any(|mark| text.starts_with(mark));
        let is_enough =
            if is_heading { Format::detect(&text) != Format::Text } else { text.contains(['\n', '\r']) };
        if length == 0 || start.len() >= BUFFER || is_enough {
            return Ok(start);
        }
    }
}
