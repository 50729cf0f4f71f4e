//! What is said of an existing plan: the changes of a replan, and the orders that are to be promised.

mod patch;
mod report;
#[cfg(feature = "server")]
mod schema;

pub use patch::Patch;
pub(crate) use patch::Patchable;
pub use report::{Assume, Pin, Report};

use super::{Calendar, Group, Id, Material, Moment, Move, Objective, Options, Order, Precedence, Reference, Resource};

/// What has happened since a plan was made, and what is to be different in the next.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "server", derive(serde::Serialize, utoipa::ToSchema), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Changes {
    /// The new `not_before`. It is required, here or as the parameter `now`.
    pub now: Option<Moment>,
    /// Reports from the shop floor. Each replaces an earlier fact.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub progress: Vec<Report>,
    /// What became of work without a report. Default `as_planned`.
    pub assume: Option<Assume>,
    /// New orders, and fields of known ones. Operations that keep their id keep `fixed`.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<schema::OrderPatch>>))]
    pub orders: Vec<Patch<Order>>,
    /// New resources, and fields of known ones.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<schema::ResourcePatch>>))]
    pub resources: Vec<Patch<Resource>>,
    /// New materials, and fields of known ones. A `stock` that is not given is rolled forward.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<schema::MaterialPatch>>))]
    pub materials: Vec<Patch<Material>>,
    /// New calendars, and fields of known ones.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<schema::CalendarPatch>>))]
    pub calendars: Vec<Patch<Calendar>>,
    /// New groups, and fields of known ones.
    #[cfg_attr(feature = "server", schema(value_type = Option<Vec<schema::GroupPatch>>))]
    pub groups: Vec<Patch<Group>>,
    /// Added to their resources.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub breaks: Vec<ResourceBreak>,
    /// Added.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub precedences: Vec<Precedence>,
    /// Added. Each replaces one with the same ends.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub moves: Vec<Move>,
    /// Spans that are cut out of their resources' breaks.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub remove_breaks: Vec<ResourceBreak>,
    /// The links from each `from` to its `to` are removed.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub remove_precedences: Vec<Precedence>,
    /// Their links go with them.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub remove_orders: Vec<Id>,
    /// Operations to fix.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub pin: Vec<Pin>,
    /// Operations, or whole orders, that are no longer fixed. Facts stay.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub unpin: Vec<Reference>,
    /// Becomes the problem's. The next replan removes it.
    pub freeze_until: Option<Moment>,
    /// Replaces the parent's.
    pub objective: Option<Objective>,
    /// Replaces the parent's.
    pub options: Option<Options>,
    /// Replaces the parent's.
    pub name: Option<String>,
}

/// A span in which a resource is closed.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "server", derive(serde::Serialize, utoipa::ToSchema), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct ResourceBreak {
    /// The resource's id.
    pub resource: Id,
    /// Its first instant.
    pub from: Moment,
    /// The instant after its last.
    pub to: Moment,
}

/// New orders, of which it is asked how early they can end.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "server", derive(serde::Serialize, utoipa::ToSchema), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Inquiry {
    /// They are fitted in turn, so each may delay those after it.
    #[cfg_attr(feature = "server", schema(max_items = 1000))]
    pub orders: Vec<Order>,
    /// Nothing of them starts earlier. Default: the plan's `not_before`.
    pub now: Option<Moment>,
}

impl Changes {
    /// Time has passed, and nothing else. See [`replan`](crate::replan) for an example.
    pub fn new(now: impl Into<Moment>) -> Self {
        Self { now: Some(now.into()), ..Self::default() }
    }
}

impl ResourceBreak {
    /// See [`replan`](crate::replan) for an example.
    pub fn new(resource: impl Into<Id>, from: impl Into<Moment>, to: impl Into<Moment>) -> Self {
        Self { resource: resource.into(), from: from.into(), to: to.into() }
    }
}

impl Inquiry {
    /// From the plan's `not_before` on. See [`promise`](crate::promise) for an example.
    pub fn new(orders: impl IntoIterator<Item = Order>) -> Self {
        Self { orders: orders.into_iter().collect(), now: None }
    }
}
