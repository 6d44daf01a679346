//! The three files of an encoder.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

use crate::advice::AdviceError;
use crate::formats::without_number;

pub const CONFIG: &str = "config.json";
pub const TOKENIZER: &str = "tokenizer.json";
pub const WEIGHTS: &str = "model.safetensors";
pub const ALL: [&str; 3] = [CONFIG, TOKENIZER, WEIGHTS];

/// Names a folder that has the files of a model's encoder.
pub const FOLDER_VARIABLE: &str = "TREEBENCH_ENCODER";

pub fn fault(path: &Path, cause: impl Display) -> AdviceError {
    AdviceError::Encoder(format!("{}: {cause}", path.display()))
}

pub fn io_fault(path: &Path) -> impl Fn(io::Error) -> AdviceError {
    move |cause| fault(path, without_number(&cause))
}

pub fn lacking(folder: &Path) -> Vec<&'static str> {
    ALL.into_iter().filter(|file| !folder.join(file).is_file()).collect()
}

pub fn require(folder: &Path) -> Result<(), AdviceError> {
    let lacking = lacking(folder).join(", ");
    if lacking.is_empty() {
        return Ok(());
    }
    let advice = match folder.join("pytorch_model.bin").exists() {
        true => "pytorch_model.bin is a pickle, which can run code and is never read".to_owned(),
        false => format!("if a model's encoder has moved, name its folder in {FOLDER_VARIABLE}"),
    };
    Err(fault(folder, format!("the encoder lacks {lacking}; {advice}")))
}

/// Calls `take` with all that a reader gives, a part at a time.
pub fn each_part<E>(
    mut reader: impl Read,
    failed: impl Fn(io::Error) -> E,
    mut take: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut buffer = vec![0; 1 << 18];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => take(&buffer[..count])?,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(failed(cause)),
        }
    }
}

pub fn checksum(folder: &Path) -> Result<String, AdviceError> {
    require(folder)?;
    let mut hash = Xxh3::new();
    for path in ALL.map(|file| folder.join(file)) {
        each_part(File::open(&path).map_err(io_fault(&path))?, io_fault(&path), |part| {
            hash.update(part);
            Ok(())
        })?;
    }
    Ok(format!("{:032x}", hash.digest128()))
}
