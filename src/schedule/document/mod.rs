//! The result of solving, as it is sent and stored.

mod operation;
mod totals;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::problem::{Entry, Fault, Meta, TimeBase};
pub use operation::{Interval, PlannedPlace, ScheduledChangeover, ScheduledOperation, Segment};
pub use totals::{MaterialUse, ResourceUse, ScheduledOrder, SkippedOrder};

/// The best schedule found, with a proved bound on how good any can be; or why there is none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Schedule {
    /// The request's name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// What is known.
    pub outcome: Outcome,
    /// Absent while the search runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop_reason: Option<StopReason>,
    /// The weighted sum that was minimised.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<i64>,
    /// The last end of any operation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub makespan: Option<i64>,
    /// No schedule has a smaller objective.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<i64>,
    /// (objective − lower_bound) / objective, with the makespan counted from the first allowed start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    /// The unweighted value of each term of the objective, and of each other term that is not 0.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub terms: BTreeMap<String, i64>,
    /// The goal: the weight of each term of the objective.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub weights: BTreeMap<String, i64>,
    /// The problem's `time`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<TimeBase>,
    /// Each operation once, in the request's order, but for orders that are left out. Absent where there is no schedule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operations: Option<Vec<ScheduledOperation>>,
    /// Each order that is not skipped, in the request's order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub orders: Vec<ScheduledOrder>,
    /// Each resource, in the request's order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resources: Vec<ResourceUse>,
    /// Each material, in the request's order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub materials: Vec<MaterialUse>,
    /// The orders that `on_invalid` set aside for their faults.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub skipped: Vec<SkippedOrder>,
    /// Where infeasible: a small set of the request's limits that cannot all hold.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conflict: Vec<Fault>,
    /// What was rounded or looks unintended.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Fault>,
    /// The request's `meta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl Schedule {
    /// The operations' rows, or none where there is no schedule.
    ///
    /// ```
    /// let schedule = takt::solve(takt::read("2 2\n0 3 1 2\n1 4 0 1\n")?)?;
    /// let last = schedule.rows().iter().max_by_key(|row| row.end).unwrap();
    ///
    /// assert_eq!((last.end, schedule.orders[0].end), (6, 6));
    /// assert_eq!(schedule.resources[1].utilization, 1.0);
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn rows(&self) -> &[ScheduledOperation] {
        self.operations.as_deref().unwrap_or_default()
    }

    /// The gap in percent, rounded up to a tenth so that "at most" stays true.
    pub(crate) fn gap_percent(&self) -> f64 {
        // Without it, a gap of exactly 0.007 would round up from 7.000000000000001.
        const NOISE: f64 = 1e-9;
        (self.gap.unwrap_or(1.0) * 1e3 - NOISE).ceil().max(1.0) / 10.0
    }

    /// The rows in the form that [`check`](crate::check) and a [`Hint`](crate::Hint) take.
    ///
    /// ```
    /// let mut request = takt::read("2 2\n0 3 1 2\n1 4 0 1\n")?;
    /// let plan = takt::solve(request.clone())?;
    /// assert!(takt::check(&request.problem, &plan.entries())?.valid);
    ///
    /// request.hint.insert(takt::Hint::default()).operations = plan.entries();
    /// request.problem.not_before = Some(10.into());
    /// assert_eq!(takt::solve(request)?.makespan, Some(16));
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn entries(&self) -> Vec<Entry> {
        self.rows().iter().map(ScheduledOperation::entry).collect()
    }
}

/// What is known about a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// The schedule is proved best: its objective equals the lower bound.
    Optimal,
    /// The schedule is valid; a better one may exist.
    Feasible,
    /// It is proved that no schedule exists.
    Infeasible,
    /// No schedule has been found yet.
    Unknown,
}

/// Why the search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// The outcome is optimal or infeasible.
    Proved,
    /// `time_limit_s` ran out.
    TimeLimit,
    /// The gap fell to `gap_limit`.
    GapLimit,
    /// `work_limit` was used up.
    WorkLimit,
    /// It was told to stop.
    Cancelled,
}

/// What the checker found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the schedule keeps every rule.
    pub valid: bool,
    /// Its objective; null unless it places every operation.
    pub objective: Option<i64>,
    /// The rules that it breaks, up to 100.
    pub violations: Vec<Fault>,
    /// What looks unintended in a schedule that came as a table.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Fault>,
}
