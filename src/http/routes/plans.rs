//! Living with a job's plan: replanning it, asking why an order ends when it does, and when a new one can.

use std::sync::LazyLock;

use axum::Extension;
use axum::body::Bytes;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderMap, Uri};
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use utoipa::IntoParams;

use super::intake::{IdempotencyKey, Intake};
use super::submit::{File, KNOWN_PARAMETERS, RequestParams, TableParams, submission_with};
use crate::http::App;
use crate::http::body::Upload;
use crate::http::extract::{JobPath, Params, Wait};
use crate::http::problem::Answer;
use crate::jobs::memory::Held;
use crate::jobs::{JobView, Replanning};
use crate::problem::{Changes, Inquiry, Moment};
use crate::schedule::{Explanation, Promise};
use crate::store::Tenant;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Now {
    /// Replaces the changes' `now`: a date or a tick. A dispatch list needs it.
    now: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct OrderParam {
    /// The order's id.
    #[param(example = "shaft")]
    order: String,
}

static REPLAN_PARAMETERS: LazyLock<Vec<String>> =
    LazyLock::new(|| KNOWN_PARAMETERS.iter().cloned().chain(["now".into()]).collect());

/// Replan a job
///
/// The body is the changes, or a dispatch list with actual starts and ends. The answer is a new job whose `parent` is
/// this one. Its request stands alone, so the parent may be deleted.
#[utoipa::path(
    post, path = "/v1/jobs/{id}/replan", tag = "plans",
    params(JobPath, Wait, Now, RequestParams, TableParams, IdempotencyKey),
    request_body(content(
        (Changes = "application/json", example = json!({"now": 2, "breaks": [{"resource": "lathe", "from": 2, "to": 5}]})),
        (inline(File) = "application/octet-stream"),
    )),
    responses(
        (status = 202, description = "The new job, also after a wait or a replay.", body = JobView, headers(
            ("Location" = String, description = "The new job's path."),
        )),
        (status = 409, description = "The job has no schedule."),
        (status = 429, description = "The tenant's queue is full. See `Retry-After`."),
    ),
)]
pub(super) async fn replan_job(
    State(app): State<App>,
    JobPath { id }: JobPath,
    Params(Now { now }): Params<Now>,
    intake: Intake,
    uri: Uri,
    headers: HeaderMap,
    body: Upload,
) -> Answer {
    let mut submission = submission_with(&REPLAN_PARAMETERS, &app, &uri, &headers, body).await?;
    // The same changes to another job are another request, whatever their key.
    submission.parameters.push(("parent".into(), id.to_string()));
    submission.replanning = Some(Replanning { parent: id, now: now.as_deref().map(Moment::of_argument) });
    intake.submit(&app, submission).await
}

/// Explain an order
///
/// Why it ends when it does in the job's best schedule, and how early it could end if it came first.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/explanation", tag = "plans",
    params(JobPath, OrderParam),
    responses(
        (status = 200, description = "The explanation.", body = Explanation),
        (status = 409, description = "The job has no schedule."),
        (status = 422, description = "The job has no such order."),
    ),
)]
pub(super) async fn explain_order(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
    Params(OrderParam { order }): Params<OrderParam>,
) -> Answer {
    Ok(as_json(app.jobs.explain(&tenant, id, order).await?))
}

/// Promise new orders
///
/// How early they can end, each in turn, with nothing in the job's best schedule moved or made invalid. Nothing is stored.
#[utoipa::path(
    post, path = "/v1/jobs/{id}/promise", tag = "plans",
    params(JobPath),
    request_body(
        content = Inquiry,
        example = json!({"orders": [{"id": "rush", "operations": [{"id": "10", "duration": 2, "demands": {"lathe": 1}}]}]}),
    ),
    responses(
        (status = 200, description = "Each order's end, or why it cannot be fitted.", body = Promise),
        (status = 409, description = "The job has no schedule."),
    ),
)]
pub(super) async fn promise_orders(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
    body: Upload,
) -> Answer {
    Ok(as_json(app.jobs.promise(&tenant, id, body).await?))
}

fn as_json(json: Held) -> Response {
    ([(CONTENT_TYPE, "application/json")], Bytes::from_owner(json)).into_response()
}
