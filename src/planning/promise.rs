//! How early new orders can end, each in turn, with nothing in the plan moved or made invalid.

use super::Observer;
use super::checked::CheckedPlan;
use super::excerpt::{Excerpt, Fitted, Staying, Unfitted};
use super::occupancy::Occupancy;
use crate::problem::instance::{NEVER, Time};
use crate::problem::model::indices;
use crate::problem::validate::OperationName;
use crate::problem::{Entry, Error, Fault, Inquiry, Limits, Problem, Request};
use crate::schedule::{Promise, PromisedOrder};

/// Each takes a pass over the whole plan.
const MOST_ORDERS: usize = 1000;

pub(crate) fn promise(
    request: &Request,
    rows: &[Entry],
    inquiry: &Inquiry,
    limits: &Limits,
    observer: &dyn Observer,
) -> Result<Promise, Error> {
    let (problem, first) = (with_new_orders(&request.problem, inquiry)?, request.problem.orders.len());
    let on_invalid = request.options.on_invalid;
    let plan = CheckedPlan::up_to(first, &problem, on_invalid, rows, limits).map_err(|error| trace(error, first))?;
    let now = inquiry.now.as_ref().map_or(Ok(plan.model.not_before), |now| plan.later_now(now))?;
    let inspection = plan.inspect(limits)?;
    // An edited plan may break rules by itself.
    let (broken, occupancy) = (inspection.violations.len(), Occupancy::of(&plan, &inspection));
    drop(inspection);
    let mut booking = Booking { plan, occupancy, broken, now, limits, observer, promise: Promise::default() };
    for order in (first..problem.orders.len()).take_while(|_| !observer.is_cancelled()) {
        let (id, due) = (problem.orders[order].id.clone(), booking.plan.model.orders[order].due);
        let promised = match booking.add(order)? {
            Ok(end) => {
                let (end_at, tardiness) = (booking.plan.model.clock.timestamp(end), due.map(|due| (end - due).max(0)));
                PromisedOrder { id, end: Some(end), end_at, tardiness, message: None }
            }
            Err(cause) => {
                let message = Some(format!("Order {id:?} cannot be fitted: {cause}"));
                PromisedOrder { id, message, ..PromisedOrder::default() }
            }
        };
        booking.promise.orders.push(promised);
    }
    // Only now, since a later order may change the setup before an earlier one.
    let Booking { plan, mut promise, .. } = booking;
    promise.operations = plan.inspect(limits)?.rows_from(first);
    Ok(promise)
}

fn with_new_orders(problem: &Problem, inquiry: &Inquiry) -> Result<Problem, Error> {
    if inquiry.orders.len() > MOST_ORDERS {
        return Err(Error::TooLarge(format!("a promise may be for at most {MOST_ORDERS} orders")));
    }
    let (mut problem, mut faults) = (problem.clone(), Vec::new());
    for (number, order) in inquiry.orders.iter().enumerate() {
        for (position, operation) in order.operations.iter().enumerate() {
            if operation.fixed.as_ref().is_some_and(|fixed| fixed.end.is_some() || fixed.started == Some(true)) {
                let message =
                    OperationName(&order.id, &operation.id).says("a new order cannot have begun; add it in a replan");
                faults.push(Fault::new(format!("/orders/{number}/operations/{position}/fixed"), message));
            }
        }
        problem.orders.push(order.clone());
        // So that one which fits nowhere is not refused.
        problem.orders.last_mut().into_iter().for_each(|order| order.details.reject_cost = Some(0));
    }
    faults.truncate(Fault::MOST);
    if faults.is_empty() { Ok(problem) } else { Err(Error::Invalid(faults)) }
}

/// Makes faults of the new orders point into the inquiry.
fn trace(mut error: Error, first: usize) -> Error {
    if let Error::Invalid(faults) = &mut error {
        for fault in faults {
            let Some(within) = fault.pointer.strip_prefix("/problem/orders/") else { continue };
            let (index, rest) = within.split_at(within.find('/').unwrap_or(within.len()));
            if let Some(number) = index.parse::<usize>().ok().and_then(|index| index.checked_sub(first)) {
                fault.pointer = format!("/orders/{number}{rest}");
            }
        }
    }
    error
}

/// The plan, with the new orders that are fitted so far. The others count as left out.
struct Booking<'a> {
    plan: CheckedPlan<'a>,
    occupancy: Occupancy,
    /// The violations that the plan had to begin with.
    broken: usize,
    now: Time,
    limits: &'a Limits,
    observer: &'a dyn Observer,
    promise: Promise,
}

