//! What the evaluator needs of a kind of number, and the quick kind that is not trusted.

use super::{Float, Jet, Real, Reals, Result, Undefined, Unsure, fail_if, gamma};
use crate::base::{Limit, Rational, Signs};
use crate::expr::function::Routine;

/// Enough nodes of quadrature for all the digits of a float, where the integrand is smooth and varies slowly.
const USUAL_DENSITY: i32 = 16;

/// A number may stand for many values. `Undefined` then means undefined for all of them.
pub trait Arithmetic: Sized {
    type Number: Clone;
    const RIGOROUS: bool = true;

    fn reals(&self) -> &Reals;
    fn lift(&self, real: Real) -> Self::Number;
    /// An enclosure of all that it stands for.
    fn lower(&self, x: &Self::Number) -> Real;
    fn add(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn power(&self, base: &Self::Number, exponent: &Self::Number) -> Result<Self::Number>;
    fn apply(&self, routine: Routine, x: &Self::Number) -> Result<Self::Number>;

    fn signs(&self, x: &Self::Number) -> Signs {
        self.lower(x).signs()
    }

    /// `Undefined` if `x` has none of these signs, and `Unsure` if it may have another.
    fn require(&self, x: &Self::Number, allowed: Signs) -> Result<()> {
        let signs = self.signs(x);
        if signs.within(allowed) { Ok(()) } else { Err(if signs.meets(allowed) { Unsure } else { Undefined }) }
    }

    /// 1 or -1, and `Unsure` where it may be zero.
    fn strict_sign(&self, x: &Self::Number) -> Result<i64> {
        self.signs(x).known().filter(|sign| sign.is_ne()).map(|sign| sign as i64).ok_or(Unsure)
    }

    /// A cheap test, which may miss a zero.
    fn is_zero(&self, x: &Self::Number) -> bool;

    /// The value where it is not known which of two branches applies.
    fn either(&self, a: Result<Self::Number>, b: Result<Self::Number>) -> Result<Self::Number> {
        match (a, b) {
            (Ok(a), Ok(b)) => Ok(self.lift(self.reals().hull(&self.lower(&a), &self.lower(&b)))),
            (Err(Undefined), Err(Undefined)) => Err(Undefined),
            _ => Err(Unsure),
        }
    }

    /// An integral that is not rigorous, by a rule that takes how densely its nodes lie.
    fn integral(&self, mut rule: impl FnMut(i32) -> Result<Jet<Self>>) -> Result<Jet<Self>> {
        rule(USUAL_DENSITY)
    }

    fn exact(&self, number: impl Into<Rational>) -> Self::Number {
        self.lift(Real::Exact(number.into()))
    }

    fn times(&self, x: &Self::Number, factor: impl Into<Rational>) -> Self::Number {
        self.mul(x, &self.exact(factor))
    }

    fn sub(&self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        self.add(a, &self.times(b, -1))
    }

    fn recip(&self, x: &Self::Number) -> Result<Self::Number> {
        self.power(x, &self.exact(-1))
    }
}

/// Machine floating point. Overflow is `Unsure`.
pub struct Quick(pub Reals);

impl Quick {
    /// What has no machine routine, such as `erf`, is enclosed to a few more bits than a float holds.
    pub fn with(work: usize) -> Quick {
        Quick(Reals::new(f64::MANTISSA_DIGITS as usize + 3, work))
    }
}

impl Default for Quick {
    fn default() -> Quick {
        Quick::with(Limit::Work.most())
    }
}

fn finite(x: f64) -> Result<f64> {
    if x.is_finite() { Ok(x) } else { Err(Unsure) }
}

impl Arithmetic for Quick {
    type Number = f64;
    const RIGOROUS: bool = false;

    fn reals(&self) -> &Reals {
        &self.0
    }

    fn lift(&self, real: Real) -> f64 {
        real.to_f64()
    }

    fn lower(&self, x: &f64) -> Real {
        match *x {
            x if x.fract() == 0.0 && x.abs() < 1e9 => Real::Exact((x as i64).into()),
            x if x.is_finite() => Real::Within(Float::from_f64(x).into()),
            _ => Real::anything(),
        }
    }

    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }

    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }

    fn power(&self, base: &f64, exponent: &f64) -> Result<f64> {
        fail_if(*base == 0.0 && *exponent <= 0.0 || *base < 0.0 && exponent.fract() != 0.0, Undefined)?;
        finite(finite(*base)?.powf(finite(*exponent)?))
    }

    fn apply(&self, routine: Routine, x: &f64) -> Result<f64> {
        let x = finite(*x)?;
        use Routine::*;
        let is_outside = routine == Sqrt && x < 0.0 || routine == Ln && x <= 0.0 || routine == Asin && x.abs() > 1.0;
        fail_if(is_outside, Undefined)?;
        finite(match routine {
            Sqrt => x.sqrt(),
            Exp => x.exp(),
            Ln => x.ln(),
            Abs => x.abs(),
            Sin => x.sin(),
            Cos => x.cos(),
            Asin => x.asin(),
            Atan => x.atan(),
            Sinh => x.sinh(),
            Cosh => x.cosh(),
            Tanh => x.tanh(),
            Erf | Erfc => self.0.apply(routine, &self.lower(&x))?.to_f64(),
            Gamma => gamma::coefficients(self, &x, 0)?[0],
        })
    }

    fn signs(&self, x: &f64) -> Signs {
        x.partial_cmp(&0.0).map_or(Signs::ANY, Signs::from)
    }

    fn is_zero(&self, x: &f64) -> bool {
        *x == 0.0
    }
}
