//! What it does to the goal when an event comes later.

use super::goal::Ends;
use super::paths::{EventId, Paths};
use super::sequences::Sequences;
use super::shop::{BlockingShop, NO_EXIT};
use crate::problem::instance::{NEVER, Time};
use crate::solver::support::IndexVec;

#[derive(Clone, Copy)]
pub(super) struct Tail {
    /// With the event's time, the span through it. Under sums, by how much it delays the order that can least afford it.
    pub length: Time,
    /// The last tick that keeps every deadline.
    pub latest: Time,
    /// About what a tick of that costs: under sums, as if it reached all orders that end after the event.
    pub price: f64,
}

#[derive(Default)]
pub(super) struct Tails(pub IndexVec<EventId, Tail>);

impl Tails {
    pub fn update(&mut self, shop: &BlockingShop, sequences: &Sequences, paths: &Paths, ends: &Ends) {
        let (tails, goal) = (&mut self.0, &shop.goal);
        tails.clear();
        tails.resize(paths.event_count as usize, Tail { length: NO_EXIT, latest: NEVER, price: 0.0 });
        for route in sequences.routes(shop) {
            let (last, tail) = (route.last(), &mut tails[paths.events[route.last()]]);
            let mut exit = shop.steps[last].exit - if goal.is_span() { 0 } else { ends.span };
            if let Some(index) = route.order.filter(|_| !goal.is_span()).map(|index| index as usize) {
                let (order, end) = (&goal.orders[index], ends.orders[index]);
                exit = exit.max(-shop.model.free_end(order, end, NEVER));
                tail.price += goal.slope(order, end);
            }
            tail.length = tail.length.max(sequences.places[last].way.duration + exit);
        }
        for &step in paths.sorted.iter().rev() {
            let (place, event) = (&sequences.places[step], paths.events[step]);
            let Tail { mut length, mut latest, price } = tails[event];
            for arc in place.arcs() {
                let next = &tails[paths.events[arc.to]];
                (length, latest) = (length.max(arc.length + next.length), latest.min(next.latest - arc.length));
            }
            tails[event] = Tail { length, latest: latest.min(place.way.latest), price };
        }
        let (mut later, least) = (goal.span_weight as f64, if goal.is_span() { 0.0 } else { goal.tick });
        for tail in tails.iter_mut().rev() {
            later += tail.price;
            tail.price = later.max(least);
        }
    }
}
