//! Drops the limits that no schedule reaches: deadlines, maximum lags, breaks and changes of capacity.
//!
//! A schedule that ends by some tick cannot tell whether a limit beyond that tick exists. The horizon is such a tick for
//! every schedule; [`trial`](super::trial) finds an earlier one for all that matter.

use std::borrow::Cow;

use super::serial_length;
use crate::problem::instance::{Calendar, Instance, Link, NEVER, Resource, Time};
use crate::solver::support::{IndexVec, TypedIndex};

pub(super) fn drop_beyond_horizon(instance: &mut Cow<Instance>) {
    let horizon = instance.horizon;
    let is_far = |link: &Link| link.lag < 0 && link.lag <= -horizon;
    let applies = limits(instance).any(|tick| tick >= horizon) || instance.links.iter().any(is_far);
    if applies && horizon >= serial_length(instance) {
        let instance = instance.to_mut();
        drop_from(instance, horizon);
        instance.links.retain(|link| !is_far(link));
    }
}

/// For each deadline, calendar in use and changing capacity, the last tick by which work can end without meeting it.
pub(super) fn limits(instance: &Instance) -> impl Iterator<Item = Time> {
    let mut is_used = vec![false; instance.calendars.len()];
    instance.modes.iter().for_each(|mode| is_used[mode.calendar.index()] = true);
    let calendars = instance.calendars.iter().zip(is_used).filter(|(it, is_used)| *is_used && !it.is_always_open());
    let deadlines = instance.tasks.iter().flat_map(|task| [task.start.latest, task.end.latest]);
    (deadlines.filter(|&tick| tick < NEVER))
        .chain(instance.resources.iter().filter_map(first_step))
        .chain(calendars.map(|(calendar, _)| open_until(calendar, instance.horizon)))
}

/// Leaves an instance whose schedules that end by `tick` are the same.
pub(super) fn drop_from(instance: &mut Instance, tick: Time) {
    for window in instance.tasks.iter_mut().flat_map(|task| [&mut task.start, &mut task.end]) {
        if window.latest >= tick {
            window.latest = NEVER;
        }
    }
    for resource in instance.resources.iter_mut().filter(|it| first_step(it).is_some_and(|step| step >= tick)) {
        resource.steps.clear();
    }
    let is_open: IndexVec<u32, bool> = instance.calendars.iter().map(|it| is_open_until(it, tick)).collect();
    instance.modes.iter_mut().filter(|mode| is_open[mode.calendar]).for_each(|mode| mode.calendar = 0);
}

fn first_step(resource: &Resource) -> Option<Time> {
    resource.steps.first().map(|&(tick, _)| tick)
}

fn is_open_until(calendar: &Calendar, tick: Time) -> bool {
    calendar.clock(tick) - calendar.clock(0) == tick
}

/// The first closed tick from 0 on, or `limit` if that comes first.
fn open_until(calendar: &Calendar, limit: Time) -> Time {
    // Doubling first keeps the search near tick 0, where a weekly calendar has its first break.
    let (mut open, mut step) = (0, 1);
    while open + step <= limit && is_open_until(calendar, open + step) {
        (open, step) = (open + step, 2 * step);
    }
    while step > 1 {
        step /= 2;
        if open + step <= limit && is_open_until(calendar, open + step) {
            open += step;
        }
    }
    open
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::instance::Point;
    use crate::solver::model::Model;
    use crate::solver::presolve::tests::shop;

    fn two_jobs() -> Instance {
        shop(&[1, 1], &[&[(0, 3), (1, 2)], &[(1, 4), (0, 1)]])
    }

    fn is_plain_after(instance: &Instance) -> bool {
        let mut instance = Cow::Borrowed(instance);
        drop_beyond_horizon(&mut instance);
        Model::new(&instance).traits.is_plain()
    }

    #[test]
    fn each_kind_of_limit_goes_at_the_horizon_and_stays_a_tick_before_it() {
        let limits: [fn(&mut Instance, Time); 5] = [
            |instance, tick| instance.tasks[1].end.latest = tick,
            |instance, tick| instance.tasks[1].start.latest = tick,
            |instance, tick| instance.resources[0].steps = vec![(tick, 0)],
            |instance, tick| {
                instance.calendars.push(Calendar::new(vec![(-5, 0), (tick, tick + 1)]));
                instance.modes[0].calendar = 1;
            },
            |instance, tick| {
                let (from_point, to_point) = (Point::Start, Point::End);
                instance.links.push(Link { from: 1, from_point, to: 0, to_point, lag: -tick });
            },
        ];
        for (limit, tick) in limits.into_iter().flat_map(|limit| [(limit, 9), (limit, 10)]) {
            let mut instance = two_jobs();
            limit(&mut instance, tick);
            assert_eq!(is_plain_after(&instance), tick == instance.horizon, "{instance:?}");
        }
    }

    #[test]
    fn a_deadline_stays_where_the_horizon_itself_may_bind() {
        let mut instance = two_jobs();
        (instance.horizon, instance.tasks[1].end.latest) = (7, 7);
        assert!(!is_plain_after(&instance));
    }
}
