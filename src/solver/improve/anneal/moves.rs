//! Changes to a plan: another place, another machine, next to its family, or a whole order earlier or later.

use std::ops::Range;

use super::plan::Plan;
use crate::solver::model::FAR;
use crate::solver::support::{Lists, Random};
use crate::solver::tuning;

/// A change to a plan's list and modes that can be taken back.
pub(super) struct Editor {
    /// The accepted list.
    original: Vec<u32>,
    /// The places that changed, both included; empty while `first > last`.
    pub first: usize,
    pub last: usize,
    modes: Vec<(u32, u32)>,
    delays: Vec<(u32, i32)>,
    /// By order, each task after those that lead to it.
    members: Lists<u32>,
    is_carried: Vec<bool>,
    carried: Vec<u32>,
}

impl Editor {
    pub fn new(plan: &Plan) -> Self {
        let model = plan.plant.model;
        let members =
            model.topological.iter().filter_map(|&task| Some((model.instance.tasks[task as usize].order?, task)));
        Self {
            original: Vec::new(),
            first: usize::MAX,
            last: 0,
            modes: Vec::new(),
            delays: Vec::new(),
            members: Lists::grouped(model.instance.orders.len(), members),
            is_carried: vec![false; model.len()],
            carried: Vec::new(),
        }
    }

    pub fn load(&mut self, plan: &Plan) {
        self.original.clone_from(&plan.list);
    }

    pub fn has_changes(&self) -> bool {
        self.first <= self.last
    }

    pub fn keep(&mut self, plan: &mut Plan) {
        plan.renumber(self.first, self.last);
        self.original[self.first..=self.last].copy_from_slice(&plan.list[self.first..=self.last]);
        self.modes.clear();
        self.delays.clear();
        (self.first, self.last) = (usize::MAX, 0);
    }

    pub fn take_back(&mut self, plan: &mut Plan) {
        plan.list[self.first..=self.last].copy_from_slice(&self.original[self.first..=self.last]);
        self.modes.drain(..).rev().for_each(|(task, mode)| plan.modes[task as usize] = mode);
        self.delays.drain(..).rev().for_each(|(task, delay)| _ = plan.replace_delay(task, delay));
        (self.first, self.last) = (usize::MAX, 0);
    }

    fn touch(&mut self, first: usize, last: usize) {
        (self.first, self.last) = (self.first.min(first), self.last.max(last));
    }

    fn place_of(&self, plan: &Plan, task: u32) -> usize {
        let accepted = plan.places[task as usize] as usize;
        if plan.list[accepted] == task {
            return accepted;
        }
        self.first + plan.list[self.first..].iter().position(|&other| other == task).unwrap_or(0)
    }

    /// Moves a task past the one at `to`, taking along whatever the links tie to it.
    fn shift(&mut self, plan: &mut Plan, task: u32, to: usize) {
        let from = self.place_of(plan, task);
        if from == to {
            return;
        }
        self.touch(from.min(to), from.max(to));
        let ties = if to < from { &plan.plant.followers } else { &plan.plant.leaders };
        let at = |step: usize| if to < from { from - step } else { from + step };
        let mut kept = 0;
        for step in 0..=from.abs_diff(to) {
            let other = plan.list[at(step)];
            if step == 0 || ties[other as usize].iter().any(|&tied| self.is_carried[tied as usize]) {
                self.is_carried[other as usize] = true;
                self.carried.push(other);
            } else {
                plan.list[at(kept)] = other;
                kept += 1;
            }
        }
        for (other, step) in self.carried.drain(..).zip(kept..) {
            self.is_carried[other as usize] = false;
            plan.list[at(step)] = other;
        }
    }

    fn set_mode(&mut self, plan: &mut Plan, task: u32, mode: u32) {
        if plan.plant.ways[mode as usize].is_possible && plan.modes[task as usize] != mode {
            let place = self.place_of(plan, task);
            self.touch(place, place);
            self.modes.push((task, std::mem::replace(&mut plan.modes[task as usize], mode)));
        }
    }

    /// The place of a nearby task that passes `test`, nearer ones more likely.
    fn nearby(
        plan: &Plan,
        task: u32,
        within: &Range<usize>,
        random: &mut Random,
        test: impl Fn(u32) -> bool,
    ) -> Option<usize> {
        let (from, mut bits) = (plan.places[task as usize] as usize, random.bits());
        let is_earlier = bits & 1 == 0;
        let reach = 16 * plan.breadth + 32;
        let mut is_chosen = |&other: &u32| {
            test(other) && {
                bits = bits.rotate_right(4);
                bits & 15 < tuning::RIVAL_SIXTEENTHS
            }
        };
        if is_earlier {
            let first = from.saturating_sub(reach).max(within.start);
            plan.list[first..from].iter().rposition(&mut is_chosen).map(|offset| first + offset)
        } else {
            plan.list[from + 1..within.end].iter().take(reach).position(&mut is_chosen).map(|offset| from + 1 + offset)
        }
    }

