//! The setups of a machine whose tasks are [holds](super::holds), and the setters' work that they are.

use super::gaps::Gaps;
use super::holds::{Hold, Relation};
use super::{Encoder, LAST_ACTIVITY, Values};
use crate::problem::instance::{Setups, Time};
use crate::solver::exact::LONGEST;
use crate::solver::exact::literal::{Interval, Literal, Term};
use crate::solver::exact::propagate::{Constraint, Member, Preparation, Succession};
use crate::solver::support::{Lists, TypedIndex};

/// The setup before one hold. All members of a load have the same values.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver::exact) struct SetupVariables<'a> {
    pub resource: u32,
    pub task: u32,
    pub work: Preparation<'a>,
    /// True for at least one member of each load, which pays for the setup and calls the setter.
    pub leads: Literal,
}

/// A machine with all that is known of the order on it.
#[derive(Clone, Copy)]
pub(super) struct Machine<'m> {
    pub resource: u32,
    pub setups: &'m Setups,
    pub holds: &'m [Hold],
    pub relations: &'m [Relation],
    pub mates: &'m Lists<(usize, Literal)>,
}

impl<'a> Encoder<'a> {
    /// Returns the setters' work as (task, interval).
    pub(super) fn add_setups(&mut self, machine: &Machine) -> Vec<(u32, Interval)> {
        let Machine { resource, setups, holds, relations, mates } = *machine;
        let (instance, users, count) = (self.model.instance, &self.model.users[resource.index()], holds.len());
        let user = |hold: &Hold| hold.user.unwrap_or(0);
        let ticks_after = |family: Option<u32>, hold: &Hold| {
            let ticks = instance.setup_ticks(resource, setups, family, hold.task, users[user(hold).index()].mode);
            ticks.min(Time::from(LONGEST) + 1) as i32
        };
        let mut earlier = vec![(Literal::FALSE, 0); count * count];
        for (relation, side) in relations.iter().flat_map(|relation| [(relation, 0), (relation, 1)]) {
            let (first, second) = (relation.holds[side], relation.holds[1 - side]);
            let family = instance.state_after(holds[first].task, 0).family;
            earlier[second * count + first] = (relation.before[side], ticks_after(family, &holds[second]));
        }
        let first_ticks: Vec<i32> = holds.iter().map(|hold| ticks_after(setups.initial_family, hold)).collect();
        // The least and the most that each needs, where it needs any.
        let ranges: Vec<(i32, i32)> = (earlier.chunks(count).zip(&first_ticks))
            .map(|(row, &first)| row.iter().map(|it| it.1).chain([first]).filter(|&ticks| ticks > 0))
            .map(|needs| needs.fold((i32::MAX, 0), |range, ticks| (range.0.min(ticks), range.1.max(ticks))))
            .collect();
        let (mut all, mut staffed) = (Vec::new(), Vec::new());
        for (place, mates) in mates.iter().enumerate() {
            let of_load = mates.iter().map(|mate| ranges[mate.0]);
            let (least, most) = of_load.fold(ranges[place], |all, own| (all.0.min(own.0), all.1.max(own.1)));
            let setup = self.add_setup(machine, place, most);
            if setups.are_staffed() && most > 0 {
                staffed.push((setup.task, self.add_changeover(&setup, least)));
            }
            all.push(setup.work);
            self.setups.push(setup);
        }
        let gaps = Gaps::new(self.model, resource, setups, users);
        for (relation, side) in relations.iter().flat_map(|relation| [(relation, 0), (relation, 1)]) {
            let (first, second) = (relation.holds[side], relation.holds[1 - side]);
            let (free, gap) = (holds[first].interval.end, gaps.between(user(&holds[first]), user(&holds[second])));
            self.add_edge(free, all[second].begin, 0, relation.before[side]);
            if gap > 0 {
                self.add_edge(free, all[second].finish, gap, relation.before[side]);
            }
            let terms = |work: Preparation| [work.begin, work.finish, work.ticks];
            for (own, theirs) in terms(all[first]).into_iter().zip(terms(all[second])) {
                self.add_edge(own, theirs, 0, relation.together);
            }
        }
        let member = |((hold, work), first_ticks): ((&Hold, &Preparation), i32)| Member {
            present: work.present,
            start: self.tasks[hold.task].start,
            ticks: work.ticks,
            first_ticks,
        };
        let members = holds.iter().zip(&all).zip(first_ticks).map(member).collect();
        self.constraints.push(Constraint::Succession(Succession { members, earlier }));
        staffed
    }

