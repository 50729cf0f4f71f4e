//! Among schedules of one objective, looks for the best by each tie in turn, with the earlier ones held.

use super::{Engine, Purpose, Verdict};
use crate::problem::instance::{Instance, Objective, Rank, Term};
use crate::solver::Solution;
use crate::solver::control::Meter;
use crate::solver::model::Model;

/// Something that an engine can limit or minimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Objective,
    /// Unweighted.
    Term(Term),
    /// The sum of all operations' ends, in the request's ticks.
    Ends,
}

impl Measure {
    pub fn weights(self, instance: &Instance) -> Objective {
        let mut weights = Objective::default();
        match self {
            Self::Objective => weights = instance.objective,
            Self::Term(term) => weights[term] = 1,
            Self::Ends => {}
        }
        weights
    }
}

/// A rank's values, the first that counts first.
fn measures(rank: Rank) -> Vec<(Measure, i128)> {
    let ties = Term::TIES.into_iter().map(Measure::Term).zip(rank.ties.map(i128::from));
    [(Measure::Objective, rank.objective.into())].into_iter().chain(ties).chain([(Measure::Ends, rank.ends)]).collect()
}

/// A schedule whose rank is no worse than that of `start`, and the least unless the meter pauses or a tie takes more
/// than this many conflicts. It offers nothing.
pub(in crate::solver) fn best_ties(model: &Model, start: &Solution, meter: &mut Meter, conflicts: u32) -> Solution {
    let values = |solution: &Solution| measures(model.instance.rank(&solution.placements, &solution.extras));
    let (mut best, mut best_values, mut stage) = (start.clone(), values(start), 1);
    while stage < best_values.len() && !meter.should_pause() {
        let (held, (measure, value)) = (best_values[..stage].to_vec(), best_values[stage]);
        stage += 1;
        if value == 0 || !meter.coordinator.has_time_for(Engine::cost_to_build(model)) {
            continue;
        }
        let Some(mut engine) = Engine::minimising(model, (measure, value - 1), &held, Purpose::Repair) else { break };
        loop {
            engine.follow(&best.placements, &best.extras);
            let Verdict::Found(found) = engine.search(meter, conflicts) else { break };
            (best_values, best) = (values(&found), found);
            // Where an earlier search had not finished, one that is held may have fallen too.
            if let Some(fallen) = held.iter().zip(&best_values).position(|(old, new)| new.1 < old.1) {
                stage = fallen.max(1);
                break;
            }
            engine.tighten(best_values[held.len()].1 - 1);
        }
    }
    best
}
