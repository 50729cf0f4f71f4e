//! What the processes on one database tell each other about their settings.

use std::time::Duration;

use uuid::Uuid;

use super::{Result, Statement, Store};

/// A process that has not reported for this long counts as gone.
pub(crate) const PRESENCE: Duration = Duration::from_secs(30);

/// The settings of one process, or the most generous of all.
#[derive(Clone, Copy)]
pub(crate) struct Provisions {
    pub retention: Duration,
    /// The most memory for one job; `None` without workers.
    pub solving_bytes: Option<u64>,
}

impl Store {
    /// Records this process's own, and returns the most generous of the processes that are alive.
    pub async fn report(&self, process: Uuid, own: Provisions) -> Result<Provisions> {
        let sql = "INSERT INTO processes (id, seen_at, retention_ms, solving_bytes) VALUES ($1, {now}, $2, $3)
                   ON CONFLICT (id) DO UPDATE SET seen_at = excluded.seen_at";
        self.write(Statement::new(sql).bind(process.to_string()).bind(own.retention).bind(own.solving_bytes)).await?;
        let sql = "SELECT max(retention_ms) AS retention_ms, max(solving_bytes) AS solving_bytes
                   FROM processes WHERE seen_at > {now} - $1";
        let row = &self.read(Statement::new(sql).bind(PRESENCE)).await?[0];
        let longest = row.get::<Option<i64>>("retention_ms")?.map(|ms| Duration::from_millis(ms.unsigned_abs()));
        let solving_bytes = row.get::<Option<i64>>("solving_bytes")?.map(i64::unsigned_abs);
        Ok(Provisions { retention: longest.unwrap_or(own.retention), solving_bytes })
    }

    /// Forgets this process, and those that are gone.
    pub async fn leave(&self, process: Uuid) -> Result<()> {
        let sql = "DELETE FROM processes WHERE id = $1 OR seen_at < {now} - $2";
        self.write(Statement::new(sql).bind(process.to_string()).bind(PRESENCE)).await.map(drop)
    }
}
