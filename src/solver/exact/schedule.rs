//! Reads the schedule off the lower bounds, once nothing is left to decide.

use rustc_hash::FxHashMap;

use super::Engine;
use super::encode::TaskVariables;
use crate::problem::instance::{Changeover, Extras, Placement, Time};
use crate::solver::Solution;
use crate::solver::support::TypedIndex;

impl Engine<'_> {
    pub(super) fn solution(&self) -> Solution {
        let place = |task: &TaskVariables| Placement {
            start: self.domains.min(task.start).into(),
            end: self.domains.min(task.end).into(),
            mode: task.choices().find(|&(_, chosen)| self.domains.is_true(chosen)).map_or(task.first_mode, |it| it.0),
        };
        let (placements, mut extras): (Vec<Placement>, _) = (self.tasks.iter().map(place).collect(), Extras::default());
        self.orders
            .enumerated()
            .for_each(|(order, &present)| extras.left_out.set(order, self.domains.is_false(present)));
        if !self.setups.is_empty() {
            extras.changeovers = self.changeovers(&placements, &extras);
        }
        Solution::with_extras(self.model.instance, placements, extras)
    }

    /// Each takes the last of the open ticks that were kept for it, which may be more than it needs.
    fn changeovers(&self, placements: &[Placement], extras: &Extras) -> Vec<Changeover> {
        let (instance, mut changeovers) = (self.model.instance, Vec::new());
        let present = self.setups.iter().filter(|setup| self.domains.is_true(setup.work.present));
        let finishes: FxHashMap<(u32, u32), Time> =
            present.map(|setup| ((setup.resource, setup.task), self.domains.min(setup.work.finish).into())).collect();
        let staffed =
            |resource: u32| instance.resources[resource.index()].setups.as_deref().filter(|it| it.are_staffed());
        for (visits, resource) in instance.visits(placements, extras, |it| staffed(it).is_some()).iter().zip(0..) {
            let Some(setups) = staffed(resource) else { continue };
            for (load, need) in instance.setups_along(resource, setups, visits).filter(|(_, need)| need.ticks > 0) {
                let task = load[0].task;
                let start = instance.setup_begin(setups, need.ticks, finishes[&(resource, task)]);
                let end = instance.calendars[setups.calendar.index()].after_open_ticks(start, need.ticks);
                changeovers.push(Changeover { resource, start, end, task });
            }
        }
        changeovers
    }
}
