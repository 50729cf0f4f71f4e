//! Local searches, which improve schedules but prove nothing.

mod anneal;
mod cooling;
mod decode;
mod elite;
mod evolve;

mod lagrangian;
mod lanes;
mod neighbourhood;
mod tabu;
mod window_annealing;

pub(super) use anneal::Annealing;
pub(super) use elite::Elite;
pub(super) use evolve::{Evolution, Migrant};
pub(super) use neighbourhood::NeighbourhoodSearch;
pub(super) use window_annealing::WindowAnnealing;

pub(super) use tabu::{TabuSearch, WindowedTabu};
