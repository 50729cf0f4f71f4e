//! A span of time in a large shop, as a small shop of its own, so that a move costs by the window alone.
//!
//! It has the steps that start in the span, and around them each machine's last earlier and first later step and each
//! route's next. The earlier ones keep their times, and the later ones carry their tails as exits. Only routes that lie
//! wholly inside may move.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::annealer::Timed;
use super::sequences::Sequences;
use super::shop::{BlockingShop, MachineId, NO_EXIT, Route, RouteId, Step, StepId, Way};
use super::tails::Tails;
use crate::problem::instance::{NEVER, Time};
use crate::solver::support::{IndexVec, Lists, TypedIndex};

pub(super) struct Window<'a> {
    pub shop: BlockingShop<'a>,
    /// What its steps, and its movable routes, are in the whole shop.
    steps: IndexVec<StepId, StepId>,
    routes: Vec<RouteId>,
}

struct Cutter<'c> {
    whole: &'c BlockingShop<'c>,
    timed: &'c Timed,
    tails: Tails,
    span: Range<Time>,
    /// The window's number for each machine that a step inside may use.
    machines: FxHashMap<MachineId, MachineId>,
}

impl<'a> Window<'a> {
    /// With the sequences that it has now.
    pub fn cut(whole: &BlockingShop<'a>, timed: &Timed, span: Range<Time>) -> (Self, Sequences) {
        let mut cutter = Cutter { whole, timed, tails: Tails::default(), span, machines: FxHashMap::default() };
        cutter.tails.update(whole, &timed.sequences, &timed.paths, &timed.ends);
        let shop = BlockingShop {
            steps: IndexVec::default(),
            routes: IndexVec::default(),
            movable: Vec::new(),
            ways: Lists::default(),
            machines: IndexVec::default(),
            goal: whole.goal.for_window(Vec::new(), whole.goal.span_weight, 0),
            ..*whole
        };
        let mut window = Self { shop, steps: IndexVec::default(), routes: Vec::new() };
        let inside: Vec<StepId> = whole.steps.indices().filter(|&step| cutter.side(step) == Equal).collect();
        for way in inside.iter().flat_map(|&step| whole.ways(step)) {
            cutter.machines.entry(way.machine).or_insert_with(|| window.add_machine(whole.machines[way.machine]));
        }
        whole.routes.indices().for_each(|route| window.add_pieces(&cutter, route));
        if !whole.goal.is_span() {
            let later = whole.routes.iter().filter(|route| cutter.side(route.last()) == Greater);
            let slope =
                |order: u32| whole.goal.slope(&whole.goal.orders[order as usize], timed.ends.orders[order as usize]);
            let price = whole.goal.span_weight as f64 + later.filter_map(|route| route.order).map(slope).sum::<f64>();
            let goal = &mut window.shop.goal;
            goal.span_weight = price.max(whole.goal.tick).ceil() as i64;
            goal.span_floor = if price > 0.0 { cutter.span.start - cutter.span.end } else { 0 };
        }
        let shop = &window.shop;
        let sequences = Sequences::by_start(shop, |step| {
            let original = window.steps[step];
            (timed.paths.heads[original], shop.way_of(step, timed.sequences.places[original].way.mode))
        });
        (window, sequences)
    }

    fn add_machine(&mut self, setups: Option<u32>) -> MachineId {
        self.shop.machines.push(setups);
        MachineId::from_index(self.shop.machines.len() - 1)
    }

