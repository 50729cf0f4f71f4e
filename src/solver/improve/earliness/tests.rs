use Feature::*;

use super::*;
use crate::problem::instance::{Instance, Objective};
use crate::solver::construct::FirstSchedules;
use crate::solver::tests::{alone, generate, plants, poor_schedule};

/// Of single machines, with a mix of all that the search knows.
fn shop(seed: u64, tasks: usize) -> Instance {
    let mut random = Random::new(seed);
    let others = [Modes, OwnSetups, Blocking, Deadlines, GeneralLinks, Cycles, OrderCosts, SetupTime, ModeCosts];
    let others = others.into_iter().chain([Earliness, LeadTime, Shift]).filter(|_| random.chance(0.4));
    let features: Vec<_> = others.chain([[Earliness, LeadTime, Shift][seed as usize % 3]]).collect();
    let mut instance = plants::on_machines(plants::with(seed, tasks, &features));
    (instance.objective.tardy_orders, instance.objective.max_tardiness) = (0, 0);
    instance
}

/// From the first schedule, where it applies and there is one.
fn search(instance: &Instance, work: u64) -> Option<i64> {
    let model = Model::new(instance);
    let (usage, elite) = (Usage::new(&model), Elite::default());
    let report = alone(&model, work, |meter| {
        if EarlinessSearch::applies(&model, &usage) && FirstSchedules::new(&model).offer_next(meter) {
            EarlinessSearch::new(&model, &usage, &elite, meter, Random::new(1)).run(meter);
        }
    });
    report.best.map(|best| best.objective)
}

#[test]
fn after_every_move_the_walk_agrees_with_the_verifier_and_the_objective() {
    let mut changes = 0;
    for seed in 0..150 {
        let mut instance = shop(seed, 14);
        // The curves leave out that an order with a fact is never earlier than that.
        instance.orders.iter_mut().for_each(|order| order.floor = 0);
        let model = Model::new(&instance);
        let usage = Usage::new(&model);
        alone(&model, u64::MAX, |meter| {
            let has_start = EarlinessSearch::applies(&model, &usage) && FirstSchedules::new(&model).offer_next(meter);
            if !has_start || meter.is_halted() {
                return;
            }
            let (first, mut random) = (meter.coordinator.best().unwrap(), Random::new(seed));
            let mut walk = Walk::new(Plan::new(&model, &usage, &first.placements, meter));
            for _ in 0..200 {
                let before = walk.cost;
                assert!(walk.step(30.0, &mut random, meter), "seed {seed}");
                let runs: Vec<_> = (0..model.len() as u32).map(|task| walk.plan.run(task)).collect();
                assert!(is_feasible(&model, &runs), "seed {seed}");
                if walk.plan.anchored.is_empty() {
                    let objective = Solution::new(&instance, runs).objective;
                    assert_eq!(i128::from(objective - first.objective), walk.cost, "seed {seed}");
                    changes += usize::from(walk.cost != before);
                }
            }
        });
    }
    assert!(changes > 1000, "{changes}");
}

#[test]
fn it_reaches_nearly_every_optimum_of_tiny_shops() {
    let (mut solved, mut reached) = (0, 0);
    for seed in 0..90 {
        let mut instance = shop(seed, 4);
        instance.tasks.iter_mut().for_each(|task| task.end.latest = task.end.latest.min(12));
        if let Some(found) = search(&instance, 500_000) {
            let optimum = plants::oracle::solved(instance).optimum().unwrap();
            assert!(found >= optimum, "seed {seed}");
            (solved, reached) = (solved + 1, reached + usize::from(found == optimum));
        }
    }
    assert!(solved > 40 && 10 * reached >= 9 * solved, "{reached} of {solved}");
}

#[test]
fn a_bargain_finds_nearly_the_times_at_which_all_orders_are_punctual() {
    let mut instance = generate::shop(3, 6, 4, 1);
    instance.objective = Objective { total_earliness: 1, total_tardiness: 1, ..Objective::default() };
    let planted = poor_schedule(&Model::new(&instance));
    let ends = instance.order_ends(&planted);
    instance.orders.iter_mut().zip(&ends).for_each(|(order, &end)| (order.due, order.weight) = (end, 1));
    let model = Model::new(&instance);
    let (usage, makespan) = (Usage::new(&model), Solution::new(&instance, planted.clone()).makespan);
    alone(&model, u64::MAX, |meter| {
        let packed = planted.iter().map(|run| Placement { start: 0, end: run.end - run.start, ..*run }).collect();
        let (mut bargain, mut random) = (Bargain::new(&model, &usage, packed, makespan), Random::new(1));
        let runs = std::iter::repeat_with(|| bargain.pass(&mut random, meter)).flatten().next().unwrap();
        for (end, due) in instance.order_ends(&runs).into_iter().zip(&ends) {
            assert!((end - due).abs() as f64 <= model.typical_duration() / 2.0, "{end} against {due}");
        }
    });
}

/// The search asserts that each round's result is feasible.
#[test]
fn rounds_from_bargains_and_blends_stay_feasible() {
    let mut blended = 0;
    for seed in 0..12 {
        let instance = shop(seed, 10);
        let model = Model::new(&instance);
        let (usage, elite) = (Usage::new(&model), Elite::default());
        alone(&model, 3_000_000, |meter| {
            if EarlinessSearch::applies(&model, &usage) && FirstSchedules::new(&model).offer_next(meter) {
                EarlinessSearch::new(&model, &usage, &elite, meter, Random::new(seed)).run(meter);
            }
        });
        blended += usize::from(elite.parents(&mut Random::new(0)).is_some());
    }
    assert!(blended >= 6, "{blended}");
}
