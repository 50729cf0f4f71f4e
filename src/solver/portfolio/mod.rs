//! Runs the searches that suit a problem.

use super::control::Meter;
use super::model::Model;
use super::{berketov, bounds, construct};

pub(super) fn run(model: &Model, meter: &mut Meter) {
    construct::first_schedules(model, 0, false, meter);
    let bound = bounds::resource_bound(model, meter);
    meter.board.raise_bound(bound);
    if model.traits.is_plain() && !model.traits.has_modes {
        berketov::search(model, meter);
    }
}
