//! The result of solving, as it is sent and stored.

use serde::{Deserialize, Serialize};

use crate::problem::{Demands, Entry, Fault, Id, Meta, TimeBase};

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
    /// The problem's `time`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<TimeBase>,
    /// Each operation once, in the request's order. Absent where there is no schedule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operations: Option<Vec<ScheduledOperation>>,
    /// Each order, in the request's order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub orders: Vec<ScheduledOrder>,
    /// Each resource, in the request's order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resources: Vec<ResourceUse>,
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
        let entry = |row: &ScheduledOperation| Entry {
            order: row.order.clone(),
            operation: row.operation.clone(),
            mode: row.mode.clone(),
            start: Some(row.start.into()),
            end: Some(row.end.into()),
            start_at: row.start_at.as_deref().map(Id::from),
            end_at: row.end_at.as_deref().map(Id::from),
            ..Entry::default()
        };
        self.rows().iter().map(entry).collect()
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

/// When and how one operation runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ScheduledOperation {
    /// The order's id.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub order: Id,
    /// The operation's id.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub operation: Id,
    /// The mode used, where the operation has modes.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub mode: Option<Id>,
    /// Its first tick.
    pub start: i64,
    /// The tick after its last.
    pub end: i64,
    /// The start in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_at: Option<String>,
    /// The end in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_at: Option<String>,
    /// What it holds from start to end. Work of duration 0 names its resources too.
    pub demands: Demands,
    /// Its setup family.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub family: Option<Id>,
    /// The ticks of changeover before it, where there are any: the longest, if on several resources.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup: Option<i64>,
    /// The breaks during which it waits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pauses: Vec<Interval>,
    /// The operation's `meta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl ScheduledOperation {
    /// Its ticks less its pauses.
    pub(crate) fn work(&self) -> i64 {
        self.end - self.start - self.pauses.iter().map(|pause| pause.to - pause.from).sum::<i64>()
    }
}

/// When one order runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ScheduledOrder {
    /// The order's id.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub id: Id,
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
    /// The share of its open capacity that is held, from 0 to 1.
    pub utilization: f64,
    /// The share that changeovers take on top of that, where there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup_share: Option<f64>,
    /// Its highest capacity.
    pub capacity: i64,
    /// Whether it needs changeovers. Left out where it does not.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_setups: bool,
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
        (self.utilization + self.setup_share.unwrap_or(0.0)).min(1.0)
    }
}

/// The ticks from `from` up to, but without, `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Interval {
    /// The first tick.
    pub from: i64,
    /// The tick after the last.
    pub to: i64,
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
}
