//! Orders and the objective, with what facts have already settled of it.

use super::Compiled;
use super::scope::Presence;
use crate::problem::instance::{NEVER, Order, Term};
use crate::problem::model::{Model, indices};

impl Compiled {
    pub(super) fn add_orders(&mut self, model: &Model) {
        self.instance.orders.reserve_exact(model.orders.len());
        for (order, index) in model.orders.iter().zip(0..) {
            let operations = || model.operations[indices(&order.operations)].iter();
            let floor = operations().map(|own| own.fact().map_or(0, |fact| self.local(fact.end))).max().unwrap_or(0);
            let (release, due) = (self.local(order.release), self.local(order.due.unwrap_or(NEVER)));
            let first_fact = operations().filter_map(|own| own.fact()).map(|fact| self.local(fact.start)).min();
            self.instance.orders.push(Order { release, due, weight: order.weight, floor });
            let (plant, presence) = (&mut self.instance.plant, self.presences[index as usize]);
            if presence == Presence::Excluded {
                plant.sunk_cost = plant.sunk_cost.saturating_add(order.reject_cost.unwrap_or(0));
                continue;
            }
            plant.reject_costs.set(index, order.reject_cost.filter(|_| presence == Presence::Optional));
            plant.earliness_weights.set(index, Some(order.earliness_weight).filter(|&own| own != order.weight));
            plant.first_facts.set(index, first_fact.filter(|_| model.objective.total_lead_time > 0));
            for (operation, fact) in operations().filter_map(|own| Some((own, own.fact()?))) {
                let shift = operation.planned().map_or(0, |planned| (fact.start - planned.start).abs());
                let terms = &mut plant.fact_terms;
                terms.total_cost = terms.total_cost.saturating_add(model.cost_of(fact.mode));
                terms.total_shift = terms.total_shift.saturating_add(shift);
                terms.moved_operations += i64::from(shift > 0 || !model.modes[fact.mode as usize].is_as_planned);
            }
        }
        self.blank_excluded_orders();
        let needed = model.precedences.iter().map(|link| (model.order_of(link.to), model.order_of(link.from)));
        let is_optional = |order: u32| self.presences[order as usize] == Presence::Optional;
        let mut prerequisites: Vec<_> =
            needed.filter(|&(to, from)| to != from && is_optional(to) && is_optional(from)).collect();
        prerequisites.sort_unstable();
        prerequisites.dedup();
        self.instance.plant.prerequisites = prerequisites;
    }

    /// They keep their indices, weigh nothing, and end no later than the last required order, or else at the request's tick 0.
    fn blank_excluded_orders(&mut self) {
        let with = |presence| self.instance.orders.iter().zip(&self.presences).filter(move |pair| *pair.1 == presence);
        let floor = with(Presence::Required)
            .map(|(order, _)| order.floor)
            .max()
            .unwrap_or(self.local(0))
            .min(self.local(0).max(0));
        for (order, _) in
            self.instance.orders.iter_mut().zip(&self.presences).filter(|pair| *pair.1 == Presence::Excluded)
        {
            *order = Order { release: floor, due: NEVER, weight: 0, floor };
        }
    }

    /// A term that is 0 in every schedule would only keep the faster searches away.
    pub(super) fn drop_idle_terms(&mut self) {
        let instance = &mut self.instance;
        let (plant, of_facts) = (&instance.plant, instance.plant.fact_terms);
        let can_be_early = |(order, index): (&Order, u32)| {
            order.due < NEVER && order.due > order.floor && instance.earliness_weight(index) > 0
        };
        let is_idle = |term: Term| match term {
            Term::TotalEarliness => !instance.orders.iter().zip(0..).any(can_be_early),
            Term::TotalSetupTime => instance.resources.iter().all(|resource| resource.setups.is_none()),
            Term::TotalCost => plant.costs.is_empty(),
            Term::TotalShift | Term::MovedOperations => plant.planned_starts.is_empty(),
            Term::Makespan
            | Term::TotalTardiness
            | Term::TardyOrders
            | Term::MaxTardiness
            | Term::TotalFlowTime
            | Term::TotalLeadTime => false,
        };
        let weighed = Term::ALL.iter().copied().filter(|&term| instance.objective[term] > 0);
        for term in weighed.filter(|&term| of_facts[term] == 0 && is_idle(term)).collect::<Vec<_>>() {
            instance.objective[term] = 0;
        }
    }
}
