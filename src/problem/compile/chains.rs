//! The steps of chained orders: waits, moves and transfer lots. A step that does not depend on the time or on the
//! modes is a plain link.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Compiled;
use super::calendars::Calendars;
use crate::problem::instance::{Handover, Link, NEVER, Point, Time, Window};
use crate::problem::model::{Model, OpenTicks, Opening, Operation, Site};
use crate::problem::{Error, Limits};

/// A number for each set of held resources that moves name, and the moves between the sets that follow each other.
#[derive(Default)]
struct Sites {
    is_named: Vec<bool>,
    numbers: FxHashMap<Vec<u32>, u32>,
    durations: FxHashMap<(u32, u32), Time>,
}

impl Sites {
    fn new(model: &Model) -> Self {
        let mut is_named = vec![false; model.resources.len()];
        let ends: FxHashSet<Site> = model.moves.keys().flat_map(|&(from, to)| [from, to]).collect();
        ends.iter().flat_map(|end| model.resources_at(end)).for_each(|&resource| is_named[resource as usize] = true);
        Self { is_named, ..Self::default() }
    }

    fn of(&mut self, model: &Model, mode: u32) -> u32 {
        let held = model.demands_of(mode).iter().map(|demand| demand.resource);
        let next = self.numbers.len() as u32;
        *self.numbers.entry(held.filter(|&resource| self.is_named[resource as usize]).collect()).or_insert(next)
    }
}

impl Compiled {
    pub(super) fn add_chains(
        &mut self,
        model: &Model,
        calendars: &mut Calendars<'_>,
        open: &mut OpenTicks,
        limits: &Limits,
    ) -> Result<(), Error> {
        let (mut sites, mut pairs) = (Sites::new(model), 0);
        for index in
            model.orders.iter().filter(|order| order.chained).flat_map(|order| order.operations.clone().skip(1))
        {
            let (before, operation) = (&model.operations[index as usize - 1], &model.operations[index as usize]);
            let Some(to) = self.task_of[index as usize] else { continue };
            match self.task_of[index as usize - 1] {
                Some(from) => {
                    let moves = if model.moves.is_empty() {
                        (0, 0)
                    } else {
                        self.moves_between(model, [from, to], &mut sites, &mut pairs)
                    };
                    limits.admit_expansion(pairs / 10, "pairs of machines with a move between them")?;
                    let calendar =
                        operation.wait_calendar().map(|calendar| calendars.of_shifts(model, calendar)).transpose()?;
                    self.add_step([from, to], [before, operation], calendar, moves);
                }
                None => self.follow_fact(model, to, [before, operation], open)?,
            }
        }
        if self.instance.plant.handovers.iter().any(|handover| handover.is_move) {
            let moves = &mut self.instance.plant.moves;
            self.mode_source.iter().zip(0..).for_each(|(&source, mode)| moves.sites.set(mode, sites.of(model, source)));
            sites.durations.retain(|_, duration| *duration > 0);
            moves.durations = sites.durations;
        }
        Ok(())
    }

    /// The shortest and the longest. `pairs` counts the work.
    fn moves_between(&self, model: &Model, tasks: [u32; 2], sites: &mut Sites, pairs: &mut usize) -> (Time, Time) {
        let [earlier, later] = tasks.map(|task| {
            let sources = self.instance.tasks[task as usize].modes.clone().map(|mode| self.mode_source[mode as usize]);
            let mut distinct: Vec<(u32, u32)> = sources.map(|source| (sites.of(model, source), source)).collect();
            distinct.sort_unstable();
            distinct.dedup_by_key(|&mut (site, _)| site);
            distinct
        });
        *pairs += earlier.len() * later.len();
        let (mut shortest, mut longest) = (NEVER, 0);
        for (&(from, before), &(to, after)) in
            earlier.iter().flat_map(|one| later.iter().map(move |other| (one, other)))
        {
            let duration = *sites.durations.entry((from, to)).or_insert_with(|| model.move_between(before, after));
            (shortest, longest) = (shortest.min(duration), longest.max(duration));
        }
        (shortest, longest)
    }

