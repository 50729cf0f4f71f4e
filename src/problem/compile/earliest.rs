//! Roughly where in time each operation lies: what decides the origin, and where shifts are unrolled.

use crate::problem::instance::Time;
use crate::problem::model::{Block, Model, Operation, Resource, Run, Span, indices, merged, overlapping};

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
                let passes_on = |fact: Run| if operation.lots() > 1 { fact.start } else { fact.end };
                previous = start.or(operation.binding_fact().map(passes_on)).unwrap_or(0);
            }
        }
    }
    starts
}

/// The request's tick that is the instance's 0. It leaves room before the first start for the setups that hold
/// something, and a tick for a fact to block a resource from.
pub(super) fn origin(model: &Model, starts: &[Option<Time>], blocks: &[Block]) -> Time {
    let first_start = starts.iter().flatten().copied().min().unwrap_or(0);
    let is_task = |block: &Block| !model.operations[block.next as usize].is_fact();
    let origin = first_start - Time::from(blocks.iter().any(is_task));
    if !model.setups_hold_resources() {
        return origin;
    }
    let now = first_needed(model, first_start);
    if model.has_shifts() {
        return origin.min(now);
    }
    // Before the first change nothing is in the way, so the first setups fit there one after another.
    let spans = model
        .resources
        .iter()
        .flat_map(|own| own.breaks.iter().copied().chain(own.windows.iter().map(|window| window.ticks)));
    let facts = model.operations.iter().filter_map(|operation| operation.fact()).map(|fact| (fact.start, fact.end));
    let changes = spans.chain(facts).flat_map(|(from, to)| [from, to]).chain([model.not_before]);
    let setups = model.resources.iter().filter_map(|resource| Some(resource.setups.as_ref()?.longest));
    let calm = changes.filter(|&tick| tick > now).fold(first_start, Time::min);
    origin.min(setups.fold(calm, Time::saturating_sub).max(now))
}

/// The ticks for which it may pay to wait, beyond the operations' own limits: due dates where earliness costs, and planned
/// starts. A plan that is years ahead and counts only for ties is not waited for.
pub(super) fn attractions(model: &Model) -> impl Iterator<Item = Time> {
    let weights = &model.objective;
    let early = model.orders.iter().filter(|order| weights.total_earliness > 0 && order.earliness_weight > 0);
    let dues = early.filter_map(|order| Some(order.due?.min(order.deadline)));
    let near = model.opening() + model.clock.long_while();
    let planned =
        model.operations.iter().filter(|own| own.pin().is_none()).filter_map(|own| Some(own.planned()?.start));
    dues.chain(planned.filter(move |&start| start < near || weights.total_shift + weights.moved_operations > 0))
}

/// The first tick whose breaks matter. A setup may begin before anything can start.
pub(super) fn first_needed(model: &Model, origin: Time) -> Time {
    if model.resources.iter().all(|resource| resource.setups.is_none()) {
        return origin.max(0);
    }
    let tasks = model.operations.iter().filter(|operation| !operation.is_fact());
    tasks.map(|operation| model.now(operation)).fold(origin, Time::min).max(0)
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
