//! Numbers from the written form: rigorous enclosures, and quick estimates to search with.
//!
//! It shares no algebra with the prover, and trusts nothing but integer arithmetic. One evaluator runs over four
//! kinds of number: `real` (exact or an interval), `near` (leading orders beside a point), `union` (what a partly
//! defined function may take), and `ball` (machine floats that know their error). `jet` adds derivatives.

mod arithmetic;
mod ball;
mod elementary;
mod evaluate;
mod float;
mod formula;
mod gamma;
mod gap;
mod integral;
mod interval;
mod jet;
mod names;
mod near;
mod quadrature;
mod range;
mod real;
mod roots;
mod sampled_limit;
mod sampling;
mod scoped_memo;
#[cfg(test)]
mod tests;
mod tracer;
mod union;
mod witness;

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};

use crate::base::{Decimal, Fuel, Limit, Rational};
use crate::expr::{Comparison, Definitions, Expr, NoDefinitions, Symbol};
use EvalError::{Undefined, Unsure};
use arithmetic::Arithmetic;
pub use ball::Ball;
use ball::Balls;
use evaluate::{Binding, Evaluator};
use float::{Float, Round};
pub use gap::{Extents, Gap, Gauge, Reading, weigh};
use interval::Interval;
use jet::{Jet, Jets};
use near::Near;
pub use range::{Range, sign_on};
use real::{Real, Reals};
pub use roots::roots;
pub use tracer::Tracer;
pub use witness::find_point;

/// Values in SI units. A value here overrides a definition, and makes a function constant.
pub type Point = Vec<(Symbol, Rational)>;

#[derive(Debug, Clone, PartialEq)]
pub enum EvalError {
    /// It provably has no value, as `1/0`.
    Undefined,
    /// Neither a value nor the lack of one is shown, as for `1/(sqrt(2)^2 - 2)` or a name with no value.
    Unsure,
    Limit(Limit),
}

type Result<T> = std::result::Result<T, EvalError>;

/// Stops with `error` if the condition holds.
fn fail_if(condition: bool, error: EvalError) -> Result<()> {
    if condition { Err(error) } else { Ok(()) }
}

impl EvalError {
    /// Weakens `Undefined` to `Unsure`, for a part that may be undefined while the whole is not.
    fn doubted(self) -> EvalError {
        if self == Undefined { Unsure } else { self }
    }
}

impl From<Limit> for EvalError {
    fn from(limit: Limit) -> EvalError {
        EvalError::Limit(limit)
    }
}

/// Precision starts at the fewest bits, doubles until it is ample, and then jumps to the most.
const FEWEST_BITS: usize = 48;
const AMPLE_BITS: usize = 192;
const MOST_BITS: usize = 1100;
/// For searches in which a hidden zero is common, and must cost little.
const ROUGH_BITS: usize = 128;
/// Quadrature is not tried again once it has had this many.
const MOST_BITS_TO_INTEGRATE: usize = 96;

/// How hard to try.
struct Effort {
    bits: usize,
    most_bits: usize,
    fuel: Fuel,
}

impl Effort {
    fn full() -> Effort {
        // An operation on intervals is cheaper than one in the algebra, and counts as half.
        Effort { bits: FEWEST_BITS, most_bits: MOST_BITS, fuel: Fuel::new(2 * Limit::Work.most()) }
    }

    fn for_digits(digits: u32) -> Result<Effort> {
        Limit::Precision.allow(digits as usize)?;
        let bits = FEWEST_BITS.max(digits as usize * 10 / 3 + 24);
        Ok(Effort { bits, most_bits: MOST_BITS.max(bits + 200), ..Effort::full() })
    }

    /// Repeats an attempt at rising precision for as long as it is unsure.
    fn persist<T>(
        &mut self,
        at: &[(Symbol, Rational)],
        definitions: &dyn Definitions,
        mut attempt: impl FnMut(&mut Evaluator) -> Result<T>,
    ) -> Result<T> {
        let mut bits = self.bits;
        loop {
            let reals = Reals::new(bits, self.fuel.left());
            let point = at.iter().map(|(name, value)| (name.clone(), vec![Real::Exact(value.clone())]));
            let result = Evaluator::new(&reals, definitions).with(point, &mut attempt);
            self.fuel = Fuel::new(reals.fuel.left());
            let integrated = !reals.integrals.borrow().is_empty();
            match result {
                Err(Unsure) if bits < if integrated { MOST_BITS_TO_INTEGRATE } else { self.most_bits } => {}
                Err(EvalError::Limit(Limit::Work)) if bits > self.bits => return Err(Unsure),
                result => return result,
            }
            bits = if bits < AMPLE_BITS { 2 * bits } else { self.most_bits };
        }
    }

    fn compare(&mut self, [left, right]: [&Expr; 2], at: &Point, defs: &dyn Definitions) -> Result<Ordering> {
        self.persist(at, defs, |inner| inner.difference(left, right)?[0].signs().known().ok_or(Unsure))
    }

