//! Every error as `application/problem+json` (RFC 9457).

use std::fmt::Display;

use axum::http::header::{
    ACCEPT_ENCODING, CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE,
};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa::openapi::{Object, Type};

use super::code::Code;
use crate::problem::{self, Fault};
use crate::{jobs, store};

pub(super) const PROBLEM_JSON: &str = "application/problem+json";
pub(super) const RETRY_AFTER_S: u16 = 2;

/// Why a request was refused, as in RFC 9457.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = ProblemDetails)]
pub(super) struct Refusal {
    /// `about:blank`: the status says what kind of problem it is.
    #[serde(rename = "type")]
    kind: &'static str,
    /// The name of the status.
    title: &'static str,
    status: u16,
    #[serde(default)]
    #[schema(schema_with = code_schema)]
    code: Code,
    /// The cause, for people.
    detail: String,
    /// Where unreadable input stops making sense, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<u32>,
    /// Every fault of an invalid request, up to 100.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    errors: Vec<Fault>,
}

/// Not an `enum`, at which a generated client would choke on a later release's code.
fn code_schema() -> Object {
    let description = format!("The kind of error, for programs. Later releases may add more.\n{}", Code::LIST);
    Object::builder().schema_type(Type::String).description(Some(description)).build()
}

pub(super) type Answer<T = Response> = Result<T, Refusal>;

impl Refusal {
    pub fn new(code: Code, detail: impl Display) -> Self {
        let status = code.status();
        Self {
            code,
            kind: "about:blank",
            title: title_of(status),
            status: status.as_u16(),
            detail: detail.to_string(),
            line: None,
            column: None,
            errors: Vec::new(),
        }
    }

    pub fn bad_parameter(detail: impl Display) -> Self {
        Self::new(Code::BadParameter, detail)
    }

    /// The cause goes to the log alone.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(cause = cause.to_string(), "a request failed");
        let detail = "takt failed; its log has the cause, under this answer's X-Request-Id";
        Self::new(Code::Internal, detail)
    }

    pub fn invalid(errors: Vec<Fault>) -> Self {
        let detail = match errors.as_slice() {
            [] => "the request is invalid".to_owned(),
            [only] => only.message.clone(),
            [first, others @ ..] => format!("{} (and {} more in `errors`)", first.message, others.len()),
        };
        Self { errors, ..Self::new(Code::Invalid, detail) }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("text and numbers always serialize")
    }
}

/// The phrase that RFC 9110 recommends. For two statuses the `http` crate has an older one.
fn title_of(status: StatusCode) -> &'static str {
    match status {
        StatusCode::PAYLOAD_TOO_LARGE => "Content Too Large",
        StatusCode::UNPROCESSABLE_ENTITY => "Unprocessable Content",
        _ => status.canonical_reason().unwrap_or("Error"),
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let status = self.code.status();
        let mut response = (status, [(CONTENT_TYPE, PROBLEM_JSON)], self.to_json()).into_response();
        let headers = response.headers_mut();
        match status {
            StatusCode::UNAUTHORIZED => headers.insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")),
            StatusCode::UNSUPPORTED_MEDIA_TYPE => headers.insert(ACCEPT_ENCODING, HeaderValue::from_static("gzip")),
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => {
                headers.insert(RETRY_AFTER, RETRY_AFTER_S.into())
            }
            _ => None,
        };
        response
    }
}

impl From<problem::Error> for Refusal {
    fn from(error: problem::Error) -> Self {
        match error {
            problem::Error::Unreadable { line, column, .. } => Self {
                line: line.try_into().ok(),
                column: column.try_into().ok(),
                ..Self::new(Code::Unreadable, error)
            },
            problem::Error::Invalid(faults) => Self::invalid(faults),
            problem::Error::TooLarge(message) => Self::new(Code::TooLarge, message),
            problem::Error::Internal(_) => Self::internal(error),
        }
    }
}

impl From<store::Error> for Refusal {
    fn from(error: store::Error) -> Self {
        if let store::Error::Unreadable(_) | store::Error::Unstorable(_) = error {
            return Self::internal(error);
        }
        tracing::error!(%error, "the database failed a request");
        Self::new(
            Code::DatabaseUnavailable,
            "the database is unavailable or full; try again, with an Idempotency-Key if submitting",
        )
    }
}

impl From<jobs::Error> for Refusal {
    fn from(error: jobs::Error) -> Self {
        use jobs::Error::*;
        match error {
            Request(error) => error.into(),
            Store(error) => error.into(),
            NotFound | HintNotFound => Self::new(Code::NoSuchJob, error),
            NoSchedule(_) => Self::new(Code::NoSchedule, error),
            NoCallback(_) => Self::new(Code::NoCallback, error),
            NeverFits { .. } => Self::new(Code::TooLarge, error),
            NoRoom => Self::new(Code::Overloaded, error),
            Changed => Self::new(Code::Changed, error),
            Unwritable(_) => Self::new(Code::NotAcceptable, error),
            QueueFull(_) => Self::new(Code::QueueFull, error),
            KeyReused => Self { code: Code::KeyReused, ..Self::invalid(vec![Fault::new("", error.to_string())]) },
            Internal(_) => Self::internal(error),
        }
    }
}

/// Gives the framework's own rejections a problem document, and keeps their headers, such as `Allow`.
pub(super) async fn explain_bare_errors(response: Response) -> Response {
    let status = response.status();
    let explained = response.headers().get(CONTENT_TYPE).is_some_and(|kind| kind == PROBLEM_JSON);
    if explained || !(status.is_client_error() || status.is_server_error()) {
        return response;
    }
    let refusal = match status {
        StatusCode::METHOD_NOT_ALLOWED => Refusal::new(Code::MethodNotAllowed, "this route does not take that method"),
        StatusCode::NOT_FOUND => Refusal::new(Code::NoSuchRoute, title_of(status)),
        _ if status.is_client_error() => Refusal::bad_parameter(title_of(status)),
        _ => Refusal::new(Code::Internal, title_of(status)),
    };
    let (mut head, _) = response.into_parts();
    head.headers.remove(CONTENT_LENGTH);
    head.headers.remove(CONTENT_ENCODING);
    head.headers.insert(CONTENT_TYPE, HeaderValue::from_static(PROBLEM_JSON));
    head.status = refusal.code.status();
    Response::from_parts(head, refusal.to_json().into())
}
