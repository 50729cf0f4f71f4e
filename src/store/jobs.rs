//! What clients do to jobs.

use super::{Document, Job, JobId, Result, Statement, Status, Store, Tenant, Topic};

pub(crate) struct NewJob {
    pub id: JobId,
    pub priority: i64,
    pub labels: String,
    pub callback_url: Option<String>,
    pub request: Vec<u8>,
}

pub(crate) struct Idempotency {
    pub key: String,
    /// A digest of what was submitted.
    pub fingerprint: [u8; 32],
}

/// A place in the list of jobs.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub created_ms: i64,
    pub id: JobId,
}

pub(crate) struct Page {
    pub status: Option<Status>,
    pub after: Option<Position>,
    pub limit: u32,
}

impl Store {
    /// `None` where the tenant's queue is full or the idempotency key is taken.
    pub async fn insert(
        &self,
        tenant: &Tenant,
        job: NewJob,
        idempotency: Option<&Idempotency>,
        max_queued: u32,
    ) -> Result<Option<Job>> {
        let statement = Statement::new(
            "INSERT INTO jobs (id, tenant, priority, labels, callback_url, idempotency_key, fingerprint, created_at)
             SELECT $1, $2, $4, $5, $6, $7, $8, {now} WHERE {queue_has_room}
             ON CONFLICT DO NOTHING RETURNING {job}",
        )
        .bind(job.id)
        .bind(tenant)
        .bind(i64::from(max_queued))
        .bind(job.priority)
        .bind(job.labels)
        .bind(job.callback_url)
        .bind(idempotency.map(|idempotency| idempotency.key.as_str()))
        .bind(idempotency.map(|idempotency| &idempotency.fingerprint[..]))
        .attach(Document::Request, job.request.into());
        let job = Job::first(&self.write(statement).await?)?;
        if job.is_some() {
            self.announce(Topic::Queue);
        }
        Ok(job)
    }

    /// The job that holds the key, and whether it was submitted with the same fingerprint.
    pub async fn find_by_key(&self, tenant: &Tenant, idempotency: &Idempotency) -> Result<Option<(Job, bool)>> {
        let sql = "SELECT {job}, fingerprint FROM jobs WHERE tenant = $1 AND idempotency_key = $2";
        let rows = self.read(Statement::new(sql).bind(tenant).bind(idempotency.key.as_str())).await?;
        let Some(row) = rows.first() else { return Ok(None) };
        Ok(Some((Job::from_row(row)?, row.get::<&[u8]>("fingerprint")? == idempotency.fingerprint)))
    }

    pub async fn queue_length(&self, tenant: &Tenant) -> Result<i64> {
        let sql = "SELECT count(*) AS length FROM jobs WHERE status = 'queued' AND tenant = $1";
        self.read(Statement::new(sql).bind(tenant)).await?[0].get("length")
    }

    pub async fn job(&self, tenant: &Tenant, id: JobId) -> Result<Option<Job>> {
        // Here and below, `|| ''` keeps a planner without statistics from preferring an index on the tenant.
        let sql = "SELECT {job} FROM jobs WHERE id = $1 AND tenant || '' = $2";
        Job::first(&self.read(Statement::new(sql).bind(id).bind(tenant)).await?)
    }

    /// A job and one of its documents, as they were at one instant.
    pub async fn job_with(&self, tenant: &Tenant, id: JobId, kind: Document) -> Result<Option<(Job, Option<Vec<u8>>)>> {
        let sql = "SELECT {job}, (SELECT body FROM documents WHERE job_id = $1 AND kind = $3) AS body
                   FROM jobs WHERE id = $1 AND tenant || '' = $2";
        let rows = self.read(Statement::new(sql).bind(id).bind(tenant).bind(kind.name())).await?;
        rows.first().map(|row| Ok((Job::from_row(row)?, row.get("body")?))).transpose()
    }

