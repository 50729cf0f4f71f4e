//! Parallel schedule generation: time moves forward, and whatever can start does, most urgent first.
//!
//! A blocked task waits in the queue of the resource that blocks it, and only the head of a queue is tried when the
//! resource comes free. So the cost does not grow with the number of waiting tasks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Timeline;
use super::waiting::{Waiter, Waiting};
use crate::problem::instance::{NEVER, Placement, Point, Setups, Time};
use crate::solver::control::Meter;
use crate::solver::model::Model;

/// How many waiting tasks a resource tries in vain before it rests until the first of them could start.
const MOST_TRIES: usize = 12;

/// What to do at a tick. Among events at one tick, the most urgent task comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Task(u32),
    Queue(u32),
}

struct Dispatcher<'a> {
    model: &'a Model<'a>,
    priority: &'a [i64],
    thrift: i64,
    timeline: Timeline<'a>,
    leaders_left: Vec<u32>,
    events: BinaryHeap<Reverse<(Time, i64, Event)>>,
    queues: Vec<Queue>,
}

#[derive(Clone)]
struct Queue {
    waiting: Waiting,
    /// Tried at this tick and still blocked by this resource.
    passed_over: Vec<Waiter>,
    /// The tick and priority of its one valid event.
    alarm: (Time, i64),
    tries: usize,
    /// The earliest start among the tasks tried in vain.
    retry_at: Time,
}

/// Lower `priority` goes first, with `thrift` added for each tick of setup. The result obeys the resources but may
/// break deadlines and maximum lags.
pub(super) fn dispatch(model: &Model, priority: &[i64], thrift: i64, meter: &mut Meter) -> Option<Vec<Placement>> {
    let queue =
        Queue { waiting: Waiting::default(), passed_over: Vec::new(), alarm: (NEVER, 0), tries: 0, retry_at: NEVER };
    let mut dispatcher = Dispatcher {
        model,
        priority,
        thrift,
        timeline: Timeline::new(model, usize::MAX),
        leaders_left: model.leader_counts(),
        events: BinaryHeap::new(),
        queues: vec![queue; model.instance.resources.len()],
    };
    dispatcher.timeline.place_pinned();
    for task in 0..model.len() {
        if dispatcher.leaders_left[task] == 0 {
            dispatcher.release(task);
        }
    }
    while let Some(Reverse((now, urgency, event))) = dispatcher.events.pop() {
        match event {
            Event::Task(task) => dispatcher.offer(task as usize, now)?,
            Event::Queue(resource) if dispatcher.queues[resource as usize].alarm == (now, urgency) => {
                dispatcher.serve(resource, now)?
            }
            Event::Queue(_) => {}
        }
        meter.spend(60 + dispatcher.timeline.take_work());
        if meter.is_halted() {
            return None;
        }
    }
    Some(dispatcher.timeline.placements)
}

