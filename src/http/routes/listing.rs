//! The list of a tenant's jobs.

use axum::extract::State;
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::http::App;
use crate::http::extract::Params;
use crate::http::problem::{Answer, Refusal};
use crate::jobs::JobView;
use crate::store::{Job, Page, Position, Status, Tenant};

const DEFAULT_LIMIT: u64 = 50;
const LARGEST_LIMIT: u64 = 200;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct ListParams {
    /// Only jobs with this status.
    status: Option<Status>,
    /// How many jobs. Default 50; more than 200 counts as 200.
    #[param(minimum = 1)]
    limit: Option<u64>,
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct JobList {
    jobs: Vec<JobView>,
    /// Null on the last page.
    #[schema(required)]
    next_cursor: Option<String>,
}

/// List jobs
///
/// Newest first.
#[utoipa::path(
    get, path = "/v1/jobs", tag = "jobs",
    params(ListParams),
    responses((status = 200, description = "A page of jobs.", body = JobList)),
)]
pub(super) async fn list_jobs(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    Params(params): Params<ListParams>,
) -> Answer<Json<JobList>> {
    let limit = match params.limit.unwrap_or(DEFAULT_LIMIT) {
        0 => return Err(Refusal::bad_request("`limit` must be at least 1")),
        limit => limit.min(LARGEST_LIMIT) as usize,
    };
    let foreign = || Refusal::bad_request("`cursor` must be the `next_cursor` of an earlier page");
    let after = params.cursor.map(|cursor| position_of(&cursor).ok_or_else(foreign)).transpose()?;
    // One more than asked for tells whether there is another page.
    let found = app.jobs.store.list(&tenant, &Page { status: params.status, after, limit: limit as u32 + 1 }).await?;
    Ok(Json(JobList {
        jobs: found.iter().take(limit).map(JobView::of).collect::<Result<_, _>>()?,
        next_cursor: (found.len() > limit).then(|| cursor_of(&found[limit - 1])),
    }))
}

fn cursor_of(job: &Job) -> String {
    format!("{}_{}", job.created_at.as_millisecond(), job.id)
}

fn position_of(cursor: &str) -> Option<Position> {
    let (created_ms, id) = cursor.split_once('_')?;
    Some(Position { created_ms: created_ms.parse().ok()?, id: id.parse().ok()? })
}
