//! The exact engine on the whole problem: it looks for anything better than the incumbent.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::solver::control::{Broadcast, Meter, NO_SCHEDULE, Search, Status, Subscription};
use crate::solver::exact::{Engine, Nogood, Purpose, Split, Verdict};
use crate::solver::model::Model;
use crate::solver::support::Random;
use crate::solver::tuning;

/// What the threads' provers share. They are clones of one engine, so each understands the others' nogoods.
#[derive(Default)]
pub(super) struct Exchange<'a> {
    original: OnceLock<Option<Engine<'a>>>,
    broadcast: Broadcast<Nogood>,
    /// Where they divide the search, and for how many more trades.
    split: Mutex<Option<(Split, u32)>>,
}

pub(super) struct Prover<'s, 'a> {
    exchange: &'s Exchange<'a>,
    subscription: Subscription<'s, Nogood>,
    engine: Engine<'a>,
    followed: i64,
}

impl<'s, 'a> Prover<'s, 'a> {
    pub fn new(model: &'a Model<'a>, exchange: &'s Exchange<'a>, mut random: Random, meter: &Meter) -> Option<Self> {
        let coordinator = meter.coordinator;
        if !coordinator.has_time_for(Engine::cost_to_build(model)) {
            return None;
        }
        let mut engine = exchange
            .original
            .get_or_init(|| Engine::new(model, coordinator.objective() - 1, Purpose::Proof))
            .clone()?;
        let subscription = exchange.broadcast.open();
        if subscription.number > 0 {
            engine.diversify(&mut random);
        }
        engine.exports = (coordinator.settings.threads > 1).then(Vec::new);
        Some(Self { exchange, subscription, engine, followed: NO_SCHEDULE })
    }

    fn take_half(&mut self) {
        let mut shared = self.exchange.split.lock().unwrap_or_else(PoisonError::into_inner);
        let standing = shared.filter(|&(split, trades)| trades > 0 && self.engine.is_open(split));
        *shared = standing.or_else(|| Some((self.engine.best_split()?, tuning::TRADES_PER_SPLIT)));
        if let Some((split, trades)) = shared.as_mut() {
            *trades -= 1;
            self.engine.take_half(*split, self.subscription.number.is_multiple_of(2));
        }
    }

    fn trade(&mut self) -> Vec<Nogood> {
        for nogood in self.engine.exports.iter_mut().flat_map(|exports| exports.drain(..)) {
            self.subscription.send(|| nogood);
        }
        self.subscription.trade()
    }
}

impl Search for Prover<'_, '_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let coordinator = meter.coordinator;
        while !meter.should_pause() {
            // Nogoods hold under their sender's cutoff, so the incumbent is read after them.
            let imports = self.trade();
            if let Some(best) = coordinator.best().filter(|best| best.objective < self.followed) {
                self.engine.tighten(best.objective - 1);
                self.engine.follow(&best.placements, &best.extras);
                self.followed = best.objective;
            }
            self.engine.import(imports);
            if coordinator.settings.threads > 1 && self.engine.conflicts() > tuning::CONFLICTS_BEFORE_SPLIT {
                self.take_half();
            }
            match self.engine.search(meter, self.engine.conflicts() + tuning::CONFLICTS_PER_TRADE) {
                Verdict::Found(found) => meter.offer_with(found.placements, found.extras),
                Verdict::Refuted => {
                    if self.engine.is_complete {
                        coordinator.nothing_beats_incumbent();
                    }
                    return Status::Exhausted;
                }
                Verdict::Undecided if self.engine.is_complete => coordinator.raise_bound(self.engine.lower_bound()),
                Verdict::Undecided => {}
            }
        }
        Status::Paused
    }

    fn promise(&self) -> f64 {
        ((tuning::HOPELESS_GLUE - self.engine.mean_glue()) / (tuning::HOPELESS_GLUE - tuning::PROMISING_GLUE))
            .clamp(0.0, 1.0)
    }
}
