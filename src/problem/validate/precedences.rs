//! Precedences: what they name, and their lags.

use super::{Place, Role, Validator};
use crate::problem::instance::{NEVER, Point};
use crate::problem::model::{Group, Precedence};
use crate::problem::{Error, PrecedenceType, Reference};

impl Validator<'_> {
    pub(super) fn precedences(&mut self) -> Result<(), Error> {
        let given = &self.problem.precedences;
        self.limits.admit_expansion(given.len(), "precedences")?;
        let mut sources = Vec::with_capacity(given.len());
        for (index, precedence) in given.iter().enumerate() {
            let place = format_args!("/problem/precedences/{index}");
            let from = self.group(&precedence.from, format_args!("{place}/from"));
            let to = self.group(&precedence.to, format_args!("{place}/to"));
            let least = precedence.min_lag.as_ref().map_or(Some(0), |lag| self.lag(lag, Role::Start, place, "min_lag"));
            let most =
                precedence.max_lag.as_ref().map_or(Some(NEVER), |lag| self.lag(lag, Role::Limit, place, "max_lag"));
            let Some((min_lag, max_lag)) = least.zip(most) else { continue };
            if max_lag < min_lag {
                let (most, least) = (self.model.clock.show_length(max_lag), self.model.clock.show_length(min_lag));
                self.fault(
                    format_args!("{place}/max_lag"),
                    format_args!("`max_lag` ({most}) is less than `min_lag` ({least})"),
                );
            }
            let (from_point, to_point) = match precedence.kind.unwrap_or_default() {
                PrecedenceType::FinishToStart => (Point::End, Point::Start),
                PrecedenceType::StartToStart => (Point::Start, Point::Start),
                PrecedenceType::FinishToFinish => (Point::End, Point::End),
                PrecedenceType::StartToFinish => (Point::Start, Point::End),
            };
            if let Some((from, to)) = from.zip(to) {
                self.model.precedences.push(Precedence { from, from_point, to, to_point, min_lag, max_lag });
                sources.push(index);
            }
        }
        self.cycles(&sources);
        Ok(())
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
