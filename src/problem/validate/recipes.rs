//! Each mode of an operation as the request gives it, before its groups get members.

use super::names::duplicates;
use super::work::Exact;
use super::{Place, Role, Validator, escape};
use crate::problem::clock::SECOND;
use crate::problem::duration::Duration;
use crate::problem::instance::{Flow, Time};
use crate::problem::model::{LARGEST, Site};
use crate::problem::{Demands, Given, Id, Length, Operation, SetupTimes};

pub(super) struct Recipe {
    /// `None` where it is not given or at fault.
    pub work: Option<Exact>,
    /// Resources and groups, without amounts of 0.
    pub demands: Vec<(Site, i64)>,
    pub setups: Vec<(Site, Time)>,
    pub flows: Vec<Flow>,
    pub cost: i64,
}

impl Validator<'_> {
    /// One a mode, or one for an operation without modes. `quantity` is its order's.
    pub(super) fn recipes(&mut self, operation: &Operation, quantity: Exact, place: Place<'_>) -> Vec<Recipe> {
        let (details, fixed) = (&*operation.details, operation.fixed.as_deref());
        let quantity = details.quantity.as_ref().map_or(quantity, |own| self.decimal(own, place, "quantity"));
        let pieces = details.per_piece.as_ref().map(|each| self.pieces(each, quantity, place));
        let mut flows = Vec::new();
        if operation.details.is_allocated() {
            self.add_flows(&mut flows, [&details.consumes, &details.produces], place);
        }
        let is_over = fixed.is_some_and(|fixed| fixed.end.is_some());
        if operation.modes.is_empty() {
            let has_length = is_over || fixed.is_some_and(|fixed| fixed.remaining.is_some());
            if operation.duration.is_none() && pieces.is_none() && !has_length {
                self.fault(format_args!("{place}/duration"), "it needs a `duration`, or `modes`");
            }
            let mut recipe = self.recipe(operation.duration.as_ref(), pieces, &operation.demands, is_over, place);
            (recipe.setups, recipe.flows) = (self.own_setups(&details.setup, &recipe.demands, place), flows);
            return vec![recipe];
        }
        if operation.duration.is_some() || !operation.demands.is_empty() {
            let message = "it has both `modes` and its own `duration` or `demands`; put those in each mode";
            self.fault(format_args!("{place}/modes"), message);
        }
        let mut recipes = Vec::with_capacity(operation.modes.len());
        for (index, mode) in operation.modes.iter().enumerate() {
            let (place, own) = (format_args!("{place}/modes/{index}"), &*mode.details);
            self.id(&mode.id, place, "id");
            let pieces = own.per_piece.as_ref().map(|each| self.pieces(each, quantity, place)).or(pieces);
            let mut recipe = self.recipe(Some(&mode.duration), pieces, &mode.demands, is_over, place);
            recipe.flows.clone_from(&flows);
            if mode.details.is_allocated() {
                self.add_flows(&mut recipe.flows, [&own.consumes, &own.produces], place);
                recipe.setups =
                    own.setup.as_ref().map_or(Vec::new(), |own| self.own_setups(own, &recipe.demands, place));
                recipe.cost = self.amount(own.cost.unwrap_or(0), place, "cost");
            }
            recipes.push(recipe);
        }
        for index in duplicates(&operation.modes, |mode| &mode.id) {
            self.fault(format_args!("{place}/modes/{index}/id"), "duplicate id: an earlier mode has it too");
        }
        if !details.setup.is_empty() {
            let demands: Vec<_> = recipes.iter().flat_map(|recipe| &recipe.demands).copied().collect();
            let setups = self.own_setups(&details.setup, &demands, place);
            let heirs = recipes.iter_mut().zip(&operation.modes).filter(|(_, mode)| mode.details.setup.is_none());
            heirs.for_each(|(recipe, _)| recipe.setups.clone_from(&setups));
        }
        recipes
    }

    fn recipe(
        &mut self,
        duration: Option<&Length>,
        pieces: Option<Exact>,
        demands: &Demands,
        is_over: bool,
        place: Place<'_>,
    ) -> Recipe {
        let demands = self.demands(demands, place, "demands");
        let has_efficiency = |resource: &u32| self.efficiencies[*resource as usize].is_some();
        let is_divided = demands.iter().any(|(site, _)| self.model.resources_at(site).iter().any(has_efficiency));
        let work = self.work(duration, pieces, is_divided, place);
        if let Some(Length(Given::Text(text))) = duration.filter(|_| !is_over) {
            self.warn_of_days(text, &demands, place);
        }
        let may_be_oven = |(site, _): &&(Site, i64)| {
            self.model.resources_at(site).iter().any(|&own| self.model.resources[own as usize].batch)
        };
        let mut ovens = demands.iter().filter(may_be_oven).map(|(site, _)| self.id_of(*site));
        if let Some((first, second)) = ovens.next().zip(ovens.next()) {
            let message =
                format_args!("it holds both {first:?} and {second:?}, but can be in only one `batch` resource");
            self.fault(format_args!("{place}/demands/{}", escape(second)), message);
        }
        Recipe { work, demands, setups: Vec::new(), flows: Vec::new(), cost: 0 }
    }

    /// Without amounts of 0, and without those at fault.
    pub(super) fn demands(&mut self, demands: &Demands, place: Place<'_>, field: &str) -> Vec<(Site, i64)> {
        let mut found = Vec::with_capacity(demands.as_slice().len());
        for (id, amount) in demands.iter() {
            let place = std::fmt::from_fn(|f| write!(f, "{place}/{field}/{}", escape(id)));
            match (self.site(id, &place), amount) {
                (None, _) | (_, 0) => {}
                (Some(site), 1..=LARGEST) => found.push((site, amount)),
                (_, ..0) => self.fault(place, format_args!("the demand for {id:?} cannot be negative")),
                _ => self.fault(place, format_args!("the demand for {id:?} is too large, so use a coarser unit")),
            }
        }
        let faults = self.fault_count;
        self.given_twice(demands.as_slice(), place, field);
        if self.fault_count > faults {
            let mut seen = std::collections::HashSet::new();
            found.retain(|&(site, _)| seen.insert(site));
        }
        found
    }

    fn own_setups(&mut self, setups: &SetupTimes, demands: &[(Site, i64)], place: Place<'_>) -> Vec<(Site, Time)> {
        self.given_twice(&setups.0, place, "setup");
        let mut found = Vec::new();
        for (id, length) in setups.iter() {
            let field = format!("setup/{}", escape(id));
            let ticks = self.duration(length, Role::Start, place, &field).unwrap_or(0);
            let place = format_args!("{place}/{field}");
            let Some(site) = self.site(id, place) else { continue };
            let model = &self.model;
            let held = demands.iter().flat_map(|(held, _)| model.resources_at(held));
            let mut machines = held.filter(|&&own| model.is_at(own, site)).map(|&own| own as usize).peekable();
            if machines.peek().is_none() {
                self.fault(place, format_args!("it has a `setup` on {id:?}, which it does not hold"));
            } else if let Some(pool) =
                machines.find(|&own| ticks > 0 && model.resources[own].peak > 1 && !model.resources[own].batch)
            {
                let (id, peak) = (&self.problem.resources[pool].id, model.resources[pool].peak);
                let advice = "list each machine as a resource, and demand a group of them";
                self.fault(
                    place,
                    format_args!("a `setup` needs a capacity of at most 1, but {id:?} reaches {peak}; {advice}"),
                );
            } else {
                found.push((site, ticks));
            }
        }
        found
    }

    /// A planner's "two days" are two shifts, but a duration's are 48 open hours.
    fn warn_of_days(&mut self, text: &Id, demands: &[(Site, i64)], place: Place<'_>) {
        let model = &self.model;
        let mut held = demands.iter().flat_map(|(site, _)| model.resources_at(site));
        if held.any(|&resource| model.resources[resource as usize].calendar.is_some())
            && model.clock.days(1) > 1
            && let Ok(Duration { nanos, has_days: true }) = model.clock.parse_duration(text)
        {
            let hours = (nanos as f64 / (36 * SECOND) as f64).round() / 100.0;
            let message = format_args!(
                "`duration` is {text:?}, which is {hours} working hours on its calendar, since a day counts 24; \
                 if you mean working days, give their hours"
            );
            self.warn(format_args!("{place}/duration"), message);
        }
    }
}
