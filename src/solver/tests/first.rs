//! The priority rules.

use super::{AMPLE_WORK, alone, generate, objective};
use crate::problem::instance::{Demand, Setups};
use crate::solver::construct::FirstSchedules;
use crate::solver::model::Model;

#[test]
fn dispatching_changes_over_once_for_each_family() {
    let mut instance = generate::blank(&[1], 1);
    for task in 0..40 {
        generate::add_task(&mut instance, 0, &[(50 - task, vec![Demand { resource: 0, amount: 1 }])]);
        instance.tasks[task as usize].family = task as u32 % 4;
    }
    let setups = Setups { default: 7, ..Setups::default() };
    instance.resources[0].setups = Some(Box::new(setups));
    let work = instance.horizon;
    instance.horizon += 40 * 7;
    let model = Model::new(&instance);
    let report = alone(&model, AMPLE_WORK, |meter| FirstSchedules::new(&model).offer_rest(meter));
    assert_eq!(objective(&report), Some(work + 3 * 7));
}

/// The coordinator checks every schedule that it is offered.
#[test]
fn every_rule_gives_a_feasible_schedule_without_deadlines() {
    for instance in (0..60).map(|seed| generate::mixed(seed, 80)) {
        let model = Model::new(&instance);
        let report = alone(&model, AMPLE_WORK, |meter| FirstSchedules::new(&model).offer_rest(meter));
        assert!(report.best.is_some(), "{instance:?}");
    }
}
