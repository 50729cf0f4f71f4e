//! The rules of a valid schedule, applied directly to its rows.

use std::borrow::Cow;
use std::fmt::Display;

use crate::problem::instance::{Demand, NEVER, Point, Time};
use crate::problem::model::{Availability, Group, Model, Run, Span, bridged, indices, merged};
use crate::problem::validate::OperationName;
use crate::problem::{Error, Fault, Limits, Problem};

/// What the checker found out about one schedule.
pub(crate) struct Inspection<'a> {
    pub(super) problem: &'a Problem,
    pub(super) model: &'a Model,
    /// One an operation.
    pub(super) runs: &'a [Run],
    /// For the ticks that the schedule touches.
    pub(super) availability: Vec<Availability>,
    /// Where `availability` is exact: all of the schedule's time, or all but the long whiles in which nothing runs.
    pub(super) examined: Vec<Span>,
    /// One an operation: the longest setup before it.
    pub(super) setups: Vec<Time>,
    /// One a resource: the ticks of all its setups.
    pub(super) setup_ticks: Vec<Time>,
    /// The index of an operation, and the rule that it breaks.
    pub violations: Vec<(usize, String)>,
}

/// The merged breaks, uncut, that a mode's resources have during a span.
pub(crate) fn paused<'a>(model: &Model, availability: &'a [Availability], mode: u32, span: Span) -> Cow<'a, [Span]> {
    let breaks = |demand: &Demand| availability[demand.resource as usize].breaks_in(span);
    match model.demands_of(mode) {
        [only] => breaks(only).into(),
        held => merged(held.iter().flat_map(breaks).copied().collect()).into(),
    }
}

/// One order may be parked decades after the others, and the shifts in between matter to no rule but the setups'.
fn examined(model: &Model, runs: &[Run], whole: Span) -> Vec<Span> {
    const MOST_NEEDLESS_SHIFTS: usize = 400_000;
    if model.unrolled_size(&[whole]) <= MOST_NEEDLESS_SHIFTS {
        return vec![whole];
    }
    let planned = runs.iter().zip(&model.operations).filter(|(_, operation)| !operation.is_fact());
    let spans = planned.map(|(run, _)| (run.start.max(whole.0), run.end + 1));
    bridged(spans.chain([(whole.0, whole.0 + 1)]).collect(), model.clock.long_while())
}

impl<'a> Inspection<'a> {
    pub fn of(problem: &'a Problem, model: &'a Model, runs: &'a [Run], limits: &Limits) -> Result<Self, Error> {
        let mut from = runs.iter().map(|run| run.start).fold(model.opening(), Time::min).max(0);
        if model.resources.iter().any(|resource| resource.setups.is_some()) {
            let planned = model.operations.iter().filter(|operation| !operation.is_fact());
            from = planned.map(|operation| model.now(operation)).fold(from, Time::min);
        }
        let until = runs.iter().map(|run| run.end).fold(from, Time::max) + 1;
        let examined = examined(model, runs, (from, until));
        let availability = model.availability(&examined, limits)?;
        let planned = runs.iter().zip(&model.operations).filter(|(_, operation)| !operation.is_fact());
        let crossed = planned.flat_map(|(run, _)| {
            model
                .demands_of(run.mode)
                .iter()
                .map(|demand| availability[demand.resource as usize].breaks_in((run.start, run.end)).len())
        });
        limits.admit_expansion(crossed.sum(), "pauses in its schedule")?;
        let mut inspection = Self {
            problem,
            model,
            runs,
            availability,
            examined,
            setups: vec![0; runs.len()],
            setup_ticks: vec![0; model.resources.len()],
            violations: Vec::new(),
        };
        for operation in 0..runs.len() {
            inspection.check_fixed(operation);
            if !model.operations[operation].is_fact() {
                inspection.check_work(operation);
                inspection.check_limits(operation);
            }
        }
        inspection.check_chains();
        inspection.check_precedences();
        inspection.check_resources()?;
        Ok(inspection)
    }

    pub(super) fn is_full(&self) -> bool {
        self.violations.len() >= Fault::MOST
    }

    pub(super) fn violation(&mut self, operation: usize, message: impl Display) {
        if !self.is_full() {
            self.violations.push((operation, self.name(operation).says(message)));
        }
    }

