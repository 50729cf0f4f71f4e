//! Orders, operations and modes.

use super::names::duplicates;
use super::{Place, Role, Sign, Validator, escape};
use crate::problem::clock::SECOND;
use crate::problem::duration::Duration;
use crate::problem::instance::{Demand, NEVER, Time};
use crate::problem::model::{self, LARGEST};
use crate::problem::{Demands, Error, Fixed, Given, Length, Moment, Operation, Order};

impl<'a> Validator<'a> {
    pub(super) fn orders(&mut self) -> Result<(), Error> {
        let orders = &self.problem.orders;
        let count = self.problem.operation_count();
        self.model.operations.reserve_exact(count);
        self.model.modes.reserve(count);
        self.model.demands.reserve(count);
        for (index, order) in orders.iter().enumerate() {
            self.order(order, index as u32, format_args!("/problem/orders/{index}"));
            self.limits.admit_expansion(self.model.modes.len(), "modes")?;
            self.limits.admit_expansion(self.model.demands.len(), "demands")?;
        }
        for index in duplicates(orders, |order| &order.id) {
            self.fault(format_args!("/problem/orders/{index}/id"), "duplicate id: an earlier order has it too");
        }
        Ok(())
    }

    fn optional(&mut self, moment: &Option<Moment>, role: Role, place: Place<'_>, field: &str) -> Option<Time> {
        self.instant(moment.as_ref()?, role, place, field)
    }

    fn order(&mut self, order: &'a Order, index: u32, place: Place<'_>) {
        self.id(&order.id, place, "id");
        let first = self.model.operations.len() as u32;
        let chained = order.chained.unwrap_or(true);
        let resolved = model::Order {
            operations: first..first + order.operations.len() as u32,
            chained,
            release: self.optional(&order.release, Role::Start, place, "release").unwrap_or(0),
            due: self.optional(&order.due, Role::Limit, place, "due"),
            deadline: self.optional(&order.deadline, Role::Limit, place, "deadline").unwrap_or(NEVER),
            weight: self.amount(order.weight.unwrap_or(1), place, "weight"),
        };
        self.model.orders.push(resolved);
        if order.operations.is_empty() {
            self.fault(format_args!("{place}/operations"), "it has no operations");
        }
        for (position, operation) in order.operations.iter().enumerate() {
            self.operation(operation, index, chained && position > 0, format_args!("{place}/operations/{position}"));
        }
        for position in duplicates(&order.operations, |operation| &operation.id) {
            let message = "duplicate id: an earlier operation of this order has it too";
            self.fault(format_args!("{place}/operations/{position}/id"), message);
        }
    }

    fn operation(&mut self, operation: &'a Operation, order: u32, follows: bool, place: Place<'_>) {
        self.id(&operation.id, place, "id");
        let first_mode = self.model.modes.len() as u32;
        let fixed = operation.fixed.as_ref().and_then(|fixed| self.fixed(fixed, operation, first_mode, place));
        let fact = fixed.and_then(|fixed| Some(fixed.end? - fixed.start));
        self.modes(operation, fact, place);
        let (min_wait, max_wait) = self.waits(operation, follows, place);
        if let Some(family) = &operation.family {
            self.id(family, place, "family");
        }
        let resolved = model::Operation {
            order,
            modes: first_mode..self.model.modes.len() as u32,
            family: operation.family.as_ref().map_or(0, |family| self.family(family)),
            pausable: operation.pausable.unwrap_or(false),
            min_wait,
            max_wait,
            earliest_start: self.optional(&operation.earliest_start, Role::Start, place, "earliest_start").unwrap_or(0),
            latest_end: self.optional(&operation.latest_end, Role::Limit, place, "latest_end").unwrap_or(NEVER),
            fixed: fixed.map(Box::new),
        };
        if operation.family.is_none() {
            self.needs_no_family(&resolved, place);
        }
        if operation.fixed.as_ref().is_none_or(|fixed| fixed.end.is_none()) {
            self.fit_to_capacity(&resolved, !operation.modes.is_empty(), place);
        }
        self.model.operations.push(resolved);
    }

    /// `fact` is the time that it really took, for which it holds its demands whatever its duration.
    fn modes(&mut self, operation: &Operation, fact: Option<Time>, place: Place<'_>) {
        if operation.modes.is_empty() {
            if operation.duration.is_none() && fact.is_none() {
                self.fault(format_args!("{place}/duration"), "it needs a `duration`, or `modes`");
            }
            let duration =
                operation.duration.as_ref().and_then(|work| self.duration(work, Role::Start, place, "duration"));
            self.mode(fact.or(duration).unwrap_or(1), &operation.demands, place);
            self.warn_of_days(operation.duration.as_ref().filter(|_| fact.is_none()), place);
            return;
        }
        if operation.duration.is_some() || !operation.demands.is_empty() {
            let message = "it has both `modes` and its own `duration` or `demands`; put those in each mode";
            self.fault(format_args!("{place}/modes"), message);
        }
        for (index, mode) in operation.modes.iter().enumerate() {
            let place = format_args!("{place}/modes/{index}");
            self.id(&mode.id, place, "id");
            let duration = self.duration(&mode.duration, Role::Start, place, "duration");
            self.mode(fact.or(duration).unwrap_or(1), &mode.demands, place);
            self.warn_of_days(Some(&mode.duration).filter(|_| fact.is_none()), place);
        }
        for index in duplicates(&operation.modes, |mode| &mode.id) {
            self.fault(format_args!("{place}/modes/{index}/id"), "duplicate id: an earlier mode has it too");
        }
    }

