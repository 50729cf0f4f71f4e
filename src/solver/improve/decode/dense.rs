//! Serial schedule generation on profiles by tick, for short horizons and few resources.
//!
//! Each placement must wait for the last one of its list, so several lists are decoded in step, to fill that time.

use super::{Decoder, Draft};
use crate::problem::instance::Time;
use crate::solver::control::Meter;
use crate::solver::model::{Model, Neighbour, Network, Side, Usage, Use};
use crate::solver::support::Lists;
use crate::solver::support::vector::{sign_bits, vectorised};

/// Ticks in one vector, and in one look for room.
const BLOCK: usize = 32;
const WINDOW: usize = 2 * BLOCK;
/// Beyond this makespan a profile by tick no longer pays.
const LONGEST: Time = 4096;
/// Ticks in a row, which leaves room for poor lists. This and `TASKS` are powers of two, so that a mask can stand in
/// for the check of an index.
const ROW: usize = 8192;
const TASKS: usize = 4096;
const LANES: usize = 8;
/// Links that are read at a time.
const GROUP: usize = 4;

pub(super) fn suits(model: &Model, usage: &Usage, makespan: Time) -> bool {
    let is_short = makespan <= LONGEST && model.shortest.iter().all(|&duration| duration <= BLOCK as Time);
    is_short && model.len() < TASKS && usage.widest() <= i8::MAX as usize && usage.capacities.len() <= 8
}

/// No task is longer than `SPAN` ticks.
pub(super) struct Dense<const RESOURCES: usize, const SPAN: usize> {
    capacities: [i8; RESOURCES],
    /// By side, then by task.
    shapes: Vec<Shape<RESOURCES>>,
    /// Likewise: the links that do not fit a shape, without a lag and with one.
    groups: Lists<[u16; GROUP]>,
    lagged: Lists<Neighbour>,
    lanes: Box<[Lane<RESOURCES>; LANES]>,
}

#[derive(Clone)]
struct Lane<const RESOURCES: usize> {
    /// By resource and tick: what is free, less one, with its bits flipped. So adding an amount turns it from negative
    /// to positive where there is too little. The padding also keeps the rows out of one set of the cache.
    rows: [[i8; ROW + 3 * WINDOW]; RESOURCES],
    /// By task. The last stays 0, for the padding of groups.
    ends: [u16; TASKS],
    /// The rows are untouched from here on.
    used: usize,
}

#[derive(Clone, Copy)]
struct Shape<const RESOURCES: usize> {
    amounts: [i8; RESOURCES],
    before: [u16; GROUP],
    release: u16,
    duration: u8,
    /// Shifts that turn a mask of ticks with room into one of starts with room for the whole duration.
    shifts: [u8; 5],
    has_more_links: bool,
}

/// From place `BLOCK - duration` on: a mask of that many ticks.
static WITHIN: [i8; 3 * BLOCK] = {
    let (mut mask, mut tick) = ([0; 3 * BLOCK], 0);
    while tick < BLOCK {
        mask[tick] = -1;
        tick += 1;
    }
    mask
};

impl<const RESOURCES: usize, const SPAN: usize> Dense<RESOURCES, SPAN> {
    pub fn new(model: &Model, network: &Network, usage: &Usage) -> Self {
        let (uses, mut shapes, mut groups, mut lagged) =
            (usage.by_task(model), Vec::new(), Lists::default(), Lists::default());
        for (side, task) in network.sides.iter().flat_map(|side| (0..model.len()).map(move |task| (side, task))) {
            let (direct, late): (Vec<Neighbour>, _) = side.before[task].iter().partition(|link| link.lag == 0);
            let group = |links: &[Neighbour]| {
                std::array::from_fn(|index| links.get(index).map_or(TASKS - 1, |link| link.task as usize) as u16)
            };
            let has_more_links = direct.len() > GROUP || !late.is_empty();
            shapes.push(Shape {
                before: group(&direct),
                has_more_links,
                ..Shape::new(side, task, &uses[task], model.shortest[task])
            });
            groups.push(direct.chunks(GROUP).skip(1).map(group));
            lagged.push(late);
        }
        let capacities = std::array::from_fn(|resource| usage.capacities.get(resource).map_or(0, |&all| all as i8));
        let lanes = vec![Lane { rows: [[0; _]; _], ends: [0; _], used: ROW }; LANES];
        Self { capacities, shapes, groups, lagged, lanes: lanes.try_into().ok().expect("there are that many") }
    }

