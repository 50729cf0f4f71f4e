//! The makespan on a line: all places for an order from one pass of heads and one of tails (Taillard, 1990).
//!
//! Each lane of a vector does that for another order of a group. All lanes follow the same sequence, and each only
//! steps over its own order, so they share every load from memory.

use super::line::Line;
use super::routes::{RouteId, Step};
use crate::solver::support::TypedIndex;
use crate::solver::support::vector::{LANES, Lanes, widely_vectorised};

pub(super) struct Insertion<'a> {
    pub line: Line<'a>,
    /// By group and machine.
    work: Vec<Lanes<i32>>,
    /// By group, other class and machine: the setups from that class to the group's orders, and back. Empty where
    /// the line has none.
    setups: Vec<[Lanes<i32>; 2]>,
    /// By place and machine: the longest path from the start of that operation to the end.
    tails: Vec<Lanes<i32>>,
    heads: Vec<Lanes<i32>>,
}

/// For each order of a group: its best place, counted in the sequence with the order still in it.
pub(super) struct Places {
    pub places: Lanes<i32>,
    pub makespans: Lanes<i32>,
}

impl<'a> Insertion<'a> {
    pub fn applies(line: &Line) -> bool {
        line.machines > 1 && line.routes.is_bare_makespan()
    }

    pub fn new(line: Line<'a>) -> Self {
        let (count, machines) = (line.jobs.len(), line.machines);
        let member = |group: usize, lane: usize| RouteId::from_index((group * LANES + lane).min(count - 1));
        let classes = if line.has_setups() { line.classes() } else { 0 };
        let (mut work, mut setups) = (Vec::new(), Vec::new());
        for group in 0..count.div_ceil(LANES) {
            work.extend((0..machines).map(|machine| Lanes::from_fn(|lane| line.work(member(group, lane))[machine])));
            let class = |lane: usize| line.jobs[member(group, lane)].class;
            for (other, machine) in (0..classes).flat_map(|other| (0..machines).map(move |machine| (other, machine))) {
                setups.push([
                    Lanes::from_fn(|lane| line.setups(other, class(lane))[machine]),
                    Lanes::from_fn(|lane| line.setups(class(lane), other)[machine]),
                ]);
            }
        }
        let (tails, heads) = (vec![Lanes::default(); (count + 1) * machines], vec![Lanes::default(); machines]);
        Self { line, work, setups, tails, heads }
    }

    pub fn groups(&self) -> usize {
        self.line.jobs.len().div_ceil(LANES)
    }

    /// The work of one call of [`Self::best_places`].
    pub fn work(&self) -> usize {
        self.tails.len() * if self.setups.is_empty() { 3 } else { 5 } / 2 + 10 * self.line.jobs.len()
    }

    pub fn makespan(&self, sequence: &[RouteId]) -> i32 {
        let (mut free, mut next, mut before) = (vec![0; self.line.machines], vec![0; self.line.machines], Line::IDLE);
        for &job in sequence {
            self.line.append(&free, before, job, &mut next);
            std::mem::swap(&mut free, &mut next);
            before = self.line.jobs[job].class;
        }
        free[self.line.machines - 1]
    }

    pub fn starts(&self, sequence: &[RouteId]) -> Vec<(Step, i32)> {
        self.line.starts(sequence)
    }

    /// An order that is in the sequence gets a place other than its own. Ties go to the place that leaves the
    /// machines' paths shortest in sum.
    pub fn best_places(&mut self, sequence: &[RouteId], group: usize) -> Places {
        widely_vectorised(
            #[inline(always)]
            || {
                if self.setups.is_empty() {
                    self.fill_tails::<false>(sequence, group);
                    self.scan::<false>(sequence, group)
                } else {
                    self.fill_tails::<true>(sequence, group);
                    self.scan::<true>(sequence, group)
                }
            },
        )
    }

    /// All bits set in the lane, if any, whose own order stands at this place.
    #[inline(always)]
    fn own_lane(sequence: &[RouteId], place: usize, group: usize) -> Lanes<i32> {
        let lane = sequence.get(place).map_or(-1, |job| job.index() as i32 - (group * LANES) as i32);
        Lanes::INDICES.mask(|own| own == lane)
    }

