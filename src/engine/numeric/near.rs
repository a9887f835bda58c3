//! Functions of a small positive `t`, by their leading orders. This is how singular and infinite ends are handled.

use std::cmp::Ordering;

use super::jet::{binomial, coefficients};
use super::{Arithmetic, Binding, Evaluator, Float, Real, Reals, Result, Undefined, Unsure};
use crate::base::Rational;
use crate::expr::Definitions;
use crate::expr::function::Routine;

/// The terms that an expansion keeps. A limit that cancels more than these is not found.
const TERMS: usize = 7;
/// A power is expanded term by term while its exponent and the leading order have fewer digits than this in all.
const EXPONENT_DIGITS: usize = 20;
/// The range of `t` is from 0, left out, to this.
const REACH: Rational = Rational::HALF;

/// The scale `exp(-decay/t) t^power`. A greater one vanishes faster.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale {
    decay: Rational,
    power: Rational,
}

impl Scale {
    const CONSTANT: Scale = Scale::power(Rational::ZERO);

    const fn power(power: Rational) -> Scale {
        Scale { decay: Rational::ZERO, power }
    }

    fn plus(&self, other: &Scale) -> Scale {
        Scale { decay: &self.decay + &other.decay, power: &self.power + &other.power }
    }

    fn times(&self, factor: &Rational) -> Scale {
        Scale { decay: &self.decay * factor, power: &self.power * factor }
    }

    fn inverse(&self) -> Scale {
        self.times(&-Rational::ONE)
    }
}

/// A sum of scales in rising order. Each coefficient encloses some function of `t`, so the last holds the remainder.
pub type Expansion = Vec<(Scale, Real)>;

pub struct Near<'a>(pub &'a Reals);

/// The expansion divided by its leading scale.
fn unit(x: &[(Scale, Real)]) -> Expansion {
    x.iter().map(|(order, coefficient)| (order.plus(&x[0].0.inverse()), coefficient.clone())).collect()
}

