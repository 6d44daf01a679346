//! A file's bytes and the text they stand for: compression, byte-order marks and encodings.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::{Compression, read::MultiGzDecoder, write::GzEncoder};

use super::{MAX_FILE_BYTES, MAX_PACKING, ReadError};

pub const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// How much of a file tells whether it is text.
const SAMPLE: usize = 8 << 10;

/// Decoded text that remembers its bytes.
#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    pub encoding: &'static Encoding,
    /// The encoding is neither marked, named nor UTF-8.
    pub is_guessed: bool,
    /// Some bytes were invalid, and stand as U+FFFD in the text.
    pub is_damaged: bool,
    mark: Vec<u8>,
    /// The bytes after the mark, where they are not those of `text`.
    body: Option<Vec<u8>>,
    compressed: Option<Vec<u8>>,
}

impl Decoded {
    pub fn new(
        path: &Path,
        bytes: Vec<u8>,
        named: Option<&'static Encoding>,
    ) -> Result<Self, ReadError> {
        let (mut body, compressed) = match bytes.starts_with(&GZIP_MAGIC) {
            true => (unpack(path, &bytes)?, Some(bytes)),
            false => (bytes, None),
        };
        refuse_foreign(path, &body)?;
        let marked = Encoding::for_bom(&body);
        let mark = marked.map_or(Vec::new(), |(_, length)| body.drain(..length).collect());
        let known =
            marked.map(|(encoding, _)| encoding).or(named).or_else(|| unmarked_utf16(&body));
        if !known.is_some_and(is_utf16) && is_binary(&body) {
            return Err(ReadError::Binary(path.to_owned()));
        }
        if known.is_none() && is_iso_2022_jp(&body) {
            return Err(unsupported(path, "this is ISO-2022-JP; pass --encoding iso-2022-jp"));
        }
        if known.is_none_or(|encoding| encoding == UTF_8) {
            match String::from_utf8(body) {
                Ok(text) => return Ok(Self { mark, compressed, ..Self::from_text(text) }),
                Err(error) => body = error.into_bytes(),
            }
        }
        let known = known.or_else(|| declared(&body));
        let encoding = known.unwrap_or_else(|| guess(&body));
        let (text, is_damaged) = encoding.decode_without_bom_handling(&body);
        if is_utf16(encoding) && is_binary(text.as_bytes()) {
            return Err(ReadError::Binary(path.to_owned()));
        }
        let is_guessed = known.is_none() && encoding != UTF_8;
        Ok(Self {
            text: text.into_owned(),
            encoding,
            is_guessed,
            is_damaged,
            mark,
            body: Some(body),
            compressed,
        })
    }

    pub fn from_text(text: String) -> Self {
        let (body, compressed) = (None, None);
        Self {
            text,
            encoding: UTF_8,
            is_guessed: false,
            is_damaged: false,
            mark: Vec::new(),
            body,
            compressed,
        }
    }

    fn body(&self) -> &[u8] {
        self.body.as_deref().unwrap_or(self.text.as_bytes())
    }

    /// What files must share for their bytes to make one file, end to end. ASCII goes with most
    /// encodings.
    pub fn storage(&self) -> (Option<&'static Encoding>, bool) {
        let is_ascii = self.encoding.is_ascii_compatible() && self.text.is_ascii();
        ((!is_ascii).then_some(self.encoding), self.compressed.is_some())
    }

    /// What keeps the bytes from being plain UTF-8, if anything does.
    pub fn beyond_utf8(&self) -> Option<String> {
        match self.encoding == UTF_8 {
            true => (!self.mark.is_empty()).then(|| "begins with a byte-order mark".to_owned()),
            false if self.body() == self.text.as_bytes() => None,
            false => Some(format!("is in {}", self.encoding.name())),
        }
    }

