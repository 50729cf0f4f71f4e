//! The transitive closure of the finish-to-start links. It is quadratic, so only for small problems.

use super::Model;
use crate::problem::instance::Point;

/// For each task, the tasks that chains of links keep from starting before it ends, if they are present.
pub(in crate::solver) struct Descendants {
    words: usize,
    bits: Vec<u64>,
}

impl Descendants {
    pub fn new(model: &Model) -> Self {
        let words = model.len().div_ceil(64);
        let mut bits = vec![0u64; words * model.len()];
        for &task in model.topological.iter().rev() {
            let row = task as usize * words;
            for link in model.outgoing[task as usize].iter().filter(|link| model.needs(link.to, link.from)) {
                let to = link.to as usize;
                let length = if link.from_point == Point::End {
                    Some(0)
                } else {
                    model.has_fixed_length(task as usize).then(|| model.shortest[task as usize])
                };
                if link.to_point == Point::Start && length.is_some_and(|length| link.lag >= length) {
                    bits[row + to / 64] |= 1 << (to % 64);
                    (0..words).for_each(|word| bits[row + word] |= bits[to * words + word]);
                }
            }
        }
        Self { words, bits }
    }

    pub fn contains(&self, task: u32, other: u32) -> bool {
        self.bits[task as usize * self.words + other as usize / 64] >> (other % 64) & 1 == 1
    }
}
