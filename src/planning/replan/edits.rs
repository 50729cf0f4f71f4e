//! The changes that edit the problem as it is written: records by id, breaks, links and moves.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use super::notes::Notes;
use crate::planning::checked::CheckedPlan;
use crate::problem::{
    Break, Changes, Clock, Id, Order, Patch, Patchable, Precedence, Problem, Reference, Resource, ResourceBreak,
};

/// Returns, by order, whether it is to be removed. Such an order stays for now, since its past took stock and machines.
pub(super) fn apply(problem: &mut Problem, changes: &Changes, plan: &CheckedPlan<'_>, notes: &mut Notes) -> Vec<bool> {
    for (number, id) in changes.remove_orders.iter().enumerate().filter(|(_, id)| plan.names.order(id).is_none()) {
        notes.unknown(format_args!("/remove_orders/{number}"), "There is no order", id, ids(&problem.orders));
    }
    remove_links(problem, changes, plan, notes);
    let mut removed: HashSet<&Id> = changes.remove_orders.iter().collect();
    problem.precedences.retain(|link| !removed.contains(&link.from.order) && !removed.contains(&link.to.order));
    // An order that is removed and given again begins afresh.
    let renewed: HashSet<&Id> = changes.orders.iter().filter_map(|patch| removed.take(&patch.record.id)).collect();
    problem.orders.retain(|order| !renewed.contains(&order.id));

    patch(&mut problem.orders, &changes.orders, "orders", notes);
    let rewritten = changes.orders.iter().filter(|patch| patch.names("operations") && !patch.names("fault"));
    let rewritten: HashSet<&Id> = rewritten.map(|patch| &patch.record.id).collect();
    for order in problem.orders.iter_mut().filter(|it| it.details.fault.is_some() && rewritten.contains(&it.id)) {
        order.details.fault = None;
    }
    patch(&mut problem.resources, &changes.resources, "resources", notes);
    patch(&mut problem.materials, &changes.materials, "materials", notes);
    patch(&mut problem.calendars, &changes.calendars, "calendars", notes);
    patch(&mut problem.groups, &changes.groups, "groups", notes);
    edit_breaks(&mut problem.resources, changes, &plan.model.clock, notes);

    for (number, link) in changes.precedences.iter().enumerate() {
        for (field, end) in [("from", &link.from), ("to", &link.to)] {
            if removed.contains(&end.order) {
                let place = format_args!("/precedences/{number}/{field}/order");
                notes.fault(place, format_args!("Order {:?} is removed, so nothing can be linked to it", end.order));
            }
        }
    }
    problem.precedences.extend(changes.precedences.iter().cloned());
    let replaced: HashSet<_> = changes.moves.iter().map(|entry| (&entry.from, &entry.to)).collect();
    problem.moves.retain(|entry| !replaced.contains(&(&entry.from, &entry.to)));
    problem.moves.extend(changes.moves.iter().cloned());
    problem.orders.iter().map(|order| removed.contains(&order.id)).collect()
}

pub(super) fn ids<T: Patchable>(records: &[T]) -> impl Iterator<Item = &Id> {
    records.iter().map(T::id)
}

pub(super) fn positions<T: Patchable>(records: &[T]) -> HashMap<Id, usize> {
    ids(records).cloned().zip(0..).collect()
}

fn patch<T: Patchable>(records: &mut Vec<T>, patches: &[Patch<T>], list: &str, notes: &mut Notes) {
    if patches.is_empty() {
        return;
    }
    let (known, mut seen) = (positions(records), HashSet::new());
    for (number, patch) in patches.iter().enumerate() {
        let id = patch.record.id();
        for field in patch.named.iter().flatten().filter(|field| !T::FIELDS.contains(field)) {
            notes.fault(format_args!("/{list}/{number}"), format_args!("{id:?} has no field `{field}`"));
        }
        match known.get(id) {
            _ if !seen.insert(id) => {
                notes.fault(format_args!("/{list}/{number}/id"), format_args!("{id:?} is given twice in `{list}`"));
            }
            Some(&position) => records[position].apply(patch),
            None => records.push(patch.record.clone()),
        }
    }
}

