//! Each material has a budget for what is used of it in all, and a level where the time of use matters.

use super::Encoder;
use crate::problem::instance::{Flow, Material, Point};
use crate::solver::exact::propagate::{Budget, Constraint, Stock, Transfer};
use crate::solver::support::Lists;

impl Encoder<'_> {
    pub(super) fn add_materials(&mut self) {
        let plant = &self.model.instance.plant;
        if plant.flows.is_empty() {
            return;
        }
        let choices = self.tasks.iter().zip(0..).flat_map(|(it, task)| it.choices().map(move |it| (task, it.0)));
        let uses: Vec<(u32, u32)> = choices
            .flat_map(|(task, mode)| plant.flows.get(mode).iter().map(move |flow| (flow.material, task)))
            .collect();
        let users = Lists::grouped(plant.materials.len(), uses.iter().copied());
        for ((material, users), index) in plant.materials.iter().zip(users.iter()).zip(0..) {
            let mut users = users.to_vec();
            users.dedup();
            let none = Flow { material: index, taken: 0, given: 0 };
            let flow = |mode| plant.flows.get(mode).iter().copied().find(|it| it.material == index).unwrap_or(none);
            self.add_material(material, &users, flow);
        }
    }

    fn add_material(&mut self, material: &Material, users: &[u32], flow: impl Fn(u32) -> Flow) {
        let (mut takes, mut gives) = (Vec::new(), Vec::new());
        let mut budget = Budget { most: material.total().into(), ..Budget::default() };
        for &task in users {
            self.add_mode_costs(&mut budget, task, |mode| (flow(mode).taken - flow(mode).given).into());
            takes.extend(self.transfers(task, Point::Start, |mode| flow(mode).taken));
            gives.extend(self.transfers(task, Point::End, |mode| flow(mode).given));
        }
        if takes.iter().map(|take| take.amount).sum::<i64>() <= material.stock {
            return;
        }
        self.constraints.push(Constraint::Budget(Box::new(budget)));
        if !gives.is_empty() || !material.supplies.is_empty() {
            let in_time = material.supplies.iter().take_while(|supply| supply.0 <= self.horizon);
            let supplies =
                [(0, material.stock)].into_iter().chain(in_time.map(|&(tick, amount)| (tick as i32, amount)));
            self.constraints.push(Constraint::Stock(Box::new(Stock::new(supplies.collect(), takes, gives))));
            self.fixes_starts = true;
        }
    }

    fn transfers(&mut self, task: u32, point: Point, amount: impl Fn(u32) -> i64) -> Vec<Transfer> {
        let mut totals: Vec<i64> = self.tasks[task].choices().map(|choice| amount(choice.0)).chain([0]).collect();
        totals.sort_unstable();
        totals.dedup();
        let time = self.tasks[task].at(point);
        let rise = |pair: &[i64]| {
            let present = self.in_modes(task, |mode| amount(mode) >= pair[1]);
            Transfer { time, present, amount: pair[1] - pair[0], total: pair[1] }
        };
        totals.windows(2).map(rise).collect()
    }
}