    /// The steps of a route that are inside stay one route with their neighbours. Any other edge is a route of its own.
    fn add_pieces(&mut self, cutter: &Cutter, id: RouteId) {
        let (route, mut first) = (&cutter.whole.routes[id], self.steps.len() as u32);
        let is_movable = route.steps().all(|step| cutter.side(step) == Equal);
        for step in route.steps() {
            let before = (step != route.first()).then(|| cutter.side(StepId(step.0 - 1)));
            let is_on_machine = cutter.side(step) == Equal || cutter.is_edge(step);
            if !is_on_machine && before != Some(Equal) {
                continue;
            }
            let goes_on = step != route.last()
                && (cutter.side(step) == Equal || cutter.side(step) == Less && cutter.side(step.next()) == Equal);
            let (own, mut way) = cutter.copy(step, goes_on, before);
            if is_movable {
                let ways = cutter.whole.ways(step).iter();
                self.shop.ways.push(ways.map(|way| Way { machine: cutter.machines[&way.machine], ..*way }));
            } else {
                way.machine = if is_on_machine { cutter.machines[&way.machine] } else { self.add_machine(None) };
                self.shop.ways.push([way]);
            }
            self.shop.steps.push(own);
            self.steps.push(step);
            if !goes_on {
                let (orders, end) = (&mut self.shop.goal.orders, self.steps.len() as u32);
                let order = route.order.and_then(|order| cutter.whole.goal.orders.get(order as usize));
                let order = order.filter(|_| cutter.side(step) == Equal).map(|&order| {
                    orders.push(order);
                    orders.len() as u32 - 1
                });
                self.shop.routes.push(Route { steps: std::mem::replace(&mut first, end)..end, order });
            }
        }
        if is_movable {
            self.shop.movable.push(RouteId::from_index(self.shop.routes.len() - 1));
            self.routes.push(id);
        }
    }

    /// Gives the movable routes the places that they have in `own`. Says whether the whole shop, which may have changed
    /// since the cut, still has those places.
    pub fn paste(&self, own: &Timed, whole: &BlockingShop, sequences: &mut Sequences) -> bool {
        self.routes.iter().for_each(|&route| sequences.remove(whole, route));
        let mut moves = IndexVec::filled(false, self.steps.len());
        self.shop.movable.iter().flat_map(|&route| self.shop.routes[route].steps()).for_each(|step| moves[step] = true);
        for &step in own.paths.sorted.iter().filter(|&&step| moves[step]) {
            let place = &own.sequences.places[step];
            let way = whole.way_of(self.steps[step], place.way.mode);
            let before = place.before.known().map(|before| self.steps[before]);
            if before.is_some_and(|before| sequences.places[before].way.machine != way.machine) {
                return false;
            }
            sequences.insert(whole, self.steps[step], way, before.unwrap_or(StepId::NONE));
        }
        sequences.is_present.fill(true);
        true
    }
}

impl Cutter<'_> {
    /// Whether a step starts before the span, in it or after it.
    fn side(&self, step: StepId) -> Ordering {
        let head = self.timed.paths.heads[step];
        if head < self.span.start {
            Less
        } else if head < self.span.end {
            Equal
        } else {
            Greater
        }
    }

    /// Whether a step outside is the nearest to the span on a machine of the window.
    fn is_edge(&self, step: StepId) -> bool {
        let (place, side) = (&self.timed.sequences.places[step], self.side(step));
        let nearer = if side == Less { place.after } else { place.before };
        nearer.known().is_none_or(|nearer| self.side(nearer) != side) && self.machines.contains_key(&place.way.machine)
    }

    /// A step and its present way, with what lies outside folded in. `before` is the side of its route's step before it.
    fn copy(&self, step: StepId, goes_on: bool, before: Option<Ordering>) -> (Step, Way) {
        let Timed { sequences, paths, ends } = self.timed;
        let (mut own, mut way) = (self.whole.steps[step], sequences.places[step].way);
        let (releaser, delay) = sequences.release_of(step);
        own.seals = (self.side(step) == Less, self.side(releaser) == Greater);
        own.is_last = !goes_on;
        way.blocks &= goes_on;
        if before == Some(Less) {
            let earlier = StepId(step.0 - 1);
            way.earliest = way.earliest.max(paths.end(sequences, earlier) + self.whole.steps[earlier].wait);
        }
        match self.side(step) {
            Less => {
                (own.exit, way.earliest, way.latest) = (NO_EXIT, paths.heads[step], NEVER);
                if !goes_on && self.side(releaser) == Less {
                    way.duration = paths.heads[releaser] + delay - paths.heads[step];
                }
            }
            Equal if own.exit != NO_EXIT && !self.whole.goal.is_span() => own.exit -= ends.span,
            Equal => {}
            Greater => {
                let tail = self.tails.0[paths.events[step]];
                (own.exit, way.latest) = (tail.length - way.duration, tail.latest);
            }
        }
        (own, way)
    }
}
