//! No relaxation claims more than the optimum.

use super::oracle::{CORE, MIXED, RELEASED};
use super::{AMPLE_WORK, alone};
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
fn the_assignment_bound_is_sound() {
    assert_sound(assignment_bound);
}

#[test]
fn the_packing_bound_is_sound() {
    assert_sound(|model, meter| {
        PackingBound::applies(model).then(|| {
            PackingBound::new(model).run(meter);
            meter.board.bound()
        })
    });
}
