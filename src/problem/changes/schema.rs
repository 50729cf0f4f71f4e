//! A patch's OpenAPI schema is its record's, of which only the id is required.

use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use crate::problem::{Calendar, Group, Material, Order, Resource};

const DESCRIPTION: &str =
    "With a new id it is added. With a known one, the fields given replace the old, and null clears one.";

fn require_only_the_id(schema: &mut RefOr<Schema>) {
    match schema {
        RefOr::T(Schema::Object(object)) => {
            object.required.retain(|field| field == "id");
            object.description = Some(DESCRIPTION.into());
        }
        RefOr::T(Schema::AllOf(parts)) => parts.items.iter_mut().for_each(require_only_the_id),
        _ => {}
    }
}

macro_rules! patch_schemas {
    ($($name:ident of $record:ident),*) => {$(
        pub(super) enum $name {}

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                let mut schema = $record::schema();
                require_only_the_id(&mut schema);
                schema
            }
        }

        impl ToSchema for $name {}
    )*};
}
patch_schemas!(
    OrderPatch of Order,
    ResourcePatch of Resource,
    MaterialPatch of Material,
    CalendarPatch of Calendar,
    GroupPatch of Group
);
