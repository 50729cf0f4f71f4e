//! Precedences: what they name, and their lags.

use super::{Place, Sign, Validator};
use crate::problem::instance::{NEVER, Point};
use crate::problem::model::{Group, Model, Operation, Precedence};
use crate::problem::{Error, PrecedenceType, Reference};

impl Validator<'_> {
    pub(super) fn precedences(&mut self) -> Result<(), Error> {
        let given = &self.problem.precedences;
        self.limits.admit_expansion(given.len(), "precedences")?;
        for (index, precedence) in given.iter().enumerate() {
            let is_there = |end: &Reference| self.names.order(&end.order).is_some_and(|order| !self.is_skipped(order));
            if self.may_skip && !(is_there(&precedence.from) && is_there(&precedence.to)) {
                continue;
            }
            let place = format_args!("/problem/precedences/{index}");
            let calendar = self.calendar_named(&precedence.calendar, place, "calendar");
            let from = self.group(&precedence.from, format_args!("{place}/from"));
            let to = self.group(&precedence.to, format_args!("{place}/to"));
            let lags = [(&precedence.min_lag, "min_lag"), (&precedence.max_lag, "max_lag")];
            let sign = if precedence.calendar.is_some() { Sign::NotNegative } else { Sign::Any };
            let Some((min_lag, max_lag)) = self.range(lags, sign, place) else { continue };
            let (from_point, to_point) = match precedence.kind.unwrap_or_default() {
                PrecedenceType::FinishToStart => (Point::End, Point::Start),
                PrecedenceType::StartToStart => (Point::Start, Point::Start),
                PrecedenceType::FinishToFinish => (Point::End, Point::End),
                PrecedenceType::StartToFinish => (Point::Start, Point::End),
            };
            if let Some((from, to)) = from.zip(to) {
                let plain = Precedence::finish_to_start(from, to);
                let calendar = calendar.filter(|_| min_lag > 0 || max_lag < NEVER);
                self.model.precedences.push(Precedence {
                    from_point,
                    to_point,
                    min_lag,
                    max_lag,
                    calendar,
                    source: index as u32,
                    ..plain
                });
            }
        }
        self.cycles();
        Ok(())
    }

    /// Warns of each link that asks for an overlap within a chained order, where the chain forbids it.
    pub(super) fn overlaps_in_chains(&mut self) {
        let model = &self.model;
        let mut chain = None;
        let mut is_overruled = |link: &Precedence| {
            let (Group::Operation(from), Group::Operation(to)) = (link.from, link.to) else { return false };
            let order = model.operations[from as usize].order;
            let is_plain = link.is_sequential();
            let order = &model.orders[order as usize];
            if is_plain
                || !order.chained
                || from >= to
                || !order.operations.contains(&to)
                || model.operations[from as usize].lots() > 1
            {
                return false;
            }
            let points = chain.get_or_insert_with(|| tightest_chain(model));
            let at = |operation: u32, point| points[operation as usize][usize::from(point == Point::End)];
            let least = at(to, link.to_point) - at(from, link.from_point);
            i128::from(link.min_lag) < least && (link.max_lag == NEVER || i128::from(link.max_lag) < least)
        };
        let overruled: Vec<u32> =
            model.precedences.iter().filter(|link| is_overruled(link)).map(|link| link.source).collect();
        for index in overruled {
            let message = "it allows an overlap, but the order is `chained`, so each operation still waits for the end \
                           of the one before; use `transfer_lots`, or set `chained` to false and link the order's operations instead";
            self.warn(format_args!("/problem/precedences/{index}"), message);
        }
    }

    fn group(&mut self, reference: &Reference, place: Place<'_>) -> Option<Group> {
        let Some(order) = self.names.order(&reference.order) else {
            let advice = self.advice(&reference.order, self.problem.orders.iter().map(|order| order.id.as_str()));
            self.fault(format_args!("{place}/order"), format_args!("unknown order {:?}{advice}", reference.order));
            return None;
        };
        let Some(id) = &reference.operation else { return Some(Group::Order(order)) };
        let Some(position) = self.names.operation(order, id) else {
            let known = self.problem.orders[order as usize].operations.iter().map(|operation| operation.id.as_str());
            let advice = self.advice(id, known);
            let message = format_args!("order {:?} has no operation {id:?}{advice}", reference.order);
            self.fault(format_args!("{place}/operation"), message);
            return None;
        };
        Some(Group::Operation(self.model.orders[order as usize].operations.start + position))
    }
}

/// Each operation's start and end if all ran one after another, as closely as they may.
fn tightest_chain(model: &Model) -> Vec<[i128; 2]> {
    let mut end = 0;
    let run = |operation: &Operation| {
        let start = end + i128::from(operation.min_wait);
        let shortest = operation.allowed_modes().map(|mode| model.modes[mode as usize].duration).min();
        end = start + i128::from(shortest.unwrap_or(0));
        [start, end]
    };
    model.operations.iter().map(run).collect()
}
