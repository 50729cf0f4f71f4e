//! The earliest run of one node, given the runs of all that it waits for. It never falls as those rise, which is all
//! that longest paths need of calendars, setups and obstacles (Tamssaouet and Dauzère-Pérès, 2023).

use super::nodes::{Hold, NO_UNIT, Run, Sequences};
use super::shop::{NodeId, Spec};
use super::units::{Obstacle, Unit};
use crate::problem::instance::Point;
use crate::solver::model::{FAR, Ready, narrow};
use crate::solver::support::TypedIndex;

impl Run {
    #[inline(always)]
    pub fn at(self, point: Point) -> i32 {
        if point == Point::Start { self.start } else { self.end }
    }
}

impl<const H: usize> Sequences<'_, H> {
    /// With the node that decides it. An end at [`FAR`] or later means that there is no run.
    #[inline(always)]
    pub fn earliest<const ADDITIVE: bool>(&self, id: NodeId) -> (Run, NodeId) {
        let node = &self.nodes[id];
        let (mut start, mut binder) = (self.nodes[node.leader].run.end + node.lag, node.leader);
        if node.has_further_links {
            (start, binder) = self.by_links(id);
        }
        for hold in &node.holds {
            let free = self.nodes[hold.before].run.end;
            let free = if ADDITIVE || hold.setup == 0 { free + hold.setup } else { self.after_setup(id, hold, free) };
            (start, binder) = if free >= start { (free, hold.before) } else { (start, binder) };
        }
        (start, binder) = if node.release > start { (node.release, self.none) } else { (start.min(FAR), binder) };
        if ADDITIVE {
            let end = (start + node.duration).min(FAR);
            return (Run { start, end, open_end: end }, binder);
        }
        (self.first_fit(id, start), binder)
    }

    /// The earliest start that a node's links allow, and the node that decides it.
    pub fn by_links(&self, id: NodeId) -> (i32, NodeId) {
        let (mut start, mut binder) = (0, self.none);
        for arc in &self.shop.incoming[id.index()] {
            let time = (self.nodes[arc.other].run.at(arc.from_point) + arc.lag).min(FAR);
            let time = if arc.to_point == Point::End { self.start_to_end_at(id, time) } else { time };
            // Paths go on through a maximum lag only where it binds alone, or they would run in circles.
            if time > start || (time == start && arc.leads) {
                (start, binder) = (time, arc.other);
            }
        }
        (start, binder)
    }

    /// The first start with which a node ends at this tick or later.
    fn start_to_end_at(&self, id: NodeId, end: i32) -> i32 {
        let node = &self.nodes[id];
        if self.shop.ways[node.way].calendar == 0 {
            return end.saturating_sub(node.duration);
        }
        narrow(self.shop.model.earliest_run(id.index(), node.way.0, Ready { start: 0, end: end.into() }).start)
    }

    #[inline(always)]
    fn after_setup(&self, id: NodeId, hold: &Hold, free: i32) -> i32 {
        self.setup_end(&self.shop.units[hold.unit], &self.shop.specs[id], free, hold.setup)
    }

    #[inline(always)]
    fn setup_end(&self, unit: &Unit, spec: &Spec, free: i32, ticks: i32) -> i32 {
        let (from, calendar) = (free.max(spec.setup_from), unit.setup_calendar as usize);
        if ticks == 0 || spec.setup_from == FAR {
            free
        } else if from >= 0 {
            self.shop.calendars[calendar].run(from.min(FAR), ticks, true).1
        } else {
            narrow(self.shop.model.instance.calendars[calendar].earliest_run(from.into(), ticks.into(), true).1)
        }
    }

    #[inline(always)]
    fn first_fit(&self, id: NodeId, mut start: i32) -> Run {
        let (shop, node, spec) = (self.shop, &self.nodes[id], &self.shop.specs[id]);
        let calendar = &shop.calendars[shop.ways[node.way].calendar as usize];
        if spec.earliest_end > start {
            start = start.max(self.start_to_end_at(id, spec.earliest_end));
        }
        'again: loop {
            let (first, end, open_end) = calendar.clocked_run(start.min(FAR), node.duration, spec.is_pausable);
            let run = Run { start: first.min(FAR), end: end.min(FAR), open_end };
            for hold in node.holds.iter().filter(|hold| shop.has_obstacles && hold.unit != NO_UNIT && end < FAR) {
                start = self.past_obstacles(&shop.units[hold.unit], spec, hold, run);
                if start > run.start {
                    continue 'again;
                }
            }
            return run;
        }
    }

    /// The run's own start if the unit has room for it and for the setups from and to pinned work; else a later one.
    fn past_obstacles(&self, unit: &Unit, spec: &Spec, hold: &Hold, run: Run) -> i32 {
        let next_of = |obstacles: &[Obstacle]| obstacles.partition_point(|obstacle| obstacle.end <= run.start);
        if let Some(outage) = unit.outages.get(next_of(&unit.outages)).filter(|outage| outage.start < run.end) {
            return outage.end;
        }
        let setup_end = |before: &Spec, free: i32, after: &Spec| {
            let ticks =
                unit.setups.map_or(0, |machine| self.shop.setups.between(machine, Some(before.family), after.family));
            self.setup_end(unit, after, free, ticks)
        };
        let (place, spec_of) =
            (next_of(&unit.pinned), |obstacle: &Obstacle| &self.shop.specs[NodeId::from_index(obstacle.task)]);
        if let Some(next) = unit.pinned.get(place).filter(|next| setup_end(spec, run.end, spec_of(next)) > next.start) {
            return next.end;
        }
        match unit.pinned[..place].last().filter(|last| last.end > self.nodes[hold.before].run.end) {
            Some(last) => run.start.max(setup_end(spec_of(last), last.end, spec)),
            None => run.start,
        }
    }
}
