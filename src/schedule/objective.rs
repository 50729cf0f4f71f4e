//! What a schedule is worth.

use super::Inspection;
use super::check::present;
use crate::problem::instance::{Term, Time};
use crate::problem::model::{Order, Run, Span, indices};

/// Less is better: the objective, the [ties](Term::TIES), and the sum of all ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Merit {
    objective: Option<i64>,
    ties: [i128; Term::TIES.len()],
    ends: i128,
}

/// From its first start to its last end.
pub(super) fn span_of(order: &Order, runs: &[Run]) -> Span {
    let runs = runs[indices(&order.operations)].iter();
    (runs.clone().map(|run| run.start).min().unwrap_or(0), runs.map(|run| run.end).max().unwrap_or(0))
}

fn total(values: impl Iterator<Item = i128>) -> i128 {
    values.fold(0, i128::saturating_add)
}

impl Inspection<'_> {
    pub fn makespan(&self) -> Time {
        present(self.model, self.timetable).map(|index| self.runs[index].end).max().unwrap_or(0)
    }

    /// Unweighted.
    pub fn term(&self, term: Term) -> i128 {
        let model = self.model;
        let orders = model.orders.iter().zip(0..).filter(|&(_, index)| !self.timetable.left_out.get(index));
        let orders = orders.map(|(order, _)| (order, span_of(order, self.runs)));
        let weighed = |weight: i64, ticks: Time| i128::from(weight) * i128::from(ticks);
        let late =
            orders.clone().map(|(order, (_, end))| (order.weight, order.due.map_or(0, |due| (end - due).max(0))));
        match term {
            Term::Makespan => self.makespan().into(),
            Term::TotalTardiness => total(late.map(|(weight, ticks)| weighed(weight, ticks))),
            Term::TardyOrders => total(late.map(|(weight, ticks)| weighed(weight, ticks.min(1)))),
            Term::MaxTardiness => late.map(|(weight, ticks)| weighed(weight, ticks)).max().unwrap_or(0),
            Term::TotalFlowTime => total(orders.map(|(order, (_, end))| weighed(order.weight, end - order.release))),
            Term::TotalEarliness => total(orders.map(|(order, (_, end))| {
                weighed(order.earliness_weight, order.due.map_or(0, |due| (due - end).max(0)))
            })),
            Term::TotalLeadTime => total(orders.map(|(order, (start, end))| weighed(order.weight, end - start))),
            Term::TotalSetupTime => total(self.setups.iter().map(|setup| setup.ticks.into())),
            Term::TotalCost => {
                total(present(model, self.timetable).map(|index| model.cost_of(self.runs[index].mode).into()))
            }
            Term::TotalShift => self.departures(|_| None).0,
            Term::MovedOperations => self.departures(|_| None).1,
        }
    }

    /// The total shift, and the operations that moved. `hinted` stands in for a missing `planned`.
    fn departures(&self, hinted: impl Fn(usize) -> Option<(Time, Option<u32>)>) -> (i128, i128) {
        let departure = |index: usize| {
            let Run { start, mode, .. } = self.runs[index];
            let planned = self.model.operations[index].planned();
            let planned = planned.map(|planned| (planned.start, self.model.modes[mode as usize].is_as_planned));
            let (was, is_same_way) =
                planned.or_else(|| hinted(index).map(|(was, way)| (was, way.is_none_or(|way| way == mode))))?;
            Some((i128::from((start - was).abs()), i128::from(start != was || !is_same_way)))
        };
        let departures = present(self.model, self.timetable).filter_map(departure);
        departures.fold((0, 0), |(shift, moved), own| (shift + own.0, moved + own.1))
    }

    /// `None` where it does not fit 64 bits.
    pub fn objective(&self) -> Option<i64> {
        let weights = &self.model.objective;
        let left_out = self.model.orders.iter().zip(0..).filter(|&(_, index)| self.timetable.left_out.get(index));
        let rejections = total(left_out.filter_map(|(order, _)| order.reject_cost).map(i128::from));
        let mut weighed = Term::ALL.iter().filter(|&&term| weights[term] != 0);
        let sum = weighed
            .try_fold(rejections, |sum, &term| sum.checked_add(self.term(term).checked_mul(weights[term].into())?));
        sum?.try_into().ok()
    }

    /// `hinted` gives an operation's start in the hint, and its mode where the hint says.
    pub fn merit(&self, hinted: impl Fn(usize) -> Option<(Time, Option<u32>)>) -> Merit {
        let (shift, moved) = self.departures(hinted);
        let ties = Term::TIES.map(|term| match term {
            Term::TotalShift => shift,
            Term::MovedOperations => moved,
            other => self.term(other),
        });
        let ends = total(present(self.model, self.timetable).map(|index| self.runs[index].end.into()));
        Merit { objective: self.objective(), ties, ends }
    }
}

/// The share of the objective that is not proved necessary. `offset` is what the wait for the first allowed start
/// adds to every objective.
pub(crate) fn gap(objective: i64, lower_bound: i64, offset: i64) -> f64 {
    let open = objective.saturating_sub(lower_bound);
    if open <= 0 { 0.0 } else { open as f64 / objective.saturating_sub(offset).max(open) as f64 }
}
