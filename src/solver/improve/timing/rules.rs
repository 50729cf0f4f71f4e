//! Edges and windows under which a feasible schedule stays feasible, whatever features it has.
//!
//! They are enough, and more than needed: work stays in its shift, and each unit of a resource or a material passes from
//! task to task as it does now.

use std::collections::VecDeque;

use super::frame::{Frame, Moment};
use crate::problem::instance::{Calendar, Handover, NEVER, Point, Resource, SetupNeed, Time, Visit, Window};
use crate::solver::Solution;
use crate::solver::support::IndexVec;

/// (when, how much more is held or taken from then on).
type Changes = Vec<(Moment, i64)>;

pub(super) struct Rules<'r> {
    pub frame: Frame<'r>,
    /// The start of each of the solution's changeovers.
    pub changeovers: Vec<Moment>,
}

impl<'r> Rules<'r> {
    pub fn of(frame: Frame<'r>, solution: &Solution) -> Self {
        let mut rules = Self { frame, changeovers: Vec::new() };
        let instance = rules.frame.model.instance;
        let is_present = |task: u32| instance.is_present(task, &solution.extras);
        let mut materials: IndexVec<u32, Changes> = (instance.plant.materials.iter())
            .map(|material| material.supplies.iter().map(|&(at, amount)| (Moment::fixed(at), -amount)).collect())
            .collect();
        for (run, task) in solution.placements.iter().zip(0..).filter(|&(_, task)| is_present(task)) {
            let [start, end] = rules.frame.moments[task];
            rules.frame.confine(start, instance.plant.start_window(run.mode));
            rules.keep_shifts(instance.calendar_of(run.mode), start, end);
            for flow in instance.plant.flows.get(run.mode) {
                materials[flow.material].extend([(start, flow.taken), (end, -flow.given)]);
            }
        }
        for (material, changes) in instance.plant.materials.iter().zip(materials.iter_mut()) {
            rules.hand_over(material.stock, changes);
        }
        for handover in instance.plant.handovers.iter().filter(|it| is_present(it.from) && is_present(it.to)) {
            rules.keep_handover(handover, solution);
        }
        rules.keep_resources(solution);
        rules.keep_what_is_not_convex(solution);
        rules
    }

    /// Work begins and ends in the same open spans, and so has the same pauses.
    fn keep_shifts(&mut self, calendar: &Calendar, start: Moment, end: Moment) {
        for tick in [start, end.plus(-1)].into_iter().filter(|_| !calendar.is_always_open()) {
            self.frame.confine(tick, open_span(calendar, self.frame.time(tick)));
        }
    }

    /// Each taker gets the units that have been free for longest.
    fn hand_over(&mut self, stock: i64, changes: &mut Changes) {
        if changes.iter().fold(0_i64, |sum, change| sum.saturating_add(change.1.max(0))) <= stock {
            return;
        }
        changes.sort_by_key(|&(moment, amount)| (self.frame.time(moment), amount > 0));
        let mut free = VecDeque::from([(None, stock)]);
        for &(moment, mut amount) in changes.iter() {
            free.extend((amount < 0).then_some((Some(moment), -amount)));
            while let Some((since, left)) = free.front_mut().filter(|_| amount > 0) {
                since.iter().for_each(|&since| self.frame.order(since, moment));
                (amount, *left) = (amount - *left, *left - amount);
                if *left <= 0 {
                    free.pop_front();
                }
            }
        }
    }

    /// Where no break comes between, its window moves with its first task. Else that task may only come earlier.
    fn keep_handover(&mut self, handover: &Handover, solution: &Solution) {
        let (instance, frame) = (self.frame.model.instance, &mut self.frame);
        let [first, second] = [handover.from, handover.to].map(|task| solution.placements[task as usize]);
        let (from, to) = (frame.at(handover.from, Point::Start), frame.at(handover.to, handover.to_point));
        let window = handover.window(instance, first, second.mode);
        let lots = [first, second].map(|run| instance.calendar_of(run.mode)).into_iter().filter(|_| handover.lots > 1);
        let spans = lots.chain([&instance.calendars[handover.calendar as usize]]).map(|it| open_span(it, first.start));
        let (earliest, latest) =
            spans.fold((-NEVER, NEVER), |all, span| (all.0.max(span.earliest), all.1.min(span.latest)));
        let moments = [frame.moments[handover.from], frame.moments[handover.to]].concat();
        if moments.iter().all(|&moment| (earliest..=latest).contains(&frame.time(moment))) {
            moments.iter().for_each(|&moment| frame.confine(moment, Window { earliest, latest }));
            frame.order(from.plus(window.earliest - first.start), to);
            if window.latest < NEVER {
                // A break further on may have stretched the window.
                let limit = Handover { calendar: 0, ..*handover }.window(instance, first, second.mode).latest;
                frame.order(to, from.plus(limit - first.start));
            }
        } else {
            frame.confine(to, window);
            frame.confine(
                from,
                Window { earliest: if window.latest < NEVER { first.start } else { 0 }, latest: first.start },
            );
        }
    }

