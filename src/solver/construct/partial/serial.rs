//! Serial schedule generation under the plant model: each task of a list goes to its best place.
//!
//! A task that comes too late for a maximum lag, or for the resource that the one before it blocks, pushes that one
//! later, and everything placed since is placed again (the unscheduling step of Franck, Neumann and Schwindt).

use super::choice::Jam;
use super::{Layout, Mark, Partial, Wish};
use crate::problem::instance::{Point, Time};
use crate::solver::control::Meter;
use crate::solver::model::Ready;
use crate::solver::support::{IndexVec, TypedIndex};

/// Placements undone, for each task, before the list is given up as it stands.
const UNDOS_PER_TASK: usize = 200;
/// In a whole schedule, so that the journal stays short.
const LONGEST_UNDO: usize = 20_000;
const NOT_PUSHED: Ready = Ready { start: 0, end: 0 };

/// A task's point must lie at a tick or later.
struct Push {
    task: u32,
    point: Point,
    time: Time,
}

pub(in crate::solver) struct Generator {
    /// By task: its place in the list, once it has been placed from there.
    places: IndexVec<u32, Option<u32>>,
    pushed: IndexVec<u32, Ready>,
    /// The state before each task that is placed.
    marks: Vec<Mark>,
    /// The tasks before this place stay where they are.
    first_movable: usize,
}

impl Generator {
    pub fn new(layout: &Layout) -> Self {
        let count = layout.model.len();
        Self {
            places: IndexVec::filled(None, count),
            pushed: IndexVec::filled(NOT_PUSHED, count),
            marks: Vec::new(),
            first_movable: 0,
        }
    }

    /// Places the listed tasks that have a wish, or fails with the place in the list of one that has no room. `goes_on`
    /// sees each that is placed, and may fail it. The result is not settled, and while crowds are skipped a long list voids earlier marks.
    pub fn place_all(
        &mut self,
        partial: &mut Partial,
        list: &[u32],
        wish: impl Fn(u32) -> Option<Wish>,
        goes_on: impl Fn(&Partial, u32) -> bool,
        meter: &mut Meter,
    ) -> Result<(), usize> {
        let (mut undos_left, mut furthest) = (UNDOS_PER_TASK * list.len(), 0);
        self.marks.clear();
        self.first_movable = 0;
        let result = loop {
            let place = self.marks.len();
            let Some(&task) = list.get(place) else { break Ok(()) };
            if partial.skips_crowds && place >= self.first_movable + 2 * LONGEST_UNDO {
                self.first_movable = place - LONGEST_UNDO;
                partial.forget_before(self.marks[self.first_movable]);
            }
            self.marks.push(partial.mark());
            let Some(wish) = wish(task) else { continue };
            (self.places[task], furthest) = (Some(place as u32), furthest.max(place + 1));
            let mut ready = partial.ready(task);
            ready.raise(Point::Start, self.pushed[task].start);
            ready.raise(Point::End, self.pushed[task].end);
            let push = match partial.place(task, ready, wish) {
                Ok(()) => self.broken_limit(partial, task).filter(|_| undos_left > 0),
                Err(Some(jam)) if undos_left > 0 => match self.way_out(partial, list, task, jam) {
                    None => break Err(place),
                    push => push,
                },
                Err(_) => break Err(place),
            };
            meter.spend(30 + partial.take_work());
            if meter.is_halted() || (push.is_none() && !goes_on(partial, task)) {
                break Err(place);
            }
            if let Some(Push { task, point, time }) = push {
                let place = self.places[task].unwrap_or(0).index();
                self.pushed[task].raise(point, time);
                partial.roll_back(self.marks[place]);
                undos_left = undos_left.saturating_sub(self.marks.len() - place);
                self.marks.truncate(place);
            }
        };
        for &task in &list[..furthest] {
            (self.places[task], self.pushed[task]) = (None, NOT_PUSHED);
        }
        result
    }

    fn is_movable(&self, partial: &Partial, task: u32) -> bool {
        self.places[task].is_some_and(|place| place.index() >= self.first_movable)
            && partial.slots[task].is_placed
            && !partial.layout.is_pinned(task)
    }

    fn broken_limit(&self, partial: &Partial, task: u32) -> Option<Push> {
        let (layout, run) = (partial.layout, partial.slots[task].run);
        if !layout.has_limits {
            return None;
        }
        let links = layout.model.outgoing[task.index()].iter().filter(|link| self.is_movable(partial, link.to));
        let links =
            links.map(|link| Push { task: link.to, point: link.to_point, time: run.at(link.from_point) + link.lag });
        let handovers =
            layout.arriving[task.index()].iter().filter(|own| own.has_limit() && self.is_movable(partial, own.from));
        let handovers = handovers.map(|handover| {
            let (from, waiting) =
                (partial.slots[handover.from].run, &partial.instance.calendars[handover.calendar.index()]);
            let point = if handover.lots > 1 { Point::Start } else { handover.from_point };
            let time = waiting.after_open_ticks(from.at(point), partial.overdue(handover, from, run));
            Push { task: handover.from, point, time }
        });
        links.chain(handovers).find(|push| partial.slots[push.task].run.at(push.point) < push.time)
    }

    /// The blocking task moves behind what is in its way. Where it cannot move, that does.
    fn way_out(&self, partial: &Partial, list: &[u32], task: u32, jam: Jam) -> Option<Push> {
        let blocker = partial.layout.blockers.get(task)?;
        let blocking = partial.slots[blocker].run;
        if self.is_movable(partial, blocker) {
            let is_single = partial.resource(jam.resource).peak() == 1;
            let (point, time) =
                if is_single { (Point::Start, jam.until) } else { (Point::End, jam.until.min(jam.start)) };
            return Some(Push { task: blocker, point, time: time.max(blocking.at(point) + 1) });
        }
        let is_in_the_way = |&other: &u32| {
            let run = partial.slots[other].run;
            self.is_movable(partial, other)
                && run.end > blocking.end
                && run.start < jam.until
                && partial.instance.demands_of(run.mode).iter().any(|demand| demand.resource == jam.resource)
        };
        let other = list[..self.marks.len()].iter().copied().rev().find(is_in_the_way)?;
        Some(Push { task: other, point: Point::Start, time: jam.start.max(partial.slots[other].run.start + 1) })
    }
}
