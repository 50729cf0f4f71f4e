//! The lists that a schedule is read in: by operation, by resource and by order.

use std::borrow::Cow;
use std::collections::HashMap;

use super::meta::MetaColumns;
use crate::problem::{Clock, Demands, Id, Meta};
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
    /// A due date. At midnight it is shown as the day that it ends.
    Limit(i64),
}

pub(super) struct List<'a> {
    pub headers: Vec<String>,
    pub rows: Box<dyn Iterator<Item = Vec<Value<'a>>> + 'a>,
}

type Cell<'a, T> = Box<dyn Fn(&T) -> Value<'a> + 'a>;
type Cells<'a, T> = Box<dyn Fn(&T) -> Vec<Value<'a>> + 'a>;

/// Builds a list column by column.
struct Columns<'a, T> {
    items: Vec<T>,
    headers: Vec<String>,
    cells: Vec<Cell<'a, T>>,
    tails: Vec<Cells<'a, T>>,
}

impl<'a, T: 'a> Columns<'a, T> {
    fn new(items: impl IntoIterator<Item = T>) -> Self {
        Self { items: items.into_iter().collect(), headers: Vec::new(), cells: Vec::new(), tails: Vec::new() }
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

    /// Columns for the keys of a `meta`. `owner` tells them from others of the same name.
    fn meta(mut self, owner: &str, meta: impl Fn(&T) -> Option<&'a Meta> + 'a) -> Self {
        let extra = MetaColumns::of(self.items.iter().map(&meta));
        self.headers.extend(extra.headers(&self.headers, owner));
        self.tails.push(Box::new(move |item| extra.values(meta(item))));
        self
    }

    /// Those of each row's own `meta`, and then those of its order's.
    fn work_meta(self, schedule: &'a Schedule, row: fn(&T) -> &'a ScheduledOperation) -> Self {
        let orders: HashMap<_, _> =
            schedule.orders.iter().filter_map(|order| Some((&order.id, order.meta.as_ref()?))).collect();
        self.meta("meta", move |item| row(item).meta.as_ref())
            .meta("order", move |item| orders.get(&row(item).order).copied())
    }

    fn list(self) -> List<'a> {
        let Self { items, headers, cells, tails } = self;
        let row = move |item: T| {
            cells.iter().map(|cell| cell(&item)).chain(tails.iter().flat_map(|tail| tail(&item))).collect()
        };
        List { headers, rows: Box::new(items.into_iter().map(row)) }
    }
}

fn text(id: &Id) -> Value<'_> {
    Value::Text(id.as_str().into())
}

/// `Lathe + Crew (2)`, without the resource `except`.
pub(crate) fn describe_demands(demands: &Demands, except: Option<&Id>) -> String {
    let name = |(id, amount): (&Id, i64)| if amount == 1 { id.to_string() } else { format!("{id} ({amount})") };
    let held = demands.iter().filter(|&(id, amount)| Some(id) != except && amount > 0);
    held.map(name).collect::<Vec<_>>().join(" + ")
}

pub(super) fn held(row: &ScheduledOperation, except: Option<&Id>) -> String {
    describe_demands(&row.demands, except)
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
        .work_meta(schedule, |row| row)
        .list()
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
            .always(format!("Work{}", self.length_unit), move |item| Value::Whole(row(item).work()))
            .optional(format!("Setup{}", self.length_unit), move |item| row(item).setup.map(Value::Whole))
            .optional("Family", move |item| row(item).family.as_ref().map(text))
    }

    pub fn operations(&self) -> List<'a> {
        self.timing(Columns::new(self.schedule.rows()), |row| row)
            .always("Resource", |row| Value::Text(held(row, None).into()))
            .optional("Mode", |row| row.mode.as_ref().map(text))
            .work_meta(self.schedule, |row| row)
            .list()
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
                dues.get(&item.2.order).copied().map(Value::Limit)
            })
            .work_meta(self.schedule, |item| item.2)
            .list()
    }

    /// The latest first.
    pub fn orders(&self) -> List<'a> {
        let mut orders: Vec<&ScheduledOrder> = self.schedule.orders.iter().collect();
        orders.sort_by_key(|order| std::cmp::Reverse(order.tardiness.unwrap_or(0)));
        Columns::new(orders)
            .always("Order", |order| text(&order.id))
            .always(format!("Start{}", self.instant_unit), |order| Value::Instant(order.start))
            .always(format!("End{}", self.instant_unit), |order| Value::Instant(order.end))
            .optional(format!("Due{}", self.instant_unit), |order| order.due.map(Value::Limit))
            .optional(format!("Late by{}", self.length_unit), |order| order.tardiness.map(Value::Whole))
            .optional("Status", |order| Some(Value::Text(if order.tardiness? > 0 { "Late" } else { "On time" }.into())))
            .meta("meta", |order| order.meta.as_ref())
            .list()
    }

    /// The bottleneck first.
    pub fn load(&self) -> List<'a> {
        let mut resources: Vec<_> = self.schedule.resources.iter().collect();
        resources.sort_by(|a, b| b.load().total_cmp(&a.load()));
        Columns::new(resources)
            .always("Resource", |resource| text(&resource.id))
            .always("Load", |resource| Value::Share(resource.load()))
            .always("Capacity", |resource| Value::Whole(resource.capacity))
            .optional("Of which setups", |resource| resource.setup_share.map(Value::Share))
            .meta("meta", |resource| resource.meta.as_ref())
            .list()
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
