//! Overload checking and edge finding on tasks that exclude each other, in quadratic time (Carlier and Pinson;
//! Nuijten), explained by the time window that a set fills (Vilím).

use crate::solver::exact::LONGEST;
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
                let suspects = suspects(&self.tasks, deadlines);
                for lane in (0..LANES.min(self.tasks.len() - first)).filter(|lane| suspects >> lane & 1 == 1) {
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

/// Deadlines screened at once.
const LANES: usize = 8;

/// A bit for each deadline whose set may lead to a deduction. Without vector instructions, all may.
#[inline]
fn suspects(tasks: &[Bounds], deadlines: [i32; LANES]) -> u32 {
    #[cfg(target_arch = "x86_64")]
    if crate::solver::support::vector::has_avx2() {
        // SAFETY: the processor has AVX2.
        return unsafe { suspects_avx2(tasks, deadlines) };
    }
    let _ = (tasks, deadlines);
    u32::MAX
}

/// The tests of [`EdgeFinder::filter`], a deadline to a lane. Sums can wrap only in a lane that is already marked.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn suspects_avx2(tasks: &[Bounds], [a, b, c, d, e, f, g, h]: [i32; LANES]) -> u32 {
    use std::arch::x86_64::*;
    let (deadlines, never) = (_mm256_setr_epi32(a, b, c, d, e, f, g, h), _mm256_set1_epi32(i32::MIN));
    let spread = |task: &Bounds| {
        let is_out = _mm256_cmpgt_epi32(_mm256_set1_epi32(task.latest as i32), deadlines);
        (_mm256_set1_epi32(task.earliest as i32), _mm256_set1_epi32(task.length as i32), is_out)
    };
    let (mut work, mut completion) = (_mm256_setzero_si256(), never);
    for task in tasks.iter().rev() {
        let (earliest, length, is_out) = spread(task);
        work = _mm256_add_epi32(work, _mm256_andnot_si256(is_out, length));
        completion = _mm256_max_epi32(completion, _mm256_blendv_epi8(_mm256_add_epi32(earliest, work), never, is_out));
    }
    let (mut marked, mut fullest) = (_mm256_cmpgt_epi32(completion, deadlines), never);
    for task in tasks {
        let (earliest, length, is_out) = spread(task);
        fullest = _mm256_max_epi32(fullest, _mm256_add_epi32(earliest, work));
        let overflows = _mm256_cmpgt_epi32(fullest, _mm256_sub_epi32(deadlines, length));
        marked = _mm256_or_si256(
            marked,
            _mm256_and_si256(_mm256_and_si256(is_out, overflows), _mm256_cmpgt_epi32(completion, earliest)),
        );
        work = _mm256_sub_epi32(work, _mm256_andnot_si256(is_out, length));
    }
    _mm256_movemask_ps(_mm256_castsi256_ps(marked)) as u32
}