    pub(super) fn name(&self, operation: usize) -> OperationName<'a> {
        OperationName::of(self.problem, self.model, operation)
    }

    fn check_fixed(&mut self, operation: usize) {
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
            self.violation(operation, "it is fixed to another mode");
        }
    }

    fn check_work(&mut self, operation: usize) {
        let (model, Run { start, end, mode }) = (self.model, self.runs[operation]);
        let pauses = if start < end { paused(model, &self.availability, mode, (start, end)) } else { Cow::default() };
        let pausable = model.operations[operation].pausable;
        if let Some(&(from, to)) = pauses.iter().find(|&&(from, to)| !pausable || from <= start || to >= end) {
            let cause = match (from <= start, pausable) {
                (true, _) => "it starts",
                (false, true) => "it ends",
                (false, false) => "it is not pausable, but runs",
            };
            let tick = from.max(start);
            let mut held = model.demands_of(mode).iter().map(|demand| demand.resource as usize);
            let closed = held.find(|&resource| !self.availability[resource].breaks_in((tick, to)).is_empty());
            let resource = &self.problem.resources[closed.unwrap_or_default()].id;
            return self.violation(
                operation,
                format_args!("{cause} during a break of {resource:?}, at {}", model.clock.show(tick)),
            );
        }
        let work = end - start - pauses.iter().map(|(from, to)| to - from).sum::<Time>();
        let duration = model.modes[mode as usize].duration;
        if work != duration {
            let (work, duration) = (model.clock.show_length(work), model.clock.show_length(duration));
            self.violation(operation, format_args!("it gets {work} of work, but its duration is {duration}"));
        }
    }

    fn check_limits(&mut self, index: usize) {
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

    fn check_chains(&mut self) {
        let model = self.model;
        for order in model.orders.iter().filter(|order| order.chained) {
            for index in indices(&order.operations).skip(1).filter(|&index| !model.operations[index].is_fact()) {
                let operation = &model.operations[index];
                self.check_lag((index - 1, Point::End), (index, Point::Start), operation.min_wait, operation.max_wait);
            }
        }
    }

    /// Of all the pairs that a precedence covers, the nearest and the furthest decide.
    fn check_precedences(&mut self) {
        let (model, runs) = (self.model, self.runs);
        let mut known = rustc_hash::FxHashMap::default();
        // The operations with the first and the last point. Facts are bound by no predecessor.
        let mut extremes = |group: Group, point: Point, with_facts: bool| {
            let counts = |&index: &usize| with_facts || !model.operations[index].is_fact();
            match group {
                Group::Operation(index) => Some(index as usize).filter(counts).map(|index| (index, index)),
                Group::Order(order) => *known.entry((order, point == Point::End, with_facts)).or_insert_with(|| {
                    let members = indices(&model.orders[order as usize].operations).filter(counts);
                    let at = |&index: &usize| runs[index].at(point);
                    members.clone().min_by_key(at).zip(members.max_by_key(at))
                }),
            }
        };
        for link in &model.precedences {
            let Some((from, to)) =
                extremes(link.from, link.from_point, true).zip(extremes(link.to, link.to_point, false))
            else {
                continue;
            };
            self.check_lag((from.1, link.from_point), (to.0, link.to_point), link.min_lag, NEVER);
            self.check_lag((from.0, link.from_point), (to.1, link.to_point), -NEVER, link.max_lag);
        }
    }

    fn check_lag(
        &mut self,
        (from, from_point): (usize, Point),
        (to, to_point): (usize, Point),
        least: Time,
        most: Time,
    ) {
        let lag = self.runs[to].at(to_point) - self.runs[from].at(from_point);
        if (least..=most).contains(&lag) || self.is_full() {
            return;
        }
        let verb = |point| if point == Point::Start { "starts" } else { "ends" };
        let relative = |lag: Time| {
            format!("{} {}", self.model.clock.show_length(lag.abs()), if lag < 0 { "before" } else { "after" })
        };
        let limit = match (lag < least, least) {
            (true, 0) => "no earlier than that".to_owned(),
            (true, _) => format!("no earlier than {}", relative(least)),
            (false, _) => format!("no later than {}", relative(most)),
        };
        let message = format!(
            "it {} {} {} {}, but may do so {limit}",
            verb(to_point),
            relative(lag),
            self.name(from).short(),
            verb(from_point)
        );
        self.violation(to, message);
    }
}
