//! Chooses among the moves on a longest path, by head and tail estimates.
//!
//! Within a block these are the N7 moves of Zhang, Li, Guan and Rao (2007), estimated as by Balas and Vazacopoulos
//! (1998); to another machine, the insertions of Mastrolilli and Gambardella (2000).

use super::{Walk, slot};
use crate::solver::improve::tabu::shop::{Move, NO_MACHINE};
use crate::solver::support::Random;

/// Moves within a block go no further than this, since estimating one costs its length.
const LONGEST_MOVE: usize = 40;

/// The best move so far, ties drawn evenly, and a random banned one in case all are banned.
struct Choice {
    best: Option<Move>,
    score: i64,
    ties: usize,
    fallback: Option<Move>,
    banned: usize,
}

impl Walk {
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

    pub(super) fn choose(&mut self) -> Option<Move> {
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
