//! A dense index over literals: each view's range is cut into cells of equal width.
//!
//! Watches and activities are kept by cell, so a bound that moves a little visits few watches, and memory does not
//! grow with the size of the numbers.

use super::domains::{Domains, Event};
use super::literal::{Literal, View};
use crate::solver::support::{IndexVec, TypedIndex, define_index};

define_index!(pub(super) struct CellId);

#[derive(Clone, Debug)]
pub(super) struct Cells {
    /// For each view, its first cell and the least bound that is not true from the outset.
    origins: IndexVec<View, (u32, i32)>,
    width_log: u32,
    count: u32,
}

impl Cells {
    /// Cells as narrow as they can be while the mean range of an integer has at most `per_view` of them.
    pub fn new(domains: &Domains, per_view: u64) -> Self {
        let views = domains.views();
        let range = |view: View| (-domains.lower(-view) - domains.lower(view)).max(0) as u64;
        let wide = views.clone().map(range).filter(|&range| range > 1);
        let mean = wide.clone().sum::<u64>() / (wide.count() as u64).max(1);
        let width_log = mean.div_ceil(per_view).next_power_of_two().ilog2();
        let mut count = 0;
        let origins = views
            .map(|view| {
                let first = count;
                count += range(view).div_ceil(1 << width_log) as u32;
                (first, domains.lower(view) + 1)
            })
            .collect();
        Self { origins, width_log, count }
    }

    pub fn count(&self) -> usize {
        self.count.index()
    }

    /// The literal must have been open when the cells were made.
    #[inline]
    pub fn of(&self, literal: Literal) -> CellId {
        let (first, least) = self.origins[literal.view];
        CellId(first + ((literal.bound - least).cast_unsigned() >> self.width_log))
    }

    /// Those of the literals that an event has made true.
    #[inline]
    pub fn passed_by(&self, event: &Event) -> impl Iterator<Item = CellId> + use<> {
        (self.of(event.view.at_least(event.old + 1)).0..self.of(event.view.at_least(event.new)).0 + 1).map(CellId)
    }
}
