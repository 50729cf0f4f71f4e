//! Simulated annealing over task lists and modes, for the whole shop-floor model.
//!
//! Each round has three stages, from coarse to fine: the market settles which orders go when, rolling passes pack
//! the tasks, and exact moves finish. Deadlines and maximum lags are not enforced but penalised, so it can also look
//! for a first feasible schedule.

mod moves;
mod plan;
mod plant;
mod rolling;
mod spans;

use moves::Editor;
use plan::Plan;
use plant::Plant;
use rolling::Rolling;

use super::cooling::{Phase, geometric};
use super::market::Market;
use crate::problem::instance::{Placement, Time};
use crate::solver::construct;
use crate::solver::control::{Meter, Search, Status};
use crate::solver::model::{Model, Usage};
use crate::solver::support::{Random, knob};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Market,
    Rolling,
    Exact,
}

pub(in crate::solver) struct Annealing<'a> {
    model: &'a Model<'a>,
    plan: Plan<'a>,
    editor: Editor,
    rolling: Rolling,
    market: Option<Market<'a>>,
    random: Random,
    /// The objective's rise when one order ends a typical task's duration later.
    scale: f64,
    /// The round and stage for which the plan was loaded.
    loaded: Option<(u32, Stage)>,
    accepted: usize,
}

impl<'a> Annealing<'a> {
    pub fn applies(model: &Model, usage: &Usage, makespan: Time) -> bool {
        usage.widest() <= 1024 && makespan < spans::FAR.into() && model.len() > 1
    }

    pub fn new(model: &'a Model<'a>, usage: &Usage, makespan: Time, mut random: Random) -> Self {
        let mut plan = Plan::new(Plant::new(model, usage));
        let per_tick = model.cost_of_a_tick();
        plan.penalty = knob!("penalty", 20.0) * per_tick;
        plan.earliness = knob!("early", 0.5) * per_tick / model.instance.orders.len() as f64;
        let market = Market::new(model, usage, makespan, Random::new(random.bits()));
        let scale = per_tick * model.typical_duration();
        Self {
            model,
            editor: Editor::new(&plan),
            plan,
            rolling: Rolling::default(),
            market,
            random,
            scale,
            loaded: None,
            accepted: 0,
        }
    }

    /// The stage at this share of a round, and how far into it that is.
    fn stage(&self, share: f64) -> (Stage, f64) {
        let market = if self.market.is_some() { knob!("smarket", 0.4) } else { 0.0 };
        let rolling = market + if !Rolling::applies(&self.plan) { 0.0 } else { knob!("sroll", 0.2) };
        if share < market {
            (Stage::Market, share / market)
        } else if share < rolling {
            (Stage::Rolling, (share - market) / (rolling - market))
        } else {
            (Stage::Exact, (share - rolling) / (1.0 - rolling + 1e-9))
        }
    }

    fn load(&mut self, placements: &[Placement], meter: &mut Meter) -> bool {
        meter.spend(80 * placements.len());
        let fits = self.plan.load(placements);
        self.editor.load(&self.plan);
        if fits {
            self.publish(meter);
        }
        fits
    }

    fn publish(&self, meter: &Meter) {
        if self.plan.cost.violation == 0 && self.plan.cost.objective < meter.board.objective() {
            meter.offer(self.plan.placements());
        }
    }

    fn roll(&mut self, share: f64, meter: &mut Meter) -> bool {
        let temperature = self.scale * geometric(knob!("rhot", 0.3), knob!("rcold", 0.05), share);
        self.rolling.pass(&mut self.plan, &mut self.editor, temperature, &mut self.random, meter)
            && self.load(&self.plan.placements(), meter)
    }

    fn anneal(&mut self, share: f64, meter: &mut Meter) -> bool {
        let temperature = self.scale * geometric(knob!("ahot", 0.35), knob!("acold", 0.03), share);
        while !meter.should_pause() {
            let (plan, editor, mut work) = (&mut self.plan, &mut self.editor, 60);
            editor.propose(plan, &mut self.random);
            if editor.has_changes() {
                let limit = plan.cost.energy + temperature * self.random.exponential();
                if let Some(cost) = plan.evaluate(editor.first, editor.last, limit, &mut work) {
                    plan.accept(cost);
                    editor.keep(plan);
                    self.publish(meter);
                    self.accepted += 1;
                } else {
                    plan.reject();
                    editor.take_back(plan);
                }
            }
            meter.spend(work);
            // Moves rely on the list being near the order of the starts.
            if self.accepted > knob!("resort", 100.0) as usize {
                self.accepted = 0;
                if !self.load(&self.plan.placements(), meter) {
                    return false;
                }
            }
        }
        true
    }
}

impl Search for Annealing<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let board = meter.board;
        while !meter.should_pause() {
            let phase = Phase::at(board.progress());
            let (stage, share) = self.stage(phase.share);
            // Until its prices have settled, a round of the market gains more than any finer stage.
            let is_due = |market: &&mut Market| {
                stage == Stage::Market
                    || (market.rounds < knob!("mrounds", 100.0) as u32 && board.progress() < knob!("mlast", 0.85))
            };
            if let Some(market) = self.market.as_mut().filter(is_due) {
                market.round(if stage == Stage::Market { share } else { 1.0 }, meter);
                self.loaded = None;
                continue;
            }
            if self.loaded != Some((phase.round, stage)) {
                if knob!("trace", 0.0) > 0.0 {
                    eprintln!("{phase:?} {stage:?} best {} own {}", board.objective(), self.plan.cost.objective);
                }
                let follows_market = self.loaded.is_none_or(|(round, _)| round != phase.round);
                let fresh = self.market.as_mut().filter(|_| follows_market).and_then(Market::take_best);
                let start = match (fresh, board.best()) {
                    (Some(placements), _) => Some(placements),
                    (None, Some(best))
                        if follows_market || best.objective > self.plan.cost.objective || knob!("own", 0.0) == 0.0 =>
                    {
                        Some(best.placements.clone())
                    }
                    _ if self.loaded.is_some() => Some(self.plan.placements()),
                    _ => construct::least_late(self.model, meter),
                };
                if !start.is_some_and(|placements| self.load(&placements, meter)) {
                    return Status::Exhausted;
                }
                self.loaded = Some((phase.round, stage));
            }
            if !(if stage == Stage::Rolling { self.roll(share, meter) } else { self.anneal(share, meter) }) {
                self.loaded = None;
            }
        }
        Status::Paused
    }
}
