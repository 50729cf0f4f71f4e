//! Finds the parts of an instance that share no order, link or resource, and cuts one out as an instance of its own.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::Coupling;
use crate::problem::instance::{Demand, Instance, Link, Mode, NEVER, Order, Task, Time};
use crate::solver::support::{IndexVec, Lists, TypedIndex, define_index};

define_index!(
    /// The largest part comes first.
    pub(super) struct PartId
);

pub(in crate::solver::presolve) struct Partition {
    pub(super) coupling: Coupling,
    /// By part, each in the instance's order.
    tasks: Lists<u32>,
    links: Lists<u32>,
    /// Each task's place in its part.
    places: IndexVec<u32, u32>,
    /// The last end of a fact.
    floor: Time,
}

impl Partition {
    /// `None` where the instance is in one piece, or its objective mixes sums and maxima.
    pub fn of(instance: &Instance) -> Option<Self> {
        let coupling = Coupling::of(&instance.objective)?;
        let mut sets = connected_tasks(instance)?;
        let mut roots: Vec<u32> = sets.parents.indices().filter(|&task| sets.parents[task] == task).collect();
        let mut sizes: IndexVec<u32, u32> = IndexVec::filled(0, instance.tasks.len());
        let mut places = IndexVec::default();
        for task in sizes.indices() {
            let size = &mut sizes[sets.root(task)];
            places.push(std::mem::replace(size, *size + 1));
        }
        roots.sort_by_key(|&root| Reverse(sizes[root]));
        let mut part_of = sizes;
        roots.iter().zip(0..).for_each(|(&root, part)| part_of[root] = part);
        part_of.indices().for_each(|task| part_of[task] = part_of[sets.root(task)]);
        Some(Self {
            coupling,
            tasks: Lists::grouped(roots.len(), part_of.iter().copied().zip(0..)),
            links: Lists::grouped(roots.len(), instance.links.iter().map(|link| part_of[link.from]).zip(0..)),
            places,
            floor: instance.orders.iter().map(|order| order.floor).fold(0, Time::max),
        })
    }

    pub(super) fn parts(&self) -> impl ExactSizeIterator<Item = PartId> + use<> {
        (0..self.tasks.len()).map(PartId::from_index)
    }

    pub(super) fn tasks(&self, part: PartId) -> &[u32] {
        &self.tasks[part.index()]
    }

    /// Its tasks keep their order, and each its modes.
    pub(super) fn cut_out(&self, whole: &Instance, part: PartId) -> Instance {
        let tasks = self.tasks(part).iter().map(|task| &whole.tasks[task.index()]);
        let modes = tasks.clone().flat_map(|task| task.modes.clone());
        let orders = Renumbering::of(tasks.clone().filter_map(|task| task.order));
        let resources = Renumbering::of(modes.clone().flat_map(|mode| whole.demands_of(mode)).map(|it| it.resource));
        let mut own_resources = resources.select(&whole.resources);
        let of_setups = own_resources.iter().filter_map(|it| it.setups.as_ref()).map(|setups| setups.calendar);
        let calendars =
            Renumbering::of(modes.map(|mode| whole.modes[mode.index()].calendar).chain(of_setups).chain([0]));
        for setups in own_resources.iter_mut().filter_map(|resource| resource.setups.as_mut()) {
            setups.calendar = calendars.new_number(setups.calendar);
        }
        let link = |link: Link| Link { from: self.places[link.from], to: self.places[link.to], ..link };
        let mut own = Instance {
            plant: Default::default(),
            tasks: Vec::with_capacity(tasks.len()),
            modes: Vec::new(),
            demands: Vec::new(),
            links: self.links[part.index()].iter().map(|index| link(whole.links[index.index()])).collect(),
            resources: own_resources,
            calendars: calendars.select(&whole.calendars),
            orders: orders.select(&whole.orders),
            objective: whole.objective,
            origin: whole.origin,
            horizon: whole.horizon,
        };
        for task in tasks {
            let first_mode = u32::from_index(own.modes.len());
            for mode in task.modes.clone() {
                let first = u32::from_index(own.demands.len());
                let demand = |it: &Demand| Demand { resource: resources.new_number(it.resource), ..*it };
                own.demands.extend(whole.demands_of(mode).iter().map(demand));
                let Mode { duration, calendar, .. } = whole.modes[mode.index()];
                let demands = first..u32::from_index(own.demands.len());
                own.modes.push(Mode { duration, demands, calendar: calendars.new_number(calendar) });
            }
            let (modes, order) =
                (first_mode..u32::from_index(own.modes.len()), task.order.map(|it| orders.new_number(it)));
            own.tasks.push(Task { modes, order, ..task.clone() });
        }
        // The searches take every fact to end within some order's floor, and a fact's own order may be elsewhere.
        if self.floor > 0 || own.orders.is_empty() {
            own.orders.push(Order { release: 0, due: NEVER, weight: 0, floor: self.floor });
        }
        own
    }
}

