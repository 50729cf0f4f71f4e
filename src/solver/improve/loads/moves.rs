//! Random edits of a plan. Each says whether it gave one: where it did not, the plan must be taken back.

use std::cmp::Reverse;

use super::fill::Filler;
use super::ovens::{OvenId, Ovens};
use super::plan::{Plan, Slot};
use crate::problem::instance::Time;
use crate::solver::support::{Random, TypedIndex};
use crate::solver::tuning;

/// A move reaches up to 2 to this power places along a sequence.
const FARTHEST_POWER: usize = 9;
const LONGEST_RUN: usize = 8;

pub(super) struct Mover<'a> {
    ovens: &'a Ovens<'a>,
    pub random: Random,
    filler: Filler,
    /// Loads like the chosen one, with how unlike they are.
    alike: Vec<(Time, Slot)>,
    lists: [Vec<u32>; 2],
}

impl<'a> Mover<'a> {
    pub fn new(ovens: &'a Ovens<'a>, random: Random) -> Self {
        Self { ovens, random, filler: Filler::default(), alike: Vec::new(), lists: Default::default() }
    }

    pub fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.filler.steps)
    }

    pub fn edit(&mut self, plan: &mut Plan) -> bool {
        let oven = self.any_oven();
        if plan.len(oven) == 0 {
            return false;
        }
        let slot = Slot { oven, place: self.random.below(plan.len(oven)) };
        match self.random.below(if self.ovens.is_ordered { 8 } else { 4 }) {
            0 => self.refill(plan, slot),
            1..=3 => self.trade(plan, slot),
            4 => self.split(plan, slot),
            5 => self.swap_loads(plan, slot),
            _ => self.move_run(plan, slot),
        }
    }

    fn any_oven(&mut self) -> OvenId {
        OvenId::from_index(self.random.below(self.ovens.all.len()))
    }

    fn reach(&mut self) -> usize {
        // Where time matters, the near moves are the ones that succeed.
        let powers = [0; 2].map(|_| self.random.below(FARTHEST_POWER + 1));
        1 << if self.ovens.is_timed { powers[0].min(powers[1]) } else { powers[0].max(powers[1]) }
    }

    /// A place before, between or after the loads of any oven, at about the time of a load.
    fn near(&mut self, plan: &Plan, slot: Slot) -> Slot {
        let (oven, reach) = (self.any_oven(), self.reach());
        let centre = plan.place_at(oven, plan.end(slot));
        let (first, last) = (centre.saturating_sub(reach), (centre + reach + 1).min(plan.len(oven)));
        Slot { oven, place: first + self.random.below(last - first + 1) }
    }

    /// Finds up to `count` other loads of its family, near it in time and in length.
    fn find_alike(&mut self, plan: &Plan, slot: Slot, count: usize) {
        let (load, reach) = (plan.load(slot), self.reach());
        let blur = load.length >> self.random.below(8);
        self.alike.clear();
        for oven in self.ovens.all.indices() {
            let centre = plan.place_at(oven, plan.end(slot));
            let places = centre.saturating_sub(reach)..(centre + reach + 1).min(plan.len(oven));
            self.filler.steps += places.len();
            for other in places.map(|place| Slot { oven, place }) {
                if other != slot && plan.load(other).family == load.family {
                    self.alike
                        .push(((plan.load(other).length - load.length).abs() + self.random.between(0, blur), other));
                }
            }
        }
        if self.alike.len() > count {
            self.alike.select_nth_unstable(count);
            self.alike.truncate(count);
        }
    }

    /// A task goes to another load, which gives back as many tasks as it must, and sometimes one more.
    fn trade(&mut self, plan: &mut Plan, slot: Slot) -> bool {
        self.find_alike(plan, slot, 1);
        let Some(&(_, other)) = self.alike.first() else { return false };
        let (ovens, [giver, taker]) = (self.ovens, &mut self.lists);
        list_tasks(plan, slot, giver);
        list_tasks(plan, other, taker);
        let task = giver.swap_remove(self.random.below(giver.len()));
        let Some(way) = ovens.way(task, other.oven) else { return false };
        let mut excess = plan.load(other).size + way.size - ovens.all[other.oven].capacity;
        if self.random.chance(0.3) {
            excess = excess.max(1);
        }
        while excess > 0 && !taker.is_empty() {
            let returned = taker.swap_remove(self.random.below(taker.len()));
            excess -= ovens.way(returned, other.oven).map_or(0, |way| way.size);
            giver.push(returned);
        }
        taker.push(task);
        plan.replace(other, taker) && plan.replace(slot, giver)
    }

    /// Some tasks of a load become one of their own.
    fn split(&mut self, plan: &mut Plan, slot: Slot) -> bool {
        let mut target = self.near(plan, slot);
        let tasks = &mut self.lists[0];
        list_tasks(plan, slot, tasks);
        self.random.shuffle(tasks);
        let (leaving, staying) = tasks.split_at(1 + self.random.below(tasks.len().div_ceil(2)));
        let is_left = plan.replace(slot, staying);
        target.place = target.place.min(plan.len(target.oven));
        is_left && plan.insert(target, leaving)
    }

    fn swap_loads(&mut self, plan: &mut Plan, slot: Slot) -> bool {
        let other = self.near(plan, slot);
        if other == slot || other.place == plan.len(other.oven) {
            return false;
        }
        let [first, second] = &mut self.lists;
        list_tasks(plan, slot, first);
        list_tasks(plan, other, second);
        plan.replace(slot, second) && plan.replace(other, first)
    }

    /// Moves a load, sometimes with those of its family that follow it, so that they keep sharing a setup.
    fn move_run(&mut self, plan: &mut Plan, slot: Slot) -> bool {
        let (mut target, family) = (self.near(plan, slot), plan.load(slot).family);
        let longest = if self.random.chance(0.5) { 1 } else { LONGEST_RUN };
        let places = (slot.place..plan.len(slot.oven)).take(longest);
        let count = places.take_while(|&place| plan.load(Slot { place, ..slot }).family == family).count();
        let (is_same_oven, mut source) = (target.oven == slot.oven, slot);
        if is_same_oven && (slot.place..=slot.place + count).contains(&target.place) {
            return false;
        }
        let is_forwards = is_same_oven && target.place > slot.place;
        target.place -= usize::from(is_forwards);
        (0..count).all(|_| {
            list_tasks(plan, source, &mut self.lists[0]);
            plan.remove(source);
            let fits = plan.insert(target, &self.lists[0]);
            target.place += usize::from(!is_forwards);
            source.place += usize::from(is_same_oven && !is_forwards);
            fits
        })
    }

    /// Empties some loads and fills them again, the longest first.
    fn refill(&mut self, plan: &mut Plan, slot: Slot) -> bool {
        let most = 1 + self.random.below(tuning::MOST_REFILLED_LOADS);
        let count = 1 + self.random.below(most);
        self.find_alike(plan, slot, count);
        let mut slots: Vec<Slot> = self.alike.iter().map(|alike| alike.1).chain([slot]).collect();
        slots.sort_unstable_by_key(|&slot| (Reverse(plan.load(slot).length), slot));
        let (ovens, [waiting, load]) = (self.ovens, &mut self.lists);
        waiting.clear();
        waiting.extend(slots.iter().flat_map(|&slot| plan.load(slot).tasks()));
        // Large tasks first leaves the small ones for filling up, and chance makes each try differ.
        let (random, blur) = (&mut self.random, ovens.all[slot.oven].capacity);
        let blur = blur >> random.below(4);
        waiting.sort_by_cached_key(|&task| {
            Reverse((
                ovens.length(task),
                ovens.way(task, slot.oven).map_or(0, |way| way.size) + random.between(0, blur),
            ))
        });
        self.filler.steps += 10 * waiting.len();
        let mut emptied = Vec::new();
        for &slot in &slots {
            self.filler.fill(ovens, slot.oven, waiting, load);
            if load.is_empty() {
                emptied.push(slot);
            } else if !plan.replace(slot, load) {
                return false;
            }
        }
        let mut last = slots[slots.len() - 1];
        emptied.sort_unstable();
        emptied.into_iter().rev().for_each(|slot| plan.remove(slot));
        last.place = last.place.min(plan.len(last.oven));
        self.filler.fill(ovens, last.oven, waiting, load);
        waiting.is_empty() && plan.insert(last, load)
    }
}

fn list_tasks(plan: &Plan, slot: Slot, list: &mut Vec<u32>) {
    list.clear();
    list.extend(plan.load(slot).tasks());
}
