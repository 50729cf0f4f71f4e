//! From a [`Model`] to the solver's [`Instance`], and a solution back.

mod calendars;
mod chains;
mod coverage;
mod earliest;
mod enough;
mod facts;
mod far_ends;
mod holding;
mod horizon;
mod links;
mod materials;
mod omissions;
mod orders;
mod overflow;
mod reach;
mod scope;
mod tasks;

use calendars::Calendars;
pub(crate) use omissions::{Omission, Omitted};
pub(crate) use reach::Reach;
use scope::Presence;

use super::instance::{self, Column, Extras, Instance, NEVER, Placement, Point, Task, Time, Window};
use super::model::{Changeover, Model, OpenTicks, Operation, Run, Span, Timetable, overlapping};
use super::{Error, Limits};

#[derive(Debug, Default)]
pub(crate) struct Compiled {
    /// The operations that are not facts come first among its tasks, in their own order. Helpers follow.
    pub instance: Instance,
    /// For each resource, the instance's calendar that has its own breaks.
    pub own_calendars: Vec<u32>,
    /// What the instance leaves out that a better schedule might need.
    pub omissions: Vec<Omission>,
    /// Where its breaks and capacities are exact, in its own ticks.
    exact: Vec<Span>,
    /// For each operation that is not a fact, and whose order is not excluded.
    task_of: Vec<Option<u32>>,
    /// For each mode of those tasks, its index in the model.
    mode_source: Vec<u32>,
    /// By order.
    presences: Vec<Presence>,
    /// No setup counts from an earlier tick of the instance.
    first_setup: Time,
}

/// `reach` says where shifts are unrolled, and which far ends are awaited.
pub(crate) fn compile(model: &Model, reach: &Reach, limits: &Limits) -> Result<Compiled, Error> {
    let (earliest, blocks) = (earliest::starts(model), model.blocks());
    let origin = earliest::origin(model, &earliest, &blocks);
    let spans = reach.spans_from(earliest::first_needed(model, origin));
    let availability = model.availability(&spans, limits)?;

    let mut compiled = Compiled {
        instance: Instance { origin, objective: model.objective, ..Instance::default() },
        task_of: Vec::with_capacity(model.operations.len()),
        mode_source: Vec::with_capacity(model.modes.len()),
        presences: scope::presences(model),
        first_setup: if model.setups_hold_resources() { 0 } else { -NEVER },
        ..Compiled::default()
    };
    compiled.exact = spans.iter().map(|&(from, to)| (compiled.local(from), compiled.local(to))).collect();
    let (mut calendars, mut open) = (Calendars::new(&availability, &spans, origin, limits), OpenTicks::new(limits));
    compiled.add_tasks(model, &earliest, &mut calendars)?;
    drop(earliest);
    compiled.add_orders(model);
    compiled.add_materials(model);
    compiled.instance.links.reserve(model.operations.len() + model.precedences.len());
    compiled.add_chains(model, &mut calendars, &mut open, limits)?;
    compiled.add_precedences(model, &mut calendars, &mut open)?;
    compiled.add_followers(model);
    let is_exact = compiled.add_resources(model, &availability, &blocks, &mut calendars)?;
    (compiled.instance.calendars, compiled.own_calendars) = calendars.finish();
    compiled.drop_unread_families();
    compiled.drop_idle_terms();
    if !is_exact || !model.ways.abridged.is_empty() {
        compiled.omit_choices(model);
    }
    compiled.set_horizon(model, reach)?;
    compiled.admit_pauses(limits)?;
    Ok(compiled)
}

impl Compiled {
    /// A tick of the request as one of the instance.
    fn local(&self, tick: Time) -> Time {
        if tick >= NEVER { NEVER } else { tick - self.instance.origin }
    }

    fn window(&mut self, task: u32, point: Point) -> &mut Window {
        let task = &mut self.instance.tasks[task as usize];
        match point {
            Point::Start => &mut task.start,
            Point::End => &mut task.end,
        }
    }

