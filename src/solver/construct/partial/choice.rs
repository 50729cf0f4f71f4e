//! Choosing a task's mode and place.

use super::Partial;
use super::booking::Refusal;
use super::estimate::Estimate;
use crate::problem::instance::{NEVER, Placement, Point, Time};
use crate::solver::model::Ready;
use crate::solver::support::TypedIndex;

/// What a search asks of a task. A wish that cannot be granted is overlooked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::solver) struct Wish {
    pub not_before: Time,
    pub mode: Option<u32>,
    /// The mode is kept without a look at the others if it ends by then.
    pub good_end: Time,
    pub load: LoadWish,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::solver) enum LoadWish {
    /// The last load waits for it, or grows for it, where that seems to pay.
    #[default]
    Cheapest,
    /// It does so wherever it can.
    Shared,
    /// It changes no load.
    Modest,
}

impl Wish {
    /// That mode, however late it runs.
    pub fn for_mode(mode: Option<u32>, not_before: Time) -> Self {
        Self { not_before, mode, good_end: NEVER, load: LoadWish::default() }
    }
}

/// A task cannot be placed unless the one before it, which blocks a resource, moves.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver::construct) struct Jam {
    pub resource: u32,
    /// When the resource is free again, and when the task would start.
    pub until: Time,
    pub start: Time,
}

#[derive(Clone, Copy, Debug)]
struct Candidate {
    run: Placement,
    /// Less is better: whether it breaks a limit, and its price in ticks.
    grade: (Time, Time),
}

/// After many refusals the steps double, so that the tries are few however long the horizon is.
fn least_step(attempt: u32) -> Time {
    1 << (attempt.saturating_sub(32) / 4).min(58)
}