/// An end without an operation stands for every operation of its order.
fn remove_links(problem: &mut Problem, changes: &Changes, plan: &CheckedPlan<'_>, notes: &mut Notes) {
    type End<'a> = (&'a Id, Option<&'a Id>);
    fn exactly(end: &Reference) -> End<'_> {
        (&end.order, end.operation.as_ref())
    }
    if changes.remove_precedences.is_empty() {
        return;
    }
    for (number, link) in changes.remove_precedences.iter().enumerate() {
        for (field, end) in [("from", &link.from), ("to", &link.to)] {
            let order = plan.names.order(&end.order).map(|order| &plan.problem.orders[order as usize]);
            refuse_unknown(
                end,
                order,
                &plan.problem.orders,
                format_args!("/remove_precedences/{number}/{field}"),
                notes,
            );
        }
    }
    let gone: HashSet<_> = changes.remove_precedences.iter().map(|it| (exactly(&it.from), exactly(&it.to))).collect();
    problem.precedences.retain(|Precedence { from, to, .. }| {
        let tos = [exactly(to), (&to.order, None)];
        ![exactly(from), (&from.order, None)].iter().any(|&from| tos.iter().any(|&to| gone.contains(&(from, to))))
    });
}

/// `order` is the one that the reference names, if there is one.
pub(super) fn refuse_unknown(
    reference: &Reference,
    order: Option<&Order>,
    orders: &[Order],
    place: impl Display,
    notes: &mut Notes,
) {
    let Some(order) = order else {
        return notes.unknown(format_args!("{place}/order"), "There is no order", &reference.order, ids(orders));
    };
    let known = || order.operations.iter().map(|operation| &operation.id);
    if let Some(id) = reference.operation.as_ref().filter(|&id| known().all(|known| known != id)) {
        let what = format_args!("Order {:?} has no operation", order.id);
        notes.unknown(format_args!("{place}/operation"), what, id, known());
    }
}

fn edit_breaks(resources: &mut [Resource], changes: &Changes, clock: &Clock, notes: &mut Notes) {
    let known = positions(resources);
    for (list, spans) in [("remove_breaks", &changes.remove_breaks), ("breaks", &changes.breaks)] {
        for (number, ResourceBreak { resource, from, to }) in spans.iter().enumerate() {
            let Some(&position) = known.get(resource) else {
                let place = format_args!("/{list}/{number}/resource");
                notes.unknown(place, "There is no resource", resource, ids(resources));
                continue;
            };
            let breaks = &mut resources[position].breaks;
            if list == "breaks" {
                breaks.push(Break { from: from.clone(), to: to.clone() });
                continue;
            }
            match clock.exact_span(from, to) {
                Ok(open) if open.0 < open.1 => {
                    *breaks = breaks.iter().flat_map(|it| outside(it, open, clock)).collect()
                }
                read => {
                    let cause = read.err().unwrap_or("`to` must be later than `from`".into());
                    notes.fault(format_args!("/{list}/{number}"), format_args!("Resource {resource:?}: {cause}"));
                }
            }
        }
    }
}

/// What is left of a break. Between ticks, the span that is open again shrinks.
fn outside(closed: &Break, (opens, closes): (i128, i128), clock: &Clock) -> Vec<Break> {
    match clock.exact_span(&closed.from, &closed.to) {
        Ok((from, to)) if from < closes && opens < to => {
            let before = (from < opens).then(|| Break { from: closed.from.clone(), to: clock.ceil(opens).into() });
            let after = (closes < to).then(|| Break { from: clock.floor(closes).into(), to: closed.to.clone() });
            before.into_iter().chain(after).collect()
        }
        _ => vec![closed.clone()],
    }
}
