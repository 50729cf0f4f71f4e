//! One tabu walk: moves on a longest path, scored by head and tail estimates.
//!
//! Within a block these are the N7 moves of Zhang, Li, Guan and Rao (2007), estimated as by Balas and Vazacopoulos
//! (1998); to another machine, the insertions of Mastrolilli and Gambardella (2000).

use super::shop::{Alternative, Move, NO_MACHINE, Shop};
use crate::solver::control::Meter;
use crate::solver::support::Random;
use crate::solver::tuning;

/// Bans are hashed into a table that fits the first-level cache; a rare collision only bans one move too many.
const BAN_SLOTS: usize = 1 << 12;
/// Moves within a block go no further than this, since estimating one costs its length.
const LONGEST_MOVE: usize = 40;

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

/// The best move so far, ties drawn evenly, and a random banned one in case all are banned.
struct Choice {
    best: Option<Move>,
    score: i64,
    ties: usize,
    fallback: Option<Move>,
    banned: usize,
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

    /// Draws one of the longest paths.
    fn trace_path(&mut self) {
        let (shop, sentinel) = (&self.shop, self.shop.sentinel());
        let backward = &shop.backward;
        let (mut task, mut ties) = (sentinel, 0);
        for &source in &shop.sources {
            if shop.forward.nodes[source as usize].release + backward.reach[source as usize] == shop.makespan {
                ties += 1;
                if ties == 1 || self.random.below(ties) == 0 {
                    task = source;
                }
            }
        }
        self.path.clear();
        while task != sentinel {
            self.path.push(task);
            let node = backward.nodes[task as usize];
            let rest = backward.reach[task as usize] - node.duration;
            let by_link = backward
                .linked(task)
                .find(|link| backward.reach[link.task as usize] + link.lag == rest && link.task != sentinel);
            let by_machine = backward.reach[node.on_machine as usize] == rest && node.on_machine != sentinel;
            task = match by_link {
                Some(link) if !by_machine || self.random.bits() & 1 == 0 => link.task,
                _ if by_machine => node.on_machine,
                _ => sentinel,
            };
        }
        self.steps += 12 * self.path.len() + 2 * shop.sources.len();
    }

    fn choose(&mut self) -> Option<Move> {
        // Another longest path may offer a move where the first has none.
        for _ in 0..4 {
            self.trace_path();
            let mut choice = Choice { best: None, score: i64::MAX, ties: 0, fallback: None, banned: 0 };
            let mut first = 0;
            for last in 0..self.path.len() {
                let task = self.path[last];
                if self.shop.alternatives[task as usize].len() > 1 {
                    self.offer_other_machines(task, &mut choice);
                }
                if self.path.get(last + 1) != Some(&self.shop.backward.nodes[task as usize].on_machine) {
                    if last > first {
                        self.offer_block(first, last, &mut choice);
                    }
                    first = last + 1;
                }
            }
            if let Some(change) = choice.best.or(choice.fallback) {
                return Some(change);
            }
        }
        None
    }

    fn offer_block(&mut self, first: usize, last: usize, choice: &mut Choice) {
        let shop = &self.shop;
        let sizes = |&task: &u32| {
            [shop.forward.by_links(task), shop.backward.by_links(task), shop.chosen[task as usize].duration]
        };
        self.block.clear();
        self.block.extend(self.path[first..=last].iter().map(sizes));
        let end = last - first;
        // Changing the first task of a path that starts at 0 gains nothing, and likewise at the other end.
        let front_matters = shop.forward.reach[self.path[first] as usize] > self.block[0][2];
        let back_matters = shop.backward.reach[self.path[last] as usize] > self.block[end][2];
        if back_matters {
            for other in end.saturating_sub(LONGEST_MOVE)..end {
                self.offer_shift::<true>(first, other, end, choice);
                if other + 1 < end {
                    self.offer_shift::<false>(first, other, end, choice);
                }
            }
        }
        if front_matters {
            for other in 1..(end + usize::from(!back_matters)).min(LONGEST_MOVE + 1) {
                self.offer_shift::<false>(first, 0, other, choice);
                if other > 1 {
                    self.offer_shift::<true>(first, 0, other, choice);
                }
            }
        }
    }

