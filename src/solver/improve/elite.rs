//! A pool of good schedules, shared by the threads, that is kept diverse early and converges at the deadline.
//!
//! The least distance between members falls with the run's progress (Constantino and Segura, 2022).

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::problem::instance::{Placement, Time};
use crate::solver::Solution;
use crate::solver::model::Model;
use crate::solver::support::Random;
use crate::solver::tuning;

#[derive(Default)]
pub(in crate::solver) struct Elite {
    pool: Mutex<Pool>,
}

#[derive(Default)]
struct Pool {
    members: Vec<Arc<Solution>>,
    /// Fixed once the founders have used up their share of the run.
    size: Option<usize>,
    /// The founders' mean distance.
    spread: f64,
}

impl Elite {
    fn lock(&self) -> MutexGuard<'_, Pool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Two different members, or `None` while the pool wants more founders.
    pub fn parents(&self, random: &mut Random) -> Option<[Arc<Solution>; 2]> {
        let pool = self.lock();
        let count = pool.size.map(|_| pool.members.len())?;
        let first = random.below(count);
        Some([first, (first + 1 + random.below(count - 1)) % count].map(|member| pool.members[member].clone()))
    }

    pub fn admit(&self, newcomer: Solution, progress: f64) {
        let mut pool = self.lock();
        pool.members.push(Arc::new(newcomer));
        let count = pool.members.len();
        let Some(size) = pool.size else {
            if count >= tuning::MOST_ELITE || (count >= 2 && progress >= tuning::ELITE_FOUNDING_SHARE) {
                let next = pool.members.iter().cycle().skip(1);
                pool.spread = pool.members.iter().zip(next).map(|(a, b)| distance(a, b)).sum::<f64>() / count as f64;
                pool.size = Some(count);
            }
            return;
        };
        if count > size {
            let least_distance = pool.spread * (tuning::ELITE_DISTANCE * (1.0 - progress)).max(0.005);
            let leaver = pool.leaver(least_distance);
            pool.members.swap_remove(leaver);
        }
    }
}

impl Pool {
    /// The worse of the newcomer and its nearest member where they are too close; else the worst of all.
    fn leaver(&self, least_distance: f64) -> usize {
        let (members, newcomer) = (&self.members, self.members.len() - 1);
        let distances = (0..newcomer).map(|member| (distance(&members[member], &members[newcomer]), member));
        let close: Vec<usize> =
            distances.filter(|&(distance, _)| distance <= least_distance).map(|(_, member)| member).collect();
        let worst = |among: &mut dyn DoubleEndedIterator<Item = usize>| {
            among.rev().max_by_key(|&member| members[member].objective)
        };
        if close.iter().any(|&member| members[member].objective < members[newcomer].objective) {
            return newcomer;
        }
        worst(&mut close.into_iter()).or_else(|| worst(&mut (0..=newcomer))).unwrap_or(newcomer)
    }
}

/// How far tasks move between two schedules; another mode counts as the task's length.
fn distance(first: &Solution, second: &Solution) -> f64 {
    let moved = |(a, b): (&Placement, &Placement)| {
        (a.start - b.start).abs() + if a.mode == b.mode { 0 } else { a.end - a.start }
    };
    first.placements.iter().zip(&second.placements).map(moved).sum::<Time>() as f64
}

/// Placements part of the way from one schedule to the other. They may overload resources, but sorted by start they
/// keep every link and every order on which the parents agree.
pub(super) fn blend(parents: &[Arc<Solution>; 2], random: &mut Random) -> Vec<Placement> {
    let share = 0.5 + tuning::BLEND_SPREAD * (random.fraction() - 0.5);
    let mix = |a: Time, b: Time| a + ((b - a) as f64 * share).floor() as Time;
    let pairs = parents[0].placements.iter().zip(&parents[1].placements);
    pairs
        .map(|(a, b)| Placement {
            start: mix(a.start, b.start),
            end: mix(a.end, b.end),
            mode: if random.chance(share) { b.mode } else { a.mode },
        })
        .collect()
}

/// A list that differs widely from call to call: the most urgent first, each order's urgency disturbed.
pub(super) fn random_list(model: &Model, random: &mut Random) -> Vec<u32> {
    let longest = model.tails.iter().zip(&model.shortest).map(|(tail, duration)| tail + duration).max().unwrap_or(0);
    let keys: Vec<Time> = model
        .tails
        .iter()
        .map(|tail| random.between(0, (longest as f64 * tuning::FOUNDER_NOISE) as Time) - tail)
        .collect();
    model.list_by(|task| keys[task])
}
