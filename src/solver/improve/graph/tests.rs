//! Random moves, kept or taken back, against the instance's own rules and cost.

use super::shop::{MOST_HOLDS, NodeId, Shop};
use super::timing::Graph;
use crate::problem::instance::{Instance, Link, Placement, Point, Window};
use crate::solver::Solution;
use crate::solver::model::{FAR, Model, Usage, is_feasible};
use crate::solver::support::{Random, TypedIndex};
use crate::solver::tests::{AMPLE_WORK, alone, generate, poor_schedule};

/// Keeps half of all the moves that settle, whatever they cost. Returns how many those were.
fn wander<const H: usize, const ADDITIVE: bool>(shop: &Shop, start: &[Placement], random: &mut Random) -> usize {
    let (model, mut graph, mut placements) = (shop.model, Graph::<H, ADDITIVE>::new(shop), Vec::new());
    let mut loads = false;
    alone(model, AMPLE_WORK, |meter| loads = graph.load(start, meter));
    let mut kept = 0;
    for turn in 0..if loads { 300 } else { 0 } {
        if turn % 20 == 0 {
            graph.list_timelines();
        }
        let id = NodeId::from_index(random.below(shop.specs.len()));
        match random.below(3) {
            0 => graph.sequences.rethread(id, random),
            1 if shop.has_choice(id) => _ = graph.reassign(id, random),
            _ => graph.sequences.reorder(id, random),
        }
        let has_changed = !graph.sequences.disturbed.is_empty();
        match graph.evaluate(f32::INFINITY, FAR).filter(|_| has_changed && random.chance(0.5)) {
            Some(cost) => {
                graph.accept(cost);
                kept += 1;
            }
            None => graph.reject(),
        }
        graph.write_placements(&mut placements);
        assert_eq!(is_feasible(model, &placements), graph.cost.violation == 0, "{:?}", model.instance);
        if graph.cost.violation > 0 {
            continue;
        }
        let objective =
            graph.sequences.objective(graph.cost) + model.instance.objective.makespan * model.instance.origin;
        assert_eq!(objective, Solution::new(model.instance, placements.clone()).objective, "{:?}", model.instance);
    }
    kept
}

/// `limit` may add limits that the poor schedule meets.
fn assert_sound(instances: impl Iterator<Item = Instance>, limit: impl Fn(&mut Instance, &[Placement], &mut Random)) {
    let (mut random, mut kept) = (Random::new(1), 0);
    for mut instance in instances {
        let start = poor_schedule(&Model::new(&instance));
        limit(&mut instance, &start, &mut random);
        let model = Model::new(&instance);
        let usage = Usage::new(&model);
        if Shop::applies(&model, &usage) && is_feasible(&model, &start) {
            let shop = Shop::new(&model, &usage);
            kept += match (shop.most_holds, shop.is_additive) {
                (..=1, true) => wander::<1, true>(&shop, &start, &mut random),
                (..=2, true) => wander::<2, true>(&shop, &start, &mut random),
                (..=1, false) => wander::<1, false>(&shop, &start, &mut random),
                _ => wander::<MOST_HOLDS, false>(&shop, &start, &mut random),
            };
        }
    }
    assert!(kept > 500, "only {kept} moves were kept");
}

#[test]
fn moves_keep_a_flexible_shop_feasible_and_its_cost_exact() {
    assert_sound((0..20).map(|seed| generate::with_releases(generate::shop(seed, 5, 4, 3), seed)), |_, _, _| {});
}

#[test]
fn moves_obey_calendars_setups_pools_and_every_kind_of_link() {
    assert_sound((0..150).map(|seed| generate::mixed(seed, 14)), |_, _, _| {});
}

#[test]
fn moves_go_round_pinned_tasks_keep_maximum_waits_and_count_missed_deadlines() {
    let shops = (0..20).map(|seed| generate::shop(seed, 5, 4, 1));
    assert_sound(shops.chain((0..100).map(|seed| generate::mixed(seed, 12))), |instance, start, random| {
        for (task, run) in instance.tasks.iter_mut().zip(start) {
            match random.below(10) {
                0 => task.start = Window { earliest: run.start, latest: run.start },
                1 => task.end.latest = run.end + random.between(0, 10),
                _ => {}
            }
        }
        for link in instance.links.clone().into_iter().filter(|_| random.chance(0.3)) {
            let wait = start[link.to as usize].start - start[link.from as usize].end;
            instance.links.push(Link {
                from: link.to,
                from_point: Point::Start,
                to: link.from,
                to_point: Point::End,
                lag: -wait.max(0) - 2,
            });
        }
    });
}

/// Orders that return to a machine, or that meet in a shared task, have no one order in which to overtake.
#[test]
fn moves_keep_the_rings_whole_where_all_work_shares_one_machine() {
    let crowded = (0..60).map(|seed| {
        let mut instance = generate::shop(seed, 3, 3, 1);
        instance.demands.iter_mut().for_each(|demand| demand.resource = 0);
        instance.links.push(Link::finish_to_start(2, 4));
        instance
    });
    assert_sound(crowded, |_, _, _| {});
}
