//! One thread's turns among the searches.

use super::members::{Member, Shared};
use crate::solver::Stop;
use crate::solver::control::{Meter, Search, Status};
use crate::solver::support::Random;

struct Turn<'s> {
    member: Member,
    search: Option<Box<dyn Search + 's>>,
    is_exhausted: bool,
    /// Its work so far, each slice divided by its share at the time. The lowest goes next.
    clock: f64,
}

pub(super) fn work(shared: &Shared, thread: usize, meter: &mut Meter) {
    let board = meter.board;
    let mut random = Random::new(Random::new(board.settings.seed).bits() ^ thread as u64);
    let mut turns = Member::ALL.map(|member| Turn { member, search: None, is_exhausted: false, clock: 0.0 });
    let mut now = 0.0;
    while !meter.is_halted() {
        let makespan = board.best().map(|best| best.makespan);
        let open = turns
            .iter_mut()
            .filter(|turn| !turn.is_exhausted)
            .map(|turn| (turn.member.share(shared, makespan, thread), turn));
        let Some((share, turn)) = open.filter(|(share, _)| *share > 0.0).min_by(|a, b| a.1.clock.total_cmp(&b.1.clock))
        else {
            if thread == 0 {
                board.halt(Stop::TimeLimit);
            }
            return;
        };
        now = turn.clock.max(now);
        let before = meter.spent();
        meter.start_slice((before / 20).clamp(200_000, 4_000_000));
        if turn.search.is_none() {
            turn.search = turn.member.start(shared, thread, Random::new(random.bits()), meter);
        }
        let status = turn.search.as_mut().map_or(Status::Exhausted, |search| search.run(meter));
        if status == Status::Exhausted {
            (turn.is_exhausted, turn.search) = (true, None);
        }
        meter.spend(1000);
        turn.clock = now + (meter.spent() - before) as f64 / share;
    }
}
