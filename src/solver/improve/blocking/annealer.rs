//! Takes a few routes out, puts each back at its best place, and keeps the result by the rule of annealing.

use super::gaps::Surroundings;
use super::goal::Ends;
use super::insertion::{Inserter, Wish};
use super::paths::Paths;
use super::sequences::Sequences;
use super::shop::{BlockingShop, RouteId, StepId, Way};
use super::tails::Tails;
use crate::solver::control::Meter;
use crate::solver::support::Random;
use crate::solver::tuning;

/// Sequences with their times.
pub(super) struct Timed {
    pub sequences: Sequences,
    pub paths: Paths,
    pub ends: Ends,
}

impl Timed {
    pub fn new(shop: &BlockingShop, sequences: Sequences) -> Self {
        Self { sequences, paths: Paths::new(shop), ends: Ends::default() }
    }

    /// The cost, or `None` where there is a deadlock or a missed deadline.
    pub fn update(&mut self, shop: &BlockingShop, meter: &mut Meter) -> Option<i64> {
        meter.spend(13 * shop.steps.len());
        if !self.paths.update(shop, &self.sequences) || !self.paths.keeps_deadlines(shop, &self.sequences) {
            return None;
        }
        self.ends.update(shop, &self.sequences, &self.paths);
        Some(shop.goal.cost(&self.ends))
    }
}

pub(super) struct Annealer {
    current: Sequences,
    cost: i64,
    /// That of a tick, in which temperatures count.
    price: f64,
    pub best: Sequences,
    pub least_cost: i64,
    /// Routes that are not yet in `current`, the next one last.
    absent: Vec<RouteId>,
    trial: Timed,
    tails: Tails,
    inserter: Inserter,
    choices: Vec<(StepId, Way, StepId)>,
}

impl Annealer {
    /// `None` where the sequences are not feasible.
    pub fn new(shop: &BlockingShop, sequences: Sequences, absent: Vec<RouteId>, meter: &mut Meter) -> Option<Self> {
        let mut trial = Timed::new(shop, sequences.clone());
        let cost = trial.update(shop, meter)?;
        Some(Self {
            best: sequences.clone(),
            current: sequences,
            cost,
            price: trial.ends.price(&shop.goal),
            least_cost: if absent.is_empty() { cost } else { i64::MAX },
            absent,
            trial,
            tails: Tails::default(),
            inserter: Inserter::default(),
            choices: Vec::new(),
        })
    }

    /// Adds a route while some are absent, and else tries a move at a temperature in ticks. Says whether it can go on.
    pub fn step(&mut self, shop: &BlockingShop, temperature: f64, random: &mut Random, meter: &mut Meter) -> bool {
        self.trial.sequences.copy_from(&self.current);
        meter.spend(2 * shop.steps.len());
        let cost = if let Some(route) = self.absent.pop() {
            let added = self.trial.update(shop, meter).and_then(|_| self.insert(shop, route, i64::MAX, None, meter));
            let Some(cost) = added else { return false };
            cost
        } else {
            let limit = self.cost.saturating_add((temperature * self.price * random.exponential()) as i64);
            let Some(cost) = self.rebuild(shop, limit, random, meter) else { return true };
            cost
        };
        std::mem::swap(&mut self.current, &mut self.trial.sequences);
        (self.cost, self.price) = (cost, self.trial.ends.price(&shop.goal));
        if cost < self.least_cost && self.absent.is_empty() {
            self.best.copy_from(&self.current);
            self.least_cost = cost;
        }
        true
    }

    fn rebuild(&mut self, shop: &BlockingShop, limit: i64, random: &mut Random, meter: &mut Meter) -> Option<i64> {
        let mut removed = [RouteId(0); tuning::MOST_ROUTES_REMOVED];
        let (mut count, mut ban) = (0, None);
        while count < removed.len().min(shop.movable.len()) && (count == 0 || random.chance(tuning::ONE_MORE_ROUTE)) {
            let route = random.pick(&shop.movable);
            if self.trial.sequences.is_present[route] {
                // The route that goes back first would often return to the very place that it has left.
                let steps = &shop.routes[route].steps;
                let step = StepId(steps.start + random.below(steps.len()) as u32);
                ban = Some((step, self.trial.sequences.places[step].before));
                self.trial.sequences.remove(shop, route);
                (removed[count], count) = (route, count + 1);
            }
        }
        let mut cost = self.trial.update(shop, meter)?;
        for &route in removed[..count].iter().rev() {
            cost = self.insert(shop, route, limit, ban.take(), meter).filter(|&cost| cost <= limit)?;
        }
        Some(cost)
    }

    /// Into the trial, whose times are up to date before and after.
    fn insert(
        &mut self,
        shop: &BlockingShop,
        route: RouteId,
        limit: i64,
        ban: Option<(StepId, StepId)>,
        meter: &mut Meter,
    ) -> Option<i64> {
        let Timed { sequences, paths, ends } = &mut self.trial;
        self.tails.update(shop, sequences, paths, ends);
        let blocks = self.inserter.distances.update(sequences, paths, band(shop, sequences, paths));
        let (goal, order) = (&shop.goal, shop.routes[route].order.map(|order| order as usize));
        let (limit, span) = if goal.is_span() {
            (limit as f64, 0)
        } else {
            let own = order.map_or(0.0, |order| goal.order_cost(&goal.orders[order], ends.orders[order]));
            (tuning::PUSH_OVERESTIMATE * (limit as f64 - goal.cost(ends) as f64 + own), ends.span)
        };
        let around = Surroundings { shop, sequences, paths, tails: &self.tails };
        self.inserter.find(around, Wish { route, limit, ban, span }, &mut self.choices);
        meter.spend(blocks + 22 * paths.sorted.len() + std::mem::take(&mut self.inserter.work));
        if self.choices.is_empty() {
            return None;
        }
        self.choices.iter().for_each(|&(step, way, before)| sequences.insert(shop, step, way, before));
        sequences.is_present[route] = true;
        self.trial.update(shop, meter)
    }
}

/// About as many events as pass while a route is in the shop. A push comes back to the route within these.
fn band(shop: &BlockingShop, sequences: &Sequences, paths: &Paths) -> usize {
    let stays = sequences.routes(shop).map(|route| paths.events[route.last()].0 - paths.events[route.first()].0);
    (stays.max().unwrap_or(0) as usize).clamp(tuning::DISTANCE_BAND.0, tuning::DISTANCE_BAND.1)
}