    /// The file as it was read.
    pub fn original(&self) -> Cow<'_, [u8]> {
        match &self.compressed {
            Some(bytes) => bytes.into(),
            None if self.mark.is_empty() => self.body().into(),
            None => [&self.mark[..], self.body()].concat().into(),
        }
    }

    /// The file with some stretches of its text replaced. They are in order, and do not overlap.
    /// An error gives the place of the change, and the character that the encoding lacks.
    pub fn spliced(&self, changes: &[(Range<usize>, String)]) -> Result<Vec<u8>, (usize, char)> {
        if changes.is_empty() {
            return Ok(self.original().into_owned());
        }
        let mut byte_offset = self.offset_finder();
        let mut bytes = self.mark.clone();
        let mut copied = 0;
        for (range, text) in changes {
            bytes.extend(&self.body()[copied..byte_offset(range.start)]);
            bytes.extend(self.encode(text).map_err(|character| (range.start, character))?);
            copied = byte_offset(range.end);
        }
        bytes.extend(&self.body()[copied..]);
        Ok(if self.compressed.is_some() { compress(&bytes) } else { bytes })
    }

    /// Maps rising offsets in the text to offsets in the body. Encoding the text again would not
    /// do: Shift_JIS spells some characters in two ways.
    fn offset_finder(&self) -> impl FnMut(usize) -> usize {
        let mut decoder = self.encoding.new_decoder_without_bom_handling();
        let unit = if is_utf16(self.encoding) { 2 } else { 1 };
        let (mut read, mut written) = (0, 0);
        move |offset| {
            let Some(body) = &self.body else { return offset };
            while written < offset && read < body.len() {
                written += decoder.decode_to_utf8(&body[read..=read], &mut [0; 16], false).2;
                read += 1;
            }
            // An invalid sequence is only known to have ended at the character after it.
            if written > offset { read - unit } else { read }
        }
    }

    fn encode(&self, text: &str) -> Result<Vec<u8>, char> {
        if is_utf16(self.encoding) {
            let order = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Ok(text.encode_utf16().flat_map(order).collect());
        }
        // The encoders turn some characters into look-alikes, so only a round trip is proof.
        let encoded = |text: &str| {
            let bytes = self.encoding.encode(text).0;
            (self.encoding.decode_without_bom_handling(&bytes).0 == text)
                .then(|| bytes.into_owned())
        };
        encoded(text).ok_or_else(|| {
            let lacking = text
                .chars()
                .find(|character| encoded(character.encode_utf8(&mut [0; 4])).is_none());
            lacking.unwrap_or(char::REPLACEMENT_CHARACTER)
        })
    }
}

/// Reads to the end, or to the limit on the size of a file. What is plainly no text is refused at
/// once.
pub fn read_limited(
    path: &Path,
    reader: impl Read,
    likely_length: usize,
) -> Result<Vec<u8>, ReadError> {
    let failed = |error| ReadError::Io(path.to_owned(), error);
    let mut reader = reader.take(MAX_FILE_BYTES + 1);
    let mut bytes = Vec::with_capacity(likely_length);
    reader.by_ref().take(SAMPLE as u64).read_to_end(&mut bytes).map_err(failed)?;
    refuse_foreign(path, &bytes)?;
    if bytes.len() == SAMPLE && !bytes.starts_with(&GZIP_MAGIC) && is_text_in_no_encoding(&bytes) {
        return Err(ReadError::Binary(path.to_owned()));
    }
    reader.read_to_end(&mut bytes).map_err(failed)?;
    if reader.limit() == 0 { Err(ReadError::TooLarge(path.to_owned())) } else { Ok(bytes) }
}

