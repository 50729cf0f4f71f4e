//! The checker, for schedules from anywhere.

use axum::extract::State;
use axum::http::{HeaderMap, Uri};
use axum::{Extension, Json};
use utoipa::{IntoParams, ToSchema};

use super::submit::{TableParams, submission_with};
use crate::http::body::Upload;
use crate::http::problem::Answer;
use crate::http::{App, form};
use crate::problem::{Entry, Problem};
use crate::schedule::Verdict;
use crate::store::Tenant;
use crate::{formats, planning};

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the body")]
struct CheckRequest {
    problem: Problem,
    #[schema(inline)]
    schedule: Rows,
}

/// A whole schedule document serves as it is.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the body")]
struct Rows {
    /// It must be given. It is optional here because it is in a schedule.
    operations: Option<Vec<Entry>>,
}

/// What the explorer offers to send.
fn example() -> serde_json::Value {
    let row = |order, start| serde_json::json!({"order": order, "operation": "10", "start": start});
    serde_json::json!({"problem": super::submit::example()["problem"], "schedule": {"operations": [row("shaft", 0), row("gear", 4)]}})
}

/// Check a schedule
///
/// Holds a schedule, takt's or any other, to every rule of a problem. The body may also be
/// `multipart/form-data` with the request's files, such as tables, and then the schedule: JSON, or takt's own CSV or
/// workbook.
#[utoipa::path(
    post, path = "/v1/check", tag = "tools",
    params(TableParams),
    request_body(content = CheckRequest, example = json!(example())),
    responses((status = 200, description = "The verdict, on a valid schedule or an invalid one.", body = Verdict)),
)]
pub(super) async fn check_schedule(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    uri: Uri,
    headers: HeaderMap,
    body: Upload,
) -> Answer<Json<Verdict>> {
    if form::boundary(&headers, &body).is_some() {
        let known: Vec<_> = TableParams::into_params(|| None).into_iter().map(|parameter| parameter.name).collect();
        let submission = submission_with(&known, &app, &uri, &headers, body).await?;
        return Ok(Json(app.jobs.check_files(&tenant, submission).await?));
    }
    let checked = app.jobs.read_within_memory(&tenant, body, |body, limits, _| {
        let (request, entries) = formats::json::read_check(body.as_ref(), &limits)?;
        Ok(planning::check(&request.problem, request.options.on_invalid, &entries, &limits)?)
    });
    Ok(Json(checked.await?.0))
}
