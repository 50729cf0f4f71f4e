//! A genetic search over task lists, for plain problems with one mode a task.
//!
//! A child keeps a stretch of one parent and takes the rest in the other's order (Debels and Vanhoucke, 2007), and
//! is then justified to the right and back. Each thread has its own copy of the population, and sends the others
//! the children that it admits.

mod population;
mod variation;

use population::{Charter, Features, Population};

use super::decode::{self, Decoder, Draft};
use super::elite::random_list;
use crate::problem::instance::Time;
use crate::solver::control::{Broadcast, Meter, Search, Status, Subscription};
use crate::solver::model::{LONGEST_MAKESPAN, Model, Network, Usage};
use crate::solver::support::Random;
use crate::solver::support::vector::ByteRow;
use crate::solver::tuning;

/// A child's list is decoded, and justified to the other side and back.
const PASSES: u32 = 3;

/// A child that one thread has admitted, for the others.
#[derive(Clone)]
pub(in crate::solver) struct Migrant {
    features: Features,
    lists: [Vec<u32>; 2],
    charter: Option<Charter>,
}

pub(in crate::solver) struct Evolution<'a> {
    model: &'a Model<'a>,
    network: &'a Network,
    decoder: Box<dyn Decoder + 'a>,
    /// The children under way, and the passes that each has had.
    drafts: Vec<Draft>,
    passes: Vec<u32>,
    population: Population,
    subscription: Subscription<'a, Migrant>,
    /// The incumbent's objective when it last joined the population.
    imported: i64,
    random: Random,
    /// Brings times within a byte.
    time_shift: u32,
    groups: Vec<u8>,
}

impl<'a> Evolution<'a> {
    pub fn applies(model: &Model, makespan: Time) -> bool {
        model.traits.is_plain()
            && !model.traits.has_modes
            && makespan <= LONGEST_MAKESPAN
            && model.len() < variation::LONGEST_LIST
    }

    pub fn is_fast(model: &Model, usage: &Usage, makespan: Time) -> bool {
        decode::is_dense(model, usage, makespan)
    }

    pub fn new(
        model: &'a Model<'a>,
        network: &'a Network,
        usage: &Usage,
        makespan: Time,
        broadcast: &'a Broadcast<Migrant>,
        random: Random,
    ) -> Self {
        let decoder = decode::decoder_for(model, network, usage, makespan);
        Self {
            model,
            network,
            drafts: vec![Draft::new(model, network); decoder.lanes()],
            passes: vec![0; decoder.lanes()],
            decoder,
            population: Population::default(),
            subscription: broadcast.open(),
            imported: i64::MAX,
            random,
            time_shift: (makespan.max(1).ilog2() + 2).saturating_sub(8),
            groups: vec![0; model.len()],
        }
    }

    /// Gives a lane its next list: the incumbent's, a founder's or a child's.
    fn conceive(&mut self, lane: usize, meter: &mut Meter) {
        let (model, coordinator, random, draft) =
            (self.model, meter.coordinator, &mut self.random, &mut self.drafts[lane]);
        if self.population.charter.is_some() && coordinator.objective() >= self.imported {
            let side = random.below(2);
            let parents = [0; 2].map(|_| self.population.parent(side, random));
            variation::cross(parents, &mut draft.lists[side], &mut self.groups, random);
            for _ in 0..random.below(tuning::MUTATIONS) {
                variation::mutate(self.network, side, &mut draft.lists[side], random);
            }
            draft.side = side;
            return meter.spend(3 * model.len());
        }
        draft.side = 0;
        draft.lists[0] = match coordinator.best() {
            Some(best) if best.objective < self.imported => {
                self.imported = best.objective;
                model.by_start(&best.placements)
            }
            Some(best) if model.len() > tuning::LARGEST_FOR_RANDOM_FOUNDERS => {
                variation::near(model, &best.placements, random)
            }
            _ => random_list(model, random),
        };
        meter.spend(50 * model.len());
    }

    /// After a pass: says whether the lane's child gets another. One that is far off is dropped early.
    fn goes_on(&mut self, lane: usize, progress: f64, meter: &mut Meter) -> bool {
        let draft = &mut self.drafts[lane];
        let Some(makespan) = draft.makespan(self.network) else { return false };
        let limit = self.population.limit(&mut self.random);
        self.passes[lane] += 1;
        let is_hopeless = match self.passes[lane] {
            1 => false,
            PASSES => makespan > limit,
            _ => makespan > limit.saturating_add(limit / tuning::HOPELESS_EXCESS),
        };
        if is_hopeless {
            return false;
        }
        draft.publish(makespan, meter);
        self.imported = self.imported.min(self.model.makespan_cost(makespan.into()));
        draft.turn(meter);
        if self.passes[lane] < PASSES {
            return true;
        }
        let ([ends, tails], count) = (&draft.ends, self.model.len());
        let times = ByteRow(std::array::from_fn(|sample| {
            let task = sample * count / size_of::<ByteRow>();
            ((ends[task] - tails[task] + makespan) >> self.time_shift).min(255) as u8
        }));
        let (features, charter) = (Features { makespan, times }, self.population.charter);
        meter.spend(100 + self.population.len());
        if self.population.admit(&features, &draft.lists, progress, &mut self.random) {
            self.subscription.send(|| Migrant { features, lists: draft.lists.clone(), charter });
        }
        false
    }

    fn has_enough_founders(&self, progress: f64) -> bool {
        let count = self.population.len();
        count >= (tuning::POPULATION_TASKS / self.model.len()).clamp(tuning::FEWEST_FOUNDERS, tuning::MOST_FOUNDERS)
            || (count >= tuning::FEWEST_FOUNDERS && progress >= tuning::FOUNDING_SHARE)
    }
}

impl Search for Evolution<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let mut progress = meter.progress();
        for Migrant { features, lists, charter } in self.subscription.trade() {
            charter.inspect(|&charter| self.population.adopt(charter));
            self.population.admit(&features, &lists, progress, &mut self.random);
            meter.spend(100 + self.population.len());
        }
        while !meter.should_pause() {
            if self.population.charter.is_none() {
                progress = meter.progress();
                if self.has_enough_founders(progress) {
                    self.population.end_founding();
                }
            }
            for lane in 0..self.drafts.len() {
                if self.passes[lane] == 0 {
                    self.conceive(lane, meter);
                }
            }
            self.decoder.decode(&mut self.drafts, meter);
            for lane in 0..self.drafts.len() {
                if !self.goes_on(lane, progress, meter) {
                    self.passes[lane] = 0;
                }
            }
        }
        Status::Paused
    }
}
