//! Optima by trying every set of orders, mode, start and changeover. Nothing is assumed about what waiting costs.

use std::sync::LazyLock;

use super::rules::Draft;
use crate::problem::instance::{Extras, Instance, Placement, Rank};

pub(in crate::solver) struct Case {
    pub instance: Instance,
    /// `None` where there is no schedule.
    pub best: Option<Optimum>,
}

pub(in crate::solver) struct Optimum {
    /// No schedule has a lower one: the ties are the best too.
    pub rank: Rank,
    pub placements: Vec<Placement>,
    pub extras: Extras,
}

impl Case {
    pub fn optimum(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.rank.objective)
    }
}

pub(in crate::solver) static CASES: LazyLock<Vec<Case>> =
    LazyLock::new(|| (0..640).map(|seed| solved(super::tiny(seed))).collect());

/// Every task needs a latest end.
pub(in crate::solver) fn solved(instance: Instance) -> Case {
    let (mut best, orders) = (None, instance.orders.len() as u32);
    let blank = Draft { instance: &instance, runs: Vec::new(), extras: Extras::default() };
    let options: Vec<Vec<Placement>> = (0..instance.tasks.len()).map(|task| blank.runs_alone(task)).collect();
    for subset in 0..1_u32 << orders {
        let (mut extras, plant) = (Extras::default(), &instance.plant);
        let is_out = |order: u32| subset >> order & 1 == 1;
        (0..orders).for_each(|order| extras.left_out.set(order, is_out(order)));
        if (0..orders).all(|order| !is_out(order) || plant.reject_costs.get(order).is_some())
            && plant.prerequisites.iter().all(|&(order, needed)| is_out(order) || !is_out(needed))
        {
            extend(&mut Draft { instance: &instance, runs: Vec::new(), extras }, &options, &mut best);
        }
    }
    Case { instance, best }
}

fn extend(draft: &mut Draft, options: &[Vec<Placement>], best: &mut Option<Optimum>) {
    let (instance, task) = (draft.instance, draft.runs.len());
    let least = draft.least_rank();
    if best.as_ref().is_some_and(|best| least >= best.rank) {
        return;
    }
    if task == instance.tasks.len() {
        if let Some(changeovers) = draft.complete() {
            let absent = |task: usize| Placement { start: 0, end: 0, mode: instance.tasks[task].modes.start };
            let placements = draft.runs.iter().enumerate().map(|(task, run)| run.unwrap_or(absent(task))).collect();
            *best = Some(Optimum { rank: least, placements, extras: Extras { changeovers, ..draft.extras.clone() } });
        }
        return;
    }
    let is_out = instance.owner(task as u32).is_some_and(|order| draft.extras.left_out.get(order));
    for run in if is_out { vec![None] } else { options[task].iter().copied().map(Some).collect() } {
        draft.runs.push(run);
        if draft.admits_last() {
            extend(draft, options, best);
        }
        draft.runs.pop();
    }
}

#[test]
fn the_solvers_own_rules_accept_each_optimum_and_rank_it_alike() {
    use crate::solver::model::{Model, is_feasible_with};

    let infeasible = CASES.iter().filter(|case| case.optimum().is_none()).count();
    assert!((CASES.len() / 50..CASES.len() / 3).contains(&infeasible), "{infeasible} cases are infeasible");
    for Case { instance, best } in CASES.iter() {
        let Some(Optimum { rank, placements, extras }) = best else { continue };
        assert!(is_feasible_with(&Model::new(instance), placements, extras), "{placements:?} {extras:?} {instance:?}");
        assert_eq!(instance.rank(placements, extras), *rank, "{placements:?} {extras:?} {instance:?}");
    }
    for feature in super::PLANT_FEATURES {
        let uses = |case: &&Case| case.best.is_some() && Model::new(&case.instance).traits.uses(feature);
        assert!(CASES.iter().filter(uses).count() > 30, "{feature:?}");
    }
}
