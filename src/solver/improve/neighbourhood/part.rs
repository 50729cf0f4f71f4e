//! Cuts a small problem out of a schedule, and puts its solution back. It knows nothing of the plant model.

use super::chains;
use crate::problem::instance::{Instance, Link, Mode, NEVER, Placement, Point, Task, Time, Window};
use crate::solver::construct::Profile;
use crate::solver::model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Stays where it is, ahead of the part.
    Before,
    /// Keeps its mode, and its order among the other chained tasks, but may shift.
    Chained,
    Free,
    /// Stays where it is, after the part.
    After,
}

const OUTSIDE: u32 = u32::MAX;

pub(super) struct Part {
    pub instance: Instance,
    /// The whole problem's task for each of the part's.
    pub tasks: Vec<u32>,
    /// The part's task for each of the whole problem's.
    indices: Vec<u32>,
    /// The whole problem's mode for each of the part's.
    modes: Vec<u32>,
    /// The schedule that it was cut from, in its own terms.
    pub placements: Vec<Placement>,
}

impl Part {
    pub fn new(whole: &Instance) -> Self {
        let instance = Instance {
            resources: whole.resources.clone(),
            calendars: whole.calendars.clone(),
            objective: whole.objective,
            origin: whole.origin,
            ..Instance::default()
        };
        Self { instance, tasks: vec![], indices: vec![], modes: vec![], placements: vec![] }
    }

    /// `list` is the schedule by start. On each resource, its `Before` tasks come first and its `After` tasks last.
    pub fn cut(&mut self, model: &Model, placements: &[Placement], list: &[u32], roles: &[Role], horizon: Time) {
        let whole = model.instance;
        self.instance.horizon = horizon;
        self.instance.orders.clone_from(&whole.orders);
        for list in [&mut self.tasks, &mut self.modes, &mut self.indices] {
            list.clear();
        }
        self.indices.resize(model.len(), OUTSIDE);
        self.placements.clear();
        self.instance.tasks.clear();
        self.instance.modes.clear();
        self.instance.demands.clear();
        self.instance.links.clear();
        for &task in list {
            let (placement, role) = (placements[task as usize], roles[task as usize]);
            match (role, whole.tasks[task as usize].order) {
                (Role::Free | Role::Chained, _) => self.add_task(whole, task, placement, role == Role::Free),
                // Where only the makespan counts, the horizon stands for what comes after.
                (Role::After, _) if model.traits.is_makespan => {}
                (_, Some(order)) => {
                    self.instance.orders[order as usize].floor =
                        self.instance.orders[order as usize].floor.max(placement.end)
                }
                (_, None) => {}
            }
        }
        self.add_links(model, placements);
        for resource in 0..whole.resources.len() {
            self.restrict_resource(model, resource, placements, roles);
        }
    }

    fn add_task(&mut self, whole: &Instance, task: u32, placement: Placement, is_free: bool) {
        let (part, original) = (&mut self.instance, &whole.tasks[task as usize]);
        let first = part.modes.len() as u32;
        for mode in original.modes.clone().filter(|&mode| is_free || mode == placement.mode) {
            if mode == placement.mode {
                self.placements.push(Placement { mode: part.modes.len() as u32, ..placement });
            }
            let first_demand = part.demands.len() as u32;
            part.demands.extend(whole.demands_of(mode));
            part.modes.push(Mode { demands: first_demand..part.demands.len() as u32, ..whole.modes[mode as usize] });
            self.modes.push(mode);
        }
        self.indices[task as usize] = self.tasks.len() as u32;
        self.tasks.push(task);
        part.tasks.push(Task { modes: first..part.modes.len() as u32, ..original.clone() });
    }

    fn window(&mut self, index: u32, point: Point) -> &mut Window {
        let task = &mut self.instance.tasks[index as usize];
        if point == Point::Start { &mut task.start } else { &mut task.end }
    }

