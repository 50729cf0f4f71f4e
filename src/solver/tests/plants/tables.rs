//! What the modes and the orders say, and the objective.

use super::Builder;
use crate::problem::instance::{Agreement, Flow, Material, NEVER, Term, Window};
use crate::solver::model::Feature;
use crate::solver::support::Random;

const SITES: u32 = 3;

impl Builder<'_> {
    pub(super) fn add_tables(&mut self) {
        for task in 0..self.instance.tasks.len() as u32 {
            if let Some(order) = self.instance.tasks[task as usize].order {
                self.describe_operation(task, order);
            }
        }
        if self.has(Feature::Handovers) {
            for sites in (0..SITES).flat_map(|before| (0..SITES).map(move |after| (before, after))) {
                self.instance.plant.moves.durations.insert(sites, self.random.between(-2, 2).max(0));
            }
        }
        if self.has(Feature::Materials) {
            self.add_materials();
        }
        (0..self.instance.orders.len() as u32).for_each(|order| self.describe_order(order));
        self.add_prerequisites();
        self.add_objective();
    }

    fn describe_operation(&mut self, task: u32, order: u32) {
        let (modes, is_planned) = (self.instance.tasks[task as usize].modes.clone(), self.random.chance(0.7));
        self.instance.plant.planned_starts.set(task, is_planned.then(|| self.random.between(-1, self.span)));
        let agrees = self.sometimes(Feature::Agreements, 0.85);
        for mode in modes.clone() {
            let is_safe = mode == modes.start && !self.may_fail();
            let has_window = self.sometimes(Feature::ModeWindows, 0.5);
            let (random, plant) = (&mut self.random, &mut self.instance.plant);
            plant.costs.set(mode, random.between(-2, 6).max(0));
            plant.departures.set(mode, is_planned && modes.len() > 1 && random.chance(0.5));
            plant.moves.sites.set(mode, random.below(SITES as usize) as u32);
            if agrees && random.chance(0.9) {
                plant
                    .agreements
                    .push(mode, Agreement { topic: order, value: random.below(3) as u32 * u32::from(!is_safe) });
            }
            if has_window {
                let earliest = random.between(-2, self.span / 2).max(0);
                let latest =
                    if is_safe || random.chance(0.5) { NEVER } else { earliest + random.between(0, self.span) };
                plant.starts.set(mode, Some(Window { earliest, latest }));
            }
        }
    }

    /// What the tasks lack, one at a time in their first modes, is in stock or on its way.
    fn add_materials(&mut self) {
        let (count, may_fail) = (self.random.between(1, 2) as usize, self.may_fail());
        let (random, plant) = (&mut self.random, &mut self.instance.plant);
        plant.materials = vec![Material::default(); count];
        let mut levels = vec![0; count];
        let are_made: Vec<bool> = (0..count).map(|_| random.chance(0.7)).collect();
        for task in self.instance.tasks.iter().filter(|task| task.order.is_some()) {
            let amounts = |random: &mut Random, material: usize| {
                (random.between(-2, 3).max(0), random.between(-3, 3).max(0) * i64::from(are_made[material]))
            };
            let common: Vec<(i64, i64)> = (0..count).map(|material| amounts(random, material)).collect();
            for (mode, material) in task.modes.clone().flat_map(|mode| (0..count).map(move |it| (mode, it))) {
                let (taken, given) = if random.chance(0.4) { amounts(random, material) } else { common[material] };
                if taken + given > 0 {
                    plant.flows.push(mode, Flow { material: material as u32, taken, given });
                }
                if mode == task.modes.start {
                    let lack = (taken - levels[material]).max(0);
                    levels[material] += lack - taken + given;
                    let lack = if may_fail && random.chance(0.2) { lack / 2 } else { lack };
                    match random.between(-self.span, self.span) {
                        at @ 0.. if lack > 0 => plant.materials[material].supplies.push((at, lack)),
                        _ => plant.materials[material].stock += lack,
                    }
                }
            }
        }
        for material in &mut plant.materials {
            material.supplies.sort_unstable();
            let by_tick = material.supplies.chunk_by(|a, b| a.0 == b.0);
            material.supplies = by_tick.map(|all| (all[0].0, all.iter().map(|supply| supply.1).sum())).collect();
        }
    }

    fn describe_order(&mut self, index: u32) {
        let has_fact = self.instance.plant.first_facts.get(index).is_some();
        let is_optional = !has_fact && self.sometimes(Feature::OptionalOrders, 0.7);
        let (random, plant, order) =
            (&mut self.random, &mut self.instance.plant, &mut self.instance.orders[index as usize]);
        order.due = if random.chance(0.85) { random.between(0, self.span + 2) } else { NEVER };
        (order.weight, order.release) = (random.between(0, 3), random.between(-2, 0));
        plant.earliness_weights.set(index, random.chance(0.3).then(|| random.between(0, 4)));
        if is_optional {
            plant.reject_costs.set(index, Some(random.between(0, 3 * self.span)));
        } else if !has_fact && random.chance(0.15) {
            let start = random.between(-3, self.span / 2);
            plant.first_facts.set(index, Some(start));
            order.floor = (start + random.between(1, 3)).max(0);
        }
    }

    fn add_prerequisites(&mut self) {
        let instance = &mut self.instance;
        let forward = instance.links.iter().filter_map(|link| instance.owner(link.to).zip(instance.owner(link.from)));
        let is_needed =
            |&(order, needed): &(u32, u32)| needed < order && instance.plant.reject_costs.get(needed).is_some();
        instance.plant.prerequisites = forward.filter(is_needed).collect();
    }

    fn add_objective(&mut self) {
        let terms = [
            (Term::TotalEarliness, Feature::Earliness),
            (Term::TotalLeadTime, Feature::LeadTime),
            (Term::TotalSetupTime, Feature::SetupTime),
            (Term::TotalCost, Feature::ModeCosts),
            (Term::TotalShift, Feature::Shift),
            (Term::MovedOperations, Feature::MovedOperations),
        ];
        for &term in Term::ALL {
            if terms.iter().any(|&(own, feature)| own == term && self.has(feature)) {
                self.instance.objective[term] = self.random.between(1, 3);
            } else if term.is_regular() && self.has(Feature::OrderCosts) {
                self.instance.objective[term] = self.random.between(-2, 3).max(0);
            }
        }
        if self.random.chance(0.2) {
            let facts = &mut self.instance.plant.fact_terms;
            (facts.total_cost, facts.total_shift, facts.moved_operations) = (3, 2, 1);
        }
        if self.sometimes(Feature::OptionalOrders, 0.2) {
            self.instance.plant.sunk_cost = 5;
        }
    }
}