impl Near<'_> {
    /// An evaluator with these values, none of which may be differentiated.
    pub fn evaluator<'a>(&'a self, defs: &'a dyn Definitions, at: &[Binding<Reals>]) -> Result<Evaluator<'a, Self>> {
        let mut evaluator = Evaluator::new(self, defs);
        for (name, value) in at {
            let [value] = &value[..] else { return Err(Unsure) };
            evaluator.bindings.push((name.clone(), vec![self.lift(value.clone())]));
        }
        Ok(evaluator)
    }

    /// The multiple of `t` that runs over (0, `end`].
    pub fn step(&self, end: &Rational) -> Expansion {
        vec![(Scale::power(Rational::ONE), Real::Exact(end / REACH))]
    }

    /// The range of a scale over the range of `t`: (0, 1/4] for `t²`.
    fn span(&self, order: &Scale) -> Real {
        let real = self.0;
        let peak = || -> Result<Real> {
            let t = if order.power.is_negative() { (&order.decay / order.power.abs()).min(REACH) } else { REACH };
            let fall = real.apply(Routine::Exp, &real.exact(-&order.decay / &t))?;
            Ok(real.mul(&fall, &real.power(&real.exact(t), &real.exact(order.power.clone()))?))
        };
        let greatest = || match order.power.floor().to_i64() {
            Some(power @ ..1000) if order.decay.is_zero() => Float::two_to(-power),
            _ => peak().map_or(Float::INFINITY, |peak| real.interval(&peak).upper.clone()),
        };
        match order.cmp(&Scale::CONSTANT) {
            Ordering::Equal => Real::ONE,
            Ordering::Less => real.recip(&self.span(&order.inverse())).unwrap_or_else(|_| Real::anything()),
            Ordering::Greater => Real::between(Float::TINY, greatest()),
        }
    }

    /// Encloses the sum of the terms over the range of `t`.
    fn total(&self, x: &[(Scale, Real)]) -> Real {
        x.iter().fold(Real::ZERO, |sum, (order, factor)| self.0.add(&sum, &self.0.mul(factor, &self.span(order))))
    }

    /// Encloses the sum divided by its leading scale: `2 + 3t` for `2t + 3t²`.
    fn leading(&self, x: &[(Scale, Real)]) -> Real {
        self.total(&unit(x))
    }

    fn collect_terms(&self, mut terms: Expansion) -> Expansion {
        self.0.spend(2 * terms.len());
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            if alike {
                kept.1 = self.0.add(&kept.1, &next.1);
            }
            alike
        });
        terms.retain(|(_, coefficient)| !self.0.is_zero(coefficient));
        if terms.len() > TERMS {
            terms[TERMS - 1].1 = self.leading(&terms[TERMS - 1..]);
            terms.truncate(TERMS);
        }
        terms
    }

    /// Taylor's theorem with Lagrange's remainder, for an `x` with no negative order.
    fn taylor(&self, x: &[(Scale, Real)], expand: impl Fn(&Real, usize) -> Result<Vec<Real>>) -> Result<Expansion> {
        let (constant, change) = x.split_at(x.partition_point(|(order, _)| *order == Scale::CONSTANT));
        let (centre, change) = (self.total(constant), change.to_vec());
        let remainder = expand(&self.0.hull(&centre, &self.total(x)), TERMS - 1)?.into_iter().nth(TERMS - 1);
        let coefficients = expand(&centre, TERMS - 2)?.into_iter().chain(remainder);
        Ok(coefficients.rev().fold(Vec::new(), |sum, next| self.add(&self.mul(&sum, &change), &self.lift(next))))
    }

    /// `exp` of terms whose orders are all negative.
    fn exp_of_large(&self, x: &[(Scale, Real)]) -> Result<Expansion> {
        let Scale { decay, power } = &x[0].0;
        if let ([(_, Real::Exact(rate))], true) = (x, x[0].0 == Scale::power(-Rational::ONE)) {
            return Ok(vec![(Scale { decay: -rate, power: Rational::ZERO }, Real::ONE)]);
        }
        // |x| ≥ c/t^p, which is at least c/t if p ≥ 1, and otherwise at least c·p·ln(1/t).
        let p = if decay.is_zero() { power.abs().min(Rational::ONE) } else { Rational::ONE };
        let c = self.lower(&self.mul(&x.to_vec(), &vec![(Scale::power(p.clone()), Real::ONE)]));
        let least = self.0.interval(&self.0.times(&c, p.clone())).abs().lower.to_f64();
        let rate = Rational::from((0.99 * least).min(1e6) as i64);
        let order = if p.is_one() { Scale { decay: rate, power: Rational::ZERO } } else { Scale::power(rate) };
        Ok(vec![match self.0.strict_sign(&c)? {
            -1 => (order, Real::between(Float::TINY, Float::ONE)),
            _ => (order.inverse(), Real::between(Float::ONE, Float::INFINITY)),
        }])
    }

    /// The expansion of a function that is defined on all of `x`, as `sin t = t - t³/6 + …`.
    fn expand(&self, routine: Routine, x: &Expansion) -> Result<Expansion> {
        use Routine::*;
        let (large, rest) = x.split_at(x.partition_point(|(order, _)| *order < Scale::CONSTANT));
        let smooth = |x: &[_]| self.taylor(x, |at, order| coefficients(self.0, routine, at, order));
        let sign = || self.strict_sign(x);
        let exp = |factor: i64| self.apply(Exp, &self.times(x, factor));
        Ok(match routine {
            Abs => self.times(x, sign()?),
            Ln => {
                // -t^(1/32) ln t is at most 32/e.
                let bound = Real::between(Float::exact(-12, 0), Float::TINY.neg());
                let of_decay = (Scale::power(-Rational::ONE), self.0.exact(-&x[0].0.decay));
                let of_power = (Scale::power(Rational::new(-1, 32)), self.0.times(&bound, x[0].0.power.clone()));
                self.add(&vec![of_decay, of_power], &smooth(&unit(x))?)
            }
            Exp | Sin | Cos | Asin | Atan | Sinh | Cosh | Tanh | Erf | Erfc | Gamma if large.is_empty() => smooth(x)?,
            Exp => self.mul(&self.exp_of_large(large)?, &smooth(rest)?),
            Sinh => self.times(&self.sub(&exp(1)?, &exp(-1)?), Rational::HALF),
            Cosh => self.times(&self.add(&exp(1)?, &exp(-1)?), Rational::HALF),
            Tanh => self.mul(&self.apply(Sinh, x)?, &self.recip(&self.apply(Cosh, x)?)?),
            Atan => self.sub(&self.lift(Real::Pi(Rational::new(sign()?, 2))), &self.apply(Atan, &self.recip(x)?)?),
            Erf | Erfc => {
                // 0 < erfc |x| ≤ exp(-x²)
                let bell = self.apply(Exp, &self.times(&self.mul(x, x), -1))?;
                let tail = self.mul(&bell, &self.lift(Real::between(Float::TINY, Float::ONE)));
                let erf = self.times(&self.sub(&self.exact(1), &tail), sign()?);
                if routine == Erf { erf } else { self.sub(&self.exact(1), &erf) }
            }
            Sqrt | Sin | Cos | Asin | Gamma => return Err(Unsure),
        })
    }

    /// The limit as `t` vanishes, where it is exact.
    pub fn limit(&self, x: &Expansion) -> Option<Real> {
        let (constant, rest) = x.split_at(x.partition_point(|(order, _)| *order <= Scale::CONSTANT));
        let vanishes = self.0.interval(&self.leading(rest)).is_bounded();
        let limit = self.total(constant);
        if vanishes && !matches!(limit, Real::Within(_)) { Some(limit) } else { None }
    }

    /// The mean over the range of `t`; undefined if its integral diverges.
    pub fn mean(&self, x: &Expansion) -> Result<Real> {
        let real = self.0;
        if x.first().is_some_and(|(order, _)| *order <= Scale::power(-Rational::ONE)) {
            let diverges = !real.interval(&self.leading(x)).abs().lower.is_vanishing();
            return Err(if diverges { Undefined } else { Unsure });
        }
        let mean_of = |order: &Scale| -> Result<Real> {
            if !order.decay.is_zero() {
                return Ok(self.span(order));
            }
            let at_end = real.power(&real.exact(REACH), &real.exact(order.power.clone()))?;
            Ok(real.times(&at_end, (&order.power + Rational::ONE).recip()))
        };
        x.iter().try_fold(Real::ZERO, |sum, (order, factor)| Ok(real.add(&sum, &real.mul(factor, &mean_of(order)?))))
    }
}

