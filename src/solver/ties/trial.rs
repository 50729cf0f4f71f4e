//! Judges a change of several tasks.

use super::ledger::Ledger;
use super::standing::Standing;
use crate::solver::construct::{Mark, Partial};
use crate::solver::support::TypedIndex;

pub(super) struct Trial {
    mark: Mark,
    before: Standing,
}

impl Trial {
    pub fn begin(partial: &Partial, ledger: &Ledger) -> Self {
        Self { mark: partial.mark(), before: ledger.standing(partial) }
    }

    /// Takes the change back unless it obeys all rules and `accepts` the standings before and after it.
    pub fn keep_if(
        self,
        partial: &mut Partial,
        ledger: &mut Ledger,
        is_whole: bool,
        accepts: impl FnOnce(Standing, Standing) -> bool,
    ) -> bool {
        let is_settled = is_whole && partial.settle_since(self.mark);
        let mut changed: Vec<u32> =
            partial.changed_since(self.mark).map(|change| change.0).filter(|_| is_settled).collect();
        changed.sort_unstable();
        changed.dedup();
        ledger.steps += 25 * changed.len();
        if !is_settled || !changed.iter().all(|&task| keeps_links(partial, task)) {
            partial.roll_back(self.mark);
            return false;
        }
        ledger.follow(partial, changed.iter().copied());
        let is_kept = accepts(self.before, ledger.standing(partial));
        if !is_kept {
            partial.roll_back(self.mark);
            ledger.follow(partial, changed.into_iter());
        }
        is_kept
    }
}

/// Whether a task keeps its windows, and its links and handovers with the placed tasks.
pub(super) fn keeps_links(partial: &Partial, task: u32) -> bool {
    let (layout, slots, run) = (partial.layout, &partial.slots, partial.slots[task].run);
    let mut links = layout.model.incoming[task.index()].iter().filter(|link| slots[link.from].is_placed);
    let mut handovers = layout.arriving[task.index()].iter().filter(|handover| slots[handover.from].is_placed);
    !slots[task].is_placed
        || partial.violation(task) == 0
            && links.all(|link| run.at(link.to_point) >= slots[link.from].run.at(link.from_point) + link.lag)
            && handovers.all(|handover| handover.holds(layout.model.instance, slots[handover.from].run, run))
}
