//! Whole schedules under the plant model, from a key and a wish for each task.

use super::{Generator, Layout, Lister, LoadWish, Partial, Wish};
use crate::problem::instance::{Column, Time};
use crate::solver::control::Meter;
use crate::solver::support::TypedIndex;

/// From this many tasks on, old gaps of crowded resources are given up.
const CROWDED: usize = 1000;

pub(in crate::solver) struct Builder<'a> {
    pub partial: Partial<'a>,
    pub lister: Lister,
    pub generator: Generator,
    /// By order. A build adds those that it finds no place for, or that cost more than leaving them out.
    pub left_out: Column<bool>,
}

impl<'a> Builder<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let (lister, generator) = (Lister::default(), Generator::new(layout));
        Self { partial: Partial::new(layout), lister, generator, left_out: Column::default() }
    }

    /// Builds and offers a schedule, and says whether it was feasible. Where orders drop out, the rest close up.
    pub fn offer(&mut self, key: impl Fn(u32) -> Time, wish: impl Fn(u32) -> Wish, meter: &mut Meter) -> bool {
        let before = self.left_out.clone();
        let is_feasible = self.build(&key, &wish, meter) && self.publish(meter);
        (self.left_out != before && self.build(&key, &wish, meter) && self.publish(meter)) || is_feasible
    }

    /// Says whether the schedule in hand is feasible.
    pub fn publish(&self, meter: &mut Meter) -> bool {
        meter.spend(150 * self.partial.slots.len());
        meter.offer_if_feasible_with(self.partial.placements(), self.partial.extras())
    }

    /// Says whether every task found a place. Windows and maximum lags may be broken.
    pub fn build(&mut self, key: impl Fn(u32) -> Time, wish: impl Fn(u32) -> Wish, meter: &mut Meter) -> bool {
        self.clear();
        self.place_pinned(&wish, meter);
        self.complete(key, wish, meter)
    }

    pub(super) fn clear(&mut self) {
        if self.partial.slots.iter().any(|slot| slot.is_placed) {
            self.partial = Partial::new(self.partial.layout);
        }
    }

    /// The same around the tasks that are placed.
    pub(super) fn complete(
        &mut self,
        key: impl Fn(u32) -> Time,
        wish: impl Fn(u32) -> Wish,
        meter: &mut Meter,
    ) -> bool {
        let (layout, instance) = (self.partial.layout, self.partial.layout.model.instance);
        let is_out = |left_out: &Column<bool>, task: u32| instance.owner(task).is_some_and(|order| left_out.get(order));
        let is_open = |&task: &u32| !self.partial.slots[task].is_placed && !is_out(&self.left_out, task);
        let mut list: Vec<u32> = self.partial.slots.indices().filter(is_open).collect();
        self.lister.sort(&self.partial, &mut list, key, |task| wish(task).mode);
        meter.spend(120 * list.len() + 10 * instance.tasks.len() + 50 * instance.resources.len());
        self.partial.skips_crowds = list.len() >= CROWDED;
        let mut rest = &list[..];
        while !rest.is_empty() {
            let wish = |task: u32| (!is_out(&self.left_out, task)).then(|| wish(task));
            let Err(place) = self.generator.place_all(&mut self.partial, rest, wish, is_worth_keeping, meter) else {
                break;
            };
            let order = instance.owner(rest[place]).filter(|&order| layout.is_rejectable.get(order));
            let Some(order) = order.filter(|_| !meter.is_halted()) else { return false };
            for order in layout.with_dependants(order) {
                self.left_out.set(order, true);
                self.partial.take_off_order(order);
            }
            rest = &rest[place + 1..];
        }
        self.partial.skips_crowds = false;
        let is_settled = self.partial.settle();
        self.partial.forget();
        is_settled
    }

    /// Places the tasks that have only one possible start, so that the others go around them.
    pub(super) fn place_pinned(&mut self, wish: impl Fn(u32) -> Wish, meter: &mut Meter) {
        let (layout, model) = (self.partial.layout, self.partial.layout.model);
        let start = |task: u32| model.instance.tasks[task.index()].start.latest;
        let is_pinned = |&task: &u32| layout.is_pinned(task) && !model.instance.is_optional(task);
        let mut pinned: Vec<u32> = self.partial.slots.indices().filter(is_pinned).collect();
        // The longest task of a load opens it.
        let choices = |task: u32| model.instance.tasks[task.index()].modes.len();
        pinned.sort_by_key(|&task| (start(task), choices(task), -model.shortest[task.index()]));
        for task in pinned {
            let (mark, ready) = (self.partial.mark(), self.partial.ready(task));
            let is_placed = self.partial.place(task, ready, Wish { load: LoadWish::Shared, ..wish(task) }).is_ok();
            if !is_placed || self.partial.slots[task].run.start != start(task) {
                self.partial.roll_back(mark);
            }
            meter.spend(self.partial.take_work());
            if meter.is_halted() {
                return;
            }
        }
    }
}

/// Whether the order of a task that was just placed should stay in the schedule.
fn is_worth_keeping(partial: &Partial, task: u32) -> bool {
    let (layout, instance) = (partial.layout, partial.layout.model.instance);
    let Some(order) = instance.owner(task).filter(|&order| layout.is_rejectable.get(order)) else { return true };
    let run = partial.slots[task].run;
    let cost = instance.orders[order.index()].cost(&instance.objective, run.end);
    partial.excess(task, run) == 0 && Some(cost) <= instance.plant.reject_costs.get(order)
}
