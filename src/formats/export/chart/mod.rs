//! The schedule as a self-contained SVG Gantt chart, made to be printed: resources above, orders below.

mod axis;
mod layout;
mod shapes;

use std::io::{self, Write};

use maud::{Markup, html};

use self::axis::{Axis, Mark};
use self::layout::{Bar, Layout, MOST_ORDER_ROWS, Row, without};
use self::shapes::*;
use super::queues::Loads;
use super::{cells, meta, wording};
use crate::problem::Clock;
use crate::schedule::{Interval, Schedule};

// Sizes, in pixels.
const WIDTH: f64 = 1800.0;
const MARGIN: f64 = 28.0;
const HEADING: f64 = 76.0;
const AXIS: f64 = 52.0;
const LANE: f64 = 22.0;
const ROW_PADDING: f64 = 3.0;
const LABEL_SIZE: f64 = 11.0;
const SMALL_SIZE: f64 = 9.0;
/// A gap of fewer pixels cannot be seen.
const HAIR: f64 = 0.3;
/// Past this many operations, a lane only shows when it is busy, so that the file still opens.
const MOST_BARS: usize = 20_000;
/// Of an order's `meta` in a bar's title, in bytes.
const LONGEST_NOTE: usize = 200;
/// Each takes a line below the chart.
const MOST_MATERIALS: usize = 60;

pub(crate) fn svg(schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
    let clock = Clock::of(schedule.time.as_ref());
    let (body, bottom) = if schedule.rows().is_empty() { (html! {}, HEADING) } else { panels(schedule, &clock) };
    let (notes, height) = notes(schedule, bottom);
    let finish = schedule.makespan.map(|end| {
        format!(
            "All done {}{}",
            if clock.has_dates() { "on " } else { "after " },
            wording::instant(end, schedule, &clock)
        )
    });
    let zone = schedule.time.as_ref().and_then(|time| time.zone.clone());
    let facts: Vec<_> = [finish, wording::punctuality(schedule), Some(wording::quality(schedule)), zone]
        .into_iter()
        .flatten()
        .collect();
    let title = shortened(wording::title(schedule), 24.0, WIDTH / 2.0);
    let chart = html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (height) } width=(WIDTH) height=(height)
            role="img" font-family="Inter, 'Segoe UI', Helvetica, Arial, sans-serif" font-size="12" fill=(INK) {
            title { (title) }
            defs { (hatching()) }
            (block("#fff", (0.0, WIDTH), 0.0, height))
            text x=(MARGIN) y="42" font-size="24" font-weight="700" { (title) }
            text x=(MARGIN) y="65" font-size="14" fill=(MUTED) { (legible(&facts.join("\u{2002}·\u{2002}"))) }
            (body) (notes)
        }
    };
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", chart.into_string())
}

/// What no bar shows: a conflict, the orders that are not planned, and the materials. Returns the chart's height too.
fn notes(schedule: &Schedule, top: f64) -> (Markup, f64) {
    let conflict = schedule.conflict.iter().map(|limit| limit.message.clone());
    let omissions = wording::omissions(schedule).map(|(name, orders)| format!("{name}: {orders}"));
    let levels = schedule.materials.iter().take(MOST_MATERIALS).map(|material| {
        format!("{}: lowest level {}, final level {}", material.id, material.lowest, material.final_level)
    });
    let more = schedule.materials.len().checked_sub(MOST_MATERIALS).filter(|&more| more > 0);
    let notes: Vec<_> =
        conflict.chain(omissions).chain(levels).chain(more.map(|more| format!("{more} more materials"))).collect();
    let y = |index: usize| top + LANE * index as f64;
    let lines = html! {
        @for (index, note) in notes.iter().enumerate() {
            text x=(MARGIN) y=(y(index + 1)) font-size="13" { "• " (shortened(note, 12.0, WIDTH - 2.0 * MARGIN)) }
        }
    };
    (lines, y(notes.len()) + MARGIN)
}

fn panels(schedule: &Schedule, clock: &Clock) -> (Markup, f64) {
    let layout = Layout::new(schedule);
    let (resources, orders) = (layout.by_resource(), layout.by_order());
    let widths =
        resources.iter().chain(&orders).map(|row| text_width(row.title, 13.0) + text_width(&row.note, LABEL_SIZE));
    let left = MARGIN + (widths.fold(90.0, f64::max) + 24.0).min(300.0).round();
    let first = resources.iter().flat_map(|row| &row.lanes).flatten().map(|bar| bar.from).min().unwrap_or(0);
    let last = schedule.rows().iter().map(|row| row.end).max().unwrap_or(0).max(first + 1);
    let air = (last - first) / 100;
    let axis = Axis { from: if first == 0 { 0 } else { first - air }, to: last + air, left, right: WIDTH - MARGIN };
    let chart = Chart { marks: axis.marks(schedule, clock), axis, schedule, clock, loads: Loads::of(schedule) };

    let (upper, middle) = chart.panel("Resources, load", &resources, HEADING);
    let name = if orders.len() < schedule.orders.iter().filter(|order| !order.rejected).count() {
        "Latest orders"
    } else {
        "Orders"
    };
    let (lower, bottom) = if orders.is_empty() { (html! {}, middle) } else { chart.panel(name, &orders, middle + 8.0) };
    let blocks = schedule.resources.iter().any(|resource| resource.blocking);
    (html! { (upper) (lower) (legend(WIDTH - MARGIN, 62.0, blocks)) }, bottom)
}

