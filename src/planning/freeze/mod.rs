//! Holds frozen work as planned, and lets go of what cannot stay.
//!
//! What is held is settled before the search begins, so that all of its bounds speak of one problem. Most that cannot
//! stay is seen without search. For the rest, a trial moves as few operations as it can.

mod sifting;

use std::time::Instant;

use super::hints::{self, Guess, Guesses};
use super::search::{Conclusion, Found, Search};
use crate::problem::compile::{Reach, compile};
use crate::problem::instance::{Objective, Time};
use crate::problem::model::{Fixed, Model, Operation, Timetable};
use crate::problem::validate::name_places;
use crate::problem::{Error, Fault, Problem};
use crate::solver::{self, Settings, Stop};

/// A trial may use this fraction of the time that is left.
const SHARE_OF_TIME: u32 = 5;
/// The search for the fewest moves stops after this much work, and so much more for each operation. That is a few times
/// what a first schedule takes, so that a repair stays quick.
const LEAST_WORK: u64 = 30_000_000;
const WORK_AN_OPERATION: u64 = 100_000;
/// So many times, a quick proof may name the next operation to let go. Each takes a compilation.
const MOST_QUICK_PROOFS: usize = 20;

pub(super) struct Frozen {
    /// With the held operations fixed.
    pub model: Model,
    /// A schedule of that model, where one is known.
    pub witness: Option<Found>,
    pub warnings: Vec<Fault>,
    /// Where nothing is held, what is infeasible is so without the freeze too.
    pub holds_any: bool,
}

/// `None` where nothing is frozen. `given` is the hint, where that is a valid schedule; if it `is_resumed`, an earlier
/// run has settled what stays.
pub(super) fn settle(
    problem: &Problem,
    search: &Search<'_>,
    guesses: &Guesses,
    given: Option<&Found>,
    is_resumed: bool,
) -> Result<Option<Frozen>, Error> {
    let model = search.model;
    let is_frozen = |&index: &usize| model.operations[index].planned().is_some_and(|planned| planned.is_frozen);
    let frozen: Vec<usize> = (0..model.operations.len()).filter(is_frozen).collect();
    if frozen.is_empty() {
        return Ok(None);
    }
    let kept = given.map(|given| staying(model, &frozen, &given.timetable(model)));
    let (held, witness) = match kept.filter(|kept| is_resumed || kept.len() == frozen.len()) {
        Some(kept) => (kept, given.cloned()),
        None => Settling { problem, search, frozen: &frozen, guesses }.run()?,
    };
    let witness = given
        .filter(|given| {
            witness.as_ref().is_none_or(|witness| given.objective <= witness.objective)
                && staying(model, &held, &given.timetable(model)).len() == held.len()
        })
        .cloned()
        .or(witness);
    let let_go: Vec<usize> = frozen.iter().copied().filter(|index| held.binary_search(index).is_err()).collect();
    Ok(Some(Frozen {
        model: holding(model, &held),
        witness,
        warnings: warnings(problem, model, &let_go),
        holds_any: !held.is_empty(),
    }))
}

struct Settling<'a> {
    problem: &'a Problem,
    search: &'a Search<'a>,
    frozen: &'a [usize],
    guesses: &'a Guesses,
}

