//! What claims optimality, infeasibility or a bound, on problems with the plant model.

use super::plants::oracle::{CASES, Optimum};
use super::proofs::{PURPOSES, by_learning};
use super::{AMPLE_WORK, alone, assert_proves, objective, plants, within};
use crate::problem::instance::Instance;
use crate::solver::bounds::{PackingBound, assignment_bound, has_impossible_task, path_bound, resource_bound};
use crate::solver::control::Search;
use crate::solver::exact::{Engine, Purpose, Verdict, best_ties};
use crate::solver::improve::NeighbourhoodSearch;
use crate::solver::model::{Model, is_feasible_with};
use crate::solver::support::Random;
use crate::solver::{Settings, Solution, Stop, refute, solve};

fn solution(instance: &Instance, best: &Optimum) -> Solution {
    Solution::with_extras(instance, best.placements.clone(), best.extras.clone())
}

/// Says how many of the bounds beat the paths.
fn assert_bounds_spare(model: &Model, best: &Solution) -> usize {
    let (instance, mut bounds) = (model.instance, Vec::new());
    let own_calendars: Vec<u32> = (1..=instance.resources.len() as u32).collect();
    assert!(!has_impossible_task(model) && refute(instance, &own_calendars).is_ok(), "{instance:?}");
    for (task, run) in best.placements.iter().enumerate().filter(|it| instance.is_present(it.0 as u32, &best.extras)) {
        assert!(model.heads[task] <= run.start && model.earliest_ends[task] <= run.end, "{task} {instance:?}");
    }
    alone(model, AMPLE_WORK, |meter| {
        bounds.extend(
            [path_bound(model), resource_bound(model, meter)].into_iter().chain(assignment_bound(model, meter)),
        );
        if PackingBound::applies(model) {
            PackingBound::new(model).run(meter);
            bounds.push(meter.coordinator.bound());
        }
    });
    assert!(bounds.iter().all(|&bound| bound <= best.objective), "{bounds:?} for {best:?} {instance:?}");
    bounds.iter().filter(|&&bound| bound > bounds[0]).count()
}

#[test]
fn no_bound_is_above_the_optimum() {
    let feasible = CASES.iter().filter_map(|case| Some((&case.instance, case.best.as_ref()?)));
    let gains: usize = feasible.map(|(it, best)| assert_bounds_spare(&Model::new(it), &solution(it, best))).sum();
    assert!(gains > 50, "{gains}");
}

#[test]
fn learning_proves_the_optimum_and_no_explanation_cuts_it_off() {
    for (case, purpose) in CASES.iter().flat_map(|case| PURPOSES.map(|purpose| (case, purpose))) {
        let model = Model::new(&case.instance);
        if let Some(best) = &case.best {
            let report = by_learning(&model, purpose, Some(&solution(&case.instance, best)));
            assert_eq!(objective(&report), case.optimum(), "{:?}", case.instance);
        }
        assert_proves(&by_learning(&model, purpose, None), case.optimum(), &case.instance);
    }
}

#[test]
fn the_portfolio_proves_the_optimum() {
    for case in CASES.iter() {
        assert_proves(&solve(&case.instance, &within(AMPLE_WORK), &()), case.optimum(), &case.instance);
    }
}

#[test]
fn beyond_the_reach_of_enumeration_no_proof_cuts_off_the_portfolios_optimum() {
    for seed in 0..160 {
        let instance = if seed % 3 == 0 { plants::limited(seed, 6) } else { plants::mixed(seed, 6) };
        let (model, report) = (Model::new(&instance), solve(&instance, &within(AMPLE_WORK), &()));
        assert!(report.stop == Stop::Proved && (seed % 3 == 0 || report.best.is_some()), "{seed} {instance:?}");
        assert_proves(&by_learning(&model, Purpose::Repair, None), objective(&report), &instance);
        if let Some(best) = &report.best {
            assert_bounds_spare(&model, best);
            assert_eq!(
                objective(&by_learning(&model, Purpose::Proof, Some(best))),
                Some(best.objective),
                "{instance:?}"
            );
        }
    }
}

#[test]
fn ties_are_settled_as_enumeration_settles_them() {
    let mut gains = 0;
    for (instance, best) in CASES.iter().filter_map(|case| Some((&case.instance, case.best.as_ref()?))) {
        let model = Model::new(instance);
        alone(&model, AMPLE_WORK, |meter| {
            let mut engine = Engine::new(&model, best.rank.objective, Purpose::Proof).unwrap();
            let Verdict::Found(start) = engine.search(meter, u32::MAX) else { panic!("{instance:?}") };
            let tidy = best_ties(&model, &start, meter, u32::MAX);
            assert!(is_feasible_with(&model, &tidy.placements, &tidy.extras), "{tidy:?} {instance:?}");
            assert_eq!(instance.rank(&tidy.placements, &tidy.extras), best.rank, "{tidy:?} {instance:?}");
            gains += usize::from(instance.rank(&start.placements, &start.extras) > best.rank);
        });
    }
    assert!(gains > 100, "{gains}");
}

#[test]
fn neighbourhood_search_improves_plants_by_feasible_steps() {
    let mut gains = 0;
    for seed in 0..32 {
        let instance = plants::mixed(seed, 15);
        let (model, settings) = (Model::new(&instance), Settings { any_schedule: true, ..within(AMPLE_WORK) });
        let first = solve(&instance, &settings, &()).best.unwrap();
        let report = alone(&model, 2_000_000, |meter| {
            meter.offer_with(first.placements.clone(), first.extras.clone());
            NeighbourhoodSearch::new(&model, Random::new(seed)).run(meter);
        });
        gains += usize::from(objective(&report) < Some(first.objective));
    }
    assert!(gains >= 16, "{gains}");
}
