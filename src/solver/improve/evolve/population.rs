//! The members of a genetic search, kept apart early on and let together towards the deadline.

use crate::solver::support::Random;
use crate::solver::support::vector::{ByteRow, distance};
use crate::solver::tuning;

#[derive(Clone, Copy)]
pub(super) struct Features {
    pub makespan: i32,
    /// When a sample of the tasks runs.
    pub times: ByteRow,
}

/// What the founders settle for the rest of the run.
#[derive(Clone, Copy)]
pub(super) struct Charter {
    size: usize,
    /// Their mean distance.
    spread: f64,
}

#[derive(Default)]
pub(super) struct Population {
    makespans: Vec<i32>,
    times: Vec<ByteRow>,
    /// By start, in each direction of time.
    lists: Vec<[Vec<u32>; 2]>,
    /// `None` while there are only founders.
    pub charter: Option<Charter>,
    /// Members with the longest makespan, the next to leave last.
    worst: Vec<usize>,
}

impl Population {
    pub fn len(&self) -> usize {
        self.makespans.len()
    }

    pub fn end_founding(&mut self) {
        let total: f64 = self.times.windows(2).map(|pair| f64::from(distance(&pair[0], &pair[1]))).sum();
        self.charter = Some(Charter { size: self.len(), spread: total / self.len() as f64 });
    }

    /// A thread that had little time for founding grows to the size of the others' populations.
    pub fn adopt(&mut self, charter: Charter) {
        self.charter = self.charter.map(|own| if own.size < charter.size { charter } else { own });
    }

    /// Since the worst leave, preferring good parents only makes a population converge too soon. A small one has few
    /// generations ahead of it, and takes the better of two.
    pub fn parent(&self, side: usize, random: &mut Random) -> &[u32] {
        let [member, rival] = [0; 2].map(|_| random.below(self.len()));
        let is_beaten = self.len() <= tuning::SMALL_POPULATION && self.makespans[rival] < self.makespans[member];
        &self.lists[if is_beaten { rival } else { member }][side]
    }

    fn is_full(&self) -> bool {
        self.charter.is_some_and(|charter| self.len() >= charter.size)
    }

    /// The longest makespan with which a child may join.
    pub fn limit(&mut self, random: &mut Random) -> i32 {
        if !self.is_full() {
            return i32::MAX;
        }
        if self.worst.is_empty() {
            let longest = self.makespans.iter().copied().max();
            self.worst.extend((0..self.makespans.len()).filter(|&member| Some(self.makespans[member]) == longest));
            random.shuffle(&mut self.worst);
        }
        self.worst.last().map_or(i32::MAX, |&worst| self.makespans[worst])
    }

    /// Says whether the child joined.
    pub fn admit(&mut self, child: &Features, lists: &[Vec<u32>; 2], progress: f64, random: &mut Random) -> bool {
        let Some(charter) = self.charter.filter(|_| self.is_full()) else {
            self.makespans.push(child.makespan);
            self.times.push(child.times);
            self.lists.push(lists.clone());
            self.worst.clear();
            return true;
        };
        let least_distance = (charter.spread * tuning::POPULATION_DISTANCE * (1.0 - progress)) as u32;
        let is_good = child.makespan <= self.limit(random);
        let Some(leaver) = is_good.then(|| self.leaver(child, least_distance)).flatten() else { return false };
        if let Some(place) = self.worst.iter().rposition(|&member| member == leaver) {
            self.worst.swap_remove(place);
        }
        (self.makespans[leaver], self.times[leaver]) = (child.makespan, child.times);
        self.lists[leaver].clone_from(lists);
        true
    }

    /// A child replaces the worst of the members near it, unless one of them is better; far from all, the worst of all.
    fn leaver(&self, child: &Features, least_distance: u32) -> Option<usize> {
        let mut leaver: Option<usize> = None;
        for (member, times) in self.times.iter().enumerate() {
            if distance(times, &child.times) <= least_distance {
                if self.makespans[member] < child.makespan {
                    return None;
                }
                if leaver.is_none_or(|leaver| self.makespans[leaver] <= self.makespans[member]) {
                    leaver = Some(member);
                }
            }
        }
        leaver.or(self.worst.last().copied())
    }
}
