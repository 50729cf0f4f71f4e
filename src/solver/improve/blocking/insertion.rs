//! Finds a gap for each step of a route, by dynamic programming along the route.
//!
//! A *label* is a choice of gaps for the first steps. Its start is exact: a step that leaves its machine late pushes the
//! gap's closer, and the [distances](Distances) say how much of that reaches the opener of a later gap. It has no deadlock
//! unless a closer leads to the opener of an earlier gap, or with a positive length to that of the next (the short cycles of
//! Gröflin and Klinkert). Each gap keeps only its best few labels, so the best insertion may be missed.

use std::ops::Range;

use super::distances::Distances;
use super::gaps::{Gap, NO_CLOSER, NO_OPENER, Surroundings};
use super::paths::EventId;
use super::shop::{RouteId, StepId, Way};
use crate::problem::instance::Time;
use crate::solver::support::{IndexVec, TypedIndex, define_index};
use crate::solver::tuning;

define_index!(struct LabelId);

#[derive(Clone, Copy)]
struct Label {
    parent: LabelId,
    way: u32,
    gap: u32,
    opener: EventId,
    /// One more than the highest opener so far.
    openers_below: u32,
    /// The closer that its start has delayed, to `pushed_to`.
    pushed: EventId,
    /// The last ancestor that has delayed one.
    earlier_pusher: LabelId,
    pushed_to: Time,
    start: Time,
    /// The greatest cost of a release so far.
    cost: f64,
    /// Less is better.
    key: f64,
}

const ROOT: LabelId = LabelId(0);
const NO_LABEL: Label = Label {
    parent: ROOT,
    way: 0,
    gap: 0,
    opener: NO_OPENER,
    openers_below: 0,
    pushed: NO_CLOSER,
    earlier_pusher: ROOT,
    pushed_to: 0,
    start: 0,
    cost: 0.0,
    key: f64::INFINITY,
};

/// A route to insert.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub route: RouteId,
    /// No release may cost more.
    pub limit: f64,
    /// (a step, the step that it may not follow directly).
    pub ban: Option<(StepId, StepId)>,
    /// The span that costs nothing.
    pub span: Time,
}

#[derive(Default)]
pub(super) struct Inserter {
    pub distances: Distances,
    labels: IndexVec<LabelId, Label>,
    /// Those of all steps so far.
    gaps: Vec<Gap>,
    /// By gap of one way, best first.
    cells: Vec<[Label; tuning::LABELS_PER_GAP]>,
    /// Since it was last taken.
    pub work: usize,
}

impl Inserter {
    /// Lists (step, way, the step before it) from the last step to the first, or nothing if no insertion is found.
    pub fn find(&mut self, around: Surroundings, wish: Wish, choices: &mut Vec<(StepId, Way, StepId)>) {
        let route = &around.shop.routes[wish.route];
        choices.clear();
        self.gaps.clear();
        self.labels.clear();
        self.labels.push(NO_LABEL);
        let mut layer = 0..1;
        for step in route.steps() {
            for (way, index) in around.shop.ways(step).iter().zip(0..) {
                let first = self.gaps.len();
                around.list_gaps(step, way, &mut self.gaps);
                self.cells.clear();
                self.cells.resize(self.gaps.len() - first, [NO_LABEL; _]);
                self.work += 12 * self.cells.len();
                if !self.cells.is_empty() {
                    self.extend(around, wish, layer.clone(), step, index);
                }
                self.labels.extend(self.cells.iter().flatten().filter(|label| label.key < f64::INFINITY));
            }
            layer = layer.end..self.labels.len();
            if layer.is_empty() {
                return;
            }
        }
        let by_key = |a: &LabelId, b: &LabelId| self.labels[*a].key.total_cmp(&self.labels[*b].key);
        let mut id = layer.map(LabelId::from_index).min_by(by_key).unwrap_or(ROOT);
        for step in route.steps().rev() {
            let label = &self.labels[id];
            choices.push((step, around.shop.ways(step)[label.way as usize], self.gaps[label.gap as usize].before));
            id = label.parent;
        }
    }

