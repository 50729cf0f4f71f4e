//! The problem as routes of steps, each of which holds one machine.

use std::ops::Range;

use super::goal::Goal;
use crate::problem::instance::{NEVER, Point, Time};
use crate::solver::model::{Feature, Model, Usage};
use crate::solver::support::{IndexVec, Lists, TypedIndex, define_index};

/// An insertion cannot be interrupted. It takes time by the tasks, and by a route's steps times its gaps.
const MOST_TASKS: usize = 100_000;
const LONGEST_ROUTE: usize = 500;
const MOST_GAPS: usize = 200_000;

define_index!(
    /// The steps of a route are numbered in a row.
    pub(super) struct StepId
);
define_index!(pub(super) struct RouteId);
define_index!(pub(super) struct MachineId);

impl StepId {
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    #[inline]
    pub fn known(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub task: u32,
    pub is_last: bool,
    /// The least wait between its end and the next step.
    pub wait: Time,
    /// The least time from its end to the end of its route.
    pub rest: Time,
    /// What its end counts for the [span](Goal), less that end; or [`NO_EXIT`].
    pub exit: Time,
    /// Whether nothing may be put before it on its machine, and nothing after. These are the edges of a window.
    pub seals: (bool, bool),
}

pub(super) const NO_EXIT: Time = -NEVER;

/// One mode of a step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Way {
    pub mode: u32,
    /// Work that needs nothing scarce has a machine to itself.
    pub machine: MachineId,
    pub duration: Time,
    /// The window of its start.
    pub earliest: Time,
    pub latest: Time,
    /// Whether it holds the machine until the next step starts.
    pub blocks: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Route {
    pub steps: Range<u32>,
    /// Among those of the [`Goal`]: the order that does not end before it.
    pub order: Option<u32>,
}

impl Route {
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = StepId> + use<> {
        self.steps.clone().map(StepId)
    }

    pub fn first(&self) -> StepId {
        StepId(self.steps.start)
    }

    pub fn last(&self) -> StepId {
        StepId(self.steps.end - 1)
    }
}

pub(in crate::solver) struct BlockingShop<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) steps: IndexVec<StepId, Step>,
    pub(super) routes: IndexVec<RouteId, Route>,
    /// The routes that may be taken out.
    pub(super) movable: Vec<RouteId>,
    pub(super) ways: Lists<Way>,
    pub(super) goal: Goal,
    pub(super) has_deadlines: bool,
    /// For each machine that has setups, its resource.
    pub(super) machines: IndexVec<MachineId, Option<u32>>,
}

impl<'a> BlockingShop<'a> {
    /// `None` unless something blocks, the links form chains within orders, and each mode needs at most one machine.
    pub fn of(model: &'a Model<'a>, usage: &Usage) -> Option<Self> {
        use Feature::{Blocking, Deadlines, ModeWindows, Modes, OrderCosts, OwnSetups, Setups};
        let instance = model.instance;
        let is_known = model.traits.uses(Blocking)
            && (1..=MOST_TASKS).contains(&model.len())
            && model.traits.uses_only(&[Blocking, Deadlines, ModeWindows, Modes, OrderCosts, OwnSetups, Setups]);
        if !is_known || !(0..model.len() as u32).all(|task| is_in_a_chain(model, task)) {
            return None;
        }
        if usage.widest() > 1 || usage.uses.iter().any(|uses| uses.len() > 1) {
            return None;
        }
        let with_setups =
            |&(resource, _): &(usize, i64)| instance.resources[resource].setups.as_ref().map(|_| resource as u32);
        let mut shop = Self {
            model,
            steps: IndexVec::default(),
            routes: IndexVec::default(),
            movable: Vec::new(),
            ways: Lists::default(),
            goal: Goal::of(model),
            has_deadlines: model.traits.uses(Deadlines) || model.traits.uses(ModeWindows),
            machines: usage.origins.iter().map(with_setups).collect(),
        };
        for first in (0..model.len()).filter(|&task| model.incoming[task].is_empty()) {
            shop.add_route(first, usage);
        }
        let gaps = |way: &Way| usage.origins.get(way.machine.index()).map_or(1, |origin| model.users[origin.0].len());
        let is_quick = |route: &Route| {
            route.steps.len() <= LONGEST_ROUTE
                && route.steps().flat_map(|step| shop.ways(step)).map(gaps).sum::<usize>() <= MOST_GAPS
        };
        shop.routes.iter().all(is_quick).then_some(shop)
    }

