//! No relaxation claims more than the optimum.

use super::oracle::{CORE, MIXED, RELEASED};
use super::{AMPLE_WORK, alone, generate};
use crate::problem::instance::{Calendar, Demand};
use crate::solver::bounds::{PackingBound, assignment_bound, has_impossible_task, path_bound, resource_bound};
use crate::solver::control::{Meter, Search};
use crate::solver::model::Model;

/// Also asks that the bound sometimes beats the paths, so that it cannot pass by saying nothing.
fn assert_sound(bound_of: impl Fn(&Model, &mut Meter) -> Option<i64>) {
    let mut gains = 0;
    for case in CORE.iter().take(600).chain(RELEASED.iter()).chain(MIXED.iter()) {
        let (model, Some(optimum)) = (Model::new(&case.instance), case.optimum()) else { continue };
        assert!(!has_impossible_task(&model) && path_bound(&model) <= optimum, "{:?}", case.instance);
        alone(&model, AMPLE_WORK, |meter| {
            if let Some(bound) = bound_of(&model, meter) {
                assert!(bound <= optimum, "{bound} is above {optimum}: {:?}", case.instance);
                gains += usize::from(bound > path_bound(&model));
            }
        });
    }
    assert!(gains > 0);
}

#[test]
fn the_resource_bound_is_sound() {
    assert_sound(|model, meter| Some(resource_bound(model, meter)));
}

#[test]
fn the_resource_bound_counts_breaks() {
    for (breaks, expected) in [(vec![(8, 108), (120, 130)], 120), (vec![(-50, 3), (23, 90)], 23)] {
        let mut instance = generate::blank(&[1], 1);
        (0..5).for_each(|_| generate::add_task(&mut instance, 0, &[(4, vec![Demand { resource: 0, amount: 1 }])]));
        instance.calendars.push(Calendar::new(breaks));
        instance.modes.iter_mut().for_each(|mode| mode.calendar = 1);
        instance.horizon = 200;
        let model = Model::new(&instance);
        alone(&model, AMPLE_WORK, |meter| assert_eq!(resource_bound(&model, meter), expected));
    }
}

#[test]
fn the_assignment_bound_is_sound() {
    assert_sound(assignment_bound);
}

#[test]
fn the_packing_bound_is_sound() {
    assert_sound(|model, meter| {
        PackingBound::applies(model).then(|| {
            PackingBound::new(model).run(meter);
            meter.coordinator.bound()
        })
    });
}
