//! The instance's calendars: each distinct set of breaks that some mode has, once.

use std::collections::HashMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::problem::instance::{Calendar, Demand, Time};
use crate::problem::model::{Availability, Model, Span};
use crate::problem::{Error, Limits};

const ALWAYS_OPEN: u32 = 0;

pub(super) struct Calendars<'a> {
    availability: &'a [Availability],
    /// Where that is exact.
    spans: &'a [Span],
    limits: &'a Limits,
    origin: Time,
    calendars: Vec<Calendar>,
    /// By the hash of its breaks. Two calendars with one hash are merely not shared.
    by_hash: HashMap<u64, u32>,
    /// Thousands of resources may share one long list, which is then looked at once.
    by_address: HashMap<*const [Span], u32>,
    by_parts: HashMap<Vec<u32>, u32>,
    /// `None` until a mode holds it.
    of_resource: Vec<Option<u32>>,
    /// By the model's calendar, for waits and lags.
    of_shifts: HashMap<u32, u32>,
    parts: Vec<u32>,
    size: usize,
}

impl<'a> Calendars<'a> {
    pub fn new(availability: &'a [Availability], spans: &'a [Span], origin: Time, limits: &'a Limits) -> Self {
        let mut calendars = Self {
            availability,
            spans,
            limits,
            origin,
            calendars: Vec::new(),
            by_hash: HashMap::new(),
            by_address: HashMap::new(),
            by_parts: HashMap::new(),
            of_resource: vec![None; availability.len()],
            of_shifts: HashMap::new(),
            parts: Vec::new(),
            size: 0,
        };
        calendars.intern(Calendar::default());
        calendars
    }

    fn intern(&mut self, calendar: Calendar) -> u32 {
        let next = self.calendars.len() as u32;
        let known = *self.by_hash.entry(FxBuildHasher.hash_one(calendar.breaks())).or_insert(next);
        if self.calendars.get(known as usize) == Some(&calendar) {
            return known;
        }
        self.calendars.push(calendar);
        next
    }

    fn of_resource(&mut self, resource: usize) -> u32 {
        if let Some(known) = self.of_resource[resource] {
            return known;
        }
        let (breaks, origin) = (&self.availability[resource].breaks, self.origin);
        let calendar = self.by_address.get(&Arc::as_ptr(breaks)).copied().unwrap_or_else(|| {
            self.intern(Calendar::new(breaks.iter().map(|&(from, to)| (from - origin, to - origin)).collect()))
        });
        self.by_address.insert(Arc::as_ptr(breaks), calendar);
        *self.of_resource[resource].insert(calendar)
    }

    /// The breaks of one of the model's calendars.
    pub fn of_shifts(&mut self, model: &Model, calendar: u32) -> Result<u32, Error> {
        if let Some(&known) = self.of_shifts.get(&calendar) {
            return Ok(known);
        }
        let (breaks, origin) = (model.breaks_of(calendar, self.spans, self.limits)?, self.origin);
        let own = self.intern(Calendar::new(breaks.iter().map(|&(from, to)| (from - origin, to - origin)).collect()));
        self.of_shifts.insert(calendar, own);
        Ok(own)
    }

    /// The breaks of all these resources together.
    pub fn of_demands(&mut self, demands: &[Demand]) -> Result<u32, Error> {
        self.parts.clear();
        for demand in demands {
            let own = self.of_resource(demand.resource as usize);
            self.parts.extend((own != ALWAYS_OPEN).then_some(own));
        }
        self.parts.sort_unstable();
        self.parts.dedup();
        if self.parts.len() <= 1 {
            return Ok(self.parts.first().copied().unwrap_or(ALWAYS_OPEN));
        }
        if let Some(&known) = self.by_parts.get(&self.parts) {
            return Ok(known);
        }
        let lists: Vec<&[Span]> = self.parts.iter().map(|&part| self.calendars[part as usize].breaks()).collect();
        self.size += lists.iter().map(|breaks| breaks.len()).max().unwrap_or(0) * (lists.len() - 1);
        self.limits.admit_expansion(self.size, "breaks in the combinations of its resources")?;
        let calendar = self.intern(Calendar::new(lists.concat()));
        self.by_parts.insert(self.parts.clone(), calendar);
        Ok(calendar)
    }

    /// The calendars, and each resource's own among them.
    pub fn finish(self) -> (Vec<Calendar>, Vec<u32>) {
        (self.calendars, self.of_resource.into_iter().map(|own| own.unwrap_or(ALWAYS_OPEN)).collect())
    }
}
