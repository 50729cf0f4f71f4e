//! Links between operations.

use serde::{Deserialize, Serialize};

use super::{Id, Length};

/// The time from a point of one operation to a point of another lies between `min_lag` and `max_lag`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Precedence {
    /// The predecessor.
    pub from: Reference,
    /// The successor.
    pub to: Reference,
    /// Which two points. Default `finish_to_start`.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub kind: Option<PrecedenceType>,
    /// Default 0. It may be negative.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_lag: Option<Length>,
    /// Default: none. It may be negative.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_lag: Option<Length>,
    /// A calendar's id: the lags count only the ticks in which it is open, and may not be negative.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calendar: Option<Id>,
}

impl Precedence {
    /// `to` starts once `from` has ended.
    ///
    /// ```
    /// use takt::{Operation, Order, Precedence, Problem, Reference, Request, Resource};
    ///
    /// let order = |id| Order::new(id, [Operation::new("make", 3, [("crew", 1)])]);
    /// let mut problem = Problem::new([Resource::new("crew", 2)], [order("frame"), order("door")]);
    /// problem.precedences.push(Precedence::new(Reference::order("frame"), Reference::operation("door", "make")));
    ///
    /// assert_eq!(takt::solve(Request::new(problem))?.makespan, Some(6));
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn new(from: Reference, to: Reference) -> Self {
        Self { from, to, ..Self::default() }
    }
}

/// One operation, or every operation of an order.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Reference {
    /// The order's id.
    pub order: Id,
    /// Where absent, every operation of the order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operation: Option<Id>,
}

impl Reference {
    /// Every operation of an order.
    pub fn order(order: impl Into<Id>) -> Self {
        Self { order: order.into(), operation: None }
    }

    /// One operation.
    pub fn operation(order: impl Into<Id>, operation: impl Into<Id>) -> Self {
        Self { order: order.into(), operation: Some(operation.into()) }
    }
}

/// The two points that a precedence relates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PrecedenceType {
    /// The predecessor's end and the successor's start.
    #[default]
    FinishToStart,
    /// Both starts.
    StartToStart,
    /// Both ends.
    FinishToFinish,
    /// The predecessor's start and the successor's end.
    StartToFinish,
}
