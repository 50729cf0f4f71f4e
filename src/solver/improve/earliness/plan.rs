//! A mode for each task and a sequence on each machine, with the best times for these.
//!
//! Tasks are [moved](Plan::put) first, then the change is [priced](Plan::price), and then kept or undone.

use crate::problem::instance::{Extras, Placement, Time};
use crate::solver::control::Meter;
use crate::solver::improve::timing::{Edge, Frame, Moment, Network, NodeId};
use crate::solver::model::{Model, Usage};
use crate::solver::support::{IndexVec, TypedIndex, define_index};

define_index!(
    /// The first ones are the machines themselves, each of which closes its sequence to a ring.
    pub(super) struct HoldId
);

const NO_TASK: u32 = u32::MAX;

/// A task's place on a machine.
#[derive(Clone, Copy)]
pub(super) struct Hold {
    pub task: u32,
    pub machine: Option<HoldId>,
    pub before: HoldId,
    pub after: HoldId,
    /// What keeps it after the hold before it.
    pub edge: Option<Edge>,
    tie: Option<(Moment, Moment)>,
    setup: Time,
}

#[derive(Clone, Copy)]
struct Choice {
    mode: u32,
    /// Its holds begin here.
    first_hold: u32,
    /// Twice its middle, as long as it is being moved.
    key: Option<Time>,
    /// What ties its end to its start, where its modes differ in length.
    length: Option<[Edge; 2]>,
}

pub(super) struct Plan<'p> {
    pub model: &'p Model<'p>,
    pub usage: &'p Usage,
    pub network: Network,
    pub holds: IndexVec<HoldId, Hold>,
    moments: IndexVec<u32, [Moment; 2]>,
    choices: IndexVec<u32, Choice>,
    /// The nodes that are still where the first schedule had them.
    pub anchored: Vec<NodeId>,
    old_holds: Vec<(HoldId, Hold)>,
    old_choices: Vec<(u32, Choice)>,
}

impl<'p> Plan<'p> {
    /// The runs may overlap. Their starts give the sequences.
    pub fn new(model: &'p Model<'p>, usage: &'p Usage, runs: &[Placement], meter: &mut Meter) -> Self {
        let instance = model.instance;
        let modes = |task: u32| instance.tasks[task as usize].modes.clone();
        let stretches =
            |task| modes(task).any(|mode| instance.modes[mode as usize].duration != model.shortest[task as usize]);
        let frame = Frame::new(model, runs, &Extras::default(), stretches);
        let ring = |id| Hold { task: NO_TASK, machine: None, before: id, after: id, edge: None, tie: None, setup: 0 };
        let mut holds: IndexVec<HoldId, Hold> = (0..usage.capacities.len()).map(HoldId::from_index).map(ring).collect();
        let mut choices = IndexVec::default();
        for (run, task) in runs.iter().zip(0..) {
            choices.push(Choice { mode: run.mode, first_hold: holds.len() as u32, key: None, length: None });
            let most = modes(task).map(|mode| usage.uses[mode as usize].len()).max().unwrap_or(0);
            holds.extend(std::iter::repeat_n(Hold { task, ..ring(HoldId(0)) }, most));
        }
        let (network, anchored) = (frame.network(meter), frame.anchored());
        let (moments, old_holds, old_choices) = (frame.moments, Vec::new(), Vec::new());
        let mut plan = Self { model, usage, network, holds, moments, choices, anchored, old_holds, old_choices };
        for task in 0..runs.len() as u32 {
            plan.tie_length(task);
        }
        let mut tasks = model.topological.clone();
        tasks.sort_by_key(|&task| runs[task as usize].start + runs[task as usize].end);
        for task in tasks {
            for (id, held) in plan.holds_of(task).zip(&usage.uses[runs[task as usize].mode as usize]) {
                plan.link(id, HoldId(held.resource), plan.holds[HoldId(held.resource)].before);
                plan.tie(id);
            }
        }
        plan.old_holds.clear();
        meter.spend(200 * plan.holds.len());
        plan
    }

    pub fn mode(&self, task: u32) -> u32 {
        self.choices[task].mode
    }

    #[inline]
    pub fn run(&self, task: u32) -> Placement {
        let [start, end] = self.moments[task].map(|moment| moment.time(&self.network));
        Placement { start, end, mode: self.mode(task) }
    }

    /// Tasks are on their machines in the order of their keys.
    #[inline]
    pub fn key(&self, task: u32) -> Time {
        self.choices[task].key.unwrap_or_else(|| self.run(task).start + self.run(task).end)
    }

    #[inline]
    pub fn task_of(&self, id: HoldId) -> Option<u32> {
        Some(self.holds[id].task).filter(|&task| task != NO_TASK)
    }

    pub fn is_moved(&self, task: u32) -> bool {
        self.choices[task].key.is_some()
    }

    fn holds_of(&self, task: u32) -> impl Iterator<Item = HoldId> + use<> {
        let Choice { mode, first_hold, .. } = self.choices[task];
        (first_hold..first_hold + self.usage.uses[mode as usize].len() as u32).map(HoldId)
    }

    #[inline]
    fn change(&mut self, id: HoldId) -> &mut Hold {
        self.old_holds.push((id, self.holds[id]));
        &mut self.holds[id]
    }