    fn add_setup(&mut self, machine: &Machine, place: usize, most: i32) -> SetupVariables<'a> {
        let (Machine { resource, setups, holds, .. }, instance) = (*machine, self.model.instance);
        let (Hold { task, interval: Interval { present, .. }, .. }, mates) = (holds[place], &machine.mates[place]);
        let (start, calendar) = (self.tasks[task].start, &instance.calendars[setups.calendar.index()]);
        let from_of = |hold: &Hold| instance.tasks[hold.task.index()].setup_from.unwrap_or(0);
        let from = from_of(&holds[place]);
        let earliest = mates.iter().map(|mate| from_of(&holds[mate.0])).fold(from, Time::min);
        let earliest = earliest.max(calendar.last_at(calendar.clock(0) - Time::from(most))).min(0);
        self.is_complete &= earliest >= Time::from(-LONGEST) && (most <= LONGEST || earliest == 0);
        let mut add_point = |point: fn(super::guide::SetupRun) -> Time| {
            let view = self.domains.add_variable(earliest.max((-LONGEST).into()) as i32, self.domains.max(start));
            self.define(view, move |values| values.setup(resource, task).map_or(values.of(start), point));
            Term::from(view)
        };
        let begin = add_point(|run| run.begin);
        let finish = if setups.are_staffed() { add_point(|run| run.finish) } else { start };
        let ticks: Term = self.domains.add_variable(0, most).into();
        self.define(ticks.view, move |values| {
            values.setup(resource, task).filter(|_| values.holds(present)).map_or(0, |run| run.ticks)
        });
        self.add_edge(begin, finish, 0, present);
        self.add_edge(finish, start, 0, present);
        if let Some(&mounting) = self.mountings.get(&task) {
            self.add_edge(mounting, begin, 0, present);
        }
        if setups.are_staffed() {
            self.late.push((begin, present));
        }
        self.add_clause([!present, self.at_least(begin, setups.initial_free)]);
        let sooner = mates.iter().filter(|mate| from_of(&holds[mate.0]) < from).map(|mate| mate.1);
        self.add_clause(sooner.chain([!present, ticks.at_most(0), self.at_least(begin, from)]));
        let work = Preparation { present, begin, finish, ticks, calendar };
        self.constraints.push(Constraint::Preparation(work));
        let seniors: Vec<Literal> = mates.iter().filter(|mate| mate.0 < place).map(|mate| mate.1).collect();
        SetupVariables { resource, task, work, leads: self.add_leader(present, seniors) }
    }

    /// That a hold is present, and in no load with one of a lower number.
    fn add_leader(&mut self, present: Literal, seniors: Vec<Literal>) -> Literal {
        if seniors.is_empty() {
            return present;
        }
        let leads = self.domains.add_boolean();
        self.add_clause(seniors.iter().copied().chain([!present, leads]));
        seniors.iter().chain([&!present]).for_each(|&reason| self.add_clause([!reason, !leads]));
        self.define_literal(leads, move |values| values.holds(present) && !seniors.iter().any(|&it| values.holds(it)));
        leads
    }

    fn add_changeover(&mut self, setup: &SetupVariables, least: i32) -> Interval {
        let (Preparation { begin, finish, ticks, .. }, leads) = (setup.work, setup.leads);
        let present =
            self.add_decision(LAST_ACTIVITY, move |values: &Values| values.holds(leads) && values.of(ticks) > 0);
        self.add_clause([!leads, ticks.at_most(0), present]);
        self.add_clause([!present, leads]);
        self.add_clause([!present, ticks.at_least(least)]);
        Interval { start: begin, end: finish, length: self.ticks(least.into()), present }
    }
}
