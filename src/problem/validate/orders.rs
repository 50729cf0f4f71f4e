//! Orders, and what holds between their operations: one routing, and transfer lots.

use std::collections::HashMap;

use super::names::duplicates;
use super::operations::Setting;
use super::work::Exact;
use super::{Place, Role, Validator};
use crate::problem::instance::NEVER;
use crate::problem::model::{self, indices};
use crate::problem::{Error, Order};

impl<'a> Validator<'a> {
    pub(super) fn orders(&mut self) -> Result<(), Error> {
        let orders = &self.problem.orders;
        let count = self.problem.operation_count();
        self.model.operations.reserve_exact(count);
        self.model.modes.reserve(count);
        self.model.demands.reserve(count);
        for (order, index) in orders.iter().zip(0..) {
            if self.is_skipped(index) {
                self.skipped_order(order, index)?;
            } else {
                self.order(order, index, format_args!("/problem/orders/{index}"))?;
            }
        }
        for index in duplicates(orders, |order| &order.id) {
            if !self.is_skipped(index as u32) {
                self.fault(format_args!("/problem/orders/{index}/id"), "duplicate id: an earlier order has it too");
            }
        }
        Ok(())
    }

    fn order(&mut self, order: &'a Order, index: u32, place: Place<'_>) -> Result<(), Error> {
        let details = &*order.details;
        if let Some(fault) = &details.fault {
            self.fault(format_args!("{place}/fault"), fault);
        }
        self.id(&order.id, place, "id");
        let first = self.model.operations.len() as u32;
        let chained = order.chained.unwrap_or(true);
        let (release, due) = (
            self.optional(&order.release, Role::Start, place, "release"),
            self.optional(&order.due, Role::Limit, place, "due"),
        );
        let deadline = self.optional(&order.deadline, Role::Limit, place, "deadline").unwrap_or(NEVER);
        let weight = self.amount(order.weight.unwrap_or(1), place, "weight");
        let reject_cost = details.reject_cost.map(|cost| self.amount(cost, place, "reject_cost"));
        let resolved = model::Order {
            operations: first..first + order.operations.len() as u32,
            chained,
            release: release.unwrap_or(0),
            due,
            deadline,
            weight,
            earliness_weight: details
                .earliness_weight
                .map_or(weight, |own| self.amount(own, place, "earliness_weight")),
            reject_cost: reject_cost.filter(|_| order.operations.iter().all(|operation| operation.fixed.is_none())),
            is_skipped: false,
        };
        self.model.orders.push(resolved);
        if order.operations.is_empty() {
            self.fault(format_args!("{place}/operations"), "it has no operations");
        }
        let quantity =
            details.quantity.as_ref().map_or(Exact::ONE, |quantity| self.decimal(quantity, place, "quantity"));
        let routings = if details.same_mode == Some(true) { self.routings(order, place) } else { HashMap::new() };
        for (position, operation) in order.operations.iter().enumerate() {
            let (follows, is_followed) = (chained && position > 0, chained && position + 1 < order.operations.len());
            let setting = Setting { order, index, quantity, follows, is_followed, routings: &routings };
            self.operation(operation, &setting, format_args!("{place}/operations/{position}"))?;
        }
        for position in duplicates(&order.operations, |operation| &operation.id) {
            let message = "duplicate id: an earlier operation of this order has it too";
            self.fault(format_args!("{place}/operations/{position}/id"), message);
        }
        self.lots(index, place);
        Ok(())
    }

    /// A number for each mode id. Facts are exempt from having one in common.
    fn routings(&mut self, order: &'a Order, place: Place<'_>) -> HashMap<&'a str, u32> {
        let (mut numbers, mut users, mut choosers) = (HashMap::new(), Vec::new(), 0);
        for operation in order.operations.iter().filter(|operation| !operation.modes.is_empty()) {
            let chooses = usize::from(!operation.fixed.as_ref().is_some_and(|fixed| fixed.is_fact()));
            choosers += chooses;
            for mode in &operation.modes {
                let number = *numbers.entry(mode.id.as_str()).or_insert(users.len() as u32) as usize;
                users.resize(users.len().max(number + 1), 0);
                users[number] += chooses;
            }
        }
        if choosers > 0 && users.iter().all(|&users| users < choosers) {
            self.fault(
                format_args!("{place}/same_mode"),
                "it has `same_mode`, but its operations have no mode id in common",
            );
        }
        numbers
    }

    fn lots(&mut self, order: u32, place: Place<'_>) {
        let range = indices(&self.model.orders[order as usize].operations);
        for index in range.clone() {
            let model = &self.model;
            if model.operations[index].lots() == 1 {
                continue;
            }
            let held = |index: usize| {
                model.operations[index]
                    .modes
                    .clone()
                    .flat_map(|mode| model.demands_of(mode))
                    .map(|demand| demand.resource as usize)
            };
            let blocks = held(index).find(|&own| model.resources[own].blocking).map(|own| (own, "leave", "`blocking`"));
            let oven = |index, verb| {
                held(index).find(|&own| model.resources[own].batch).map(|own| (own, verb, "a `batch` resource"))
            };
            if let Some((resource, verb, kind)) =
                blocks.or_else(|| oven(index, "leave")).or_else(|| oven(index + 1, "enter"))
            {
                let (position, id) = (index - range.start, &self.problem.resources[resource].id);
                let message = format_args!("`transfer_lots` cannot {verb} {id:?}, which is {kind}");
                self.fault(format_args!("{place}/operations/{position}/transfer_lots"), message);
            }
        }
    }
}
