//! Work that can never run: it fits no capacity, or no open span of its shifts.

use super::open_time::OpenTime;
use super::patterns::Patterns;
use super::{Place, Validator, escape};
use crate::problem::Error;
use crate::problem::instance::{Demand, Time};
use crate::problem::model::{Operation, Span, YEAR_AND_MARGIN_DAYS};

/// A longer wait for a long enough span gets a warning.
const PATIENCE_DAYS: i64 = 30;
/// A message names at most this many resources.
const MOST_NAMED: usize = 10;

impl Validator<'_> {
    pub(super) fn fit_to_capacity(
        &mut self,
        operation: &Operation,
        given: &crate::problem::Operation,
        place: Place<'_>,
    ) {
        let mut excess = None;
        let mut fits = false;
        for mode in operation.allowed_modes() {
            let too_much = |demand: &&Demand| demand.amount > self.model.resources[demand.resource as usize].peak;
            let found = self.model.demands_of(mode).iter().find(too_much).copied();
            self.model.modes[mode as usize].usable = found.is_none();
            fits |= found.is_none();
            excess = excess.or(found);
        }
        let Some(Demand { resource, amount }) = excess.filter(|_| !fits && !self.is_optional(operation)) else {
            return;
        };
        let (id, peak) = (&self.problem.resources[resource as usize].id, self.model.resources[resource as usize].peak);
        let windows = &self.model.resources[resource as usize].windows;
        let rounding = match windows.iter().any(|window| window.capacity >= amount && window.ticks.1 > 0) {
            true => "; a window with more begins or ends between ticks and fills none, so use a finer unit",
            false => "",
        };
        let cause = format_args!("needs {amount} of {id:?}, whose capacity is at most {peak}{rounding}");
        if !given.modes.is_empty() {
            self.fault(format_args!("{place}/modes"), format_args!("no mode that it may use fits: the first {cause}"));
        } else if let Some(own) =
            self.model.assigned_of(operation.allowed_modes().start).iter().find(|own| own.member == resource)
        {
            let group = &self.problem.groups[own.group as usize].id;
            self.fault(
                format_args!("{place}/demands/{}", escape(group)),
                format_args!("no member of {group:?} that it may use fits: the first {cause}"),
            );
        } else {
            self.fault(format_args!("{place}/demands/{}", escape(id)), format_args!("it {cause}"));
        }
    }

    /// Such work is left out where it fits nowhere.
    fn is_optional(&self, operation: &Operation) -> bool {
        self.model.orders[operation.order as usize].reject_cost.is_some()
    }

    pub(super) fn fit_to_shifts(&mut self) -> Result<(), Error> {
        let model = &self.model;
        let has_outages = || model.resources.iter().any(|resource| !resource.outages().is_empty());
        if !(model.has_shifts() || model.clock.has_dates() && has_outages()) {
            return Ok(());
        }
        let starts = || model.operations.iter().filter(|op| !op.is_fact()).map(|op| model.first_allowed(op));
        let Some(releases): Option<Span> = starts().min().zip(starts().max()) else { return Ok(()) };
        let mut patterns = Patterns::new(model, releases, self.limits)?;
        let mut open_time = OpenTime::new(model, self.limits);
        for calendar in self.model.used_calendars() {
            if patterns.is_rounded(&self.model, calendar)? {
                let unit = self.model.clock.unit_name();
                let message = format_args!("some shifts begin or end between ticks, and shrank to whole {unit}s");
                self.warn(format_args!("/problem/calendars/{calendar}/shifts"), message);
            }
        }
        for index in 0..self.model.operations.len() {
            if !self.model.operations[index].is_fact() {
                self.fit_operation(index, &mut patterns, &mut open_time)?;
            }
        }
        self.model.stretch = self.model.stretch.max(patterns.stretch_besides_work(&self.model)?);
        Ok(())
    }

    fn fit_operation(&mut self, index: usize, patterns: &mut Patterns, open_time: &mut OpenTime) -> Result<(), Error> {
        let model = &mut self.model;
        let operation = &model.operations[index];
        let (from, pausable) = (model.first_allowed(operation), operation.pausable);
        let soon = from + model.clock.days(PATIENCE_DAYS);
        let (mut fits, mut fits_soon, mut misfit) = (false, false, None);
        for mode in operation.allowed_modes() {
            let known = &model.modes[mode as usize];
            if !known.usable {
                continue;
            }
            let length = if pausable { known.duration.min(1) } else { known.duration };
            let usual = patterns.usual(model, mode)?;
            let is_rare = length > usual.longest;
            let longest = if is_rare { patterns.longest_ever(model, mode)? } else { usual.longest };
            let may_fit = length <= longest
                || model
                    .resources_of(mode)
                    .filter_map(|held| model.calendar_of(held))
                    .any(|own| !own.open_spans.is_empty());
            let is_soon = may_fit && open_time.fits_between(model, mode, length, (from, soon))?;
            let usable = is_soon || may_fit && open_time.fits_its_shifts(model, mode, length, from)?;
            let known = &mut model.modes[mode as usize];
            (known.usable, known.is_rare) = (usable, is_rare);
            if usable {
                // Shifts that open only at a clock change offer a tick a year.
                let rarely = if longest > 0 { model.clock.days(YEAR_AND_MARGIN_DAYS) as f64 } else { 1.0 };
                model.stretch = model.stretch.max(usual.stretch.unwrap_or(rarely));
                (fits, fits_soon) = (true, fits_soon || is_soon);
            } else {
                misfit = misfit.or(Some((mode, if length <= longest { 0 } else { longest })));
            }
        }
        if !fits_soon && (fits || !self.is_optional(&self.model.operations[index])) {
            self.report_misfit(index, misfit.filter(|_| !fits), patterns)?;
        }
        Ok(())
    }

    /// `misfit` is a mode and the longest span that it gets, where no mode ever fits.
    fn report_misfit(
        &mut self,
        operation: usize,
        misfit: Option<(u32, Time)>,
        patterns: &Patterns,
    ) -> Result<(), Error> {
        let (order, position) = self.model.position(operation);
        let place = format_args!("/problem/orders/{order}/operations/{position}");
        let Some((mode, longest)) = misfit else {
            self.warn(place, format_args!("it must wait over {PATIENCE_DAYS} days for a long enough open span"));
            return Ok(());
        };
        let (mut resources, mut is_rounded) = (Vec::new(), false);
        for demand in self.model.demands_of(mode) {
            let Some(calendar) = self.model.resources[demand.resource as usize].calendar else { continue };
            is_rounded |= patterns.is_rounded(&self.model, calendar)?;
            let (resource, calendar) =
                (&self.problem.resources[demand.resource as usize], &self.problem.calendars[calendar as usize]);
            resources.push(format!("{:?} (calendar {:?})", resource.id, calendar.id));
        }
        resources.truncate(MOST_NAMED);
        let (resources, clock) = (resources.join(" and "), &self.model.clock);
        let mut message = if longest == 0 {
            format!("it can never run: there is no open time on {resources}")
        } else {
            let (work, longest) =
                (clock.show_length(self.model.modes[mode as usize].duration), clock.show_length(longest));
            let advice = "make it `pausable`, split it, or lengthen a shift";
            format!("it takes {work}, but the longest open span on {resources} is {longest}; {advice}")
        };
        if is_rounded {
            let unit = clock.unit_name();
            message += &format!(
                ". The shifts begin or end between ticks and shrank to whole {unit}s from `time.start`: \
                 a start in step with them, or a finer unit, keeps their full length"
            );
        }
        self.fault(place, message);
        Ok(())
    }
}
