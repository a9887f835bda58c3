//! Machine floats that carry an estimate of their own error, so that a tie can be told from a difference.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use super::integral::Integral;
use super::sampling::{Care, Sampler};
use super::{Arithmetic, Evaluator, Float, Jet, Real, Reals, Result, Undefined, Unsure, fail_if, gamma};
use crate::base::{Limit, Rational, Signs};
use crate::expr::function::Routine;

/// The error takes the machine's functions to be right to their last places, and that of an integral is a guess.
/// So it proves nothing. It is not finite after an overflow.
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

    /// The result of a routine, which may have underflowed, with the error that its argument passes on.
    pub(super) fn rounded(value: f64, inherited: f64) -> Ball {
        Ball { value, error: inherited + 2.0 * f64::EPSILON * value.abs() + f64::MIN_POSITIVE }
    }

    pub fn signs(self) -> Signs {
        let sign = self.value.partial_cmp(&0.0).filter(|_| self.error == 0.0 || self.value.abs() > self.error);
        sign.map_or(Signs::ANY, Signs::from)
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
        let is_exact = match (self.error == 0.0, other.error == 0.0) {
            (true, _) if self.value == 0.0 => true,
            (_, true) if other.value == 0.0 => true,
            (true, true) => value.is_normal() && self.value.mul_add(other.value, -value) == 0.0,
            _ => false,
        };
        Ball { value, error: inherited + if is_exact { 0.0 } else { f64::EPSILON * value.abs() + f64::MIN_POSITIVE } }
    }

    /// The least ball that holds both.
    pub(super) fn hull(self, other: Ball) -> Ball {
        let error = (self.value - other.value).abs() / 2.0 + self.error.max(other.error);
        if self == other { self } else { Ball { value: self.value.midpoint(other.value), error } }
    }

    pub(super) fn finite(self) -> Result<Ball> {
        if self.value.is_finite() && self.error.is_finite() { Ok(self) } else { Err(Unsure) }
    }
}

impl From<&Real> for Ball {
    fn from(real: &Real) -> Ball {
        let value = real.to_f64();
        match real {
            Real::Exact(number) if number.digits() < 10 && (is_on_grid(value) || number.is_integer()) => {
                Ball::exact(value)
            }
            Real::Within(interval) => Ball::rounded(value, interval.width().to_f64() / 2.0),
            _ => Ball::rounded(value, 0.0),
        }
    }
}

/// The arithmetic of `Ball`s. What may be a division by zero counts as undefined.
pub struct Balls {
    reals: Reals,
    pub care: Care,
}

impl Balls {
    /// What has no machine routine, such as a root, is enclosed to a few more bits than a float holds.
    pub fn new(work: usize, care: Care) -> Balls {
        Balls { reals: Reals::new(f64::MANTISSA_DIGITS as usize + 3, work), care }
    }
}

impl Default for Balls {
    fn default() -> Balls {
        Balls::new(Limit::Work.most(), Care::Sparing(1e-9))
    }
}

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
        &self.reals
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
        if x.abs() <= error {
            fail_if(p <= exponent.error, Undefined)?;
            return if error == 0.0 { Ok(*base) } else { Ball::rounded(0.0, (x.abs() + error).powf(p)).finite() };
        }
        fail_if(x < 0.0 && !is_whole, Undefined)?;
        let value = if p == -1.0 { x.recip() } else { x.powf(if is_whole { p.round() } else { p }) };
        if error == 0.0 && exponent.error == 0.0 && is_on_grid(value) && is_on_grid(x) && is_on_grid(p) && value != 0.0
        {
            return Ok(Ball::exact(value));
        }
        let of_exponent = if exponent.error == 0.0 { 0.0 } else { exponent.error * x.abs().ln().abs() };
        let share = p.abs() * error / (x.abs() - error) + of_exponent;
        Ball::rounded(value, value.abs() * share.exp_m1()).finite()
    }

    fn apply(&self, routine: Routine, ball: &Ball) -> Result<Ball> {
        use Routine::*;
        let Ball { value: x, error } = ball.finite()?;
        fail_if(routine == Ln && x <= error || routine == Asin && x.abs() - error > 1.0, Undefined)?;
        let least = (x.abs() - error).max(0.0);
        let (value, slope) = match routine {
            Sqrt => return self.power(ball, &Ball::exact(0.5)),
            Gamma => return gamma::coefficients(self, ball, 0)?[0].finite(),
            Abs => return Ok(Ball { value: x.abs(), error }),
            Exp => (x.exp(), (x + error).exp()),
            Ln => (x.ln(), 1.0 / (x - error)),
            Sin => (x.sin(), 1.0),
            Cos => (x.cos(), 1.0),
            Asin => (x.clamp(-1.0, 1.0).asin(), 2.0 / (1.0 - x * x).max(error).max(f64::EPSILON).sqrt()),
            Atan => (x.atan(), 1.0 / (1.0 + least * least)),
            Sinh => (x.sinh(), (x.abs() + error).cosh()),
            Cosh => (x.cosh(), (x.abs() + error).cosh()),
            Tanh => (x.tanh(), least.cosh().powi(-2)),
            Erf | Erfc => {
                let value = error_functions(x)[usize::from(routine == Erfc)];
                return Ok(Ball::rounded(value, 2.0 * error * (-least * least).exp() + 1e-13 * value.abs()));
            }
        };
        let is_exact = error == 0.0 && x == f64::from(routine == Ln);
        if is_exact { Ok(Ball::exact(value)) } else { Ball::rounded(value, slope * error).finite() }
    }

    fn signs(&self, x: &Ball) -> Signs {
        x.signs()
    }

    fn is_zero(&self, x: &Ball) -> bool {
        *x == Ball::exact(0.0)
    }

    fn integral(
        evaluator: &mut Evaluator<Balls>,
        Integral { of, over, ends, .. }: Integral<Balls>,
    ) -> Result<Jet<Balls>> {
        Sampler { evaluator, of, variable: over }.integral(ends)
    }

    fn either(&self, a: Result<Ball>, b: Result<Ball>) -> Result<Ball> {
        match (a, b) {
            (Ok(a), Ok(b)) => Ok(a.hull(b)),
            (only, Err(Undefined)) | (Err(Undefined), only) => only,
            _ => Err(Unsure),
        }
    }
}
