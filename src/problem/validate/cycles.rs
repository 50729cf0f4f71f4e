//! Cycles of finish-to-start links without negative lags, in which each operation waits for itself.

use super::{OperationName, Validator};
use crate::problem::model::{Group, Model};

/// A message lists this many members at most.
const MOST_MEMBERS: usize = 30;

#[derive(Clone, Copy)]
struct Arc {
    from: u32,
    to: u32,
    /// `None` within an order.
    precedence: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Never,
    OnPath { depth: usize },
    Done,
}

/// The nodes are the operations, then a node before and one after each order, which keep the graph linear in size.
fn arcs(model: &Model) -> Vec<Arc> {
    let before = |order: u32| model.operations.len() as u32 + 2 * order;
    let mut arcs = Vec::new();
    let mut named = vec![false; model.orders.len()];
    for precedence in &model.precedences {
        if precedence.is_sequential() {
            let mut node = |group, after| match group {
                Group::Operation(operation) => operation,
                Group::Order(order) => {
                    named[order as usize] = true;
                    before(order) + after
                }
            };
            arcs.push(Arc {
                from: node(precedence.from, 1),
                to: node(precedence.to, 0),
                precedence: Some(precedence.source),
            });
        }
    }
    for (index, order) in (0..).zip(&model.orders) {
        let mut link = |from, to| arcs.push(Arc { from, to, precedence: None });
        for operation in order.operations.clone() {
            if order.chained && operation > order.operations.start {
                link(operation - 1, operation);
            }
            if named[index as usize] {
                link(before(index), operation);
                link(operation, before(index) + 1);
            }
        }
    }
    arcs.sort_by_key(|arc| arc.from);
    arcs
}

impl Validator<'_> {
    /// Reports cycles that share no member.
    pub(super) fn cycles(&mut self) {
        if self.model.precedences.is_empty() {
            return;
        }
        let arcs = arcs(&self.model);
        let nodes = self.model.operations.len() + 2 * self.model.orders.len();
        let mut next_arc = vec![arcs.len(); nodes];
        for (index, arc) in arcs.iter().enumerate().rev() {
            next_arc[arc.from as usize] = index;
        }
        let mut visits = vec![Visit::Never; nodes];
        let mut path: Vec<Arc> = Vec::new();
        for root in 0..nodes as u32 {
            if visits[root as usize] != Visit::Never {
                continue;
            }
            visits[root as usize] = Visit::OnPath { depth: 0 };
            // Nodes of the path at a smaller depth than this lie on or before a reported cycle.
            let (mut node, mut reported) = (root, 0);
            loop {
                let Some(&arc) = arcs.get(next_arc[node as usize]).filter(|arc| arc.from == node) else {
                    visits[node as usize] = Visit::Done;
                    let Some(back) = path.pop() else { break };
                    (node, reported) = (back.from, reported.min(path.len() + 1));
                    continue;
                };
                next_arc[node as usize] += 1;
                match visits[arc.to as usize] {
                    Visit::Never => {
                        path.push(arc);
                        visits[arc.to as usize] = Visit::OnPath { depth: path.len() };
                        node = arc.to;
                    }
                    Visit::OnPath { depth } if depth >= reported => {
                        self.report_cycle(&[&path[depth..], &[arc]].concat());
                        reported = path.len() + 1;
                    }
                    Visit::OnPath { .. } | Visit::Done => {}
                }
            }
        }
    }

    fn report_cycle(&mut self, cycle: &[Arc]) {
        let members: Vec<usize> =
            cycle.iter().map(|arc| arc.from as usize).filter(|&node| node < self.model.operations.len()).collect();
        let name = |&operation: &usize| OperationName::of(self.problem, &self.model, operation).short();
        let mut names: Vec<String> = members.iter().take(MOST_MEMBERS).map(name).collect();
        if members.len() > MOST_MEMBERS {
            names.push(format!("{} more", members.len() - MOST_MEMBERS));
        }
        names.extend(members.first().map(name));
        if let Some(last) = cycle.iter().filter_map(|arc| arc.precedence).max() {
            let message =
                format_args!("it closes a cycle, in which each waits for the one before: {}", names.join(" → "));
            self.fault(format_args!("/problem/precedences/{last}"), message);
        }
    }
}
