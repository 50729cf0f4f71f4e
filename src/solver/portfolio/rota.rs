//! One thread's turns among the searches.

use super::members::{Member, Shared, Standing};
use crate::solver::Stop;
use crate::solver::control::{Meter, Search, Status};
use crate::solver::support::Random;

struct Turn<'s> {
    member: Member,
    search: Option<Box<dyn Search + 's>>,
    is_exhausted: bool,
    /// The work that it is owed. The highest goes next.
    credit: f64,
    /// What it has gained and the work that took, both fading.
    gain: f64,
    work: f64,
}

pub(super) fn work(shared: &Shared, thread: usize, meter: &mut Meter) {
    let board = meter.board;
    let mut random = Random::new(Random::new(board.settings.seed).bits() ^ thread as u64);
    let mut turns =
        Member::ALL.map(|member| Turn { member, search: None, is_exhausted: false, credit: 0.0, gain: 0.0, work: 1.0 });
    let (mut objective, mut improved_at) = (board.objective(), 0);
    while !meter.is_halted() {
        if board.objective() < objective {
            (objective, improved_at) = (board.objective(), meter.spent());
        }
        let standing = Standing {
            thread,
            is_alone: board.settings.threads == 1,
            makespan: board.best().map(|best| best.makespan),
            staleness: (meter.spent() - improved_at) as f64 / (meter.spent() + 3_000_000) as f64,
        };
        let slice = (meter.spent() / 20).clamp(200_000, 4_000_000);
        let best_rate = turns.iter().map(|turn| turn.gain / turn.work).fold(f64::MIN_POSITIVE, f64::max);
        let shares = turns.each_ref().map(|turn| {
            let promise = turn.search.as_ref().map_or(0.5, |search| search.promise());
            let merit =
                if turn.member.is_paid_by_results(shared) { 0.15 + turn.gain / turn.work / best_rate } else { 1.0 };
            if turn.is_exhausted { 0.0 } else { merit * turn.member.share(shared, &standing, promise) }
        });
        let open = turns.iter_mut().zip(shares).filter(|(_, share)| *share > 0.0);
        let Some((turn, _)) = open.max_by(|a, b| (a.0.credit + a.1).total_cmp(&(b.0.credit + b.1))) else {
            // Another thread may still find the first schedule, which gives the local searches their start.
            if standing.is_alone {
                return board.halt(Stop::TimeLimit);
            }
            std::thread::sleep(std::time::Duration::from_millis(1));
            meter.spend(1_000_000);
            continue;
        };
        let before = meter.spent();
        meter.take_gain();
        meter.start_slice(slice);
        if turn.search.is_none() {
            turn.search = turn.member.start(shared, thread, Random::new(random.bits()), meter);
        }
        let status = turn.search.as_mut().map_or(Status::Exhausted, |search| search.run(meter));
        if status == Status::Exhausted {
            (turn.is_exhausted, turn.search) = (true, None);
        }
        meter.spend(1000);
        let spent = (meter.spent() - before) as f64;
        turn.credit -= spent;
        let kept = 1.0 / (1.0 + spent / (0.1 * meter.spent() as f64));
        (turn.gain, turn.work) = (kept * turn.gain + meter.take_gain() as f64, kept * turn.work + spent);

        let total: f64 = shares.iter().sum();
        turns.iter_mut().zip(shares).for_each(|(turn, share)| turn.credit += spent * share / total);
    }
}
