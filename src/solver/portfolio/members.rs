//! The searches, and what they have in common.

use std::sync::OnceLock;

use super::destructive_bound::DestructiveBound;
use super::prover::{Exchange, Prover};
use crate::solver::bounds::PackingBound;
use crate::solver::chronological::Chronological;
use crate::solver::control::{Broadcast, Meter, Search};
use crate::solver::exact::Engine;
use crate::solver::improve::{
    Annealing, Elite, Evolution, Migrant, NeighbourhoodSearch, TabuSearch, WindowAnnealing, WindowedTabu,
};
use crate::solver::model::{Model, Network, Usage};
use crate::solver::support::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Member {
    Prover,
    Tabu,
    Neighbourhood,
    WindowAnnealing,
    Evolution,
    Chronological,
    Annealing,
    Packing,
    DestructiveBound,
    WindowedTabu,
}

/// What the threads have in common.
pub(super) struct Shared<'a> {
    pub model: &'a Model<'a>,
    pub usage: Usage,
    network: OnceLock<Network>,
    elite: Elite,
    children: Broadcast<Migrant>,
    exchange: Exchange<'a>,
    /// Whether tabu search and the packing bound apply, which takes a pass over the problem to tell.
    pub is_shop: bool,
    pub packs: bool,
}

impl<'a> Shared<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let (usage, is_shop) = (Usage::new(model), TabuSearch::applies(model));
        Self {
            model,
            usage,
            network: OnceLock::new(),
            elite: Elite::default(),
            children: Broadcast::default(),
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
        Self::WindowAnnealing,
        Self::Evolution,
        Self::Chronological,
        Self::Annealing,
        Self::Packing,
        Self::DestructiveBound,
        Self::WindowedTabu,
    ];

    /// Its row in the statistics: `WindowedTabu` is "windowed tabu".
    pub fn name(self) -> String {
        let mut name = String::new();
        for letter in format!("{self:?}").chars() {
            name.extend((letter.is_uppercase() && !name.is_empty()).then_some(' '));
            name.push(letter.to_ascii_lowercase());
        }
        name
    }

    /// It waits until its share has earned this much work.
    pub fn cost_to_start(self, shared: &Shared) -> usize {
        if matches!(self, Self::Prover | Self::DestructiveBound) { Engine::cost_to_build(shared.model) } else { 0 }
    }

    pub fn start<'s, 'a: 's>(
        self,
        shared: &'s Shared<'a>,
        thread: usize,
        random: Random,
        meter: &Meter,
    ) -> Option<Box<dyn Search + 's>> {
        let (model, usage) = (shared.model, &shared.usage);
        let makespan = || meter.coordinator.best().map(|best| best.makespan);
        Some(match self {
            Self::Prover => Box::new(Prover::new(model, &shared.exchange, random, meter)?),
            Self::Tabu => Box::new(TabuSearch::new(model, shared.network(), &shared.elite, random)),
            Self::Neighbourhood => Box::new(NeighbourhoodSearch::new(model, random)),
            Self::WindowAnnealing => {
                Box::new(WindowAnnealing::new(model, shared.network(), usage, makespan()?, random))
            }
            Self::Evolution => {
                Box::new(Evolution::new(model, shared.network(), usage, makespan()?, &shared.children, random))
            }
            Self::Chronological => Box::new(Chronological::new(model, shared.network(), usage, thread % 2 == 1)),
            Self::Annealing => {
                Box::new(Annealing::new(model, usage, makespan().unwrap_or(model.instance.horizon), random))
            }
            Self::WindowedTabu => Box::new(WindowedTabu::new(model, shared.network(), thread % 2 == 1, random)),
            Self::Packing => Box::new(PackingBound::new(model)),
            Self::DestructiveBound => Box::new(DestructiveBound::new(model)),
        })
    }
}
