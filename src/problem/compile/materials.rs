//! The materials that can run short.

use super::Compiled;
use crate::problem::instance::{Material, Time};
use crate::problem::model::Model;

impl Compiled {
    /// Materials keep their indices. Supplies that come once the most that can be taken is there are left out.
    pub(super) fn add_materials(&mut self, model: &Model) {
        if model.ways.flows.is_empty() {
            return;
        }
        let mut supplies: Vec<Vec<(Time, i64)>> = model.materials.iter().map(|own| own.supplies.clone()).collect();
        let mut most_taken = vec![0; model.materials.len()];
        for (operation, task) in model.operations.iter().zip(&self.task_of) {
            for (_, most) in model.flow_limits(operation) {
                let (taken, given) = model.still_to_flow(operation, most.taken, most.given);
                most_taken[most.material as usize] += if task.is_some() { taken } else { 0 };
                // A fact that is waived binds nothing, so what it gives is there at once.
                let at = operation
                    .fact()
                    .map(|fact| if operation.pin().is_some() { fact.end } else { self.instance.origin });
                supplies[most.material as usize].extend(at.map(|at| (at, given)));
            }
        }
        let mut materials = Vec::with_capacity(supplies.len());
        for ((given, mut supplies), &most) in model.materials.iter().zip(supplies).zip(&most_taken) {
            supplies.sort_unstable();
            let (mut material, mut level) = (Material { stock: given.stock, supplies: Vec::new() }, given.stock);
            for together in supplies.chunk_by(|a, b| a.0 == b.0) {
                let (at, amount) = (self.local(together[0].0), together.iter().map(|supply| supply.1).sum());
                match at {
                    _ if level >= most || amount == 0 => {}
                    ..=0 => material.stock += amount,
                    _ => material.supplies.push((at, amount)),
                }
                level += amount;
            }
            materials.push(material);
        }
        let plant = &mut self.instance.plant;
        let can_run_short = |material: u32| materials[material as usize].stock < most_taken[material as usize];
        for (&source, mode) in self.mode_source.iter().zip(0..) {
            let flows = model.flows_of(source).iter().filter(|flow| can_run_short(flow.material));
            flows.for_each(|&flow| plant.flows.push(mode, flow));
        }
        if !plant.flows.is_empty() {
            plant.materials = materials;
        }
    }
}
