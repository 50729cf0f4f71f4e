//! A schedule as values of the engine's variables.

use crate::problem::instance::{Placement, Time};
use crate::solver::exact::literal::{Literal, Variable, View};
use crate::solver::exact::{Engine, LONGEST};
use crate::solver::support::{IndexVec, TypedIndex};

impl Engine<'_> {
    pub(in crate::solver::exact) fn values_in(&self, placements: &[Placement]) -> IndexVec<Variable, i32> {
        let instance = self.model.instance;
        let mut values = IndexVec::filled(0, self.domains.view_count() / 2);
        let mut set_time = |view: View, time: Time| values[view.variable()] = time.clamp(0, LONGEST.into()) as i32;
        for (variables, placement) in self.tasks.iter().zip(placements) {
            set_time(variables.end.view, placement.end);
            set_time(variables.start.view, placement.start);
        }
        let (cutoff, ends) = (&self.propagators.cutoff, instance.order_ends(placements));
        set_time(cutoff.makespan, ends.iter().copied().max().unwrap_or(0));
        for (view, &end) in cutoff.order_ends.iter().zip(&ends) {
            view.iter().for_each(|&view| set_time(view, end));
        }
        let mut set = |literal: Literal, holds: bool| {
            if literal != Literal::TRUE {
                values[literal.view.variable()] = i32::from(holds != literal.view.is_negated());
            }
        };
        for (variables, placement) in self.tasks.iter().zip(placements) {
            variables.choices().for_each(|(mode, chosen)| set(chosen, mode == placement.mode));
        }
        for pair in &self.pairs {
            let [first, second] = pair.tasks.map(|task| placements[task.index()]);
            if pair.before[1] == !pair.before[0] {
                set(pair.before[0], first.start + first.end < second.start + second.end);
            } else {
                set(pair.before[0], first.end + pair.gaps[0] <= second.start);
                set(pair.before[1], second.end + pair.gaps[1] <= first.start);
            }
        }
        values
    }
}