    fn mode(&mut self, duration: Time, demands: &Demands, place: Place<'_>) {
        let first = self.model.demands.len();
        for (id, amount) in demands.iter() {
            let message = match self.names.resource(id) {
                Some(resource) if (0..=LARGEST).contains(&amount) => {
                    if amount > 0 && duration > 0 {
                        self.model.demands.push(Demand { resource, amount });
                    }
                    continue;
                }
                Some(_) if amount < 0 => format!("the demand for {id:?} cannot be negative"),
                Some(_) => format!("the demand for {id:?} is too large, so use a coarser unit"),
                None => {
                    let advice = self.advice(id, self.problem.resources.iter().map(|resource| resource.id.as_str()));
                    format!("unknown resource {id:?}{advice}")
                }
            };
            self.fault(format_args!("{place}/demands/{}", escape(id)), message);
        }
        for index in duplicates(demands.as_slice(), |(id, _)| id) {
            let id = &demands.as_slice()[index].0;
            self.fault(
                format_args!("{place}/demands/{}", escape(id)),
                format_args!("{id:?} is given twice in `demands`"),
            );
        }
        self.model.demands[first..].sort_unstable_by_key(|demand| demand.resource);
        let demands = first as u32..self.model.demands.len() as u32;
        self.model.modes.push(model::Mode { duration, demands, usable: true, is_rare: false });
    }

    /// For the mode that was added last. A planner's "two days" are two shifts, but a duration's are 48 open hours.
    fn warn_of_days(&mut self, duration: Option<&Length>, place: Place<'_>) {
        let (Some(Length(Given::Text(text))), model) = (duration, &self.model) else { return };
        let follows_shifts =
            model.resources_of(model.modes.len() as u32 - 1).any(|resource| resource.calendar.is_some());
        if follows_shifts
            && model.clock.days(1) > 1
            && let Ok(Duration { nanos, has_days: true }) = model.clock.parse_duration(text)
        {
            let hours = (nanos as f64 / (36 * SECOND) as f64).round() / 100.0;
            let message = format_args!(
                "`duration` is {text:?}, which is {hours} working hours on its calendar, since a day counts 24; \
                 if you mean working days, give their hours"
            );
            self.warn(format_args!("{place}/duration"), message);
        }
    }

    fn waits(&mut self, operation: &Operation, follows: bool, place: Place<'_>) -> (Time, Time) {
        let given = [(&operation.min_wait, "min_wait"), (&operation.max_wait, "max_wait")];
        let (least, most) = self.range(given, Sign::NotNegative, place).unwrap_or((0, NEVER));
        for (field, given) in [("min_wait", least > 0), ("max_wait", most < NEVER)] {
            if given && !follows {
                let message = format_args!("`{field}` needs a previous operation in a chained order");
                self.fault(format_args!("{place}/{field}"), message);
            }
        }
        (least, most)
    }

    fn fixed(
        &mut self,
        fixed: &Fixed,
        operation: &Operation,
        first_mode: u32,
        place: Place<'_>,
    ) -> Option<model::Fixed> {
        let place = format_args!("{place}/fixed");
        let mode = match &fixed.mode {
            Some(id) => {
                let found = operation.modes.iter().position(|mode| mode.id == *id);
                if found.is_none() {
                    let advice = self.advice(id, operation.modes.iter().map(|mode| mode.id.as_str()));
                    self.fault(format_args!("{place}/mode"), format_args!("it has no mode {id:?}{advice}"));
                }
                found.map(|position| first_mode + position as u32)
            }
            None if operation.modes.len() <= 1 => Some(first_mode),
            None => {
                if fixed.end.is_some() {
                    self.fault(place, "a fact with several modes needs `mode`, to say which resources it holds");
                }
                None
            }
        };
        let Some(end) = &fixed.end else {
            let start = self.instant(&fixed.start, Role::Start, place, "start")?;
            return Some(model::Fixed { start, end: None, mode, waived: false });
        };
        let start = self.exact_instant(&fixed.start, Role::GrowFrom, place, "start");
        let (start, end) = start.zip(self.exact_instant(end, Role::GrowTo, place, "end"))?;
        if end < start {
            self.fault(format_args!("{place}/end"), "`end` is before `start`");
        }
        let end = self.round(end.max(start), Role::GrowTo, place, "end");
        Some(model::Fixed {
            start: self.round(start, Role::GrowFrom, place, "start"),
            end: Some(end),
            mode,
            waived: false,
        })
    }

    fn needs_no_family(&mut self, operation: &model::Operation, place: Place<'_>) {
        let mut held = operation.allowed_modes().flat_map(|mode| self.model.demands_of(mode));
        let with_setups = held.find(|demand| self.model.resources[demand.resource as usize].setups.is_some());
        if let Some(resource) = with_setups.map(|demand| &self.problem.resources[demand.resource as usize].id) {
            self.fault(
                format_args!("{place}/family"),
                format_args!("it needs a `family`, because {resource:?} has setups"),
            );
        }
    }
}
