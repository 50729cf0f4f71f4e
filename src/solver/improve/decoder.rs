//! Serial schedule generation for plain problems, as fast as the numbers allow.

use crate::problem::instance::{Resource, Task, Time};
use crate::solver::construct::Profile;
use crate::solver::control::Meter;
use crate::solver::model::{LONGEST_MAKESPAN, Model, Side};
use crate::solver::model::{Usage, Use};
use crate::solver::support::Lists;
use crate::solver::support::vector::vectorised;

pub(super) trait Decoder {
    /// Gives each task of the list its earliest place. Says whether all fitted before the run was halted.
    fn decode(&mut self, side: &Side, list: &[u32], ends: &mut [i32], meter: &mut Meter) -> bool;
}

/// Ticks in one vector.
const BLOCK: usize = 32;
/// Beyond this makespan a profile by tick no longer pays.
const LONGEST_DENSE: Time = 4096;

pub(super) fn decoder_for(model: &Model, usage: &Usage, makespan: Time) -> Box<dyn Decoder> {
    match usage.capacities.len() {
        ..=4 if suits_dense(model, usage, makespan) => Box::new(Dense::<4>::new(model, usage, makespan)),
        ..=8 if suits_dense(model, usage, makespan) => Box::new(Dense::<8>::new(model, usage, makespan)),
        _ => Box::new(Sparse::new(model, usage)),
    }
}

pub(super) fn suits_dense(model: &Model, usage: &Usage, makespan: Time) -> bool {
    let is_short = makespan <= LONGEST_DENSE && model.shortest.iter().all(|&duration| duration <= BLOCK as Time);
    is_short && usage.widest() <= i8::MAX as usize && usage.capacities.len() <= 8
}

/// Profiles by event.
pub(super) struct Sparse {
    empty: Vec<Profile>,
    profiles: Vec<Profile>,
    uses: Lists<(usize, i64)>,
    durations: Vec<Time>,
}

impl Sparse {
    pub fn new(model: &Model, usage: &Usage) -> Self {
        let instance = model.instance;
        let is_scarce = |resource: usize| usage.origins.binary_search_by_key(&resource, |origin| origin.0).is_ok();
        let held = |task: &Task| {
            let demands =
                instance.demands_of(task.modes.start).iter().map(|demand| (demand.resource as usize, demand.amount));
            demands.filter(|&(resource, _)| is_scarce(resource))
        };
        let empty: Vec<Profile> = instance.resources.iter().map(|resource: &Resource| Profile::new(resource)).collect();
        Self {
            profiles: empty.clone(),
            empty,
            uses: instance.tasks.iter().map(held).collect(),
            durations: model.shortest.clone(),
        }
    }
}

impl Decoder for Sparse {
    fn decode(&mut self, side: &Side, list: &[u32], ends: &mut [i32], meter: &mut Meter) -> bool {
        self.profiles.clone_from(&self.empty);

        for &task in list {
            let (uses, duration) = (&self.uses[task as usize], self.durations[task as usize]);
            let (mut start, mut satisfied, mut steps) = (Time::from(side.ready(task as usize, ends)), 0, 0);
            for &(resource, amount) in uses.iter().cycle() {
                let fit = self.profiles[resource].earliest_fit(start, duration, amount, &mut steps);
                (start, satisfied) = (fit, if fit == start { satisfied + 1 } else { 1 });
                if satisfied == uses.len() {
                    break;
                }
            }
            if start + duration > LONGEST_MAKESPAN || meter.is_halted() {
                return false;
            }
            uses.iter().for_each(|&(resource, amount)| self.profiles[resource].hold(start, start + duration, amount));
            meter.spend(10 + 2 * steps + 40 * uses.len());
            ends[task as usize] = (start + duration) as i32;
        }
        true
    }
}

/// Profiles by tick, a block of ticks to a vector.
pub(super) struct Dense<const RESOURCES: usize> {
    capacities: [i8; RESOURCES],
    tasks: Vec<DenseTask<RESOURCES>>,
    blocks: Vec<Block<RESOURCES>>,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Block<const RESOURCES: usize>([[i8; BLOCK]; RESOURCES]);

struct DenseTask<const RESOURCES: usize> {
    amounts: [i8; RESOURCES],
    duration: u8,
    /// Shifts that turn a mask of ticks with room into one of starts with room for the whole duration.
    shifts: [u8; 5],
}

impl<const RESOURCES: usize> Dense<RESOURCES> {
    pub fn new(model: &Model, usage: &Usage, makespan: Time) -> Self {
        let task = |(uses, &duration): (&[Use], &Time)| {
            let mut amounts = [0; RESOURCES];
            uses.iter().for_each(|held| amounts[held.resource as usize] = held.amount as i8);
            let (duration, mut covered) = (duration as u8, 1);
            let shifts = std::array::from_fn(|_| {
                let shift = covered.min(duration.saturating_sub(covered));
                covered += shift;
                shift
            });
            DenseTask { amounts, duration, shifts }
        };
        Self {
            capacities: std::array::from_fn(|resource| {
                usage.capacities.get(resource).map_or(0, |&capacity| capacity as i8)
            }),
            tasks: usage.by_task(model).iter().zip(&model.shortest).map(task).collect(),
            blocks: vec![Block([[0; BLOCK]; RESOURCES]); (makespan + makespan / 2) as usize / BLOCK + 3],
        }
    }

