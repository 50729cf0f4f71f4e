use super::*;
use crate::problem::instance::{Demand, Flow, Instance, Link, Material};
use crate::solver::construct::modes_within_budgets;
use crate::solver::model::is_feasible;
use crate::solver::tests::alone;
use crate::solver::tests::generate::{add_task, blank};
use crate::solver::tests::plants::oracle;

/// Three modes a task, on two crews and two budgets. The budgets are what one random choice of slow modes takes, and
/// `slack` more.
fn project(seed: u64, tasks: usize, longest: Time, slack: i64) -> Instance {
    let (random, mut instance) = (&mut Random::new(seed), blank(&[6, 7], 1));
    instance.plant.materials = vec![Material { stock: slack, supplies: Vec::new() }; 2];
    for task in 0..tasks as u32 {
        let mut durations = [0; 3].map(|_| random.between(1, longest));
        durations.sort_unstable();
        let mut demands = || [0, 1].map(|resource| Demand { resource, amount: random.between(1, 4) }).to_vec();
        add_task(&mut instance, 0, &durations.map(|duration| (duration, demands())));
        let planted = 1 + random.below(2) as u32;
        for mode in 0..3 {
            let (material, taken) = (random.below(2), random.between(1, 4) + 3 * (2 - i64::from(mode)));
            instance.plant.flows.push(3 * task + mode, Flow { material: material as u32, taken, given: 0 });
            instance.plant.costs.set(3 * task + mode, random.between(0, 3) + 2 - i64::from(mode));
            instance.plant.materials[material].stock += if mode == planted { taken } else { 0 };
        }
        let leader = task.checked_sub(1 + random.below(8) as u32);
        instance.links.extend(leader.map(|leader| Link::finish_to_start(leader, task)));
    }
    instance
}

fn best_found(instance: &Instance, work: u64) -> Option<i64> {
    let model = &Model::new(instance);
    let usage = &Usage::new(model);
    assert!(ModeSearch::applies(model, usage));
    let report = alone(model, work, |meter| {
        let mut search = ModeSearch::new(model, usage, Random::new(1), meter).unwrap();
        search.run(meter);
    });
    report.best.inspect(|best| assert!(is_feasible(model, &best.placements))).map(|best| best.objective)
}

#[test]
fn it_meets_the_optimum_of_makespan_and_cost_within_budgets() {
    let mut solvable = 0;
    for seed in 0..24 {
        let mut instance = project(seed, 4, 3, 4);
        instance.tasks.iter_mut().for_each(|task| task.end.latest = 6);
        (instance.objective.makespan, instance.objective.total_cost) = [(1, 0), (2, 1), (0, 1)][seed as usize % 3];
        let case = oracle::solved(instance);
        solvable += usize::from(case.best.is_some());
        assert_eq!(best_found(&case.instance, 6_000_000), case.optimum(), "{:?}", case.instance);
    }
    assert!(solvable >= 12);
}

#[test]
fn lengths_that_must_be_rounded_give_nearly_as_good_a_schedule() {
    let exact = project(1, 30, 9, 10);
    let mut fine = exact.clone();
    fine.modes.iter_mut().zip(0..).for_each(|(mode, index)| mode.duration = 1000 * mode.duration - index % 7);
    fine.horizon *= 1000;
    assert!(!cell_for(&Model::new(&fine)).1);
    let [exact, fine] = [&exact, &fine].map(|instance| best_found(instance, 40_000_000).unwrap());
    assert!(fine <= 1080 * exact, "{fine} against {exact}");
}

#[test]
fn a_first_choice_of_modes_keeps_budgets_without_slack() {
    for (seed, tasks) in [(0, 5), (1, 12), (2, 50), (3, 100), (4, 3000)] {
        let instance = project(seed, tasks, 9, 0);
        let (model, mut left) = (Model::new(&instance), [0, 1].map(|own: usize| instance.plant.materials[own].stock));
        alone(&model, u64::MAX, |meter| {
            for mode in modes_within_budgets(&model, meter).unwrap() {
                let flow = instance.plant.flows.get(mode.unwrap())[0];
                left[flow.material.index()] -= flow.taken;
            }
            assert!(meter.spent() < 5000 * tasks.max(100) as u64);
        });
        assert!(left.iter().all(|&amount| amount >= 0), "{left:?}");
    }
}
