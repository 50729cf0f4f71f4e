//! The kinds of error, each with a word that never changes.

use axum::http::StatusCode;

macro_rules! codes {
    ($($variant:ident $word:literal $status:ident $meaning:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
        pub(super) enum Code {
            $(#[serde(rename = $word)] $variant,)*
        }

        impl Code {
            /// In Markdown.
            pub const LIST: &str = concat!($("\n- `", $word, "`: ", $meaning),*);

            pub fn status(self) -> StatusCode {
                match self {
                    $(Self::$variant => StatusCode::$status,)*
                }
            }
        }
    };
}

codes! {
    Unreadable "unreadable" BAD_REQUEST "The body cannot be read.",
    BadParameter "bad_parameter" BAD_REQUEST "A query parameter or a header is not understood.",
    Unauthorized "unauthorized" UNAUTHORIZED "The key or token is missing or not accepted.",
    OutOfScope "out_of_scope" FORBIDDEN "The key's or token's scopes do not allow this call.",
    ForeignPage "foreign_page" FORBIDDEN "Without keys: a write from another site's page, or a foreign `Host`.",
    NoSuchRoute "no_such_route" NOT_FOUND "There is no such route.",
    NoSuchJob "no_such_job" NOT_FOUND "There is no such job, in the path or in a hint.",
    MethodNotAllowed "method_not_allowed" METHOD_NOT_ALLOWED "The route does not take this method.",
    NotAcceptable "not_acceptable" NOT_ACCEPTABLE "The answer does not exist in the format that is asked for.",
    TooSlow "too_slow" REQUEST_TIMEOUT "The body arrived too slowly.",
    NoSchedule "no_schedule" CONFLICT "The job has no schedule.",
    NoCallback "no_callback" CONFLICT "The job has no callback to send again.",
    Changed "changed" PRECONDITION_FAILED "The job does not match `If-Match`.",
    TooLarge "too_large" PAYLOAD_TOO_LARGE "The request is past a limit.",
    UnknownEncoding "unknown_encoding" UNSUPPORTED_MEDIA_TYPE "The `Content-Encoding` is not gzip.",
    Invalid "invalid" UNPROCESSABLE_ENTITY "The request is invalid; see `errors`.",
    KeyReused "idempotency_key_reused" UNPROCESSABLE_ENTITY "The `Idempotency-Key` belongs to another request.",
    QueueFull "queue_full" TOO_MANY_REQUESTS "The tenant's queue is full.",
    Internal "internal" INTERNAL_SERVER_ERROR "A defect in takt.",
    DatabaseUnavailable "database_unavailable" SERVICE_UNAVAILABLE "The database is away or full.",
    IssuerUnavailable "issuer_unavailable" SERVICE_UNAVAILABLE "The keys that would verify the token cannot be fetched.",
    Stopping "stopping" SERVICE_UNAVAILABLE "The process is about to stop; only `/readyz` says so.",
    Overloaded "overloaded" SERVICE_UNAVAILABLE "The process is at a limit of memory or connections.",
}
