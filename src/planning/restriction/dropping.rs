//! A model without some of its limits.

use super::Restriction::{self, *};
use crate::problem::instance::{ListColumn, NEVER};
use crate::problem::model::{Model, indices};

pub(in crate::planning) fn without<'a>(model: &Model, dropped: impl Iterator<Item = &'a Restriction>) -> Model {
    let mut model = model.clone();
    let mut keeps_precedence = vec![true; model.precedences.len()];
    let mut is_unlimited = vec![false; model.resources.len()];
    let mut is_plentiful = vec![false; model.materials.len()];
    let mut is_in_sequence = vec![false; model.orders.len()];
    for &restriction in dropped {
        match restriction {
            Deadline(order) => model.orders[order].deadline = NEVER,
            LatestEnd(operation) => model.operations[operation].latest_end = NEVER,
            MaxWait(operation) => model.operations[operation].max_wait = NEVER,
            Fixed(operation) => model.operations[operation].fixed.iter_mut().for_each(|fixed| fixed.waived = true),
            NotBefore => model.not_before = 0,
            Release(order) => model.orders[order].release = 0,
            EarliestStart(operation) => model.operations[operation].earliest_start = 0,
            MinWait(operation) => model.operations[operation].min_wait = 0,
            Precedence(index) => keeps_precedence[index] = false,
            OutOfSequence(order) => is_in_sequence[order] = true,
            SameMode(order) => {
                let modes =
                    model.operations[indices(&model.orders[order].operations)].iter().flat_map(|own| own.modes.clone());
                modes.for_each(|mode| model.ways.routings.set(mode, None));
            }
            Material(material) => is_plentiful[material] = true,
            Sticky(group) => {
                model.groups[group].sticky = false;
                model.kept.values_mut().for_each(|kept| kept.members.retain(|own| own.group as usize != group));
            }
            Moves => model.moves.clear(),
            Calendar(resource) => {
                let resource = &mut model.resources[resource];
                if let Some(calendar) = resource.calendar.take() {
                    resource.capacity = model.calendars[calendar as usize].peak(resource.capacity);
                }
            }
            Break(resource, number) => model.resources[resource].breaks[number] = (0, 0),
            Window(resource, number) => {
                model.resources[resource].windows[number].capacity = model.resources[resource].peak
            }
            Setups(resource) => {
                let resource = &mut model.resources[resource];
                (resource.setups, resource.setup_demands) = (None, Vec::new());
            }
            Setters(resource) => model.resources[resource].setup_demands.clear(),
            Blocking(resource) => model.resources[resource].blocking = false,
            HeldInSetup(resource) => model.resources[resource].held_in_setup = false,
            Demands(operation) => {
                let modes = indices(&model.operations[operation].modes);
                model.modes[modes].iter_mut().for_each(|mode| mode.demands.end = mode.demands.start);
            }
            Capacity(resource) => is_unlimited[resource] = true,
        }
    }
    let mut keeps = keeps_precedence.into_iter();
    model.precedences.retain(|_| keeps.next().unwrap_or(true));
    let mut implied = std::mem::take(&mut model.implied);
    implied.retain(|link| !is_in_sequence[model.order_of(link.to) as usize]);
    model.implied = implied;
    if is_plentiful.contains(&true) {
        make_plentiful(&mut model, &is_plentiful);
    }
    for resource in &mut model.resources {
        resource.setup_demands.retain(|demand| !is_unlimited[demand.resource as usize]);
    }
    // A resource that nothing holds restricts nothing: its breaks and setups go with its capacity.
    for mode in &mut model.modes {
        let demands = &mut model.demands[indices(&mode.demands)];
        demands.sort_by_key(|demand| is_unlimited[demand.resource as usize]);
        mode.demands.end -= demands.iter().filter(|demand| is_unlimited[demand.resource as usize]).count() as u32;
    }
    model
}

/// Nothing takes of these materials any longer.
fn make_plentiful(model: &mut Model, is_plentiful: &[bool]) {
    let mut flows = ListColumn::default();
    for mode in 0..model.modes.len() as u32 {
        let kept = model.flows_of(mode).iter().filter(|flow| !is_plentiful[flow.material as usize]);
        kept.for_each(|&flow| flows.push(mode, flow));
    }
    model.ways.flows = flows;
}
