//! The ticks of each cause.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use crate::planning::checked::CheckedPlan;
use crate::problem::instance::Time;
use crate::problem::model::Span;
use crate::schedule::{Cause, CauseKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Blame {
    pub kind: CauseKind,
    /// The resource or the material, where the kind has one.
    pub subject: u32,
}

impl Blame {
    pub fn plain(kind: CauseKind) -> Self {
        Self { kind, subject: 0 }
    }
}

#[derive(Default)]
pub(super) struct Tally(BTreeMap<Blame, Account>);

#[derive(Default)]
struct Account {
    ticks: Time,
    /// By order: for how long it was in the way.
    orders: HashMap<u32, Time>,
}

impl Tally {
    pub fn add(&mut self, blame: Blame, (from, to): Span) {
        if from < to {
            self.0.entry(blame).or_default().ticks += to - from;
        }
    }

    pub fn name(&mut self, blame: Blame, order: u32, (from, to): Span) {
        if from < to {
            *self.0.entry(blame).or_default().orders.entry(order).or_default() += to - from;
        }
    }

    pub fn into_causes(self, plan: &CheckedPlan<'_>) -> Vec<Cause> {
        let causes = self.0.into_iter().map(|(Blame { kind, subject }, Account { ticks, orders })| {
            let mut orders: Vec<_> = orders.into_iter().collect();
            orders.sort_unstable_by_key(|&(order, ticks)| (Reverse(ticks), order));
            let has_resource = matches!(kind, CauseKind::Busy | CauseKind::Closed | CauseKind::Setup);
            Cause {
                kind,
                resource: has_resource.then(|| plan.problem.resources[subject as usize].id.clone()),
                material: (kind == CauseKind::Material).then(|| plan.problem.materials[subject as usize].id.clone()),
                orders: orders.into_iter().map(|(order, _)| plan.problem.orders[order as usize].id.clone()).collect(),
                ticks,
            }
        });
        let mut causes: Vec<Cause> = causes.collect();
        causes.sort_by_key(|cause| Reverse(cause.ticks));
        causes
    }
}
