//! The parts of a row that hold several things, each as one text. The reader of schedules takes them apart again.

use crate::problem::{Demands, Id};
use crate::schedule::{ScheduledChangeover, ScheduledOperation};

pub(crate) const BETWEEN_ITEMS: &str = "; ";
pub(crate) const AFTER_NAME: &str = ": ";
pub(crate) const BETWEEN_ENDS: &str = " to ";

/// `Lathe + Crew (2)`, without the resource `except`.
pub(crate) fn describe_demands(demands: &Demands, except: Option<&Id>) -> String {
    let name = |(id, amount): (&Id, i64)| if amount == 1 { id.to_string() } else { format!("{id} ({amount})") };
    let held = demands.iter().filter(|&(id, amount)| Some(id) != except && amount > 0);
    held.map(name).collect::<Vec<_>>().join(" + ")
}

pub(super) fn held(row: &ScheduledOperation, except: Option<&Id>) -> String {
    describe_demands(&row.demands, except)
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(BETWEEN_ITEMS)
}

/// `Turners: Ann; Cranes: North`
pub(crate) fn members(row: &ScheduledOperation) -> String {
    listed(row.assigned.iter().map(|(group, member)| format!("{group}{AFTER_NAME}{member}")))
}

/// `Press: 4 to 8`, in timestamps where there are dates.
pub(super) fn changeovers(row: &ScheduledOperation) -> String {
    let show = |tick: i64, timestamp: &Option<String>| timestamp.clone().unwrap_or_else(|| tick.to_string());
    listed(row.changeovers.iter().map(|ScheduledChangeover { resource, start, end, start_at, end_at, .. }| {
        format!("{resource}{AFTER_NAME}{}{BETWEEN_ENDS}{}", show(*start, start_at), show(*end, end_at))
    }))
}

/// Who does each of its changeovers.
pub(super) fn setters(row: &ScheduledOperation) -> String {
    listed(row.changeovers.iter().map(|changeover| describe_demands(&changeover.demands, None)))
}

/// `Press from 4 to 8 by Setter`
pub(crate) fn changeovers_in_words(row: &ScheduledOperation, show: impl Fn(i64) -> String) -> String {
    listed(row.changeovers.iter().map(|ScheduledChangeover { resource, start, end, demands, .. }| {
        format!("{resource} from {} to {} by {}", show(*start), show(*end), describe_demands(demands, None))
    }))
}

/// What a row says beyond its times and resources, for where there are no columns.
pub(crate) fn details(row: &ScheduledOperation, load: Option<String>, show: impl Fn(i64) -> String) -> String {
    let parts = [
        Some(members(row)),
        load.map(|load| format!("load {load}")),
        row.quantity.as_ref().map(|quantity| format!("quantity {quantity}")),
        row.setup_start.map(|start| format!("setup from {}", show(start))),
        (!row.changeovers.is_empty()).then(|| format!("changeover of {}", changeovers_in_words(row, &show))),
        row.held_until.map(|until| format!("blocks until {}", show(until))),
    ];
    listed(parts.into_iter().flatten().filter(|part| !part.is_empty()))
}
