//! Showing how a file is read.

use axum::extract::State;
use axum::http::{HeaderMap, Uri};
use axum::{Extension, Json};

use super::submit::{File, RequestParams, TableParams, example, submission};
use crate::http::App;
use crate::http::body::Upload;
use crate::http::problem::Answer;
use crate::jobs::Preview;
use crate::problem::Request;
use crate::store::Tenant;

/// Preview a file
///
/// Takes what submitting takes, and says how it is read: a table's first rows and columns, the settings in force, and
/// the faults. Nothing is stored.
#[utoipa::path(
    post, path = "/v1/preview", tag = "tools",
    params(RequestParams, TableParams),
    request_body(content(
        (Request = "application/json", example = json!(example())),
        (inline(File) = "application/octet-stream"),
    )),
    responses(
        (status = 200, description = "The reading, of a valid file or an invalid one.", body = Preview),
        (status = 404, description = "The job in `hint.job` does not exist."),
    ),
)]
pub(super) async fn preview_request(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    uri: Uri,
    headers: HeaderMap,
    body: Upload,
) -> Answer<Json<Preview>> {
    Ok(Json(app.jobs.preview(&tenant, submission(&app, &uri, &headers, body).await?).await?))
}