    /// Within the block that begins at `offset` on the path: `low` goes just after `high`, or `high` just before `low`.
    #[inline(always)]
    fn offer_shift<const LATER: bool>(&mut self, offset: usize, low: usize, high: usize, choice: &mut Choice) {
        let (shop, tasks) = (&self.shop, &self.path[offset + low..=offset + high]);
        let (first, last) = (tasks[0], tasks[high - low]);
        let (task, anchor, along, against) = if LATER {
            (first, last, &shop.backward, &shop.forward)
        } else {
            (last, first, &shop.forward, &shop.backward)
        };
        let duration = |task: u32| along.nodes[task as usize].duration;

        self.steps += 14 + 2 * (high - low);

        let mut end = shop.forward.reach[shop.forward.nodes[first as usize].on_machine as usize];
        let mut longest = 0;
        let mut append = |&[head, tail, duration]: &[i32; 3]| {
            end = end.max(head) + duration;
            longest = longest.max(end + tail);
        };
        if LATER {
            self.block[low + 1..=high].iter().for_each(&mut append);
            append(&self.block[low]);
        } else {
            append(&self.block[high]);
            self.block[low..high].iter().for_each(&mut append);
        }
        let estimate = longest.max(end + shop.backward.reach[shop.backward.nodes[last as usize].on_machine as usize]);
        if score(estimate, 0, 0) > choice.score {
            return;
        }
        let may_reach_anchor = |linked: u32| {
            linked == anchor
                || (along.reach[linked as usize] - duration(linked) >= along.reach[anchor as usize]
                    && against.reach[linked as usize] <= against.reach[anchor as usize] - duration(anchor))
        };
        if along.any_linked(task, may_reach_anchor) {
            return;
        }
        let is_banned = if LATER {
            tasks[1..].iter().any(|&other| self.bans[slot(other, task)] > self.iteration)
        } else {
            tasks[..high - low].iter().any(|&other| self.bans[slot(task, other)] > self.iteration)
        };
        let change =
            Move { task, alternative: shop.chosen[task as usize], place: shop.places[anchor as usize] as usize };
        choice.offer(change, score(estimate, 0, 0), is_banned && estimate >= self.best.makespan, &mut self.random);
    }

    fn offer_other_machines(&mut self, task: u32, choice: &mut Choice) {
        let shop = &self.shop;
        let (ends, tails) = (&shop.forward.reach, &shop.backward.reach);
        let (head, tail, own) = (shop.forward.by_links(task), shop.backward.by_links(task), shop.chosen[task as usize]);
        for &alternative in &shop.alternatives[task as usize] {
            let longer = alternative.duration - own.duration;
            let is_same_machine = alternative.machine == own.machine && own.machine != NO_MACHINE;
            if alternative.mode == own.mode
                || score(head + alternative.duration + tail, longer, self.work_price) > choice.score
            {
                continue;
            }
            let (mut estimate, mut place) = (head + tail, 0);
            if is_same_machine {
                (estimate, place) = (shop.makespan - own.duration, shop.places[task as usize] as usize);
            } else if let Some(sequence) = shop.sequences.get(alternative.machine as usize) {
                // Every place between these two keeps the graph free of cycles, and the best one is among them.
                let done = sequence.partition_point(|&other| ends[other as usize] <= head);
                let urgent = sequence.partition_point(|&other| tails[other as usize] > tail);
                let length = |place: usize| {
                    let before = place.checked_sub(1).map_or(0, |place| ends[sequence[place] as usize]);
                    head.max(before) + tail.max(sequence.get(place).map_or(0, |&after| tails[after as usize]))
                };
                (estimate, place) =
                    (done.min(urgent)..=urgent).map(|place| (length(place), place)).min().unwrap_or((estimate, place));
                self.steps += 30 + 3 * urgent.saturating_sub(done);
            }
            estimate += alternative.duration;
            let is_banned = self.bans[slot(task, !alternative.mode)] > self.iteration && estimate >= self.best.makespan;
            choice.offer(
                Move { task, alternative, place },
                score(estimate, longer, self.work_price),
                is_banned,
                &mut self.random,
            );
        }
    }
}

/// A move that adds work to the shop pays for it, since the estimate sees only one path.
#[inline]
fn score(estimate: i32, added_work: i32, work_price: i64) -> i64 {
    8 * i64::from(estimate) + work_price * i64::from(added_work)
}

impl Choice {
    #[inline]
    fn offer(&mut self, change: Move, score: i64, is_banned: bool, random: &mut Random) {
        if is_banned {
            self.banned += 1;
            if self.best.is_none() && random.below(self.banned) == 0 {
                self.fallback = Some(change);
            }
        } else if score < self.score {
            (self.best, self.score, self.ties) = (Some(change), score, 1);
        } else if score == self.score {
            self.ties += 1;
            if random.below(self.ties) == 0 {
                self.best = Some(change);
            }
        }
    }
}
