//! Sorts a schedule into the chart's rows and lanes.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::formats::export::queues::{Task, queues};
use crate::formats::export::wording;
use crate::problem::Id;
use crate::schedule::{Interval, ResourceUse, Schedule, ScheduledOperation, ScheduledOrder};

/// With more orders than this, only the latest get a row of their own.
pub(super) const MOST_ORDER_ROWS: usize = 60;

pub(super) struct Row<'a> {
    pub title: &'a str,
    pub note: String,
    pub breaks: &'a [Interval],
    /// Where the row shows one order.
    pub order: Option<&'a ScheduledOrder>,
    /// No two bars of a lane overlap.
    pub lanes: Vec<Vec<Bar<'a>>>,
}

pub(super) struct Bar<'a> {
    pub operation: &'a ScheduledOperation,
    pub order: &'a ScheduledOrder,
    /// The order's place in the request, which picks the colour.
    pub rank: usize,
    pub label: String,
    /// Where its setup begins, or else its work.
    pub from: i64,
    /// Its work, or its changeover where the row is the setter's.
    pub span: (i64, i64),
    pub is_changeover: bool,
    /// Where it stops blocking, or else where its work ends.
    pub until: i64,
    /// Where its setup is over. Only a setter's may be before its work begins.
    pub set_up: i64,
}

pub(super) struct Layout<'a> {
    schedule: &'a Schedule,
    ranks: HashMap<&'a Id, usize>,
    /// When every resource that ever closes is closed.
    closed: Vec<Interval>,
}

impl<'a> Layout<'a> {
    pub fn new(schedule: &'a Schedule) -> Self {
        let breaks = schedule.resources.iter().map(|resource| resource.breaks.clone()).filter(|all| !all.is_empty());
        let common = |closed: Vec<Interval>, breaks: Vec<Interval>| {
            let open = without(i64::MIN, i64::MAX, &breaks);
            closed.iter().flat_map(|span| without(span.from, span.to, &open)).collect()
        };
        let ranks = schedule.orders.iter().map(|order| &order.id).zip(0..).collect();
        Self { schedule, ranks, closed: breaks.reduce(common).unwrap_or_default() }
    }

    fn bar(&self, task: Task<'a>, label: String) -> Option<Bar<'a>> {
        let (rank, span) = (*self.ranks.get(&task.row.order)?, task.span());
        let (order, is_changeover) = (&self.schedule.orders[rank], task.changeover.is_some());
        let (from, until) = span;
        Some(Bar { operation: task.row, order, rank, label, from, span, is_changeover, until, set_up: from })
    }

    /// On a resource that setters set up, only the row that has the changeover shows it.
    fn bar_on(&self, resource: &ResourceUse, has_setters: bool, task: Task<'a>) -> Option<Bar<'a>> {
        let Task { row, changeover, amount } = task;
        if let Some(changeover) = changeover {
            return self.bar(task, changeover.resource.to_string());
        }
        let bar =
            self.bar(task, if amount > 1 { format!("{} ×{amount}", row.order) } else { row.order.to_string() })?;
        let (from, set_up) = match row.changeovers.iter().find(|changeover| changeover.resource == resource.id) {
            Some(changeover) => (changeover.start, changeover.end),
            None if resource.held_in_setup => (row.setup_start.unwrap_or(row.start), row.start),
            None if resource.has_setups && !has_setters => (setup_start(row, &resource.breaks), row.start),
            None => (row.start, row.start),
        };
        Some(Bar { from, set_up, until: row.held_until.filter(|_| resource.blocking).unwrap_or(row.end), ..bar })
    }

    pub fn by_resource(&self) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        for (resource, queue) in self.schedule.resources.iter().zip(queues(self.schedule)) {
            let has_setters =
                queue.iter().flat_map(|task| &task.row.changeovers).any(|own| own.resource == resource.id);
            let bars = queue.into_iter().filter_map(|task| self.bar_on(resource, has_setters, task));
            let capacity = if resource.capacity > 1 { format!("×{} · ", resource.capacity) } else { String::new() };
            let note = format!("{capacity}{:.0} %", resource.load() * 100.0);
            rows.push(Row { title: &resource.id, note, breaks: &resource.breaks, order: None, lanes: pack(bars) });
        }
        let unheld = self.schedule.rows().iter().filter(|row| row.demands.is_empty());
        let lanes = pack(unheld.filter_map(|row| self.bar(Task::work(row), row.order.to_string())));
        if !lanes.is_empty() {
            rows.push(Row { title: "No resource", note: String::new(), breaks: &[], order: None, lanes });
        }
        rows
    }

    pub fn by_order(&self) -> Vec<Row<'_>> {
        let mut orders: Vec<_> = self.schedule.orders.iter().filter(|order| !order.rejected).collect();
        if orders.len() > MOST_ORDER_ROWS {
            orders.retain(|order| order.tardiness > Some(0));
            orders.sort_by_key(|order| Reverse(order.tardiness));
            orders.truncate(MOST_ORDER_ROWS);
        }
        let mut bars: HashMap<_, _> = orders.iter().map(|order| (&order.id, Vec::new())).collect();
        for row in self.schedule.rows() {
            if let Some(bars) = bars.get_mut(&row.order) {
                let label = row.demands.iter().next().map_or(&row.operation, |(resource, _)| resource);
                bars.extend(self.bar(Task::work(row), label.to_string()));
            }
        }
        let row = |order: &'a ScheduledOrder| {
            let late = order.tardiness.filter(|&ticks| ticks > 0);
            let note = late.map(|ticks| format!("+{}", wording::length(ticks, self.schedule))).unwrap_or_default();
            let lanes = pack(bars.remove(&order.id).into_iter().flatten());
            Row { title: &order.id, note, breaks: &self.closed, order: Some(order), lanes }
        };
        orders.into_iter().map(row).collect()
    }
}

