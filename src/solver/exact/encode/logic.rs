//! Booleans and clauses, in the shapes that the rules need.

use super::Encoder;
use super::guide::Values;
use crate::problem::instance::Time;
use crate::solver::exact::literal::{Literal, Term};

impl Encoder<'_> {
    /// Of two bounds on one view only the weaker is kept, as [`Clauses`](crate::solver::exact::Clauses) wants it.
    pub(super) fn add_clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        let mut literals: Vec<Literal> = literals.into_iter().collect();
        literals.sort_unstable_by_key(|literal| (literal.view, literal.bound));
        literals.dedup_by_key(|literal| literal.view);
        let is_void = |pair: &[Literal]| pair[0] == !pair[1];
        if !literals.iter().any(|&literal| self.domains.is_true(literal)) && !literals.windows(2).any(is_void) {
            self.clauses.push(literals);
        }
    }

    /// For a tick of any size.
    pub(super) fn at_least(&self, term: Term, time: Time) -> Literal {
        match time {
            _ if time <= self.domains.min(term).into() => Literal::TRUE,
            _ if time > self.domains.max(term).into() => Literal::FALSE,
            _ => term.at_least(time as i32),
        }
    }

    pub(super) fn at_most(&self, term: Term, time: Time) -> Literal {
        self.at_least(-term, -time)
    }

    /// A Boolean that the search decides, sooner with a higher activity. `holds` reads it off a schedule.
    pub(super) fn add_decision(
        &mut self,
        activity: f32,
        holds: impl Fn(&Values) -> bool + Send + Sync + 'static,
    ) -> Literal {
        let literal = self.domains.add_boolean();
        self.decisions.push((literal, activity));
        self.define_literal(literal, holds);
        literal
    }

    pub(super) fn both(&mut self, first: Literal, second: Literal) -> Literal {
        if first == second || self.domains.is_true(second) || self.domains.is_false(first) {
            return first;
        }
        if self.domains.is_true(first) || self.domains.is_false(second) {
            return second;
        }
        let both = self.domains.add_boolean();
        self.define_literal(both, move |values| values.holds(first) && values.holds(second));
        self.add_clause([!first, !second, both]);
        [first, second].into_iter().for_each(|literal| self.clauses.push([!both, literal]));
        both
    }

    pub(super) fn both_present(&mut self, first: u32, second: u32) -> Literal {
        let [first_present, second_present] = [first, second].map(|task| self.tasks[task].present);
        if self.model.needs(first, second) {
            first_present
        } else if self.model.needs(second, first) {
            second_present
        } else {
            self.both(first_present, second_present)
        }
    }

    /// That a task runs in one of these modes.
    pub(super) fn in_modes(&mut self, task: u32, is_among: impl Fn(u32) -> bool) -> Literal {
        let variables = self.tasks[task].clone();
        let (among, others): (Vec<_>, Vec<_>) = variables.choices().partition(|choice| is_among(choice.0));
        match (&among[..], &others[..]) {
            ([], _) => return Literal::FALSE,
            (_, []) => return variables.present,
            ([only], _) => return only.1,
            (_, [only]) if variables.present == Literal::TRUE => return !only.1,
            _ => {}
        }
        let modes: Vec<u32> = among.iter().map(|choice| choice.0).collect();
        if let Some(&known) = self.mode_sets.get(&modes) {
            return known;
        }
        let (any, among): (_, Vec<Literal>) = (self.domains.add_boolean(), among.iter().map(|it| it.1).collect());
        among.iter().for_each(|&chosen| self.clauses.push([!chosen, any]));
        self.add_clause(among.iter().copied().chain([!any]));
        self.add_clause(others.iter().map(|choice| choice.1).chain([any, !variables.present]));
        self.define_literal(any, move |values| among.iter().any(|&chosen| values.holds(chosen)));
        self.mode_sets.insert(modes, any);
        any
    }

    /// A task's modes in classes by a key, each with the literal for it. Modes without a key are in none.
    pub(super) fn classes<K: Ord + Copy>(&mut self, task: u32, key: impl Fn(u32) -> Option<K>) -> Vec<(K, Literal)> {
        let mut keys: Vec<K> = self.tasks[task].choices().filter_map(|choice| key(choice.0)).collect();
        keys.sort_unstable();
        keys.dedup();
        keys.into_iter().map(|own| (own, self.in_modes(task, |mode| key(mode) == Some(own)))).collect()
    }

    /// Literals of which exactly one holds if `present` does, and none otherwise.
    pub(super) fn add_choice(&mut self, count: usize, present: Literal) -> Vec<Literal> {
        if count == 1 {
            return vec![present];
        }
        if count == 2 && present == Literal::TRUE {
            let first = self.domains.add_boolean();
            return vec![first, !first];
        }
        let options: Vec<Literal> = (0..count).map(|_| self.domains.add_boolean()).collect();
        self.clauses.push(options.iter().copied().chain([!present]));
        for (place, &first) in options.iter().enumerate() {
            options[..place].iter().for_each(|&second| self.clauses.push([!first, !second]));
            if present != Literal::TRUE {
                self.clauses.push([!first, present]);
            }
        }
        options
    }
}
