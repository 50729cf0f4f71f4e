//! A tick by which an optimal schedule ends under repeating shifts, if there is any schedule.
//!
//! Once the exceptions are past, one period is like another: a week, or the days after which all cycles repeat together.
//! So whole idle periods can be squeezed out of any schedule. Only a clock change makes one that differs, and work that
//! may need such a period gets the time to wait for it.

use std::collections::HashMap;

use super::earliest;
use crate::problem::Clock;
use crate::problem::instance::{NEVER, Point, Time};
use crate::problem::model::{Model, Operation, Order, Precedence, YEAR_AND_MARGIN_DAYS, common_period, indices};

/// What one operation may lose to shifts: under a period each for idling, for its setup and for its work to meet them.
const IDLE_PERIODS: i64 = 3;
/// Two a year, for the 400 years after which dates fall on the same days of the week for good.
const CHANGES_LOOKED_AT: usize = 800;
/// Work that is tied together over this many days may need two clock changes at a certain distance.
const BETWEEN_CHANGES_DAYS: i64 = 100;
/// Within this many years, dates fall on the same days of the week again.
const YEARS_TO_REPEAT: f64 = 40.0;

pub(super) fn enough(model: &Model) -> f64 {
    let (clock, settled) = (&model.clock, settled(model));
    let period = common_period(model.used_calendars().into_iter().map(|own| model.calendars[own as usize].cycle.days));
    let operations = model.operations.iter().filter(|operation| !operation.is_fact());
    let longest_move = model.moves.values().copied().max().unwrap_or(0);
    let work = operations.map(|operation| {
        let periods = IDLE_PERIODS + setups_in_turn(model, operation) + i64::from(operation.wait_calendar().is_some());
        elapsed(model, operation) + (longest_move + clock.days(periods * period)) as f64
    });
    let lags = model.precedences.iter().map(|precedence| match precedence.calendar {
        Some(_) => precedence.min_lag as f64 * model.stretch + clock.days(period) as f64,
        None => precedence.min_lag.max(-precedence.max_lag).max(0) as f64,
    });
    let pieces = if clock.next_change(settled).is_some() { rare_pieces(model) } else { 0.0 };
    let years = if pieces > 0.0 { pieces * years_between_like_changes(clock, settled, period) } else { 0.0 };
    settled as f64 + work.chain(lags).sum::<f64>() + clock.days(YEAR_AND_MARGIN_DAYS) as f64 * (1.0 + years)
}

/// The longest wait for a clock change in the same direction and on the same day of the period.
fn years_between_like_changes(clock: &Clock, from: Time, period: i64) -> f64 {
    if 7 % period == 0 {
        return 1.0;
    }
    let changes = std::iter::successors(clock.next_change(from), |&change| clock.next_change(change));
    let (mut last_seen, mut longest) = (HashMap::new(), 0);
    for (number, change) in changes.take(CHANGES_LOOKED_AT).enumerate() {
        let day = clock.local(change).map(|local| local.date().duration_since(jiff::civil::Date::ZERO).as_hours() / 24);
        let before = last_seen.insert((number % 2, day.map(|day| day % period)), number);
        longest = longest.max(number - before.unwrap_or(0));
    }
    (longest / 2 + 1) as f64
}

/// The open ticks of its longest mode and setup.
pub(super) fn longest_work(model: &Model, operation: &Operation) -> f64 {
    let with_setup = |mode: u32| {
        let setups = model
            .resources_of(mode)
            .filter_map(|own| Some((own.setups.as_ref()?.longest, own.setup_demands.is_empty())));
        let join = |sum: Time, (ticks, is_alone): (Time, bool)| {
            if is_alone { sum.max(ticks) } else { sum.saturating_add(ticks) }
        };
        setups.fold(0, join).saturating_add(model.modes[mode as usize].duration)
    };
    operation.modes.clone().filter(|&mode| model.modes[mode as usize].usable).map(with_setup).max().unwrap_or(0) as f64
}

/// The most setups that setters may have to do for it, one after another.
fn setups_in_turn(model: &Model, operation: &Operation) -> i64 {
    let staffed = |mode: u32| model.resources_of(mode).filter(|own| !own.setup_demands.is_empty()).count();
    operation.modes.clone().map(staffed).max().unwrap_or(0) as i64
}

