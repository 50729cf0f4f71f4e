//! What a tick is, and weekly calendars.

use serde::{Deserialize, Serialize};

use super::{Break, Id};

/// What a tick is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TimeBase {
    /// Tick 0, as a timestamp. Without it the problem has no dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// An IANA name such as `Europe/Berlin`. Default: the offset in `start`, or else UTC.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zone: Option<String>,
    /// The length of a tick.
    pub unit: Unit,
}

/// The length of a tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unit {
    /// One second.
    Second,
    /// 60 seconds.
    #[default]
    Minute,
    /// 3,600 seconds.
    Hour,
    /// 24 hours, whatever the clocks do.
    Day,
}

impl Unit {
    pub(crate) fn seconds(self) -> i64 {
        match self {
            Self::Second => 1,
            Self::Minute => 60,
            Self::Hour => 3600,
            Self::Day => 86_400,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Second => "second",
            Self::Minute => "minute",
            Self::Hour => "hour",
            Self::Day => "day",
        }
    }
}

/// Shifts that repeat weekly without end, by the zone's wall clock.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Calendar {
    /// Unique among calendars.
    pub id: Id,
    /// Shifts that touch or overlap make one open span.
    pub shifts: Vec<Shift>,
    /// Holidays and shutdowns.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub closed: Vec<Closure>,
}

/// Open hours on some days of the week.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Shift {
    /// The days on which it begins.
    pub days: Vec<Day>,
    /// A time of day, such as `06:00`.
    pub from: String,
    /// A time of day up to `24:00`. At or before `from`, it is on the next day.
    pub to: String,
    /// Replaces the resource's capacity during the shift.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub capacity: Option<i64>,
}

/// A day of the week.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Day {
    /// Monday.
    #[default]
    Mon,
    /// Tuesday.
    Tue,
    /// Wednesday.
    Wed,
    /// Thursday.
    Thu,
    /// Friday.
    Fri,
    /// Saturday.
    Sat,
    /// Sunday.
    Sun,
}

/// An exception to a calendar's shifts.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(untagged)]
#[non_exhaustive]
pub enum Closure {
    /// A date such as `2027-05-01`: removes the shifts that begin on it.
    Date(String),
    /// Cuts exactly this span.
    Span(Break),
}

impl Default for Closure {
    fn default() -> Self {
        Self::Span(Break::default())
    }
}