    /// Links to tasks outside become windows.
    fn add_links(&mut self, model: &Model, placements: &[Placement]) {
        for index in 0..self.tasks.len() as u32 {
            let task = self.tasks[index as usize] as usize;
            for link in &model.incoming[task] {
                match self.indices[link.from as usize] {
                    OUTSIDE => {
                        let window = self.window(index, link.to_point);
                        window.earliest =
                            window.earliest.max(placements[link.from as usize].at(link.from_point) + link.lag);
                    }
                    from => self.instance.links.push(Link { from, to: index, ..*link }),
                }
            }
            for link in model.outgoing[task].iter() {
                if self.indices[link.to as usize] == OUTSIDE {
                    let window = self.window(index, link.from_point);
                    window.latest = window.latest.min(placements[link.to as usize].at(link.to_point) - link.lag);
                }
            }
        }
    }

    /// Takes what the tasks outside hold off the capacity, and chains the chained ones.
    fn restrict_resource(&mut self, model: &Model, resource: usize, placements: &[Placement], roles: &[Role]) {
        let (limits, users) = (&model.instance.resources[resource], &model.users[resource]);
        let role_of = |task: u32| roles[task as usize];
        let mut held: Vec<_> = users
            .iter()
            .filter(|user| placements[user.task as usize].mode == user.mode)
            .map(|user| (placements[user.task as usize], user))
            .collect();
        held.sort_unstable_by_key(|(run, user)| (run.start, user.task));
        let chained = held.iter().filter(|(_, user)| role_of(user.task) == Role::Chained);
        let chained = chained.map(|(run, user)| (*run, self.indices[user.task as usize], user.amount));
        chains::pass_units(limits.peak(), chained, &mut self.instance.links);

        let last_before = held.iter().rfind(|(_, user)| role_of(user.task) == Role::Before);
        let first_after = held.iter().find(|(_, user)| role_of(user.task) == Role::After);
        let mut profile = Profile::new(limits);
        if limits.peak() == 1 {
            let (from, mut until) =
                (last_before.map_or(0, |(run, _)| run.end), first_after.map_or(NEVER, |(run, _)| run.start));
            if let (Some(setups), Some(original)) = (&mut self.instance.resources[resource].setups, &limits.setups) {
                setups.initial_family = last_before
                    .map_or(original.initial_family, |(_, user)| Some(model.instance.tasks[user.task as usize].family));
                setups.initial_free = last_before.map_or(original.initial_free, |(run, _)| run.end);
                if let Some((run, user)) = first_after {
                    until = run.end;
                    self.add_pinned(model.instance, user.task, *run, resource);
                }
            }
            let mut needs_steps = false;
            for user in users.iter().filter(|user| matches!(role_of(user.task), Role::Free | Role::Chained)) {
                let task = &mut self.instance.tasks[self.indices[user.task as usize] as usize];
                if task.modes.len() > 1 {
                    needs_steps = true;
                } else if self.modes[task.modes.start as usize] == user.mode {
                    (task.start.earliest, task.end.latest) =
                        (task.start.earliest.max(from), task.end.latest.min(until));
                }
            }
            if needs_steps {
                profile.close_outside(from, until);
            }
        } else {
            for (run, user) in held.iter().filter(|(_, user)| matches!(role_of(user.task), Role::Before | Role::After))
            {
                profile.hold(run.start, run.end, user.amount);
            }
        }
        (self.instance.resources[resource].capacity, self.instance.resources[resource].steps) = profile.into_steps();
    }

    /// A stand-in for the first task after the part on a machine, whose setup depends on the part.
    fn add_pinned(&mut self, whole: &Instance, task: u32, run: Placement, resource: usize) {
        let part = &mut self.instance;
        let (mode, demand) = (part.modes.len() as u32, part.demands.len() as u32);
        part.demands.extend(whole.demands_of(run.mode).iter().filter(|demand| demand.resource as usize == resource));
        part.modes.push(Mode { duration: run.end - run.start, demands: demand..demand + 1, calendar: 0 });
        let start = Window { earliest: run.start, latest: run.start };
        part.tasks.push(Task {
            modes: mode..mode + 1,
            order: None,
            start,
            end: Window::OPEN,
            ..whole.tasks[task as usize].clone()
        });
        self.modes.push(run.mode);
        self.placements.push(Placement { mode, ..run });
    }

    pub fn paste(&self, solution: &[Placement], into: &mut [Placement]) {
        for (&task, placement) in self.tasks.iter().zip(solution) {
            into[task as usize] = Placement { mode: self.modes[placement.mode as usize], ..*placement };
        }
    }
}