    fn proves(&mut self, test: &Comparison, at: &Point, defs: &dyn Definitions) -> bool {
        self.compare(test.sides(), at, defs).is_ok_and(|order| test.relation.admits(order))
    }
}

/// The ends of an enclosure of `e`, as rationals.
fn bounds(evaluator: &mut Evaluator, e: &Expr) -> Result<(Rational, Rational)> {
    let value = evaluator.number(e)?;
    if let Real::Exact(exact) = value {
        return Ok((exact.clone(), exact));
    }
    let interval = evaluator.jets.arithmetic.interval(&value);
    let most_bits = 3 * Limit::NumberSize.most() as i64;
    fail_if(interval.size().top() > most_bits && interval.abs().lower.top() < most_bits / 2, Unsure)?;
    // An end that is too small to write out moves outwards.
    let smallest = Float::two_to(-most_bits);
    let upper = |end: &Float| match end.sign() {
        _ if end.top() > smallest.top() => end.to_rational(),
        Ordering::Greater => smallest.to_rational(),
        _ => Ok(Rational::ZERO),
    };
    Ok((-upper(&interval.lower.neg())?, upper(&interval.upper)?))
}

/// Bounds that agree to about `digits` significant digits where it can; equal if exact.
pub fn enclose(e: &Expr, at: &Point, defs: &dyn Definitions, digits: u32) -> Result<(Rational, Rational)> {
    let mut best = None;
    let result = Effort::for_digits(digits)?.persist(at, defs, |evaluator| {
        let (lower, upper) = &*best.insert(bounds(evaluator, e)?);
        // Cross-multiplied, since reducing fractions would cost more than the evaluation.
        let (low, high) = (lower.numerator() * upper.denominator(), upper.numerator() * lower.denominator());
        let spread = (&high - low) * BigInt::from(10).pow(digits);
        if spread.magnitude() <= high.magnitude() { Ok(()) } else { Err(Unsure) }
    });
    best.ok_or_else(|| result.err().unwrap_or(Unsure))
}

/// Rigorous, raising precision as needed. `Equal` only when exactly so.
pub fn compare(left: &Expr, right: &Expr, at: &Point, defs: &dyn Definitions) -> Result<Ordering> {
    Effort::full().compare([left, right], at, defs)
}

/// The sign of a constant, where modest precision shows it. A hidden zero costs little here.
pub fn rough_sign(constant: &Expr) -> Option<Ordering> {
    Effort { most_bits: ROUGH_BITS, ..Effort::full() }.compare([constant, &0.into()], &Vec::new(), &NoDefinitions).ok()
}

/// Correctly rounded, with ties away from zero.
pub fn significant(e: &Expr, at: &Point, defs: &dyn Definitions, digits: u32) -> Result<Decimal> {
    Effort::for_digits(digits)?.persist(at, defs, |evaluator| {
        let (lower, upper) = bounds(evaluator, e)?;
        let rounded = round(&lower, digits.max(1));
        Limit::NumberSize.allow(rounded.place.unsigned_abs() as usize)?;
        let is_long = || (&upper - &lower).digits() > Limit::NumberSize.most() / 2;
        fail_if(lower.is_zero() != upper.is_zero() && is_long(), Limit::NumberSize.into())?;
        if lower == upper || rounded == round(&upper, digits.max(1)) { Ok(rounded) } else { Err(Unsure) }
    })
}

fn round(number: &Rational, digits: u32) -> Decimal {
    if number.is_zero() {
        return Decimal::whole(0);
    }
    let ((sign, above), (_, below)) = (number.numerator().into_parts(), number.denominator().into_parts());
    let tens = |count: i32| BigUint::from(10u8).pow(count.max(0).unsigned_abs());
    // The place of the leading digit, starting from below it.
    let excess_bits = above.bits() as f64 - below.bits() as f64 - 1.0;
    let mut leading = (excess_bits * std::f64::consts::LOG10_2).floor() as i32 - 1;
    loop {
        let place = leading + 1 - digits as i32;
        let (above, below) = (&above * tens(-place), &below * tens(place));
        let units = (above * 2u8 + &below) / (below * 2u8);
        if units < tens(digits as i32) {
            let scientific = !(-3..6).contains(&leading) || leading == 5 && place > 0;
            return Decimal { units: BigInt::from_biguint(sign, units), place, power: scientific.then_some(leading) };
        }
        leading += 1;
    }
}

/// A quick value for searching; `None` where undefined. Not trusted.
pub fn estimate(e: &Expr, at: &[(Symbol, f64)], defs: &dyn Definitions) -> Option<f64> {
    let point = at.iter().map(|(name, value)| (name.clone(), vec![Ball::exact(*value)]));
    let found = Evaluator::new(&Balls::default(), defs).with(point, |inner| inner.number(e)).ok()?;
    Some(found.value).filter(|value| value.is_finite())
}
