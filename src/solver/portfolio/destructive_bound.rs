//! Raises the bound from below, by refuting objectives just above it.

use crate::solver::control::{Meter, NO_SCHEDULE, Search, Status};
use crate::solver::exact::{Engine, Purpose, Verdict};
use crate::solver::model::Model;
use crate::solver::tuning;

pub(super) struct DestructiveBound<'a> {
    model: &'a Model<'a>,
    engine: Option<Engine<'a>>,
    /// How far above the bound the next attempt aims, as a share of the gap.
    reach: f64,
    /// Conflicts after which an attempt is dropped for a more modest one.
    patience: u32,
}

impl<'a> DestructiveBound<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        Self { model, engine: None, reach: 0.25, patience: 100 }
    }
}

impl Search for DestructiveBound<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let coordinator = meter.coordinator;
        while !meter.should_pause() {
            let (bound, objective) = (coordinator.bound(), coordinator.objective());
            if objective == NO_SCHEDULE {
                return Status::Paused;
            }
            let engine = match self.engine.take().filter(|engine| (bound..objective).contains(&engine.cutoff())) {
                Some(engine) => Some(engine),
                None if !coordinator.has_time_for(Engine::cost_to_build(self.model)) => None,
                None => Engine::new(
                    self.model,
                    bound + ((objective - bound - 1) as f64 * self.reach) as i64,
                    Purpose::Proof,
                ),
            };
            let Some(mut engine) = engine.filter(|engine| engine.is_complete) else { return Status::Exhausted };
            let is_least = engine.cutoff() == bound;
            match engine.search(meter, if is_least { u32::MAX } else { self.patience }) {
                Verdict::Found(found) => meter.offer_with(found.placements, found.extras),
                Verdict::Refuted if !engine.is_complete => return Status::Exhausted,
                Verdict::Refuted => {
                    coordinator.raise_bound(engine.cutoff() + 1);
                    self.patience = self.patience.max(engine.conflicts().saturating_mul(tuning::REFUTATION_PATIENCE));
                    if engine.conflicts() < self.patience / 8 {
                        self.reach = (2.0 * self.reach).min(0.5);
                    }
                }
                Verdict::Undecided if !is_least && engine.conflicts() >= self.patience => {
                    coordinator.raise_bound(engine.lower_bound());
                    (self.reach, self.patience) = (self.reach / 2.5, self.patience.saturating_mul(2));
                }
                Verdict::Undecided => self.engine = Some(engine),
            }
        }
        Status::Paused
    }
}
