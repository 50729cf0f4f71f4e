//! How busy each resource is, from the first allowed start to the makespan.

use super::check::open_ticks;
use super::{Inspection, Interval, ResourceUse};
use crate::problem::instance::Demand;
use crate::problem::model::{Availability, Span, complement, merged};

/// Past this many, breaks would outweigh the schedule itself.
const MOST_LISTED_BREAKS: usize = 100_000;

/// The capacity, summed over the open ticks of a span.
fn capacity_over(times: &Availability, (begin, end): Span) -> f64 {
    let ends = times.capacity.iter().skip(1).map(|&(tick, _)| tick).chain([end]);
    let steps = times.capacity.iter().zip(ends);
    steps.map(|(&(from, level), to)| level as f64 * open_ticks(times, (from.max(begin), to.min(end))) as f64).sum()
}

impl Inspection<'_> {
    /// By resource: amounts times open ticks, of operations and of changeovers.
    fn work_held(&self, (begin, end): Span) -> Vec<f64> {
        let model = self.model;
        let mut held = vec![0.0; model.resources.len()];
        let mut add = |demands: &[Demand], (from, to): Span| {
            for &Demand { resource, amount } in demands {
                let open = open_ticks(&self.hours.resources[resource as usize], (from.max(begin), to.min(end)));
                held[resource as usize] += amount as f64 * open as f64;
            }
        };
        for (index, (run, operation)) in self.runs.iter().zip(&model.operations).enumerate() {
            if self.is_present(index) || operation.is_fact() {
                add(model.demands_of(run.mode), (run.start, run.end));
            }
        }
        for setup in &self.setups {
            add(&model.resources[setup.resource as usize].setup_demands, setup.span);
        }
        held
    }

    /// By resource, in the same measure. An oven's setup takes all of it, and a tool's lies within the time it is held.
    fn setups_held(&self) -> Vec<f64> {
        let mut held: Vec<f64> = self.idle_holds.iter().map(|idle| idle.in_setups).collect();
        for setup in &self.setups {
            let resource = &self.model.resources[setup.resource as usize];
            if !resource.held_in_setup {
                held[setup.resource as usize] += setup.ticks as f64 * resource.peak.max(1) as f64;
            }
        }
        held
    }

    /// By resource, in the same measure: the whole capacity of an oven while it has a load.
    fn loads_held(&self, (begin, end): Span) -> Vec<f64> {
        let mut loads = vec![Vec::new(); self.model.resources.len()];
        for (_, run) in self.runs.iter().enumerate().filter(|&(index, _)| self.is_present(index)) {
            let oven = self.model.oven_of(run.mode);
            oven.into_iter().for_each(|oven| loads[oven as usize].push((run.start.max(begin), run.end.min(end))));
        }
        let whole = |times: &Availability, span: Span| {
            let step = times.capacity.partition_point(|&(tick, _)| tick <= span.0).saturating_sub(1);
            times.capacity[step].1 as f64 * open_ticks(times, span) as f64
        };
        let ovens = loads.into_iter().zip(&self.hours.resources);
        ovens.map(|(loads, times)| merged(loads).into_iter().map(|span| whole(times, span)).sum()).collect()
    }

    pub(super) fn resource_rows(&self) -> Vec<ResourceUse> {
        let (model, span) = (self.model, (self.hours.begin, self.makespan()));
        let (work, setups, skipped) =
            (self.work_held(span), self.setups_held(), complement(&self.hours.examined, span));
        let loads = self.loads_held(span);
        let breaks = self.hours.resources.iter().map(|times| times.breaks.len());
        let lists_breaks = skipped.is_empty() && breaks.sum::<usize>() <= MOST_LISTED_BREAKS;
        let rows =
            self.problem.resources.iter().zip(&self.hours.resources).enumerate().map(|(index, (given, times))| {
                let resource = &model.resources[index];
                // Where the shifts were not worked out, those of an ordinary week stand in.
                let closed_share = || model.calendar_of(resource).map_or(0.0, |shifts| 1.0 - shifts.cycle.open_share());
                let closed: f64 = skipped.iter().map(|&span| closed_share() * capacity_over(times, span)).sum();
                let (offered, mut left) = (capacity_over(times, span) - closed, 1.0);
                let [utilization, setup_share, blocked_share, unfilled_share] =
                    [work[index], setups[index], self.idle_holds[index].blocked, loads[index] - work[index]].map(
                        |held| {
                            let share = (held > 0.0 && offered > 0.0).then(|| (held / offered).min(left))?;
                            left -= share;
                            Some((share * 1e4).round() / 1e4)
                        },
                    );
                let breaks = times.breaks.iter().filter(|&&(from, _)| lists_breaks && from < span.1);
                ResourceUse {
                    id: given.id.clone(),
                    utilization: utilization.unwrap_or(0.0),
                    setup_share,
                    blocked_share,
                    unfilled_share,
                    capacity: resource.peak,
                    has_setups: resource.setups.is_some(),
                    batch: resource.batch,
                    blocking: resource.blocking,
                    held_in_setup: resource.held_in_setup,
                    breaks: breaks.map(|&(from, to)| Interval { from, to: to.min(span.1) }).collect(),
                    meta: given.meta.clone(),
                }
            });
        rows.collect()
    }
}
