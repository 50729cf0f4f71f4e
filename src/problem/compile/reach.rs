//! How much of the endless future an instance knows.
//!
//! Unrolling shifts as far as any schedule could need would take weeks for each operation. So the first instance knows
//! them for a generous guess of the schedule's length after each release, and is open at full capacity elsewhere. That
//! is a relaxation: its bounds hold, but for its [omissions](super::Omission), and so does each of its schedules that
//! stays where the shifts are known. One that strays calls for more.

use super::earliest;
use super::enough::{enough, longest_work};
use crate::problem::instance::{NEVER, Time};
use crate::problem::model::{LARGEST, Model, Span, bridged, covers, indices};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reach {
    /// Breaks and capacities are exact within these spans of the request's ticks. Merged, and never empty.
    spans: Vec<Span>,
    /// Whether there is one span, and an optimal schedule, if there is any, lies within it.
    is_final: bool,
    /// No change up to this tick is cut off as [far](super::far_ends).
    pub(super) awaited: Time,
    /// The horizon leaves room for work to start at this tick, where a hint has it.
    pub(super) hinted: Time,
    effort: Effort,
}

/// How generously shifts are unrolled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Effort {
    /// The first guess allows this many halves of the busiest resource's load.
    load_halves: i64,
    /// Each further try reaches this many times as far.
    growth: i64,
}

const GENEROUS: Effort = Effort { load_halves: 6, growth: 4 };
/// For where thousands of combinations of calendars each need their own list of breaks.
const THRIFTY: Effort = Effort { load_halves: 4, growth: 2 };
/// More calendars than this, held together, call for thrift.
const MANY_CALENDARS: usize = 50;
/// The guess allows this many days more, after each release and before a later one.
const SPARE_DAYS: i64 = 21;
/// In ticks after the first allowed start.
const FURTHEST_HINT: Time = 1 << 22;

impl Reach {
    pub fn first(model: &Model) -> Self {
        let mut reach = Self { spans: vec![(0, NEVER)], is_final: false, awaited: 0, hinted: 0, effort: effort(model) };
        if !model.has_shifts() {
            return reach;
        }
        let (starts, endless) = (earliest::starts(model), model.clock.endless());
        let origin = starts.iter().flatten().copied().min().unwrap_or(0);
        let supplies = model.materials.iter().flat_map(|material| &material.supplies).map(|&(at, _)| at);
        let soon = supplies.filter(|&at| at < origin + model.clock.long_while());
        let awaited = earliest::attractions(model).chain(soon).filter(|tick| (origin..endless).contains(tick));
        let freed = model.operations.iter().filter_map(|operation| Some(operation.fact()?.end));
        let releases =
            starts.into_iter().flatten().chain(awaited).chain(freed.filter(|end| (origin..endless).contains(end)));
        let first = earliest::first_needed(model, origin);
        reach.spans = vec![(first, first + 1)];
        reach.including(model, releases.map(|release| (release, release)))
    }

    /// The next to try, once work ran in these spans, outside the known shifts.
    pub fn extended(&self, model: &Model, strays: impl Iterator<Item = Span>) -> Self {
        let (growth, first) = (self.effort.growth, self.spans[0].0);
        let grown = |&(from, to): &Span| {
            let more = (growth - 1) * (to - from);
            ((from - more / growth).max(first), (to + more).min(LARGEST))
        };
        Self { spans: self.spans.iter().map(grown).collect(), ..*self }.including(model, strays)
    }

    /// The same, or more where work that runs in these spans would stray.
    pub fn covering(self, model: &Model, spans: impl Iterator<Item = Span>) -> Self {
        let strays: Vec<Span> = spans.filter(|&span| !covers(&self.spans, span)).collect();
        if strays.is_empty() || self.is_final { self } else { self.including(model, strays.into_iter()) }
    }

    /// The same, with the shifts known around these spans too.
    fn including(mut self, model: &Model, spans: impl Iterator<Item = Span>) -> Self {
        let (first, spare) = (self.spans[0].0, model.clock.days(SPARE_DAYS));
        let ahead = self.guessed_length(model) + spare;
        let mut previous = None;
        for (from, to) in spans.filter(|&span| previous.replace(span) != Some(span)) {
            self.spans.push(((from - spare).max(first), (to + ahead).min(LARGEST)));
        }
        self.spans = bridged(self.spans, if looks_back(model) { NEVER } else { spare });
        // One span that is long enough for any schedule is final.
        let enough = enough(model).min(LARGEST as f64).ceil() as Time;
        self.is_final = self.spans[0].1 >= enough;
        if self.is_final {
            self.spans = vec![(first, enough.max(first + 1))];
        }
        self
    }

    /// The same, but knowing what changes up to this tick, however far it is.
    pub fn awaiting(self, tick: Time) -> Self {
        Self { awaited: self.awaited.max(tick), ..self }
    }

    /// The same, with room for work to stay at these starts. A tie is not worth a horizon that slows the search.
    pub fn leaving_room(self, model: &Model, starts: impl Iterator<Item = Time>) -> Self {
        let mut starts = starts.peekable();
        let near = starts.peek().map_or(0, |_| model.opening() + model.clock.long_while().min(FURTHEST_HINT));
        Self { hinted: starts.filter(|&start| start < near).fold(0, Time::max), ..self }
    }

    /// The tick by which an optimal schedule ends, where the shifts are known that far.
    pub(super) fn final_end(&self) -> Option<Time> {
        self.is_final.then(|| self.spans[0].1)
    }

    /// The spans, the first of which begins at `first`.
    pub(super) fn spans_from(&self, first: Time) -> Vec<Span> {
        let mut spans = self.spans.clone();
        spans[0].0 = first;
        spans
    }

    /// About how long all the work takes, from a release.
    fn guessed_length(&self, model: &Model) -> Time {
        let mut loads = vec![0.0; model.resources.len()];
        let (mut longest_order, longest_move) = (0.0_f64, model.moves.values().copied().max().unwrap_or(0));
        for order in &model.orders {
            let mut length = 0.0;
            for operation in
                model.operations[indices(&order.operations)].iter().filter(|operation| !operation.is_fact())
            {
                let work = longest_work(model, operation);
                length = if order.chained {
                    length + work + (operation.min_wait + longest_move) as f64
                } else {
                    work.max(length)
                };
                for demand in operation.modes.clone().flat_map(|mode| model.demands_of(mode)) {
                    let share = demand.amount as f64 / model.resources[demand.resource as usize].peak.max(1) as f64;
                    loads[demand.resource as usize] += work * share.min(1.0) / operation.modes.len() as f64;
                }
            }
            longest_order = longest_order.max(length);
        }
        let work = self.effort.load_halves as f64 / 2.0 * loads.into_iter().fold(0.0, f64::max) + longest_order;
        (work * model.stretch).min(LARGEST as f64).ceil() as Time
    }
}

/// Whether a rule reads the shifts at any distance before an operation, so that they may have no gap.
fn looks_back(model: &Model) -> bool {
    model.resources.iter().any(|resource| resource.blocking || resource.batch && resource.setups.is_some())
        || model.setups_hold_resources()
        || !model.ways.own_setups.is_empty()
        || model.operations.iter().any(|operation| operation.lots() > 1)
        || model.lag_calendars().next().is_some()
}

fn effort(model: &Model) -> Effort {
    let combines = |mode: u32| model.resources_of(mode).filter(|resource| resource.calendar.is_some()).count() > 1;
    let is_dear = model.used_calendars().len() > MANY_CALENDARS && (0..model.modes.len() as u32).any(combines);
    if is_dear { THRIFTY } else { GENEROUS }
}
