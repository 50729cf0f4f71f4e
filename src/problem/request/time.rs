//! What a tick is, and weekly calendars.

use serde::{Deserialize, Serialize};

use super::{Break, Id};
use crate::problem::DAY;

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
            Self::Day => DAY,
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

impl TimeBase {
    /// Ticks of `unit` from `start`, in an IANA zone. See [`Calendar::new`] for an example.
    pub fn new(start: impl Into<String>, zone: impl Into<String>, unit: Unit) -> Self {
        Self { start: Some(start.into()), zone: Some(zone.into()), unit }
    }
}

impl Calendar {
    /// Weekly shifts without exceptions.
    ///
    /// ```
    /// use takt::{Calendar, Closure, Day, Operation, Order, Problem, Request, Resource, Shift, TimeBase, Unit};
    ///
    /// let mut days = Calendar::new("days", [Shift::new([Day::Mon, Day::Tue], "08:00", "16:00")]);
    /// days.closed.push(Closure::Date("2027-03-22".into()));
    /// let mut saw = Resource::new("saw", 1);
    /// saw.calendar = Some("days".into());
    ///
    /// let mut problem = Problem::new([saw], [Order::new("A", [Operation::new("cut", "PT2H", [("saw", 1)])])]);
    /// problem.time = Some(TimeBase::new("2027-03-22", "Europe/Berlin", Unit::Minute));
    /// problem.calendars.push(days);
    ///
    /// let schedule = takt::solve(Request::new(problem))?;
    /// assert_eq!(schedule.orders[0].end_at.as_deref(), Some("2027-03-23T10:00:00+01:00"));
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn new(id: impl Into<Id>, shifts: impl IntoIterator<Item = Shift>) -> Self {
        Self { id: id.into(), shifts: shifts.into_iter().collect(), closed: Vec::new() }
    }
}

impl Shift {
    /// From one time of day to another. See [`Calendar::new`] for an example.
    pub fn new(days: impl IntoIterator<Item = Day>, from: impl Into<String>, to: impl Into<String>) -> Self {
        Self { days: days.into_iter().collect(), from: from.into(), to: to.into(), capacity: None }
    }
}
