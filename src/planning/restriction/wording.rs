//! Each limit as a pointer and a sentence.

use super::MOST_NAMED;
use super::Restriction::{self, *};
use crate::problem::instance::{NEVER, Point};
use crate::problem::model::{self, Model};
use crate::problem::validate::OperationName;
use crate::problem::{Fault, Problem};

pub(in crate::planning) fn sentence(problem: &Problem, model: &Model, restriction: Restriction) -> Fault {
    let (at, length) = (|tick| model.clock.show(tick), |ticks| model.clock.show_length(ticks));
    let order = |index: usize, field: &str| format!("/problem/orders/{index}/{field}");
    let resource = |index: usize, field: &str| format!("/problem/resources/{index}{field}");
    let operation = |index: usize, field: &str| {
        let (order, position) = model.position(index);
        format!("/problem/orders/{order}/operations/{position}/{field}")
    };
    let counted = |calendar: Option<u32>| {
        calendar
            .map(|own| format!(", in the open time of {:?}", problem.calendars[own as usize].id))
            .unwrap_or_default()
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
            let (wait, counted) =
                (length(model.operations[index].max_wait), counted(model.operations[index].wait_calendar()));
            let point = if model.operations[index - 1].lots() > 1 { "first lot" } else { "end" };
            (
                operation(index, "max_wait"),
                format!("it must start within {wait} of the previous operation's {point}{counted}"),
            )
        }
        MinWait(index) => {
            let (wait, counted) =
                (length(model.operations[index].min_wait), counted(model.operations[index].wait_calendar()));
            (operation(index, "min_wait"), format!("it must wait {wait} after the previous operation{counted}"))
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
            let message = format!(
                "the second must {} {lag}after the first {}s{}",
                verb(link.to_point),
                verb(link.from_point),
                counted(link.calendar)
            );
            (format!("/problem/precedences/{}", link.source), message)
        }
        OutOfSequence(index) => (
            order(index, "operations"),
            "work was done out of sequence, so its own waits for what was passed over".into(),
        ),
        SameMode(index) => (order(index, "same_mode"), "all its operations must use the same mode".into()),
        Material(index) => (format!("/problem/materials/{index}"), levels(model, &model.materials[index])),
        Sticky(index) => (format!("/problem/groups/{index}/sticky"), "an order must keep one of its members".into()),
        Moves => {
            let longest = length(model.moves.values().copied().max().unwrap_or(0));
            ("/problem/moves".into(), format!("moves between machines take up to {longest}"))
        }
        Setters(index) => {
            let setters = model.resources[index].setup_demands.iter().take(MOST_NAMED);
            let setters: Vec<_> =
                setters.map(|own| format!("{:?}", problem.resources[own.resource as usize].id)).collect();
            (resource(index, "/setup_demands"), format!("its setups need {}", setters.join(" and ")))
        }
        Blocking(index) => (resource(index, "/blocking"), "an operation holds it until the next one starts".into()),
        HeldInSetup(index) => (resource(index, "/held_in_setup"), "an operation holds it during its setup too".into()),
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
            let given = &problem.resources[index];
            let field = if given.setups.is_empty() { "/default_setup" } else { "/setups" };
            let own =
                (given.setups.is_empty() && given.default_setup.is_none()).then(|| own_setup(problem, model, index));
            own.flatten().unwrap_or((resource(index, field), "it needs time to change over between families".into()))
        }
        Demands(index) => {
            let (order, position) = model.position(index);
            (format!("/problem/orders/{order}/operations/{position}"), needs(problem, model, index))
        }
        Capacity(index) if model.resources[index].batch => (
            resource(index, ""),
            format!("it takes one load of one family at a time, usually of up to {}", model.resources[index].capacity),
        ),
        Capacity(index) => {
            (resource(index, ""), format!("its capacity is usually {}", model.resources[index].capacity))
        }
    };
    Fault::new(pointer, message)
}

fn needs(problem: &Problem, model: &Model, operation: usize) -> String {
    let modes = model.operations[operation].allowed_modes();
    if modes.clone().any(|mode| model.modes[mode as usize].position != model.modes[modes.start as usize].position) {
        return "it finds no room in any of its modes".into();
    }
    if modes.len() > 1 {
        return "it finds no room with any of its members".into();
    }
    let held = model.demands_of(modes.start).iter().take(MOST_NAMED);
    let held = held.map(|demand| format!("{} of {:?}", demand.amount, problem.resources[demand.resource as usize].id));
    let work = model.clock.show_length(model.modes[modes.start as usize].duration);
    format!("it needs {} for {work}", held.collect::<Vec<_>>().join(" and "))
}

/// What there is of a material, and when.
fn levels(model: &Model, material: &model::Material) -> String {
    let mut supplies = material.supplies.clone();
    supplies.sort_unstable();
    let supply = |&(at, amount): &(_, _)| format!(", {} more at {}", material.decimal(amount), model.clock.show(at));
    let later = if supplies.len() > MOST_NAMED { ", and more later" } else { "" };
    let supplies: String = supplies.iter().take(MOST_NAMED).map(supply).collect();
    format!("it runs short: there is {} in stock{supplies}{later}", material.decimal(material.stock))
}

/// The first operation whose own setup is on the resource.
fn own_setup(problem: &Problem, model: &Model, resource: usize) -> Option<(String, String)> {
    let own = |mode: u32| model.own_setups_of(mode).iter().find(|own| own.resource as usize == resource);
    let mut modes =
        model.operations.iter().enumerate().flat_map(|(index, own)| own.modes.clone().map(move |mode| (index, mode)));
    let (operation, ticks) = modes.find_map(|(operation, mode)| Some((operation, own(mode)?.ticks)))?;
    let (name, ticks) = (OperationName::of(problem, model, operation).short(), model.clock.show_length(ticks));
    Some((
        format!("/problem/resources/{resource}"),
        format!("operations need their own setups on it, such as {ticks} for {name}"),
    ))
}
