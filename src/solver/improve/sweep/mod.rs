//! Annealing by sweeps, for plain problems with one mode a task.
//!
//! A window slides through the task list. Tasks before it are packed to the left and tasks after it to the right,
//! so each side is summed up by when its units of capacity come free, or are needed. A change of order within the
//! window is then priced exactly by decoding the window alone, however large the problem is. Each sweep runs against
//! the last, which also justifies the schedule.

mod pass;

use pass::{Heat, Pass, Sweeper};

use super::lanes::Tick;
use crate::problem::instance::Time;
use crate::solver::control::{Meter, Search, Status};
use crate::solver::model::Usage;
use crate::solver::model::{LONGEST_MAKESPAN, Model, Network};
use crate::solver::support::{Random, exp, knob, ln};

pub(in crate::solver) struct SweepSearch<'a> {
    model: &'a Model<'a>,
    sweeper: Box<dyn Sweeper + 'a>,
    random: Random,
    typical: f64,
    window: usize,
    is_loaded: bool,
    sweeps: u64,
}

impl<'a> SweepSearch<'a> {
    pub fn applies(model: &Model, usage: &Usage, makespan: Time) -> bool {
        model.traits.is_plain() && !model.traits.has_modes && usage.widest() <= 128 && makespan <= LONGEST_MAKESPAN
    }

    pub fn new(model: &'a Model<'a>, network: &'a Network, usage: &Usage, makespan: Time, random: Random) -> Self {
        fn sized<'a, T: Tick>(model: &'a Model, network: &'a Network, usage: &Usage) -> Box<dyn Sweeper + 'a> {
            match usage.widest() {
                ..=1 => Box::new(Pass::<T, 1>::new(model, network, usage)),
                2..=8 => Box::new(Pass::<T, 8>::new(model, network, usage)),
                9..=16 => Box::new(Pass::<T, 16>::new(model, network, usage)),
                17..=32 => Box::new(Pass::<T, 32>::new(model, network, usage)),
                33..=64 => Box::new(Pass::<T, 64>::new(model, network, usage)),
                _ => Box::new(Pass::<T, 128>::new(model, network, usage)),
            }
        }
        let is_short = makespan + makespan / 8 < i16::LATEST.into();
        let sweeper = if is_short { sized::<i16>(model, network, usage) } else { sized::<i32>(model, network, usage) };
        let typical = model.typical_duration();
        let at_once = typical * model.len() as f64 / makespan.max(1) as f64;
        let window = (knob!("win", 2.0) * at_once + knob!("win0", 8.0)) as usize;
        Self { model, sweeper, random, typical, window, is_loaded: false, sweeps: 0 }
    }
}

impl Search for SweepSearch<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let (model, board) = (self.model, meter.board);
        while !meter.should_pause() {
            if !self.is_loaded {
                let Some(best) = board.best() else { break };
                self.sweeper.load(&mut best.placements.iter().map(|run| run.end as i32));
                self.is_loaded = true;
            }
            let (hot, cold) = (knob!("hot", 0.1), knob!("cold", 0.01));
            let heat = Heat {
                temperature: self.typical * hot * exp(ln(cold / hot) * board.progress()),
                softness: (self.typical * knob!("soft", 0.5)).ceil() as i32,
                window: self.window,
                tries: knob!("tries", 1.0) as usize,
            };
            let result = self.sweeper.sweep(heat, &mut self.random, meter);
            self.sweeps += 1;
            if knob!("trace", 0.0) > 0.0 && self.sweeps % knob!("trace", 0.0) as u64 == 0 {
                eprintln!(
                    "{} {:.2} T {:.2} now {result:?} best {}",
                    self.sweeps,
                    board.progress(),
                    heat.temperature,
                    board.objective()
                );
            }
            match result {
                Some(makespan) if model.makespan_cost(makespan.into()) < board.objective() => {
                    board.offer(model.placements_from(self.sweeper.starts().into_iter()));
                }
                Some(_) => {}
                None => self.is_loaded = false,
            }
        }
        Status::Paused
    }
}
