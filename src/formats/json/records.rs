//! The keys of each object in a request.

use serde::de::MapAccess;

use super::fields::Fields;
use super::output_fields::{REST_OF_CHANGEOVER, REST_OF_ROW, REST_OF_SCHEDULE};
use super::reader::{Compound, Kind, Reader, Step, next_value};
use super::record::record;
use crate::problem::*;

/// A schedule, of which only the rows matter.
#[derive(Default)]
pub(super) struct Rows {
    pub operations: Vec<Entry>,
}

#[cfg(feature = "server")]
#[derive(Default)]
pub(super) struct CheckRequest {
    pub problem: Problem,
    pub schedule: Rows,
    pub options: CheckOptions,
}

/// Of a request's options, the one that decides what a schedule must hold.
#[cfg(feature = "server")]
#[derive(Default)]
pub(super) struct CheckOptions {
    pub on_invalid: Option<OnInvalid>,
}

#[cfg(feature = "server")]
record!(CheckOptions {
    required: [],
    defaulted: [],
    optional: [on_invalid],
    skipped: &["time_limit_s", "threads", "seed", "gap_limit", "work_limit", "algorithm"],
});
#[cfg(feature = "server")]
record!(CheckRequest {
    required: [problem, schedule],
    defaulted: [options],
    optional: [],
    skipped: &["name", "hint", "priority", "callback_url", "labels", "keep", "meta"],
});
record!(Rows { required: [operations], defaulted: [], optional: [], skipped: REST_OF_SCHEDULE });
record!(Request {
    required: [problem],
    defaulted: [options, labels],
    optional: [name, hint, priority, callback_url, keep, meta],
});
record!(Options {
    required: [],
    defaulted: [],
    optional: [time_limit_s, threads, seed, gap_limit, work_limit, algorithm, on_invalid],
});
record!(Hint { required: [], defaulted: [operations], optional: [job], skipped: REST_OF_SCHEDULE });
record!(Entry counts as Row {
    required: [order, operation],
    defaulted: [assigned, changeovers],
    optional: [start, end, mode, start_at, end_at],
    skipped: REST_OF_ROW,
});
record!(Changeover {
    required: [resource],
    defaulted: [],
    optional: [start, end, start_at, end_at],
    skipped: REST_OF_CHANGEOVER,
});
record!(Problem {
    required: [orders],
    defaulted: [resources, precedences, calendars, groups, materials, moves],
    optional: [time, not_before, freeze_until, objective],
});
record!(Objective {
    required: [],
    defaulted: [],
    optional: [
        makespan,
        total_tardiness,
        tardy_orders,
        max_tardiness,
        total_flow_time,
        total_earliness,
        total_lead_time,
        total_setup_time,
        total_cost,
        total_shift,
        moved_operations
    ],
    text: named_goal,
});
record!(TimeBase { required: [unit], defaulted: [], optional: [start, zone, wall_clock] });
record!(Calendar { required: [id, shifts], defaulted: [closed, open], optional: [cycle] });
record!(Opening { required: [from, to], defaulted: [], optional: [capacity] });
record!(Cycle { required: [start, days], defaulted: [], optional: [] });
record!(Shift { required: [from, to], defaulted: [days, cycle_days], optional: [capacity] });
record!(Resource counts as Resource {
    required: [id],
    defaulted: [capacity_windows, breaks, setups, setup_demands],
    optional: [capacity, calendar, default_setup, initial_family, held_in_setup, blocking, batch, efficiency, cost_rate,
        meta],
});
record!(CapacityWindow { required: [from, to, capacity], defaulted: [], optional: [] });
record!(Break { required: [from, to], defaulted: [], optional: [] });
record!(Setup { required: [from, to, duration], defaulted: [], optional: [] });
record!(Group counts as Resource { required: [id, members], defaulted: [], optional: [sticky] });
record!(Material { required: [id], defaulted: [supplies], optional: [stock] });
record!(Supply { required: [at, amount], defaulted: [], optional: [] });
record!(Move { required: [duration], defaulted: [], optional: [from, to] });
record!(Order counts as Order {
    required: [id, operations],
    defaulted: [],
    optional: [chained, release, due, deadline, weight, meta],
    boxed details as OrderDetails: { defaulted: [], optional: [quantity, same_mode, reject_cost, earliness_weight, fault] },
    then: keep_faults_in_order,
});
record!(Operation counts as Operation {
    required: [id],
    defaulted: [demands, modes],
    optional: [duration, family, pausable, min_wait, max_wait, earliest_start, latest_end, fixed, meta],
    boxed details as OperationDetails: {
        defaulted: [setup, consumes, produces],
        optional: [quantity, per_piece, transfer_lots, wait_calendar, planned],
    },
    then: report_missing_durations,
});
record!(Mode counts as Mode {
    required: [id],
    defaulted: [duration, demands],
    optional: [],
    boxed details as ModeDetails: { defaulted: [consumes, produces], optional: [per_piece, setup, cost, meta] },
    then: note_missing_duration,
});
record!(Fixed { required: [start], defaulted: [assigned], optional: [end, mode, started, remaining] });
record!(Planned { required: [start], defaulted: [assigned], optional: [setup_start, mode] });
record!(Precedence counts as Precedence {
    required: [from, to],
    defaulted: [],
    optional: [kind as "type", min_lag, max_lag, calendar],
});
record!(Reference { required: [order], defaulted: [], optional: [operation] });

impl Compound for Closure {
    const EXPECTED: &'static str = "a date, or an object with `from` and `to`";

    fn from_text(_: &mut Reader, text: &str) -> Option<Self> {
        Some(Self::Date(text.to_owned()))
    }

    fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, object: A) -> Result<Option<Self>, A::Error> {
        Ok(Break::from_object(reader, object)?.map(Self::Span))
    }
}

/// An order that may be skipped takes its first fault along, so that the stored request still says why.
fn keep_faults_in_order(reader: &mut Reader, order: &mut Order, _: impl Fn(&str) -> bool) {
    if let Some(fault) = reader.take_tolerated_faults().into_iter().next() {
        order.details.fault = Some(fault.to_string());
    }
}

fn named_goal(reader: &mut Reader, name: &str) -> Option<Objective> {
    let goal = Objective::named(name);
    if goal.is_none() {
        reader.expected(format_args!("an object of weights or \"on-time\", not the text {}", Quoted(name)));
    }
    goal
}

/// An operation's `per_piece` may follow its modes, so only the operation can tell which of them lack a duration.
fn note_missing_duration(reader: &mut Reader, _: &Mode, is_given: impl Fn(&str) -> bool) {
    if !is_given("duration") && !is_given("per_piece") {
        reader.modes_without_work.extend(reader.index());
    }
}

fn report_missing_durations(reader: &mut Reader, _: &Operation, is_given: impl Fn(&str) -> bool) {
    if reader.modes_without_work.is_empty() {
        return;
    }
    for mode in std::mem::take(&mut reader.modes_without_work).into_iter().filter(|_| !is_given("per_piece")) {
        let report = |reader: &mut Reader| reader.fault(Some("duration"), "`duration` is missing");
        reader.at(Step::Field("modes"), |reader| reader.at(Step::Index(mode), report));
    }
}
