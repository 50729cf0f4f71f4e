//! A valid problem in the request's own ticks. Its lists keep the request's order, so an index finds the id.

mod availability;
mod capacity;
mod cycle;
mod part;
mod shifts;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use super::instance::spans::{Span, bridged, clipped, complement, covers, merged, overlapping};
pub(crate) use availability::Availability;
pub(crate) use capacity::capacity_steps;
pub(crate) use cycle::{Cycle, Shift, common_period};
pub(crate) use part::Part;
pub(crate) use shifts::Shifts;

use super::Clock;
use super::clock::Nanos;
use super::instance::{Demand, Objective, Point, Time};

/// The largest instant, duration or amount: twice the largest origin that is promised to work.
pub(crate) const LARGEST: i64 = 1 << 54;

/// Any span this long holds both clock changes of a year.
pub(crate) const YEAR_AND_MARGIN_DAYS: i64 = 400;

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub clock: Clock,
    pub calendars: Vec<Shifts>,
    pub resources: Vec<Resource>,
    pub orders: Vec<Order>,
    /// Order after order.
    pub operations: Vec<Operation>,
    pub modes: Vec<Mode>,
    pub demands: Vec<Demand>,
    pub precedences: Vec<Precedence>,
    /// Not negative.
    pub not_before: Time,
    pub objective: Objective,
    /// The largest ratio of elapsed to open time that shifts force on any mode; 0 without shifts.
    pub stretch: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Resource {
    pub capacity: i64,
    /// Its highest capacity at any time.
    pub peak: i64,
    /// In the request's order.
    pub windows: Vec<Window>,
    /// In the request's order.
    pub breaks: Vec<Span>,
    pub calendar: Option<u32>,
    /// `None` where every setup is 0.
    pub setups: Option<Arc<Setups>>,
}

/// Another capacity for a while.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    /// No two windows of a resource overlap.
    pub exact: (Nanos, Nanos),
    /// The ticks that it touches.
    pub ticks: Span,
    pub capacity: i64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Setups {
    pub listed: HashMap<(u32, u32), Time>,
    pub default: Time,
    pub initial_family: Option<u32>,
    pub longest: Time,
}

#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub operations: Range<u32>,
    pub chained: bool,
    pub release: Time,
    pub due: Option<Time>,
    /// `NEVER` where it has none.
    pub deadline: Time,
    pub weight: i64,
}

#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub order: u32,
    pub modes: Range<u32>,
    pub family: u32,
    pub pausable: bool,
    pub min_wait: Time,
    /// `NEVER` where it has none.
    pub max_wait: Time,
    pub earliest_start: Time,
    /// `NEVER` where it has none.
    pub latest_end: Time,
    pub fixed: Option<Box<Fixed>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fixed {
    pub start: Time,
    /// Makes it a fact.
    pub end: Option<Time>,
    /// An index into [`Model::modes`]. A fact always has one.
    pub mode: Option<u32>,
    /// Set while a conflict is shrunk: the operation may move, or the fact binds nothing.
    pub waived: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub duration: Time,
    /// Sorted by resource, without amounts of 0, and empty where it takes no time.
    pub demands: Range<u32>,
    /// False where it fits no capacity or no shift, ever.
    pub usable: bool,
    /// It fits no span of an ordinary cycle, but perhaps the night on which the clocks go back.
    pub is_rare: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    pub from: Group,
    pub from_point: Point,
    pub to: Group,
    pub to_point: Point,
    pub min_lag: Time,
    /// `NEVER` where it has none.
    pub max_lag: Time,
}

/// One side of a precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Operation(u32),
    Order(u32),
}

/// Where and how one operation runs, in the request's ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub start: Time,
    pub end: Time,
    /// An index into [`Model::modes`].
    pub mode: u32,
}

impl Run {
    pub fn at(&self, point: Point) -> Time {
        match point {
            Point::Start => self.start,
            Point::End => self.end,
        }
    }
}

impl Operation {
    pub fn fact(&self) -> Option<Run> {
        let fixed = self.fixed.as_ref()?;
        Some(Run { start: fixed.start, end: fixed.end?, mode: fixed.mode? })
    }

    pub fn is_fact(&self) -> bool {
        self.fact().is_some()
    }

    /// The fact, unless it is waived.
    pub fn binding_fact(&self) -> Option<Run> {
        self.fact().filter(|_| self.pin().is_some())
    }

    /// Where it is fixed, unless that is waived.
    pub fn pin(&self) -> Option<&Fixed> {
        self.fixed.as_deref().filter(|fixed| !fixed.waived)
    }

    /// The modes that it may use.
    pub fn allowed_modes(&self) -> Range<u32> {
        self.pin().and_then(|fixed| fixed.mode).map_or(self.modes.clone(), |mode| mode..mode + 1)
    }
}

pub(crate) fn indices(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Model {
    pub fn demands_of(&self, mode: u32) -> &[Demand] {
        &self.demands[indices(&self.modes[mode as usize].demands)]
    }

    /// The modes that the operation may use and that can run.
    pub fn usable_modes(&self, operation: &Operation) -> impl Iterator<Item = u32> {
        operation.allowed_modes().filter(|&mode| self.modes[mode as usize].usable)
    }

    pub fn resources_of(&self, mode: u32) -> impl Iterator<Item = &Resource> {
        self.demands_of(mode).iter().map(|demand| &self.resources[demand.resource as usize])
    }

    pub fn calendar_of(&self, resource: &Resource) -> Option<&Shifts> {
        resource.calendar.map(|calendar| &self.calendars[calendar as usize])
    }

    /// The operations that a side of a precedence stands for.
    pub fn members(&self, group: Group) -> Range<u32> {
        match group {
            Group::Operation(operation) => operation..operation + 1,
            Group::Order(order) => self.orders[order as usize].operations.clone(),
        }
    }

    /// Neither the operation nor its setup can happen before this tick.
    pub fn now(&self, operation: &Operation) -> Time {
        if operation.fixed.is_some() { 0 } else { self.not_before }
    }

    /// The first tick at which its own limits let it start.
    pub fn first_allowed(&self, operation: &Operation) -> Time {
        self.now(operation).max(self.orders[operation.order as usize].release).max(operation.earliest_start)
    }

    /// The first tick at which any operation that is not fixed is allowed.
    pub fn opening(&self) -> Time {
        let free = self.operations.iter().filter(|operation| operation.fixed.is_none());
        free.map(|operation| self.first_allowed(operation)).min().unwrap_or(0)
    }

    pub fn has_shifts(&self) -> bool {
        self.resources.iter().any(|resource| resource.calendar.is_some())
    }

    /// The index of the operation's order, and its own within that order.
    pub fn position(&self, operation: usize) -> (usize, usize) {
        let order = self.operations[operation].order as usize;
        (order, operation - self.orders[order].operations.start as usize)
    }
}
