//! Which operations are held as planned: by `freeze_until`, or because their setup has begun.

use super::{Role, Validator};
use crate::problem::Error;
use crate::problem::instance::{Demand, NEVER, NO_FAMILY, Time};
use crate::problem::model::{Model, OpenTicks, Opening, Operation};

impl Validator<'_> {
    /// `None` where there is none.
    pub(super) fn freeze_until(&mut self) -> Option<Time> {
        self.optional(&self.problem.freeze_until, Role::Start, format_args!("/problem"), "freeze_until")
    }

    pub(super) fn freeze(&mut self, until: Option<Time>) -> Result<(), Error> {
        let setup_starts =
            until.map(|until| setup_starts(&self.model, until, &mut OpenTicks::new(&self.limits))).transpose()?;
        let (until, now) = (until.unwrap_or(-NEVER), self.model.not_before);
        for (index, operation) in self.model.operations.iter_mut().enumerate().filter(|(_, own)| own.fixed.is_none()) {
            let Some(planned) = operation.details.as_mut().and_then(|details| details.planned.as_mut()) else {
                continue;
            };
            let setup_start =
                planned.setup_start.or(setup_starts.as_ref().map(|starts| starts[index])).unwrap_or(NEVER);
            let has_begun = planned.setup_start.is_some_and(|begun| begun < now && now <= planned.start);
            planned.is_frozen = has_begun || planned.start.min(setup_start) < until;
        }
        Ok(())
    }
}

/// Where it is fixed, or else planned.
fn place(model: &Model, operation: &Operation) -> Option<(Time, u32)> {
    let start =
        operation.fixed.as_ref().map(|fixed| fixed.start).or(operation.planned().map(|planned| planned.start))?;
    let mut modes = operation.allowed_modes();
    Some((start, modes.clone().find(|&mode| model.modes[mode as usize].is_as_planned).or(modes.next())?))
}

/// By operation: when its setups begin in the planned sequences, each done as late as it can be. It is worked out only
/// for the first load on each machine that starts from `until` on.
fn setup_starts(model: &Model, until: Time, open: &mut OpenTicks) -> Result<Vec<Time>, Error> {
    let mut visits = Vec::new();
    for (index, operation) in model.operations.iter().enumerate() {
        let Some((start, mode)) = place(model, operation) else { continue };
        let held = model.demands_of(mode).iter().map(|demand| demand.resource);
        visits.extend(
            held.filter(|&own| model.resources[own as usize].setups.is_some()).map(|own| (own, start, index, mode)),
        );
    }
    visits.sort_unstable();
    let mut starts = vec![NEVER; model.operations.len()];
    for visits in visits.chunk_by(|a, b| a.0 == b.0) {
        let (resource, (before, after)) =
            (visits[0].0, visits.split_at(visits.partition_point(|visit| visit.1 < until)));
        let Some(load) = after.chunk_by(|a, b| a.1 == b.1).next() else { continue };
        let machine = &model.resources[resource as usize];
        let family = match before.last() {
            Some(&(_, _, last, _)) => Some(model.operations[last].family).filter(|&family| family != NO_FAMILY),
            None => machine.setups.as_ref().and_then(|setups| setups.initial_family),
        };
        let ticks =
            load.iter().map(|&(_, _, own, mode)| model.setup_before(resource, family, &model.operations[own], mode));
        let needed: Vec<Demand> =
            machine.setup_demands.iter().copied().chain([Demand { resource, amount: 1 }]).collect();
        let begin = open.before(model, Opening::Resources(&needed), load[0].1, ticks.max().unwrap_or(0))?;
        load.iter().for_each(|&(_, _, own, _)| starts[own] = begin.min(starts[own]));
    }
    Ok(starts)
}
