//! After all that happens at a tick, no material's level is below 0.

use super::{Inspection, present};
use crate::problem::instance::Time;

/// In the material's smallest unit.
#[derive(Clone, Copy)]
pub(in crate::schedule) struct Levels {
    pub lowest: i64,
    pub last: i64,
}

#[derive(Clone, Copy)]
struct Change {
    tick: Time,
    amount: i64,
    /// The operation, where it takes some.
    taker: Option<u32>,
}

impl Inspection<'_> {
    pub(super) fn check_materials(&mut self) {
        let model = self.model;
        let gift = |(tick, amount)| Change { tick, amount, taker: None };
        // The level counts from now on, whether anything happens now or not.
        let supplies =
            |supplies: &[(Time, i64)]| supplies.iter().copied().chain([(model.not_before, 0)]).map(gift).collect();
        let mut changes: Vec<Vec<Change>> =
            model.materials.iter().map(|material| supplies(&material.supplies)).collect();
        for index in present(model, self.timetable).filter(|_| !model.materials.is_empty()) {
            let (run, is_fact) = (self.runs[index], model.operations[index].is_fact());
            for flow in model.flows_of(run.mode) {
                let changes = &mut changes[flow.material as usize];
                if flow.taken > 0 && !is_fact {
                    changes.push(Change { tick: run.start, amount: -flow.taken, taker: Some(index as u32) });
                }
                if flow.given > 0 && (!is_fact || run.end > model.not_before) {
                    changes.push(gift((run.end, flow.given)));
                }
            }
        }
        self.levels =
            changes.into_iter().enumerate().map(|(material, changes)| self.follow(material, changes)).collect();
    }

    fn follow(&mut self, index: usize, mut changes: Vec<Change>) -> Levels {
        let (model, material) = (self.model, &self.model.materials[index]);
        changes.sort_unstable_by_key(|change| (change.tick, change.taker));
        let (mut level, mut lowest) = (material.stock, i64::MAX);
        for together in changes.chunk_by(|a, b| a.tick == b.tick) {
            let Change { tick, taker, .. } = together[together.len() - 1];
            level += together.iter().map(|change| change.amount).sum::<i64>();
            if tick >= model.not_before || taker.is_some() {
                lowest = lowest.min(level);
            }
            if let Some(taker) = taker.filter(|_| level < 0 && !self.is_full()) {
                let (id, at) = (&self.problem.materials[index].id, model.clock.show(tick));
                let missing = material.decimal(-level);
                self.violation(
                    taker as usize,
                    format_args!("it takes {id:?} at {at}, which leaves that {missing} short"),
                );
            }
        }
        Levels { lowest, last: level }
    }
}
