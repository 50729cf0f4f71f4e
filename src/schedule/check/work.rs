//! The rules for one operation by itself: where it is fixed, its work and its limits.

use std::borrow::Cow;

use super::{Inspection, paused};
use crate::problem::instance::Time;
use crate::problem::model::Run;

impl Inspection<'_> {
    pub(super) fn check_fixed(&mut self, operation: usize) {
        let (model, run) = (self.model, self.runs[operation]);
        let Some(fixed) = &model.operations[operation].fixed else { return };
        if run.start != fixed.start {
            let (fixed, start) = (model.clock.show(fixed.start), model.clock.show(run.start));
            self.violation(operation, format_args!("it is fixed to start at {fixed}, but starts at {start}"));
        } else if let Some(end) = fixed.end.filter(|&end| end != run.end) {
            let (fixed, end) = (model.clock.show(end), model.clock.show(run.end));
            self.violation(operation, format_args!("it is fixed to end at {fixed}, but ends at {end}"));
        }
        if !fixed.modes.contains(&run.mode) {
            let position = |mode: u32| model.modes[mode as usize].position;
            let is_same_mode = fixed.modes.clone().any(|mode| position(mode) == position(run.mode));
            self.violation(
                operation,
                if is_same_mode { "it is fixed to another member" } else { "it is fixed to another mode" },
            );
        }
    }

    pub(super) fn check_work(&mut self, operation: usize) {
        let (model, Run { start, end, mode }) = (self.model, self.runs[operation]);
        let pauses =
            if start < end { paused(model, &self.hours.resources, mode, (start, end)) } else { Cow::default() };
        let is_in_load = model.resources_of(mode).any(|resource| resource.batch);
        let pausable = model.operations[operation].pausable && !is_in_load;
        if let Some(&(from, to)) = pauses.iter().find(|&&(from, to)| !pausable || from <= start || to >= end) {
            let cause = match (from <= start, pausable) {
                (true, _) => "it starts",
                (false, true) => "it ends",
                (false, false) if is_in_load => "a load does not pause, but it runs",
                (false, false) => "it is not pausable, but runs",
            };
            let tick = from.max(start);
            let mut held = model.demands_of(mode).iter().map(|demand| demand.resource as usize);
            let closed = held.find(|&resource| !self.hours.resources[resource].breaks_in((tick, to)).is_empty());
            let resource = &self.problem.resources[closed.unwrap_or_default()].id;
            return self.violation(
                operation,
                format_args!("{cause} during a break of {resource:?}, at {}", model.clock.show(tick)),
            );
        }
        let work = end - start - pauses.iter().map(|(from, to)| to - from).sum::<Time>();
        let duration = model.modes[mode as usize].duration;
        // How much longer a member of a load stays is for the load to say.
        if work < duration || (work > duration && !is_in_load) {
            let (work, duration) = (model.clock.show_length(work), model.clock.show_length(duration));
            self.violation(operation, format_args!("it gets {work} of work, but its duration is {duration}"));
        }
    }

    pub(super) fn check_limits(&mut self, index: usize) {
        let (model, run) = (self.model, self.runs[index]);
        let operation = &model.operations[index];
        let order = &model.orders[operation.order as usize];
        let firsts = [
            (0, "the start of time"),
            (model.now(operation), "`not_before`"),
            (order.release, "its order's `release`"),
            (operation.earliest_start, "its `earliest_start`"),
        ];
        let strictest = firsts.into_iter().rev().max_by_key(|&(limit, _)| limit);
        if let Some((limit, name)) = strictest.filter(|&(limit, _)| run.start < limit) {
            let (start, limit) = (model.clock.show(run.start), model.clock.show(limit));
            self.violation(index, format_args!("it starts at {start}, before {name} at {limit}"));
        }
        for (limit, name) in [(order.deadline, "its order's `deadline`"), (operation.latest_end, "its `latest_end`")] {
            if run.end > limit {
                let (end, limit) = (model.clock.show(run.end), model.clock.show(limit));
                self.violation(index, format_args!("it ends at {end}, after {name} at {limit}"));
            }
        }
    }
}
