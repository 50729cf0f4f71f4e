//! Cuts off what changes only after decades in which nothing does, such as a machine that is down "until 9999".
//!
//! Waiting for that change would stretch the horizon past what the searches can count. So the instance keeps the state
//! before the cut for good, and work that can run only until a machine goes gets that tick as its deadline.

use super::omissions::orders_that_may_stretch;
use super::{Compiled, Omitted};
use crate::problem::instance::{Calendar, Instance, NEVER, Point, Resource, Time};
use crate::problem::model::{Model, Span, bridged};

/// A change is far after this many days, or without dates after a long while,
const FAR_DAYS: i64 = 3660;
/// and after this many times the length of all the work together.
const FAR_LENGTHS: i64 = 4;

/// What the cut means for one mode.
#[derive(Clone, Copy)]
struct Prospect {
    /// From this tick until the cut it cannot run.
    closes: Time,
    /// The first tick from the cut on at which something gets better for it.
    improves: Time,
}

impl Prospect {
    const UNTOUCHED: Self = Self { closes: NEVER, improves: NEVER };

    fn and(self, other: Self) -> Self {
        Self { closes: self.closes.min(other.closes), improves: self.improves.min(other.improves) }
    }
}

impl Compiled {
    /// Returns the tick of the cut, if there is one. Changes up to `awaited` stay, and `length` is that of all the work
    /// together.
    pub(super) fn cut_far_ends(&mut self, model: &Model, awaited: Time, length: Time) -> Option<Time> {
        let far = if model.clock.has_dates() { model.clock.days(FAR_DAYS) } else { model.clock.long_while() };
        let distance = far.max(length.saturating_mul(FAR_LENGTHS)).min(NEVER);
        let unrolled = self.exact.last().map(|span| span.1).filter(|&end| end < NEVER);
        let settled = awaited.max(unrolled.unwrap_or(0));
        let cut = first_far_change(&self.instance, settled, distance)?;

        let far_change = Omitted::FarChange(self.instance.origin + cut);
        let endless = self.local(model.clock.endless());
        if cut < endless {
            self.omit(far_change, orders_that_may_stretch(&self.instance, cut), cut);
        }
        let (far, endless): (Vec<_>, Vec<_>) = self.close_modes(cut).into_iter().partition(|wait| wait.1 < endless);
        self.omit_waits(Omitted::FarChange, far);
        // Shifts end with the year 9999.
        if !model.has_shifts() {
            self.omit_waits(Omitted::EndlessEnd, endless);
        }
        Some(cut)
    }

    fn omit_waits(&mut self, what: fn(Time) -> Omitted, waits: Vec<(u32, Time)>) {
        if let Some(first) = waits.iter().map(|&(_, tick)| tick).min() {
            self.omit(what(self.instance.origin + first), waits.into_iter().map(|(order, _)| order).collect(), first);
        }
    }

    /// Drops the far changes of capacity and sets the deadlines. Returns the orders that may gain by waiting, each
    /// with a tick before which it does not.
    fn close_modes(&mut self, cut: Time) -> Vec<(u32, Time)> {
        let instance = &mut self.instance;
        let calendars: Vec<Prospect> = instance.calendars.iter().map(|calendar| prospect(calendar, cut)).collect();
        let growths: Vec<Time> = instance.resources.iter_mut().map(|resource| cut_steps(resource, cut)).collect();
        // Work that runs after the cut could then as well follow all else, in any mode that stays open.
        let plant = &instance.plant;
        let is_simple = instance.is_costed_by_ends()
            && plant.agreements.is_empty()
            && plant.flows.is_empty()
            && plant.handovers.is_empty()
            && plant.starts.is_empty()
            && instance
                .resources
                .iter()
                .all(|own| !own.blocking && !own.batch && own.setups.iter().all(|setups| !setups.are_staffed()));
        let is_forward = is_simple
            && instance.tasks.iter().all(|task| task.end.earliest <= 0)
            && (instance.links.iter())
                .all(|link| (link.from_point, link.to_point) == (Point::End, Point::Start) && link.lag >= 0);
        let mut waits = waits_besides_work(instance, &calendars, &growths);
        for task in 0..instance.tasks.len() {
            let Some(order) = instance.tasks[task].order else { continue };
            let (mut closes, mut improves) = (Time::MIN, NEVER);
            for mode in instance.tasks[task].modes.clone() {
                let capacities = instance.demands_of(mode).iter().map(|demand| Prospect {
                    closes: too_small_from(&instance.resources[demand.resource as usize], demand.amount),
                    improves: growths[demand.resource as usize],
                });
                let own = capacities.fold(calendars[instance.modes[mode as usize].calendar as usize], Prospect::and);
                (closes, improves) = (closes.max(own.closes), improves.min(own.improves));
            }
            let end = &mut instance.tasks[task].end;
            if improves < end.latest && !(is_forward && closes == NEVER) {
                waits.push((order, improves));
            }
            end.latest = end.latest.min(closes);
        }
        waits
    }

