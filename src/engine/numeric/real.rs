//! Real numbers: exact while that is cheap, and enclosed otherwise.

use std::borrow::Cow;
use std::cell::RefCell;
use std::f64::consts::PI;

use num_rational::BigRational;

use super::elementary::Elementary;
use super::integral::Integrals;
use super::{Arithmetic, Float, Interval, Result, Undefined, Unsure, gamma};
use crate::base::{Fuel, Limit, Rational, Signs};
use crate::expr::function::Routine;
use Real::{Exact, Pi, Within};

#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Exact(Rational),
    /// This multiple of π, which is not zero. It makes the zeros and poles of the circular functions exact.
    Pi(Rational),
    Within(Interval),
}

impl Real {
    pub const ZERO: Real = Exact(Rational::ZERO);
    pub const ONE: Real = Exact(Rational::ONE);

    fn pi_times(multiple: Rational) -> Real {
        if multiple.is_zero() { Real::ZERO } else { Pi(multiple) }
    }

    pub fn anything() -> Real {
        Within(Interval::within(Float::INFINITY))
    }

    pub fn between(lower: Float, upper: Float) -> Real {
        Within(Interval::new(lower, upper))
    }

    pub fn signs(&self) -> Signs {
        match self {
            Exact(number) | Pi(number) => number.sign().into(),
            Within(interval) => interval.signs(),
        }
    }

    pub fn to_f64(&self) -> f64 {
        match self {
            Exact(number) => number.to_f64(),
            Pi(multiple) => multiple.to_f64() * PI,
            Within(interval) => interval.lower.to_f64() / 2.0 + interval.upper.to_f64() / 2.0,
        }
    }
}

/// The arithmetic of `Real`s to so many bits, with the fuel that it has left.
pub struct Reals {
    pub bits: usize,
    pub fuel: Fuel,
    functions: Elementary,
    pub integrals: RefCell<Integrals>,
}

/// `sin(multiple·π)` where that is rational: 0, ±1/2 or ±1.
fn rational_sine(multiple: &Rational) -> Option<Real> {
    /// As sixths of π, and halves.
    const SINES: [(i64, i64); 8] = [(0, 0), (1, 1), (3, 2), (5, 1), (6, 0), (7, -1), (9, -2), (11, -1)];
    let turns = multiple * Rational::HALF;
    let sixths = ((&turns - turns.floor()) * Rational::from(12)).to_i64()?;
    SINES.iter().find(|(angle, _)| *angle == sixths).map(|(_, halves)| Exact(Rational::new(*halves, 2)))
}

impl Reals {
    pub fn new(bits: usize, work: usize) -> Reals {
        Reals { bits, fuel: Fuel::new(work), functions: Elementary::default(), integrals: RefCell::default() }
    }

    /// Arithmetic does not fail for want of fuel. Loops and recursions ask `proceed`.
    pub fn spend(&self, operations: usize) {
        self.fuel.spend(operations).ok();
    }

    pub fn proceed(&self) -> Result<()> {
        if self.fuel.is_empty() { Err(Limit::Work.into()) } else { Ok(()) }
    }

    /// Counts operations on intervals, which cost more as the precision grows.
    fn spend_rounded(&self, operations: usize) {
        self.spend(operations * (1 + self.bits / 96));
    }

    /// Whether to work exactly on numbers of so many digits: two for each bit of precision. The work is counted.
    fn affords(&self, digits: usize) -> bool {
        let modest = digits <= 2 * self.bits;
        self.spend(if modest && digits > 12 { digits / 2 + digits * digits / 400 } else { 1 });
        modest
    }

