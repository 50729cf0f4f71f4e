//! Resources that are held for another span than a task's own, or by setups, or in loads.
//!
//! Whatever holds one is an optional interval. As for [plain pairs](super::pairs), two that clash get Booleans for their
//! order, and in an oven a third for being in one load.

use super::{Encoder, Values};
use crate::problem::instance::{Resource, Time};
use crate::solver::exact::literal::{Interval, Literal, Term};
use crate::solver::model::{Descendants, User};
use crate::solver::support::TypedIndex;

#[derive(Clone, Copy, Debug)]
pub(super) struct Hold {
    pub task: u32,
    /// The place among the resource's users of a mode that stands for all of this hold's. `None` for a setter's work.
    pub user: Option<u32>,
    pub interval: Interval,
    pub amount: i64,
    /// Whose start ends it.
    pub follower: Option<u32>,
}

/// How two holds lie. Exactly one literal is true if both are present, and none otherwise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Relation {
    pub holds: [usize; 2],
    /// That the first is before the second, and the second before the first.
    pub before: [Literal; 2],
    pub together: Literal,
}

impl Encoder<'_> {
    /// One for each class of a task's modes that the resource cannot tell apart.
    pub(super) fn holds_of(&mut self, resource: u32) -> Vec<Hold> {
        let (instance, users) = (self.model.instance, &self.model.users[resource.index()]);
        let Resource { blocking, batch, held_in_setup, .. } = instance.resources[resource.index()];
        let duration = |user: &User| instance.modes[user.mode.index()].duration;
        let key = |user: &User| {
            let own = instance.plant.own_setups.get(user.mode).iter().find(|own| own.resource == resource);
            (user.amount, own.map(|own| own.ticks), batch.then(|| duration(user)))
        };
        let (mut holds, mut first_user) = (Vec::new(), 0);
        for modes in users.chunk_by(|a, b| a.task == b.task) {
            let task = modes[0].task;
            let follower = instance.plant.followers.get(task).filter(|_| blocking);
            let start = if held_in_setup { self.mounting(task) } else { self.tasks[task].start };
            let end = follower.map_or(self.tasks[task].end, |next| self.tasks[next].start);
            for (own, present) in self.classes(task, |mode| modes.iter().find(|user| user.mode == mode).map(key)) {
                let class = modes.iter().zip(first_user..).filter(|(user, _)| key(user) == own);
                let Some((shortest, user)) = class.min_by_key(|(user, _)| duration(user)) else { continue };
                let interval = Interval { start, end, length: self.ticks(duration(shortest)), present };
                holds.push(Hold { task, user: Some(user), interval, amount: own.0, follower });
            }
            first_user += u32::from_index(modes.len());
        }
        holds
    }

    /// From when a task holds its tools: no later than its start, nor than any of its setups begins.
    fn mounting(&mut self, task: u32) -> Term {
        let (instance, start, present) = (self.model.instance, self.tasks[task].start, self.tasks[task].present);
        let held = self.tasks[task].choices().flat_map(|(mode, _)| instance.demands_of(mode));
        let machines: Vec<u32> =
            held.map(|held| held.resource).filter(|it| instance.resources[it.index()].setups.is_some()).collect();
        if machines.is_empty() || instance.tasks[task.index()].setup_from.is_none() {
            return start;
        }
        if let Some(&known) = self.mountings.get(&task) {
            return known;
        }
        let mounting: Term = self.domains.add_variable(0, self.domains.max(start)).into();
        self.add_edge(mounting, start, 0, present);
        self.define(mounting.view, move |values| {
            let setups = machines.iter().filter_map(|&machine| values.setup(machine, task));
            setups.map(|setup| setup.begin).fold(values.of(start), Time::min)
        });
        self.late.push((mounting, present));
        self.mountings.insert(task, mounting);
        mounting
    }

    /// Orders the holds that cannot overlap. With setups and in ovens that is all of them, since neighbours matter.
    pub(super) fn relate(&mut self, resource: u32, holds: &[Hold], descendants: &Descendants) -> Vec<Relation> {
        let (instance, limits) = (self.model.instance, &self.model.instance.resources[resource.index()]);
        let (peak, is_sequenced, mut relations) = (limits.peak(), limits.batch || limits.setups.is_some(), Vec::new());
        for (place, second) in holds.iter().enumerate() {
            for (other, first) in holds[..place].iter().enumerate() {
                let (are_tasks, fit) =
                    (first.user.is_some() && second.user.is_some(), first.amount + second.amount <= peak);
                let is_settled =
                    || self.precedes(first, second, descendants) || self.precedes(second, first, descendants);
                if (are_tasks && first.task == second.task) || (!is_sequenced && (fit || is_settled())) {
                    continue;
                }
                let may_lead = |one: &Hold, other: &Hold| {
                    self.domains.min(one.interval.end) <= self.domains.max(other.interval.start)
                        && !(are_tasks && descendants.contains(other.task, one.task))
                };
                let leads = [may_lead(first, second), may_lead(second, first)];
                let [own, theirs] = [first, second].map(|hold| instance.tasks[hold.task.index()].family);
                let may_meet = |one: &Hold, other: &Hold| {
                    self.domains.min(one.interval.start) <= self.domains.max(other.interval.start)
                        && !descendants.contains(other.task, one.task)
                };
                let may_share =
                    limits.batch && fit && own == theirs && may_meet(first, second) && may_meet(second, first);
                let [ahead, behind, together] = self.add_relation([first, second], [leads[0], leads[1], may_share]);
                relations.push(Relation { holds: [other, place], before: [ahead, behind], together });
            }
        }
        relations
    }

    /// Whether windows or links keep one hold before another.
    fn precedes(&self, first: &Hold, second: &Hold, descendants: &Descendants) -> bool {
        let last = first.follower.unwrap_or(first.task);
        let is_linked = first.follower == Some(second.task) || descendants.contains(last, second.task);
        (is_linked && second.interval.start == self.tasks[second.task].start)
            || self.domains.max(first.interval.end) <= self.domains.min(second.interval.start)
    }

    /// The literals for first before second, second before first, and together; false for what is not possible.
    fn add_relation(&mut self, holds: [&Hold; 2], is_possible: [bool; 3]) -> [Literal; 3] {
        let [first, second] = holds.map(|hold| hold.interval);
        let (both, count) = (self.both(first.present, second.present), is_possible.iter().filter(|&&it| it).count());
        let mut options = self.add_choice(count, both).into_iter();
        let literals =
            is_possible.map(|is_possible| is_possible.then(|| options.next()).flatten().unwrap_or(Literal::FALSE));
        let actual = move |values: &Values| {
            let middle = |interval: Interval| values.of(interval.start) + values.of(interval.end);
            let is_together = is_possible[2] && values.of(first.start) == values.of(second.start);
            if is_together { 2 } else { usize::from(middle(first) > middle(second)) }
        };
        let activity = self.order_activity(holds.map(|hold| hold.task));
        for option in (0..3).filter(|&option| count > 1 && is_possible[option]) {
            self.decisions.push((literals[option], activity));
            self.define_literal(literals[option], move |values| values.holds(both) && actual(values) == option);
        }
        self.add_edge(first.end, second.start, 0, literals[0]);
        self.add_edge(second.end, first.start, 0, literals[1]);
        self.add_equality(first.start, second.start, literals[2]);
        self.add_equality(first.end, second.end, literals[2]);
        literals
    }

    pub(super) fn add_equality(&mut self, first: Term, second: Term, guard: Literal) {
        self.add_edge(first, second, 0, guard);
        self.add_edge(second, first, 0, guard);
    }
}
