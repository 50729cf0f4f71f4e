//! Local searches, which improve schedules but prove nothing.

mod anneal;
mod cooling;
mod decoder;
mod elite;
mod evolve;
mod justifier;
mod lanes;
mod market;
mod neighbourhood;
mod sweep;
mod tabu;

pub(super) use anneal::Annealing;
pub(super) use elite::Elite;
pub(super) use evolve::Evolution;
pub(super) use neighbourhood::NeighbourhoodSearch;
pub(super) use sweep::SweepSearch;

pub(super) use tabu::{TabuSearch, WindowedTabu};
