//! One pass through a schedule, in one direction of time.

mod trial;

use std::ops::Range;

use crate::solver::control::Meter;
use crate::solver::improve::lanes::{self, Tick};
use crate::solver::model::{Model, Network};
use crate::solver::model::{Usage, Use};
use crate::solver::support::vector::vectorised;
use crate::solver::support::{Lists, Random};
use crate::solver::tuning;

/// A schedule, and the means to slide a window through it.
pub(super) trait AnyPass {
    /// Takes a feasible schedule.
    fn load(&mut self, ends: &mut dyn Iterator<Item = i32>);
    /// Slides against the direction of the last pass. Returns the new makespan, or `None` if it was halted.
    fn slide(&mut self, heat: Heat, random: &mut Random, meter: &mut Meter) -> Option<i32>;
    fn starts(&self) -> Vec<i32>;
}

/// Times are in ticks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heat {
    pub temperature: f64,
    /// Paths count for the energy once they are within this much of the makespan.
    pub softness: i32,
    pub window: usize,
    pub margin: f32,
}

/// What decoding reads of a task, in one place.
#[derive(Clone, Copy, Debug, Default)]
struct Step {
    duration: i32,
    release: i32,
    /// Its one predecessor where that is all, without a lag; the sentinel where there is none; else [`SEVERAL`].
    predecessor: u32,
    first_use: u32,
    end_use: u32,
    /// The longest path from its end that leaves the window at once, or far below 0 where none does.
    exit: i32,
    /// Its resources, hashed to bits.
    mask: u64,
}

#[derive(Clone, Copy, Debug)]
struct Hold {
    /// Where the resource's units lie in a state.
    offset: u32,
    capacity: u16,
    amount: u16,
}

const SEVERAL: u32 = u32::MAX;
const NO_EXIT: i32 = -1_070_000_000;

pub(super) struct Pass<'a, T, const WIDTH: usize> {
    network: &'a Network,
    ranks: &'a [u32],
    holds: Vec<Hold>,
    resources: usize,
    steps: [Vec<Step>; 2],
    /// The direction in which `ends` count.
    side: usize,
    makespan: i32,
    /// Final before the pass's place, scratch within its window. The sentinel's is 0.
    ends: Vec<i32>,
    /// The last pass's ends: from each task's start to the end of the schedule.
    tails: Vec<i32>,
    list: Vec<u32>,
    keyed: Vec<u64>,
    is_reached: Vec<bool>,
    /// What the tasks before the window leave, and a copy to try moves on.
    front: Vec<T>,
    trial: Vec<T>,
    empty: Vec<T>,
    /// What the tasks after the window need, laid out like `front` with each row reversed to face it.
    back: Vec<T>,
    /// The places in a state at which chunks of units begin.
    chunks: Vec<usize>,
    /// The rows of needs as they were before each task was added, to be restored as the window takes it in.
    history: Vec<T>,
    moved: Vec<u32>,
    carried: Vec<u32>,
    is_carried: Vec<bool>,
}