impl Settling<'_> {
    /// The operations that stay, sorted, and a schedule in which they do.
    fn run(&self) -> Result<(Vec<usize>, Option<Found>), Error> {
        let (model, limits) = (self.search.model, self.search.limits);
        let mut held = sifting::sift(model, &compile(model, &Reach::first(model), limits)?, self.frozen);
        while !held.is_empty() {
            self.heed_quick_proofs(&mut held)?;
            let guesses = self.guesses_for(&held);
            let pinned = self.trial(&holding(model, &held), &guesses, true)?;
            if let Some(witness) = pinned.standing.best {
                return Ok((held, Some(witness)));
            }
            let fewest = self.trial(&counting_moves(model, &held), &guesses, false)?;
            let Some(timetable) = fewest.standing.best.map(|best| best.timetable(model)) else {
                let is_refuted = pinned.stop == Stop::Proved || fewest.stop == Stop::Proved;
                return Ok((if is_refuted { Vec::new() } else { held }, None));
            };
            let kept = staying(model, &held, &timetable);
            let witness = hints::as_schedule(self.problem, model, &Guesses::of(model, &timetable), limits);
            // Work that moved may have counted on a setup that only frozen work is granted. Then it takes another round.
            if witness.is_some() || kept.len() == held.len() {
                return Ok((kept, witness));
            }
            held = kept;
        }
        Ok((held, None))
    }

    /// Of the held operations that a quick proof blames, the last gives way.
    fn heed_quick_proofs(&self, held: &mut Vec<usize>) -> Result<(), Error> {
        let (model, until) = (self.search.model, self.end_of_trial());
        for _ in
            (0..MOST_QUICK_PROOFS).take_while(|_| self.search.settings.work_limit.is_some() || Instant::now() < until)
        {
            let pinned = holding(model, held);
            let compiled = compile(&pinned, &Reach::first(&pinned), self.search.limits)?;
            let Err(mut refutation) = solver::refute(&compiled.instance, &compiled.own_calendars) else { break };
            refutation.tasks.sort_unstable();
            let is_blamed = |index: &&usize| {
                compiled.task_of(**index).is_some_and(|task| refutation.tasks.binary_search(&(task as u32)).is_ok())
            };
            let blamed = held.iter().filter(is_blamed).copied();
            let Some(last) = blamed.max_by_key(|&index| planned_start(&model.operations[index])) else { break };
            held.retain(|&index| index != last);
        }
        Ok(())
    }

    /// The hint, or else the plan. What was let go comes after all that is held, so that it displaces none of it.
    fn guesses_for(&self, held: &[usize]) -> Guesses {
        let (model, mut guesses) = (self.search.model, self.guesses.clone());
        guesses.places.resize(model.operations.len(), None);
        let last = held.iter().map(|&index| planned_start(&model.operations[index])).max().unwrap_or(0);
        for (index, (guess, operation)) in guesses.places.iter_mut().zip(&model.operations).enumerate() {
            let Some(planned) = operation.planned().filter(|_| operation.fixed.is_none()) else { continue };
            let is_as_planned = |mode: &u32| model.modes[*mode as usize].is_as_planned;
            let mode = guess
                .and_then(|guess| guess.mode)
                .filter(is_as_planned)
                .or(model.usable_modes(operation).find(is_as_planned));
            *guess = Some(match held.binary_search(&index) {
                Ok(_) => Guess { start: planned.start, mode },
                Err(_) if planned.is_frozen => Guess { start: planned.start.max(last + 1), mode },
                Err(_) => guess.unwrap_or(Guess { start: planned.start, mode }),
            });
        }
        guesses
    }

    fn end_of_trial(&self) -> Instant {
        let now = Instant::now();
        now + self.search.settings.deadline.saturating_duration_since(now) / SHARE_OF_TIME
    }

    fn trial(&self, model: &Model, guesses: &Guesses, any_schedule: bool) -> Result<Conclusion, Error> {
        let outer = self.search.settings;
        let brief = (!any_schedule).then(|| LEAST_WORK + WORK_AN_OPERATION * model.operations.len() as u64);
        let settings = Settings {
            any_schedule,
            threads: outer.threads,
            seed: outer.seed,
            reserve: outer.reserve.clone(),
            work_limit: outer.work_limit.into_iter().chain(brief).min(),
            ..Settings::until(self.end_of_trial())
        };
        let trial = Search { model, settings: &settings, improved: &|_| {}, is_tidier: &|_, _| false, ..*self.search };
        trial.run(guesses, None)
    }
}

fn planned_start(operation: &Operation) -> Time {
    operation.planned().map_or(0, |planned| planned.start)
}

/// Those of the operations that the timetable has as planned.
fn staying(model: &Model, operations: &[usize], timetable: &Timetable) -> Vec<usize> {
    let stays = |&index: &usize| {
        let (operation, run) = (&model.operations[index], timetable.runs[index]);
        !timetable.left_out.get(operation.order)
            && run.start == planned_start(operation)
            && model.modes[run.mode as usize].is_as_planned
    };
    operations.iter().copied().filter(stays).collect()
}

/// Each of the operations has a mode that is as planned.
fn holding(whole: &Model, held: &[usize]) -> Model {
    let mut model = whole.clone();
    for &index in held {
        let operation = &mut model.operations[index];
        let mut modes = operation.modes.clone().filter(|&mode| whole.modes[mode as usize].is_as_planned);
        let first = modes.next().unwrap_or(operation.modes.start);
        let (start, modes) = (planned_start(operation), first..modes.next_back().unwrap_or(first) + 1);
        operation.fixed = Some(Box::new(Fixed { start, end: None, modes, work: 0, remaining: None, waived: false }));
        operation.earliest_start = operation.earliest_start.max(whole.not_before);
        model.orders[operation.order as usize].reject_cost = None;
    }
    model
}

/// A model whose objective is how many of the operations do not stay.
fn counting_moves(whole: &Model, held: &[usize]) -> Model {
    let mut model = holding(whole, held);
    model.objective = Objective { moved_operations: 1, ..Objective::default() };
    for (order, given) in model.orders.iter_mut().zip(&whole.orders) {
        order.reject_cost = given.reject_cost.map(|_| 0);
    }
    for (index, operation) in model.operations.iter_mut().enumerate() {
        if held.binary_search(&index).is_ok() {
            operation.fixed.iter_mut().for_each(|fixed| fixed.waived = true);
            model.orders[operation.order as usize].reject_cost.iter_mut().for_each(|cost| *cost += 1);
        } else if let Some(details) = &mut operation.details {
            details.planned = None;
        }
    }
    model
}

fn warnings(problem: &Problem, model: &Model, let_go: &[usize]) -> Vec<Fault> {
    let warning = |&index: &usize| {
        let ((order, position), start) =
            (model.position(index), model.clock.show(planned_start(&model.operations[index])));
        let message = format!("it is frozen, but cannot stay as planned at {start}, and is planned anew");
        Fault::new(format!("/problem/orders/{order}/operations/{position}/planned"), message)
    };
    let mut warnings: Vec<Fault> = let_go.iter().take(Fault::MOST).map(warning).collect();
    name_places(problem, &mut warnings);
    Fault::sum_up(&mut warnings, let_go.len(), "frozen operations that cannot stay");
    warnings
}
