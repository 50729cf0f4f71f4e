//! Overload checking and edge finding on tasks that exclude each other, in quadratic time (Carlier and Pinson;
//! Nuijten), explained by the time window that a set fills (Vilím).

use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::literal::{Interval, Literal};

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
            self.sides[side].sort_by_key(|interval| domains.min(interval.start));
            let present = self.sides[side].iter().enumerate().filter(|(_, interval)| domains.is_true(interval.present));
            self.tasks.clear();
            self.tasks.extend(present.map(|(index, interval)| Bounds {
                earliest: domains.min(interval.start).into(),
                latest: domains.max(interval.end).into(),
                length: interval.length.into(),
                index,
            }));
            self.suffixes.resize(self.tasks.len(), (0, 0));
            *steps += 10 * self.tasks.len() + 2 * self.tasks.len().pow(2);
            let longest = self.tasks.iter().map(|task| task.length).max().unwrap_or(0);
            for place in 0..self.tasks.len() {
                self.filter(side, self.tasks[place].latest, longest, domains)?;
            }
        }
        Ok(())
    }

    /// Reasons about the set of tasks that must end by `deadline`.
    #[inline]
    fn filter(&mut self, side: usize, deadline: i64, longest: i64, domains: &mut Domains) -> Propagation {
        let (mut work, mut completion) = (0, i64::MIN);
        for task in self.tasks.iter().rev() {
            let is_in = task.latest <= deadline;
            work += if is_in { task.length } else { 0 };
            completion = completion.max(if is_in { task.earliest + work } else { i64::MIN });
        }
        if completion + longest <= deadline {
            return Ok(());
        }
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
        let limit = limit.min(crate::solver::exact::LONGEST.into()) as i32;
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
