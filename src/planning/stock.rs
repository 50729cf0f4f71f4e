//! Too little of a material in all, which takes no search to see.

use std::collections::BTreeMap;

use crate::problem::model::{Model, indices};
use crate::problem::validate::{escape, name_places};
use crate::problem::{Amounts, Fault, Problem};

/// The first sentence names this many of the orders that need it.
const MOST_NAMED: usize = 5;

/// Amounts are in the material's smallest unit.
pub(super) struct Lack {
    material: usize,
    /// The stock, the supplies, and what operations make.
    offered: i64,
    /// Each operation that cannot do without it, with the least that it uses up.
    needs: Vec<(usize, i64)>,
}

/// By material: the most that an operation can add to its level, whichever way it is done.
fn best_gains(model: &Model, operation: usize) -> BTreeMap<u32, i64> {
    let operation = &model.operations[operation];
    let mut gains: BTreeMap<u32, (i64, usize)> = BTreeMap::new();
    for flow in operation.allowed_modes().flat_map(|mode| model.flows_of(mode)) {
        let (taken, given) = model.still_to_flow(operation, flow.taken, flow.given);
        let (best, modes) = gains.entry(flow.material).or_insert((i64::MIN, 0));
        (*best, *modes) = ((given - taken).max(*best), *modes + 1);
    }
    let best = |(gain, modes): (i64, usize)| if modes < operation.allowed_modes().len() { gain.max(0) } else { gain };
    gains.into_iter().map(|(material, gain)| (material, best(gain))).collect()
}

/// The first material that is short even if every choice goes its way.
pub(super) fn lack(model: &Model) -> Option<Lack> {
    if model.ways.flows.is_empty() {
        return None;
    }
    let mut balances: Vec<Lack> = (model.materials.iter().enumerate())
        .map(|(material, own)| {
            let offered = own.stock + own.supplies.iter().map(|supply| supply.1).sum::<i64>();
            Lack { material, offered, needs: Vec::new() }
        })
        .collect();
    for order in &model.orders {
        let mut optional: BTreeMap<u32, i64> = BTreeMap::new();
        for operation in indices(&order.operations) {
            for (material, gain) in best_gains(model, operation) {
                match gain {
                    _ if order.reject_cost.is_some() => *optional.entry(material).or_default() += gain,
                    0.. => balances[material as usize].offered += gain,
                    _ => balances[material as usize].needs.push((operation, -gain)),
                }
            }
        }
        optional.into_iter().for_each(|(material, gain)| balances[material as usize].offered += gain.max(0));
    }
    balances.into_iter().find(|balance| balance.needed() > balance.offered)
}

impl Lack {
    fn needed(&self) -> i64 {
        self.needs.iter().map(|need| need.1).sum()
    }

    /// The material first, and then who needs it, the most first.
    pub fn describe(&self, problem: &Problem, model: &Model) -> Vec<Fault> {
        let (id, show) =
            (&problem.materials[self.material].id, |amount| model.materials[self.material].decimal(amount));
        let mut by_order: BTreeMap<usize, i64> = BTreeMap::new();
        self.needs
            .iter()
            .for_each(|&(operation, amount)| *by_order.entry(model.position(operation).0).or_default() += amount);
        let mut orders: Vec<_> = by_order.into_iter().collect();
        orders.sort_by_key(|&(_, amount)| -amount);
        let named = orders
            .iter()
            .take(MOST_NAMED)
            .map(|&(order, amount)| format!("{:?} needs {}", problem.orders[order].id, show(amount)));
        let more =
            (orders.len() > MOST_NAMED).then(|| format!("{} more orders need the rest", orders.len() - MOST_NAMED));
        let [short, needed, offered] = [self.needed() - self.offered, self.needed(), self.offered].map(show);
        let message = format!(
            "it is {short} short: the work needs {needed}, and there will only ever be {offered}. Order {}",
            named.chain(more).collect::<Vec<_>>().join(", ")
        );

        let mut needs = self.needs.clone();
        needs.sort_by_key(|&(_, amount)| -amount);
        let need = |(operation, amount): (usize, i64)| {
            let (order, position) = model.position(operation);
            let is_own = |amounts: &Amounts| amounts.get(id).is_some();
            let field = match is_own(&problem.orders[order].operations[position].details.consumes) {
                true => format!("consumes/{}", escape(id)),
                false => "modes".to_owned(),
            };
            Fault::new(
                format!("/problem/orders/{order}/operations/{position}/{field}"),
                format!("it needs {} of {id:?}", show(amount)),
            )
        };
        let first = Fault::new(format!("/problem/materials/{}", self.material), message);
        let mut faults: Vec<_> = [first].into_iter().chain(needs.into_iter().map(need)).take(Fault::MOST).collect();
        name_places(problem, &mut faults);
        faults
    }
}
