//! Plans to start from.

use std::cmp::Reverse;

use super::fill::Filler;
use super::ovens::Ovens;
use super::plan::{Plan, Slot};
use crate::problem::instance::{Placement, Time};
use crate::solver::control::Meter;
use crate::solver::support::{IndexVec, TypedIndex};

/// Tasks that are packed together. Each such group may leave one load part empty, and filling a load scans its group.
pub(super) const LARGEST_GROUP: usize = 2048;

/// Packs each family in groups of this many tasks, of like urgency or else of like length. The plan is not yet kept.
pub(super) fn packed<'a>(ovens: &'a Ovens<'a>, group: usize, meter: &mut Meter) -> Option<Plan<'a>> {
    let is_by_urgency = group < LARGEST_GROUP;
    let key = |task| (ovens.family(task), if is_by_urgency { ovens.urgency(task) } else { -ovens.length(task) });
    let mut tasks: Vec<u32> = (0..u32::from_index(ovens.model.len())).collect();
    tasks.sort_by_cached_key(|&task| key(task));
    let (mut filler, mut busy, mut loads) = (Filler::default(), IndexVec::filled(0 as Time, ovens.all.len()), vec![]);
    for group in tasks.chunk_by(|&a, &b| ovens.family(a) == ovens.family(b)).flat_map(|family| family.chunks(group)) {
        let size = |task| ovens.open_to(task).find_map(|oven| ovens.way(task, oven)).map(|way| way.size);
        let mut waiting = group.to_vec();
        waiting.sort_by_cached_key(|&task| Reverse((ovens.length(task), size(task))));
        while let Some(&longest) = waiting.first() {
            let ends =
                ovens.all.indices().filter_map(|oven| Some((busy[oven] + ovens.way(longest, oven)?.length, oven)));
            let (end, oven) = ends.min()?;
            let mut load = Vec::new();
            filler.fill(ovens, oven, &mut waiting, &mut load);
            busy[oven] = end;
            let urgency = load.iter().map(|&task| ovens.urgency(task)).min().filter(|_| is_by_urgency);
            meter.spend(200 * load.len() + 3 * std::mem::take(&mut filler.steps));
            loads.push((urgency, oven, load));
            if meter.is_halted() {
                return None;
            }
        }
    }
    loads.sort_by_key(|load| load.0);
    let mut plan = Plan::new(ovens);
    loads.iter().all(|(_, oven, load)| plan.insert(Slot { oven: *oven, place: plan.len(*oven) }, load)).then_some(plan)
}

/// The loads of a schedule, not yet kept. `None` where one of them needs a mode that [`Ovens`] passes over.
pub(super) fn as_in<'a>(ovens: &'a Ovens<'a>, placements: &[Placement]) -> Option<Plan<'a>> {
    let visits = ovens.model.instance.visits(placements, &Default::default(), |_| true);
    let mut plan = Plan::new(ovens);
    for (oven, data) in ovens.all.enumerated() {
        for load in visits[data.resource.index()].chunk_by(|a, b| a.run.start == b.run.start) {
            let tasks: Vec<u32> = load.iter().map(|visit| visit.task).collect();
            plan.insert(Slot { oven, place: plan.len(oven) }, &tasks).then_some(())?;
        }
    }
    Some(plan)
}
