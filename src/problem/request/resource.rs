//! Machines, people and tools.

use serde::Serialize;

use super::{Id, Length, Meta, Moment};

/// Something that operations hold: a machine, a pool of machines, a crew.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Resource {
    /// Unique among resources.
    pub id: Id,
    /// The amounts held at any tick never exceed it. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub capacity: Option<i64>,
    /// Another capacity for a while. They may not overlap.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub capacity_windows: Vec<CapacityWindow>,
    /// When it is closed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub breaks: Vec<Break>,
    /// A calendar's id. Outside its shifts the resource is closed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calendar: Option<Id>,
    /// Changeover times by family, where the capacity never exceeds 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub setups: Vec<Setup>,
    /// The changeover between different families that `setups` does not list. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub default_setup: Option<Length>,
    /// What it is set up for before its first operation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub initial_family: Option<Id>,
    /// Any JSON. It comes back unchanged on the matching row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl Resource {
    /// A resource that is always open.
    pub fn new(id: impl Into<Id>, capacity: i64) -> Self {
        Self { id: id.into(), capacity: Some(capacity), ..Self::default() }
    }
}

/// Another capacity, lower or higher, from one instant until another.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CapacityWindow {
    /// Its first instant.
    pub from: Moment,
    /// The instant after its last.
    pub to: Moment,
    /// It wins over a shift's.
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub capacity: i64,
}

/// A time during which no work is done.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Break {
    /// Its first instant.
    pub from: Moment,
    /// The instant after its last.
    pub to: Moment,
}

/// The open time that a resource needs between consecutive operations of two families.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Setup {
    /// The earlier operation's family.
    pub from: Id,
    /// The later operation's family.
    pub to: Id,
    /// The changeover.
    pub duration: Length,
}
