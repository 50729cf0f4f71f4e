//! What lets clones of an engine work on one proof: they search different halves, and trade what they learn.

use super::Engine;
use super::domains::Level;
use super::literal::Literal;
use crate::solver::support::Random;

/// A clause that one engine learnt and that holds for its clones under the same or a lower cutoff.
#[derive(Clone, Debug)]
pub(in crate::solver) struct Nogood {
    pub(super) literals: Box<[Literal]>,
    pub(super) glue: u32,
}

/// A literal that cuts the search space in two.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver) struct Split(Literal);

impl Engine<'_> {
    /// The open literal that recent conflicts have involved most.
    pub fn best_split(&mut self) -> Option<Split> {
        self.backtrack(Level::ROOT);
        self.branching.next(&self.domains, &mut self.steps).map(Split)
    }

    /// Whether neither half has been refuted yet.
    pub fn is_open(&self, Split(literal): Split) -> bool {
        [literal, !literal]
            .into_iter()
            .all(|half| !self.domains.is_true(half) || self.domains.level_of(half) > Level::ROOT)
    }

    /// Searches one half first. That is a decision, not an assumption, so all that it learns holds for both.
    pub fn take_half(&mut self, Split(literal): Split, is_first: bool) {
        let half = if is_first { literal } else { !literal };
        if self.preferences != [half] {
            self.preferences = vec![half];
            self.restarts.restart_now();
        }
    }

    pub fn diversify(&mut self, random: &mut Random) {
        self.backtrack(Level::ROOT);
        self.branching.perturb(random);
    }

    /// They take effect at the next restart.
    pub fn import(&mut self, nogoods: Vec<Nogood>) {
        self.imports.extend(nogoods);
    }

    pub(super) fn add_imports(&mut self) {
        for Nogood { literals, glue } in &std::mem::take(&mut self.imports) {
            self.steps += 10 * literals.len();
            self.is_refuted |=
                self.clauses.add_at_root(&self.cells, &mut self.domains, literals, *glue, self.conflicts).is_err();
        }
    }
}
