//! What an order chooses once for all its operations: its routing, and its member of a sticky group.

use std::collections::BTreeMap;

use super::Inspection;
use crate::problem::model::indices;

impl Inspection<'_> {
    /// Facts are exempt, and decide for the rest.
    pub(super) fn check_choices(&mut self) {
        let model = self.model;
        if model.ways.assigned.is_empty() && model.ways.routings.is_empty() {
            return;
        }
        for (order, index) in model.orders.iter().zip(0..).filter(|&(_, index)| !self.timetable.left_out.get(index)) {
            let mut routing = model.kept_routing(index).map(|routing| (routing, None));
            let kept = model.kept_members(index).iter();
            let mut members: BTreeMap<u32, _> = kept.map(|kept| (kept.group, (kept.member, None))).collect();
            for operation in indices(&order.operations).filter(|&own| !model.operations[own].is_fact()) {
                let mode = self.runs[operation].mode;
                if let Some(own) = model.routing_of(mode)
                    && let (chosen, by) = *routing.get_or_insert((own, Some(operation)))
                    && chosen != own
                {
                    let other = self.chooser(by);
                    self.violation(operation, format_args!("its order has `same_mode`, but {other} uses another mode"));
                }
                for own in model.assigned_of(mode).iter().filter(|own| model.groups[own.group as usize].sticky) {
                    let (chosen, by) = *members.entry(own.group).or_insert((own.member, Some(operation)));
                    if chosen != own.member {
                        let [member, chosen] = [own.member, chosen].map(|id| &self.problem.resources[id as usize].id);
                        let (group, other) = (&self.problem.groups[own.group as usize].id, self.chooser(by));
                        let message =
                            format_args!("it has {member:?} of the sticky group {group:?}, but {other} has {chosen:?}");
                        self.violation(operation, message);
                    }
                }
            }
        }
    }

    fn chooser(&self, operation: Option<usize>) -> String {
        operation.map_or("its order's latest fact".to_owned(), |operation| self.name(operation).short())
    }
}
