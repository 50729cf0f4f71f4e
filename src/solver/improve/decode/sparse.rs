//! Serial schedule generation on profiles by event, for any horizon and any number of resources.

use super::{Decoder, Draft};
use crate::problem::instance::{Task, Time};
use crate::solver::construct::Profile;
use crate::solver::control::Meter;
use crate::solver::model::{LONGEST_MAKESPAN, Model, Network, Usage};
use crate::solver::support::Lists;

pub(in crate::solver::improve) struct Sparse<'a> {
    network: &'a Network,
    empty: Vec<Profile>,
    profiles: Vec<Profile>,
    uses: Lists<(usize, i64)>,
    durations: &'a [Time],
}

impl<'a> Sparse<'a> {
    pub fn new(model: &'a Model, network: &'a Network, usage: &Usage) -> Self {
        let instance = model.instance;
        let is_scarce = |resource: usize| usage.origins.binary_search_by_key(&resource, |origin| origin.0).is_ok();
        let held = |task: &Task| {
            let demands =
                instance.demands_of(task.modes.start).iter().map(|demand| (demand.resource as usize, demand.amount));
            demands.filter(|&(resource, _)| is_scarce(resource))
        };
        let empty: Vec<Profile> = instance.resources.iter().map(Profile::new).collect();
        Self {
            network,
            profiles: empty.clone(),
            empty,
            uses: instance.tasks.iter().map(held).collect(),
            durations: &model.shortest,
        }
    }

    fn place_all(&mut self, draft: &mut Draft, meter: &mut Meter) -> Option<i32> {
        self.profiles.clone_from(&self.empty);
        let (side, ends) = (&self.network.sides[draft.side], &mut draft.ends[draft.side]);
        for &task in &draft.lists[draft.side] {
            let (uses, duration) = (&self.uses[task as usize], self.durations[task as usize]);
            let (mut start, mut satisfied, mut steps) = (Time::from(side.ready(task as usize, ends)), 0, 0);
            for &(resource, amount) in uses.iter().cycle() {
                let fit = self.profiles[resource].earliest_fit(start, duration, amount, &mut steps);
                (start, satisfied) = (fit, if fit == start { satisfied + 1 } else { 1 });
                if satisfied == uses.len() {
                    break;
                }
            }
            if start + duration > LONGEST_MAKESPAN || meter.is_halted() {
                return None;
            }
            uses.iter().for_each(|&(resource, amount)| self.profiles[resource].hold(start, start + duration, amount));
            meter.spend(10 + 2 * steps + 40 * uses.len());
            ends[task as usize] = (start + duration) as i32;
        }
        ends.iter().copied().max()
    }
}

impl Decoder for Sparse<'_> {
    fn lanes(&self) -> usize {
        1
    }

    fn decode(&mut self, drafts: &mut [Draft], meter: &mut Meter) {
        for draft in drafts {
            draft.last_end = self.place_all(draft, meter);
        }
    }
}