    fn keep_resources(&mut self, solution: &Solution) {
        let instance = self.frame.model.instance;
        let visits = instance.visits(&solution.placements, &solution.extras, |_| true);
        let mut changes: IndexVec<u32, Changes> = instance.resources.iter().map(capacity_changes).collect();
        let mut setup_starts: IndexVec<u32, Vec<Moment>> = IndexVec::filled(Vec::new(), instance.tasks.len());
        let mut by_machine: Vec<_> = solution.extras.changeovers.iter().zip(0..).collect();
        by_machine.sort_unstable();
        self.changeovers = vec![Moment::fixed(0); by_machine.len()];
        let mut listed = by_machine.into_iter();
        for ((resource, visits), index) in instance.resources.iter().zip(&visits).zip(0..) {
            if resource.batch {
                self.keep_loads(visits);
            }
            let Some(setups) = resource.setups.as_deref() else { continue };
            let (calendar, mut released) =
                (&instance.calendars[setups.calendar as usize], Moment::fixed(setups.initial_free));
            for (load, need) in instance.setups_along(index, setups, visits) {
                let (start, free) = (self.frame.at(load[0].task, Point::Start), released);
                released = self.release(resource, &load[0]);
                self.frame.order(free, start);
                if need.ticks == 0 {
                    continue;
                }
                let from =
                    load.iter().filter_map(|visit| instance.tasks[visit.task as usize].setup_from).min().unwrap_or(0);
                let changeover = setups.are_staffed().then(|| listed.next()).flatten();
                let begin =
                    changeover.map_or(instance.setup_begin(setups, need.ticks, load[0].run.start), |own| own.0.start);
                if begin < 0 {
                    let done = instance.setup_done(setups, SetupNeed { since: need.free.max(from), ..need });
                    self.frame.confine(start, Window { earliest: done, latest: NEVER });
                    continue;
                }
                let work = self.frame.add_moment(begin);
                let done = work.plus(calendar.after_open_ticks(begin, need.ticks) - begin);
                self.keep_shifts(calendar, work, done);
                [(free, work), (Moment::fixed(from), work), (done, start)]
                    .into_iter()
                    .for_each(|(a, b)| self.frame.order(a, b));
                load.iter().for_each(|visit| setup_starts[visit.task].push(work));
                changeover.into_iter().for_each(|(_, place)| self.changeovers[place] = work);
                for demand in &setups.demands {
                    changes[demand.resource].extend([(work, demand.amount), (done, -demand.amount)]);
                }
            }
        }
        for ((resource, visits), changes) in instance.resources.iter().zip(&visits).zip(changes.iter_mut()) {
            for visit in visits {
                let own = &setup_starts[visit.task];
                let start = self.frame.at(visit.task, Point::Start);
                let from = if resource.held_in_setup && !own.is_empty() { self.frame.bound(own, false) } else { start };
                changes.extend([(from, visit.amount), (self.release(resource, visit), -visit.amount)]);
            }
            self.hand_over(resource.capacity, changes);
        }
    }

    fn release(&self, resource: &Resource, visit: &Visit) -> Moment {
        let follower = self.frame.model.instance.plant.followers.get(visit.task).filter(|_| resource.blocking);
        follower.map_or(self.frame.at(visit.task, Point::End), |next| self.frame.at(next, Point::Start))
    }

    fn keep_loads(&mut self, visits: &[Visit]) {
        for pair in visits.windows(2) {
            let ([start, end], [next, _]) = (self.frame.moments[pair[0].task], self.frame.moments[pair[1].task]);
            if pair[0].run.start == pair[1].run.start {
                self.frame.order(start, next);
                self.frame.order(next, start);
            } else {
                self.frame.order(end, next);
            }
        }
    }

    /// No order becomes tardy, none the tardiest, and no task leaves its planned start, where these count.
    fn keep_what_is_not_convex(&mut self, solution: &Solution) {
        let (instance, weights) = (self.frame.model.instance, self.frame.model.instance.objective);
        let ends = instance.order_ends(&solution.placements);
        let worst = instance.terms(&solution.placements, &solution.extras, false).max_tardiness;
        for ((task, &run), index) in instance.tasks.iter().zip(&solution.placements).zip(0..) {
            let Some(own) = task.order.filter(|_| instance.is_present(index, &solution.extras)) else { continue };
            let (order, [start, end]) = (&instance.orders[own as usize], self.frame.moments[index]);
            if weights.tardy_orders > 0 && ends[own as usize] <= order.due {
                self.frame.confine(end, Window { earliest: 0, latest: order.due });
            }
            if weights.max_tardiness > 0 && order.weight > 0 {
                self.frame.confine(end, Window { earliest: 0, latest: order.due + (worst / order.weight).min(NEVER) });
            }
            if weights.moved_operations > 0 && instance.plant.planned_starts.get(index) == Some(run.start) {
                self.frame.confine(start, Window { earliest: run.start, latest: run.start });
            }
        }
    }
}

fn capacity_changes(resource: &Resource) -> Changes {
    let before = std::iter::once(resource.capacity).chain(resource.steps.iter().map(|step| step.1));
    resource.steps.iter().zip(before).map(|(&(at, capacity), before)| (Moment::fixed(at), before - capacity)).collect()
}

/// The open ticks around one. It ends before a tick that is closed.
fn open_span(calendar: &Calendar, tick: Time) -> Window {
    let breaks = calendar.breaks();
    let passed = breaks.partition_point(|&(_, to)| to <= tick);
    let earliest = breaks[..passed].last().map_or(-NEVER, |&(_, to)| to);
    Window { earliest, latest: breaks.get(passed).map_or(NEVER, |&(from, _)| from - 1) }
}
