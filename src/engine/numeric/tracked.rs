//! Machine floats that carry a bound on their error, so that it is known where they are good enough.
//!
//! The bounds take the machine's functions to be right to a few units in the last place, and that of an integral is
//! an estimate. So they serve to draw with, and prove nothing.

use super::{Arithmetic, Float, Jet, Quick, Real, Reals, Result, Round, Undefined, Unsure, fail_if, gamma};
use crate::base::Signs;
use crate::expr::function::Routine;

/// The share of a result that one operation of the machine may be off by.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The densities of the rules that are tried on an integral, until two in a row agree.
const DENSITIES: [i32; 7] = [8, 16, 32, 64, 128, 256, 512];

/// A number that lies within `error` of `value`.
#[derive(Clone, Copy, Debug)]
pub struct Inexact {
    pub value: f64,
    pub error: f64,
}

impl Inexact {
    pub fn exactly(value: f64) -> Inexact {
        Inexact { value, error: 0.0 }
    }

    /// The result of an operation that rounds, and may have underflowed.
    fn rounded(value: f64, error: f64) -> Inexact {
        Inexact { value, error: error + ROUNDING * value.abs() + f64::MIN_POSITIVE }
    }

    pub fn finite(self) -> Result<Inexact> {
        if self.value.is_finite() && self.error.is_finite() { Ok(self) } else { Err(Unsure) }
    }

    /// Whether it is an integer so small that sums and products with others are exact.
    fn is_whole(self) -> bool {
        self.error == 0.0 && self.value.fract() == 0.0 && self.value.abs() < 1e7
    }

    /// Its signs. With an overflow in its past it has any.
    pub fn signs(self) -> Signs {
        let signs = |end: f64| end.partial_cmp(&0.0).filter(|_| self.finite().is_ok());
        signs(self.value - self.error)
            .zip(signs(self.value + self.error))
            .map_or(Signs::ANY, |(a, b)| Signs::between(a, b))
    }
}

pub struct Tracked {
    plain: Quick,
    /// The share of an integral by which two rules may differ.
    agreement: f64,
}

impl Tracked {
    pub fn new(work: usize, agreement: f64) -> Tracked {
        Tracked { plain: Quick::with(work), agreement }
    }

    /// A function that is monotone over the error of `x`, or nearly so.
    fn by_ends(&self, routine: Routine, x: Inexact) -> Result<Inexact> {
        let at = |x: f64| self.plain.apply(routine, &x);
        if x.error == 0.0 {
            return at(x.value).map(|value| Inexact::rounded(value, 0.0));
        }
        let reach = x.error + f64::EPSILON * x.value.abs();
        match [at(x.value - reach), at(x.value), at(x.value + reach)] {
            [Ok(low), Ok(value), Ok(high)] => {
                Ok(Inexact::rounded(value, (low - value).abs().max((high - value).abs())))
            }
            [Err(Undefined), Err(Undefined), Err(Undefined)] if reach < 1.0 => Err(Undefined),
            _ => Err(Unsure),
        }
    }
}

impl Arithmetic for Tracked {
    type Number = Inexact;
    const RIGOROUS: bool = false;

    fn reals(&self) -> &Reals {
        self.plain.reals()
    }

    fn lift(&self, real: Real) -> Inexact {
        match &real {
            Real::Exact(whole) if whole.to_i64().is_some() => Inexact::exactly(real.to_f64()),
            Real::Within(interval) => Inexact::rounded(real.to_f64(), interval.width().to_f64() / 2.0),
            _ => Inexact::rounded(real.to_f64(), 0.0),
        }
    }

    fn lower(&self, x: &Inexact) -> Real {
        match x.finite() {
            Ok(_) if x.error == 0.0 => self.plain.lower(&x.value),
            Ok(_) => {
                let (value, error, bits) = (Float::from_f64(x.value), Float::from_f64(x.error), self.reals().bits);
                Real::between(value.add(&error.neg(), Round::Down(bits)), value.add(&error, Round::Up(bits)))
            }
            Err(_) => Real::anything(),
        }
    }

