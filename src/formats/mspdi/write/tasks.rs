//! Tasks, links and assignments. Each task may start no earlier than planned, so that Project shows the same dates.

use std::collections::{BTreeMap, HashMap};
use std::io;

use jiff::civil::DateTime;

use super::Export;
use super::xml::Xml;
use crate::formats::export::{Loads, cells};
use crate::formats::mspdi::Losses;
use crate::formats::mspdi::links::{KINDS, SECONDS_PER_LAG};
use crate::formats::mspdi::tasks::Constraint;
use crate::problem::instance::Time;
use crate::problem::model::indices;
use crate::problem::{PrecedenceType, Reference};
use crate::schedule::{ScheduledChangeover, ScheduledOperation};

const IN_HOURS: u8 = 5;
const IN_ELAPSED_MINUTES: u8 = 4;
/// The type of task whose duration is counted in its resources' working time.
const FIXED_UNITS: u8 = 0;

/// By the UIDs of successor and predecessor, since Project takes one link for each pair.
type Links = BTreeMap<(usize, usize), (PrecedenceType, Time)>;

struct Task<'a> {
    uid: usize,
    name: &'a str,
    is_summary: bool,
    span: (Time, Time),
    work: Time,
    is_fact: bool,
    constraint: Option<(Constraint, DateTime)>,
    deadline: Option<DateTime>,
    notes: String,
}

