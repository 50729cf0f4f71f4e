//! Callbacks that are owed, and the secrets that sign them. A job that ends becomes due in the same statement.

use std::time::Duration;

use super::{Job, Result, Statement, Store, Tenant};

pub(crate) struct DueCallback {
    pub job: Job,
    pub tenant: Tenant,
    pub url: String,
    /// From 1.
    pub attempt: i64,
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
             RETURNING {job}, callback_url, callback_attempts",
        );
        let rows = self.write(statement.bind(hold).bind(tenant)).await?;
        let Some(row) = rows.first() else { return Ok(None) };
        Ok(Some(DueCallback {
            job: Job::from_row(row)?,
            tenant: tenant.clone(),
            url: row.get("callback_url")?,
            attempt: row.get("callback_attempts")?,
        }))
    }

    /// Without `retry_in`, the callback is no longer owed.
    pub async fn settle_callback(&self, callback: &DueCallback, retry_in: Option<Duration>) -> Result<()> {
        let sql = "UPDATE jobs SET callback_due = {now} + $3 WHERE id = $1 AND callback_attempts = $2";
        let statement = Statement::new(sql).bind(callback.job.id).bind(callback.attempt).bind(retry_in);
        self.write(statement).await.map(drop)
    }

    /// The tenant's secret, which becomes `fresh` if it has none.
    pub async fn callback_secret(&self, tenant: &Tenant, fresh: &[u8]) -> Result<Vec<u8>> {
        let stored = Statement::new("SELECT secret FROM callback_secrets WHERE tenant = $1").bind(tenant);
        if let Some(row) = self.read(stored).await?.first() {
            return row.get("secret");
        }
        let sql = "INSERT INTO callback_secrets (tenant, secret) VALUES ($1, $2)
                   ON CONFLICT (tenant) DO UPDATE SET secret = callback_secrets.secret RETURNING secret";
        self.write(Statement::new(sql).bind(tenant).bind(fresh)).await?[0].get("secret")
    }

    pub async fn discard_callback_secret(&self, tenant: &Tenant) -> Result<()> {
        self.write(Statement::new("DELETE FROM callback_secrets WHERE tenant = $1").bind(tenant)).await.map(drop)
    }
}
