use serde_json::{Value, json};
use takt::{Error, Fault, Request, Schedule, ScheduledOperation, Verdict};

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    /// Both ends included.
    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        least + ((bits ^ (bits >> 31)) % (most - least + 1) as u64) as i64
    }

    pub fn index(&mut self, length: usize) -> usize {
        self.between(0, length as i64 - 1) as usize
    }

    pub fn percent(&mut self, chance: i64) -> bool {
        self.between(1, 100) <= chance
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.index(items.len())]
    }
}

/// How many seeds a randomised test tries. `TAKT_TEST_SCALE` multiplies them, for a longer hunt.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("TAKT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// One thread, and a time limit that a loaded machine does not reach.
pub fn request(problem: &Value) -> Request {
    let request = json!({"problem": problem, "options": {"threads": 1, "time_limit_s": 120}});
    takt::read(request.to_string()).unwrap_or_else(|error| panic!("{error}\n{problem}"))
}

pub fn solve(problem: &Value) -> Schedule {
    takt::solve(request(problem)).unwrap_or_else(|error| panic!("{error}\n{problem}"))
}

pub fn check(problem: &Value, rows: &Value) -> Verdict {
    let request = takt::read(json!({"problem": problem, "hint": {"operations": rows}}).to_string()).unwrap();
    takt::check(&request.problem, &request.hint.unwrap().operations).unwrap()
}

pub fn faults_of_text(text: &str) -> Vec<Fault> {
    match takt::read(text).and_then(|request| takt::validate(&request)) {
        Err(Error::Invalid(faults)) => faults,
        other => panic!("expected faults, got {other:?} for {text}"),
    }
}

pub fn faults(problem: &Value) -> Vec<Fault> {
    faults_of_text(&json!({"problem": problem}).to_string())
}

pub fn pointers(faults: &[Fault]) -> Vec<&str> {
    faults.iter().map(|fault| fault.pointer.as_str()).collect()
}

pub fn row<'a>(schedule: &'a Schedule, order: &str, operation: &str) -> &'a ScheduledOperation {
    schedule.rows().iter().find(|row| row.order == order && row.operation == operation).unwrap()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The fields of both.
pub fn with(mut base: Value, more: Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

/// An order with one operation, "cut", on the saw.
pub fn cut(id: &str, duration: impl Into<Value>, more: Value) -> Value {
    json!({"id": id, "operations": [with(json!({"id": "cut", "duration": duration.into(), "demands": {"saw": 1}}), more)]})
}

pub fn shop(saw: Value, orders: &[Value]) -> Value {
    json!({"resources": [with(json!({"id": "saw"}), saw)], "orders": orders})
}

/// From Monday 22 March 2027 in Berlin, in minutes. The clocks go forward on the 28th.
pub fn dated(problem: Value) -> Value {
    with(json!({"time": {"start": "2027-03-22T00:00:00", "zone": "Europe/Berlin", "unit": "minute"}}), problem)
}

pub fn weekdays(from: &str, to: &str) -> Value {
    json!({"calendars": [{"id": "week", "shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "from": from, "to": to}]}]})
}

/// A request, and rows with these starts for its first operations.
pub fn plan(problem: &Value, starts: &[i64]) -> (Request, Vec<takt::Entry>) {
    let request = request(problem);
    let operations = request.problem.orders.iter().flat_map(|order| order.operations.iter().map(move |it| (order, it)));
    let rows =
        operations.zip(starts).map(|((order, it), &start)| takt::Entry::new(order.id.clone(), it.id.clone(), start));
    let rows = rows.collect();
    (request, rows)
}

/// A request, and a schedule for it that took little work.
pub fn first_plan(problem: &Value) -> (Request, Schedule) {
    let mut request = request(problem);
    request.options.work_limit = Some(200_000);
    (request.clone(), takt::solve(request).unwrap())
}
