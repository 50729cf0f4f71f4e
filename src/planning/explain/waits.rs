//! What keeps one operation from starting, or from going on.

use super::Walk;
use super::predecessors::Bound;
use super::tally::Blame;
use crate::planning::occupancy::{Hold, Purpose};
use crate::problem::instance::{Demand, NEVER, Time};
use crate::problem::model::{Span, clipped, complement, merged};
use crate::schedule::CauseKind;

/// A span, of which each tick keeps the first cause that it is given.
struct Canvas {
    blank: Vec<Span>,
    painted: Vec<(Span, Blame)>,
}

impl Canvas {
    fn over(span: Span) -> Self {
        Self { blank: merged(vec![span]), painted: Vec::new() }
    }

    /// `spans` are merged.
    fn paint(&mut self, kind: CauseKind, subject: u32, spans: &[Span]) {
        let covered = self.blank.iter().flat_map(|&blank| clipped(spans, blank));
        self.painted.extend(covered.map(|span| (span, Blame { kind, subject })));
        self.blank = self.blank.iter().flat_map(|&blank| complement(spans, blank)).collect();
    }
}

impl Walk<'_> {
    pub(super) fn work(&mut self, index: usize, span: Span) {
        let mut canvas = Canvas::over(span);
        for demand in self.plan.model.demands_of(self.plan.timetable.runs[index].mode) {
            canvas.paint(
                CauseKind::Closed,
                demand.resource,
                self.availability[demand.resource as usize].breaks_in(span),
            );
        }
        canvas.paint(CauseKind::Work, 0, &[span]);
        canvas.painted.into_iter().for_each(|(span, blame)| self.tally.add(blame, span));
    }

    /// From when its own order lets it start until it does. `other` is the strictest link from another order.
    pub(super) fn wait(&mut self, index: usize, (ready, start): Span, other: Option<Bound>) {
        let (model, run) = (&self.plan.model, self.plan.timetable.runs[index]);
        if ready >= start {
            return;
        }
        let allowed = if self.plan.is_fixed(index) { start } else { model.operations[index].earliest_start };
        let shortages = model.flows_of(run.mode).iter().filter(|flow| flow.taken > 0).map(|flow| {
            let levels = &self.levels[flow.material as usize];
            let before = &levels[..levels.partition_point(|&(tick, _)| tick < start)];
            let plenty = before.iter().rev().take_while(|&&(tick, level)| level >= flow.taken && tick > ready).count();
            let (_, level) = before[before.len() - plenty - 1];
            let until =
                if level >= flow.taken { ready } else { before.get(before.len() - plenty).map_or(start, |it| it.0) };
            (until, Blame { kind: CauseKind::Material, subject: flow.material })
        });
        let link = other.map(|bound| (bound.start, Blame::plain(CauseKind::Predecessor)));
        // Of what lasts until some tick, the longest decides.
        let gates = shortages.chain(link).chain([(allowed, Blame::plain(CauseKind::Fixed))]);
        let gate = gates.map(|(until, blame)| (until.clamp(ready, start), blame)).max_by_key(|&(until, _)| until);
        let Some((until, blame)) = gate else { return };
        match other.filter(|_| blame.kind == CauseKind::Predecessor) {
            Some(bound) => {
                let reached = bound.counts_from.clamp(ready, until);
                self.tally.add(blame, (ready, reached));
                self.tally.name(blame, model.operations[bound.operation].order, (ready, reached));
                self.tally.add(Blame::plain(CauseKind::Lag), (reached, until));
            }
            None => self.tally.add(blame, (ready, until)),
        }
        if until < start {
            self.wait_for_resources(index, (until, start));
        }
    }

    fn wait_for_resources(&mut self, index: usize, span: Span) {
        let (model, run) = (&self.plan.model, self.plan.timetable.runs[index]);
        let mut canvas = self.obstacles(index, span);
        canvas.painted.extend(canvas.blank.iter().map(|&gap| (gap, Blame::plain(CauseKind::Free))));
        canvas.painted.sort_unstable();
        // In a gap it would need its work, a setup, and one for what follows.
        let setups = model.resources_of(run.mode).filter_map(|resource| resource.setups.as_ref()).map(|it| it.longest);
        let needed = model.modes[run.mode as usize].duration + 2 * setups.fold(0, Time::max);
        let mut gaps: Vec<Span> = Vec::new();
        for (span, blame) in canvas.painted {
            if blame.kind == CauseKind::Free {
                gaps.push(span);
                continue;
            }
            self.blame(index, blame, span);
            if blame.kind == CauseKind::Busy || blame.kind == CauseKind::Closed && !model.operations[index].pausable {
                let is_too_short = gaps.iter().map(|(from, to)| to - from).sum::<Time>() < needed;
                gaps.drain(..).for_each(|gap| {
                    self.tally.add(if is_too_short { blame } else { Blame::plain(CauseKind::Free) }, gap)
                });
            }
        }
        gaps.into_iter().for_each(|gap| self.wait_unhindered(index, gap));
    }

    fn obstacles(&self, index: usize, span: Span) -> Canvas {
        let (model, mut canvas) = (&self.plan.model, Canvas::over(span));
        let demands = model.demands_of(self.plan.timetable.runs[index].mode);
        let breaks = |demand: &Demand, span| {
            clipped(&self.availability[demand.resource as usize].breaks, span).collect::<Vec<_>>()
        };
        demands.iter().for_each(|demand| canvas.paint(CauseKind::Closed, demand.resource, &breaks(demand, span)));
        demands.iter().for_each(|demand| self.paint_lack(&mut canvas, index, demand, span));
        for setup in self.load_of(index).flat_map(|member| self.occupancy.setups_of(member)) {
            let is_held = demands.iter().any(|demand| demand.resource == setup.resource);
            let setters = &model.resources[setup.resource as usize].setup_demands;
            for setter in setters.iter().filter(|_| is_held && span.0 < setup.span.1) {
                canvas.paint(CauseKind::Closed, setter.resource, &breaks(setter, (span.0, setup.span.1)));
                self.paint_lack(&mut canvas, index, setter, (span.0, setup.span.0));
            }
            canvas.paint(CauseKind::Setup, setup.resource, &merged(vec![setup.span; usize::from(is_held)]));
        }
        canvas
    }

    /// Where other work leaves too little of a resource, or it has too little at all.
    fn paint_lack(&self, canvas: &mut Canvas, index: usize, demand: &Demand, (from, to): Span) {
        let (resource, steps) = (demand.resource, &self.availability[demand.resource as usize].capacity);
        let is_oven = self.plan.model.resources[resource as usize].batch;
        let holds = self.rivals(index, resource, (from, to));
        let mut changes: Vec<_> =
            holds.flat_map(|it| [(it.span.0.max(from), it.amount), (it.span.1, -it.amount)]).collect();
        let later = steps[1..].partition_point(|&(tick, _)| tick <= from) + 1;
        changes.extend(steps[later..].iter().take_while(|&&(tick, _)| tick < to).map(|&(tick, _)| (tick, 0)));
        changes.extend([(from, 0), (to, 0)]);
        changes.sort_unstable();
        let (mut held, mut busy, mut closed) = (0, Vec::new(), Vec::new());
        for pair in changes.windows(2) {
            let span = (pair[0].0, pair[1].0.min(to));
            held += i128::from(pair[0].1);
            let (_, capacity) = steps[steps[1..].partition_point(|&(tick, _)| tick <= span.0)];
            if demand.amount > capacity {
                closed.push(span);
            } else if held + i128::from(demand.amount) > i128::from(capacity) || is_oven && held > 0 {
                busy.push(span);
            }
        }
        canvas.paint(CauseKind::Closed, resource, &merged(closed));
        canvas.paint(CauseKind::Busy, resource, &merged(busy));
    }

    /// Neither its own setups, nor the step before it, which leaves a blocking machine when it starts.
    fn rivals(&self, index: usize, resource: u32, span: Span) -> impl Iterator<Item = &Hold> {
        let model = &self.plan.model;
        let order = &model.orders[model.operations[index].order as usize];
        let before = index.checked_sub(1).filter(|&before| order.chained && before >= order.operations.start as usize);
        let load: Vec<usize> = self.load_of(index).collect();
        let is_own = move |hold: &&Hold| load.contains(&hold.operation) || Some(hold.operation) == before;
        self.occupancy.holds_in(resource, span).filter(move |hold| !is_own(hold))
    }

    /// Itself, and those that share an oven with it.
    fn load_of(&self, index: usize) -> impl Iterator<Item = usize> {
        let (runs, run) = (&self.plan.timetable.runs, self.plan.timetable.runs[index]);
        let oven = self.plan.model.oven_of(run.mode).into_iter();
        let holds = oven.flat_map(move |oven| self.occupancy.holds_in(oven, (run.start, run.start + 1)));
        let others = holds.filter(move |hold| hold.purpose == Purpose::Work && runs[hold.operation].start == run.start);
        others.map(|hold| hold.operation).filter(move |&other| other != index).chain([index])
    }

    fn blame(&mut self, index: usize, blame: Blame, span: Span) {
        self.tally.add(blame, span);
        if blame.kind == CauseKind::Busy {
            for hold in self.rivals(index, blame.subject, span).copied().collect::<Vec<_>>() {
                let order = self.plan.model.operations[hold.operation].order;
                self.tally.name(blame, order, (hold.span.0.max(span.0), hold.span.1.min(span.1)));
            }
        }
    }

    /// Nothing is in its way. It may wait for the rest of its load, or so as not to end too long before what follows.
    fn wait_unhindered(&mut self, index: usize, gap: Span) {
        let (model, runs) = (&self.plan.model, &self.plan.timetable.runs);
        let order = &model.orders[model.operations[index].order as usize];
        let others: Vec<usize> = self.load_of(index).filter(|&other| other != index).collect();
        let is_pulled = order.chained && index + 1 < order.operations.end as usize && {
            let most = model.operations[index + 1].max_wait;
            most < NEVER && runs[index + 1].start - runs[index].end + (gap.1 - gap.0) > most
        };
        let blame = match model.oven_of(runs[index].mode).filter(|_| !others.is_empty()) {
            Some(oven) => Blame { kind: CauseKind::Busy, subject: oven },
            None => Blame::plain(if is_pulled { CauseKind::Lag } else { CauseKind::Free }),
        };
        self.tally.add(blame, gap);
        others.into_iter().for_each(|other| self.tally.name(blame, model.operations[other].order, gap));
    }
}
