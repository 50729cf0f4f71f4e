//! An instance's tasks, links and objective as nodes, edges and curves, around one of its schedules.

use super::curves::{Curves, NodeId, ORIGIN, WALL};
use super::network::Network;
use crate::problem::instance::{Extras, NEVER, Placement, Point, Time, Window};
use crate::solver::control::Meter;
use crate::solver::model::{Feature, Model};
use crate::solver::support::{IndexVec, Lists};

/// Building a network cannot be interrupted.
const MOST_TASKS: usize = 100_000;

/// A tick that keeps its distance from a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solver::improve) struct Moment {
    pub node: NodeId,
    pub offset: Time,
}

impl Moment {
    pub fn fixed(tick: Time) -> Self {
        Self { node: ORIGIN, offset: tick }
    }

    pub fn plus(self, ticks: Time) -> Self {
        Self { offset: self.offset + ticks, ..self }
    }

    #[inline]
    pub fn time(self, network: &Network) -> Time {
        network.time(self.node) + self.offset
    }
}

pub(in crate::solver::improve) struct Frame<'f> {
    pub model: &'f Model<'f>,
    pub curves: Curves,
    /// By task: its start and its end. Those of a task that is left out are fixed.
    pub moments: IndexVec<u32, [Moment; 2]>,
    edges: Vec<(NodeId, NodeId, Time)>,
}

/// Whether the objective has a convex term that is not regular, and neither the tasks nor the slopes are too many.
pub(in crate::solver::improve) fn pays_to_wait(model: &Model) -> bool {
    if ![Feature::Earliness, Feature::LeadTime, Feature::Shift].into_iter().any(|feature| model.traits.uses(feature)) {
        return false;
    }
    let (instance, weights) = (model.instance, model.instance.objective);
    let by_weight =
        weights.total_tardiness as f64 + weights.total_flow_time as f64 + 2.0 * weights.total_lead_time as f64;
    let of_order = |index: u32| {
        instance.orders[index as usize].weight as f64 * by_weight
            + instance.earliness_weight(index) as f64 * weights.total_earliness as f64
    };
    let of_orders: f64 = (0..instance.orders.len() as u32).map(of_order).sum();
    model.len() <= MOST_TASKS
        && of_orders + weights.makespan as f64 + weights.total_shift as f64 * model.len() as f64 <= (WALL / 16) as f64
}

impl<'f> Frame<'f> {
    /// A task that `stretches` gets a node for its end too, which the caller must tie to its start. Every other keeps its
    /// length. `tardy_orders`, `max_tardiness` and `moved_operations` are not convex, and play no part.
    pub fn new(model: &'f Model<'f>, runs: &[Placement], extras: &Extras, stretches: impl Fn(u32) -> bool) -> Self {
        let instance = model.instance;
        let mut frame =
            Self { model, curves: Curves::new(instance.horizon), moments: IndexVec::default(), edges: Vec::new() };
        for ((task, run), index) in instance.tasks.iter().zip(runs).zip(0..) {
            if !instance.is_present(index, extras) {
                frame.moments.push([run.start, run.end].map(Moment::fixed));
                continue;
            }
            let start = frame.add_moment(run.start);
            let end = if stretches(index) { frame.add_moment(run.end) } else { start.plus(run.end - run.start) };
            frame.moments.push([start, end]);
            frame.confine(start, task.start);
            frame.confine(end, Window { latest: task.end.latest.min(instance.horizon), ..task.end });
            if let Some(planned) = instance.plant.planned_starts.get(index).filter(|_| task.order.is_some()) {
                frame.curves.charge_before(start.node, planned, instance.objective.total_shift);
                frame.curves.charge_after(start.node, planned, instance.objective.total_shift);
            }
        }
        for link in instance
            .links
            .iter()
            .filter(|link| [link.from, link.to].iter().all(|&task| instance.is_present(task, extras)))
        {
            frame.order(frame.at(link.from, link.from_point).plus(link.lag), frame.at(link.to, link.to_point));
        }
        frame.charge_orders(extras);
        frame
    }

