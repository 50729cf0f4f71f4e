//! Expiry, and figures about the queue.

use std::time::Duration;

use super::{Result, Statement, Store};

/// Few enough that other writes do not notice.
const EXPIRED_AT_ONCE: i64 = 200;

pub(crate) struct Backlog {
    pub queued: i64,
    pub oldest_queued: Duration,
    pub running: i64,
    pub callbacks: i64,
}

impl Store {
    /// Removes some jobs that ended over `retention` ago, are not kept and owe no callback. Says whether more may remain.
    pub async fn expire(&self, retention: Duration) -> Result<bool> {
        let statement = Statement::new(
            "DELETE FROM jobs WHERE id IN (
                 SELECT id FROM jobs WHERE finished_at < {now} - $1 AND callback_due IS NULL
                 ORDER BY finished_at LIMIT $2 {skip_locked})
             RETURNING id",
        );
        let removed = self.write(statement.bind(retention).bind(EXPIRED_AT_ONCE)).await?;
        Ok(removed.len() as i64 >= EXPIRED_AT_ONCE)
    }

    /// Over all tenants and processes.
    pub async fn backlog(&self) -> Result<Backlog> {
        let statement = Statement::new(
            "SELECT count(*) AS queued, coalesce({now} - min(created_at), 0) AS oldest_ms,
                    (SELECT count(*) FROM {running_jobs}) AS running,
                    (SELECT count(*) FROM jobs WHERE callback_due < {never}) AS callbacks
             FROM {waiting_jobs}",
        );
        let row = &self.read(statement).await?[0];
        Ok(Backlog {
            queued: row.get("queued")?,
            oldest_queued: Duration::from_millis(row.get::<i64>("oldest_ms")?.try_into().unwrap_or(0)),
            running: row.get("running")?,
            callbacks: row.get("callbacks")?,
        })
    }
}
