//! Sets of half-open spans.

use crate::problem::instance::Time;

pub(crate) type Span = (Time, Time);

/// The union: sorted, and neither touching nor empty.
pub(crate) fn merged<T: Copy + Ord>(mut spans: Vec<(T, T)>) -> Vec<(T, T)> {
    spans.retain(|(from, to)| from < to);
    spans.sort_unstable();
    spans.dedup_by(|next, last| {
        let joins = next.0 <= last.1;
        if joins {
            last.1 = last.1.max(next.1);
        }
        joins
    });
    spans
}

/// What merged spans leave uncovered of `within`.
pub(crate) fn complement<T: Copy + Ord>(spans: &[(T, T)], within: (T, T)) -> Vec<(T, T)> {
    let (mut cursor, until) = within;
    let mut gaps = Vec::new();
    let first = spans.partition_point(|&(_, to)| to <= cursor);
    for &(from, to) in spans[first..].iter().take_while(|&&(from, _)| from < until) {
        if cursor < from {
            gaps.push((cursor, from));
        }
        cursor = to;
    }
    if cursor < until {
        gaps.push((cursor, until));
    }
    gaps
}
