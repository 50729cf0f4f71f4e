//! Microsoft Project's XML (MSPDI), in and out. What the other side cannot express gets a warning.

mod calendars;
mod links;
mod resources;
mod tasks;
mod tree;
mod write;

use std::collections::HashMap;

pub(crate) use write::Export;

use self::calendars::Calendars;
use self::resources::Resources;
use self::tasks::Tasks;
use super::{Reading, text};
use crate::problem::{Error, Fault, Given, Limits, Problem, Quoted, Request, TimeBase, Unit};

/// The file has local times, and does not say of which `zone`.
pub(super) fn read(bytes: &[u8], zone: Option<&str>, limits: &Limits) -> Result<Reading, Error> {
    let text = text::decode(bytes)?;
    let project = tree::parse(&text, limits)?;
    let mut losses = Losses::default();
    let start = project.moment("StartDate")?.ok_or_else(|| project.error("the project has no StartDate"))?;
    if project.text("ScheduleFromStart") == Some("0") {
        losses.add("A project that is scheduled from its finish is planned forwards from its start", project.name());
    }
    let mut calendars = Calendars::new(&project)?;
    let mut resources = Resources::read(&project, &mut calendars, limits, &mut losses)?;
    let mut tasks = Tasks::read(&project, &mut resources, &mut calendars, limits, &mut losses)?;
    links::read(&mut tasks, &mut resources, &mut calendars, limits, &mut losses)?;
    let mut problem = Problem::new(resources.finish(), tasks.orders);
    (problem.calendars, problem.precedences) = (calendars.list, tasks.links);
    problem.time = Some(TimeBase {
        start: Some(start),
        zone: zone.map(str::to_owned),
        unit: choose_tick(&mut problem),
        wall_clock: None,
    });
    let name = project.text("Title").or(project.text("Name")).map(str::to_owned);
    Ok(Reading { warnings: losses.warnings(), ..Request { name, ..Request::new(problem) }.into() })
}

/// Lengths are read in seconds, and become minutes unless that would round one.
fn choose_tick(problem: &mut Problem) -> Unit {
    let durations = problem.orders.iter_mut().flat_map(|order| &mut order.operations).map(|step| &mut step.duration);
    let lengths = durations.chain(problem.precedences.iter_mut().map(|link| &mut link.min_lag)).flatten();
    let seconds =
        lengths.filter_map(|length| if let Given::Ticks(seconds) = &mut length.0 { Some(seconds) } else { None });
    let seconds: Vec<&mut i64> = seconds.collect();
    let unit = if seconds.iter().all(|seconds| **seconds % 60 == 0) { Unit::Minute } else { Unit::Second };
    seconds.into_iter().for_each(|seconds| *seconds /= unit.seconds());
    unit
}

/// Each kind of loss once, with where it first occurs and how often.
#[derive(Default)]
struct Losses(Vec<(&'static str, String, usize)>);

impl Losses {
    fn add(&mut self, what: &'static str, name: &str) {
        match self.0.iter_mut().find(|loss| loss.0 == what) {
            Some(loss) => loss.2 += 1,
            None => self.0.push((what, Quoted(name).to_string(), 1)),
        }
    }

    fn warnings(&self) -> Vec<Fault> {
        let warning = |(what, name, count): &(_, _, usize)| match count - 1 {
            0 => Fault::new("", format!("{what}: {name}.")),
            more => Fault::new("", format!("{what}: {name} and {more} more.")),
        };
        self.0.iter().map(warning).collect()
    }
}

/// Names need not be unique, and ids must.
#[derive(Default)]
struct Ids(HashMap<String, usize>);

impl Ids {
    /// A name that comes again gets a number.
    fn take(&mut self, name: &str) -> String {
        let mut id = name.to_owned();
        while self.0.contains_key(&id) {
            let count = self.0.entry(name.to_owned()).and_modify(|count| *count += 1).or_default();
            id = format!("{name} ({count})");
        }
        self.0.insert(id.clone(), 1);
        id
    }
}
