//! Due dates and goals that are valid, but hardly meant.

use jiff::civil::{Date, date};

use super::Validator;
use crate::problem::{Given, Moment, Quoted};

/// The first or last day that some system can store, such as 1900-01-01 or 9999-12-31.
pub(crate) fn is_placeholder(day: Date) -> bool {
    day.year() <= 1901 || day == date(1970, 1, 1) || day >= date(2099, 12, 31)
}

impl Validator<'_> {
    pub(super) fn doubt_due_dates(&mut self) {
        let (problem, goal) = (self.problem, &self.model.objective);
        let aims_at_lateness = goal.total_tardiness > 0 || goal.tardy_orders > 0 || goal.max_tardiness > 0;
        if aims_at_lateness && problem.orders.iter().all(|order| order.due.is_none()) {
            self.warn(
                "/problem/objective",
                "the objective counts lateness, but no order has a due date, so none is late",
            );
        }
        let mut placeholders = problem.orders.iter().enumerate().filter_map(|(index, order)| {
            let Some(Moment(Given::Text(text))) = &order.due else { return None };
            is_placeholder(text.trim().get(..10)?.parse().ok()?).then_some((index, text))
        });
        if let Some((index, text)) = placeholders.next() {
            let others = match placeholders.count() {
                0 => String::new(),
                more => format!(", as do {more} more"),
            };
            let message =
                format!("{} looks like a placeholder for no date{others}; leave such a `due` out", Quoted(text));
            self.warn(format_args!("/problem/orders/{index}/due"), message);
        }
    }
}
