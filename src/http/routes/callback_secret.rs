//! The secret with which a tenant verifies its callbacks.

use axum::extract::State;
use axum::http::StatusCode;
use axum::{Extension, Json};
use serde::Serialize;
use utoipa::ToSchema;

use crate::http::App;
use crate::http::problem::Answer;
use crate::jobs::signing_secret;
use crate::store::Tenant;

#[derive(Serialize, ToSchema)]
pub(super) struct CallbackSecret {
    /// `whsec_` and base64, as Standard Webhooks libraries take it.
    secret: String,
}

/// Get the callback secret
///
/// It signs every callback of this tenant, and stays the same until it is discarded.
#[utoipa::path(
    get, path = "/v1/callback-secret", tag = "tools",
    responses((status = 200, description = "The secret.", body = CallbackSecret)),
)]
pub(super) async fn get_callback_secret(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
) -> Answer<Json<CallbackSecret>> {
    Ok(Json(CallbackSecret { secret: signing_secret(&app.jobs.store, &tenant).await?.reveal() }))
}

/// Discard the callback secret
///
/// A new one takes its place, also for callbacks that are being retried.
#[utoipa::path(
    delete, path = "/v1/callback-secret", tag = "tools",
    responses((status = 204, description = "The old secret is gone.")),
)]
pub(super) async fn discard_callback_secret(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
) -> Answer<StatusCode> {
    app.jobs.store.discard_callback_secret(&tenant).await?;
    Ok(StatusCode::NO_CONTENT)
}
