use super::gaps::Surroundings;
use super::insertion::{Inserter, Wish};
use super::tails::Tails;
use super::*;
use crate::problem::instance::{Instance, Objective, Setups};
use crate::solver::Solution;
use crate::solver::model::{Feature, Model, Usage, is_feasible};
use crate::solver::support::vector::IS_BASELINE_FORCED;
use crate::solver::tests::{alone, generate, plants, poor_schedule};

fn blocking(mut instance: Instance) -> Instance {
    instance.resources.iter_mut().for_each(|resource| resource.blocking = true);
    instance.links.iter().for_each(|link| instance.plant.followers.set(link.from, Some(link.to)));
    instance
}

/// With alternative machines, releases, waits, a machine with a buffer, one with setups, and any regular objective.
fn varied(seed: u64, orders: usize) -> Instance {
    let mut random = Random::new(seed);
    let mut instance = blocking(generate::with_releases(generate::shop(seed, orders, 4, 1 + seed as usize % 2), seed));
    instance.links.iter_mut().for_each(|link| link.lag = random.pick(&[0, 0, 0, 9]));
    instance.tasks.iter_mut().for_each(|task| task.family = random.below(3) as u32);
    instance.resources[0].blocking = false;
    instance.resources[0].setups = Some(Box::new(Setups { default: 6, initial_family: Some(0), ..Setups::default() }));
    instance.orders.iter_mut().for_each(|order| order.due = random.between(50, 60 * orders as i64));
    instance.horizon += 15 * instance.tasks.len() as Time;
    let none = Objective::default();
    instance.objective = [
        Objective { makespan: 2, ..none },
        Objective { total_flow_time: 1, ..none },
        Objective { total_tardiness: 3, makespan: 1, ..none },
        Objective { tardy_orders: 20, max_tardiness: 1, ..none },
    ][seed as usize / 2 % 4];
    instance
}

fn search(instance: &Instance, work: u64) -> Option<i64> {
    let model = Model::new(instance);
    let shop = BlockingShop::of(&model, &Usage::new(&model))?;
    let report = alone(&model, work, |meter| _ = BlockingSearch::new(&shop, meter, Random::new(1)).run(meter));
    report.best.map(|best| best.objective)
}

fn annealed(
    shop: &BlockingShop,
    steps: usize,
    meter: &mut Meter,
    mut check: impl FnMut(&Annealer, &mut Meter),
) -> Timed {
    let mut annealer = Annealer::new(shop, Sequences::empty(shop), shop.movable.clone(), meter).unwrap();
    let mut random = Random::new(7);
    for _ in 0..steps {
        assert!(annealer.step(shop, 10.0, &mut random, meter));
        check(&annealer, meter);
    }
    let mut timed = Timed::new(shop, annealer.best);
    timed.update(shop, meter).unwrap();
    timed
}

#[test]
fn two_orders_swap_machines_at_one_tick() {
    let mut instance = blocking(generate::shop(0, 2, 2, 1));
    for (task, (machine, duration)) in [(0, 3), (1, 4), (1, 5), (0, 2)].into_iter().enumerate() {
        (instance.demands[task].resource, instance.modes[task].duration) = (machine, duration);
    }
    assert_eq!(search(&instance, 100_000), Some(5 + 4));
}

#[test]
fn each_best_schedule_is_feasible_and_costs_what_the_annealer_says() {
    for seed in 0..16 {
        let instance = varied(seed, 7);
        let model = Model::new(&instance);
        let shop = BlockingShop::of(&model, &Usage::new(&model)).unwrap();
        let mut costs = Vec::new();
        alone(&model, u64::MAX, |meter| {
            annealed(&shop, 150, meter, |annealer, meter| {
                if annealer.least_cost < costs.last().copied().unwrap_or(i64::MAX) {
                    let mut timed = Timed::new(&shop, annealer.best.clone());
                    timed.update(&shop, meter).unwrap();
                    let solution = Solution::new(&instance, timed.paths.placements(&shop, &timed.sequences));
                    assert!(is_feasible(&model, &solution.placements), "seed {seed}");
                    assert_eq!(solution.objective, annealer.least_cost + instance.objective.makespan * instance.origin);
                    costs.push(annealer.least_cost);
                }
            });
        });
        assert!(!costs.is_empty(), "seed {seed}");
    }
}

