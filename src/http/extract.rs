//! What handlers take from a request's head. A failure is a problem document.

use std::time::Duration;

use axum::extract::{FromRequestParts, Path, Query};
use axum::http::Uri;
use axum::http::request::Parts;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use utoipa::IntoParams;

use super::problem::{Answer, Refusal};
use crate::jobs;
use crate::store::JobId;

const LONGEST_WAIT_S: f64 = 600.0;

pub(super) fn query<T: DeserializeOwned>(uri: &Uri) -> Answer<T> {
    Query::try_from_uri(uri).map(|Query(value)| value).map_err(|error| {
        let cause = std::error::Error::source(&error).map_or_else(|| error.body_text(), ToString::to_string);
        Refusal::bad_parameter(format!("the query is not understood: {cause}"))
    })
}

pub(super) fn refuse_unknown(parameters: &[(String, String)], known: &[String]) -> Answer<()> {
    match parameters.iter().find(|(name, _)| !known.contains(name)) {
        None => Ok(()),
        Some((name, _)) => {
            Err(Refusal::bad_parameter(format!("unknown parameter {name:?}; known are {}", known.join(", "))))
        }
    }
}

pub(super) struct Params<T>(pub T);

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Params<T> {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Answer<Self> {
        query(&parts.uri).map(Self)
    }
}

#[derive(IntoParams)]
#[into_params(parameter_in = Path)]
pub(super) struct JobPath {
    /// The job's id.
    #[param(value_type = String, format = "uuid")]
    pub id: JobId,
}

impl<S: Send + Sync> FromRequestParts<S> for JobPath {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Answer<Self> {
        let text = Path::<String>::from_request_parts(parts, state).await.ok();
        Ok(Self { id: text.and_then(|text| text.parse().ok()).ok_or(jobs::Error::NotFound)? })
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Wait {
    /// Hold the answer until the job ends, for at most this many seconds. More than 600 counts as 600.
    #[param(minimum = 0)]
    wait: Option<f64>,
}

impl Wait {
    pub fn duration(&self) -> Answer<Duration> {
        match self.wait.unwrap_or(0.0) {
            seconds if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.abs().min(LONGEST_WAIT_S))),
            _ => Err(Refusal::bad_parameter("`wait` must be a number of seconds, 0 or more")),
        }
    }
}
