//! What a plan does to each resource and each material over time.

use super::checked::CheckedPlan;
use crate::problem::instance::Time;
use crate::problem::model::Span;
use crate::schedule::{Inspection, SetupRun};

/// A part of a resource that is taken for an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hold {
    /// From its start, or a tool's from that of its setup, until it leaves.
    pub span: Span,
    pub operation: usize,
    pub amount: i64,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    Work,
    /// The resource is being set up.
    Setup,
    /// The resource sets up another.
    Setter,
}

pub(super) struct Occupancy {
    /// By resource, sorted.
    holds: Vec<Vec<Hold>>,
    /// For each hold, the last end up to it.
    reach: Vec<Vec<Time>>,
    /// Sorted by operation.
    setups: Vec<SetupRun>,
}

impl Occupancy {
    pub fn of(plan: &CheckedPlan<'_>, inspection: &Inspection<'_>) -> Self {
        let model = &plan.model;
        let mut holds = vec![Vec::new(); model.resources.len()];
        for (operation, run) in plan.runs().filter(|(_, run)| run.start < run.end) {
            for demand in model.demands_of(run.mode) {
                let resource = &model.resources[demand.resource as usize];
                let from = if resource.held_in_setup { inspection.setup_start(operation) } else { None };
                let until = if resource.blocking { inspection.held_until(operation) } else { run.end };
                let span = (from.unwrap_or(run.start), until);
                holds[demand.resource as usize].push(Hold {
                    span,
                    operation,
                    amount: demand.amount,
                    purpose: Purpose::Work,
                });
            }
        }
        let mut setups = inspection.setups.clone();
        setups.sort_unstable_by_key(|setup| setup.operation);
        for &SetupRun { operation, resource, span, .. } in &setups {
            let (operation, machine) = (operation as usize, &model.resources[resource as usize]);
            holds[resource as usize].push(Hold { span, operation, amount: machine.peak, purpose: Purpose::Setup });
            for demand in &machine.setup_demands {
                holds[demand.resource as usize].push(Hold {
                    span,
                    operation,
                    amount: demand.amount,
                    purpose: Purpose::Setter,
                });
            }
        }
        holds.iter_mut().for_each(|holds| holds.sort_unstable());
        let reach = holds.iter().map(|holds| {
            let last_end = |last: &mut Time, hold: &Hold| {
                *last = hold.span.1.max(*last);
                Some(*last)
            };
            holds.iter().scan(Time::MIN, last_end).collect()
        });
        Self { reach: reach.collect(), holds, setups }
    }

    pub fn holds(&self, resource: u32) -> &[Hold] {
        &self.holds[resource as usize]
    }

    pub fn holds_in(&self, resource: u32, (from, to): Span) -> impl Iterator<Item = &Hold> {
        let first = self.reach[resource as usize].partition_point(|&end| end <= from);
        let begun = self.holds(resource)[first..].iter().take_while(move |hold| hold.span.0 < to);
        begun.filter(move |hold| hold.span.1 > from)
    }

    pub fn setups_of(&self, operation: usize) -> &[SetupRun] {
        let operation = operation as u32;
        let later = &self.setups[self.setups.partition_point(|setup| setup.operation < operation)..];
        &later[..later.partition_point(|setup| setup.operation == operation)]
    }
}

/// Which of an operation's flows count.
#[derive(Clone, Copy)]
pub(super) struct Counted {
    pub takes: bool,
    pub gives: bool,
}

/// By material: (tick, the level from then on), by strictly rising tick, beginning with the stock at `Time::MIN`.
pub(super) fn levels(plan: &CheckedPlan<'_>, counted: impl Fn(usize) -> Counted) -> Vec<Vec<(Time, i64)>> {
    let model = &plan.model;
    let first =
        model.materials.iter().map(|material| [&[(Time::MIN, material.stock)][..], &material.supplies].concat());
    let mut changes: Vec<Vec<(Time, i64)>> = first.collect();
    for (operation, run) in plan.runs().filter(|(_, run)| !model.flows_of(run.mode).is_empty()) {
        let (is_fact, Counted { takes, gives }) = (model.operations[operation].is_fact(), counted(operation));
        let is_skipped = model.orders[model.operations[operation].order as usize].is_skipped;
        let (takes, gives) = (takes && !is_fact, gives && !is_skipped && (!is_fact || run.end > model.not_before));
        for flow in model.flows_of(run.mode) {
            let flows = [(run.start, -flow.taken * i64::from(takes)), (run.end, flow.given * i64::from(gives))];
            changes[flow.material as usize].extend(flows.into_iter().filter(|&(_, amount)| amount != 0));
        }
    }
    let summed = |mut changes: Vec<(Time, i64)>| {
        changes.sort_unstable();
        let ticks = changes.chunk_by(|one, other| one.0 == other.0);
        let level = |level: &mut i64, same: &[(Time, i64)]| {
            *level += same.iter().map(|&(_, amount)| amount).sum::<i64>();
            Some((same[0].0, *level))
        };
        ticks.scan(0, level).collect()
    };
    changes.into_iter().map(summed).collect()
}