    pub fn interval<'a>(&self, x: &'a Real) -> Cow<'a, Interval> {
        let around = |number: &Rational| {
            self.spend(1 + number.digits() / 100);
            Interval::around(number, self.bits)
        };
        match x {
            Exact(number) => Cow::Owned(around(number)),
            Pi(multiple) => Cow::Owned(self.functions.pi(self.bits).mul(&around(multiple), self.bits)),
            Within(interval) => Cow::Borrowed(interval),
        }
    }

    pub fn hull(&self, a: &Real, b: &Real) -> Real {
        if a == b { a.clone() } else { Within(self.interval(a).hull(&self.interval(b))) }
    }

    fn exact_power(&self, base: &Rational, exponent: &Rational) -> Option<Rational> {
        if base.is_one() || exponent.is_integer() && base.abs().is_one() {
            return Some(if exponent.is_odd() { base.clone() } else { Rational::ONE });
        }
        let raise = |base: &Rational, power: i64| {
            self.affords(base.digits().saturating_mul(power.unsigned_abs() as usize)).then(|| base.pow(power).ok())?
        };
        match exponent.to_i64() {
            Some(-1) => return Some(base.recip()),
            Some(power) => return raise(base, power),
            None if base.is_negative() || !self.affords(base.digits()) => return None,
            None => {}
        }
        let (power, degree) = (i64::try_from(exponent.numerator()).ok()?, u32::try_from(exponent.denominator()).ok()?);
        let root = |n: num_bigint::BigInt| Some(n.nth_root(degree)).filter(|root| root.pow(degree) == n);
        raise(&BigRational::new_raw(root(base.numerator())?, root(base.denominator())?).into(), power)
    }

    /// `base` is not negative, and is not zero unless `exponent` is positive.
    fn positive_power(&self, base: &Interval, exponent: &Real) -> Interval {
        let bits = self.bits;
        if let Exact(exponent) = exponent
            && let Some(quarters) = (exponent * Rational::from(4)).to_i64()
        {
            self.spend_rounded(12);
            let root = base.sqrt(bits);
            let (root, count) = if quarters % 2 == 0 { (root, quarters / 2) } else { (root.sqrt(bits), quarters) };
            return self.whole_power(&root, count);
        }
        self.spend_rounded(2 * bits);
        let positive = Interval::new(base.lower.clone().max(Float::TINY), base.upper.clone());
        let power = self.functions.exp(&self.functions.ln(&positive, bits).mul(&self.interval(exponent), bits), bits);
        if base.lower.sign().is_eq() { power.hull(&0.into()) } else { power }
    }

    fn whole_power(&self, base: &Interval, exponent: i64) -> Interval {
        self.spend_rounded(2 * (exponent.unsigned_abs() | 1).ilog2() as usize + 2);
        let power = base.pow(exponent.unsigned_abs(), self.bits);
        if exponent < 0 { power.recip(self.bits) } else { power }
    }
}

impl Arithmetic for Reals {
    type Number = Real;

    fn reals(&self) -> &Reals {
        self
    }

    fn lift(&self, real: Real) -> Real {
        real
    }

    fn lower(&self, x: &Real) -> Real {
        x.clone()
    }

    fn signs(&self, x: &Real) -> Signs {
        x.signs()
    }

    fn is_zero(&self, x: &Real) -> bool {
        matches!(x, Exact(number) if number.is_zero())
    }

    fn add(&self, a: &Real, b: &Real) -> Real {
        match (a, b) {
            (zero, other) | (other, zero) if self.is_zero(zero) => other.clone(),
            (Exact(a), Exact(b)) if self.affords(a.digits().max(b.digits())) => Exact(a + b),
            (Pi(a), Pi(b)) if self.affords(a.digits().max(b.digits())) => Real::pi_times(a + b),
            _ => {
                self.spend_rounded(1);
                Within(self.interval(a).add(&self.interval(b), self.bits))
            }
        }
    }

    fn mul(&self, a: &Real, b: &Real) -> Real {
        match (a, b) {
            (zero, _) | (_, zero) if self.is_zero(zero) => Real::ZERO,
            (Exact(one), other) | (other, Exact(one)) if one.is_one() => other.clone(),
            (Exact(a), Exact(b)) if self.affords(a.digits() + b.digits()) => Exact(a * b),
            (Exact(a), Pi(b)) | (Pi(a), Exact(b)) if self.affords(a.digits() + b.digits()) => Pi(a * b),
            _ => {
                self.spend_rounded(1);
                Within(self.interval(a).mul(&self.interval(b), self.bits))
            }
        }
    }

