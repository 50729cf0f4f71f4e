//! What each node's time costs: a convex curve of straight pieces within a window.

use crate::problem::instance::{NEVER, Time};
use crate::solver::support::{IndexVec, Lists, TypedIndex, define_index};

define_index!(pub(in crate::solver::improve) struct NodeId);
define_index!(pub(super) struct KinkId);

/// It stays at tick 0.
pub(in crate::solver::improve) const ORIGIN: NodeId = NodeId(0);
/// The slope outside a window. All other slopes together stay below half of it.
pub(super) const WALL: i64 = 1 << 61;

#[derive(Clone, Copy, Debug)]
pub(super) struct Kink {
    pub at: Time,
    /// From here to the next kink.
    pub slope: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Outline {
    /// Where the node is now.
    pub time: Time,
    pub earliest: Time,
    pub latest: Time,
    /// Before the first bend.
    pub slope: i64,
}

/// Curves while they are being described.
pub(in crate::solver::improve) struct Curves {
    pub(super) outlines: IndexVec<NodeId, Outline>,
    /// (node, (tick, by how much the slope rises there)).
    bends: Vec<(u32, (Time, i64))>,
    horizon: Time,
}

impl Curves {
    pub fn new(horizon: Time) -> Self {
        let origin = Outline { time: 0, earliest: 0, latest: 0, slope: 0 };
        Self { outlines: vec![origin].into(), bends: Vec::new(), horizon }
    }

    pub fn add_node(&mut self, time: Time) -> NodeId {
        self.outlines.push(Outline { time, earliest: 0, latest: self.horizon.max(time), slope: 0 });
        NodeId::from_index(self.outlines.len() - 1)
    }

    pub fn time(&self, node: NodeId) -> Time {
        self.outlines[node].time
    }

    /// The window always keeps the node's present time.
    pub fn confine(&mut self, node: NodeId, earliest: Time, latest: Time) {
        let outline = &mut self.outlines[node];
        outline.earliest = outline.earliest.max(earliest.min(outline.time));
        outline.latest = outline.latest.min(latest.max(outline.time));
    }

    /// Each tick after `tick` costs this much.
    pub fn charge_after(&mut self, node: NodeId, tick: Time, price: i64) {
        self.bends.extend((price > 0).then_some((node.0, (tick, price))));
    }

    /// Each tick before `tick` costs this much.
    pub fn charge_before(&mut self, node: NodeId, tick: Time, price: i64) {
        self.outlines[node].slope -= price;
        self.charge_after(node, tick, price);
    }

    /// The kinks of all nodes, each node's after a wall, and the last kink of each that is not after its time.
    pub(super) fn kinks(&self) -> (IndexVec<KinkId, Kink>, IndexVec<NodeId, KinkId>) {
        let bends = Lists::grouped(self.outlines.len(), self.bends.iter().copied());
        let (mut kinks, mut present, mut own) = (Vec::new(), Vec::new(), Vec::new());
        for (outline, bends) in self.outlines.iter().zip(bends.iter()) {
            own.clear();
            own.extend(bends.iter().map(|&(at, rise)| (at.clamp(outline.earliest, outline.latest), rise)));
            own.extend([(outline.earliest, 0), (outline.latest, 0)]);
            own.sort_unstable();
            kinks.push(Kink { at: -NEVER, slope: -WALL });
            let (first, mut slope) = (kinks.len(), outline.slope);
            for together in own.chunk_by(|a, b| a.0 == b.0) {
                let at = together[0].0;
                slope += together.iter().map(|bend| bend.1).sum::<i64>();
                kinks.push(Kink { at, slope: if at == outline.latest { WALL } else { slope } });
            }
            present
                .push(KinkId::from_index(first + kinks[first..].partition_point(|kink| kink.at <= outline.time) - 1));
        }
        (kinks.into(), present.into())
    }
}
