//! Links between tasks, with their lags.

use super::Losses;
use super::calendars::Calendars;
use super::resources::Resources;
use super::tasks::{Tasks, is_elapsed};
use crate::problem::PrecedenceType::{self, FinishToFinish, FinishToStart, StartToFinish, StartToStart};
use crate::problem::{Error, Length, Limits, Operation, Precedence, Reference};

/// By a link's `Type`.
pub(super) const KINDS: [PrecedenceType; 4] = [FinishToFinish, FinishToStart, StartToFinish, StartToStart];
/// A lag is in tenths of a minute.
pub(super) const SECONDS_PER_LAG: i64 = 6;
/// The `LagFormat`s in which it is a percentage of the predecessor's duration.
const PERCENT: [i32; 4] = [19, 20, 51, 52];

pub(super) fn read(
    tasks: &mut Tasks<'_, '_>,
    resources: &mut Resources,
    calendars: &mut Calendars<'_, '_>,
    limits: &Limits,
    losses: &mut Losses,
) -> Result<(), Error> {
    for successor in 0..tasks.all.len() {
        let element = tasks.all[successor].element;
        for link in element.all("PredecessorLink") {
            let Some(&predecessor) = link.number("PredecessorUID")?.and_then(|uid| tasks.by_uid.get(&uid)) else {
                losses.add("Links from tasks that are not in this file are left out", element.name());
                continue;
            };
            let (before, after) = (tasks.all[predecessor].leaves.clone(), tasks.all[successor].leaves.clone());
            limits.admit_expansion(
                tasks.links.len().saturating_add(before.len().saturating_mul(after.len())),
                "precedences",
            )?;
            let [from, to] = [&before, &after].map(|leaves| {
                tasks.leaves[leaves.clone()].iter().map(|&leaf| tasks.reference(leaf)).collect::<Vec<_>>()
            });
            let kind =
                link.number("Type")?.map_or(Some(&FinishToStart), |number| KINDS.get(usize::try_from(number).ok()?));
            let kind = *kind.ok_or_else(|| link.error("a link's Type must be 0, 1, 2 or 3"))?;
            let (from_start, to_finish) =
                (matches!(kind, StartToStart | StartToFinish), matches!(kind, FinishToFinish | StartToFinish));
            if (from_start && from.len() > 1) || (to_finish && to.len() > 1) {
                losses.add("A link from a summary's start, or to its finish, binds each of its tasks", element.name());
            }
            let (lag, format) = (i64::from(link.number("LinkLag")?.unwrap_or(0)), link.number("LagFormat")?);
            let seconds = match format.is_some_and(|format| PERCENT.contains(&format)) {
                true => tasks.all[predecessor].seconds.saturating_mul(lag) / 100,
                false => lag * SECONDS_PER_LAG,
            };
            let is_in_working_time = seconds != 0 && !is_elapsed(format) && !from.is_empty() && !to.is_empty();
            let calendar =
                if is_in_working_time { calendars.id(element.number("CalendarUID")?, limits, losses)? } else { None };
            if calendar.is_some() && seconds > 0 {
                // A lag in takt is elapsed time, so one in working time is work that holds nothing but the calendar.
                let wait = Operation::new(format!("Lag before {}", element.name()), seconds, resources.clock(calendar));
                let wait = tasks.add_operation(tasks.leaves[after.start].0, Operation { pausable: Some(true), ..wait });
                let wait = [tasks.reference(wait)];
                connect(tasks, &from, &wait, if from_start { StartToStart } else { FinishToStart }, 0);
                connect(tasks, &wait, &to, if to_finish { FinishToFinish } else { FinishToStart }, 0);
                continue;
            }
            if calendar.is_some() {
                losses.add(
                    "A lead in working time is taken as elapsed time, so the tasks may overlap less",
                    element.name(),
                );
            }
            connect(tasks, &from, &to, kind, seconds);
        }
    }
    Ok(())
}

fn connect(tasks: &mut Tasks<'_, '_>, from: &[Reference], to: &[Reference], kind: PrecedenceType, seconds: i64) {
    let (kind, min_lag) =
        (Some(kind).filter(|&kind| kind != FinishToStart), (seconds != 0).then(|| Length::from(seconds)));
    for (from, to) in from.iter().flat_map(|from| to.iter().map(move |to| (from, to))) {
        tasks.links.push(Precedence { kind, min_lag: min_lag.clone(), ..Precedence::new(from.clone(), to.clone()) });
    }
}
