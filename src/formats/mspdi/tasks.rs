//! Tasks. A summary becomes an order, and the tasks directly under it that order's operations.

use std::collections::HashMap;
use std::ops::Range;

use jiff::SignedDuration;

use super::calendars::Calendars;
use super::resources::Resources;
use super::tree::Element;
use super::{Ids, Losses};
use crate::problem::{
    Error, Fixed, Given, Id, Limits, Moment, Operation, Order, Precedence, PrecedenceType, Reference,
};

/// Project allows 65,535 levels, of which nobody uses a hundred.
const DEEPEST_OUTLINE: usize = 100;

pub(super) struct Task<'t, 'x> {
    pub element: &'t Element<'x>,
    /// Of [`Tasks::leaves`]: itself, or those that it sums up. It is empty for a task that is left out.
    pub leaves: Range<usize>,
    pub seconds: i64,
}

#[derive(Default)]
pub(super) struct Tasks<'t, 'x> {
    pub orders: Vec<Order>,
    pub links: Vec<Precedence>,
    pub all: Vec<Task<'t, 'x>>,
    pub by_uid: HashMap<i32, usize>,
    /// Each as its order's index and its own.
    pub leaves: Vec<(usize, usize)>,
    order_ids: Ids,
    operation_ids: Vec<Ids>,
}

/// A summary whose tasks are being read.
struct Parent {
    task: usize,
    level: i32,
    order: Option<usize>,
}

/// Whether a duration or a lag of this format runs through nights and weekends.
pub(super) fn is_elapsed(format: Option<i32>) -> bool {
    format.is_some_and(|format| format % 2 == 0)
}

impl<'t, 'x> Tasks<'t, 'x> {
    pub fn read(
        project: &'t Element<'x>,
        resources: &mut Resources,
        calendars: &mut Calendars<'_, '_>,
        limits: &Limits,
        losses: &mut Losses,
    ) -> Result<Self, Error> {
        let (mut tasks, mut parents) = (Self::default(), Vec::<Parent>::new());
        let is_task = |element: &&Element| !element.is("IsNull") && element.text("OutlineLevel") != Some("0");
        let mut elements = project.list("Tasks").filter(is_task).peekable();
        let level_of = |element: &Element| element.number("OutlineLevel").map(|level| level.unwrap_or(1));
        while let Some(element) = elements.next() {
            let (level, index) = (level_of(element)?, tasks.all.len());
            let uid = element.number("UID")?.ok_or_else(|| element.error("this task has no UID"))?;
            let length = element.parse::<SignedDuration>("Duration", "a duration such as PT8H0M0S")?;
            let seconds = length.map_or(0, |length| length.as_secs());
            tasks.by_uid.insert(uid, index);
            tasks.all.push(Task { element, leaves: tasks.leaves.len()..tasks.leaves.len(), seconds });
            parents.retain(|parent| parent.level < level);
            if elements.peek().map(|next| level_of(next)).transpose()? > Some(level) {
                parents.push(Parent { task: index, level, order: None });
                if parents.len() > DEEPEST_OUTLINE {
                    return Err(Error::TooLarge(format!(
                        "the outline has more than the limit of {DEEPEST_OUTLINE} levels"
                    )));
                }
            } else if matches!(element.text("Active"), Some("0" | "false")) {
                losses.add("Inactive tasks are left out, with their links", element.name());
            } else {
                let mut demands = resources.demands(uid);
                let (own, elapses) = (element.number("CalendarUID")?, is_elapsed(element.number("DurationFormat")?));
                if !demands.is_empty() && (elapses || (calendars.has(own) && element.is("IgnoreResourceCalendar"))) {
                    losses.add("A task that ignores its resources' calendars follows them here", element.name());
                }
                if seconds > 0 && !elapses && (demands.is_empty() || calendars.has(own)) {
                    demands.extend(resources.clock(calendars.id(own, limits, losses)?));
                }
                let operation = Operation { pausable: Some(true), ..Operation::new(element.name(), seconds, demands) };
                tasks.add_leaf(operation, &mut parents, losses)?;
                limits.admit_operations(tasks.leaves.len())?;
            }
        }
        if tasks.leaves.is_empty() {
            return Err(project.error("the project has no tasks"));
        }
        Ok(tasks)
    }

