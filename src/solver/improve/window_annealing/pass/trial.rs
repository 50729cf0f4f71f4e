//! Proposes a change within the window, and prices it.

use super::Pass;
use crate::solver::improve::lanes::Tick;
use crate::solver::support::Random;
use crate::solver::tuning;

impl<T: Tick, const WIDTH: usize> Pass<'_, T, WIDTH> {
    /// The energy of the window with `moved` in place of its first tasks, and how many tasks it took to know: the
    /// length of the vector of excesses over `floor`, of all the paths that leave the window. It gives up, with an
    /// infinite energy, once that is sure or very likely to exceed `limit`.
    #[inline(always)]
    pub(super) fn energy(&mut self, from: usize, end: usize, floor: i32, limit: f32) -> (f32, usize) {
        self.trial.copy_from_slice(&self.front);
        let steps = &self.steps[self.side];
        let longest = (floor as f32 + limit).min(T::LATEST as f32) as i32;
        let (mut squares, changed) = (0.0, self.moved.len());
        for place in 0..end - from {
            let task = if place < changed { self.moved[place] } else { self.list[from + place] } as usize;
            let step = &steps[task];
            let end = Self::place(step, task, self.ready(step, task), &self.holds, &mut self.trial, &mut self.ends);
            let beyond = if place < changed { step.exit.max(0) } else { self.tails[task] - step.duration };
            if end + beyond > longest {
                return (f32::INFINITY, place);
            }
            let excess = (end + step.exit - floor).max(0) as f32;
            squares += excess * excess;
        }
        let mut sums = [0.0f32; WIDTH];
        let (floor, below) = (T::narrow(floor), T::narrow(-floor));
        for &chunk in &self.chunks {
            let (trial, back) = (&self.trial[chunk..][..WIDTH], &self.back[chunk..][..WIDTH]);
            for lane in 0..WIDTH {
                let excess = trial[lane].plus(back[lane]).max(floor).plus(below).into() as f32;
                sums[lane] += excess * excess;
            }
        }
        ((squares + sums.iter().sum::<f32>()).sqrt(), end - from + self.chunks.len() / 2)
    }

    /// Fills `moved` with a new order for the window's first tasks, in which the first of them and a rival for one of
    /// its resources have changed places.
    #[inline(always)]
    pub(super) fn propose(&mut self, from: usize, end: usize, random: &mut Random) -> bool {
        let (steps, window) = (&self.steps[self.side], &self.list[from..end]);
        let mask = steps[window[0] as usize].mask;
        let mut bits = random.bits();
        let is_pull = bits & 1 == 0;
        let stop = tuning::WINDOW_RIVAL_SIXTEENTHS;
        let is_rival = |&task: &u32| {
            steps[task as usize].mask & mask != 0 && {
                bits = bits.rotate_right(4);
                bits & 15 < stop
            }
        };
        let Some(distance) = window[1..].iter().position(is_rival).map(|place| place + 1) else { return false };
        let span = &window[..=distance];
        // The mover takes along whatever the links tie to it.
        let ties = &self.network.sides[if is_pull { 1 - self.side } else { self.side }].before;
        self.moved.clear();
        self.carried.clear();
        for step in 0..=distance {
            let task = span[if is_pull { distance - step } else { step }];
            if step == 0 || ties[task as usize].iter().any(|link| self.is_carried[link.task as usize]) {
                self.is_carried[task as usize] = true;
                self.carried.push(task);
            } else {
                self.moved.push(task);
            }
        }
        let passes = !self.is_carried[span[if is_pull { 0 } else { distance }] as usize];
        self.carried.iter().for_each(|&task| self.is_carried[task as usize] = false);
        self.moved.extend(&self.carried);
        if is_pull {
            self.moved.reverse();
        }
        passes
    }
}
