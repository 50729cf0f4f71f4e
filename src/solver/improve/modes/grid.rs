//! The problem on a grid of time, with amounts in units that make one set of weights suit all problems.

use std::ops::Range;

use crate::problem::instance::{Link, NEVER, Point, Time};
use crate::solver::construct::Budgets;
use crate::solver::model::{Model, Usage, greatest_common_divisor};
use crate::solver::support::{IndexVec, Lists, TypedIndex};
use crate::solver::tuning;

/// A mode of a task, in cells.
#[derive(Clone, Debug)]
pub(super) struct Way {
    pub mode: u32,
    pub cells: i32,
    /// From the task's windows. Both are inclusive.
    pub first_start: i32,
    pub last_start: i32,
}

/// `to`'s point is at least `lag` cells after `from`'s.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub from: u32,
    pub from_point: Point,
    pub to: u32,
    pub to_point: Point,
    pub lag: i32,
}

pub(super) struct Grid {
    /// Ticks in a cell.
    pub ticks: Time,
    /// Whether no length had to be rounded.
    pub is_exact: bool,
    /// The mean over all modes.
    pub mean_cells: f32,
    pub ways: IndexVec<u32, Way>,
    /// By task. Only the modes that fit the capacities have a way.
    pub ways_of: IndexVec<u32, Range<u32>>,
    /// By way: (scarce resource, amount).
    pub holds: Lists<(u32, f32)>,
    /// By way: (budget, amount). The last budget is `total_cost`.
    pub takes: Lists<(u32, i64)>,
    pub budgets: IndexVec<u32, i64>,
    /// By scarce resource and by budget: what an amount of 1 is in typical ones.
    pub resource_scales: IndexVec<u32, f32>,
    pub budget_scales: IndexVec<u32, f32>,
    pub arcs: IndexVec<u32, Arc>,
    /// By task: its arcs, at either end.
    pub arcs_of: Lists<u32>,
}

/// The ticks in a cell, and whether all lengths are whole cells.
pub(super) fn cell_for(model: &Model) -> (Time, bool) {
    let instance = model.instance;
    let lengths =
        instance.modes.iter().map(|mode| mode.duration).chain(instance.links.iter().map(|link| link.lag.abs()));
    let releases = instance.tasks.iter().map(|task| task.start.earliest.max(0));
    let divisor = lengths.chain(releases).fold(0, greatest_common_divisor).max(1);
    let mean = mean_duration(model);
    if mean / divisor as f64 <= tuning::MOST_CELLS_PER_MODE {
        (divisor, true)
    } else {
        ((mean / tuning::COARSE_CELLS_PER_MODE) as Time, false)
    }
}

fn mean_duration(model: &Model) -> f64 {
    let modes = &model.instance.modes;
    modes.iter().map(|mode| mode.duration as f64).sum::<f64>() / modes.len().max(1) as f64
}

impl Grid {
    /// `None` where a task has no mode that can run.
    pub fn new(model: &Model, usage: &Usage) -> Option<Self> {
        let (instance, (ticks, is_exact)) = (model.instance, cell_for(model));
        let nearest = |time: Time| cells(time.clamp(-NEVER, NEVER) + ticks / 2, ticks);
        let (mut ways, mut ways_of) = (IndexVec::<u32, Way>::default(), IndexVec::default());
        for task in &instance.tasks {
            let first = u32::from_index(ways.len());
            let fits = |mode: &u32| {
                usage.uses[mode.index()].iter().all(|it| it.amount.index() <= usage.capacities[it.resource.index()])
            };
            ways.extend(task.modes.clone().filter(fits).map(|mode| {
                let duration = instance.modes[mode.index()].duration;
                let first_start = nearest(task.start.earliest.max(task.end.earliest - duration).max(0));
                let last_start = cells(task.start.latest.min(task.end.latest - duration), ticks);
                Way { mode, cells: nearest(duration).max((duration > 0).into()), first_start, last_start }
            }));
            ways_of.push(Some(first..u32::from_index(ways.len())).filter(|own| !own.is_empty())?);
        }
        let held = |way: &Way| usage.uses[way.mode.index()].iter().map(|it| (it.resource, it.amount as f32));
        let holds: Lists<(u32, f32)> = ways.iter().map(held).collect();
        let mut sums: IndexVec<u32, (f32, f32)> = IndexVec::filled((0.0, 0.0), usage.capacities.len());
        holds.items().iter().for_each(|&(resource, amount)| {
            sums[resource] = (sums[resource].0 + amount, sums[resource].1 + 1.0);
        });

        let Budgets { uses, totals: mut budgets, mut spreads } = Budgets::new(model);
        let cost = |mode: u32| (instance.objective.total_cost > 0).then(|| instance.plant.costs.get(mode));
        let cost_spread = |task: &Range<u32>| {
            let costs = task.clone().filter_map(|way| cost(ways[way].mode));
            Some((costs.clone().max()? - costs.min()?) as f64).filter(|&spread| spread > 0.0)
        };
        let (cost_budget, cost_spreads) = (u32::from_index(budgets.len()), ways_of.iter().filter_map(cost_spread));
        spreads.push(cost_spreads.clone().sum::<f64>() / cost_spreads.count().max(1) as f64);
        budgets.push(0);
        let taken =
            |way: &Way| uses[way.mode.index()].iter().copied().chain(cost(way.mode).map(|it| (cost_budget, it)));

        let arc =
            |&Link { from, from_point, to, to_point, lag }| Arc { from, from_point, to, to_point, lag: nearest(lag) };
        let arcs: IndexVec<u32, Arc> = instance.links.iter().filter(|link| link.from != link.to).map(arc).collect();
        let ends = arcs.enumerated().flat_map(|(index, arc)| [(arc.from, index), (arc.to, index)]);
        Some(Self {
            ticks,
            is_exact,
            mean_cells: (mean_duration(model) / ticks as f64).max(1.0) as f32,
            takes: ways.iter().map(taken).collect(),
            resource_scales: sums.iter().map(|&(sum, count)| count / sum.max(1.0)).collect(),
            budget_scales: spreads.iter().map(|&spread| if spread > 0.0 { 1.0 / spread as f32 } else { 0.0 }).collect(),
            arcs_of: Lists::grouped(model.len(), ends),
            ways,
            ways_of,
            holds,
            budgets,
            arcs,
        })
    }
}

/// Rounded down, and small enough that sums of a few do not overflow.
pub(super) fn cells(time: Time, ticks: Time) -> i32 {
    const FAR: Time = 1 << 28;
    time.div_euclid(ticks).clamp(-FAR, FAR) as i32
}
