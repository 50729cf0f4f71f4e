//! Some of a model's orders as a model of their own.

use super::{Group, Mode, Model, Operation, Order, Precedence, Resource, indices};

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
    /// the whole. With them it is not, since work that is left out may be a shortcut between two families.
    pub fn of(whole: &Model, orders: &[usize], with_setups: bool) -> Self {
        let model = Model {
            clock: whole.clock.clone(),
            calendars: whole.calendars.clone(),
            resources: vec![Resource::default(); whole.resources.len()],
            not_before: whole.not_before,
            objective: whole.objective,
            stretch: whole.stretch,
            ..Model::default()
        };
        let mut part = Self { model, orders: orders.to_vec(), operations: Vec::new(), precedences: Vec::new() };
        for &order in orders {
            part.add_order(whole, &whole.orders[order]);
        }
        let mut is_held = vec![false; whole.resources.len()];
        part.model.demands.iter().for_each(|demand| is_held[demand.resource as usize] = true);
        for (index, resource) in whole.resources.iter().enumerate().filter(|&(index, _)| is_held[index]) {
            let setups = resource.setups.clone().filter(|_| with_setups);
            part.model.resources[index] = Resource { setups, ..resource.clone() };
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
        for operation in &whole.operations[indices(&order.operations)] {
            let first_mode = model.modes.len() as u32;
            for mode in operation.modes.clone() {
                let first_demand = model.demands.len() as u32;
                model.demands.extend_from_slice(whole.demands_of(mode));
                let demands = first_demand..model.demands.len() as u32;
                model.modes.push(Mode { demands, ..whole.modes[mode as usize] });
            }
            let mut fixed = operation.fixed.clone();
            if let Some(mode) = fixed.as_mut().and_then(|fixed| fixed.mode.as_mut()) {
                *mode = *mode - operation.modes.start + first_mode;
            }
            let (order, modes) = (model.orders.len() as u32, first_mode..model.modes.len() as u32);
            model.operations.push(Operation { order, modes, fixed, ..*operation });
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
