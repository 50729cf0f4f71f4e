//! Facts whose parts still stand on a blocking resource after their end.

use std::cmp::Reverse;

use super::{Model, Operation, Run};
use crate::problem::instance::Demand;

/// A fact holds a resource until another operation of its order starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub operation: u32,
    pub resource: u32,
    pub amount: i64,
    pub next: u32,
}

impl Model {
    /// By resource. A later fact that has used the resource shows that the parts had gone.
    pub fn blocks(&self) -> Vec<Block> {
        let mut uses: Vec<(Demand, Run, u32)> = Vec::new();
        if self.resources.iter().any(|resource| resource.blocking) {
            for (fact, index) in
                self.operations.iter().zip(0..).filter_map(|(own, index)| Some((own.binding_fact()?, index)))
            {
                let blocking =
                    self.demands_of(fact.mode).iter().filter(|own| self.resources[own.resource as usize].blocking);
                uses.extend(blocking.map(|&demand| (demand, fact, index)));
            }
        }
        uses.sort_unstable_by_key(|&(demand, fact, index)| (demand.resource, fact.start, fact.end, index));
        let mut blocks = Vec::new();
        for uses in uses.chunk_by(|a, b| a.0.resource == b.0.resource) {
            let mut by_end: Vec<_> = uses.iter().collect();
            by_end.sort_unstable_by_key(|&&(_, fact, index)| (Reverse(fact.end), index));
            let last = &uses[uses.len() - 1];
            for &(Demand { resource, amount }, fact, operation) in uses {
                // Of facts that overload it together, only one that both began and ended last is still there.
                let longer =
                    by_end.iter().copied().find(|other| other.2 != operation).filter(|other| other.1.end >= fact.end);
                let mut rivals = longer.into_iter().chain([last]).filter(|other| other.2 != operation);
                let is_displaced = rivals.any(|other| amount + other.0.amount > self.resources[resource as usize].peak);
                if last.1.start < fact.end && !is_displaced {
                    blocks.extend(self.next_after(operation, fact).map(|next| Block {
                        operation,
                        resource,
                        amount,
                        next,
                    }));
                }
            }
        }
        blocks
    }

    /// Where the parts go after a fact. Out of sequence, that need not be the next operation of the chain.
    fn next_after(&self, index: u32, fact: Run) -> Option<u32> {
        let order = &self.orders[self.operations[index as usize].order as usize];
        let mut others =
            order.operations.clone().filter(|_| order.chained).map(|own| (own, &self.operations[own as usize]));
        let facts = others.clone().filter_map(|(own, operation)| Some((operation.fact()?.start, own)));
        let later = facts.filter(|&(start, own)| {
            (start, own) > (fact.start, index) && (start <= self.not_before || own == index + 1)
        });
        let has_begun = fact.start <= self.not_before;
        let waits = |&(own, operation): &(u32, &Operation)| {
            // Frozen work is fixed only while it is solved, and the checker must find the same operation.
            let is_free = operation.fixed.is_none() || operation.planned().is_some_and(|planned| planned.is_frozen);
            own == index + 1 && !operation.is_fact() || has_begun && is_free
        };
        later.min().map(|(_, own)| own).or_else(|| others.find(waits).map(|(own, _)| own))
    }
}