    #[inline(always)]
    fn place_all(&mut self, side: &Side, list: &[u32], ends: &mut [i32]) -> bool {
        self.blocks.fill(Block(self.capacities.map(|capacity| [capacity; BLOCK])));
        for &task in list {
            let DenseTask { amounts, duration, shifts } = &self.tasks[task as usize];
            let ready = side.ready(task as usize, ends) as usize;
            let (mut block, mut allowed) = (ready / BLOCK, u32::MAX << (ready % BLOCK));
            loop {
                let Some([first, second]) = self.blocks.get_mut(block..block + 2) else { return false };
                let mut room = !(u64::from(first.lacking(amounts)) | u64::from(second.lacking(amounts)) << BLOCK);
                shifts.iter().for_each(|&shift| room &= room >> shift);
                let starts = room as u32 & allowed;
                if starts != 0 {
                    let start = starts.trailing_zeros() as u8;
                    first.take(amounts, start, *duration);
                    second.take(amounts, start.wrapping_sub(BLOCK as u8), *duration);
                    ends[task as usize] = (block * BLOCK) as i32 + i32::from(start + duration);
                    break;
                }
                (block, allowed) = (block + 1, u32::MAX);
            }
        }
        true
    }
}

impl<const RESOURCES: usize> Block<RESOURCES> {
    /// A bit for each tick at which some resource has less than the amount.
    #[inline(always)]
    fn lacking(&self, amounts: &[i8; RESOURCES]) -> u32 {
        let mut signs = [0i8; BLOCK];
        for (row, &amount) in self.0.iter().zip(amounts) {
            for (sign, free) in signs.iter_mut().zip(row) {
                *sign |= free.wrapping_sub(amount);
            }
        }
        sign_bits(&signs)
    }

    #[inline(always)]
    fn take(&mut self, amounts: &[i8; RESOURCES], start: u8, duration: u8) {
        let within: [i8; BLOCK] = std::array::from_fn(|tick| -i8::from((tick as u8).wrapping_sub(start) < duration));
        for (row, amount) in self.0.iter_mut().zip(amounts) {
            for (free, within) in row.iter_mut().zip(&within) {
                *free = free.wrapping_sub(amount & within);
            }
        }
    }
}

#[inline(always)]
fn sign_bits(bytes: &[i8; BLOCK]) -> u32 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{__m128i, _mm_movemask_epi8};
        // SAFETY: both types are 32 plain bytes, and every x86-64 processor has SSE2.
        let halves = unsafe {
            std::mem::transmute::<[i8; BLOCK], [__m128i; 2]>(*bytes).map(|half| _mm_movemask_epi8(half) as u32)
        };
        halves[0] | halves[1] << 16
    }
    #[cfg(not(target_arch = "x86_64"))]
    portable_sign_bits(bytes)
}

/// Gathers eight signs at a time with one multiplication.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn portable_sign_bits(bytes: &[i8; BLOCK]) -> u32 {
    (0..BLOCK / 8).fold(0, |bits, part| {
        let word = u64::from_le_bytes(std::array::from_fn(|byte| bytes[8 * part + byte] as u8));
        bits | (((word & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32) << (8 * part)
    })
}

impl<const RESOURCES: usize> Decoder for Dense<RESOURCES> {
    fn decode(&mut self, side: &Side, list: &[u32], ends: &mut [i32], meter: &mut Meter) -> bool {
        meter.spend(16 * list.len() + side.before.items().len());
        vectorised(
            #[inline(always)]
            || self.place_all(side, list, ends),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::support::Random;

    #[test]
    fn both_ways_of_gathering_signs_agree_with_a_plain_loop() {
        let mut random = Random::new(1);
        for _ in 0..1000 {
            let bytes: [i8; BLOCK] = std::array::from_fn(|_| random.bits() as i8);
            let expected = (0..BLOCK).map(|tick| u32::from(bytes[tick] < 0) << tick).sum::<u32>();
            assert_eq!((sign_bits(&bytes), portable_sign_bits(&bytes)), (expected, expected));
        }
    }
}
