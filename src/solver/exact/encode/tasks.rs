//! The variables of each task, and the links between them.

use super::Encoder;
use crate::problem::instance::Point;
use crate::solver::exact::literal::{Literal, Term};
use crate::solver::exact::propagate::Constraint;
use crate::solver::support::TypedIndex;

/// Where its length is fixed, a task's start and end are one variable.
#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct TaskVariables {
    pub start: Term,
    pub end: Term,
    /// One a mode; exactly one holds.
    pub modes: Vec<Literal>,
    /// The instance's number for the first of them.
    pub first_mode: u32,
}

impl TaskVariables {
    fn at(&self, point: Point) -> Term {
        if point == Point::Start { self.start } else { self.end }
    }

    /// The literal that says that it runs in one of the instance's modes.
    pub fn chosen(&self, mode: u32) -> Literal {
        self.modes[(mode - self.first_mode).index()]
    }

    pub fn choices(&self) -> impl Iterator<Item = (u32, Literal)> {
        (self.first_mode..).zip(self.modes.iter().copied())
    }
}

impl Encoder<'_> {
    pub(super) fn add_tasks(&mut self) {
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
                    let duration = instance.modes[mode.index()].duration;
                    if duration > shortest {
                        self.add_edge(start, end, duration, chosen);
                    }
                    if !task.pausable || instance.calendar_of(mode).is_always_open() {
                        self.add_edge(end, start, -duration, chosen);
                    }
                }
            }
            if task.modes.clone().any(|mode| !instance.calendar_of(mode).is_always_open()) {
                self.constraints.push(Constraint::Calendar(u32::from_index(index)));
            }
            self.tasks.push(TaskVariables { start, end, modes, first_mode: task.modes.start });
        }
        for link in &instance.links {
            let (from, to) = (self.tasks[link.from].at(link.from_point), self.tasks[link.to].at(link.to_point));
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
}
