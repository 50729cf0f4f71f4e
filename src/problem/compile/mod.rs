//! From a [`Model`] to the solver's [`Instance`], and a solution back.

mod calendars;
mod coverage;
mod earliest;
mod enough;
mod facts;
mod far_ends;
mod horizon;
mod links;
mod omissions;
mod reach;

use calendars::Calendars;
pub(crate) use omissions::{Omission, Omitted};
pub(crate) use reach::Reach;

use super::instance::{self, Instance, Mode, NEVER, NO_FAMILY, Placement, Point, Task, Time, Window};
use super::model::{Model, Operation, Run, Span, indices, overlapping};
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
    /// For each operation that is not a fact.
    task_of: Vec<Option<u32>>,
    /// For each mode of those tasks, its index in the model.
    mode_source: Vec<u32>,
}

/// `reach` says where shifts are unrolled, and which far ends are awaited.
pub(crate) fn compile(model: &Model, reach: &Reach, limits: &Limits) -> Result<Compiled, Error> {
    let earliest = earliest::starts(model);
    let origin = earliest.iter().flatten().copied().min().unwrap_or(0);
    let spans = reach.spans_from(earliest::first_needed(model, origin));
    let availability = model.availability(&spans, limits)?;

    let mut compiled = Compiled {
        instance: Instance { origin, objective: model.objective, ..Instance::default() },
        task_of: Vec::with_capacity(model.operations.len()),
        mode_source: Vec::with_capacity(model.modes.len()),
        ..Compiled::default()
    };
    compiled.exact = spans.iter().map(|&(from, to)| (compiled.local(from), compiled.local(to))).collect();
    compiled.instance.tasks.reserve(model.operations.len());
    compiled.instance.modes.reserve(model.modes.len());
    compiled.instance.demands.reserve(model.demands.len());
    let mut calendars = Calendars::new(&availability, origin, limits);
    for (operation, earliest) in model.operations.iter().zip(earliest) {
        let task = earliest.map(|earliest| compiled.add_operation(model, operation, earliest, &mut calendars));
        compiled.task_of.push(task.transpose()?);
    }
    compiled.add_orders(model);
    compiled.add_links(model);
    (compiled.instance.calendars, compiled.own_calendars) = calendars.finish();
    compiled.add_resources(model, &availability);
    compiled.set_horizon(model, reach)?;
    compiled.admit_pauses(limits)?;
    Ok(compiled)
}

/// Tables by family stay small where work without one has 0, which it may wherever no resource reads it.
fn family(model: &Model, operation: &Operation) -> u32 {
    let mut held = operation.allowed_modes().flat_map(|mode| model.resources_of(mode));
    if operation.family != NO_FAMILY || held.any(|own| own.batch || own.setups.is_some()) {
        operation.family
    } else {
        0
    }
}

impl Compiled {
    /// A tick of the request as one of the instance.
    fn local(&self, tick: Time) -> Time {
        if tick >= NEVER { NEVER } else { tick - self.instance.origin }
    }

    fn add_operation(
        &mut self,
        model: &Model,
        operation: &Operation,
        earliest: Time,
        calendars: &mut Calendars<'_>,
    ) -> Result<u32, Error> {
        let first_mode = self.instance.modes.len() as u32;
        for mode in model.usable_modes(operation) {
            let first = self.instance.demands.len() as u32;
            self.instance.demands.extend_from_slice(model.demands_of(mode));
            self.instance.modes.push(Mode {
                duration: model.modes[mode as usize].duration,
                demands: first..self.instance.demands.len() as u32,
                calendar: calendars.of_demands(model.demands_of(mode))?,
            });
            self.mode_source.push(mode);
        }
        let latest_start = operation.pin().map_or(NEVER, |fixed| fixed.start);
        let latest_end = operation.latest_end.min(model.orders[operation.order as usize].deadline);
        self.instance.tasks.push(Task {
            modes: first_mode..self.instance.modes.len() as u32,
            order: Some(operation.order),
            start: Window { earliest: self.local(earliest), latest: self.local(latest_start) },
            end: Window { earliest: 0, latest: self.local(latest_end) },
            pausable: operation.pausable,
            family: family(model, operation),
            setup_from: Some(self.local(model.now(operation))),
        });
        Ok(self.instance.tasks.len() as u32 - 1)
    }

    /// A task that the request does not list. Its demands are those added since `first_demand`.
    fn add_helper(&mut self, duration: Time, first_demand: usize) -> u32 {
        let mode = self.instance.modes.len() as u32;
        let demands = first_demand as u32..self.instance.demands.len() as u32;
        self.instance.modes.push(Mode { duration, demands, calendar: 0 });
        self.instance.tasks.push(Task {
            modes: mode..mode + 1,
            order: None,
            start: Window::OPEN,
            end: Window::OPEN,
            pausable: false,
            family: 0,
            setup_from: None,
        });
        self.instance.tasks.len() as u32 - 1
    }

    fn add_orders(&mut self, model: &Model) {
        let orders = model.orders.iter().map(|order| {
            let operations = model.operations[indices(&order.operations)].iter();
            instance::Order {
                release: self.local(order.release),
                due: self.local(order.due.unwrap_or(NEVER)),
                weight: order.weight,
                floor: operations
                    .map(|operation| operation.fact().map_or(0, |fact| self.local(fact.end)))
                    .max()
                    .unwrap_or(0),
            }
        });
        self.instance.orders = orders.collect();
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
            None => operation.fact().unwrap_or_default(),
        };
        model.operations.iter().zip(&self.task_of).map(run).collect()
    }

    pub fn task_of(&self, operation: usize) -> Option<usize> {
        self.task_of[operation].map(|task| task as usize)
    }

    /// The instance's index of one of the model's modes, if the task may use it.
    pub fn mode_of(&self, task: usize, mode: u32) -> Option<u32> {
        self.instance.tasks[task].modes.clone().find(|&own| self.mode_source[own as usize] == mode)
    }
}
