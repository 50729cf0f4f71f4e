//! Resources that are held beyond an operation's own span, or by whole loads. Each stays plain where that cannot bind.

use super::Compiled;
use crate::problem::instance::{Link, NEVER, Time};
use crate::problem::model::{Model, indices};

/// How tasks use a resource.
#[derive(Clone, Copy)]
pub(super) struct Use {
    /// The first tick at which a task may start on it, or a setup on a setter.
    pub first_start: Time,
    /// The two smallest amounts.
    pub least: [i64; 2],
    pub may_pause: bool,
    /// Whether a task may hold it together with a machine that has setups.
    pub meets_setups: bool,
    /// Whether a task may need a setup on it.
    pub needs_setups: bool,
}

impl Compiled {
    /// By resource.
    pub(super) fn uses(&self, model: &Model) -> Vec<Use> {
        let unused =
            Use { first_start: NEVER, least: [NEVER; 2], may_pause: false, meets_setups: false, needs_setups: false };
        let (mut uses, instance) = (vec![unused; model.resources.len()], &self.instance);
        for task in &instance.tasks {
            for held in task.modes.clone().map(|mode| instance.demands_of(mode)) {
                let has_setups = held.iter().any(|demand| model.resources[demand.resource as usize].setups.is_some());
                for demand in held {
                    let own = &mut uses[demand.resource as usize];
                    own.first_start = own.first_start.min(task.start.earliest);
                    own.least = [own.least[0].min(demand.amount), own.least[1].min(own.least[0].max(demand.amount))];
                    (own.may_pause, own.meets_setups) =
                        (own.may_pause || task.pausable, own.meets_setups || has_setups);
                }
            }
        }
        instance.plant.own_setups.items().iter().for_each(|own| uses[own.resource as usize].needs_setups = true);
        for (index, machine) in model.resources.iter().enumerate() {
            let Some(setups) = machine.setups.as_ref().filter(|_| uses[index].first_start < NEVER) else { continue };
            uses[index].needs_setups |= setups.default > 0 || setups.listed.values().any(|&ticks| ticks > 0);
            if uses[index].needs_setups {
                machine.setup_demands.iter().for_each(|demand| uses[demand.resource as usize].first_start = 0);
            }
        }
        uses
    }

    /// Says for each task that may hold a blocking resource whose start lets it go.
    pub(super) fn add_followers(&mut self, model: &Model) {
        if !model.resources.iter().any(|resource| resource.blocking) {
            return;
        }
        for order in model.orders.iter().filter(|order| order.chained) {
            for next in indices(&order.operations).skip(1) {
                let (Some(task), operation) = (self.task_of[next - 1], &model.operations[next]) else { continue };
                let is_prompt = operation.max_wait == 0 && operation.wait_calendar().is_none() && !operation.is_fact();
                let mut held =
                    self.instance.tasks[task as usize].modes.clone().flat_map(|mode| self.instance.demands_of(mode));
                if is_prompt || !held.any(|demand| model.resources[demand.resource as usize].blocking) {
                    continue;
                }
                let follower = self.task_of[next].or_else(|| self.start_of_fact(task, operation.binding_fact()?.start));
                self.instance.plant.followers.set(task, follower);
            }
        }
    }

    /// A milestone after the task and after the start of the fact that follows it, where that may be later.
    fn start_of_fact(&mut self, task: u32, start: Time) -> Option<u32> {
        let start =
            Some(self.local(start)).filter(|&start| start > self.instance.tasks[task as usize].start.earliest)?;
        let milestone = self.add_milestone(None);
        self.instance.tasks[milestone as usize].start.earliest = start;
        self.instance.links.push(Link::finish_to_start(task, milestone));
        Some(milestone)
    }

    pub(super) fn mark_resources(&mut self, model: &Model, uses: &[Use]) {
        let instance = &mut self.instance;
        for ((resource, given), own) in instance.resources.iter_mut().zip(&model.resources).zip(uses) {
            let may_share = own.least[0] + own.least[1] <= given.peak || given.peak > 1 && resource.setups.is_some();
            resource.batch = given.batch && (may_share || own.may_pause);
            resource.held_in_setup = given.held_in_setup && own.meets_setups;
        }
        for task in (0..instance.tasks.len() as u32).filter(|&task| instance.plant.followers.get(task).is_some()) {
            for mode in instance.tasks[task as usize].modes.clone() {
                for at in indices(&instance.modes[mode as usize].demands) {
                    let resource = instance.demands[at].resource as usize;
                    instance.resources[resource].blocking = model.resources[resource].blocking;
                }
            }
        }
    }
}
