//! Whole-order moves on a timetable in which capacity may be overdrawn, at a price.
//!
//! Each order in turn takes its cheapest route through time and modes. Prices rise where too much is held, so they come
//! to say what a resource is worth at each time (Luh and Hoitomt, 1993). Then a growing fine drives the conflicts out
//! (McMurchie and Ebeling, 1995, negotiate congestion on chips this way). No move shifts any other order, so none is
//! drowned by chance effects far away, and a plan that is packed to the last tick stays so.
//!
//! Invariant: a timetable is only a suggestion. It reaches the coordinator as a hint, or through the sequence graph.

mod axis;
mod ledger;
mod route;
#[cfg(test)]
mod tests;
mod timetable;

use axis::Axis;
use ledger::Rates;
use timetable::Timetable;

use super::cooling::{Rounds, geometric};
use super::graph::Polisher;
use crate::solver::control::{Meter, Search, Status};
use crate::solver::model::{Feature, Model, Usage};
use crate::solver::support::Random;
use crate::solver::{Hint, Solution, construct, tuning};

/// The work that tabulating one slot of one shape takes, and how many times that the epoch must have.
const WORK_PER_CELL: f64 = 30.0;
const EPOCH_PER_TABULATION: f64 = 20.0;
/// Moving a task on a machine with setups shifts the rest of its sequence in memory.
const LONGEST_SEQUENCE: usize = 10_000;
/// Near the end of a round, a timetable that still has conflicts is repaired once in this many passes.
const PASSES_PER_REPAIR: u32 = 4;

pub(in crate::solver) struct Negotiation<'a> {
    model: &'a Model<'a>,
    timetable: Timetable<'a>,
    /// Takes over for the end of each round, where the sequence graph suits the problem.
    polisher: Option<Polisher<'a>>,
    is_polishing: bool,
    random: Random,
    rounds: Rounds,
    /// The chains that this pass has yet to route.
    queue: Vec<usize>,
    passes: u32,
    rates: Rates,
    tick: f64,
    typical_duration: f64,
}

impl<'a> Negotiation<'a> {
    /// Each order must be a chain, and there must be something to choose between orders.
    pub fn applies(model: &Model) -> bool {
        use Feature::{Breaks, CapacitySteps, Deadlines, Modes, OrderCosts, Setups};
        let (instance, tasks) = (model.instance, &model.instance.tasks);
        model.traits.uses_only(&[Modes, Breaks, Setups, CapacitySteps, Deadlines, OrderCosts])
            && !model.traits.is_makespan
            && instance.orders.len() >= 4
            && instance
                .resources
                .iter()
                .zip(model.users.iter())
                .all(|(own, users)| own.setups.is_none() || users.len() <= LONGEST_SEQUENCE)
            && model.incoming.iter().chain(model.outgoing.iter()).all(|links| links.len() <= 1)
            && instance.links.iter().all(|link| tasks[link.from as usize].order == tasks[link.to as usize].order)
    }

    /// `None` where the epoch is too short for the prices to settle, as when ticks are very fine.
    pub fn new(
        model: &'a Model<'a>,
        usage: &'a Usage,
        polisher: impl FnOnce() -> Option<Polisher<'a>>,
        mut random: Random,
        meter: &mut Meter,
    ) -> Option<Self> {
        let (best, typical_duration) = (meter.coordinator.best()?, model.typical_duration());
        let reach = tuning::NEAR_REACH * 1.5 + tuning::FAR_ROUTES * tuning::FAR_REACH / 2.0;
        let pass = Timetable::work((2.0 * reach * typical_duration) as usize, model.instance.modes.len()) as f64;
        let left = meter.work_left();
        (left >= tuning::FEWEST_PASSES * pass).then_some(())?;
        let cells = (left / (WORK_PER_CELL * EPOCH_PER_TABULATION)) as usize;
        let axis = Axis::new(model, best.makespan + best.makespan / 3, cells, usage.origins.len(), meter)?;
        Some(Self {
            model,
            timetable: Timetable::new(model, usage, axis, &best.placements, &mut random),
            polisher: polisher(),
            is_polishing: false,
            random,
            rounds: Rounds::new(tuning::PASSES_PER_ROUND * pass),
            queue: Vec::new(),
            passes: 0,
            rates: Rates::default(),
            tick: model.cost_of_a_tick(),
            typical_duration,
        })
    }

