//! Each order as one route through the resources, which is all that a sequence of orders needs to know.
//!
//! Routes count in the open time of the commonest calendar and may overlook small waits. That is safe, since a
//! sequence only becomes a schedule through [`Routes::hints`], under the instance's own rules.

use crate::problem::instance::{Calendar, Link, NEVER, Objective, Point, Setups, Time};
use crate::solver::Hint;
use crate::solver::model::{FAR, Model, Usage, narrow};
use crate::solver::support::{IndexVec, define_index};

define_index!(pub(super) struct RouteId);

/// An operation that holds one unit of one resource.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub task: usize,
    /// Among the scarce resources of [`Usage`].
    pub resource: usize,
    pub family: u32,
    pub work: i32,
    /// From the route's start to its own, if nothing waits.
    pub offset: i32,
}

/// What an order pays for its end, with the objective's weights multiplied in.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Charge {
    pub due: f32,
    pub per_late_tick: f32,
    pub if_late: f32,
    pub per_tick: f32,
    /// For each late tick, if no order pays more.
    pub if_worst: f32,
}

impl Charge {
    /// What the next tick adds to the sums, for an order that ends at this one.
    #[inline(always)]
    pub fn rate(&self, end: i32) -> f32 {
        self.per_tick + if end as f32 > self.due { self.per_late_tick } else { 0.0 }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Route {
    pub steps: Vec<Step>,
    /// The earliest start of its first step.
    pub release: i32,
    /// From that start to the order's end, if nothing waits.
    pub length: i32,
    pub charge: Charge,
}

impl Route {
    /// From the end of its last step to the order's end.
    pub fn delivery(&self) -> i32 {
        self.steps.last().map_or(0, |last| self.length - last.offset - last.work)
    }
}

#[derive(Clone)]
pub(super) struct Routes<'a> {
    pub routes: IndexVec<RouteId, Route>,
    /// By resource.
    pub capacities: Vec<usize>,
    pub setups: Vec<Option<&'a Setups>>,
    pub objective: Objective,
    /// Whether no step may wait for the next.
    pub is_no_wait: bool,
    /// No sequence ends later.
    pub horizon: i32,
    calendar: &'a Calendar,
    is_mirrored: bool,
}

/// The summed cost of the orders seen so far, and the two terms that are maxima.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bill {
    pub sum: f64,
    pub worst: f32,
    pub last_end: f32,
}

impl Bill {
    #[inline(always)]
    pub fn add(&mut self, charge: &Charge, end: i32) {
        let (end, late) = (end as f32, (end as f32 - charge.due).max(0.0));
        let once = if late > 0.0 { charge.if_late } else { 0.0 };
        self.sum += f64::from(charge.per_late_tick * late + charge.per_tick * end + once);
        (self.worst, self.last_end) = (self.worst.max(charge.if_worst * late), self.last_end.max(end));
    }

    pub fn total(&self, objective: &Objective) -> f64 {
        self.sum + f64::from(self.worst) + objective.makespan as f64 * f64::from(self.last_end)
    }
}

impl<'a> Routes<'a> {
    /// `None` unless each order is a chain of operations that hold at most one unit of one resource, and either all
    /// may wait or none.
    pub fn of(model: &Model<'a>, usage: &Usage) -> Option<Self> {
        let instance = model.instance;
        let busiest = model.users.iter().max_by_key(|users| users.len())?.first()?;
        let calendar = instance.calendar_of(busiest.mode);
        let is_no_wait = model.traits.has_cycles;
        let firsts = (0..model.len()).filter(|&task| !model.incoming[task].iter().any(|link| model.leads(link)));
        let mut routes: IndexVec<RouteId, Route> = IndexVec::default();
        for first in firsts {
            routes.extend(Some(route_from(model, usage, calendar, first)?).filter(|route| !route.steps.is_empty()));
        }
        let setups: Vec<_> =
            usage.origins.iter().map(|origin| instance.resources[origin.0].setups.as_deref()).collect();
        let longest_setups =
            setups.iter().flatten().map(|own| own.listed.values().copied().fold(own.default, Time::max));
        let longest_setup = longest_setups.max().unwrap_or(0);
        let serial = |route: &Route| Time::from(route.length) + longest_setup.saturating_mul(route.steps.len() as Time);
        let last_release = routes.iter().map(|route| Time::from(route.release)).max()?;
        let horizon = routes.iter().map(serial).fold(last_release, Time::saturating_add);
        (routes.len() >= 3 && routes.len() <= instance.orders.len() && horizon < FAR.into()).then(|| Self {
            routes,
            capacities: usage.capacities.clone(),
            setups,
            objective: instance.objective,
            is_no_wait,
            horizon: narrow(horizon),
            calendar,
            is_mirrored: false,
        })
    }

    pub fn has_setups(&self) -> bool {
        self.setups.iter().any(Option::is_some)
    }

