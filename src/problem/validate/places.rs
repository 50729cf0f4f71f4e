//! Says in the user's own ids what a JSON Pointer points into.

use std::fmt::Display;

use crate::problem::model::Model;
use crate::problem::{Fault, Id, Problem, Reference};

/// A key as one step of a JSON Pointer.
pub(crate) fn escape(key: &str) -> String {
    key.replace('~', "~0").replace('/', "~1")
}

/// An operation's order's id, and its own.
pub(crate) struct OperationName<'a>(pub &'a Id, pub &'a Id);

impl<'a> OperationName<'a> {
    pub fn of(problem: &'a Problem, model: &Model, operation: usize) -> Self {
        let (order, position) = model.position(operation);
        let order = &problem.orders[order];
        Self(&order.id, &order.operations[position].id)
    }

    /// As it stands within a sentence.
    pub fn short(&self) -> String {
        format!("{:?}/{:?}", self.0, self.1)
    }

    /// A message about it.
    pub fn says(&self, message: impl Display) -> String {
        format!("Order {:?}, operation {:?}: {message}", self.0, self.1)
    }
}

/// Starts each message with the order, resource or calendar that it is about.
pub(crate) fn name_places(problem: &Problem, faults: &mut [Fault]) {
    for fault in faults {
        match subject(problem, &fault.pointer) {
            Some(subject) => fault.message = format!("{subject}: {}", fault.message),
            None => {
                if let Some(first) = fault.message.get_mut(..1) {
                    first.make_ascii_uppercase();
                }
            }
        }
    }
}

fn subject(problem: &Problem, pointer: &str) -> Option<String> {
    let mut steps = pointer.strip_prefix("/problem/")?.split('/');
    let mut step = || Some((steps.next()?, steps.next()?.parse::<usize>().ok()?));
    Some(match step()? {
        ("calendars", index) => label("Calendar", &problem.calendars.get(index)?.id, index),
        ("resources", index) => label("Resource", &problem.resources.get(index)?.id, index),
        ("groups", index) => label("Group", &problem.groups.get(index)?.id, index),
        ("materials", index) => label("Material", &problem.materials.get(index)?.id, index),
        ("moves", index) => {
            let given = problem.moves.get(index)?;
            let [from, to] =
                [&given.from, &given.to].map(|end| end.as_ref().map_or("anywhere".into(), |id| format!("{id:?}")));
            format!("Move from {from} to {to}")
        }
        ("precedences", index) => {
            let precedence = problem.precedences.get(index)?;
            format!("Precedence from {} to {}", reference(&precedence.from), reference(&precedence.to))
        }
        ("orders", index) => {
            let order = problem.orders.get(index)?;
            let mut subject = label("Order", &order.id, index);
            if let Some(("operations", index)) = step() {
                let operation = order.operations.get(index)?;
                subject += &label(", operation", &operation.id, index);
                if let Some(("modes", index)) = step() {
                    subject += &label(", mode", &operation.modes.get(index)?.id, index);
                }
            }
            subject
        }
        _ => return None,
    })
}

fn label(kind: &str, id: &Id, index: usize) -> String {
    if id.is_empty() { format!("{kind} number {}", index + 1) } else { format!("{kind} {id:?}") }
}

fn reference(reference: &Reference) -> String {
    match &reference.operation {
        Some(operation) => OperationName(&reference.order, operation).short(),
        None => format!("{:?}", reference.order),
    }
}
