//! An oven's loads over the slots. Its ledger holds one unit for each, whose charge the members share.
//!
//! A task that joins a load may move it and lengthen it, as far as the other members' orders allow. Without that a load
//! could only ever move by being emptied.

use std::ops::Range;

use super::axis::{Axis, IMPOSSIBLE};

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub task: usize,
    pub mode: u32,
    pub amount: i64,
    /// The slots within which it can run while the rest of its order stays; `None` where its start must stay too.
    pub room: Option<Range<usize>>,
}

pub(super) struct Load {
    pub slots: Range<usize>,
    pub family: u32,
    pub members: Vec<Member>,
}

/// A load's place with one more member, and what that member pays.
pub(super) struct Join {
    pub load: usize,
    pub slots: Range<usize>,
    pub charge: f32,
}

pub(super) struct Oven {
    size: i64,
    /// By a number that stays while the load does. Those without members are spare.
    pub loads: Vec<Load>,
    spare: Vec<usize>,
    /// (end, number), sorted.
    by_end: Vec<(usize, usize)>,
}

impl Load {
    /// The mode of its longest member.
    fn longest(&self, axis: &Axis) -> Option<u32> {
        self.members.iter().map(|member| member.mode).max_by_key(|&mode| axis.shape(mode).length)
    }

    /// From its start, for as long as its longest member takes.
    pub fn needed_slots(&self, axis: &Axis) -> Range<usize> {
        self.slots.start..self.slots.start + self.longest(axis).map_or(0, |mode| axis.shape(mode).length)
    }
}

impl Oven {
    pub fn new(size: i64) -> Self {
        Self { size, loads: Vec::new(), spare: Vec::new(), by_end: Vec::new() }
    }

    /// A load without members or slots.
    pub fn open(&mut self, family: u32) -> usize {
        let number = self.spare.pop().unwrap_or(self.loads.len());
        self.loads.resize_with(self.loads.len().max(number + 1), || Load { slots: 0..0, family, members: Vec::new() });
        self.loads[number].family = family;
        number
    }

    /// Empty slots close the load.
    pub fn set_slots(&mut self, number: usize, slots: Range<usize>) {
        if let Ok(place) = self.by_end.binary_search(&(self.loads[number].slots.end, number)) {
            self.by_end.remove(place);
        }
        if slots.is_empty() {
            self.spare.push(number);
        } else {
            self.by_end.insert(self.by_end.partition_point(|&other| other < (slots.end, number)), (slots.end, number));
        }
        self.loads[number].slots = slots;
    }

    /// The loads that end within a range and have room for a task.
    pub fn with_room(&self, ends: Range<usize>, family: u32, amount: i64) -> impl Iterator<Item = usize> {
        let later = self.by_end[self.by_end.partition_point(|load| load.0 < ends.start)..].iter();
        later.take_while(move |load| load.0 < ends.end).map(|load| load.1).filter(move |&number| {
            let load = &self.loads[number];
            load.family == family && load.members.iter().map(|member| member.amount).sum::<i64>() + amount <= self.size
        })
    }

    /// The ways to join a load in a mode, within some slots. `sums` has the oven's charges from the first of them on,
    /// as if the load were not there.
    pub fn joins<'o>(
        &'o self,
        (number, mode): (usize, u32),
        within: Range<usize>,
        sums: &'o [f32],
        axis: &'o Axis,
    ) -> impl Iterator<Item = Join> {
        let load = &self.loads[number];
        let longest =
            load.longest(axis).filter(|&own| axis.shape(own).length > axis.shape(mode).length).unwrap_or(mode);
        let (shape, first) = (axis.shape(longest), within.start);
        let charge = move |slots: &Range<usize>| sums[slots.end - first] - sums[slots.start - first];
        let others = charge(&load.slots) * load.members.len() as f32 / (load.members.len() + 1) as f32;
        let rooms = load.members.iter().map(|member| member.room.as_ref().unwrap_or(&load.slots));
        let mut room = rooms.fold(within, |room, own| room.start.max(own.start)..room.end.min(own.end));
        if load.members.iter().any(|member| member.room.is_none()) {
            room.end = room.end.min(room.start + shape.length);
        }
        (room.start + shape.length..=room.end).filter(|&end| shape.bars[end] < IMPOSSIBLE).map(move |end| {
            let slots = end - shape.length..end;
            Join { load: number, charge: charge(&slots) - others, slots }
        })
    }
}