/// Names what treebanks come in but is not read here, since `--encoding` would not help with it.
fn refuse_foreign(path: &Path, bytes: &[u8]) -> Result<(), ReadError> {
    let packed = |name| {
        format!("this is a binary file, packed by {name}; unpack it first, as only gzip is read")
    };
    let cause = match bytes {
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => packed("xz"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] => packed("bzip2"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => packed("zstd"),
        [b'P', b'K', 3, 4, ..] => packed("zip"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            "this is UTF-32; convert it to UTF-8".to_owned()
        }
        _ if bytes.get(257..262) == Some(b"ustar") && bytes[99] == 0 => packed("tar"),
        _ => return Ok(()),
    };
    Err(unsupported(path, &cause))
}

fn unsupported(path: &Path, cause: &str) -> ReadError {
    ReadError::Io(path.to_owned(), io::Error::new(io::ErrorKind::Unsupported, cause))
}

/// Its bytes are all ASCII, so it would pass for UTF-8.
fn is_iso_2022_jp(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    sample.is_ascii() && sample.windows(3).any(|run| matches!(run, b"\x1b$B" | b"\x1b$@"))
}

/// A few megabytes of gzip can unpack to gigabytes.
fn unpack(path: &Path, packed: &[u8]) -> Result<Vec<u8>, ReadError> {
    const ALWAYS_ALLOWED: u64 = 32 << 20;
    let mut unpacker =
        MultiGzDecoder::new(packed).take(ALWAYS_ALLOWED.max(MAX_PACKING * packed.len() as u64));
    match read_limited(path, &mut unpacker, packed.len()) {
        Ok(_) if unpacker.limit() == 0 => Err(ReadError::Overpacked(path.to_owned())),
        Err(ReadError::Io(path, error)) if error.kind() != io::ErrorKind::Unsupported => {
            Err(ReadError::DamagedGzip(path))
        }
        unpacked => unpacked,
    }
}

/// The encoding of a name, as people and other programs spell it.
pub fn encoding_named(name: &str) -> Result<&'static Encoding, ReadError> {
    let spellings = [
        name.to_owned(),
        name.replace('_', "-"),
        name.replace('-', ""),
        name.to_lowercase().replace("cp932", "ms932").replace("eucjp", "euc-jp"),
    ];
    let found =
        spellings.iter().find_map(|name| Encoding::for_label_no_replacement(name.as_bytes()));
    found.ok_or_else(|| ReadError::UnknownEncoding(name.to_owned()))
}

fn compress(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}

/// The encoding that an XML declaration names. Editors change a file's encoding and leave that as
/// it was, so it counts only for bytes that are not UTF-8, and only if it could be true of them.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = start.trim_ascii_start().strip_prefix("<?xml")?.split('>').next()?;
    let name = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    encoding_named(name).ok().filter(|&own| own != UTF_8 && own.is_ascii_compatible())
}

fn is_utf16(encoding: &'static Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

/// In UTF-16, spaces, brackets and line ends put zeros at every other place only.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let is_likely = even.max(odd) * 8 > sample.len() && even.min(odd) * 8 <= even.max(odd);
    is_likely.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// A stray control character in a word does not make a file binary. One in twenty bytes does.
fn is_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=6 | 14..=25 | 28..=31)).count();
    controls > 2 && controls * 20 > sample.len()
}

fn is_text_in_no_encoding(sample: &[u8]) -> bool {
    let fits = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling(sample).0;
        // Random bytes are full of lone surrogates.
        !is_binary(text.as_bytes()) && text.matches(char::REPLACEMENT_CHARACTER).count() < 20
    };
    is_binary(sample) && !fits(UTF_16LE) && !fits(UTF_16BE)
}

/// The likeliest encoding of bytes that are not valid UTF-8.
pub fn guess(bytes: &[u8]) -> &'static Encoding {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if valid >= 2 * invalid {
        return UTF_8;
    }
    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(64);
    let sample = &bytes[first..bytes.len().min(first + (256 << 10))];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, first + sample.len() == bytes.len());
    let has_eos = memchr::memmem::find(sample, b"EOS").is_some();
    let guessed = detector.guess(has_eos.then_some(b"jp"), Utf8Detection::Deny);

    // Accents and quotes stand alone among ASCII letters, and other scripts come in runs.
    let high = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let in_runs = sample.windows(3).filter(|run| run.iter().all(|byte| !byte.is_ascii())).count();
    if guessed == EUC_JP || guessed == SHIFT_JIS && in_runs > 0 || in_runs * 5 > high {
        guessed
    } else {
        WINDOWS_1252
    }
}
