//! Chains and precedences as links, in a size that is linear in the request's.
//!
//! A link into a fact is dropped, and one out of a fact becomes a window.

use rustc_hash::FxHashMap;

use super::Compiled;
use crate::problem::instance::{Link, NEVER, Point, Time};
use crate::problem::model::{Group, Model, Precedence, indices};

/// Which extreme of a group's points is meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extreme {
    First,
    Last,
}

/// The extreme among a group's tasks, and among its facts.
#[derive(Clone, Copy)]
struct Anchor {
    task: Option<(u32, Point)>,
    fact: Option<Time>,
}

/// By order, whether the points are ends, and extreme.
type Anchors = FxHashMap<(u32, bool, Extreme), Anchor>;

impl Compiled {
    pub(super) fn add_links(&mut self, model: &Model) {
        let mut anchors = Anchors::default();
        self.instance.links.reserve(model.operations.len() + model.precedences.len());
        for order in model.orders.iter().filter(|order| order.chained) {
            for index in order.operations.clone().skip(1) {
                let operation = &model.operations[index as usize];
                let chain = Precedence {
                    min_lag: operation.min_wait,
                    max_lag: operation.max_wait,
                    ..Precedence::finish_to_start(Group::Operation(index - 1), Group::Operation(index))
                };
                self.add_precedence(model, &chain, &mut anchors);
            }
        }
        for precedence in &model.precedences {
            self.add_precedence(model, precedence, &mut anchors);
        }
    }

    fn add_precedence(&mut self, model: &Model, precedence: &Precedence, anchors: &mut Anchors) {
        let &Precedence { from, from_point, to, to_point, min_lag, max_lag, missed_before: _, calendar: _, source: _ } =
            precedence;
        if let Some(first) = self.anchor(model, to, to_point, Extreme::First, anchors).task {
            let last = self.anchor(model, from, from_point, Extreme::Last, anchors);
            if let Some(last) = last.task {
                self.link(last, first, min_lag);
            }
            if let Some(fact) = last.fact {
                let window = self.window(first.0, first.1);
                window.earliest = window.earliest.max(fact + min_lag);
            }
        }
        if max_lag < NEVER
            && let Some(last) = self.anchor(model, to, to_point, Extreme::Last, anchors).task
        {
            let first = self.anchor(model, from, from_point, Extreme::First, anchors);
            if let Some(first) = first.task {
                self.link(last, first, -max_lag);
            }
            if let Some(fact) = first.fact {
                let window = self.window(last.0, last.1);
                window.latest = window.latest.min(fact + max_lag);
            }
        }
    }

    fn anchor(&mut self, model: &Model, group: Group, point: Point, extreme: Extreme, anchors: &mut Anchors) -> Anchor {
        match group {
            Group::Operation(operation) => Anchor {
                task: self.task_of[operation as usize].map(|task| (task, point)),
                fact: model.operations[operation as usize].binding_fact().map(|fact| self.local(fact.at(point))),
            },
            Group::Order(order) => *anchors
                .entry((order, point == Point::End, extreme))
                .or_insert_with(|| self.order_anchor(model, order, point, extreme)),
        }
    }

    fn order_anchor(&mut self, model: &Model, order: u32, point: Point, extreme: Extreme) -> Anchor {
        let order = &model.orders[order as usize];
        let facts =
            model.operations[indices(&order.operations)].iter().filter_map(|operation| operation.binding_fact());
        let facts = facts.map(|fact| self.local(fact.at(point)));
        let fact = if extreme == Extreme::First { facts.min() } else { facts.max() };

        let members = &self.task_of[indices(&order.operations)];
        let tasks: Vec<u32> = members.iter().flatten().copied().collect();
        // A fact between two tasks cuts the chain, since nothing links into it.
        let unbroken = members.iter().skip_while(|task| task.is_none()).take(tasks.len()).all(Option::is_some);
        if tasks.len() <= 1 || (order.chained && unbroken) {
            let task = if extreme == Extreme::First { tasks.first() } else { tasks.last() };
            return Anchor { task: task.map(|&task| (task, point)), fact };
        }
        let milestone = self.add_milestone();
        for task in tasks {
            match extreme {
                Extreme::First => self.link((milestone, Point::End), (task, point), 0),
                Extreme::Last => self.link((task, point), (milestone, Point::Start), 0),
            }
        }
        // Its two points coincide; these keep plain precedences finish-to-start.
        Anchor { task: Some((milestone, if extreme == Extreme::First { Point::Start } else { Point::End })), fact }
    }

    fn add_milestone(&mut self) -> u32 {
        self.add_helper(0, self.instance.demands.len())
    }

    /// A link from a task to itself passes through a milestone, so that the solver never sees a loop.
    fn link(&mut self, (from, from_point): (u32, Point), (to, to_point): (u32, Point), lag: Time) {
        if from != to {
            self.instance.links.push(Link { from, from_point, to, to_point, lag });
        } else if lag > 0 || from_point > to_point {
            let milestone = self.add_milestone();
            self.link((from, from_point), (milestone, Point::Start), 0);
            self.link((milestone, Point::End), (to, to_point), lag);
        }
    }
}
