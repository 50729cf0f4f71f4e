//! Materials, counted in whole numbers of the smallest unit that the request uses for each.

use super::names::duplicates;
use super::{Place, Role, Validator, escape};
use crate::problem::instance::Flow;
use crate::problem::model::Material;
use crate::problem::{Amounts, Decimal, Operation};

const MOST_DECIMALS: u32 = 6;
/// Of all amounts of one material together.
const LARGEST_TURNOVER: i128 = 1 << 61;

/// Everything that an operation may take or give.
pub(super) fn amounts_of(operation: &Operation) -> impl Iterator<Item = (&Amounts, &Amounts)> {
    let of_modes = operation.modes.iter().map(|mode| (&mode.details.consumes, &mode.details.produces));
    of_modes.chain([(&operation.details.consumes, &operation.details.produces)])
}

impl Validator<'_> {
    pub(super) fn materials(&mut self) {
        let materials = &self.problem.materials;
        self.model.materials =
            self.decimals().into_iter().map(|decimals| Material { decimals, ..Material::default() }).collect();
        for (material, index) in materials.iter().zip(0..) {
            let place = format_args!("/problem/materials/{index}");
            self.id(&material.id, place, "id");
            let stock =
                material.stock.as_ref().map_or(0, |stock| self.units(index, stock, format_args!("{place}/stock")));
            let mut supplies = Vec::with_capacity(material.supplies.len());
            for (position, supply) in material.supplies.iter().enumerate() {
                let place = format_args!("{place}/supplies/{position}");
                let at = self.instant(&supply.at, Role::Start, place, "at").unwrap_or(0);
                supplies.push((at, self.units(index, &supply.amount, format_args!("{place}/amount"))));
            }
            let resolved = &mut self.model.materials[index as usize];
            (resolved.stock, resolved.supplies) = (stock, supplies);
        }
        for index in duplicates(materials, |material| &material.id) {
            self.fault(format_args!("/problem/materials/{index}/id"), "duplicate id: an earlier material has it too");
        }
    }

    /// By material: the most decimals of any valid amount.
    fn decimals(&self) -> Vec<u32> {
        let mut most = vec![0; self.problem.materials.len()];
        let mut note = |material: usize, amount: &Decimal| {
            most[material] =
                Some(amount.parts().1).filter(|&own| own <= MOST_DECIMALS).unwrap_or(0).max(most[material]);
        };
        for (index, material) in self.problem.materials.iter().enumerate() {
            let supplied = material.supplies.iter().map(|supply| &supply.amount);
            supplied.chain(&material.stock).for_each(|amount| note(index, amount));
        }
        let orders = self.problem.orders.iter().filter(|_| !self.problem.materials.is_empty());
        for (taken, given) in orders.flat_map(|order| &order.operations).flat_map(amounts_of) {
            for (id, amount) in taken.iter().chain(given.iter()) {
                self.names.material(id).into_iter().for_each(|material| note(material as usize, amount));
            }
        }
        most
    }

    /// A bad amount counts as 0.
    fn units(&mut self, material: u32, amount: &Decimal, place: Place<'_>) -> i64 {
        let (digits, decimals) = amount.parts();
        let scale = self.model.materials[material as usize].decimals.checked_sub(decimals);
        let cause = match scale.map(|scale| digits.saturating_mul(10_i128.pow(scale))) {
            Some(units @ 0..LARGEST_TURNOVER) => return units as i64,
            Some(..0) => "cannot be negative",
            Some(_) => "is too large, so use a coarser unit",
            None => "has more than six decimals",
        };
        let id = &self.problem.materials[material as usize].id;
        self.fault(place, format_args!("the amount {amount} of {id:?} {cause}"));
        0
    }

    /// Adds to flows that are sorted by material, and leaves them so.
    pub(super) fn add_flows(&mut self, flows: &mut Vec<Flow>, [taken, given]: [&Amounts; 2], place: Place<'_>) {
        for (amounts, field) in [(taken, "consumes"), (given, "produces")] {
            self.given_twice(&amounts.0, place, field);
            for (id, amount) in amounts.iter() {
                let place = format_args!("{place}/{field}/{}", escape(id));
                let Some(material) = self.names.material(id) else {
                    let advice = self.advice(id, self.problem.materials.iter().map(|material| material.id.as_str()));
                    self.fault(place, format_args!("unknown material {id:?}{advice}"));
                    continue;
                };
                let units = self.units(material, amount, place);
                let (taken, given) = if field == "consumes" { (units, 0) } else { (0, units) };
                flows.extend((units > 0).then_some(Flow { material, taken, given }));
            }
        }
        flows.sort_unstable_by_key(|flow| flow.material);
        flows.dedup_by(|next, first| {
            if next.material == first.material {
                (first.taken, first.given) =
                    (first.taken.saturating_add(next.taken), first.given.saturating_add(next.given));
            }
            next.material == first.material
        });
    }

    pub(super) fn admit_turnover(&mut self) {
        let model = &self.model;
        let there = |material: &Material| {
            material.supplies.iter().fold(material.stock.into(), |sum: i128, supply| sum + i128::from(supply.1))
        };
        let mut turnover: Vec<i128> = model.materials.iter().map(there).collect();
        for operation in model.operations.iter().filter(|_| !model.materials.is_empty()) {
            let most = model.flow_limits(operation).into_iter().map(|(_, most)| most);
            most.for_each(|flow| turnover[flow.material as usize] += i128::from(flow.taken) + i128::from(flow.given));
        }
        for (index, _) in turnover.into_iter().enumerate().filter(|&(_, sum)| sum >= LARGEST_TURNOVER) {
            let message = "its amounts add up to more than takt can count: use a coarser unit, or fewer decimals";
            self.fault(format_args!("/problem/materials/{index}"), message);
        }
    }
}