impl Arithmetic for Near<'_> {
    type Number = Expansion;

    fn reals(&self) -> &Reals {
        self.0
    }

    fn lift(&self, real: Real) -> Expansion {
        if self.0.is_zero(&real) { Vec::new() } else { vec![(Scale::CONSTANT, real)] }
    }

    fn lower(&self, x: &Expansion) -> Real {
        let total = self.total(x);
        let [(order, _), _, ..] = &x[..] else { return total };
        let factored = self.0.mul(&self.leading(x), &self.span(order));
        self.0.interval(&total).meet(&self.0.interval(&factored)).map_or(factored, Real::Within)
    }

    fn is_zero(&self, x: &Expansion) -> bool {
        x.is_empty()
    }

    fn add(&self, a: &Expansion, b: &Expansion) -> Expansion {
        self.collect_terms([&a[..], b].concat())
    }

    fn mul(&self, a: &Expansion, b: &Expansion) -> Expansion {
        let products = a.iter().flat_map(|(p, a)| b.iter().map(move |(q, b)| (p.plus(q), self.0.mul(a, b))));
        self.collect_terms(products.collect())
    }

    fn power(&self, base: &Expansion, exponent: &Expansion) -> Result<Expansion> {
        let fixed = self.lower(exponent);
        let plain = self.0.power(&self.lower(base), &fixed)?;
        let expanded = match (base.first(), &fixed) {
            (None, _) => Err(Unsure),
            (Some((order, _)), Real::Exact(power)) if power.digits() + order.power.digits() < EXPONENT_DIGITS => self
                .taylor(&unit(base), |at, order| binomial(self.0, at, &fixed, order))
                .map(|unit| self.mul(&unit, &vec![(order.times(power), Real::ONE)])),
            _ => self.apply(Routine::Ln, base).and_then(|ln| self.apply(Routine::Exp, &self.mul(&ln, exponent))),
        };
        Ok(expanded.unwrap_or_else(|_| self.lift(plain)))
    }

    fn apply(&self, routine: Routine, x: &Expansion) -> Result<Expansion> {
        if routine == Routine::Sqrt {
            return self.power(x, &self.exact(Rational::HALF));
        }
        self.0.proceed()?;
        let plain = self.lift(self.0.apply(routine, &self.lower(x))?);
        let is_constant = x.iter().all(|(order, _)| *order == Scale::CONSTANT);
        Ok(if is_constant { plain } else { self.expand(routine, x).unwrap_or(plain) })
    }
}
