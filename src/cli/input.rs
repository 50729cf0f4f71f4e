//! Reading a request from a file or from standard input.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use crate::formats::tables::TableOptions;
use crate::formats::{self, InputFormat, ReadOptions, Reading};
use crate::problem::{Entry, Fault, Limits, Problem};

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

    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.input_format,
            tables: self.tables.clone(),
            limits: self.limits(),
            ..ReadOptions::default()
        }
    }

    /// One file, or several tables as one request.
    pub fn read(&self, paths: &[PathBuf], options: &ReadOptions) -> Result<Reading, Failure> {
        let contents = paths.iter().map(|path| self.bytes(path)).collect::<Result<Vec<_>, _>>()?;
        let names: Vec<_> = paths.iter().map(|path| path.file_name().map(OsStr::to_string_lossy)).collect();
        let files: Vec<_> =
            names.iter().zip(&contents).map(|(name, bytes)| formats::File { name: name.as_deref(), bytes }).collect();
        formats::read_files(&files, options).map_err(|error| Failure::refused(&label(paths), error))
    }

    /// The rows of a schedule for this problem, and their warnings.
    pub fn schedule(&self, path: &Path, bytes: &[u8], problem: &Problem) -> Result<(Vec<Entry>, Vec<Fault>), Failure> {
        formats::read_schedule(bytes, problem, &self.options()).map_err(|error| Failure::refused(path, error))
    }
}

/// What a message calls the files of one request.
pub(super) fn label(paths: &[PathBuf]) -> PathBuf {
    paths.iter().map(|path| path.as_os_str()).collect::<Vec<_>>().join(OsStr::new(", ")).into()
}

/// Standard input can be read only once.
pub(super) fn at_most_one_pipe<'p>(paths: impl IntoIterator<Item = &'p PathBuf>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| **path == *"-").nth(1) {
        Some(path) => Err(Failure::new(path, "it can hold one of the files, but not both")),
        None => Ok(()),
    }
}
