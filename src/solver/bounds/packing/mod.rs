//! The bound from what can run at the same time (Mingozzi, Maniezzo, Ricciardelli and Bianco, 1998).
//!
//! Give each task a weight. If no set of tasks that can run together weighs more than W, the weights act as one
//! more resource of capacity W. Column generation finds the best weights; the bound itself is then computed in
//! whole numbers, so rounding can weaken it but not falsify it. Energy, cliques and dual feasible functions are all
//! special cases. Valid for every problem: it looks only at certain tasks with one mode, and at peak capacities.

mod heaviest;
mod simplex;

use std::collections::BTreeMap;

use heaviest::{Heaviest, Item, Packing};
use simplex::Covering;

use super::{Job, preemptive_bound, with_makespan};
use crate::solver::control::{Meter, Search, Status};
use crate::solver::model::{DerivedResource, Descendants, Model};

/// The simplex method is quadratic in the items.
const MOST_ITEMS: usize = 400;
/// The weight of a set that just fills the problem.
const FULL: f64 = (1 << 20) as f64;
/// Steps after which a search for the heaviest set is given up, and with it the relaxation.
const MOST_STEPS: usize = 12_000_000;
/// Sets of more tasks than this are not searched, since the search recurses for each.
const LARGEST_SET: i64 = 500;

pub(in crate::solver) struct PackingBound<'a> {
    model: &'a Model<'a>,
    /// Sets of resources still to try, the next last.
    scopes: Vec<Vec<usize>>,
    current: Option<Relaxation>,
    /// The weights that have shown the most work so far, with that work in ticks.
    best: Option<(f64, DerivedResource)>,
}

struct Relaxation {
    packing: Packing,
    covering: Covering,
    columns: Vec<Vec<usize>>,
    pivots: usize,
}

impl<'a> PackingBound<'a> {
    pub fn applies(model: &Model) -> bool {
        let instance = model.instance;
        let is_shared = instance.modes.iter().any(|mode| mode.demands.len() > 1)
            || instance.demands.iter().any(|demand| demand.amount > 1);
        instance.objective.makespan > 0 && is_shared && instance.tasks.iter().any(|task| task.modes.len() == 1)
    }

    pub fn new(model: &'a Model<'a>) -> Self {
        let instance = model.instance;
        let load = |resource: usize| {
            let peak = instance.resources[resource].peak().max(1);
            let share = |amount: i64| if 2 * amount > peak { 1.0 } else { amount as f64 / peak as f64 };
            model.users[resource]
                .iter()
                .map(|user| share(user.amount) * model.shortest[user.task as usize] as f64)
                .sum::<f64>()
        };
        let mut busiest: Vec<(f64, usize)> =
            (0..instance.resources.len()).map(|resource| (load(resource), resource)).collect();
        busiest.sort_by(|a, b| b.0.total_cmp(&a.0));
        let busiest: Vec<usize> = busiest.into_iter().map(|(_, resource)| resource).take(64).collect();
        let mut sizes: Vec<usize> =
            [2, 3, 4, 6, 9, 64].map(|size| if model.len() <= 130 { 64 } else { size }.min(busiest.len())).to_vec();
        sizes.dedup();
        let singles = busiest.iter().take(8).map(|&resource| vec![resource]);
        let mut scopes: Vec<Vec<usize>> =
            singles.chain(sizes.into_iter().map(|size| busiest[..size].to_vec())).collect();
        scopes.reverse();
        Self { model, scopes, current: None, best: None }
    }

    /// Tasks are told apart, and their links count, only in the last scope and only where they are few.
    fn relaxation(&self, scope: &[usize]) -> Option<Relaxation> {
        let (model, instance) = (self.model, self.model.instance);
        let descendants = (self.scopes.is_empty() && model.len() <= MOST_ITEMS).then(|| Descendants::new(model));
        let capacities: Vec<i64> = scope.iter().map(|&resource| instance.resources[resource].peak()).collect();
        let mut demands: BTreeMap<u32, Vec<(usize, i64)>> = BTreeMap::new();
        for (place, &resource) in scope.iter().enumerate() {
            let users = model.users[resource].iter().filter(|user| instance.tasks[user.task as usize].modes.len() == 1);
            let users = users.filter(|user| model.bounds_makespan(user.task));
            users.for_each(|user| demands.entry(user.task).or_default().push((place, user.amount)));
        }
        let mut kinds: BTreeMap<_, Vec<u32>> = BTreeMap::new();
        for (task, demands) in demands {
            kinds.entry((demands, descendants.as_ref().map(|_| task))).or_default().push(task);
        }
        let items: Vec<Item> = kinds.into_iter().map(|((demands, _), tasks)| Item { tasks, demands }).collect();
        let most_copies = |item: &Item| {
            item.demands
                .iter()
                .map(|&(resource, amount)| capacities[resource] / amount)
                .fold(item.tasks.len() as i64, i64::min)
        };
        if items.len() > MOST_ITEMS || items.iter().any(|item| !(1..LARGEST_SET).contains(&most_copies(item))) {
            return None;
        }
        let are_linked =
            |a: u32, b: u32| descendants.as_ref().is_some_and(|links| links.contains(a, b) || links.contains(b, a));
        let agree = items.iter().flat_map(|a| items.iter().map(|b| !are_linked(a.tasks[0], b.tasks[0]))).collect();
        let covering = Covering::new(
            items.iter().map(|item| item.tasks.iter().map(|&task| model.shortest[task as usize] as f64).sum()),
        );
        Some(Relaxation { packing: Packing { items, capacities, agree }, covering, columns: Vec::new(), pivots: 0 })
    }
}

