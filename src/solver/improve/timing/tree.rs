//! The basis of the simplex method, with the way back to the last one that was committed.

use std::ops::{Index, IndexMut};

use super::curves::{KinkId, NodeId, ORIGIN, WALL};
use crate::problem::instance::Time;
use crate::solver::support::{IndexVec, TypedIndex};

/// The id of the edges by which nodes on kinks hang on the origin.
pub(super) const KINK: u32 = 0;
/// That of the edges that hold nodes where they were at first.
pub(super) const ANCHOR: u32 = 1;

/// Indices into [`Node::rooms`]: the node is pulled earlier, or pushed later.
pub(super) const PULLED: usize = 0;
pub(super) const PUSHED: usize = 1;

/// Nodes are saved and restored this many at a time.
const CHUNK: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub time: Time,
    /// How much more force it takes, each way, before it comes loose from its parent. Against the parent that is a wall.
    pub rooms: [i64; 2],
    pub parent: NodeId,
    pub edge: u32,
    pub depth: u32,
    /// Where the piece begins whose slope it has taken; or, on a kink, the piece before that.
    pub kink: KinkId,
}

impl Node {
    /// On the edge to its parent, which is not a kink.
    #[inline]
    pub fn force(&self) -> i64 {
        self.rooms[PULLED].min(self.rooms[PUSHED])
    }

    /// Whether that edge leads from the node to its parent.
    pub fn is_before_its_parent(&self) -> bool {
        self.rooms[PUSHED] >= WALL / 2
    }
}

pub(super) struct Tree {
    nodes: IndexVec<NodeId, Node>,
    committed: Vec<Node>,
    /// A bit for each chunk.
    changed: Vec<u64>,
}

impl Tree {
    pub fn new(mut nodes: IndexVec<NodeId, Node>) -> Self {
        let (chunks, filler) = (nodes.len().div_ceil(CHUNK), nodes[ORIGIN]);
        nodes.resize(chunks * CHUNK, filler);
        Self { committed: nodes.to_vec(), changed: vec![0; chunks.div_ceil(64)], nodes }
    }

    pub fn commit(&mut self) {
        copy_changed(&mut self.changed, &self.nodes, &mut self.committed);
    }

    pub fn roll_back(&mut self) {
        copy_changed(&mut self.changed, &self.committed, &mut self.nodes);
    }
}

fn copy_changed(changed: &mut [u64], from: &[Node], to: &mut [Node]) {
    for (index, word) in changed.iter_mut().enumerate() {
        while *word != 0 {
            let first = (64 * index + word.trailing_zeros() as usize) * CHUNK;
            to[first..first + CHUNK].copy_from_slice(&from[first..first + CHUNK]);
            *word &= *word - 1;
        }
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    #[inline(always)]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl IndexMut<NodeId> for Tree {
    #[inline(always)]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        let chunk = id.index() / CHUNK;
        self.changed[chunk / 64] |= 1 << (chunk % 64);
        &mut self.nodes[id]
    }
}
