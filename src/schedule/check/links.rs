//! The rules between two operations: chains with their moves and transfer lots, and precedences.

use rustc_hash::FxHashMap;

use super::Inspection;
use crate::problem::Error;
use crate::problem::instance::{NEVER, Point, Time};
use crate::problem::model::{Group, Opening, Precedence, Site, indices};

/// The limits on the ticks between two points.
#[derive(Clone, Copy)]
struct Lag {
    least: Time,
    most: Time,
    /// Only its open ticks count.
    calendar: Option<u32>,
}

/// The points of one side of a precedence, each with its operation.
struct Points {
    /// The first and the last of those that are no facts.
    planned: Option<[(Time, usize); 2]>,
    /// Sorted.
    facts: Vec<(Time, usize)>,
}

impl Inspection<'_> {
    pub(super) fn check_chains(&mut self) -> Result<(), Error> {
        let (model, left_out) = (self.model, &self.timetable.left_out);
        for (order, _) in model.orders.iter().zip(0..).filter(|&(order, index)| order.chained && !left_out.get(index)) {
            for index in indices(&order.operations).skip(1).filter(|&index| !model.operations[index].is_fact()) {
                let (before, operation) = (&model.operations[index - 1], &model.operations[index]);
                let transport = self.transport(self.runs[index - 1].mode, self.runs[index].mode);
                let wait =
                    Lag { least: operation.min_wait, most: operation.max_wait, calendar: operation.wait_calendar() };
                if before.lots() > 1 && self.work_of(index - 1) > 0 && self.work_of(index) > 0 {
                    self.check_lots(index, transport, wait)?;
                } else if transport > 0 {
                    self.check_move(index, transport, wait)?;
                } else {
                    self.check_lag((index - 1, Point::End), (index, Point::Start), wait)?;
                }
            }
        }
        Ok(())
    }

    /// The longest move whose `from` only the earlier mode holds, and whose `to` only the later.
    fn transport(&self, earlier: u32, later: u32) -> Time {
        let model = self.model;
        if model.moves.is_empty() {
            return 0;
        }
        let ends = |mode: u32, other: u32| {
            let is_shared = move |resource: &u32| model.demands_of(other).iter().any(|held| held.resource == *resource);
            let alone = model.demands_of(mode).iter().map(|held| held.resource).filter(move |own| !is_shared(own));
            let names = |resource: u32| {
                let groups = model.resources[resource as usize].groups.iter().copied().map(Site::Group);
                groups.chain([Site::Resource(resource)])
            };
            alone.flat_map(names).chain([Site::Anywhere])
        };
        let pairs = ends(earlier, later).flat_map(|from| ends(later, earlier).map(move |to| (from, to)));
        pairs.filter_map(|pair| model.moves.get(&pair).copied()).max().unwrap_or(0)
    }

    /// Of a fact: what its mode would have taken.
    fn work_of(&self, index: usize) -> Time {
        let fact = self.model.operations[index].fixed.as_ref().filter(|fixed| fixed.end.is_some());
        fact.map_or(self.model.modes[self.runs[index].mode as usize].duration, |fact| fact.work)
    }

    fn check_move(&mut self, index: usize, transport: Time, wait: Lag) -> Result<(), Error> {
        let (clock, start) = (&self.model.clock, self.runs[index].start);
        let ready =
            self.hours.after(Opening::Calendar(wait.calendar), self.runs[index - 1].end + transport, wait.least)?;
        if start < ready && !self.is_full() {
            let (before, transport) = (self.name(index - 1).short(), clock.show_length(transport));
            let (start, ready, waits) =
                (clock.show(start), clock.show(ready), if wait.least > 0 { " and its wait" } else { "" });
            let message = format_args!(
                "it starts at {start}, but the move of {transport} from {before}{waits} lasts until {ready}"
            );
            self.violation(index, message);
            return Ok(());
        }
        self.check_lag((index - 1, Point::End), (index, Point::Start), Lag { least: -NEVER, ..wait })
    }

    /// Each lot must be there before the tick of work that first needs it.
    fn check_lots(&mut self, index: usize, transport: Time, wait: Lag) -> Result<(), Error> {
        let (model, run, done) = (self.model, self.runs[index], self.lots_done(index - 1)?);
        let (using, waiting) = (Opening::Resources(model.demands_of(run.mode)), Opening::Calendar(wait.calendar));
        let (mut reached, mut worked) = (run.start, 0);
        for (lot, &made) in done.iter().enumerate() {
            let needs = share(self.work_of(index), lot, done.len()) + 1;
            (reached, worked) = (self.hours.after(using, reached, needs - worked)?, needs);
            let ready = self.hours.after(waiting, made + transport, wait.least)?;
            if reached - 1 < ready {
                let (lot, lots, before) = (lot + 1, done.len(), self.name(index - 1).short());
                let (needed, ready) = (model.clock.show(reached - 1), model.clock.show(ready));
                let message =
                    format_args!("it needs lot {lot} of {lots} from {before} at {needed}, but gets it at {ready}");
                self.violation(index, message);
                return Ok(());
            }
        }
        if wait.most < NEVER && self.hours.within(waiting, (done[0], run.start), wait.most + 1)? > wait.most {
            let (most, before) = (model.clock.show_length(wait.most), self.name(index - 1).short());
            let (start, first) = (model.clock.show(run.start), model.clock.show(done[0]));
            let message = format_args!("it starts at {start}, over {most} after the first lot of {before} at {first}");
            self.violation(index, message);
        }
        Ok(())
    }

    /// When each lot's last tick of work ends. A fact's lots count back from its end, as far as its start.
    fn lots_done(&mut self, index: usize) -> Result<Vec<Time>, Error> {
        let (operation, run, work) = (&self.model.operations[index], self.runs[index], self.work_of(index));
        let (lots, making) = (operation.lots() as usize, Opening::Resources(self.model.demands_of(run.mode)));
        let mut done = vec![run.end; lots];
        if operation.is_fact() {
            let (mut reached, mut counted) = (run.end, 0);
            for later in (1..lots).filter(|&later| share(work, later, lots) > 0) {
                let back = share(work, later, lots) + 1;
                (reached, counted) = (self.hours.before(making, (run.start - 1, reached), back - counted)?, back);
                done[lots - 1 - later] = reached + 1;
            }
        } else {
            let (mut reached, mut worked) = (run.start, 0);
            for (lot, done) in done.iter_mut().enumerate() {
                let needs = work - share(work, lots - 1 - lot, lots);
                (reached, worked) = (self.hours.after(making, reached, needs - worked)?, needs);
                *done = reached;
            }
        }
        Ok(done)
    }

    /// Of all the pairs that a precedence covers, the nearest and the furthest decide. Facts are bound by none.
    pub(super) fn check_precedences(&mut self) -> Result<(), Error> {
        let (model, left_out) = (self.model, &self.timetable.left_out);
        let mut known: FxHashMap<(Group, bool), Points> = FxHashMap::default();
        let stated = model.precedences.iter().map(|link| (link, true));
        for (link, is_stated) in stated.chain(model.implied.iter().map(|link| (link, false))) {
            let &Precedence { from, from_point, to, to_point, min_lag, max_lag, calendar, missed_before, source: _ } =
                link;
            let [has_from, has_to] = [from, to].map(|side| !left_out.get(model.order_of(side)));
            if has_to && !has_from && is_stated {
                let id = &self.problem.orders[model.order_of(from) as usize].id;
                self.violation(
                    model.members(to).start as usize,
                    format_args!("it follows order {id:?}, which is left out"),
                );
            }
            if !has_from || !has_to {
                continue;
            }
            let Some([nearest, furthest]) = self.with_points(&mut known, to, to_point, |points| points.planned) else {
                continue;
            };
            let [last, first] = self.with_points(&mut known, from, from_point, |Points { planned, facts }| {
                let counted = facts.get(facts.partition_point(|fact| fact.0 < missed_before)).copied();
                let first = planned.map(|ends| ends[0]).into_iter().chain(counted).min();
                [planned.map(|ends| ends[1]).max(facts.last().copied()), first]
            });
            if let Some((_, last)) = last {
                self.check_lag(
                    (last, from_point),
                    (nearest.1, to_point),
                    Lag { least: min_lag, most: NEVER, calendar },
                )?;
            }
            if let Some((_, first)) = first {
                self.check_lag(
                    (first, from_point),
                    (furthest.1, to_point),
                    Lag { least: -NEVER, most: max_lag, calendar },
                )?;
            }
        }
        Ok(())
    }

    /// Those of an order are worked out once.
    fn with_points<T>(
        &self,
        known: &mut FxHashMap<(Group, bool), Points>,
        side: Group,
        point: Point,
        read: impl Fn(&Points) -> T,
    ) -> T {
        let find = || {
            let all = indices(&self.model.members(side)).map(|index| (self.runs[index].at(point), index));
            let planned = all.clone().filter(|&(_, index)| !self.model.operations[index].is_fact());
            let mut facts: Vec<_> = all.filter(|&(_, index)| self.model.operations[index].is_fact()).collect();
            facts.sort_unstable();
            Points { planned: planned.clone().min().zip(planned.max()).map(Into::into), facts }
        };
        match side {
            Group::Operation(_) => read(&find()),
            Group::Order(_) => read(known.entry((side, point == Point::End)).or_insert_with(find)),
        }
    }

    fn check_lag(
        &mut self,
        (from, from_point): (usize, Point),
        (to, to_point): (usize, Point),
        limits: Lag,
    ) -> Result<(), Error> {
        let (Lag { least, most, calendar }, span) =
            (limits, (self.runs[from].at(from_point), self.runs[to].at(to_point)));
        let enough = if most < NEVER { most + 1 } else { least };
        let lag = match calendar {
            Some(_) if span.0 < span.1 => self.hours.within(Opening::Calendar(calendar), span, enough)?,
            _ => span.1 - span.0,
        };
        if (least..=most).contains(&lag) || self.is_full() {
            return Ok(());
        }
        let verb = |point| if point == Point::Start { "starts" } else { "ends" };
        let relative = |lag: Time| {
            format!("{} {}", self.model.clock.show_length(lag.abs()), if lag < 0 { "before" } else { "after" })
        };
        let limit = match (lag < least, least) {
            (true, 0) => "no earlier than that".to_owned(),
            (true, _) => format!("no earlier than {}", relative(least)),
            (false, _) => format!("no later than {}", relative(most)),
        };
        let counted = calendar
            .map(|calendar| format!(", in the open time of {:?}", self.problem.calendars[calendar as usize].id));
        let (to_verb, elapsed, other, from_verb) =
            (verb(to_point), relative(span.1 - span.0), self.name(from).short(), verb(from_point));
        let message =
            format!("it {to_verb} {elapsed} {other} {from_verb}, but may do so {limit}{}", counted.unwrap_or_default());
        self.violation(to, message);
        Ok(())
    }
}

/// ⌊work × lots / of⌋
fn share(work: Time, lots: usize, of: usize) -> Time {
    (i128::from(work) * lots as i128 / of as i128) as Time
}
