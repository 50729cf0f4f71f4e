//! A calendar's exceptions: when it is closed in spite of its shifts, and when it is open besides them.

use jiff::civil::Date;

use super::{Place, Validator};
use crate::problem::model::{Shifts, merged};
use crate::problem::{Calendar, Closure, Quoted};

impl Validator<'_> {
    pub(super) fn closures(&mut self, calendar: &Calendar, shifts: &mut Shifts, place: Place<'_>) {
        let mut spans = Vec::new();
        for (index, closure) in calendar.closed.iter().enumerate() {
            let place = format_args!("{place}/closed/{index}");
            match closure {
                Closure::Span(span) => spans.extend(self.exact_span(&span.from, &span.to, place)),
                Closure::Date(text) => {
                    shifts.closed_dates.extend(self.date(text, "; for other spans give `from` and `to`", place))
                }
            }
        }
        shifts.closed_dates.sort_unstable();
        shifts.closed_spans = merged(spans);
    }

    pub(super) fn openings(&mut self, calendar: &Calendar, shifts: &mut Shifts, place: Place<'_>) {
        let mut spans = Vec::new();
        for (index, opening) in calendar.open.iter().enumerate() {
            let place = format_args!("{place}/open/{index}");
            let capacity = opening.capacity.map(|capacity| self.amount(capacity, place, "capacity"));
            shifts.offer(capacity);
            spans.extend(self.exact_span(&opening.from, &opening.to, place).map(|span| (span, capacity, index)));
        }
        spans.sort_unstable();
        let mut furthest = 0;
        for ((from, to), capacity, index) in spans {
            match shifts.open_spans.last_mut().filter(|((_, end), _)| from < *end) {
                Some(((_, end), theirs)) if *theirs == capacity => *end = to.max(*end),
                Some(_) => {
                    let (earlier, later) = (index.min(furthest), index.max(furthest));
                    let message =
                        format_args!("open spans {} and {} overlap with different capacities", earlier + 1, later + 1);
                    self.fault(format_args!("{place}/open/{later}"), message);
                    continue;
                }
                None => shifts.open_spans.push(((from, to), capacity)),
            }
            if shifts.open_spans.last().is_some_and(|&((_, end), _)| end == to) {
                furthest = index;
            }
        }
    }

    /// A date alone: the parser would also take a timestamp, and drop its time.
    pub(super) fn date(&mut self, text: &str, advice: &str, place: Place<'_>) -> Option<Date> {
        let date = text.trim().parse().ok().filter(|_| text.trim().len() <= "2027-05-01".len());
        if date.is_none() {
            self.fault(place, format_args!("{} is not a date such as \"2027-05-01\"{advice}", Quoted(text)));
        }
        date
    }
}
