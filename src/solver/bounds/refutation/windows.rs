//! The earliest and the latest ticks that links and calendars leave each task, resources aside.
//!
//! Label correction in depth-first order, so that a task outside all cycles is visited once. Every label is a true
//! limit whenever it stops. A cycle among the labels' causes has a positive length (Cherkassky and Goldberg,
//! "Negative-cycle detection algorithms", 1999), which finds links that contradict without counting up to the horizon.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::problem::instance::{Instance, Link, NEVER, Point, Time};
use crate::solver::support::Lists;

/// Cycles may take this many more visits in all, and this many for each task.
const SPARE_VISITS: usize = 1_000_000;
const SPARE_VISITS_A_TASK: usize = 4;
const NO_CAUSE: u32 = u32::MAX;

/// Backward, ticks are negated and links reversed, so that a latest tick is an earliest one too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

/// The limit on one point of one task.
#[derive(Clone, Copy)]
struct Label {
    time: Time,
    /// The label that last raised it.
    cause: u32,
    /// Whether that was by a fixed length, with no calendar's help.
    is_rigid: bool,
}

pub(super) struct Limits {
    direction: Direction,
    /// For each task, its start's and then its end's.
    labels: Vec<Label>,
}

fn node(task: u32, point: Point) -> u32 {
    2 * task + u32::from(point == Point::End)
}

impl Direction {
    /// The link's source and target in this direction.
    fn ends(self, link: &Link) -> (u32, u32) {
        let (from, to) = (node(link.from, link.from_point), node(link.to, link.to_point));
        if self == Self::Forward { (from, to) } else { (to, from) }
    }
}

impl Limits {
    /// Forward, it also gives a task that can be nowhere, if it finds one.
    pub fn propagate(instance: &Instance, direction: Direction) -> (Self, Option<u32>) {
        let own = instance.tasks.iter().flat_map(|task| [task.start, task.end]).map(|window| match direction {
            Direction::Forward => window.earliest.max(0),
            Direction::Backward if window.latest <= instance.horizon => -window.latest,
            Direction::Backward => -NEVER,
        });
        let labels = own.map(|time| Label { time, cause: NO_CAUSE, is_rigid: false }).collect();
        let mut limits = Self { direction, labels };
        let impossible = limits.settle(instance);
        (limits, impossible)
    }

    /// The limits on the task's start and end. Backward, a value past the horizon means none.
    pub fn run(&self, task: u32) -> (Time, Time) {
        let sign = if self.direction == Direction::Forward { 1 } else { -1 };
        (sign * self.label(node(task, Point::Start)).time, sign * self.label(node(task, Point::End)).time)
    }

    /// These tasks and all that their limits come from, sorted.
    pub fn with_causes(&self, tasks: &[u32]) -> Vec<u32> {
        let mut is_found = vec![false; self.labels.len() / 2];
        let mut waiting = tasks.to_vec();
        while let Some(task) = waiting.pop() {
            if !std::mem::replace(&mut is_found[task as usize], true) {
                let causes = [Point::Start, Point::End].map(|point| self.label(node(task, point)).cause);
                waiting.extend(causes.into_iter().filter(|&cause| cause != NO_CAUSE).map(|cause| cause / 2));
            }
        }
        (0..).zip(is_found).filter_map(|(task, is_found)| is_found.then_some(task)).collect()
    }

    fn label(&self, node: u32) -> &Label {
        &self.labels[node as usize]
    }

    fn settle(&mut self, instance: &Instance) -> Option<u32> {
        let (count, direction) = (instance.tasks.len(), self.direction);
        let binds = |link: &Link| !instance.is_optional(link.from) && !instance.is_optional(link.to);
        let sources = (0..)
            .zip(&instance.links)
            .filter(|(_, link)| binds(link))
            .map(|(index, link)| (direction.ends(link).0 / 2, index));
        let outgoing: Lists<u32> = Lists::grouped(count, sources);
        let target = |link: u32| direction.ends(&instance.links[link as usize]).1 / 2;
        let order = depth_first(&outgoing, direction, target);
        let mut ranks = vec![0; count];
        (0..).zip(&order).for_each(|(rank, &task)| ranks[task as usize] = rank);

        let (mut again, mut is_waiting) = (BinaryHeap::new(), vec![false; count]);
        let mut spare = SPARE_VISITS + SPARE_VISITS_A_TASK * count;
        let (mut visited, mut until_next_look) = (0, 0);
        loop {
            let task = match again.pop() {
                Some(Reverse(rank)) => order[rank as usize],
                None => {
                    visited += 1;
                    *order.get(visited as usize - 1)?
                }
            };
            is_waiting[task as usize] = false;
            self.fit(instance, task);
            if self.is_impossible(instance, task) && !instance.is_optional(task) {
                return Some(task);
            }
            for link in outgoing[task as usize].iter().map(|&link| &instance.links[link as usize]) {
                let (from, to) = direction.ends(link);
                let time = self.label(from).time + link.lag;
                if time <= self.label(to).time || time < -instance.horizon {
                    continue;
                }
                self.labels[to as usize] = Label { time: time.min(NEVER), cause: from, is_rigid: true };
                let (next, rank) = (to as usize / 2, ranks[to as usize / 2]);
                if rank >= visited || spare == 0 {
                    continue;
                }
                spare = spare.saturating_sub(1 + outgoing[next].len());
                if !std::mem::replace(&mut is_waiting[next], true) {
                    again.push(Reverse(rank));
                }
                // Looking costs as many steps as it then leaves to the corrections.
                if until_next_look == 0 {
                    match self.follow_causes(to) {
                        Ok(steps) => until_next_look = steps,
                        Err(on_cycle) => return Some(on_cycle / 2),
                    }
                }
                until_next_look -= 1;
            }
        }
    }

