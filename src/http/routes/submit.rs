//! Submitting a request, and trying one without submitting it.

use std::sync::LazyLock;

use axum::extract::State;
use axum::http::{HeaderMap, Uri};
use axum::{Extension, Json};
use clap::Args;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::{Object, Type};
use utoipa::{IntoParams, ToSchema};

use super::intake::{IdempotencyKey, Intake};
use crate::formats::tables::{ColumnUse, TableOptions};
use crate::formats::{InputFormat, ReadOptions};
use crate::http::body::Upload;
use crate::http::extract::{Wait, query, refuse_unknown};
use crate::http::problem::Answer;
use crate::http::{App, form};
use crate::jobs::{JobView, Overrides, Submission};
use crate::problem::{Algorithm, Fault, Options, Request};
use crate::store::Tenant;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct RequestParams {
    /// The body's format, where its content does not tell.
    format: Option<InputFormat>,
    /// Replaces the request's `name`.
    name: Option<String>,
    /// Replaces the request's `priority`.
    priority: Option<i64>,
    /// Replaces the request's `callback_url`.
    callback_url: Option<String>,
    /// Replaces the option of this name.
    #[param(exclusive_minimum = 0)]
    time_limit_s: Option<f64>,
    /// Replaces the option of this name.
    #[param(minimum = 1)]
    threads: Option<u64>,
    /// Replaces the option of this name.
    seed: Option<u64>,
    /// Replaces the option of this name.
    #[param(minimum = 0)]
    gap_limit: Option<f64>,
    /// Replaces the option of this name.
    work_limit: Option<u64>,
    /// Replaces the option of this name.
    algorithm: Option<Algorithm>,
}

/// The table flags of the command line, as parameters.
pub(super) struct TableParams;

impl IntoParams for TableParams {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let describe = |flag: &clap::Arg| {
            ParameterBuilder::new()
                .name(flag.get_id().as_str())
                .parameter_in(ParameterIn::Query)
                .description(flag.get_help().map(|help| format!("For tables. {help}")))
                .schema(Some(Object::with_type(Type::String)))
                .build()
        };
        TableOptions::augment_args(clap::Command::new("")).get_arguments().map(describe).collect()
    }
}

/// The bytes of a file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it only describes the body")]
pub(super) struct File(Vec<u8>);

/// What the explorer offers to send.
pub(super) fn example() -> serde_json::Value {
    let order = |id, hours| json!({"id": id, "operations": [{"id": "10", "duration": hours, "demands": {"lathe": 1}}]});
    json!({"problem": {"resources": [{"id": "lathe"}], "orders": [order("shaft", 4), order("gear", 3)]}})
}

#[derive(Serialize, ToSchema)]
pub(super) struct Validation {
    /// What was rounded or looks unintended.
    warnings: Vec<Fault>,
    /// For a table: how each column was read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    columns: Vec<ColumnUse>,
}

/// Submit a job
///
/// The body is a request, a table, a workbook or a benchmark file, recognised by its content whatever its
/// `Content-Type`, or such files as `multipart/form-data`. The answer is sent once the job is stored durably.
#[utoipa::path(
    post, path = "/v1/jobs", tag = "jobs",
    params(Wait, RequestParams, TableParams, IdempotencyKey),
    request_body(content(
        (Request = "application/json", example = json!(example())),
        (inline(File) = "application/octet-stream"),
    )),
    responses(
        (status = 202, description = "The job, also after a wait or a replay.", body = JobView, headers(
            ("Location" = String, description = "The job's path."),
        )),
        (status = 404, description = "The job in `hint.job` does not exist."),
        (status = 429, description = "The tenant's queue is full. See `Retry-After`."),
    ),
)]
pub(super) async fn submit_job(
    State(app): State<App>,
    intake: Intake,
    uri: Uri,
    headers: HeaderMap,
    body: Upload,
) -> Answer {
    intake.submit(&app, submission(&app, &uri, &headers, body).await?).await
}

/// Validate a request
///
/// Takes what submitting takes, and gives its warnings or its error, without solving.
#[utoipa::path(
    post, path = "/v1/validate", tag = "tools",
    params(RequestParams, TableParams),
    request_body(content(
        (Request = "application/json", example = json!(example())),
        (inline(File) = "application/octet-stream"),
    )),
    responses(
        (status = 200, description = "The request is valid.", body = Validation),
        (status = 404, description = "The job in `hint.job` does not exist."),
    ),
)]
pub(super) async fn validate_request(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    uri: Uri,
    headers: HeaderMap,
    body: Upload,
) -> Answer<Json<Validation>> {
    let (warnings, columns) = app.jobs.validate(&tenant, submission(&app, &uri, &headers, body).await?).await?;
    Ok(Json(Validation { warnings, columns }))
}

pub(super) async fn submission(app: &App, uri: &Uri, headers: &HeaderMap, body: Upload) -> Answer<Submission> {
    submission_with(&KNOWN_PARAMETERS, app, uri, headers, body).await
}

pub(super) async fn submission_with(
    known: &[String],
    app: &App,
    uri: &Uri,
    headers: &HeaderMap,
    body: Upload,
) -> Answer<Submission> {
    let mut parameters: Vec<(String, String)> = query(uri)?;
    parameters.retain(|(name, _)| name != "wait");
    parameters.sort();
    // A misspelt option must not quietly give another schedule.
    refuse_unknown(&parameters, known)?;
    let RequestParams {
        format,
        name,
        priority,
        callback_url,
        time_limit_s,
        threads,
        seed,
        gap_limit,
        work_limit,
        algorithm,
    } = query(uri)?;
    let options = Options { time_limit_s, threads, seed, gap_limit, work_limit, algorithm, on_invalid: None };
    Ok(Submission {
        files: form::files(headers, body, known).await?,
        read: ReadOptions { format, file_name: None, tables: query(uri)?, limits: app.jobs.settings.limits },
        overrides: Overrides { name, priority, callback_url, options },
        parameters,
        traceparent: None,
        replanning: None,
    })
}

pub(super) static KNOWN_PARAMETERS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let all = [Wait::into_params(|| None), RequestParams::into_params(|| None), TableParams::into_params(|| None)];
    all.into_iter().flatten().map(|parameter| parameter.name).collect()
});
