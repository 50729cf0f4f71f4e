//! Simulated annealing over task lists and modes, for the whole shop-floor model.
//!
//! Deadlines and maximum lags are not enforced but penalised, so it can also look for a first feasible schedule.

mod moves;
mod plan;
mod plant;
mod spans;

use moves::Editor;
use plan::Plan;
use plant::Plant;

use crate::solver::control::{Meter, Search, Status};
use crate::solver::model::{Model, Usage};
use crate::solver::support::{Random, exp, knob, ln};

pub(in crate::solver) struct Annealing<'a> {
    plan: Plan<'a>,
    editor: Editor,
    random: Random,
    /// The objective's rise when one order ends a typical task's duration later.
    scale: f64,
    is_loaded: bool,
    accepted: usize,
    moves: u64,
}

impl<'a> Annealing<'a> {
    pub fn new(model: &'a Model<'a>, usage: &Usage, random: Random) -> Self {
        let (instance, mut plan) = (model.instance, Plan::new(Plant::new(model, usage)));
        let (weights, typical, orders) = (instance.objective, model.typical_duration(), instance.orders.len() as f64);
        let mean_weight = instance.orders.iter().map(|order| order.weight as f64).sum::<f64>() / orders;
        let by_order = (weights.total_tardiness + weights.total_flow_time + weights.max_tardiness) as f64
            + weights.tardy_orders as f64 / typical;
        let per_tick = (mean_weight * by_order + weights.makespan as f64).max(1e-3);
        plan.penalty = knob!("penalty", 20.0) * per_tick;
        plan.earliness = knob!("early", 0.5) * per_tick / orders;
        Self {
            editor: Editor::new(&plan),
            plan,
            random,
            scale: per_tick * typical,
            is_loaded: false,
            accepted: 0,
            moves: 0,
        }
    }
}

impl Search for Annealing<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let board = meter.board;
        if !self.is_loaded {
            let Some(best) = board.best() else { return Status::Paused };
            self.is_loaded = self.plan.load(&best.placements);
            self.editor.load(&self.plan);
        }
        let (hot, cold) = (knob!("ahot", 0.5), knob!("acold", 0.02));
        let temperature = self.scale * hot * exp(ln(cold / hot) * board.progress());
        let (plan, editor) = (&mut self.plan, &mut self.editor);
        while !meter.should_pause() {
            let mut work = 60;
            editor.propose(plan, &mut self.random);
            if editor.has_changes() {
                self.moves += 1;
                if knob!("trace", 0.0) > 0.0 && self.moves % knob!("trace", 0.0) as u64 == 0 {
                    eprintln!(
                        "{} {:.2} T {temperature:.2} now {} best {}",
                        self.moves,
                        board.progress(),
                        plan.cost.objective,
                        board.objective()
                    );
                }
                let limit = plan.cost.energy + temperature * self.random.exponential();
                if let Some(cost) = plan.evaluate(editor.first, editor.last, limit, &mut work) {
                    plan.accept(cost, editor.first, editor.last);
                    editor.keep(plan);
                    self.accepted += 1;
                    if cost.violation == 0 && cost.objective < board.objective() {
                        board.offer(plan.placements());
                    }
                    if self.accepted > knob!("resort", 30.0) as usize {
                        self.accepted = 0;
                        work += 60 * plan.list.len();
                        plan.load(&plan.placements());
                        editor.load(plan);
                    }
                } else {
                    plan.reject();
                    editor.take_back(plan);
                }
            }
            meter.spend(work);
        }
        Status::Paused
    }
}
