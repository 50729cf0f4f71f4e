//! The quick proofs: never wrong on enumerated problems, and each finds its own kind.

use super::generate::{add_task, blank};
use super::oracle::MIXED;
use crate::problem::instance::{Calendar, Demand, Instance, Link, Point, Setups, Time, Window};
use crate::solver::{Lack, Refutation, Shortage, refute};

fn on(resources: &[u32], duration: Time) -> (Time, Vec<Demand>) {
    (duration, resources.iter().map(|&resource| Demand { resource, amount: 1 }).collect())
}

fn add_job(instance: &mut Instance, modes: &[(Time, Vec<Demand>)], (release, deadline): (Time, Time)) {
    add_task(instance, 0, modes);
    let task = instance.tasks.last_mut().unwrap();
    (task.start.earliest, task.end.latest) = (release, deadline);
    instance.horizon = 1 << 40;
}

fn refutation(instance: &Instance) -> Option<Refutation> {
    refute(instance, &vec![0; instance.resources.len()]).err()
}

fn shortage(instance: &Instance) -> Option<Shortage> {
    refutation(instance).map(|refutation| *refutation.shortage.unwrap())
}

#[test]
fn only_what_has_no_schedule_is_refuted_and_no_schedule_is_earlier_than_the_windows() {
    let (mut infeasible, mut refuted) = (0, 0);
    for case in MIXED.iter() {
        let own_calendars: Vec<u32> = (1..=case.instance.resources.len() as u32).collect();
        match (refute(&case.instance, &own_calendars), &case.best) {
            (Ok(earliest), Some((_, best))) => {
                let is_later = earliest.iter().zip(best).all(|(run, best)| run.0 <= best.start && run.1 <= best.end);
                assert!(is_later, "{:?}", case.instance);
            }
            (Err(refutation), Some(_)) => panic!("{refutation:?} for {:?}", case.instance),
            (found, None) => (infeasible, refuted) = (infeasible + 1, refuted + usize::from(found.is_err())),
        }
    }
    assert!(2 * refuted > infeasible && refuted > 30, "{refuted} of {infeasible}");
}

#[test]
fn an_overload_is_found_in_the_span_that_has_it_and_only_when_it_is_one() {
    for (deadline, is_overloaded) in [(110, false), (109, true)] {
        let mut instance = blank(&[1], 1);
        (0..20).for_each(|_| add_job(&mut instance, &[on(&[0], 3)], (0, 1000)));
        (0..5).for_each(|_| add_job(&mut instance, &[on(&[0], 2)], (100, deadline)));
        let lack = Lack::Time { users: 5, needed: 10, offered: 9 };
        let expected = Shortage { resources: vec![0], span: (100, 109), tasks: (20..25).collect(), lack };
        assert_eq!(shortage(&instance), is_overloaded.then_some(expected));
    }
}

#[test]
fn breaks_and_lost_capacity_offer_nothing() {
    let mut instance = blank(&[2], 1);
    (0..15).for_each(|_| add_job(&mut instance, &[on(&[0], 2)], (0, 20)));
    instance.resources[0].steps = vec![(4, 1), (9, 2)];
    assert_eq!(refutation(&instance), None);

    instance.calendars.push(Calendar::new(vec![(8, 12)]));
    let lack = refute(&instance, &[1]).unwrap_err().shortage.unwrap().lack;
    assert_eq!(lack, Lack::Time { users: 15, needed: 30, offered: 2 * 4 + 4 + 2 * 8 });
}

#[test]
fn machines_are_overloaded_together_however_many_people_could_run_them() {
    let mut instance = blank(&[1; 9], 1);
    let pairs =
        |machines: [u32; 2]| machines.into_iter().flat_map(|machine| (3..9).map(move |person| [machine, person]));
    let modes = |machines| pairs(machines).map(|pair| on(&pair, 10)).collect::<Vec<_>>();
    add_job(&mut instance, &modes([1, 2]), (0, 1000));
    (0..8).for_each(|_| add_job(&mut instance, &modes([0, 1]), (0, 40)));
    assert_eq!(refutation(&instance), None);

    add_job(&mut instance, &[on(&[1], 1)], (0, 40));
    let found = shortage(&instance).unwrap();
    assert_eq!((found.resources, found.lack), (vec![0, 1], Lack::Time { users: 9, needed: 81, offered: 80 }));
}

#[test]
fn a_deadline_reaches_back_along_the_links_and_its_task_is_blamed() {
    let mut instance = blank(&[1], 1);
    (0..5).for_each(|_| add_job(&mut instance, &[on(&[0], 4)], (0, 1000)));
    add_job(&mut instance, &[on(&[], 5)], (0, 20));
    instance.links.extend((1..5).map(|task| Link::finish_to_start(task, 5)));
    let found = refutation(&instance).unwrap();
    assert_eq!((found.tasks, found.shortage.unwrap().span), (vec![1, 2, 3, 4, 5], (0, 15)));
}

#[test]
fn fixed_work_is_too_much_for_one_tick() {
    let mut instance = blank(&[2], 1);
    for start in [0, 99, 99] {
        add_job(&mut instance, &[on(&[0], 100)], (start, start + 100));
    }
    let found = shortage(&instance).unwrap();
    assert_eq!((found.span, found.lack), ((99, 100), Lack::Capacity { needed: 3, offered: 2 }));
}

#[test]
fn fixed_work_leaves_no_time_for_its_setup_unless_other_work_is_a_shortcut() {
    let mut instance = blank(&[1], 1);
    for (family, window) in (0..).zip([(0, 10), (15, 25), (0, 1000)]) {
        add_job(&mut instance, &[on(&[0], if family == 2 { 3 } else { 10 })], window);
        instance.tasks[family as usize].family = family;
    }
    let mut setups = Setups { default: 6, ..Setups::default() };
    instance.resources[0].setups = Some(Box::new(setups.clone()));
    assert_eq!(shortage(&instance).map(|found| (found.span, found.lack)), Some(((10, 15), Lack::Setup)));

    setups.listed.extend([((0, 2), 1), ((2, 1), 1)]);
    instance.resources[0].setups = Some(Box::new(setups));
    assert_eq!(refutation(&instance), None);
}

#[test]
fn a_long_cycle_that_gains_one_tick_is_found_without_counting_to_the_horizon() {
    for (gain, is_refuted) in [(0, false), (1, true)] {
        let mut instance = blank(&[], 1);
        (0..3000).for_each(|_| add_job(&mut instance, &[on(&[], 7)], (0, Window::OPEN.latest)));
        instance.links.extend((1..3000).map(|task| Link::finish_to_start(task, task - 1)));
        let lag = gain - 7 * 1001;
        instance.links.push(Link { from: 1000, from_point: Point::End, to: 2000, to_point: Point::Start, lag });
        let blamed = refutation(&instance).map(|found| found.tasks);
        assert_eq!(blamed, is_refuted.then(|| (1000..=2000).collect()));
    }
}
