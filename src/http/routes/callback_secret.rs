//! The secret with which a tenant verifies its callbacks.

use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::http::App;
use crate::http::extract::Params;
use crate::http::problem::{Answer, Refusal};
use crate::jobs::{parse_duration, replace_secret, signing_secret};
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

/// Long enough to reach any receiver's next deployment.
const LONGEST_OVERLAP: Duration = Duration::from_hours(30 * 24);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Overlap {
    /// For this long, callbacks carry the old signature beside the new one: `90s`, `1h`, at most `30d`.
    overlap: Option<String>,
}

/// Discard the callback secret
///
/// A new one takes its place, also for callbacks that are being retried.
#[utoipa::path(
    delete, path = "/v1/callback-secret", tag = "tools",
    params(Overlap),
    responses((status = 204, description = "There is a new secret.")),
)]
pub(super) async fn discard_callback_secret(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    Params(Overlap { overlap }): Params<Overlap>,
) -> Answer<StatusCode> {
    let refusal = || Refusal::bad_parameter("`overlap` must be a time such as 90s or 1h, of at most 30d");
    let overlap = overlap.map(|text| parse_duration(&text).filter(|&time| time <= LONGEST_OVERLAP).ok_or_else(refusal));
    replace_secret(&app.jobs.store, &tenant, overlap.transpose()?).await?;
    Ok(StatusCode::NO_CONTENT)
}
