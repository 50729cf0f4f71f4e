//! A request's hard limits, one by one: how to drop each, and how to say it.

use crate::problem::instance::{NEVER, Point};
use crate::problem::model::{self, Model, Part, indices};
use crate::problem::{Fault, Problem};

/// Each holds the index of its order, operation, precedence or resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Restriction {
    Deadline(usize),
    LatestEnd(usize),
    MaxWait(usize),
    Fixed(usize),
    NotBefore,
    Release(usize),
    EarliestStart(usize),
    MinWait(usize),
    Precedence(usize),
    Calendar(usize),
    Break(usize, usize),
    Window(usize, usize),
    Setups(usize),
    /// The operation holds resources. Listed only where no other limit points at its order.
    Demands(usize),
    Capacity(usize),
}

use Restriction::*;

/// With more resources than this, naming them is no help.
pub(super) const MOST_NAMED: usize = 5;

impl Restriction {
    /// The same limit, where it was one of a part.
    pub fn in_whole(self, part: &Part) -> Self {
        match self {
            Deadline(order) => Deadline(part.orders[order]),
            Release(order) => Release(part.orders[order]),
            LatestEnd(operation) => LatestEnd(part.operations[operation]),
            MaxWait(operation) => MaxWait(part.operations[operation]),
            Fixed(operation) => Fixed(part.operations[operation]),
            EarliestStart(operation) => EarliestStart(part.operations[operation]),
            MinWait(operation) => MinWait(part.operations[operation]),
            Demands(operation) => Demands(part.operations[operation]),
            Precedence(index) => Precedence(part.precedences[index]),
            NotBefore | Calendar(_) | Break(..) | Window(..) | Setups(_) | Capacity(_) => self,
        }
    }

    /// The orders that its message names.
    pub fn orders(self, model: &Model) -> Vec<usize> {
        let of = |operation: usize| model.position(operation).0;
        match self {
            Deadline(order) | Release(order) => vec![order],
            LatestEnd(index) | MaxWait(index) | Fixed(index) | EarliestStart(index) | MinWait(index)
            | Demands(index) => {
                vec![of(index)]
            }
            Precedence(index) => {
                let link = &model.precedences[index];
                [link.from, link.to].map(|group| of(model.members(group).start as usize)).into()
            }
            NotBefore | Calendar(_) | Break(..) | Window(..) | Setups(_) | Capacity(_) => Vec::new(),
        }
    }
}

/// All but [`Demands`].
pub(super) fn all(model: &Model) -> Vec<Restriction> {
    let mut all = Vec::new();
    let mut add =
        |candidates: &[(bool, Restriction)]| all.extend(candidates.iter().filter(|pair| pair.0).map(|pair| pair.1));
    add(&[(model.not_before > 0, NotBefore)]);
    for (index, order) in model.orders.iter().enumerate() {
        add(&[(order.deadline < NEVER, Deadline(index)), (order.release > 0, Release(index))]);
    }
    for (index, operation) in model.operations.iter().enumerate() {
        add(&[
            (operation.latest_end < NEVER, LatestEnd(index)),
            (operation.max_wait < NEVER, MaxWait(index)),
            (operation.fixed.is_some(), Fixed(index)),
            (operation.earliest_start > 0, EarliestStart(index)),
            (operation.min_wait > 0, MinWait(index)),
        ]);
    }
    (0..model.precedences.len()).for_each(|index| add(&[(true, Precedence(index))]));
    let mut is_held = vec![false; model.resources.len()];
    model.demands.iter().for_each(|demand| is_held[demand.resource as usize] = true);
    for (index, resource) in model.resources.iter().enumerate().filter(|&(index, _)| is_held[index]) {
        add(&[
            (resource.calendar.is_some(), Calendar(index)),
            (resource.setups.is_some(), Setups(index)),
            (true, Capacity(index)),
        ]);
        (0..resource.breaks.len()).for_each(|number| add(&[(true, Break(index, number))]));
        for (number, window) in resource.windows.iter().enumerate() {
            add(&[(window.capacity < resource.peak, Window(index, number))]);
        }
    }
    all.sort_unstable();
    all
}

pub(super) fn without<'a>(model: &Model, dropped: impl Iterator<Item = &'a Restriction>) -> Model {
    let mut model = model.clone();
    let mut keeps_precedence = vec![true; model.precedences.len()];
    let mut is_unlimited = vec![false; model.resources.len()];
    for &restriction in dropped {
        match restriction {
            Deadline(order) => model.orders[order].deadline = NEVER,
            LatestEnd(operation) => model.operations[operation].latest_end = NEVER,
            MaxWait(operation) => model.operations[operation].max_wait = NEVER,
            Fixed(operation) => model.operations[operation].fixed.iter_mut().for_each(|fixed| fixed.waived = true),
            NotBefore => model.not_before = 0,
            Release(order) => model.orders[order].release = 0,
            EarliestStart(operation) => model.operations[operation].earliest_start = 0,
            MinWait(operation) => model.operations[operation].min_wait = 0,
            Precedence(index) => keeps_precedence[index] = false,
            Calendar(resource) => {
                let resource = &mut model.resources[resource];
                if let Some(calendar) = resource.calendar.take() {
                    resource.capacity = model.calendars[calendar as usize].peak(resource.capacity);
                }
            }
            Break(resource, number) => model.resources[resource].breaks[number] = (0, 0),
            Window(resource, number) => {
                model.resources[resource].windows[number].capacity = model.resources[resource].peak
            }
            Setups(resource) => model.resources[resource].setups = None,
            Demands(operation) => {
                let modes = indices(&model.operations[operation].modes);
                model.modes[modes].iter_mut().for_each(|mode| mode.demands.end = mode.demands.start);
            }
            Capacity(resource) => is_unlimited[resource] = true,
        }
    }
    let mut keeps = keeps_precedence.into_iter();
    model.precedences.retain(|_| keeps.next().unwrap_or(true));
    // A resource that nothing holds restricts nothing: its breaks and setups go with its capacity.
    for mode in &mut model.modes {
        let demands = &mut model.demands[indices(&mode.demands)];
        demands.sort_by_key(|demand| is_unlimited[demand.resource as usize]);
        mode.demands.end -= demands.iter().filter(|demand| is_unlimited[demand.resource as usize]).count() as u32;
    }
    model
}

