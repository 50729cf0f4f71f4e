//! Moves tasks back to the plan together, where each has taken another's place and none can return alone.
//!
//! From one moved task, a group grows by the moved tasks that are in the way of a member's planned place. All are taken
//! off. Those that can go back do, and the others take their old place or the first that they find.

use super::ledger::Ledger;
use super::trial::{Trial, keeps_links};
use crate::problem::instance::{NEVER, Placement, Time};
use crate::solver::construct::Partial;
use crate::solver::control::Meter;
use crate::solver::model::Ready;
use crate::solver::support::{IndexVec, Lists, TypedIndex};

/// Each pass allows groups this many times as large as the one before.
const GROWTH: usize = 4;
/// A task that holds a resource is looked for among this many that start before a planned place.
const LOOK_BACK: usize = 4;

struct Group {
    tasks: Vec<u32>,
    has: IndexVec<u32, bool>,
    /// By resource: (start, task) of the tasks that may yield, as the pass began.
    holders: Lists<(Time, u32)>,
}

/// Until no group of any size gains, or this share of the run is over.
pub(super) fn regroup(partial: &mut Partial, ledger: &mut Ledger, until: f64, meter: &mut Meter) {
    let (instance, count) = (ledger.anchors.instance, partial.slots.len());
    let mut group = Group { tasks: Vec::new(), has: IndexVec::filled(false, count), holders: Lists::default() };
    // The whole plan is tried first, since it is often still good.
    let (mut most, mut has_gained) = (count, true);
    loop {
        let mut moved: Vec<u32> = partial.slots.indices().filter(|&task| may_yield(partial, ledger, task)).collect();
        moved.sort_by_key(|&task| partial.slots[task].run.start);
        let held = moved.iter().flat_map(|&task| {
            let run = partial.slots[task].run;
            instance.demands_of(run.mode).iter().map(move |demand| (demand.resource, (run.start, task)))
        });
        group.holders = Lists::grouped(instance.resources.len(), held);
        meter.spend(10 * count + 60 * moved.len());
        // Seeds that a large group has held would mostly give the same group again.
        let mut is_tried = IndexVec::filled(false, count);
        for &seed in &moved {
            if is_tried[seed] || !is_moved(partial, ledger, seed) {
                continue;
            }
            group.grow(partial, ledger, seed, most);
            group.tasks.iter().filter(|_| most > GROWTH).for_each(|&task| is_tried[task] = true);
            let trial = Trial::begin(partial, ledger);
            let is_whole = group.place(partial, ledger, meter);
            has_gained |= trial.keep_if(partial, ledger, is_whole, |old, new| new < old);
            partial.forget();
            meter.spend(200 * group.tasks.len() + partial.take_work() + std::mem::take(&mut ledger.steps));
            if meter.is_halted() || meter.coordinator.progress() >= until {
                return;
            }
        }
        if most >= moved.len() && !std::mem::take(&mut has_gained) {
            return;
        }
        most = if most >= moved.len() { GROWTH } else { most * GROWTH };
    }
}

fn is_moved(partial: &Partial, ledger: &Ledger, task: u32) -> bool {
    partial.slots[task].is_placed && ledger.anchors.departure(task, partial.slots[task].run).1
}

/// Whether it loses nothing by making room.
fn may_yield(partial: &Partial, ledger: &Ledger, task: u32) -> bool {
    let is_unplanned = partial.slots[task].is_placed && ledger.anchors.start(task).is_none();
    is_moved(partial, ledger, task) || is_unplanned && !partial.layout.is_pinned(task)
}

/// In its present mode where the plan allows that.
fn planned_run(partial: &Partial, ledger: &Ledger, task: u32) -> Option<Placement> {
    let (model, anchors, present) = (partial.layout.model, ledger.anchors, partial.slots[task].run.mode);
    let start = anchors.start(task)?.clamp(0, model.instance.horizon);
    let is_planned = |&mode: &u32| {
        anchors.start(task).is_some_and(|start| !anchors.departure(task, Placement { start, end: start, mode }).1)
    };
    let mode = [present].into_iter().chain(model.instance.tasks[task.index()].modes.clone()).find(is_planned);
    Some(model.earliest_run(task.index(), mode.unwrap_or(present), Ready { start, end: 0 }))
}