    /// Refuses now what could not be written out later: a schedule with too many pauses.
    fn admit_pauses(&self, limits: &Limits) -> Result<(), Error> {
        let instance = &self.instance;
        let most_breaks = instance.calendars.iter().map(|calendar| calendar.breaks().len()).max().unwrap_or(0);
        if most_breaks.saturating_mul(instance.tasks.len()) <= limits.expansion {
            return Ok(());
        }
        let pauses = |task: &Task, mode: u32| {
            let calendar = instance.calendar_of(mode);
            let run = calendar.earliest_run(task.start.earliest, instance.modes[mode as usize].duration, true);
            overlapping(calendar.breaks(), run).len()
        };
        let pausable = instance.tasks.iter().filter(|task| task.pausable);
        let fewest = pausable.filter_map(|task| task.modes.clone().map(|mode| pauses(task, mode)).min());
        limits.admit_expansion(fewest.sum(), "pauses in its schedule")
    }

    /// One an operation, facts included.
    pub fn runs(&self, model: &Model, placements: &[Placement]) -> Vec<Run> {
        let origin = self.instance.origin;
        let run = |(operation, task): (&Operation, &Option<u32>)| match task {
            Some(task) => {
                let Placement { start, end, mode } = placements[*task as usize];
                Run { start: origin + start, end: origin + end, mode: self.mode_source[mode as usize] }
            }
            None => operation.fact().unwrap_or(Run { start: 0, end: 0, mode: operation.modes.start }),
        };
        model.operations.iter().zip(&self.task_of).map(run).collect()
    }

    pub fn timetable(&self, model: &Model, placements: &[Placement], extras: &Extras) -> Timetable {
        let mut timetable = Timetable { runs: self.runs(model, placements), ..Timetable::default() };
        for ((order, &presence), index) in model.orders.iter().zip(&self.presences).zip(0..) {
            timetable.left_out.set(index, presence == Presence::Excluded || extras.left_out.get(index));
            for operation in order.operations.clone().filter(|_| extras.left_out.get(index)) {
                let run = &mut timetable.runs[operation as usize];
                (run.start, run.end) = (0, 0);
            }
        }
        if !extras.changeovers.is_empty() {
            let operations: Vec<u32> =
                self.task_of.iter().zip(0..).filter_map(|(task, index)| task.and(Some(index))).collect();
            let origin = self.instance.origin;
            let in_model = |&instance::Changeover { resource, start, end, task }| {
                Some(Changeover {
                    operation: *operations.get(task as usize)?,
                    resource,
                    start: origin + start,
                    end: origin + end,
                })
            };
            timetable.changeovers = extras.changeovers.iter().filter_map(in_model).collect();
        }
        timetable
    }

    /// For a hint. It drops the changeovers of what is no task, and keeps the orders that must stay.
    pub fn extras(&self, changeovers: &[Changeover], left_out: &Column<bool>) -> Extras {
        let in_instance = |&Changeover { operation, resource, start, end }| {
            let task = self.task_of[operation as usize]?;
            Some(instance::Changeover { resource, start: self.local(start), end: self.local(end), task })
        };
        let mut extras =
            Extras { changeovers: changeovers.iter().filter_map(in_instance).collect(), ..Extras::default() };
        for (&presence, order) in self.presences.iter().zip(0..) {
            extras.left_out.set(order, presence == Presence::Optional && left_out.get(order));
        }
        extras
    }

    pub fn task_of(&self, operation: usize) -> Option<usize> {
        self.task_of[operation].map(|task| task as usize)
    }

    /// The instance's index of one of the model's modes, if the task may use it.
    pub fn mode_of(&self, task: usize, mode: u32) -> Option<u32> {
        self.instance.tasks[task].modes.clone().find(|&own| self.mode_source[own as usize] == mode)
    }
}
