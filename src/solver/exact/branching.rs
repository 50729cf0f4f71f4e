//! Which literal to decide next: the one most active in recent conflicts, set as the guiding schedule has it.

use super::cells::Cells;
use super::domains::{Domains, Event};
use super::literal::{Literal, View};
use crate::solver::support::Random;

const NOT_IN_HEAP: u32 = u32::MAX;
const PARKED: u32 = u32::MAX - 1;

#[derive(Clone, Debug)]
pub(super) struct Branching {
    /// By cell: the literal of it that a conflict last involved. Only views that are not negated are used.
    literals: Vec<Literal>,
    activities: Vec<f32>,
    /// A binary heap of (activity, cell), and each cell's place in it.
    heap: Vec<(f32, u32)>,
    places: Vec<u32>,
    /// By level: cells taken from the heap whose literal that level settles.
    parked: Vec<Vec<u32>>,
    bump: f32,
    decay: f32,
    /// By variable: its value in the schedule near which the search looks.
    pub guide: Vec<i32>,
}

impl Branching {
    pub fn new(cells: &Cells, domains: &Domains, decay: f32) -> Self {
        Self {
            literals: vec![Literal::TRUE; cells.count()],
            activities: vec![0.0; cells.count()],
            heap: Vec::new(),
            places: vec![NOT_IN_HEAP; cells.count()],
            parked: Vec::new(),
            bump: 1.0,
            decay,
            guide: (0..domains.view_count() as u32).step_by(2).map(|view| domains.lower(View(view))).collect(),
        }
    }

    /// Makes sure that an open literal gets decided, sooner with a higher `weight` below 1.
    pub fn enlist(&mut self, cells: &Cells, literal: Literal, weight: f32) {
        self.raise(cells, literal, weight * self.bump);
    }

    #[inline]
    pub fn bump(&mut self, cells: &Cells, literal: Literal) {
        self.raise(cells, literal, self.bump);
    }

    #[inline]
    fn raise(&mut self, cells: &Cells, literal: Literal, amount: f32) {
        let literal = if literal.view.is_negated() { !literal } else { literal };
        let cell = cells.of(literal);
        self.literals[cell] = literal;
        self.activities[cell] += amount;
        match self.places[cell] {
            NOT_IN_HEAP => self.insert(cell as u32),
            PARKED => {}
            place => self.sift_up(place as usize, (self.activities[cell], cell as u32)),
        }
    }

    /// Makes later bumps count for more.
    pub fn age(&mut self) {
        self.bump /= self.decay;
        if self.bump > 1e20 {
            self.activities.iter_mut().for_each(|activity| *activity *= 1e-20);
            self.heap.iter_mut().for_each(|entry| entry.0 *= 1e-20);
            self.bump *= 1e-20;
        }
    }

    /// Disturbs the order, so that a copy of this search goes its own way.
    pub fn shake(&mut self, random: &mut Random) {
        for (_, cell) in std::mem::take(&mut self.heap) {
            self.activities[cell as usize] *= random.fraction() as f32;
            self.insert(cell);
        }
    }

    /// Moves the guide as little as it takes to agree with these bounds.
    pub fn save_phases(&mut self, events: &[Event]) {
        for event in events {
            let value = &mut self.guide[event.view.variable()];
            *value = if event.view.is_negated() { (*value).min(-event.new) } else { (*value).max(event.new) };
        }
    }

    pub fn backtrack(&mut self, level: u32) {
        for above in level as usize + 1..self.parked.len() {
            while let Some(cell) = self.parked[above].pop() {
                self.insert(cell);
            }
        }
    }

    pub fn next(&mut self, domains: &Domains, steps: &mut usize) -> Option<Literal> {
        loop {
            let cell = self.heap.first()?.1;
            let literal = self.literals[cell as usize];
            let settled = if domains.is_true(literal) {
                literal
            } else if domains.is_false(literal) {
                !literal
            } else {
                return Some(if self.guide[literal.view.variable()] >= literal.bound { literal } else { !literal });
            };
            self.pop();
            *steps += 50;
            let level = domains.level_of(settled) as usize;
            self.places[cell as usize] = if level == 0 { NOT_IN_HEAP } else { PARKED };
            if level > 0 {
                if self.parked.len() <= level {
                    self.parked.resize(level + 1, Vec::new());
                }
                self.parked[level].push(cell);
            }
        }
    }

    fn insert(&mut self, cell: u32) {
        self.heap.push((0.0, cell));
        self.sift_up(self.heap.len() - 1, (self.activities[cell as usize], cell));
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (f32, u32)) {
        self.heap[place] = entry;
        self.places[entry.1 as usize] = place as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, entry: (f32, u32)) {
        while place > 0 && self.heap[(place - 1) / 2].0 < entry.0 {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, entry);
    }

    fn pop(&mut self) {
        let Some(last) = self.heap.pop().filter(|_| !self.heap.is_empty()) else { return };
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let child = left + usize::from(self.heap.get(left + 1).is_some_and(|right| right.0 > self.heap[left].0));
            if self.heap[child].0 <= last.0 {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, last);
    }
}
