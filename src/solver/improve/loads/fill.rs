//! Chooses the tasks that go into an oven together with the longest one that waits.
//!
//! A load lasts as long as its longest member, so it wastes least where the sum of size × length is highest. That is a
//! knapsack whose best items are the longest, and a depth-first search solves it exactly unless it runs out of steps.

use super::ovens::{OvenId, Ovens};
use crate::solver::tuning;

#[derive(Default)]
pub(super) struct Filler {
    /// Places in the list, with the room and the area that were left before each was taken.
    path: Vec<(usize, i64, f64)>,
    best: Vec<usize>,
    /// Work since it was last taken.
    pub steps: usize,
}

impl Filler {
    /// Moves a load from `waiting`, which has one family and the longest first, into `load`. The load is empty where
    /// the oven takes none of them.
    pub fn fill(&mut self, ovens: &Ovens, oven: OvenId, waiting: &mut Vec<u32>, load: &mut Vec<u32>) {
        self.search(ovens, oven, waiting);
        load.clear();
        load.extend(self.best.iter().rev().map(|&place| waiting.remove(place)));
    }

    fn search(&mut self, ovens: &Ovens, oven: OvenId, waiting: &[u32]) {
        let item = |place: usize| Some((ovens.way(waiting[place], oven)?.size, ovens.length(waiting[place])));
        let (mut next, mut room, mut area) = (0, ovens.all[oven].capacity, 0.0);
        let (mut best_area, mut dropped, last_step) = (0.0, None, self.steps + waiting.len() + tuning::FILL_STEPS);
        self.path.clear();
        self.best.clear();
        loop {
            while next < waiting.len() && area + room as f64 * ovens.length(waiting[next]) as f64 > best_area {
                // A twin of the task that was just taken out would only give the same loads again.
                if let Some((size, length)) = item(next).filter(|&item| item.0 <= room && Some(item) != dropped) {
                    self.path.push((next, room, area));
                    (room, area) = (room - size, area + size as f64 * length as f64);
                    dropped = None;
                }
                (next, self.steps) = (if room == 0 { waiting.len() } else { next + 1 }, self.steps + 1);
            }
            if area > best_area {
                best_area = area;
                self.best.clear();
                self.best.extend(self.path.iter().map(|step| step.0));
            }
            let Some(last) = self.path.pop().filter(|_| !self.path.is_empty() && self.steps < last_step) else {
                return;
            };
            (next, room, area, dropped) = (last.0 + 1, last.1, last.2, item(last.0));
        }
    }
}
