//! Turns a model into variables and constraints.

mod gaps;
mod guide;
mod pairs;
mod resources;
mod tasks;

pub(super) use pairs::Pair;
pub(super) use tasks::TaskVariables;

use super::branching::Branching;
use super::cells::Cells;
use super::clauses::Clauses;
use super::domains::{Domains, EventId};
use super::literal::{Literal, Term, View};
use super::propagate::{Constraint, Cutoff, Edge, Edges, Propagators, Timetables};
use super::{Engine, LONGEST, Purpose};
use crate::problem::instance::{NEVER, Placement, Task, Time};
use crate::solver::bounds;
use crate::solver::control::NO_SCHEDULE;
use crate::solver::model::Model;
use crate::solver::support::{IndexVec, Lists, TypedIndex};
use crate::solver::tuning;

/// Before any conflict, which adds 1, modes are decided first and then orders.
const MODE_ACTIVITY: f32 = 0.01;
const ORDER_ACTIVITY: f32 = 0.005;

struct Encoder<'a> {
    model: &'a Model<'a>,
    purpose: Purpose,
    horizon: Time,
    domains: Domains,
    tasks: IndexVec<u32, TaskVariables>,
    pairs: Vec<Pair>,
    edges: Vec<Edge>,
    clauses: Lists<Literal>,
    timetables: Timetables,
    constraints: Vec<Constraint<'a>>,
}

impl<'a> Engine<'a> {
    /// About the work that [`Self::new`] does without a look at the meter.
    pub fn cost_to_build(model: &Model) -> usize {
        let pairs = model.users.iter().map(|users| users.len().pow(2) / 2).sum::<usize>() + mode_pairs(model);
        let steps = model.instance.resources.iter().map(|resource| resource.steps.len()).sum::<usize>();
        400 * pairs.min(resources::PAIR_BUDGET) + model.len() * model.instance.links.len() / 64 + 20 * steps
    }

    /// `None` where the problem is too large for the engine's memory budget.
    pub fn new(model: &'a Model<'a>, cutoff: i64, purpose: Purpose) -> Option<Self> {
        if mode_pairs(model) > resources::PAIR_BUDGET {
            return None;
        }
        let needed = needed_horizon(model, cutoff);
        let mut encoder = Encoder {
            model,
            purpose,
            horizon: needed.clamp(0, LONGEST.into()),
            domains: Domains::new(),
            tasks: Vec::with_capacity(model.len()).into(),
            pairs: Vec::new(),
            edges: Vec::new(),
            clauses: Lists::default(),
            timetables: Timetables::default(),
            constraints: Vec::new(),
        };
        encoder.add_tasks();
        let objective = encoder.add_objective(cutoff);
        encoder.add_resources()?;
        let mut engine = encoder.finish(objective);
        engine.is_complete = needed <= LONGEST.into();
        let earliest = |(task, limits): (usize, &Task)| Placement {
            start: model.heads[task],
            end: model.earliest_ends[task],
            mode: limits.modes.start,
        };
        if purpose == Purpose::Proof {
            engine.branching.guide =
                engine.values_in(&model.instance.tasks.iter().enumerate().map(earliest).collect::<Vec<_>>());
        }
        Some(engine)
    }
}

/// Each pair of a task's modes takes a clause.
fn mode_pairs(model: &Model) -> usize {
    model.instance.tasks.iter().map(|task| task.modes.len() * (task.modes.len() - 1) / 2).sum()
}

/// No schedule within the cutoff needs to end later.
fn needed_horizon(model: &Model, cutoff: i64) -> Time {
    let instance = model.instance;
    let ends = bounds::earliest_order_ends(model);
    let slack = cutoff.saturating_sub(instance.cost(&ends));
    let by_cutoff = slack
        .checked_div(instance.objective.makespan)
        .map(|ticks| ticks.saturating_add(ends.iter().copied().fold(0, Time::max)));
    // Helpers do not count for the objective, and facts are not held to the horizon.
    let helpers = instance.tasks.iter().zip(&model.earliest_ends).filter(|(task, _)| task.order.is_none());
    let by_cutoff = helpers.fold(by_cutoff.unwrap_or(NEVER), |latest, (_, &end)| latest.max(end));
    instance.horizon.min(by_cutoff).max(model.makespan_floor())
}