    #[inline(always)]
    fn class_at(line: &Line, sequence: &[RouteId], place: usize) -> usize {
        sequence.get(place).map_or(Line::IDLE, |&job| line.jobs[job].class)
    }

    #[inline(always)]
    fn fill_tails<const SETUPS: bool>(&mut self, sequence: &[RouteId], group: usize) {
        let (line, machines) = (&self.line, self.line.machines);
        self.tails[sequence.len() * machines..][..machines].fill(Lanes::default());
        for (place, &job) in sequence.iter().enumerate().rev() {
            let (row, next) = self.tails[place * machines..][..2 * machines].split_at_mut(machines);
            let (skips, bridges) = (Self::own_lane(sequence, place, group), Self::own_lane(sequence, place + 1, group));
            let near = &line.setups(line.jobs[job].class, Self::class_at(line, sequence, place + 1))[..machines];
            let far = &line.setups(line.jobs[job].class, Self::class_at(line, sequence, place + 2))[..machines];
            let (work, mut tail) = (line.work(job), Lanes::splat(0));
            for machine in (0..machines).rev() {
                let mut later = next[machine];
                if SETUPS {
                    later = later + bridges.select(Lanes::splat(far[machine]), Lanes::splat(near[machine]));
                }
                tail = tail.max(later) + work[machine];
                row[machine] = skips.select(next[machine], tail);
            }
        }
    }

    #[inline(always)]
    fn scan<const SETUPS: bool>(&mut self, sequence: &[RouteId], group: usize) -> Places {
        let (line, machines) = (&self.line, self.line.machines);
        let (own_work, heads) = (&self.work[group * machines..][..machines], &mut self.heads[..machines]);
        let release = Lanes::splat(line.jobs[RouteId(0)].release);
        heads.fill(Lanes::default());
        let mut best = Places { places: Lanes::splat(0), makespans: Lanes::splat(i32::MAX) };
        let mut best_sums = Lanes::splat(0);
        for place in 0..=sequence.len() {
            let (earlier, before) = (
                Self::class_at(line, sequence, place.wrapping_sub(2)),
                Self::class_at(line, sequence, place.wrapping_sub(1)),
            );
            let after = Self::class_at(line, sequence, place);
            let (skips, bridges) =
                (Self::own_lane(sequence, place, group), Self::own_lane(sequence, place.wrapping_sub(1), group));
            let own_setups = |class: usize| {
                if SETUPS { &self.setups[(group * line.classes() + class) * machines..][..machines] } else { &[] }
            };
            let (entering, leaving) = (own_setups(before), own_setups(after));
            let (near, far) = (line.setups(before, after), line.setups(earlier, after));
            let (work, tails) =
                (line.work(sequence[place.min(sequence.len() - 1)]), &self.tails[place * machines..][..machines]);
            let (mut inserted, mut end, mut makespans, mut sums) = (release, release, Lanes::splat(0), Lanes::splat(0));
            for machine in 0..machines {
                let (head, mut free, mut next_free, mut tail) =
                    (heads[machine], heads[machine], heads[machine], tails[machine]);
                if SETUPS {
                    (free, tail) = (free + entering[machine][0], tail + leaving[machine][1]);
                    next_free = head + bridges.select(Lanes::splat(far[machine]), Lanes::splat(near[machine]));
                }
                inserted = inserted.max(free) + own_work[machine];
                (makespans, sums) = (makespans.max(inserted + tail), sums.wrapping_add(inserted + tail));
                end = end.max(next_free) + work[machine];
                heads[machine] = skips.select(head, end);
            }
            let is_better = Lanes::from_fn(|lane| {
                let is_lower = (makespans[lane] < best.makespans[lane])
                    | ((makespans[lane] == best.makespans[lane]) & (sums[lane] < best_sums[lane]));
                -i32::from(is_lower) & !(skips[lane] | bridges[lane])
            });
            best.places = is_better.select(Lanes::splat(place as i32), best.places);
            best.makespans = is_better.select(makespans, best.makespans);
            best_sums = is_better.select(sums, best_sums);
        }
        best
    }
}
