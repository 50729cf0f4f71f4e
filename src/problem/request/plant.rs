//! Materials, groups of resources, and moves between machines.

use serde::Serialize;

use super::{Decimal, Id, Length, Moment};

/// Something that operations use up or make. Its level never falls below 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Material {
    /// Unique among materials.
    pub id: Id,
    /// What is there now. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock: Option<Decimal>,
    /// Deliveries to come.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub supplies: Vec<Supply>,
}

/// A delivery of a material.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Supply {
    /// From when it can be used.
    pub at: Moment,
    /// It may have up to six decimals.
    pub amount: Decimal,
}

/// Resources that can stand in for each other. In `demands`, its id stands for one of them.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Group {
    /// Unique among groups and resources.
    pub id: Id,
    /// The ids of resources.
    pub members: Vec<Id>,
    /// Whether an order gets the same member for all its operations. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sticky: Option<bool>,
}

/// Transport or queue time between consecutive operations of a chained order. The longest that applies counts.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Move {
    /// A resource or a group that only the earlier operation holds. Where absent, it always matches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<Id>,
    /// A resource or a group that only the later operation holds. Where absent, it always matches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<Id>,
    /// It elapses before `min_wait` begins to count.
    pub duration: Length,
}

impl Material {
    /// A stock without deliveries.
    ///
    /// ```
    /// use takt::{Material, Operation, Order, Problem, Request, Resource, Supply};
    ///
    /// let mut steel = Material::new("steel", 3);
    /// steel.supplies.push(Supply::new(20, 10));
    /// let mut cut = Operation::new("cut", 5, [("saw", 1)]);
    /// cut.details.consumes = [("steel", 4)].into_iter().collect();
    /// let mut problem = Problem::new([Resource::new("saw", 1)], [Order::new("A", [cut])]);
    /// problem.materials.push(steel);
    ///
    /// assert_eq!(takt::solve(Request::new(problem))?.rows()[0].start, 20);
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn new(id: impl Into<Id>, stock: impl Into<Decimal>) -> Self {
        Self { id: id.into(), stock: Some(stock.into()), supplies: Vec::new() }
    }
}

impl Supply {
    /// An amount that arrives at an instant. See [`Material::new`] for an example.
    pub fn new(at: impl Into<Moment>, amount: impl Into<Decimal>) -> Self {
        Self { at: at.into(), amount: amount.into() }
    }
}

impl Group {
    /// Resources of which any one will do.
    ///
    /// ```
    /// use takt::{Group, Operation, Order, Problem, Request, Resource};
    ///
    /// let weld = |id| Order::new(id, [Operation::new("weld", 5, [("welder", 1)])]);
    /// let mut problem = Problem::new([Resource::new("day", 1), Resource::new("temp", 1)], [weld("A"), weld("B")]);
    /// problem.groups.push(Group::new("welder", ["day", "temp"]));
    ///
    /// assert_eq!(takt::solve(Request::new(problem))?.makespan, Some(5));
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn new<M: Into<Id>>(id: impl Into<Id>, members: impl IntoIterator<Item = M>) -> Self {
        Self { id: id.into(), members: members.into_iter().map(Into::into).collect(), sticky: None }
    }
}

impl Move {
    /// From one resource or group to another.
    ///
    /// ```
    /// let mut to_anywhere = takt::Move::new("oven", "press", "PT30M");
    /// to_anywhere.to = None;
    /// ```
    pub fn new(from: impl Into<Id>, to: impl Into<Id>, duration: impl Into<Length>) -> Self {
        Self { from: Some(from.into()), to: Some(to.into()), duration: duration.into() }
    }
}