impl Export<'_> {
    /// An order's summary stands before its operations.
    fn uid_of_order(&self, order: usize) -> usize {
        indices(&self.model.orders[order].operations).start + order + 1
    }

    fn uid_of_operation(&self, operation: usize) -> usize {
        operation + self.model.position(operation).0 + 2
    }

    pub(super) fn links(&self, losses: &mut Losses) -> Links {
        let (mut links, mut uids) = (Links::new(), HashMap::new());
        for (index, (given, order)) in self.problem.orders.iter().zip(&self.model.orders).enumerate() {
            uids.insert((&given.id, None), self.uid_of_order(index));
            for (position, (step, operation)) in given.operations.iter().zip(indices(&order.operations)).enumerate() {
                let uid = self.uid_of_operation(operation);
                uids.insert((&given.id, Some(&step.id)), uid);
                if position > 0 && given.chained != Some(false) {
                    let overlaps = self.model.operations[operation - 1].lots() > 1;
                    let kind = if overlaps { PrecedenceType::StartToStart } else { PrecedenceType::FinishToStart };
                    links.insert((uid, uid - 1), (kind, self.model.operations[operation].min_wait));
                }
            }
        }
        for (given, link) in self.problem.precedences.iter().zip(&self.model.precedences) {
            let uid = |end: &Reference| uids.get(&(&end.order, end.operation.as_ref())).copied();
            let Some((from, to)) = uid(&given.from).zip(uid(&given.to)) else { continue };
            let is_to_own_summary =
                given.from.order == given.to.order && (given.from.operation.is_none() || given.to.operation.is_none());
            if from == to || is_to_own_summary || links.contains_key(&(to, from)) || links.contains_key(&(from, to)) {
                losses.add("Project takes one link between two tasks, so further ones are left out", &given.to.order);
            } else {
                links.insert((to, from), (given.kind.unwrap_or_default(), link.min_lag));
            }
        }
        links
    }

    pub(super) fn tasks(&self, xml: &mut Xml<'_>) -> io::Result<()> {
        let links = self.links(&mut Losses::default());
        let loads = Loads::of(self.schedule);
        for (index, (row, order)) in
            self.schedule.orders.iter().filter(|order| !order.rejected).zip(&self.model.orders).enumerate()
        {
            let summary = Task {
                uid: self.uid_of_order(index),
                name: &row.id,
                is_summary: true,
                span: (row.start, row.end),
                work: row.end - row.start,
                is_fact: false,
                constraint: self.limit(order.deadline).map(|deadline| (Constraint::FinishNoLater, deadline)),
                deadline: order.due.and_then(|due| self.limit(due)),
                notes: String::new(),
            };
            self.task(xml, &summary, &links)?;
            for number in indices(&order.operations) {
                let (row, operation) = (&self.schedule.rows()[number], &self.model.operations[number]);
                let kind = if operation.fixed.is_some() { Constraint::MustStartOn } else { Constraint::StartNoEarlier };
                let task = Task {
                    uid: self.uid_of_operation(number),
                    name: &row.operation,
                    is_summary: false,
                    span: (row.start, row.end),
                    work: row.work(),
                    is_fact: operation.is_fact(),
                    constraint: Some((kind, self.local(row.start)?)),
                    deadline: None,
                    notes: cells::details(row, loads.name(row), |tick| self.clock.show(tick)),
                };
                self.task(xml, &task, &links)?;
            }
        }
        self.changeover_tasks(xml)
    }

    /// Each with its UID. Their summary comes after the last order.
    fn changeovers(&self) -> impl Iterator<Item = (usize, &ScheduledOperation, &ScheduledChangeover)> + Clone {
        let all = self.schedule.rows().iter().flat_map(|row| row.changeovers.iter().map(move |own| (row, own)));
        let first = self.model.operations.len() + self.model.orders.len() + 2;
        (first..).zip(all).map(|(uid, (row, changeover))| (uid, row, changeover))
    }

    /// A setter's work is work in Project too.
    fn changeover_tasks(&self, xml: &mut Xml<'_>) -> io::Result<()> {
        let task = |uid, name, span: (Time, Time)| Task {
            uid,
            name,
            is_summary: true,
            span,
            work: span.1 - span.0,
            is_fact: false,
            constraint: None,
            deadline: None,
            notes: String::new(),
        };
        let spans = self.changeovers().map(|(uid, _, own)| (uid, own.start, own.end));
        let Some((first, start, end)) = spans.reduce(|a, b| (a.0, a.1.min(b.1), a.2.max(b.2))) else { return Ok(()) };
        self.task(xml, &task(first - 1, "Changeovers", (start, end)), &Links::new())?;
        for (uid, row, changeover) in self.changeovers() {
            let name = format!("{} for {} {}", changeover.resource, row.order, row.operation);
            let own = Task {
                name: &name,
                is_summary: false,
                work: Self::work_of(row, changeover),
                constraint: Some((Constraint::StartNoEarlier, self.local(changeover.start)?)),
                ..task(uid, "", (changeover.start, changeover.end))
            };
            self.task(xml, &own, &Links::new())?;
        }
        Ok(())
    }

    /// A row tells only its longest setup, and no changeover takes more than its span.
    fn work_of(row: &ScheduledOperation, changeover: &ScheduledChangeover) -> Time {
        row.setup.unwrap_or(0).min(changeover.end - changeover.start)
    }

    fn task(&self, xml: &mut Xml<'_>, task: &Task<'_>, links: &Links) -> io::Result<()> {
        let (start, finish) = (self.local(task.span.0)?, self.local(task.span.1)?);
        xml.parent("Task", |xml| {
            xml.leaf("UID", task.uid)?;
            xml.leaf("ID", task.uid)?;
            xml.leaf("Name", task.name)?;
            xml.leaf("Manual", 0)?;
            xml.leaf("Type", FIXED_UNITS)?;
            xml.leaf("OutlineLevel", if task.is_summary { 1 } else { 2 })?;
            xml.leaf("Start", start)?;
            xml.leaf("Finish", finish)?;
            xml.leaf("Duration", self.length(task.work, 1))?;
            xml.leaf("DurationFormat", IN_HOURS)?;
            xml.leaf("Milestone", u8::from(task.work == 0))?;
            xml.leaf("Summary", u8::from(task.is_summary))?;
            xml.optional("PercentComplete", task.is_fact.then_some(100))?;
            xml.optional("ActualStart", task.is_fact.then_some(start))?;
            xml.optional("ActualFinish", task.is_fact.then_some(finish))?;
            xml.leaf("ActualDuration", self.length(task.work, task.is_fact.into()))?;
            xml.leaf("RemainingDuration", self.length(task.work, (!task.is_fact).into()))?;
            xml.leaf("ConstraintType", task.constraint.map_or(Constraint::AsSoonAsPossible, |given| given.0) as u8)?;
            xml.optional("ConstraintDate", task.constraint.map(|given| given.1))?;
            xml.optional("Deadline", task.deadline)?;
            xml.optional("Notes", Some(&task.notes).filter(|notes| !notes.is_empty()))?;
            links.range((task.uid, 0)..(task.uid + 1, 0)).try_for_each(|(&(_, from), &(kind, lag))| {
                xml.parent("PredecessorLink", |xml| {
                    xml.leaf("PredecessorUID", from)?;
                    xml.optional("Type", KINDS.iter().position(|&known| known == kind))?;
                    xml.leaf("LinkLag", lag.saturating_mul(self.unit.seconds()).div_euclid(SECONDS_PER_LAG))?;
                    xml.leaf("LagFormat", IN_ELAPSED_MINUTES)
                })
            })
        })
    }

    pub(super) fn assignments(&self, xml: &mut Xml<'_>) -> io::Result<()> {
        let resources: HashMap<_, usize> =
            self.problem.resources.iter().map(|resource| &resource.id).zip(1..).collect();
        let operations =
            self.schedule.rows().iter().zip(&self.model.operations).enumerate().map(|(index, (row, own))| {
                (&row.demands, (self.uid_of_operation(index), (row.start, row.end), row.work(), own.is_fact()))
            });
        let changeovers = self
            .changeovers()
            .map(|(uid, row, own)| (&own.demands, (uid, (own.start, own.end), Self::work_of(row, own), false)));
        let held =
            operations.chain(changeovers).flat_map(|(demands, task)| demands.iter().map(move |demand| (task, demand)));
        // Work of duration 0 may name a group, which is no resource.
        let held = held.filter_map(|(task, (id, amount))| Some((task, resources.get(id)?, amount)));
        for (uid, ((task, (start, end), work, is_done), resource, amount)) in (1_usize..).zip(held) {
            let work = self.length(work, amount);
            let part = |counts: bool| if counts { work.clone() } else { self.length(0, 0) };
            xml.parent("Assignment", |xml| {
                xml.leaf("UID", uid)?;
                xml.leaf("TaskUID", task)?;
                xml.leaf("ResourceUID", resource)?;
                xml.leaf("ActualWork", part(is_done))?;
                xml.leaf("Finish", self.local(end)?)?;
                xml.leaf("RemainingWork", part(!is_done))?;
                xml.leaf("Start", self.local(start)?)?;
                xml.leaf("Units", amount)?;
                xml.leaf("Work", &work)
            })?;
        }
        Ok(())
    }

    fn length(&self, ticks: Time, times: i64) -> String {
        let seconds = (i128::from(ticks) * i128::from(times)).saturating_mul(self.unit.seconds().into());
        format!("PT{}H{}M{}S", seconds / 3600, seconds / 60 % 60, seconds % 60)
    }
}
