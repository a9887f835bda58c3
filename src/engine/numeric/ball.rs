//! Machine floats that carry an estimate of their own error, so that a tie can be told from a difference.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use super::{Arithmetic, Float, Real, Reals, Result, Undefined, Unsure, fail_if, gamma};
use crate::base::{Rational, Signs};
use crate::expr::function::Routine;

/// The error is an estimate, and is not trusted. It is not finite after an overflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball {
    pub value: f64,
    pub error: f64,
}

/// A modest multiple of one part in this many is taken to be exact.
const GRID: f64 = (1 << 20) as f64;

fn is_on_grid(value: f64) -> bool {
    value.abs() < GRID && (value * GRID) as i64 as f64 == value * GRID
}

impl Ball {
    pub const fn exact(value: f64) -> Ball {
        Ball { value, error: 0.0 }
    }

    /// The result of a routine, with the error that its argument passes on.
    pub(super) fn rounded(value: f64, inherited: f64) -> Ball {
        Ball { value, error: inherited + 2.0 * f64::EPSILON * value.abs() }
    }

    pub fn may_be_zero(self) -> bool {
        self.value.abs() <= self.error
    }

    pub(super) fn plus(self, other: Ball) -> Ball {
        let value = self.value + other.value;
        let taken = value - self.value;
        let lost = (self.value - (value - taken)) + (other.value - taken);
        Ball { value, error: self.error + other.error + lost.abs() }
    }

    pub(super) fn minus(self, other: Ball) -> Ball {
        self.plus(Ball { value: -other.value, ..other })
    }

    pub(super) fn times(self, other: Ball) -> Ball {
        let value = self.value * other.value;
        let inherited = self.error * (other.value.abs() + other.error) + other.error * self.value.abs();
        let is_exact = inherited == 0.0 && self.value.mul_add(other.value, -value) == 0.0;
        Ball { value, error: if is_exact { 0.0 } else { inherited + f64::EPSILON * value.abs() } }
    }

    /// The least ball that holds both.
    pub(super) fn hull(self, other: Ball) -> Ball {
        let error = (self.value - other.value).abs() / 2.0 + self.error.max(other.error);
        if self == other { self } else { Ball { value: self.value.midpoint(other.value), error } }
    }

    fn finite(self) -> Result<Ball> {
        if self.value.is_finite() && self.error.is_finite() { Ok(self) } else { Err(Unsure) }
    }
}

impl From<&Real> for Ball {
    fn from(real: &Real) -> Ball {
        let value = real.to_f64();
        match real {
            Real::Exact(number) if is_on_grid(value) && (value != 0.0 || number.is_zero()) => Ball::exact(value),
            Real::Within(interval) => Ball::rounded(value, interval.width().to_f64() / 2.0),
            _ => Ball::rounded(value, f64::MIN_POSITIVE),
        }
    }
}

/// The arithmetic of `Ball`s. What may be a division by zero counts as undefined.
pub struct Balls(pub Reals);

/// `erf` and `erfc`, by a series near zero and a continued fraction beyond.
fn error_functions(x: f64) -> [f64; 2] {
    let (size, bell) = (x.abs(), (-x * x).exp());
    if size < 1.5 {
        let series = (1..30).rev().fold(1.0, |rest, k| 1.0 + rest * 2.0 * x * x / f64::from(2 * k + 1));
        let erf = FRAC_2_SQRT_PI * bell * x * series;
        return [erf, 1.0 - erf];
    }
    let tail = bell / PI.sqrt() / (1..120).rev().fold(size, |rest, k| size + f64::from(k) / 2.0 / rest);
    if x > 0.0 { [1.0 - tail, tail] } else { [tail - 1.0, 2.0 - tail] }
}

impl Arithmetic for Balls {
    type Number = Ball;
    const RIGOROUS: bool = false;

    fn reals(&self) -> &Reals {
        &self.0
    }

    fn lift(&self, real: Real) -> Ball {
        Ball::from(&real)
    }

