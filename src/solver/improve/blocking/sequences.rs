//! A sequence of steps on each machine, and the arcs between starts that follow from it.
//!
//! A step that blocks lets go of its machine when the next of its route starts. So the arc to its successor on the machine
//! leaves from that next step, and has no length but the setup.

use super::shop::{BlockingShop, MachineId, Route, RouteId, StepId, Way};
use crate::problem::instance::{Placement, Time};
use crate::solver::support::IndexVec;

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub to: StepId,
    pub length: Time,
}

impl Arc {
    const NONE: Self = Self { to: StepId::NONE, length: 0 };
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub way: Way,
    /// Its neighbours on the machine.
    pub before: StepId,
    pub after: StepId,
    /// The step whose start frees its machine at that very tick. Cycles of these are swaps.
    pub feeder: StepId,
    /// Its earliest start, arcs aside.
    pub release: Time,
    /// To the next step of its route, to whatever takes the machine that it leaves, and to whatever takes its own.
    pub arcs: [Arc; 3],
}

impl Place {
    #[inline(always)]
    pub fn arcs(&self) -> impl Iterator<Item = &Arc> {
        self.arcs.iter().filter(|arc| arc.to != StepId::NONE)
    }
}

const ROUTE: usize = 0;
const LEFT_MACHINE: usize = 1;
const OWN_MACHINE: usize = 2;

#[derive(Clone, Default)]
pub(super) struct Sequences {
    pub places: IndexVec<StepId, Place>,
    pub firsts: IndexVec<MachineId, StepId>,
    pub is_present: IndexVec<RouteId, bool>,
}

impl Sequences {
    pub fn empty(shop: &BlockingShop) -> Self {
        let none = StepId::NONE;
        let place =
            Place { way: Way::default(), before: none, after: none, feeder: none, release: 0, arcs: [Arc::NONE; 3] };
        Self {
            places: IndexVec::filled(place, shop.steps.len()),
            firsts: IndexVec::filled(none, shop.machines.len()),
            is_present: IndexVec::filled(false, shop.routes.len()),
        }
    }

    /// The sequences of a schedule.
    pub fn of(shop: &BlockingShop, placements: &[Placement]) -> Self {
        Self::by_start(shop, |step| {
            let run = placements[shop.steps[step].task as usize];
            (run.start, shop.way_of(step, run.mode))
        })
    }

    pub fn by_start(shop: &BlockingShop, run: impl Fn(StepId) -> (Time, Way)) -> Self {
        let mut steps: Vec<(Time, StepId)> = shop.steps.indices().map(|step| (run(step).0, step)).collect();
        steps.sort_unstable();
        let (mut sequences, mut lasts) = (Self::empty(shop), IndexVec::filled(StepId::NONE, shop.machines.len()));
        for (_, step) in steps {
            let (_, way) = run(step);
            sequences.insert(shop, step, way, std::mem::replace(&mut lasts[way.machine], step));
        }
        sequences.is_present.fill(true);
        sequences
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.places.clone_from(&other.places);
        self.firsts.clone_from(&other.firsts);
        self.is_present.clone_from(&other.is_present);
    }

    /// The routes that are in the schedule.
    pub fn routes<'s>(&self, shop: &'s BlockingShop) -> impl Iterator<Item = &'s Route> {
        shop.routes.iter().zip(self.is_present.iter()).filter_map(|(route, &is_present)| is_present.then_some(route))
    }

    /// The step whose start frees the machine of this one, and how long after that start.
    #[inline]
    pub fn release_of(&self, step: StepId) -> (StepId, Time) {
        let way = &self.places[step].way;
        if way.blocks { (step.next(), 0) } else { (step, way.duration) }
    }

    pub fn insert(&mut self, shop: &BlockingShop, step: StepId, way: Way, before: StepId) {
        let after = before.known().map_or(self.firsts[way.machine], |before| self.places[before].after);
        let (own, place) = (&shop.steps[step], &mut self.places[step]);
        place.way = way;
        place.arcs[ROUTE] =
            if own.is_last { Arc::NONE } else { Arc { to: step.next(), length: way.duration + own.wait } };
        self.join(shop, way.machine, before, step);
        self.join(shop, way.machine, step, after);
    }

    pub fn remove(&mut self, shop: &BlockingShop, route: RouteId) {
        for step in shop.routes[route].steps() {
            let Place { way, before, after, .. } = self.places[step];
            self.join(shop, way.machine, before, after);
        }
        shop.routes[route].steps().for_each(|step| self.places[step].arcs = [Arc::NONE; 3]);
        self.is_present[route] = false;
    }

    /// Makes two steps neighbours. Either may be none.
    fn join(&mut self, shop: &BlockingShop, machine: MachineId, before: StepId, after: StepId) {
        let Some(before) = before.known() else {
            self.firsts[machine] = after;
            if let Some(place) = after.known().map(|after| &mut self.places[after]) {
                (place.before, place.feeder, place.release) = (before, StepId::NONE, shop.opening(after, &place.way));
            }
            return;
        };
        let (from, mut length) = self.release_of(before);
        if let Some(place) = after.known().map(|after| &mut self.places[after]) {
            length += shop.setup(before, after, &place.way);
            (place.before, place.release) = (before, place.way.earliest);
            place.feeder = if length == 0 && from != before { from } else { StepId::NONE };
        }
        self.places[before].after = after;
        self.places[from].arcs[if from == before { OWN_MACHINE } else { LEFT_MACHINE }] = Arc { to: after, length };
    }
}