/// With durations that make the distances coarse too, where the limit only counts on the safe side.
#[test]
fn an_insertion_has_no_deadlock_and_keeps_its_limit() {
    let (mut tried, mut found) = (0, 0);
    for seed in 0..12 {
        let mut instance = blocking(generate::shop(seed, 9, 6, 1 + seed as usize % 2));
        let unit = [1, 1, 100_003][seed as usize % 3];
        instance.modes.iter_mut().for_each(|mode| mode.duration *= unit);
        instance.horizon *= unit;
        let model = Model::new(&instance);
        let shop = &BlockingShop::of(&model, &Usage::new(&model)).unwrap();
        alone(&model, u64::MAX, |meter| {
            let start = annealed(shop, 12, meter, |_, _| {});
            let (mut tails, mut inserter, mut choices) = (Tails::default(), Inserter::default(), Vec::new());
            for route in shop.routes.indices() {
                let mut timed = Timed::new(shop, start.sequences.clone());
                timed.sequences.remove(shop, route);
                timed.update(shop, meter).unwrap();
                let Timed { sequences, paths, ends } = &mut timed;
                tails.update(shop, sequences, paths, ends);
                inserter.distances.update(sequences, paths, 100);
                let wish = Wish { route, limit: start.ends.span as f64, ban: None, span: 0 };
                inserter.find(Surroundings { shop, sequences, paths, tails: &tails }, wish, &mut choices);
                choices.iter().for_each(|&(step, way, before)| sequences.insert(shop, step, way, before));
                sequences.is_present[route] = !choices.is_empty();
                assert!(timed.update(shop, meter).unwrap() <= start.ends.span, "seed {seed}");
                (tried, found) = (tried + 1, found + usize::from(!choices.is_empty()));
            }
        });
    }
    assert!(4 * found >= 3 * tried, "{found} of {tried}");
}

#[test]
fn a_window_knows_the_makespan_of_the_whole_shop() {
    for seed in 0..6 {
        let instance = blocking(generate::shop(seed, 24, 4, 1 + seed as usize % 2));
        let model = Model::new(&instance);
        let shop = BlockingShop::of(&model, &Usage::new(&model)).unwrap();
        alone(&model, u64::MAX, |meter| {
            let mut whole = annealed(&shop, 24, meter, |_, _| {});
            let (makespan, mut random) = (whole.ends.span, Random::new(seed));
            let (window, sequences) = Window::cut(&shop, &whole, makespan / 4..makespan * 3 / 4);
            let mut annealer = Annealer::new(&window.shop, sequences, Vec::new(), meter).unwrap();
            assert_eq!(annealer.least_cost, makespan, "seed {seed}");
            (0..100).for_each(|_| assert!(annealer.step(&window.shop, 5.0, &mut random, meter)));
            let mut own = Timed::new(&window.shop, annealer.best);
            let promised = own.update(&window.shop, meter);
            assert!(window.paste(&own, &shop, &mut whole.sequences));
            assert_eq!(whole.update(&shop, meter), promised, "seed {seed}");
        });
    }
}

#[test]
fn it_improves_small_shops_whole_and_large_ones_by_windows() {
    for (seed, orders, work) in (0..8).flat_map(|seed| [(seed, 8, 1_000_000), (seed, 50, 4_000_000)]) {
        let instance = varied(seed, orders);
        let poor = Solution::new(&instance, poor_schedule(&Model::new(&instance))).objective;
        let found = search(&instance, work);
        assert!(found.is_some_and(|found| found < poor), "seed {seed}, {orders} orders: {found:?} against {poor}");
        if seed == 0 {
            IS_BASELINE_FORCED.set(true);
            assert_eq!(search(&instance, work), found);
            IS_BASELINE_FORCED.set(false);
        }
    }
}

#[test]
fn it_reaches_nearly_every_optimum_of_tiny_shops() {
    use Feature::*;
    let (mut solvable, mut reached) = (0, 0);
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let others = [Modes, OwnSetups, OrderCosts, Deadlines, ModeWindows].into_iter().filter(|_| random.chance(0.4));
        let mut instance = plants::on_machines(plants::with(seed, 4, &others.chain([Blocking]).collect::<Vec<_>>()));
        instance.modes.iter_mut().for_each(|mode| mode.demands.end = mode.demands.end.min(mode.demands.start + 1));
        instance.tasks.iter_mut().for_each(|task| task.end.latest = task.end.latest.min(12));
        let model = Model::new(&instance);
        if BlockingShop::of(&model, &Usage::new(&model)).is_some() {
            let (found, optimum) = (search(&instance, 100_000), plants::oracle::solved(instance.clone()).optimum());
            assert!(found.is_none() || optimum.is_some() && found >= optimum, "seed {seed}");
            solvable += usize::from(optimum.is_some());
            reached += usize::from(optimum.is_some() && found == optimum);
        }
    }
    assert!(solvable >= 30 && 10 * reached >= 9 * solvable, "{reached} of {solvable}");
}
