//! What windows, links, handovers, agreements and materials allow a task, given the placed ones.

use super::Partial;
use crate::problem::instance::{Flow, Handover, NEVER, Placement, Point, Time};
use crate::solver::model::Ready;
use crate::solver::support::TypedIndex;

impl Partial<'_> {
    pub(super) fn run_of(&self, task: u32) -> Option<Placement> {
        Some(self.slots[task].run).filter(|_| self.slots[task].is_placed)
    }

    /// What holds in any mode.
    pub fn ready(&self, task: u32) -> Ready {
        let model = self.layout.model;
        let mut ready = model.released(task.index());
        for link in &model.incoming[task.index()] {
            self.run_of(link.from).inspect(|from| ready.raise(link.to_point, from.at(link.from_point) + link.lag));
        }
        for handover in self.layout.leaving[task.index()].iter().filter(|own| own.has_limit() && own.lots <= 1) {
            let waiting = &self.instance.calendars[handover.calendar.index()];
            let soonest = |to: Placement| waiting.first_at(waiting.clock(to.at(handover.to_point)) - handover.max_lag);
            self.run_of(handover.to).inspect(|&to| ready.raise(handover.from_point, soonest(to)));
        }
        ready
    }

    /// What a mode adds to that; `None` where the task cannot have it.
    pub fn ready_in(&mut self, task: u32, mode: u32, mut ready: Ready) -> Option<Ready> {
        let plant = &self.instance.plant;
        self.layout.detours[mode]?;
        let agrees = plant.agreements.get(mode).iter().all(|said| {
            let (value, tasks) = self.agreed[said.topic];
            tasks == 0 || value == said.value
        });
        if !agrees || self.waste(task, mode).any(|(material, waste)| waste > self.surplus[material].max(0)) {
            return None;
        }
        ready.raise(Point::Start, plant.start_window(mode).earliest);
        if self.skips_crowds && self.layout.latest_ends[task] >= NEVER / 2 {
            let floors = self.instance.demands_of(mode).iter().map(|demand| self.floors[demand.resource]);
            ready.start = floors.fold(ready.start, Time::max);
        }
        for handover in &self.layout.arriving[task.index()] {
            if let Some(from) = self.run_of(handover.from) {
                self.steps += 10 * handover.lots.index();
                ready.raise(handover.to_point, handover.window(self.instance, from, mode).earliest);
            }
        }
        for &Flow { material, taken, given } in plant.flows.get(mode).iter().filter(|_| !self.layout.is_pinned(task)) {
            if taken > given {
                let from = self.levels[material].lasts_from(ready.start, taken - given, &mut self.steps);
                ready.raise(if given == 0 { Point::Start } else { Point::End }, from);
            }
        }
        (ready.start.max(ready.end) < NEVER).then_some(ready)
    }

    /// By how many ticks a run of a task would be too late for its windows, and for the placed tasks around it.
    pub fn excess(&self, task: u32, run: Placement) -> Time {
        let overdue = self.layout.arriving[task.index()].iter().filter(|handover| handover.has_limit());
        let overdue = overdue.filter_map(|own| Some(self.overdue(own, self.run_of(own.from)?, run)));
        overdue.fold(self.own_excess(task, run), Time::saturating_add)
    }

    /// The ticks by which a placed task breaks its windows, and the links and handovers that come from it.
    pub fn violation(&self, task: u32) -> Time {
        self.run_of(task).map_or(0, |run| self.own_excess(task, run))
    }

    fn own_excess(&self, task: u32, run: Placement) -> Time {
        let (instance, limits) = (self.instance, &self.instance.tasks[task.index()]);
        let latest_start = limits.start.latest.min(instance.plant.start_window(run.mode).latest);
        let late = (run.start - latest_start).max(run.end - limits.end.latest).max(0);
        let links = self.layout.model.outgoing[task.index()].iter().filter_map(|link| {
            Some((run.at(link.from_point) + link.lag - self.run_of(link.to)?.at(link.to_point)).max(0))
        });
        let handovers = self.layout.leaving[task.index()].iter().filter_map(|handover| {
            let to = self.run_of(handover.to)?;
            let (window, point) = (handover.window(instance, run, to.mode), to.at(handover.to_point));
            Some((window.earliest - point).max(point - window.latest).max(0))
        });
        links.chain(handovers).fold(late, Time::saturating_add)
    }

    /// The open ticks by which `to` comes too late.
    pub(super) fn overdue(&self, handover: &Handover, from: Placement, to: Placement) -> Time {
        let (latest, waiting) =
            (handover.window(self.instance, from, to.mode).latest, &self.instance.calendars[handover.calendar.index()]);
        (waiting.clock(to.at(handover.to_point)) - waiting.clock(latest)).max(0)
    }
}
