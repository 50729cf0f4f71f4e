//! Why a problem is infeasible: drop as many of its limits as can go while it stays so.

use std::time::Instant;

use super::restriction::{self, Restriction};
use super::search::Search;
use crate::problem::instance::Objective;
use crate::problem::{Fault, Problem};
use crate::solver::{Settings, Stop};

/// One trial may use this fraction of the time that is left, so that a hard one does not end the shrinking.
const SHARE_OF_TIME: u32 = 6;

/// The conflict, and a warning where it is too long to list.
pub(super) fn explain(problem: &Problem, search: &Search<'_>) -> (Vec<Fault>, Option<Fault>) {
    let mut kept = restriction::all(problem, search.model);
    let mut dropped = Vec::new();
    let has_time = || Instant::now() < search.settings.deadline && !(search.is_cancelled)();
    // Halving chunks finds k culprits among n limits in about 2k log n trials, and may stop at any time.
    let mut chunk = kept.len();
    while chunk > 0 && has_time() {
        chunk = chunk.min(kept.len()).div_ceil(2);
        let mut at = 0;
        while at < kept.len() && has_time() {
            let end = kept.len().min(at + chunk);
            if is_infeasible_without(dropped.iter().chain(&kept[at..end]), search) {
                dropped.extend(kept.drain(at..end));
            } else {
                at = end;
            }
        }
        if chunk <= 1 {
            break;
        }
    }
    let warning = (kept.len() > Fault::MOST).then(|| {
        let (count, listed) = (kept.len(), Fault::MOST);
        Fault::new(
            "/problem",
            format!("The conflict has {count} limits, of which {listed} are listed; a longer time limit may shrink it"),
        )
    });
    (restriction::describe(problem, search.model, &kept), warning)
}

/// False also where it cannot be told in time.
fn is_infeasible_without<'a>(dropped: impl Iterator<Item = &'a Restriction>, search: &Search<'_>) -> bool {
    let mut model = restriction::without(search.model, dropped);
    model.objective = Objective { makespan: 1, ..Objective::default() };
    let now = Instant::now();
    let settings = Settings {
        any_schedule: true,
        threads: search.settings.threads,
        seed: search.settings.seed,
        work_limit: search.settings.work_limit,
        ..Settings::until(now + search.settings.deadline.saturating_duration_since(now) / SHARE_OF_TIME)
    };
    let trial = Search { model: &model, settings: &settings, improved: &|_| {}, ..*search };
    matches!(trial.run(Vec::new(), None), Ok((standing, Stop::Proved)) if standing.best.is_none())
}
