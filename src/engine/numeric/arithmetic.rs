//! What the evaluator needs of a kind of number.

use super::integral::Integral;
use super::{Evaluator, Jet, Real, Reals, Result, Undefined, Unsure};
use crate::base::{Rational, Signs};
use crate::expr::function::Routine;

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

    fn integral(evaluator: &mut Evaluator<Self>, integral: Integral<Self>) -> Result<Jet<Self>> {
        evaluator.enclose_integral(integral)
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
