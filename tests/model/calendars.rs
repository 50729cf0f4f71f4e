//! Weekly shifts against a reference that looks at every minute's wall clock.

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZoneDatabase;
use jiff::{SignedDuration, Timestamp, ToSpan};
use serde_json::{Value, json};

use crate::support::{Random, check, seeds, solve};

const DAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const MINUTES_BEFORE: i64 = 3 * 1440;
const MINUTES: i64 = 8 * 1440;
const OWN_CAPACITY: i64 = 2;

/// A few days before each clock change of 2027. Lord Howe moves by half an hour, and Santiago at midnight.
const STARTS: [(&str, &str); 9] = [
    ("Europe/Berlin", "2027-03-24"),
    ("Europe/Berlin", "2027-10-27"),
    ("America/New_York", "2027-03-10"),
    ("America/New_York", "2027-11-03"),
    ("Australia/Lord_Howe", "2027-03-31"),
    ("Australia/Lord_Howe", "2027-09-29"),
    ("America/Santiago", "2027-03-31"),
    ("America/Santiago", "2027-09-01"),
    ("Asia/Kathmandu", "2027-06-02"),
];

/// What the wall clock shows in each minute, from `MINUTES_BEFORE` before the start.
struct WallClock(Vec<DateTime>);

impl WallClock {
    fn new(zone: &str, start: Timestamp) -> Self {
        let zone = TimeZoneDatabase::bundled().get(zone).unwrap();
        Self(
            (-MINUTES_BEFORE..MINUTES + MINUTES_BEFORE)
                .map(|minute| zone.to_datetime(start + minute.minutes()))
                .collect(),
        )
    }

    /// The first minute that shows this time; a skipped one counts on from the last minute before the gap.
    fn minute_of(&self, time: DateTime) -> i64 {
        let reached = self.0.iter().position(|&shown| shown >= time).unwrap();
        let last = if self.0[reached] == time { reached } else { reached - 1 };
        last as i64 + time.duration_since(self.0[last]).as_mins() - MINUTES_BEFORE
    }
}

struct Shift {
    days: Vec<usize>,
    from: i64,
    to: i64,
    capacity: Option<i64>,
}

/// Shifts that tile the day with gaps, so that they touch but never overlap. Many begin or end near the clock changes.
fn shifts(random: &mut Random) -> Vec<Shift> {
    let mut edges: Vec<i64> =
        (0..4).map(|_| if random.percent(50) { random.between(0, 14) } else { random.between(0, 95) } * 15).collect();
    edges.sort_unstable();
    edges.dedup();
    let ends = edges[1..].iter().copied().chain([edges[0] + 1440]);
    let shift = |(&from, to)| {
        let days = (0..7).filter(|&day| day == 2 || random.percent(70)).collect();
        Shift { days, from, to, capacity: random.percent(60).then(|| random.between(1, 4)) }
    };
    edges.iter().zip(ends).map(shift).collect()
}

fn time_of_day(minutes: i64) -> String {
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

/// For each minute, the capacities of the shifts that cover it.
fn reference(wall: &WallClock, shifts: &[Shift], holiday: Date, cut: (i64, i64)) -> Vec<Vec<i64>> {
    let mut minutes = vec![Vec::new(); MINUTES as usize];
    for day in wall.0[0].date().series(1.day()).skip(1).take(12).filter(|&day| day != holiday) {
        for shift in
            shifts.iter().filter(|shift| shift.days.contains(&(day.weekday().to_monday_zero_offset() as usize)))
        {
            let at = |minutes| wall.minute_of(day.at(0, 0, 0, 0) + SignedDuration::from_mins(minutes));
            for minute in
                (at(shift.from).max(0)..at(shift.to).min(MINUTES)).filter(|minute| !(cut.0..cut.1).contains(minute))
            {
                minutes[minute as usize].push(shift.capacity.unwrap_or(OWN_CAPACITY));
            }
        }
    }
    minutes
}

#[test]
fn breaks_and_capacities_match_the_wall_clock_minute_by_minute() {
    for seed in seeds(54) {
        let mut random = Random(seed);
        let (zone, day) = STARTS[seed as usize % STARTS.len()];
        let start = format!("{day}T00:00:00Z").parse::<Timestamp>().unwrap() + random.between(0, 1439).minutes();
        let wall = WallClock::new(zone, start);
        let shifts = shifts(&mut random);
        let holiday = day.parse::<Date>().unwrap() + random.between(-1, 8).days();
        let cut_from = random.between(-500, MINUTES);
        let cut = (cut_from, cut_from + random.between(1, 900));
        let expected = reference(&wall, &shifts, holiday, cut);

        let listed = shifts.iter().map(|shift| {
            let days: Vec<_> = shift.days.iter().map(|&day| DAYS[day]).collect();
            let to = if shift.to == 1440 { shift.to } else { shift.to % 1440 };
            json!({"days": days, "from": time_of_day(shift.from), "to": time_of_day(to), "capacity": shift.capacity})
        });
        let mut problem = json!({
            "time": {"start": start.to_string(), "zone": zone, "unit": "minute"},
            "calendars": [{"id": "c", "shifts": listed.collect::<Vec<_>>(), "closed": [holiday, {"from": cut.0, "to": cut.1}]}],
            "resources": [{"id": "crew", "capacity": OWN_CAPACITY, "calendar": "c"}],
            "orders": [{"id": "span", "operations": [{"id": 1, "duration": MINUTES}]}],
        });
        let breaks = &solve(&problem).resources[0].breaks;
        for (minute, capacities) in (0..).zip(&expected) {
            let is_closed = breaks.iter().any(|span| (span.from..span.to).contains(&minute));
            assert_eq!(is_closed, capacities.is_empty(), "seed {seed}, minute {minute}: {problem}");
        }

        // On both sides of each change, the capacity fits and one more does not.
        let changes = (1..expected.len()).filter(|&minute| expected[minute] != expected[minute - 1]);
        let mut probes: Vec<usize> =
            changes.flat_map(|minute| [minute - 1, minute]).filter(|&minute| expected[minute].len() == 1).collect();
        probes.dedup();
        let rows: Value =
            probes.iter().map(|minute| json!({"order": minute, "operation": 1, "start": minute})).collect();
        problem["resources"][0]["capacity_windows"] = json!([{"from": 2 * MINUTES, "to": 3 * MINUTES, "capacity": 9}]);
        for excess in [0, 1] {
            let work =
                |minute: usize| json!({"id": 1, "duration": 1, "demands": {"crew": expected[minute][0] + excess}});
            problem["orders"] =
                probes.iter().map(|&minute| json!({"id": minute, "operations": [work(minute)]})).collect();
            assert_eq!(
                check(&problem, &rows).violations.len(),
                probes.len() * excess as usize,
                "seed {seed}: {problem}"
            );
        }
    }
}
