//! A run as the searches see it: it checks their schedules before it publishes them.

use std::ops::Deref;

use super::Run;
use crate::problem::instance::Placement;
use crate::solver::model::{Model, is_feasible};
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

    pub(super) fn offer(&self, placements: Vec<Placement>) -> Reception {
        debug_assert!(is_feasible(self.model, &placements), "a search offered an infeasible schedule");
        let solution = Solution::new(self.model.instance, placements);
        if solution.objective >= self.objective() {
            return Reception::NoBetter;
        }
        // Only a checked schedule may discredit a bound.
        let is_suspect = self.is_wary() || solution.objective < self.bound();
        if is_suspect && !is_feasible(self.model, &solution.placements) {
            return Reception::Infeasible;
        }
        self.accept(solution)
    }

    /// For the result of list scheduling, which obeys every rule but deadlines and maximum lags. Where the problem has
    /// none of those, this is [`Self::offer`].
    pub(super) fn offer_if_feasible(&self, placements: Vec<Placement>) -> Reception {
        let traits = self.model.traits;
        if !(traits.has_cycles || traits.has_deadlines) {
            self.offer(placements)
        } else if is_feasible(self.model, &placements) {
            self.accept(Solution::new(self.model.instance, placements))
        } else {
            Reception::Infeasible
        }
    }

    /// The checker would fail the whole job for one bad schedule, so where rules interact it is dropped here.
    fn is_wary(&self) -> bool {
        !self.model.traits.is_plain() && self.model.len() <= LARGEST_VERIFIED
    }

    fn accept(&self, solution: Solution) -> Reception {
        self.publish(solution).map_or(Reception::NoBetter, |gain| Reception::Better { gain })
    }
}