impl<'a, T: Tick, const WIDTH: usize> Pass<'a, T, WIDTH> {
    pub fn new(model: &'a Model, network: &'a Network, usage: &Usage) -> Self {
        let count = model.len();
        let by_task: Lists<Use> = usage.by_task(model);
        let masks: Vec<u64> =
            by_task.iter().map(|uses| uses.iter().fold(0, |mask, held| mask | 1 << (held.resource % 64))).collect();
        let (firsts, uses) = by_task.into_parts();
        let (mut empty, mut chunks, mut offsets) = (Vec::new(), Vec::new(), Vec::new());
        for &capacity in &usage.capacities {
            let offset = lanes::append(&mut empty, capacity, capacity, WIDTH);
            chunks.extend((offset..offset + capacity).step_by(WIDTH));
            offsets.push(offset as u32);
        }
        let hold = |held: &Use| Hold {
            offset: offsets[held.resource as usize],
            capacity: usage.capacities[held.resource as usize] as u16,
            amount: held.amount as u16,
        };
        let steps = network.sides.each_ref().map(|side| {
            let step = |task: usize| Step {
                duration: model.shortest[task] as i32,
                release: side.release[task],
                predecessor: match side.before[task] {
                    [] => count as u32,
                    [only] if only.lag == 0 => only.task,
                    _ => SEVERAL,
                },
                first_use: firsts[task],
                end_use: firsts[task + 1],
                exit: NO_EXIT,
                mask: masks[task],
            };
            (0..count).map(step).collect()
        });
        Self {
            network,
            ranks: &model.rank,
            resources: offsets.len(),
            holds: uses.iter().map(hold).collect(),
            steps,
            side: 0,
            makespan: 0,
            ends: vec![0; count + 1],
            tails: vec![0; count + 1],
            list: Vec::new(),
            keyed: Vec::new(),
            is_reached: vec![false; count],
            front: empty.clone(),
            trial: empty.clone(),
            back: vec![T::MIN; empty.len()],
            empty,
            chunks,
            history: Vec::new(),
            moved: Vec::new(),
            carried: Vec::new(),
            is_carried: vec![false; count],
        }
    }

    /// Lists the tasks by their start in the new direction, and stacks up what they need from the far end.
    #[inline(always)]
    fn turn(&mut self) {
        self.side = 1 - self.side;
        std::mem::swap(&mut self.ends, &mut self.tails);
        let steps = &self.steps[self.side];
        self.list.reverse();
        self.keyed.clear();
        self.keyed.extend(
            self.list.iter().map(|&task| u64::from(!(self.tails[task as usize] as u32)) << 32 | u64::from(task)),
        );
        // The old list, reversed, respects the links; a stable sort keeps that among tasks of no duration.
        self.keyed.sort_by_key(|key| key >> 32);
        self.list.iter_mut().zip(&self.keyed).for_each(|(task, key)| *task = *key as u32);
        self.history.clear();
        self.trial.copy_from_slice(&self.empty);
        self.front.copy_from_slice(&self.empty);
        for &task in self.list.iter().rev() {
            let (step, tail) = (&steps[task as usize], self.tails[task as usize]);
            for hold in self.holds[step.first_use as usize..step.end_use as usize].iter().rev() {
                self.history.extend_from_slice(&self.trial[hold.units()]);
                hold.take::<T, WIDTH>(&mut self.trial, tail - step.duration, tail);
            }
        }
        self.is_reached.fill(false);
        for hold in &self.holds {
            self.back[hold.units()]
                .iter_mut()
                .zip(self.trial[hold.units()].iter().rev())
                .for_each(|(lane, &need)| *lane = need);
        }
    }

    /// Widens the window to `list[from..end]`, from `list[from..reached]`.
    #[inline(always)]
    fn reach(&mut self, from: usize, reached: usize, end: usize) {
        let (steps, after) = (&mut self.steps[self.side], &self.network.sides[1 - self.side]);
        for &task in &self.list[reached..end] {
            self.is_reached[task as usize] = true;
            let step = &steps[task as usize];
            for hold in &self.holds[step.first_use as usize..step.end_use as usize] {
                let row = self.history.len() - usize::from(hold.capacity);
                self.back[hold.units()]
                    .iter_mut()
                    .zip(self.history.drain(row..).rev())
                    .for_each(|(lane, need)| *lane = need);
            }
        }
        for &task in &self.list[from..end] {
            let (links, release) = (&after.before[task as usize], after.release[task as usize]);
            let outside = links.iter().filter(|link| !self.is_reached[link.task as usize]);
            let own = if links.is_empty() || release > 0 { release } else { NO_EXIT };
            steps[task as usize].exit =
                outside.fold(own, |exit, link| exit.max(self.tails[link.task as usize] + link.lag));
        }
    }

