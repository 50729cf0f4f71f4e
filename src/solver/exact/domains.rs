//! The variables' bounds, and the trail of how they came about.

use super::literal::{Literal, Term, View};

const NO_EVENT: u32 = u32::MAX;

/// Why a bound holds. Most explanations are built only when conflict analysis asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    Clause(u32),
    Edge(u32),
    /// The edge could no longer hold, so its guard is false.
    BrokenEdge(u32),
    /// A span of [`Domains::stored`].
    Stored(u32, u32),
    /// An entry of the time-tables, and the first tick of the span in which there is no room for it.
    Timetable(u32, i32),
}

/// A literal that had to be set although it is false.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conflict {
    pub literal: Literal,
    pub reason: Reason,
}

pub(super) type Propagation = Result<(), Conflict>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub view: View,
    pub old: i32,
    pub new: i32,
    /// The view's event before this one.
    previous: u32,
    pub level: u32,
    pub reason: Reason,
}

#[derive(Clone, Debug)]
pub(super) struct Domains {
    lower: Vec<i32>,
    /// The bounds at level 0.
    root: Vec<i32>,
    last_event: Vec<u32>,
    pub trail: Vec<Event>,
    pub stored: Vec<Literal>,
    /// The lengths of `trail` and `stored` when each level began.
    levels: Vec<(u32, u32)>,
}

impl Domains {
    pub fn new() -> Self {
        let mut domains =
            Self { lower: vec![], root: vec![], last_event: vec![], trail: vec![], stored: vec![], levels: vec![] };
        domains.add_variable(0, 0);
        domains
    }

    pub fn add_variable(&mut self, low: i32, high: i32) -> View {
        self.lower.extend([low, -high]);
        self.root.extend([low, -high]);
        self.last_event.extend([NO_EVENT; 2]);
        View(self.lower.len() as u32 - 2)
    }

    pub fn add_boolean(&mut self) -> Literal {
        self.add_variable(0, 1).at_least(1)
    }

    pub fn view_count(&self) -> usize {
        self.lower.len()
    }

    #[inline(always)]
    pub fn lower(&self, view: View) -> i32 {
        debug_assert!(view.index() < self.lower.len());
        // SAFETY: views come only from `add_variable`, which makes room for them and their negations, and an engine
        // meets only its own views and those of its clones. This read is a third of the search's time.
        unsafe { *self.lower.get_unchecked(view.index()) }
    }

    #[inline]
    pub fn min(&self, term: Term) -> i32 {
        self.lower(term.view) + term.offset
    }

    #[inline]
    pub fn max(&self, term: Term) -> i32 {
        term.offset - self.lower(-term.view)
    }

    #[inline]
    pub fn root_lower(&self, view: View) -> i32 {
        self.root[view.index()]
    }

    #[inline]
    pub fn is_true(&self, literal: Literal) -> bool {
        self.lower(literal.view) >= literal.bound
    }

    #[inline]
    pub fn is_false(&self, literal: Literal) -> bool {
        self.lower(-literal.view) > -literal.bound
    }

    #[inline]
    pub fn is_always_true(&self, literal: Literal) -> bool {
        self.root_lower(literal.view) >= literal.bound
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline(always)]
    pub fn set(&mut self, literal: Literal, reason: Reason) -> Propagation {
        let (view, old) = (literal.view, self.lower(literal.view));
        if old >= literal.bound {
            return Ok(());
        }
        if self.is_false(literal) {
            return Err(Conflict { literal, reason });
        }
        self.lower[view.index()] = literal.bound;
        if self.levels.is_empty() {
            self.root[view.index()] = literal.bound;
        }
        let previous = std::mem::replace(&mut self.last_event[view.index()], self.trail.len() as u32);
        self.trail.push(Event { view, old, new: literal.bound, previous, level: self.level(), reason });
        Ok(())
    }

    /// Keeps true literals as a reason until the search goes back.
    pub fn store(&mut self, literals: impl IntoIterator<Item = Literal>) -> Reason {
        let first = self.stored.len() as u32;
        for literal in literals {
            debug_assert!(self.is_true(literal), "an explanation holds a literal that is not true");
            if !self.is_always_true(literal) {
                self.stored.push(literal);
            }
        }
        Reason::Stored(first, self.stored.len() as u32)
    }

    /// Sets a literal for a reason that is cheap to give at once.
    pub fn imply(&mut self, literal: Literal, because: impl IntoIterator<Item = Literal>) -> Propagation {
        if self.is_true(literal) {
            return Ok(());
        }
        let reason = self.store(because);
        self.set(literal, reason)
    }

    pub fn decide(&mut self, literal: Literal) {
        self.levels.push((self.trail.len() as u32, self.stored.len() as u32));
        let outcome = self.set(literal, Reason::Decision);
        debug_assert!(outcome.is_ok());
    }

    pub fn events_above(&self, level: u32) -> &[Event] {
        &self.trail[self.levels[level as usize].0 as usize..]
    }

    pub fn backtrack(&mut self, level: u32) {
        let Some(&(events, stored)) = self.levels.get(level as usize) else { return };
        for event in self.trail.drain(events as usize..).rev() {
            self.lower[event.view.index()] = event.old;
            self.last_event[event.view.index()] = event.previous;
        }
        self.stored.truncate(stored as usize);
        self.levels.truncate(level as usize);
    }

    /// At level 0 nothing needs explaining, so the trail can go once it is propagated.
    pub fn forget_root_trail(&mut self) {
        debug_assert!(self.levels.is_empty());
        for event in self.trail.drain(..) {
            self.last_event[event.view.index()] = NO_EVENT;
        }
        self.stored.clear();
    }

    /// The place on the trail of the event that made a literal true. It must be true, but not at level 0.
    #[inline]
    pub fn cause(&self, literal: Literal) -> usize {
        let mut place = self.last_event[literal.view.index()] as usize;
        while self.trail[place].old >= literal.bound {
            place = self.trail[place].previous as usize;
        }
        place
    }

    /// How many events it took for a true literal to hold; 0 at level 0.
    #[inline]
    pub fn age(&self, literal: Literal) -> usize {
        if self.is_always_true(literal) { 0 } else { self.cause(literal) + 1 }
    }

    #[inline]
    pub fn level_of(&self, literal: Literal) -> u32 {
        if self.is_always_true(literal) { 0 } else { self.trail[self.cause(literal)].level }
    }

    /// A view's bound just before the event at `place`.
    #[inline]
    pub fn lower_before(&self, view: View, place: usize) -> i32 {
        let (mut bound, mut event) = (self.lower(view), self.last_event[view.index()]);
        while event != NO_EVENT && event as usize >= place {
            (bound, event) = (self.trail[event as usize].old, self.trail[event as usize].previous);
        }
        bound
    }
}
