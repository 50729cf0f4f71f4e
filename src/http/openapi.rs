//! The API's description, put together from the handlers.

use axum::Router;
use utoipa::openapi::path::{HttpMethod, Operation, Parameter, ParameterIn, PathItem, Paths};
use utoipa::openapi::request_body::RequestBody;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, Object, OpenApi, Ref, RefOr, Required, Response, Schema, Type};
use utoipa::{OpenApi as _, ToSchema};
use utoipa_axum::router::OpenApiRouter;

use super::App;
use super::problem::{PROBLEM_JSON, Refusal};
use super::routes::ScheduleFormat;
use crate::formats::InputFormat;
use crate::jobs::JobView;
use crate::problem::{Algorithm, Meta};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "takt",
        description = "Production scheduling: submit a problem as a job, follow it, and fetch its schedule.\n\n\
                       A key or a token is needed where the service was started with a key file or an issuer.",
    ),
    components(schemas(Refusal, Algorithm, InputFormat, ScheduleFormat)),
    tags(
        (name = "jobs", description = "Submit, follow and stop jobs"),
        (name = "results", description = "What a job has produced"),
        (name = "plans", description = "Replan a job, and ask about its plan"),
        (name = "tools", description = "Answers without a job"),
        (name = "operations", description = "For whoever runs the service"),
    ),
)]
struct Frame;

const KEY_SCHEME: &str = "key";

/// The refusals that come from extractors and layers, which a handler's own description leaves out.
const SHARED_REFUSALS: [(Cause, &str, &str, &str); 9] = [
    (Cause::Input, "400", "Unreadable", "A parameter, or the body at `line` and `column`, is unreadable."),
    (Cause::Any, "401", "Unauthorized", "The key or token is missing or not accepted."),
    (
        Cause::Any,
        "403",
        "Forbidden",
        "The call is outside the scopes. Without keys: a write from another site's page, or a foreign `Host`.",
    ),
    (Cause::JobId, "404", "NoSuchJob", "There is no such job, or it is another tenant's."),
    (Cause::Body, "408", "TooSlow", "The body arrived too slowly."),
    (
        Cause::Size,
        "413",
        "TooLarge",
        "The body, what it expands to, or the memory that the answer needs is past a limit.",
    ),
    (Cause::Body, "415", "UnknownEncoding", "The `Content-Encoding` is not gzip."),
    (Cause::Body, "422", "Invalid", "The request is invalid: `errors` lists its faults."),
    (Cause::Any, "503", "Unavailable", "The database is away or full, or the process is at a limit."),
];

enum Cause {
    Any,
    JobId,
    Body,
    /// A body, or a stored document.
    Size,
    /// A body, or a parameter besides the job's id.
    Input,
}

impl Cause {
    fn applies_to(&self, path: &str, operation: &Operation) -> bool {
        let (job, body) = (path.contains("{id}"), operation.request_body.is_some());
        match self {
            Self::Any => true,
            Self::JobId => job,
            Self::Body => body,
            Self::Size => {
                body || path.contains("/schedule") || path.ends_with("/request") || path.ends_with("/explanation")
            }
            Self::Input => body || operation.parameters.as_ref().is_some_and(|all| all.len() > usize::from(job)),
        }
    }
}

