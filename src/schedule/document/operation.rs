//! A schedule's row for one operation.

use serde::{Deserialize, Serialize};

use crate::problem::{Assigned, Changeover, Decimal, Demands, Entry, Id, Meta};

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
    /// The member that stands for each group that it holds.
    #[serde(default, skip_serializing_if = "Assigned::is_empty")]
    pub assigned: Assigned,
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
    /// What it holds from start to end, with members in place of groups. Work of duration 0 names its resources too.
    pub demands: Demands,
    /// When it leaves its blocking resources, where that is after its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held_until: Option<i64>,
    /// The same in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held_until_at: Option<String>,
    /// Its quantity, or its order's, where one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<Decimal>,
    /// Its setup family.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub family: Option<Id>,
    /// The ticks of changeover before it, where there are any: the longest, if on several resources.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup: Option<i64>,
    /// The earliest start among its setups, each done as late as it can be, or when its changeover says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup_start: Option<i64>,
    /// The same in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup_start_at: Option<String>,
    /// Its setups on resources that have `setup_demands`. Those of a load are on one of its rows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changeovers: Vec<ScheduledChangeover>,
    /// The breaks during which it waits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pauses: Vec<Interval>,
    /// The spans in which it is worked on, where it has pauses and the problem has dates.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub segments: Vec<Segment>,
    /// The operation's `planned`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub planned: Option<Box<PlannedPlace>>,
    /// The `meta` of the mode used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode_meta: Option<Meta>,
    /// The operation's `meta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl ScheduledOperation {
    /// Its ticks less its pauses.
    pub(crate) fn work(&self) -> i64 {
        self.end - self.start - self.pauses.iter().map(|pause| pause.to - pause.from).sum::<i64>()
    }

    pub(crate) fn entry(&self) -> Entry {
        let changeover = |own: &ScheduledChangeover| Changeover {
            resource: own.resource.clone(),
            start: Some(own.start.into()),
            end: Some(own.end.into()),
            start_at: own.start_at.as_deref().map(Id::from),
            end_at: own.end_at.as_deref().map(Id::from),
        };
        Entry {
            order: self.order.clone(),
            operation: self.operation.clone(),
            mode: self.mode.clone(),
            assigned: self.assigned.clone(),
            changeovers: self.changeovers.iter().map(changeover).collect(),
            start: Some(self.start.into()),
            end: Some(self.end.into()),
            start_at: self.start_at.as_deref().map(Id::from),
            end_at: self.end_at.as_deref().map(Id::from),
        }
    }
}

/// A setup that is work of its own, for a setter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ScheduledChangeover {
    /// The machine that is set up.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub resource: Id,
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
    /// Who does it: the machine's `setup_demands`.
    #[serde(default)]
    pub demands: Demands,
}

/// A span in which an operation is worked on without a pause.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Segment {
    /// In RFC 3339.
    pub start_at: String,
    /// In RFC 3339.
    pub end_at: String,
}

/// Where the last plan had an operation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PlannedPlace {
    /// Its first tick there.
    pub start: i64,
    /// The same in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_at: Option<String>,
    /// Its mode there.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(value_type = Option<String>))]
    pub mode: Option<Id>,
    /// Its members there.
    #[serde(default, skip_serializing_if = "Assigned::is_empty")]
    pub assigned: Assigned,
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
