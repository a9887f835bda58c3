//! Intervals of real numbers, rounded outwards.

use std::cmp::Ordering::{Greater, Less};

use super::Float;
use super::float::Round::{Down, Up};
use crate::base::{Rational, Signs};

/// The real numbers from `lower` to `upper`. It may be unbounded, and may be open at zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    pub lower: Float,
    pub upper: Float,
}

impl From<Float> for Interval {
    fn from(point: Float) -> Interval {
        Interval { lower: point.clone(), upper: point }
    }
}

impl From<i64> for Interval {
    fn from(integer: i64) -> Interval {
        Float::exact(integer, 0).into()
    }
}

impl Interval {
    pub fn new(lower: Float, upper: Float) -> Interval {
        Interval { lower, upper }
    }

    /// From `-radius` to `radius`.
    pub fn within(radius: Float) -> Interval {
        Interval::new(radius.neg(), radius)
    }

    pub fn around(number: &Rational, bits: usize) -> Interval {
        Interval::new(Float::from_rational(number, Down(bits)), Float::from_rational(number, Up(bits)))
    }

    pub fn signs(&self) -> Signs {
        Signs::between(self.lower.sign(), self.upper.sign())
    }

    /// The greatest absolute value.
    pub fn size(&self) -> Float {
        self.lower.neg().max(self.upper.clone())
    }

    pub fn width(&self) -> Float {
        self.upper.add(&self.lower.neg(), Up(32))
    }

    pub fn is_bounded(&self) -> bool {
        !self.lower.is_infinite() && !self.upper.is_infinite()
    }

    pub fn hull(&self, other: &Interval) -> Interval {
        Interval::new((&self.lower).min(&other.lower).clone(), (&self.upper).max(&other.upper).clone())
    }

    /// The intersection, unless it is empty.
    pub fn meet(&self, other: &Interval) -> Option<Interval> {
        let (lower, upper) = ((&self.lower).max(&other.lower), (&self.upper).min(&other.upper));
        (lower <= upper).then(|| Interval::new(lower.clone(), upper.clone()))
    }

    pub fn may_be_integer(&self) -> bool {
        self.size().top() > 1 << 16 || self.lower.fixed(0, Up(0)) <= self.upper.fixed(0, Down(0))
    }

    pub fn neg(&self) -> Interval {
        Interval::new(self.upper.neg(), self.lower.neg())
    }

    pub fn abs(&self) -> Interval {
        Interval::new(self.upper.neg().max(self.lower.clone()).max(Float::ZERO), self.size())
    }

    /// Times `2^shift`.
    pub fn scaled(&self, shift: i64, bits: usize) -> Interval {
        Interval::new(self.lower.scaled(shift, Down(bits)), self.upper.scaled(shift, Up(bits)))
    }

    pub fn add(&self, other: &Interval, bits: usize) -> Interval {
        Interval::new(self.lower.add(&other.lower, Down(bits)), self.upper.add(&other.upper, Up(bits)))
    }

    pub fn sub(&self, other: &Interval, bits: usize) -> Interval {
        self.add(&other.neg(), bits)
    }

    pub fn mul(&self, other: &Interval, bits: usize) -> Interval {
        let (a, b, c, d) = (&self.lower, &self.upper, &other.lower, &other.upper);
        let ends = |p: &Float, q, r: &Float, s| Interval::new(p.mul(q, Down(bits)), r.mul(s, Up(bits)));
        match [(a.sign(), b.sign()), (c.sign(), d.sign())] {
            [(Less, Greater), (Less, Greater)] => ends(a, d, a, c).hull(&ends(b, c, b, d)),
            [(Less, Greater), _] => other.mul(self, bits),
            [(Less, _), (Less, Greater)] => ends(a, d, a, c),
            [(Less, _), (Less, _)] => ends(b, d, a, c),
            [(Less, _), _] => ends(a, d, b, c),
            [_, (Less, Greater)] => ends(b, c, b, d),
            [_, (Less, _)] => ends(b, c, a, d),
            _ => ends(a, c, b, d),
        }
    }

    /// The whole line if it may be zero.
    pub fn recip(&self, bits: usize) -> Interval {
        if self.signs().meets(Signs::ZERO) {
            return Interval::within(Float::INFINITY);
        }
        Interval::new(self.upper.recip(Down(bits)), self.lower.recip(Up(bits)))
    }

    pub fn div(&self, other: &Interval, bits: usize) -> Interval {
        self.mul(&other.recip(bits), bits)
    }

    pub fn pow(&self, exponent: u64, bits: usize) -> Interval {
        let base = if exponent.is_multiple_of(2) { self.abs() } else { self.clone() };
        let raise = |end: &Float, round, opposite| match end.sign() {
            Less => end.neg().pow(exponent, opposite).neg(),
            _ => end.pow(exponent, round),
        };
        Interval::new(raise(&base.lower, Down(bits), Up(bits)), raise(&base.upper, Up(bits), Down(bits)))
    }

    /// Of the part that is not negative.
    pub fn sqrt(&self, bits: usize) -> Interval {
        let root = |end: &Float, round| end.max(&Float::ZERO).sqrt(round);
        Interval::new(root(&self.lower, Down(bits)), root(&self.upper, Up(bits)))
    }
}
