//! The best times for given sequences, where waiting can pay: under earliness, lead time or shift.
//!
//! A [`Frame`] states the objective as convex curves, and a [`Network`] finds their cheapest times. The search for
//! [earliness](super::earliness) keeps one up from move to move. [`Retiming`] does it once, for any feasible schedule.

mod curves;
mod frame;
mod network;
mod pile;
mod pivot;
mod rules;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

pub(super) use curves::NodeId;
pub(super) use frame::{Frame, Moment, pays_to_wait};
pub(super) use network::{Edge, Network};

use crate::problem::instance::{Changeover, Extras, Placement};
use crate::solver::Solution;
use crate::solver::control::{Meter, Search, Status};
use crate::solver::model::Model;
use rules::Rules;

/// One schedule on its way to its best times. It is feasible after every step.
pub(in crate::solver) struct Retiming<'r> {
    original: Arc<Solution>,
    rules: Rules<'r>,
    network: Network,
    anchored: Vec<NodeId>,
}

impl<'r> Retiming<'r> {
    /// For a feasible schedule of a model to which [`TimingSearch`] applies.
    pub fn new(model: &'r Model<'r>, original: Arc<Solution>, meter: &mut Meter) -> Self {
        let rules = Rules::of(Frame::new(model, &original.placements, &original.extras, |_| false), &original);
        meter.spend(500 * model.len());
        Self { network: rules.frame.network(meter), anchored: rules.frame.anchored(), rules, original }
    }

    /// Works until the meter says to pause, and says whether the times are the best now.
    pub fn advance(&mut self, meter: &mut Meter) -> bool {
        while let Some(node) = self.anchored.pop_if(|_| !meter.should_pause()) {
            self.network.release(node, meter);
        }
        self.anchored.is_empty()
    }

    pub fn schedule(&self) -> (Vec<Placement>, Extras) {
        let time = |moment: Moment| moment.time(&self.network);
        let runs = self.original.placements.iter().zip(self.rules.frame.moments.iter());
        let runs = runs.map(|(run, &[start, end])| Placement { start: time(start), end: time(end), mode: run.mode });
        let changeovers = self.original.extras.changeovers.iter().zip(&self.rules.changeovers);
        let changeovers = changeovers.map(|(old, &start)| Changeover {
            start: time(start),
            end: time(start) + old.end - old.start,
            ..*old
        });
        (runs.collect(), Extras { changeovers: changeovers.collect(), left_out: self.original.extras.left_out.clone() })
    }
}

/// Retimes each new incumbent, and its own results until they gain no more: each time, units change hands anew.
pub(in crate::solver) struct TimingSearch<'s> {
    model: &'s Model<'s>,
    /// The objective of the last incumbent that was retimed to the end.
    done: &'s AtomicI64,
    retiming: Option<Retiming<'s>>,
}

impl<'s> TimingSearch<'s> {
    pub fn applies(model: &Model) -> bool {
        pays_to_wait(model)
    }

    pub fn new(model: &'s Model<'s>, done: &'s AtomicI64) -> Self {
        Self { model, done, retiming: None }
    }
}

impl Search for TimingSearch<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let (coordinator, count) = (meter.coordinator, self.model.len());
        if self.retiming.is_none() && !coordinator.has_time_for(2000 * count) {
            return Status::Exhausted;
        }
        let next = || Some(Retiming::new(self.model, coordinator.best()?, meter));
        let Some(mut retiming) = self.retiming.take().or_else(next) else { return Status::Paused };
        let is_done = retiming.advance(meter);
        if is_done || meter.is_halted() {
            let (placements, extras) = retiming.schedule();
            meter.spend(200 * count);
            meter.offer_if_feasible_with(placements, extras);
            self.done.store(retiming.original.objective, Relaxed);
        } else {
            self.retiming = Some(retiming);
        }
        Status::Paused
    }
}
