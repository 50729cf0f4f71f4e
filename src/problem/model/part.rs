//! Some of a model's orders as a model of their own.

use super::{Group, Material, Mode, Model, Operation, Order, Precedence, Resource, indices};
use crate::problem::instance::{NEVER, Point};

/// Resources and calendars keep their indices.
pub(crate) struct Part {
    pub model: Model,
    /// For each of its orders, operations and precedences, the index in the whole.
    pub orders: Vec<usize>,
    pub operations: Vec<usize>,
    pub precedences: Vec<usize>,
}

impl Part {
    /// `orders` is sorted. Without setups the part is a relaxation of the whole: where it has no schedule, neither has
    /// the whole. With them it is not, since work that is left out may be a shortcut between two families. Nor is it
    /// where a load must be [lengthened](Model::may_need_longer_loads). What the other orders give is there at once.
    pub fn of(whole: &Model, orders: &[usize], with_setups: bool) -> Self {
        let model = Model {
            clock: whole.clock.clone(),
            calendars: whole.calendars.clone(),
            resources: vec![Resource::default(); whole.resources.len()],
            groups: whole.groups.clone(),
            materials: materials_for(whole, orders),
            moves: whole.moves.clone(),
            not_before: whole.not_before,
            objective: whole.objective,
            stretch: whole.stretch,
            ..Model::default()
        };
        let mut part = Self { model, orders: orders.to_vec(), operations: Vec::new(), precedences: Vec::new() };
        for &order in orders {
            let own = part.model.orders.len() as u32;
            part.model.kept.extend(whole.kept.get(&(order as u32)).map(|kept| (own, kept.clone())));
            part.add_order(whole, &whole.orders[order]);
        }
        let mut is_held = vec![false; whole.resources.len()];
        part.model.demands.iter().for_each(|demand| is_held[demand.resource as usize] = true);
        if with_setups {
            let setters = whole.resources.iter().flat_map(|resource| &resource.setup_demands);
            setters.for_each(|demand| is_held[demand.resource as usize] = true);
        }
        for (index, resource) in whole.resources.iter().enumerate().filter(|&(index, _)| is_held[index]) {
            let setups = resource.setups.clone().filter(|_| with_setups);
            part.model.resources[index] = Resource { setups, ..resource.clone() };
        }
        for implied in &whole.implied {
            let ends = part.group(implied.from).zip(part.group(implied.to));
            part.model.implied.extend(ends.map(|(from, to)| Precedence::finish_to_start(from, to)));
        }
        for (index, precedence) in whole.precedences.iter().enumerate() {
            if let Some((from, to)) = part.group(precedence.from).zip(part.group(precedence.to)) {
                part.model.precedences.push(Precedence { from, to, ..*precedence });
                part.precedences.push(index);
            }
        }
        part
    }

    fn add_order(&mut self, whole: &Model, order: &Order) {
        let model = &mut self.model;
        let first = model.operations.len() as u32;
        for (operation, index) in whole.operations[indices(&order.operations)].iter().zip(order.operations.clone()) {
            model.ways.abridged.extend(whole.ways.least_work(index).map(|work| (model.operations.len() as u32, work)));
            let first_mode = model.modes.len() as u32;
            for mode in operation.modes.clone() {
                let first_demand = model.demands.len() as u32;
                model.demands.extend_from_slice(whole.demands_of(mode));
                let demands = first_demand..model.demands.len() as u32;
                model.ways.copy(&whole.ways, mode, model.modes.len() as u32);
                model.modes.push(Mode { demands, ..whole.modes[mode as usize] });
            }
            let mut fixed = operation.fixed.clone();
            if let Some(fixed) = &mut fixed {
                let own = |mode: u32| mode - operation.modes.start + first_mode;
                fixed.modes = own(fixed.modes.start)..own(fixed.modes.end);
            }
            let (order, modes) = (model.orders.len() as u32, first_mode..model.modes.len() as u32);
            model.operations.push(Operation { order, modes, fixed, details: operation.details.clone(), ..*operation });
        }
        self.operations.extend(indices(&order.operations));
        model.orders.push(Order { operations: first..model.operations.len() as u32, ..*order });
    }

    fn group(&self, group: Group) -> Option<Group> {
        let find = |known: &[usize], index: u32| known.binary_search(&(index as usize)).ok().map(|own| own as u32);
        match group {
            Group::Operation(operation) => find(&self.operations, operation).map(Group::Operation),
            Group::Order(order) => find(&self.orders, order).map(Group::Order),
        }
    }
}

fn materials_for(whole: &Model, orders: &[usize]) -> Vec<Material> {
    let mut materials = whole.materials.clone();
    if materials.is_empty() {
        return materials;
    }
    for operation in whole.operations.iter().filter(|other| orders.binary_search(&(other.order as usize)).is_err()) {
        for (_, most) in whole.flow_limits(operation) {
            materials[most.material as usize].stock += whole.still_to_flow(operation, 0, most.given).1;
        }
    }
    materials
}

impl Model {
    /// Whether work in an oven may have to end later than its own duration lets it, which only a longer member of its
    /// load can bring about.
    pub fn may_need_longer_loads(&self) -> bool {
        let is_baked = |operation: &Operation| operation.modes.clone().any(|mode| self.oven_of(mode).is_some());
        let pulls = |link: &Precedence| link.max_lag < NEVER || link.to_point == Point::End;
        self.resources.iter().any(|resource| resource.batch)
            && (self.precedences.iter().any(pulls)
                || self.operations.windows(2).any(|pair| pair[1].max_wait < NEVER && is_baked(&pair[0])))
    }
}
