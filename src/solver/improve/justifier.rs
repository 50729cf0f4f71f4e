//! Decodes a list forwards and backwards in turn, each pass in the order that the last one left (Valls, Ballestín
//! and Quintanilla, 2005). No pass makes the schedule longer.

use super::decoder::{Decoder, decoder_for};
use crate::problem::instance::Time;
use crate::solver::control::Meter;
use crate::solver::model::{Model, Network, Usage};

pub(super) struct Justifier<'a> {
    network: &'a Network,
    decoder: Box<dyn Decoder>,
    /// In each direction of time: the list to decode, and the ends that it last gave.
    pub lists: [Vec<u32>; 2],
    pub ends: [Vec<i32>; 2],
    counts: Vec<u32>,
}

impl<'a> Justifier<'a> {
    pub fn new(model: &Model, network: &'a Network, usage: &Usage, makespan: Time) -> Self {
        let ends = [0; 2].map(|_| vec![0; model.len()]);
        Self {
            network,
            decoder: decoder_for(model, usage, makespan),
            lists: Default::default(),
            ends,
            counts: Vec::new(),
        }
    }

    /// Decodes the list of one side, and lists the tasks for the other by their falling ends. Returns the makespan.
    pub fn pass(&mut self, side: usize, meter: &mut Meter) -> Option<i32> {
        let [forwards, backwards] = &mut self.lists;
        let (list, next) = if side == 0 { (forwards, backwards) } else { (backwards, forwards) };
        let ends = &mut self.ends[side];
        let last =
            self.decoder.decode(&self.network.sides[side], list, ends, meter).then(|| ends.iter().copied().max())??;
        meter.spend(4 * list.len());
        next.clear();
        next.extend(list.iter().rev());
        if last as usize <= 8 * list.len() {
            self.counts.clear();
            self.counts.resize(last as usize + 2, 0);
            ends.iter().for_each(|&end| self.counts[(last - end) as usize + 1] += 1);
            self.counts.iter_mut().fold(0, |sum, count| {
                *count += sum;
                *count
            });
            for &task in list.iter().rev() {
                let place = &mut self.counts[(last - ends[task as usize]) as usize];
                next[*place as usize] = task;
                *place += 1;
            }
        } else {
            next.sort_by_key(|&task| -ends[task as usize]);
            meter.spend(15 * list.len());
        }
        ends.iter().zip(&self.network.sides[1 - side].release).map(|(end, release)| end + release).max()
    }

    /// Offers the schedule of the last pass if it is the best so far.
    pub fn publish(&self, side: usize, makespan: i32, meter: &Meter) {
        let (board, model) = (meter.board, meter.board.model);
        if model.makespan_cost(makespan.into()) < board.objective() {
            let start =
                |(&end, &duration): (&i32, &Time)| if side == 0 { end - duration as i32 } else { makespan - end };
            meter.offer(model.placements_from(self.ends[side].iter().zip(&model.shortest).map(start)));
        }
    }
}
