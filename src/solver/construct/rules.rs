//! Priority rules. Lower goes first.

use crate::problem::instance::{NEVER, Time};
use crate::solver::model::Model;

/// Each task's latest start, if all is to end by `makespan` and, where lateness counts, orders are to be on time.
pub(in crate::solver) fn latest_starts(model: &Model, makespan: Time) -> Vec<Time> {
    let instance = model.instance;
    let mut ends = model.latest_ends(|task| {
        let order = instance.tasks[task].order.filter(|_| instance.objective.counts_lateness());
        makespan.min(deadline(model, task)).min(order.map_or(NEVER, |order| instance.orders[order as usize].due))
    });
    ends.iter_mut().zip(&model.shortest).for_each(|(end, duration)| *end -= duration);
    ends
}

/// Each task's latest start by the hard limits alone; about [`NEVER`] where none reaches it.
pub(in crate::solver) fn hard_latest_starts(model: &Model) -> Vec<Time> {
    let ends = model.latest_ends(|task| deadline(model, task));
    ends.iter().zip(&model.shortest).map(|(end, duration)| end - duration).collect()
}

fn deadline(model: &Model, task: usize) -> Time {
    let limits = &model.instance.tasks[task];
    limits.end.latest.min(limits.start.latest + model.shortest[task]).min(NEVER)
}

/// Each order's work: its tasks' least durations, summed.
pub(in crate::solver) fn order_work(model: &Model) -> Vec<Time> {
    let mut work = vec![0; model.instance.orders.len()];
    for (task, duration) in model.instance.tasks.iter().zip(&model.shortest) {
        if let Some(order) = task.order {
            work[order as usize] += duration;
        }
    }
    work
}

/// Whole orders, one after another, by their least key.
pub(in crate::solver) fn by_order(model: &Model, keys: &[i64]) -> Vec<i64> {
    let tasks = &model.instance.tasks;
    let mut least: Vec<(i64, usize)> = (0..model.instance.orders.len()).map(|order| (NEVER, order)).collect();
    for (task, &key) in tasks.iter().zip(keys) {
        if let Some(order) = task.order {
            least[order as usize].0 = least[order as usize].0.min(key);
        }
    }
    least.sort_unstable();
    let mut places = vec![0; least.len()];
    least.iter().zip(0..).for_each(|(&(_, order), place)| places[order] = place);
    tasks.iter().map(|task| task.order.map_or(-1, |order| places[order as usize])).collect()
}

/// Smith's rule on whole orders: least work for its weight first.
pub(in crate::solver) fn weighted_shortest_order(model: &Model) -> Vec<i64> {
    let (instance, work) = (model.instance, order_work(model));
    let ratio = |order: u32| {
        (work[order as usize] as f64 * 64.0 / (instance.orders[order as usize].weight as f64 + 1e-3)) as i64
    };
    by_order(model, &instance.tasks.iter().map(|task| task.order.map_or(0, ratio)).collect::<Vec<_>>())
}