fn elapsed(model: &Model, operation: &Operation) -> f64 {
    let waiting = if operation.wait_calendar().is_some() { model.stretch } else { 1.0 };
    longest_work(model, operation) * model.stretch + operation.min_wait as f64 * waiting
}

/// The last release, supply and tick worth waiting for, and the last edge of a fact, break, window or closure. What is endless has no end to wait for.
fn settled(model: &Model) -> Time {
    let endless = model.clock.endless();
    let release = |operation: &Operation| match (operation.fact(), &operation.fixed) {
        (Some(fact), _) if fact.end >= endless => fact.start,
        (Some(fact), _) => fact.end,
        (None, fixed) => fixed.as_ref().map_or(0, |fixed| fixed.start).max(model.first_allowed(operation)),
    };
    let spans = model
        .resources
        .iter()
        .flat_map(|resource| resource.breaks.iter().copied().chain(resource.windows.iter().map(|window| window.ticks)));
    let edges = spans.flat_map(|(from, to)| [from, to]).filter(|&edge| edge < endless);
    let closures =
        model.used_calendars().into_iter().map(|calendar| model.calendars[calendar as usize].settles(&model.clock));
    let supplies = model.materials.iter().flat_map(|material| &material.supplies).map(|&(at, _)| at);
    let awaited = supplies.filter(|&at| at < endless).chain(earliest::attractions(model));
    model.operations.iter().map(release).chain(awaited).chain(edges).chain(closures).fold(0, Time::max)
}

/// No fewer than the clock changes that pass while each piece of work that may need one waits for its own. A piece is
/// an operation that fits no ordinary period, or several that lags tie together.
fn rare_pieces(model: &Model) -> f64 {
    let mut pieces = cycles_of_precedences(model);
    // A blocked resource ties an order's work together, and a clock change may shorten its lead time.
    if model.objective.total_lead_time > 0 || model.resources.iter().any(|resource| resource.blocking) {
        pieces += model.orders.len();
    }
    for order in &model.orders {
        let mut is_tied = false;
        for operation in model.operations[indices(&order.operations)].iter().filter(|operation| !operation.is_fact()) {
            let was_tied = std::mem::replace(&mut is_tied, operation.max_wait < NEVER);
            pieces += usize::from(if is_tied { !was_tied } else { may_be_rare(model, operation) });
        }
    }
    let is_long = longest_piece(model) > model.clock.days(BETWEEN_CHANGES_DAYS) as f64;
    pieces as f64 * if is_long { YEARS_TO_REPEAT } else { 1.0 }
}

fn may_be_rare(model: &Model, operation: &Operation) -> bool {
    model.usable_modes(operation).any(|mode| {
        let lacks = model.resources_of(mode).zip(model.demands_of(mode)).any(|(resource, demand)| {
            model.calendar_of(resource).is_some_and(|shifts| shifts.may_lack(resource.capacity, demand.amount))
        });
        lacks || model.modes[mode as usize].is_rare
    })
}

/// No fewer than the disjoint cycles that precedences close. Each has a maximum lag, or else both a link that lets
/// work overlap and one that leads back in the request's order.
fn cycles_of_precedences(model: &Model) -> usize {
    let count = |counts: &dyn Fn(&Precedence) -> bool| model.precedences.iter().filter(|link| counts(link)).count();
    let overlaps = count(&|link| link.min_lag < 0 || (link.from_point, link.to_point) != (Point::End, Point::Start));
    let lead_back = count(&|link| model.members(link.to).start < model.members(link.from).end);
    count(&|link| link.max_lag < NEVER) + overlaps.min(lead_back)
}

/// About the most ticks over which work is tied together. A maximum of more than a year ties nothing to a season.
fn longest_piece(model: &Model) -> f64 {
    let year = model.clock.days(YEAR_AND_MARGIN_DAYS);
    let tie = |lag: Time| if lag.abs() < year { lag.abs() as f64 } else { 0.0 };
    let length = |order: &Order| {
        let operations = model.operations[indices(&order.operations)].iter();
        operations.map(|operation| elapsed(model, operation) + tie(operation.max_wait)).sum::<f64>()
    };
    let orders = model.orders.iter().map(length);
    if model.precedences.is_empty() {
        return orders.fold(0.0, f64::max);
    }
    orders.chain(model.precedences.iter().map(|link| (link.min_lag.abs() as f64).max(tie(link.max_lag)))).sum()
}
