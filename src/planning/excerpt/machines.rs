//! The work that stays, as stand-ins on the resources that an excerpt's orders may use.

use std::collections::{BTreeMap, BTreeSet};

use super::{Excerpt, StandIn, Staying};
use crate::planning::occupancy::{Hold, Purpose};
use crate::problem::instance::{Demand, NEVER, NO_FAMILY, Time};
use crate::problem::model::{OpenTicks, Opening};
use crate::problem::{Error, Limits};

/// Each load that may be joined is a task of the search, so only the earliest are offered.
const MOST_JOINABLE_LOADS: usize = 40;

/// The least that any of the excerpt's work wants of a resource.
struct Wanted {
    duration: Time,
    amount: i64,
    families: BTreeSet<u32>,
}

impl Excerpt<'_, '_> {
    pub(super) fn occupy_machines(&mut self, limits: &Limits) -> Result<(), Error> {
        let (mut open, now) = (OpenTicks::new(limits), self.part.model.not_before);
        for (resource, wanted) in self.wanted() {
            let given = &self.plan.model.resources[resource as usize];
            let holds = self.occupancy.holds(resource).iter().filter(|hold| self.stays(hold.operation));
            let holds: Vec<Hold> = holds.filter(|hold| hold.purpose != Purpose::Setup).copied().collect();
            let mut stand_ins = if given.batch || given.setups.is_some() {
                self.visits(resource, &holds, &wanted, &mut open)?
            } else {
                let plain = |hold: &Hold| {
                    let demand = Demand { resource, amount: hold.amount };
                    StandIn { span: hold.span, demand, family: NO_FAMILY, is_joinable: false }
                };
                holds.iter().map(plain).collect()
            };
            // Of the past, only the last counts, for its family.
            let last = stand_ins.iter().map(|it| it.span.1).filter(|&end| end <= now).max();
            stand_ins.retain(|it| it.span.1 > now || Some(it.span.1) == last);
            stand_ins.dedup_by(|next, before| {
                let is_full = |it: &StandIn| !it.is_joinable && it.demand.amount + wanted.amount > given.peak;
                let joins = is_full(before) && is_full(next) && next.span.0 - before.span.1.max(now) < wanted.duration;
                if joins && next.span.1 > before.span.1 {
                    (before.span.1, before.family) = (next.span.1, next.family);
                }
                joins
            });
            stand_ins.iter().for_each(|stand_in| stand_in.add_to(&mut self.part.model));
        }
        Ok(())
    }

    /// By resource, those that set up the others included.
    fn wanted(&self) -> BTreeMap<u32, Wanted> {
        let (model, mut all) = (&self.part.model, BTreeMap::new());
        let mut want = |demand: &Demand, duration: Time, family: u32| {
            let fresh = || Wanted { duration, amount: demand.amount, families: BTreeSet::new() };
            let wanted = all.entry(demand.resource).or_insert_with(fresh);
            (wanted.duration, wanted.amount) = (wanted.duration.min(duration), wanted.amount.min(demand.amount));
            wanted.families.insert(family);
        };
        for operation in &model.operations {
            for mode in operation.allowed_modes() {
                for demand in model.demands_of(mode) {
                    // Fixed work may lie in any gap.
                    let duration = if operation.fixed.is_some() { 0 } else { model.modes[mode as usize].duration };
                    want(demand, duration, operation.family);
                    model.resources[demand.resource as usize]
                        .setup_demands
                        .iter()
                        .for_each(|it| want(it, 1, NO_FAMILY));
                }
            }
        }
        all
    }