    fn charge_orders(&mut self, extras: &Extras) {
        let (model, instance, weights) = (self.model, self.model.instance, self.model.instance.objective);
        let members = instance.tasks.iter().zip(0..).filter_map(|(task, index)| Some((task.order?, index)));
        let members = Lists::grouped(instance.orders.len(), members.filter(|&(order, _)| !extras.left_out.get(order)));
        let mut ends = Vec::new();
        for ((order, tasks), index) in instance.orders.iter().zip(members.iter()).zip(0..) {
            let lasts = tasks.iter().filter(|&&task| !model.is_followed(task as usize, true));
            let lasts: Vec<Moment> = lasts.map(|&task| self.at(task, Point::End)).collect();
            let Some(&last) = lasts.iter().max_by_key(|&&end| self.time(end)) else { continue };
            let early = if order.due < NEVER { weights.total_earliness * instance.earliness_weight(index) } else { 0 };
            let (end, lead) = (self.bound(&lasts, true), weights.total_lead_time * order.weight);
            // The earliness of the latest of several ends is not convex, so that one stays the latest.
            if early > 0 && order.due > order.floor {
                self.order(end, last);
                self.curves.charge_before(end.node, order.due - end.offset, early);
            }
            let late = order.due.max(order.floor) - end.offset;
            self.curves.charge_after(end.node, late, weights.total_tardiness * order.weight);
            self.curves.charge_after(end.node, order.floor - end.offset, weights.total_flow_time * order.weight + lead);
            if lead > 0 {
                let is_led = |task: u32| {
                    model.incoming[task as usize].iter().any(|link| {
                        let is_own = instance.tasks[link.from as usize].order == Some(index);
                        is_own && link.to_point == Point::Start && link.lag >= 0 && model.leads(link)
                    })
                };
                let firsts: Vec<Moment> =
                    tasks.iter().filter(|&&task| !is_led(task)).map(|&task| self.at(task, Point::Start)).collect();
                let start = self.bound(&firsts, false);
                self.curves.charge_before(start.node, instance.plant.first_facts.get(index).unwrap_or(NEVER), lead);
            }
            ends.push(end);
        }
        if weights.makespan > 0 && !ends.is_empty() {
            let floors = instance.orders.iter().map(|order| order.floor);
            let end = self.bound(&ends, true);
            self.curves.charge_after(end.node, floors.fold(0, Time::max) - end.offset, weights.makespan);
        }
    }

    /// A moment that is not before any of these, or not after any. There is at least one.
    pub fn bound(&mut self, moments: &[Moment], is_upper: bool) -> Moment {
        if let &[only] = moments {
            return only;
        }
        let times = moments.iter().map(|&moment| self.time(moment));
        let bound = self.add_moment(if is_upper { times.max() } else { times.min() }.unwrap_or(0).max(0));
        for &moment in moments {
            if is_upper { self.order(moment, bound) } else { self.order(bound, moment) }
        }
        bound
    }

    pub fn add_moment(&mut self, time: Time) -> Moment {
        Moment { node: self.curves.add_node(time), offset: 0 }
    }

    pub fn at(&self, task: u32, point: Point) -> Moment {
        self.moments[task][usize::from(point == Point::End)]
    }

    pub fn time(&self, moment: Moment) -> Time {
        self.curves.time(moment.node) + moment.offset
    }

    pub fn confine(&mut self, moment: Moment, window: Window) {
        self.curves.confine(moment.node, window.earliest - moment.offset, window.latest - moment.offset);
    }

    /// The second is never before the first.
    pub fn order(&mut self, first: Moment, second: Moment) {
        self.edges.extend((first.node != second.node).then_some((
            first.node,
            second.node,
            first.offset - second.offset,
        )));
    }

    /// With every node anchored.
    pub fn network(&self, meter: &mut Meter) -> Network {
        let mut network = Network::new(&self.curves, self.model.typical_duration() as Time);
        self.edges.iter().for_each(|&(from, to, length)| _ = network.add(from, to, length));
        meter.spend(200 * (self.edges.len() + self.moments.len()));
        network
    }

    /// The order in which to release the nodes, the first last: going forwards in time, each finds small trees.
    pub fn anchored(&self) -> Vec<NodeId> {
        let mut nodes: Vec<NodeId> = self.curves.outlines.indices().collect();
        nodes.sort_by_key(|&node| std::cmp::Reverse((self.curves.time(node), node)));
        nodes
    }
}
