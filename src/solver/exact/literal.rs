//! Bounds as literals. A Boolean is a variable from 0 to 1.

use std::ops::{Neg, Not};

use crate::solver::support::define_index;

define_index!(pub(super) struct Variable);

define_index!(
    /// A variable or its negation, so that an upper bound is the lower bound of the opposite view: x ≤ 5 is −x ≥ −5.
    pub(super) struct View
);

impl View {
    /// Always 0.
    pub const ZERO: Self = Self(0);

    #[inline]
    pub fn variable(self) -> Variable {
        Variable(self.0 / 2)
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn at_least(self, bound: i32) -> Literal {
        Literal { view: self, bound }
    }
}

impl Neg for View {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// `view >= bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal {
    pub view: View,
    pub bound: i32,
}

impl Literal {
    pub const TRUE: Self = Self { view: View::ZERO, bound: 0 };
    pub const FALSE: Self = Self { view: View::ZERO, bound: 1 };
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { view: -self.view, bound: 1 - self.bound }
    }
}

/// `view + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Term {
    pub view: View,
    pub offset: i32,
}

impl Term {
    pub const ZERO: Self = Self { view: View::ZERO, offset: 0 };

    #[inline]
    pub fn at_least(self, bound: i32) -> Literal {
        self.view.at_least(bound - self.offset)
    }

    #[inline]
    pub fn at_most(self, bound: i32) -> Literal {
        (-self).at_least(-bound)
    }
}

impl From<View> for Term {
    fn from(view: View) -> Self {
        Self { view, offset: 0 }
    }
}

impl Neg for Term {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { view: -self.view, offset: -self.offset }
    }
}

/// A task on a resource, perhaps in only one of its modes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub start: Term,
    pub end: Term,
    /// If present, it lasts at least this long, and at least one tick.
    pub length: i32,
    pub present: Literal,
}

impl Interval {
    /// The same with time running backwards, so that a rule for starts also serves for ends.
    #[inline]
    pub fn mirrored(self) -> Self {
        Self { start: -self.end, end: -self.start, ..self }
    }
}
