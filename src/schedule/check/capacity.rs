//! The rules for resources: who holds each for how long, loads, and capacities.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::{Inspection, open_ticks};
use crate::problem::Error;
use crate::problem::instance::Time;
use crate::problem::model::Span;

/// An overload names at most this many of the other operations.
const MOST_NAMED: usize = 5;

/// What one operation, or its changeover, holds of one resource.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Use {
    pub start: Time,
    pub end: Time,
    pub operation: u32,
    pub is_fact: bool,
    pub is_changeover: bool,
    pub amount: i64,
}

impl Inspection<'_> {
    /// Setups come first, since they decide from when tools and setters are held.
    pub(super) fn check_resources(&mut self) -> Result<(), Error> {
        let model = self.model;
        let mut uses = self.uses();
        let blocks = model.blocks().into_iter().map(|own| ((own.resource as usize, own.operation), own.next)).collect();
        for (index, (resource, uses)) in model.resources.iter().zip(&mut uses).enumerate() {
            if resource.batch {
                self.check_loads(index, uses);
            }
            if resource.blocking {
                self.block(index, uses, &blocks);
            }
        }
        self.check_setups(&mut uses)?;
        for (index, mut uses) in uses.into_iter().enumerate() {
            if model.resources[index].held_in_setup {
                self.hold_in_setups(index, &mut uses);
            }
            uses.sort_unstable();
            self.check_capacity(index, &uses);
        }
        Ok(())
    }

    /// By resource, sorted, each from its start to its end. The facts of a skipped order are among them.
    fn uses(&self) -> Vec<Vec<Use>> {
        let mut uses = vec![Vec::new(); self.model.resources.len()];
        for (operation, run) in (0..).zip(self.runs).filter(|(_, run)| run.start < run.end) {
            let is_fact = self.model.operations[operation as usize].is_fact();
            for demand in
                self.model.demands_of(run.mode).iter().filter(|_| is_fact || self.is_present(operation as usize))
            {
                let (start, end, amount) = (run.start, run.end, demand.amount);
                uses[demand.resource as usize].push(Use {
                    start,
                    end,
                    operation,
                    is_fact,
                    is_changeover: false,
                    amount,
                });
            }
        }
        uses.iter_mut().for_each(|uses| uses.sort_unstable());
        uses
    }

    /// Operations that overlap have one start and one family, and end with the longest. Facts admit nothing else.
    fn check_loads(&mut self, resource: usize, uses: &[Use]) {
        let (model, oven) = (self.model, &self.problem.resources[resource].id);
        let family = |held: &Use| model.operations[held.operation as usize].family;
        let mut last: Option<Use> = None;
        for together in uses.chunk_by(|a, b| a.start == b.start) {
            let duration = |held: &Use| model.modes[self.runs[held.operation as usize].mode as usize].duration;
            let longest = together.iter().map(duration).max().unwrap_or(0);
            let leader = together.iter().find(|held| held.is_fact).unwrap_or(&together[0]);
            for held in together {
                let operation = held.operation as usize;
                match last.filter(|last| last.end > held.start && !(last.is_fact && held.is_fact)) {
                    Some(last) => {
                        let [own, other] = if held.is_fact { [last, *held] } else { [*held, last] }
                            .map(|held| held.operation as usize);
                        let other = self.name(other).short();
                        self.violation(
                            own,
                            format_args!("it overlaps {other} on {oven:?}, but does not start with it"),
                        );
                    }
                    None if held.is_fact => {}
                    None if leader.is_fact || family(held) != family(leader) => {
                        let (other, why) = (
                            self.name(leader.operation as usize).short(),
                            if leader.is_fact { "is a fact" } else { "has another family" },
                        );
                        self.violation(
                            operation,
                            format_args!("it shares a load of {oven:?} with {other}, which {why}"),
                        );
                    }
                    None if held.end != held.start + longest => {
                        let (end, due) = (model.clock.show(held.end), model.clock.show(held.start + longest));
                        self.violation(
                            operation,
                            format_args!("it ends at {end}, but its load on {oven:?} ends at {due}"),
                        );
                    }
                    None => {}
                }
            }
            last = last.into_iter().chain(together.iter().copied()).max_by_key(|held| held.end);
        }
    }

    /// Each use lasts until its order's next operation starts. `blocks` says which facts still stand there, and for what.
    fn block(&mut self, resource: usize, uses: &mut [Use], blocks: &HashMap<(usize, u32), u32>) {
        let model = self.model;
        for held in uses {
            let order = &model.orders[model.operations[held.operation as usize].order as usize];
            let next = match held.is_fact {
                true => blocks.get(&(resource, held.operation)).copied(),
                false => Some(held.operation + 1).filter(|&next| order.chained && next < order.operations.end),
            };
            let Some(next) = next else { continue };
            let release = self.runs[next as usize].start.max(held.end);
            self.idle_holds[resource].blocked += self.weight_of(resource, held, (held.end, release));
            self.blocked_ticks.set(held.operation, self.blocked_ticks.get(held.operation).max(release - held.end));
            held.end = release;
        }
    }

    fn hold_in_setups(&mut self, resource: usize, uses: &mut [Use]) {
        for held in uses.iter_mut().filter(|held| !held.is_changeover) {
            let from = self.setup_start(held.operation as usize).unwrap_or(held.start);
            self.idle_holds[resource].in_setups += self.weight_of(resource, held, (from, held.start));
            held.start = from;
        }
    }

    fn weight_of(&self, resource: usize, held: &Use, (from, to): Span) -> f64 {
        held.amount as f64 * open_ticks(&self.hours.resources[resource], (from.max(self.hours.begin), to)) as f64
    }

    /// Visits every tick at which the load rises or the capacity changes. Facts alone may overload a resource.
    fn check_capacity(&mut self, resource: usize, uses: &[Use]) {
        let steps = std::mem::take(&mut self.hours.resources[resource].capacity);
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
                let name = |held: &Use| {
                    let whose = if held.is_changeover { "the changeover for " } else { "" };
                    format!("{whose}{}", self.name(held.operation as usize).short())
                };
                let others: Vec<String> = holders[1..].iter().take(MOST_NAMED).map(name).collect();
                let (first, run) = (holders[0], self.runs[holders[0].operation as usize]);
                let subject = match () {
                    () if first.is_changeover => "its changeover",
                    () if tick < run.start => "in its setup it",
                    () if tick >= run.end => "until its next operation starts it",
                    () => "it",
                };
                let with =
                    if others.is_empty() { String::new() } else { format!(", together with {}", others.join(", ")) };
                let (id, at) = (&self.problem.resources[resource].id, self.model.clock.show(tick));
                let message = format_args!(
                    "{subject} overloads {id:?} at {at}{with}: {load} held, but the capacity is {capacity}"
                );
                self.violation(first.operation as usize, message);
            }
        }
        self.hours.resources[resource].capacity = steps;
    }
}
