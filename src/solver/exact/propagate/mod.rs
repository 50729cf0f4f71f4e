//! The constraints beyond clauses, and the queue that runs them.

mod edge_finding;
mod edges;
mod energy;
mod objective;
mod sequence;
mod stretch;
mod timetable;

use std::collections::VecDeque;

pub(super) use edge_finding::EdgeFinder;
pub(super) use edges::{Edge, Edges};
pub(super) use energy::Energy;
pub(super) use objective::Cutoff;
pub(super) use sequence::Sequence;
pub(super) use timetable::Timetables;

use super::domains::{Domains, Propagation};
use super::encode::TaskVariables;
use super::literal::{Interval, View};
use crate::solver::model::Model;
use crate::solver::support::Lists;

/// One constraint that is run as a whole when any of its variables has changed.
#[derive(Clone, Debug)]
pub(super) enum Constraint<'a> {
    Objective,
    Stretch(usize),
    Timetable(usize),
    Sequence(Sequence<'a>),
    EdgeFinder(EdgeFinder),
    Energy(Energy),
    /// On the model's derived resource, once that is known.
    DerivedEnergy(Option<Option<Energy>>),
}

impl Constraint<'_> {
    /// Cheap constraints reach their fixed point before a dearer one runs.
    fn tier(&self) -> usize {
        match self {
            Self::Stretch(_) => 0,
            Self::Objective | Self::Timetable(_) | Self::Sequence(_) => 1,
            Self::EdgeFinder(_) | Self::Energy(_) | Self::DerivedEnergy(_) => 2,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Propagators<'a> {
    pub cutoff: Cutoff,
    pub timetables: Timetables,
    constraints: Vec<Constraint<'a>>,
    /// By view: (constraint, its tier).
    subscribers: Lists<(u32, u8)>,
    queues: [VecDeque<u32>; 3],
    is_queued: Vec<bool>,
}

impl<'a> Propagators<'a> {
    pub fn new(
        view_count: usize,
        tasks: &[TaskVariables],
        cutoff: Cutoff,
        timetables: Timetables,
        mut constraints: Vec<Constraint<'a>>,
    ) -> Self {
        constraints.insert(0, Constraint::Objective);
        let around = |interval: &Interval| {
            let (start, end) = (interval.start.view, interval.end.view);
            [start, -start, end, -end, interval.present.view]
        };
        let mut subscriptions = Vec::new();
        for (constraint, index) in constraints.iter().zip(0..) {
            let mut views: Vec<View> = match constraint {
                Constraint::Objective if cutoff.order_ends.is_empty() => Vec::new(),
                Constraint::Objective => cutoff.order_ends.iter().flatten().copied().chain([cutoff.makespan]).collect(),
                Constraint::Stretch(task) => {
                    let TaskVariables { start, end, modes } = &tasks[*task];
                    [start.view, -start.view, end.view, -end.view]
                        .into_iter()
                        .chain(modes.iter().map(|mode| -mode.view))
                        .collect()
                }
                Constraint::Timetable(table) => {
                    timetables.entries(*table).iter().flat_map(|entry| around(&entry.interval)).collect()
                }
                Constraint::Sequence(sequence) => {
                    let members = sequence
                        .members
                        .iter()
                        .flat_map(|(_, it)| [it.start.view, it.end.view, it.present.view, -it.present.view]);
                    members.chain(sequence.before.iter().map(|literal| literal.view)).collect()
                }
                Constraint::Energy(energy) => energy.intervals().flat_map(around).collect(),
                Constraint::DerivedEnergy(_) => {
                    tasks.iter().flat_map(|task| [task.start.view, -task.end.view]).collect()
                }
                Constraint::EdgeFinder(finder) => finder.intervals().iter().flat_map(around).collect(),
            };
            views.sort_unstable();
            views.dedup();
            subscriptions.extend(views.into_iter().map(|view| (view.0, (index, constraint.tier() as u8))));
        }
        let mut propagators = Self {
            cutoff,
            timetables,
            subscribers: Lists::grouped(view_count, subscriptions.iter().copied()),
            queues: Default::default(),
            is_queued: vec![true; constraints.len()],
            constraints,
        };
        propagators.wake_all();
        propagators
    }

    #[inline]
    pub fn wake(&mut self, view: View) {
        for &(constraint, tier) in &self.subscribers[view.index()] {
            if !std::mem::replace(&mut self.is_queued[constraint as usize], true) {
                self.queues[tier as usize].push_back(constraint);
            }
        }
    }

    pub fn lower_cutoff(&mut self, most: i64) {
        self.cutoff.most = most;
        if !std::mem::replace(&mut self.is_queued[0], true) {
            self.queues[0].push_back(0);
        }
    }

    /// Has every constraint run again.
    pub fn wake_all(&mut self) {
        self.clear();
        self.is_queued.fill(true);
        for (constraint, index) in self.constraints.iter().zip(0..) {
            self.queues[constraint.tier()].push_back(index);
        }
    }

    pub fn clear(&mut self) {
        for constraint in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.is_queued[constraint as usize] = false;
        }
    }

    /// Runs one waiting constraint, if there is any.
    pub fn run_next(
        &mut self,
        model: &Model,
        tasks: &[TaskVariables],
        domains: &mut Domains,
        steps: &mut usize,
    ) -> Option<Propagation> {
        let index = self.queues.iter_mut().find_map(VecDeque::pop_front)? as usize;
        self.is_queued[index] = false;
        Some(match &mut self.constraints[index] {
            Constraint::Objective => self.cutoff.propagate(model.instance, domains, steps),
            Constraint::Stretch(task) => {
                *steps += 120 * tasks[*task].modes.len();
                stretch::propagate(model, *task, &tasks[*task], domains)
            }
            Constraint::Timetable(table) => self.timetables.propagate(*table, domains, steps),
            Constraint::Sequence(sequence) => sequence.propagate(model.instance, domains, steps),
            Constraint::EdgeFinder(finder) => finder.propagate(domains, steps),
            Constraint::Energy(energy) | Constraint::DerivedEnergy(Some(Some(energy))) => {
                energy.propagate(domains, steps)
            }
            Constraint::DerivedEnergy(energy) => {
                if energy.is_none() && domains.level() == 0 {
                    *energy = model.derived.get().map(|derived| Energy::derived(model, derived, tasks));
                }
                Ok(())
            }
        })
    }
}
