//! The places between the steps of a machine, as one more step sees them.

use super::paths::{EventId, Paths};
use super::sequences::Sequences;
use super::shop::{BlockingShop, NO_EXIT, StepId, Way};
use super::tails::{Tail, Tails};
use crate::problem::instance::{NEVER, Time};

/// Both are beyond the band of every event, and of each other.
pub(super) const NO_OPENER: EventId = EventId(u32::MAX);
pub(super) const NO_CLOSER: EventId = EventId(u32::MAX / 2);

#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub before: StepId,
    /// The machine is ready `delay` after this event, and not before `earliest`.
    pub opener: EventId,
    pub delay: Time,
    pub earliest: Time,
    /// The event of the next step on the machine, which comes `setup` after the release.
    pub closer: EventId,
    pub setup: Time,
    /// A release after this tick delays the closer.
    pub free_until: Time,
    /// That of the release.
    pub tail: Tail,
}

impl Gap {
    /// The cost of letting go of the machine then.
    #[inline]
    pub fn cost(&self, release: Time) -> f64 {
        if release > self.tail.latest { f64::INFINITY } else { self.tail.price * (release + self.tail.length) as f64 }
    }
}

/// A schedule that lacks some routes.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'s> {
    pub shop: &'s BlockingShop<'s>,
    pub sequences: &'s Sequences,
    pub paths: &'s Paths,
    pub tails: &'s Tails,
}

impl Surroundings<'_> {
    /// Adds the gaps for a step, in the machine's order. There is none between two steps of a swap.
    pub fn list_gaps(self, step: StepId, way: &Way, gaps: &mut Vec<Gap>) {
        let Self { shop, sequences, paths, tails } = self;
        let mut gap = Gap {
            before: StepId::NONE,
            opener: NO_OPENER,
            delay: 0,
            earliest: shop.opening(step, way),
            closer: NO_CLOSER,
            setup: 0,
            free_until: NEVER,
            tail: Tail { length: NO_EXIT, latest: NEVER, price: 0.0 },
        };
        let mut after = sequences.firsts[way.machine];
        while after != StepId::NONE {
            let (place, closer, seals) = (&sequences.places[after], paths.events[after], shop.steps[after].seals);
            if closer != gap.opener && !seals.0 {
                let (setup, Tail { length, latest, price }) = (shop.setup(step, after, &place.way), tails.0[closer]);
                let tail = Tail { length: length + setup, latest: latest - setup, price };
                gaps.push(Gap { closer, setup, free_until: paths.heads[after] - setup, tail, ..gap });
            }
            if seals.1 {
                return;
            }
            let (opener, delay) = sequences.release_of(after);
            (gap.before, gap.opener, gap.delay) = (after, paths.events[opener], delay + shop.setup(after, step, way));
            gap.earliest = way.earliest.max(paths.heads[opener] + gap.delay);
            after = place.after;
        }
        gaps.push(gap);
    }
}
