//! The API's description, put together from the handlers.

use axum::Router;
use utoipa::openapi::path::Operation;
use utoipa::openapi::security::{HttpAuthScheme, HttpBuilder, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, OpenApi, Ref, RefOr, Response};
use utoipa::{OpenApi as _, ToSchema};
use utoipa_axum::router::OpenApiRouter;

use super::App;
use super::problem::{PROBLEM_JSON, Refusal};
use super::routes::ScheduleFormat;
use crate::formats::InputFormat;
use crate::problem::Algorithm;

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "takt",
        description = "Production scheduling: submit a problem as a job, follow it, and fetch its schedule.\n\n\
                       A key is needed where the service was started with a key file.",
    ),
    components(schemas(Refusal, Algorithm, InputFormat, ScheduleFormat)),
    tags(
        (name = "jobs", description = "Submit, follow and stop jobs"),
        (name = "results", description = "What a job has produced"),
        (name = "tools", description = "Answers without a job"),
        (name = "operations", description = "For whoever runs the service"),
    ),
)]
struct Frame;

const KEY_SCHEME: &str = "key";
const KEYED_REFUSALS: [(&str, &str); 3] = [
    ("401", "The key is missing or unknown."),
    ("403", "Without keys: a write from another site's page, or a foreign `Host`."),
    ("503", "The database is unavailable or full, or the service is overloaded. See `Retry-After`."),
];
const QUERY_REFUSAL: (&str, &str) = ("400", "A parameter is not understood.");
const JOB_REFUSAL: (&str, &str) = ("404", "There is no such job, or it is another tenant's.");
const BODY_REFUSALS: [(&str, &str); 5] = [
    ("400", "The body, at `line` and `column`, or a parameter is unreadable."),
    ("408", "The body arrived too slowly."),
    ("413", "The body, or what it expands to, is past a limit."),
    ("415", "The `Content-Encoding` is not gzip."),
    ("422", "The request is invalid: `errors` lists its faults."),
];

/// Adds the answers that come from extractors and layers, which a handler's own description leaves out.
pub(super) fn describe(mut keyed: OpenApiRouter<App>, open: OpenApiRouter<App>) -> (Router<App>, OpenApi) {
    for_each_operation(keyed.get_openapi_mut(), |path, operation| {
        operation.security = Some(vec![SecurityRequirement::new(KEY_SCHEME, [""; 0])]);
        let body = operation.request_body.iter().flat_map(|_| BODY_REFUSALS);
        let job = path.contains("{id}").then_some(JOB_REFUSAL);
        let parameters = operation.parameters.as_ref().map_or(0, Vec::len);
        let query = (parameters > usize::from(job.is_some())).then_some(QUERY_REFUSAL);
        for (status, description) in body.chain(job).chain(query).chain(KEYED_REFUSALS) {
            operation.responses.responses.entry(status.into()).or_insert_with(|| Response::new(description).into());
        }
    });
    let (router, mut description) =
        OpenApiRouter::with_openapi(Frame::openapi()).merge(keyed).merge(open).split_for_parts();
    for_each_operation(&mut description, |_, operation| {
        for (status, response) in &mut operation.responses.responses {
            if let (true, RefOr::T(response)) = (status.as_str() >= "400", response) {
                let problem = Content::new(Some(Ref::from_schema_name(Refusal::name())));
                response.content.insert(PROBLEM_JSON.into(), problem.into());
            }
        }
    });
    let bearer = SecurityScheme::Http(HttpBuilder::new().scheme(HttpAuthScheme::Bearer).build());
    description.components.get_or_insert_default().add_security_scheme(KEY_SCHEME, bearer);
    (router, description)
}

fn for_each_operation(description: &mut OpenApi, mut change: impl FnMut(&str, &mut Operation)) {
    for (path, item) in &mut description.paths.paths {
        for operation in [&mut item.get, &mut item.post, &mut item.delete].into_iter().flatten() {
            change(path, operation);
        }
    }
}
