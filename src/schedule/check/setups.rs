//! The setup before each operation or load, and the changeovers that setters do.

use std::collections::BTreeMap;

use super::Inspection;
use super::capacity::Use;
use crate::problem::Error;
use crate::problem::instance::{Demand, NO_FAMILY, Time};
use crate::problem::model::{Changeover, Opening, Setups, Span};

/// One setup on one resource.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SetupRun {
    /// The first of the load that needs it.
    pub operation: u32,
    pub resource: u32,
    /// As its changeover says, or else as late as it can be.
    pub span: Span,
    pub ticks: Time,
    /// Whether setters do it.
    pub is_changeover: bool,
}

/// The spans of the changeovers that are not yet accounted for, by resource and operation.
type Listed = BTreeMap<(u32, u32), Vec<Span>>;

/// A resource that has setups.
struct Machine<'m> {
    index: u32,
    setups: &'m Setups,
    setters: &'m [Demand],
    /// Itself and its setters, all of which must be open.
    needed: Vec<Demand>,
}

impl Inspection<'_> {
    /// Adds the changeovers to the uses of their setters.
    pub(super) fn check_setups(&mut self, uses: &mut [Vec<Use>]) -> Result<(), Error> {
        let model = self.model;
        let mut listed = Listed::new();
        for &Changeover { operation, resource, start, end } in &self.timetable.changeovers {
            listed.entry((resource, operation)).or_default().push((start, end));
        }
        for (resource, index) in model.resources.iter().zip(0..) {
            let Some(setups) = resource.setups.as_deref() else { continue };
            let needed =
                resource.setup_demands.iter().copied().chain([Demand { resource: index, amount: 1 }]).collect();
            let machine = Machine { index, setups, setters: &resource.setup_demands, needed };
            self.check_sequence(&machine, &uses[index as usize], resource.batch, &mut listed)?;
        }
        for (resource, operation) in listed.into_keys() {
            let id = &self.problem.resources[resource as usize].id;
            self.violation(operation as usize, format_args!("it lists a changeover of {id:?}, where it needs none"));
        }
        for setup in self.setups.iter().filter(|setup| setup.is_changeover && setup.span.0 < setup.span.1) {
            let SetupRun { operation, span: (start, end), .. } = *setup;
            for &Demand { resource, amount } in &model.resources[setup.resource as usize].setup_demands {
                uses[resource as usize].push(Use {
                    start,
                    end,
                    operation,
                    is_fact: false,
                    is_changeover: true,
                    amount,
                });
            }
        }
        Ok(())
    }

    fn check_sequence(
        &mut self,
        machine: &Machine<'_>,
        uses: &[Use],
        is_oven: bool,
        listed: &mut Listed,
    ) -> Result<(), Error> {
        let (model, runs) = (self.model, self.runs);
        let (mut free, mut family) = (Time::MIN, machine.setups.initial_family);
        for load in uses.chunk_by(|a, b| is_oven && a.start == b.start) {
            let members = load.iter().filter(|held| !held.is_fact).map(|held| held.operation as usize);
            let ticks = members.clone().map(|member| self.setup_ticks(machine, family, member)).max().unwrap_or(0);
            if ticks > 0 {
                let from =
                    members.clone().map(|member| model.setup_from(&model.operations[member], runs[member])).min();
                let room = (free.max(from.unwrap_or(0)), load[0].start);
                let setup = self.check_setup(machine, members.clone(), ticks, room, listed)?;
                for member in members.map(|member| member as u32) {
                    self.longest_setups.set(member, self.longest_setups.get(member).max(ticks));
                    self.setup_leads.set(member, self.setup_leads.get(member).max(room.1 - setup.span.0));
                }
                self.setups.push(setup);
            }
            // Of facts that overlap, the one that ends last leaves its family behind.
            for held in load {
                if held.end > free {
                    let left = model.operations[held.operation as usize].family;
                    (free, family) = (held.end, Some(left).filter(|&left| left != NO_FAMILY));
                }
            }
        }
        Ok(())
    }

    /// A listed pair wins over the operation's own setup, and that over the default.
    fn setup_ticks(&self, machine: &Machine<'_>, before: Option<u32>, operation: usize) -> Time {
        let family = self.model.operations[operation].family;
        let mut own = self.model.own_setups_of(self.runs[operation].mode).iter();
        let own = own.find(|own| own.resource == machine.index).map(|own| own.ticks);
        match before {
            None => own.unwrap_or(0),
            Some(before) => match machine.setups.listed.get(&(before, family)) {
                Some(&listed) => listed,
                None if before == family => 0,
                None => own.unwrap_or(machine.setups.default),
            },
        }
    }

    /// `room` is the span in which it must lie.
    fn check_setup(
        &mut self,
        machine: &Machine<'_>,
        members: impl Iterator<Item = usize> + Clone,
        ticks: Time,
        room: Span,
        listed: &mut Listed,
    ) -> Result<SetupRun, Error> {
        let (clock, id) = (&self.model.clock, &self.problem.resources[machine.index as usize].id);
        let (opening, operation) = (Opening::Resources(&machine.needed), members.clone().min().unwrap_or(0));
        let is_changeover = !machine.setters.is_empty();
        let stated =
            members.filter(|_| is_changeover).filter_map(|member| listed.remove(&(machine.index, member as u32)));
        let mut stated: Vec<Span> = stated.flatten().collect();
        // Each member of a load may repeat its changeover.
        stated.dedup();

        let begin = self.hours.before(opening, room, ticks)?.min(room.1);
        let open = self.hours.within(opening, (begin, room.1), ticks)?;
        let mut span = (begin, if open < ticks { begin } else { self.hours.after(opening, begin, ticks)? });
        match stated[..] {
            _ if open < ticks => {
                let (needed, open) = (clock.show_length(ticks), clock.show_length(open));
                self.violation(operation, format_args!("its setup on {id:?} takes {needed}, but gets {open}"));
            }
            [] if is_changeover => {
                self.violation(operation, format_args!("it needs a changeover of {id:?}, but lists none"))
            }
            [] => {}
            [(start, end)] if start < room.0 || start > room.1 || end > room.1 => {
                let [start, end, since, until] = [start, end, room.0, room.1].map(|tick| clock.show(tick));
                let message =
                    format_args!("its changeover of {id:?} from {start} to {end} must lie between {since} and {until}");
                self.violation(operation, message);
            }
            [(start, end)]
                if self.hours.after(opening, start, 1)? != start + 1
                    || self.hours.after(opening, start, ticks)? != end =>
            {
                let (start, end, needed) = (clock.show(start), clock.show(end), clock.show_length(ticks));
                let message =
                    format_args!("its changeover of {id:?} from {start} to {end} is not {needed} of work in open time");
                self.violation(operation, message);
            }
            [only] => span = only,
            [..] => self.violation(operation, format_args!("it lists several changeovers of {id:?}, but needs one")),
        }
        Ok(SetupRun { operation: operation as u32, resource: machine.index, span, ticks, is_changeover })
    }
}
