//! The resources that can be scarce, with capacities and amounts made as small as they can be.

use crate::problem::instance::Demand;
use crate::solver::model::Model;
use crate::solver::support::Lists;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::solver) struct Use {
    pub resource: u32,
    pub amount: u32,
}

pub(in crate::solver) struct Usage {
    /// The peak of each resource that is kept.
    pub capacities: Vec<usize>,
    /// For each, its index in the instance and what its numbers were divided by.
    pub origins: Vec<(usize, i64)>,
    /// By mode.
    pub uses: Lists<Use>,
}

impl Usage {
    pub fn new(model: &Model) -> Self {
        let instance = model.instance;
        let (mut capacities, mut origins, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (resource, users)) in instance.resources.iter().zip(model.users.iter()).enumerate() {
            let wanted = users.iter().fold(0i64, |sum, user| sum.saturating_add(user.amount));
            let least = resource.steps.iter().map(|step| step.1).fold(resource.capacity, i64::min);
            let is_scarce = wanted > least || (resource.setups.is_some() && !users.is_empty());
            kept.push(is_scarce.then_some(capacities.len() as u32));
            if is_scarce {
                let divisor = users.iter().fold(0, |divisor, user| greatest_common_divisor(divisor, user.amount));
                capacities.push((resource.peak().min(wanted) / divisor) as usize);
                origins.push((index, divisor));
            }
        }
        let scaled = |demand: &Demand| {
            let resource = kept[demand.resource as usize]?;
            Some(Use {
                resource,
                amount: u32::try_from(demand.amount / origins[resource as usize].1).unwrap_or(u32::MAX),
            })
        };
        let uses =
            (0..instance.modes.len() as u32).map(|mode| instance.demands_of(mode).iter().filter_map(scaled)).collect();
        Self { capacities, origins, uses }
    }

    pub fn widest(&self) -> usize {
        self.capacities.iter().copied().max().unwrap_or(1)
    }

    /// For problems in which every task has one mode.
    pub fn by_task(&self, model: &Model) -> Lists<Use> {
        model.instance.tasks.iter().map(|task| self.uses[task.modes.start as usize].iter().copied()).collect()
    }
}

pub(in crate::solver) fn greatest_common_divisor(first: i64, second: i64) -> i64 {
    if second == 0 { first } else { greatest_common_divisor(second, first % second) }
}
