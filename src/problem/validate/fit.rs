//! Work that can never run: it fits no capacity, or no open span of its shifts.

use super::open_time::Combinations;
use super::{Place, Validator, escape};
use crate::problem::Error;
use crate::problem::instance::{Demand, Time};
use crate::problem::model::{Operation, Span, YEAR_AND_MARGIN_DAYS};

/// Closures count for the search only within this time, since some end in the year 9999.
const CLOSURE_DAYS: i64 = 3660;
/// A longer wait for a long enough span gets a warning.
const PATIENCE_DAYS: i64 = 30;
/// A message names at most this many resources.
const MOST_NAMED: usize = 10;

impl Validator<'_> {
    pub(super) fn fit_to_capacity(&mut self, operation: &Operation, has_modes: bool, place: Place<'_>) {
        let mut excess = None;
        let mut fits = false;
        for mode in operation.allowed_modes() {
            let too_much = |demand: &&Demand| demand.amount > self.model.resources[demand.resource as usize].peak;
            let found = self.model.demands_of(mode).iter().find(too_much).copied();
            self.model.modes[mode as usize].usable = found.is_none();
            fits |= found.is_none();
            excess = excess.or(found);
        }
        let Some(Demand { resource, amount }) = excess.filter(|_| !fits) else { return };
        let (id, peak) = (&self.problem.resources[resource as usize].id, self.model.resources[resource as usize].peak);
        let cause = format_args!("needs {amount} of {id:?}, whose capacity is at most {peak}");
        if has_modes {
            self.fault(format_args!("{place}/modes"), format_args!("no mode that it may use fits: the first {cause}"));
        } else {
            self.fault(format_args!("{place}/demands/{}", escape(id)), format_args!("it {cause}"));
        }
    }

    pub(super) fn fit_to_shifts(&mut self) -> Result<(), Error> {
        let Some(within) = self.searched_span() else { return Ok(()) };
        let breaks = self.unroll_calendars(within)?;
        let patience = self.model.clock.days(PATIENCE_DAYS);
        let mut combinations = Combinations::new(breaks, within, self.model.clock.days(7));
        for index in 0..self.model.operations.len() {
            let operation = &self.model.operations[index];
            if operation.is_fact() {
                continue;
            }
            let (from, pausable, modes) =
                (self.model.first_allowed(operation), operation.pausable, operation.allowed_modes());
            let (mut fits, mut fits_soon, mut is_rare, mut misfit) = (false, false, false, None);
            for mode in modes {
                if !self.model.modes[mode as usize].usable {
                    continue;
                }
                let held = self.model.demands_of(mode).iter();
                let calendars = held.filter_map(|demand| self.model.resources[demand.resource as usize].calendar);
                let open = combinations.of(calendars, &self.limits)?;
                let duration = self.model.modes[mode as usize].duration;
                let length = if pausable { duration.min(1) } else { duration };
                let (longest, soon) = open.search(from, length, from + patience);
                if longest >= length {
                    self.model.stretch = self.model.stretch.max(open.stretch);
                    (fits, fits_soon, is_rare) = (true, fits_soon || soon, is_rare || length > open.usual);
                } else {
                    self.model.modes[mode as usize].usable = false;
                    misfit = misfit.or(Some((mode, longest)));
                }
            }
            self.model.rare_fits += usize::from(is_rare);
            if !fits_soon {
                self.report_misfit(index, misfit.filter(|_| !fits));
            }
        }
        Ok(())
    }

    /// From the first release until a year past the last release and closure.
    fn searched_span(&self) -> Option<Span> {
        let model = &self.model;
        let used = model.resources.iter().filter_map(|resource| resource.calendar);
        let settles = used.map(|calendar| model.calendars[calendar as usize].settles(&model.clock)).max()?;
        let starts =
            || model.operations.iter().filter(|operation| !operation.is_fact()).map(|op| model.first_allowed(op));
        let (first, last) = starts().min().zip(starts().max())?;
        let settles = settles.clamp(last, last + model.clock.days(CLOSURE_DAYS));
        Some((first, settles + model.clock.days(YEAR_AND_MARGIN_DAYS)))
    }

    /// The breaks of each calendar that a resource names.
    fn unroll_calendars(&mut self, within: Span) -> Result<Vec<Vec<Span>>, Error> {
        let mut used = vec![false; self.model.calendars.len()];
        for calendar in self.model.resources.iter().filter_map(|resource| resource.calendar) {
            used[calendar as usize] = true;
        }
        let mut breaks = vec![Vec::new(); used.len()];
        let mut size = 0_usize;
        for index in (0..used.len()).filter(|&index| used[index]) {
            size = size.saturating_add(self.model.calendars[index].size(&self.model.clock, within));
            self.limits.admit_expansion(size, "shifts over the time that its schedule may take")?;
            let unrolled = self.model.calendars[index].unroll(&self.model.clock, within, &self.limits)?;
            if unrolled.rounded {
                let unit = self.model.clock.unit_name();
                let message = format_args!("some shifts begin or end between ticks, and shrank to whole {unit}s");
                self.warn(format_args!("/problem/calendars/{index}/shifts"), message);
            }
            breaks[index] = unrolled.breaks;
        }
        Ok(breaks)
    }

    /// `misfit` is a mode and the longest span that it gets, where no mode ever fits.
    fn report_misfit(&mut self, operation: usize, misfit: Option<(u32, Time)>) {
        let (order, position) = self.model.position(operation);
        let place = format_args!("/problem/orders/{order}/operations/{position}");
        let Some((mode, longest)) = misfit else {
            return self
                .warn(place, format_args!("it must wait over {PATIENCE_DAYS} days for a long enough open span"));
        };
        let resources = self.model.demands_of(mode).iter().filter_map(|demand| {
            let calendar = self.model.resources[demand.resource as usize].calendar?;
            let (resource, calendar) =
                (&self.problem.resources[demand.resource as usize], &self.problem.calendars[calendar as usize]);
            Some(format!("{:?} (calendar {:?})", resource.id, calendar.id))
        });
        let resources = resources.take(MOST_NAMED).collect::<Vec<_>>().join(" and ");
        if longest == 0 {
            return self.fault(place, format_args!("it can never run: there is no open time on {resources}"));
        }
        let clock = &self.model.clock;
        let (work, longest) = (clock.show_length(self.model.modes[mode as usize].duration), clock.show_length(longest));
        let advice = "make it `pausable`, split it, or lengthen a shift";
        self.fault(
            place,
            format_args!("it takes {work}, but the longest open span on {resources} is {longest}; {advice}"),
        );
    }
}
