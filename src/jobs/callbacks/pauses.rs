//! How long to wait before a callback's next attempt. `None` gives it up.

use std::time::Duration;

use jiff::Timestamp;
use jiff::fmt::rfc2822::DateTimeParser;

/// In seconds: quick ones for a receiver that is restarting, then a day's worth.
const BACKOFF_S: [u64; 11] = [1, 2, 5, 15, 60, 300, 1800, 3600, 3 * 3600, 7 * 3600, 13 * 3600];
const DAY: Duration = Duration::from_hours(24);
/// A callback that no process has sent is offered again after this share of its age, within these limits.
const OFFER_AGE_DIVISOR: u32 = 20;
const OFFER_PAUSES: (Duration, Duration) = (Duration::from_millis(500), Duration::from_secs(60));

pub(super) fn after_failure(attempt: i64, asked: Option<Duration>) -> Option<Duration> {
    let seconds = *BACKOFF_S.get(usize::try_from(attempt - 1).ok()?)?;
    Some(scattered(Duration::from_secs(seconds)).max(asked.unwrap_or_default().min(DAY)))
}

pub(super) fn for_another_process(owed_for: Duration) -> Option<Duration> {
    (owed_for < DAY).then(|| scattered((owed_for / OFFER_AGE_DIVISOR).clamp(OFFER_PAUSES.0, OFFER_PAUSES.1)))
}

/// Reads the header: seconds, or a date.
pub(super) fn retry_after(text: &str) -> Option<Duration> {
    text.parse().ok().map(Duration::from_secs).or_else(|| {
        let date = DateTimeParser::new().parse_timestamp(text).ok()?;
        date.duration_since(Timestamp::now()).try_into().ok()
    })
}

/// Up to a quarter more at random, so that a receiver that comes back is not met by all its callbacks at once.
fn scattered(pause: Duration) -> Duration {
    pause.mul_f64(1.0 + f64::from(getrandom::u32().unwrap_or(0)) / f64::from(u32::MAX) / 4.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_receiver_may_ask_for_a_longer_pause_of_up_to_a_day() {
        let pause = |header| after_failure(1, retry_after(header)).unwrap().as_secs();
        assert_eq!(["120", "0", "soon", "Wed, 21 Oct 2015 07:28:00 GMT"].map(pause), [120, 1, 1, 1]);
        assert_eq!(["99999999999", "Tue, 31 Dec 2999 23:59:59 GMT"].map(pause), [86_400; 2]);
        assert_eq!(after_failure(12, retry_after("120")), None);
    }
}
