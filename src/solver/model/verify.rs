//! Whether a schedule obeys an instance. Searches that may break a rule ask here before they publish.

use super::{Feature, Model, Ready};
use crate::problem::instance::{
    Changeover, Extras, Instance, Placement, Resource, SetupNeed, SetupState, Setups, Time, Visit,
};

/// For a schedule that has all orders and needs no changeover.
pub(in crate::solver) fn is_feasible(model: &Model, placements: &[Placement]) -> bool {
    is_feasible_with(model, placements, &Extras::default())
}

pub(in crate::solver) fn is_feasible_with(model: &Model, placements: &[Placement], extras: &Extras) -> bool {
    let verifier = Verifier { model, instance: model.instance, placements, extras };
    verifier.leaves_out_rightly()
        && verifier.present().all(|(task, run)| verifier.fits_alone(task, run))
        && verifier.keeps_links()
        && verifier.agrees()
        && verifier.has_materials()
        && verifier.keeps_resources()
}

struct Verifier<'a> {
    model: &'a Model<'a>,
    instance: &'a Instance,
    placements: &'a [Placement],
    extras: &'a Extras,
}

/// (tick, how much more is held or taken from then on).
type Changes = Vec<(Time, i64)>;

impl Verifier<'_> {
    fn present(&self) -> impl Iterator<Item = (u32, Placement)> {
        (0..).zip(self.placements.iter().copied()).filter(|&(task, _)| self.instance.is_present(task, self.extras))
    }

    fn leaves_out_rightly(&self) -> bool {
        let (plant, left_out) = (&self.instance.plant, &self.extras.left_out);
        let mut orders = 0..self.instance.orders.len() as u32;
        left_out.is_empty()
            || orders.all(|order| !left_out.get(order) || plant.reject_costs.get(order).is_some())
                && plant.prerequisites.iter().all(|&(order, needed)| left_out.get(order) || !left_out.get(needed))
    }

    fn fits_alone(&self, index: u32, run: Placement) -> bool {
        let (instance, task) = (self.instance, &self.instance.tasks[index as usize]);
        let has_its_length = || {
            if self.model.traits.is_plant() && instance.oven_of(run.mode).is_some() {
                instance.calendar_of(run.mode).closed_within((run.start, run.end)).next().is_none()
            } else {
                self.model.earliest_run(index as usize, run.mode, Ready { start: run.start, end: 0 }) == run
            }
        };
        task.modes.contains(&run.mode)
            && run.start >= 0
            && run.end <= instance.horizon
            && task.start.contains(run.start)
            && task.end.contains(run.end)
            && instance.plant.start_window(run.mode).contains(run.start)
            && has_its_length()
    }

    fn keeps_links(&self) -> bool {
        let instance = self.instance;
        let is_void = |from, to| !instance.is_present(from, self.extras) || !instance.is_present(to, self.extras);
        let run = |task: u32| self.placements[task as usize];
        instance.links.iter().all(|link| {
            run(link.to).at(link.to_point) >= run(link.from).at(link.from_point) + link.lag
                || is_void(link.from, link.to)
        }) && instance.plant.handovers.iter().all(|handover| {
            is_void(handover.from, handover.to) || handover.holds(instance, run(handover.from), run(handover.to))
        })
    }

    fn agrees(&self) -> bool {
        let plant = &self.instance.plant;
        let mut values = vec![None; plant.topics()];
        let mut agreements = self.present().flat_map(|(_, run)| plant.agreements.get(run.mode));
        values.is_empty() || agreements.all(|said| *values[said.topic as usize].get_or_insert(said.value) == said.value)
    }

    fn has_materials(&self) -> bool {
        let plant = &self.instance.plant;
        if plant.flows.is_empty() {
            return true;
        }
        let mut changes: Vec<Changes> = (plant.materials.iter())
            .map(|material| material.supplies.iter().map(|&(at, amount)| (at, -amount)).collect())
            .collect();
        for (_, run) in self.present() {
            for flow in plant.flows.get(run.mode) {
                changes[flow.material as usize].extend([(run.start, flow.taken), (run.end, -flow.given)]);
            }
        }
        plant.materials.iter().zip(changes).all(|(material, changes)| suffices(material.stock, changes))
    }

    fn keeps_resources(&self) -> bool {
        let instance = self.instance;
        let visits = instance.visits(self.placements, self.extras, |_| true);
        let mut changeovers = self.extras.changeovers.clone();
        changeovers.sort_unstable();
        let has_tools = self.model.traits.uses(Feature::Tools);
        let mut setup_starts = vec![Time::MAX; if has_tools { self.placements.len() } else { 0 }];
        let mut listed = changeovers.iter();
        for ((resource, visits), index) in instance.resources.iter().zip(&visits).zip(0..) {
            let Some(setups) = resource.setups.as_deref() else { continue };
            if !self.has_time_for_setups(index, setups, visits, &mut listed, &mut setup_starts) {
                return false;
            }
        }
        if listed.next().is_some() {
            return false;
        }
        let mut setters_work: Vec<Changes> = vec![Vec::new(); instance.resources.len()];
        for changeover in &changeovers {
            for demand in instance.resources[changeover.resource as usize].setups.iter().flat_map(|own| &own.demands) {
                setters_work[demand.resource as usize]
                    .extend([(changeover.start, demand.amount), (changeover.end, -demand.amount)]);
            }
        }
        instance.resources.iter().zip(&visits).zip(setters_work).all(|((resource, visits), mut changes)| {
            changes.extend(visits.iter().flat_map(|visit| {
                let from = if resource.held_in_setup { setup_starts[visit.task as usize] } else { Time::MAX };
                [(from.min(visit.run.start), visit.amount), (visit.release, -visit.amount)]
            }));
            (!resource.batch || self.forms_loads(visits)) && has_room(resource, changes)
        })
    }

    /// Takes the resource's changeovers from `listed`, and lowers `setup_starts` unless that is empty.
    fn has_time_for_setups<'c>(
        &self,
        resource: u32,
        setups: &Setups,
        visits: &[Visit],
        listed: &mut impl Iterator<Item = &'c Changeover>,
        setup_starts: &mut [Time],
    ) -> bool {
        let (instance, calendar) = (self.instance, &self.instance.calendars[setups.calendar as usize]);
        instance.setups_along(resource, setups, visits).all(|(load, need)| {
            let start = load[0].run.start;
            let is_in_time = start >= instance.setup_done(setups, need);
            if need.ticks == 0 || !is_in_time || (setup_starts.is_empty() && !setups.are_staffed()) {
                return is_in_time;
            }
            let mut begin = instance.setup_begin(setups, need.ticks, start);
            if setups.are_staffed() {
                let fits = |own: &&Changeover| {
                    own.resource == resource
                        && load.iter().any(|visit| visit.task == own.task)
                        && need.since <= own.start
                        && own.end <= start
                        && calendar.earliest_run(own.start, need.ticks, true) == (own.start, own.end)
                };
                let Some(changeover) = listed.next().filter(fits) else { return false };
                begin = changeover.start;
            }
            for visit in load {
                if let Some(first) = setup_starts.get_mut(visit.task as usize) {
                    *first = begin.min(*first);
                }
            }
            true
        })
    }

    fn forms_loads(&self, visits: &[Visit]) -> bool {
        let family = |visit: &Visit| self.instance.tasks[visit.task as usize].family;
        let mut free = Time::MIN;
        visits.chunk_by(|a, b| a.run.start == b.run.start).all(|load| {
            let longest = load.iter().map(|visit| self.instance.modes[visit.run.mode as usize].duration).max();
            let (start, end) = (load[0].run.start, load[0].run.start + longest.unwrap_or(0));
            std::mem::replace(&mut free, end) <= start
                && load.iter().all(|visit| visit.run.end == end && family(visit) == family(&load[0]))
        })
    }
}

fn has_room(resource: &Resource, mut changes: Changes) -> bool {
    let mut capacity = resource.capacity;
    for &(time, next) in &resource.steps {
        changes.push((time, capacity - next));
        capacity = next;
    }
    suffices(resource.capacity, changes)
}

/// At one tick, what is given back comes first.
fn suffices(mut free: i64, mut changes: Changes) -> bool {
    changes.sort_unstable();
    changes.into_iter().all(|(_, taken)| {
        free -= taken;
        free >= 0
    })
}

/// The first tick at which `task` may start directly after another (with its end), or as the resource's first. Only for
/// setups by family.
#[inline]
pub(in crate::solver) fn setup_end(
    instance: &Instance,
    setups: &Setups,
    before: Option<(u32, Time)>,
    task: u32,
) -> Time {
    let SetupState { family, free } = before.map_or(setups.initial(), |(other, end)| instance.state_after(other, end));
    let task = &instance.tasks[task as usize];
    let Some(from) = task.setup_from else { return free };
    instance.setup_done(setups, SetupNeed { ticks: setups.between(family, task.family), free, since: free.max(from) })
}
