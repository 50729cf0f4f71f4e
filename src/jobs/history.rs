//! A job's objective and bound over time.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// About one for each pixel of a chart. Every checkpoint stores them all.
const MOST_POINTS: usize = 1000;

/// The objective and the bound over time. A long history is thinned, and keeps its first and last points.
#[derive(Default, Serialize, Deserialize, ToSchema)]
#[schema(as = Progress)]
pub(crate) struct History {
    points: Vec<Point>,
}

#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[schema(as = ProgressPoint)]
struct Point {
    /// Seconds of solving, over all attempts.
    elapsed_s: f64,
    /// Null before the first schedule.
    #[schema(required)]
    objective: Option<i64>,
    lower_bound: i64,
}

impl History {
    /// Skips what is no news: a resumed search reports again what it began with.
    pub(super) fn record(&mut self, elapsed: Duration, objective: Option<i64>, lower_bound: i64) {
        let mut point = Point { elapsed_s: elapsed.as_micros() as f64 / 1e6, objective, lower_bound };
        if let Some(last) = self.points.last() {
            point.elapsed_s = point.elapsed_s.max(last.elapsed_s);
            point.objective = objective.into_iter().chain(last.objective).min();
            // A bound that a schedule has beaten was withdrawn.
            if point.objective.is_none_or(|objective| last.lower_bound <= objective) {
                point.lower_bound = lower_bound.max(last.lower_bound);
            }
            if (point.objective, point.lower_bound) == (last.objective, last.lower_bound) {
                return;
            }
        }
        if self.points.len() >= MOST_POINTS {
            self.thin(point.elapsed_s);
        }
        self.points.push(point);
    }

    /// Keeps the first point, and the last in each of some equal spans of time.
    fn thin(&mut self, elapsed_s: f64) {
        let span = |point: &Point| (point.elapsed_s / elapsed_s * (MOST_POINTS / 2) as f64) as usize;
        let kept = self.points[1..].chunk_by(|a, b| span(a) == span(b)).map(|chunk| chunk[chunk.len() - 1]);
        self.points = std::iter::once(self.points[0]).chain(kept).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_history_stays_short_and_keeps_its_ends_and_its_middle() {
        let mut history = History::default();
        for step in 0..50_000 {
            history.record(Duration::from_millis(step), Some(100_000 - step as i64), 7);
        }
        assert!(history.points.len() <= MOST_POINTS);
        assert_eq!(history.points[0].objective, Some(100_000));
        assert_eq!(history.points.last().unwrap().objective, Some(50_001));
        assert!(history.points.windows(2).all(|pair| pair[1].elapsed_s - pair[0].elapsed_s < 0.5));
    }

    #[test]
    fn a_resumed_search_adds_nothing_until_it_improves() {
        let mut history = History::default();
        history.record(Duration::from_secs(1), Some(10), 5);
        history.record(Duration::from_secs(2), None, 3);
        history.record(Duration::from_secs(2), Some(10), 5);
        history.record(Duration::from_secs(3), Some(9), 4);
        let values: Vec<_> = history.points.iter().map(|point| (point.objective, point.lower_bound)).collect();
        assert_eq!(values, [(Some(10), 5), (Some(9), 5)]);
    }
}