    fn add_step(
        &mut self,
        [from, to]: [u32; 2],
        [before, operation]: [&Operation; 2],
        calendar: Option<u32>,
        moves: (Time, Time),
    ) {
        let instance = &mut self.instance;
        let works =
            |task: u32| instance.tasks[task as usize].modes.clone().map(|mode| instance.modes[mode as usize].duration);
        let has_work = |task: u32| works(task).any(|work| work > 0);
        let lots = if before.lots() > 1 && has_work(from) && has_work(to) { before.lots() } else { 1 };
        let (least, max_lag) = (moves.0 + operation.min_wait, operation.max_wait);
        let link = |from_point, to_point, lag| Link { from, from_point, to, to_point, lag };
        if lots > 1 {
            let lot = |task: u32| (works(task).min().unwrap_or(0) + Time::from(lots) - 1) / Time::from(lots);
            let overlap =
                [link(Point::Start, Point::Start, least + lot(from)), link(Point::End, Point::End, least + lot(to))];
            instance.links.extend(overlap);
        } else {
            instance.links.push(link(Point::End, Point::Start, least));
        }
        let limit_is_plain = lots == 1 && calendar.is_none();
        if limit_is_plain && max_lag < NEVER {
            instance.links.push(Link {
                from: to,
                from_point: Point::Start,
                to: from,
                to_point: Point::End,
                lag: -max_lag,
            });
        }
        if !limit_is_plain || moves.0 < moves.1 {
            instance.plant.handovers.push(Handover {
                from,
                from_point: Point::End,
                to,
                to_point: Point::Start,
                min_lag: operation.min_wait,
                max_lag: if limit_is_plain { NEVER } else { max_lag },
                calendar: calendar.unwrap_or(0),
                lots,
                is_move: moves.1 > 0,
            });
        }
    }

    /// A step from a fact is a window for each mode.
    fn follow_fact(
        &mut self,
        model: &Model,
        task: u32,
        steps: [&Operation; 2],
        open: &mut OpenTicks,
    ) -> Result<(), Error> {
        if steps[0].binding_fact().is_none() {
            return Ok(());
        }
        let (modes, known) =
            (self.instance.tasks[task as usize].modes.clone(), self.instance.tasks[task as usize].start);
        let mut windows = Vec::with_capacity(modes.len());
        for mode in modes.clone() {
            let given = window_after_fact(
                model,
                steps,
                self.mode_source[mode as usize],
                self.instance.origin + known.earliest,
                open,
            )?;
            windows.push(Window {
                earliest: self.local(given.earliest).max(known.earliest),
                latest: self.local(given.latest).min(known.latest),
            });
        }
        let join =
            |a: Window, b: Window| Window { earliest: a.earliest.min(b.earliest), latest: a.latest.max(b.latest) };
        let hull = windows.iter().copied().reduce(join).unwrap_or(known);
        self.instance.tasks[task as usize].start = hull;
        modes
            .zip(windows)
            .for_each(|(mode, own)| self.instance.plant.starts.set(mode, Some(own).filter(|&own| own != hull)));
        Ok(())
    }
}

/// In the request's ticks. Lots that arrive by `allowed` are not looked at.
fn window_after_fact(
    model: &Model,
    [before, operation]: [&Operation; 2],
    mode: u32,
    allowed: Time,
    open: &mut OpenTicks,
) -> Result<Window, Error> {
    let Some(fact) = before.fact() else { return Ok(Window::OPEN) };
    let (waiting, using) = (Opening::Calendar(operation.wait_calendar()), Opening::Resources(model.demands_of(mode)));
    let (work, transport) = (model.modes[mode as usize].duration, model.move_between(fact.mode, mode));
    let lots = if work > 0 { before.lots() } else { 1 };
    let done =
        |lot: u32, open: &mut OpenTicks| if lot == lots { Ok(fact.end) } else { model.lot_done(before, lot, open) };
    let mut earliest = allowed;
    for lot in (1..=lots).rev() {
        let sent = done(lot, open)?;
        let arrival = open.after(model, waiting, sent + transport, operation.min_wait)?;
        if arrival <= earliest {
            break;
        }
        earliest = earliest.max(match (i128::from(work) * i128::from(lot - 1) / i128::from(lots)) as Time {
            0 => arrival,
            ahead => open.before(model, using, arrival, ahead + 1)? + 1,
        });
    }
    let first = done(1, open)?;
    Ok(Window { earliest, latest: open.last_within(model, operation.wait_calendar(), first, operation.max_wait)? })
}
