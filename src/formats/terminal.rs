//! A schedule as aligned text.

use std::borrow::Cow;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::export::{Loads, cells, wording};
use super::tables::ColumnUse;
use crate::problem::Clock;
use crate::schedule::{Outcome, Schedule, ScheduledOperation, StopReason};
use crate::solver::Statistics;

/// One long id widens its own row, not the whole column.
const WIDEST_COLUMN: usize = 40;

/// Text that cannot move the cursor, change colours or reorder a line.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |letter: char| letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars()
        .map(|letter| if is_unsafe(letter) { letter.escape_default().to_string() } else { letter.into() })
        .collect()
}

/// The goal and the key figures, and last how good the schedule is, or why there is none.
pub(crate) fn summary(schedule: &Schedule) -> String {
    let figures = wording::key_figures(schedule);
    // Where the makespan is all there is, the verdict names it.
    let is_plain = figures.is_empty() && schedule.objective == schedule.makespan;
    let goal = wording::goal(schedule).filter(|_| !is_plain).map(|goal| ("Goal", goal));
    let lines = goal
        .into_iter()
        .chain(figures)
        .map(|(name, value)| format!("{}: {}\n", name.to_lowercase(), printable(&value)));
    lines.chain([verdict(schedule)]).collect()
}

fn verdict(schedule: &Schedule) -> String {
    let stopped = match schedule.stop_reason {
        Some(StopReason::TimeLimit) => "; stopped at the time limit",
        Some(StopReason::GapLimit) => "; stopped at the gap limit",
        Some(StopReason::WorkLimit) => "; stopped at the work limit",
        Some(StopReason::Cancelled) => "; cancelled",
        Some(StopReason::Proved) | None => "",
    };
    let (objective, makespan) = (schedule.objective.unwrap_or(0), schedule.makespan.unwrap_or(0));
    let clock = Clock::of(schedule.time.as_ref());
    let mut value = format!("makespan {}", clock.show_length(makespan));
    if objective != makespan {
        value = format!("objective {objective}, {value}");
    }
    match schedule.outcome {
        Outcome::Optimal => format!("optimal: {value}; proved best"),
        Outcome::Feasible => match (wording::telling_gap(schedule), schedule.lower_bound.unwrap_or(0)) {
            (Some(percent), bound) => {
                format!("feasible: {value}; at most {percent:.1} % from the best possible (bound {bound}){stopped}")
            }
            (None, _) => format!("feasible: {value}; not proved best{stopped}"),
        },
        Outcome::Infeasible => {
            let limits = schedule.conflict.iter().map(|limit| format!("\n  {}", printable(&limit.to_string())));
            let verdict =
                if schedule.conflict.len() == 1 { "this limit cannot be met" } else { "these limits cannot all hold" };
            format!("infeasible: {verdict}{}", limits.collect::<String>())
        }
        Outcome::Unknown => format!("unknown: no schedule was found, though one may exist{stopped}"),
    }
}

pub(super) fn write(schedule: &Schedule, out: &mut impl Write) -> io::Result<()> {
    let clock = Clock::of(schedule.time.as_ref());
    let time = |tick: i64| if clock.has_dates() { clock.show(tick) } else { tick.to_string() };
    let due = |tick: i64| if clock.has_dates() { clock.show_limit(tick) } else { tick.to_string() };
    let text = |text: &str| printable(text).into_owned();
    let is_tick = !clock.has_dates();

    let mut rows: Vec<&ScheduledOperation> = schedule.rows().iter().collect();
    rows.sort_by_key(|row| (row.start, row.end));
    let columns = [
        ("start", is_tick),
        ("end", is_tick),
        ("order", false),
        ("operation", false),
        ("mode", false),
        ("quantity", true),
        ("setup", true),
        ("setup start", is_tick),
        ("held until", is_tick),
        ("load", false),
        ("resources", false),
        ("assigned", false),
        ("changeovers", false),
    ];
    let loads = Loads::of(schedule);
    table(out, columns, &rows, |row| {
        let held = row
            .demands
            .iter()
            .map(|(id, amount)| if amount == 1 { text(id) } else { format!("{} ×{amount}", text(id)) });
        [
            time(row.start),
            time(row.end),
            text(&row.order),
            text(&row.operation),
            row.mode.as_deref().map(text).unwrap_or_default(),
            row.quantity.as_ref().map(ToString::to_string).unwrap_or_default(),
            row.setup.map(|setup| setup.to_string()).unwrap_or_default(),
            row.setup_start.map(time).unwrap_or_default(),
            row.held_until.map(time).unwrap_or_default(),
            text(&loads.name(row).unwrap_or_default()),
            held.collect::<Vec<_>>().join(", "),
            text(&cells::members(row)),
            text(&cells::changeovers_in_words(row, time)),
        ]
    })?;
    if schedule.orders.iter().any(|order| order.due.is_some() || order.rejected) {
        let columns = [("order", false), ("end", is_tick), ("due", is_tick), ("late by", true)];
        table(out, columns, &schedule.orders, |order| {
            let late = order.tardiness.filter(|&late| late > 0).map(|late| clock.show_length(late));
            let end = if order.rejected { "left out".to_owned() } else { time(order.end) };
            [text(&order.id), end, order.due.map(due).unwrap_or_default(), late.unwrap_or_default()]
        })?;
    }
    table(out, [("skipped", false), ("why", false)], &schedule.skipped, |order| {
        [text(&order.id), text(&order.message)]
    })?;
    let columns = [("resource", false), ("busy", true), ("in setups", true), ("blocked", true), ("unfilled", true)];
    table(out, columns, &schedule.resources, |resource| {
        let percent = |share: Option<f64>| share.map(|share| format!("{:.0} %", share * 100.0)).unwrap_or_default();
        [
            text(&resource.id),
            percent(Some(resource.load())),
            percent(resource.setup_share),
            percent(resource.blocked_share),
            percent(resource.unfilled_share),
        ]
    })?;
    table(out, [("material", false), ("lowest", true), ("final", true)], &schedule.materials, |material| {
        [text(&material.id), material.lowest.to_string(), material.final_level.to_string()]
    })?;
    writeln!(out, "{}", summary(schedule))
}