impl<'a> Dispatcher<'a> {
    /// The setups of a resource whose queue is served with an eye to them.
    fn batching(&self, resource: u32) -> Option<&'a Setups> {
        self.model.instance.resources[resource as usize].setups.as_deref().filter(|_| self.thrift > 0)
    }

    fn next_waiter(&mut self, resource: u32, now: Time) -> Option<Waiter> {
        let (setups, waiting) = (self.batching(resource), &mut self.queues[resource as usize].waiting);
        let Some(setups) = setups else { return waiting.pop() };
        let last = self.timeline.task_before(resource as usize, now + 1);
        let before = last.map(|task| self.model.instance.tasks[task].family).or(setups.initial_family);
        waiting.pop_cheapest(|family| setups.between(before, family).saturating_mul(self.thrift))
    }

    fn release(&mut self, task: usize) {
        let time = if self.timeline.is_placed(task) { 0 } else { self.timeline.ready(task).start };
        self.events.push(Reverse((time, self.priority[task], Event::Task(task as u32))));
    }

    /// Starts the task now if it can start; else says when it could, and what blocks it.
    fn try_start(&mut self, task: usize, now: Time) -> Option<Option<(Time, Option<u32>)>> {
        if !self.timeline.is_placed(task) {
            let mut ready = self.timeline.ready(task);
            ready.raise(Point::Start, now);
            let fit = self.timeline.best_fit(task, ready)?;
            if fit.placement.start > now && !self.only_awaits_setup(fit.placement, fit.blocker, now) {
                return Some(Some((fit.placement.start, fit.blocker)));
            }
            self.timeline.place(task, fit.placement);
        }
        let model = self.model;
        for link in model.outgoing[task].iter().filter(|link| model.leads(link)) {
            self.leaders_left[link.to as usize] -= 1;
            if self.leaders_left[link.to as usize] == 0 {
                self.release(link.to as usize);
            }
        }
        Some(None)
    }

    /// An idle machine is changed over for the most urgent task, or one family could hold it for ever.
    fn only_awaits_setup(&self, run: Placement, blocker: Option<u32>, now: Time) -> bool {
        blocker.is_some_and(|resource| {
            self.model.instance.resources[resource as usize].setups.is_some()
                && self.timeline.is_idle(resource as usize, now, run.start)
        })
    }

    fn offer(&mut self, task: usize, now: Time) -> Option<()> {
        if let Some((start, blocker)) = self.try_start(task, now)? {
            self.wait(task, start, blocker, now);
        }
        Some(())
    }

    fn wait(&mut self, task: usize, start: Time, blocker: Option<u32>, now: Time) {
        let urgency = self.priority[task];
        let Some(resource) = blocker else {
            self.events.push(Reverse((start, urgency, Event::Task(task as u32))));
            return;
        };
        self.queues[resource as usize].waiting.push(Waiter {
            urgency,
            task: task as u32,
            family: self.model.instance.tasks[task].family,
        });
        self.set_alarm(resource, self.wake_time(resource, start, now));
    }

    /// A machine with setups must be looked at when it comes free, not when the setup would be over.
    fn wake_time(&self, resource: u32, start: Time, now: Time) -> Time {
        let has_setups = self.model.instance.resources[resource as usize].setups.is_some();
        if has_setups {
            self.timeline.idle_since(resource as usize, start).filter(|&idle| idle > now).unwrap_or(start)
        } else {
            start
        }
    }

    fn set_alarm(&mut self, resource: u32, time: Time) {
        let (is_batching, queue) = (self.batching(resource).is_some(), &mut self.queues[resource as usize]);
        if queue.waiting.is_empty() {
            return;
        }
        // A machine that batches chooses before a task that arrives at the same tick can take it.
        let urgency = queue.waiting.peek().filter(|_| !is_batching).map_or(i64::MIN, |first| first.urgency);
        let alarm = (time.min(queue.alarm.0), urgency);
        if alarm < queue.alarm {
            queue.alarm = alarm;
            self.events.push(Reverse((alarm.0, urgency, Event::Queue(resource))));
        }
    }

    /// Tries the head of a queue.
    fn serve(&mut self, resource: u32, now: Time) -> Option<()> {
        let index = resource as usize;
        self.queues[index].alarm = (NEVER, 0);
        let waiter @ Waiter { task, .. } = self.next_waiter(resource, now)?;
        if let Some((start, blocker)) = self.try_start(task as usize, now)? {
            self.queues[index].tries += 1;
            if blocker == Some(resource) {
                let wake = self.wake_time(resource, start, now);
                let queue = &mut self.queues[index];
                queue.passed_over.push(waiter);
                queue.retry_at = queue.retry_at.min(wake);
            } else {
                self.wait(task as usize, start, blocker, now);
            }
        }
        let full_until = self.timeline.full_until(index, now);
        let queue = &mut self.queues[index];
        let gives_up = queue.tries >= MOST_TRIES && queue.retry_at < NEVER;
        let mut next = now;
        if full_until > now || gives_up || queue.waiting.is_empty() {
            next = if full_until > now && full_until < NEVER {
                full_until
            } else if queue.retry_at < NEVER {
                queue.retry_at
            } else {
                now
            };
            queue.passed_over.drain(..).for_each(|waiter| queue.waiting.push(waiter));
            (queue.tries, queue.retry_at) = (0, NEVER);
        }
        self.set_alarm(resource, next);
        Some(())
    }
}