    fn power(&self, base: &Real, exponent: &Real) -> Result<Real> {
        let signs = base.signs();
        match (signs, exponent.signs()) {
            (Signs::ZERO, Signs::POSITIVE) => return Ok(Real::ZERO),
            (Signs::ZERO, exponent) if exponent.within(Signs::NOT_POSITIVE) => return Err(Undefined),
            (_, exponent) if !signs.is_strict() && exponent != Signs::POSITIVE => return Err(Unsure),
            _ => {}
        }
        match (base, exponent) {
            (_, Exact(exponent)) if exponent.is_zero() => return Ok(Real::ONE),
            (_, Exact(exponent)) if exponent.is_one() => return Ok(base.clone()),
            (Exact(base), _) if base.is_one() => return Ok(Real::ONE),
            (Exact(x), Exact(exponent)) if let Some(power) = self.exact_power(x, exponent) => return Ok(Exact(power)),
            _ => {}
        }
        let base = self.interval(base);
        match exponent {
            Exact(whole) if let Some(whole) = whole.to_i64() => Ok(Within(self.whole_power(&base, whole))),
            _ if signs.within(Signs::NOT_NEGATIVE) => Ok(Within(self.positive_power(&base, exponent))),
            _ if signs != Signs::NEGATIVE => Err(Unsure),
            Exact(whole) if whole.is_integer() => {
                let size = self.positive_power(&base.neg(), exponent);
                Ok(Within(if whole.is_odd() { size.neg() } else { size }))
            }
            Within(interval) if interval.may_be_integer() => Err(Unsure),
            _ => Err(Undefined),
        }
    }

    fn apply(&self, routine: Routine, x: &Real) -> Result<Real> {
        use Routine::*;
        let enclose = |routine: fn(&Elementary, &Interval, usize) -> Interval| {
            self.spend_rounded(self.bits);
            Within(routine(&self.functions, &self.interval(x), self.bits))
        };
        Ok(match (routine, x) {
            // Values that are rational, or rational multiples of π.
            (Sin | Atan | Sinh | Tanh | Erf, _) if self.is_zero(x) => Real::ZERO,
            (Exp | Cos | Cosh | Erfc, _) if self.is_zero(x) => Real::ONE,
            (Ln, Exact(x)) if x.is_one() => Real::ZERO,
            (Sin, Pi(multiple)) if let Some(sine) = rational_sine(multiple) => sine,
            (Cos, Pi(multiple)) if let Some(sine) = rational_sine(&(multiple + Rational::HALF)) => sine,
            (Atan, Exact(x)) if x.abs().is_one() => Pi(x / Rational::from(4)),
            (Asin, Exact(x)) if let Some(halves @ -2..=2) = (x + x).to_i64() => {
                Real::pi_times(Rational::new(halves, if halves.abs() == 2 { 4 } else { 6 }))
            }
            (Gamma, Exact(x)) if let Some(n) = x.to_i64().filter(|n| (1..=self.bits as i64).contains(n)) => {
                (1..n).fold(Real::ONE, |product, k| self.times(&product, k))
            }
            (Abs, Exact(number)) => Exact(number.abs()),
            (Abs, Pi(multiple)) => Pi(multiple.abs()),
            (Abs, Within(interval)) => Within(interval.abs()),
            (Sqrt, _) => self.power(x, &Exact(Rational::HALF))?,
            (Exp, _) => enclose(Elementary::exp),
            (Ln, _) => self.require(x, Signs::POSITIVE).map(|()| enclose(Elementary::ln))?,
            (Sin, _) => enclose(|functions, x, bits| functions.sin(x, 0, bits)),
            (Cos, _) => enclose(|functions, x, bits| functions.sin(x, 1, bits)),
            (Asin, _) => {
                self.require(&self.sub(&Real::ONE, &self.apply(Abs, x)?), Signs::NOT_NEGATIVE)?;
                enclose(Elementary::asin)
            }
            (Atan, _) => enclose(Elementary::atan),
            (Sinh, _) => enclose(Elementary::sinh),
            (Cosh, _) => enclose(Elementary::cosh),
            (Tanh, _) => enclose(Elementary::tanh),
            (Erf | Erfc, _) => {
                self.spend_rounded(2 * self.bits);
                enclose(if routine == Erf { Elementary::erf } else { Elementary::erfc })
            }
            (Gamma, _) => gamma::enclose(self, x)?,
        })
    }
}
