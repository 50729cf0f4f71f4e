//! Machine sequences with their heads and tails, kept up to date move by move.

use super::direction::Direction;
use crate::problem::instance::{Placement, Time};
use crate::solver::model::{Model, Network};
use crate::solver::support::Lists;

/// A machine that can do a task.
#[derive(Clone, Copy, Debug)]
pub(super) struct Alternative {
    /// [`NO_MACHINE`] for work that needs none.
    pub machine: u32,
    pub duration: i32,
    pub mode: u32,
}

pub(super) const NO_MACHINE: u32 = u32::MAX;

/// Taking a task off its machine and putting it at a place in the sequence, as that is without it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub task: u32,
    pub alternative: Alternative,
    pub place: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Shop {
    pub alternatives: Lists<Alternative>,
    pub chosen: Vec<Alternative>,
    pub sequences: Vec<Vec<u32>>,
    /// Each task's place in its sequence.
    pub places: Vec<u32>,
    pub forward: Direction,
    pub backward: Direction,
    /// All tasks, each after its predecessors by link and by machine.
    pub order: Vec<u32>,
    ranks: Vec<u32>,
    /// The tasks at which a longest path may begin.
    pub sources: Vec<u32>,
    pub makespan: i32,
    is_carried: Vec<bool>,
    carried: Vec<u32>,
}

impl Shop {
    pub fn new(network: &Network, alternatives: Lists<Alternative>, machines: usize) -> Self {
        let count = network.len();
        let [forward, backward] =
            [0, 1].map(|side| Direction::new(&network.sides[side].before, &network.sides[side].release));
        let may_begin = |&task: &u32| {
            forward.nodes[task as usize].on_job == count as u32 || forward.nodes[task as usize].release > 0
        };
        Self {
            chosen: alternatives.iter().map(|options| options[0]).collect(),
            alternatives,
            sequences: vec![Vec::new(); machines],
            places: vec![0; count],
            sources: (0..count as u32).filter(may_begin).collect(),
            forward,
            backward,
            order: Vec::new(),
            ranks: vec![0; count + 1],
            makespan: 0,
            is_carried: vec![false; count + 1],
            carried: Vec::new(),
        }
    }

    pub fn of(model: &Model, network: &Network) -> Self {
        let instance = model.instance;
        let alternative = |mode: u32| Alternative {
            machine: instance.demands_of(mode).first().map_or(NO_MACHINE, |demand| demand.resource),
            duration: instance.modes[mode as usize].duration as i32,
            mode,
        };
        Self::new(
            network,
            instance.tasks.iter().map(|task| task.modes.clone().map(alternative)).collect(),
            instance.resources.len(),
        )
    }

    pub fn len(&self) -> usize {
        self.chosen.len()
    }

    pub fn sentinel(&self) -> u32 {
        self.len() as u32
    }

    /// Sequences the machines as a list has them, which must respect the links.
    pub fn load(&mut self, list: &[u32], mode_of: impl Fn(usize) -> u32) {
        self.sequences.iter_mut().for_each(Vec::clear);
        self.order.clear();
        self.order.extend(list);
        for (&task, rank) in list.iter().zip(0..) {
            let options = &self.alternatives[task as usize];
            let alternative = options[(mode_of(task as usize) - options[0].mode) as usize];
            let place = self.sequences.get(alternative.machine as usize).map_or(0, Vec::len);
            self.ranks[task as usize] = rank;
            self.insert(Move { task, alternative, place });
        }
        self.update(0, self.len() - 1);
    }

    /// Takes another order that gives the same sequences.
    pub fn reload(&mut self, list: &[u32]) {
        self.order.copy_from_slice(list);
        list.iter().zip(0..).for_each(|(&task, rank)| self.ranks[task as usize] = rank);
    }

    /// Puts a stretch of `order` into another order, which must respect the links, and its machines with it.
    /// Returns the number of heads and tails that it recomputed.
    pub fn reorder(&mut self, first: usize, list: &[u32]) -> usize {
        let mut next_places = vec![u32::MAX; self.sequences.len()];
        for &task in list {
            if let Some(place) = next_places.get_mut(self.chosen[task as usize].machine as usize) {
                *place = self.places[task as usize].min(*place);
            }
        }
        for (&task, rank) in list.iter().zip(first..) {
            (self.order[rank], self.ranks[task as usize]) = (task, rank as u32);
            let machine = self.chosen[task as usize].machine as usize;
            if let Some(place) = next_places.get_mut(machine) {
                (self.sequences[machine][*place as usize], self.places[task as usize]) = (task, *place);
                *place += 1;
            }
        }
        for &task in list {
            if let Some(sequence) = self.sequences.get(self.chosen[task as usize].machine as usize) {
                let place = self.places[task as usize] as usize;
                let [before, after] = [place.wrapping_sub(1), place + 1]
                    .map(|place| sequence.get(place).copied().unwrap_or(self.sentinel()));
                self.join(before, task);
                self.join(task, after);
            }
        }
        self.update(first, first + list.len() - 1);
        self.len()
    }

