//! The most of a material that can have arrived by each tick.

use crate::problem::instance::{Instance, Time};
use crate::solver::support::{Lists, TypedIndex};

/// By material: (tick, the amount until then). All that tasks could make counts as there from tick 0.
#[derive(Default)]
pub(in crate::solver) struct Deliveries(Lists<(Time, i64)>);

impl Deliveries {
    pub(super) fn new(instance: &Instance) -> Self {
        let mut at_once: Vec<i64> = instance.plant.materials.iter().map(|material| material.stock).collect();
        for flow in instance.plant.flows.items() {
            at_once[flow.material.index()] = at_once[flow.material.index()].saturating_add(flow.given);
        }
        let lists = instance.plant.materials.iter().zip(at_once).map(|(material, first)| {
            [(0, first)].into_iter().chain(material.supplies.iter().copied()).scan(0_i64, |sum, (tick, amount)| {
                *sum = sum.saturating_add(amount);
                Some((tick, *sum))
            })
        });
        Self(lists.collect())
    }

    /// No schedule has taken this much in all before that tick. `None` where it never can.
    pub fn first_with(&self, material: u32, amount: i64) -> Option<Time> {
        let arrivals = &self.0[material.index()];
        arrivals.get(arrivals.partition_point(|arrival| arrival.1 < amount)).map(|arrival| arrival.0)
    }
}
