//! Cuts a long run into epochs, so that it is good whenever it is stopped.
//!
//! A search that cools or converges is at its best only when the time that it planned for is up. So it plans for the end
//! of an epoch, and starts afresh from the incumbent in the next. Epochs end at fixed times, whatever the limit: the first
//! second of a long run is the same as a run of one second.

/// In work, which is about nanoseconds. A large problem needs longer before planning pays at all.
const FIRST_END: f64 = 1e9;
const FIRST_END_PER_TASK: f64 = 1e5;
/// Each epoch ends this many times as late as the one before, and the last at least so.
const GROWTH: f64 = 4.0;

/// The end of each epoch, as a share of a run of this much work.
pub(super) fn ends(length: f64, tasks: usize) -> Vec<f64> {
    let first = FIRST_END.max(FIRST_END_PER_TASK * tasks as f64) / length.max(1.0);
    let earlier = std::iter::successors(Some(first), |end| Some(end * GROWTH));
    earlier.take_while(|end| end * GROWTH <= 1.0).chain([1.0]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(limit: f64, tasks: usize) -> Vec<f64> {
        ends(limit * 1e9, tasks).into_iter().map(|end| (end * limit).round()).collect()
    }

    #[test]
    fn epochs_end_at_the_same_times_under_any_limit() {
        assert_eq!(seconds(3.0, 100), [3.0]);
        assert_eq!(seconds(10.0, 100), [1.0, 10.0]);
        assert_eq!(seconds(300.0, 100), [1.0, 4.0, 16.0, 64.0, 300.0]);
    }

    #[test]
    fn a_large_problem_has_a_longer_first_epoch() {
        assert_eq!(seconds(60.0, 100_000), [10.0, 60.0]);
    }
}