impl Partial<'_> {
    /// Puts a task in its best place from `ready` on. Fails without a jam where it has none.
    pub(in crate::solver::construct) fn place(
        &mut self,
        task: u32,
        mut ready: Ready,
        wish: Wish,
    ) -> Result<(), Option<Jam>> {
        ready.raise(Point::Start, wish.not_before.min(self.layout.latest_wish(task)));
        // The modes that were refused, each with the start from which it is worth another try.
        let mut refused: Vec<(u32, Time)> = Vec::new();
        for attempt in 0.. {
            let run = self.best_candidate(task, ready, wish, &refused).ok_or(None)?;
            if self.layout.has_ovens && self.regroup(task, run, ready, wish.load) {
                return Ok(());
            }
            let mark = self.mark();
            let Err(refusal) = self.put(task, run) else { return Ok(()) };
            self.roll_back(mark);
            match refusal {
                Refusal::Blocked { resource, until } => return Err(Some(Jam { resource, until, start: run.start })),
                Refusal::Later(start) => {
                    refused.retain(|&(mode, _)| mode != run.mode);
                    refused.push((run.mode, start.max(run.start + least_step(attempt))));
                }
            }
        }
        Err(None)
    }

    fn best_candidate(&mut self, task: u32, ready: Ready, wish: Wish, refused: &[(u32, Time)]) -> Option<Placement> {
        let modes = self.instance.tasks[task.index()].modes.clone();
        let ready_for = |mode: u32| {
            let retry = refused.iter().find(|own| own.0 == mode);
            Ready { start: retry.map_or(ready.start, |own| own.1), ..ready }
        };
        let mut best = wish.mode.and_then(|mode| self.candidate(task, mode, ready_for(mode), None));
        if best.is_some_and(|wished| wished.grade.0 == 0 && wished.run.end <= wish.good_end) {
            return best.map(|best| best.run);
        }
        for mode in modes.filter(|&mode| Some(mode) != wish.mode) {
            let Some(new) = self.candidate(task, mode, ready_for(mode), best) else { continue };
            let is_better = |old: Candidate| match new.grade.cmp(&old.grade) {
                std::cmp::Ordering::Equal => {
                    Some(old.run.mode) != wish.mode && self.idling(new.run) < self.idling(old.run)
                }
                order => order.is_lt(),
            };
            if best.is_none_or(is_better) {
                best = Some(new);
            }
        }
        best.map(|best| best.run)
    }

    /// `None` also where it cannot beat a rival.
    fn candidate(&mut self, task: u32, mode: u32, ready: Ready, rival: Option<Candidate>) -> Option<Candidate> {
        let (instance, layout) = (self.instance, self.layout);
        let ready = self.ready_in(task, mode, ready)?;
        let in_ticks = |cost: i64| (cost as f64 / layout.cost_of_a_tick).min(NEVER as f64 / 8.0) as Time;
        // A tick of work counts twice: it ends the task later, and holds up others.
        let burden = instance.modes[mode.index()].duration + layout.detours[mode]?;
        let last_end = rival.filter(|rival| rival.grade.0 == 0).map_or(NEVER, |rival| rival.grade.1 - burden);
        let Estimate { run, setup_ticks } = self.alone_or_joined(task, mode, ready, last_end)?;
        let setup_ticks = setup_ticks.max(0);
        let cost = instance.task_cost(task, run).saturating_add(instance.objective.total_setup_time * setup_ticks);
        let price = run.end + burden + setup_ticks + if cost > 0 { in_ticks(cost) } else { 0 };
        let excess = if layout.has_limits { self.excess(task, run) } else { 0 };
        Some(Candidate { run, grade: (excess, price) })
    }

    #[inline]
    fn alone_or_joined(&mut self, task: u32, mode: u32, ready: Ready, last_end: Time) -> Option<Estimate> {
        let alone = self.estimate(task, mode, ready, last_end);
        let last_start = alone.map_or(last_end, |alone| alone.run.start);
        let joined = if self.layout.has_ovens { self.joinable(task, mode, ready, last_start) } else { None };
        joined.or(alone)
    }

    /// How long a run's resources stand idle before it. Of equal places, the snuggest leaves most to others.
    fn idling(&self, run: Placement) -> Time {
        let demands = self.instance.demands_of(run.mode).iter();
        demands.map(|own| run.start - self.profiles[own.resource].free_since(run.start, own.amount).max(0)).sum()
    }

    /// Puts a task at the start and in the mode of a run, if that breaks no rule. In an oven it ends with the load.
    pub fn keep(&mut self, task: u32, mut run: Placement) -> bool {
        if let Some(oven) = self.instance.oven_of(run.mode) {
            let own_end = run.start + self.instance.modes[run.mode.index()].duration;
            let load = self.loads[oven].get(self.place_of(oven, run.start)).filter(|load| load.start == run.start);
            run.end = load.map_or(own_end, |load| load.release.max(own_end));
            if self.instance.calendar_of(run.mode).closed_within((run.start, run.end)).next().is_some() {
                return false;
            }
        }
        let (mark, ready) = (self.mark(), self.ready(task));
        let is_kept =
            self.ready_in(task, run.mode, ready).is_some_and(|ready| ready.start <= run.start && ready.end <= run.end)
                && run.end <= self.instance.horizon
                && self.excess(task, run) == 0
                && self.borrowed_until(task, run).is_none()
                && self.put(task, run).is_ok();
        if !is_kept {
            self.roll_back(mark);
        }
        is_kept
    }

    /// Puts a task in its first place in a mode from a tick on, whatever the tasks after it need. Says whether it has
    /// one; it has none where the task before it cannot block for so long.
    pub fn place_from(&mut self, task: u32, mode: u32, start: Time) -> bool {
        self.place_within(task, mode, start, NEVER)
    }

    /// The same, where it must end by a tick.
    pub fn place_within(&mut self, task: u32, mode: u32, start: Time, last_end: Time) -> bool {
        let mut ready = self.ready(task);
        ready.raise(Point::Start, start);
        for attempt in 0.. {
            let own = self.ready_in(task, mode, ready);
            let Some(Estimate { run, .. }) = own.and_then(|own| self.alone_or_joined(task, mode, own, last_end)) else {
                break;
            };
            if run.end > last_end {
                break;
            }
            let mark = self.mark();
            let Err(refusal) = self.put(task, run) else { return true };
            self.roll_back(mark);
            let Refusal::Later(later) = refusal else { break };
            ready.start = later.max(run.start + least_step(attempt));
        }
        false
    }
}
