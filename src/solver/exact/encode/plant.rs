//! Chooses the constraints for the resources that are [held in the plant model's ways](super::holds).

use super::holds::Hold;
use super::setups::Machine;
use super::{Encoder, loads};
use crate::solver::model::Descendants;
use crate::solver::support::{IndexVec, TypedIndex};

impl Encoder<'_> {
    /// By resource, whether it is one of them. Where `prepares`, so are all machines with setups.
    pub(super) fn find_plant_resources(&self, prepares: bool) -> IndexVec<u32, bool> {
        let resources = &self.model.instance.resources;
        let mut is_found: IndexVec<u32, bool> = (resources.iter())
            .map(|it| it.blocking || it.batch || it.held_in_setup || (prepares && it.setups.is_some()))
            .collect();
        let setters = resources.iter().flat_map(|resource| &resource.setups).flat_map(|setups| &setups.demands);
        setters.for_each(|setter| is_found[setter.resource] = true);
        is_found
    }

    /// Takes its pairs from `budget`. `None` where those of ovens and of machines with setups alone are too many.
    pub(super) fn add_plant_resources(
        &mut self,
        is_wanted: &IndexVec<u32, bool>,
        descendants: &Descendants,
        budget: &mut usize,
    ) -> Option<()> {
        let resources = &self.model.instance.resources;
        let mut holds: IndexVec<u32, Vec<Hold>> = is_wanted
            .enumerated()
            .map(|(resource, &is_wanted)| if is_wanted { self.holds_of(resource) } else { vec![] })
            .collect();
        let is_sequenced =
            |resource: u32| resources[resource.index()].batch || resources[resource.index()].setups.is_some();
        let mut by_need: Vec<u32> = is_wanted.indices().filter(|&resource| is_wanted[resource]).collect();
        // Setters come after the machines that give them work.
        by_need.sort_by_key(|&resource| (!is_sequenced(resource), holds[resource].len()));
        for resource in by_need {
            let (limits, own) = (&resources[resource.index()], std::mem::take(&mut holds[resource]));
            let peak = limits.peak();
            own.iter().filter(|hold| hold.amount > peak).for_each(|hold| self.add_clause([!hold.interval.present]));
            let has_pairs = is_sequenced(resource) || own.iter().any(|hold| 2 * hold.amount > peak);
            // A pair of holds has about twice the variables and edges of a plain one.
            let left = budget.checked_sub(own.len().pow(2)).filter(|_| has_pairs);
            if own.is_empty() {
                continue;
            } else if left.is_none() && is_sequenced(resource) {
                return None;
            }
            *budget = left.unwrap_or(*budget);
            let relations = if left.is_some() { self.relate(resource, &own, descendants) } else { Vec::new() };
            let mates = loads::mates(&own, &relations);
            let uses: Vec<_> = own.iter().map(|hold| (hold.interval, hold.amount)).collect();
            if limits.batch {
                self.add_loads(peak, &own, &mates);
            } else {
                self.add_edge_finding(&uses, peak);
            }
            let may_overlap = !limits.batch && own.iter().any(|hold| 2 * hold.amount <= peak);
            if left.is_none() || may_overlap || !limits.steps.is_empty() {
                self.add_timetable(resource.index(), uses);
            }
            let Some(setups) = limits.setups.as_deref() else { continue };
            let machine = Machine { resource, setups, holds: &own, relations: &relations, mates: &mates };
            for (task, interval) in self.add_setups(&machine) {
                for demand in &setups.demands {
                    holds[demand.resource].push(Hold {
                        task,
                        user: None,
                        interval,
                        amount: demand.amount,
                        follower: None,
                    });
                }
            }
        }
        Some(())
    }
}