    fn lower(&self, x: &Ball) -> Real {
        match x.finite() {
            Ok(Ball { value, error: 0.0 }) if is_on_grid(value) => {
                Real::Exact(Rational::new((value * GRID) as i64, GRID as i64))
            }
            Ok(Ball { value, error }) => Real::between(Float::from_f64(value - error), Float::from_f64(value + error)),
            Err(_) => Real::anything(),
        }
    }

    fn add(&self, a: &Ball, b: &Ball) -> Ball {
        a.plus(*b)
    }

    fn mul(&self, a: &Ball, b: &Ball) -> Ball {
        a.times(*b)
    }

    fn power(&self, base: &Ball, exponent: &Ball) -> Result<Ball> {
        let (Ball { value: x, error }, p) = (base.finite()?, exponent.finite()?.value);
        let is_whole = (p - p.round()).abs() <= exponent.error;
        if base.may_be_zero() {
            fail_if(p <= exponent.error, Undefined)?;
            return Ball { value: 0.0, error: (x.abs() + error).powf(p) }.finite();
        }
        fail_if(x < 0.0 && !is_whole, Undefined)?;
        let value = if p == -1.0 { x.recip() } else { x.powf(if is_whole { p.round() } else { p }) };
        if error == 0.0 && exponent.error == 0.0 && is_on_grid(x) && is_on_grid(value) && value != 0.0 {
            return Ok(Ball::exact(value));
        }
        let of_exponent = if exponent.error == 0.0 { 0.0 } else { exponent.error * x.abs().ln().abs() };
        let share = p.abs() * error / (x.abs() - error) + of_exponent;
        Ball::rounded(value, value.abs() * share + f64::MIN_POSITIVE).finite()
    }

    fn apply(&self, routine: Routine, ball: &Ball) -> Result<Ball> {
        use Routine::*;
        let Ball { value: x, error } = ball.finite()?;
        fail_if(routine == Ln && x <= error || routine == Asin && x.abs() - error > 1.0, Undefined)?;
        let (value, slope) = match routine {
            Sqrt => return self.power(ball, &Ball::exact(0.5)),
            Gamma => return gamma::coefficients(self, ball, 0)?[0].finite(),
            Abs => return Ok(Ball { value: x.abs(), error }),
            Exp => (x.exp(), (x + error).exp()),
            Ln => (x.ln(), 1.0 / (x - error)),
            Sin => (x.sin(), 1.0),
            Cos => (x.cos(), 1.0),
            Asin => (x.clamp(-1.0, 1.0).asin(), 2.0 / (1.0 - x * x).max(error).max(f64::EPSILON).sqrt()),
            Atan => (x.atan(), 1.0 / (1.0 + (x.abs() - error).max(0.0).powi(2))),
            Sinh => (x.sinh(), x.cosh()),
            Cosh => (x.cosh(), x.cosh()),
            Tanh => (x.tanh(), (x.abs() - error).max(0.0).cosh().powi(-2)),
            Erf | Erfc => {
                let value = error_functions(x)[usize::from(routine == Erfc)];
                return Ok(Ball::rounded(value, 2.0 * error * (-x * x).exp() + 1e-13 * value.abs()));
            }
        };
        let is_exact = error == 0.0 && x == f64::from(routine == Ln);
        if is_exact { Ok(Ball::exact(value)) } else { Ball::rounded(value, slope * error + f64::MIN_POSITIVE).finite() }
    }

    fn signs(&self, x: &Ball) -> Signs {
        let sign = x.value.partial_cmp(&0.0).filter(|_| x.error == 0.0 || x.value.abs() > x.error);
        sign.map_or(Signs::ANY, Signs::from)
    }

    fn is_zero(&self, x: &Ball) -> bool {
        *x == Ball::exact(0.0)
    }

    fn either(&self, a: Result<Ball>, b: Result<Ball>) -> Result<Ball> {
        match (a, b) {
            (Ok(a), Ok(b)) => Ok(a.hull(b)),
            (only, Err(Undefined)) | (Err(Undefined), only) => only,
            _ => Err(Unsure),
        }
    }
}
