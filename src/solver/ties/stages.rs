//! Lowers one tie after another by ruin and recreate, while those that outweigh it hold.
//!
//! Invariant: the journal leads back to the best schedule of the stage, in which the stage ends.

use super::ledger::Ledger;
use super::standing::{Level, Standing};
use super::trial::Trial;
use crate::solver::control::Meter;
use crate::solver::improve::Walk;
use crate::solver::support::Random;
use crate::solver::tuning;

/// A walk that has kept this many moves without a better schedule goes back, which bounds its journal.
const LONGEST_DETOUR: usize = 2000;

/// Until this share of the run is over, the level is at its least, or nothing has been gained for long.
pub(super) fn lower(
    walk: &mut Walk,
    ledger: &mut Ledger,
    (level, least): (Level, i128),
    until: f64,
    meter: &mut Meter,
) {
    let (begun, count) = (meter.coordinator.progress(), walk.builder.partial.slots.len() as f64);
    let mut random = Random::new(meter.coordinator.settings.seed ^ level as u64);
    // With few moves for each task, there is no time to undo what heat does.
    let chill = (meter.coordinator.length() * (until - begun) / (count * tuning::TIE_WORK_FOR_FULL_HEAT)).min(1.0);
    let (mut best, mut best_mark) = (ledger.standing(&walk.builder.partial), walk.builder.partial.mark());
    let (mut typical_rise, mut detour) = (0.0, 0);
    let patience = (tuning::BRIEF_WORK_PER_PAIR * count * count) as u64;
    let mut gained_at = meter.spent();
    walk.take_stock(meter);
    loop {
        let now = meter.coordinator.progress();
        let is_over = now >= until || meter.is_halted() || best[level] <= least || meter.spent() - gained_at > patience;
        if is_over || detour >= LONGEST_DETOUR {
            let partial = &mut walk.builder.partial;
            let strayed: Vec<u32> = partial.changed_since(best_mark).map(|change| change.0).collect();
            partial.roll_back(best_mark);
            ledger.follow(partial, strayed.into_iter());
            if is_over {
                return;
            }
            walk.take_stock(meter);
            detour = 0;
        }
        let heat = tuning::TIE_HEAT * chill * (until - now) / (until - begun) * random.exponential();
        let trial = Trial::begin(&walk.builder.partial, ledger);
        let (mark, is_whole) = (walk.builder.partial.mark(), walk.try_move(&mut random, meter));
        let accepts = |old: Standing, new: Standing| {
            let rise = (new[level] - old[level]) as f64;
            if new.above(level) != old.above(level) || rise <= 0.0 {
                return new.above(level) <= old.above(level);
            }
            // The least rises are the ones that a good schedule lies behind.
            typical_rise += (rise - typical_rise)
                * if typical_rise == 0.0 {
                    1.0
                } else if rise < typical_rise {
                    0.1
                } else {
                    0.01
                };
            rise <= heat * typical_rise
        };
        if trial.keep_if(&mut walk.builder.partial, ledger, is_whole, accepts) {
            walk.note_kept(mark, meter);
            let (standing, partial) = (ledger.standing(&walk.builder.partial), &mut walk.builder.partial);
            detour += 1;
            if standing <= best {
                partial.forget();
                gained_at = if standing < best { meter.spent() } else { gained_at };
                (best, best_mark, detour) = (standing, partial.mark(), 0);
            }
        }
        meter.spend(walk.builder.partial.take_work() + std::mem::take(&mut ledger.steps));
    }
}
