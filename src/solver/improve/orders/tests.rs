//! Each way of pricing a move, against the schedule that the moved sequence really gives.

use super::chain::Chain;
use super::insertion::Insertion;
use super::line::Line;
use super::line_costs::LineCosts;
use super::rigid::Rigid;
use super::routes::{RouteId, Routes, Step};
use super::stages::Stages;
use super::timing::Timing;
use crate::problem::instance::{Instance, Placement};
use crate::solver::Solution;
use crate::solver::model::{Model, Usage, is_feasible};
use crate::solver::support::vector::LANES;
use crate::solver::support::{Random, TypedIndex};
use crate::solver::tests::generate::{self, LineShape};

/// The objective of these starts, which must be feasible as they are.
fn objective(model: &Model, routes: &Routes, starts: &[(Step, i32)]) -> f64 {
    let hints = routes.hints(model, starts).into_iter().zip(&model.shortest).zip(0..);
    let run = |((hint, work), mode): ((Option<crate::solver::Hint>, &i64), u32)| Placement {
        start: hint.unwrap().start,
        end: hint.unwrap().start + work,
        mode,
    };
    let placements: Vec<_> = hints.map(run).collect();
    assert!(is_feasible(model, &placements), "{:?}", model.instance);
    Solution::new(model.instance, placements).objective as f64
}

/// `slope` is by how much a timing may price a sequence below its objective, to tell equal ones apart.
fn assert_prices(
    shape: LineShape,
    slope: f64,
    timing: impl for<'a> Fn(&Routes<'a>) -> (Routes<'a>, Box<dyn Timing + 'a>),
) {
    let (mut random, mut moves) = (Random::new(1), 0);
    for instance in (0..12).map(|seed| generate::line(seed, shape)) {
        let model = Model::new(&instance);
        let (routes, mut timing) = timing(&Routes::of(&model, &Usage::new(&model)).unwrap());
        let mut sequence: Vec<RouteId> = routes.routes.indices().collect();
        timing.load(&sequence, 0);
        for _ in 0..30 {
            let block = timing.draw_block(sequence.len(), 4, &mut random);
            let (choices, width) = (sequence.len() - block.len() + 1, timing.width());
            let first = random.below(choices);
            let later = block.start + 2..(block.start + 2 + width).min(sequence.len());
            if !later.is_empty()
                && let Some(other) = timing.best_swap(&sequence, block.start, later, 1e9)
            {
                sequence.swap(block.start, other);
                let cost = timing.load(&sequence, block.start);
                sequence.swap(block.start, other);
                timing.load(&sequence, block.start);
                assert_eq!(timing.best_swap(&sequence, block.start, other..other + 1, cost - 0.5), None);
            }
            let Some(change) = timing.best_place(&sequence, block, first..(first + width).min(choices), 1e9) else {
                continue;
            };
            let first = change.apply(&mut sequence);
            assert_eq!(timing.load(&sequence, first), change.cost, "{instance:?}");
            let exact = objective(&model, &routes, &timing.starts(&sequence));
            assert!((exact - slope..=exact).contains(&change.cost), "{} for {exact}: {instance:?}", change.cost);
            moves += 1;
        }
    }
    assert!(moves > 200);
}

const LINE: LineShape =
    LineShape { orders: 21, stages: 4, pool: 1, setups: false, no_wait: false, shuffled: false, sums: true };

#[test]
fn a_line_is_priced_exactly_under_every_objective() {
    for setups in [false, true] {
        assert_prices(LineShape { setups, ..LINE }, 0.0, |routes| {
            (routes.clone(), Box::new(LineCosts::new(Line::new(routes).unwrap())))
        });
    }
}

#[test]
fn one_machine_and_a_line_without_waiting_are_priced_exactly() {
    for sums in [false, true] {
        for shape in [
            LineShape { stages: 1, setups: true, sums, ..LINE },
            LineShape { no_wait: true, setups: sums, sums, ..LINE },
        ] {
            assert_prices(shape, 0.0, |routes| (routes.clone(), Box::new(Chain::new(Line::new(routes).unwrap()))));
        }
    }
}

#[test]
fn stages_of_pools_are_priced_forwards_and_backwards_in_time() {
    for (pool, sums) in [(2, true), (7, true), (3, false)] {
        assert_prices(LineShape { pool, sums, ..LINE }, if sums { 0.0 } else { 40.0 }, |routes| {
            let routes = routes.mirrored().unwrap_or_else(|| routes.clone());
            (routes.clone(), Box::new(Stages::new(&routes).unwrap()))
        });
    }
}

#[test]
fn a_job_shop_without_waiting_is_priced_exactly() {
    for (setups, sums) in [(false, false), (true, false), (true, true)] {
        assert_prices(LineShape { no_wait: true, shuffled: true, setups, sums, ..LINE }, 0.0, |routes| {
            let routes = routes.mirrored().unwrap_or_else(|| routes.clone());
            (routes.clone(), Box::new(Rigid::new(&routes)))
        });
    }
}

#[test]
fn insertion_finds_each_orders_best_other_place() {
    let instances: Vec<Instance> =
        (0..4).map(|seed| generate::line(seed, LineShape { setups: seed > 1, sums: false, ..LINE })).collect();
    for model in instances.iter().map(Model::new) {
        let routes = Routes::of(&model, &Usage::new(&model)).unwrap();
        let mut insertion = Insertion::new(Line::new(&routes).unwrap());
        let mut sequence: Vec<RouteId> = routes.routes.indices().collect();
        Random::new(2).shuffle(&mut sequence);
        assert_eq!(objective(&model, &routes, &insertion.starts(&sequence)), f64::from(insertion.makespan(&sequence)));
        for (own, &order) in sequence.iter().enumerate() {
            let at = |place: usize| {
                let mut moved = sequence.clone();
                moved.remove(own);
                moved.insert(place, order);
                insertion.makespan(&moved)
            };
            let least = (0..sequence.len()).filter(|&place| place != own).map(at).min();
            let best = insertion.best_places(&sequence, order.index() / LANES);
            assert_eq!(Some(best.makespans[order.index() % LANES]), least);
        }
    }
}
