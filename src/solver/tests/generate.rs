//! Seeded random instances.

use crate::problem::instance::{
    Calendar, Demand, Instance, Link, Mode, NEVER, Objective, Order, Point, Resource, Setups, Task, Time, Window,
};
use crate::solver::support::Random;

const FAMILIES: u32 = 3;

/// Resources and orders without tasks, for the makespan.
pub(in crate::solver) fn blank(capacities: &[i64], orders: usize) -> Instance {
    Instance {
        resources: capacities.iter().map(|&capacity| Resource { capacity, ..Resource::default() }).collect(),
        calendars: vec![Calendar::default()],
        orders: vec![Order { release: 0, due: NEVER, weight: 1, floor: 0 }; orders],
        objective: Objective { makespan: 1, ..Objective::default() },
        ..Instance::default()
    }
}

/// Each mode is a duration with its demands. The horizon grows by the longest.
pub(in crate::solver) fn add_task(instance: &mut Instance, order: usize, modes: &[(Time, Vec<Demand>)]) {
    let first_mode = instance.modes.len() as u32;
    for (duration, demands) in modes {
        let first = instance.demands.len() as u32;
        instance.demands.extend(demands.iter().filter(|_| *duration > 0));
        instance.modes.push(Mode { duration: *duration, demands: first..instance.demands.len() as u32, calendar: 0 });
    }
    instance.horizon += modes.iter().map(|mode| mode.0).max().unwrap();
    instance.tasks.push(Task {
        modes: first_mode..instance.modes.len() as u32,
        order: Some(order as u32),
        start: Window::OPEN,
        end: Window::OPEN,
        pausable: false,
        family: 0,
        setup_from: Some(0),
    });
}

fn duration(random: &mut Random, longest: Time) -> Time {
    if random.chance(0.08) { 0 } else { random.between(1, longest) }
}

fn network(random: &mut Random, tasks: usize, longest: Time, most_modes: usize) -> Instance {
    let capacities: Vec<i64> = (0..random.between(1, 3)).map(|_| random.pick(&[1, 1, 2, 3, 5])).collect();
    let orders = tasks.div_ceil(2);
    let mut instance = blank(&capacities, orders);
    for task in 0..tasks {
        let mode = |random: &mut Random| {
            let demands = capacities.iter().zip(0..).filter_map(|(&capacity, resource)| {
                if random.chance(0.7) { Some(Demand { resource, amount: random.between(1, capacity) }) } else { None }
            });
            let demands = demands.collect();
            (duration(random, longest), demands)
        };
        let modes: Vec<_> = (0..=random.below(most_modes)).map(|_| mode(random)).collect();
        add_task(&mut instance, task % orders, &modes);
        for earlier in (0..task).filter(|_| random.chance(1.3 / tasks as f64)) {
            instance.links.push(Link::finish_to_start(earlier as u32, task as u32));
        }
    }
    instance
}

/// One mode a task, finish-to-start links, constant capacities and the makespan.
pub(in crate::solver) fn core(seed: u64, tasks: usize) -> Instance {
    network(&mut Random::new(seed), tasks, 6, 1)
}

pub(in crate::solver) fn with_releases(mut instance: Instance, seed: u64) -> Instance {
    let mut random = Random::new(!seed);
    instance.tasks.iter_mut().for_each(|task| task.start.earliest = random.between(-6, 6).max(0));
    instance.horizon += 6;
    instance
}

/// Chains through machines, with up to `most_modes` machines to choose from.
pub(in crate::solver) fn shop(seed: u64, jobs: usize, machines: usize, most_modes: usize) -> Instance {
    let random = &mut Random::new(seed);
    let mut instance = blank(&vec![1; machines], jobs);
    for task in 0..jobs * machines {
        let mode = |random: &mut Random| {
            (duration(random, 20), vec![Demand { resource: random.below(machines) as u32, amount: 1 }])
        };
        let modes: Vec<_> = (0..=random.below(most_modes)).map(|_| mode(random)).collect();
        add_task(&mut instance, task / machines, &modes);
        if task % machines > 0 {
            let lag = random.between(-9, 3).max(0);
            instance.links.push(Link { lag, ..Link::finish_to_start(task as u32 - 1, task as u32) });
            instance.horizon += lag;
        }
    }
    instance
}

