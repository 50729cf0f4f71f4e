//! A schedule's quality and times, in a planner's words.

use crate::problem::{Clock, Id};
use crate::schedule::{Outcome, Schedule};

/// In percent. A wider gap speaks of a weak bound rather than of the plan.
const WIDEST_TELLING_GAP: f64 = 10.0;
/// Of the orders in one sentence.
const MOST_NAMED: usize = 10;

pub(super) fn title(schedule: &Schedule) -> &str {
    schedule.name.as_deref().filter(|name| !name.is_empty()).unwrap_or("Schedule")
}

/// In percent, where it tells a planner that little is left to gain.
pub(crate) fn telling_gap(schedule: &Schedule) -> Option<f64> {
    Some(schedule.gap_percent()).filter(|&percent| percent <= WIDEST_TELLING_GAP)
}

pub(super) fn quality(schedule: &Schedule) -> String {
    match (schedule.outcome, telling_gap(schedule)) {
        (Outcome::Optimal, _) => "Proved best".into(),
        (Outcome::Feasible, Some(percent)) => format!("At most {percent:.1} % from the best possible for the goal"),
        (Outcome::Feasible, None) => "Keeps every rule; not proved best".into(),
        (Outcome::Infeasible, _) => "No schedule is possible".into(),
        (Outcome::Unknown, _) => "No schedule was found in the time allowed".into(),
    }
}

/// The heaviest term first. `None` for a schedule that was stored without its weights.
pub(crate) fn goal(schedule: &Schedule) -> Option<String> {
    let mut terms: Vec<_> = schedule.weights.iter().map(|(term, &weight)| (term.as_str(), weight)).collect();
    terms.sort_by_key(|&(_, weight)| std::cmp::Reverse(weight));
    let weighed = |&(term, weight): &(&str, i64)| format!("{} ({weight} × {term})", aim(term));
    match terms[..] {
        [] => None,
        [(term, _)] => Some(format!("{} ({term})", aim(term))),
        [("total_tardiness", 100), ("makespan", 1)] => {
            Some("orders on time, then the earliest finish (on-time)".into())
        }
        _ => Some(terms.iter().map(weighed).collect::<Vec<_>>().join(", ")),
    }
}

/// A stored schedule may have a term of a later release.
fn aim(term: &str) -> &str {
    match term {
        "makespan" => "the earliest finish",
        "total_tardiness" => "the least lateness",
        "tardy_orders" => "the fewest late orders",
        "max_tardiness" => "the least lateness of the latest order",
        "total_flow_time" => "the shortest time from release to finish",
        "total_earliness" => "the least earliness",
        "total_lead_time" => "the least work in progress",
        "total_setup_time" => "the least changeover time",
        "total_cost" => "the lowest cost",
        "total_shift" => "the least shift from the last plan",
        "moved_operations" => "the fewest moved operations",
        other => other,
    }
}

/// `None` where no order that is planned has a due date.
pub(super) fn punctuality(schedule: &Schedule) -> Option<String> {
    let dated = schedule.orders.iter().filter(|order| order.tardiness.is_some()).count();
    let on_time = schedule.orders.iter().filter(|order| order.tardiness == Some(0)).count();
    (dated > 0).then(|| format!("{on_time} of {dated} orders on time"))
}

/// What a planner asks first, each with its name, as far as the plan has it.
pub(crate) fn key_figures(schedule: &Schedule) -> Vec<(&'static str, String)> {
    let mut late: Vec<_> = schedule.orders.iter().filter_map(|order| Some((order.tardiness?, &order.id))).collect();
    let dated = late.len();
    late.retain(|&(ticks, _)| ticks > 0);
    late.sort_by_key(|&(ticks, _)| std::cmp::Reverse(ticks));
    let lateness = late.iter().map(|&(ticks, _)| ticks).fold(0, i64::saturating_add);
    let late_orders = match named(late.iter().map(|&(_, id)| id)) {
        Some(names) => format!("{} of {dated}: {names}", late.len()),
        None => format!("none of {dated}"),
    };
    let by_row = || schedule.rows().iter().filter_map(|row| row.setup).fold(0, i64::saturating_add);
    let setups = schedule.terms.get("total_setup_time").copied().unwrap_or_else(by_row);
    let has_setups = schedule.resources.iter().any(|resource| resource.has_setups);
    let figures = [
        ("Late orders", (dated > 0).then_some(late_orders)),
        ("Total lateness", (lateness > 0).then(|| length(lateness, schedule))),
        ("Changeover time", has_setups.then(|| length(setups, schedule))),
    ];
    figures.into_iter().filter_map(|(name, value)| Some((name, value?))).chain(omissions(schedule)).collect()
}

/// The orders that the plan does not hold.
pub(crate) fn omissions(schedule: &Schedule) -> impl Iterator<Item = (&'static str, String)> {
    let rejected = named(schedule.orders.iter().filter(|order| order.rejected).map(|order| &order.id));
    let skipped = named(schedule.skipped.iter().map(|order| &order.id));
    [("Left out", rejected), ("Skipped for faults", skipped)].into_iter().filter_map(|(name, ids)| Some((name, ids?)))
}

fn named<'a>(mut ids: impl Iterator<Item = &'a Id>) -> Option<String> {
    let first = ids.by_ref().take(MOST_NAMED).map(Id::as_str).collect::<Vec<_>>().join(", ");
    match ids.count() {
        0 => Some(first).filter(|first| !first.is_empty()),
        more => Some(format!("{first} and {more} more")),
    }
}

/// `1 d 2 h 30 min`, or a bare number where ticks have no unit.
pub(super) fn length(ticks: i64, schedule: &Schedule) -> String {
    let Some(time) = schedule.time.as_ref().filter(|_| ticks != 0) else { return ticks.to_string() };
    format!("{}{}", if ticks < 0 { "−" } else { "" }, time.unit.in_words(ticks.unsigned_abs()))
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
