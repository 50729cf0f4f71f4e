//! Resources, tasks and links.

use super::Builder;
use crate::problem::instance::{
    Calendar, Demand, Handover, Link, NEVER, NO_FAMILY, OwnSetup, Point, Resource, Setups, Time, Window,
};
use crate::solver::model::Feature;
use crate::solver::tests::generate::{add_task, blank};

const FAMILIES: u32 = 3;
const LONGEST_SETUP: Time = 3;

impl Builder<'_> {
    /// The last resource is a crew, which also does the setups. Resource r has calendar r + 1.
    pub(super) fn add_floor(&mut self, tasks: usize) {
        let machines = if tasks <= 8 { self.random.between(1, 3) as usize } else { 3 + tasks.isqrt() / 2 };
        let orders = if tasks <= 8 { self.random.between(2, tasks.max(2) as i64) as usize } else { tasks / 3 };
        self.instance = blank(&vec![1; machines + 1], orders.min(tasks));
        self.add_resources(machines);
        for task in 0..tasks {
            self.add_operation(task * self.instance.orders.len() / tasks, machines);
        }
        if self.instance.plant.own_setups.is_empty() && !self.has(Feature::Ovens) {
            self.instance.tasks.iter_mut().for_each(|task| task.family %= FAMILIES);
        }
        self.add_links(tasks as u32);
        self.add_milestone(tasks as u32);
        self.add_fact();
        self.instance.origin = self.random.pick(&[0, 7, 1 << 40]);
        self.instance.horizon += 5 * self.span + (self.longest + LONGEST_SETUP + 8) * (tasks as Time + 2);
    }

    fn add_resources(&mut self, machines: usize) {
        for index in 0..=machines {
            let is_machine = index < machines;
            let batch = is_machine && self.sometimes(Feature::Ovens, if index == 0 { 1.0 } else { 0.2 });
            let capacity = if batch { self.random.between(2, 4) } else { self.random.pick(&[1, 1, 1, 2, 3]) };
            let mut resource = Resource { capacity, batch, ..Resource::default() };
            resource.blocking = is_machine && !batch && self.sometimes(Feature::Blocking, 0.7);
            resource.held_in_setup = !batch && self.sometimes(Feature::Tools, if is_machine { 0.3 } else { 0.8 });
            // A task that holds the setter as its tool leaves nobody to do its setup.
            resource.held_in_setup &= is_machine || self.may_fail() || !self.has(Feature::Setters);
            if is_machine && self.sometimes(Feature::Setups, 0.7) {
                resource.capacity = if batch { capacity } else { 1 };
                resource.setups = Some(Box::default());
            }
            if self.sometimes(Feature::CapacitySteps, 0.4) {
                let (from, level) = (self.random.between(1, self.span), self.random.between(0, resource.capacity - 1));
                resource.steps = vec![(from, level), (from + self.random.between(1, 3), resource.capacity)];
            }
            let count = if self.sometimes(Feature::Breaks, 0.6) { 1 + self.span / (3 * self.longest) } else { 0 };
            let breaks = (0..count).map(|_| (self.random.between(0, self.span), self.random.between(1, 2)));
            let breaks = breaks.map(|(from, length)| (if from < 1 { -20 } else { from }, from + length));
            self.instance.calendars.push(Calendar::new(breaks.collect()));
            self.instance.resources[index] = resource;
        }
        for machine in 0..machines {
            if self.instance.resources[machine].setups.is_some() {
                let setups = self.setups(machine as u32, machines as u32);
                self.instance.resources[machine].setups = Some(Box::new(setups));
            }
        }
    }

    fn setups(&mut self, machine: u32, crew: u32) -> Setups {
        let demands: Vec<Demand> =
            self.sometimes(Feature::Setters, 0.8).then_some(Demand { resource: crew, amount: 1 }).into_iter().collect();
        let calendar = self.calendar_of(demands.iter().map(|demand| demand.resource).chain([machine]).collect());
        let (random, share) = (&mut self.random, if self.features.contains(&Feature::OwnSetups) { 0.1 } else { 0.4 });
        let pairs = (0..FAMILIES).flat_map(|before| (0..FAMILIES).map(move |after| (before, after)));
        let listed =
            pairs.filter_map(
                |pair| if random.chance(share) { Some((pair, random.between(0, LONGEST_SETUP))) } else { None },
            );
        Setups {
            listed: listed.collect(),
            default: random.between(0, 2),
            initial_family: random.chance(0.5).then_some(0),
            initial_free: random.pick(&[0, 0, -2]),
            calendar,
            demands,
        }
    }

    /// The breaks of these resources together.
    fn calendar_of(&mut self, resources: Vec<u32>) -> u32 {
        let calendars = &mut self.instance.calendars;
        let breaks = resources.iter().flat_map(|&resource| calendars[resource as usize + 1].breaks().to_vec());
        let union = Calendar::new(breaks.collect());
        let known = calendars.iter().position(|calendar| *calendar == union);
        calendars.extend(known.is_none().then_some(union));
        known.unwrap_or(calendars.len() - 1) as u32
    }

    fn demands(&mut self, machines: usize) -> Vec<Demand> {
        let mut held = vec![self.random.below(machines)];
        let second = self.random.below(machines);
        if second != held[0] && !self.instance.resources[second].batch && self.random.chance(0.25) {
            held.push(second);
        }
        held.extend(self.random.chance(0.4).then_some(machines));
        held.sort_unstable();
        let demand = |resource: usize| {
            let capacity = self.instance.resources[resource].capacity;
            Demand { resource: resource as u32, amount: self.random.between(1 - capacity, capacity).max(1) }
        };
        held.into_iter().map(demand).collect()
    }

    fn add_operation(&mut self, order: usize, machines: usize) {
        let count = if self.has(Feature::Modes) { self.random.pick(&[1, 2, 2, 2, 3]) } else { 1 };
        let mode = |this: &mut Self| {
            (if this.random.chance(0.07) { 0 } else { this.random.between(1, this.longest) }, this.demands(machines))
        };
        let modes: Vec<_> = (0..count).map(|_| mode(self)).collect();
        add_task(&mut self.instance, order, &modes);
        let mut task = self.instance.tasks.pop().unwrap();
        for mode in task.modes.clone() {
            let held: Vec<u32> = self.instance.demands_of(mode).iter().map(|demand| demand.resource).collect();
            for &resource in &held {
                if self.instance.resources[resource as usize].setups.is_some()
                    && self.sometimes(Feature::OwnSetups, 0.6)
                {
                    let ticks = self.random.between(0, LONGEST_SETUP);
                    self.instance.plant.own_setups.push(mode, OwnSetup { resource, ticks });
                }
            }
            self.instance.modes[mode as usize].calendar = self.calendar_of(held);
        }
        task.pausable = self.random.chance(0.5);
        task.family = self.random.pick(&[0, 0, 0, 1, 1, 2]);
        if (self.has(Feature::OwnSetups) || self.has(Feature::Ovens)) && self.random.chance(0.15) {
            task.family = NO_FAMILY;
        }
        task.start.earliest = self.random.between(-2 * self.span, self.span / 2).max(0);
        let may_set_up_early = !self.has(Feature::Setters) && !self.has(Feature::Tools);
        task.setup_from = Some(self.random.pick(&[0, 0, 0, 0, 0, 1, -i64::from(may_set_up_early)]));
        match if self.has(Feature::Deadlines) { self.random.below(10) } else { 9 } {
            0 => task.start.latest = task.start.earliest + self.random.between(0, self.span),
            1 => task.end.latest = self.random.between(self.span / 2, 2 * self.span),
            2 => task.end.earliest = self.random.between(0, self.span),
            _ => {}
        }
        self.instance.tasks.push(task);
    }

    fn add_links(&mut self, tasks: u32) {
        for to in 1..tasks {
            let order_of = |task: u32| self.instance.tasks[task as usize].order;
            if order_of(to - 1) == order_of(to) && self.random.chance(0.85) {
                self.add_link(to - 1, to, true);
            } else if self.random.chance(0.25) {
                let from = self.random.below(to as usize) as u32;
                self.add_link(from, to, false);
            }
        }
    }

    fn add_link(&mut self, from: u32, to: u32, is_chain: bool) {
        let mut link = Link { lag: self.random.between(-6, 2).max(0), ..Link::finish_to_start(from, to) };
        if !is_chain && self.sometimes(Feature::GeneralLinks, 0.6) {
            let points = [Point::Start, Point::End];
            (link.from_point, link.to_point) = (self.random.pick(&points), self.random.pick(&points));
            link.lag = self.random.between(-2, 2);
        }
        let max_lag = if self.sometimes(Feature::Cycles, 0.3) { link.lag + self.random.between(0, 4) } else { NEVER };
        let may_block = self.may_hold(from, |resource| resource.blocking);
        if is_chain && may_block && (self.may_fail() || !self.may_deadlock(from, to)) {
            self.instance.plant.followers.set(from, Some(to));
        }
        let Link { from_point, to_point, lag: min_lag, .. } = link;
        if min_lag >= 0 && self.sometimes(Feature::Handovers, 0.8) {
            let may_bake = [from, to].iter().any(|&task| self.may_hold(task, |resource| resource.batch));
            let lots = if is_chain && !may_block && !may_bake { self.random.pick(&[1, 2, 3]) } else { 1 };
            let calendar = self.random.below(self.instance.calendars.len()) as u32;
            let is_move = is_chain && self.random.chance(0.6);
            let handover = Handover { from, from_point, to, to_point, min_lag, max_lag, calendar, lots, is_move };
            self.instance.plant.handovers.push(handover);
            link.from_point = if lots > 1 { Point::Start } else { from_point };
        } else if max_lag < NEVER {
            let back = Link { from: to, from_point: to_point, to: from, to_point: from_point, lag: -max_lag };
            self.instance.links.push(back);
        }
        self.instance.links.push(link);
    }

    fn held_by(&self, task: u32) -> Vec<usize> {
        let modes = self.instance.tasks[task as usize].modes.clone();
        modes.flat_map(|mode| self.instance.demands_of(mode)).map(|demand| demand.resource as usize).collect()
    }

    fn may_hold(&self, task: u32, is_wanted: impl Fn(&Resource) -> bool) -> bool {
        self.held_by(task).into_iter().any(|resource| is_wanted(&self.instance.resources[resource]))
    }

    /// Whether the follower may need a resource before its start, while the task still blocks it.
    fn may_deadlock(&self, task: u32, follower: u32) -> bool {
        self.held_by(task).into_iter().filter(|held| self.held_by(follower).contains(held)).any(|held| {
            let resource = &self.instance.resources[held];
            resource.blocking && (resource.setups.is_some() || resource.held_in_setup)
        })
    }

    fn add_helper(&mut self, duration: Time, demands: Vec<Demand>) -> u32 {
        add_task(&mut self.instance, 0, &[(duration, demands)]);
        self.instance.tasks.last_mut().unwrap().order = None;
        self.instance.tasks.len() as u32 - 1
    }

    /// The end of the first order, for which the last task waits.
    fn add_milestone(&mut self, tasks: u32) {
        if self.instance.orders.len() < 2 || !self.random.chance(0.08) {
            return;
        }
        let milestone = self.add_helper(0, Vec::new());
        let first_order = (0..tasks).filter(|&task| self.instance.tasks[task as usize].order == Some(0));
        self.instance.links.extend(first_order.map(|task| Link::finish_to_start(task, milestone)));
        self.instance.links.push(Link::finish_to_start(milestone, tasks - 1));
        self.instance.plant.owners.set(milestone, Some(0));
    }

    /// Work under way on the first machine. It may block that until the first task starts.
    fn add_fact(&mut self) {
        let Resource { capacity, ref steps, ref setups, blocking, batch, .. } = self.instance.resources[0];
        if !(steps.is_empty() && (setups.is_some() || blocking || batch) && self.may_fail() && self.random.chance(0.4))
        {
            return;
        }
        let (start, duration) = (self.random.pick(&[0, 0, 3]), self.random.between(1, 2));
        let fact = self.add_helper(duration, vec![Demand { resource: 0, amount: if batch { capacity } else { 1 } }]);
        let task = &mut self.instance.tasks[fact as usize];
        (task.start, task.setup_from) = (Window { earliest: start, latest: start }, None);
        task.family = self.random.below(FAMILIES as usize) as u32;
        if blocking {
            self.instance.links.push(Link::finish_to_start(fact, 0));
            self.instance.plant.followers.set(fact, Some(0));
            self.instance.plant.first_facts.set(0, Some(start));
            self.instance.orders[0].floor = start + duration;
        }
    }
}
