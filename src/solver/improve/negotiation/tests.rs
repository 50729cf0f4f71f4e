//! Timetables against the instance's own rules.

use super::Negotiation;
use super::axis::Axis;
use super::ledger::Rates;
use super::timetable::Timetable;
use crate::problem::instance::{Calendar, Demand, Instance, Link, Objective, Placement, Setups};
use crate::solver::construct::{FirstSchedules, Layout};
use crate::solver::control::{Meter, Search};
use crate::solver::model::{Feature, Model, Usage, is_feasible, is_feasible_with};
use crate::solver::support::Random;
use crate::solver::tests::{AMPLE_WORK, alone, generate, plants, poor_schedule};

/// No conflict is worth its fine.
const FORBIDDING: Rates = Rates { stiffness: 0.0, fine: 1e4, setup: 0.0 };

fn with_timetable(instance: &Instance, start: &[Placement], test: impl FnOnce(&Model, &mut Timetable, &mut Meter)) {
    let model = Model::new(instance);
    let usage = Usage::new(&model);
    alone(&model, AMPLE_WORK, |meter| {
        let axis = Axis::new(&model, instance.horizon, usize::MAX, 1, meter).unwrap();
        test(&model, &mut Timetable::new(&model, &usage, axis, start, &mut Random::new(1)), meter);
    });
}

#[test]
fn an_order_leaves_room_for_both_setups() {
    let mut instance = generate::blank(&[1], 3);
    (0..3).for_each(|order| generate::add_task(&mut instance, order, &[(4, vec![Demand { resource: 0, amount: 1 }])]));
    instance.calendars.push(Calendar::new(vec![(24, 30)]));
    instance.modes.iter_mut().for_each(|mode| mode.calendar = 1);
    instance.resources[0].setups = Some(Box::new(Setups { default: 3, calendar: 1, ..Setups::default() }));
    instance.tasks[2].family = 1;
    (instance.objective, instance.horizon) = (Objective { total_flow_time: 1, ..Objective::default() }, 60);
    // A heavy weight drowns the noise, which goes by the mean of all.
    instance.orders.extend([instance.orders[0]; 200]);
    instance.orders[2].weight = 100;
    for (second, expected) in [(14, 7), (13, 20), (10, 17)] {
        let start = [0, second, 50].into_iter().zip(0..).map(|(start, mode)| Placement { start, end: start + 4, mode });
        with_timetable(&instance, &start.collect::<Vec<_>>(), |_, timetable, meter| {
            timetable.reroute(2, 100, FORBIDDING, &mut Random::new(1), meter);
            assert_eq!(timetable.placements()[2].start, expected, "with the second task at {second}");
        });
    }
}

#[test]
fn routes_under_a_forbidding_fine_keep_a_plant_feasible() {
    for instance in (0..12).map(|seed| generate::plant(seed, 8)) {
        let start = poor_schedule(&Model::new(&instance));
        with_timetable(&instance, &start, |model, timetable, meter| {
            let mut random = Random::new(2);
            for _ in 0..40 {
                let (chain, reach) = (random.below(timetable.chains.len()), random.pick(&[3, 30, 1000]));
                timetable.reroute(chain, reach, FORBIDDING, &mut random, meter);
                assert!(is_feasible(model, &timetable.placements()), "{instance:?}");
                assert!(timetable.reprice(Default::default(), 1.0, meter));
            }
            assert_ne!(timetable.placements(), start);
        });
    }
}

/// Orders that are chains, with the features that negotiation books exactly.
fn chained_plants() -> impl Iterator<Item = Instance> {
    use Feature::*;
    let features = [Modes, Breaks, Setups, OrderCosts, Materials, Blocking, Ovens, Setters, OwnSetups, SetupTime];
    let unlinked = move |seed: u64| {
        let mut instance = plants::with(seed, 24, &features);
        let order_of = |task: u32| instance.tasks[task as usize].order;
        let is_chain = |link: &Link| link.from + 1 == link.to && order_of(link.from) == order_of(link.to);
        instance.links = instance.links.iter().copied().filter(is_chain).collect();
        instance
    };
    (0..16).map(unlinked)
}

#[test]
fn it_improves_most_plants_and_mends_to_feasible_schedules() {
    let (mut tried, mut improved) = (0, 0);
    for instance in chained_plants() {
        let model = Model::new(&instance);
        let (layout, usage) = (Layout::new(&model), Usage::new(&model));
        assert!(Negotiation::applies(&model));
        alone(&model, 12_000_000, |meter| {
            if !FirstSchedules::new(&model).offer_next(meter) {
                return;
            }
            let first = meter.coordinator.objective();
            Negotiation::new(&model, &usage, || &layout, || None, Random::new(1), meter).unwrap().run(meter);
            let best = meter.coordinator.best().unwrap();
            assert!(is_feasible_with(&model, &best.placements, &best.extras));
            (tried, improved) = (tried + 1, improved + usize::from(best.objective < first));
        });
    }
    assert!(tried >= 12 && 4 * improved >= 3 * tried, "{improved} of {tried}");
}