    /// The setup on a step's resource after work of this family, or before all other work.
    pub fn setup(&self, before: Option<u32>, step: &Step) -> i32 {
        self.setups[step.resource].map_or(0, |setups| {
            let head_start = if before.is_none() { setups.initial_free.min(0) } else { 0 };
            narrow((setups.between(before.or(setups.initial_family), step.family) + head_start).max(0))
        })
    }

    /// Whether only the end of the last step counts, and all orders are there from the start.
    pub fn is_bare_makespan(&self) -> bool {
        let first = &self.routes[RouteId(0)];
        self.objective.is_makespan()
            && self.routes.iter().all(|route| route.release == first.release && route.delivery() == first.delivery())
    }

    /// The same problem with time running backwards, where that has the same optimum.
    pub fn mirrored(&self) -> Option<Self> {
        let mut mirror = (self.is_bare_makespan() && !self.has_setups()).then(|| self.clone())?;
        for route in mirror.routes.iter_mut() {
            route.length -= route.delivery();
            route.steps.reverse();
            route.steps.iter_mut().for_each(|step| step.offset = route.length - step.offset - step.work);
        }
        mirror.is_mirrored = true;
        Some(mirror)
    }

    /// The resources in the one order in which all routes pass them, if few routes skip any.
    pub fn stages(&self) -> Option<Vec<usize>> {
        let longest = self.routes.iter().max_by_key(|route| route.steps.len())?;
        let stages: Vec<usize> = longest.steps.iter().map(|step| step.resource).collect();
        let mut places = vec![None; self.capacities.len()];
        stages.iter().enumerate().for_each(|(place, &resource)| places[resource] = Some(place));
        let follows = |route: &Route| {
            let own = route.steps.iter().map(|step| places[step.resource]);
            own.clone().all(|place| place.is_some()) && own.is_sorted_by(|earlier, later| earlier < later)
        };
        let steps: usize = self.routes.iter().map(|route| route.steps.len()).sum();
        (self.routes.iter().all(follows) && 5 * steps >= 4 * stages.len() * self.routes.len()).then_some(stages)
    }

    /// The tasks' starts in real time, given each step's start here.
    pub fn hints(&self, model: &Model, starts: &[(Step, i32)]) -> Vec<Option<Hint>> {
        let last_end = starts.iter().map(|(step, start)| start + step.work).max().unwrap_or(0);
        let mirror = last_end + self.routes[RouteId(0)].release;
        let mut hints = vec![None; model.len()];
        for &(step, start) in starts {
            let start = if self.is_mirrored { mirror - start - step.work } else { start };
            let start = self.calendar.last_at(self.calendar.clock(0) + Time::from(start));
            hints[step.task] = Some(Hint { start, mode: None });
        }
        hints
    }
}

fn route_from(model: &Model, usage: &Usage, calendar: &Calendar, first: usize) -> Option<Route> {
    let instance = model.instance;
    let open = |time: Time| calendar.clock(time) - calendar.clock(0);
    let (mut steps, mut task, mut length, mut release) = (Vec::new(), first, 0, 0);
    loop {
        let own = &instance.tasks[task];
        match usage.uses[own.modes.start as usize] {
            [] => {}
            [held] if held.amount == 1 => {
                if steps.is_empty() {
                    (length, release) = (0, open(model.heads[task]));
                }
                let (work, offset) = (narrow(model.shortest[task]), narrow(length));
                steps.push(Step { task, resource: held.resource as usize, family: own.family, work, offset });
            }
            _ => return None,
        }
        length = (length + model.shortest[task]).min(FAR.into());
        let mut onward = model.outgoing[task].iter().filter(|link| model.leads(link));
        let Some(link) = onward.next() else { break };
        if onward.next().is_some() || !is_route_link(model, link) {
            return None;
        }
        (task, length) = (link.to as usize, length + link.lag);
    }
    let order = instance.orders[instance.tasks[task].order? as usize];
    let Objective { makespan: _, total_tardiness, tardy_orders, max_tardiness, total_flow_time, .. } =
        instance.objective;
    let weighted = |term: i64| term as f32 * order.weight as f32;
    let charge = Charge {
        due: if order.due < NEVER { open(order.due) } else { FAR.into() } as f32,
        per_late_tick: weighted(total_tardiness),
        if_late: weighted(tardy_orders),
        per_tick: weighted(total_flow_time),
        if_worst: weighted(max_tardiness),
    };
    Some(Route { steps, release: narrow(release), length: narrow(length), charge })
}

/// A finish-to-start link that is all its task waits for; where the problem has maximum waits, one that allows none.
fn is_route_link(model: &Model, link: &Link) -> bool {
    let back = Link { from: link.to, from_point: Point::Start, to: link.from, to_point: Point::End, lag: -link.lag };
    (link.from_point, link.to_point) == (Point::End, Point::Start)
        && link.lag >= 0
        && model.incoming[link.to as usize].iter().filter(|other| model.leads(other)).count() == 1
        && (!model.traits.has_cycles || model.incoming[link.from as usize].contains(&back))
}