    /// Makes one random change, or none where the one drawn is not possible.
    pub fn propose(&mut self, plan: &mut Plan, random: &mut Random) {
        let task = random.below(plan.list.len());
        match plan.plant.model.instance.tasks[task].order {
            Some(order) if random.chance(tuning::ORDER_MOVES) => self.shift_order(plan, order as usize, random),
            _ => self.propose_within(plan, task as u32, 0..plan.list.len(), random),
        }
    }

    /// A change around one task that leaves the list outside these places as it is.
    pub fn propose_within(&mut self, plan: &mut Plan, task: u32, within: Range<usize>, random: &mut Random) {
        let instance = plan.plant.model.instance;
        let (from, modes) = (plan.places[task as usize] as usize, instance.tasks[task as usize].modes.clone());
        let way_of = |plan: &Plan, task: u32| plan.plant.ways[plan.modes[task as usize] as usize];
        let own = way_of(plan, task);
        let kind = random.fraction();
        if kind < tuning::MODE_MOVES && modes.len() > 1 {
            let old = plan.modes[task as usize];
            let mode =
                modes.start + (old - modes.start + 1 + random.below(modes.len() - 1) as u32) % modes.len() as u32;
            let machines = plan.plant.ways[mode as usize].machines;
            let rival = Self::nearby(plan, task, &within, random, |other| way_of(plan, other).machines & machines != 0);
            self.set_mode(plan, task, mode);
            let Some(to) = rival.filter(|_| random.chance(0.75)) else { return };
            let other = plan.list[to];
            let exchange = instance.tasks[other as usize]
                .modes
                .clone()
                .find(|&mode| plan.plant.ways[mode as usize].machines == own.machines);
            let exchange = exchange.filter(|_| random.chance(0.66));
            exchange.inspect(|&mode| self.set_mode(plan, other, mode));
            if exchange.is_none() || random.chance(0.5) {
                self.shift(plan, task, to);
                exchange.inspect(|_| self.shift(plan, other, from));
            }
        } else if kind > 1.0 - tuning::FAMILY_MOVES && plan.plant.model.traits.has_setups {
            let family = plan.plant.jobs[task as usize].family;
            let is_kin = |other: u32| {
                way_of(plan, other).machines & own.machines != 0 && plan.plant.jobs[other as usize].family == family
            };
            if let Some(to) = Self::nearby(plan, task, &within, random, is_kin) {
                self.shift(plan, task, if to < from { to + 1 } else { to - 1 });
            }
        } else {
            let mask = if random.chance(tuning::MACHINE_RIVALS) { own.machines } else { own.resources };
            let Some(to) = Self::nearby(plan, task, &within, random, |other| way_of(plan, other).resources & mask != 0)
            else {
                return;
            };
            let other = plan.list[to];
            self.shift(plan, task, to);
            if random.chance(tuning::SWAPS) {
                self.shift(plan, other, from);
            }
        }
    }

    /// Moves a run of an order's tasks by the same number of places; a late order goes earlier more often.
    fn shift_order(&mut self, plan: &mut Plan, order: usize, random: &mut Random) {
        let is_late = plan.order_end(order) > plan.plant.model.instance.orders[order].due;
        let is_earlier = random.chance(if is_late { 0.6 } else { 0.4 });
        let scale = plan.breadth << random.below(tuning::ORDER_MOVE_SCALES);
        let distance = 1 + random.below(scale.min(plan.list.len()));
        let count = self.members[order].len();
        let moved = if random.chance(0.5) { count } else { 1 + random.below(count) }.min(MOST_MOVED);
        let skipped = if count > MOST_MOVED {
            random.below(count - moved + 1)
        } else if is_earlier {
            count - moved
        } else {
            0
        };
        let mut ticks = None;
        for step in 0..moved {
            let task = self.members[order][skipped + if is_earlier { step } else { moved - 1 - step }];
            let from = plan.places[task as usize] as usize;
            let to =
                if is_earlier { from.saturating_sub(distance) } else { (from + distance).min(plan.list.len() - 1) };
            if plan.plant.model.traits.has_cycles {
                let ticks =
                    *ticks.get_or_insert(plan.runs[self.original[to] as usize].start - plan.runs[task as usize].start);
                let old = plan.replace_delay(task, 0);
                plan.replace_delay(task, if old > 0 { (old + ticks).clamp(0, FAR) } else { 0 });
                self.delays.push((task, old));
                let place = self.place_of(plan, task);
                self.touch(place, place);
            }
            self.shift(plan, task, to);
        }
    }
}

/// Of a large order, at most this many tasks move together.
const MOST_MOVED: usize = 24;
