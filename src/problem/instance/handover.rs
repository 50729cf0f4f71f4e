//! Links whose length depends on the time or on the modes: lags in working time, moves and transfer lots.

use rustc_hash::FxHashMap;

use super::{Column, Instance, NEVER, Placement, Point, Time, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Handover {
    pub from: u32,
    pub from_point: Point,
    pub to: u32,
    pub to_point: Point,
    /// Not negative.
    pub min_lag: Time,
    /// [`NEVER`] where it has none.
    pub max_lag: Time,
    /// The lags count its open ticks.
    pub calendar: u32,
    /// More than 1 only from an end to a start, and not from or to a load.
    pub lots: u32,
    /// Whether [`Moves`] apply to it.
    pub is_move: bool,
}

/// Transport times. They depend on the modes only through their *sites*: the held resources that any move names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moves {
    /// By mode.
    pub sites: Column<u32>,
    /// By the sites before and after. A pair that is not listed takes no time.
    pub durations: FxHashMap<(u32, u32), Time>,
}

impl Moves {
    #[inline]
    pub fn between(&self, mode_before: u32, mode_after: u32) -> Time {
        self.durations.get(&(self.sites.get(mode_before), self.sites.get(mode_after))).copied().unwrap_or(0)
    }
}

impl Handover {
    pub fn has_limit(&self) -> bool {
        self.max_lag < NEVER
    }

    /// Where `to`'s point may lie in this mode. Both limits rise as `from` runs later in its mode.
    ///
    /// With 10 ticks of work from tick 0 in 2 lots, and 4 ticks to follow: the lots are done at 5 and 10, and the second
    /// is needed after 2 ticks of work, so the start is at 8 or later.
    pub fn window(&self, instance: &Instance, from: Placement, mode: u32) -> Window {
        let waiting = &instance.calendars[self.calendar as usize];
        let transport = if self.is_move { instance.plant.moves.between(from.mode, mode) } else { 0 };
        let arrival = |done: Time| waiting.after_open_ticks(done + transport, self.min_lag);
        let limit =
            |done: Time| if self.has_limit() { waiting.last_at(waiting.clock(done) + self.max_lag) } else { NEVER };
        let [work, next_work] = [from.mode, mode].map(|mode| instance.modes[mode as usize].duration);
        if self.lots <= 1 || work == 0 || next_work == 0 {
            let done = from.at(self.from_point);
            return Window { earliest: arrival(done), latest: limit(done) };
        }
        let (making, using, lots) = (instance.calendar_of(from.mode), instance.calendar_of(mode), self.lots.into());
        let begun = making.clock(from.start);
        let done = |lot: Time| making.first_at(begun + work - share(work, lots - lot, lots));
        let reading = |lot: Time| using.clock(arrival(done(lot))) - share(next_work, lot - 1, lots);
        let earliest = using.first_at((1..=lots).map(reading).fold(Time::MIN, Time::max));
        Window { earliest, latest: limit(done(1)) }
    }

    pub fn holds(&self, instance: &Instance, from: Placement, to: Placement) -> bool {
        self.window(instance, from, to.mode).contains(to.at(self.to_point))
    }
}

/// ⌊work × lots / of⌋, without overflow.
fn share(work: Time, lots: Time, of: Time) -> Time {
    work / of * lots + work % of * lots / of
}

#[cfg(test)]
mod tests {
    use super::super::{Calendar, Mode};
    use super::*;

    #[test]
    fn the_next_step_starts_late_enough_for_every_lot() {
        let mode = |duration, calendar| Mode { duration, demands: 0..0, calendar };
        let instance = Instance {
            modes: vec![mode(10, 0), mode(4, 0), mode(4, 1), mode(30, 0)],
            calendars: vec![Calendar::default(), Calendar::new(vec![(8, 10)])],
            ..Instance::default()
        };
        let (from_point, to_point) = (Point::End, Point::Start);
        let handover = Handover {
            from: 0,
            from_point,
            to: 1,
            to_point,
            min_lag: 0,
            max_lag: 7,
            calendar: 0,
            lots: 2,
            is_move: false,
        };
        let window = |mode| handover.window(&instance, Placement { start: 0, end: 10, mode: 0 }, mode);
        assert_eq!(window(1), Window { earliest: 8, latest: 12 });
        assert_eq!(window(2).earliest, 6, "its break lets the second lot catch up");
        assert_eq!(window(3).earliest, 5);
    }
}
