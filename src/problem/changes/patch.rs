//! A new record, or some fields of a known one.

use serde::Serialize;

use crate::problem::{Calendar, Group, Id, Material, Order, OrderDetails, Resource};

/// An order, a resource, a material, a calendar or a group in [`Changes`](super::Changes).
///
/// ```
/// use takt::{Changes, Operation, Order, Patch};
///
/// let rush = Order::new("rush", [Operation::new("cut", 5, [("saw", 1)])]);
/// let without_a_due_date = Patch::fields(Order::new("shaft", []), ["due"]);
///
/// let mut changes = Changes::new(0);
/// changes.orders = vec![Patch::whole(rush), without_a_due_date];
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Patch<T> {
    pub(crate) record: T,
    /// The fields that replace a known record's. `None` for all.
    #[serde(skip)]
    pub(crate) named: Option<Vec<&'static str>>,
}

impl<T> Patch<T> {
    /// Adds it, or replaces every field of the one with its id.
    pub fn whole(record: T) -> Self {
        Self { record, named: None }
    }

    /// Replaces these fields of the one with its id, also where they are absent in `record`. They are named as in the
    /// JSON.
    pub fn fields(record: T, named: impl IntoIterator<Item = &'static str>) -> Self {
        Self { record, named: Some(named.into_iter().collect()) }
    }

    pub(crate) fn names(&self, field: &str) -> bool {
        self.named.as_ref().is_none_or(|named| named.contains(&field))
    }
}

pub(crate) trait Patchable: Clone {
    const FIELDS: &[&str];

    fn id(&self) -> &Id;

    fn apply(&mut self, patch: &Patch<Self>);
}

/// A field that is not listed does not compile.
macro_rules! patchable {
    ($name:ident { $($field:ident),* } $(, $details:ident as $details_type:ident { $($rare:ident),* })?) => {
        impl Patchable for $name {
            const FIELDS: &[&str] = &["id", $(stringify!($field),)* $($(stringify!($rare),)*)?];

            fn id(&self) -> &Id {
                &self.id
            }

            fn apply(&mut self, patch: &Patch<Self>) {
                let Self { id: _, $($field,)* $($details)? } = &patch.record;
                $(if patch.names(stringify!($field)) {
                    self.$field.clone_from($field);
                })*
                $(
                    let $details_type { $($rare),* } = &**$details;
                    $(if patch.names(stringify!($rare)) && self.$details.$rare != *$rare {
                        self.$details.$rare.clone_from($rare);
                    })*
                )?
            }
        }
    };
}

patchable!(
    Order { chained, release, due, deadline, weight, operations, meta },
    details as OrderDetails { quantity, same_mode, reject_cost, earliness_weight, fault }
);
patchable!(Resource {
    capacity,
    capacity_windows,
    breaks,
    calendar,
    setups,
    default_setup,
    initial_family,
    setup_demands,
    held_in_setup,
    blocking,
    batch,
    efficiency,
    cost_rate,
    meta
});
patchable!(Material { stock, supplies });
patchable!(Calendar { shifts, closed, open, cycle });
patchable!(Group { members, sticky });
