//! Keeps the write-ahead log short.
//!
//! SQLite starts the log afresh only at an instant when no reader uses it. While reads overlap and writes keep coming,
//! there is no such instant, so the writer has to pause for one.

use std::time::{Duration, Instant};

use sqlx::{AssertSqlSafe, SqliteConnection};
use tokio::time::sleep;

use super::BUSY_TIMEOUT;
use crate::store::{Error, Result};

/// Four times the size at which SQLite's own checkpoints begin.
const LONGEST_BYTES: u64 = 16 << 20;
/// Longer than takt's own reads, and far shorter than a lease.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
const RETRY_INTERVAL: Duration = Duration::from_millis(5);
/// After a pause in vain. The reader is then likely a backup, which writes should not wait for.
const REST: Duration = Duration::from_secs(10);

pub(super) struct Log {
    path: String,
    resting_until: Instant,
}

impl Log {
    /// The switch to WAL mode does not wait for a lock. It happens once, in the first process, which is then alone.
    pub async fn begin(connection: &mut SqliteConnection) -> Result<Self> {
        // Where it cannot switch, SQLite names the old mode and reports no error.
        let mode: String = sqlx::query_scalar("PRAGMA journal_mode = WAL").fetch_one(&mut *connection).await?;
        if mode != "wal" {
            return Err(Error::Setup(
                "it allows no write-ahead log: name a file on a local disk, without `vfs`".into(),
            ));
        }
        let path = sqlx::query_scalar("SELECT file || '-wal' FROM pragma_database_list WHERE name = 'main'");
        Ok(Self { path: path.fetch_one(connection).await?, resting_until: Instant::now() })
    }

    /// Call between transactions.
    pub async fn shorten(&mut self, connection: &mut SqliteConnection) {
        let is_long = std::fs::metadata(&self.path).is_ok_and(|file| file.len() > LONGEST_BYTES);
        if !is_long || Instant::now() < self.resting_until {
            return;
        }
        // SQLite's own waiting keeps to one reader's lock, even after newer readers have taken that over.
        let emptied = async {
            set_busy_timeout(connection, Duration::ZERO).await?;
            empty(connection).await
        };
        if !matches!(emptied.await, Ok(true)) {
            self.resting_until = Instant::now() + REST;
        }
        let _ = set_busy_timeout(connection, BUSY_TIMEOUT).await;
    }
}

/// Whether the readers let go in time.
async fn empty(connection: &mut SqliteConnection) -> sqlx::Result<bool> {
    let began = Instant::now();
    while began.elapsed() < LONGEST_PAUSE {
        let blocked: bool = sqlx::query_scalar("PRAGMA wal_checkpoint(TRUNCATE)").fetch_one(&mut *connection).await?;
        if !blocked {
            return Ok(true);
        }
        sleep(RETRY_INTERVAL).await;
    }
    Ok(false)
}

async fn set_busy_timeout(connection: &mut SqliteConnection, timeout: Duration) -> sqlx::Result<()> {
    let pragma = format!("PRAGMA busy_timeout = {}", timeout.as_millis());
    sqlx::raw_sql(AssertSqlSafe(pragma)).execute(connection).await.map(drop)
}
