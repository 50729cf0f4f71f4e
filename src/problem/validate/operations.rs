//! Operations.

use std::collections::HashMap;

use super::ways::Circumstances;
use super::work::Exact;
use super::{Place, Role, Sign, Validator};
use crate::problem::instance::{NEVER, NO_FAMILY, Time};
use crate::problem::model::{self, Details, Planned};
use crate::problem::{Error, Mode, Operation, Order};

const MOST_LOTS: i64 = 1000;
/// Looking at a member costs this much less than the entries that the limit on expansion has in mind.
const STEPS_PER_ENTRY: usize = 20;

/// What an operation takes from its order.
pub(super) struct Setting<'s> {
    pub order: &'s Order,
    pub index: u32,
    pub quantity: Exact,
    /// Whether it has an operation before it, and one after it, in a chain.
    pub follows: bool,
    pub is_followed: bool,
    /// Under `same_mode`, a number for each mode id.
    pub routings: &'s HashMap<&'s str, u32>,
}

impl<'a> Validator<'a> {
    pub(super) fn operation(
        &mut self,
        operation: &'a Operation,
        setting: &Setting<'_>,
        place: Place<'_>,
    ) -> Result<(), Error> {
        self.id(&operation.id, place, "id");
        let (first_mode, fixed) = (self.model.modes.len() as u32, self.modes(operation, setting, place)?);
        let (min_wait, max_wait) = self.waits(operation, setting.follows, place);
        if let Some(family) = &operation.family {
            self.id(family, place, "family");
        }
        let resolved = model::Operation {
            order: setting.index,
            modes: first_mode..self.model.modes.len() as u32,
            family: operation.family.as_ref().map_or(NO_FAMILY, |family| self.family(family)),
            pausable: operation.pausable.unwrap_or(false),
            min_wait,
            max_wait,
            earliest_start: self.optional(&operation.earliest_start, Role::Start, place, "earliest_start").unwrap_or(0),
            latest_end: self.optional(&operation.latest_end, Role::Limit, place, "latest_end").unwrap_or(NEVER),
            fixed: fixed.map(Box::new),
            details: operation.details.is_allocated().then(|| self.details(operation, setting, place)).flatten(),
        };
        if operation.family.is_none() {
            self.needs_no_family(&resolved, place);
        }
        if operation.fixed.as_ref().is_none_or(|fixed| !fixed.is_fact()) {
            self.fit_to_capacity(&resolved, operation, place);
        }
        self.model.operations.push(resolved);
        Ok(())
    }

    /// Adds its ways to the model, and says which of them it is fixed to.
    pub(super) fn modes(
        &mut self,
        operation: &Operation,
        setting: &Setting<'_>,
        place: Place<'_>,
    ) -> Result<Option<model::Fixed>, Error> {
        let (at_fixed, at_planned) = (format_args!("{place}/fixed"), format_args!("{place}/planned"));
        let mut fixed = operation.fixed.as_ref().and_then(|fixed| self.fixed(fixed, at_fixed));
        let span = fixed.as_ref().and_then(|fixed| Some(fixed.end? - fixed.start));
        self.admit_product(operation, setting.order)?;
        let recipes = self.recipes(operation, setting.quantity, place);
        let (mut ways, are_all) = self.ways(&recipes, span, setting.order, operation);
        self.limits.admit_expansion(self.model.modes.len() + ways.len(), "modes")?;
        if !are_all && span.is_none() {
            let abridged = (self.model.operations.len() as u32, self.least_work(&recipes));
            self.model.ways.abridged.push(abridged);
        }
        let planned = operation.details.planned.as_ref();
        let planned = planned.map(|own| self.wish((&own.mode, &own.assigned), operation, &recipes, at_planned));
        if let Some(planned) = &planned {
            planned.gather(&mut ways);
        }
        if let Some(given) = &operation.fixed {
            let faults = self.fault_count;
            let wish = self.wish((&given.mode, &given.assigned), operation, &recipes, at_fixed);
            let (fitting, first) = match self.fault_count == faults {
                true => (self.fixed_ways(wish, &mut ways, given.is_fact(), at_fixed), self.model.modes.len() as u32),
                false => (0..ways.len() as u32, self.model.modes.len() as u32),
            };
            fixed.iter_mut().for_each(|fixed| fixed.modes = first + fitting.start..first + fitting.end);
        }
        let routings: Vec<u32> =
            operation.modes.iter().map_while(|mode| setting.routings.get(mode.id.as_str())).copied().collect();
        let (given, mut is_countable) = (Circumstances { planned: planned.as_ref(), span, routings: &routings }, true);
        for way in &ways {
            let (mode, recipe) = (self.model.modes.len() as u32, &recipes[way.position as usize]);
            let work = self.add_way(recipe, way, &given);
            is_countable &= work.is_ok();
            if let Some(fixed) = fixed.as_mut().filter(|fixed| fixed.modes.start == mode) {
                fixed.work = fixed.remaining.filter(|_| recipe.work.is_none()).or(work.ok()).unwrap_or(0);
            }
            self.limits.admit_expansion(self.model.demands.len(), "demands")?;
        }
        if !is_countable {
            self.fault(place, "its work or its cost is more than takt can count: use fewer decimals, or coarser units");
        }
        Ok(fixed)
    }

