//! A schedule as values of the engine's variables.

use rustc_hash::FxHashMap;

use super::Encoder;
use crate::problem::instance::{Extras, Instance, Placement, Time};
use crate::solver::exact::Engine;
use crate::solver::exact::literal::{Literal, Term, Variable, View};
use crate::solver::support::{IndexVec, TypedIndex};

/// How to read a variable off a schedule, given the tasks' own variables and those that were defined before it.
pub(in crate::solver::exact) type Definition = (View, Box<dyn Fn(&Values) -> Time + Send + Sync>);

pub(in crate::solver::exact) struct Values {
    values: IndexVec<Variable, i32>,
    /// By (resource, task), where it takes any time.
    setups: FxHashMap<(u32, u32), SetupRun>,
}

#[derive(Clone, Copy)]
pub(super) struct SetupRun {
    pub ticks: Time,
    pub begin: Time,
    pub finish: Time,
}

impl Values {
    pub fn of(&self, term: Term) -> Time {
        let value = Time::from(self.values[term.view.variable()]);
        Time::from(term.offset) + if term.view.is_negated() { -value } else { value }
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.of(literal.view.into()) >= literal.bound.into()
    }

    pub(super) fn setup(&self, resource: u32, task: u32) -> Option<SetupRun> {
        self.setups.get(&(resource, task)).copied()
    }

    fn set(&mut self, literal: Literal, holds: bool) {
        if literal != Literal::TRUE {
            self.values[literal.view.variable()] = i32::from(holds != literal.view.is_negated());
        }
    }
}

impl Encoder<'_> {
    pub(super) fn define(&mut self, view: View, value: impl Fn(&Values) -> Time + Send + Sync + 'static) {
        let (low, high) = (self.domains.lower(view), -self.domains.lower(-view));
        self.definitions.push((view, Box::new(move |values| value(values).clamp(low.into(), high.into()))));
    }

    pub(super) fn define_literal(&mut self, literal: Literal, holds: impl Fn(&Values) -> bool + Send + Sync + 'static) {
        let is_negated = literal.view.is_negated();
        self.definitions.push((literal.view, Box::new(move |values| (holds(values) != is_negated).into())));
    }
}

impl Engine<'_> {
    /// The schedule need not be feasible.
    pub(in crate::solver::exact) fn values_in(
        &self,
        placements: &[Placement],
        extras: &Extras,
    ) -> IndexVec<Variable, i32> {
        let instance = self.model.instance;
        let setups =
            if self.setups.is_empty() { FxHashMap::default() } else { setup_runs(instance, placements, extras) };
        let mut values = Values { values: IndexVec::filled(0, self.domains.view_count() / 2), setups };
        for (order, &present) in self.orders.enumerated() {
            values.set(present, !extras.left_out.get(order));
        }
        for (variables, placement) in self.tasks.iter().zip(placements) {
            let is_present = values.holds(variables.present);
            for (term, time) in [(variables.end, placement.end), (variables.start, placement.start)] {
                let time = if is_present { time } else { self.domains.root_lower(term.view).into() };
                values.values[term.view.variable()] = time.clamp(0, super::LONGEST.into()) as i32;
            }
            if variables.modes.len() > 1 {
                variables.choices().for_each(|(mode, chosen)| values.set(chosen, is_present && mode == placement.mode));
            }
        }
        for pair in &self.pairs {
            let [first, second] = pair.tasks.map(|task| placements[task.index()]);
            if pair.before[1] == !pair.before[0] {
                values.set(pair.before[0], first.start + first.end < second.start + second.end);
            } else {
                let are_present = pair.tasks.iter().all(|&task| values.holds(self.tasks[task].present));
                values.set(pair.before[0], are_present && first.end + pair.gaps[0] <= second.start);
                values.set(pair.before[1], are_present && second.end + pair.gaps[1] <= first.start);
            }
        }
        for (view, value) in self.definitions.iter() {
            values.values[view.variable()] = value(&values) as i32;
        }
        values.values
    }
}

fn setup_runs(instance: &Instance, placements: &[Placement], extras: &Extras) -> FxHashMap<(u32, u32), SetupRun> {
    let staffed: FxHashMap<_, _> = extras.changeovers.iter().map(|it| ((it.resource, it.task), it)).collect();
    let visits = instance.visits(placements, extras, |resource| instance.resources[resource.index()].setups.is_some());
    let mut runs = FxHashMap::default();
    for ((machine, visits), resource) in instance.resources.iter().zip(&visits).zip(0..) {
        let Some(setups) = machine.setups.as_deref() else { continue };
        for (load, need) in instance.setups_along(resource, setups, visits).filter(|(_, need)| need.ticks > 0) {
            let (start, ticks) = (load[0].run.start, need.ticks);
            let changeover = load.iter().find_map(|visit| staffed.get(&(resource, visit.task)));
            let (begin, finish) =
                changeover.map_or((instance.setup_begin(setups, ticks, start), start), |it| (it.start, it.end));
            runs.extend(load.iter().map(|visit| ((resource, visit.task), SetupRun { ticks, begin, finish })));
        }
    }
    runs
}