    pub fn placements(&self) -> Vec<Placement> {
        let place = |(chosen, &end): (&Alternative, &i32)| Placement {
            start: Time::from(end - chosen.duration),
            end: end.into(),
            mode: chosen.mode,
        };
        self.chosen.iter().zip(&self.forward.reach).map(place).collect()
    }

    fn join(&mut self, first: u32, second: u32) {
        self.backward.nodes[first as usize].on_machine = second;
        self.forward.nodes[second as usize].on_machine = first;
    }

    fn machine_neighbours(&self, task: u32) -> (u32, u32) {
        (self.forward.nodes[task as usize].on_machine, self.backward.nodes[task as usize].on_machine)
    }

    fn insert(&mut self, Move { task, alternative, place }: Move) {
        let (mut before, mut after) = (self.sentinel(), self.sentinel());
        if let Some(sequence) = self.sequences.get_mut(alternative.machine as usize) {
            before = place.checked_sub(1).map_or(before, |place| sequence[place]);
            after = sequence.get(place).copied().unwrap_or(after);
            sequence.insert(place, task);
            sequence.iter().zip(0..).skip(place).for_each(|(&other, place)| self.places[other as usize] = place);
        }
        self.chosen[task as usize] = alternative;
        self.forward.nodes[task as usize].duration = alternative.duration;
        self.backward.nodes[task as usize].duration = alternative.duration;
        self.join(before, task);
        self.join(task, after);
    }

    /// The move must not close a cycle. Returns the number of heads and tails that it recomputed.
    pub fn apply(&mut self, change: Move) -> usize {
        let (task, sentinel) = (change.task, self.sentinel());
        let (old_before, old_after) = self.machine_neighbours(task);
        self.join(old_before, old_after);
        if let Some(sequence) = self.sequences.get_mut(self.chosen[task as usize].machine as usize) {
            let place = self.places[task as usize] as usize;
            sequence.remove(place);
            sequence[place..].iter().for_each(|&other| self.places[other as usize] -= 1);
        }
        self.insert(change);
        let (before, after) = self.machine_neighbours(task);
        let rank = self.ranks[task as usize] as usize;
        let (mut first, mut last) = (rank, rank);
        if before != sentinel && self.ranks[before as usize] as usize > rank {
            last = self.ranks[before as usize] as usize;
            self.carry::<true>(first, last);
        } else if after != sentinel && (self.ranks[after as usize] as usize) < rank {
            first = self.ranks[after as usize] as usize;
            self.carry::<false>(first, last);
        }
        self.update(first, last);
        self.len() + 3 * (last - first)
    }

    /// Restores `order` between two ranks: the task at one end goes to the other, with all that depends on it.
    fn carry<const LATER: bool>(&mut self, first: usize, last: usize) {
        let direction = if LATER { &self.forward } else { &self.backward };
        let at = |step: usize| if LATER { first + step } else { last - step };
        let mut kept = 0;
        for step in 0..=last - first {
            let task = self.order[at(step)];
            let is_carried = |other: u32| self.is_carried[other as usize];
            if step == 0
                || is_carried(direction.nodes[task as usize].on_machine)
                || direction.any_linked(task, is_carried)
            {
                self.is_carried[task as usize] = true;
                self.carried.push(task);
            } else {
                (self.order[at(kept)], self.ranks[task as usize]) = (task, at(kept) as u32);
                kept += 1;
            }
        }
        for (task, step) in self.carried.drain(..).zip(kept..) {
            self.is_carried[task as usize] = false;
            (self.order[at(step)], self.ranks[task as usize]) = (task, at(step) as u32);
        }
    }

    fn update(&mut self, first: usize, last: usize) {
        self.forward.update(self.order[first..].iter());
        self.backward.update(self.order[..=last].iter().rev());
        let lengths = self
            .sources
            .iter()
            .map(|&task| self.forward.nodes[task as usize].release + self.backward.reach[task as usize]);
        self.makespan = lengths.max().unwrap_or(0);
    }
}
