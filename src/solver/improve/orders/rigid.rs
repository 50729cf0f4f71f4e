//! A job shop without waiting. Each order is one rigid piece, so two orders clash only at certain distances between
//! their starts (Schuster, 2006). An order starts at the first tick that suits all before it, and not before the last.

use std::ops::Range;

use super::routes::{Bill, Route, RouteId, Routes, Step};
use super::timing::{Relocation, Timing, relocated};
use crate::solver::support::{Lists, TypedIndex};

/// The clashes of all pairs are tabulated, which within these limits takes a few hundredths of a second.
const MOST_STEPS: usize = 4000;
const MOST_ORDERS: usize = 400;
const MOST_CLASHES: usize = 1_000_000;

pub(super) struct Rigid<'a> {
    pub routes: Routes<'a>,
    /// By pair of orders: the rising, half-open spans of distance at which the second may not start after the first.
    clashes: Lists<(i32, i32)>,
    /// The loaded sequence and one on trial.
    loaded: Vec<Placed>,
    trial: Vec<Placed>,
    longest_setup: i32,
    is_bare_makespan: bool,
    work: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Placed {
    pub order: RouteId,
    pub start: i32,
    /// No order up to this one hinders a start from this tick on.
    pub clear_from: i32,
    /// Of the orders up to this one.
    pub bill: Bill,
}

impl<'a> Rigid<'a> {
    pub fn applies(routes: &Routes) -> bool {
        let steps: usize = routes.routes.iter().map(|route| route.steps.len()).sum();
        let mut visits = vec![0; routes.capacities.len()];
        routes.routes.iter().flat_map(|route| &route.steps).for_each(|step| visits[step.resource] += 1);
        routes.is_no_wait
            && visits.iter().map(|count| count * count).sum::<usize>() <= MOST_CLASHES
            && steps <= MOST_STEPS
            && routes.routes.len() <= MOST_ORDERS
            && routes.capacities.iter().all(|&size| size == 1)
    }

    pub fn new(routes: &Routes<'a>) -> Self {
        let all = &routes.routes;
        let mut longest_setup = 0;
        let pairs = all.iter().flat_map(|first| all.iter().map(move |second| (first, second)));
        let clashes = pairs.map(|(first, second)| clashes(routes, first, second, &mut longest_setup)).collect();
        let (loaded, is_bare_makespan) = (vec![Placed::default(); all.len()], routes.is_bare_makespan());
        Self {
            routes: routes.clone(),
            clashes,
            trial: loaded.clone(),
            loaded,
            longest_setup,
            is_bare_makespan,
            work: 0,
        }
    }

    #[inline(always)]
    pub fn append(&self, before: &[Placed], order: RouteId, work: &mut usize) -> Placed {
        let (route, last) = (&self.routes.routes[order], before.last().copied().unwrap_or_default());
        let mut start = route.release.max(last.start);
        'again: loop {
            for other in before.iter().rev().take_while(|other| other.clear_from > start) {
                *work += 4;
                let spans = &self.clashes[other.order.index() * self.loaded.len() + order.index()];
                let distance = start - other.start;
                if let Some(span) = spans.iter().find(|span| distance < span.1).filter(|span| span.0 <= distance) {
                    start = other.start + span.1;
                    continue 'again;
                }
            }
            break;
        }
        let mut bill = last.bill;
        bill.add(&route.charge, start + route.length);
        Placed { order, start, clear_from: last.clear_from.max(start + route.length + self.longest_setup), bill }
    }

    /// The makespan, where the trial has fallen back into the loaded sequence's pattern by this place.
    #[inline(always)]
    fn shifted_end(&self, place: usize, changes_end: usize) -> Option<f64> {
        let shift = self.trial[place].start - self.loaded[place].start;
        for back in (changes_end.saturating_sub(1)..place).rev() {
            let (tried, loaded) = (&self.trial[back], &self.loaded[back]);
            if tried.clear_from <= self.trial[place].start && loaded.clear_from <= self.loaded[place].start {
                let end = self.loaded[self.loaded.len() - 1].bill.last_end + shift as f32;
                return Some(self.routes.objective.makespan as f64 * f64::from(end));
            }
            if tried.start - loaded.start != shift {
                break;
            }
        }
        None
    }
}

fn clashes(routes: &Routes, first: &Route, second: &Route, longest_setup: &mut i32) -> Vec<(i32, i32)> {
    let mut spans = Vec::new();
    for one in &first.steps {
        for other in second.steps.iter().filter(|other| other.resource == one.resource) {
            let (ahead, behind) = (routes.setup(Some(other.family), one), routes.setup(Some(one.family), other));
            *longest_setup = behind.max(*longest_setup);
            let together = one.offset - other.offset;
            spans.push((together - other.work - ahead + 1, together + one.work + behind));
        }
    }
    spans.retain(|span| span.1 > 0);
    spans.sort_unstable();
    spans.dedup_by(|later, earlier| {
        let touches = later.0 <= earlier.1;
        if touches {
            earlier.1 = earlier.1.max(later.1);
        }
        touches
    });
    spans
}

impl Timing for Rigid<'_> {
    fn load(&mut self, sequence: &[RouteId], first: usize) -> f64 {
        let mut work = 0;
        for (place, &order) in sequence.iter().enumerate().skip(first) {
            self.loaded[place] = self.append(&self.loaded[..place], order, &mut work);
        }
        self.work += work;
        self.loaded[sequence.len() - 1].bill.total(&self.routes.objective)
    }

    fn best_place(
        &mut self,
        sequence: &[RouteId],
        block: Range<usize>,
        places: Range<usize>,
        limit: f64,
    ) -> Option<Relocation> {
        let to = Some(places.start).filter(|&to| to != block.start)?;
        let (first, changes_end) = (to.min(block.start), to.max(block.start) + block.len());
        self.trial[..first].copy_from_slice(&self.loaded[..first]);
        let (mut cost, mut work) = (None, 30 + first);
        for place in first..sequence.len() {
            self.trial[place] = self.append(&self.trial[..place], relocated(sequence, &block, to, place), &mut work);
            if place > changes_end && self.is_bare_makespan {
                cost = self.shifted_end(place, changes_end);
                if cost.is_some() {
                    break;
                }
            }
        }
        self.work += work;
        let cost = cost.unwrap_or_else(|| self.trial[sequence.len() - 1].bill.total(&self.routes.objective));
        (cost <= limit).then_some(Relocation { block, to, cost })
    }

    fn width(&self) -> usize {
        1
    }

    fn starts(&mut self, _: &[RouteId]) -> Vec<(Step, i32)> {
        let steps = |placed: &Placed| {
            let start = placed.start;
            self.routes.routes[placed.order].steps.iter().map(move |&step| (step, start + step.offset))
        };
        self.loaded.iter().flat_map(steps).collect()
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
