//! Binary floating point of any precision, with directed rounding. These are the ends of intervals.
//!
//! Overflow and underflow saturate to two absurd powers of two, which stand for "infinite" and "not quite zero".
//! The first is only ever the bound further from zero and the second the bound nearer to it, so they never meet
//! in a product or cancel in a sum, and ordinary arithmetic treats them rightly.

use std::cmp::Ordering;
use std::ops::Neg;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::base::{Limit, Rational};

/// Ordinary numbers lie between `2^-RANGE` and `2^RANGE`.
pub const RANGE: i64 = 1 << 36;
const ABSURD: i64 = 1 << 60;

/// `mantissa × 2^exponent`.
#[derive(Clone, Debug)]
pub struct Float {
    mantissa: BigInt,
    exponent: i64,
}

/// Towards which infinity to round, and to how many bits.
#[derive(Clone, Copy)]
pub enum Round {
    Down(usize),
    Up(usize),
}

impl Round {
    fn bits(self) -> usize {
        let (Round::Down(bits) | Round::Up(bits)) = self;
        bits
    }

    /// Turns an operation that rounds down into one that rounds this way.
    fn direct<T: Neg<Output = T>>(self, integer: T, floor: impl Fn(T) -> T) -> T {
        if matches!(self, Round::Up(_)) { -floor(-integer) } else { floor(integer) }
    }
}

impl Float {
    pub const ZERO: Float = Float { mantissa: BigInt::ZERO, exponent: 0 };
    pub const ONE: Float = Float::two_to(0);
    pub const INFINITY: Float = Float::two_to(ABSURD);
    /// As a lower bound, it says only that the number is positive.
    pub const TINY: Float = Float::two_to(-ABSURD);

    pub const fn two_to(exponent: i64) -> Float {
        Float { mantissa: BigInt::ONE, exponent }
    }

    pub fn exact(mantissa: impl Into<BigInt>, exponent: i64) -> Float {
        Float { mantissa: mantissa.into(), exponent }
    }

    pub fn rounded(mut mantissa: BigInt, mut exponent: i64, round: Round) -> Float {
        if mantissa.is_zero() {
            return Float::ZERO;
        }
        let length = mantissa.bits() as usize;
        let top = exponent + length as i64;
        if top.abs() > RANGE {
            let outwards = matches!(round, Round::Up(_)) == mantissa.is_positive();
            let size = if outwards == (top > 0) { ABSURD } else { RANGE - 1 };
            return Float { mantissa: mantissa.signum(), exponent: size * top.signum() };
        }
        if length > round.bits() {
            let excess = length - round.bits();
            mantissa = round.direct(mantissa, |integer| integer >> excess);
            exponent += excess as i64;
        }
        Float { mantissa, exponent }
    }

    /// `above / below × 2^exponent`, where `below` is positive.
    fn quotient(above: BigInt, below: &BigInt, exponent: i64, round: Round) -> Float {
        let shift = (round.bits() + below.bits() as usize).saturating_sub(above.bits() as usize);
        let mantissa = round.direct(above << shift, |integer| integer.div_floor(below));
        Float::rounded(mantissa, exponent - shift as i64, round)
    }

    pub fn from_rational(number: &Rational, round: Round) -> Float {
        let (above, below) = number.to_big().into_raw();
        if number.is_integer() { Float::rounded(above, 0, round) } else { Float::quotient(above, &below, 0, round) }
    }

    pub fn from_f64(number: f64) -> Float {
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(number);
        Float::exact(mantissa as i64 * i64::from(sign), exponent.into())
    }

    pub fn to_rational(&self) -> Result<Rational, Limit> {
        let Some(zeros) = self.mantissa.trailing_zeros() else { return Ok(Rational::ZERO) };
        Limit::NumberSize.allow(self.top().unsigned_abs() as usize / 10 * 3)?;
        let odd = &self.mantissa >> zeros;
        let exponent = self.exponent + zeros as i64;
        Ok(BigRational::new_raw(odd << exponent.max(0), BigInt::from(1) << (-exponent).max(0)).into())
    }

    pub fn to_f64(&self) -> f64 {
        let excess = self.mantissa.bits().saturating_sub(62);
        let leading = i64::try_from(&self.mantissa >> excess).unwrap_or(0) as f64;
        let exponent = (self.exponent + excess as i64).clamp(-2000, 2000) as i32;
        leading * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
    }

