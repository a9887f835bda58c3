//! What the evaluator needs of a kind of number, and the quick kind that is not trusted.

use super::float::Float;
use super::interval::Signs;
use super::real::{Precision, Real};
use super::{EvalError, Outcome, gamma};
use crate::base::Rational;
use crate::expr::Function;

/// A number may stand for many values. `Undefined` then means undefined for all of them.
pub trait Arithmetic: Sized {
    type Number: Clone;
    const RIGOROUS: bool = true;

    fn precision(&self) -> &Precision;
    fn lift(&self, real: Real) -> Self::Number;
    /// An enclosure of all that it stands for.
    fn lower(&self, x: &Self::Number) -> Real;
    fn add(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn power(&self, base: &Self::Number, exponent: &Self::Number) -> Outcome<Self::Number>;
    fn apply(&self, function: Function, x: &Self::Number) -> Outcome<Self::Number>;

    fn signs(&self, x: &Self::Number) -> Signs {
        self.lower(x).signs()
    }

    /// A cheap test, which may miss a zero.
    fn is_zero(&self, x: &Self::Number) -> bool;

    /// The value where it is not known which of two branches applies.
    fn either(&self, a: Outcome<Self::Number>, b: Outcome<Self::Number>) -> Outcome<Self::Number> {
        match (a, b) {
            (Ok(a), Ok(b)) => Ok(self.lift(self.precision().hull(&self.lower(&a), &self.lower(&b)))),
            (Err(EvalError::Undefined), Err(EvalError::Undefined)) => Err(EvalError::Undefined),
            _ => Err(EvalError::Unsure),
        }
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

    fn recip(&self, x: &Self::Number) -> Outcome<Self::Number> {
        self.power(x, &self.exact(-1))
    }
}

/// Machine floating point. Overflow is `Unsure`.
pub struct Quick<'a>(pub &'a Precision);

fn finite(x: f64) -> Outcome<f64> {
    if x.is_finite() { Ok(x) } else { Err(EvalError::Unsure) }
}

impl Arithmetic for Quick<'_> {
    type Number = f64;
    const RIGOROUS: bool = false;

    fn precision(&self) -> &Precision {
        self.0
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

    fn power(&self, base: &f64, exponent: &f64) -> Outcome<f64> {
        if *base == 0.0 && *exponent <= 0.0 || *base < 0.0 && exponent.fract() != 0.0 {
            return Err(EvalError::Undefined);
        }
        finite(finite(*base)?.powf(finite(*exponent)?))
    }

    fn apply(&self, function: Function, x: &f64) -> Outcome<f64> {
        let x = finite(*x)?;
        finite(match function {
            Function::Sqrt if x < 0.0 => return Err(EvalError::Undefined),
            Function::Ln | Function::Log10 if x <= 0.0 => return Err(EvalError::Undefined),
            Function::Asin | Function::Acos if x.abs() > 1.0 => return Err(EvalError::Undefined),
            Function::Tan if x.cos().abs() < 1e-15 => return Err(EvalError::Undefined),
            Function::Sqrt => x.sqrt(),
            Function::Exp => x.exp(),
            Function::Ln => x.ln(),
            Function::Log10 => x.log10(),
            Function::Abs => x.abs(),
            Function::Sin => x.sin(),
            Function::Cos => x.cos(),
            Function::Tan => x.tan(),
            Function::Asin => x.asin(),
            Function::Acos => x.acos(),
            Function::Atan => x.atan(),
            Function::Sinh => x.sinh(),
            Function::Cosh => x.cosh(),
            Function::Tanh => x.tanh(),
            Function::Erf | Function::Erfc => self.0.apply(function, &self.lower(&x))?.to_f64(),
            Function::Gamma => gamma::coefficients(self, &x, 0)?[0],
        })
    }

    fn signs(&self, x: &f64) -> Signs {
        x.partial_cmp(&0.0).map_or(Signs::ANY, Signs::only)
    }

    fn is_zero(&self, x: &f64) -> bool {
        *x == 0.0
    }
}
