//! What is said of one operation.

use serde::{Deserialize, Serialize};

use crate::problem::{Assigned, Decimal, Id, Length, Moment};

/// What really happened to an operation. With `end` it is finished, and otherwise under way. What is not given is as
/// planned.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "server", derive(Serialize, utoipa::ToSchema), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Report {
    /// Its order's id.
    pub order: Id,
    /// Its own id.
    pub operation: Id,
    /// When it began.
    pub start: Option<Moment>,
    /// When it was finished.
    pub end: Option<Moment>,
    /// The work that is left at `now`. No efficiency applies to it.
    pub remaining: Option<Length>,
    /// The pieces that are finished, in place of `remaining`.
    pub done: Option<Decimal>,
    /// The mode that it used.
    pub mode: Option<Id>,
    /// The members that it had.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub assigned: Assigned,
    /// False: it has not begun, whatever the plan or an earlier report says.
    pub started: Option<bool>,
}

/// Fixes an operation. What is not given is as planned.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "server", derive(Serialize, utoipa::ToSchema), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Pin {
    /// Its order's id.
    pub order: Id,
    /// Its own id.
    pub operation: Id,
    /// Where it is to start.
    pub start: Option<Moment>,
    /// The mode that it is to use.
    pub mode: Option<Id>,
    /// The members that it is to have.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub assigned: Assigned,
}

/// What became of work without a report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Assume {
    /// It started when the plan says, where it could.
    #[default]
    AsPlanned,
    /// It has not started.
    NotStarted,
}

impl Report {
    /// It is under way, since its planned start. See [`replan`](crate::replan) for an example.
    pub fn new(order: impl Into<Id>, operation: impl Into<Id>) -> Self {
        Self { order: order.into(), operation: operation.into(), ..Self::default() }
    }
}

impl Pin {
    /// Where the plan has it.
    ///
    /// ```
    /// let mut changes = takt::Changes::new(0);
    /// changes.pin.push(takt::Pin::new("shaft", "turn"));
    /// ```
    pub fn new(order: impl Into<Id>, operation: impl Into<Id>) -> Self {
        Self { order: order.into(), operation: operation.into(), ..Self::default() }
    }
}