/// Every feature that cannot make a problem infeasible.
pub(in crate::solver) fn mixed(seed: u64, tasks: usize) -> Instance {
    let random = &mut Random::new(seed);
    let most_modes = random.pick(&[1, 2, 3]);
    let mut instance = network(random, tasks, 3, most_modes);
    let span = 2 * tasks as Time;
    add_breaks_and_setups(&mut instance, span, random);
    for resource in &mut instance.resources {
        if random.chance(0.3) {
            let from = random.between(1, span);
            let level = random.between(0, resource.capacity - 1);
            resource.steps = vec![(from, level), (from + random.between(1, 3), resource.capacity)];
        }
    }
    for task in &mut instance.tasks {
        (task.pausable, task.family) = (random.chance(0.5), random.below(FAMILIES as usize) as u32);
        task.start.earliest = random.between(-span, span / 2).max(0);
        task.end.earliest = random.between(-4 * span, span).max(0);
    }
    for link in &mut instance.links {
        if random.chance(0.5) {
            let points = [Point::Start, Point::End];
            (link.from_point, link.to_point) = (random.pick(&points), random.pick(&points));
            link.lag = random.between(-2, 2);
        }
    }
    for order in &mut instance.orders {
        (order.due, order.weight) = (random.between(0, span), random.between(0, 3));
        order.floor = random.between(-2 * span, span).max(0);
    }
    if random.chance(0.7) {
        let [makespan, total_tardiness, tardy_orders, max_tardiness, total_flow_time] =
            [0; 5].map(|_| random.between(-2, 3).max(0));
        instance.objective = Objective {
            makespan,
            total_tardiness,
            tardy_orders,
            max_tardiness,
            total_flow_time,
            ..Objective::default()
        };
    }
    instance.origin = random.pick(&[0, 7, 1 << 40]);
    instance.horizon += span + 3 + 6 * tasks as Time;
    instance
}

/// Resource r has calendar r + 1, and each mode gets the union of its resources' breaks.
fn add_breaks_and_setups(instance: &mut Instance, span: Time, random: &mut Random) {
    for resource in &mut instance.resources {
        let count = if random.chance(0.4) { 1 + span / 6 } else { 0 };
        let breaks = (0..count).map(|_| (random.between(0, span), random.between(1, 2)));
        // An early break has begun long before tick 0, as when a plan is made during a weekend.
        let breaks = breaks.map(|(from, length)| (if from < 2 { -20 } else { from }, from + length));
        instance.calendars.push(Calendar::new(breaks.collect()));
        if resource.capacity == 1 && random.chance(0.6) {
            let pairs = (0..FAMILIES).flat_map(|before| (0..FAMILIES).map(move |after| (before, after)));
            resource.setups = Some(Box::new(Setups {
                demands: Vec::new(),
                listed: pairs
                    .filter_map(|pair| if random.chance(0.4) { Some((pair, random.between(0, 4))) } else { None })
                    .collect(),
                default: random.between(0, 2),
                initial_family: random.chance(0.5).then_some(0),
                initial_free: 0,
                calendar: instance.calendars.len() as u32 - 1,
            }));
        }
    }
    for mode in 0..instance.modes.len() {
        let own = |demand: &Demand| instance.calendars[demand.resource as usize + 1].breaks().to_vec();
        let union = Calendar::new(instance.demands_of(mode as u32).iter().flat_map(own).collect());
        let known = instance.calendars.iter().position(|calendar| *calendar == union);
        instance.modes[mode].calendar = known.unwrap_or(instance.calendars.len()) as u32;
        instance.calendars.extend(known.is_none().then_some(union));
    }
}

/// Adds deadlines and maximum lags, which may leave no schedule.
pub(in crate::solver) fn with_limits(mut instance: Instance, seed: u64) -> Instance {
    let (mut random, span) = (Random::new(!seed), 3 * instance.tasks.len() as Time);
    for task in &mut instance.tasks {
        match random.below(12) {
            0 => task.start.latest = task.start.earliest + random.between(0, span),
            1 => task.end.latest = random.between(span / 2, 2 * span),
            _ => {}
        }
    }
    for link in instance.links.clone() {
        if random.chance(0.3) {
            let lag = -link.lag - random.between(0, span / 2);
            let (from, from_point, to, to_point) = (link.to, link.to_point, link.from, link.from_point);
            instance.links.push(Link { from, from_point, to, to_point, lag });
        }
    }
    instance
}

/// Orders that each pass all stages once.
#[derive(Clone, Copy)]
pub(in crate::solver) struct LineShape {
    pub orders: usize,
    pub stages: usize,
    pub pool: i64,
    pub setups: bool,
    pub no_wait: bool,
    /// Whether each order takes the stages in its own order.
    pub shuffled: bool,
    /// Releases, due dates and a mix of all terms, in place of the makespan.
    pub sums: bool,
}

