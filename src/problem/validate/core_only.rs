//! What `berketov` cannot take. A field that only repeats its default is let through.

use super::{Place, Validator};
use crate::problem::{
    Length, Objective, OnInvalid, Operation, OperationDetails, Order, OrderDetails, Precedence, PrecedenceType,
    Problem, Request, Resource,
};

/// Refuses each field whose test holds. A field that is in neither list does not compile.
macro_rules! refuse {
    ($validator:ident, $place:expr, $name:ident = $value:expr, core: [$($core:ident),*], $($field:ident $(as $key:literal)?: $test:expr),* $(,)?) => {{
        let $name { $($core: _,)* $($field,)* } = $value;
        $validator.refuse($place, &[$(([$($key,)? stringify!($field)][0], $test)),*]);
    }};
}

fn is_not_zero(length: &Option<Length>) -> bool {
    length.as_ref().is_some_and(|length| *length != 0.into())
}

impl Validator<'_> {
    pub(super) fn core_only(&mut self, request: &Request) {
        let (problem, makespan) = (&request.problem, Objective { makespan: Some(1), ..Objective::default() });
        self.refuse(format_args!(""), &[("hint", request.hint.is_some())]);
        self.refuse(
            format_args!("/options"),
            &[("on_invalid", request.options.on_invalid == Some(OnInvalid::SkipOrder))],
        );
        refuse!(self, format_args!("/problem"), Problem = problem, core: [resources, orders, precedences],
            time: time.is_some(),
            calendars: !calendars.is_empty(),
            groups: !groups.is_empty(),
            materials: !materials.is_empty(),
            moves: !moves.is_empty(),
            not_before: not_before.is_some(),
            freeze_until: freeze_until.is_some(),
            objective: objective.as_ref().is_some_and(|objective| *objective != makespan),
        );
        for (index, resource) in problem.resources.iter().enumerate() {
            refuse!(self, format_args!("/problem/resources/{index}"), Resource = resource, core: [id, capacity, meta],
                capacity_windows: !capacity_windows.is_empty(),
                breaks: !breaks.is_empty(),
                calendar: calendar.is_some(),
                setups: !setups.is_empty(),
                default_setup: is_not_zero(default_setup),
                initial_family: initial_family.is_some(),
                setup_demands: !setup_demands.is_empty(),
                held_in_setup: *held_in_setup == Some(true),
                blocking: *blocking == Some(true),
                batch: *batch == Some(true),
                efficiency: efficiency.as_ref().is_some_and(|efficiency| *efficiency != 1.into()),
                cost_rate: cost_rate.is_some_and(|rate| rate != 0),
            );
        }
        for (index, order) in problem.orders.iter().enumerate() {
            self.core_order(order, format_args!("/problem/orders/{index}"));
        }
        for (index, precedence) in problem.precedences.iter().enumerate() {
            refuse!(self, format_args!("/problem/precedences/{index}"), Precedence = precedence, core: [from, to],
                kind as "type": kind.is_some_and(|kind| kind != PrecedenceType::FinishToStart),
                min_lag: is_not_zero(min_lag),
                max_lag: max_lag.is_some(),
                calendar: calendar.is_some(),
            );
        }
    }

    fn core_order(&mut self, order: &Order, place: Place<'_>) {
        refuse!(self, place, Order = order, core: [id, chained, operations, meta, details],
            release: release.is_some(),
            due: due.is_some(),
            deadline: deadline.is_some(),
            weight: weight.is_some_and(|weight| weight != 1),
        );
        refuse!(self, place, OrderDetails = &*order.details, core: [fault],
            quantity: quantity.as_ref().is_some_and(|quantity| *quantity != 1.into()),
            same_mode: *same_mode == Some(true),
            reject_cost: reject_cost.is_some(),
            earliness_weight: earliness_weight.is_some(),
        );
        for (position, operation) in order.operations.iter().enumerate() {
            let place = format_args!("{place}/operations/{position}");
            refuse!(self, place, Operation = operation, core: [id, duration, demands, meta, details],
                modes: !modes.is_empty(),
                family: family.is_some(),
                pausable: *pausable == Some(true),
                min_wait: is_not_zero(min_wait),
                max_wait: max_wait.is_some(),
                earliest_start: earliest_start.is_some(),
                latest_end: latest_end.is_some(),
                fixed: fixed.is_some(),
            );
            refuse!(self, place, OperationDetails = &*operation.details, core: [],
                quantity: quantity.as_ref().is_some_and(|quantity| *quantity != 1.into()),
                per_piece: per_piece.is_some(),
                setup: !setup.is_empty(),
                consumes: !consumes.is_empty(),
                produces: !produces.is_empty(),
                transfer_lots: transfer_lots.is_some(),
                wait_calendar: wait_calendar.is_some(),
                planned: planned.is_some(),
            );
        }
    }

    fn refuse(&mut self, place: Place<'_>, fields: &[(&str, bool)]) {
        for (field, _) in fields.iter().filter(|(_, given)| *given) {
            let message = format_args!("the algorithm `berketov` does not take `{field}`; use `auto`");
            self.fault(format_args!("{place}/{field}"), message);
        }
    }
}