struct Chart<'a> {
    schedule: &'a Schedule,
    clock: &'a Clock,
    axis: Axis,
    marks: Vec<Mark>,
    loads: Loads<'a>,
}

impl Chart<'_> {
    /// Returns the panel and its lower edge.
    fn panel(&self, name: &str, rows: &[Row<'_>], top: f64) -> (Markup, f64) {
        let height = |row: &Row| row.lanes.len().max(1) as f64 * LANE + 2.0 * ROW_PADDING;
        let tops: Vec<_> =
            rows.iter().scan(top + AXIS, |y, row| Some(std::mem::replace(y, *y + height(row)))).collect();
        let bottom = top + AXIS + rows.iter().map(height).sum::<f64>();
        let has_minor = self.marks.iter().any(|mark| !mark.is_major);
        let panel = html! {
            text x=(MARGIN) y=(top + AXIS - 9.0) font-size="13" fill=(MUTED) { (name) }
            @for (row, &y) in rows.iter().zip(&tops) {
                @for stretch in self.axis.stretches(row.breaks.iter().copied(), HAIR) { (block(CLOSED, stretch, y, height(row))) }
            }
            @for mark in self.marks.iter().filter(|mark| !mark.is_major).chain(self.marks.iter().filter(|mark| mark.is_major)) {
                @let x = self.axis.x(mark.tick);
                @let y = top + AXIS - if mark.is_major && has_minor { 36.0 } else { 20.0 };
                (block(if mark.is_major { LINE } else { GRID }, (x, 1.0), y, bottom - y))
                @if x + text_width(&mark.label, 12.0) < WIDTH - 8.0 {
                    @if mark.is_major { text x=(x + 5.0) y=(y + 12.0) font-weight="700" { (mark.label) } }
                    @else { text x=(x + 5.0) y=(y + 12.0) font-size=(LABEL_SIZE) fill=(MUTED) { (mark.label) } }
                }
            }
            (block(MUTED, (MARGIN, WIDTH - 2.0 * MARGIN), top + AXIS - 1.0, 1.0))
            @for (row, &y) in rows.iter().zip(&tops) { (self.row(row, y, height(row))) }
        };
        (panel, bottom)
    }

    fn row(&self, row: &Row<'_>, top: f64, height: f64) -> Markup {
        let baseline = top + ROW_PADDING + 15.5;
        let room = self.axis.left - MARGIN - text_width(&row.note, LABEL_SIZE) - 16.0;
        let due = row.order.and_then(|order| Some((order.due?, order.end)));
        html! {
            (block(LINE, (MARGIN, WIDTH - 2.0 * MARGIN), top + height - 1.0, 1.0))
            text x=(MARGIN) y=(baseline) font-size="13" font-weight="600" { (shortened(row.title, 13.0, room)) }
            @if !row.note.is_empty() {
                text x=(self.axis.left - 8.0) y=(baseline) font-size=(LABEL_SIZE) text-anchor="end"
                    fill=(if row.order.is_some() { LATE } else { MUTED }) { (row.note) }
            }
            @for (index, lane) in row.lanes.iter().enumerate() {
                (self.lane(lane, row, top + ROW_PADDING + index as f64 * LANE + 0.5))
            }
            @if let Some((due, _)) = due.filter(|&(due, end)| due > self.axis.to && self.axis.x(end) < WIDTH - 220.0) {
                text x=(self.axis.right) y=(baseline) font-size=(LABEL_SIZE) text-anchor="end" fill=(MUTED) {
                    "due " (wording::limit(due, self.schedule, self.clock)) " ›"
                }
            }
            @if let Some((due, end)) = due.filter(|&(due, _)| due <= self.axis.to) {
                @for stretch in self.axis.stretches([Interval { from: due, to: end }], HAIR) { (block(LATE, stretch, top + height - 3.0, 2.0)) }
                (diamond(self.axis.x(due), top + if end > due { height - 4.0 } else { height / 2.0 }, end > due))
            }
        }
    }

    fn lane(&self, lane: &[Bar<'_>], row: &Row<'_>, top: f64) -> Markup {
        if self.schedule.rows().len() <= MOST_BARS || row.order.is_some() && lane.len() <= MOST_BARS / MOST_ORDER_ROWS {
            return html! { @for bar in lane { (if bar.is_changeover { self.changeover(bar, row, top) } else { self.bar(bar, row, top) }) } };
        }
        let span = |bar: &Bar| Interval { from: bar.span.0, to: bar.until };
        let outline = |bars: &mut dyn Iterator<Item = &Bar>| -> String {
            self.axis
                .stretches(bars.map(span), 2.0)
                .iter()
                .map(|(x, width)| format!("M{x} 0h{}", width.max(1.0)))
                .collect()
        };
        let late = outline(&mut lane.iter().filter(|bar| bar.order.tardiness > Some(0)));
        html! {
            path transform={ "translate(0 " (top + 10.0) ")" } stroke=(BARS[0]) stroke-width="20" d=(outline(&mut lane.iter())) {}
            path transform={ "translate(0 " (top + 18.0) ")" } stroke=(LATE) stroke-width="4" d=(late) {}
        }
    }

    /// All that its row says, for the pointer to show.
    fn title(&self, bar: &Bar<'_>) -> Markup {
        let (operation, show) = (bar.operation, |tick| wording::instant(tick, self.schedule, self.clock));
        // It is repeated on each of the order's bars.
        let about = bar.order.meta.as_ref().map(meta::in_words).unwrap_or_default();
        let parts = [
            format!(
                "{} · {}: {} to {}",
                operation.order,
                operation.operation,
                show(operation.start),
                show(operation.end)
            ),
            cells::held(operation, None),
            cells::details(operation, self.loads.name(operation), show),
            about[..about.floor_char_boundary(LONGEST_NOTE)].to_owned(),
        ];
        html! { title { (legible(&parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; "))) } }
    }

    fn changeover(&self, bar: &Bar<'_>, row: &Row<'_>, top: f64) -> Markup {
        let stretch = self.axis.stretches(without(bar.span.0, bar.span.1, row.breaks), HAIR);
        html! {
            @for (x, width) in stretch {
                @let label = shortened(&bar.label, SMALL_SIZE, width - 3.0);
                g {
                    (self.title(bar))
                    (block(BARS[bar.rank % BARS.len()], (x, width.max(1.0)), top, LANE - 2.0))
                    (block(HATCHING, (x, width.max(1.0)), top + LANE - 7.0, 5.0))
                    @if label == bar.label || label.chars().count() > 2 {
                        text x=((x + width / 2.0).round()) y=(top + 12.0) font-size=(SMALL_SIZE) text-anchor="middle" { (label) }
                    }
                }
            }
        }
    }

    fn bar(&self, bar: &Bar<'_>, row: &Row<'_>, top: f64) -> Markup {
        let (operation, height) = (bar.operation, LANE - 2.0);
        let colour = BARS[bar.rank % BARS.len()];
        // In an order's own row, only the work that ends after the due date is marked.
        let late = bar.order.tardiness > Some(0) && (row.order.is_none() || Some(operation.end) > bar.order.due);
        let mut pieces = self.axis.stretches(without(operation.start, operation.end, &operation.pauses), HAIR);
        if pieces.is_empty() {
            pieces.push((self.axis.x(operation.start), 2.0));
        }
        let (left, width) = pieces.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let mark = if late { "! " } else { "" };
        let roomy = [format!("{mark}{} · {}", bar.label, operation.operation), format!("{mark}{}", bar.label)];
        let (label, size) = match roomy.into_iter().find(|label| text_width(label, LABEL_SIZE) <= width - 8.0) {
            Some(label) => (legible(&label), LABEL_SIZE),
            // Orders tend to differ at the end of their ids, and resources at the beginning.
            None if row.order.is_none() => (shortened_in_front(&bar.label, SMALL_SIZE, width - 3.0), SMALL_SIZE),
            None => (shortened(&bar.label, SMALL_SIZE, width - 3.0), SMALL_SIZE),
        };
        html! {
            g {
                (self.title(bar))
                @for stretch in self.axis.stretches(without(bar.from, bar.set_up, row.breaks), HAIR) { (block(HATCHING, stretch, top + 3.0, height - 6.0)) }
                @for stretch in self.axis.stretches(without(operation.end, bar.until, &[]), HAIR) { (blocked(colour, stretch, top + 3.0, height - 6.0)) }
                @for (x, width) in self.axis.stretches(operation.pauses.iter().copied(), HAIR) {
                    (block(colour, (x - 1.0, width + 1.0), top + height / 2.0 - 1.5, 3.0))
                }
                @for &(x, width) in &pieces {
                    @if width < 6.0 {
                        (block(colour, (x, width.max(1.0)), top, height))
                        @if late { (block(LATE, (x, width.max(1.0)), top + height - 4.0, 4.0)) }
                    } @else if late {
                        rect x=(x + 1.0) y=(top + 1.0) width={ (format!("{:.1}", width - 3.0)) } height=(height - 2.0) rx="2" fill=(colour) stroke=(LATE) stroke-width="2" {}
                    } @else {
                        rect x=(x) y=(top) width={ (format!("{:.1}", width - 1.0)) } height=(height) rx="3" fill=(colour) {}
                    }
                }
                @if label == bar.label || label.chars().count() > 2 {
                    text x=((left + width / 2.0 - 0.5).round()) y=(top + 14.0) font-size=(size) text-anchor="middle" { (label) }
                }
            }
        }
    }
}
