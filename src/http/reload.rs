//! Files that are read again when they change. A bad one is logged, and what was read before stays in force.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use sha2::{Digest, Sha256};

/// Gets the files' contents, in their order.
type Parse<T> = fn(&[Vec<u8>]) -> Result<T, String>;

pub(crate) struct Reloaded<T> {
    what: &'static str,
    paths: Vec<PathBuf>,
    parse: Parse<T>,
    current: RwLock<Arc<T>>,
    /// A digest of the contents when they were last looked at, or why they could not be read.
    seen: Mutex<Result<Vec<u8>, String>>,
}

impl<T> Reloaded<T> {
    pub(super) fn load(what: &'static str, paths: Vec<PathBuf>, parse: Parse<T>) -> Result<Self, String> {
        let contents = read(&paths);
        let seen = Mutex::new(digest(&contents));
        match contents.and_then(|contents| parse(&contents)) {
            Ok(first) => Ok(Self { what, paths, parse, current: Arc::new(first).into(), seen }),
            Err(cause) => Err(format!("cannot use {what} {}: {cause}", names(&paths))),
        }
    }

    pub(super) fn current(&self) -> Arc<T> {
        self.current.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Blocks. `is_forced` also reads, and reports on, files that have not changed.
    pub(super) fn refresh(&self, is_forced: bool) {
        // A pipe can be read only once.
        if self.paths.iter().any(|path| path.exists() && !path.is_file()) {
            return;
        }
        let contents = read(&self.paths);
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::replace(&mut *seen, digest(&contents)) == *seen && !is_forced {
            return;
        }
        match contents.and_then(|contents| (self.parse)(&contents)) {
            Ok(new) => {
                *self.current.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(new);
                tracing::info!("read {} again", self.what);
            }
            Err(cause) => tracing::error!(
                cause,
                "cannot use {} {}; the old content stays in force",
                self.what,
                names(&self.paths)
            ),
        }
    }
}

fn read(paths: &[PathBuf]) -> Result<Vec<Vec<u8>>, String> {
    paths.iter().map(|path| std::fs::read(path).map_err(|error| error.to_string())).collect()
}

fn digest(contents: &Result<Vec<Vec<u8>>, String>) -> Result<Vec<u8>, String> {
    Ok(contents.as_ref().map_err(Clone::clone)?.iter().flat_map(Sha256::digest).collect())
}

fn names(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| format!("{path:?}")).collect::<Vec<_>>().join(", ")
}