    /// Leaves no far tick in a calendar: a break that lasts until the cut ends just past the horizon.
    pub(super) fn drop_breaks_after(&mut self, horizon: Time, cut: Time) {
        for calendar in &mut self.instance.calendars {
            if calendar.breaks().last().is_some_and(|&(_, to)| to >= cut) {
                let near = calendar.breaks().iter().map(|&(from, to)| (from, to.min(horizon + 1)));
                *calendar = Calendar::new(near.collect());
            }
        }
    }
}

/// Setters, waits in working time and blocked resources may get better too. That counts for every order, which can only
/// weaken a bound.
fn waits_besides_work(instance: &Instance, calendars: &[Prospect], growths: &[Time]) -> Vec<(u32, Time)> {
    let staffed =
        instance.resources.iter().filter_map(|own| own.setups.as_deref()).filter(|setups| setups.are_staffed());
    let setters = staffed.clone().flat_map(|setups| &setups.demands).map(|demand| growths[demand.resource as usize]);
    let blocked = instance.resources.iter().zip(growths).filter(|(own, _)| own.blocking).map(|(_, &growth)| growth);
    let used = staffed.map(|setups| setups.calendar).chain(instance.plant.handovers.iter().map(|own| own.calendar));
    let first = used.map(|calendar| calendars[calendar as usize].improves).chain(setters).chain(blocked).min();
    let orders = instance.tasks.iter().filter_map(|task| task.order);
    first.filter(|&tick| tick < NEVER).map_or(Vec::new(), |tick| orders.map(|order| (order, tick)).collect())
}

/// The first change that comes over `distance` after both `settled` and every earlier change.
fn first_far_change(instance: &Instance, settled: Time, distance: Time) -> Option<Time> {
    let calendars = instance.calendars.iter().map(Calendar::breaks);
    let later = calendars.flat_map(|breaks| &breaks[breaks.partition_point(|&(_, to)| to <= settled)..]);
    let steps = instance.resources.iter().flat_map(|resource| &resource.steps).map(|&(tick, _)| tick);
    let changes = later.flat_map(|&(from, to)| [from, to]).chain(steps).filter(|&tick| tick > settled);
    changes.clone().find(|&tick| tick - settled > distance)?;
    let ticks: Vec<Span> = changes.chain([settled]).map(|tick| (tick, tick + 1)).collect();
    bridged(ticks, distance).get(1).map(|&(tick, _)| tick)
}

fn prospect(calendar: &Calendar, cut: Time) -> Prospect {
    let breaks = calendar.breaks();
    let lasting = breaks.get(breaks.partition_point(|&(_, to)| to < cut)).filter(|&&(from, _)| from < cut);
    lasting.map_or(Prospect::UNTOUCHED, |&(closes, improves)| Prospect { closes, improves })
}

/// Drops the steps from the cut on, and returns the first of them that adds to the capacity before it.
fn cut_steps(resource: &mut Resource, cut: Time) -> Time {
    let far = resource.steps.split_off(resource.steps.partition_point(|&(tick, _)| tick < cut));
    let last = resource.steps.last().map_or(resource.capacity, |&(_, capacity)| capacity);
    far.into_iter().find(|&(_, capacity)| capacity > last).map_or(NEVER, |(tick, _)| tick)
}

/// The tick from which the capacity stays below the amount.
fn too_small_from(resource: &Resource, amount: i64) -> Time {
    let levels = resource.steps.iter().rev().copied().chain([(0, resource.capacity)]);
    levels.take_while(|&(_, capacity)| capacity < amount).last().map_or(NEVER, |(tick, _)| tick)
}
