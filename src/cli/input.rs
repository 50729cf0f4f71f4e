//! Reading a request from a file or from standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::failure::Failure;
use crate::formats::tables::TableOptions;
use crate::formats::{self, InputFormat, ReadOptions, Reading};
use crate::problem::Limits;

/// More than the service takes, since the memory is the user's own.
const LARGEST_FILE: usize = 1 << 30;
/// Tasks and modes are counted in 32 bits.
const MOST_OPERATIONS: u64 = 100_000_000;

#[derive(clap::Args)]
pub(super) struct Input {
    /// The input's format, where its content does not tell
    #[arg(long, value_name = "FORMAT")]
    input_format: Option<InputFormat>,
    /// Refuse a request with more operations
    #[arg(long, value_name = "N", default_value_t = Limits::default().operations as u64, value_parser = clap::value_parser!(u64).range(1..=MOST_OPERATIONS))]
    max_operations: u64,
    #[command(flatten, next_help_heading = "Tables")]
    tables: TableOptions,
}

impl Input {
    pub fn limits(&self) -> Limits {
        let (usual, operations) = (Limits::default(), self.max_operations as usize);
        let scale = operations.div_ceil(usual.operations);
        Limits { bytes: LARGEST_FILE.saturating_mul(scale), operations, expansion: usual.expansion * scale, ..usual }
    }

    pub fn bytes(&self, path: &Path) -> Result<Vec<u8>, Failure> {
        let limit = self.limits().bytes as u64;
        let mut bytes = Vec::new();
        let read = if path == "-" {
            io::stdin().lock().take(limit + 1).read_to_end(&mut bytes)
        } else {
            File::open(path).and_then(|file| {
                bytes.reserve_exact(file.metadata()?.len().min(limit) as usize + 1);
                file.take(limit + 1).read_to_end(&mut bytes)
            })
        };
        match read {
            Ok(length) if length as u64 > limit => {
                Err(Failure::new(path, format_args!("it is larger than the limit of {limit} bytes")))
            }
            Ok(_) => Ok(bytes),
            Err(error) => Err(Failure::new(path, error)),
        }
    }

    pub fn read(&self, path: &Path) -> Result<Reading, Failure> {
        let options = ReadOptions {
            format: self.input_format,
            file_name: path.file_name().map(|name| name.to_string_lossy().into_owned()),
            tables: self.tables.clone(),
            limits: self.limits(),
        };
        formats::read(&self.bytes(path)?, &options).map_err(|error| Failure::refused(path, error))
    }
}
