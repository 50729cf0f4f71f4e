//! Work that was done out of sequence: the links that keep the rest in order.

use rustc_hash::FxHashMap;

use super::Validator;
use crate::problem::Error;
use crate::problem::instance::{NEVER, Time};
use crate::problem::model::{Group, Model, Precedence, indices};

/// A link from a fact tells nothing of what the fact itself should have waited for.
struct Arrears<'m> {
    model: &'m Model,
    /// By operation or order: what precedences make it wait for.
    sources: FxHashMap<Group, Vec<Group>>,
    /// By order: whether it has work that is not over.
    is_unfinished: Vec<bool>,
    /// By fact or order: the unfinished work that its facts should have followed, sorted.
    owed: FxHashMap<Group, Vec<Group>>,
    size: usize,
}

impl<'m> Arrears<'m> {
    fn new(model: &'m Model) -> Self {
        let mut sources: FxHashMap<Group, Vec<Group>> = FxHashMap::default();
        for link in model.precedences.iter().filter(|link| link.is_sequential()) {
            sources.entry(link.to).or_default().push(link.from);
        }
        let is_open = |index: usize| model.operations[index].fact().is_none_or(|fact| fact.end > model.not_before);
        let is_unfinished = model.orders.iter().map(|order| indices(&order.operations).any(is_open)).collect();
        Self { model, sources, is_unfinished, owed: FxHashMap::default(), size: 0 }
    }

    fn previous(&self, operation: u32) -> Option<Group> {
        let order = &self.model.orders[self.model.operations[operation as usize].order as usize];
        (order.chained && operation > order.operations.start).then(|| Group::Operation(operation - 1))
    }

    /// For a fact what it should have followed, and for an order its facts.
    fn parts(&self, side: Group) -> Vec<Group> {
        let is_fact = |operation: &u32| self.model.operations[*operation as usize].is_fact();
        match side {
            Group::Order(_) => self.model.members(side).filter(is_fact).map(Group::Operation).collect(),
            Group::Operation(operation) if is_fact(&operation) => {
                let linked = [side, Group::Order(self.model.order_of(side))].map(|to| self.sources.get(&to));
                linked.into_iter().flatten().flatten().copied().chain(self.previous(operation)).collect()
            }
            Group::Operation(_) => Vec::new(),
        }
    }

    /// A fact that feeds the next operation lot by lot is waited for only by its lots.
    fn is_awaited(&self, source: Group, by: Group) -> bool {
        let Group::Operation(index) = source else { return self.is_unfinished[self.model.order_of(source) as usize] };
        let operation = &self.model.operations[index as usize];
        let feeds = operation.lots() > 1 && by == Group::Operation(index + 1);
        operation.fact().is_none_or(|fact| fact.end > self.model.not_before && !feeds)
    }

    /// Depth first, without recursion. Finish-to-start links have no cycle.
    fn owed_by(&mut self, root: Group, limit: usize) -> &[Group] {
        let mut stack = vec![(root, false)];
        while let Some((side, is_ready)) = stack.pop() {
            if self.owed.contains_key(&side) || self.size > limit {
                continue;
            }
            let parts = self.parts(side);
            if !is_ready {
                stack.push((side, true));
                stack.extend(parts.into_iter().map(|part| (part, false)));
                continue;
            }
            let mut owed: Vec<Group> = parts.iter().filter_map(|part| self.owed.get(part)).flatten().copied().collect();
            if matches!(side, Group::Operation(_)) {
                owed.extend(parts.iter().filter(|&&part| self.is_awaited(part, side)));
            }
            self.size += parts.len() + owed.len();
            owed.sort_unstable();
            owed.dedup();
            self.owed.insert(side, owed);
        }
        self.owed.get(&root).map_or(&[], Vec::as_slice)
    }
}

