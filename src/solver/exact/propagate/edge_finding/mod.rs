//! Overload checking and edge finding on tasks that exclude each other, in quadratic time (Carlier and Pinson, 1990;
//! Nuijten, 1994), explained by the time window that a set fills (Vilím, 2005).
//!
//! Two tasks of 4 ticks each must run between 1 and 11. A third, of 4 ticks from 0 on, cannot end by 11 as well, since
//! 12 ticks of work do not fit. So it follows both, and starts at 9 or later.
//!
//! Invariant: the rule is applied, for each task's latest end, to the set of all that must end by then; and in the mirror
//! image, for latest ends. It only speeds the search up: the pairs' Booleans already keep the tasks apart.

mod screen;

use screen::LANES;

use crate::solver::exact::LONGEST;
use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::literal::{Interval, Literal};

/// A present task's earliest start and latest end, and its place among the intervals.
#[derive(Clone, Copy, Debug)]
struct Bounds {
    earliest: i64,
    latest: i64,
    length: i64,
    index: usize,
}

#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct EdgeFinder {
    /// Forwards and mirrored, each kept sorted by earliest start from call to call.
    sides: [Vec<Interval>; 2],
    tasks: Vec<Bounds>,
    /// For each place in `tasks`, the set's work from there on, and the place at which its best completion begins.
    suffixes: Vec<(i64, usize)>,
    explanation: Vec<Literal>,
}

impl EdgeFinder {
    pub fn new(intervals: Vec<Interval>) -> Self {
        let mirrored = intervals.iter().map(|interval| interval.mirrored()).collect();
        Self { sides: [intervals, mirrored], tasks: Vec::new(), suffixes: Vec::new(), explanation: Vec::new() }
    }

    pub fn intervals(&self) -> &[Interval] {
        &self.sides[0]
    }

    pub fn propagate(&mut self, domains: &mut Domains, steps: &mut usize) -> Propagation {
        for side in 0..2 {
            // By insertion, since little has changed.
            let intervals = &mut self.sides[side];
            for mut place in 1..intervals.len() {
                while place > 0 && domains.min(intervals[place].start) < domains.min(intervals[place - 1].start) {
                    intervals.swap(place, place - 1);
                    place -= 1;
                }
            }
            let present = self.sides[side].iter().enumerate().filter(|(_, interval)| domains.is_true(interval.present));
            self.tasks.clear();
            self.tasks.extend(present.map(|(index, interval)| Bounds {
                earliest: domains.min(interval.start).into(),
                latest: domains.max(interval.end).into(),
                length: interval.length.into(),
                index,
            }));
            self.suffixes.resize(self.tasks.len(), (0, 0));
            *steps += 20 * self.tasks.len() + self.tasks.len().pow(2) / 3;
            for first in (0..self.tasks.len()).step_by(LANES) {
                let mut deadlines = [0; LANES];
                deadlines
                    .iter_mut()
                    .zip(&self.tasks[first..])
                    .for_each(|(deadline, task)| *deadline = task.latest as i32);
                let promising = screen::promising(&self.tasks, deadlines);
                for lane in (0..LANES.min(self.tasks.len() - first)).filter(|lane| promising >> lane & 1 == 1) {
                    self.filter(side, deadlines[lane].into(), domains)?;
                }
            }
        }
        Ok(())
    }

    /// Reasons about the set of tasks that must end by `deadline`.
    #[inline]
    fn filter(&mut self, side: usize, deadline: i64, domains: &mut Domains) -> Propagation {
        let (mut work, mut completion, mut begins) = (0, i64::MIN, usize::MAX);
        for (place, task) in self.tasks.iter().enumerate().rev() {
            if task.latest <= deadline {
                work += task.length;
                if task.earliest + work > completion {
                    (completion, begins) = (task.earliest + work, place);
                }
                if completion > deadline {
                    self.explain_window(side, place, deadline, completion - 1, None);
                    return domains.imply(Literal::FALSE, self.explanation.iter().copied());
                }
            }
            self.suffixes[place] = (work, begins);
        }
        let (mut fullest, mut fullest_from) = (i64::MIN, 0);
        for place in 0..self.tasks.len() {
            let (task, (work, _)) = (self.tasks[place], self.suffixes[place]);
            if task.earliest + work > fullest && work > 0 {
                (fullest, fullest_from) = (task.earliest + work, place);
            }
            if task.latest <= deadline || fullest + task.length <= deadline {
                continue;
            }
            // It cannot end within the window, so it follows all of the set that starts in it.
            let begins = self.suffixes[fullest_from].1;
            let bound = self.tasks[begins].earliest + self.suffixes[begins].0;
            let own = self.sides[side][task.index];
            if bound > i64::from(domains.min(own.start)) {
                self.explain_window(side, fullest_from, deadline, fullest + task.length - 1, Some(begins));
                self.explanation.extend([own.start.at_least(self.tasks[fullest_from].earliest as i32), own.present]);
                domains.imply(own.start.at_least(bound as i32), self.explanation.iter().copied())?;
            }
        }
        Ok(())
    }

    /// The set's tasks from `first` on start no earlier than that one, or than the one at `inner` where they follow
    /// it, and end by `limit`.
    fn explain_window(&mut self, side: usize, first: usize, deadline: i64, limit: i64, inner: Option<usize>) {
        let limit = limit.min(LONGEST.into()) as i32;
        self.explanation.clear();
        for (place, task) in self.tasks.iter().enumerate().skip(first).filter(|(_, task)| task.latest <= deadline) {
            let interval = self.sides[side][task.index];
            let from = self.tasks[inner.filter(|&inner| place >= inner).unwrap_or(first)].earliest;
            self.explanation.extend([
                interval.start.at_least(from as i32),
                interval.end.at_most(limit),
                interval.present,
            ]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::exact::testing::{stored_reason, task, window};

    fn propagated(windows: [(i32, i32); 3]) -> Option<(Domains, [Interval; 3])> {
        let mut domains = Domains::new();
        let tasks = windows.map(|window| task(&mut domains, 4, window));
        EdgeFinder::new(tasks.to_vec()).propagate(&mut domains, &mut 0).ok()?;
        Some((domains, tasks))
    }

    #[test]
    fn a_task_that_does_not_fit_beside_a_set_follows_all_of_it() {
        let (domains, [a, b, last]) = propagated([(1, 11), (1, 11), (0, 30)]).unwrap();
        assert_eq!(window(&domains, last), (9, 30));
        let within = |task: Interval| [task.start.at_least(1), task.end.at_most(11)];
        assert_eq!(stored_reason(&domains, last.start.at_least(9)), [within(a), within(b)].concat());
    }

    #[test]
    fn in_the_mirror_image_it_precedes_the_set() {
        let (domains, [.., first]) = propagated([(19, 29), (19, 29), (0, 30)]).unwrap();
        assert_eq!(window(&domains, first), (0, 21));
    }

    #[test]
    fn a_set_fails_exactly_where_its_work_exceeds_its_window() {
        assert!(propagated([(1, 12); 3]).is_none());
        let (domains, tasks) = propagated([(1, 13); 3]).unwrap();
        assert_eq!(tasks.map(|task| window(&domains, task)), [(1, 13); 3]);
    }
}
