//! The priority rules that give a search its start, and the order in which they are tried.

use super::arrival::by_arrival;
use super::dispatch::dispatch;
use super::rules;
use super::serial::{hasty_serial, serial};
use crate::problem::instance::{NEVER, Placement, Time};
use crate::solver::control::Meter;
use crate::solver::model::Model;
use crate::solver::tuning;

/// From this many tasks on, a rough schedule comes first, so that there is one at once.
const HUGE: usize = 5000;

#[derive(Clone, Copy)]
enum Rule {
    Hasty,
    /// Dispatching by urgency, where a tick of setup outweighs this many ticks of it.
    Urgent(i64),
    Arrival,
    OrderByOrder,
    DispatchByDeadline,
    SerialByDeadline,
    ShortestOrder,
    SerialByUrgency,
    Topological,
}

pub(in crate::solver) struct FirstSchedules<'a> {
    model: &'a Model<'a>,
    urgency: Vec<Time>,
    untried: std::vec::IntoIter<Rule>,
}

impl<'a> FirstSchedules<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let (traits, is_huge) = (model.traits, model.len() >= HUGE);
        let (is_acyclic, [bold, modest]) = (!traits.has_cycles, tuning::SETUP_THRIFTS);
        let rules = [
            (Rule::Hasty, is_huge && is_acyclic),
            (Rule::Urgent(bold), traits.has_setups && is_acyclic),
            (Rule::Urgent(modest), traits.has_setups && is_acyclic),
            (Rule::Urgent(0), is_acyclic && !(is_huge && traits.has_setups)),
            (Rule::Arrival, traits.has_cycles || traits.has_deadlines),
            (Rule::OrderByOrder, traits.has_cycles || !traits.is_makespan),
            (Rule::DispatchByDeadline, traits.has_deadlines && is_acyclic),
            (Rule::SerialByDeadline, traits.has_deadlines),
            (Rule::ShortestOrder, !traits.is_makespan && is_acyclic),
            (Rule::SerialByUrgency, !is_huge || traits.has_cycles || traits.has_deadlines),
            (Rule::Topological, traits.has_cycles),
        ];
        let untried: Vec<Rule> = rules.into_iter().filter_map(|(rule, applies)| applies.then_some(rule)).collect();
        let makespan = if traits.is_makespan && !traits.has_deadlines { 0 } else { NEVER / 2 };
        Self { model, urgency: rules::latest_starts(model, makespan), untried: untried.into_iter() }
    }

    /// Tries rules until one gives a feasible schedule, and says whether one did.
    pub fn offer_next(&mut self, meter: &mut Meter) -> bool {
        while let Some(rule) = self.untried.next().filter(|_| !meter.is_halted()) {
            if self.apply(rule, meter).is_some_and(|placements| meter.offer_if_feasible(placements)) {
                return true;
            }
        }
        false
    }

    pub fn offer_rest(mut self, meter: &mut Meter) {
        while self.offer_next(meter) {}
    }

    fn apply(&self, rule: Rule, meter: &mut Meter) -> Option<Vec<Placement>> {
        let (model, urgency) = (self.model, &self.urgency);
        let list_by = |keys: &[i64]| model.list_by(|task| (keys[task], urgency[task]));
        let list = match rule {
            Rule::Hasty => return hasty_serial(model, &model.sorted_by_key(urgency), meter),
            Rule::Urgent(thrift) => return dispatch(model, urgency, thrift, meter),
            Rule::Arrival => return by_arrival(model, meter),
            Rule::DispatchByDeadline => return dispatch(model, &rules::hard_latest_starts(model), 0, meter),
            Rule::ShortestOrder => return dispatch(model, &rules::weighted_shortest_order(model), 0, meter),
            Rule::OrderByOrder => list_by(&rules::by_order(model, urgency)),
            Rule::SerialByDeadline => list_by(&rules::hard_latest_starts(model)),
            Rule::SerialByUrgency => list_by(urgency),
            Rule::Topological => model.topological.clone(),
        };
        serial(model, &list, |_| None, meter)
    }
}
