//! Sets of resources of which a task needs some in every mode: one machine, or the alternatives among which it chooses.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::problem::instance::{Demand, Instance};

/// Pools of several resources may be this many times as much work as the instance has demands, and this much more.
const EFFORT_A_DEMAND: usize = 3;
const SPARE_EFFORT: usize = 2_000_000;

/// A task, and the least amount and the least energy that any of its modes needs of a pool.
pub(super) type User = (u32, i64, i128);

pub(super) struct Pools<'a> {
    instance: &'a Instance,
    /// For each resource, the tasks that hold it in every mode.
    certain: Vec<Vec<u32>>,
    /// Sorted resources, and the tasks that choose among just these.
    choices: Vec<(Vec<u32>, Vec<u32>)>,
}

impl<'a> Pools<'a> {
    pub fn new(instance: &'a Instance, tasks: impl Iterator<Item = u32>) -> Self {
        let mut pools = Self { instance, certain: vec![Vec::new(); instance.resources.len()], choices: Vec::new() };
        let mut known: FxHashMap<Vec<u32>, usize> = FxHashMap::default();
        let (mut common, mut choice) = (Vec::new(), Vec::new());
        for task in tasks {
            let modes = instance.tasks[task as usize].modes.clone();
            let held = |mode: u32| instance.demands_of(mode).iter().map(|demand| demand.resource);
            let holds = |mode: u32, resource: &u32| {
                instance.demands_of(mode).binary_search_by_key(resource, |demand| demand.resource).is_ok()
            };
            common.clear();
            common.extend(held(modes.start).filter(|resource| modes.clone().skip(1).all(|mode| holds(mode, resource))));
            common.iter().for_each(|&resource| pools.certain[resource as usize].push(task));
            // Where modes pair a machine with a person, the machines are one choice and the people another.
            let mut others: Vec<_> = match modes.len() {
                1 => continue,
                _ => modes.map(|mode| held(mode).filter(|resource| common.binary_search(resource).is_err())).collect(),
            };
            loop {
                choice.clear();
                choice.extend(others.iter_mut().filter_map(Iterator::next));
                if choice.len() < others.len() {
                    break;
                }
                choice.sort_unstable();
                choice.dedup();
                let index = known.get(&choice).copied().unwrap_or_else(|| {
                    known.insert(choice.clone(), pools.choices.len());
                    pools.choices.push((choice.clone(), Vec::new()));
                    pools.choices.len() - 1
                });
                pools.choices[index].1.push(task);
            }
        }
        pools
    }

    /// Tries each resource, then each family of overlapping choices, then the choices while the effort allows.
    pub fn find_map<T>(mut self, mut examine: impl FnMut(&[u32], &[User]) -> Option<T>) -> Option<T> {
        let mut is_member = vec![false; self.certain.len()];
        let mut users = Vec::new();
        for (resource, tasks) in (0..).zip(&self.certain).filter(|(_, tasks)| !tasks.is_empty()) {
            users.clear();
            users.extend(tasks.iter().map(|&task| self.user(task, |demand| demand.resource == resource)));
            if let Some(found) = examine(&[resource], &users) {
                return Some(found);
            }
        }
        self.choices.sort_by_key(|(_, tasks)| Reverse(tasks.len()));
        let mut by_first = vec![Vec::new(); self.certain.len()];
        self.choices.iter().for_each(|choice| by_first[choice.0[0] as usize].push(choice));
        let families = self.families();
        let narrower = self.choices.iter().map(|(pool, _)| pool).filter(|pool| families.binary_search(pool).is_err());
        let mut effort = SPARE_EFFORT + EFFORT_A_DEMAND * self.instance.demands.len();
        let mut tasks = Vec::new();
        for pool in families.iter().chain(narrower) {
            pool.iter().for_each(|&resource| is_member[resource as usize] = true);
            tasks.clear();
            for &resource in pool {
                let choices = &by_first[resource as usize];
                let within = choices.iter().filter(|(other, _)| other.iter().all(|&other| is_member[other as usize]));
                tasks.extend(within.flat_map(|(_, tasks)| tasks).chain(&self.certain[resource as usize]));
                effort = effort.saturating_sub(choices.len() + self.instance.resources[resource as usize].steps.len());
            }
            tasks.sort_unstable();
            tasks.dedup();
            users.clear();
            users.extend(tasks.iter().map(|&task| self.user(task, |demand| is_member[demand.resource as usize])));
            pool.iter().for_each(|&resource| is_member[resource as usize] = false);
            if let Some(found) = examine(pool, &users) {
                return Some(found);
            }
            effort = effort.saturating_sub(pool.len() * (tasks.len() + self.breaks_of_a_user(&tasks)));
            if effort == 0 {
                break;
            }
        }
        None
    }

    /// Stands for the breaks that each of a pool's resources has.
    fn breaks_of_a_user(&self, tasks: &[u32]) -> usize {
        let mode = tasks.first().map(|&task| self.instance.tasks[task as usize].modes.start);
        mode.map_or(0, |mode| self.instance.calendar_of(mode).breaks().len())
    }

    fn user(&self, task: u32, is_in_pool: impl Fn(&Demand) -> bool) -> User {
        let (mut least_amount, mut least_energy) = (i64::MAX, i128::MAX);
        for mode in self.instance.tasks[task as usize].modes.clone() {
            let held = self.instance.demands_of(mode).iter().filter(|demand| is_in_pool(demand));
            let amount = held.map(|demand| demand.amount).fold(0, i64::saturating_add);
            let energy = i128::from(amount) * i128::from(self.instance.modes[mode as usize].duration);
            (least_amount, least_energy) = (least_amount.min(amount), least_energy.min(energy));
        }
        (task, least_amount, least_energy)
    }

    /// The unions of the choices that share resources, sorted.
    fn families(&self) -> Vec<Vec<u32>> {
        let mut leaders: Vec<usize> = (0..self.certain.len()).collect();
        let leader = |leaders: &mut [usize], mut resource: usize| {
            while leaders[resource] != resource {
                leaders[resource] = leaders[leaders[resource]];
                resource = leaders[resource];
            }
            resource
        };
        for pair in self.choices.iter().flat_map(|(pool, _)| pool.windows(2)) {
            let (one, other) = (leader(&mut leaders, pair[0] as usize), leader(&mut leaders, pair[1] as usize));
            leaders[one.max(other)] = one.min(other);
        }
        let mut families = vec![Vec::new(); leaders.len()];
        for resource in 0..leaders.len() {
            families[leader(&mut leaders, resource)].push(resource as u32);
        }
        families.retain(|family| family.len() > 1);
        families
    }
}