pub(super) fn sentence(problem: &Problem, model: &Model, restriction: Restriction) -> Fault {
    let (at, length) = (|tick| model.clock.show(tick), |ticks| model.clock.show_length(ticks));
    let order = |index: usize, field: &str| format!("/problem/orders/{index}/{field}");
    let resource = |index: usize, field: &str| format!("/problem/resources/{index}{field}");
    let operation = |index: usize, field: &str| {
        let (order, position) = model.position(index);
        format!("/problem/orders/{order}/operations/{position}/{field}")
    };
    let (pointer, message) = match restriction {
        Deadline(index) => (
            order(index, "deadline"),
            format!("it must end by {}", model.clock.show_limit(model.orders[index].deadline)),
        ),
        Release(index) => {
            (order(index, "release"), format!("it may not start before {}", at(model.orders[index].release)))
        }
        NotBefore => {
            ("/problem/not_before".into(), format!("only fixed work may start before {}", at(model.not_before)))
        }
        LatestEnd(index) => (
            operation(index, "latest_end"),
            format!("it must end by {}", model.clock.show_limit(model.operations[index].latest_end)),
        ),
        EarliestStart(index) => (
            operation(index, "earliest_start"),
            format!("it may not start before {}", at(model.operations[index].earliest_start)),
        ),
        MaxWait(index) => {
            let wait = length(model.operations[index].max_wait);
            (operation(index, "max_wait"), format!("it must start within {wait} of the previous operation's end"))
        }
        MinWait(index) => {
            let wait = length(model.operations[index].min_wait);
            (operation(index, "min_wait"), format!("it must wait {wait} after the previous operation"))
        }
        Fixed(index) => {
            let (start, end) =
                model.operations[index].fixed.as_ref().map_or((0, None), |fixed| (fixed.start, fixed.end));
            let message = match end {
                Some(end) => format!("it is a fact, from {} to {}", at(start), at(end)),
                None => format!("it is fixed to start at {}", at(start)),
            };
            (operation(index, "fixed"), message)
        }
        Precedence(index) => {
            let link = &model.precedences[index];
            let verb = |point| if point == Point::Start { "start" } else { "end" };
            let lag = match (link.min_lag, link.max_lag) {
                (0, NEVER) => String::new(),
                (least, NEVER) => format!("at least {} ", length(least)),
                (least, most) => format!("between {least} and {} ", length(most)),
            };
            let message =
                format!("the second must {} {lag}after the first {}s", verb(link.to_point), verb(link.from_point));
            (format!("/problem/precedences/{}", link.source), message)
        }
        Calendar(index) => {
            let calendar = problem.resources[index].calendar.clone().unwrap_or_default();
            (resource(index, "/calendar"), format!("it works only the shifts of calendar {calendar:?}"))
        }
        Break(index, number) => {
            let (from, to) = model.resources[index].breaks[number];
            (resource(index, &format!("/breaks/{number}")), format!("it is closed from {} to {}", at(from), at(to)))
        }
        Window(index, number) => {
            let model::Window { ticks: (from, to), capacity, .. } = model.resources[index].windows[number];
            let message = format!("its capacity is {capacity} from {} to {}", at(from), at(to));
            (resource(index, &format!("/capacity_windows/{number}")), message)
        }
        Setups(index) => {
            let field = if problem.resources[index].setups.is_empty() { "/default_setup" } else { "/setups" };
            (resource(index, field), "it needs time to change over between families".into())
        }
        Demands(index) => {
            let (order, position) = model.position(index);
            (format!("/problem/orders/{order}/operations/{position}"), needs(problem, model, index))
        }
        Capacity(index) => {
            (resource(index, ""), format!("its capacity is usually {}", model.resources[index].capacity))
        }
    };
    Fault::new(pointer, message)
}

fn needs(problem: &Problem, model: &Model, operation: usize) -> String {
    let modes = model.operations[operation].allowed_modes();
    if modes.len() > 1 {
        return "it finds no room in any of its modes".into();
    }
    let held = model.demands_of(modes.start).iter().take(MOST_NAMED);
    let held = held.map(|demand| format!("{} of {:?}", demand.amount, problem.resources[demand.resource as usize].id));
    let work = model.clock.show_length(model.modes[modes.start as usize].duration);
    format!("it needs {} for {work}", held.collect::<Vec<_>>().join(" and "))
}
