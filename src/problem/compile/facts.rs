//! Resources, with the facts folded into their capacities and setups.

use super::Compiled;
use crate::problem::instance::{Demand, NEVER, Resource, Setups, Time, Window};
use crate::problem::model::{self, Availability, Model, Span};

/// What one fact holds of one resource, in the instance's ticks.
#[derive(Clone, Copy)]
struct Held {
    span: Span,
    amount: i64,
    family: u32,
}

impl Compiled {
    pub(super) fn add_resources(&mut self, model: &Model, availability: &[Availability]) {
        let mut facts = vec![Vec::new(); model.resources.len()];
        for operation in &model.operations {
            let Some(fact) = operation.binding_fact() else { continue };
            let span = (self.local(fact.start), self.local(fact.end));
            for demand in model.demands_of(fact.mode) {
                facts[demand.resource as usize].push(Held { span, amount: demand.amount, family: operation.family });
            }
        }
        let first_starts = self.first_starts(model.resources.len());
        for (index, (resource, mut facts)) in model.resources.iter().zip(facts).enumerate() {
            if first_starts[index] == NEVER {
                // What happens to a resource that no task needs must not stretch the horizon.
                self.instance.resources.push(Resource { capacity: resource.peak, ..Resource::default() });
                continue;
            }
            let capacity: Vec<_> =
                availability[index].capacity.iter().map(|&(at, level)| (self.local(at), level)).collect();
            let mut helpers = Vec::new();
            let setups = resource.setups.as_ref().map(|given| {
                let mut setups = self.setups(given, self.own_calendars[index]);
                helpers = split_facts(&mut facts, first_starts[index], &mut setups);
                Box::new(setups)
            });
            for helper in &helpers {
                self.add_fact(index as u32, helper);
            }
            let mut steps = remaining_capacity(&capacity, &facts, &helpers);
            let (_, capacity) = steps.remove(0);
            self.instance.resources.push(Resource { capacity, steps, setups, ..Resource::default() });
        }
    }

    /// For each resource, the first tick at which a task may start on it.
    fn first_starts(&self, resources: usize) -> Vec<Time> {
        let mut starts = vec![NEVER; resources];
        for task in &self.instance.tasks {
            for demand in task.modes.clone().flat_map(|mode| self.instance.demands_of(mode)) {
                let start = &mut starts[demand.resource as usize];
                *start = task.start.earliest.min(*start);
            }
        }
        starts
    }

    fn setups(&self, given: &model::Setups, calendar: u32) -> Setups {
        Setups {
            listed: given.listed.iter().map(|(&pair, &duration)| (pair, duration)).collect(),
            default: given.default,
            initial_family: given.initial_family,
            initial_free: self.local(0),
            calendar,
            demands: Vec::new(),
        }
    }

    fn add_fact(&mut self, resource: u32, fact: &Held) {
        let (start, end) = fact.span;
        self.instance.demands.push(Demand { resource, amount: 1 });
        let task = self.add_helper(end - start, self.instance.demands.len() - 1);
        let task = &mut self.instance.tasks[task as usize];
        task.start = Window { earliest: start, latest: start };
        task.family = fact.family;
    }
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
            setups.initial_family = Some(fact.family);
            setups.initial_free = setups.initial_free.max(busy_until);
            facts.push(fact);
        } else {
            helpers.push(fact);
        }
    }
    helpers
}

/// Steps from tick 0 on: the capacity less the facts, but 1 wherever a helper must run.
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
    for &Held { span: (from, to), .. } in helpers {
        changes.extend([(from, Change::Helpers(1)), (to, Change::Helpers(-1))]);
    }
    changes.sort_by_key(|&(at, _)| at);

    let (mut level, mut load, mut running) = (0, 0_i128, 0);
    let mut steps = Vec::new();
    for together in changes.chunk_by(|a, b| a.0.max(0) == b.0.max(0)) {
        for (_, change) in together {
            match *change {
                Change::Capacity(capacity) => level = capacity,
                Change::Load(amount) => load += i128::from(amount),
                Change::Helpers(count) => running += count,
            }
        }
        let left = (i128::from(level) - load).max(0) as i64;
        steps.push((together[0].0.max(0), left.max(running)));
    }
    steps.dedup_by_key(|&mut (_, capacity)| capacity);
    steps
}
