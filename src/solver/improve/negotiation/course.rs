//! How fine, stiffness and prices develop over a round.

use super::ledger::{Rates, Repricing};
use crate::solver::improve::cooling::geometric;
use crate::solver::model::Model;
use crate::solver::tuning;

pub(super) struct Course {
    /// The cost of one order ending a tick later, and of a tick of setup.
    tick: f64,
    setup: f32,
    /// Under the plant model a task needs several named things at once. An overlap then wanders far longer before it meets
    /// an idle tick, and list scheduling cannot remove the last ones cheaply.
    is_rigid: bool,
}

impl Course {
    pub fn of(model: &Model) -> Self {
        let setup = model.instance.objective.total_setup_time as f32;
        Self { tick: model.cost_of_a_tick(), setup, is_rigid: model.traits.is_plant() }
    }

    pub fn fewest_passes(&self) -> f64 {
        if self.is_rigid { tuning::FEWEST_RIGID_PASSES } else { tuning::FEWEST_PASSES }
    }

    pub fn passes_per_round(&self) -> f64 {
        if self.is_rigid { tuning::RIGID_PASSES_PER_ROUND } else { tuning::PASSES_PER_ROUND }
    }

    /// After so many passes in all, and at this share of a round.
    pub fn at(&self, passes: u32, share: f64) -> (Repricing, Rates) {
        let (passes, lateness) =
            (f64::from(passes), if self.is_rigid { (share - tuning::SHARPENING_FROM).max(0.0) } else { 0.0 });
        let haste = 1.0 + tuning::HASTE.0 / (1.0 + passes / tuning::HASTE.1);
        let stiffness = self.tick * haste * if self.is_rigid { tuning::RIGID_STIFFNESS } else { tuning::STIFFNESS };
        let pace = geometric(tuning::REPRICING_PACE, share) + tuning::FIRST_PACE / (1.0 + (passes / 20.0).powi(2));
        let repricing = Repricing {
            pace: (pace * stiffness * geometric((1.0, tuning::SHARPENING.0), lateness)) as f32,
            spread: (tuning::PRICE_SPREAD * geometric((1.0, tuning::SHARPENING.1), lateness)) as f32,
        };
        let fine = (self.tick * geometric(tuning::FINE, share)) as f32;
        (repricing, Rates { stiffness: stiffness as f32, fine, setup: self.setup })
    }
}