    /// Schedules a task next, and returns its end.
    #[inline(always)]
    fn place(step: &Step, task: usize, ready: i32, holds: &[Hold], state: &mut [T], ends: &mut [i32]) -> i32 {
        let holds = &holds[step.first_use as usize..step.end_use as usize];
        let mut start = ready;
        for hold in holds {
            start = start.max(state[hold.offset as usize + usize::from(hold.amount) - 1].into());
        }
        let end = start + step.duration;
        for hold in holds {
            hold.take::<T, WIDTH>(state, start, end);
        }
        ends[task] = end;
        end
    }

    #[inline(always)]
    fn ready(&self, step: &Step, task: usize) -> i32 {
        match self.ends.get(step.predecessor as usize) {
            Some(&end) => end.max(step.release),
            None => self.network.sides[self.side].ready(task, &self.ends),
        }
    }

    #[inline(always)]
    fn run(&mut self, heat: Heat, random: &mut Random, meter: &mut Meter) -> Option<i32> {
        self.turn();
        let (count, floor) = (self.list.len(), (self.makespan - heat.softness).max(0));
        meter.spend(30 * count);
        let stride = (heat.window / tuning::WINDOW_STRIDES).max(1);
        let (mut reached, mut energy, mut makespan) = (0, 0.0, 0);
        for from in 0..count {
            let mut decoded = 0;
            if reached < count && reached < from + heat.window {
                let end = count.min(from + heat.window + random.below(stride));
                self.reach(from, reached, end);
                reached = end;
                self.moved.clear();
                (energy, decoded) = self.energy(from, reached, floor, f32::INFINITY);
            }
            {
                if self.propose(from, reached, random) {
                    let limit = energy + (heat.temperature * random.exponential()) as f32;
                    let (tried, tasks) = self.energy(from, reached, floor, limit + heat.margin);
                    decoded += tasks + 10;
                    if tried <= limit && tried.is_finite() {
                        energy = tried;
                        self.list[from..from + self.moved.len()].copy_from_slice(&self.moved);
                    }
                }
            }
            let task = self.list[from] as usize;
            let step = &self.steps[self.side][task];
            let end = Self::place(step, task, self.ready(step, task), &self.holds, &mut self.front, &mut self.ends);
            makespan = makespan.max(end + self.network.sides[1 - self.side].release[task]);
            meter.spend(
                (4 + 2 * self.chunks.len() * self.holds.len() / (count * self.resources).max(1)) * (decoded + 4),
            );
            if meter.is_halted() || makespan > T::LATEST {
                return None;
            }
        }
        self.makespan = makespan;
        Some(makespan)
    }
}

impl Hold {
    #[inline(always)]
    fn units(&self) -> Range<usize> {
        self.offset as usize..self.offset as usize + usize::from(self.capacity)
    }

    #[inline(always)]
    fn take<T: Tick, const WIDTH: usize>(&self, state: &mut [T], start: i32, end: i32) {
        if WIDTH == 1 {
            state[self.offset as usize] = T::narrow(end);
        } else {
            lanes::take(
                state,
                self.offset as usize,
                self.capacity.into(),
                self.amount.into(),
                T::narrow(start),
                T::narrow(end),
            );
        }
    }
}

impl<T: Tick, const WIDTH: usize> AnyPass for Pass<'_, T, WIDTH> {
    fn load(&mut self, ends: &mut dyn Iterator<Item = i32>) {
        self.ends.iter_mut().zip(ends).for_each(|(own, end)| *own = end);
        self.side = 0;
        self.makespan = self.ends.iter().copied().max().unwrap_or(0);
        self.list.resize(self.ranks.len(), 0);
        self.ranks.iter().zip(0..).for_each(|(&rank, task)| self.list[rank as usize] = task);
    }

    fn slide(&mut self, heat: Heat, random: &mut Random, meter: &mut Meter) -> Option<i32> {
        vectorised(
            #[inline(always)]
            || self.run(heat, random, meter),
        )
    }

    fn starts(&self) -> Vec<i32> {
        let start =
            |(step, &end): (&Step, &i32)| if self.side == 0 { end - step.duration } else { self.makespan - end };
        self.steps[0].iter().zip(&self.ends).map(start).collect()
    }
}
