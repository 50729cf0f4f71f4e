//! The searches, where each applies, and the share of the time that it starts with.

use std::sync::OnceLock;

use super::climber::Climber;
use super::prover::{Exchange, Prover};
use crate::problem::instance::Time;
use crate::solver::bounds::PackingBound;
use crate::solver::chronological::Chronological;
use crate::solver::control::{Meter, Search};
use crate::solver::improve::{Annealing, Elite, Evolution, NeighbourhoodSearch, SweepSearch, TabuSearch};
use crate::solver::model::{Model, Network, Usage};
use crate::solver::support::{Random, knob};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Member {
    Prover,
    Tabu,
    Neighbourhood,
    Sweep,
    Evolution,
    Chronological,
    Annealing,
    Packing,
    Climber,
    WindowedTabu,
}

/// Beyond this many tasks, a tabu move costs less in a window than in the whole shop.
const LARGEST_WHOLE_SHOP: usize = 2500;
/// The exact engine's nodes grow dear with the tasks, so on large problems it only looks for a first schedule.
const LARGEST_FOR_ENGINE: usize = 2500;
const LARGEST_FOR_FEASIBILITY: usize = 20_000;

/// Where the run stands, as one thread sees it.
pub(super) struct Standing {
    pub thread: usize,
    pub is_alone: bool,
    /// The incumbent's.
    pub makespan: Option<Time>,
    /// The share of the run so far in which the incumbent has not changed.
    pub staleness: f64,
}

/// What the threads have in common.
pub(super) struct Shared<'a> {
    pub model: &'a Model<'a>,
    usage: Usage,
    network: OnceLock<Network>,
    elite: Elite,
    exchange: Exchange<'a>,
    is_shop: bool,
    packs: bool,
}

impl<'a> Shared<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let (usage, is_shop) = (Usage::new(model), TabuSearch::applies(model));
        Self {
            model,
            usage,
            network: OnceLock::new(),
            elite: Elite::default(),
            exchange: Exchange::default(),
            is_shop,
            packs: PackingBound::applies(model),
        }
    }

    fn network(&self) -> &Network {
        self.network.get_or_init(|| Network::new(self.model))
    }
}

impl Member {
    pub const ALL: [Self; 10] = [
        Self::Prover,
        Self::Tabu,
        Self::Neighbourhood,
        Self::Sweep,
        Self::Evolution,
        Self::Chronological,
        Self::Annealing,
        Self::Packing,
        Self::Climber,
        Self::WindowedTabu,
    ];

