//! Why a problem is infeasible: drop as many of its limits as can go while it stays so.

use std::time::Instant;

use super::restriction::{self, MOST_NAMED, Restriction};
use super::search::{Culprits, Search};
use crate::problem::model::{Model, Part, indices};
use crate::problem::validate::name_places;
use crate::problem::{Fault, Problem};
use crate::solver::{Lack, Shortage};

/// Where more orders than this overload a resource together, the overload says more than a shortest list would.
const MOST_ORDERS_TO_SHRINK: usize = 30;

/// The conflict, and a warning where it is too long to list.
pub(super) fn explain(
    problem: &Problem,
    search: &Search<'_>,
    culprits: Option<Culprits>,
) -> (Vec<Fault>, Option<Fault>) {
    let whole = search.model;
    if let Some(lack) = culprits.as_ref().and_then(|culprits| culprits.lack.as_ref()) {
        return (lack.describe(problem, whole), None);
    }
    let (orders, shortage) = culprits.map_or((Vec::new(), None), |culprits| (culprits.orders, culprits.shortage));
    let in_whole =
        |part: &Part, limits: Vec<Restriction>| limits.into_iter().map(|limit| limit.in_whole(part)).collect();
    let (conflict, advice): (Vec<Restriction>, _) = match &shortage {
        Some(shortage) if orders.len() > MOST_ORDERS_TO_SHRINK => {
            let part = Part::of(whole, &orders, false);
            let mut limits = restriction::all(&part.model);
            limits.retain(|&limit| bears_on(limit, shortage, whole));
            (in_whole(&part, limits), "")
        }
        _ => {
            let with_setups = shortage.as_ref().is_some_and(|shortage| shortage.lack == Lack::Setup);
            let part = (!orders.is_empty()).then(|| Part::of(whole, &orders, with_setups));
            let limits = match part.filter(|part| search.is_infeasible(part.model.clone())) {
                Some(part) => in_whole(&part, shrink(&part.model, search)),
                None => shrink(whole, search),
            };
            (limits, "; a longer time limit may shrink it")
        }
    };
    let warning = (conflict.len() > Fault::MOST).then(|| {
        let (count, listed) = (conflict.len(), Fault::MOST);
        Fault::new("/problem", format!("The conflict has {count} limits, of which {listed} are listed{advice}"))
    });
    (describe(problem, whole, &conflict, shortage.as_ref()), warning)
}

/// Of the resources' limits, only those of the scarce ones within the span.
fn bears_on(limit: Restriction, shortage: &Shortage, model: &Model) -> bool {
    let is_scarce = |resource: usize| shortage.resources.binary_search(&(resource as u32)).is_ok();
    let meets = |(from, to)| from < shortage.span.1 && shortage.span.0 < to;
    match limit {
        Restriction::Calendar(resource) | Restriction::Capacity(resource) => is_scarce(resource),
        Restriction::Break(resource, number) => is_scarce(resource) && meets(model.resources[resource].breaks[number]),
        Restriction::Window(resource, number) => {
            is_scarce(resource) && meets(model.resources[resource].windows[number].ticks)
        }
        Restriction::Material(_)
        | Restriction::Sticky(_)
        | Restriction::Setters(_)
        | Restriction::HeldInSetup(_)
        | Restriction::Blocking(_) => false,
        _ => true,
    }
}

/// Sorted limits of an infeasible model, of which none can go unless time ran out.
fn shrink(model: &Model, search: &Search<'_>) -> Vec<Restriction> {
    let mut dropped = Vec::new();
    let mut kept = drop_needless(restriction::all(model), &mut dropped, model, search);
    // Work without a limit of its own may be what fits nowhere. Beside setups it may be a shortcut, and must stay.
    if !kept.iter().any(|limit| matches!(limit, Restriction::Setups(_))) && has_time(search) {
        let mut is_named = vec![false; model.orders.len()];
        kept.iter().flat_map(|limit| limit.orders(model)).for_each(|order| is_named[order] = true);
        let unnamed = model.orders.iter().zip(is_named).filter(|(_, is_named)| !is_named);
        let work = unnamed.flat_map(|(order, _)| indices(&order.operations));
        let work = work.filter(|&operation| !model.operations[operation].is_fact()).map(Restriction::Demands).collect();
        let needed = drop_needless(work, &mut dropped, model, search);
        kept.extend(needed.into_iter().filter(|_| has_time(search)));
    }
    kept.sort_unstable();
    kept
}

