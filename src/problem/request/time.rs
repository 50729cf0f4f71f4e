//! What a tick is, and calendars.

use serde::{Deserialize, Serialize};

use super::{Break, Id, Moment, Problem};
use crate::problem::{DAY, windows_zone};

/// What a tick is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TimeBase {
    /// Tick 0, as a timestamp. Without it the problem has no dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// An IANA name such as `Europe/Berlin`, or a name of Windows. Default: the offset in `start`, or else UTC.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zone: Option<String>,
    /// The length of a tick.
    pub unit: Unit,
    /// Whether a `day` runs from `start`'s wall-clock time to the same time on the next day, however the clocks change.
    /// Default: true where the problem has calendars, and its schedule then says so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wall_clock: Option<bool>,
}

impl Problem {
    /// Its `time`, with the default that depends on the rest of the problem filled in, and its zone by its IANA name.
    pub(crate) fn time_base(&self) -> Option<TimeBase> {
        let time = self.time.clone()?;
        let follows_shifts = time.unit == Unit::Day && time.start.is_some() && !self.calendars.is_empty();
        let zone = time.zone.as_deref().and_then(windows_zone).map(str::to_owned).or(time.zone);
        Some(TimeBase { zone, wall_clock: time.wall_clock.or(follows_shifts.then_some(true)), ..time })
    }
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
    /// 24 hours, or a day of the wall clock.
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

/// Shifts that repeat without end, weekly or in a cycle, by the zone's wall clock.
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
    /// Extra spans, such as one Saturday. They win over `closed`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub open: Vec<Opening>,
    /// Makes the shifts repeat every so many days instead of weekly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycle: Option<Cycle>,
}

/// A span in which a calendar is open whatever its shifts and closures say.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Opening {
    /// Its first instant.
    pub from: Moment,
    /// The instant after its last.
    pub to: Moment,
    /// Replaces the resource's capacity, and that of a shift, during the span.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub capacity: Option<i64>,
}

/// A rotation, such as four days on and four off. It repeats before and after its start.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Cycle {
    /// A date that is day 1, such as `2027-03-01`.
    pub start: String,
    /// Its length.
    #[cfg_attr(feature = "server", schema(minimum = 1, maximum = 731))]
    pub days: i64,
}

/// Open hours on some days of the week, or of a cycle.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Shift {
    /// The days of the week on which it begins. Required unless the calendar has a `cycle`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub days: Vec<Day>,
    /// The days of the calendar's `cycle` on which it begins, counted from 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub cycle_days: Vec<i64>,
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
        Self { start: Some(start.into()), zone: Some(zone.into()), unit, wall_clock: None }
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
        Self { id: id.into(), shifts: shifts.into_iter().collect(), ..Self::default() }
    }
}

impl Shift {
    /// From one time of day to another. See [`Calendar::new`] for an example.
    pub fn new(days: impl IntoIterator<Item = Day>, from: impl Into<String>, to: impl Into<String>) -> Self {
        Self { days: days.into_iter().collect(), from: from.into(), to: to.into(), ..Self::default() }
    }
}

impl Opening {
    /// From one instant until another, at the resource's own capacity.
    ///
    /// ```
    /// let mut days = takt::Calendar::new("days", []);
    /// days.open.push(takt::Opening::new("2027-03-06T08:00", "2027-03-06T12:00"));
    /// ```
    pub fn new(from: impl Into<Moment>, to: impl Into<Moment>) -> Self {
        Self { from: from.into(), to: to.into(), capacity: None }
    }
}

impl Cycle {
    /// So many days, of which `start` is the first.
    ///
    /// ```
    /// let mut on = takt::Shift::new([], "06:00", "18:00");
    /// on.cycle_days = vec![1, 2, 3, 4];
    /// let mut rotation = takt::Calendar::new("four on, four off", [on]);
    /// rotation.cycle = Some(takt::Cycle::new("2027-03-01", 8));
    /// ```
    pub fn new(start: impl Into<String>, days: i64) -> Self {
        Self { start: start.into(), days }
    }
}
