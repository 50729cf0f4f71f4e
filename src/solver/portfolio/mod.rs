//! Runs the searches that suit a problem, on all threads, and shares the time among them.

mod climber;
mod members;
mod prover;
mod rota;
mod shares;

use members::Shared;

use super::control::Meter;
use super::model::Model;
use super::{bounds, construct};

pub(super) fn run<'a>(model: &'a Model<'a>, meter: &mut Meter) {
    let board = meter.board;
    let is_started = construct::from_hint(model, &board.settings.hint, meter);
    let tried = if is_started { 0 } else { construct::first_schedules(model, 0, true, meter) };
    board.raise_bound(bounds::resource_bound(model, meter));
    if meter.is_halted() {
        return;
    }
    let shared = Shared::new(model);
    std::thread::scope(|scope| {
        for thread in 1..board.settings.threads {
            let shared = &shared;
            scope.spawn(move || rota::work(shared, thread, &mut Meter::new(board)));
        }
        construct::first_schedules(model, tried, false, meter);
        if let Some(bound) = bounds::assignment_bound(model, meter) {
            board.raise_bound(bound);
        }
        rota::work(&shared, 0, meter);
    });
}