/// What each search did, summed over the threads.
pub(crate) fn write_statistics(statistics: &Statistics, out: &mut impl Write) -> io::Result<()> {
    let columns = [("search", false), ("seconds", true), ("steps", true), ("improvements", true)];
    table(out, columns, &statistics.searches(), |(name, effort)| {
        let seconds = format!("{:.3}", effort.time.as_secs_f64());
        [name.clone(), seconds, effort.steps.to_string(), effort.improvements.to_string()]
    })
}

/// How each column of a table was read.
pub(crate) fn write_columns(columns: &[ColumnUse], out: &mut impl Write) -> io::Result<()> {
    if columns.is_empty() {
        return writeln!(out, "The input is no table, and has no columns.");
    }
    let text = |text: &str| printable(text).into_owned();
    let titles = ["file", "sheet", "column", "header", "read as"].map(|title| (title, false));
    table(out, titles, columns, |column| {
        let unit = column.unit.map(|unit| format!(", in {}s", unit.name())).unwrap_or_default();
        let meaning = match (column.read_as, column.carried) {
            (Some(name), false) => format!("{name}{unit}"),
            (Some(name), true) => format!("{name}{unit}, and carried along"),
            (None, true) => "only carried along".to_owned(),
            (None, false) => "left out".to_owned(),
        };
        let [file, sheet] = [&column.file, &column.sheet].map(|name| name.as_deref().map(text).unwrap_or_default());
        [file, sheet, column.column.clone(), text(&column.header), meaning]
    })
}

/// `columns` are titles, and whether each is aligned to the right. Empty columns are left out.
fn table<T, const N: usize>(
    out: &mut impl Write,
    columns: [(&str, bool); N],
    rows: &[T],
    cells: impl Fn(&T) -> [String; N],
) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let mut widths = [0; N];
    for row in rows {
        for ((width, cell), (title, _)) in
            widths.iter_mut().zip(cells(row)).zip(columns).filter(|((_, cell), _)| !cell.is_empty())
        {
            *width = cell.width().clamp(title.len(), WIDEST_COLUMN).max(*width);
        }
    }
    let titles = columns.map(|(title, _)| title.to_owned());
    let mut line = String::new();
    for cells in std::iter::once(titles).chain(rows.iter().map(&cells)) {
        line.clear();
        for ((cell, width), (_, is_right)) in cells.iter().zip(widths).zip(columns).filter(|((_, width), _)| *width > 0)
        {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            line.extend(if is_right { [&padding, cell, "  "] } else { [cell, &padding, "  "] });
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    writeln!(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_is_said_only_where_it_is_small() {
        let told = |gap: f64| {
            let document = format!(
                r#"{{"outcome": "feasible", "objective": 900, "makespan": 9, "lower_bound": 1, "gap": {gap},
                    "weights": {{"makespan": 1, "total_tardiness": 100}}}}"#
            );
            summary(&serde_json::from_str(&document).unwrap())
        };
        let goal =
            "goal: orders on time, then the earliest finish (on-time)\nfeasible: objective 900, makespan 9 ticks";
        assert_eq!(told(0.644), format!("{goal}; not proved best"));
        assert_eq!(told(0.008), format!("{goal}; at most 0.8 % from the best possible (bound 1)"));
    }
}
