//! What placing a task needs to know of an instance's plant model, worked out once.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::instance::{Agreement, Column, Handover, Instance, Time};
use crate::solver::construct::rules;
use crate::solver::model::{Feature, Model};
use crate::solver::support::{IndexVec, Lists, TypedIndex};

pub(in crate::solver) struct Layout<'a> {
    pub model: &'a Model<'a>,
    /// By their `to` and by their `from` task.
    pub arriving: Lists<Handover>,
    pub leaving: Lists<Handover>,
    /// By task: the one before it, which may block a resource until it starts.
    pub blockers: Column<Option<u32>>,
    /// By task: the one whose [tied follower](Self::tied_follower) it is.
    pub tied_leaders: Column<Option<u32>>,
    /// By order: whether it may be left out, with all that needs it.
    pub is_rejectable: Column<bool>,
    /// By order: those that need it, and those that it needs.
    dependants: Lists<u32>,
    prerequisites: Lists<u32>,
    /// By order: its tasks and milestones, each after those that lead to it.
    pub members: Lists<u32>,
    /// By mode: how much longer than it must its order takes if it agrees with this mode; `None` where it cannot.
    pub detours: IndexVec<u32, Option<Time>>,
    /// By material: what is left in the end if each task takes its thriftiest mode.
    pub surplus: IndexVec<u32, i64>,
    /// By task: whether it takes or gives a material, and whether that depends on its mode or its order's presence.
    pub has_flows: Column<bool>,
    pub can_waste: Column<bool>,
    /// By task: its latest end by the hard limits alone; about [`NEVER`](crate::problem::instance::NEVER) where none reaches it.
    pub latest_ends: IndexVec<u32, Time>,
    pub has_ovens: bool,
    pub has_tools: bool,
    /// Whether a task can come too late: for a window or a maximum lag.
    pub has_limits: bool,
    /// Whether a task can cost less by running later.
    pub waiting_pays: bool,
    pub typical_duration: Time,
    pub cost_of_a_tick: f64,
}

impl<'a> Layout<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let (instance, count) = (model.instance, model.len());
        let handovers = instance.plant.handovers.iter().copied();
        let mut blockers = Column::default();
        for task in 0..count as u32 {
            let mut demands = instance.tasks[task.index()].modes.clone().flat_map(|mode| instance.demands_of(mode));
            if let Some(follower) = instance.plant.followers.get(task)
                && demands.any(|demand| instance.resources[demand.resource.index()].blocking)
            {
                blockers.set(follower, Some(task));
            }
        }
        let members = model.topological.iter().filter_map(|&task| Some((instance.owner(task)?, task)));
        let mut surplus: IndexVec<u32, i64> = instance.plant.materials.iter().map(|own| own.total()).collect();
        let (mut has_flows, mut can_waste) = (Column::default(), Column::default());
        for (task, own) in (0..).zip(&instance.tasks).filter(|_| !instance.plant.flows.is_empty()) {
            for material in materials_of(instance, task) {
                let best = best_yield(instance, task, material);
                surplus[material] += best;
                has_flows.set(task, true);
                if own.modes.clone().any(|mode| yield_of(instance, mode, material) < best) {
                    can_waste.set(task, true);
                }
            }
        }
        let traits = model.traits;
        let latest_starts = rules::hard_latest_starts(model).into_iter();
        let (orders, needs) = (instance.orders.len(), instance.plant.prerequisites.iter().copied());
        let mut layout = Self {
            model,
            tied_leaders: Column::default(),
            is_rejectable: Column::default(),
            dependants: Lists::grouped(orders, needs.clone().map(|(order, needed)| (needed, order))),
            prerequisites: Lists::grouped(orders, needs),
            waiting_pays: [Feature::Earliness, Feature::LeadTime, Feature::Shift, Feature::MovedOperations]
                .into_iter()
                .any(|feature| traits.uses(feature)),
            arriving: Lists::grouped(count, handovers.clone().map(|handover| (handover.to, handover))),
            leaving: Lists::grouped(count, handovers.map(|handover| (handover.from, handover))),
            blockers,
            members: Lists::grouped(instance.orders.len(), members),
            detours: detours(instance),
            surplus,
            has_flows,
            can_waste,
            latest_ends: latest_starts.zip(&model.shortest).map(|(start, duration)| start + duration).collect(),
            has_ovens: traits.uses(Feature::Ovens),
            has_tools: traits.uses(Feature::Tools),
            has_limits: traits.has_deadlines
                || traits.has_cycles
                || traits.uses(Feature::ModeWindows)
                || instance.plant.handovers.iter().any(Handover::has_limit),
            typical_duration: model.typical_duration() as Time,
            cost_of_a_tick: model.cost_of_a_tick(),
        };
        for task in 0..count as u32 {
            layout.tied_follower(task).inspect(|&follower| layout.tied_leaders.set(follower, Some(task)));
        }
        let is_optional = |order: &u32| instance.plant.reject_costs.get(*order).is_some();
        (0..orders as u32).filter(is_optional).for_each(|order| layout.is_rejectable.set(order, true));
        let needed = reached(&layout.prerequisites, (0..orders as u32).filter(|order| !is_optional(order)).collect());
        needed.into_iter().for_each(|order| layout.is_rejectable.set(order, false));
        layout
    }

    /// An order, and all that cannot be in a schedule without it.
    pub fn with_dependants(&self, order: u32) -> Vec<u32> {
        reached(&self.dependants, vec![order])
    }

    /// An order, and all that it cannot do without.
    pub fn with_prerequisites(&self, order: u32) -> Vec<u32> {
        reached(&self.prerequisites, vec![order])
    }

    pub fn is_pinned(&self, task: u32) -> bool {
        let start = self.model.instance.tasks[task.index()].start;
        start.earliest >= start.latest
    }

    /// No wish makes a task start later than this.
    pub fn latest_wish(&self, task: u32) -> Time {
        self.latest_ends[task].min(self.model.instance.horizon) - self.model.shortest[task.index()]
    }

    /// The task that must start soon after this one, as it frees a resource or may wait only so long.
    pub fn tied_follower(&self, task: u32) -> Option<u32> {
        let model = self.model;
        let blocked = model.instance.plant.followers.get(task).filter(|&next| self.blockers.get(next).is_some());
        let limited = || self.leaving[task.index()].iter().find(|handover| handover.has_limit()).map(|own| own.to);
        let linked_back = || model.incoming[task.index()].iter().find(|link| !model.leads(link)).map(|link| link.from);
        blocked.or_else(limited).or_else(linked_back)
    }
}

