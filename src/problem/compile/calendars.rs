//! The instance's calendars: each distinct set of breaks once.

use std::collections::HashMap;
use std::sync::Arc;

use crate::problem::instance::{Calendar, Demand, Time};
use crate::problem::model::{Availability, Span, merged};
use crate::problem::{Error, Limits};

const ALWAYS_OPEN: u32 = 0;

pub(super) struct Calendars<'a> {
    limits: &'a Limits,
    origin: Time,
    /// In the request's ticks.
    breaks: Vec<Arc<[Span]>>,
    by_content: HashMap<Arc<[Span]>, u32>,
    by_parts: HashMap<Vec<u32>, u32>,
    of_resource: Vec<u32>,
    parts: Vec<u32>,
    size: usize,
}

impl<'a> Calendars<'a> {
    pub fn new(availability: &[Availability], origin: Time, limits: &'a Limits) -> Self {
        let mut calendars = Self {
            limits,
            origin,
            breaks: Vec::new(),
            by_content: HashMap::new(),
            by_parts: HashMap::new(),
            of_resource: Vec::with_capacity(availability.len()),
            parts: Vec::new(),
            size: 0,
        };
        calendars.intern(Arc::default());
        // Thousands of resources may share one long list, which is then hashed once.
        let mut by_address = HashMap::new();
        for Availability { breaks, .. } in availability {
            let address = Arc::as_ptr(breaks);
            let calendar = *by_address.entry(address).or_insert_with(|| calendars.intern(Arc::clone(breaks)));
            calendars.of_resource.push(calendar);
        }
        calendars
    }

    fn intern(&mut self, breaks: Arc<[Span]>) -> u32 {
        *self.by_content.entry(breaks).or_insert_with_key(|breaks| {
            self.breaks.push(Arc::clone(breaks));
            self.breaks.len() as u32 - 1
        })
    }

    pub fn of_resource(&self, resource: usize) -> u32 {
        self.of_resource[resource]
    }

    /// The breaks of all these resources together.
    pub fn of_demands(&mut self, demands: &[Demand]) -> Result<u32, Error> {
        self.parts.clear();
        let own = demands.iter().map(|demand| self.of_resource[demand.resource as usize]);
        self.parts.extend(own.filter(|&calendar| calendar != ALWAYS_OPEN));
        self.parts.sort_unstable();
        self.parts.dedup();
        if self.parts.len() <= 1 {
            return Ok(self.parts.first().copied().unwrap_or(ALWAYS_OPEN));
        }
        if let Some(&known) = self.by_parts.get(&self.parts) {
            return Ok(known);
        }
        self.size += self.parts.iter().map(|&part| self.breaks[part as usize].len()).sum::<usize>();
        self.limits.admit_expansion(self.size, "breaks in the combinations of its resources")?;
        let union = merged(self.parts.iter().flat_map(|&part| self.breaks[part as usize].iter().copied()).collect());
        let calendar = self.intern(union.into());
        self.by_parts.insert(self.parts.clone(), calendar);
        Ok(calendar)
    }

    pub fn finish(self) -> Vec<Calendar> {
        let local = |&(from, to): &Span| (from - self.origin, to - self.origin);
        self.breaks.iter().map(|breaks| Calendar::new(breaks.iter().map(local).collect())).collect()
    }
}