    fn reroute(&mut self, chain: usize, meter: &mut Meter) {
        // Until the prices have settled, most orders are far from where they belong.
        let is_far = self.random.chance(tuning::FAR_ROUTES.max(1.0 / (1.0 + f64::from(self.passes) / 10.0)));
        let reach = if is_far { tuning::FAR_REACH } else { tuning::NEAR_REACH * (0.5 + self.random.exponential()) };
        self.timetable.reroute(
            chain,
            (reach * self.typical_duration) as usize + 1,
            self.rates,
            &mut self.random,
            meter,
        );
    }

    /// `share` is how much of this round's negotiation is over.
    fn start_pass(&mut self, share: f64, meter: &mut Meter) {
        let passes = f64::from(self.passes);
        let stiffness = self.tick * tuning::STIFFNESS * (1.0 + tuning::HASTE.0 / (1.0 + passes / tuning::HASTE.1));
        let pace = geometric(tuning::REPRICING_PACE, share) + tuning::FIRST_PACE / (1.0 + (passes / 20.0).powi(2));
        let fits = self.timetable.reprice((pace * stiffness) as f32, self.typical_duration, meter);
        let repairs =
            self.polisher.is_none() && share > tuning::REPAIRS_FROM && self.passes.is_multiple_of(PASSES_PER_REPAIR);
        if fits || repairs {
            self.publish(meter);
        }
        self.rates = Rates { stiffness: stiffness as f32, fine: (self.tick * geometric(tuning::FINE, share)) as f32 };
        self.passes += 1;
        self.queue.extend(0..self.timetable.chains.len());
        self.random.shuffle(&mut self.queue);
    }

    fn publish(&self, meter: &mut Meter) {
        let wish = Solution::new(self.model.instance, self.timetable.placements());
        meter.spend(20 * wish.placements.len());
        if wish.objective < meter.coordinator.objective() {
            let hints: Vec<_> =
                wish.placements.iter().map(|run| Some(Hint { start: run.start, mode: Some(run.mode) })).collect();
            construct::from_hint(self.model, &hints, meter);
        }
    }

    /// Says whether the polisher could take the timetable.
    fn polish(&mut self, share: f64, meter: &mut Meter) -> bool {
        let Some(polisher) = &mut self.polisher else { return false };
        self.is_polishing = self.is_polishing || polisher.load(&self.timetable.placements(), meter);
        if self.is_polishing {
            polisher.anneal(geometric(tuning::NEGOTIATED_HEAT, share), &mut self.random, meter);
        }
        self.is_polishing
    }
}

impl Search for Negotiation<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let own_share = if self.polisher.is_some() { tuning::NEGOTIATING_SHARE } else { 1.0 };
        while !meter.should_pause() {
            if let Some(chain) = self.queue.pop() {
                self.reroute(chain, meter);
                continue;
            }
            let share = self.rounds.share(meter);
            if let Some(polisher) = self.polisher.as_ref().filter(|_| share.is_none() && self.is_polishing) {
                polisher.finish_round(meter);
                self.is_polishing = false;
            }
            let share = share.unwrap_or(0.0);
            if share <= own_share || !self.polish((share - own_share) / (1.0 - own_share), meter) {
                self.start_pass((share / own_share).min(1.0), meter);
            }
        }
        self.polisher.iter().filter(|_| self.is_polishing).for_each(|polisher| polisher.publish(meter));
        Status::Paused
    }
}
