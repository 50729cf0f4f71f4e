//! Orders and their operations.

use serde::Serialize;

use super::{Assigned, Demands, Details, Id, Length, Meta, ModeDetails, Moment, OperationDetails, OrderDetails};

/// A piece of work that is delivered as one: a production order, a job or a project.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Order {
    /// Unique among orders.
    pub id: Id,
    /// Whether each operation starts after the one before it ends. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chained: Option<bool>,
    /// None of its operations starts earlier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub release: Option<Moment>,
    /// When it should end. It counts for the objective only.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due: Option<Moment>,
    /// None of its operations ends later.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<Moment>,
    /// Its importance in the objective. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub weight: Option<i64>,
    /// At least one.
    #[cfg_attr(feature = "server", schema(min_items = 1))]
    pub operations: Vec<Operation>,
    /// Any JSON. It comes back unchanged on the matching row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
    /// Its quantity, and other fields that most orders lack.
    #[serde(flatten)]
    #[cfg_attr(feature = "server", schema(value_type = OrderDetails, inline))]
    pub details: Details<OrderDetails>,
}

impl Order {
    /// An order whose operations run one after another.
    pub fn new(id: impl Into<Id>, operations: impl IntoIterator<Item = Operation>) -> Self {
        Self { id: id.into(), operations: operations.into_iter().collect(), ..Self::default() }
    }
}

/// One step of an order. It has either a `duration` and `demands`, or `modes`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Operation {
    /// Unique within its order.
    pub id: Id,
    /// The work. Work of duration 0 holds nothing and ignores breaks and setups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duration: Option<Length>,
    /// What it holds from start to end.
    #[serde(skip_serializing_if = "Demands::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub demands: Demands,
    /// Alternatives, of which exactly one is used.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub modes: Vec<Mode>,
    /// Its setup family.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub family: Option<Id>,
    /// Whether it may pause during breaks, keeping what it holds. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pausable: Option<bool>,
    /// The least time from the previous operation's end to its start, in a chained order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_wait: Option<Length>,
    /// The most time from the previous operation's end to its start, in a chained order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_wait: Option<Length>,
    /// It starts no earlier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earliest_start: Option<Moment>,
    /// It ends no later.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latest_end: Option<Moment>,
    /// Where it is frozen, or where it already ran.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed: Option<Box<Fixed>>,
    /// Any JSON. It comes back unchanged on the matching row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
    /// Its materials, its own setup, and other fields that most operations lack.
    #[serde(flatten)]
    #[cfg_attr(feature = "server", schema(value_type = OperationDetails, inline))]
    pub details: Details<OperationDetails>,
}

impl Operation {
    /// Work that holds an amount of each named resource.
    pub fn new<R: Into<Id>>(
        id: impl Into<Id>,
        duration: impl Into<Length>,
        demands: impl IntoIterator<Item = (R, i64)>,
    ) -> Self {
        Self {
            id: id.into(),
            duration: Some(duration.into()),
            demands: demands.into_iter().collect(),
            ..Self::default()
        }
    }

    /// Work that can be done in any one of several ways.
    ///
    /// ```
    /// use takt::{Mode, Operation, Order, Problem, Request, Resource};
    ///
    /// let turn = Operation::with_modes("turn", [Mode::new("old", 9, [("L1", 1)]), Mode::new("new", 4, [("L2", 1)])]);
    /// let problem = Problem::new([Resource::new("L1", 1), Resource::new("L2", 1)], [Order::new("shaft", [turn])]);
    ///
    /// assert_eq!(takt::solve(Request::new(problem))?.rows()[0].mode, Some("new".into()));
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn with_modes(id: impl Into<Id>, modes: impl IntoIterator<Item = Mode>) -> Self {
        Self { id: id.into(), modes: modes.into_iter().collect(), ..Self::default() }
    }
}

/// One way to do an operation, such as on one of several machines.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Mode {
    /// Unique within its operation.
    pub id: Id,
    /// The work. Required unless it or its operation has `per_piece`.
    #[cfg_attr(feature = "server", schema(required = false, nullable))]
    pub duration: Length,
    /// What it holds from start to end.
    #[serde(skip_serializing_if = "Demands::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub demands: Demands,
    /// Its cost, and other fields that most modes lack.
    #[serde(flatten)]
    #[cfg_attr(feature = "server", schema(value_type = ModeDetails, inline))]
    pub details: Details<ModeDetails>,
}

impl Mode {
    /// Work that holds an amount of each named resource.
    pub fn new<R: Into<Id>>(
        id: impl Into<Id>,
        duration: impl Into<Length>,
        demands: impl IntoIterator<Item = (R, i64)>,
    ) -> Self {
        Self { id: id.into(), duration: duration.into(), demands: demands.into_iter().collect(), ..Self::default() }
    }
}

/// An operation that the solver may not move.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Fixed {
    /// Where it starts, under all the rules.
    pub start: Moment,
    /// With it, the operation is a fact: work done or under way, which no rule can reject.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Moment>,
    /// The mode that it uses. A fact with several modes needs it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<Id>,
    /// The members that it has. A fact needs one for each group that it holds.
    #[serde(skip_serializing_if = "Assigned::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub assigned: Assigned,
    /// Whether it is under way: a fact whose end takt works out. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub started: Option<bool>,
    /// The work that is left at `not_before`, where it has `started`. Default: its work less the open time since `start`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remaining: Option<Length>,
}

impl Fixed {
    /// Frozen at a start; with an `end` too, a fact.
    ///
    /// ```
    /// use takt::{Fixed, Operation, Order, Problem, Request, Resource};
    ///
    /// let mut overran = Fixed::new(-2);
    /// overran.end = Some(7.into());
    /// let mut cut = Operation::new("cut", 5, [("saw", 1)]);
    /// cut.fixed = Some(Box::new(overran));
    ///
    /// let order = Order::new("A", [cut, Operation::new("trim", 1, [("saw", 1)])]);
    /// let schedule = takt::solve(Request::new(Problem::new([Resource::new("saw", 1)], [order])))?;
    /// assert_eq!(schedule.rows()[1].start, 7);
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn new(start: impl Into<Moment>) -> Self {
        Self { start: start.into(), ..Self::default() }
    }

    pub(crate) fn is_fact(&self) -> bool {
        self.end.is_some() || self.started == Some(true)
    }
}
