//! Time as slots: the ticks in which anything is open. Most work then takes the same number of slots wherever it runs.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::instance::{Calendar, Task, Time};
use crate::solver::control::Meter;
use crate::solver::model::Model;

/// Stands for a cost that cannot be paid. Sums of a few stay finite.
pub(super) const IMPOSSIBLE: f32 = 1e30;
/// The slots of all shapes together: a bound on memory. The same holds for the slots of all resources.
const MOST_CELLS: usize = 3_000_000;

/// Unlike `f32::min`, it is one instruction.
#[inline(always)]
pub(super) fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// Where work of one duration and calendar can run.
pub(super) struct Shape {
    /// By end: the start of the run that ends there, which never falls; and 0, or [`IMPOSSIBLE`] where none does.
    pub starts: Vec<u32>,
    pub bars: Vec<f32>,
    /// Its open slots.
    pub work: usize,
    /// The slots of its longest run, and whether all runs take as many.
    pub length: usize,
    pub is_even: bool,
}

pub(super) struct Axis {
    /// The tick of each slot.
    ticks: Vec<Time>,
    end_ticks: Vec<f32>,
    shapes: Vec<Shape>,
    /// By mode.
    shape_of: Vec<u32>,
    /// In slots.
    pub longest_load: usize,
}

impl Axis {
    /// `None` where all shapes together would have more slots than `cells`.
    pub fn new(model: &Model, horizon: Time, cells: usize, resources: usize, meter: &mut Meter) -> Option<Self> {
        let cells = cells.min(MOST_CELLS);
        let modes = || model.instance.tasks.iter().flat_map(|task| task.modes.clone().map(move |mode| (task, mode)));
        let key = |task: &Task, mode: u32| {
            let own = &model.instance.modes[mode as usize];
            (own.calendar, own.duration, task.pausable && model.instance.oven_of(mode).is_none())
        };
        let shapes = modes().map(|(task, mode)| key(task, mode)).collect::<FxHashSet<_>>().len();
        let instance = model.instance;
        let mut used: Vec<u32> =
            instance.modes.iter().filter(|mode| mode.duration > 0).map(|mode| mode.calendar).collect();
        used.sort_unstable();
        used.dedup();
        let calendars: Vec<&Calendar> =
            used.into_iter().map(|calendar| &instance.calendars[calendar as usize]).collect();
        let (mut ticks, mut from) = (Vec::new(), 0);
        while from < horizon && ticks.len() <= cells / shapes.max(resources).max(1) {
            from = calendars.iter().map(|calendar| calendar.earliest_run(from, 1, false).0).min()? + 1;
            ticks.push(from - 1);
        }
        let end_ticks = [0.0].into_iter().chain(ticks.iter().map(|&tick| (tick + 1) as f32)).collect();
        let mut axis =
            Self { ticks, end_ticks, shapes: Vec::new(), shape_of: vec![0; instance.modes.len()], longest_load: 0 };
        (from >= horizon && axis.len() > 0).then_some(())?;
        let mut known = FxHashMap::default();
        for (task, mode) in modes() {
            let own = &instance.modes[mode as usize];
            axis.shape_of[mode as usize] = *known.entry(key(task, mode)).or_insert_with(|| {
                axis.shapes.push(axis.tabulate(instance.calendar_of(mode), own.duration, key(task, mode).2));
                meter.spend(30 * axis.len());
                axis.shapes.len() as u32 - 1
            });
            if instance.oven_of(mode).is_some() {
                axis.longest_load = axis.longest_load.max(axis.shape(mode).length);
            }
            (!meter.is_halted()).then_some(())?;
        }
        Some(axis)
    }

    fn tabulate(&self, calendar: &Calendar, work: Time, pausable: bool) -> Shape {
        let start_for = |end: usize| {
            let (start, last) = calendar.latest_run(self.end_tick(end), work, pausable);
            if work == 0 {
                Some(end)
            } else {
                (start >= 0 && last == self.end_tick(end)).then(|| self.slot_from(start))
            }
        };
        let starts: Vec<Option<usize>> = (0..=self.len()).map(start_for).collect();
        let lengths = starts.iter().enumerate().filter_map(|(end, start)| Some(end - (*start)?));
        let length = lengths.clone().max().unwrap_or(0);
        let nearest = |last: &mut usize, (end, start): (usize, &Option<usize>)| {
            *last = start.unwrap_or(end.saturating_sub(length).max(*last));
            Some(*last as u32)
        };
        Shape {
            is_even: lengths.min() == Some(length),
            work: work as usize,
            length,
            bars: starts.iter().map(|start| if start.is_some() { 0.0 } else { IMPOSSIBLE }).collect(),
            starts: starts.iter().enumerate().scan(0, nearest).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.ticks.len()
    }

    pub fn shape(&self, mode: u32) -> &Shape {
        &self.shapes[self.shape_of[mode as usize] as usize]
    }

    pub fn is_open(&self, calendar: &Calendar, slot: usize) -> bool {
        calendar.closed_within((self.ticks[slot], self.ticks[slot] + 1)).next().is_none()
    }

    /// The first slot at this tick or later.
    pub fn slot_from(&self, tick: Time) -> usize {
        self.ticks.partition_point(|&own| own < tick)
    }

    pub fn start_tick(&self, slot: usize) -> Time {
        self.ticks.get(slot).copied().unwrap_or_else(|| self.end_tick(slot))
    }

    /// [`Self::end_tick`] for every slot, for pricing many at once.
    pub fn end_ticks(&self) -> &[f32] {
        &self.end_ticks
    }

    /// When work ends whose last slot is the one before this.
    pub fn end_tick(&self, slot: usize) -> Time {
        slot.checked_sub(1).map_or(0, |last| self.ticks[last] + 1)
    }
}
