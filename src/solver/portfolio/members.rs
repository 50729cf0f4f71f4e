//! The searches, where each applies, and the share of the time that it starts with.

use std::sync::OnceLock;

use super::climber::Climber;
use super::prover::{Exchange, Prover};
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
}

/// What the threads have in common.
pub(super) struct Shared<'a> {
    pub model: &'a Model<'a>,
    usage: Usage,
    network: OnceLock<Network>,
    elite: Elite,
    exchange: Exchange<'a>,
    is_shop: bool,
}

impl<'a> Shared<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let (usage, is_shop) = (Usage::new(model), TabuSearch::applies(model));
        Self { model, usage, network: OnceLock::new(), elite: Elite::default(), exchange: Exchange::default(), is_shop }
    }

    fn network(&self) -> &Network {
        self.network.get_or_init(|| Network::new(self.model))
    }
}

impl Member {
    pub const ALL: [Self; 9] = [
        Self::Prover,
        Self::Tabu,
        Self::Neighbourhood,
        Self::Sweep,
        Self::Evolution,
        Self::Chronological,
        Self::Annealing,
        Self::Packing,
        Self::Climber,
    ];

    /// 0 where it does not apply. `makespan` is the incumbent's.
    pub fn share(self, shared: &Shared, makespan: Option<i64>, thread: usize) -> f64 {
        let (model, usage) = (shared.model, &shared.usage);
        if knob!("only", -1.0) >= 0.0 {
            return f64::from(u8::from(knob!("only", -1.0).to_string().contains(&(self as usize).to_string())));
        }
        let evolves = !shared.is_shop && makespan.is_some_and(|makespan| Evolution::applies(model, makespan));
        let (applies, share) = match self {
            Self::Prover => (model.len() <= 3000, 1.0),
            Self::Tabu => (shared.is_shop && makespan.is_some(), 2.0),
            Self::Neighbourhood => (makespan.is_some() && !shared.is_shop, 1.0),
            Self::Sweep => (false, 1.0),

            Self::Evolution => (evolves, 2.0),
            Self::Chronological => (
                !shared.is_shop && makespan.is_some_and(|makespan| Chronological::applies(model, usage, makespan)),
                0.3,
            ),
            Self::Annealing => (
                !shared.is_shop
                    && !evolves
                    && makespan.is_some_and(|makespan| makespan < 1_000_000_000)
                    && usage.widest() <= 1024,
                2.0,
            ),
            Self::Packing => (thread == 0 && PackingBound::applies(model), 0.2),
            Self::Climber => (thread == 0 && model.len() <= 3000, 0.2),
        };
        if applies { share } else { 0.0 }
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
            Self::Packing => Box::new(PackingBound::new(model)),
            Self::Climber => Box::new(Climber::new(model)),
        })
    }
}
