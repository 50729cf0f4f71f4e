use super::*;
use crate::problem::instance::{Demand, Extras, Setups, Time};
use crate::solver::construct::{FirstSchedules, serial};
use crate::solver::model::{Feature, Ready};
use crate::solver::support::Random;
use crate::solver::tests::generate::{add_task, blank, chains, shop};
use crate::solver::tests::plants::{self, oracle};
use crate::solver::tests::{AMPLE_WORK, alone, within};
use crate::solver::{Hint, solve};

fn best(instance: &Instance, settings: &Settings) -> Arc<Solution> {
    solve(instance, settings, &()).best.unwrap()
}

/// A feasible schedule that no tidying has seen.
fn untidy(instance: &Instance) -> Option<Arc<Solution>> {
    let model = &Model::new(instance);
    alone(model, AMPLE_WORK, |meter| _ = FirstSchedules::new(model).offer_next(meter)).best
}

/// By trying every mode and tick, with the verifier as the only judge.
fn better_place(model: &Model, placements: &[Placement], extras: &Extras) -> Option<(usize, Placement)> {
    let (instance, mut moved) = (model.instance, placements.to_vec());
    let (rank, last) = (instance.rank(placements, extras), placements.iter().map(|run| run.end).max()? + 15);
    (0..placements.len()).find_map(|task| {
        let choices = instance.tasks[task].modes.clone().flat_map(|mode| (0..last).map(move |start| (mode, start)));
        let found = choices.map(|(mode, start)| model.earliest_run(task, mode, Ready { start, end: 0 })).find(|&run| {
            moved[task] = run;
            instance.rank(&moved, extras) < rank && is_feasible_with(model, &moved, extras)
        });
        moved[task] = placements[task];
        found.map(|run| (task, run))
    })
}

#[test]
fn after_single_moves_no_task_has_a_better_place() {
    let mut improved = 0;
    for seed in 0..400 {
        let instance = if seed % 3 == 0 { plants::limited(seed, 7) } else { plants::mixed(seed, 7) };
        let model = &Model::new(&instance);
        let Some(start) = untidy(&instance) else { continue };
        let layout = Layout::new(model);
        let mut partial = Partial::of(&layout, &start);
        let anchors = Anchors { instance: &instance, hints: &[] };
        let mut ledger = Ledger::of(anchors, &partial);
        alone(model, AMPLE_WORK, |meter| singles::settle(&mut partial, &mut ledger, 1.0, meter));
        let (placements, extras) = (partial.placements(), partial.extras());
        assert!(is_feasible_with(model, &placements, &extras), "seed {seed}");
        assert_eq!(ledger.standing(&partial), Ledger::of(anchors, &partial).standing(&partial), "seed {seed}");
        let [before, after] = [instance.rank(&start.placements, &start.extras), instance.rank(&placements, &extras)];
        assert!(after <= before, "seed {seed}");
        improved += usize::from(after < before);
        if !model.traits.uses(Feature::Ovens) && !model.traits.uses(Feature::Setters) {
            assert_eq!(better_place(model, &placements, &extras), None, "seed {seed}: {placements:?} {instance:?}");
        }
    }
    assert!(improved >= 100);
}

#[test]
fn small_problems_get_the_best_ties_after_a_proof() {
    for case in oracle::CASES.iter() {
        let found = solve(&case.instance, &within(AMPLE_WORK), &()).best;
        let rank = found.map(|best| case.instance.rank(&best.placements, &best.extras));
        assert_eq!(rank, case.best.as_ref().map(|best| best.rank), "{:?}", case.instance);
    }
}

