//! Rows of a schedule, as input.

use serde::Serialize;

use super::{Assigned, Id, Moment};

/// A starting point: either rows or an earlier job. A whole schedule document serves as it is.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Hint {
    /// Rows as in a schedule. Rows for operations that no longer exist are skipped.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub operations: Vec<Entry>,
    /// An earlier job, whose schedule the service copies at submission.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job: Option<String>,
}

/// Where one operation runs, in a hint or in a schedule to check. Other fields of a schedule's row are skipped.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Entry {
    /// The order's id.
    pub order: Id,
    /// The operation's id.
    pub operation: Id,
    /// The mode's id, where the operation has modes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<Id>,
    /// Its first tick.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Moment>,
    /// The tick after its last. Where absent, it follows from the start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Moment>,
    /// The start as a timestamp. In a hint it wins over `start` where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub start_at: Option<Id>,
    /// The end as a timestamp.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub end_at: Option<Id>,
    /// The member for each group that it holds.
    #[serde(skip_serializing_if = "Assigned::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub assigned: Assigned,
    /// Its setups on machines that have `setup_demands`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub changeovers: Vec<Changeover>,
}

/// A setup that is work of its own, on a machine's `setup_demands`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Changeover {
    /// The machine that is set up.
    pub resource: Id,
    /// Its first tick.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Moment>,
    /// The tick after its last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Moment>,
    /// The start as a timestamp.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub start_at: Option<Id>,
    /// The end as a timestamp.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub end_at: Option<Id>,
}

impl Entry {
    /// An operation that starts at a given time.
    pub fn new(order: impl Into<Id>, operation: impl Into<Id>, start: impl Into<Moment>) -> Self {
        Self { order: order.into(), operation: operation.into(), start: Some(start.into()), ..Self::default() }
    }
}
