//! A schedule's rows for orders, resources and materials.

use serde::{Deserialize, Serialize};

use super::Interval;
use crate::problem::{Decimal, Id, Meta};

/// When one order runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ScheduledOrder {
    /// The order's id.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub id: Id,
    /// Whether it is left out, at its `reject_cost`. It then has no rows, and its start and end are 0.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub rejected: bool,
    /// The first start of its operations.
    pub start: i64,
    /// The last end of its operations.
    pub end: i64,
    /// The start in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_at: Option<String>,
    /// The end in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_at: Option<String>,
    /// Its due date as a tick.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due: Option<i64>,
    /// Its due date in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due_at: Option<String>,
    /// Ticks past its due date, not weighted, where it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tardiness: Option<i64>,
    /// The order's `meta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

/// How busy one resource is, from the first allowed start to the makespan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ResourceUse {
    /// The resource's id.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub id: Id,
    /// The share of its open capacity that work holds, from 0 to 1. A setter's changeovers are its work.
    pub utilization: f64,
    /// The share that its setups take on top of that, or those that it is held in, where there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup_share: Option<f64>,
    /// The share in which finished work blocks it, on top of both, where any does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_share: Option<f64>,
    /// The share that its loads leave empty, and that nothing else can use, where it is an oven.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unfilled_share: Option<f64>,
    /// Its highest capacity.
    pub capacity: i64,
    /// Whether it needs changeovers. Left out where it does not.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_setups: bool,
    /// Whether the operations that start on it together are one load.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub batch: bool,
    /// Whether an operation holds it until its row's `held_until`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub blocking: bool,
    /// Whether an operation holds it from its row's `setup_start`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub held_in_setup: bool,
    /// When it is closed, shifts included. Left out where all resources together have over 100,000.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<Interval>,
    /// The resource's `meta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl ResourceUse {
    /// The share of its open capacity that is not free.
    pub(crate) fn load(&self) -> f64 {
        let beside = [self.setup_share, self.blocked_share, self.unfilled_share];
        beside.into_iter().flatten().fold(self.utilization, |sum, share| sum + share).min(1.0)
    }
}

/// How the level of one material goes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct MaterialUse {
    /// The material's id.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub id: Id,
    /// Its lowest level, after all that happens at a tick.
    pub lowest: Decimal,
    /// Its level after all work and all supplies.
    #[serde(rename = "final")]
    pub final_level: Decimal,
}

/// An order that was set aside for a fault.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct SkippedOrder {
    /// The order's id.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub id: Id,
    /// Its first fault.
    pub message: String,
}