    /// Refuses before the work is done, where a small operation multiplies into a great deal.
    fn admit_product(&mut self, operation: &Operation, order: &Order) -> Result<(), Error> {
        let is_plain = |mode: &Mode| !mode.details.is_allocated();
        if self.model.groups.is_empty() && !operation.details.is_allocated() && operation.modes.iter().all(is_plain) {
            return Ok(());
        }
        let shared = &*operation.details;
        let inherited = shared.consumes.0.len() + shared.produces.0.len() + shared.setup.0.len();
        let modes = operation.modes.iter().map(|mode| (&mode.demands, &*mode.details));
        let own =
            modes.map(|(demands, own)| (demands, own.consumes.0.len() + own.produces.0.len(), own.setup.as_ref()));
        for (demands, flows, setups) in own.chain([(&operation.demands, 0, None)]) {
            let groups = demands.iter().filter_map(|(id, _)| self.names.group(id));
            let sizes = groups.map(|group| self.model.groups[group as usize].members.len().max(1));
            let (product, largest, members) =
                sizes.fold((1_usize, 1, 0), |all, size| (all.0.saturating_mul(size), size.max(all.1), all.2 + size));
            let (ways, held) = (product.min(self.most_combinations.max(largest)), demands.as_slice().len());
            let setups = setups.unwrap_or(&shared.setup).0.len();
            self.entries = self.entries.saturating_add(ways.saturating_mul(held.max(inherited + flows)));
            let searched = if ways < product { order.operations.len() } else { 0 };
            self.steps = self.steps.saturating_add((ways * held + members).saturating_mul(1 + setups) + searched);
        }
        self.limits.admit_expansion(
            self.entries.max(self.steps / STEPS_PER_ENTRY),
            "demands and materials, counted for each mode and each combination of members",
        )
    }

    fn details(&mut self, operation: &Operation, setting: &Setting<'_>, place: Place<'_>) -> Option<Box<Details>> {
        let given = &*operation.details;
        let planned = given.planned.as_ref().and_then(|planned| {
            let place = format_args!("{place}/planned");
            let setup_start = self.optional(&planned.setup_start, Role::Start, place, "setup_start");
            Some(Planned {
                start: self.instant(&planned.start, Role::Start, place, "start")?,
                setup_start,
                is_frozen: false,
            })
        });
        let lots = given.transfer_lots.filter(|&lots| {
            let place = format_args!("{place}/transfer_lots");
            if !(1..=MOST_LOTS).contains(&lots) {
                self.fault(place, format_args!("`transfer_lots` is {lots}: it must be from 1 to {MOST_LOTS}"));
            } else if !setting.is_followed {
                self.warn(place, "`transfer_lots` is ignored, since no operation follows it in a chained order");
            }
            setting.is_followed && (2..=MOST_LOTS).contains(&lots)
        });
        let wait_calendar = self.calendar_named(&given.wait_calendar, place, "wait_calendar");
        let waits = operation.min_wait.is_some() || operation.max_wait.is_some();
        let details =
            Details { planned, wait_calendar: wait_calendar.filter(|_| waits), lots: lots.map(|lots| lots as u32) };
        (details != Details::default()).then(|| Box::new(details))
    }

    fn waits(&mut self, operation: &Operation, follows: bool, place: Place<'_>) -> (Time, Time) {
        let given = [(&operation.min_wait, "min_wait"), (&operation.max_wait, "max_wait")];
        let (least, most) = self.range(given, Sign::NotNegative, place).unwrap_or((0, NEVER));
        for (field, given) in [("min_wait", least > 0), ("max_wait", most < NEVER)] {
            if given && !follows {
                let message = format_args!("`{field}` needs a previous operation in a chained order");
                self.fault(format_args!("{place}/{field}"), message);
            }
        }
        (least, most)
    }

    fn needs_no_family(&mut self, operation: &model::Operation, place: Place<'_>) {
        let mut held = operation.allowed_modes().flat_map(|mode| self.model.demands_of(mode));
        let with_setups = held.find(|demand| self.needs_families[demand.resource as usize]);
        if let Some(resource) = with_setups.map(|demand| &self.problem.resources[demand.resource as usize].id) {
            self.fault(
                format_args!("{place}/family"),
                format_args!("it needs a `family`, because {resource:?} has setups"),
            );
        }
    }
}
