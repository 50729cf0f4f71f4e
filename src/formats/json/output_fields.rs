//! What takt writes and does not read, so that its output can be fed back as it is.

use crate::schedule::{Schedule, ScheduledChangeover, ScheduledOperation};

/// The names of a document's other fields. A field that is in neither list does not compile.
macro_rules! rest_of {
    ($name:ident { read: [$($read:ident),*], rest: [$($rest:ident),*] }) => {{
        const _: fn($name) = |$name { $($read: _,)* $($rest: _,)* }| {};
        &[$(stringify!($rest)),*]
    }};
}

pub(super) const REST_OF_SCHEDULE: &[&str] = rest_of!(Schedule {
    read: [operations],
    rest: [
        name,
        outcome,
        stop_reason,
        objective,
        makespan,
        lower_bound,
        gap,
        terms,
        weights,
        time,
        orders,
        resources,
        materials,
        skipped,
        conflict,
        warnings,
        meta
    ]
});

pub(super) const REST_OF_ROW: &[&str] = rest_of!(ScheduledOperation {
    read: [order, operation, mode, assigned, start, end, start_at, end_at, changeovers],
    rest: [
        demands,
        held_until,
        held_until_at,
        quantity,
        family,
        setup,
        setup_start,
        setup_start_at,
        pauses,
        segments,
        planned,
        mode_meta,
        meta
    ]
});

pub(super) const REST_OF_CHANGEOVER: &[&str] =
    rest_of!(ScheduledChangeover { read: [resource, start, end, start_at, end_at], rest: [demands] });
