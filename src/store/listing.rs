//! A tenant's jobs, newest first.

use super::description::digest;
use super::statement::{RUNNING, WAITING};
use super::{Job, JobId, Result, Statement, Status, Store, Tenant, fold_case};

/// Longer details are left out of a page, which bounds its size.
const SHORT_DETAILS_BYTES: usize = 4 << 10;

/// A place in the list of jobs.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub created_ms: i64,
    pub id: JobId,
}

#[derive(Default)]
pub(crate) struct Filter {
    pub status: Option<Status>,
    /// A part of the name, in any case.
    pub name: Option<String>,
    /// Each as `key:value`.
    pub labels: Vec<String>,
    pub parent: Option<JobId>,
    pub created_after_ms: Option<i64>,
    pub created_before_ms: Option<i64>,
}

pub(crate) struct Listed {
    /// Its details are empty if they are long.
    pub job: Job,
    /// Whether the filter by name could be applied. To a job that release 0.1 stored, the caller must apply it.
    pub is_name_checked: bool,
}

impl Position {
    pub fn of(job: &Job) -> Self {
        Self { created_ms: job.created_at.as_millisecond(), id: job.id }
    }
}

impl Store {
    pub async fn list(
        &self,
        tenant: &Tenant,
        filter: &Filter,
        after: Option<Position>,
        limit: u32,
    ) -> Result<Vec<Listed>> {
        let by_cursor = after.map(|after| (after.created_ms, after.id.to_string()));
        let by_time = (filter.created_before_ms.unwrap_or(i64::MAX), String::new());
        let (before_ms, before_id) = by_cursor.into_iter().fold(by_time, Ord::min);
        let statement = compose(filter)
            .bind(tenant)
            .bind(before_ms)
            .bind(before_id)
            .bind(filter.created_after_ms.unwrap_or(i64::MIN))
            .bind(i64::from(limit))
            .bind(filter.name.as_deref().map(fold_case).as_deref().map(str::as_bytes));
        let statement = filter.labels.iter().fold(statement, |statement, label| statement.bind(digest(label)));
        let statement = filter.parent.into_iter().fold(statement, Statement::bind);
        let listed = |row| {
            Ok(Listed {
                job: Job::from_row(row)?,
                is_name_checked: filter.name.is_none() || row.get("has_folded_name")?,
            })
        };
        self.read(statement).await?.iter().map(listed).collect()
    }
}

/// Filter and order are spelled as in the indexes.
fn compose(filter: &Filter) -> Statement {
    // Unfinished jobs are few, so they are sorted: `+ 0` keeps the planner from walking all jobs by age instead.
    let (index, status, age) = match filter.status {
        None => ("jobs_by_age", "TRUE".into(), "created_at"),
        Some(Status::Queued) => ("jobs_waiting", WAITING.into(), "created_at + 0"),
        Some(Status::Running) => ("jobs_running", RUNNING.into(), "created_at + 0"),
        Some(ended) => ("jobs_ended", format!("status = '{}' AND finished_at IS NOT NULL", ended.name()), "created_at"),
    };
    let by_label = !filter.labels.is_empty() && filter.status.is_none_or(Status::has_ended);
    let children = format!("jobs {{index}} WHERE parent = ${} AND tenant || '' = $1", 7 + filter.labels.len());
    let (index, source, age, id) = if filter.parent.is_some() {
        // A job's replans are few as well.
        ("jobs_by_parent", children.as_str(), "created_at + 0", "id || ''")
    } else if by_label {
        let source = "job_labels {index} CROSS JOIN jobs WHERE job_tenant = $1 AND digest = $7 AND id = job_id";
        ("job_labels_by_age", source, "job_created_at", "job_id")
    } else {
        (index, "jobs {index} WHERE tenant = $1", age, "id || ''")
    };
    let labels: String =
        (7..7 + filter.labels.len()).map(|label| format!(" AND label_digests LIKE '%' || ${label} || '%'")).collect();
    let sql = format!(
        "SELECT {{job_but_details}}, folded_name IS NOT NULL AS has_folded_name,
                CASE WHEN octet_length(labels) <= {SHORT_DETAILS_BYTES} THEN labels ELSE '' END AS labels
         FROM {source} AND {status} AND ({age}, {id}) < ($2, $3) AND {age} > $4{labels}
              AND coalesce({{name_contains}}, TRUE)
         ORDER BY {age} DESC, {id} DESC LIMIT $5"
    );
    Statement::new(sql).using(index)
}
