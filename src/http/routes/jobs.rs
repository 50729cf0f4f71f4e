//! One job: its state, cancelling it and deleting it.

use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::RETRY_AFTER;
use axum::response::IntoResponse;
use axum::{Extension, Json};

use crate::http::App;
use crate::http::extract::{JobPath, Params, Wait};
use crate::http::problem::Answer;
use crate::jobs::{Error, JobView};
use crate::store::{Job, Tenant};

/// Get a job
///
/// While it runs, `objective` and `makespan` are those of the best schedule so far.
#[utoipa::path(
    get, path = "/v1/jobs/{id}", tag = "jobs",
    params(JobPath, Wait),
    responses((status = 200, description = "The job, with `Retry-After` until it ends.", body = JobView)),
)]
pub(super) async fn get_job(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
    Params(wait): Params<Wait>,
) -> Answer {
    let wait = wait.duration()?;
    let job = app.jobs.get(&tenant, id).await?;
    job_answer(&app.jobs.wait(&tenant, job, wait).await.ok_or(Error::NotFound)?)
}

/// Cancel a job
///
/// Stops it and keeps its best schedule. Harmless when repeated, or when the job has ended.
#[utoipa::path(
    post, path = "/v1/jobs/{id}/cancel", tag = "jobs",
    params(JobPath),
    responses((status = 200, description = "The job: ended, unless its worker takes over 5 s to stop.", body = JobView)),
)]
pub(super) async fn cancel_job(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
) -> Answer {
    job_answer(&app.jobs.cancel(&tenant, id).await?)
}

/// Delete a job
///
/// Stops it and removes it with its request and schedule. It sends no callback.
#[utoipa::path(
    delete, path = "/v1/jobs/{id}", tag = "jobs",
    params(JobPath),
    responses((status = 204, description = "The job is gone.")),
)]
pub(super) async fn delete_job(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
) -> Answer<StatusCode> {
    if app.jobs.store.delete(&tenant, id).await? { Ok(StatusCode::NO_CONTENT) } else { Err(Error::NotFound.into()) }
}

pub(super) fn job_answer(job: &Job) -> Answer {
    let poll_again = (!job.status.has_ended()).then_some([(RETRY_AFTER, "1")]);
    Ok((poll_again, Json(JobView::of(job)?)).into_response())
}
