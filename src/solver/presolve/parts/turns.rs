//! Lets one part run at a time, while the threads of the others sleep with their searches intact.
//!
//! Turns go by counted work (stride scheduling), never by the clock, so one thread under a work limit repeats itself.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::Coupling;
use crate::solver::Stop;
use crate::solver::control::{NO_SCHEDULE, Run};
use crate::solver::support::{IndexVec, define_index};

/// A turn's work for each thread: long enough that waking them and refilling the caches cost nothing.
const WORK_PER_TURN: u64 = 2_000_000;
/// Where only the worst part counts, it gets this many times the work of another, which may still raise the bound.
const WEIGHT_OF_WORST: f64 = 20.0;

define_index!(
    /// A large part, or the queue of small ones.
    pub(super) struct Seat
);

/// What a seat's share of the work depends on.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub cost: i64,
    pub tasks: usize,
}

pub(super) struct Turns<'a> {
    run: &'a Run<'a>,
    coupling: Coupling,
    state: Mutex<State>,
    turn_passed: Condvar,
}

struct State {
    /// `None` once the seat is left.
    claims: IndexVec<Seat, Option<Claim>>,
    /// Each seat's work so far, over its weight at the time. The least goes next.
    served: IndexVec<Seat, f64>,
    current: Seat,
    work_in_turn: u64,
}

impl State {
    fn worst_cost(&self) -> Option<i64> {
        self.claims.iter().flatten().map(|claim| claim.cost).max()
    }

    /// While a seat has no schedule, only such seats may run.
    fn may_run(&self, seat: Seat) -> bool {
        self.claims[seat].is_some_and(|claim| claim.cost == NO_SCHEDULE || self.worst_cost() != Some(NO_SCHEDULE))
    }

    fn pass_turn(&mut self) {
        let seats = self.claims.indices().filter(|&seat| self.may_run(seat));
        let next = seats.min_by(|&a, &b| self.served[a].total_cmp(&self.served[b]));
        (self.current, self.work_in_turn) = (next.unwrap_or(self.current), 0);
    }
}

impl<'a> Turns<'a> {
    pub fn new(run: &'a Run<'a>, coupling: Coupling, seats: usize) -> Self {
        let state = State {
            claims: IndexVec::filled(Some(Claim { cost: NO_SCHEDULE, tasks: 1 }), seats),
            served: IndexVec::filled(0.0, seats),
            current: Seat(0),
            work_in_turn: 0,
        };
        Self { run, coupling, state: Mutex::new(state), turn_passed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the seat's first turn. Each seat must be taken, or the others wait for ever.
    pub fn take_seat(&self, seat: Seat) -> Occupant<'_> {
        self.wait(self.lock(), seat);
        Occupant { turns: self, seat }
    }

    pub fn claim(&self, seat: Seat, claim: Claim) {
        self.lock().claims[seat] = Some(claim);
    }

    /// Returns when it is the seat's turn, and says how long that took.
    pub fn worked(&self, seat: Seat, work: u64) -> Duration {
        let mut state = self.lock();
        let weight = match (self.coupling, state.claims[seat]) {
            (Coupling::Sum, Some(claim)) => claim.tasks as f64,
            (Coupling::Maximum, Some(claim)) if Some(claim.cost) == state.worst_cost() => WEIGHT_OF_WORST,
            _ => 1.0,
        };
        state.served[seat] += work as f64 / weight;
        state.work_in_turn += work;
        let is_over = state.work_in_turn >= WORK_PER_TURN * self.run.settings.threads as u64 || !state.may_run(seat);
        // Once the run is over, the seats leave one after another.
        if state.current == seat && is_over && !self.run.is_halted() {
            state.pass_turn();
            if state.current != seat {
                self.turn_passed.notify_all();
            }
        }
        self.wait(state, seat)
    }

    fn wait(&self, state: MutexGuard<State>, seat: Seat) -> Duration {
        if state.current == seat {
            return Duration::ZERO;
        }
        let started = Instant::now();
        drop(self.turn_passed.wait_while(state, |state| state.current != seat));
        started.elapsed()
    }
}

/// Leaves its seat when it is dropped, by a panic too.
pub(super) struct Occupant<'a> {
    turns: &'a Turns<'a>,
    seat: Seat,
}

impl Drop for Occupant<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.turns.run.halt(Stop::Cancelled);
        }
        let mut state = self.turns.lock();
        state.claims[self.seat] = None;
        if state.current == self.seat {
            state.pass_turn();
            self.turns.turn_passed.notify_all();
        }
    }
}
