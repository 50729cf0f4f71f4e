//! A genetic search over task lists, for plain problems with one mode a task.
//!
//! A child keeps a stretch of one parent and takes the rest in the other's order (Debels and Vanhoucke, 2007), and
//! is then justified to the right and back (Valls, Ballestín and Quintanilla, 2005).

use super::cooling::geometric;
use super::decoder::suits_dense;
use super::elite::random_list;
use super::justifier::Justifier;
use crate::problem::instance::{Placement, Resource, Time};
use crate::solver::control::{Meter, Search, Status};
use crate::solver::model::{LONGEST_MAKESPAN, Model, Network};
use crate::solver::model::{Usage, User};
use crate::solver::support::Random;
use crate::solver::support::vector::vectorised;
use crate::solver::tuning;

#[derive(Clone, Default)]
struct Individual {
    makespan: i32,
    /// By start, in each direction of time.
    lists: [Vec<u32>; 2],
    /// Forwards, in steps that keep them within a byte.
    times: Vec<u8>,
}

pub(in crate::solver) struct Evolution<'a> {
    model: &'a Model<'a>,
    network: &'a Network,
    justifier: Justifier<'a>,
    /// The incumbent's objective when it last joined the population.
    imported: i64,
    random: Random,
    population: Vec<Individual>,
    /// The founders' mean distance, once they are complete.
    spread: Option<f64>,
    /// Members with the longest makespan, the next to leave last.
    worst: Vec<usize>,
    child: Individual,

    time_shift: u32,

    groups: Vec<u8>,
}

impl<'a> Evolution<'a> {
    pub fn applies(model: &Model, makespan: Time) -> bool {
        model.traits.is_plain() && !model.traits.has_modes && makespan <= LONGEST_MAKESPAN
    }

    /// Whether it can decode by tick, which is several times as fast.
    pub fn is_fast(model: &Model, usage: &Usage, makespan: Time) -> bool {
        suits_dense(model, usage, makespan)
    }

    pub fn new(model: &'a Model<'a>, network: &'a Network, usage: &Usage, makespan: Time, random: Random) -> Self {
        Self {
            model,
            network,
            justifier: Justifier::new(model, network, usage, makespan),
            imported: i64::MAX,
            random,
            population: Vec::new(),
            spread: None,
            worst: Vec::new(),
            child: Individual::default(),

            time_shift: (makespan.max(1).ilog2() + 2).saturating_sub(8),

            groups: vec![0; model.len()],
        }
    }

    /// Decodes and justifies the child, from its list on one side. A child that is far off is dropped early.
    fn develop(&mut self, side: usize, limit: i32, meter: &mut Meter) -> Option<()> {
        let justifier = &mut self.justifier;
        justifier.pass(side, meter)?;
        let justified = justifier.pass(1 - side, meter)?;
        if justified > limit.saturating_add(limit / tuning::HOPELESS_EXCESS) {
            return None;
        }
        let makespan = justifier.pass(side, meter)?;
        justifier.publish(side, makespan, meter);
        self.imported = self.imported.min(self.model.makespan_cost(makespan.into()));
        self.child.makespan = makespan;
        self.child.lists.clone_from(&justifier.lists);
        self.child.times.clear();
        let [ends, tails] = &justifier.ends;
        self.child.times.extend(
            ends.iter().zip(tails).map(|(end, tail)| ((end + makespan - tail) >> self.time_shift).min(255) as u8),
        );
        Some(())
    }

    fn tournament(&mut self) -> usize {
        let [first, second] = [0; 2].map(|_| self.random.below(self.population.len()));
        if self.population[first].makespan <= self.population[second].makespan { first } else { second }
    }

    fn cross(&mut self, side: usize) {
        let (father, mother) = (self.tournament(), self.tournament());
        let (father, mother) = (&self.population[father].lists[side], &self.population[mother].lists[side]);
        let count = father.len();
        let length = ((tuning::LEAST_KEPT + tuning::KEPT_SPREAD * self.random.fraction()) * count as f64) as usize;
        let first = self.random.below(count - length / 2).saturating_sub(length / 4).min(count - length);
        let child = &mut self.justifier.lists[side];
        child.clone_from(father);
        for (group, tasks) in
            [&father[..first], &father[first..first + length], &father[first + length..]].into_iter().enumerate()
        {
            tasks.iter().for_each(|&task| self.groups[task as usize] = group as u8);
        }
        let mut places = [0, first, first + length];
        for &task in mother {
            let place = &mut places[self.groups[task as usize] as usize];
            child[*place] = task;
            *place += 1;
        }
        child[first..first + length].copy_from_slice(&father[first..first + length]);
    }

    /// Moves a task as far as a random place, or as its links allow.
    fn mutate(&mut self, side: usize) {
        let list = &mut self.justifier.lists[side];
        let (from, to) = (self.random.below(list.len()), self.random.below(list.len()));
        let links = &self.network.sides[if to < from { side } else { 1 - side }].before[list[from] as usize];
        let is_linked = |task: &u32| links.iter().any(|link| link.task == *task);
        if to < from {
            let first = list[..from].iter().rposition(is_linked).map_or(0, |place| place + 1);
            list[first + self.random.below(from - first)..=from].rotate_right(1);
        } else {
            let room = list[from + 1..].iter().position(is_linked).unwrap_or(list.len() - from - 1);
            list[from..=from + room - self.random.below(room)].rotate_left(1);
        }
    }

