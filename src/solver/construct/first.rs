//! The priority rules that give a search its start, and the order in which they are tried.

use super::arrival::by_arrival;
use super::budgets::modes_within_budgets;
use super::dispatch::dispatch;
use super::rules;
use super::serial::{hasty_serial, serial};
use super::{Builder, Layout, Wish};
use crate::problem::instance::{NEVER, Placement, Time};
use crate::solver::control::Meter;
use crate::solver::model::{Feature, Model};
use crate::solver::support::TypedIndex;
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
    /// Nothing starts before its planned start.
    Planned,
}

/// What a rule makes of the features that are not the plant model's.
enum Draft {
    List(Vec<u32>),
    Placements(Vec<Placement>),
}

pub(in crate::solver) struct FirstSchedules<'a> {
    model: &'a Model<'a>,
    urgency: Vec<Time>,
    /// Under the plant model.
    layout: Option<Layout<'a>>,
    /// By task, where budgets decide its mode. Sought for the first rule.
    rationed: Option<Vec<Option<u32>>>,
    untried: std::vec::IntoIter<Rule>,
}

impl<'a> FirstSchedules<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let (traits, is_huge) = (model.traits, model.len() >= HUGE);
        let (is_acyclic, [bold, modest]) = (!traits.has_cycles, tuning::SETUP_THRIFTS);
        let rules = [
            (Rule::Planned, traits.uses(Feature::Shift) || traits.uses(Feature::MovedOperations)),
            (Rule::SerialByUrgency, traits.is_plant()),
            (Rule::Hasty, is_huge && is_acyclic && !traits.is_plant()),
            (Rule::Urgent(bold), traits.has_setups && is_acyclic),
            (Rule::Urgent(modest), traits.has_setups && is_acyclic),
            (Rule::Urgent(0), is_acyclic && !(is_huge && traits.has_setups)),
            (Rule::Arrival, traits.has_cycles || traits.has_deadlines),
            (Rule::OrderByOrder, traits.has_cycles || !traits.is_makespan),
            (Rule::DispatchByDeadline, traits.has_deadlines && is_acyclic),
            (Rule::SerialByDeadline, traits.has_deadlines),
            (Rule::ShortestOrder, !traits.is_makespan && is_acyclic),
            (Rule::SerialByUrgency, (!is_huge || traits.has_cycles || traits.has_deadlines) && !traits.is_plant()),
            (Rule::Topological, traits.has_cycles),
        ];
        let untried: Vec<Rule> = rules.into_iter().filter_map(|(rule, applies)| applies.then_some(rule)).collect();
        let makespan = if traits.is_makespan && !traits.has_deadlines { 0 } else { NEVER / 2 };
        let layout = traits.is_plant().then(|| Layout::new(model));
        Self {
            model,
            layout,
            rationed: None,
            urgency: rules::latest_starts(model, makespan),
            untried: untried.into_iter(),
        }
    }

    /// Tries rules until one gives a feasible schedule, and says whether one did.
    pub fn offer_next(&mut self, meter: &mut Meter) -> bool {
        if self.rationed.is_none() && self.model.traits.uses(Feature::Materials) {
            self.rationed = Some(modes_within_budgets(self.model, meter).unwrap_or_default());
        }
        while let Some(rule) = self.untried.next().filter(|_| !meter.is_halted()) {
            if self.draft(rule, meter).is_some_and(|draft| self.offer(rule, draft, meter)) {
                return true;
            }
        }
        false
    }

    pub fn offer_rest(mut self, meter: &mut Meter) {
        while self.offer_next(meter) {}
    }

    fn draft(&self, rule: Rule, meter: &mut Meter) -> Option<Draft> {
        let (model, urgency) = (self.model, &self.urgency);
        let list_by = |keys: &[i64]| Some(Draft::List(model.list_by(|task| (keys[task], urgency[task]))));
        let planned = |task: usize| model.instance.plant.planned_starts.get(task as u32).unwrap_or(model.heads[task]);
        let placements = match rule {
            Rule::Hasty => hasty_serial(model, &model.sorted_by_key(urgency), meter),
            Rule::Urgent(thrift) => dispatch(model, urgency, thrift, meter),
            Rule::Arrival => by_arrival(model, meter),
            Rule::DispatchByDeadline => dispatch(model, &rules::hard_latest_starts(model), 0, meter),
            Rule::ShortestOrder => dispatch(model, &rules::weighted_shortest_order(model), 0, meter),
            Rule::OrderByOrder => return list_by(&rules::by_order(model, urgency)),
            Rule::SerialByDeadline => return list_by(&rules::hard_latest_starts(model)),
            Rule::SerialByUrgency => return list_by(urgency),
            Rule::Topological => return Some(Draft::List(model.topological.clone())),
            Rule::Planned => return Some(Draft::List(model.list_by(planned))),
        };
        placements.map(Draft::Placements)
    }

    /// Under the plant model, a draft gives only the order in which tasks are placed.
    fn offer(&self, rule: Rule, draft: Draft, meter: &mut Meter) -> bool {
        let Some(layout) = &self.layout else {
            let placements = match draft {
                Draft::List(list) => serial(self.model, &list, |_| None, meter),
                Draft::Placements(placements) => Some(placements),
            };
            return placements.is_some_and(|placements| meter.offer_if_feasible(placements));
        };
        let mut keys = vec![0; self.model.len()];
        match draft {
            Draft::List(list) => list.into_iter().zip(0..).for_each(|(task, place)| keys[task.index()] = place),
            Draft::Placements(placements) => keys = placements.iter().map(|run| run.start).collect(),
        }
        let planned =
            |task: u32| self.model.instance.plant.planned_starts.get(task).filter(|_| matches!(rule, Rule::Planned));
        let wish = |task: u32| {
            let (mode, not_before) =
                (self.rationed.as_ref().and_then(|modes| *modes.get(task.index())?), planned(task));
            Wish::for_mode(mode, not_before.unwrap_or(0))
        };
        Builder::new(layout).offer(|task| keys[task.index()], wish, meter)
    }
}