pub(super) fn describe(mut keyed: OpenApiRouter<App>, open: OpenApiRouter<App>) -> (Router<App>, OpenApi) {
    for_each_operation(keyed.get_openapi_mut(), |path, operation| {
        operation.security = Some(vec![SecurityRequirement::new(KEY_SCHEME, [""; 0])]);
        for (cause, status, name, _) in SHARED_REFUSALS {
            if cause.applies_to(path, operation) {
                operation.responses.responses.insert(status.into(), Ref::from_response_name(name).into());
            }
        }
    });
    let api = OpenApiRouter::with_openapi(Frame::openapi()).merge(keyed).merge(open);
    let (router, mut description) = api.split_for_parts();
    for_each_operation(&mut description, |_, operation| {
        for (status, response) in &mut operation.responses.responses {
            if let (true, RefOr::T(response)) = (status.as_str() >= "400", response) {
                *response = refusal(&response.description);
            }
        }
    });
    description.webhooks = Some(Paths::builder().path("jobEnded", PathItem::new(HttpMethod::Post, callback())).build());
    let components = description.components.get_or_insert_default();
    components.schemas.values_mut().for_each(merge_flattened);
    components.schemas.values_mut().for_each(unwrap_optional_meta);
    components.responses.extend(SHARED_REFUSALS.map(|(_, _, name, text)| (name.into(), refusal(text).into())));
    components.add_security_scheme(KEY_SCHEME, SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    (router, description)
}

fn callback() -> Operation {
    let header = |(name, description): (&str, &str)| {
        let header = Parameter::builder().name(name).parameter_in(ParameterIn::Header).required(Required::True);
        header.description(Some(description)).schema(Some(Object::with_type(Type::String))).build()
    };
    let job = Content::new(Some(Ref::from_schema_name(JobView::name())));
    Operation::builder()
        .operation_id(Some("job_ended"))
        .summary(Some("A job has ended"))
        .description(Some(
            "Posted to the request's `callback_url`, at least once, and signed as Standard Webhooks says.",
        ))
        .parameters(Some(
            [
                ("webhook-id", "The same in each attempt."),
                ("webhook-timestamp", "Of this attempt, in seconds since 1970."),
                ("webhook-signature", "`v1,` and the signature; during an overlap two, separated by a space."),
            ]
            .map(header),
        ))
        .request_body(Some(
            RequestBody::builder().content("application/json", job).required(Some(Required::True)).build(),
        ))
        .response("2XX", Response::new("It is delivered."))
        .response("410", Response::new("No further attempt is made. After any other status, one is."))
        .build()
}

/// An optional field is `oneOf` its type and null, which null does not satisfy where the type is any JSON.
fn unwrap_optional_meta(schema: &mut RefOr<Schema>) {
    let RefOr::T(Schema::Object(object)) = schema else { return };
    let meta = Ref::from_schema_name(Meta::name()).ref_location;
    for field in object.properties.values_mut() {
        let RefOr::T(Schema::OneOf(arms)) = field else { continue };
        if let Some(arm) = arms.items.iter().find(|arm| matches!(arm, RefOr::Ref(it) if it.ref_location == meta)) {
            *field = arm.clone();
        }
    }
}

/// Fields that Rust keeps in a struct of their own are one object's in the JSON. An `allOf` would not do, since the part
/// that takes no unknown fields would refuse the other's.
fn merge_flattened(schema: &mut RefOr<Schema>) {
    let RefOr::T(Schema::AllOf(parts)) = schema else { return };
    let [RefOr::T(Schema::AllOf(described)), RefOr::T(Schema::Object(own))] = &parts.items[..] else { return };
    let Some(RefOr::T(Schema::Object(details))) = described.items.first() else { return };
    let mut merged = own.clone();
    merged.properties.extend(details.properties.clone());
    merged.description = parts.description.clone();
    merged.additional_properties = Some(Box::new(utoipa::openapi::schema::AdditionalProperties::FreeForm(false)));
    *schema = merged.into();
}

fn refusal(description: &str) -> Response {
    let problem = Content::new(Some(Ref::from_schema_name(Refusal::name())));
    Response::builder().description(description).content(PROBLEM_JSON, problem).build()
}

fn for_each_operation(description: &mut OpenApi, mut change: impl FnMut(&str, &mut Operation)) {
    for (path, item) in &mut description.paths.paths {
        for operation in [&mut item.get, &mut item.post, &mut item.patch, &mut item.delete].into_iter().flatten() {
            change(path, operation);
        }
    }
}