/// Halving chunks finds k culprits among n limits in about 2k log n trials, and may stop at any time.
fn drop_needless(
    mut kept: Vec<Restriction>,
    dropped: &mut Vec<Restriction>,
    model: &Model,
    search: &Search<'_>,
) -> Vec<Restriction> {
    let mut chunk = kept.len();
    while chunk > 0 && has_time(search) {
        let mut at = 0;
        while at < kept.len() && has_time(search) {
            let end = kept.len().min(at + chunk);
            if search.is_infeasible(restriction::without(model, dropped.iter().chain(&kept[at..end]))) {
                dropped.extend(kept.drain(at..end));
            } else {
                at = end;
            }
        }
        chunk = if chunk > 1 { chunk.min(kept.len()).div_ceil(2) } else { 0 };
    }
    kept
}

fn has_time(search: &Search<'_>) -> bool {
    Instant::now() < search.settings.deadline && !(search.is_cancelled)()
}

/// A planner can move a date more easily than add a machine, so capacities are named only in passing.
fn describe(problem: &Problem, model: &Model, conflict: &[Restriction], shortage: Option<&Shortage>) -> Vec<Fault> {
    let scarce: Vec<u32> = (conflict.iter())
        .filter_map(|limit| if let Restriction::Capacity(index) = *limit { Some(index as u32) } else { None })
        .collect();
    let others = &conflict[..conflict.len() - scarce.len()];
    let limits = if others.is_empty() { conflict } else { others };
    let sentences = limits.iter().take(Fault::MOST).map(|&limit| restriction::sentence(problem, model, limit));
    let mut faults: Vec<Fault> = sentences.collect();
    // Shrinking may have ended at another reason than the one that was found first.
    let shortage = shortage.filter(|shortage| shortage.resources.iter().all(|resource| scarce.contains(resource)));
    let named = shortage.map_or(&scarce, |shortage| &shortage.resources);
    if let Some(first) = faults.first_mut().filter(|_| !others.is_empty())
        && (shortage.is_some() || (1..=MOST_NAMED).contains(&named.len()))
    {
        let ids = named.iter().take(MOST_NAMED).map(|&index| format!("{:?}", problem.resources[index as usize].id));
        let more = (named.len() > MOST_NAMED).then(|| format!("{} more", named.len() - MOST_NAMED));
        let ids = ids.chain(more).collect::<Vec<_>>().join(" and ");
        let figures = shortage.map_or_else(String::new, |shortage| figures(model, shortage));
        first.message += &format!("; there is no room for all of this on {ids}{figures}");
    }
    name_places(problem, &mut faults);
    faults
}

fn figures(model: &Model, Shortage { span, tasks, lack, .. }: &Shortage) -> String {
    let (from, to, unit) = (model.clock.show(span.0), model.clock.show(span.1), model.clock.unit_name());
    let who = |count| if count == 1 { "1 operation needs".into() } else { format!("{count} operations need") };
    match *lack {
        Lack::Time { users, needed, offered } => {
            format!(": from {from} to {to}, {} {needed} {unit}s of capacity, and there are {offered}", who(users))
        }
        Lack::Capacity { needed, offered } => {
            format!(": at {from}, {} a capacity of {needed}, and it is {offered}", who(tasks.len()))
        }
        Lack::Setup => format!(": the setup does not fit between {from} and {to}"),
    }
}
