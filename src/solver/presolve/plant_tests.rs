//! The rules that apply to problems with the plant model, against enumeration.

use std::borrow::Cow;

use super::{constants, without_idle_features};
use crate::problem::instance::{Instance, OwnSetup, Setups};
use crate::solver::model::Feature::{self, *};
use crate::solver::model::is_plant;
use crate::solver::tests::plants::{self, oracle};
use crate::solver::tests::{AMPLE_WORK, generate, within};
use crate::solver::{Stop, solve};

/// Says on how many of the instances a rule applied.
fn assert_keeps_optima(features: &[Feature], applies: impl Fn(&Instance) -> bool) -> usize {
    let instances = (0..240).map(|seed| plants::within_deadline(plants::with(seed, 2 + seed as usize % 2, features)));
    let cases = instances.filter(applies).map(oracle::solved).inspect(|case| {
        let report = solve(&case.instance, &within(AMPLE_WORK), &());
        let outcome = (report.best.map(|best| best.objective), report.stop);
        assert_eq!(outcome, (case.optimum(), Stop::Proved), "{:?}", case.instance);
    });
    cases.count()
}

#[test]
fn own_setups_said_by_families_keep_the_optimum() {
    let applies = |instance: &Instance| is_plant(instance) && !is_plant(&without_idle_features(instance));
    let count = assert_keeps_optima(&[OwnSetups, Breaks, OrderCosts, Deadlines], applies);
    assert!(count > 60, "{count}");
}

#[test]
fn own_setups_take_an_entry_for_each_family_and_not_for_each_pair() {
    let mut instance = generate::chains(&[1], &[&[(0, 3)][..]; 500]);
    instance.resources[0].setups = Some(Box::new(Setups::default()));
    for task in 0..500 {
        instance.tasks[task as usize].family = task;
        instance.plant.own_setups.push(task, OwnSetup { resource: 0, ticks: 1 + i64::from(task) });
    }
    let simple = without_idle_features(&instance);
    let setups = simple.resources[0].setups.as_ref().unwrap();
    let ticks = [Some(3), Some(7), setups.initial_family].map(|before| setups.between(before, 7));
    assert_eq!((is_plant(&simple), setups.listed.len(), ticks), (false, 500, [8, 0, 8]));
}

#[test]
fn costs_that_every_schedule_pays_are_added_back() {
    let applies = |it: &Instance| constants::take_out(&mut Cow::Borrowed(it), &mut Cow::Borrowed(&[])).is_some();
    let count = assert_keeps_optima(&[ModeCosts, Shift, OwnSetups], applies)
        + assert_keeps_optima(&[ModeCosts, OptionalOrders, Modes, OrderCosts], applies)
        + assert_keeps_optima(&[ModeCosts, OrderCosts], applies);
    assert!(count > 200, "{count}");
}
