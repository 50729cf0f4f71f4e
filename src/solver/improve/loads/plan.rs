//! A sequence of loads for each oven. It is edited, priced, and then kept or taken back.
//!
//! Pricing starts at the first load that was edited, and stops once a load ends when it did before.

use super::load::{Firing, Load, Sums};
use super::ovens::{OvenId, Ovens};
use crate::problem::instance::{Placement, SetupState, Time};
use crate::solver::support::{IndexVec, TypedIndex, define_index};

define_index!(struct LoadId);

/// A place in an oven's sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot {
    pub oven: OvenId,
    pub place: usize,
}

#[derive(Default)]
struct Sequence {
    edited: Vec<LoadId>,
    kept: Vec<LoadId>,
    /// Of `kept`.
    firings: Vec<Firing>,
    sums: Sums,
    trial: Option<Trial>,
    /// After pricing: the firings from the trial's first edit on.
    refired: Vec<Firing>,
}

/// How many loads at each end `edited` and `kept` have in common, and the sums of `edited` once it is priced.
#[derive(Clone, Copy)]
struct Trial {
    head: usize,
    tail: usize,
    sums: Sums,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Price {
    /// Its cost is the objective, but for what facts add.
    pub sums: Sums,
    /// The mean of the ovens' last ends.
    pub mean_end: f64,
}

pub(super) struct Plan<'a> {
    ovens: &'a Ovens<'a>,
    loads: IndexVec<LoadId, Load>,
    unused: Vec<LoadId>,
    /// The loads that the edits have made and taken out.
    made: Vec<LoadId>,
    dropped: Vec<LoadId>,
    sequences: IndexVec<OvenId, Sequence>,
    /// Loads and members priced since this was last taken.
    pub steps: usize,
}

impl<'a> Plan<'a> {
    pub fn new(ovens: &'a Ovens<'a>) -> Self {
        let sequences = ovens.all.iter().map(|_| Sequence::default()).collect();
        Self { ovens, loads: IndexVec::default(), unused: vec![], made: vec![], dropped: vec![], sequences, steps: 0 }
    }

    pub fn len(&self, oven: OvenId) -> usize {
        self.sequences[oven].edited.len()
    }

    pub fn load(&self, slot: Slot) -> &Load {
        &self.loads[self.sequences[slot.oven].edited[slot.place]]
    }

    /// Before any edit: when a load ends.
    pub fn end(&self, slot: Slot) -> Time {
        self.sequences[slot.oven].firings[slot.place].after.free
    }

    /// Before any edit: how many of an oven's loads end before a tick.
    pub fn place_at(&self, oven: OvenId, time: Time) -> usize {
        self.sequences[oven].firings.partition_point(|firing| firing.after.free < time)
    }

    /// False where the tasks cannot be one load in that oven. No tasks are no load.
    pub fn insert(&mut self, slot: Slot, tasks: &[u32]) -> bool {
        if tasks.is_empty() {
            return true;
        }
        let id = self.unused.pop().unwrap_or_else(|| {
            self.loads.push(Load::default());
            LoadId::from_index(self.loads.len() - 1)
        });
        self.made.push(id);
        self.steps += tasks.len();
        let is_load = self.loads[id].assemble(self.ovens, slot.oven, tasks);
        if is_load {
            self.note_edit(slot, 0);
            self.sequences[slot.oven].edited.insert(slot.place, id);
        }
        is_load
    }

    pub fn remove(&mut self, slot: Slot) {
        self.note_edit(slot, 1);
        self.dropped.push(self.sequences[slot.oven].edited.remove(slot.place));
    }

    pub fn replace(&mut self, slot: Slot, tasks: &[u32]) -> bool {
        self.remove(slot);
        self.insert(slot, tasks)
    }

    fn note_edit(&mut self, slot: Slot, removed: usize) {
        let sequence = &mut self.sequences[slot.oven];
        let (head, tail) = (slot.place, sequence.edited.len() - slot.place - removed);
        let trial = sequence.trial.get_or_insert(Trial { head, tail, sums: Sums::default() });
        (trial.head, trial.tail) = (trial.head.min(head), trial.tail.min(tail));
        self.steps += tail / 64;
    }

