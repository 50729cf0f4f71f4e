//! A schedule's quality and times, in a planner's words.

use crate::problem::{Clock, DAY};
use crate::schedule::{Outcome, Schedule};

pub(super) fn title(schedule: &Schedule) -> &str {
    schedule.name.as_deref().filter(|name| !name.is_empty()).unwrap_or("Schedule")
}

pub(super) fn quality(schedule: &Schedule) -> String {
    match (schedule.outcome, schedule.gap) {
        (Outcome::Optimal, _) => "Proved best".into(),
        (Outcome::Feasible, Some(gap)) if gap < 1.0 => {
            format!("At most {:.1} % from the best possible", schedule.gap_percent())
        }
        (Outcome::Feasible, _) => "Keeps every rule; not proved best".into(),
        (Outcome::Infeasible, _) => "No schedule is possible".into(),
        (Outcome::Unknown, _) => "No schedule was found in the time allowed".into(),
    }
}

/// `None` where no order has a due date.
pub(super) fn punctuality(schedule: &Schedule) -> Option<String> {
    let dated = schedule.orders.iter().filter(|order| order.due.is_some()).count();
    let on_time = schedule.orders.iter().filter(|order| order.tardiness == Some(0)).count();
    (dated > 0).then(|| format!("{on_time} of {dated} orders on time"))
}

/// `1 d 2 h 30 min`, or a bare number where ticks have no unit.
pub(super) fn length(ticks: i64, schedule: &Schedule) -> String {
    let Some(time) = schedule.time.as_ref().filter(|_| ticks != 0) else { return ticks.to_string() };
    let seconds = i128::from(ticks).abs() * i128::from(time.unit.seconds());
    let counts =
        [(seconds / i128::from(DAY), "d"), (seconds / 3600 % 24, "h"), (seconds / 60 % 60, "min"), (seconds % 60, "s")];
    let parts: Vec<_> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, unit)| format!("{count} {unit}")).collect();
    format!("{}{}", if ticks < 0 { "−" } else { "" }, parts.join(" "))
}

pub(super) fn instant(tick: i64, schedule: &Schedule, clock: &Clock) -> String {
    clock.local(tick).map_or_else(|| length(tick, schedule), |local| local.strftime("%a %-d %b %Y, %H:%M").to_string())
}

/// A limit at midnight belongs to the day that it ends.
pub(super) fn limit(tick: i64, schedule: &Schedule, clock: &Clock) -> String {
    let day = clock.day_ending_at(tick);
    match day.map(|day| day.strftime("%a %-d %b %Y")) {
        Some(day) => day.to_string(),
        None if clock.has_dates() && clock.local(tick).is_none() => clock.show_limit(tick),
        None => instant(tick, schedule, clock),
    }
}
