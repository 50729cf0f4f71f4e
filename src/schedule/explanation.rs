//! Why an order ends when it does.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::problem::Id;

/// Why an order ends when it does. One that is left out has only `order`, `rejected` and `message`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Explanation {
    /// The order's id.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub order: Id,
    /// Whether the plan leaves it out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub rejected: bool,
    /// Its last end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<i64>,
    /// The same in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_at: Option<String>,
    /// The ticks past its `due`, where it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tardiness: Option<i64>,
    /// Its end if it came before all other work that is not fixed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earliest_end: Option<i64>,
    /// The same in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earliest_end_at: Option<String>,
    /// A sentence or two that a planner can pass on.
    pub message: String,
    /// Largest first. Their ticks add up to `end` less the latest of 0, its release and `not_before`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub causes: Option<Vec<Cause>>,
}

/// Where a part of an order's time goes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Cause {
    /// What it is.
    pub kind: CauseKind,
    /// Which resource, for `busy`, `closed` and `setup`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub resource: Option<Id>,
    /// Which material, for `material`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub material: Option<Id>,
    /// The orders that it waits for, the longest wait first, for `busy` and `predecessor`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(value_type = Vec<String>))]
    pub orders: Vec<Id>,
    /// How long, in all.
    pub ticks: i64,
}

/// What an order does, or waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CauseKind {
    /// It is worked on.
    Work,
    /// Other work holds a resource.
    Busy,
    /// A resource is on a break, or has too little capacity.
    Closed,
    /// A machine is set up for it.
    Setup,
    /// A material is short.
    Material,
    /// A wait, a move or a lag elapses.
    Lag,
    /// Another order must come first.
    Predecessor,
    /// It is fixed or frozen, or has an `earliest_start`.
    Fixed,
    /// Nothing holds it back.
    Free,
}

/// Of the orders in the way, so many are named in words.
const MOST_NAMED: usize = 3;

/// In words that can follow a length of time.
impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.resource.as_ref().or(self.material.as_ref()).cloned().unwrap_or_default();
        match self.kind {
            CauseKind::Work => f.write_str("of work"),
            CauseKind::Busy if self.orders.is_empty() => write!(f, "waiting for {name:?}"),
            CauseKind::Busy => write!(f, "waiting for {name:?}, which is busy with "),
            CauseKind::Closed => write!(f, "in which {name:?} is closed"),
            CauseKind::Setup => write!(f, "of setting up {name:?}"),
            CauseKind::Material => write!(f, "waiting for the material {name:?}"),
            CauseKind::Lag => f.write_str("of required waits and moves"),
            CauseKind::Predecessor => f.write_str("waiting for "),
            CauseKind::Fixed => f.write_str("waiting for a fixed date"),
            CauseKind::Free => f.write_str("in which nothing holds it back"),
        }?;
        let mut names: Vec<_> = self.orders.iter().take(MOST_NAMED).map(|order| format!("{order:?}")).collect();
        names.extend((self.orders.len() > MOST_NAMED).then(|| format!("{} more", self.orders.len() - MOST_NAMED)));
        match &names[..] {
            [] => Ok(()),
            [only] => write!(f, "order {only}"),
            [others @ .., last] => write!(f, "orders {} and {last}", others.join(", ")),
        }
    }
}
