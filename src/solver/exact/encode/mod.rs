//! Turns a model into variables and constraints.

mod guide;
mod pairs;
mod resources;
mod setups;

pub(super) use pairs::Pair;

use super::branching::Branching;
use super::cells::Cells;
use super::clauses::Clauses;
use super::domains::Domains;
use super::literal::{Literal, Term, View};
use super::propagate::{Constraint, Cutoff, Edge, Edges, Propagators, Timetables};
use super::{Engine, LONGEST, Purpose};
use crate::problem::instance::{NEVER, Placement, Point, Task, Time};
use crate::solver::bounds;
use crate::solver::control::NO_SCHEDULE;
use crate::solver::model::Model;
use crate::solver::support::Lists;
use crate::solver::tuning;

#[derive(Clone, Debug)]
pub(super) struct TaskVariables {
    pub start: Term,
    pub end: Term,
    /// One a mode; exactly one holds.
    pub modes: Vec<Literal>,
}

impl TaskVariables {
    fn at(&self, point: Point) -> Term {
        if point == Point::Start { self.start } else { self.end }
    }
}

struct Encoder<'a> {
    model: &'a Model<'a>,
    purpose: Purpose,
    horizon: Time,
    domains: Domains,
    tasks: Vec<TaskVariables>,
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
        400 * pairs.min(resources::PAIR_BUDGET) + model.len() * model.instance.links.len() / 64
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
            tasks: Vec::with_capacity(model.len()),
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

    fn add_tasks(&mut self) {
        let (model, instance) = (self.model, self.model.instance);
        let latest_ends =
            model.latest_ends(|task| self.horizon.min(instance.horizon).min(instance.tasks[task].end.latest));
        for (index, task) in instance.tasks.iter().enumerate() {
            let shortest = model.shortest[index];
            let (head, last_start) = (model.heads[index], task.start.latest.min(latest_ends[index] - shortest));
            let (start, end): (Term, Term) = if model.has_fixed_length(index) {
                let view = self.add_time(head.max(model.earliest_ends[index] - shortest), last_start);
                (view.into(), Term { view, offset: self.ticks(shortest) })
            } else {
                (
                    self.add_time(head, last_start).into(),
                    self.add_time(model.earliest_ends[index], latest_ends[index]).into(),
                )
            };
            let modes = self.add_choice(task.modes.len());
            if start.view != end.view {
                self.add_edge(start, end, shortest, Literal::TRUE);
                for (&chosen, mode) in modes.iter().zip(task.modes.clone()) {
                    let duration = instance.modes[mode as usize].duration;
                    if duration > shortest {
                        self.add_edge(start, end, duration, chosen);
                    }
                    if !task.pausable || instance.calendar_of(mode).is_always_open() {
                        self.add_edge(end, start, -duration, chosen);
                    }
                }
            }
            if task.modes.clone().any(|mode| !instance.calendar_of(mode).is_always_open()) {
                self.constraints.push(Constraint::Stretch(index));
            }
            self.tasks.push(TaskVariables { start, end, modes });
        }
        for link in &instance.links {
            let (from, to) =
                (self.tasks[link.from as usize].at(link.from_point), self.tasks[link.to as usize].at(link.to_point));
            self.add_edge(from, to, link.lag, Literal::TRUE);
        }
    }

    /// Literals of which exactly one holds.
    fn add_choice(&mut self, count: usize) -> Vec<Literal> {
        if count <= 2 {
            let first = if count == 1 { Literal::TRUE } else { self.domains.add_boolean() };
            return [first, !first][..count].to_vec();
        }
        let options: Vec<Literal> = (0..count).map(|_| self.domains.add_boolean()).collect();
        self.clauses.push(options.iter().copied());
        for (place, &first) in options.iter().enumerate() {
            options[..place].iter().for_each(|&second| self.clauses.push([!first, !second]));
        }
        options
    }

    fn add_objective(&mut self, most: i64) -> Cutoff {
        let (model, instance) = (self.model, self.model.instance);
        let makespan = self.add_time(model.makespan_floor(), NEVER);
        let mut order_ends = vec![None; if model.traits.is_makespan { 0 } else { instance.orders.len() }];
        for (index, task) in instance.tasks.iter().enumerate() {
            let Some(order) = task.order else { continue };
            if model.is_followed(index, !model.traits.is_makespan) {
                continue;
            }
            self.add_edge(self.tasks[index].end, makespan.into(), 0, Literal::TRUE);
            if let Some(end) = order_ends.get_mut(order as usize) {
                let end = *end.get_or_insert_with(|| self.add_time(instance.orders[order as usize].floor, NEVER));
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
            branching.enlist(&cells, mode, 0.01);
        }
        // With time-tables the starts get decided anyway, and a first schedule is found sooner by them alone.
        let orders_first = timetables.is_empty() || cutoff.most < NO_SCHEDULE - 1;
        for pair in pairs.iter().filter(|_| orders_first) {
            // Pairs with little room are the likeliest to fail.
            let room = pair
                .tasks
                .iter()
                .map(|&task| tasks[task as usize].start)
                .map(|start| (domains.max(start) - domains.min(start)) as f32);
            let length = pair.tasks.iter().map(|&task| model.shortest[task as usize] as f32).sum::<f32>();
            let weight = 0.005 * length / (1.0 + length + room.sum::<f32>());
            pair.before.iter().for_each(|&literal| branching.enlist(&cells, literal, weight));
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
            schedule: Default::default(),
            propagated: 0,
            conflicts: 0,
            is_refuted,
            is_complete: true,
            mean_glue: 0.0,
            saves_phases: true,
            exports: None,
            imports: Vec::new(),
            wishes: Vec::new(),
            #[cfg(test)]
            witness: None,
        }
    }
}