#[test]
fn larger_plants_stay_feasible_rank_no_worse_and_repeat() {
    let mut tidied = 0;
    for seed in 0..32 {
        let instance = plants::mixed(seed, 40);
        let (anchors, start) = (Anchors { instance: &instance, hints: &[] }, untidy(&instance));
        let Some(start) = start else { continue };
        let [first, second] = [0; 2].map(|_| tidy(anchors, &start, &within(2_000_000), &()));
        assert_eq!(first, second, "seed {seed}");
        let Some(first) = first else { continue };
        tidied += 1;
        assert!(is_feasible_with(&Model::new(&instance), &first.placements, &first.extras), "seed {seed}");
        assert!(instance.rank(&first.placements, &first.extras) < instance.rank(&start.placements, &start.extras));
    }
    assert!(tidied >= 24);
}

/// A kiln that decides the makespan, and 40 jobs that are cut and then painted in one of three colours.
fn paint_shop() -> Instance {
    let mut random = Random::new(7);
    let jobs: Vec<[(u32, Time); 2]> = (0..40).map(|_| [(0, random.between(2, 6)), (1, random.between(3, 9))]).collect();
    let mut instance = chains(&[1; 3], &jobs.iter().map(|job| &job[..]).chain([&[(2, 420)][..]]).collect::<Vec<_>>());
    instance.tasks.iter_mut().for_each(|task| task.family = task.order.unwrap() % 3);
    instance.resources[1].setups = Some(Box::new(Setups { default: 4, ..Setups::default() }));
    instance.horizon += 160;
    instance
}

#[test]
fn a_paint_line_changes_colour_no_more_than_it_must() {
    let instance = paint_shop();
    let best = best(&instance, &within(AMPLE_WORK));
    assert_eq!((best.objective, instance.terms(&best.placements, &best.extras, true).total_setup_time), (420, 8));
}

#[test]
fn orders_are_on_time_where_the_makespan_allows_it() {
    let (mut random, mut instance, mut end) = (Random::new(3), blank(&[1], 30), 0);
    let mut orders: Vec<usize> = (0..30).collect();
    random.shuffle(&mut orders);
    (0..30).for_each(|order| {
        add_task(&mut instance, order, &[(random.between(1, 9), vec![Demand { resource: 0, amount: 1 }])])
    });
    for order in orders {
        end += instance.modes[order].duration;
        instance.orders[order].due = end;
    }
    let best = best(&instance, &within(AMPLE_WORK));
    assert_eq!((best.objective, instance.terms(&best.placements, &best.extras, false).total_tardiness), (end, 0));
}

#[test]
fn work_that_has_no_reason_to_move_goes_back_to_its_hint() {
    let mut instance = shop(5, 20, 6, 2);
    let plan = untidy(&instance).unwrap();
    let (count, longest) = (instance.tasks.len(), instance.horizon);
    instance.orders.push(instance.orders[0]);
    add_task(&mut instance, 20, &[(longest, Vec::new())]);
    let model = &Model::new(&instance);
    let list = model.list_by(|task| Random::new(task as u64).bits());
    let scrambled = alone(model, AMPLE_WORK, |meter| {
        let placements = serial(model, &list, |_| None, meter).unwrap();
        meter.offer(placements);
    })
    .best
    .unwrap();
    assert!(plan.placements.iter().zip(&scrambled.placements).filter(|(old, new)| old != new).count() > count / 2);
    let hints = [Hint::all(&plan.placements), vec![None]].concat();
    let tidied = tidy(Anchors { instance: &instance, hints: &hints }, &scrambled, &within(5_000_000), &()).unwrap();
    assert_eq!(tidied.placements[..count], plan.placements);
}

#[test]
fn a_hint_counts_for_ties_but_never_for_the_objective() {
    let mut instance = chains(&[1, 1], &[&[(0, 100)], &[(1, 5)]]);
    instance.objective.total_shift = 1;
    let hint = [30, 40].map(|start| Some(Hint { start, mode: None })).to_vec();
    let best = best(&instance, &Settings { hint, ..within(AMPLE_WORK) });
    assert_eq!((best.objective, best.placements[0].start, best.placements[1].start), (100, 0, 40));
}
