//! An explanation and a promise as text, for reading.

use std::io::{self, Write};

use super::terminal::printable;
use crate::problem::Clock;
use crate::schedule::{Explanation, Promise};

pub(crate) fn write_explanation(explanation: &Explanation, clock: &Clock, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", printable(&explanation.message))?;
    let causes = explanation.causes.as_deref().unwrap_or_default();
    let lengths: Vec<_> = causes.iter().map(|cause| clock.show_elapsed(cause.ticks)).collect();
    let width = lengths.iter().map(String::len).max().unwrap_or(0);
    for (cause, length) in causes.iter().zip(lengths) {
        writeln!(out, "  {length:>width$}  {}", printable(&cause.to_string()))?;
    }
    Ok(())
}

pub(crate) fn write_promise(promise: &Promise, clock: &Clock, out: &mut dyn Write) -> io::Result<()> {
    let mut rows = promise.operations.iter().peekable();
    for order in &promise.orders {
        let late = order.tardiness.filter(|&ticks| ticks > 0);
        let late = late.map(|ticks| format!(", {} late", clock.show_elapsed(ticks))).unwrap_or_default();
        let end = order.end.map(|end| format!("Order {:?} can end at {}{late}.", order.id, clock.show(end)));
        writeln!(out, "{}", printable(end.as_ref().or(order.message.as_ref()).map_or("", String::as_str)))?;
        while let Some(row) = rows.next_if(|row| row.order == order.id) {
            let held = row.demands.iter().map(|(resource, _)| resource.as_str()).collect::<Vec<_>>().join(", ");
            let line = format!("{} to {}  {}  {held}", clock.show(row.start), clock.show(row.end), row.operation);
            writeln!(out, "  {}", printable(line.trim_end()))?;
        }
    }
    Ok(())
}
