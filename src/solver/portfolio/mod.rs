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
    let mut rules = construct::FirstSchedules::new(model);
    if !construct::from_hint(model, &board.settings.hint, meter) {
        rules.offer_next(meter);
    }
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
        rules.offer_rest(meter);
        if let Some(bound) = bounds::assignment_bound(model, meter) {
            board.raise_bound(bound);
        }
        rota::work(&shared, 0, meter);
    });
}