    /// The child replaces a member that is near it and no better; far from all, it replaces the worst.
    #[inline(always)]
    fn admit(&mut self, worst: usize, least_distance: u32) {
        let mut leaver = None;
        for (index, member) in self.population.iter().enumerate() {
            if distance(member, &self.child) <= least_distance {
                if member.makespan < self.child.makespan {
                    return;
                }
                if let Some(other) = leaver.replace(index) {
                    // It supersedes this one too, which is left to be the next to go.
                    leaver = Some(if self.population[other].makespan > member.makespan { other } else { index });
                }
            }
        }
        let leaver = leaver.unwrap_or(worst);
        self.worst.retain(|&member| member != leaver);
        std::mem::swap(&mut self.population[leaver], &mut self.child);
    }

    /// A list near a schedule's, in which the tasks that load the busiest resources tend to come sooner.
    fn near(&mut self, placements: &[Placement]) -> Vec<u32> {
        let (model, instance) = (self.model, self.model.instance);
        let load = |(resource, users): (&Resource, &[User])| {
            users.iter().map(|user| user.amount as f64 * model.shortest[user.task as usize] as f64).sum::<f64>()
                / resource.capacity.max(1) as f64
        };
        let loads: Vec<f64> = instance.resources.iter().zip(model.users.iter()).map(load).collect();
        let highest = loads.iter().copied().fold(1.0, f64::max);
        let typical = model.typical_duration();
        let (noise, pull) = (
            typical * tuning::NEAR_NOISE * self.random.fraction(),
            typical * geometric(tuning::BOTTLENECK_PULL, self.random.fraction()),
        );
        let key = |run: &Placement| {
            let busiest = instance
                .demands_of(run.mode)
                .iter()
                .map(|demand| loads[demand.resource as usize] / highest)
                .fold(0.0, f64::max);
            let squared = busiest * busiest;
            run.start + (noise * self.random.fraction() - pull * squared * squared) as Time
        };
        let keys: Vec<Time> = placements.iter().map(key).collect();
        model.list_by(|task| keys[task])
    }

    fn found(&mut self, progress: f64, meter: &mut Meter) {
        let model = self.model;
        self.justifier.lists[0] = match meter.board.best() {
            Some(best) if self.population.is_empty() => model.by_start(&best.placements),
            Some(best) if model.len() > tuning::LARGEST_FOR_RANDOM_FOUNDERS => self.near(&best.placements),
            _ => random_list(model, &mut self.random),
        };
        meter.spend(50 * model.len());
        if self.develop(0, i32::MAX, meter).is_some() {
            self.population.push(self.child.clone());
        }
        let count = self.population.len();
        if count >= (tuning::POPULATION_TASKS / model.len()).max(tuning::FEWEST_FOUNDERS)
            || (count >= tuning::FEWEST_FOUNDERS && progress >= tuning::FOUNDING_SHARE)
        {
            let total: f64 = self.population.windows(2).map(|pair| f64::from(distance(&pair[0], &pair[1]))).sum();
            self.spread = Some(total / count as f64);
        }
    }
}

#[inline(always)]
fn distance(first: &Individual, second: &Individual) -> u32 {
    let mut sum = 0;
    for (a, b) in first.times.iter().zip(&second.times) {
        sum += u32::from(a.abs_diff(*b));
    }
    sum
}

impl Search for Evolution<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let progress = meter.board.progress();
        while !meter.should_pause() {
            let Some(spread) = self.spread else {
                self.found(meter.board.progress(), meter);
                continue;
            };
            let mut side = self.random.below(2);
            if let Some(best) = (meter.board.objective() < self.imported).then(|| meter.board.best()).flatten() {
                (side, self.imported) = (0, best.objective);
                self.justifier.lists[0] = self.model.by_start(&best.placements);
            } else {
                self.cross(side);
                (0..self.random.below(tuning::MUTATIONS)).for_each(|_| self.mutate(side));
            }
            if self.worst.is_empty() {
                let longest = self.population.iter().map(|member| member.makespan).max();
                self.worst.extend(
                    (0..self.population.len()).filter(|&member| Some(self.population[member].makespan) == longest),
                );
                self.random.shuffle(&mut self.worst);
                meter.spend(3 * self.population.len());
            }
            let Some(&worst) = self.worst.last() else { return Status::Exhausted };
            let limit = self.population[worst].makespan;
            meter.spend(6 * self.model.len());
            if self.develop(side, limit, meter).is_some() && self.child.makespan <= limit {
                meter.spend(self.population.len() * (4 + self.model.len() / 32));
                vectorised(
                    #[inline(always)]
                    || self.admit(worst, (spread * tuning::POPULATION_DISTANCE * (1.0 - progress)) as u32),
                );
            }
        }
        Status::Paused
    }
}