    /// The size is below `2^top` and at least half of that. Zero is smaller than all else.
    pub fn top(&self) -> i64 {
        if self.mantissa.is_zero() { -2 * ABSURD } else { self.exponent + self.mantissa.bits() as i64 }
    }

    pub fn sign(&self) -> Ordering {
        self.mantissa.cmp(&BigInt::ZERO)
    }

    pub fn is_infinite(&self) -> bool {
        self.top() > 2 * RANGE
    }

    /// Whether it is zero, or not bounded away from zero.
    pub fn is_vanishing(&self) -> bool {
        self.top() < -2 * RANGE
    }

    pub fn neg(&self) -> Float {
        Float { mantissa: -&self.mantissa, exponent: self.exponent }
    }

    /// Times `2^shift`.
    pub fn scaled(&self, shift: i64, round: Round) -> Float {
        Float::rounded(self.mantissa.clone(), self.exponent + shift, round)
    }

    /// `self × 2^shift` as an integer, which the caller knows to be of modest size.
    pub fn fixed(&self, shift: usize, round: Round) -> BigInt {
        match self.exponent + shift as i64 {
            left @ 0.. => &self.mantissa << left as usize,
            right => round.direct(self.mantissa.clone(), |n| n >> right.unsigned_abs().min(self.mantissa.bits() + 1)),
        }
    }

    pub fn add(&self, other: &Float, round: Round) -> Float {
        let (large, small) = if self.top() >= other.top() { (self, other) } else { (other, self) };
        if small.mantissa.is_zero() {
            return large.scaled(0, round);
        }
        // Below this place only the sign of the smaller term can affect the rounded sum.
        let place = large.exponent.min(large.top() - round.bits() as i64) - 2;
        if small.top() <= place {
            let aligned = &large.mantissa << (large.exponent - place) as usize;
            return Float::rounded(aligned + small.mantissa.signum(), place, round);
        }
        let (coarse, fine) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let aligned = &coarse.mantissa << (coarse.exponent - fine.exponent) as usize;
        Float::rounded(aligned + &fine.mantissa, fine.exponent, round)
    }

    pub fn mul(&self, other: &Float, round: Round) -> Float {
        let exponent = self.exponent + other.exponent;
        // The product of two words is rounded in a double word, which needs no allocation.
        if let (Some(a), Some(b)) = (self.mantissa.to_i64(), other.mantissa.to_i64()) {
            let product = i128::from(a) * i128::from(b);
            let excess = ((product.unsigned_abs() | 1).ilog2() as usize + 1).saturating_sub(round.bits());
            return Float::rounded(round.direct(product, |n| n >> excess).into(), exponent + excess as i64, round);
        }
        Float::rounded(&self.mantissa * &other.mantissa, exponent, round)
    }

    /// `self` is not zero.
    pub fn recip(&self, round: Round) -> Float {
        Float::quotient(self.mantissa.signum(), &self.mantissa.abs(), -self.exponent, round)
    }

    /// `self` is not negative.
    pub fn pow(&self, exponent: u64, round: Round) -> Float {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Float::ONE, |power, bit| {
            let square = power.mul(&power, round);
            if exponent >> bit & 1 == 1 { square.mul(self, round) } else { square }
        })
    }

    /// `self` is not negative.
    pub fn sqrt(&self, round: Round) -> Float {
        let shift = (2 * round.bits()).saturating_sub(self.mantissa.bits() as usize + 1) as i64;
        let shift = shift + ((self.exponent - shift) & 1);
        let square = &self.mantissa << shift as usize;
        let root = square.sqrt();
        let short = matches!(round, Round::Up(_)) && &root * &root != square;
        Float::rounded(root + u8::from(short), (self.exponent - shift) / 2, round)
    }
}

impl Ord for Float {
    fn cmp(&self, other: &Float) -> Ordering {
        self.sign().cmp(&other.sign()).then_with(|| match self.top().cmp(&other.top()) {
            Ordering::Equal if self.mantissa.is_zero() => Ordering::Equal,
            Ordering::Equal if self.exponent == other.exponent => self.mantissa.cmp(&other.mantissa),
            Ordering::Equal if self.exponent < other.exponent => other.cmp(self).reverse(),
            Ordering::Equal => (&self.mantissa << (self.exponent - other.exponent)).cmp(&other.mantissa),
            by_size if self.sign().is_lt() => by_size.reverse(),
            by_size => by_size,
        })
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Float) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Float) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Float {}
