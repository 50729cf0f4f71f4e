//! How far endless weekly shifts are unrolled.
//!
//! Unrolling as far as any schedule could need would take weeks for each operation. So the first instance knows the
//! shifts for a generous guess of the schedule's length, and is open at full capacity afterwards. Its bounds hold up
//! to its [ceiling](super::Compiled::ceiling), and so does each of its schedules that ends in time. One that does not
//! calls for more.

use crate::problem::instance::{NEVER, Time};
use crate::problem::model::{LARGEST, Model, Operation, YEAR_AND_MARGIN_DAYS, indices};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reach {
    /// Breaks and capacities are exact before this tick of the request.
    pub until: Time,
    /// Whether an optimal schedule, if there is any, ends by then.
    pub is_final: bool,
}

/// The guess allows this many times the load of the busiest resource, and this many days more.
const LOAD_FACTOR: f64 = 3.0;
const SPARE_DAYS: i64 = 21;
/// Each further try reaches this many times as far.
const GROWTH: i64 = 4;
/// What one operation may lose to shifts: under a week each for idling, for its setup and for its work to meet them.
const IDLE_DAYS: i64 = 21;

impl Reach {
    pub fn first(model: &Model) -> Self {
        if !model.has_shifts() {
            return Self { until: NEVER, is_final: false };
        }
        let mut loads = vec![0.0; model.resources.len()];
        let mut longest_order = 0.0_f64;
        for order in &model.orders {
            let mut length = 0.0;
            for operation in
                model.operations[indices(&order.operations)].iter().filter(|operation| !operation.is_fact())
            {
                let work = longest_work(model, operation);
                length = if order.chained { length + work + operation.min_wait as f64 } else { work.max(length) };
                for demand in operation.modes.clone().flat_map(|mode| model.demands_of(mode)) {
                    let share = demand.amount as f64 / model.resources[demand.resource as usize].peak.max(1) as f64;
                    loads[demand.resource as usize] += work * share.min(1.0) / operation.modes.len() as f64;
                }
            }
            longest_order = longest_order.max(length);
        }
        let work = LOAD_FACTOR * loads.into_iter().fold(0.0, f64::max) + longest_order;
        let spare = model.clock.days(SPARE_DAYS) as f64;
        Self::up_to(model, last_release(model) as f64 + work * model.stretch + spare)
    }

    /// The next to try, once a schedule ran until `needed`.
    pub fn extended(self, model: &Model, needed: Time) -> Self {
        let from = last_release(model);
        Self::up_to(model, from as f64 + GROWTH as f64 * (self.until.max(needed) - from) as f64)
    }

    /// Far enough for any schedule.
    pub fn last(model: &Model) -> Self {
        Self::up_to(model, f64::INFINITY)
    }

    fn up_to(model: &Model, wanted: f64) -> Self {
        let enough = enough(model);
        Self { until: wanted.min(enough).min(LARGEST as f64).ceil() as Time, is_final: wanted >= enough }
    }
}

fn longest_work(model: &Model, operation: &Operation) -> f64 {
    let with_setup = |mode: u32| {
        let setups = model
            .demands_of(mode)
            .iter()
            .filter_map(|demand| model.resources[demand.resource as usize].setups.as_ref());
        model.modes[mode as usize].duration + setups.map(|setups| setups.longest).max().unwrap_or(0)
    };
    operation.modes.clone().filter(|&mode| model.modes[mode as usize].usable).map(with_setup).max().unwrap_or(0) as f64
}

fn last_release(model: &Model) -> Time {
    let release = |operation: &Operation| match &operation.fixed {
        Some(fixed) => fixed.end.unwrap_or(fixed.start.max(model.first_allowed(operation))),
        None => model.first_allowed(operation),
    };
    model.operations.iter().map(release).fold(0, Time::max)
}

/// Once the exceptions are past, whole idle weeks can be squeezed out of any schedule. That leaves each operation
/// its own time and [`IDLE_DAYS`], and a year for each one that waits for a clock change.
fn enough(model: &Model) -> f64 {
    let clock = &model.clock;
    let mut settled = last_release(model);
    for resource in &model.resources {
        let spans = resource.breaks.iter().chain(resource.windows.iter().map(|(span, _)| span));
        let closed = resource.calendar.map(|calendar| model.calendars[calendar as usize].settles(clock));
        settled = spans.map(|&(_, to)| to).chain(closed).fold(settled, Time::max);
    }
    let operations = model.operations.iter().filter(|operation| !operation.is_fact());
    let work =
        operations.map(|op| longest_work(model, op) * model.stretch + (op.min_wait + clock.days(IDLE_DAYS)) as f64);
    let lags = model.precedences.iter().map(|precedence| precedence.min_lag.max(-precedence.max_lag).max(0) as f64);
    settled as f64
        + work.chain(lags).sum::<f64>()
        + clock.days(YEAR_AND_MARGIN_DAYS) as f64 * (1 + model.rare_fits) as f64
}
