//! Local searches, which improve schedules but prove nothing.

mod anneal;
mod cooling;
mod decode;
mod elite;
mod evolve;

mod lanes;
mod market;
mod neighbourhood;
mod sweep;
mod tabu;

pub(super) use anneal::Annealing;
pub(super) use elite::Elite;
pub(super) use evolve::{Evolution, Migrant};
pub(super) use neighbourhood::NeighbourhoodSearch;
pub(super) use sweep::SweepSearch;

pub(super) use tabu::{TabuSearch, WindowedTabu};
