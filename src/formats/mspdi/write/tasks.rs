//! Tasks, links and assignments. Each task may start no earlier than planned, so that Project shows the same dates.

use std::collections::{BTreeMap, HashMap};
use std::io;

use jiff::civil::DateTime;

use super::Export;
use super::xml::Xml;
use crate::formats::mspdi::Losses;
use crate::formats::mspdi::links::{KINDS, SECONDS_PER_LAG};
use crate::formats::mspdi::tasks::Constraint;
use crate::problem::instance::Time;
use crate::problem::model::indices;
use crate::problem::{PrecedenceType, Reference};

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
                    links.insert(
                        (uid, uid - 1),
                        (PrecedenceType::FinishToStart, self.model.operations[operation].min_wait),
                    );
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
        for (index, (row, order)) in self.schedule.orders.iter().zip(&self.model.orders).enumerate() {
            let summary = Task {
                uid: self.uid_of_order(index),
                name: &row.id,
                is_summary: true,
                span: (row.start, row.end),
                work: row.end - row.start,
                is_fact: false,
                constraint: self.limit(order.deadline).map(|deadline| (Constraint::FinishNoLater, deadline)),
                deadline: order.due.and_then(|due| self.limit(due)),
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
                };
                self.task(xml, &task, &links)?;
            }
        }
        Ok(())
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
        let rows = self.schedule.rows().iter().enumerate();
        let held = rows.flat_map(|(index, row)| row.demands.iter().map(move |demand| (index, row, demand)));
        for (uid, (index, row, (resource, amount))) in (1_usize..).zip(held) {
            let (work, is_done) = (self.length(row.work(), amount), self.model.operations[index].is_fact());
            let part = |counts: bool| if counts { work.clone() } else { self.length(0, 0) };
            xml.parent("Assignment", |xml| {
                xml.leaf("UID", uid)?;
                xml.leaf("TaskUID", self.uid_of_operation(index))?;
                xml.optional("ResourceUID", resources.get(resource))?;
                xml.leaf("ActualWork", part(is_done))?;
                xml.leaf("Finish", self.local(row.end)?)?;
                xml.leaf("RemainingWork", part(!is_done))?;
                xml.leaf("Start", self.local(row.start)?)?;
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