/// Numbers some of a list's items anew from 0, in the same order.
struct Renumbering {
    old: Vec<u32>,
    new: FxHashMap<u32, u32>,
}

impl Renumbering {
    fn of(used: impl Iterator<Item = u32>) -> Self {
        let mut new = FxHashMap::default();
        let mut old: Vec<u32> = used.filter(|&number| new.insert(number, 0).is_none()).collect();
        old.sort_unstable();
        new.extend(old.iter().copied().zip(0..));
        Self { old, new }
    }

    fn new_number(&self, old: u32) -> u32 {
        self.new[&old]
    }

    fn select<T: Clone>(&self, items: &[T]) -> Vec<T> {
        self.old.iter().map(|old| items[old.index()].clone()).collect()
    }
}

/// `None` as soon as all tasks are connected.
fn connected_tasks(instance: &Instance) -> Option<DisjointSets> {
    let count = instance.tasks.len();
    let mut sets = DisjointSets { parents: (0..u32::from_index(count)).collect(), count };
    let mut first_of_order: IndexVec<u32, Option<u32>> = IndexVec::filled(None, instance.orders.len());
    let mut first_on_resource: IndexVec<u32, Option<u32>> = IndexVec::filled(None, instance.resources.len());
    for (task, index) in instance.tasks.iter().zip(0..) {
        if let Some(order) = task.order {
            sets.join(index, *first_of_order[order].get_or_insert(index));
        }
        for demand in task.modes.clone().flat_map(|mode| instance.demands_of(mode)) {
            sets.join(index, *first_on_resource[demand.resource].get_or_insert(index));
        }
    }
    for link in &instance.links {
        if sets.count <= 1 {
            break;
        }
        sets.join(link.from, link.to);
    }
    (sets.count > 1).then_some(sets)
}

/// Union-find with path halving. A set's root is its lowest member.
struct DisjointSets {
    parents: IndexVec<u32, u32>,
    count: usize,
}

impl DisjointSets {
    fn root(&mut self, mut member: u32) -> u32 {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b)] = a.min(b);
        self.count -= usize::from(a != b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::presolve::tests::{shop, with_crew};

    fn two_halls() -> Instance {
        shop(&[1, 1, 1], &[&[(1, 5)], &[(0, 3), (2, 2)], &[(1, 1)], &[(2, 4)]])
    }

    #[test]
    fn a_hall_is_cut_out_as_if_it_had_been_given_alone() {
        let whole = two_halls();
        let partition = Partition::of(&whole).unwrap();
        assert_eq!(partition.parts().map(|part| partition.tasks(part)).collect::<Vec<_>>(), [&[1, 2, 4][..], &[0, 3]]);
        let alone = Instance { horizon: whole.horizon, ..shop(&[1, 1], &[&[(0, 3), (1, 2)], &[(1, 4)]]) };
        assert_eq!(format!("{:?}", partition.cut_out(&whole, PartId(0))), format!("{alone:?}"));
    }

    #[test]
    fn a_shared_resource_a_link_or_a_mixed_objective_holds_the_halls_together() {
        let (mut linked, mut mixed) = (two_halls(), two_halls());
        linked.links.push(Link::finish_to_start(0, 4));
        mixed.objective.total_tardiness = 1;
        for instance in [with_crew(two_halls(), 1), linked, mixed] {
            assert!(Partition::of(&instance).is_none(), "{instance:?}");
        }
    }
}
