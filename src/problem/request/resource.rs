//! Machines, people and tools.

use serde::Serialize;

use super::{Decimal, Demands, Id, Length, Meta, Moment};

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
    /// Who does its setups. Each is then pausable work of its own on these.
    #[serde(skip_serializing_if = "Demands::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub setup_demands: Demands,
    /// A mould or a tool: an operation holds it from the start of its setup. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held_in_setup: Option<bool>,
    /// There is no buffer after it: in a chained order, an operation holds it until the next starts. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocking: Option<bool>,
    /// An oven or a bath: operations that overlap on it start together, share a family and end with the longest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub batch: Option<bool>,
    /// The work of an operation is divided by the lowest among the resources that it holds. Setups are not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub efficiency: Option<Decimal>,
    /// A cost for each unit held and tick of work, in `total_cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub cost_rate: Option<i64>,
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

impl CapacityWindow {
    /// A capacity from one instant until another.
    ///
    /// ```
    /// use takt::{CapacityWindow, Operation, Order, Problem, Request, Resource};
    ///
    /// let mut crew = Resource::new("crew", 4);
    /// crew.capacity_windows.push(CapacityWindow::new(0, 8, 3));
    /// let order = Order::new("A", [Operation::new("lift", 2, [("crew", 4)])]);
    ///
    /// assert_eq!(takt::solve(Request::new(Problem::new([crew], [order])))?.rows()[0].start, 8);
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn new(from: impl Into<Moment>, to: impl Into<Moment>, capacity: i64) -> Self {
        Self { from: from.into(), to: to.into(), capacity }
    }
}

impl Break {
    /// Closed from one instant until another.
    ///
    /// ```
    /// use takt::{Break, Operation, Order, Problem, Request, Resource};
    ///
    /// let mut saw = Resource::new("saw", 1);
    /// saw.breaks.push(Break::new(2, 10));
    /// let mut cut = Operation::new("cut", 3, [("saw", 1)]);
    /// cut.pausable = Some(true);
    ///
    /// let schedule = takt::solve(Request::new(Problem::new([saw], [Order::new("A", [cut])])))?;
    /// assert_eq!((schedule.rows()[0].pauses[0].from, schedule.makespan), (2, Some(11)));
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn new(from: impl Into<Moment>, to: impl Into<Moment>) -> Self {
        Self { from: from.into(), to: to.into() }
    }
}

impl Setup {
    /// A changeover from one family to another.
    ///
    /// ```
    /// use takt::{Operation, Order, Problem, Request, Resource, Setup};
    ///
    /// let mut booth = Resource::new("booth", 1);
    /// booth.initial_family = Some("black".into());
    /// booth.setups.push(Setup::new("black", "white", 30));
    /// let mut paint = Operation::new("paint", 5, [("booth", 1)]);
    /// paint.family = Some("white".into());
    ///
    /// let schedule = takt::solve(Request::new(Problem::new([booth], [Order::new("door", [paint])])))?;
    /// assert_eq!(schedule.rows()[0].setup, Some(30));
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn new(from: impl Into<Id>, to: impl Into<Id>, duration: impl Into<Length>) -> Self {
        Self { from: from.into(), to: to.into(), duration: duration.into() }
    }
}
