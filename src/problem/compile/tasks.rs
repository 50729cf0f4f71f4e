//! Operations as tasks, with what their modes cost and agree on.

use rustc_hash::FxHashMap;

use super::Compiled;
use super::calendars::Calendars;
use super::scope::{Common, Presence, Topic, topics_of};
use crate::problem::Error;
use crate::problem::instance::{Agreement, Instance, Mode, NEVER, NO_FAMILY, Task, Time, Window};
use crate::problem::model::{Model, Operation, indices};

impl Compiled {
    /// `earliest` has a start for each operation that is not a fact.
    pub(super) fn add_tasks(
        &mut self,
        model: &Model,
        earliest: &[Option<Time>],
        calendars: &mut Calendars<'_>,
    ) -> Result<(), Error> {
        self.instance.tasks.reserve(model.operations.len());
        self.instance.modes.reserve(model.modes.len());
        self.instance.demands.reserve(model.demands.len());
        let mut topics = 0;
        for (order, index) in model.orders.iter().zip(0..) {
            let (common, first_task) = (Common::of(model, index), self.instance.tasks.len());
            let is_excluded = self.presences[index as usize] == Presence::Excluded;
            for (operation, earliest) in indices(&order.operations).map(|own| (&model.operations[own], earliest[own])) {
                let task = earliest
                    .filter(|_| !is_excluded)
                    .map(|earliest| self.add_task(model, operation, earliest, &common, calendars));
                self.task_of.push(task.transpose()?);
            }
            if !(model.ways.routings.is_empty() && model.ways.assigned.is_empty()) {
                self.add_agreements(model, first_task, &mut topics);
            }
        }
        Ok(())
    }

    fn add_task(
        &mut self,
        model: &Model,
        operation: &Operation,
        earliest: Time,
        common: &Common,
        calendars: &mut Calendars<'_>,
    ) -> Result<u32, Error> {
        let (task, first_mode) = (self.instance.tasks.len() as u32, self.instance.modes.len() as u32);
        let mut latest_end = self.local(operation.latest_end.min(model.orders[operation.order as usize].deadline));
        for mode in common.modes(model, operation) {
            self.add_mode(model, mode, calendars)?;
        }
        if self.instance.modes.len() as u32 == first_mode {
            // It is needed and cannot be done, which an empty window says.
            self.add_mode(model, operation.allowed_modes().start, calendars)?;
            latest_end = -1;
        }
        let latest_start = operation.pin().map_or(NEVER, |fixed| fixed.start);
        self.instance.tasks.push(Task {
            modes: first_mode..self.instance.modes.len() as u32,
            order: Some(operation.order),
            start: Window { earliest: self.local(earliest), latest: self.local(latest_start) },
            end: Window { earliest: 0, latest: latest_end },
            pausable: operation.pausable,
            family: operation.family,
            setup_from: Some(self.local(model.now(operation)).max(self.first_setup)),
        });
        let planned = operation.planned().map(|planned| self.local(planned.start));
        self.instance.plant.planned_starts.set(task, planned);
        Ok(task)
    }

    fn add_mode(&mut self, model: &Model, source: u32, calendars: &mut Calendars<'_>) -> Result<(), Error> {
        let (instance, given) = (&mut self.instance, &model.modes[source as usize]);
        let (mode, first) = (instance.modes.len() as u32, instance.demands.len() as u32);
        instance.demands.extend_from_slice(model.demands_of(source));
        instance.modes.push(Mode {
            duration: given.duration,
            demands: first..instance.demands.len() as u32,
            calendar: calendars.of_demands(model.demands_of(source))?,
        });
        // While a conflict is shrunk, a mode may have lost a machine, and a machine its setups.
        let is_held = |resource: u32| model.demands_of(source).iter().any(|demand| demand.resource == resource);
        let own_setups = model.own_setups_of(source).iter();
        for &own in
            own_setups.filter(|own| model.resources[own.resource as usize].setups.is_some() && is_held(own.resource))
        {
            instance.plant.own_setups.push(mode, own);
        }
        instance.plant.costs.set(mode, model.cost_of(source));
        instance.plant.departures.set(mode, !given.is_as_planned);
        self.mode_source.push(source);
        Ok(())
    }

    /// For the order whose tasks were added last. Only what two tasks could disagree on is a topic.
    fn add_agreements(&mut self, model: &Model, first_task: usize, topics: &mut u32) {
        let tasks = &self.instance.tasks[first_task..];
        let said = || {
            let modes =
                tasks.iter().enumerate().flat_map(|(task, own)| own.modes.clone().map(move |mode| (task, mode)));
            modes.flat_map(|(task, mode)| {
                topics_of(model, self.mode_source[mode as usize]).map(move |(topic, value)| (topic, task, mode, value))
            })
        };
        // By topic: the first task and value, and whether there is another of each.
        let mut seen: FxHashMap<Topic, (usize, u32, bool, bool)> = FxHashMap::default();
        for (topic, task, _, value) in said() {
            let (first_task, first_value, other_task, other_value) =
                seen.entry(topic).or_insert((task, value, false, false));
            (*other_task, *other_value) = (*other_task || task != *first_task, *other_value || value != *first_value);
        }
        let mut numbers = FxHashMap::default();
        for (topic, _, mode, value) in said().filter(|(topic, ..)| matches!(seen[topic], (_, _, true, true))) {
            let next = *topics + numbers.len() as u32;
            self.instance
                .plant
                .agreements
                .push(mode, Agreement { topic: *numbers.entry(topic).or_insert(next), value });
        }
        *topics += numbers.len() as u32;
    }

    /// A task that the request does not list. Its demands are those added since `first_demand`.
    pub(super) fn add_helper(&mut self, duration: Time, first_demand: usize) -> u32 {
        let mode = self.instance.modes.len() as u32;
        let demands = first_demand as u32..self.instance.demands.len() as u32;
        self.instance.modes.push(Mode { duration, demands, calendar: 0 });
        self.instance.tasks.push(Task {
            modes: mode..mode + 1,
            order: None,
            start: Window::OPEN,
            end: Window::OPEN,
            pausable: false,
            family: 0,
            setup_from: None,
        });
        self.instance.tasks.len() as u32 - 1
    }

    /// Tables by family stay small where work without one has 0, which it may wherever no resource reads it.
    pub(super) fn drop_unread_families(&mut self) {
        let Instance { tasks, modes, demands, resources, .. } = &mut self.instance;
        for task in tasks.iter_mut().filter(|task| task.family == NO_FAMILY) {
            let held = modes[indices(&task.modes)].iter().flat_map(|mode| &demands[indices(&mode.demands)]);
            if !held.map(|demand| &resources[demand.resource as usize]).any(|own| own.batch || own.setups.is_some()) {
                task.family = 0;
            }
        }
    }

    /// It is left out with its owner.
    pub(super) fn add_milestone(&mut self, owner: Option<u32>) -> u32 {
        let milestone = self.add_helper(0, self.instance.demands.len());
        let owner = owner.filter(|&order| self.presences[order as usize] == Presence::Optional);
        self.instance.plant.owners.set(milestone, owner);
        milestone
    }
}
