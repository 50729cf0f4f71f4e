//! A flow line: single machines that all orders pass in one sequence. One machine is a line too, and so is a line
//! without waiting, since there each order starts a fixed delay after the one before it (Piehler, 1960).

use rustc_hash::FxHashMap;

use super::routes::{Charge, Route, RouteId, Routes, Step};
use crate::solver::support::{IndexVec, TypedIndex};

/// Setups are tabulated for every pair of classes, up to this many cells.
const MOST_SETUPS: usize = 2_000_000;

/// An order on the line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Job {
    pub release: i32,
    pub delivery: i32,
    /// Orders of one class need the same setups.
    pub class: usize,
    pub charge: Charge,
}

pub(super) struct Line<'a> {
    pub routes: Routes<'a>,
    pub machines: usize,
    pub jobs: IndexVec<RouteId, Job>,
    /// By order and machine; 0 where it skips one.
    work: Vec<i32>,
    /// By class before, class after and machine. Without waiting, that back to [`Self::IDLE`] is the last order's length.
    setups: Vec<i32>,
    classes: usize,
    stages: Vec<usize>,
}

impl<'a> Line<'a> {
    /// The class of the line before its first order.
    pub const IDLE: usize = 0;

    pub fn new(routes: &Routes<'a>) -> Option<Self> {
        let stages = routes.stages().filter(|stages| stages.iter().all(|&stage| routes.capacities[stage] == 1))?;
        let is_rigid = routes.is_no_wait && stages.len() > 1;
        let mut known = FxHashMap::default();
        let mut examples: Vec<&Route> = Vec::new();
        let mut jobs = IndexVec::default();
        for (id, route) in routes.routes.enumerated() {
            let with_setups = route.steps.iter().filter(|step| routes.setups[step.resource].is_some());
            let families: Vec<_> = with_setups.map(|step| (step.resource, step.family)).collect();
            let class = *known.entry((is_rigid.then_some(id), families)).or_insert_with(|| {
                examples.push(route);
                examples.len()
            });
            let delivery = if is_rigid { route.length } else { route.delivery() };
            jobs.push(Job { release: route.release, delivery, class, charge: route.charge });
        }
        let (classes, machines) = (examples.len() + 1, if is_rigid { 1 } else { stages.len() });
        let skips = routes.routes.iter().any(|route| route.steps.len() < stages.len());
        if classes * classes * stages.len() > MOST_SETUPS * if is_rigid { 4 } else { 1 } || (is_rigid && skips) {
            return None;
        }
        let by_stage = |route: &Route| -> Vec<Option<Step>> {
            let mut steps = route.steps.iter().copied().peekable();
            stages.iter().map(|&stage| steps.next_if(|step| step.resource == stage)).collect()
        };
        let rows: Vec<_> = [vec![None; stages.len()]].into_iter().chain(examples.into_iter().map(by_stage)).collect();
        let mut setups = Vec::with_capacity(classes * classes * machines);
        for (before, after) in (0..classes).flat_map(|before| (0..classes).map(move |after| (before, after))) {
            if is_rigid && after == Self::IDLE {
                setups.push(before.checked_sub(1).map_or(0, |order| routes.routes[RouteId::from_index(order)].length));
                continue;
            }
            let (before, after) = (&rows[before], &rows[after]);
            let gaps = before.iter().zip(after).map(|(before, after)| {
                let Some(after) = after else { return 0 };
                let clearance = before.map_or(0, |before| before.offset + before.work) - after.offset;
                routes.setup(before.map(|before| before.family), after) + if is_rigid { clearance } else { 0 }
            });
            if is_rigid { setups.extend(gaps.max()) } else { setups.extend(gaps) }
        }
        let work = if is_rigid {
            vec![0; jobs.len()]
        } else {
            routes.routes.iter().flat_map(by_stage).map(|step| step.map_or(0, |step| step.work)).collect()
        };
        Some(Self { routes: routes.clone(), machines, jobs, work, setups, classes, stages })
    }

    #[inline(always)]
    pub fn work(&self, job: RouteId) -> &[i32] {
        &self.work[job.index() * self.machines..][..self.machines]
    }

    #[inline(always)]
    pub fn setups(&self, before: usize, after: usize) -> &[i32] {
        &self.setups[(before * self.classes + after) * self.machines..][..self.machines]
    }

    pub fn classes(&self) -> usize {
        self.classes
    }

    pub fn has_setups(&self) -> bool {
        self.routes.has_setups() || self.routes.is_no_wait
    }

    /// Takes when each machine comes free to when it does after one more order. Returns that order's end.
    #[inline(always)]
    pub fn append(&self, free: &[i32], before: usize, job: RouteId, next: &mut [i32]) -> i32 {
        let own = &self.jobs[job];
        let mut end = own.release;
        let (free, setups, work) =
            (&free[..next.len()], &self.setups(before, own.class)[..next.len()], &self.work(job)[..next.len()]);
        for (machine, next) in next.iter_mut().enumerate() {
            end = end.max(free[machine] + setups[machine]) + work[machine];
            *next = end;
        }
        end + own.delivery
    }

    pub fn starts(&self, sequence: &[RouteId]) -> Vec<(Step, i32)> {
        let (mut free, mut ends) = (vec![0; self.machines], vec![0; self.machines]);
        let (mut starts, mut before) = (Vec::new(), Self::IDLE);
        for &job in sequence {
            self.append(&free, before, job, &mut ends);
            let mut stage_ends = self.stages.iter().zip(&ends);
            starts.extend(self.routes.routes[job].steps.iter().filter_map(|&step| {
                if self.machines < self.stages.len() {
                    return Some((step, ends[0] + step.offset));
                }
                stage_ends.find(|(stage, _)| **stage == step.resource).map(|(_, end)| (step, end - step.work))
            }));
            before = self.jobs[job].class;
            std::mem::swap(&mut free, &mut ends);
        }
        starts
    }
}
