//! The problem on a coarse grid of time, with its orders as chains.

use rustc_hash::FxHashMap;

use crate::problem::instance::{Point, Time};
use crate::solver::model::{Model, Usage, Use};
use crate::solver::support::Lists;
use crate::solver::tuning;

/// Tabulating more than this would take longer than a stop may.
const MOST_STARTS: usize = 1_000_000;

/// A run on the grid.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    pub start: u16,
    pub end: u16,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    pub resource: usize,
    /// Its amount, corrected for the rounding of its duration.
    pub amount: f32,
    /// Steps before its start that an average setup takes.
    pub lead: usize,
}

pub(super) struct Grid {
    /// Ticks in a step, and the steps in all.
    pub step: Time,
    pub length: usize,
    /// Tasks that follow one another. Links between chains are overlooked.
    pub chains: Lists<u32>,
    /// By task: the steps that it must wait after the one before it in its chain.
    pub waits: Vec<usize>,
    /// By mode: its row of `starts`, and what it holds.
    pub shapes: Vec<u32>,
    pub claims: Lists<Claim>,
    /// For each shape of work and each step: the start of the run that ends then, or `length` where none does.
    pub starts: Lists<u16>,
    /// By task: the order that it may be the last of.
    pub finishes: Vec<Option<u32>>,
    /// By resource and step: the capacity, and the share of the step that is open.
    pub capacities: Vec<Vec<f32>>,
    pub openness: Vec<Vec<f32>>,
}

impl Grid {
    /// `None` where there are too many shapes of work to tabulate.
    pub fn new(model: &Model, usage: &Usage, horizon: Time, step: Time) -> Option<Self> {
        let instance = model.instance;
        let length = (horizon / step + 2) as usize;
        let steps_of = |ticks: Time| (ticks + step / 2) / step;
        let (mut slots, mut known) = (Lists::default(), FxHashMap::default());
        let (mut shapes, mut claims) = (vec![0; instance.modes.len()], vec![Vec::new(); instance.modes.len()]);
        let setups: Vec<f64> =
            usage.origins.iter().map(|origin| tuning::SETUP_ALLOWANCE * mean_setup(model, origin.0)).collect();
        for (task, mode) in instance.tasks.iter().flat_map(|task| task.modes.clone().map(move |mode| (task, mode))) {
            if slots.items().len() > MOST_STARTS {
                return None;
            }
            let own = &instance.modes[mode as usize];
            let work = steps_of(own.duration).max(own.duration.min(1)) * step;
            shapes[mode as usize] = *known.entry((own.calendar, work, task.pausable)).or_insert_with(|| {
                slots.push((0..length as Time).map(|until| {
                    match instance.calendar_of(mode).latest_run(until * step, work, task.pausable) {
                        (start, end) if start >= 0 && steps_of(end) == until => steps_of(start) as u16,
                        _ => length as u16,
                    }
                }));
                slots.len() as u32 - 1
            });
            let claim = |held: &Use| {
                let setup = setups[held.resource as usize];
                let lead = steps_of(setup as Time);
                // Rounding to whole steps must not change how much of the resource is claimed in all.
                let share = (own.duration as f64 + setup) / (work + lead * step) as f64;
                Claim {
                    resource: held.resource as usize,
                    amount: held.amount as f32 * share as f32,
                    lead: lead as usize,
                }
            };
            claims[mode as usize].extend(usage.uses[mode as usize].iter().map(claim));
        }
        let ticks = || (0..length as Time).map(|index| index * step);
        let capacities = usage.origins.iter().map(|&(resource, divisor)| {
            let limits = &instance.resources[resource];
            let at = move |tick: Time| {
                limits.steps[..limits.steps.partition_point(|change| change.0 <= tick)]
                    .last()
                    .map_or(limits.capacity, |change| change.1)
            };
            ticks().map(|tick| (at(tick + step / 2) / divisor) as f32).collect()
        });
        let openness = usage.origins.iter().map(|&(resource, _)| {
            let calendars = model.users[resource].iter().map(|user| instance.modes[user.mode as usize].calendar);
            let mut calendars: Vec<u32> = calendars.collect();
            calendars.sort_unstable();
            calendars.dedup();
            let open = |calendar: &u32, tick: Time| {
                instance.calendars[*calendar as usize].clock(tick + step)
                    - instance.calendars[*calendar as usize].clock(tick)
            };
            ticks()
                .map(|tick| {
                    calendars.iter().take(8).map(|calendar| open(calendar, tick)).max().unwrap_or(step) as f32
                        / step as f32
                })
                .collect()
        });
        let (chains, waits) = chains(model, step);
        let finishes = instance
            .tasks
            .iter()
            .enumerate()
            .map(|(index, task)| task.order.filter(|_| !model.is_followed(index, true)));
        Some(Self {
            step,
            length,
            chains,
            waits,
            shapes,
            claims: claims.into_iter().collect(),
            starts: slots,
            finishes: finishes.collect(),
            capacities: capacities.collect(),
            openness: openness.collect(),
        })
    }
}

/// Over a sample of pairs of the resource's users.
fn mean_setup(model: &Model, resource: usize) -> f64 {
    let (instance, users) = (model.instance, &model.users[resource]);
    let Some(setups) = &instance.resources[resource].setups else { return 0.0 };
    let families: Vec<u32> =
        users.iter().step_by(users.len() / 30 + 1).map(|user| instance.tasks[user.task as usize].family).collect();
    let total: f64 =
        families.iter().flat_map(|&a| families.iter().map(move |&b| setups.between(Some(a), b) as f64)).sum();
    total / families.len().pow(2).max(1) as f64
}

fn chains(model: &Model, step: Time) -> (Lists<u32>, Vec<usize>) {
    let tasks = &model.instance.tasks;
    let (mut chains, mut waits, mut is_taken) = (Lists::default(), vec![0; model.len()], vec![false; model.len()]);
    // From the last tasks backwards, along the links that leave the least slack.
    for &last in model.topological.iter().rev() {
        let (mut chain, mut next) = (Vec::new(), Some(last).filter(|&last| !is_taken[last as usize]));
        while let Some(task) = next {
            is_taken[task as usize] = true;
            chain.push(task);
            let links = model.incoming[task as usize].iter().filter(|link| {
                let is_plain = link.from_point == Point::End
                    && link.to_point == Point::Start
                    && link.lag >= 0
                    && model.leads(link);
                is_plain
                    && !is_taken[link.from as usize]
                    && tasks[link.from as usize].order == tasks[task as usize].order
            });
            let tightest = links.max_by_key(|link| model.earliest_ends[link.from as usize] + link.lag);
            waits[task as usize] = tightest.map_or(0, |link| (link.lag / step) as usize);
            next = tightest.map(|link| link.from);
        }
        if !chain.is_empty() {
            chains.push(chain.into_iter().rev());
        }
    }
    (chains, waits)
}
