//! The lists that a schedule is read in: by operation, by resource and by order.

use std::borrow::Cow;
use std::collections::HashMap;

use super::meta::MetaColumns;
use crate::problem::{Clock, Id, Meta};
use crate::schedule::{Schedule, ScheduledOperation, ScheduledOrder};

#[derive(Clone)]
pub(super) enum Value<'a> {
    Empty,
    Text(Cow<'a, str>),
    Whole(i64),
    Decimal(f64),
    /// From 0 to 1.
    Share(f64),
    /// A tick, shown as a date where the schedule has dates.
    Instant(i64),
}

pub(super) struct List<'a> {
    pub headers: Vec<String>,
    pub rows: Box<dyn Iterator<Item = Vec<Value<'a>>> + 'a>,
}

type Cell<'a, T> = Box<dyn Fn(&T) -> Value<'a> + 'a>;

/// Builds a list column by column.
struct Columns<'a, T> {
    items: Vec<T>,
    headers: Vec<String>,
    cells: Vec<Cell<'a, T>>,
}

impl<'a, T: 'a> Columns<'a, T> {
    fn new(items: impl IntoIterator<Item = T>) -> Self {
        Self { items: items.into_iter().collect(), headers: Vec::new(), cells: Vec::new() }
    }

    fn always(mut self, header: impl Into<String>, cell: impl Fn(&T) -> Value<'a> + 'a) -> Self {
        self.headers.push(header.into());
        self.cells.push(Box::new(cell));
        self
    }

    /// Left out where no row has a value.
    fn optional(self, header: impl Into<String>, cell: impl Fn(&T) -> Option<Value<'a>> + 'a) -> Self {
        if self.items.iter().all(|item| cell(item).is_none()) {
            return self;
        }
        self.always(header, move |item| cell(item).unwrap_or(Value::Empty))
    }

    fn with_meta(mut self, meta: impl Fn(&T) -> Option<&'a Meta> + 'a) -> List<'a> {
        let extra = MetaColumns::of(self.items.iter().map(&meta));
        self.headers.extend(extra.headers(&self.headers));
        let row = move |item: T| self.cells.iter().map(|cell| cell(&item)).chain(extra.values(meta(&item))).collect();
        List { headers: self.headers, rows: Box::new(self.items.into_iter().map(row)) }
    }
}

fn text(id: &Id) -> Value<'_> {
    Value::Text(id.as_str().into())
}

/// `Lathe + Crew (2)`, without the resource `except`.
pub(super) fn held(row: &ScheduledOperation, except: Option<&Id>) -> String {
    let name = |(id, amount): (&Id, i64)| if amount == 1 { id.to_string() } else { format!("{id} ({amount})") };
    row.demands.iter().filter(|(id, _)| Some(*id) != except).map(name).collect::<Vec<_>>().join(" + ")
}

fn work(row: &ScheduledOperation) -> i64 {
    row.end - row.start - row.pauses.iter().map(|pause| pause.to - pause.from).sum::<i64>()
}

/// For programs: the names and values of the schedule document.
pub(super) fn plain(schedule: &Schedule) -> List<'_> {
    Columns::new(schedule.rows())
        .always("order", |row| text(&row.order))
        .always("operation", |row| text(&row.operation))
        .always("resource", |row| Value::Text(held(row, None).into()))
        .always("start", |row| Value::Whole(row.start))
        .always("end", |row| Value::Whole(row.end))
        .optional("start_at", |row| Some(Value::Text(row.start_at.as_deref()?.into())))
        .optional("end_at", |row| Some(Value::Text(row.end_at.as_deref()?.into())))
        .optional("mode", |row| row.mode.as_ref().map(text))
        .optional("family", |row| row.family.as_ref().map(text))
        .optional("setup", |row| row.setup.map(Value::Whole))
        .with_meta(|row| row.meta.as_ref())
}

/// The lists for people, whose headers name the unit.
pub(super) struct Lists<'a> {
    schedule: &'a Schedule,
    /// Such as ` (minutes)`.
    pub length_unit: String,
    pub instant_unit: String,
}

impl<'a> Lists<'a> {
    pub fn new(schedule: &'a Schedule, clock: &Clock) -> Self {
        let length_unit = schedule.time.as_ref().map(|time| format!(" ({}s)", time.unit.name())).unwrap_or_default();
        let instant_unit = if clock.has_dates() { String::new() } else { length_unit.clone() };
        Self { schedule, length_unit, instant_unit }
    }

