//! Pure numbers: fractions, decimals and surds.

use num_bigint::BigInt;
use num_integer::Integer;

use super::Formatter;
use super::product::{Part, Position};
use crate::base::{Decimal, Rational};
use crate::engine::kernel::{Base, Factor, Result, Value};
use crate::expr::{Expr, Function, Kind};

/// The decimal that equals a number, if it has at most `most` significant digits.
pub fn exact_decimal(number: &Rational, most: usize) -> Option<Decimal> {
    let count = |prime: u32| {
        (0..)
            .take_while(|power| number.denominator().is_multiple_of(&BigInt::from(prime).pow(power + 1)))
            .take(60)
            .count()
    };
    let places = count(2).max(count(5));
    let scaled = Some(number * Rational::from(10).pow(places as i64).ok()?).filter(Rational::is_integer)?;
    let (mut units, mut place) = (scaled.numerator(), -(places as i32));
    let ten = BigInt::from(10);
    while units.is_multiple_of(&ten) && !number.is_zero() {
        (units, place) = (units / &ten, place + 1);
    }
    let digits = units.magnitude().to_string().len();
    let leading = place + digits as i32 - 1;
    (digits <= most).then_some(Decimal { units, place, power: (!(-3..6).contains(&leading)).then_some(leading) })
}

impl Formatter<'_> {
    pub(super) fn exponent(&self, exponent: &Rational) -> Expr {
        let as_decimal = exact_decimal(exponent, 6)
            .filter(|_| exponent.denominator() > BigInt::from(if self.style.decimals { 4 } else { 20 }));
        as_decimal.map_or_else(|| exponent.clone().into(), |decimal| Kind::Decimal(decimal).into())
    }

    pub(super) fn root(&self, radicand: Expr, exponent: &Rational) -> Expr {
        if *exponent == Rational::HALF { radicand.apply(Function::Sqrt) } else { radicand.pow(self.exponent(exponent)) }
    }

    /// A positive rational, as what goes above the line and what goes below.
    pub(super) fn rational(&self, number: &Rational) -> Vec<Part> {
        let (above, below) = (Rational::from(number.numerator()), Rational::from(number.denominator()));
        let tens = if !self.style.decimals {
            Rational::ONE
        } else {
            below.gcd(&Rational::from(10).pow(40).unwrap_or(Rational::ONE))
        };
        let piece = |base: Expr, power: i64| Part { base, power, place: Position::Number };
        let as_decimal = exact_decimal(&(&above / &tens), 8)
            .filter(|_| self.style.decimals && (tens > 8.into() || above > 999_999.into()));
        let (above, below) = match as_decimal {
            Some(decimal) => (Some(Kind::Decimal(decimal).into()), below / tens),
            None => ((!above.is_one()).then(|| above.into()), below),
        };
        above
            .map(|above| piece(above, 1))
            .into_iter()
            .chain((!below.is_one()).then(|| piece(below.into(), -1)))
            .collect()
    }

    /// A positive rational times roots of primes: `2√2/3` where that is short, or else `(280/13)^(1/2)`.
    pub(super) fn surd(&self, number: &Value) -> Result<Vec<Part>> {
        let mut pieces = self.rational(number.coefficient());
        if number.factors().is_empty() {
            return Ok(pieces);
        }
        let index = number.factors().iter().fold(Rational::ONE, |unit, factor| unit.gcd(&factor.exponent));
        let piece = |base: Expr| Part { base, power: 1, place: Position::Surd };
        if let Some((radicand, _)) = radicand(number.factors())
            && radicand <= 30.into()
            && (index == Rational::HALF || number.coefficient().is_integer())
        {
            pieces.push(piece(self.root(radicand.into(), &index)));
            return Ok(pieces);
        }
        // Each prime under the root takes its whole powers along, so `2^(8/3)/3^(4/3)` becomes `(4/3)^(4/3)`.
        let logarithm = self.cx.expand(&self.cx.ln(number)?)?;
        let exponents = logarithm.iter().filter_map(|term| match term.factors().first()?.atom.base() {
            Base::Ln(prime) => Some(Factor::new(prime, term.coefficient().clone())),
            _ => None,
        });
        let exponents: Vec<Factor> =
            exponents.filter(|factor| index == Rational::HALF || !factor.exponent.is_integer()).collect();
        let unit = exponents.iter().fold(Rational::ZERO, |unit, factor| unit.gcd(&factor.exponent));
        let power = |times: &Rational| {
            exponents.iter().fold(Value::ONE, |all, f| all * Value::from(Factor::new(&f.atom, &f.exponent * times)))
        };
        let outside = number.over(&power(&Rational::ONE))?;
        // A whole power that is too large to multiply out stays a factor.
        let inside = outside.factors().is_empty().then(|| power(&unit.recip()));
        if let Some(inside) = inside.filter(|inside| inside.factors().is_empty() && inside.coefficient().digits() <= 6)
        {
            pieces = self.rational(outside.coefficient());
            pieces.push(piece(self.root(inside.coefficient().clone().into(), &unit)));
        } else {
            pieces.extend(
                number.factors().iter().map(|factor| piece(self.root(self.atom(&factor.atom), &factor.exponent))),
            );
        }
        Ok(pieces)
    }
}

/// Roots of primes as one root of an integer: the integer, unless it is huge, and the exponent.
pub(super) fn radicand(primes: &[Factor]) -> Option<(Rational, Rational)> {
    let index = primes.iter().fold(Rational::ONE, |unit, factor| unit.gcd(&factor.exponent));
    let power = |factor: &Factor| match factor.atom.base() {
        Base::Prime(prime) => {
            (&factor.exponent / &index).to_i64().filter(|times| *times <= 200).and_then(|times| prime.pow(times).ok())
        }
        _ => None,
    };
    let integer = primes.iter().try_fold(Rational::ONE, |product, factor| Some(product * power(factor)?))?;
    (!primes.is_empty()).then_some((integer, index))
}
