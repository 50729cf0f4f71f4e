//! Roughly where in time each operation lies: what decides the origin, and where shifts are unrolled.

use crate::problem::instance::Time;
use crate::problem::model::{Model, Operation, Resource, Span, indices, merged, overlapping};

/// For each operation that is not a fact, a tick before which it cannot start. Following the chains keeps the origin
/// close to the schedule where only each order's first operation has a limit.
pub(super) fn starts(model: &Model) -> Vec<Option<Time>> {
    let closures = long_closures(model);
    let mut starts = Vec::with_capacity(model.operations.len());
    for order in &model.orders {
        let mut previous = 0;
        for operation in &model.operations[indices(&order.operations)] {
            let start = (!operation.is_fact()).then(|| {
                let allowed = model.first_allowed(operation).max(previous);
                match operation.pin() {
                    Some(fixed) => allowed.max(fixed.start),
                    None if closures.is_empty() => allowed,
                    None => clear_of(&closures, model, operation, allowed),
                }
            });
            starts.push(start);
            if order.chained {
                previous = start.or(operation.binding_fact().map(|fact| fact.end)).unwrap_or(0);
            }
        }
    }
    starts
}

/// The first tick whose breaks matter. A setup may begin before anything can start.
pub(super) fn first_needed(model: &Model, origin: Time) -> Time {
    if model.resources.iter().all(|resource| resource.setups.is_none()) {
        return origin;
    }
    let tasks = model.operations.iter().filter(|operation| !operation.is_fact());
    tasks.map(|operation| model.now(operation)).fold(origin, Time::min)
}

/// By resource, the long whiles in which no work can start on it; empty where none has any. Shifts end with the year
/// 9999, so where there are shifts nothing waits for an endless closure.
fn long_closures(model: &Model) -> Vec<Vec<Span>> {
    let (endless, has_shifts) = (model.clock.endless(), model.has_shifts());
    let by_calendar: Vec<Vec<Span>> =
        model.calendars.iter().map(|shifts| shifts.long_closures(&model.clock).collect()).collect();
    let of = |resource: &Resource| {
        let mut spans = model.lasting(resource.outages());
        spans.extend(resource.calendar.into_iter().flat_map(|calendar| &by_calendar[calendar as usize]));
        spans.retain(|&(_, to)| to < endless || !has_shifts);
        merged(spans)
    };
    if model.resources.iter().all(|resource| of(resource).is_empty()) {
        return Vec::new();
    }
    model.resources.iter().map(of).collect()
}

/// The first tick from `allowed` on at which the long closures let the operation start in some mode.
fn clear_of(closures: &[Vec<Span>], model: &Model, operation: &Operation, allowed: Time) -> Time {
    let in_mode = |mode: u32| {
        let length = if operation.pausable { 1 } else { model.modes[mode as usize].duration };
        let mut start = allowed;
        loop {
            let held = model.demands_of(mode).iter().map(|demand| &closures[demand.resource as usize]);
            match held.filter_map(|spans| overlapping(spans, (start, start + length)).last()).map(|span| span.1).max() {
                Some(opens) => start = opens,
                None => return start,
            }
        }
    };
    model.usable_modes(operation).map(in_mode).min().unwrap_or(allowed)
}
