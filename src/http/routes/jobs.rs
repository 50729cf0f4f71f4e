//! One job: its state, changing it, cancelling it and deleting it.

use axum::Extension;
use axum::body::Bytes;
use axum::extract::State;
use axum::http::header::{CONTENT_TYPE, IF_MATCH, RETRY_AFTER};
use axum::http::{HeaderMap, HeaderName, StatusCode};
use axum::response::{IntoResponse, Response};

use crate::http::App;
use crate::http::body::Upload;
use crate::http::code::Code;
use crate::http::conditions::Tag;
use crate::http::extract::{JobPath, Params, Wait};
use crate::http::problem::{Answer, Refusal};
use crate::jobs::memory::Held;
use crate::jobs::{Changes, Error, JobView, LARGEST_DETAILS};
use crate::problem::Fault;
use crate::store::{Job, Tenant};

/// Get a job
///
/// While it runs, `objective` and `makespan` are those of the best schedule so far.
#[utoipa::path(
    get, path = "/v1/jobs/{id}", tag = "jobs",
    params(JobPath, Wait),
    responses(
        (status = 200, description = "The job, with its `ETag`, and `Retry-After` until it ends.", body = JobView),
        (status = 304, description = "It still has the `ETag` that `If-None-Match` names."),
    ),
)]
pub(super) async fn get_job(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
    Params(wait): Params<Wait>,
    headers: HeaderMap,
) -> Answer {
    let wait = wait.duration()?;
    let job = app.jobs.get(&tenant, id).await?;
    let _share = app.jobs.share_for(&job)?;
    let job = app.jobs.wait(&tenant, job, wait).await.ok_or(Error::NotFound)?;
    let shown = Shown::of(&app, &job)?;
    Ok(match shown.tag.unchanged(&headers) {
        Some(unchanged) => (shown.poll_again, unchanged).into_response(),
        None => shown.into_response(),
    })
}

/// Change a job
///
/// Its name, its labels and whether it is kept. Its stored request and its schedule stay as they are.
#[utoipa::path(
    patch, path = "/v1/jobs/{id}", tag = "jobs",
    params(JobPath),
    request_body(content = Changes, example = json!({"name": "Week 12", "labels": {"plant": "Linz"}, "keep": true})),
    responses(
        (status = 200, description = "The job.", body = JobView),
        (status = 412, description = "`If-Match` does not name the job's `ETag`."),
    ),
)]
pub(super) async fn change_job(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
    headers: HeaderMap,
    body: Upload,
) -> Answer<Shown> {
    let job = app.jobs.get(&tenant, id).await?;
    let _share = app.jobs.share_for(&job)?;
    let only_as_read = Shown::of(&app, &job)?.tag.is_required(&headers)?;
    let changed = app.jobs.change(&tenant, job, &read_changes(body.as_ref())?, only_as_read).await?;
    Shown::of(&app, &changed)
}

fn read_changes(json: &[u8]) -> Answer<Changes> {
    if json.len() > LARGEST_DETAILS {
        return Err(Refusal::new(Code::TooLarge, format!("changes to a job may take {LARGEST_DETAILS} bytes")));
    }
    // serde would read an array as the fields in their order.
    if json.trim_ascii_start().starts_with(b"[") {
        return Err(Refusal::invalid(vec![Fault::new("", "the changes must be a JSON object")]));
    }
    serde_json::from_slice(json).map_err(|error| match error.is_data() {
        true => Refusal::invalid(vec![Fault::new("", error.to_string())]),
        false => crate::problem::Error::unreadable(error.line(), error.column().max(1), "not valid JSON").into(),
    })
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
) -> Answer<Shown> {
    Shown::of(&app, &app.jobs.cancel(&tenant, id).await?)
}

/// Send a job's callback again
///
/// Whether it was delivered or abandoned, it becomes pending, with all its attempts ahead.
#[utoipa::path(
    post, path = "/v1/jobs/{id}/callback", tag = "jobs",
    params(JobPath),
    responses(
        (status = 202, description = "The job.", body = JobView),
        (status = 409, description = "The job has no `callback_url`, or has not ended."),
    ),
)]
pub(super) async fn send_callback(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
) -> Answer<(StatusCode, Shown)> {
    Ok((StatusCode::ACCEPTED, Shown::of(&app, &app.jobs.call_back_again(&tenant, id).await?)?))
}

/// Delete a job
///
/// Stops it and removes it with its request and schedule. It sends no callback.
#[utoipa::path(
    delete, path = "/v1/jobs/{id}", tag = "jobs",
    params(JobPath),
    responses(
        (status = 204, description = "The job is gone."),
        (status = 412, description = "`If-Match` does not name the job's `ETag`."),
    ),
)]
pub(super) async fn delete_job(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
    headers: HeaderMap,
) -> Answer<StatusCode> {
    let mut revision = None;
    if headers.contains_key(IF_MATCH) {
        let job = app.jobs.get(&tenant, id).await?;
        revision = Shown::of(&app, &job)?.tag.is_required(&headers)?.then_some(job.revision);
    }
    app.jobs.delete(&tenant, id, revision).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// A job as an answer.
pub(super) struct Shown {
    json: Held,
    tag: Tag,
    poll_again: Option<[(HeaderName, &'static str); 1]>,
}

impl Shown {
    pub fn of(app: &App, job: &Job) -> Answer<Self> {
        let json = serde_json::to_vec(&app.jobs.view(job)?).map_err(Error::from)?;
        Ok(Self {
            tag: Tag::of(&json),
            json: app.jobs.memory.empty_share().hold(json),
            poll_again: (!job.status.has_ended()).then_some([(RETRY_AFTER, "1")]),
        })
    }
}

impl IntoResponse for Shown {
    fn into_response(self) -> Response {
        (self.poll_again, self.tag.header(), [(CONTENT_TYPE, "application/json")], Bytes::from_owner(self.json))
            .into_response()
    }
}
