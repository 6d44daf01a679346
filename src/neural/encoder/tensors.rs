//! The tensors of a safetensors file, each read only when it is asked for.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use half::{bf16, f16};
use safetensors::Dtype;
use safetensors::tensor::{Metadata, TensorInfo};

use super::files::{fault, io_fault};
use crate::advice::AdviceError;

/// The format's own limit.
const MOST_HEADER_BYTES: u64 = 100_000_000;

pub struct Tensors {
    path: PathBuf,
    file: Mutex<File>,
    metadata: Metadata,
    /// Where the numbers begin.
    start: u64,
}

impl Tensors {
    pub fn open(path: &Path) -> Result<Self, AdviceError> {
        let damaged = || fault(path, "this is no safetensors file, or it is cut short");
        let mut file = File::open(path).map_err(io_fault(path))?;
        let (mut length, mut header) = ([0; 8], Vec::new());
        file.read_exact(&mut length).map_err(|_| damaged())?;
        let length = u64::from_le_bytes(length).min(MOST_HEADER_BYTES);
        (&file).take(length).read_to_end(&mut header).map_err(io_fault(path))?;
        let metadata: Metadata = serde_json::from_slice(&header).map_err(|_| damaged())?;
        let start = 8 + length;
        let end = start.checked_add(metadata.data_len() as u64);
        if Some(file.metadata().map_err(io_fault(path))?.len()) != end {
            return Err(damaged());
        }
        Ok(Self { path: path.to_owned(), file: Mutex::new(file), metadata, start })
    }

    /// A model with a task's head has a prefix on its names, and the oldest call a normalisation's
    /// weights gamma and beta.
    fn find(&self, name: &str) -> Result<&TensorInfo, AdviceError> {
        let older = name.replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta");
        let mut names = ["", "bert.", "roberta."]
            .into_iter()
            .flat_map(|prefix| [format!("{prefix}{name}"), format!("{prefix}{older}")]);
        let found = names.find_map(|name| self.metadata.info(&name));
        found.ok_or_else(|| fault(&self.path, format!("it lacks the tensor {name}")))
    }

    /// Some rows of a tensor whose rows have `width` numbers. A list is one row.
    pub fn rows(
        &self,
        name: &str,
        rows: Range<usize>,
        width: usize,
    ) -> Result<Vec<f32>, AdviceError> {
        let TensorInfo { dtype, shape, data_offsets } = self.find(name)?;
        let height = match shape[..] {
            [own] if own == width => Some(1),
            [height, own] if own == width => Some(height),
            _ => None,
        };
        if height.is_none_or(|height| height < rows.end) {
            let cause = format!("the tensor {name} has the shape {shape:?}, which does not fit");
            return Err(fault(&self.path, format!("{cause} config.json and tokenizer.json")));
        }
        let row_bytes = width * dtype.bitsize() / 8;
        let mut bytes = vec![0; rows.len() * row_bytes];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.start + (data_offsets.0 + rows.start * row_bytes) as u64))
            .and_then(|_| file.read_exact(&mut bytes))
            .map_err(io_fault(&self.path))?;
        drop(file);
        let (pairs, fours) = (bytes.as_chunks().0.iter(), bytes.as_chunks().0.iter());
        let cells: Vec<f32> = match dtype {
            Dtype::F32 => fours.map(|&own| f32::from_le_bytes(own)).collect(),
            Dtype::F16 => pairs.map(|&own| f16::from_le_bytes(own).to_f32()).collect(),
            Dtype::BF16 => pairs.map(|&own| bf16::from_le_bytes(own).to_f32()).collect(),
            other => return Err(fault(&self.path, format!("{name} holds {other:?}, not floats"))),
        };
        match cells.iter().fold(true, |all, cell| all & cell.is_finite()) {
            true => Ok(cells),
            false => Err(fault(&self.path, format!("{name} holds something that is no number"))),
        }
    }
}