    /// Its share of a thread's time; 0 where it does not apply. Even threads lean to proving and odd ones to
    /// improving, since a local search gains more from one whole thread than from two halves.
    pub fn share(self, shared: &Shared, standing: &Standing, promise: f64) -> f64 {
        let (model, usage, count) = (shared.model, &shared.usage, shared.model.len());
        if knob!("only", -1.0) >= 0.0 {
            return f64::from(u8::from(knob!("only", -1.0).to_string().contains(&(self as usize).to_string())));
        }
        let has = |applies: fn(&Model, &Usage, Time) -> bool| {
            standing.makespan.is_some_and(|makespan| applies(model, usage, makespan))
        };
        let is_shop = shared.is_shop && standing.makespan.is_some();
        let is_windowed = is_shop && !model.traits.has_modes && count > LARGEST_WHOLE_SHOP;
        let evolves = has(|model, _, makespan| Evolution::applies(model, makespan));
        let is_dense = evolves && has(Evolution::is_fast);
        let (leads, is_small) = (standing.thread == 0, count <= LARGEST_FOR_ENGINE);
        let side = |even: f64, odd: f64| {
            if standing.is_alone {
                (even + odd) / 2.0
            } else if standing.thread % 2 == 0 {
                even
            } else {
                odd
            }
        };
        let (applies, share) = match self {
            Self::Prover if standing.makespan.is_none() => (count <= LARGEST_FOR_FEASIBILITY, 1.0),
            Self::Prover => {
                let fits = (knob!("psize", 300.0) / count as f64).min(1.0).powi(2);
                (
                    is_small,
                    fits * (side(0.04, 0.0)
                        + promise * promise * (side(0.5, 0.1) + knob!("pstale", 6.0) * standing.staleness.powi(2))),
                )
            }
            Self::Climber => (leads && is_small && standing.makespan.is_some(), knob!("sclimb", 0.1)),
            Self::Packing => (leads && shared.packs, 0.15),
            Self::Chronological => {
                (!is_shop && has(Chronological::applies), if count <= 40 { 2.0 } else { side(0.02, 0.0) })
            }
            Self::Tabu => (is_shop && !is_windowed, 1.0),
            Self::WindowedTabu => (is_windowed, 1.0),
            Self::Evolution if is_shop => (is_windowed && evolves, 1.0),
            Self::Evolution if is_dense => (true, 1.0),
            Self::Evolution => (
                evolves,
                if !has(SweepSearch::applies) {
                    1.0
                } else if count > LARGEST_FOR_ENGINE {
                    1.0
                } else if count > 500 {
                    side(knob!("sevo", 0.5), 0.0)
                } else {
                    side(0.05, 0.0)
                },
            ),
            Self::Sweep => (
                !is_shop && has(SweepSearch::applies),
                if is_dense { side(knob!("sdsweep", 0.3), 0.0) } else { side(knob!("ssweep", 0.3), 1.0) },
            ),
            Self::Annealing if standing.makespan.is_none() => (
                Annealing::applies(model, usage, 0),
                if model.traits.has_cycles && is_small { 0.05 } else { side(0.3, 1.0) },
            ),
            Self::Annealing => (
                !is_shop && !evolves && has(Annealing::applies),
                if model.traits.has_cycles { side(0.0, knob!("scyc", 0.3)) } else { 1.0 },
            ),
            Self::Neighbourhood => {
                let share = match () {
                    () if is_shop => side(knob!("sshoplns", 0.05), 0.0),
                    () if model.traits.has_cycles || !(evolves || has(Annealing::applies)) => 1.0,
                    () if is_dense => side(knob!("sdlns", 0.1), 0.0),
                    () => side(knob!("slns", 0.6), 0.0) * (400.0 / count as f64).min(1.0),
                };
                (standing.makespan.is_some() && !is_windowed, share)
            }
        };
        if applies { share } else { 0.0 }
    }

    /// Whether its share follows what it has lately gained. That misleads where searches cool or converge towards the
    /// deadline, but on a huge problem every step is an improvement or a waste.
    pub fn is_paid_by_results(self, shared: &Shared) -> bool {
        shared.model.len() > LARGEST_FOR_ENGINE && matches!(self, Self::WindowedTabu | Self::Evolution | Self::Sweep)
    }

    pub fn start<'s, 'a: 's>(
        self,
        shared: &'s Shared<'a>,
        thread: usize,
        random: Random,
        meter: &Meter,
    ) -> Option<Box<dyn Search + 's>> {
        let (model, usage) = (shared.model, &shared.usage);
        let makespan = || meter.board.best().map(|best| best.makespan);
        Some(match self {
            Self::Prover => Box::new(Prover::new(model, &shared.exchange, random, meter)?),
            Self::Tabu => Box::new(TabuSearch::new(model, &shared.elite, random)),
            Self::Neighbourhood => Box::new(NeighbourhoodSearch::new(model, random)),
            Self::Sweep => {
                Box::new(SweepSearch::new(model, shared.network(), usage, &shared.elite, makespan()?, random))
            }
            Self::Evolution => Box::new(Evolution::new(model, shared.network(), usage, makespan()?, random)),
            Self::Chronological => Box::new(Chronological::new(model, shared.network(), usage, thread % 2 == 1)),
            Self::Annealing => {
                Box::new(Annealing::new(model, usage, makespan().unwrap_or(model.instance.horizon), random))
            }
            Self::WindowedTabu => Box::new(crate::solver::improve::WindowedTabu::new(model, shared.network(), random)),
            Self::Packing => Box::new(PackingBound::new(model)),
            Self::Climber => Box::new(Climber::new(model)),
        })
    }
}