    fn add_route(&mut self, first: usize, usage: &Usage) {
        let (model, route, begin) = (self.model, RouteId::from_index(self.routes.len()), self.steps.len());
        let order = model.instance.tasks[first].order;
        let next = |&task: &usize| model.outgoing[task].first().map(|link| link.to as usize);
        for task in std::iter::successors(Some(first), next) {
            let wait = model.outgoing[task].first().map_or(0, |link| link.lag);
            let is_last = next(&task).is_none();
            let exit = if is_last && order.is_some() && self.goal.span_weight > 0 { 0 } else { NO_EXIT };
            self.steps.push(Step { task: task as u32, is_last, wait, rest: 0, exit, seals: (false, false) });
            let ways: Vec<Way> =
                model.instance.tasks[task].modes.clone().map(|mode| self.way(task as u32, mode, usage)).collect();
            self.ways.push(ways);
        }
        let steps = begin as u32..self.steps.len() as u32;
        let mut rest = 0;
        for step in steps.clone().rev().map(StepId) {
            let step = &mut self.steps[step];
            step.rest = rest + step.wait;
            rest = step.rest + model.shortest[step.task as usize];
        }
        self.routes.push(Route { steps, order });
        self.movable.push(route);
    }

    fn way(&mut self, index: u32, mode: u32, usage: &Usage) -> Way {
        let instance = self.model.instance;
        let (task, duration) = (&instance.tasks[index as usize], instance.modes[mode as usize].duration);
        let (window, held) = (instance.plant.start_window(mode), usage.uses[mode as usize].first());
        let machine = held.map(|held| MachineId(held.resource)).unwrap_or_else(|| {
            self.machines.push(None);
            MachineId::from_index(self.machines.len() - 1)
        });
        let resource = held.map(|held| &instance.resources[usage.origins[held.resource as usize].0]);
        Way {
            mode,
            machine,
            duration,
            earliest: task.start.earliest.max(task.end.earliest - duration).max(window.earliest).max(0),
            latest: task.start.latest.min(task.end.latest - duration).min(window.latest),
            blocks: resource.is_some_and(|held| held.blocking) && instance.plant.followers.get(index).is_some(),
        }
    }

    #[inline]
    pub(super) fn ways(&self, step: StepId) -> &[Way] {
        &self.ways[step.index()]
    }

    pub(super) fn way_of(&self, step: StepId, mode: u32) -> Way {
        let ways = self.ways(step);
        ways[(mode - ways[0].mode) as usize]
    }

    /// The ticks between a machine's release by one step and the start of the next.
    #[inline]
    pub(super) fn setup(&self, before: StepId, step: StepId, way: &Way) -> Time {
        let Some(resource) = self.machines[way.machine] else { return 0 };
        let instance = self.model.instance;
        let Some(setups) = instance.resources[resource as usize].setups.as_deref() else { return 0 };
        let family = instance.state_after(self.steps[before].task, 0).family;
        instance.setup_ticks(resource, setups, family, self.steps[step].task, way.mode)
    }

    /// The earliest start of a step that is its machine's first.
    #[inline]
    pub(super) fn opening(&self, step: StepId, way: &Way) -> Time {
        let Some(resource) = self.machines[way.machine] else { return way.earliest };
        let instance = self.model.instance;
        let Some(setups) = instance.resources[resource as usize].setups.as_deref() else { return way.earliest };
        let need = instance.setup_need(resource, setups, setups.initial(), [(self.steps[step].task, way.mode)]);
        way.earliest.max(instance.setup_done(setups, need))
    }
}

fn is_in_a_chain(model: &Model, task: u32) -> bool {
    let (instance, outgoing) = (model.instance, &model.outgoing[task as usize]);
    let own = &instance.tasks[task as usize];
    let stays_in_order = |to: u32| instance.tasks[to as usize].order == own.order;
    model.incoming[task as usize].len() <= 1
        && outgoing.len() <= 1
        && outgoing.iter().all(|link| link.from_point == Point::End && stays_in_order(link.to))
        && instance.plant.followers.get(task).is_none_or(|follower| outgoing.iter().any(|link| link.to == follower))
        && own.setup_from.is_none_or(|from| from <= 0)
}
