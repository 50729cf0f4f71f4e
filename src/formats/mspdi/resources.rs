//! Work resources, and what each task is assigned.

use std::collections::HashMap;

use super::calendars::Calendars;
use super::tree::Element;
use super::{Ids, Losses};
use crate::problem::{Error, Id, Limits, Resource};

/// Project writes these years where it means "always".
const ALWAYS: std::ops::RangeInclusive<i16> = 1985..=2048;

pub(super) struct Resources {
    /// Capacities and amounts are in percent, until `steps` divides them.
    list: Vec<Resource>,
    /// 100 for a resource that is only ever used whole, and otherwise 1.
    steps: Vec<i64>,
    /// By task: each resource's index and its amount.
    assigned: HashMap<i32, Vec<(usize, i64)>>,
    /// By calendar: the resource that keeps work to its hours.
    clocks: HashMap<Id, usize>,
    ids: Ids,
}

impl Resources {
    pub fn read(
        project: &Element<'_>,
        calendars: &mut Calendars<'_, '_>,
        limits: &Limits,
        losses: &mut Losses,
    ) -> Result<Self, Error> {
        let (list, steps, assigned, clocks, ids) = Default::default();
        let (mut resources, mut indices) = (Self { list, steps, assigned, clocks, ids }, HashMap::new());
        for element in project.list("Resources").filter(|element| !element.is("IsNull")) {
            let Some(uid) = element.number("UID")?.filter(|&uid| uid > 0 || element.text("Name").is_some()) else {
                continue;
            };
            if element.number("Type")?.is_some_and(|kind| kind != 1) {
                losses.add("Material and cost resources are left out", element.name());
                continue;
            }
            for period in element.list("AvailabilityPeriods") {
                let ends = [period.date_time("AvailableFrom")?, period.date_time("AvailableTo")?];
                if ends.into_iter().flatten().any(|end| ALWAYS.contains(&end.year())) {
                    losses.add(
                        "Periods of availability are not read, so a resource always has its Max Units",
                        element.name(),
                    );
                }
            }
            let capacity = percent(element, "MaxUnits")?;
            let calendar = calendars.id(element.number("CalendarUID")?, limits, losses)?;
            indices.insert(uid, resources.add(element.name(), capacity, calendar));
            limits.admit_resources(resources.list.len())?;
        }
        for element in project.list("Assignments") {
            let resource = element.number("ResourceUID")?.and_then(|uid| indices.get(&uid));
            let Some((task, &index)) = element.number("TaskUID")?.zip(resource) else { continue };
            let (resource, amount) = (&resources.list[index], percent(element, "Units")?);
            let capacity = resource.capacity.unwrap_or_default();
            if amount > capacity {
                losses.add(
                    "An assignment above its resource's Max Units takes all of it, for the same time",
                    &resource.id,
                );
            }
            if ["Delay", "WorkContour"].iter().any(|tag| element.text(tag).is_some_and(|value| value != "0")) {
                losses.add(
                    "An assignment with a delay or a contour holds its resource throughout the task",
                    &resource.id,
                );
            }
            if amount % 100 != 0 {
                resources.steps[index] = 1;
            }
            resources.assigned.entry(task).or_default().push((index, amount.min(capacity)));
        }
        Ok(resources)
    }

    fn add(&mut self, name: &str, capacity: i64, calendar: Option<Id>) -> usize {
        self.list.push(Resource { calendar, ..Resource::new(self.ids.take(name), capacity) });
        self.steps.push(if capacity % 100 == 0 { 100 } else { 1 });
        self.list.len() - 1
    }

    pub fn demands(&mut self, task: i32) -> Vec<(Id, i64)> {
        let mut assigned = self.assigned.remove(&task).unwrap_or_default();
        assigned.sort_by_key(|&(index, amount)| (index, -amount));
        assigned.dedup_by_key(|entry| entry.0);
        let held = assigned.into_iter().filter(|entry| entry.1 > 0);
        held.map(|(index, amount)| (self.list[index].id.clone(), amount / self.steps[index])).collect()
    }

    /// In takt only a resource has a calendar. So work that follows one by itself holds a resource that has room for all.
    pub fn clock(&mut self, calendar: Option<Id>) -> Option<(Id, i64)> {
        let calendar = calendar?;
        let index = match self.clocks.get(&calendar) {
            Some(&index) => index,
            None => self.add(&format!("({calendar})"), 0, Some(calendar.clone())),
        };
        self.clocks.insert(calendar, index);
        let resource = &mut self.list[index];
        resource.capacity = resource.capacity.map(|capacity| capacity + 100);
        Some((resource.id.clone(), 1))
    }

    pub fn finish(self) -> impl Iterator<Item = Resource> {
        let scale =
            |(resource, step): (Resource, i64)| Resource { capacity: resource.capacity.map(|n| n / step), ..resource };
        self.list.into_iter().zip(self.steps).map(scale)
    }
}

fn percent(element: &Element<'_>, tag: &'static str) -> Result<i64, Error> {
    let units = element.parse::<f64>(tag, "a number")?.unwrap_or(1.0);
    if !(0.0..=1e9).contains(&units) {
        return Err(element.error(format!("{tag} is {units}, and must be between 0 and a billion")));
    }
    Ok((units * 100.0).round() as i64)
}