    /// Fills the cells of a step's way, whose gaps are the last that were listed, from the labels of the step before.
    fn extend(&mut self, around: Surroundings, wish: Wish, layer: Range<usize>, step: StepId, way_index: u32) {
        let (shop, goal, route) = (around.shop, &around.shop.goal, &around.shop.routes[wish.route]);
        let (way, first) = (&shop.ways(step)[way_index as usize], self.gaps.len() - self.cells.len());
        let (gaps, labels, distances) = (&self.gaps[first..], &self.labels, &self.distances);
        let (to_end, exit) = (way.duration + shop.steps[step].rest, shop.steps[route.last()].exit);
        let own = route.order.and_then(|order| goal.orders.get(order as usize));
        let (banned, haste) = (wish.ban.filter(|ban| ban.0 == step), tuning::INSERTION_HASTE * goal.tick);
        let doubt = tuning::PUSH_OVERESTIMATE;
        let mut top = gaps.len() - 1;
        for id in layer.map(LabelId::from_index) {
            let label = &labels[id];
            let left = (id != ROOT).then(|| Departure::of(around, StepId(step.0 - 1), label, &self.gaps));
            if let Some(left) = &left {
                top = left.highest_gap(gaps, top, distances, wish.limit);
            }
            let ready = left.as_ref().map_or(0, |left| left.ready);
            for (at, gap) in gaps[..=top].iter().enumerate().rev() {
                if gap.cost(ready + way.duration) > wish.limit || closes_a_cycle(labels, distances, label, gap) {
                    break;
                }
                self.work += 40;
                let (start, last_pusher) = earliest_start(labels, distances, id, gap, ready);
                let mut next = Label { parent: id, start, earlier_pusher: last_pusher, ..NO_LABEL };
                next.cost = label.cost.max(gap.cost(start + way.duration));
                if let Some(left) = &left {
                    let release = if left.blocks { start } else { left.end };
                    next.cost = next.cost.max(left.gap.cost(release));
                    if release > left.gap.free_until {
                        (next.pushed, next.pushed_to) = (left.gap.closer, release + left.gap.setup);
                    }
                }
                let by_span = |span: Time| goal.span_weight as f64 * (start + to_end + exit - span).max(0) as f64;
                let own_cost = own.map_or(0.0, |own| goal.order_cost(own, start + to_end));
                next.key = next.cost.max(by_span(wish.span)) + own_cost;
                let is_too_dear = next.key + (doubt - 1.0) * own_cost > wish.limit;
                if is_too_dear || start > way.latest || banned.is_some_and(|ban| ban.1 == gap.before) {
                    continue;
                }
                next.key += haste * start as f64;
                let cell = &mut self.cells[at];
                if let Some(slot) = cell.iter().position(|other| next.key < other.key) {
                    let openers_below = label.openers_below.max(gap.opener.0.wrapping_add(1));
                    cell.copy_within(slot..tuning::LABELS_PER_GAP - 1, slot + 1);
                    cell[slot] =
                        Label { way: way_index, gap: (first + at) as u32, opener: gap.opener, openers_below, ..next };
                }
            }
        }
    }
}

/// How a label leaves its gap.
struct Departure<'g> {
    gap: &'g Gap,
    blocks: bool,
    end: Time,
    /// For the next step.
    ready: Time,
}

impl<'g> Departure<'g> {
    #[inline]
    fn of(around: Surroundings, step: StepId, label: &Label, gaps: &'g [Gap]) -> Self {
        let way = &around.shop.ways(step)[label.way as usize];
        let end = label.start + way.duration;
        Self { gap: &gaps[label.gap as usize], blocks: way.blocks, end, ready: end + around.shop.steps[step].wait }
    }

    /// The last gap that the next step may take, sought from `near`; or the first gap where there is none.
    #[inline]
    fn highest_gap(&self, gaps: &[Gap], near: usize, distances: &Distances, limit: f64) -> usize {
        let is_open = |at: usize| {
            if !self.blocks {
                return at.checked_sub(tuning::GAPS_WAITED_FOR).is_none_or(|at| gaps[at].earliest <= self.ready);
            }
            let (gap, distance) = (&gaps[at], distances.between(self.gap.closer, gaps[at].opener));
            self.gap.cost(gap.earliest) <= limit && (distance < 0 || distance + gap.delay + self.gap.setup == 0)
        };
        let mut top = near;
        while top + 1 < gaps.len() && is_open(top + 1) {
            top += 1;
        }
        while top > 0 && !is_open(top) {
            top -= 1;
        }
        top
    }
}

/// Then every earlier gap does too.
#[inline]
fn closes_a_cycle(labels: &IndexVec<LabelId, Label>, distances: &Distances, last: &Label, gap: &Gap) -> bool {
    let mut ancestor = last;
    while ancestor.openers_below > gap.closer.0 {
        if distances.between(gap.closer, ancestor.opener) >= 0 {
            return true;
        }
        ancestor = &labels[ancestor.parent];
    }
    false
}

/// In a gap after the steps of a label, with the last of those that has delayed an event.
#[inline]
fn earliest_start(
    labels: &IndexVec<LabelId, Label>,
    distances: &Distances,
    last: LabelId,
    gap: &Gap,
    ready: Time,
) -> (Time, LabelId) {
    let last_pusher = if labels[last].pushed == NO_CLOSER { labels[last].earlier_pusher } else { last };
    let (mut start, mut pusher) = (ready.max(gap.earliest), last_pusher);
    while pusher != ROOT {
        let push = &labels[pusher];
        let distance = distances.between(push.pushed, gap.opener);
        start = start.max(if distance >= 0 { push.pushed_to + distance + gap.delay } else { 0 });
        pusher = push.earlier_pusher;
    }
    (start, last_pusher)
}
