//! Work in an oven, which lasts as long as its load and never pauses: it lies on one side of each break.

use crate::problem::instance::{Calendar, Time};
use crate::solver::exact::LONGEST;
use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::literal::Interval;

pub(in crate::solver::exact) fn propagate(
    interval: Interval,
    calendar: &Calendar,
    domains: &mut Domains,
) -> Propagation {
    let (Interval { start, end, present, .. }, breaks) = (interval, calendar.breaks());
    if domains.is_false(present) {
        return Ok(());
    }
    let (last_start, first_end) = (Time::from(domains.max(start)), Time::from(domains.min(end)));
    let passed = breaks[..breaks.partition_point(|span| span.0 < first_end)].last();
    let ahead = breaks.get(breaks.partition_point(|span| span.1 <= last_start));
    let tick = |time: Time| time.clamp(-1, Time::from(LONGEST) + 1) as i32;
    let ends_after = |closes: Time| end.at_least(tick(closes) + 1);
    let starts_before = |opens: Time| start.at_most(tick(opens) - 1);
    if let Some(&(closes, opens)) = passed.filter(|span| span.1 > last_start) {
        return domains.imply(!present, [ends_after(closes), starts_before(opens)]);
    }
    if !domains.is_true(present) {
        return Ok(());
    }
    if let Some(&(closes, opens)) = passed {
        domains.imply(!starts_before(opens), [present, ends_after(closes)])?;
    }
    ahead.map_or(Ok(()), |&(closes, opens)| domains.imply(!ends_after(closes), [present, starts_before(opens)]))
}