    /// Newest first.
    pub async fn list(&self, tenant: &Tenant, page: &Page) -> Result<Vec<Job>> {
        // Filter and order are spelled as in the indexes. Unfinished jobs are few, so they are sorted: `+ 0` keeps
        // the planner from walking all jobs by age instead.
        macro_rules! page_of {
            ($index:literal, $filter:expr, $age:literal) => {
                Statement::new(concat!(
                    concat!("SELECT {job} FROM jobs {index} WHERE tenant = $1 AND ", $filter),
                    concat!(" AND (", $age, ", id || '') < ($2, $3) ORDER BY ", $age, " DESC, id || '' DESC LIMIT $4")
                ))
                .using($index)
            };
            (ended $filter:literal) => {
                page_of!("jobs_ended", concat!($filter, " AND finished_at IS NOT NULL"), "created_at")
            };
        }
        let statement = match page.status {
            None => page_of!("jobs_by_age", "TRUE", "created_at"),
            Some(Status::Queued) => page_of!("jobs_queued", "status = 'queued'", "created_at + 0"),
            Some(Status::Running) => page_of!("jobs_running", "status = 'running'", "created_at + 0"),
            Some(Status::Completed) => page_of!(ended "status = 'completed'"),
            Some(Status::Cancelled) => page_of!(ended "status = 'cancelled'"),
            Some(Status::Failed) => page_of!(ended "status = 'failed'"),
        };
        let statement = statement
            .bind(tenant)
            .bind(page.after.map_or(i64::MAX, |after| after.created_ms))
            .bind(page.after.map(|after| after.id.to_string()).unwrap_or_default())
            .bind(i64::from(page.limit));
        self.read(statement).await?.iter().map(Job::from_row).collect()
    }

    /// Ends a queued job, or asks a running one's worker to. `None` where there is no such job, or it has ended.
    pub async fn cancel(&self, tenant: &Tenant, id: JobId) -> Result<Option<Job>> {
        let statement = Statement::new(
            "UPDATE jobs SET
                 cancel_requested = TRUE,
                 status = CASE WHEN status = 'queued' THEN 'cancelled' ELSE status END,
                 stop_reason = CASE WHEN status = 'queued' THEN 'cancelled' END,
                 finished_at = CASE WHEN status = 'queued' THEN {now} END,
                 callback_due = CASE WHEN status = 'queued' AND callback_url IS NOT NULL THEN {now} END,
                 revision = revision + CASE WHEN status = 'queued' THEN 1 ELSE 0 END
             WHERE id = $1 AND tenant || '' = $2 AND finished_at IS NULL
             RETURNING {job}, callback_due",
        );
        Ok(self.change(statement.bind(id).bind(tenant)).await?.pop())
    }

    /// Whether there was such a job. Its worker, if any, finds the lease gone.
    pub async fn delete(&self, tenant: &Tenant, id: JobId) -> Result<bool> {
        let sql = "DELETE FROM jobs WHERE id = $1 AND tenant || '' = $2 RETURNING id";
        let deleted = !self.write(Statement::new(sql).bind(id).bind(tenant)).await?.is_empty();
        if deleted {
            self.announce(Topic::Job(id));
            self.announce(Topic::End(id));
        }
        Ok(deleted)
    }

    /// Runs a statement that returns `{job}, callback_due`, and wakes those whom the changed jobs concern.
    pub(super) async fn change(&self, statement: Statement) -> Result<Vec<Job>> {
        let mut jobs = Vec::new();
        for row in self.write(statement).await? {
            let job = Job::from_row(&row)?;
            self.announce(Topic::Job(job.id));
            if job.status == Status::Queued {
                self.announce(Topic::Queue);
            } else if job.status.has_ended() {
                self.changes.remember_end(&job);
                self.announce(Topic::End(job.id));
            }
            if row.get::<Option<i64>>("callback_due")?.is_some() {
                self.announce(Topic::Callbacks);
            }
            jobs.push(job);
        }
        Ok(jobs)
    }
}