    #[inline(always)]
    fn place_all(&mut self, drafts: &mut [Draft; LANES]) -> usize {
        for lane in self.lanes.iter_mut() {
            for (row, capacity) in lane.rows.iter_mut().zip(self.capacities) {
                row[..lane.used + 2 * WINDOW].fill(!capacity);
            }
        }
        let (count, mut looks) = (self.shapes.len() / 2, 0);
        let lists = drafts.each_ref().map(|draft| (&draft.lists[draft.side][..count], draft.side * count));
        for place in 0..count {
            // Each stage is done for all lanes before the next, and lanes that find no room queue up again, so that
            // there is hardly a branch to mispredict.
            let (mut shapes, mut starts) = ([&self.shapes[0]; LANES], [0; LANES]);
            for (index, (list, offset)) in lists.iter().enumerate() {
                let key = offset + list[place] as usize;
                (shapes[index], starts[index]) = (&self.shapes[key], self.ready(key, &self.lanes[index].ends));
            }
            let (mut queue, mut head, mut tail): ([u8; LANES], _, _) =
                (std::array::from_fn(|index| index as u8), 0, LANES);
            while head < tail {
                let index = usize::from(queue[head % LANES]) % LANES;
                let (shape, from) = (shapes[index], starts[index]);
                let wait = shape.wait::<SPAN>(self.lanes[index].room(shape, from));
                starts[index] = from + wait;
                queue[tail % LANES] = index as u8;
                tail += usize::from((wait + u32::from(shape.duration) > WINDOW as u32) & (from < ROW as u32));
                head += 1;
            }
            looks += head;
            for (index, lane) in self.lanes.iter_mut().enumerate() {
                let start = starts[index].min(ROW as u32);
                lane.take::<SPAN>(shapes[index], start);
                lane.ends[lists[index].0[place] as usize % TASKS] = start as u16 + u16::from(shapes[index].duration);
            }
        }
        for (draft, lane) in drafts.iter_mut().zip(self.lanes.iter_mut()) {
            let ends = &lane.ends[..count];
            draft.ends[draft.side].iter_mut().zip(ends).for_each(|(wide, &end)| *wide = end.into());
            lane.used = ROW.min(ends.iter().fold(0, |last, &end| last.max(end)).into());
            draft.last_end = (lane.used < ROW).then_some(lane.used as i32);
        }
        looks
    }

    #[inline(always)]
    fn ready(&self, key: usize, ends: &[u16; TASKS]) -> u32 {
        let latest = |group: &[u16; GROUP]| {
            let [a, b, c, d] = group.map(|task| u32::from(ends[usize::from(task) % TASKS]));
            a.max(b).max(c.max(d))
        };
        let shape = &self.shapes[key];
        let mut ready = latest(&shape.before).max(shape.release.into());
        if shape.has_more_links {
            for group in &self.groups[key] {
                ready = ready.max(latest(group));
            }
            for link in &self.lagged[key] {
                ready = ready.max(u32::from(ends[link.task as usize]) + link.lag as u32);
            }
        }
        ready
    }
}

/// Past the end of a row the profile turns to nonsense, and the result is dropped.
impl<const RESOURCES: usize> Lane<RESOURCES> {
    /// A bit for each tick of a window at which every resource has enough for the task.
    #[inline(always)]
    fn room(&self, shape: &Shape<RESOURCES>, from: u32) -> u64 {
        let mut room = 0;
        for block in [0, BLOCK] {
            let mut signs = [-1i8; BLOCK];
            for (row, &amount) in self.rows.iter().zip(&shape.amounts) {
                for (sign, free) in signs.iter_mut().zip(&row[from as usize % ROW + block..][..BLOCK]) {
                    *sign &= free.wrapping_add(amount);
                }
            }
            room |= u64::from(sign_bits(&signs)) << block;
        }
        room
    }

    #[inline(always)]
    fn take<const SPAN: usize>(&mut self, shape: &Shape<RESOURCES>, start: u32) {
        let within = &WITHIN[BLOCK.wrapping_sub(shape.duration.into()) % WINDOW..][..SPAN];
        for (row, amount) in self.rows.iter_mut().zip(&shape.amounts) {
            let row: &mut [i8; SPAN] = row[start as usize..].first_chunk_mut().expect("rows are padded");
            *row = std::array::from_fn(|tick| row[tick].wrapping_add(amount & within[tick]));
        }
    }
}

impl<const RESOURCES: usize> Shape<RESOURCES> {
    fn new(side: &Side, task: usize, uses: &[Use], duration: Time) -> Self {
        let mut amounts = [0; RESOURCES];
        uses.iter().filter(|_| duration > 0).for_each(|held| amounts[held.resource as usize] = held.amount as i8);
        let (duration, mut covered) = (duration as u8, 1);
        let shifts = std::array::from_fn(|_| {
            let shift = covered.min(duration.saturating_sub(covered));
            covered += shift;
            shift
        });
        Self {
            amounts,
            before: [0; GROUP],
            release: side.release[task] as u16,
            duration,
            shifts,
            has_more_links: false,
        }
    }

    /// The first start in a window that no tick of the window rules out.
    #[inline(always)]
    fn wait<const SPAN: usize>(&self, room: u64) -> u32 {
        let shifts = &self.shifts[..SPAN.ilog2() as usize];
        shifts.iter().fold(!room, |lacking, &shift| lacking | lacking.wrapping_shr(shift.into())).trailing_ones()
    }
}

impl<const RESOURCES: usize, const SPAN: usize> Decoder for Dense<RESOURCES, SPAN> {
    fn lanes(&self) -> usize {
        LANES
    }

    fn decode(&mut self, drafts: &mut [Draft], meter: &mut Meter) {
        let drafts = drafts.try_into().expect("there is a draft for each lane");
        let looks = vectorised(
            #[inline(always)]
            || self.place_all(drafts),
        );
        meter
            .spend(3 * looks + LANES * (2 * self.shapes.len() + self.groups.items().len() + self.lagged.items().len()));
    }
}
