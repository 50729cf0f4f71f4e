//! From a conflict to a nogood: resolution to the first unique implication point, then minimisation.

use super::Engine;
use super::domains::{Conflict, Reason};
use super::literal::Literal;

/// How deep minimisation follows reasons.
const DEEPEST: usize = 12;
const UNMARKED: i32 = i32::MIN;

/// Space that analysis reuses. Between conflicts every mark is cleared.
#[derive(Clone, Debug, Default)]
pub(super) struct Analysis {
    /// By place on the trail: the bound of that event which the nogood needs.
    needed: Vec<i32>,
    /// By view: the bound that the nogood holds from an earlier level, and the place of its event.
    held: Vec<(i32, u32)>,
    /// By place on the trail: up to which bound the nogood is known to imply the event, and from which not to.
    verdicts: Vec<(i32, i32)>,
    judged: Vec<usize>,
    earlier: Vec<Literal>,
    stack: Vec<Literal>,
    level_stamps: Vec<u32>,
    /// The learnt clause: the asserting literal first, then one of the highest remaining level.
    pub clause: Vec<Literal>,
}

pub(super) struct Lesson {
    pub level: u32,
    pub glue: u32,
}

impl Engine<'_> {
    /// Appends true literals, all older than `place`, that imply `literal`.
    #[inline]
    fn explain(&mut self, reason: Reason, literal: Literal, place: usize, into: &mut Vec<Literal>) {
        let first = into.len();
        match reason {
            Reason::Decision => unreachable!("a decision has no explanation"),
            Reason::Clause(clause) => {
                into.extend(
                    self.clauses
                        .literals(clause)
                        .iter()
                        .filter(|other| other.view != literal.view)
                        .map(|&other| !other),
                );
            }
            Reason::Edge(edge) => self.edges.explain_push(edge, literal.bound, into),
            Reason::BrokenEdge(edge) => self.edges.explain_break(&self.domains, edge, place, into),
            Reason::Stored(from, to) => into.extend_from_slice(&self.domains.stored[from as usize..to as usize]),
            Reason::Timetable(code, tick) => {
                self.steps += self.propagators.timetables.explain(&self.domains, (code, tick), literal, place, into);
            }
        }
        self.steps += 10 + 10 * (into.len() - first);
        debug_assert!(
            into[first..].iter().all(|&cause| self.domains.is_true(cause) && self.domains.age(cause) <= place)
        );
        #[cfg(test)]
        self.assert_spares_witness(&into[first..], literal);
    }

    /// Leaves the clause in `self.analysis`. `None` where the conflict holds at level 0.
    pub(super) fn analyse(&mut self, conflict: Conflict) -> Option<Lesson> {
        let mut state = std::mem::take(&mut self.analysis);
        let lesson = self.resolve(&mut state, conflict).map(|asserted| self.finish(&mut state, asserted));
        self.analysis = state;
        lesson
    }

    /// Returns the one literal left from the conflict's level; the rest are in `state.earlier`.
    fn resolve(&mut self, state: &mut Analysis, conflict: Conflict) -> Option<Literal> {
        let mut place = self.domains.trail.len();
        state.needed.resize(state.needed.len().max(place), UNMARKED);
        state.verdicts.resize(state.needed.len(), (UNMARKED, i32::MAX));
        state.held.resize(self.domains.view_count(), (UNMARKED, 0));
        state.earlier.clear();
        state.stack.clear();
        let view = conflict.literal.view;
        let opposite = match conflict.reason {
            Reason::Edge(_) | Reason::Timetable(..) => (-view).at_least(self.domains.lower(-view)),
            _ => !conflict.literal,
        };
        state.stack.push(opposite);
        self.explain(conflict.reason, !opposite, place, &mut state.stack);
        let level =
            state.stack.iter().map(|&literal| self.domains.level_of(literal)).max().filter(|&level| level > 0)?;
        let mut open = 0;
        loop {
            while let Some(literal) = state.stack.pop() {
                if self.domains.is_always_true(literal) || state.held[literal.view.index()].0 >= literal.bound {
                    continue;
                }
                let cause = self.domains.cause(literal);
                if self.domains.trail[cause].level == level {
                    open += usize::from(state.needed[cause] == UNMARKED);
                    state.needed[cause] = state.needed[cause].max(literal.bound);
                } else if std::mem::replace(&mut state.held[literal.view.index()], (literal.bound, cause as u32)).0
                    == UNMARKED
                {
                    state.earlier.push(literal);
                }
            }
            place -= 1 + state.needed[..place].iter().rev().position(|&bound| bound != UNMARKED)?;
            let event = self.domains.trail[place];
            let literal = event.view.at_least(std::mem::replace(&mut state.needed[place], UNMARKED));
            self.branching.bump(&self.cells, literal);
            open -= 1;
            if open == 0 {
                return Some(literal);
            }
            if let Reason::Clause(clause) = event.reason {
                self.clauses.mark_used(clause, self.conflicts);
            }
            self.explain(event.reason, literal, place, &mut state.stack);
        }
    }

    fn finish(&mut self, state: &mut Analysis, asserted: Literal) -> Lesson {
        let mut earlier = std::mem::take(&mut state.earlier);
        state.level_stamps.resize(state.level_stamps.len().max(self.domains.level() as usize + 1), 0);
        let (before, after) =
            (self.conflicts.wrapping_mul(2).wrapping_add(1), self.conflicts.wrapping_mul(2).wrapping_add(2));
        for literal in &mut earlier {
            let (bound, place) = state.held[literal.view.index()];
            literal.bound = bound;
            state.level_stamps[self.domains.trail[place as usize].level as usize] = before;
            self.branching.bump(&self.cells, *literal);
        }
        // Oldest first: a literal may be dropped only on the strength of older ones.
        earlier.sort_unstable_by_key(|literal| state.held[literal.view.index()].1);
        state.clause.clear();
        state.clause.push(!asserted);
        for &literal in earlier.iter().filter(|literal| literal.view != asserted.view) {
            let place = state.held[literal.view.index()].1 as usize;
            if !self.follows(state, literal, place, (place, before), 0) {
                state.clause.push(!literal);
            }
        }
        let mut lesson = Lesson { level: 0, glue: 1 };
        for literal in &state.clause[1..] {
            lesson.level = self.domains.trail[state.held[(-literal.view).index()].1 as usize].level;
            lesson.glue += u32::from(std::mem::replace(&mut state.level_stamps[lesson.level as usize], after) != after);
        }
        state.clause[1..].reverse();
        earlier.iter().for_each(|literal| state.held[literal.view.index()].0 = UNMARKED);
        state.judged.drain(..).for_each(|place| state.verdicts[place] = (UNMARKED, i32::MAX));
        state.earlier = earlier;
        lesson
    }

    /// Whether the nogood's literals from before `limit` imply this one, which was set at `place`.
    fn follows(
        &mut self,
        state: &mut Analysis,
        literal: Literal,
        place: usize,
        (limit, stamp): (usize, u32),
        depth: usize,
    ) -> bool {
        let (event, (proved, failed)) = (self.domains.trail[place], state.verdicts[place]);
        if proved >= literal.bound {
            return true;
        }
        if failed <= literal.bound
            || depth > DEEPEST
            || event.reason == Reason::Decision
            || state.level_stamps[event.level as usize] != stamp
        {
            return false;
        }
        let first = state.stack.len();
        self.explain(event.reason, literal, place, &mut state.stack);
        let holds = (first..state.stack.len()).all(|index| {
            let cause = state.stack[index];
            let (bound, held_at) = state.held[cause.view.index()];
            self.domains.is_always_true(cause)
                || (bound >= cause.bound && (held_at as usize) < limit)
                || self.follows(state, cause, self.domains.cause(cause), (limit, stamp), depth + 1)
        });
        state.stack.truncate(first);
        state.verdicts[place] = if holds { (literal.bound, failed) } else { (proved, literal.bound) };
        state.judged.push(place);
        holds
    }
}