    fn link(&mut self, id: HoldId, machine: HoldId, before: HoldId) {
        let after = std::mem::replace(&mut self.change(before).after, id);
        self.change(after).before = id;
        let hold = self.change(id);
        (hold.machine, hold.before, hold.after) = (Some(machine), before, after);
    }

    fn unlink(&mut self, id: HoldId) {
        let Hold { before, after, .. } = self.holds[id];
        (self.change(before).after, self.change(after).before, self.change(id).machine) = (after, before, None);
    }

    /// Gives a task a mode, and on each of its machines the place of a key. Each task is put at most once in a change.
    pub fn put(&mut self, task: u32, mode: u32, key: Time, meter: &mut Meter) {
        self.old_choices.push((task, self.choices[task]));
        let is_same = mode == self.mode(task);
        if !is_same {
            self.holds_of(task).for_each(|id| self.unlink(id));
        }
        (self.choices[task].mode, self.choices[task].key) = (mode, Some(key));
        for (id, held) in self.holds_of(task).zip(&self.usage.uses[mode as usize]) {
            let (machine, own) = (HoldId(held.resource), self.holds[id]);
            let (mut before, mut after) =
                if is_same { (own.before, own.after) } else { (machine, self.holds[machine].after) };
            while self.task_of(before).is_some_and(|other| self.key(other) > key) {
                before = self.holds[before].before;
                meter.spend(5);
            }
            while self.task_of(after).is_some_and(|other| self.key(other) < key) {
                (before, after) = (after, self.holds[after].after);
                meter.spend(5);
            }
            if is_same && before != own.before {
                self.unlink(id);
            }
            if !is_same || before != own.before {
                self.link(id, machine, before);
            }
        }
    }

    /// Renews the edges of a task's length.
    fn tie_length(&mut self, task: u32) {
        let ([start, end], choice) = (self.moments[task], &mut self.choices[task]);
        let duration = self.model.instance.modes[choice.mode as usize].duration;
        choice.length.into_iter().flatten().for_each(|edge| self.network.retire(edge));
        choice.length = (start.node != end.node).then(|| {
            [self.network.add(start.node, end.node, duration), self.network.add(end.node, start.node, -duration)]
        });
    }

    /// Renews a hold's edge. Returns how much longer its setup has become, or `None` where it would wait for itself.
    fn tie(&mut self, id: HoldId) -> Option<Time> {
        let (instance, hold) = (self.model.instance, self.holds[id]);
        let (mut free, mut setup) = (None, 0);
        if let Some(machine) = hold.machine {
            let index = self.usage.origins[machine.index()].0;
            let (resource, before) = (&instance.resources[index], self.task_of(hold.before));
            let follower = |task| instance.plant.followers.get(task).filter(|_| resource.blocking);
            free = before.map(|task| follower(task).map_or(self.moments[task][1], |next| self.moments[next][0]));
            if let Some(setups) = resource.setups.as_deref() {
                let state = before.map_or(setups.initial(), |task| instance.state_after(task, 0));
                let need = instance.setup_need(index as u32, setups, state, [(hold.task, self.mode(hold.task))]);
                setup = need.ticks;
                free = Some(free.map_or(Moment::fixed(instance.setup_done(setups, need)), |free| free.plus(setup)));
            }
        }
        let tie = free.map(|free| (free, self.moments[hold.task][0]));
        if tie != hold.tie {
            hold.edge.into_iter().for_each(|edge| self.network.retire(edge));
            let edge = tie.filter(|(free, start)| free.node != start.node);
            self.holds[id].edge = edge.map(|(free, start)| self.network.add(free.node, start.node, free.offset));
        }
        (self.holds[id].tie, self.holds[id].setup) = (tie, setup);
        tie.is_none_or(|(free, start)| free.node != start.node || free.offset <= 0).then_some(setup - hold.setup)
    }

    /// What the change costs, or a lower bound above `limit`. `None` where it changes nothing or has no times.
    pub fn price(&mut self, limit: i128, meter: &mut Meter) -> Option<i128> {
        let (instance, mut cost) = (self.model.instance, 0);
        let mut is_changed = !self.old_holds.is_empty();
        for at in 0..self.old_choices.len() {
            let (task, old) = self.old_choices[at];
            self.choices[task].key = None;
            if old.mode != self.mode(task) {
                let extra = instance.plant.costs.get(self.mode(task)) - instance.plant.costs.get(old.mode);
                (cost, is_changed) = (cost + i128::from(extra) * i128::from(instance.objective.total_cost), true);
                self.tie_length(task);
            }
        }
        for at in 0..self.old_holds.len() {
            cost += i128::from(self.tie(self.old_holds[at].0)?) * i128::from(instance.objective.total_setup_time);
        }
        meter.spend(40 * self.old_holds.len());
        is_changed.then(|| self.network.solve(limit - cost, meter))?.map(|timing| timing + cost)
    }

    pub fn keep(&mut self) {
        self.network.commit();
        self.old_holds.clear();
        self.old_choices.clear();
    }

    pub fn undo(&mut self) {
        self.network.roll_back();
        self.old_holds.drain(..).rev().for_each(|(id, hold)| self.holds[id] = hold);
        self.old_choices.drain(..).rev().for_each(|(task, choice)| self.choices[task] = choice);
    }
}