    fn is_impossible(&self, instance: &Instance, task: u32) -> bool {
        let ((start, end), limits) = (self.run(task), &instance.tasks[task as usize]);
        match self.direction {
            Direction::Forward => start > limits.start.latest || end > limits.end.latest.min(instance.horizon),
            Direction::Backward => start < 0,
        }
    }

    /// Raises the task's two labels to a run that its calendar allows, in the mode that is best for each.
    fn fit(&mut self, instance: &Instance, task: u32) {
        let (start, end) = self.run(task);
        if start.min(end) > instance.horizon && self.direction == Direction::Backward {
            return;
        }
        let limits = &instance.tasks[task as usize];
        let (mut begins, mut finishes, mut shortest, mut longest) = (NEVER, NEVER, NEVER, 0);
        for mode in limits.modes.clone() {
            let (calendar, work) = (instance.calendar_of(mode), instance.modes[mode as usize].duration);
            // In a load it may last longer than its own work, so only the point that comes first limits the other.
            let is_baked = instance.oven_of(mode).is_some();
            let pausable = limits.pausable && !is_baked;
            let run = match self.direction {
                Direction::Forward => {
                    calendar.earliest_run_between((start, if is_baked { 0 } else { end }), work, pausable)
                }
                Direction::Backward => {
                    let (start, end) =
                        calendar.latest_run_between((if is_baked { NEVER } else { start }, end), work, pausable);
                    (-end, -start)
                }
            };
            (begins, finishes) = (begins.min(run.0), finishes.min(run.1));
            let may_stretch = is_baked || (pausable && !calendar.is_always_open());
            (shortest, longest) = (shortest.min(work), longest.max(if may_stretch { NEVER } else { work }));
        }
        let (start, end) = (node(task, Point::Start), node(task, Point::End));
        let (first, last) = if self.direction == Direction::Forward { (start, end) } else { (end, start) };
        self.raise(first, begins, last, -longest);
        self.raise(last, finishes, first, shortest);
    }

    /// `length` is the least distance from the task's other point.
    fn raise(&mut self, node: u32, time: Time, other: u32, length: Time) {
        let is_rigid = time == self.label(other).time + length;
        let label = &mut self.labels[node as usize];
        if time > label.time {
            *label = Label { time, cause: if is_rigid { other } else { label.cause }, is_rigid };
        }
    }

    /// The number of rigid causes behind a label, or a label on their cycle. Brent's method.
    fn follow_causes(&self, mut node: u32) -> Result<usize, u32> {
        let (mut steps, mut marked) = (1_usize, node);
        while self.label(node).is_rigid {
            node = self.label(node).cause;
            if node == marked {
                return Err(node);
            }
            steps += 1;
            if steps.is_power_of_two() {
                marked = node;
            }
        }
        Ok(steps)
    }
}

/// The tasks in reverse postorder: only links that close a cycle lead back.
fn depth_first(outgoing: &Lists<u32>, direction: Direction, target: impl Fn(u32) -> u32) -> Vec<u32> {
    let count = outgoing.len() as u32;
    let (mut order, mut is_seen) = (Vec::with_capacity(outgoing.len()), vec![false; outgoing.len()]);
    let mut path = Vec::new();
    for root in (0..count).map(|place| if direction == Direction::Forward { place } else { count - 1 - place }) {
        let mut entered = Some(root);
        loop {
            if let Some(task) = entered.filter(|&task| !std::mem::replace(&mut is_seen[task as usize], true)) {
                path.push((task, outgoing[task as usize].iter()));
            }
            let Some((task, links)) = path.last_mut() else { break };
            entered = links.next().map(|&link| target(link));
            if entered.is_none() {
                order.push(*task);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
