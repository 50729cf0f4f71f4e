use super::*;
use crate::solver::construct::{FirstSchedules, Partial, from_hint};
use crate::solver::model::{Feature, Model, is_feasible_with};
use crate::solver::tests::{alone, plants};
use crate::solver::{Hint, Solution};

fn solution_of(partial: &Partial) -> Solution {
    Solution::with_extras(partial.layout.model.instance, partial.placements(), partial.extras())
}

#[test]
fn after_every_move_the_walk_agrees_with_the_verifier_and_the_objective() {
    let mut feasible_steps = 0;
    for seed in 0..150 {
        let instance = if seed % 2 == 0 { plants::mixed(seed, 14) } else { plants::limited(seed, 14) };
        let model = Model::new(&instance);
        let (layout, usage) = (Layout::new(&model), Usage::new(&model));
        alone(&model, u64::MAX, |meter| {
            let mut search = Rebuilding::new(&layout, &usage, true, meter, Random::new(seed));
            let steps = if (0..5).any(|_| search.load(meter)) { 60 } else { 0 };
            for _ in 0..steps {
                search.walk.step(10.0 * search.scale, &mut search.random, meter);
                let solution = solution_of(&search.walk.builder.partial);
                let is_feasible = is_feasible_with(&model, &solution.placements, &solution.extras);
                assert_eq!(search.walk.objective(), is_feasible.then_some(solution.objective), "seed {seed}");
                if is_feasible {
                    assert_eq!(solution_of(&Partial::of(&layout, &solution)).objective, solution.objective);
                    feasible_steps += 1;
                }
            }
        });
    }
    assert!(feasible_steps > 4500, "{feasible_steps}");
}

/// Materials, tools and the windows of modes can lead a greedy choice into a dead end.
#[test]
fn the_rules_find_a_first_schedule_where_nothing_can_run_out() {
    for seed in 0..200 {
        let mut features = plants::some_features(seed);
        features.retain(|feature| ![Feature::Materials, Feature::Tools, Feature::ModeWindows].contains(feature));
        let instance = plants::with(seed, 10 + seed as usize % 50, &features);
        let model = Model::new(&instance);
        alone(&model, u64::MAX, |meter| assert!(FirstSchedules::new(&model).offer_next(meter), "seed {seed}"));
    }
}

#[test]
fn a_valid_hint_is_taken_as_it_is_and_one_without_its_changeovers_is_repaired() {
    let mut hinted = 0;
    for seed in 0..100 {
        let instance = plants::mixed(seed, 25);
        let model = Model::new(&instance);
        let Some(first) = alone(&model, u64::MAX, |meter| _ = FirstSchedules::new(&model).offer_next(meter)).best
        else {
            continue;
        };
        let hints = Hint::all(&first.placements);
        let report = alone(&model, u64::MAX, |meter| assert!(from_hint(&model, &hints, &first.extras, meter)));
        assert_eq!(report.best.unwrap().objective, first.objective, "seed {seed}");
        if first.extras.left_out.is_empty() {
            alone(&model, u64::MAX, |meter| {
                assert!(from_hint(&model, &hints, &Default::default(), meter), "seed {seed}")
            });
            hinted += 1;
        }
    }
    assert!(hinted > 60, "{hinted}");
}

#[test]
fn it_reaches_nearly_every_optimum_of_tiny_plants() {
    let (mut solvable, mut reached) = (0, 0);
    for seed in 0..120 {
        let case = plants::oracle::solved(plants::tiny(seed));
        let model = Model::new(&case.instance);
        let (layout, usage) = (Layout::new(&model), Usage::new(&model));
        let report = alone(&model, 1_500_000, |meter| {
            Rebuilding::new(&layout, &usage, true, meter, Random::new(seed)).run(meter);
        });
        let objective = report.best.map(|best| best.objective);
        assert!(objective.is_none() || objective >= case.optimum() && case.optimum().is_some(), "seed {seed}");
        solvable += usize::from(case.optimum().is_some());
        reached += usize::from(objective.is_some() && objective == case.optimum());
    }
    assert!(10 * reached >= 9 * solvable, "{reached} of {solvable}");
}