    /// Only an order has a due date, so a task with a deadline is an order of its own.
    fn add_leaf(&mut self, mut operation: Operation, parents: &mut [Parent], losses: &mut Losses) -> Result<(), Error> {
        let own = self.all.len() - 1;
        let element = self.all[own].element;
        let lineage: Vec<usize> = parents.iter().map(|parent| parent.task).chain([own]).collect();
        let dues =
            lineage.iter().map(|&task| self.all[task].element.moment("Deadline")).collect::<Result<Vec<_>, _>>()?;
        let due = dues.into_iter().flatten().min();
        let order = match parents.last_mut().filter(|_| element.text("Deadline").is_none()) {
            Some(parent) => *parent.order.get_or_insert_with(|| self.add_order(parent.task, due)),
            None => self.add_order(own, due),
        };
        if let Some(start) = element.moment("ActualStart")? {
            if element.text("ActualFinish").is_none() {
                losses.add("Tasks under way keep the start and the finish that they have", element.name());
            }
            let end = element.moment("ActualFinish")?.or(element.moment("Finish")?);
            operation.fixed =
                Some(Box::new(Fixed { end: end.as_deref().map(Moment::from), ..Fixed::new(start.as_str()) }));
        } else if element.is("Manual") {
            losses.add("Manually scheduled tasks are planned anew like the others", element.name());
        }
        let (is_done, leaf) = (operation.fixed.is_some(), self.add_operation(order, operation));
        self.leaves.push(leaf);
        for task in lineage {
            self.all[task].leaves.end = self.leaves.len();
            if !is_done {
                self.constrain(leaf, self.all[task].element, task == own, losses)?;
            }
        }
        Ok(())
    }

    fn add_order(&mut self, task: usize, due: Option<String>) -> usize {
        let id = self.order_ids.take(self.all[task].element.name());
        self.orders.push(Order { chained: Some(false), due: due.as_deref().map(Moment::from), ..Order::new(id, []) });
        self.operation_ids.push(Ids::default());
        self.orders.len() - 1
    }

    pub fn add_operation(&mut self, order: usize, operation: Operation) -> (usize, usize) {
        let id = self.operation_ids[order].take(&operation.id).into();
        self.orders[order].operations.push(Operation { id, ..operation });
        (order, self.orders[order].operations.len() - 1)
    }

    pub fn reference(&self, (order, operation): (usize, usize)) -> Reference {
        Reference::operation(self.orders[order].id.clone(), self.orders[order].operations[operation].id.clone())
    }

    /// By the task's own constraint, or by a summary's.
    fn constrain(
        &mut self,
        leaf: (usize, usize),
        element: &Element<'_>,
        is_own: bool,
        losses: &mut Losses,
    ) -> Result<(), Error> {
        let kind = element.number("ConstraintType")?.and_then(|number| CONSTRAINTS.get(usize::try_from(number).ok()?));
        if kind == Some(&Constraint::AsLateAsPossible) {
            losses.add("Tasks that are to be as late as possible are planned early", element.name());
        }
        let Some((&kind, date)) = kind.zip(element.moment("ConstraintDate")?) else { return Ok(()) };
        let operation = &mut self.orders[leaf.0].operations[leaf.1];
        let (name, date) = (operation.id.clone(), date.as_str());
        // Timestamps of one form sort as text.
        let narrow = |limit: &mut Option<Moment>, pick: fn(Id, Id) -> Id| {
            let known = if let Some(Moment(Given::Text(known))) = limit { known.as_str() } else { date };
            *limit = Some(pick(known.into(), date.into()).as_str().into());
        };
        match kind {
            Constraint::StartNoEarlier => narrow(&mut operation.earliest_start, Ord::max),
            Constraint::FinishNoLater | Constraint::MustFinishOn => narrow(&mut operation.latest_end, Ord::min),
            Constraint::MustStartOn if is_own => operation.fixed = Some(Box::new(Fixed::new(date))),
            _ => {}
        }
        // takt limits only the earliest start and the latest end. A milestone carries the other two.
        let milestone = |what| Operation::new::<&str>(format!("{what} of {name}"), 0, []);
        match kind {
            Constraint::FinishNoEarlier | Constraint::MustFinishOn if is_own => {
                let gate = self.add_operation(
                    leaf.0,
                    Operation { earliest_start: Some(date.into()), ..milestone("Earliest finish") },
                );
                self.link(gate, leaf, PrecedenceType::FinishToFinish);
            }
            Constraint::StartNoLater if is_own => {
                let gate = self
                    .add_operation(leaf.0, Operation { latest_end: Some(date.into()), ..milestone("Latest start") });
                self.link(leaf, gate, PrecedenceType::StartToStart);
            }
            _ => {}
        }
        Ok(())
    }

    fn link(&mut self, from: (usize, usize), to: (usize, usize), kind: PrecedenceType) {
        self.links.push(Precedence { kind: Some(kind), ..Precedence::new(self.reference(from), self.reference(to)) });
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Constraint {
    AsSoonAsPossible,
    AsLateAsPossible,
    MustStartOn,
    MustFinishOn,
    StartNoEarlier,
    StartNoLater,
    FinishNoEarlier,
    FinishNoLater,
}

/// By `ConstraintType`.
const CONSTRAINTS: [Constraint; 8] = {
    use Constraint::*;
    [
        AsSoonAsPossible,
        AsLateAsPossible,
        MustStartOn,
        MustFinishOn,
        StartNoEarlier,
        StartNoLater,
        FinishNoEarlier,
        FinishNoLater,
    ]
};
