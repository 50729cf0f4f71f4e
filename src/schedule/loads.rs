//! The checker's rules for resources: capacities and setups.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Inspection;
use crate::problem::instance::Time;
use crate::problem::model::{Availability, Setups, Span, covers};
use crate::problem::{Error, Limits};

/// An overload names at most this many of the other operations.
const MOST_NAMED: usize = 5;

/// What one operation holds of one resource.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    start: Time,
    end: Time,
    operation: u32,
    is_fact: bool,
    amount: i64,
}

pub(super) fn open_ticks(availability: &Availability, (from, to): Span) -> Time {
    if to <= from {
        return 0;
    }
    let closed = availability.breaks_in((from, to)).iter().map(|&(closes, opens)| opens.min(to) - closes.max(from));
    to - from - closed.sum::<Time>()
}

impl Inspection<'_> {
    pub(super) fn check_resources(&mut self) -> Result<(), Error> {
        let model = self.model;
        let mut uses = vec![Vec::new(); model.resources.len()];
        for (operation, run) in (0..).zip(self.runs).filter(|(_, run)| run.start < run.end) {
            let is_fact = model.operations[operation as usize].is_fact();
            for demand in model.demands_of(run.mode) {
                uses[demand.resource as usize].push(Use {
                    start: run.start,
                    end: run.end,
                    operation,
                    is_fact,
                    amount: demand.amount,
                });
            }
        }
        for (resource, mut uses) in uses.into_iter().enumerate() {
            uses.sort_unstable();
            self.check_capacity(resource, &uses);
            if let Some(setups) = &model.resources[resource].setups {
                self.check_setups(resource, setups, &uses)?;
            }
        }
        Ok(())
    }

    /// Visits every tick at which the load rises or the capacity changes. Facts alone may overload a resource.
    fn check_capacity(&mut self, resource: usize, uses: &[Use]) {
        let steps = std::mem::take(&mut self.availability[resource].capacity);
        let (mut next_step, mut next_use) = (0, 0);
        let mut running: BinaryHeap<Reverse<(Time, usize)>> = BinaryHeap::new();
        let (mut capacity, mut load, mut planned) = (i64::MAX, 0_i128, 0);
        while let Some(tick) = [steps.get(next_step).map(|step| step.0), uses.get(next_use).map(|held| held.start)]
            .into_iter()
            .flatten()
            .min()
        {
            while let Some(&Reverse((_, ended))) = running.peek().filter(|Reverse((end, _))| *end <= tick) {
                running.pop();
                load -= i128::from(uses[ended].amount);
                planned -= usize::from(!uses[ended].is_fact);
            }
            if let Some(&(_, level)) = steps.get(next_step).filter(|step| step.0 == tick) {
                (capacity, next_step) = (level, next_step + 1);
            }
            while let Some(held) = uses.get(next_use).filter(|held| held.start == tick) {
                running.push(Reverse((held.end, next_use)));
                load += i128::from(held.amount);
                planned += usize::from(!held.is_fact);
                next_use += 1;
            }
            if planned > 0 && load > i128::from(capacity) && !self.is_full() {
                let mut holders: Vec<Use> = running.iter().map(|&Reverse((_, index))| uses[index]).collect();
                holders.sort_unstable_by_key(|held| Reverse((!held.is_fact, held.start, held.operation)));
                let others: Vec<String> = holders[1..]
                    .iter()
                    .take(MOST_NAMED)
                    .map(|held| self.name(held.operation as usize).short())
                    .collect();
                let with =
                    if others.is_empty() { String::new() } else { format!(", together with {}", others.join(", ")) };
                let (id, at) = (&self.problem.resources[resource].id, self.model.clock.show(tick));
                let message =
                    format_args!("it overloads {id:?} at {at}{with}: {load} held, but the capacity is {capacity}");
                self.violation(holders[0].operation as usize, message);
            }
        }
        self.availability[resource].capacity = steps;
    }

    fn check_setups(&mut self, resource: usize, setups: &Setups, uses: &[Use]) -> Result<(), Error> {
        let model = self.model;
        let (mut free, mut before) = (Time::MIN, setups.initial_family);
        for held in uses {
            let index = held.operation as usize;
            let operation = &model.operations[index];
            if let Some(before) = before.filter(|_| !held.is_fact) {
                let unlisted = if before == operation.family { 0 } else { setups.default };
                let needed = setups.listed.get(&(before, operation.family)).copied().unwrap_or(unlisted);
                self.setups[index] = self.setups[index].max(needed);
                self.setup_ticks[resource] = self.setup_ticks[resource].saturating_add(needed);
                let open = self.open_ticks_up_to(needed, resource, (free.max(model.now(operation)), held.start))?;
                if open < needed {
                    let (needed, open) = (model.clock.show_length(needed), model.clock.show_length(open));
                    let id = &self.problem.resources[resource].id;
                    self.violation(index, format_args!("its setup on {id:?} takes {needed}, but gets {open}"));
                }
            }
            // Of facts that overlap, the one that ends last leaves its family behind.
            if held.end > free {
                (free, before) = (held.end, Some(operation.family));
            }
        }
        Ok(())
    }

    /// The resource's open ticks in a span, or any number from `enough` on where it has that many.
    fn open_ticks_up_to(&self, enough: Time, resource: usize, (from, to): Span) -> Result<Time, Error> {
        if to <= from || covers(&self.examined, (from, to)) {
            return Ok(open_ticks(&self.availability[resource], (from, to)));
        }
        let (model, mut open, mut until) = (self.model, 0, to);
        while open < enough && from < until {
            if let [(closes, _)] = *self.availability[resource].breaks_in((until - 1, until)) {
                until = closes;
                continue;
            }
            let year = (from.max(until - model.clock.long_while()), until);
            let times = model.availability_of(&model.resources[resource..=resource], &[year], 0, &Limits::NONE)?;
            (open, until) = (open + open_ticks(&times[0], year), year.0);
        }
        Ok(open)
    }
}