impl<'a> Encoder<'a> {
    /// An empty range is kept as a variable, and refutes the problem.
    fn add_time(&mut self, low: Time, high: Time) -> View {
        let (low, high) = (low.max(0), high.min(self.horizon));
        if low > high {
            self.clauses.push([]);
            return self.domains.add_variable(0, 0);
        }
        self.domains.add_variable(low as i32, high as i32)
    }

    /// Lengths past the horizon all mean the same.
    fn ticks(&self, length: Time) -> i32 {
        length.clamp(-self.horizon - 1, self.horizon + 1) as i32
    }

    /// `guard` implies `to >= from + lag`.
    fn add_edge(&mut self, from: Term, to: Term, lag: Time, guard: Literal) {
        let weight = self.ticks(lag + Time::from(from.offset) - Time::from(to.offset));
        if from.view != to.view {
            self.edges.push(Edge { from: from.view, to: to.view, weight, guard });
        } else if weight > 0 {
            self.clauses.push([!guard]);
        }
    }

    fn add_objective(&mut self, most: i64) -> Cutoff {
        let (model, instance) = (self.model, self.model.instance);
        let makespan = self.add_time(model.makespan_floor(), NEVER);
        let mut order_ends = vec![None; if model.traits.is_makespan { 0 } else { instance.orders.len() }];
        for (task, index) in instance.tasks.iter().zip(0_u32..) {
            let Some(order) = task.order else { continue };
            if model.is_followed(index.index(), !model.traits.is_makespan) {
                continue;
            }
            self.add_edge(self.tasks[index].end, makespan.into(), 0, Literal::TRUE);
            if let Some(end) = order_ends.get_mut(order.index()) {
                let end = *end.get_or_insert_with(|| self.add_time(instance.orders[order.index()].floor, NEVER));
                self.add_edge(self.tasks[index].end, end.into(), 0, Literal::TRUE);
            }
        }
        Cutoff { most, makespan, order_ends }
    }

    fn finish(self, cutoff: Cutoff) -> Engine<'a> {
        let Self {
            model,
            purpose,
            mut domains,
            tasks,
            pairs,
            edges,
            clauses: own_clauses,
            timetables,
            constraints,
            ..
        } = self;
        let cells =
            Cells::new(&domains, if purpose == Purpose::Proof { tuning::PROOF_CELLS } else { tuning::REPAIR_CELLS });
        let mut branching = Branching::new(&cells, &domains, tuning::ACTIVITY_DECAY);
        for &mode in tasks.iter().flat_map(|task| &task.modes).filter(|&&mode| mode != Literal::TRUE) {
            branching.add_candidate(&cells, mode, MODE_ACTIVITY);
        }
        // With time-tables the starts get decided anyway, and a first schedule is found sooner by them alone.
        let orders_first = timetables.is_empty() || cutoff.most < NO_SCHEDULE - 1;
        for pair in pairs.iter().filter(|_| orders_first) {
            // Pairs with little room are the likeliest to fail.
            let room = pair
                .tasks
                .iter()
                .map(|&task| tasks[task].start)
                .map(|start| (domains.max(start) - domains.min(start)) as f32);
            let length = pair.tasks.iter().map(|&task| model.shortest[task.index()] as f32).sum::<f32>();
            let weight = ORDER_ACTIVITY * length / (1.0 + length + room.sum::<f32>());
            pair.before.iter().for_each(|&literal| branching.add_candidate(&cells, literal, weight));
        }
        let mut clauses = Clauses::new(&cells);
        let edges = Edges::new(domains.view_count(), &edges);
        let outcome = own_clauses.iter().try_for_each(|clause| clauses.add_at_root(&cells, &mut domains, clause, 0, 0));
        let is_refuted = outcome.and_then(|()| edges.propagate_all(&mut domains)).is_err();
        Engine {
            propagators: Propagators::new(domains.view_count(), &tasks, cutoff, timetables, constraints),
            steps: 500 * tasks.len() + 50 * edges.len() + 5 * cells.count() + 30 * own_clauses.items().len(),
            model,
            tasks,
            pairs,
            domains,
            cells,
            clauses,
            edges,
            branching,
            analysis: Default::default(),
            restarts: Default::default(),
            propagated: EventId(0),
            conflicts: 0,
            is_refuted,
            is_complete: true,
            mean_glue: 0.0,
            saves_phases: true,
            exports: None,
            imports: Vec::new(),
            preferences: Vec::new(),
            #[cfg(test)]
            witness: None,
        }
    }
}
