//! What the searches share, and what tells them to stop.

mod broadcast;
mod coordinator;
mod meter;
mod run;

pub(super) use broadcast::{Broadcast, Subscription};
pub(super) use coordinator::Coordinator;
pub(super) use meter::Meter;
pub(super) use run::{NO_SCHEDULE, Run};

/// A search that can be set aside and taken up again.
pub(super) trait Search {
    /// Works until the meter's slice is spent, publishing on its coordinator.
    fn run(&mut self, meter: &mut Meter) -> Status;

    /// From 0 to 1: how likely it seems that more time for this search ends the whole run.
    fn promise(&self) -> f64 {
        0.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Paused,
    /// More time would bring nothing.
    Exhausted,
}