pub(in crate::solver) fn line(seed: u64, shape: LineShape) -> Instance {
    let random = &mut Random::new(seed);
    let mut instance = blank(&vec![shape.pool; shape.stages], shape.orders);
    for order in 0..shape.orders {
        let mut route: Vec<u32> = (0..shape.stages as u32).collect();
        if shape.shuffled {
            random.shuffle(&mut route);
        }
        let (release, family) = (if shape.sums { random.between(-60, 60).max(0) } else { 0 }, random.below(6) as u32);
        for (step, resource) in route.into_iter().enumerate() {
            let task = instance.tasks.len() as u32;
            add_task(&mut instance, order, &[(random.between(1, 20), vec![Demand { resource, amount: 1 }])]);
            (instance.tasks[task as usize].start.earliest, instance.tasks[task as usize].family) = (release, family);
            instance.links.extend((step > 0).then(|| Link::finish_to_start(task - 1, task)));
            let back = || Link { from: task, from_point: Point::Start, to: task - 1, to_point: Point::End, lag: 0 };
            instance.links.extend((step > 0 && shape.no_wait).then(back));
        }
        (instance.orders[order].due, instance.orders[order].weight) = (random.between(20, 200), random.between(1, 3));
    }
    for resource in instance.resources.iter_mut().filter(|_| shape.setups) {
        let pairs = (0..6).flat_map(|before| (0..6).map(move |after| (before, after)));
        // No setup is longer than two others together, since a rigid order keeps its distance from all before it.
        let listed = pairs.filter(|pair| pair.0 != pair.1).map(|pair| (pair, random.between(5, 10))).collect();
        resource.setups = Some(Box::new(Setups { listed, ..Setups::default() }));
    }
    if shape.sums {
        let [makespan, tardy_orders, max_tardiness, total_flow_time] = [0; 4].map(|_| random.between(-2, 2).max(0));
        instance.objective = Objective {
            makespan,
            total_tardiness: 1,
            tardy_orders,
            max_tardiness,
            total_flow_time,
            ..Objective::default()
        };
    }
    instance.horizon += 60 + 10 * instance.tasks.len() as Time;
    instance
}

/// Each order is a chain of (resource, duration).
pub(in crate::solver) fn chains(capacities: &[i64], orders: &[&[(u32, Time)]]) -> Instance {
    let mut instance = blank(capacities, orders.len());
    for (order, steps) in orders.iter().enumerate() {
        for (step, &(resource, duration)) in steps.iter().enumerate() {
            let task = instance.tasks.len() as u32;
            add_task(&mut instance, order, &[(duration, vec![Demand { resource, amount: 1 }])]);
            instance.links.extend((step > 0).then(|| Link::finish_to_start(task - 1, task)));
        }
    }
    instance
}

/// A flexible shop with a crew, nights, setups, lags and due dates. Only some work may pause, and one machine has a
/// longer night.
pub(in crate::solver) fn plant(seed: u64, orders: usize) -> Instance {
    let (random, shop) = (&mut Random::new(seed), shop(seed, orders, 4, 2));
    let mut instance = Instance { links: shop.links.clone(), ..blank(&[1, 1, 1, 1, 3], orders) };
    let nights = |length: Time| Calendar::new((1..200).map(|day| (40 * day - length, 40 * day)).collect());
    instance.calendars.extend([nights(8), nights(12)]);
    for task in &shop.tasks {
        let crewed = |mode: u32| {
            let demands = shop.demands_of(mode).iter().copied().chain([Demand { resource: 4, amount: 1 }]);
            (shop.modes[mode as usize].duration, demands.collect())
        };
        add_task(&mut instance, task.order.unwrap() as usize, &task.modes.clone().map(crewed).collect::<Vec<_>>());
    }
    for mode in 0..instance.modes.len() {
        instance.modes[mode].calendar =
            instance.demands_of(mode as u32).first().map_or(0, |held| 1 + u32::from(held.resource == 1));
    }
    instance
        .tasks
        .iter_mut()
        .for_each(|task| (task.pausable, task.family) = (random.chance(0.5), task.order.unwrap() % 3));
    instance
        .orders
        .iter_mut()
        .for_each(|order| (order.due, order.weight) = (random.between(30, 150), random.between(1, 3)));
    instance.resources[0].setups = Some(Box::new(Setups { default: 3, calendar: 1, ..Setups::default() }));
    instance.objective = Objective { total_tardiness: 1, makespan: 1, ..Objective::default() };
    instance.horizon = 4 * instance.horizon + 100;
    instance
}
