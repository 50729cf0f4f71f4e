//! Callbacks that are owed, and the secrets that sign them. A job that ends becomes due in the same statement.

use std::time::Duration;

use super::{Job, JobId, Result, Statement, Store, Tenant};

pub(crate) struct DueCallback {
    pub job: Job,
    pub tenant: Tenant,
    pub url: String,
    pub traceparent: Option<String>,
    /// From 1.
    pub attempt: i64,
    /// Since the job ended, or a client asked for the callback again.
    pub owed_for: Duration,
}

/// What has come of a claimed callback.
pub(crate) enum Settlement {
    Delivered,
    Retry {
        pause: Duration,
        error: String,
    },
    /// It was not this process's to send, so no attempt is counted.
    PassOn {
        pause: Duration,
        error: String,
    },
    Abandoned {
        error: String,
    },
}

impl Store {
    pub async fn tenants_with_due_callbacks(&self) -> Result<Vec<Tenant>> {
        // `owed` hops through the index from tenant to tenant, so that its cost does not grow with their backlogs.
        let statement = Statement::new(
            "WITH RECURSIVE owed (name) AS (
                 SELECT min(tenant) FROM jobs WHERE callback_due IS NOT NULL
                 UNION ALL
                 SELECT (SELECT min(tenant) FROM jobs WHERE callback_due IS NOT NULL AND tenant > name)
                 FROM owed WHERE name IS NOT NULL)
             SELECT name FROM owed
             WHERE (SELECT min(callback_due) FROM jobs WHERE callback_due IS NOT NULL AND tenant = name) <= {now}",
        );
        self.read(statement).await?.iter().map(|row| row.get("name").map(Tenant::new)).collect()
    }

    /// Takes the tenant's callback that has been due longest. It falls due again after `hold`, should this process die.
    pub async fn claim_callback(&self, tenant: &Tenant, hold: Duration) -> Result<Option<DueCallback>> {
        let statement = Statement::new(
            "UPDATE jobs SET callback_due = {now} + $1, callback_attempts = callback_attempts + 1
             WHERE id = (
                 SELECT id FROM jobs WHERE tenant = $2 AND callback_due <= {now}
                 ORDER BY callback_due LIMIT 1 {skip_locked})
             RETURNING {job}, callback_url, traceparent, {now} - coalesce(callback_requested_at, finished_at) AS owed_ms",
        );
        let rows = self.write(statement.bind(hold).bind(tenant)).await?;
        let Some(row) = rows.first() else { return Ok(None) };
        Ok(Some(DueCallback {
            job: Job::from_row(row)?,
            tenant: tenant.clone(),
            traceparent: row.get("traceparent")?,
            url: row.get("callback_url")?,
            attempt: row.get("callback_attempts")?,
            owed_for: Duration::from_millis(row.get::<i64>("owed_ms")?.try_into().unwrap_or(0)),
        }))
    }

    pub async fn settle_callback(&self, callback: &DueCallback, settlement: &Settlement) -> Result<()> {
        let (pause, error, attempts) = match settlement {
            Settlement::Delivered => (None, None, callback.attempt),
            Settlement::Retry { pause, error } => (Some(*pause), Some(error), callback.attempt),
            Settlement::PassOn { pause, error } => (Some(*pause), Some(error), callback.attempt - 1),
            Settlement::Abandoned { error } => (None, Some(error), callback.attempt),
        };
        let statement = Statement::new(
            "UPDATE jobs SET callback_due = {now} + $3, callback_error = $4, callback_attempts = $5, callback_abandoned = $6
             WHERE id = $1 AND callback_attempts = $2",
        )
        .bind(callback.job.id)
        .bind(callback.attempt)
        .bind(pause)
        .bind(error.map(|error| self.storable(error)))
        .bind(attempts)
        .bind(matches!(settlement, Settlement::Abandoned { .. }));
        self.write(statement).await.map(drop)
    }

    /// Makes it due at once, with all its attempts ahead. `None` unless the job has ended and has a callback.
    pub async fn request_callback(&self, tenant: &Tenant, id: JobId) -> Result<Option<Job>> {
        let statement = Statement::new(
            "UPDATE jobs SET
                 callback_due = {now}, callback_requested_at = {now}, callback_attempts = 0, callback_abandoned = FALSE
             WHERE id = $1 AND tenant || '' = $2 AND finished_at + 0 IS NOT NULL AND callback_url IS NOT NULL
             RETURNING {job}",
        );
        Ok(self.change(statement.bind(id).bind(tenant)).await?.pop())
    }

    /// The tenant's secret, which becomes `fresh` if it has none; then the one before it, while that still signs.
    pub async fn callback_secrets(&self, tenant: &Tenant, fresh: &[u8]) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
        let sql = "SELECT secret, CASE WHEN previous_until > {now} THEN previous_secret END AS previous
                   FROM callback_secrets WHERE tenant = $1";
        if let Some(row) = self.read(Statement::new(sql).bind(tenant)).await?.first() {
            return Ok((row.get("secret")?, row.get("previous")?));
        }
        let sql = "INSERT INTO callback_secrets (tenant, secret) VALUES ($1, $2)
                   ON CONFLICT (tenant) DO UPDATE SET secret = callback_secrets.secret RETURNING secret";
        Ok((self.write(Statement::new(sql).bind(tenant).bind(fresh)).await?[0].get("secret")?, None))
    }

    /// The old secret goes on signing beside the fresh one for `overlap`.
    pub async fn replace_callback_secret(
        &self,
        tenant: &Tenant,
        fresh: &[u8],
        overlap: Option<Duration>,
    ) -> Result<()> {
        let sql = "UPDATE callback_secrets SET
                       secret = $2, previous_secret = CASE WHEN $3 > 0 THEN secret END, previous_until = {now} + $3
                   WHERE tenant = $1";
        self.write(Statement::new(sql).bind(tenant).bind(fresh).bind(overlap)).await.map(drop)
    }
}