    fn timing<T: 'a>(&self, columns: Columns<'a, T>, row: fn(&T) -> &'a ScheduledOperation) -> Columns<'a, T> {
        columns
            .always("Order", move |item| text(&row(item).order))
            .always("Operation", move |item| text(&row(item).operation))
            .always(format!("Start{}", self.instant_unit), move |item| Value::Instant(row(item).start))
            .always(format!("End{}", self.instant_unit), move |item| Value::Instant(row(item).end))
            .always(format!("Work{}", self.length_unit), move |item| Value::Whole(work(row(item))))
            .optional(format!("Setup{}", self.length_unit), move |item| row(item).setup.map(Value::Whole))
            .optional("Family", move |item| row(item).family.as_ref().map(text))
    }

    pub fn operations(&self) -> List<'a> {
        self.timing(Columns::new(self.schedule.rows()), |row| row)
            .always("Resource", |row| Value::Text(held(row, None).into()))
            .optional("Mode", |row| row.mode.as_ref().map(text))
            .with_meta(|row| row.meta.as_ref())
    }

    /// What each resource does, in sequence.
    pub fn dispatch(&self) -> List<'a> {
        let dues: HashMap<_, _> =
            self.schedule.orders.iter().filter_map(|order| Some((&order.id, order.due?))).collect();
        let queues = self.schedule.resources.iter().zip(queues(self.schedule));
        let items = queues.flat_map(|(resource, queue)| {
            queue.into_iter().zip(1..).map(|((row, amount), rank)| (&resource.id, rank, row, amount))
        });
        let columns =
            Columns::new(items).always("Resource", |item| text(item.0)).always("No.", |item| Value::Whole(item.1));
        let any_several = columns.items.iter().any(|item| item.3 != 1);
        self.timing(columns, |item| item.2)
            .optional("Amount", move |item| any_several.then_some(Value::Whole(item.3)))
            .optional("Together with", |item| {
                Some(held(item.2, Some(item.0)))
                    .filter(|others| !others.is_empty())
                    .map(|others| Value::Text(others.into()))
            })
            .optional(format!("Order due{}", self.instant_unit), move |item| {
                dues.get(&item.2.order).copied().map(Value::Instant)
            })
            .with_meta(|item| item.2.meta.as_ref())
    }

    /// The latest first.
    pub fn orders(&self) -> List<'a> {
        let mut orders: Vec<&ScheduledOrder> = self.schedule.orders.iter().collect();
        orders.sort_by_key(|order| std::cmp::Reverse(order.tardiness.unwrap_or(0)));
        Columns::new(orders)
            .always("Order", |order| text(&order.id))
            .always(format!("Start{}", self.instant_unit), |order| Value::Instant(order.start))
            .always(format!("End{}", self.instant_unit), |order| Value::Instant(order.end))
            .optional(format!("Due{}", self.instant_unit), |order| order.due.map(Value::Instant))
            .optional(format!("Late by{}", self.length_unit), |order| order.tardiness.map(Value::Whole))
            .optional("Status", |order| Some(Value::Text(if order.tardiness? > 0 { "Late" } else { "On time" }.into())))
            .with_meta(|order| order.meta.as_ref())
    }

    /// The bottleneck first.
    pub fn load(&self) -> List<'a> {
        let mut resources: Vec<_> = self.schedule.resources.iter().collect();
        resources.sort_by(|a, b| b.utilization.total_cmp(&a.utilization));
        Columns::new(resources)
            .always("Resource", |resource| text(&resource.id))
            .always("Load", |resource| Value::Share(resource.utilization))
            .always("Capacity", |resource| Value::Whole(resource.capacity))
            .with_meta(|resource| resource.meta.as_ref())
    }
}

/// For each resource, the operations that hold it and their amounts, by start.
pub(super) fn queues(schedule: &Schedule) -> Vec<Vec<(&ScheduledOperation, i64)>> {
    let indices: HashMap<_, _> = schedule.resources.iter().map(|resource| &resource.id).zip(0..).collect();
    let mut queues = vec![Vec::new(); schedule.resources.len()];
    for row in schedule.rows() {
        for (index, amount) in row.demands.iter().filter_map(|(id, amount)| Some((*indices.get(id)?, amount))) {
            let queue: &mut Vec<_> = &mut queues[index];
            queue.push((row, amount));
        }
    }
    queues.iter_mut().for_each(|queue| queue.sort_by_key(|(row, _)| (row.start, row.end)));
    queues
}
