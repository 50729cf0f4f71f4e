//! The chart's time axis: where ticks fall, and which of them get a label.

use crate::formats::export::wording;
use crate::problem::{Clock, DAY};
use crate::schedule::{Interval, Schedule};

/// Round steps, in seconds, below a day.
const STEPS: [i64; 12] = [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];
/// The least room for a label of a day or a number, and for one of a time of day, in pixels.
const MAJOR_ROOM: f64 = 96.0;
const MINOR_ROOM: f64 = 44.0;

pub(super) struct Axis {
    pub from: i64,
    pub to: i64,
    pub left: f64,
    pub right: f64,
}

pub(super) struct Mark {
    pub tick: i64,
    pub label: String,
    pub is_major: bool,
}

impl Axis {
    /// Ticks outside the axis fall on its ends.
    pub fn x(&self, tick: i64) -> f64 {
        let share = (tick.clamp(self.from, self.to) - self.from) as f64 / (self.to - self.from) as f64;
        ((self.left + share * (self.right - self.left)) * 10.0).round() / 10.0
    }

    pub fn marks(&self, schedule: &Schedule, clock: &Clock) -> Vec<Mark> {
        let unit = schedule.time.as_ref().map(|time| time.unit.seconds());
        let per_pixel = (self.to - self.from) as f64 / (self.right - self.left);
        if let Some(marks) = unit.and_then(|unit| self.calendar_marks(clock, unit, per_pixel * unit as f64)) {
            return marks;
        }
        let least = per_pixel * MAJOR_ROOM;
        let step = unit.map_or(round_step(least), |unit| {
            let below_a_day = STEPS.into_iter().find(|&step| step >= unit && step as f64 >= least * unit as f64);
            below_a_day.map_or_else(|| round_step(least / (DAY / unit) as f64) * (DAY / unit), |step| step / unit)
        });
        let ticks = (self.from.div_euclid(step)..=self.to.div_euclid(step)).map(|count| count * step);
        let mark = |tick| Mark { tick, label: wording::length(tick, schedule), is_major: true };
        ticks.filter(|&tick| tick >= self.from).map(mark).collect()
    }

    /// Days, and round times of day where there is room, by the zone's wall clock.
    fn calendar_marks(&self, clock: &Clock, unit: i64, seconds_per_pixel: f64) -> Option<Vec<Mark>> {
        let (first, last) = (clock.local(self.from)?.date(), clock.local(self.to)?.date());
        let least_days = seconds_per_pixel * MAJOR_ROOM / DAY as f64;
        let days = if least_days <= 2.0 { round_step(least_days) } else { 7 * round_step(least_days / 7.0) };
        let room = |step| if step < 60 { 1.5 * MINOR_ROOM } else { MINOR_ROOM };
        let minor = STEPS.into_iter().find(|&step| step >= unit && step as f64 >= seconds_per_pixel * room(step));
        let pattern = if days >= 7 && first.year() != last.year() { "%-d %b %Y" } else { "%a %-d %b" };
        let mut marks: Vec<Mark> = Vec::new();
        for day in first.series(jiff::Span::new().try_days(days).ok()?).take_while(|&day| day <= last) {
            let tick_at = |seconds| clock.ceil(clock.at_wall_time(day, seconds));
            let tick = tick_at(0).max(self.from);
            // The first day may be too short for its name.
            if let Some(before) = marks.first_mut().filter(|mark| self.x(tick) - self.x(mark.tick) < MAJOR_ROOM * 0.8) {
                before.label.clear();
            }
            marks.push(Mark { tick, label: day.strftime(pattern).to_string(), is_major: true });
            let times = minor.into_iter().flat_map(|step| (0..DAY).step_by(step as usize));
            let mut ticks: Vec<_> = times.map(tick_at).filter(|tick| (self.from..self.to).contains(tick)).collect();
            ticks.sort_unstable();
            ticks.dedup();
            for tick in ticks {
                let label = clock.local(tick)?.strftime(if minor < Some(60) { "%T" } else { "%R" }).to_string();
                marks.push(Mark { tick, label, is_major: false });
            }
        }
        Some(marks)
    }

    /// The spans as left edge and width, joining those less than `gap` pixels apart.
    pub fn stretches(&self, spans: impl IntoIterator<Item = Interval>, gap: f64) -> Vec<(f64, f64)> {
        let mut edges: Vec<(f64, f64)> = Vec::new();
        for (left, right) in spans.into_iter().map(|span| (self.x(span.from), self.x(span.to))).filter(|(l, r)| l < r) {
            match edges.last_mut() {
                Some(last) if left - last.1 < gap => last.1 = right,
                _ => edges.push((left, right)),
            }
        }
        edges.into_iter().map(|(left, right)| (left, ((right - left) * 10.0).round() / 10.0)).collect()
    }
}

/// The least of 1, 2, 5, 10, 20… that reaches `least`.
fn round_step(least: f64) -> i64 {
    let steps = (0..18).flat_map(|power| [1, 2, 5].map(|factor| factor * 10_i64.pow(power)));
    steps.into_iter().find(|&step| step as f64 >= least).unwrap_or(1_000_000_000_000_000_000)
}
