//! One tabu walk: the best move that is not banned, again and again.

mod moves;

use super::shop::{Alternative, Move, Shop};
use crate::solver::control::Meter;
use crate::solver::support::Random;
use crate::solver::tuning;

/// Bans are hashed into a table that fits the first-level cache; a rare collision only bans one move too many.
const BAN_SLOTS: usize = 1 << 12;

pub(super) struct Walk {
    pub shop: Shop,
    random: Random,
    /// The iteration until which an order of two tasks, or a task's mode, may not come back.
    bans: Box<[u32; BAN_SLOTS]>,
    iteration: u32,
    path: Vec<u32>,
    /// For the block in hand: each task's head and tail by links alone, and its duration.
    block: Vec<[i32; 3]>,
    steps: usize,
    pub best: Snapshot,
    since_best: u32,
    /// Over all its walks.
    pub moves: u64,
    /// Whether a later schedule as good as the best replaces it.
    pub keeps_ties: bool,
    /// What a tick of added work costs a move, in eighths of a tick of makespan.
    pub work_price: i64,
}

#[derive(Default)]
pub(super) struct Snapshot {
    pub makespan: i32,
    pub order: Vec<u32>,
    chosen: Vec<Alternative>,
}

#[inline]
fn slot(first: u32, second: u32) -> usize {
    (first.wrapping_mul(0x9e37_79b1).wrapping_add(second.wrapping_mul(0x85eb_ca6b)) >> 20) as usize % BAN_SLOTS
}

impl Walk {
    pub fn new(shop: Shop, random: Random) -> Self {
        let bans = Box::new([0; BAN_SLOTS]);
        Self {
            shop,
            random,
            bans,
            iteration: 0,
            path: vec![],
            block: vec![],
            steps: 0,
            best: Snapshot::default(),
            since_best: 0,
            keeps_ties: false,
            work_price: 0,
            moves: 0,
        }
    }

    pub fn start_from(&mut self, list: &[u32], mode_of: impl Fn(usize) -> u32) {
        self.shop.load(list, mode_of);
        self.bans.fill(0);
        self.iteration = 0;
        self.steps += 30 * list.len();
        self.remember();
    }

    fn remember(&mut self) {
        self.best.makespan = self.shop.makespan;
        self.best.order.clone_from(&self.shop.order);
        self.best.chosen.clone_from(&self.shop.chosen);
        self.since_best = 0;
    }

    /// The shop at the walk's best.
    pub fn best_shop(&self) -> Shop {
        let mut shop = self.shop.clone();
        shop.load(&self.best.order, |task| self.best.chosen[task].mode);
        shop
    }

    /// Says whether the walk is over: `patience` moves brought nothing, or its makespan is down to `target`.
    pub fn run(&mut self, patience: u32, target: i32, meter: &mut Meter) -> bool {
        while self.since_best < patience && self.best.makespan > target {
            if meter.should_pause() {
                return false;
            }
            let Some(change) = self.choose() else { return true };
            self.ban_undoing(change);
            self.moves += 1;
            self.steps += 2 * self.shop.apply(change);
            (self.iteration, self.since_best) = (self.iteration + 1, self.since_best + 1);
            if self.shop.makespan < self.best.makespan {
                self.remember();
            } else if self.keeps_ties && self.shop.makespan == self.best.makespan {
                self.best.order.copy_from_slice(&self.shop.order);
            }
            meter.spend(std::mem::take(&mut self.steps));
        }
        true
    }

    fn ban_undoing(&mut self, Move { task, alternative, place }: Move) {
        let shop = &self.shop;
        let old = shop.chosen[task as usize];
        let until = self.iteration + tuning::LEAST_TENURE + self.random.below(tuning::TENURE_SPREAD) as u32;
        if alternative.mode != old.mode {
            self.bans[slot(task, !old.mode)] = until + self.random.below(tuning::MODE_TENURE_SPREAD) as u32;
            return;
        }
        let (sequence, from) = (&shop.sequences[old.machine as usize], shop.places[task as usize] as usize);
        if from < place {
            sequence[from + 1..=place].iter().for_each(|&other| self.bans[slot(task, other)] = until);
        } else {
            sequence[place..from].iter().for_each(|&other| self.bans[slot(other, task)] = until);
        }
    }
}