    pub fn price(&mut self) -> Price {
        let (model, weights) = (self.ovens.model, &self.ovens.model.instance.objective);
        let (mut price, mut last_end, mut worst) = (Price::default(), model.makespan_floor(), 0);
        for oven in self.ovens.all.indices() {
            self.refire(oven);
            let sequence = &self.sequences[oven];
            let end = sequence.tried().next_back().map_or(0, |firing| firing.after.free);
            price.sums = price.sums + sequence.trial.map_or(sequence.sums, |trial| trial.sums);
            price.mean_end += end as f64 / self.sequences.len() as f64;
            last_end = last_end.max(end);
            if weights.max_tardiness > 0 {
                worst = sequence.tried().map(|firing| firing.worst).fold(worst, i64::max);
                self.steps += sequence.edited.len() / 8;
            }
        }
        self.steps += self.sequences.len();
        price.sums.cost += weights.makespan as f64 * last_end as f64 + weights.max_tardiness as f64 * worst as f64;
        price
    }

    fn refire(&mut self, oven: OvenId) {
        let (ovens, sequence) = (self.ovens, &mut self.sequences[oven]);
        let Some(trial) = &mut sequence.trial else { return };
        let initial = ovens.all[oven].setups.map_or(SetupState { family: None, free: 0 }, |setups| setups.initial());
        let state_before = |place: usize| place.checked_sub(1).map_or(initial, |last| sequence.firings[last].after);
        let (mut state, mut sums, mut left) =
            (state_before(trial.head), sequence.sums, sequence.edited.len() - trial.head);
        sequence.refired.clear();
        while left > 0 && (left > trial.tail || state != state_before(sequence.kept.len() - left)) {
            let load = &self.loads[sequence.edited[sequence.edited.len() - left]];
            let firing = load.fire(ovens, oven, state);
            sequence.refired.push(firing);
            (state, sums, left) = (firing.after, sums + firing.sums, left - 1);
            self.steps += if ovens.model.traits.is_makespan { 1 } else { 1 + load.members.len() };
        }
        let replaced = &sequence.firings[trial.head..sequence.kept.len() - left];
        (trial.sums, trial.tail) = (replaced.iter().fold(sums, |sums, firing| sums - firing.sums), left);
    }

    /// After pricing.
    pub fn keep(&mut self) {
        for sequence in self.sequences.iter_mut() {
            let Some(Trial { head, tail, sums }) = sequence.trial.take() else { continue };
            let (old, new) = (head..sequence.kept.len() - tail, head..sequence.edited.len() - tail);
            sequence.firings.splice(old.clone(), sequence.refired.iter().copied());
            sequence.kept.splice(old, sequence.edited[new].iter().copied());
            sequence.sums = sums;
        }
        self.made.clear();
        self.unused.append(&mut self.dropped);
    }

    pub fn take_back(&mut self) {
        for sequence in self.sequences.iter_mut() {
            let Some(Trial { head, tail, .. }) = sequence.trial.take() else { continue };
            let (old, new) = (head..sequence.kept.len() - tail, head..sequence.edited.len() - tail);
            sequence.edited.splice(new, sequence.kept[old].iter().copied());
        }
        self.dropped.clear();
        self.unused.append(&mut self.made);
    }

    /// As last kept.
    pub fn placements(&self) -> Vec<Placement> {
        let mut placements = vec![Placement::default(); self.ovens.model.len()];
        for (&id, firing) in self.sequences.iter().flat_map(|sequence| sequence.kept.iter().zip(&sequence.firings)) {
            let (load, end) = (&self.loads[id], firing.after.free);
            for &(task, mode) in &load.members {
                placements[task.index()] = Placement { start: end - load.length, end, mode };
            }
        }
        placements
    }
}

impl Sequence {
    /// The firings of `edited`, once it is priced.
    fn tried(&self) -> impl DoubleEndedIterator<Item = &Firing> {
        let (head, refired, tail) = match self.trial {
            Some(trial) => (trial.head, &self.refired[..], trial.tail),
            None => (self.firings.len(), &[][..], 0),
        };
        self.firings[..head].iter().chain(refired).chain(&self.firings[self.firings.len() - tail..])
    }
}
