//! Moves of a task to another way or unit, alone or in exchange for a task that is in its way there.

use super::shop::{NodeId, WayId};
use super::timing::Graph;
use super::units::UnitId;
use crate::solver::model::{FAR, narrow};
use crate::solver::support::{Random, TypedIndex};
use crate::solver::tuning;

/// The units of a pool, and the places on each, that are compared.
const MOST_UNITS: usize = 3;
const MOST_PLACES: usize = 8;
/// A task draws one more way, to take the shortest, for each so many that it has.
const WAYS_PER_DRAW: usize = 8;

impl<const H: usize, const ADDITIVE: bool> Graph<'_, H, ADDITIVE> {
    /// Gives a task another way or other units, and sometimes gives its old ones to a task that is in its way there.
    /// Returns by how much they seem to end after their latest ends.
    pub fn reassign(&mut self, id: NodeId, random: &mut Random) -> i32 {
        let (shop, old) = (self.sequences.shop, self.sequences.nodes[id]);
        let way = self.draw_way(id, random, |way| way != old.way);
        self.sequences.take_out(id);
        let first_need = shop.needs[way.index()].first().filter(|_| random.chance(tuning::EXCHANGES));
        let rival = first_need.map(|units| UnitId(units.start)).filter(|&unit| unit != old.holds[0].unit).map(|unit| {
            let time = random.between(old.run.start.into(), old.run.end.into()) as i32;
            self.sequences.hold(self.last_done(unit, time), unit).after
        });
        let takes_over =
            |way: WayId| shop.needs[way.index()].first().is_some_and(|units| units.contains(&old.holds[0].unit.0));
        let exchange = rival
            .filter(|&rival| self.sequences.is_task(rival))
            .map(|rival| (rival, self.draw_way(rival, random, takes_over)));
        let Some((rival, rival_way)) = exchange.filter(|exchange| takes_over(exchange.1)) else {
            return self.insert(id, way, random);
        };
        self.sequences.take_out(rival);
        self.insert(id, way, random).max(self.insert(rival, rival_way, random))
    }

    /// The shortest of a few drawn ways that pass the test; its present way where none does.
    fn draw_way(&self, id: NodeId, random: &mut Random, suits: impl Fn(WayId) -> bool) -> WayId {
        let (shop, ways) = (self.sequences.shop, &self.sequences.shop.specs[id].ways);
        let draws = (0..ways.len().min(6) * 2).map(|_| WayId(ways.start + random.below(ways.len()) as u32));
        let count = 1 + ways.len() / WAYS_PER_DRAW;
        draws
            .filter(|&way| suits(way))
            .take(count)
            .min_by_key(|&way| shop.ways[way].duration)
            .unwrap_or(self.sequences.nodes[id].way)
    }

    /// Puts a task that holds nothing where it seems to delay least (Mastrolilli and Gambardella, 2000).
    fn insert(&mut self, id: NodeId, way: WayId, random: &mut Random) -> i32 {
        self.sequences.set_way(id, way);
        let (shop, node) = (self.sequences.shop, self.sequences.nodes[id]);
        let mut start = (self.sequences.nodes[node.leader].run.end + node.lag).max(node.release);
        let mut until = if self.sequences.is_task(node.follower) {
            self.latest_start(node.follower)
        } else if shop.model.traits.is_makespan {
            narrow(self.cost.makespan)
        } else {
            self.analysis.latest_ends[id]
        };
        let mut key = start;
        for (slot, units) in shop.needs[way.index()].iter().enumerate() {
            let mut best = None;
            let offset = random.below(units.len());
            let choices = (0..units.len()).map(|step| UnitId(units.start + ((offset + step) % units.len()) as u32));
            for unit in choices.filter(|&unit| self.sequences.hold(id, unit).unit != unit).take(MOST_UNITS) {
                let mut before = self.last_done(unit, start);
                for _ in 0..MOST_PLACES {
                    let sequences = &self.sequences;
                    let after = sequences.hold(before, unit).after;
                    let own_start = start.max(sequences.nodes[before].run.end + sequences.setup(unit, before, id));
                    let own_until =
                        until.min(self.latest_start(after).saturating_sub(sequences.setup(unit, id, after)));
                    if best.is_none_or(|(_, _, start, until): (_, _, i32, i32)| {
                        own_until.saturating_sub(own_start) > until.saturating_sub(start)
                    }) {
                        best = Some((unit, before, own_start, own_until));
                    }
                    if own_until == until || !sequences.is_task(after) {
                        break;
                    }
                    before = after;
                }
            }
            let Some((unit, before, own_start, own_until)) = best else { continue };
            self.sequences.put_after(id, slot, unit, before);
            key = own_start.min(self.sequences.nodes[self.sequences.hold(id, unit).after].run.start - 1).max(key);
            (start, until) = (own_start.min(FAR), own_until);
            self.work += 50 * units.len().min(MOST_UNITS);
        }
        self.sequences.disturbed.push((key, id));
        (start + node.duration).saturating_sub(until)
    }

    #[inline(always)]
    fn latest_start(&self, id: NodeId) -> i32 {
        self.analysis.latest_ends[id] - self.sequences.nodes[id].duration
    }
}