fn reached(arcs: &Lists<u32>, mut orders: Vec<u32>) -> Vec<u32> {
    if orders.iter().all(|order| arcs[order.index()].is_empty()) {
        return orders;
    }
    let (mut seen, mut next): (FxHashSet<u32>, usize) = (orders.iter().copied().collect(), 0);
    while let Some(&order) = orders.get(next) {
        orders.extend(arcs[order.index()].iter().filter(|&&other| seen.insert(other)));
        next += 1;
    }
    orders
}

/// Those that any mode of a task takes or gives, each once.
pub(super) fn materials_of(instance: &Instance, task: u32) -> Vec<u32> {
    let flows = instance.tasks[task.index()].modes.clone().flat_map(|mode| instance.plant.flows.get(mode));
    let mut materials: Vec<u32> = flows.map(|flow| flow.material).collect();
    materials.sort_unstable();
    materials.dedup();
    materials
}

/// What a mode gives of a material, less what it takes.
pub(super) fn yield_of(instance: &Instance, mode: u32, material: u32) -> i64 {
    let flow = instance.plant.flows.get(mode).iter().find(|flow| flow.material == material);
    flow.map_or(0, |flow| flow.given - flow.taken)
}

pub(super) fn best_yield(instance: &Instance, task: u32, material: u32) -> i64 {
    let yields = instance.tasks[task.index()].modes.clone().map(|mode| yield_of(instance, mode, material));
    yields.chain(instance.is_optional(task).then_some(0)).max().unwrap_or(0)
}

fn detours(instance: &Instance) -> IndexVec<u32, Option<Time>> {
    let agreements = &instance.plant.agreements;
    // By topic, the tasks that cannot avoid it; by value, how many of those can have it, and the ticks that they lose.
    let mut bound_tasks = vec![0; instance.plant.topics()];
    let mut support: FxHashMap<(u32, u32), (u32, Time)> = FxHashMap::default();
    let mut losses: FxHashMap<(u32, u32), Time> = FxHashMap::default();
    for task in instance.tasks.iter().filter(|_| !agreements.is_empty()) {
        let duration = |mode: u32| instance.modes[mode.index()].duration;
        let shortest = task.modes.clone().map(duration).min().unwrap_or(0);
        for &Agreement { topic, .. } in agreements.get(task.modes.start) {
            let value_of = |mode: u32| agreements.get(mode).iter().find(|own| own.topic == topic).map(|own| own.value);
            if task.modes.clone().any(|mode| value_of(mode).is_none()) {
                continue;
            }
            bound_tasks[topic.index()] += 1;
            for (value, loss) in
                task.modes.clone().filter_map(|mode| Some((value_of(mode)?, duration(mode) - shortest)))
            {
                losses.entry((topic, value)).and_modify(|least| *least = loss.min(*least)).or_insert(loss);
            }
            for (key, loss) in losses.drain() {
                let (tasks, lost) = support.entry(key).or_default();
                (*tasks, *lost) = (*tasks + 1, *lost + loss);
            }
        }
    }
    let detour = |said: &Agreement| {
        let (tasks, lost) = support.get(&(said.topic, said.value)).copied().unwrap_or_default();
        (tasks == bound_tasks[said.topic.index()]).then_some(lost)
    };
    (0..instance.modes.len() as u32).map(|mode| agreements.get(mode).iter().map(detour).sum()).collect()
}