    /// On a machine that has one family at a time. Each visit also takes the time for the setup that the excerpt's work
    /// would make it need.
    fn visits(
        &self,
        resource: u32,
        holds: &[Hold],
        wanted: &Wanted,
        open: &mut OpenTicks,
    ) -> Result<Vec<StandIn>, Error> {
        let (model, runs, now) = (&self.plan.model, &self.plan.timetable.runs, self.part.model.not_before);
        let machine = &model.resources[resource as usize];
        let whole = Demand { resource, amount: machine.peak };
        let mut offers = match self.staying {
            Staying::WholePlan { joins_loads: false } => 0,
            _ => MOST_JOINABLE_LOADS * usize::from(machine.batch),
        };
        let (mut stand_ins, mut free) = (Vec::new(), -NEVER);
        for load in holds.chunk_by(|one, other| machine.batch && one.span.0 == other.span.0) {
            let (first, start) = (&model.operations[load[0].operation], runs[load[0].operation].start);
            let end = load.iter().map(|hold| hold.span.1).fold(start, Time::max);
            let is_ahead = start >= now && load.iter().all(|hold| !model.operations[hold.operation].is_fact());
            let from = if is_ahead { self.reserved_from(resource, load, wanted, open)?.max(free) } else { start };
            let (from, family) = (from.min(load[0].span.0), first.family);
            let amount = load.iter().fold(0, |sum: i64, hold| sum.saturating_add(hold.amount));
            let has_room = amount.saturating_add(wanted.amount) <= machine.peak && wanted.duration <= end - start;
            if offers > 0 && is_ahead && has_room && wanted.families.contains(&family) {
                offers -= 1;
                stand_ins.extend((from < start).then_some(StandIn {
                    span: (from, start),
                    demand: whole,
                    family,
                    is_joinable: false,
                }));
                stand_ins.push(StandIn {
                    span: (start, end),
                    demand: Demand { resource, amount },
                    family,
                    is_joinable: true,
                });
            } else {
                stand_ins.push(StandIn { span: (from, end), demand: whole, family, is_joinable: false });
            }
            free = free.max(end);
        }
        Ok(stand_ins)
    }

    /// The tick by which the excerpt's work must have left, for a load or an operation that follows it. Where nothing
    /// may come before it, that is before `now`.
    fn reserved_from(
        &self,
        resource: u32,
        load: &[Hold],
        wanted: &Wanted,
        open: &mut OpenTicks,
    ) -> Result<Time, Error> {
        let (model, runs) = (&self.plan.model, &self.plan.timetable.runs);
        let (machine, start) = (&model.resources[resource as usize], runs[load[0].operation].start);
        let need_after = |&family: &u32| {
            let before = Some(family).filter(|&family| family != NO_FAMILY);
            let of = |hold: &Hold| {
                model.setup_before(resource, before, &model.operations[hold.operation], runs[hold.operation].mode)
            };
            load.iter().map(of).fold(0, Time::max)
        };
        let mut needs = wanted.families.iter().map(need_after);
        let setups = || load.iter().flat_map(|hold| self.occupancy.setups_of(hold.operation));
        let planned = setups().find(|setup| setup.resource == resource);
        let (planned_from, planned_ticks) = planned.map_or((start, 0), |setup| (setup.span.0, setup.ticks));
        let never = self.part.model.not_before.min(start) - 1;
        let is_whole = self.staying != Staying::FixedWork;
        // A setter's work is part of the plan, and must stay as it is.
        if is_whole && !machine.setup_demands.is_empty() {
            return Ok(if needs.all(|need| need == planned_ticks) { planned_from } else { never });
        }
        let only = [Demand { resource, amount: 1 }];
        let from = open.before(model, Opening::Resources(&only), start, needs.fold(0, Time::max))?;
        // A longer setup would hold a tool from an earlier tick.
        let has_tool = load.iter().any(|hold| model.resources_of(runs[hold.operation].mode).any(|it| it.held_in_setup));
        if is_whole && has_tool && from < setups().map(|setup| setup.span.0).fold(start, Time::min) {
            return Ok(never);
        }
        // A load that is pinned for joining must find its setup done.
        Ok(if machine.batch { from.min(planned_from) } else { from })
    }
}
