//! Resources, with the facts folded into their capacities and setups.

use rustc_hash::FxHashMap;

use super::Compiled;
use super::calendars::Calendars;
use crate::problem::Error;
use crate::problem::instance::{Demand, Link, NEVER, NO_FAMILY, Resource, Setups, Time, Window};
use crate::problem::model::{self, Availability, Block, LARGEST, Model, Span};

/// What one fact holds of one resource, in the instance's ticks.
#[derive(Clone, Copy)]
struct Held {
    span: Span,
    amount: i64,
    family: u32,
    /// The task until whose start it goes on holding a blocking resource.
    follower: Option<u32>,
}

impl Compiled {
    /// Returns whether that is exact. It is not where facts go on blocking more than a resource then has.
    pub(super) fn add_resources(
        &mut self,
        model: &Model,
        availability: &[Availability],
        blocks: &[Block],
        calendars: &mut Calendars<'_>,
    ) -> Result<bool, Error> {
        let (uses, mut is_exact) = (self.uses(model), true);
        for ((resource, mut facts), index) in model.resources.iter().zip(self.held_by_facts(model, blocks)).zip(0_u32..)
        {
            let first_start = uses[index as usize].first_start;
            if first_start == NEVER {
                // What happens to a resource that no task needs must not stretch the horizon.
                self.instance.resources.push(Resource { capacity: resource.peak, ..Resource::default() });
                continue;
            }
            let capacity: Vec<_> =
                availability[index as usize].capacity.iter().map(|&(at, level)| (self.local(at), level)).collect();
            let blockers = split_blockers(&mut facts, resource.peak);
            let setups = uses[index as usize].needs_setups.then(|| self.setups(resource, index, calendars));
            let (mut setups, mut helpers) = (setups.transpose()?.flatten(), Vec::new());
            if let Some(setups) = &mut setups {
                helpers = split_facts(&mut facts, first_start, setups);
                setups.initial_free =
                    blockers.iter().map(|blocker| blocker.span.0).fold(setups.initial_free, Time::min);
            }
            if resource.batch {
                // No task joins a fact's load.
                facts.extend_from_slice(&helpers);
                facts.iter_mut().for_each(|fact| fact.amount = 2 * LARGEST);
            }
            helpers.extend_from_slice(&blockers);
            helpers.iter().for_each(|helper| self.add_fact(index, helper));
            let mut steps = remaining_capacity(&capacity, &facts, &helpers);
            if let Some(from) = blockers.iter().map(|blocker| blocker.span.1).min() {
                let (blocked, first) = (
                    blockers.iter().fold(0, |sum: i64, own| sum.saturating_add(own.amount)),
                    steps.partition_point(|step| step.0 <= from),
                );
                is_exact &= steps[first.saturating_sub(1)..].iter().all(|&(_, level)| level >= blocked);
            }
            let (_, capacity) = steps.remove(0);
            self.instance.resources.push(Resource { capacity, steps, setups, ..Resource::default() });
        }
        self.mark_resources(model, &uses);
        Ok(is_exact)
    }

    /// By resource.
    fn held_by_facts(&self, model: &Model, blocks: &[Block]) -> Vec<Vec<Held>> {
        let nexts: FxHashMap<_, _> =
            blocks.iter().map(|block| ((block.operation, block.resource), block.next as usize)).collect();
        let mut facts = vec![Vec::new(); model.resources.len()];
        for (operation, index) in model.operations.iter().zip(0..) {
            let Some(fact) = operation.binding_fact() else { continue };
            for &Demand { resource, amount } in model.demands_of(fact.mode) {
                let next = nexts.get(&(index, resource)).copied();
                let release = next
                    .and_then(|next| model.operations[next].binding_fact())
                    .map_or(fact.end, |next| next.start.max(fact.end));
                let (span, follower) =
                    ((self.local(fact.start), self.local(release)), next.and_then(|next| self.task_of[next]));
                facts[resource as usize].push(Held { span, amount, family: operation.family, follower });
            }
        }
        facts
    }

