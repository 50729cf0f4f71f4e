//! What the project formats share: one order that is not chained, on resources `R1`, `R2` and so on.

use super::Scanner;
use crate::problem::{Error, Id, Operation, Order, Precedence, PrecedenceType, Problem, Reference, Resource};

const ORDER: &str = "P";

#[derive(Default)]
pub(super) struct Project {
    resources: Vec<Resource>,
    operations: Vec<Operation>,
    precedences: Vec<Precedence>,
}

fn resource(number: usize) -> Id {
    Id::of(format_args!("R{number}"))
}

impl Project {
    pub fn read_capacities(&mut self, scanner: &mut Scanner<'_>, resources: usize) -> Result<(), Error> {
        for number in 1..=resources {
            let capacity = scanner.wrapped().natural(format_args!("the capacity of resource {number}"))?;
            self.resources.push(Resource::new(resource(number), capacity));
        }
        Ok(())
    }

    /// Reads a duration and a demand for each resource.
    pub fn read_activity(&mut self, scanner: &mut Scanner<'_>, activity: i64, resources: usize) -> Result<(), Error> {
        let duration = scanner.wrapped().natural(format_args!("the duration of activity {activity}"))?;
        let mut demands = Vec::new();
        for number in 1..=resources {
            let amount =
                scanner.wrapped().natural(format_args!("the demand of activity {activity} for resource {number}"))?;
            demands.extend((amount > 0).then(|| (resource(number), amount)));
        }
        self.operations.push(Operation::new(Id::of(activity), duration, demands));
        scanner.limits.admit_operations(self.operations.len())
    }

    /// Reads a count, and as many activities from `first` to `last`.
    pub fn read_successors(
        &self,
        scanner: &mut Scanner<'_>,
        activity: i64,
        (first, last): (i64, i64),
    ) -> Result<Vec<i64>, Error> {
        let count = scanner.wrapped().within(
            0,
            last - first + 1,
            format_args!("the number of successors of activity {activity}"),
        )?;
        let successors = (1..=count).map(|number| {
            scanner.limits.admit_expansion(self.precedences.len() + number as usize, "precedences")?;
            scanner.wrapped().within(first, last, format_args!("successor {number} of activity {activity}"))
        });
        successors.collect()
    }

    /// Finish to start, or with a lag from start to start.
    pub fn link(&mut self, from: i64, to: i64, start_lag: Option<i64>) {
        let reference = |activity| Reference::operation(ORDER, Id::of(activity));
        self.precedences.push(Precedence {
            kind: start_lag.map(|_| PrecedenceType::StartToStart),
            min_lag: start_lag.map(Into::into),
            ..Precedence::new(reference(from), reference(to))
        });
    }

    pub fn into_problem(self) -> Problem {
        let order = Order { chained: Some(false), ..Order::new(ORDER, self.operations) };
        Problem { precedences: self.precedences, ..Problem::new(self.resources, [order]) }
    }
}
