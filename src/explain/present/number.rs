//! Pure numbers: fractions, decimals and surds.

use num_bigint::BigInt;
use num_integer::Integer;

use super::Formatter;
use super::product::{Part, Station};
use crate::base::{Decimal, Rational};
use crate::engine::kernel::{Base, Factor, Result, Value};
use crate::expr::{Expr, Function, Kind};

/// The decimal that equals a number, if it has at most `most` significant digits.
pub fn exact_decimal(number: &Rational, most: usize) -> Option<Decimal> {
    const MOST_PLACES: u32 = 60;
    let divides = |prime: u32, times: u32| number.denominator().is_multiple_of(&BigInt::from(prime).pow(times));
    let count = |prime: u32| (1..=MOST_PLACES).take_while(|times| divides(prime, *times)).count();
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
        let is_awkward = exponent.denominator() > BigInt::from(if self.style.decimals { 4 } else { 20 });
        match exact_decimal(exponent, 6) {
            Some(decimal) if is_awkward => Kind::Decimal(decimal).into(),
            _ => exponent.clone().into(),
        }
    }

    pub(super) fn root(&self, radicand: Expr, exponent: &Rational) -> Expr {
        if *exponent == Rational::HALF { radicand.apply(Function::Sqrt) } else { radicand.pow(self.exponent(exponent)) }
    }

    /// A positive rational, as what goes above the line and what goes below.
    pub(super) fn rational(&self, number: &Rational) -> Vec<Part> {
        let (above, below) = (Rational::from(number.numerator()), Rational::from(number.denominator()));
        let (decimals, power_of_ten) = (self.style.decimals, || Rational::from(10).pow(40).unwrap_or(Rational::ONE));
        let tens = if decimals { below.gcd(&power_of_ten()) } else { Rational::ONE };
        let prefers_decimal = decimals && (tens > 8.into() || above > 999_999.into());
        let (above, below): (Expr, Expr) = match exact_decimal(&(&above / &tens), 8) {
            Some(decimal) if prefers_decimal => (Kind::Decimal(decimal).into(), (below / tens).into()),
            _ => (above.into(), below.into()),
        };
        let parts = [Part::new(above, 1, Station::Number), Part::new(below, -1, Station::Number)];
        parts.into_iter().filter(|part| part.base != 1.into()).collect()
    }

    /// A positive rational times roots of primes: `2√2/3` where that is short, or else `(280/13)^(1/2)`.
    pub(super) fn surd(&self, number: &Value) -> Result<Vec<Part>> {
        let mut pieces = self.rational(number.coefficient());
        if number.factors().is_empty() {
            return Ok(pieces);
        }
        let index = root_index(number.factors());
        let root = |radicand: Expr, exponent: &Rational| Part::new(self.root(radicand, exponent), 1, Station::Surd);
        if let Some(radicand) = radicand(number.factors())
            && radicand <= 30.into()
            && (index == Rational::HALF || number.coefficient().is_integer())
        {
            pieces.push(root(radicand.into(), &index));
            return Ok(pieces);
        }
        // Each prime under the root takes its whole powers along, so `2^(8/3)/3^(4/3)` becomes `(4/3)^(4/3)`.
        let logarithm = self.cx.expand(&self.cx.ln(number)?)?;
        let exponents = logarithm.iter().filter_map(|term| match term.factors().first()?.atom.base() {
            Base::Ln(prime) => Some(Factor::new(prime, term.coefficient().clone())),
            _ => None,
        });
        let exponents: Vec<_> = exponents.filter(|f| index == Rational::HALF || !f.exponent.is_integer()).collect();
        let unit = exponents.iter().fold(Rational::ZERO, |unit, factor| unit.gcd(&factor.exponent));
        let power = |times: &Rational| {
            exponents.iter().fold(Value::ONE, |all, f| all * Value::from(Factor::new(&f.atom, &f.exponent * times)))
        };
        let outside = number.over(&power(&Rational::ONE))?;
        // A whole power that is too large to multiply out stays a factor.
        if outside.factors().is_empty()
            && let Some(inside) = power(&unit.recip()).as_number().filter(|inside| inside.digits() <= 6)
        {
            pieces = self.rational(outside.coefficient());
            pieces.push(root(inside.clone().into(), &unit));
        } else {
            pieces.extend(number.factors().iter().map(|factor| root(self.atom(&factor.atom), &factor.exponent)));
        }
        Ok(pieces)
    }
}

/// The exponent of the one root that holds all these factors: 1/6 for `2^(1/2) 3^(1/3)`.
pub(super) fn root_index(factors: &[Factor]) -> Rational {
    factors.iter().fold(Rational::ONE, |unit, factor| unit.gcd(&factor.exponent))
}

/// The integer under that root, unless it is huge: 72 for `2^(1/2) 3^(1/3)`.
pub(super) fn radicand(primes: &[Factor]) -> Option<Rational> {
    const HIGHEST_POWER: i64 = 200;
    let index = root_index(primes);
    let power = |factor: &Factor| {
        let Base::Prime(prime) = factor.atom.base() else { return None };
        prime.pow((&factor.exponent / &index).to_i64().filter(|times| *times <= HIGHEST_POWER)?).ok()
    };
    primes.iter().map(power).reduce(|product, power| Some(product? * power?))?
}
