//! Work from durations, quantities and efficiencies: exact, and rounded up once.

use bnum::cast::CastFrom;
use bnum::types::U256;

use super::{Place, Role, Sign, Validator};
use crate::problem::clock::Nanos;
use crate::problem::instance::Time;
use crate::problem::model::LARGEST;
use crate::problem::{Decimal, Length, PieceTime};

const ONE: U256 = bnum::n!(1);

/// A fraction that is not negative. Its arithmetic gives `None` past 256 bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Exact {
    above: U256,
    below: U256,
}

impl Exact {
    pub const ONE: Self = Self { above: ONE, below: ONE };

    pub fn whole(value: i64) -> Self {
        Self { above: U256::cast_from(value), below: ONE }
    }

    fn new(above: i128, below: i128) -> Self {
        let (mut divisor, mut rest) = (below, above);
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self { above: U256::cast_from(above / divisor), below: U256::cast_from(below / divisor) }
    }

    fn plus(self, other: Self) -> Option<Self> {
        let above = self.above.checked_mul(other.below)?.checked_add(other.above.checked_mul(self.below)?)?;
        Some(Self { above, below: self.below.checked_mul(other.below)? })
    }

    fn times(self, other: Self) -> Option<Self> {
        Some(Self { above: self.above.checked_mul(other.above)?, below: self.below.checked_mul(other.below)? })
    }

    pub fn is_zero(self) -> bool {
        self.above.is_zero()
    }

    /// Both have parts of at most 128 bits.
    pub fn is_below(self, other: Self) -> bool {
        self.above * other.below < other.above * self.below
    }

    /// The whole ticks that it takes at an efficiency above 0. `None` where that is too many to count.
    pub fn ticks_at(self, efficiency: Option<Self>) -> Option<Time> {
        let Self { above, below } = match efficiency {
            Some(Self { above, below }) => self.times(Self { above: below, below: above })?,
            None => self,
        };
        let ticks = if below.is_one() { above } else { above.div_ceil(below) };
        Time::try_from(ticks).ok().filter(|&ticks| ticks <= LARGEST)
    }
}

impl Validator<'_> {
    /// A bad one counts as 1.
    pub(super) fn decimal(&mut self, value: &Decimal, place: Place<'_>, field: &str) -> Exact {
        let (digits, decimals) = value.parts();
        if digits < 0 {
            self.fault(format_args!("{place}/{field}"), format_args!("`{field}` is {value}: it cannot be negative"));
            return Exact::ONE;
        }
        Exact::new(digits, 10_i128.pow(decimals))
    }

    fn in_ticks(&self, nanos: Nanos) -> Exact {
        Exact::new(nanos, self.model.clock.nanos(1))
    }

    /// The work of all pieces.
    pub(super) fn pieces(&mut self, per_piece: &PieceTime, quantity: Exact, place: Place<'_>) -> Exact {
        let each = match per_piece {
            PieceTime::Ticks(ticks) => self.decimal(ticks, place, "per_piece"),
            PieceTime::Text(text) => {
                let nanos =
                    self.exact_length(&text.as_str().into(), Sign::NotNegative, Role::Start, place, "per_piece");
                nanos.map_or(Exact::ONE, |nanos| self.in_ticks(nanos))
            }
        };
        // Neither has a part of more than 128 bits.
        each.times(quantity).unwrap_or(Exact::ONE)
    }

    /// Where nothing is added to a duration or divides it, it is rounded here, with a warning.
    pub(super) fn work(
        &mut self,
        duration: Option<&Length>,
        pieces: Option<Exact>,
        is_divided: bool,
        place: Place<'_>,
    ) -> Option<Exact> {
        let Some(duration) = duration else { return pieces };
        if pieces.is_none() && !is_divided {
            return self.duration(duration, Role::Start, place, "duration").map(Exact::whole);
        }
        let nanos = self.exact_length(duration, Sign::NotNegative, Role::Start, place, "duration")?;
        let work = self.in_ticks(nanos).plus(pieces.unwrap_or(Exact::whole(0)));
        if work.is_none() {
            self.too_much_work(place);
        }
        work
    }

    pub(super) fn too_much_work(&mut self, place: Place<'_>) {
        self.fault(
            place,
            "its work has more digits than takt can count: use fewer decimals, or a coarser unit of time",
        );
    }
}
