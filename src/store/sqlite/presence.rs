//! Whether other processes have the database open.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

/// Every process holds a lock on this file while it lives. It is not the database itself, because closing any
/// descriptor of that drops SQLite's own locks.
pub(in crate::store) struct Presence {
    file: File,
    alone: bool,
}

impl Presence {
    pub(super) fn join(database: &Path) -> io::Result<Self> {
        // SQLite follows links, so two names may be one database.
        let database = database.canonicalize().unwrap_or_else(|_| database.into());
        let file = File::options().read(true).append(true).create(true).open(database.with_added_extension("lock"))?;
        match file.try_lock() {
            Ok(()) => Ok(Self { file, alone: true }),
            Err(TryLockError::WouldBlock) => file.lock_shared().map(|()| Self { file, alone: false }),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// Whether no other process had the database open. If so, none can open it before [`Self::admit_others`].
    pub fn is_alone(&self) -> bool {
        self.alone
    }

    pub fn admit_others(&self) -> io::Result<()> {
        self.file.unlock().and_then(|()| self.file.lock_shared())
    }
}
