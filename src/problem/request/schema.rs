//! OpenAPI schemas of the values that take more than one JSON type.

use utoipa::openapi::schema::{AnyOfBuilder, Object, ObjectBuilder, Schema, SchemaType, Type};
use utoipa::openapi::{KnownFormat, Ref, RefOr, SchemaFormat};
use utoipa::{PartialSchema, ToSchema};

use super::{Amounts, Assigned, Decimal, Demands, Id, Length, Meta, Moment, Objective, PieceTime, SetupTimes};

fn integer() -> ObjectBuilder {
    Object::builder().schema_type(Type::Integer).format(Some(SchemaFormat::KnownFormat(KnownFormat::Int64)))
}

fn number() -> ObjectBuilder {
    Object::builder().schema_type(Type::Number).minimum(Some(0))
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

impl PartialSchema for Decimal {
    fn schema() -> RefOr<Schema> {
        number().description(Some("An exact decimal number.")).into()
    }
}

impl PartialSchema for PieceTime {
    fn schema() -> RefOr<Schema> {
        either(number(), text(), "Ticks, with decimals, or an ISO 8601 duration that may be finer than the unit.")
    }
}

fn by_id(value: RefOr<Schema>, description: &str) -> RefOr<Schema> {
    Object::builder().schema_type(Type::Object).additional_properties(Some(value)).description(Some(description)).into()
}

impl PartialSchema for Amounts {
    fn schema() -> RefOr<Schema> {
        by_id(number().into(), "An amount of each material, by its id, with up to six decimals.")
    }
}

impl PartialSchema for SetupTimes {
    fn schema() -> RefOr<Schema> {
        by_id(Length::schema(), "A setup time for each machine or group, by its id.")
    }
}

impl PartialSchema for Assigned {
    fn schema() -> RefOr<Schema> {
        by_id(Id::schema(), "The id of the member that stands for each group, by the group's id.")
    }
}

/// The schema of a problem's `objective`.
pub(super) struct Goal;

impl PartialSchema for Goal {
    fn schema() -> RefOr<Schema> {
        let name = Object::builder().schema_type(Type::String).enum_values(Some(["on-time"]));
        let arms = AnyOfBuilder::new().item(Ref::from_schema_name(Objective::name())).item(name);
        let description = "Weights, or `on-time`, which is short for `{\"total_tardiness\": 100, \"makespan\": 1}`.";
        Schema::AnyOf(arms.description(Some(description)).build()).into()
    }
}

impl ToSchema for Goal {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        schemas.push((Objective::name().into(), Objective::schema()));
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
impl ToSchema for Decimal {}
impl ToSchema for PieceTime {}
impl ToSchema for Amounts {}
impl ToSchema for SetupTimes {}
impl ToSchema for Assigned {}