    fn add(&self, a: &Inexact, b: &Inexact) -> Inexact {
        // Knuth's two-sum gives just what the rounding lost.
        let value = a.value + b.value;
        let from_b = value - a.value;
        let lost = (a.value - (value - from_b)) + (b.value - from_b);
        Inexact { value, error: a.error + b.error + lost.abs() }
    }

    fn mul(&self, a: &Inexact, b: &Inexact) -> Inexact {
        let (value, error) = (a.value * b.value, a.error * (b.value.abs() + b.error) + b.error * a.value.abs());
        let keeps_digits = |x: &Inexact| x.is_whole() && x.value.abs() <= 1.0;
        let is_exact = keeps_digits(a) || keeps_digits(b) || a.is_whole() && b.is_whole();
        if is_exact { Inexact { value, error } } else { Inexact::rounded(value, error) }
    }

    fn power(&self, base: &Inexact, exponent: &Inexact) -> Result<Inexact> {
        let (base, exponent) = (base.finite()?, exponent.finite()?);
        let (size, is_rising) = (base.value.abs(), exponent.signs() == Signs::POSITIVE);
        match base.signs() {
            Signs::ZERO if is_rising => return Ok(base),
            Signs::ZERO if exponent.signs().within(Signs::NOT_POSITIVE) => return Err(Undefined),
            Signs::NEGATIVE if !exponent.is_whole() => {
                let may_be_whole = (exponent.value - exponent.value.round()).abs() <= exponent.error;
                return Err(if may_be_whole { Unsure } else { Undefined });
            }
            Signs::POSITIVE | Signs::NEGATIVE => {}
            _ => {
                fail_if(!is_rising || !exponent.is_whole(), Unsure)?;
                return Inexact::rounded(0.0, (size + base.error).powf(exponent.value)).finite();
            }
        }
        let value = base.value.powf(exponent.value);
        let from_base = -(-base.error / size).ln_1p() * (exponent.value.abs() + exponent.error);
        Inexact::rounded(value, value.abs() * (from_base + exponent.error * size.ln().abs()).exp_m1()).finite()
    }

    fn apply(&self, routine: Routine, x: &Inexact) -> Result<Inexact> {
        use Routine::*;
        let x = x.finite()?;
        let with_slope = |most: f64| Ok(Inexact::rounded(self.plain.apply(routine, &x.value)?, most * x.error));
        match routine {
            Abs => Ok(Inexact { value: x.value.abs(), ..x }),
            Sin | Cos => with_slope(1.0),
            Erf | Erfc => with_slope(2.0 * (-(x.value.abs() - x.error).max(0.0).powi(2)).exp()),
            Gamma => Ok(gamma::coefficients(self, &x, 0)?[0]),
            Sqrt | Exp | Ln | Asin | Atan | Sinh | Cosh | Tanh => self.by_ends(routine, x),
        }?
        .finite()
    }

    fn signs(&self, x: &Inexact) -> Signs {
        x.signs()
    }

    fn is_zero(&self, x: &Inexact) -> bool {
        x.value == 0.0 && x.error == 0.0
    }

    fn integral(&self, mut rule: impl FnMut(i32) -> Result<Jet<Self>>) -> Result<Jet<Self>> {
        let mut coarse = rule(DENSITIES[0])?;
        let mut sum = Vec::new();
        for density in &DENSITIES[1..] {
            let fine = rule(*density)?;
            let doubted = |(fine, coarse): (&Inexact, &Inexact)| Inexact {
                error: fine.error + (fine.value - coarse.value).abs(),
                ..*fine
            };
            sum = fine.iter().zip(&coarse).map(doubted).collect();
            let is_settled =
                |(sum, fine): (&Inexact, &Inexact)| sum.error <= self.agreement * sum.value.abs() + 4.0 * fine.error;
            if sum.iter().zip(&fine).all(is_settled) {
                break;
            }
            coarse = fine;
        }
        Ok(sum)
    }
}