/// A setup needs open time, so it is counted back from the work's start across any breaks.
fn setup_start(row: &ScheduledOperation, breaks: &[Interval]) -> i64 {
    let Some(setup) = row.setup.filter(|&setup| setup > 0) else { return row.start };
    let mut from = row.start.saturating_sub(setup);
    for closed in breaks[..breaks.partition_point(|closed| closed.from < row.start)].iter().rev() {
        if closed.to <= from {
            break;
        }
        from -= closed.to.min(row.start) - closed.from;
    }
    from
}

/// Puts each bar in the first lane that is free, which takes as few lanes as bars ever run at once.
fn pack<'a>(bars: impl Iterator<Item = Bar<'a>>) -> Vec<Vec<Bar<'a>>> {
    let mut bars: Vec<_> = bars.collect();
    bars.sort_by_key(|bar| bar.span);
    let (mut lanes, mut busy, mut free) = (Vec::<Vec<Bar>>::new(), BinaryHeap::new(), BinaryHeap::new());
    for mut bar in bars {
        while let Some(&Reverse((_, lane))) = busy.peek().filter(|Reverse((end, _))| *end <= bar.span.0) {
            busy.pop();
            free.push(Reverse(lane));
        }
        let lane = free.pop().map_or(lanes.len(), |Reverse(lane)| lane);
        lanes.resize_with(lanes.len().max(lane + 1), Vec::new);
        // A recorded fact may have started before its setup could end.
        bar.from = lanes[lane].last().map_or(bar.from, |before| bar.from.max(before.until));
        busy.push(Reverse((bar.until, lane)));
        lanes[lane].push(bar);
    }
    lanes
}

/// What is left of a span around the gaps in it.
pub(super) fn without(from: i64, to: i64, gaps: &[Interval]) -> Vec<Interval> {
    let inside = gaps[gaps.partition_point(|gap| gap.to <= from)..].iter().take_while(|gap| gap.from < to);
    let starts = std::iter::once(from).chain(inside.clone().map(|gap| gap.to));
    let ends = inside.map(|gap| gap.from).chain([to]);
    starts.zip(ends).filter(|(from, to)| from < to).map(|(from, to)| Interval { from, to }).collect()
}
