//! Large neighbourhood search: free part of a schedule and let the exact engine rebuild it (Godard, Laborie and
//! Nuijten, 2005). Valid for every feature of the model.

mod choice;
mod part;

use choice::{Kind, choose};
use part::{Part, Role};

use crate::problem::instance::{Extras, Placement, Time};
use crate::solver::Solution;
use crate::solver::control::{Meter, Search, Status};
use crate::solver::exact::{Engine, Purpose, Verdict};
use crate::solver::model::{Model, is_feasible};
use crate::solver::support::Random;
use crate::solver::tuning;

const LARGEST_PART: usize = 3000;

pub(in crate::solver) struct NeighbourhoodSearch<'a> {
    model: &'a Model<'a>,
    random: Random,
    part: Part,
    /// May differ from the incumbent at the same cost.
    current: Option<Solution>,
    /// For each kind, how many tasks to free: as many as the engine can just settle within its conflicts.
    sizes: [f64; Kind::ALL.len()],
}

impl<'a> NeighbourhoodSearch<'a> {
    pub fn new(model: &'a Model<'a>, random: Random) -> Self {
        Self { model, random, part: Part::new(model.instance), current: None, sizes: [20.0; Kind::ALL.len()] }
    }

    fn step(&mut self, current: &Solution, meter: &mut Meter) -> Option<Vec<Placement>> {
        let model = self.model;
        let kind = self.random.below(Kind::ALL.len());
        let list = model.by_start(&current.placements);
        let roles =
            choose(model, Kind::ALL[kind], self.sizes[kind] as usize, &current.placements, &list, &mut self.random);
        let is_sideways = self.random.chance(tuning::SIDEWAYS_SHARE);
        let horizon = if roles.contains(&Role::After) { current.makespan } else { model.instance.horizon };
        self.part.cut(model, &current.placements, &list, &roles, horizon);
        meter.spend(150 * model.len() + 300 * self.part.tasks.len());
        // Many tasks that start together cannot be cut apart.
        if self.part.tasks.len() > LARGEST_PART {
            return None;
        }
        let part_model = Model::new(&self.part.instance);
        if !meter.coordinator.has_time_for(Engine::cost_to_build(&part_model)) {
            return None;
        }
        let cost = Solution::new(&self.part.instance, self.part.placements.clone()).objective;
        let mut engine = Engine::new(&part_model, cost - i64::from(!is_sideways), Purpose::Repair);
        let mut guide = self.part.placements.clone();
        if is_sideways {
            let reach = (tuning::SIDEWAYS_JITTER * model.typical_duration()) as Time;
            for (run, _) in
                guide.iter_mut().zip(&self.part.tasks).filter(|&(_, &task)| roles[task as usize] == Role::Free)
            {
                let shift = self.random.between(-reach, reach);
                (run.start, run.end) = (run.start + shift, run.end + shift);
            }
        }
        let conflict_limit =
            if model.traits.has_cycles { tuning::CYCLIC_REPAIR_CONFLICTS } else { tuning::REPAIR_CONFLICTS };
        let (mut found, mut is_settled) = (false, false);
        while let Some(engine) = engine.as_mut().filter(|_| !meter.is_halted()) {
            engine.follow(&guide, &Extras::default());
            match engine.search(meter, conflict_limit) {
                Verdict::Found(solution) => {
                    engine.tighten(solution.objective - 1);
                    (guide, found) = (solution.placements, true);
                }
                verdict => {
                    is_settled = matches!(verdict, Verdict::Refuted);
                    break;
                }
            }
        }
        self.sizes[kind] =
            (self.sizes[kind] * if is_settled { 1.03 } else { 0.97 }).clamp(4.0, model.len().max(4) as f64);
        found.then(|| {
            let mut placements = current.placements.clone();
            self.part.paste(&guide, &mut placements);
            placements
        })
    }
}

impl Search for NeighbourhoodSearch<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let coordinator = meter.coordinator;
        while !meter.should_pause() {
            let own = self.current.take().filter(|current| current.objective <= coordinator.objective());
            let Some(mut current) = own.or_else(|| coordinator.best().as_deref().cloned()) else { break };
            if let Some(placements) = meter.uninterrupted(|meter| self.step(&current, meter)) {
                current = Solution::new(self.model.instance, placements);
                debug_assert!(is_feasible(self.model, &current.placements));
                if current.objective < coordinator.objective() {
                    meter.offer(current.placements.clone());
                }
            }
            self.current = Some(current);
        }
        Status::Paused
    }
}
