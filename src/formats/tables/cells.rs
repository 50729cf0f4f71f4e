//! The cells behind a request's hard limits, kept so that a conflict or a warning from solving can name them.

use serde::{Deserialize, Serialize};

use super::place::{Address, Place};
use crate::problem::{Fault, Problem};
use crate::schedule::Schedule;

/// A conflict names a few limits, but any of them. Past this many, it names them by their ids alone.
const MOST_KEPT: usize = 20_000;

/// By pointer, the likeliest to be named first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Cells(Vec<(String, Address)>);

impl Cells {
    pub(super) fn new<'a>(problem: &Problem, warnings: &[Fault], locate: impl Fn(&str) -> Option<Place<'a>>) -> Self {
        let can_conflict = upper_limits(problem).next().is_some();
        let limits = upper_limits(problem).chain(other_limits(problem)).take_while(|_| can_conflict);
        let pointers = warnings.iter().map(|warning| warning.pointer.clone()).chain(limits).take(MOST_KEPT);
        Self(pointers.filter_map(|pointer| locate(&pointer).map(|place| (pointer, place.address()))).collect())
    }

    pub fn name_in(&self, faults: &mut [Fault]) {
        for fault in faults.iter_mut().filter(|fault| fault.row.is_none()) {
            self.0.iter().find(|cell| cell.0 == fault.pointer).inspect(|cell| cell.1.mark(fault));
        }
    }

    pub fn name_in_schedule(&self, schedule: &mut Schedule) {
        self.name_in(&mut schedule.conflict);
        self.name_in(&mut schedule.warnings);
    }

    #[cfg(feature = "server")]
    pub fn truncate(&mut self, most: usize) {
        self.0.truncate(most);
    }

    #[cfg(feature = "server")]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// What keeps work from being put off. Without any, nothing conflicts.
fn upper_limits(problem: &Problem) -> impl Iterator<Item = String> {
    let orders = problem.orders.iter().enumerate();
    let deadlines = orders.clone().filter(|(_, order)| order.deadline.is_some());
    let operations = orders.flat_map(|(index, order)| {
        order.operations.iter().enumerate().flat_map(move |(step, operation)| {
            let fields = [("fixed", operation.fixed.is_some()), ("max_wait", operation.max_wait.is_some())];
            let given = fields.into_iter().filter(|field| field.1);
            given.map(move |(field, _)| format!("/problem/orders/{index}/operations/{step}/{field}"))
        })
    });
    let links =
        problem.precedences.iter().enumerate().filter(|(_, link)| link.max_lag.is_some() || link.kind.is_some());
    let materials = (0..problem.materials.len()).map(|index| format!("/problem/materials/{index}"));
    (deadlines.map(|(index, _)| format!("/problem/orders/{index}/deadline")))
        .chain(materials)
        .chain(operations)
        .chain(links.map(|(index, _)| format!("/problem/precedences/{index}")))
}

fn other_limits(problem: &Problem) -> impl Iterator<Item = String> {
    let orders = problem.orders.iter().enumerate().flat_map(|(index, order)| {
        let waits = order.operations.iter().enumerate().filter(|(_, operation)| operation.min_wait.is_some());
        let waits = waits.map(move |(step, _)| format!("/problem/orders/{index}/operations/{step}/min_wait"));
        order.release.as_ref().map(|_| format!("/problem/orders/{index}/release")).into_iter().chain(waits)
    });
    let resources = problem.resources.iter().enumerate().flat_map(|(index, resource)| {
        let fields = [
            ("", true),
            ("/calendar", resource.calendar.is_some()),
            ("/setups", !resource.setups.is_empty()),
            ("/default_setup", resource.default_setup.is_some()),
        ];
        let given = fields.into_iter().filter(|field| field.1).map(|field| field.0.to_owned());
        let breaks = (0..resource.breaks.len()).map(|number| format!("/breaks/{number}"));
        given.chain(breaks).map(move |field| format!("/problem/resources/{index}{field}"))
    });
    let links = (0..problem.precedences.len()).map(|index| format!("/problem/precedences/{index}"));
    problem.not_before.iter().map(|_| "/problem/not_before".to_owned()).chain(orders).chain(links).chain(resources)
}
