//! Precedences as links, in a size that is linear in the request's.
//!
//! A link into a fact is dropped, and one out of a fact becomes a window.

use rustc_hash::FxHashMap;

use super::Compiled;
use super::calendars::Calendars;
use crate::problem::Error;
use crate::problem::instance::{Handover, Link, NEVER, Point, Time};
use crate::problem::model::{Group, Model, OpenTicks, Opening, Precedence, indices};

/// Which extreme of a group's points is meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extreme {
    First,
    Last,
}

/// The extreme among a group's tasks, and among its facts in the request's ticks.
#[derive(Clone, Copy)]
struct Anchor {
    task: Option<(u32, Point)>,
    fact: Option<Time>,
}

/// By order, whether the points are ends, and extreme.
type Anchors = FxHashMap<(u32, bool, Extreme), Anchor>;

impl Compiled {
    pub(super) fn add_precedences(
        &mut self,
        model: &Model,
        calendars: &mut Calendars<'_>,
        open: &mut OpenTicks,
    ) -> Result<(), Error> {
        let mut anchors = Anchors::default();
        for precedence in model.precedences.iter().chain(&model.implied) {
            let calendar = precedence.calendar.map(|calendar| calendars.of_shifts(model, calendar)).transpose()?;
            self.add_least_lag(model, precedence, calendar, &mut anchors, open)?;
            if precedence.max_lag < NEVER {
                self.add_greatest_lag(model, precedence, calendar, &mut anchors, open)?;
            }
        }
        Ok(())
    }

    /// `calendar` is the instance's.
    fn add_least_lag(
        &mut self,
        model: &Model,
        precedence: &Precedence,
        calendar: Option<u32>,
        anchors: &mut Anchors,
        open: &mut OpenTicks,
    ) -> Result<(), Error> {
        let &Precedence { from, from_point, to, to_point, min_lag, .. } = precedence;
        let Some(first) = self.anchor(model, to, to_point, Extreme::First, anchors).task else { return Ok(()) };
        let last = self.anchor(model, from, from_point, Extreme::Last, anchors);
        match (last.task, calendar.filter(|_| min_lag > 0)) {
            (Some(last), Some(calendar)) => self.hand_over(last, first, (min_lag, NEVER), calendar),
            (Some(last), None) => self.link(last, first, min_lag),
            (None, _) => {}
        }
        if let Some(fact) = last.fact {
            let earliest = self.local(open.after(model, Opening::Calendar(precedence.calendar), fact, min_lag)?);
            let window = self.window(first.0, first.1);
            window.earliest = window.earliest.max(earliest);
        }
        Ok(())
    }

    fn add_greatest_lag(
        &mut self,
        model: &Model,
        precedence: &Precedence,
        calendar: Option<u32>,
        anchors: &mut Anchors,
        open: &mut OpenTicks,
    ) -> Result<(), Error> {
        let &Precedence { from, from_point, to, to_point, max_lag, missed_before, .. } = precedence;
        let Some(last) = self.anchor(model, to, to_point, Extreme::Last, anchors).task else { return Ok(()) };
        let first = self.anchor(model, from, from_point, Extreme::First, anchors);
        match (first.task, calendar) {
            (Some(first), Some(calendar)) => self.hand_over(first, last, (0, max_lag), calendar),
            (Some(first), None) => self.link(last, first, -max_lag),
            (None, _) => {}
        }
        let running = || {
            let facts = model.members(from).filter_map(|member| model.operations[member as usize].binding_fact());
            facts.map(|fact| fact.at(from_point)).filter(|&point| point >= missed_before).min()
        };
        if let Some(fact) = first.fact.and_then(|first| if first < missed_before { running() } else { Some(first) }) {
            let latest = self.local(open.last_within(model, precedence.calendar, fact, max_lag)?);
            let window = self.window(last.0, last.1);
            window.latest = window.latest.min(latest);
        }
        Ok(())
    }

    /// Lags in working time. One from a task to itself starts from a milestone that is tied to its point.
    fn hand_over(
        &mut self,
        mut source: (u32, Point),
        target: (u32, Point),
        (min_lag, max_lag): (Time, Time),
        calendar: u32,
    ) {
        if source.0 == target.0 {
            let milestone = (self.add_milestone(self.instance.owner(source.0)), Point::End);
            self.link(source, milestone, 0);
            self.link(milestone, source, 0);
            source = milestone;
        }
        self.link(source, target, min_lag);
        let ((from, from_point), (to, to_point)) = (source, target);
        let handover = Handover { from, from_point, to, to_point, min_lag, max_lag, calendar, lots: 1, is_move: false };
        self.instance.plant.handovers.push(handover);
    }

    fn anchor(&mut self, model: &Model, group: Group, point: Point, extreme: Extreme, anchors: &mut Anchors) -> Anchor {
        match group {
            Group::Operation(operation) => Anchor {
                task: self.task_of[operation as usize].map(|task| (task, point)),
                fact: model.operations[operation as usize].binding_fact().map(|fact| fact.at(point)),
            },
            Group::Order(order) => *anchors
                .entry((order, point == Point::End, extreme))
                .or_insert_with(|| self.order_anchor(model, order, point, extreme)),
        }
    }

    fn order_anchor(&mut self, model: &Model, index: u32, point: Point, extreme: Extreme) -> Anchor {
        let order = &model.orders[index as usize];
        let facts =
            model.operations[indices(&order.operations)].iter().filter_map(|operation| operation.binding_fact());
        let facts = facts.map(|fact| fact.at(point));
        let fact = if extreme == Extreme::First { facts.min() } else { facts.max() };

        let members = &self.task_of[indices(&order.operations)];
        let tasks: Vec<u32> = members.iter().flatten().copied().collect();
        // A fact between two tasks cuts the chain, since nothing links into it.
        let unbroken = members.iter().skip_while(|task| task.is_none()).take(tasks.len()).all(Option::is_some);
        if tasks.len() <= 1 || (order.chained && unbroken) {
            let task = if extreme == Extreme::First { tasks.first() } else { tasks.last() };
            return Anchor { task: task.map(|&task| (task, point)), fact };
        }
        let milestone = self.add_milestone(Some(index));
        for task in tasks {
            match extreme {
                Extreme::First => self.link((milestone, Point::End), (task, point), 0),
                Extreme::Last => self.link((task, point), (milestone, Point::Start), 0),
            }
        }
        // Its two points coincide; these keep plain precedences finish-to-start.
        Anchor { task: Some((milestone, if extreme == Extreme::First { Point::Start } else { Point::End })), fact }
    }

    /// A link from a task to itself passes through a milestone, so that the solver never sees a loop.
    fn link(&mut self, (from, from_point): (u32, Point), (to, to_point): (u32, Point), lag: Time) {
        if from != to {
            self.instance.links.push(Link { from, from_point, to, to_point, lag });
        } else if lag > 0 || from_point > to_point {
            let milestone = self.add_milestone(self.instance.owner(from));
            self.link((from, from_point), (milestone, Point::Start), 0);
            self.link((milestone, Point::End), (to, to_point), lag);
        }
    }
}
