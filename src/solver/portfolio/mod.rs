//! Runs the searches that suit a problem, on all threads, and shares the time among them.

mod destructive_bound;
mod epochs;
mod members;
mod prover;
mod shares;
mod turns;

use members::Shared;

use super::control::Meter;
use super::model::Model;
use super::{bounds, construct};

pub(super) fn run<'a>(model: &'a Model<'a>, meter: &mut Meter) {
    let coordinator = meter.coordinator;
    let mut rules = construct::FirstSchedules::new(model);
    meter.measured("first schedules", |meter| {
        construct::from_hint(model, &coordinator.settings.hint, &coordinator.settings.hinted_extras, meter)
            || rules.offer_next(meter)
    });
    coordinator.raise_bound(meter.measured("first bounds", |meter| bounds::resource_bound(model, meter)));
    if meter.is_halted() {
        return;
    }
    let shared = Shared::new(model, coordinator.length());
    std::thread::scope(|scope| {
        for thread in 1..coordinator.settings.threads {
            let shared = &shared;
            scope.spawn(move || turns::work(shared, thread, &mut Meter::new(coordinator)));
        }
        // The search for loads has better rules of its own.
        if shared.ovens.is_none() {
            meter.measured("first schedules", |meter| rules.offer_rest(meter));
        }
        if let Some(bound) = meter.measured("first bounds", |meter| bounds::assignment_bound(model, meter)) {
            coordinator.raise_bound(bound);
        }
        turns::work(&shared, 0, meter);
    });
}
