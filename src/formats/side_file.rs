//! Files that are no treebanks: patterns, scripts, word lists and settings.

use std::fs::File;
use std::path::Path;

use encoding_rs::Encoding;

use super::encoding::{Decoded, read_limited};
use super::lines::lines;
use super::{Fault, ReadError, shown_path};

/// The text of a file, with LF after each line and no byte-order marks.
pub struct SideFile {
    pub text: String,
    /// What to tell the user if the encoding was guessed.
    pub note: Option<String>,
}

impl SideFile {
    /// A script is often newer than its treebank, so the treebank's `encoding` counts only for
    /// bytes that are not UTF-8.
    pub fn read(path: &Path, encoding: Option<&'static Encoding>) -> Result<Self, ReadError> {
        let bytes = match path.as_os_str() == super::STANDARD_INPUT {
            true => read_limited(path, std::io::stdin(), 0)?,
            false => {
                let file = File::open(path).map_err(|error| ReadError::Io(path.into(), error))?;
                read_limited(path, file, 0)?
            }
        };
        let named = encoding.filter(|_| str::from_utf8(&bytes).is_err());
        let decoded = Decoded::new(path, bytes, named)?;
        let name = decoded.encoding.name();
        let mut text = String::with_capacity(decoded.text.len());
        for line in lines(&decoded.text) {
            if decoded.is_damaged && line.text.contains(char::REPLACEMENT_CHARACTER) {
                let cause = format!("some bytes are not valid {name}; save the file as UTF-8");
                return Err(ReadError::Foreign(path.into(), Fault::new(line.number, cause)));
            }
            text.extend([line.text.trim_start_matches('\u{feff}'), "\n"]);
        }
        let place = shown_path(path);
        let note = decoded.is_guessed.then(|| {
            format!("{place}: not UTF-8, so read as {name}; if that is wrong, save it as UTF-8")
        });
        Ok(Self { text, note })
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::ISO_8859_2;

    use super::*;

    fn read(bytes: &[u8], encoding: Option<&'static Encoding>) -> Result<SideFile, ReadError> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        SideFile::read(file.path(), encoding)
    }

    #[test]
    fn line_ends_and_marks_of_joined_files_are_dropped() {
        let text = read("\u{feff}a\r\n\u{feff}b\r\r\nc\rd".as_bytes(), None).unwrap().text;
        assert_eq!(text, "a\nb\nc\nd\n");
        assert_eq!(read(b"\xff\xfea\0\r\0\n\0", None).unwrap().text, "a\n");
    }

    #[test]
    fn a_named_encoding_counts_unless_the_file_is_utf8() {
        for bytes in [b"n \xd2\n".as_slice(), "n Ň\n".as_bytes()] {
            let file = read(bytes, Some(ISO_8859_2)).unwrap();
            assert_eq!((file.text.as_str(), file.note), ("n Ň\n", None));
        }
    }

    #[test]
    fn a_guess_is_told_and_a_stray_byte_is_refused() {
        assert!(read(b"caf\xe9\n", None).unwrap().note.unwrap().contains("windows-1252"));
        let error = read(b"# \xc3\xa9\xc3\xa9\ncaf\xe9\n", None).err().unwrap().to_string();
        assert!(error.contains(":2: some bytes are not valid UTF-8"), "{error}");
    }
}
