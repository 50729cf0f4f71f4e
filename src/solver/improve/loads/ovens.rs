//! The ovens, and how each task can go into each.

use crate::problem::instance::{NEVER, Setups, Time};
use crate::solver::construct::Profile;
use crate::solver::model::{Feature, Model};
use crate::solver::support::{IndexVec, TypedIndex, define_index};

/// Every task has an entry for every oven.
const MOST_WAYS: usize = 4_000_000;

define_index!(pub(super) struct OvenId);

pub(super) struct Oven<'a> {
    pub resource: u32,
    /// Its highest.
    pub capacity: i64,
    pub setups: Option<&'a Setups>,
    /// Where its capacity changes.
    pub profile: Option<Profile>,
}

/// A task in one oven.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub mode: u32,
    pub size: i64,
    pub length: Time,
}

pub(in crate::solver) struct Ovens<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) all: IndexVec<OvenId, Oven<'a>>,
    /// By task, then by oven. Of several modes in one oven, the shortest.
    ways: Vec<Option<Way>>,
    /// Whether it matters when a task runs, and not only with which others.
    pub(super) is_timed: bool,
    /// Whether the places of the loads matter.
    pub(super) is_ordered: bool,
}

impl<'a> Ovens<'a> {
    /// Whether each order is one task, which needs an oven and nothing else.
    pub fn apply(model: &Model) -> bool {
        use Feature::*;
        let instance = model.instance;
        let of_ovens = [Ovens, Modes, OversizedModes, Breaks, CapacitySteps, Setups, OwnSetups, Deadlines];
        let known = [&of_ovens[..], &[OrderCosts, LeadTime, SetupTime, ModeCosts]].concat();
        if !model.traits.uses(Ovens) || !model.traits.uses_only(&known) || !instance.links.is_empty() {
            return false;
        }
        let mut is_seen = IndexVec::filled(false, instance.orders.len());
        let holds_only_an_oven = |mode| instance.demands_of(mode).len() == 1 && instance.oven_of(mode).is_some();
        model.len() * instance.resources.iter().filter(|resource| resource.batch).count() <= MOST_WAYS
            && instance.tasks.iter().all(|task| {
                task.modes.clone().all(holds_only_an_oven)
                    && task.order.is_none_or(|order| !std::mem::replace(&mut is_seen[order], true))
            })
    }

    /// `None` where a task fits no oven.
    pub fn new(model: &'a Model<'a>) -> Option<Self> {
        let instance = model.instance;
        let batches = instance.resources.iter().zip(0..).filter(|(resource, _)| resource.batch);
        let all: IndexVec<OvenId, Oven> = batches
            .map(|(resource, index)| Oven {
                resource: index,
                capacity: resource.peak(),
                setups: resource.setups.as_deref(),
                profile: (!resource.steps.is_empty()).then(|| Profile::new(resource)),
            })
            .collect();
        let mut ways: Vec<Option<Way>> = vec![None; model.len() * all.len()];
        for (column, oven) in all.iter().enumerate() {
            for user in model.users[oven.resource.index()].iter().filter(|user| user.amount <= oven.capacity) {
                let length = instance.modes[user.mode.index()].duration;
                let way = &mut ways[user.task.index() * all.len() + column];
                if way.is_none_or(|known| (length, user.amount) < (known.length, known.size)) {
                    *way = Some(Way { mode: user.mode, size: user.amount, length });
                }
            }
        }
        let first_release = model.heads.first().copied();
        let is_timed = !model.traits.is_makespan
            || instance.tasks.iter().any(|task| task.start.latest < NEVER || task.end.latest < NEVER)
            || model.heads.iter().any(|&head| Some(head) != first_release);
        let is_ordered = is_timed || all.len() > 1 || !model.traits.uses_only(&[Feature::Ovens]);
        let fits = ways.chunks(all.len()).all(|ways| ways.iter().any(Option::is_some));
        fits.then_some(Self { model, all, ways, is_timed, is_ordered })
    }

    #[inline]
    pub(super) fn way(&self, task: u32, oven: OvenId) -> Option<Way> {
        self.ways[task.index() * self.all.len() + oven.index()]
    }

    pub(super) fn open_to(&self, task: u32) -> impl Iterator<Item = OvenId> {
        self.all.indices().filter(move |&oven| self.way(task, oven).is_some())
    }

    #[inline]
    pub(super) fn family(&self, task: u32) -> u32 {
        self.model.instance.tasks[task.index()].family
    }

    /// In its fastest oven.
    #[inline]
    pub(super) fn length(&self, task: u32) -> Time {
        self.model.shortest[task.index()]
    }

    /// By when it should be done.
    pub(super) fn urgency(&self, task: u32) -> Time {
        let (instance, earliest) = (self.model.instance, self.model.earliest_ends[task.index()]);
        let limits = &instance.tasks[task.index()];
        let due = limits.order.filter(|_| instance.objective.counts_lateness());
        let due = due.map_or(NEVER, |order| instance.orders[order.index()].due);
        let limit = due.min(limits.end.latest).min(limits.start.latest + self.length(task));
        if limit < NEVER || instance.objective.counts_lateness() { limit.max(earliest) } else { earliest }
    }
}
