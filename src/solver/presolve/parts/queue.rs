//! The small parts, of which there may be thousands. Each gets a short run, and a longer one whenever its turn comes again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Claim, Coupling, PartId, Seat, Whole};
use crate::solver::control::NO_SCHEDULE;
use crate::solver::{Settings, Stop};

/// The work of a part's first run, which is short so that every part soon has had one.
const WORK: u64 = 400_000;
const WORK_PER_TASK: u64 = 2000;
/// Each further run is this many times as long, so that starting again costs little.
const GROWTH: u64 = 3;
/// What it takes to cut a part out and start a run on it.
const WORK_TO_START: u64 = 20_000;
const WORK_TO_START_PER_TASK: u64 = 500;
/// A thread is started only for about this much work.
const WORK_WORTH_A_THREAD: u64 = 10_000_000;

/// The greatest goes next: one without a schedule, or the worst where only that counts; then the least tried.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    urgency: i64,
    runs: Reverse<u32>,
    part: PartId,
}

struct Open {
    waiting: BinaryHeap<Entry>,
    /// These two include the parts that are being solved.
    parts: usize,
    tasks: usize,
}

pub(super) struct Queue<'a> {
    whole: Whole<'a>,
    seat: Seat,
    open: Mutex<Open>,
}

impl<'a> Queue<'a> {
    pub fn new(whole: Whole<'a>, seat: Seat, parts: &[PartId]) -> Self {
        let open = Open {
            waiting: parts.iter().map(|&part| entry(whole, part, 0)).collect(),
            parts: parts.len(),
            tasks: parts.iter().map(|&part| whole.partition.tasks(part).len()).sum(),
        };
        Self { whole, seat, open: Mutex::new(open) }
    }

    fn lock(&self) -> MutexGuard<'_, Open> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns when every part is finished, or the run is over.
    pub fn work_off(&self) {
        let (parts, tasks) = {
            let open = self.lock();
            (open.parts, open.tasks)
        };
        let has_much_to_do = first_work(tasks) * GROWTH.pow(2) >= WORK_WORTH_A_THREAD;
        let threads = if has_much_to_do { self.whole.run.settings.threads.min(parts) } else { 1 };
        std::thread::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(|| while self.serve_next(threads) {});
            }
            while self.serve_next(threads) {}
        });
    }

    fn serve_next(&self, servers: usize) -> bool {
        let (whole, mut open) = (self.whole, self.lock());
        let Some(Entry { runs: Reverse(runs), part, .. }) = open.waiting.pop().filter(|_| !whole.run.is_halted())
        else {
            return false;
        };
        let claim = Claim { cost: open.waiting.peek().map_or(0, |next| next.urgency), tasks: open.tasks };
        let (servers, size) = (servers.min(open.parts), whole.partition.tasks(part).len());
        drop(open);

        let work = first_work(size).saturating_mul(GROWTH.saturating_pow(runs));
        let adjust = |settings: Settings| Settings {
            work_limit: Some(work),
            threads: if work >= WORK_WORTH_A_THREAD { settings.threads / servers } else { 1 },
            seed: settings.seed.wrapping_add(runs.into()),
            // The whole has no schedule until each part has one.
            any_schedule: whole.assembly.cost(part) == NO_SCHEDULE,
            ..settings
        };
        let is_open = !whole.assembly.is_finished(part) && {
            let stop = whole.solve_part(part, self.seat, Some(claim), adjust);
            whole.worked(self.seat, WORK_TO_START + WORK_TO_START_PER_TASK * size as u64);
            matches!(stop, Stop::WorkLimit | Stop::GapLimit)
        };
        let again = is_open.then(|| entry(whole, part, runs + 1));
        let mut open = self.lock();
        match again {
            Some(entry) => open.waiting.push(entry),
            None => (open.parts, open.tasks) = (open.parts - 1, open.tasks - size),
        }
        true
    }
}

fn first_work(tasks: usize) -> u64 {
    WORK + WORK_PER_TASK * tasks as u64
}

fn entry(whole: Whole, part: PartId, runs: u32) -> Entry {
    let cost = whole.assembly.cost(part);
    let counts = cost == NO_SCHEDULE || whole.partition.coupling == Coupling::Maximum;
    Entry { urgency: if counts { cost } else { 0 }, runs: Reverse(runs), part }
}
