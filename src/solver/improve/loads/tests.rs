use super::fill::Filler;
use super::ovens::OvenId;
use super::*;
use crate::problem::instance::{Calendar, Demand, Instance, Objective, Setups, Time};
use crate::solver::model::Model;
use crate::solver::tests::alone;
use crate::solver::tests::generate::{add_task, blank};
use crate::solver::tests::plants::oracle;

/// Each job is (length, size, family), and may go into any oven.
fn shop(capacities: &[i64], jobs: &[(Time, i64, u32)]) -> Instance {
    let mut instance = blank(capacities, jobs.len());
    instance.resources.iter_mut().for_each(|oven| oven.batch = true);
    for (order, &(length, amount, family)) in jobs.iter().enumerate() {
        let modes = (0..capacities.len() as u32).map(|resource| (length, vec![Demand { resource, amount }]));
        add_task(&mut instance, order, &modes.collect::<Vec<_>>());
        instance.tasks[order].family = family;
    }
    instance
}

fn best_found(instance: &Instance, work: u64) -> Option<i64> {
    let model = &Model::new(instance);
    assert!(Ovens::apply(model));
    let ovens = Ovens::new(model)?;
    let report = alone(model, work, |meter| {
        let mut search = LoadSearch::new(&ovens, Random::new(1), meter).unwrap();
        search.run(meter);
    });
    report.best.map(|best| best.objective)
}

#[test]
fn a_load_is_filled_exactly_where_the_largest_first_would_leave_room() {
    let instance = shop(&[10], &[(9, 4, 0), (9, 5, 0), (9, 3, 0), (9, 3, 0), (2, 1, 0)]);
    let model = Model::new(&instance);
    let (mut waiting, mut load) = (vec![0, 1, 2, 3, 4], Vec::new());
    Filler::default().fill(&Ovens::new(&model).unwrap(), OvenId(0), &mut waiting, &mut load);
    assert_eq!((load, waiting), (vec![3, 2, 0], vec![1, 4]));
}

#[test]
fn jobs_cut_from_full_loads_are_put_together_again() {
    for (seed, ovens) in [(0, 1), (1, 1), (2, 2)] {
        let (mut random, mut jobs, mut total) = (Random::new(seed), Vec::new(), 0);
        for _ in 0..12 {
            let length = random.between(5, 9);
            for _ in 0..ovens {
                let (family, mut room) = (random.below(2) as u32, 30);
                while room > 0 {
                    jobs.push((length, random.between(3, 18).min(room), family));
                    room -= jobs[jobs.len() - 1].1;
                }
            }
            total += length;
        }
        random.shuffle(&mut jobs);
        assert_eq!(best_found(&shop(&vec![30; ovens], &jobs), 10_000_000), Some(total), "seed {seed}");
    }
}

#[test]
fn it_meets_the_optimum_under_releases_due_dates_setups_breaks_and_deadlines() {
    let mut solvable = 0;
    for seed in 0..30 {
        let random = &mut Random::new(seed);
        let capacities: Vec<i64> = (0..=random.below(2)).map(|_| random.between(2, 4)).collect();
        let job = |_| (random.between(1, 3), random.between(1, 2), random.below(2) as u32);
        let mut instance = shop(&capacities, &(0..4).map(job).collect::<Vec<_>>());
        instance.horizon = 20;
        for (task, order) in instance.tasks.iter_mut().zip(&mut instance.orders) {
            (task.start.earliest, task.end.latest) = (random.between(-3, 3).max(0), random.between(6, 10));
            (order.due, order.weight) = (random.between(1, 6), random.between(1, 3));
        }
        if random.chance(0.4) {
            instance.calendars.push(Calendar::new(vec![(3, 4)]));
            instance.modes.iter_mut().for_each(|mode| mode.calendar = 1);
        } else if random.chance(0.5) {
            instance.resources[0].steps = vec![(2, 1), (4, capacities[0])];
        }
        let calendar = instance.modes[0].calendar;
        let setups = Setups { default: 1, initial_family: Some(0), calendar, ..Setups::default() };
        instance.resources[0].setups = random.chance(0.5).then(|| Box::new(setups));
        let [total_tardiness, max_tardiness, total_flow_time, total_setup_time] = [0; 4].map(|_| random.between(0, 1));
        instance.objective =
            Objective { total_tardiness, max_tardiness, total_flow_time, total_setup_time, ..instance.objective };
        let case = oracle::solved(instance);
        solvable += usize::from(case.best.is_some());
        assert_eq!(best_found(&case.instance, 2_500_000), case.optimum(), "{:?}", case.instance);
    }
    assert!(solvable >= 15);
}
