//! Changes to a plan: a task passes its neighbours on a machine or takes another mode, and drags along what is linked to it.

use super::plan::{HoldId, Plan};
use crate::problem::instance::Time;
use crate::solver::control::Meter;
use crate::solver::model::Feature;
use crate::solver::support::{Random, TypedIndex};
use crate::solver::tuning;

/// A move that would take more tasks along leaves the rest to the timing.
const MOST_DRAGGED: usize = 64;

#[derive(Default)]
pub(super) struct Mover {
    /// (task, key), still to be put.
    queue: Vec<(u32, Time)>,
}

impl Mover {
    /// Makes a random change, and says whether it has found one that may pay.
    pub fn propose(&mut self, plan: &mut Plan, random: &mut Random, meter: &mut Meter) -> bool {
        let (model, traits) = (plan.model, plan.model.traits);
        meter.spend(15);
        if traits.has_modes && random.chance(tuning::EARLINESS_MODE_SHARE) {
            let task = random.below(model.len()) as u32;
            let modes = &model.instance.tasks[task as usize].modes;
            let mode = modes.start + random.below(modes.len()) as u32;
            let jitter = (model.typical_duration() * (random.fraction() - 0.5)) as Time;
            plan.put(task, mode, plan.key(task) + 2 * jitter + random.between(-1, 1), meter);
            return true;
        }
        if plan.holds.is_empty() {
            return false;
        }
        // Unless setups change, only neighbours that press on each other can gain by passing.
        let id = HoldId::from_index(random.below(plan.holds.len()));
        let is_pressed = plan.holds[id].edge.is_some_and(|edge| plan.network.force(edge) > 0);
        let is_wanted = is_pressed || traits.uses(Feature::Setups) && random.chance(tuning::LOOSE_PAIR_SHARE);
        is_wanted && plan.holds[id].machine.is_some() && self.pass(plan, id, random, meter).is_some()
    }

    /// A hold passes the one before it, or that one passes it, and now and then a few more.
    fn pass(&mut self, plan: &mut Plan, id: HoldId, random: &mut Random, meter: &mut Meter) -> Option<()> {
        let (is_later, before) = (random.chance(0.5), plan.holds[id].before);
        let (moved, mut target) = if is_later { (before, id) } else { (id, before) };
        let (task, mut passed) = (plan.task_of(moved)?, plan.task_of(target)?);
        let further = if plan.model.traits.has_setups { tuning::FURTHER_WITH_SETUPS } else { tuning::FURTHER };
        while random.chance(further) {
            target = if is_later { plan.holds[target].after } else { plan.holds[target].before };
            let Some(further) = plan.task_of(target) else { break };
            passed = further;
        }
        let key = plan.key(passed) + if is_later { 1 } else { -1 };
        let ticks = key - plan.key(task);
        self.drag(plan, (task, key), is_later, random.chance(tuning::FIRM_DRAGS), meter);
        if random.chance(tuning::WHOLE_CHAIN_MOVES) {
            let behind = |plan: &Plan, task| linked(plan, task, !is_later).find(|&(other, _)| !plan.is_moved(other));
            let mut last = task;
            for _ in 0..MOST_DRAGGED {
                let Some((other, _)) = behind(plan, last) else { break };
                plan.put(other, plan.mode(other), plan.key(other) + ticks, meter);
                last = other;
            }
        }
        Some(())
    }

    /// Linked tasks that are in the way come along: far enough to close no cycle, or if it `is_firm` as far as their work
    /// will take them.
    fn drag(&mut self, plan: &mut Plan, first: (u32, Time), is_later: bool, is_firm: bool, meter: &mut Meter) {
        self.queue.clear();
        self.queue.push(first);
        for _ in 0..MOST_DRAGGED {
            let Some((task, key)) = self.queue.pop() else { break };
            if plan.is_moved(task) {
                continue;
            }
            plan.put(task, plan.mode(task), key, meter);
            for (other, distance) in linked(plan, task, is_later) {
                meter.spend(10);
                let distance = if is_firm { distance } else { distance.min(1) };
                let wanted = if is_later { key + distance } else { key - distance };
                self.queue.extend(((wanted > plan.key(other)) == is_later).then_some((other, wanted)));
            }
        }
    }
}

/// The tasks that must follow a task, or go before it, with the least distance between the two keys.
fn linked(plan: &Plan, task: u32, follow: bool) -> impl Iterator<Item = (u32, Time)> {
    let links = if follow { &plan.model.outgoing[task as usize] } else { &plan.model.incoming[task as usize] };
    links.iter().map(move |link| {
        let (from, to) = (plan.run(link.from), plan.run(link.to));
        let slack = to.at(link.to_point) - from.at(link.from_point) - link.lag;
        (if follow { link.to } else { link.from }, to.start + to.end - from.start - from.end - 2 * slack)
    })
}