impl Group {
    fn grow(&mut self, partial: &Partial, ledger: &Ledger, seed: u32, most: usize) {
        let (model, instance) = (partial.layout.model, ledger.anchors.instance);
        self.tasks.drain(..).for_each(|task| self.has[task] = false);
        let (tasks, has) = (&mut self.tasks, &mut self.has);
        let mut add = |task: u32, tasks: &mut Vec<u32>| {
            if may_yield(partial, ledger, task) && !std::mem::replace(&mut has[task], true) {
                tasks.push(task);
            }
        };
        add(seed, tasks);
        for next in 0..most {
            let Some(&task) = tasks.get(next) else { break };
            partial.load_of(task).for_each(|mate| add(mate, tasks));
            let Some(run) = planned_run(partial, ledger, task) else { continue };
            let at = |other: u32, point| partial.slots[other].run.at(point);
            for link in &model.incoming[task.index()] {
                if run.at(link.to_point) < at(link.from, link.from_point) + link.lag {
                    add(link.from, tasks);
                }
            }
            for link in &model.outgoing[task.index()] {
                if at(link.to, link.to_point) < run.at(link.from_point) + link.lag {
                    add(link.to, tasks);
                }
            }
            for demand in instance.demands_of(run.mode) {
                let (holders, resource) =
                    (&self.holders[demand.resource.index()], &instance.resources[demand.resource.index()]);
                let [first, after] = [run.start, run.end].map(|tick| holders.partition_point(|holder| holder.0 < tick));
                // A setup or a blocked machine reaches beyond the work itself.
                let margin = usize::from(resource.setups.is_some() || resource.blocking);
                let near = first.saturating_sub(margin)..(after + margin).min(holders.len());
                let earlier = holders[first.saturating_sub(LOOK_BACK)..first].iter();
                let overlapping = earlier.filter(|holder| partial.slots[holder.1].run.end > run.start);
                overlapping.chain(holders[near].iter().take(most)).for_each(|holder| add(holder.1, tasks));
            }
        }
    }

    /// Says whether all found a place.
    fn place(&mut self, partial: &mut Partial, ledger: &Ledger, meter: &mut Meter) -> bool {
        let (model, instance) = (partial.layout.model, ledger.anchors.instance);
        let mut wishes: Vec<(Placement, Option<Placement>, u32)> = self
            .tasks
            .iter()
            .map(|&task| (partial.slots[task].run, planned_run(partial, ledger, task), task))
            .collect();
        self.tasks.iter().for_each(|&task| partial.take_off(task));
        wishes.sort_by_key(|&(_, planned, task)| planned.map(|run| (run.start, -run.end, model.rank[task.index()])));
        for &(old, planned, task) in &wishes {
            let (Some(planned), Some(order)) = (planned, instance.tasks[task.index()].order) else { continue };
            let is_awaited =
                |from: u32| self.has[from] && !partial.slots[from].is_placed && ledger.anchors.start(from).is_some();
            let waits = model.incoming[task.index()].iter().any(|link| model.leads(link) && is_awaited(link.from));
            if !waits && planned.end <= free_end(ledger, order).max(old.end) {
                place_at(partial, task, planned);
            }
            meter.spend(partial.take_work());
            if meter.is_halted() {
                return false;
            }
        }
        wishes.retain(|wish| !partial.slots[wish.2].is_placed);
        wishes.sort_by_key(|&(old, _, task)| (old.start, model.rank[task.index()]));
        wishes.iter().all(|&(old, _, task)| {
            meter.spend(partial.take_work());
            !meter.is_halted()
                && (place_at(partial, task, old) || partial.place_from(task, old.mode, 0) && keeps_links(partial, task))
        })
    }
}

/// How late an order can end at no cost to the objective.
fn free_end(ledger: &Ledger, order: u32) -> Time {
    let instance = ledger.anchors.instance;
    let last_end = if instance.objective.makespan > 0 { ledger.last_end } else { NEVER };
    instance.orders[order.index()].free_end(&instance.objective, ledger.spans[order].end, last_end)
}

/// Says whether the task has that start and mode now; else it is still off.
fn place_at(partial: &mut Partial, task: u32, run: Placement) -> bool {
    let mark = partial.mark();
    let last_end = if partial.layout.has_ovens { NEVER } else { run.end };
    let is_there = partial.place_within(task, run.mode, run.start, last_end)
        && partial.slots[task].run.start == run.start
        && keeps_links(partial, task);
    if !is_there {
        partial.roll_back(mark);
    }
    is_there
}
