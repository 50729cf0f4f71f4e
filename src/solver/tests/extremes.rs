//! The largest and smallest numbers that a request may bring.

use super::generate::{add_task, blank};
use super::oracle::{CORE, MIXED, by_starts};
use super::{AMPLE_WORK, assert_proves, objective, within};
use crate::problem::instance::{Demand, Instance, Objective};
use crate::solver::{Method, Settings, solve};

const METHODS: [Method; 2] = [Method::Portfolio, Method::Berketov];

fn assert_both_prove(instance: &Instance, optimum: Option<i64>) {
    for method in METHODS {
        assert_proves(&solve(instance, &Settings { method, ..within(AMPLE_WORK) }, &()), optimum, instance);
    }
}

#[test]
fn no_task_or_one_task_is_optimal_at_once() {
    assert_both_prove(&blank(&[], 0), Some(0));
    for duration in [0, 1, 1 << 53] {
        let mut instance = blank(&[1], 1);
        add_task(&mut instance, 0, &[(duration, vec![Demand { resource: 0, amount: 1 }])]);
        assert_both_prove(&instance, Some(duration));
    }
}

#[test]
fn huge_amounts_and_a_far_origin_only_shift_the_optimum() {
    for case in CORE.iter().take(200) {
        let mut instance = Instance { origin: 1 << 53, ..case.instance.clone() };
        // The small remainders change no conflict, but leave the amounts without a common divisor.
        instance.resources.iter_mut().for_each(|it| it.capacity = (it.capacity << 50) + 1000);
        instance.demands.iter_mut().zip(0..).for_each(|(it, index)| it.amount = (it.amount << 50) + index);
        assert_both_prove(&instance, case.optimum().map(|optimum| optimum + (1 << 53)));
    }
}

#[test]
fn long_durations_scale_the_optimum() {
    for case in CORE.iter().take(60) {
        let optimum = case.optimum().unwrap();
        // Makespans on both sides of each limit of the 32-bit searches.
        for makespan in [499_000_000, 999_999_999, 1_069_000_000, 2_200_000_000, 1 << 50] {
            let (mut instance, scale) = (case.instance.clone(), makespan / optimum.max(1));
            instance.modes.iter_mut().for_each(|mode| mode.duration *= scale);
            instance.horizon *= scale;
            for method in METHODS {
                let report = solve(&instance, &Settings { method, ..within(500_000) }, &());
                let found = objective(&report).unwrap();
                assert!((report.bound..=found).contains(&(optimum * scale)), "{report:?} {instance:?}");
            }
        }
    }
}

#[test]
fn with_weights_of_zero_any_schedule_is_optimal() {
    for case in MIXED.iter().take(200) {
        let instance = Instance { objective: Objective::default(), ..case.instance.clone() };
        assert_proves(&solve(&instance, &within(AMPLE_WORK), &()), case.optimum().map(|_| 0), &instance);
    }
}

#[test]
fn hundreds_of_modes_and_resources_are_solved() {
    let mut instance = blank(&[1; 200], 1);
    let on = |resource: u32| (1 + i64::from(resource), vec![Demand { resource, amount: 1 }]);
    let modes: Vec<_> = (0..200).map(on).collect();
    (0..3).for_each(|_| add_task(&mut instance, 0, &modes));
    assert_proves(&solve(&instance, &within(AMPLE_WORK), &()), Some(2), &instance);
}

#[test]
fn a_fact_may_end_beyond_the_horizon() {
    for case in MIXED.iter().take(150) {
        let mut instance = case.instance.clone();
        instance.orders[0].floor = instance.horizon + 50;
        let case = by_starts(instance);
        assert_proves(&solve(&case.instance, &within(AMPLE_WORK), &()), case.optimum(), &case.instance);
    }
}

#[test]
fn a_task_that_needs_more_than_there_is_has_no_schedule() {
    let mut instance = blank(&[1, 1], 1);
    add_task(&mut instance, 0, &[(3, vec![Demand { resource: 0, amount: 2 }, Demand { resource: 1, amount: 1 }])]);
    assert_both_prove(&instance, None);
}