    fn setups(
        &self,
        resource: &model::Resource,
        index: u32,
        calendars: &mut Calendars<'_>,
    ) -> Result<Option<Box<Setups>>, Error> {
        let Some(given) = &resource.setups else { return Ok(None) };
        let needed = [resource.setup_demands.as_slice(), &[Demand { resource: index, amount: 1 }]].concat();
        Ok(Some(Box::new(Setups {
            listed: given.listed.iter().map(|(&pair, &duration)| (pair, duration)).collect(),
            default: given.default,
            initial_family: given.initial_family,
            initial_free: self.local(0),
            calendar: calendars.of_demands(&needed)?,
            demands: resource.setup_demands.clone(),
        })))
    }

    fn add_fact(&mut self, resource: u32, fact: &Held) {
        let (start, end) = fact.span;
        self.instance.demands.push(Demand { resource, amount: fact.amount });
        let task = self.add_helper(end - start, self.instance.demands.len() - 1);
        self.instance.plant.followers.set(task, fact.follower);
        self.instance.links.extend(fact.follower.map(|follower| Link::finish_to_start(task, follower)));
        let task = &mut self.instance.tasks[task as usize];
        task.start = Window { earliest: start, latest: start };
        task.family = fact.family;
    }
}

/// A fact that goes on blocking gives up its last tick, or tick 0 where it ends before, to a task that has its follower.
fn split_blockers(facts: &mut [Held], peak: i64) -> Vec<Held> {
    let split = |fact: &mut Held| {
        let (follower, last) = (fact.follower.take()?, (fact.span.1 - 1).max(0));
        fact.span.1 = fact.span.1.min(last);
        Some(Held {
            span: (last, last + 1),
            amount: fact.amount.min(peak).max(1),
            family: fact.family,
            follower: Some(follower),
        })
    };
    facts.iter_mut().filter_map(split).collect()
}

/// On a machine with setups, facts that no task can precede stay in `facts` and decide what it is first set up for.
/// The others are returned, trimmed so that they do not overlap: each must be a task, to have a successor.
fn split_facts(facts: &mut Vec<Held>, mut first_start: Time, setups: &mut Setups) -> Vec<Held> {
    facts.sort_by_key(|fact| fact.span);
    let mut helpers = Vec::new();
    let mut busy_until = Time::MIN;
    for mut fact in std::mem::take(facts) {
        fact.span.0 = fact.span.0.max(busy_until);
        if fact.span.1 <= fact.span.0 {
            continue;
        }
        busy_until = fact.span.1;
        if fact.span.0 <= first_start {
            first_start = first_start.max(busy_until);
            setups.initial_family = Some(fact.family).filter(|&family| family != NO_FAMILY);
            setups.initial_free = setups.initial_free.max(busy_until);
            facts.push(fact);
        } else {
            helpers.push(Held { amount: 1, ..fact });
        }
    }
    helpers
}

/// Steps from tick 0 on: the capacity less the facts, but enough wherever helpers must run.
fn remaining_capacity(capacity: &[(Time, i64)], facts: &[Held], helpers: &[Held]) -> Vec<(Time, i64)> {
    enum Change {
        Capacity(i64),
        Load(i64),
        Helpers(i64),
    }
    let mut changes: Vec<_> = capacity.iter().map(|&(at, level)| (at, Change::Capacity(level))).collect();
    for &Held { span: (from, to), amount, .. } in facts {
        changes.extend([(from, Change::Load(amount)), (to, Change::Load(-amount))]);
    }
    for &Held { span: (from, to), amount, .. } in helpers {
        changes.extend([(from, Change::Helpers(amount)), (to, Change::Helpers(-amount))]);
    }
    changes.sort_by_key(|&(at, _)| at);

    let (mut level, mut load, mut running) = (0, 0_i128, 0_i128);
    let mut steps = Vec::new();
    for together in changes.chunk_by(|a, b| a.0.max(0) == b.0.max(0)) {
        for (_, change) in together {
            match *change {
                Change::Capacity(capacity) => level = capacity,
                Change::Load(amount) => load += i128::from(amount),
                Change::Helpers(amount) => running += i128::from(amount),
            }
        }
        let left = (i128::from(level) - load).max(running).min(NEVER.into()) as i64;
        steps.push((together[0].0.max(0), left));
    }
    steps.dedup_by_key(|&mut (_, capacity)| capacity);
    steps
}
