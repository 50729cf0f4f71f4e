//! OpenAPI schemas of the values that take more than one JSON type.

use utoipa::openapi::schema::{Array, Object, ObjectBuilder, OneOfBuilder, Schema, SchemaType, Type};
use utoipa::openapi::{KnownFormat, RefOr, SchemaFormat};
use utoipa::{PartialSchema, ToSchema};

use super::{Demands, Id, Length, Meta, Moment};

fn integer() -> ObjectBuilder {
    Object::builder().schema_type(Type::Integer).format(Some(SchemaFormat::KnownFormat(KnownFormat::Int64)))
}

fn text_or(number: ObjectBuilder, description: &str) -> RefOr<Schema> {
    let text = Object::builder().schema_type(Type::String).min_length(Some(1));
    OneOfBuilder::new().item(text).item(number).description(Some(description)).into()
}

impl PartialSchema for Id {
    fn schema() -> RefOr<Schema> {
        text_or(Object::builder().schema_type(Type::Number), "Any non-empty text. A number is taken as its text.")
    }
}

impl PartialSchema for Moment {
    fn schema() -> RefOr<Schema> {
        text_or(
            integer(),
            "A tick or, with `time.start`, a date or timestamp: local to the zone unless it has an offset.",
        )
    }
}

impl PartialSchema for Length {
    fn schema() -> RefOr<Schema> {
        text_or(integer(), "Ticks or, with `time`, an ISO 8601 duration such as `PT1H30M`.")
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
        // Client generators refuse an array without `items`.
        let array = Array::builder().items(Object::with_type(SchemaType::AnyValue));
        let kinds = [Type::Object, Type::String, Type::Number, Type::Boolean].map(Object::with_type);
        kinds
            .into_iter()
            .fold(OneOfBuilder::new(), OneOfBuilder::item)
            .item(array)
            .description(Some("Any JSON."))
            .into()
    }
}

impl ToSchema for Id {}
impl ToSchema for Moment {}
impl ToSchema for Length {}
impl ToSchema for Demands {}
impl ToSchema for Meta {}