impl<'a> Booking<'a> {
    /// Its end, or why it has none.
    fn add(&mut self, order: usize) -> Result<Result<Time, String>, Error> {
        if let Some(cause) = self.hopeless(order) {
            return Ok(Err(cause));
        }
        // Joining an oven's load may lengthen its setup, which only the checker sees.
        let mut joins_loads = true;
        loop {
            let excerpt = self.excerpt(order, joins_loads)?;
            let may_retry = excerpt.offers_loads();
            let cause = match excerpt.fit(self.limits, self.observer)? {
                Ok(fitted) => {
                    if self.book(order, &fitted)? {
                        return Ok(Ok(fitted.end_of(&self.plan.model.orders[order])));
                    }
                    "no place was found that leaves the plan valid".to_owned()
                }
                Err(unfitted) if !may_retry => self.why(order, excerpt, &unfitted)?,
                Err(_) => String::new(),
            };
            if !may_retry {
                return Ok(Err(cause));
            }
            joins_loads = false;
        }
    }

    fn excerpt(&self, order: usize, joins_loads: bool) -> Result<Excerpt<'_, 'a>, Error> {
        let staying = Staying::WholePlan { joins_loads };
        Excerpt::of((&self.plan, &self.occupancy), (order, &[order]), staying, self.now, self.limits)
    }

    /// Adds it to the plan, if the checker agrees.
    fn book(&mut self, order: usize, fitted: &Fitted) -> Result<bool, Error> {
        let timetable = &mut self.plan.timetable;
        let changeovers = timetable.changeovers.len();
        fitted.runs.iter().for_each(|&(index, run)| timetable.runs[index] = run);
        timetable.changeovers.extend(&fitted.changeovers);
        timetable.left_out.set(order as u32, false);
        let inspection = self.plan.inspect(self.limits)?;
        if inspection.violations.len() <= self.broken {
            self.occupancy = Occupancy::of(&self.plan, &inspection);
            return Ok(true);
        }
        drop(inspection);
        self.plan.timetable.changeovers.truncate(changeovers);
        self.plan.timetable.left_out.set(order as u32, true);
        Ok(false)
    }

    fn hopeless(&self, order: usize) -> Option<String> {
        let (problem, model) = (self.plan.problem, &self.plan.model);
        let skipped = model.skipped.iter().find(|(index, _)| *index as usize == order).map(|(_, cause)| cause.clone());
        skipped.or_else(|| {
            let mut operations = indices(&model.orders[order].operations);
            let unfit = operations.find(|&index| model.usable_modes(&model.operations[index]).next().is_none())?;
            Some(format!("its operation {:?} fits no capacity or no shift", OperationName::of(problem, model, unfit).1))
        })
    }

    fn why(&self, order: usize, excerpt: Excerpt<'_, 'a>, unfitted: &Unfitted) -> Result<String, Error> {
        let (model, own) = (&self.plan.model, &self.plan.model.orders[order]);
        let operations = &model.operations[indices(&own.operations)];
        for (material, spare) in (0..).zip(excerpt.spare_materials()) {
            let net = |mode| {
                model.flows_of(mode).iter().find(|it| it.material == material).map_or(0, |it| it.taken - it.given)
            };
            let needed: i64 =
                operations.iter().filter_map(|operation| model.usable_modes(operation).map(net).min()).sum();
            if needed > spare {
                let (id, units) =
                    (&self.plan.problem.materials[material as usize].id, &model.materials[material as usize]);
                let (needed, spare) = (units.decimal(needed), units.decimal(spare));
                return Ok(format!("it needs {needed} of the material {id:?}, and the plan leaves {spare}"));
            }
        }
        if (own.deadline < NEVER || operations.iter().any(|operation| operation.latest_end < NEVER))
            && let Ok(late) = excerpt.without_deadlines().fit(self.limits, self.observer)?
        {
            let limit = if own.deadline < NEVER { "its `deadline`" } else { "a `latest_end`" };
            return Ok(format!(
                "it cannot meet {limit}; without that it could end at {}",
                model.clock.show(late.end_of(own))
            ));
        }
        Ok(match unfitted {
            Unfitted::Impossible => "its limits cannot hold while the plan stays as it is",
            Unfitted::NotFound => "no place was found for it, though there may be one",
        }
        .to_owned())
    }
}
