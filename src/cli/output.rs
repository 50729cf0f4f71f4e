//! Writing a result to a file or to standard output.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use super::failure::Failure;

/// Finds out before a long solve that its result could not be saved. An existing file is left as it is.
pub(super) fn probe(path: &Path) -> Result<(), Failure> {
    let probed = match fs::metadata(path) {
        // Opening a pipe would end its reader's input.
        Ok(existing) if !existing.is_file() && !existing.is_dir() => Ok(()),
        Ok(_) => OpenOptions::new().append(true).open(path).map(drop),
        Err(_) if path.is_symlink() => Ok(()),
        Err(_) => File::create_new(path).map(drop).and_then(|()| fs::remove_file(path)),
    };
    probed.map_err(|error| Failure::new(path, error))
}

pub(super) fn write(path: Option<&Path>, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let written = match path {
        Some(path) => File::create(path).and_then(|mut file| write(&mut file)),
        None => write(&mut io::stdout().lock()).and_then(|()| io::stdout().flush()),
    };
    match written {
        // As with `| head`: the reader has all that it wants.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.map_err(|error| Failure::new(path.unwrap_or(Path::new("standard output")), error)),
    }
}
