//! A request's hard limits, one by one: how to drop each, and how to say it.

use crate::problem::instance::{NEVER, Point};
use crate::problem::model::{Model, indices};
use crate::problem::validate::name_places;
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
    Capacity(usize),
}

use Restriction::*;

/// With more scarce resources than this, naming them is no help.
const MOST_NAMED: usize = 5;

pub(super) fn all(problem: &Problem, model: &Model) -> Vec<Restriction> {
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
    (0..problem.precedences.len()).for_each(|index| add(&[(true, Precedence(index))]));
    for (index, resource) in model.resources.iter().enumerate() {
        add(&[
            (resource.calendar.is_some(), Calendar(index)),
            (resource.setups.is_some(), Setups(index)),
            (true, Capacity(index)),
        ]);
        (0..resource.breaks.len()).for_each(|number| add(&[(true, Break(index, number))]));
        for (number, &(_, capacity)) in resource.windows.iter().enumerate() {
            add(&[(capacity < resource.peak, Window(index, number))]);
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
            Window(resource, number) => model.resources[resource].windows[number].1 = model.resources[resource].peak,
            Setups(resource) => model.resources[resource].setups = None,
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

/// A planner can move a date more easily than add a machine, so capacities are named only in passing.
pub(super) fn describe(problem: &Problem, model: &Model, conflict: &[Restriction]) -> Vec<Fault> {
    let (mut limits, capacities) = conflict.split_at(conflict.partition_point(|limit| !matches!(limit, Capacity(_))));
    if limits.is_empty() {
        limits = capacities;
    }
    let mut faults: Vec<Fault> =
        limits.iter().take(Fault::MOST).map(|&limit| sentence(problem, model, limit)).collect();
    let scarce: Vec<String> = (capacities.iter())
        .filter_map(|limit| {
            if let Capacity(index) = *limit { Some(format!("{:?}", problem.resources[index].id)) } else { None }
        })
        .collect();
    if let Some(first) = faults.first_mut().filter(|_| limits != capacities && (1..=MOST_NAMED).contains(&scarce.len()))
    {
        first.message += &format!("; there is no room for all of this on {}", scarce.join(" and "));
    }
    name_places(problem, &mut faults);
    faults
}

fn sentence(problem: &Problem, model: &Model, restriction: Restriction) -> Fault {
    let (at, length) = (|tick| model.clock.show(tick), |ticks| model.clock.show_length(ticks));
    let order = |index: usize, field: &str| format!("/problem/orders/{index}/{field}");
    let resource = |index: usize, field: &str| format!("/problem/resources/{index}{field}");
    let operation = |index: usize, field: &str| {
        let (order, position) = model.position(index);
        format!("/problem/orders/{order}/operations/{position}/{field}")
    };
    let (pointer, message) = match restriction {
        Deadline(index) => (order(index, "deadline"), format!("it must end by {}", at(model.orders[index].deadline))),
        Release(index) => {
            (order(index, "release"), format!("it may not start before {}", at(model.orders[index].release)))
        }
        NotBefore => {
            ("/problem/not_before".into(), format!("only fixed work may start before {}", at(model.not_before)))
        }
        LatestEnd(index) => {
            (operation(index, "latest_end"), format!("it must end by {}", at(model.operations[index].latest_end)))
        }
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
            (format!("/problem/precedences/{index}"), message)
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
            let ((from, to), capacity) = model.resources[index].windows[number];
            let message = format!("its capacity is {capacity} from {} to {}", at(from), at(to));
            (resource(index, &format!("/capacity_windows/{number}")), message)
        }
        Setups(index) => {
            let field = if problem.resources[index].setups.is_empty() { "/default_setup" } else { "/setups" };
            (resource(index, field), "it needs time to change over between families".into())
        }
        Capacity(index) => {
            (resource(index, ""), format!("its capacity is usually {}", model.resources[index].capacity))
        }
    };
    Fault::new(pointer, message)
}
