//! A run as the searches see it: it checks their schedules before it publishes them.

use std::ops::Deref;

use super::Run;
use crate::problem::instance::{Extras, Placement};
use crate::solver::model::{Model, is_feasible_with};
use crate::solver::{Observer, Settings, Solution};

/// Beyond this many tasks, verifying each improvement would cost more than finding it.
const LARGEST_VERIFIED: usize = 5000;

/// What became of an offered schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reception {
    /// It is the incumbent now. A first schedule gains 0.
    Better {
        gain: i64,
    },
    NoBetter,
    Infeasible,
}

pub(in crate::solver) struct Coordinator<'a> {
    pub model: &'a Model<'a>,
    run: Run<'a>,
}

impl<'a> Deref for Coordinator<'a> {
    type Target = Run<'a>;

    fn deref(&self) -> &Run<'a> {
        &self.run
    }
}

impl<'a> Coordinator<'a> {
    pub fn new(model: &'a Model<'a>, settings: &'a Settings, observer: &'a dyn Observer, bound: i64) -> Self {
        Self { model, run: Run::new(model.instance, settings, observer, bound) }
    }

    pub(super) fn offer(&self, placements: Vec<Placement>, extras: Extras) -> Reception {
        debug_assert!(is_feasible_with(self.model, &placements, &extras), "a search offered an infeasible schedule");
        let solution = Solution::with_extras(self.model.instance, placements, extras);
        if solution.objective >= self.objective() {
            return Reception::NoBetter;
        }
        // Only a checked schedule may discredit a bound.
        let is_suspect = self.is_wary() || solution.objective < self.bound();
        if is_suspect && !is_feasible_with(self.model, &solution.placements, &solution.extras) {
            return Reception::Infeasible;
        }
        self.accept(solution)
    }

    /// For the result of list scheduling, which obeys every rule but deadlines, maximum lags and those of the plant
    /// model. Where the problem has none of those, this is [`Self::offer`].
    pub(super) fn offer_if_feasible(&self, placements: Vec<Placement>, extras: Extras) -> Reception {
        let traits = self.model.traits;
        if !(traits.has_cycles || traits.has_deadlines || traits.is_plant()) {
            self.offer(placements, extras)
        } else if is_feasible_with(self.model, &placements, &extras) {
            self.accept(Solution::with_extras(self.model.instance, placements, extras))
        } else {
            Reception::Infeasible
        }
    }

    /// The checker would fail the whole job for one bad schedule, so where rules interact it is dropped here.
    fn is_wary(&self) -> bool {
        let traits = self.model.traits;
        traits.is_plant() || (!traits.is_plain() && self.model.len() <= LARGEST_VERIFIED)
    }

    fn accept(&self, solution: Solution) -> Reception {
        self.publish(solution).map_or(Reception::NoBetter, |gain| Reception::Better { gain })
    }
}
