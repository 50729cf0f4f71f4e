//! First schedules, by list scheduling under priority rules.

mod dispatch;
mod hint;
mod profile;
pub(super) mod rules;
mod serial;
mod timeline;

pub(super) use dispatch::dispatch;
pub(super) use hint::from_hint;
pub(super) use profile::Profile;
pub(super) use serial::serial;
pub(super) use timeline::Timeline;

use super::control::Meter;
use super::model::{Model, is_feasible};
use crate::problem::instance::{NEVER, Placement};

/// From this many tasks on, a rough schedule comes first, so that there is one at once.
const HUGE: usize = 5000;

type Rule<'a> = dyn Fn(&mut Meter) -> Option<Vec<Placement>> + 'a;

/// Tries the priority rules that suit the problem: only until one gives a schedule, or all of them.
pub(super) fn first_schedules(model: &Model, rules_to_skip: usize, stop_at_first: bool, meter: &mut Meter) -> usize {
    let traits = model.traits;
    let urgency = rules::latest_starts(model, if traits.is_makespan && !traits.has_deadlines { 0 } else { NEVER / 2 });
    let in_series = |keys: &[i64], meter: &mut Meter| {
        serial(model, &model.list_by(|task| (keys[task], urgency[task])), |_| None, meter)
    };
    let attempts: [(bool, &Rule); 8] = [
        (model.len() >= HUGE && !traits.has_cycles, &|meter| {
            serial::hasty_serial(model, &model.sorted_by_key(&urgency), meter)
        }),
        (!traits.has_cycles, &|meter| dispatch(model, &urgency, meter)),
        (traits.has_cycles || !traits.is_makespan, &|meter| in_series(&rules::by_order(model, &urgency), meter)),
        (traits.has_deadlines && !traits.has_cycles, &|meter| {
            dispatch(model, &rules::hard_latest_starts(model), meter)
        }),
        (traits.has_deadlines, &|meter| in_series(&rules::hard_latest_starts(model), meter)),
        (!traits.is_makespan && !traits.has_cycles, &|meter| {
            dispatch(model, &rules::weighted_shortest_order(model), meter)
        }),
        (model.len() < HUGE || traits.has_cycles || traits.has_deadlines, &|meter| in_series(&urgency, meter)),
        (traits.has_cycles, &|meter| serial(model, &model.topological, |_| None, meter)),
    ];
    let mut tried = rules_to_skip;
    for (applies, attempt) in &attempts[rules_to_skip..] {
        if meter.is_halted() {
            break;
        }
        tried += 1;
        if applies.then(|| attempt(meter)).flatten().is_some_and(|placements| offer_checked(model, placements, meter))
            && stop_at_first
        {
            break;
        }
    }
    tried
}

/// A schedule that obeys the resources and comes near to meeting the deadlines, for a search to repair.
pub(super) fn least_late(model: &Model, meter: &mut Meter) -> Option<Vec<Placement>> {
    let urgency = rules::hard_latest_starts(model);
    serial(model, &model.list_by(|task| urgency[task]), |_| None, meter)
}

/// Offers the result of list scheduling unless it breaks a deadline or a link, and says whether it was feasible.
pub(super) fn offer_checked(model: &Model, placements: Vec<Placement>, meter: &mut Meter) -> bool {
    let traits = model.traits;
    let is_valid = !(traits.has_cycles || traits.has_deadlines) || is_feasible(model, &placements);
    if is_valid {
        meter.offer(placements);
    }
    is_valid
}
