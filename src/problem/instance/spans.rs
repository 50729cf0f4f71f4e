//! Sets of half-open spans.

use super::Time;

pub(crate) type Span = (Time, Time);

/// The union: sorted, and neither touching nor empty.
pub(crate) fn merged<T: Copy + Ord>(spans: Vec<(T, T)>) -> Vec<(T, T)> {
    joined(spans, |end, next| next <= end)
}

/// The union, with the gaps of up to `tolerance` ticks filled in.
pub(crate) fn bridged(spans: Vec<Span>, tolerance: Time) -> Vec<Span> {
    joined(spans, |end, next| next - end <= tolerance)
}

fn joined<T: Copy + Ord>(mut spans: Vec<(T, T)>, is_near: impl Fn(T, T) -> bool) -> Vec<(T, T)> {
    spans.retain(|(from, to)| from < to);
    // The stable sort merges lists that are already sorted in linear time.
    spans.sort();
    spans.dedup_by(|next, last| {
        let joins = is_near(last.1, next.0);
        if joins {
            last.1 = last.1.max(next.1);
        }
        joins
    });
    spans
}

/// Those of the merged spans that overlap another, uncut.
pub(crate) fn overlapping(spans: &[Span], (from, to): Span) -> &[Span] {
    let later = &spans[spans.partition_point(|&(_, ends)| ends <= from)..];
    // Most work meets no break or one, which spares it a second search of the whole list.
    let near = if later.get(1).is_some_and(|&(begins, _)| begins >= to) { &later[..1] } else { later };
    &near[..near.partition_point(|&(begins, _)| begins < to)]
}

/// The parts of the merged spans that lie within another.
pub(crate) fn clipped(spans: &[Span], within: Span) -> impl Iterator<Item = Span> {
    overlapping(spans, within).iter().map(move |&(from, to)| (from.max(within.0), to.min(within.1)))
}

/// Whether one of the merged spans holds all of another.
pub(crate) fn covers(spans: &[Span], (from, to): Span) -> bool {
    spans.get(spans.partition_point(|&(_, ends)| ends < to)).is_some_and(|&(begins, _)| begins <= from)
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
