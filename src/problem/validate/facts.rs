//! What follows from reports of the shop floor: when facts end, which waits have run out, and what orders keep.

use std::collections::HashMap;

use super::{OperationName, Validator};
use crate::problem::Error;
use crate::problem::instance::{NEVER, Point, Time};
use crate::problem::model::{Assignment, Group, Kept, Model, OpenTicks, Opening, Site, indices};

impl Validator<'_> {
    pub(super) fn facts(&mut self) -> Result<(), Error> {
        if !self.model.operations.iter().any(|operation| operation.is_fact()) {
            return Ok(());
        }
        let mut open = OpenTicks::new(&self.limits);
        self.end_work_under_way(&mut open)?;
        end_loads_together(&mut self.model);
        self.follow_sequence()?;
        self.drop_missed_waits(&mut open)?;
        self.drop_missed_lags(&mut open)?;
        (0..self.model.orders.len() as u32).for_each(|order| self.keep_choices(order));
        Ok(())
    }

    fn end_work_under_way(&mut self, open: &mut OpenTicks) -> Result<(), Error> {
        let given = self.problem.orders.iter().flat_map(|order| &order.operations);
        for (index, _) in
            given.enumerate().filter(|(_, own)| own.fixed.as_ref().is_some_and(|fixed| fixed.end.is_none()))
        {
            let model = &self.model;
            let operation = &model.operations[index];
            let Some((fact, fixed)) = operation.fact().zip(operation.fixed.as_ref()) else { continue };
            let (opening, now) = (Opening::Resources(model.demands_of(fact.mode)), model.not_before.max(fact.start));
            let remaining = match fixed.remaining {
                Some(remaining) => remaining,
                None => (fixed.work - open.within(model, opening, (fact.start, now), fixed.work)?).max(1),
            };
            let feeder =
                index.checked_sub(1).map(|before| &model.operations[before]).filter(|before| before.lots() > 1);
            let fed = feeder.and_then(|feeder| feeder.fact()).map_or(now, |feeder| feeder.end);
            let end = open.after(model, opening, now, remaining)?.max(if fact.end > fact.start { fed } else { now });
            set_end(&mut self.model, index, end);
            self.model.operations[index].fixed.iter_mut().for_each(|fixed| fixed.remaining = Some(remaining));
        }
        Ok(())
    }

    fn drop_missed_waits(&mut self, open: &mut OpenTicks) -> Result<(), Error> {
        for index in 1..self.model.operations.len() {
            let model = &self.model;
            let (before, operation) = (&model.operations[index - 1], &model.operations[index]);
            let Some(fact) = before.fact().filter(|_| operation.max_wait < NEVER && !operation.is_fact()) else {
                continue;
            };
            let has_work = model.usable_modes(operation).any(|mode| model.modes[mode as usize].duration > 0);
            let done = if has_work { model.lot_done(before, 1, open)? } else { fact.end };
            let (waiting, most) = (Opening::Calendar(operation.wait_calendar()), operation.max_wait);
            if open.within(model, waiting, (done, model.not_before), most + 1)? > most {
                let (other, (order, position)) =
                    (OperationName::of(self.problem, model, index - 1).1, model.position(index));
                let message =
                    format_args!("its `max_wait` after {other:?} ran out before `not_before`, and is dropped");
                self.warn(format_args!("/problem/orders/{order}/operations/{position}/max_wait"), message);
                self.model.operations[index].max_wait = NEVER;
            }
        }
        Ok(())
    }

    fn drop_missed_lags(&mut self, open: &mut OpenTicks) -> Result<(), Error> {
        // By side and point: the fact with the first, and the first operation that is no fact.
        let mut known: HashMap<(Group, bool), _> = HashMap::new();
        for index in 0..self.model.precedences.len() {
            let (model, link) = (&self.model, self.model.precedences[index]);
            if link.max_lag == NEVER {
                continue;
            }
            let mut members = |side: Group, point: Point| {
                *known.entry((side, point == Point::End)).or_insert_with(|| {
                    let fact = |own: u32| model.operations[own as usize].fact();
                    let points = model.members(side).filter_map(|own| Some((fact(own)?.at(point), own)));
                    (points.min(), model.members(side).find(|&own| fact(own).is_none()))
                })
            };
            let Some(((first, fact), waiting)) =
                members(link.from, link.from_point).0.zip(members(link.to, link.to_point).1)
            else {
                continue;
            };
            let missed_before = match link.calendar {
                None => model.not_before - link.max_lag,
                calendar => open.before(model, Opening::Calendar(calendar), model.not_before, link.max_lag + 1)? + 1,
            };
            if first < missed_before {
                let [fact, waiting] =
                    [fact, waiting].map(|own| OperationName::of(self.problem, model, own as usize).short());
                let message =
                    format_args!("its `max_lag` from {fact} to {waiting} ran out before `not_before`, and is dropped");
                self.warn(format_args!("/problem/precedences/{}/max_lag", link.source), message);
                self.model.precedences[index].missed_before = missed_before;
            }
        }
        Ok(())
    }

    /// The rest of an order takes its latest fact's routing and sticky members, unless it then could not be done.
    fn keep_choices(&mut self, order: u32) {
        let model = &self.model;
        if model.ways.assigned.is_empty() && model.ways.routings.is_empty() {
            return;
        }
        let operations = &model.operations[indices(&model.orders[order as usize].operations)];
        let mut facts: Vec<_> = operations.iter().filter_map(|operation| operation.fact()).collect();
        facts.sort_by_key(|fact| (fact.start, fact.end));
        let routing = facts.iter().rev().find_map(|fact| model.routing_of(fact.mode));
        let mut members: Vec<Assignment> =
            facts.iter().rev().flat_map(|fact| model.assigned_of(fact.mode)).copied().collect();
        members.retain(|own| model.groups[own.group as usize].sticky);
        members.sort_by_key(|own| own.group);
        members.dedup_by_key(|own| own.group);
        let choices = routing
            .map(|routing| (Some(routing), None))
            .into_iter()
            .chain(members.into_iter().map(|own| (None, Some(own))));
        for (routing, member) in choices {
            let before = self.model.kept.get(&order).cloned().unwrap_or_default();
            let members = before.members.iter().copied().chain(member).collect();
            self.model.kept.insert(order, Kept { routing: routing.or(before.routing), members });
            let model = &self.model;
            let is_stuck = |&index: &usize| {
                let (operation, mut modes) = (&model.operations[index], model.operations[index].modes.clone());
                !operation.is_fact()
                    && !modes.any(|mode| model.modes[mode as usize].usable && model.agrees_with_facts(order, mode))
            };
            let Some(stuck) = indices(&model.orders[order as usize].operations).find(is_stuck) else { continue };
            let what =
                member.map_or("mode".to_owned(), |own| format!("member of {:?}", self.id_of(Site::Group(own.group))));
            let message = format_args!(
                "it cannot be done with the {what} that its order's latest fact had, so the rest of the order chooses anew"
            );
            self.warn(format_args!("/problem/orders/{order}/operations/{}", model.position(stuck).1), message);
            self.model.kept.insert(order, before);
        }
    }
}

fn set_end(model: &mut Model, operation: usize, end: Time) {
    if let Some(fixed) = &mut model.operations[operation].fixed {
        fixed.end = Some(end);
        model.modes[fixed.modes.start as usize].duration = end - fixed.start;
    }
}

fn end_loads_together(model: &mut Model) {
    let load = |model: &Model, index: usize| {
        let fact = model.operations[index].fact()?;
        Some(((model.oven_of(fact.mode)?, fact.start), fact.end, index))
    };
    let mut members: Vec<_> = (0..model.operations.len()).filter_map(|index| load(model, index)).collect();
    members.sort_unstable();
    for load in members.chunk_by(|a, b| a.0 == b.0) {
        load.iter().for_each(|&(_, _, index)| set_end(model, index, load[load.len() - 1].1));
    }
}