impl Relaxation {
    /// One round of column generation. Says whether another is worth it.
    fn improve(&mut self, model: &Model, best: &mut Option<(f64, DerivedResource)>, meter: &mut Meter) -> bool {
        let count = self.packing.items.len();
        let gain = |column: &&Vec<usize>| column.iter().map(|&item| self.covering.duals[item]).sum::<f64>();
        let known = self.columns.iter().rev().take(20 * count).max_by(|a, b| gain(a).total_cmp(&gain(b)));
        meter.spend(count * count / 4 + 10 * self.columns.len().min(20 * count));
        self.pivots += 1;
        if self.pivots > 60 * count {
            return false;
        }
        if self.covering.release_surplus() || known.is_some_and(|column| self.covering.offer(column)) {
            return true;
        }
        let weights: Vec<i64> =
            self.covering.duals.iter().map(|dual| (dual.clamp(0.0, 16.0) * FULL).round() as i64).collect();
        let makespan_at = |capacity: i64| {
            let weighted = self.packing.items.iter().zip(&weights).filter(|(_, weight)| **weight > 0);
            let tasks =
                weighted.flat_map(|(item, &weight)| item.tasks.iter().map(move |&task| (task as usize, weight)));
            let job = |(task, weight): (usize, i64)| Job {
                head: model.heads[task],
                energy: i128::from(weight) * i128::from(model.shortest[task]),
                tail: model.tails[task],
            };
            with_makespan(model, preemptive_bound(&mut tasks.map(job).collect::<Vec<_>>(), capacity))
        };
        let heaviest = Heaviest::search(&self.packing, &weights, (FULL * 0.9999) as i64, MOST_STEPS, 200 * count);
        meter.spend(2 * heaviest.steps);
        let improves = heaviest.weight as f64 > FULL * 1.0001;
        if !improves {
            let exact = if heaviest.is_exact() {
                heaviest
            } else {
                Heaviest::search(&self.packing, &weights, (FULL * 1.0001) as i64, MOST_STEPS, 200 * count)
            };
            meter.spend(100 * model.len());
            if exact.is_exact() {
                meter.coordinator.raise_bound(makespan_at(exact.weight));
                let mut amounts = vec![0; model.len()];
                self.packing
                    .items
                    .iter()
                    .zip(&weights)
                    .for_each(|(item, &weight)| item.tasks.iter().for_each(|&task| amounts[task as usize] = weight));
                let work = amounts
                    .iter()
                    .zip(&model.shortest)
                    .map(|(&amount, &duration)| amount as f64 * duration as f64)
                    .sum::<f64>()
                    / exact.weight as f64;
                if best.as_ref().is_none_or(|best| work > best.0) {
                    *best = Some((work, DerivedResource { capacity: exact.weight, amounts }));
                }
            }
            let goes_on = exact.weight as f64 > FULL * 1.0001;
            self.columns.extend(exact.records);
            return goes_on;
        }
        self.columns.extend(heaviest.records);
        true
    }
}

impl Search for PackingBound<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        while !meter.should_pause() {
            if let Some(relaxation) = &mut self.current {
                if !relaxation.improve(self.model, &mut self.best, meter) {
                    self.current = None;
                }
            } else {
                let Some(scope) = self.scopes.pop() else {
                    self.best.take().map(|(_, resource)| self.model.derived.set(resource));
                    return Status::Exhausted;
                };
                meter.spend(200 * scope.iter().map(|&resource| self.model.users[resource].len()).sum::<usize>());
                self.current = self.relaxation(&scope);
            }
        }
        Status::Paused
    }
}
