//! Mending a schedule that breaks some rules: what can stay does, and the rest goes into the gaps.
//!
//! Pushing work later instead would spoil a tightly packed plan far beyond the place of the fault.

use super::{Builder, Partial, Wish};
use crate::problem::instance::{Extras, Placement, Time};
use crate::solver::control::Meter;
use crate::solver::support::TypedIndex;

impl Builder<'_> {
    /// `runs` fit their calendars. Those that are `wanted` try to stay, and the rest are placed by `key`. Says whether every
    /// task found a place.
    pub fn mend(
        &mut self,
        runs: &[Placement],
        extras: &Extras,
        wanted: impl Fn(u32) -> bool,
        key: impl Fn(u32) -> Time,
        meter: &mut Meter,
    ) -> bool {
        let (layout, model, instance) =
            (self.partial.layout, self.partial.layout.model, self.partial.layout.model.instance);
        self.clear();
        self.left_out = extras.left_out.clone();
        self.partial.prefer(&extras.changeovers);
        self.place_pinned(|task| Wish::for_mode(Some(runs[task.index()].mode), 0), meter);
        // The longest task of a load opens it.
        let length = |task: usize| instance.modes[runs[task].mode.index()].duration;
        let list = model.list_by(|task| (runs[task].start, -length(task)));
        meter.spend(100 * list.len());
        for &task in list.iter().filter(|&&task| wanted(task) && instance.is_present(task, extras)) {
            let partial = &mut self.partial;
            let mut leaders = model.incoming[task.index()].iter().filter(|link| model.leads(link));
            let is_led =
                leaders.all(|link| partial.slots[link.from].is_placed || !instance.is_present(link.from, extras));
            if !(partial.slots[task].is_placed || (is_led && partial.keep(task, runs[task.index()]))) {
                untie(partial, task);
            }
            meter.spend(30 + partial.take_work());
            if meter.is_halted() {
                return false;
            }
        }
        list.iter().filter(|&&task| !wanted(task)).for_each(|&task| untie(&mut self.partial, task));
        self.partial.prefer(&[]);
        let wish = |task: u32| {
            let (run, waits) = (runs[task.index()], layout.waiting_pays && wanted(task));
            Wish { not_before: if waits { run.start } else { 0 }, mode: Some(run.mode), ..Wish::default() }
        };
        self.complete(key, wish, meter)
    }
}

/// Takes off the tasks that cannot stay without this one after them, unless they share a load.
fn untie(partial: &mut Partial, mut task: u32) {
    let layout = partial.layout;
    while let Some(leader) =
        layout.tied_leaders.get(task).filter(|&own| partial.slots[own].is_placed && !layout.is_pinned(own))
    {
        if partial.load_of(leader).nth(1).is_some() {
            return;
        }
        partial.take_off(leader);
        task = leader;
    }
}

#[cfg(test)]
mod tests {
    use super::super::Layout;
    use super::*;
    use crate::problem::instance::Demand;
    use crate::solver::model::Model;
    use crate::solver::tests::{alone, generate};

    #[test]
    fn only_the_task_in_conflict_moves() {
        let mut instance = generate::blank(&[1], 4);
        (0..4).for_each(|order| {
            generate::add_task(&mut instance, order, &[(4, vec![Demand { resource: 0, amount: 1 }])])
        });
        instance.horizon = 100;
        let model = Model::new(&instance);
        let runs: Vec<_> =
            [0, 3, 7, 11].into_iter().zip(0..).map(|(start, mode)| Placement { start, end: start + 4, mode }).collect();
        let layout = Layout::new(&model);
        let mut builder = Builder::new(&layout);
        alone(&model, u64::MAX, |meter| assert!(builder.mend(&runs, &Extras::default(), |_| true, Time::from, meter)));
        assert_eq!(Vec::from_iter(builder.partial.slots.iter().map(|slot| slot.run.start)), [0, 15, 7, 11]);
    }
}