impl Validator<'_> {
    pub(super) fn follow_sequence(&mut self) -> Result<(), Error> {
        let (model, limit) = (&self.model, self.limits.expansion);
        let mut arrears = Arrears::new(model);
        let is_fact = |side: Group| matches!(side, Group::Operation(own) if model.operations[own as usize].is_fact());
        let chains =
            (0..model.operations.len() as u32).filter_map(|own| Some((arrears.previous(own)?, Group::Operation(own))));
        let links = model.precedences.iter().filter(|link| link.is_sequential()).map(|link| (link.from, link.to));
        let may_owe = |&(from, to): &(Group, Group)| !is_fact(to) && (is_fact(from) || matches!(from, Group::Order(_)));
        let mut implied = Vec::new();
        for (from, to) in chains.chain(links).filter(may_owe).collect::<Vec<_>>() {
            let is_news = |&&owed: &&Group| Group::Order(model.order_of(owed)) != from;
            implied.extend(arrears.owed_by(from, limit).iter().filter(is_news).map(|&owed| (owed, to)));
            self.limits.admit_expansion(arrears.size + implied.len(), "links that follow from its facts")?;
        }
        (0..model.orders.len()).for_each(|order| add_waits_for_facts(model, order, &mut implied));
        implied.sort_unstable_by_key(|&(from, to)| (to, from));
        implied.dedup();
        self.model.implied = implied.into_iter().map(|(from, to)| Precedence::finish_to_start(from, to)).collect();
        drop_delayed_waits(&mut self.model);
        Ok(())
    }
}

/// The parts are in one place at a time, so free work waits for the last end of the facts that have begun.
fn add_waits_for_facts(model: &Model, order: usize, implied: &mut Vec<(Group, Group)>) {
    let order = &model.orders[order];
    let running = |index: u32| {
        let fact = model.operations[index as usize].fact()?;
        (order.chained && fact.start <= model.not_before && fact.end > model.not_before).then_some((fact.end, index))
    };
    let feeds = |&(_, index): &(Time, u32)| model.operations[index as usize].lots() > 1;
    let whole = order.operations.clone().filter_map(running).filter(|fact| !feeds(fact)).max();
    let mut last = whole;
    for index in order.operations.clone().rev() {
        last = last.max(running(index));
        if let Some((_, fact)) =
            last.filter(|&(_, fact)| fact + 1 != index && model.operations[index as usize].fixed.is_none())
        {
            implied.push((Group::Operation(fact), Group::Operation(index)));
        }
    }
}

/// Drops each `max_wait` whose operation an implied link holds back beyond its own chain.
fn drop_delayed_waits(model: &mut Model) {
    if model.implied.is_empty() {
        return;
    }
    let into = |model: &Model, to: Group| {
        let first = model.implied.partition_point(|link| link.to < to);
        first..first + model.implied[first..].partition_point(|link| link.to == to)
    };
    let is_limited = |index: &usize| model.operations[*index].max_wait < NEVER;
    let ends = earliest_ends(model);
    let order_ends: Vec<Time> = model
        .orders
        .iter()
        .map(|order| ends[indices(&order.operations)].iter().copied().fold(-NEVER, Time::max))
        .collect();
    let end = |side: Group| match side {
        Group::Operation(operation) => ends[operation as usize],
        Group::Order(order) => order_ends[order as usize],
    };
    let is_delayed = |&index: &usize| {
        let (operation, before) = (&model.operations[index], &model.operations[index - 1]);
        let sides = [Group::Operation(index as u32), Group::Order(operation.order)];
        let mut links = sides.into_iter().flat_map(|to| &model.implied[into(model, to)]);
        before.fixed.is_some() && links.any(|link| end(link.from) > ends[index - 1] + operation.min_wait)
    };
    for index in (1..model.operations.len()).filter(is_limited).filter(is_delayed).collect::<Vec<_>>() {
        model.operations[index].max_wait = NEVER;
    }
}

/// By operation: a fact's end, and for other work one that its own order does not let it beat.
fn earliest_ends(model: &Model) -> Vec<Time> {
    let mut ends = Vec::with_capacity(model.operations.len());
    for order in &model.orders {
        let operations = &model.operations[indices(&order.operations)];
        let begun = operations.iter().filter_map(|own| own.fact()).filter(|fact| fact.start <= model.not_before);
        let mut free = begun.map(|fact| fact.end).max().filter(|_| order.chained).unwrap_or(0);
        for operation in operations {
            let work = model.usable_modes(operation).map(|mode| model.modes[mode as usize].duration).min().unwrap_or(0);
            let start = operation.fixed.as_ref().map_or(model.first_allowed(operation).max(free), |fixed| fixed.start);
            ends.push(operation.fact().map_or((start + work).min(NEVER), |fact| fact.end));
            if order.chained && !operation.is_fact() {
                free = free.max((start + work).min(NEVER));
            }
        }
    }
    ends
}
