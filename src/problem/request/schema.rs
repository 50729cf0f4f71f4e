//! OpenAPI schemas of the values that take more than one JSON type.

use utoipa::openapi::schema::{AnyOfBuilder, Object, ObjectBuilder, Schema, SchemaType, Type};
use utoipa::openapi::{KnownFormat, RefOr, SchemaFormat};
use utoipa::{PartialSchema, ToSchema};

use super::{Demands, Id, Length, Meta, Moment};

fn integer() -> ObjectBuilder {
    Object::builder().schema_type(Type::Integer).format(Some(SchemaFormat::KnownFormat(KnownFormat::Int64)))
}

fn text() -> ObjectBuilder {
    Object::builder().schema_type(Type::String).min_length(Some(1))
}

/// Generated Java clients convert between "10" and 10, so to them a value fits both arms of a `oneOf`, which is an
/// error. Of an `anyOf` they take the first arm that fits.
fn either(first: ObjectBuilder, second: ObjectBuilder, description: &str) -> RefOr<Schema> {
    Schema::AnyOf(AnyOfBuilder::new().item(first).item(second).description(Some(description)).build()).into()
}

impl PartialSchema for Id {
    fn schema() -> RefOr<Schema> {
        either(
            text(),
            Object::builder().schema_type(Type::Number),
            "Any non-empty text. A number is taken as its text.",
        )
    }
}

impl PartialSchema for Moment {
    fn schema() -> RefOr<Schema> {
        let description =
            "A tick or, with `time.start`, a date or timestamp: local to the zone unless it has an offset.";
        either(integer(), text(), description)
    }
}

impl PartialSchema for Length {
    fn schema() -> RefOr<Schema> {
        either(integer(), text(), "Ticks or, with `time`, an ISO 8601 duration such as `PT1H30M`.")
    }
}

impl PartialSchema for Demands {
    fn schema() -> RefOr<Schema> {
        let amount = integer().schema_type(SchemaType::from_iter([Type::Integer, Type::Null])).minimum(Some(0));
        Object::builder()
            .schema_type(Type::Object)
            .additional_properties(Some(amount))
            .description(Some("The amount held of each resource, by its id."))
            .into()
    }
}

impl PartialSchema for Meta {
    fn schema() -> RefOr<Schema> {
        Object::builder().schema_type(SchemaType::AnyValue).description(Some("Any JSON.")).into()
    }
}

impl ToSchema for Id {}
impl ToSchema for Moment {}
impl ToSchema for Length {}
impl ToSchema for Demands {}
impl ToSchema for Meta {}
