//! From placements to sequences, and back.

use super::nodes::Sequences;
use super::shop::{NodeId, WayId};
use super::timing::Graph;
use super::units::UnitId;
use crate::problem::instance::{Placement, Time};
use crate::solver::control::Meter;
use crate::solver::support::{IndexVec, TypedIndex};

impl<const H: usize, const ADDITIVE: bool> Graph<'_, H, ADDITIVE> {
    /// Takes the order and the modes of placements, which need not be feasible. Says whether they could be timed.
    pub fn load(&mut self, placements: &[Placement], meter: &mut Meter) -> bool {
        let shop = self.sequences.shop;
        self.sequences = Sequences::new(shop);
        self.ranked.clear();
        self.ranked.extend(
            shop.model.by_start(placements).into_iter().map(NodeId).chain(shop.specs.indices().skip(placements.len())),
        );
        let mut free: IndexVec<UnitId, Time> = IndexVec::filled(Time::MIN, shop.units.len());
        for &id in &self.ranked {
            let run = placements.get(id.index()).copied().unwrap_or(Placement {
                start: 0,
                end: 0,
                mode: shop.specs[id].ways.start,
            });
            self.sequences.set_way(id, WayId(run.mode));
            for (slot, units) in shop.needs[run.mode as usize].iter().enumerate() {
                let is_out = |unit: UnitId| {
                    let outages = &shop.units[unit].outages;
                    let next = outages.get(outages.partition_point(|outage| Time::from(outage.end) <= run.start));
                    next.is_some_and(|outage| Time::from(outage.start) < run.end)
                };
                let choices = units.clone().map(UnitId).filter(|&unit| self.sequences.hold(id, unit).unit != unit);
                let Some(unit) = choices.min_by_key(|&unit| (is_out(unit), free[unit])) else { return false };
                let last = self.sequences.hold(self.sequences.head(unit), unit).before;
                self.sequences.put_after(id, slot, unit, last);
                free[unit] = run.end;
            }
            self.sequences.keep();
            meter.spend(150);
            if meter.is_halted() {
                return false;
            }
        }
        self.time_all()
    }

    pub fn write_placements(&self, placements: &mut Vec<Placement>) {
        let tasks = self.sequences.nodes.iter().take(self.sequences.shop.model.len());
        placements.clear();
        placements.extend(tasks.map(|node| Placement {
            start: node.run.start.into(),
            end: node.run.end.into(),
            mode: node.way.0,
        }));
    }
}
